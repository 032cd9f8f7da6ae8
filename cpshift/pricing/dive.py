"""From the master LP to whole words: pin what it is surest of, generate again, and so on."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cpshift.graph.symbols import Floats
from cpshift.pricing.linked import Roster
from cpshift.pricing.master import Block, Master

RHO = 0.5  # the least stiffness of an LP's prices. It rises, up to the second figure, while links lag behind them
_STIFFEST = 32.0
TOLERANCE = 0.3  # of an LP on the way down, in the problem's scale
_WHOLE = 0.99


class Style(NamedTuple):
    """Each step settles a share `pace` of the fractional blocks: their cells that are `sure`, or with 0 whole words."""

    pace: float
    sure: float
    is_lazy: bool = False  # if so, the cells that are whole already stay open


STYLES = Style(0.1, 0.0), Style(0.2, 0.7), Style(0.2, 0.7, True), Style(0.4, 0.85, True), Style(0.1, 0.85)


def converge(master: Master, tolerance: float, rounds: int, ceiling: float, is_over: Callable[[], bool]) -> bool:
    """Generate columns until the LP is within the tolerance. Returns False once it seems to lie above the ceiling."""
    blocks = [block for block in master.blocks if block.mass]
    for _ in range(rounds):
        before = master.value
        gap = master.generate(blocks, is_over)
        _settle(master, len(blocks))
        value = master.value
        rho = master.prices.rho * (1.5 if value - before > gap / 2 + tolerance else 0.8)
        if (rho := min(max(rho, RHO), _STIFFEST)) != master.prices.rho:
            master.prices.stiffen(rho)
        doubt = gap + 2 * abs(value - before)
        if is_over() or value - doubt > ceiling:
            return False
        if doubt <= max(tolerance, 0.3 * (ceiling - value) if ceiling < math.inf else 0):
            break
    return True


def _settle(master: Master, blocks: int) -> None:
    """Move the weights and the multipliers. Few blocks take small steps, or they overshoot."""
    master.sweep(50, min(0.02 * blocks + 0.005, 0.5))


def dive(master: Master, rng: Generator, ceiling: float, is_over: Callable[[], bool]) -> Roster | None:
    """A roster, by a random style, unless the LP rises above the ceiling on the way."""
    style = STYLES[int(rng.integers(len(STYLES)))]
    while True:
        ranked = [(_confidence(master, block) + 0.1 * rng.random(), block) for block in master.blocks if block.mass]
        fractional = [block for _, block in sorted(ranked, key=lambda pair: -pair[0]) if not _is_whole(master, block)]
        if not fractional:
            return rounded(master)
        for block in fractional[: math.ceil(style.pace * len(fractional))]:
            (_round if block.mass > 1 else _pin)(master, block, style)
        master.recount()
        _settle(master, len(ranked))
        rounds = 40 if max(block.mass for block in master.blocks) > 1 else 4
        if not converge(master, TOLERANCE * master.linked.scale, rounds, ceiling, is_over):
            return None


def rounded(master: Master) -> Roster:
    roster = [list(words) for words in master.held]
    for block in master.blocks:
        for column, weight in zip(block.columns, master.weights(block).tolist()):
            roster[block.r] += [column] * round(weight) if len(column.slots) else []
    return roster


def shares(master: Master, block: Block) -> Floats:
    """The weight of each symbol at each position. The last column is for no word."""
    weights, graph = master.weights(block), block.row.pricer.graph
    (used,) = weights.nonzero()
    cells = np.array([block.columns[k].word for k in used.tolist()]) % (width := len(graph.symbols) + 1)
    cells += width * np.arange(graph.n)
    summed = np.bincount(cells.ravel(), weights[used].repeat(graph.n), graph.n * width)
    return np.asarray(summed, np.float64).reshape(graph.n, width)


def _confidence(master: Master, block: Block) -> float:
    return float(master.weights(block).max()) / block.mass


def _is_whole(master: Master, block: Block) -> bool:
    weights = master.weights(block)
    return bool(np.abs(weights - np.rint(weights)).sum() < 2 * (1 - _WHOLE))


def _pin(master: Master, block: Block, style: Style) -> None:
    """Pin the heaviest word where the LP is sure enough of it, and in at least one place where it is not certain."""
    weights = master.weights(block).copy()
    heaviest = block.columns[int(weights.argmax())]
    share = shares(master, block)[np.arange(len(heaviest.word)), heaviest.word]
    open_ = share[share < _WHOLE]
    chosen = share >= min(style.sure, open_.max(initial=0))
    if style.is_lazy:
        chosen &= share < _WHOLE
    if chosen.all() or not len(heaviest.slots) or not len(open_) or not style.sure:
        _hold(master, block, [int(weights.argmax())])
        return
    block.pins[chosen], block.is_optional = heaviest.word[chosen], False
    block.cost = block.row.pinned(block.pins)
    agrees = (np.array([column.word for column in block.columns])[:, chosen] == heaviest.word[chosen]).all(axis=1)
    master.keep(block, weights, np.flatnonzero(agrees).tolist())


def _round(master: Master, block: Block, style: Style) -> None:
    """Hold the heaviest of a block's words, or close it if they add up to less than half of one."""
    weights = master.weights(block) * [len(column.slots) > 0 for column in block.columns]
    if weights.sum() < 0.5:
        block.mass = 0
        master.keep(block, weights, [])
        return
    order = np.argsort(-weights)[: math.ceil(style.pace * weights.sum())].tolist()
    copies = [k for k in order for _ in range(max(int(weights[k] + 1 - _WHOLE), 1))]
    _hold(master, block, copies[: block.mass if weights[order[0]] > 0.5 else 1])


def _hold(master: Master, block: Block, chosen: list[int]) -> None:
    weights = master.weights(block).copy()
    for k in chosen:
        weights[k] = max(weights[k] - 1, 0)
        master.hold(block, block.columns[k])
    master.keep(block, weights, range(len(weights)))
