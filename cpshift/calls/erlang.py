"""The share of contacts that a queue answers in time: Erlang C, and Erlang A for contacts that hang up.

Contacts arrive at random, take exponential times, and are answered in order. The unit of time is the mean handle time,
so n people finish n contacts in it while `load` arrive. Both formulas weigh the states in which somebody is free
against those in which a contact must wait, with the state of n - 1 contacts as 1.
"""

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from cpshift.graph.symbols import Floats

_FAR, _TERMS = 4, 24  # so many deviations into a gamma's tail, so many terms of its continued fraction are exact


def erlang_c(people: Floats, load: Floats, within: Floats) -> Floats:
    """With no more people than the load, the queue grows without end, and the share is 0."""
    spare = np.maximum(people - load, 0)
    waiting = load * np.exp(-_log_free(people, load))
    waits = np.divide(waiting, spare + waiting, out=np.ones_like(load), where=spare > 0)
    return 1 - waits * np.exp(-spare * within)


def erlang_a(people: Floats, load: Floats, within: Floats, patience: Floats) -> Floats:
    """A contact that hangs up, after an exponential time with the mean `patience`, is missed.

    With x = people * patience, y = load * patience and g(y) = γ(x, y) e^y / y^x, the waiting states weigh y g(y). Of
    that, those who hold on until they are answered make x g(y) - 1, and those who do so past `within` make
    (x g(z) - 1) e^(y - z - people * within), where z = y e^(-within / patience).
    """
    x, y, decay = people * patience, load * patience, within / patience
    free, g, later_g = _log_free(people, load), _log_scaled_gamma(x, y), _log_scaled_gamma(x, y * np.exp(-decay))
    scale = np.maximum(free, g)  # any of the weights may overflow
    later = -y * np.expm1(-decay) - people * within - scale
    free, g = np.exp(free - scale), np.exp(g - scale)
    answered, late = x * g - np.exp(-scale), x * np.exp(later_g + later) - np.exp(later)
    return np.clip((free + answered - late) / (free + y * g), 0, 1)


def _log_free(people: Floats, load: Floats) -> Floats:
    """The log of the weight of the states with somebody free: of 1 / Erlang B, for one person fewer."""
    tail = gammaincc(people, load)
    lost = tail < 1e-300  # the load is so far above the people that the weights fall geometrically
    weight = np.log(np.maximum(tail, 1e-300)) + load - (people - 1) * np.log(load) + gammaln(people)
    weight[lost] = -np.log1p(-(people[lost] - 1) / load[lost])
    return weight


def _log_scaled_gamma(x: Floats, y: Floats) -> Floats:
    """log(γ(x, y) e^y / y^x). Far below x, where γ underflows, that is 1 / (d + y / (d + 1 + 2y / (d + 2 + ...)))."""
    result = np.empty_like(x)
    far = (x - y > _FAR * np.sqrt(x)) | (y < 1e-3 * x)
    a, b = x[~far], y[~far]
    result[~far] = np.log(gammainc(a, b)) + gammaln(a) + b - a * np.log(b)
    d, b = (x - y)[far], y[far]
    fraction = d + _TERMS
    for k in range(_TERMS, 0, -1):
        fraction = d + (k - 1) + k * b / fraction
    result[far] = -np.log(fraction)
    return result
