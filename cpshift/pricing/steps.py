"""The kernels of the master problem. Importing this module loads numba."""

from typing import Any

import numpy as np

from cpshift.compiled.kernel import compiled
from cpshift.graph.symbols import Floats, Ints

TOTAL, MULTIPLIER, PRICE, RHO, SCRATCH = range(5)  # the columns of a link's state
_FAST = {"nnan", "nsz", "reassoc", "contract"}


@compiled()
def add_prices(slot: Ints, link: Ints, amount: Floats, prices: Floats, cost: Floats) -> None:
    for k in range(len(slot)):
        cost[slot[k]] += amount[k] * prices[link[k]]


@compiled()
def describe(
    slots: Ints, cost: Floats, first: Ints, link: Ints, amount: Floats,
    arcs: int, label: Ints, start: Ints, length: Ints, totals: Floats, word: Ints,
) -> float:  # fmt: skip
    """Add up a derivation's cost and its totals on the links, and spell it."""
    paid = 0.0
    for slot in slots:
        paid += cost[slot]
        for k in range(first[slot], first[slot + 1]):
            totals[link[k]] += amount[k]
        if slot > arcs:
            for t in range(length[slot - arcs]):
                word[start[slot - arcs] + t] = label[slot - arcs]
    return paid


@compiled()
def pin(word: Ints, label: Ints, start: Ints, length: Ints, cost: Floats) -> None:
    """Forbid each leaf that disagrees with a symbol of the word."""
    for leaf in range(len(cost)):
        for t in range(start[leaf], start[leaf] + length[leaf]):
            if word[t] >= 0 and word[t] != label[leaf]:
                cost[leaf] = np.inf


@compiled()
def slope(points: Floats, slopes: Floats, k: Any, total: float, multiplier: float, rho: float) -> float:
    """The derivative of a link's smoothed penalty: min over s of penalty(s) + u (total - s) + rho/2 (total - s)^2.

    Near a point that is u + rho (total - point), and in between it is the penalty's own slope.
    """
    piece = 0
    while multiplier + rho * (total - points[k, piece]) > slopes[k, piece + 1]:
        piece += 1
    return max(multiplier + rho * (total - points[k, piece]), slopes[k, piece])


@compiled()
def look(links: Ints, ahead: Floats, points: Floats, slopes: Floats, state: Floats, prices: Floats) -> None:
    """The price of each of some links, halfway through adding `ahead` to it."""
    for j in range(len(links)):
        k = np.int64(links[j])
        prices[j] = slope(points, slopes, k, state[k, TOTAL] + ahead[j] / 2, state[k, MULTIPLIER], state[k, RHO])


@compiled(fastmath=_FAST)
def sweep(
    times: int, step: float, blocks: Ints, size: Ints, link: Ints, amount: Floats, cost: Floats,
    weight: Floats, reduced: Floats, points: Floats, slopes: Floats, state: Floats,
) -> None:  # fmt: skip
    """Descend on the augmented Lagrangian, one block at a time, and after each pass move the multipliers.

    In a block, whose columns run from blocks[b, 0] to blocks[b, 1], weight goes from each column j to the cheapest, i:

        delta = min(weight[j], (reduced[j] - reduced[i]) / sum of rho (a_j - a_i)^2)

    `reduced` is a column's cost plus the prices of its links, as of the block's last turn.
    """
    for turn in range(times):
        for b in range(len(blocks)):
            best, least = blocks[b, 0], np.inf
            for j in range(blocks[b, 0], blocks[b, 1]):
                if weight[j] > 0 or turn % 4 == 0 or turn == times - 1:
                    value = cost[j]
                    for e in range(size[j]):
                        value += amount[j, e] * state[link[j, e], PRICE]
                    reduced[j] = value
                    if value < least:
                        best, least = j, value
            for e in range(size[best]):
                state[link[best, e], SCRATCH] = amount[best, e]
            for j in range(blocks[b, 0], blocks[b, 1]):
                if weight[j] == 0 or j == best:
                    continue
                gain, curve = cost[j] - cost[best], 1e-300
                for e in range(size[best]):
                    k, a = link[best, e], amount[best, e]
                    gain, curve = gain - a * state[k, PRICE], curve + state[k, RHO] * a * a
                for e in range(size[j]):
                    k, a = link[j, e], amount[j, e]
                    gain, curve = gain + a * state[k, PRICE], curve + state[k, RHO] * a * (a - 2 * state[k, SCRATCH])
                if gain <= 0:
                    continue
                delta = weight[j] if gain >= weight[j] * curve else gain / curve
                weight[j] -= delta
                weight[best] += delta
                column = j
                for _ in range(2):
                    delta = -delta
                    for e in range(size[column]):
                        k = np.int64(link[column, e])
                        state[k, TOTAL] += delta * amount[column, e]
                        state[k, PRICE] = slope(points, slopes, k, state[k, TOTAL], state[k, MULTIPLIER], state[k, RHO])
                    column = best
            for e in range(size[best]):
                state[link[best, e], SCRATCH] = 0.0
        for k in range(len(state) if step else 0):
            state[k, MULTIPLIER] += step * (state[k, PRICE] - state[k, MULTIPLIER])
            state[k, PRICE] = slope(points, slopes, k, state[k, TOTAL], state[k, MULTIPLIER], state[k, RHO])


@compiled(fastmath=_FAST)
def least(low: int, high: int, size: Ints, link: Ints, amount: Floats, cost: Floats, state: Floats) -> float:
    """The least reduced cost of some columns, at the present prices."""
    found = np.inf
    for j in range(low, high):
        value = cost[j]
        for e in range(size[j]):
            value += amount[j, e] * state[link[j, e], PRICE]
        found = min(found, value)
    return found
