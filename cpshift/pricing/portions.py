"""Portions of a roster to choose anew, and the master LP for one while the rest is held."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.random import Generator

from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing.linked import Column, Linked, Roster
from cpshift.pricing.master import Master, Prices, blocks_of

Portion = dict[int, tuple[list[int], Ints | None]]  # by row: the numbers of the words to choose anew, and their pins


def master_of(prices: Prices, roster: Roster, portion: Portion) -> Master:
    held = [list(words) for words in roster]
    blocks, seeds = [], list[list[Column]]()
    for r, (numbers, pins) in portion.items():
        words, held[r] = [roster[r][k] for k in numbers], [c for k, c in enumerate(roster[r]) if k not in numbers]
        for block in blocks_of(prices.linked, r, len(held[r]), pins):
            blocks.append(block)
            seeds.append(words[: block.mass])
            words = words[block.mass :]
    return Master(prices, held, blocks, seeds)


def everything(roster: Roster) -> Portion:
    return {r: (list(range(len(words))), None) for r, words in enumerate(roster)}


def some_words(roster: Roster, rng: Generator, size: float) -> Portion:
    """A random share of the words. A row that has none counts as one."""
    listed = [(r, k) for r, words in enumerate(roster) for k in range(max(len(words), 1))]
    portion: Portion = {}
    for index in rng.permutation(len(listed))[: max(math.ceil(size * len(listed)), 2)].tolist():
        r, k = listed[index]
        portion.setdefault(r, ([], None))[0].extend([k] if roster[r] else [])
    return portion


def window(linked: Linked, roster: Roster, rng: Generator, size: float, rows: float = 1.0) -> Portion:
    """A stretch of positions in a share of the rows. A row of many words frees whole ones that lie close together."""
    length, portion = size / rows, some_words(roster, rng, rows)
    begin = min(max(rng.uniform(-length / 3, 1 - 2 * length / 3), 0), 1 - length)
    for r, (numbers, _) in portion.items():
        row, words = linked.rows[r], roster[r]
        if row.most > 1:
            order = np.argsort([column.links.mean() if len(column.links) else 0 for column in words])
            portion[r] = order[round(begin * len(words)) :][: math.ceil(size * len(words)) + 1].tolist(), None
        elif words:
            pins = words[0].word.copy()
            pins[round(begin * len(pins)) :][: math.ceil(length * len(pins))] = -1
            portion[r] = numbers, pins
    return portion


def doubts(shares: Mapping[int, Floats], roster: Roster, rng: Generator, size: float) -> Portion:
    """The positions at which an LP's shares are furthest from the roster, with those around them."""
    agreed = {}
    for r, share in shares.items():
        if roster[r] and len(word := roster[r][0].word):
            level = share[np.arange(len(word)), word] + 0.3 * rng.random(len(word))
            agreed[r] = np.convolve(np.pad(level, 2, "edge"), [1, 2, 3, 2, 1], "valid")
    if not agreed:
        return some_words(roster, rng, size)
    cut = np.quantile(np.concatenate(list(agreed.values())), size)
    return {r: ([0], np.where(level > cut, roster[r][0].word, -1)) for r, level in agreed.items() if level.min() <= cut}
