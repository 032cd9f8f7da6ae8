"""Branch and price, depth first: one child has a row's symbol at some position, and the other has any but that."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpshift.pricing.dive import converge, rounded, shares
from cpshift.pricing.linked import Roster
from cpshift.pricing.master import WIDTHS, Master

_TRIES = 4  # at a node whose LP looks beaten or whole, before its bound is taken as it is


class Branch(NamedTuple):
    place: int  # of the block
    position: int
    symbol: int
    holds: bool


class Node(NamedTuple):
    bound: float
    parent: Master
    branch: Branch | None


class Tree:
    """For blocks of one word each. Any number of threads may `grow` it."""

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

    def grow(self, ceiling: float, is_over: Callable[[], bool]) -> Roster | None:
        """Settle or split one node. Returns its roster, if the LP there is whole."""
        with self._lock:
            if not self._open:
                return None
            node = self._open.pop()
            self._busy[id(node)] = node.bound
        bound, children, roster = _solve(node, ceiling, is_over) if node.bound <= ceiling else (math.inf, [], None)
        with self._lock:
            del self._busy[id(node)]
            self._open += children
            if bound <= ceiling and not children:
                self._floor = min(self._floor, bound)
        return roster


def _solve(node: Node, ceiling: float, is_over: Callable[[], bool]) -> tuple[float, list[Node], Roster | None]:
    master, bound, roster = node.parent.copy(), node.bound, None
    if node.branch:
        _impose(master, node.branch)
    scale = master.linked.scale
    for attempt in range(_TRIES):
        converge(master, 0.1 * scale / 10**attempt, 10, ceiling + 0.2 * scale, is_over)
        if (is_whole := _choose(master) is None) or master.value > ceiling:
            roster = rounded(master) if is_whole else None
            bound = max(bound, master.bound(is_over, WIDTHS[: 1 + 2 * attempt]))
        if bound > ceiling or (not is_whole and master.value <= ceiling):
            break
    if bound > ceiling or (branch := _choose(master)) is None:
        return bound, [], roster
    return bound, [Node(bound, master, branch._replace(holds=holds)) for holds in (False, True)], None


def _choose(master: Master) -> Branch | None:
    """The cell whose share is nearest to a half, unless all are as good as whole."""
    best, nearest = None, 0.49
    for block in master.blocks:
        if block.pins.size and master.weights(block).max() < 0.99:
            doubt = np.abs(shares(master, block)[:, :-1] - 0.5)
            position, symbol = np.unravel_index(doubt.argmin(), doubt.shape)
            if doubt[position, symbol] < nearest:
                best, nearest = Branch(block.place, int(position), int(symbol), True), doubt[position, symbol]
    return best


def _impose(master: Master, branch: Branch) -> None:
    """Restrict a block to one side of a branch. The LP had words on both sides, so some are left."""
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
