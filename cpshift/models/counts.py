"""The head counts that the free shifts can change, and what they cost."""

from collections.abc import Sequence

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Ints
from cpshift.models.duty import Duty
from cpshift.models.linear import Program, Sum


def add_counts(
    program: Program, instance: Instance, duties: Sequence[Duty], fixed: Ints, penalty: float | None
) -> None:
    """`fixed` has the other shifts' totals. Without a `penalty` for each unit outside them, the limits are hard."""
    counts, (least, most) = instance.counts, np.array([fixed, fixed])
    terms = [np.zeros((4, 0), np.int64)]
    for duty in duties:
        shape = duty.shape
        links, options, amounts = counts.caught(
            duty.team.place, duty.day, duty.team.type_numbers[shape.types], shape.starts, shape.lengths
        )
        arcs = duty.graph.arcs - len(shape.options) + options
        terms.append(np.array([links, duty.first + arcs, amounts, amounts * duty.hint[arcs]]))
        lapses, arcs = counts.lapsed(duty.team.place, duty.day, duty.graph)
        terms.append(np.array([lapses, duty.first + arcs, np.full(len(arcs), -1), -duty.hint[arcs]]))
        (touched, place), by_option = np.unique(links, return_inverse=True), amounts.astype(np.int64) * duty.most
        sums = np.zeros((len(touched), len(shape.options)), np.int64)
        np.add.at(sums, (place, options), by_option)
        least[touched] += sums.min(axis=1, initial=0)
        most[touched] += sums.max(axis=1, initial=0)
    links, variables, weights, hints = (joined := np.concatenate(terms, axis=1))[
        :, np.argsort(joined[0], kind="stable")
    ]
    is_free, ends = least < most, np.searchsorted(links, np.arange(len(counts) + 1))
    program.constant += float(counts.costs(fixed)[~is_free].sum())
    for k in np.flatnonzero(is_free | ((counts.missed(fixed) > 0) & (penalty is None))).tolist():
        own = slice(ends[k], ends[k + 1])
        amount = Sum(variables[own], weights[own], int(fixed[k]), int(fixed[k] + hints[own].sum()))
        low, high, demand, enough, under, over, step, _ = counts.limits[k].tolist()
        sides = (-1, low, penalty, 1), (1, high, penalty, 1), (-1, demand, under, 1), (1, enough, over, int(step))
        for (sign, end, price, size), words in zip(sides, counts.words[k] * 2):
            beyond, furthest = (amount - int(end)) * sign, int(sign * ((most if sign > 0 else least)[k] - end))
            if furthest > 0 and price is None:
                program.require(words, beyond, high=0)
            elif furthest > 0 and price:
                steps = program.variable(0, -(-furthest // size), -(-beyond.hint // size), price)
                program.require(words, beyond - steps * size, high=0)
