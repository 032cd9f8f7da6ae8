"""Shifts without their breaks: the work that each gives on average, and how much of an error the breaks can absorb."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.models.shapes import random_word, shape_of

_SAMPLES = 1000  # random shifts for a team


class Profiles(NamedTuple):
    times: Ints  # [shift]: its team, type, start and length
    is_open: Bools  # [day, shift]
    work: NDArray[np.float32]  # [shift, period from midnight]: the chance of being at work
    power: Floats  # the variance of a period's work around that, by frequency from 0 to 1/2


def profiles(instance: Instance, rng: np.random.Generator) -> Profiles:
    """From random shifts of each type and length. Those of one type pool what they show of where its breaks lie."""
    known, opened, samples = dict[tuple[int, ...], int](), list[tuple[int, int]](), dict[tuple[int, int], list[Bools]]()
    for team in instance.teams:
        for day in range(instance.days):
            shape = shape_of(instance, team, day)
            options = list(zip(shape.types.tolist(), shape.starts.tolist(), shape.lengths.tolist()))
            fresh = dict[tuple[int, int], list[int]]()
            for option, (kind, start, length) in enumerate(options):
                if (key := (team.place, kind, start, length)) not in known:
                    fresh.setdefault((kind, length), []).append(option)
                opened.append((day, known.setdefault(key, len(known))))
            for (kind, length), own in fresh.items():
                words = samples.setdefault((team.place, kind), [])
                if all(len(word) != length for word in words):
                    drawn = rng.choice(own, max(_SAMPLES // len(fresh), 1)).tolist()
                    words += (random_word(shape, option, rng) < instance.activities for option in drawn)
    times, is_open = np.array(list(known), np.int64).reshape(-1, 4), np.zeros((instance.days, len(known)), np.bool_)
    is_open[tuple(np.array(opened, np.int64).reshape(-1, 2).T)] = True
    means = {key: _means(words) for key, words in samples.items()}
    work = np.zeros((len(known), int((times[:, 2] + times[:, 3]).max(initial=0))), np.float32)
    for row, (place, kind, start, length) in zip(work, known):
        row[start : start + length] = means[place, kind][length]
    errors = [word - means[key][len(word)] for key, words in samples.items() for word in words]
    power = sum(np.abs(np.fft.rfft(error, 8 * instance.longest)) ** 2 for error in errors) / sum(map(len, errors))
    return Profiles(times, is_open, work, np.asarray(power))


def _means(words: list[Bools]) -> dict[int, Floats]:
    """By length. Between the ends that no break reaches, the breaks' density has one form, stretched to fit."""
    rests = [np.flatnonzero(~word) for word in words]
    head = min((int(own[0]) for own in rests if len(own)), default=0)
    tail = min((len(word) - 1 - int(own[-1]) for word, own in zip(words, rests) if len(own)), default=0)
    places = np.concatenate([(own - head + 0.5) / (len(word) - head - tail) for word, own in zip(words, rests)])
    places, means = np.sort(places), {}
    for length in {len(word) for word in words}:
        means[length] = np.ones(length)
        if resting := np.mean([len(own) for word, own in zip(words, rests) if len(word) == length]):
            shares = np.diff(np.searchsorted(places, np.linspace(0, 1, length - head - tail + 1))) / len(places)
            means[length][head : length - tail] -= resting * shares
    return means
