"""The kernels of the cheapest derivation under two sums. Importing this module loads numba.

Node 0 is the end, which takes back the totals and charges their penalties, and node 1 is the empty word. The last
node is the root, and its totals, with the end's, are 0. A node's `box` holds the range of each total, and the place of
its rows in `table`.
"""

from typing import Any

import numpy as np

from cpshift.compiled.kernel import compiled
from cpshift.graph.symbols import Bools, Floats, Ints

END, EMPTY = 0, 1
LOW, HIGH, NEED_LOW, NEED_HIGH, PLACE, LIVE, BOX = 0, 2, 4, 6, 8, 9, 10  # columns; the first four are pairs
FAR = 2**60
_FAST = {"nnan", "nsz", "reassoc"}


@compiled()
def arc_costs(slots: Ints, extra: Floats, cost: Floats, own: Floats) -> None:
    """own[a] = extra[a] + the costs of a's three slots: itself, and the leaves directly below it."""
    for a in range(len(extra)):
        own[a] = extra[a] + cost[slots[a, 0]] + cost[slots[a, 1]] + cost[slots[a, 2]]


@compiled()
def reach(first: Ints, left: Ints, right: Ints, use: Ints, twin: Bools, own: Floats,
          box: Ints, live: Ints, paid: Floats) -> None:  # fmt: skip
    """From the leaves up: box[v] = the hull over v's arcs of use + box[left] + box[right].

    Lists the arcs of finite cost in `live`. Twins differ in cost alone, so the last of them stands for the cheapest.
    """
    count, least = 0, np.inf
    for v in range(2, len(first) - 1):
        low0, low1, high0, high1 = FAR, FAR, -FAR, -FAR
        for a in range(np.uint64(first[v]), np.uint64(first[v + 1])):
            least = min(least, own[a])
            if twin[a]:
                continue
            x, y = np.uint32(left[a]), np.uint32(right[a])
            if least < np.inf and box[x, LOW] < FAR and box[y, LOW] < FAR:
                low0 = min(low0, use[a, 0] + box[x, LOW] + box[y, LOW])
                low1 = min(low1, use[a, 1] + box[x, LOW + 1] + box[y, LOW + 1])
                high0 = max(high0, use[a, 0] + box[x, HIGH] + box[y, HIGH])
                high1 = max(high1, use[a, 1] + box[x, HIGH + 1] + box[y, HIGH + 1])
                live[count], paid[count] = a, least
                count += 1
            least = np.inf
        box[v, LOW], box[v, LOW + 1], box[v, HIGH], box[v, HIGH + 1], box[v, LIVE] = low0, low1, high0, high1, count
        box[v, NEED_LOW] = box[v, NEED_LOW + 1] = FAR
        box[v, NEED_HIGH] = box[v, NEED_HIGH + 1] = -FAR


@compiled()
def narrow(left: Ints, right: Ints, use: Ints, nodes: int, box: Ints, live: Ints) -> int:
    """From the root down: cut each box to the totals that some parent needs. Returns the size of the table."""
    size = 1 + (box[END, HIGH] - box[END, LOW] + 1) * (box[END, HIGH + 1] - box[END, LOW + 1] + 1)
    for column in range(NEED_LOW, PLACE):
        box[nodes - 1, column] = 0
    for v in range(nodes - 1, 1, -1):
        low0, high0 = max(box[v, LOW], box[v, NEED_LOW]), min(box[v, HIGH], box[v, NEED_HIGH])
        low1, high1 = max(box[v, LOW + 1], box[v, NEED_LOW + 1]), min(box[v, HIGH + 1], box[v, NEED_HIGH + 1])
        if low0 > high0 or low1 > high1:
            box[v, LOW], box[v, LOW + 1], box[v, HIGH], box[v, HIGH + 1] = FAR, FAR, -FAR, -FAR
            continue
        box[v, LOW], box[v, LOW + 1], box[v, HIGH], box[v, HIGH + 1], box[v, PLACE] = low0, low1, high0, high1, size
        size += (high0 - low0 + 1) * (high1 - low1 + 1)
        for k in range(np.uint64(box[v - 1, LIVE]), np.uint64(box[v, LIVE])):
            a = np.uint32(live[k])
            x, y = np.uint32(left[a]), np.uint32(right[a])
            while True:  # for the right child, and then for the left if there is one
                box[y, NEED_LOW] = min(box[y, NEED_LOW], low0 - use[a, 0] - box[x, HIGH])
                box[y, NEED_LOW + 1] = min(box[y, NEED_LOW + 1], low1 - use[a, 1] - box[x, HIGH + 1])
                box[y, NEED_HIGH] = max(box[y, NEED_HIGH], high0 - use[a, 0] - box[x, LOW])
                box[y, NEED_HIGH + 1] = max(box[y, NEED_HIGH + 1], high1 - use[a, 1] - box[x, LOW + 1])
                if x == EMPTY or y == left[a]:
                    break
                x, y = y, x
    return size


