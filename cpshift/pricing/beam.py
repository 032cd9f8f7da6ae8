"""The kernel for the sums that the table leaves out, on an automaton's graph. Importing this module loads numba."""

import numpy as np

from cpshift.compiled.kernel import compiled
from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing.table import END, entry

NODE, PARENT, ARC, TOTALS = 0, 1, 2, 3  # the columns of a label
PAID, BOUND = 0, 1  # and of its costs
LOW, HIGH, CONSTANT, SLOPE, BEST, HINGES = range(6)  # and of a penalty, which ends with pairs of place and rise


@compiled()
def beam(
    first: Ints, right: Ints, use: Ints, own: Floats, box: Ints, table: Floats, ahead: Floats, penalties: Floats,
    ceiling: float, width: int, labels: Ints, costs: Floats, seen: Ints,
) -> tuple[int, float]:  # fmt: skip
    """Extend paths from the root, a position at a time, keeping the `width` with the least bound below the ceiling:

        bound = paid + table[node, -totals] + for each further sum, its least penalty within total + ahead[node]

    Of the paths with one node and the same totals, the cheapest stays. Returns the best label that ends, or -1, and
    the least bound that was dropped for want of room. If that is no lower than the label's, the label is optimal.
    """
    sums, dropped, begin, end = use.shape[1], np.inf, 0, 1
    for column in range(labels.shape[1]):
        labels[0, column] = 0
    labels[0, NODE], costs[0, PAID] = len(first) - 2, 0.0
    while begin < end and labels[begin, NODE] != END:
        new, low, high = end, np.inf, -np.inf
        for k in range(len(seen)):
            seen[k] = -1
        for parent in range(begin, end):
            for a in range(first[labels[parent, NODE]], first[labels[parent, NODE] + 1]):
                y, paid = np.int64(right[a]), costs[parent, PAID] + own[a]
                r0, r1 = -labels[parent, TOTALS] - use[a, 0], -labels[parent, TOTALS + 1] - use[a, 1]
                bound, key = paid + entry(box, table, y, r0, r1), y
                if bound == np.inf:
                    continue
                for m in range(sums):
                    total = labels[new, TOTALS + m] = labels[parent, TOTALS + m] + use[a, m]
                    key = (key * 1000003 + total) & 0xFFFFFFFFFF
                    if m >= 2:
                        least = max(total + ahead[y, m - 2, 0], penalties[m - 2, LOW])
                        most = min(total + ahead[y, m - 2, 1], penalties[m - 2, HIGH])
                        s = min(max(penalties[m - 2, BEST], least), most)
                        bound += penalties[m - 2, CONSTANT] + penalties[m - 2, SLOPE] * s if least <= most else np.inf
                        for h in range(HINGES, penalties.shape[1] - 1):
                            if (h - HINGES) & 1 == 0 and s > penalties[m - 2, h]:
                                bound += penalties[m - 2, h + 1] * (s - penalties[m - 2, h])
                if bound >= ceiling:
                    continue
                key, label = ((key * 2654435) >> 12) & (len(seen) - 1), new
                while seen[key] >= 0 and label == new:
                    same = labels[seen[key], NODE] == y
                    for m in range(TOTALS, TOTALS + sums):
                        same &= labels[seen[key], m] == labels[new, m]
                    if same:
                        label = seen[key]
                    else:
                        key = (key + 1) & (len(seen) - 1)
                if label == new or paid < costs[label, PAID]:
                    labels[label, NODE], labels[label, PARENT], labels[label, ARC], seen[key] = y, parent, a, label
                    costs[label, PAID], costs[label, BOUND] = paid, bound
                    new, low, high = max(new, label + 1), min(low, bound), max(high, bound)
        begin, room = end, width
        if new - begin > width:  # bisect: all below `low` fit, and those up to `high` fill the rest
            for _ in range(12):
                middle, below = (low + high) / 2, 0
                for label in range(begin, new):
                    below += costs[label, BOUND] < middle
                if below <= width:
                    low, room = middle, width - below
                else:
                    high = middle
        for label in range(begin, new):
            bound = costs[label, BOUND]
            if bound >= low and (bound > high or room == 0):
                dropped = min(dropped, bound)
                continue
            room -= bound >= low
            for column in range(labels.shape[1]):
                labels[end, column] = labels[label, column]
            costs[end, PAID], costs[end, BOUND] = costs[label, PAID], bound
            end += 1
    best = -1
    for label in range(begin, end):
        if best < 0 or costs[label, BOUND] < costs[best, BOUND]:
            best = label
    return best, dropped
