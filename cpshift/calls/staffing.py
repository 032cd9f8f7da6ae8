"""The people that some traffic needs, and the service that some people give."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cpshift import limits
from cpshift.calls.erlang import erlang_a, erlang_c
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.service import Service, Traffic

_NOISE = 1e-7  # 21 / (1 - 0.3) is 30.000000000000004
_SAMPLE = 64  # of many periods, one in so many is solved first, to guess the others by


def head_counts(traffic: Traffic, service: Service) -> NDArray[np.int64]:
    """The fewest people to roster in each period."""
    load = traffic.load
    limits.refuse_above(limits.HEADS, load.max(initial=0), "people needed in one period")
    busy = load > 0
    cases, case_of = np.unique(load[busy] + 1j * traffic.handle_time[busy], return_inverse=True)  # by rising load
    answering = np.zeros(len(load))
    answering[busy] = _answering(cases.real, cases.imag, service)[case_of]
    if service.max_occupancy is not None:
        answering = np.maximum(answering, np.ceil(load / service.max_occupancy - _NOISE))
    rostered = np.ceil(answering / (1 - service.shrinkage) - _NOISE)
    limits.refuse_above(limits.HEADS, rostered.max(initial=0), "people needed in one period")
    return rostered.astype(np.int64)


def levels(rostered: Ints | Floats, traffic: Traffic, service: Service) -> Floats:
    """The share answered in time in each period, by the whole people that shrinkage leaves; 1 without contacts."""
    answering, load = np.floor(rostered * (1 - service.shrinkage) + _NOISE), traffic.load
    shares, live = (load == 0).astype(float), (load > 0) & (answering > 0)
    shares[live] = _in_time(answering[live], load[live], traffic.handle_time[live], service)
    return shares


def _in_time(people: Floats, load: Floats, handle_time: Floats, service: Service) -> Floats:
    if service.patience is None:
        return erlang_c(people, load, service.within / handle_time)
    return erlang_a(people, load, service.within / handle_time, service.patience / handle_time)


def _answering(load: Floats, handle_time: Floats, service: Service) -> Floats:
    """The fewest who reach the level, for loads in rising order."""
    guess = load
    if len(load) > _SAMPLE:
        some = load[::_SAMPLE]
        guess = load + np.interp(load, some, _answering(some, handle_time[::_SAMPLE], service) - some)

    def is_enough(people: Floats, k: Ints) -> Bools:
        return _in_time(people, load[k], handle_time[k], service) >= service.level

    return _least(is_enough, np.maximum(np.round(guess), 1))


def _least(holds: Callable[[Floats, Ints], Bools], guess: Floats) -> Floats:
    """For each place, the least number from 1 on that holds: by doubling steps away from the guess, then by halving."""
    fails, passes = np.zeros(len(guess)), np.full(len(guess), np.inf)
    k, trial, step = np.arange(len(guess)), guess, 0.5
    while len(k):
        good = holds(trial, k)
        passes[k[good]], fails[k[~good]] = trial[good], trial[~good]
        unsettled = passes[k] - fails[k] > 1
        k, good, stride = k[unsettled], good[unsettled], max(step, 1)
        middle = np.floor((fails[k] + passes[k]) / 2)
        trial = np.where(good, np.maximum(passes[k] - stride, middle), np.minimum(fails[k] + stride, middle))
        step *= 2
    return passes
