"""The shifts that may fill the free cells of a plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.duty import idle_cost
from cpshift.compiler.earlier import FREE, PINNED, Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.shapes import derive, shape_of, with_options, word_table
from cpshift.problem.rules import UNBOUNDED


@dataclass(frozen=True, eq=False)
class Opening:
    """From `least` to `most` shifts of one graph, for some of a team's rows on a day. Only a pool has several."""

    team: Team
    rows: tuple[int, ...]
    day: int
    shape: DayGraph
    least: int
    most: int
    may_return: bool  # the graph relaxes the no-return rule, so a model must add it

    def incumbent(self, plan: Plan) -> list[list[int]]:
        """The arcs of each of the plan's shifts here that the graph holds."""
        cells = [(row, self.day) for row in self.rows if plan.length[row, self.day]]
        found = (derive(self.shape, int(plan.start[c]), word_of(plan, *c), int(plan.kind[c])) for c in cells)
        return [arcs for arcs in found if arcs]

    def narrowed(self, keep: Bools, *plans: Plan) -> "Opening":
        """The same with only the arcs kept, and those of the plans' shifts."""
        keep = keep.copy()
        for plan in plans:
            for arcs in self.incumbent(plan):
                keep[arcs] = True
        return replace(self, shape=self.shape.over(self.shape.graph.subgraph(keep)))

    def at_times_of(self, plan: Plan) -> "Opening":
        """The same, for one row, with the start and length of the plan's shift, or its day off."""
        start, length = plan.start[self.rows[0], self.day], plan.length[self.rows[0], self.day]
        shape = with_options(self.shape, (self.shape.starts == start) & (self.shape.lengths == length))
        return replace(self, shape=shape, least=max(self.least, int(length > 0)))


def word_of(plan: Plan, row: int, day: int) -> Ints:
    return plan.word[row, day, : plan.length[row, day]]


def needs_return_rule(team: Team) -> bool:
    return team.no_return and not team.has_languages


def openings(
    instance: Instance, ties: Ties, plan: Plan, free: Bools, *, apart: bool = False,
    rng: np.random.Generator | None = None,
) -> Iterator[Opening]:  # fmt: skip
    """The openings of the free [row, day] cells, without the shifts that clash with the others or with the ties.

    `apart` gives each row of a pool its own. With `rng`, the no-return rule may be met by fixing an order of the
    activities, which keeps the plan's shifts but loses others.
    """
    for place in np.unique(instance.team_of[free.any(axis=1)]).tolist():
        team = instance.teams[place]
        rows = np.array(team.rows)
        for day in np.flatnonzero(free[rows].any(axis=0)).tolist():
            own = rows[free[rows, day]]
            least = int(team.pooled and idle_cost(instance, team) == np.inf)
            if team.pooled and not apart and not needs_return_rule(team) and (ties.tie[own, day] == FREE).all():
                shape = shape_of(instance, team, day)
                yield Opening(team, tuple(own.tolist()), day, shape, least * len(own), len(own), False)
                continue
            for row in own.tolist():
                order = _order(instance, team, word_of(plan, row, day), rng) if ties.tie[row, day] == FREE else None
                shape = shape_of(instance, team, day, order)
                if not team.pooled and not shape.graph.is_empty:
                    shape = with_options(shape, _fitting(instance, team, plan, free[row], (row, day), shape))
                yield _tied(Opening(team, (row,), day, shape, least, 1, needs_return_rule(team) and not order), ties)


def task_openings(instance: Instance, ties: Ties, plan: Plan, free: Bools) -> Iterator[Opening]:
    """Every legal content of the free shifts. No order of activities is fixed, so no legal one is lost."""
    shifts = openings(instance, ties, plan, free & (plan.length > 0), apart=True)
    return (opening.at_times_of(plan) for opening in shifts)


def _order(instance: Instance, team: Team, word: Ints, rng: np.random.Generator | None) -> list[int] | None:
    """The shift's activities in order, and the other skills put in at random. Unlike stretches cost a graph each."""
    if rng is None or not needs_return_rule(team) or len({instance.stretches[a] for a in team.skills}) > 1:
        return None
    order = [a for a in dict.fromkeys(word.tolist()) if a in team.skills]
    for a in team.skills:
        if a not in order:
            order.insert(int(rng.integers(len(order) + 1)), a)
    return order


def _fitting(instance: Instance, team: Team, plan: Plan, free: Bools, cell: tuple[int, int], shape: DayGraph) -> Bools:
    """The options that leave the gap beside the fixed shifts, and with which the resources can still come right."""
    (row, day), rules = cell, team.rules
    begins, lengths = day * instance.day + shape.starts.astype(np.int64), shape.lengths
    fits = np.full(len(begins), rules.must[day] >= 0)
    if rules.wraps:
        fits &= lengths + rules.gap <= instance.periods
    fixed = np.where(free, 0, plan.length[row])
    others = np.flatnonzero(fixed)
    starts = others * instance.day + plan.start[row, others]
    if rules.wraps:
        starts = np.concatenate([starts + lap * instance.periods for lap in (-1, 0, 1)])
    ends, before = starts + np.resize(fixed[others], len(starts)), starts < day * instance.day
    fits &= begins >= (ends[before] + rules.gap).max(initial=0)
    fits &= begins + lengths <= (starts[~before] - rules.gap).min(initial=UNBOUNDED)
    for days, least, most in rules.limits("periods"):
        if day in days:
            worked = lengths + int(fixed[list(days)].sum())
            fits &= (worked <= most) & (worked + (int(free[list(days)].sum()) - 1) * instance.longest >= least)
    return fits


def _tied(opening: Opening, ties: Ties) -> Opening:
    cell = opening.rows[0], opening.day
    if ties.tie[cell] == FREE:
        return opening
    opening = opening.at_times_of(ties.plan)
    graph = opening.shape.graph
    if ties.tie[cell] != PINNED or graph.is_empty:
        return opening
    if ties.tells_types:
        opening = replace(opening, shape=with_options(opening.shape, opening.shape.types == ties.plan.kind[cell]))
        if (graph := opening.shape.graph).is_empty:
            return opening
    table = word_table(opening.shape, int(ties.plan.start[cell]), word_of(ties.plan, *cell))
    return opening.narrowed(graph.through(table) < np.inf)
