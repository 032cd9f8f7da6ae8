"""Branch and price, depth first.

One child has a row's symbol at some position, and the other has any but that. A row of many words would give both
children the same rosters in another order, so there a count of its words is rounded down in one, and up in the other.
"""

import math
import threading
from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cpshift.pricing.dive import converge, dive, shares
from cpshift.pricing.linked import Roster
from cpshift.pricing.master import WIDTHS, Master
from cpshift.pricing.steps import TOTAL

_TRIES = 4  # at a node whose LP looks beaten or whole, before its bound is taken as it is


class OnCell(NamedTuple):
    place: int  # of the block
    position: int
    symbol: int
    holds: bool = True


class OnCount(NamedTuple):
    link: int
    least: int  # if it holds; otherwise the count is less
    holds: bool = True


Branch = OnCell | OnCount


class Node(NamedTuple):
    bound: float
    parent: Master
    branch: Branch | None


class Tree:
    """Any number of threads may `grow` it."""

    def __init__(self, root: Master, bound: float) -> None:
        self._open, self._busy = [Node(bound, root, None)], dict[int, float]()
        self._floor, self._lock = math.inf, threading.Lock()  # the least bound of a node that was left unsettled

    @property
    def is_open(self) -> bool:
        return bool(self._open)

    @property
    def bound(self) -> float:
        """No roster costs less, other than those above a ceiling that `grow` was given."""
        with self._lock:
            return min([self._floor, *self._busy.values(), *(node.bound for node in self._open)])

    def grow(self, rng: Generator, ceiling: float, is_over: Callable[[], bool]) -> Roster | None:
        """Settle or split one node. Returns a roster from a node that cannot be split."""
        with self._lock:
            if not self._open:
                return None
            node = self._open.pop()
            self._busy[id(node)] = node.bound
        bound, children, roster = _solve(node, rng, ceiling, is_over) if node.bound <= ceiling else (math.inf, [], None)
        with self._lock:
            del self._busy[id(node)]
            self._open += children
            if bound <= ceiling and not children:
                self._floor = min(self._floor, bound)
        return roster


def _solve(
    node: Node, rng: Generator, ceiling: float, is_over: Callable[[], bool]
) -> tuple[float, list[Node], Roster | None]:
    master, bound, roster = node.parent.copy(), node.bound, None
    if node.branch:
        _impose(master, node.branch)
    scale = master.linked.scale
    for attempt in range(_TRIES):
        converge(master, 0.1 * scale / 10**attempt, 10, ceiling + 0.2 * scale, is_over)
        if (is_whole := _choose(master) is None) or master.value > ceiling:
            roster = roster or (dive(master.copy(), rng, ceiling + scale, is_over) if is_whole else None)
            bound = max(bound, master.bound(is_over, WIDTHS[: 1 + 2 * attempt]))
        if bound > ceiling or (not is_whole and master.value <= ceiling):
            break
    if bound > ceiling or (branch := _choose(master)) is None:
        return bound, [], roster
    return bound, [Node(bound, master, branch._replace(holds=holds)) for holds in (False, True)], roster


def _choose(master: Master) -> Branch | None:
    """The count, or else the cell, whose fraction is nearest to a half, unless all are as good as whole."""
    totals, best, nearest = master.prices.state[list(master.linked.counting), TOTAL], None, 0.49
    if (doubt := np.abs(totals % 1 - 0.5)).min(initial=1) < 0.45:
        return OnCount(master.linked.counting[k := int(doubt.argmin())], math.ceil(totals[k]))
    for block in master.blocks:
        if block.row.most == 1 and block.pins.size and master.weights(block).max() < 0.99:
            doubt = np.abs(shares(master, block)[:, :-1] - 0.5)
            position, symbol = np.unravel_index(doubt.argmin(), doubt.shape)
            if doubt[position, symbol] < nearest:
                best, nearest = OnCell(block.place, int(position), int(symbol)), doubt[position, symbol]
    return best


def _impose(master: Master, branch: Branch) -> None:
    """Restrict the master to one side of a branch. Of a cell, the LP had words on both sides, so some are left."""
    if isinstance(branch, OnCount):
        ends = (branch.least, math.inf) if branch.holds else (-math.inf, branch.least - 1)
        master.linked = master.prices.linked = linked = copy(master.linked)
        linked.links = linked.links.within(branch.link, *ends)
        master.prices.refresh()
        return
    place, position, symbol, holds = branch
    block = master.blocks[place]
    graph = block.row.pricer.graph
    start, length, label = (column[: graph.leaves] for column in (graph.start, graph.length, graph.label))
    block.cost, block.is_optional = block.cost.copy(), block.is_optional and not holds
    covers = (start <= position) & (position < start + length)
    block.cost[graph.arcs :][covers & ((label == symbol) != holds)] = math.inf
    kept = [k for k, column in enumerate(block.columns) if (column.word[position] == symbol) == holds]
    master.keep(block, master.weights(block).copy(), kept)
    master.recount()