@compiled(fastmath=_FAST)
def fill(left: Ints, right: Ints, use: Ints, nodes: int, box: Ints, live: Ints, paid: Floats, table: Floats) -> None:
    """table[v, r] = min over v's arcs, and p, of paid + table[left, p] + table[right, r - use - p].

    The first total runs innermost, so that the loop is vectorized. The table must hold infinity, but for nodes 0 and 1.
    """
    for v in range(2, nodes):
        low0, low1, high0, high1 = box[v, LOW], box[v, LOW + 1], box[v, HIGH], box[v, HIGH + 1]
        if low0 == FAR:
            continue
        for k in range(np.uint64(box[v - 1, LIVE]), np.uint64(box[v, LIVE])):
            a = np.uint32(live[k])
            x, y = np.uint32(left[a]), np.uint32(right[a])
            width, place = box[y, HIGH] - box[y, LOW] + 1, np.uint64(box[x, PLACE])
            for p1 in range(box[x, LOW + 1] + use[a, 1], box[x, HIGH + 1] + use[a, 1] + 1):
                for p0 in range(box[x, LOW] + use[a, 0], box[x, HIGH] + use[a, 0] + 1):
                    cost, begin = paid[k] + table[place], max(low0, box[y, LOW] + p0)
                    count = min(high0, box[y, HIGH] + p0) - begin + 1
                    place += np.uint64(1)
                    if count <= 0 or cost == np.inf:
                        continue
                    for r1 in range(max(low1, box[y, LOW + 1] + p1), min(high1, box[y, HIGH + 1] + p1) + 1):
                        to = np.uint64(box[v, PLACE] + (r1 - low1) * (high0 - low0 + 1) + begin - low0)
                        by = np.uint64(box[y, PLACE] + (r1 - p1 - box[y, LOW + 1]) * width + begin - p0 - box[y, LOW])
                        for i in range(np.uint64(count)):
                            table[to + i] = min(table[to + i], cost + table[by + i])


@compiled()
def entry(box: Ints, table: Floats, v: Any, r0: int, r1: int) -> float:
    """table[v, r], which is infinite outside v's box."""
    if not (box[v, LOW] <= r0 <= box[v, HIGH] and box[v, LOW + 1] <= r1 <= box[v, HIGH + 1]):
        return np.inf
    return table[box[v, PLACE] + (r1 - box[v, LOW + 1]) * (box[v, HIGH] - box[v, LOW] + 1) + r0 - box[v, LOW]]


@compiled()
def trace(first: Ints, left: Ints, right: Ints, use: Ints, own: Floats, box: Ints, table: Floats, found: Ints) -> int:
    """Follow the minima of `fill` from the root. Row k of `found` gets a node, its totals, and the arc it takes."""
    found[0, 0], found[0, 1], found[0, 2] = len(first) - 2, 0, 0
    done, count = 0, 1
    while done < count:
        v, r0, r1 = found[done, 0], found[done, 1], found[done, 2]
        least, best, q0, q1 = np.inf, 0, 0, 0
        for a in range(first[v], first[v + 1]):
            x, y = np.int64(left[a]), np.int64(right[a])
            place = box[x, PLACE]
            for p1 in range(box[x, LOW + 1], box[x, HIGH + 1] + 1):
                for p0 in range(box[x, LOW], box[x, HIGH] + 1):
                    here = own[a] + table[place] + entry(box, table, y, r0 - use[a, 0] - p0, r1 - use[a, 1] - p1)
                    place += 1
                    if here < least:
                        least, best, q0, q1 = here, a, p0, p1
        found[done, 3] = best
        done += 1
        if left[best] > EMPTY:
            found[count, 0], found[count, 1], found[count, 2] = left[best], q0, q1
            count += 1
        if right[best] > EMPTY:
            q0, q1 = r0 - use[best, 0] - q0, r1 - use[best, 1] - q1
            found[count, 0], found[count, 1], found[count, 2] = right[best], q0, q1
            count += 1
    return count
