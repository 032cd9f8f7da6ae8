"""Compiled passes over an and/or graph. Importing this module loads numba."""

import numpy as np

from cpshift.compiled.kernel import compiled
from cpshift.graph.symbols import Bools, Floats, Ints


@compiled()
def leaf_values(
    table: Floats, total: Floats, banned: Ints, label: Ints, start: Ints, length: Ints, leaves: int, value: Floats
) -> None:
    """value[run] = the sum of its cells, by prefix sums from 0. Infinite cells are counted apart from the sums."""
    n, width = table.shape
    for t in range(n):
        for s in range(width):
            finite = table[t, s] < np.inf
            total[t + 1, s] = total[t, s] + (table[t, s] if finite else 0.0)
            banned[t + 1, s] = banned[t, s] + (0 if finite else 1)
    value[0] = 0.0
    for v in range(1, leaves):
        s, a, b = label[v], start[v], start[v] + length[v]
        if b == a + 1:
            value[v] = table[a, s]
        else:
            value[v] = total[b, s] - total[a, s] if banned[b, s] == banned[a, s] else np.inf


@compiled(fastmath={"nnan", "nsz", "reassoc"})
def inside(first: Ints, left: Ints, right: Ints, cost: Floats, low: int, high: int, value: Floats) -> None:
    """value[v] = min over v's arcs of cost + value[left] + value[right], for the nodes low..high-1."""
    # Unsigned indices spare numba its test for negative ones, which would double the time.
    a, one = np.uint64(first[low]), np.uint64(1)
    for v in range(np.uint64(low), np.uint64(high)):
        best, end = np.inf, np.uint64(first[v + one])
        while a < end:
            best = min(best, cost[a] + value[np.uint32(left[a])] + value[np.uint32(right[a])])
            a += one
        value[v] = best


@compiled()
def outside(first: Ints, left: Ints, right: Ints, cost: Floats, value: Floats, around: Floats, through: Floats) -> None:
    """through[arc] = around[head] + cost + value[left] + value[right], where `around` begins as infinite."""
    around[-1] = 0.0
    for v in range(len(value) - 1, 0, -1):
        for a in range(first[v], first[v + 1]):
            x, y = left[a], right[a]
            through[a] = around[v] + cost[a] + value[x] + value[y]
            around[x] = min(around[x], around[v] + cost[a] + value[y])
            around[y] = min(around[y], around[v] + cost[a] + value[x])


@compiled()
def trace(
    first: Ints, left: Ints, right: Ints, cost: Floats, label: Ints, start: Ints, length: Ints,
    value: Floats, node: int, word: Ints, stack: Ints,
) -> None:  # fmt: skip
    """Write the cheapest word below a node at its positions. The stack has room for one node more than those."""
    stack[0], size = node, 1
    while size:
        size -= 1
        v = stack[size]
        if first[v] == first[v + 1]:
            for t in range(start[v], start[v] + length[v]):
                word[t] = label[v]
            continue
        best, least = first[v], np.inf
        for a in range(first[v], first[v + 1]):
            here = cost[a] + value[left[a]] + value[right[a]]
            if here < least:
                best, least = a, here
        for child in (left[best], right[best]):
            if child:
                stack[size] = child
                size += 1


@compiled()
def prune(first: Ints, left: Ints, right: Ints, leaves: int, keep: Bools, alive: Bools, used: Bools) -> None:
    """Clear `keep` for the arcs that lie on no whole derivation, and set `used` for the nodes that still do."""
    nodes = len(first) - 1
    for v in range(nodes):
        alive[v] = v < leaves
        for a in range(first[v], first[v + 1]):
            keep[a] = keep[a] and alive[left[a]] and alive[right[a]]
            alive[v] |= keep[a]
    used[-1] = alive[-1]
    for v in range(nodes - 1, 0, -1):
        for a in range(first[v], first[v + 1]):
            keep[a] = keep[a] and used[v]
            if keep[a]:
                used[left[a]] = used[right[a]] = True
    used[0] = True
