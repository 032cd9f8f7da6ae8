"""Some employee-days of a plan set free, as flows and linear rules that any solver can take."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, cover, head_totals
from cpshift.graph.symbols import Ints
from cpshift.models import shifts
from cpshift.models.caps import add_cap
from cpshift.models.counts import add_counts
from cpshift.models.cover import add_cover, cover_links
from cpshift.models.duty import Duty
from cpshift.models.line import Cell, Line
from cpshift.models.linear import Constraint, Program
from cpshift.models.opening import Opening
from cpshift.models.tours import add_tours


class Effort(NamedTuple):
    """What a backend may spend. It must return soon after `is_over()` turns true."""

    seconds: float
    seed: int = 0
    workers: int = 1
    repeatable: bool = False  # if so, `seconds` stands for a limit that does not depend on the clock
    is_over: Callable[[], bool] = lambda: False
    tolerance: float = 0.0  # it may stop at this relative gap


class Answer(NamedTuple):
    """A backend's result. If `proved`, the values are optimal, or there are none and the bound is infinite."""

    values: Ints | None  # of the program's variables, of which the arcs' are read
    proved: bool = False
    bound: float = -math.inf  # on the program's cost, unscaled and with its constant


class Interrupted(Exception):
    """The search ended while a model was being built."""


def watched(is_over: Callable[[], bool]) -> None:
    if is_over():
        raise Interrupted


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Minimize the program's cost under its rules, the flow of each duty, and `links()`.

    The cost is the plan's, less what the fixed shifts cost by themselves.
    """

    instance: Instance
    plan: Plan
    program: Program
    duties: list[Duty]
    at_work: Ints  # [activity, period]: the variable for the number of free shifts at work, or -1

    @property
    def arcs(self) -> int:
        return sum(duty.graph.arcs for duty in self.duties)

    def links(self, steps: bool = False) -> Iterator[Constraint]:
        """The rules that tie `at_work` to the flows."""
        if (self.at_work >= 0).any():
            yield from cover_links(self.instance, self.duties, self.at_work, steps)

    def plan_of(self, answer: Answer) -> Plan | None:
        """The plan with the answer's shifts, if it has any and the plan has rows for them."""
        if answer.values is None:
            return None
        plan = copied(self.plan)
        return plan if all(duty.write(answer.values, plan) for duty in self.duties) else None


def tours_alone(
    instance: Instance, ties: Ties, plan: Plan, openings: Iterable[Opening],
    is_over: Callable[[], bool] = lambda: False,
) -> Subproblem:  # fmt: skip
    """Refill the openings with legal shifts and tours, whatever the links."""
    program, duties, free = Program(), [], dict[Cell, Duty]()
    for opening in openings:
        watched(is_over)
        duties.append(duty := Duty.add(program, opening, plan))
        if duty.may_return:
            shifts.add_no_return(program, duty, plan)
        if ties.change_cost:
            shifts.add_change_cost(program, duty, ties)
        if not duty.team.pooled and len(duty.rows) == 1:
            free[duty.rows[0], duty.day] = duty
    rows = dict.fromkeys(row for row, _ in free)
    for line in [list(range(instance.rows))] if instance.is_round and free else ([row] for row in rows):
        watched(is_over)
        add_tours(program, Line(instance, plan, line, free))
    return Subproblem(instance, plan, program, duties, np.full(instance.demand.shape, -1))


def subproblem(
    instance: Instance, ties: Ties, plan: Plan, openings: Iterable[Opening], *, elastic: bool = False,
    cell_limit: float = math.inf, is_over: Callable[[], bool] = lambda: False,
) -> Subproblem:  # fmt: skip
    """Refill the openings, with the plan as the hint. The links' limits are hard unless `elastic`."""
    tours = tours_alone(instance, ties, plan, openings, is_over)
    program, duties, free = tours.program, tours.duties, np.zeros(plan.length.shape, bool)
    for duty in duties:
        free[list(duty.rows), duty.day] = True
    penalty = _penalty(instance, ties) if elastic else None
    at_work, fixed = tours.at_work, (~free).astype(np.int32)
    if instance.weighs_cells or instance.setup_cost:
        at_work = add_cover(program, instance, duties, cover(instance, plan, fixed), penalty, cell_limit)
    if len(instance.counts):
        add_counts(program, instance, duties, head_totals(instance, plan, fixed), penalty)
    if instance.setup_cost:
        shifts.add_setups(program, instance, duties, plan, free, at_work)
    for cap in instance.caps:
        add_cap(program, instance, duties, plan, free, cap, penalty)
    return Subproblem(instance, plan, program, duties, at_work)


def _penalty(instance: Instance, ties: Ties) -> float:
    """The price of a unit of violation: well above what one shift can cost or save."""
    cell = float((instance.under + instance.over + instance.rate + 10 * instance.squared[:, None]).max(initial=0))
    own = (
        (team.cost.max() * instance.tariff.max(), instance.time_cost(team))
        for team in {team.likeness: team for team in instance.teams}.values()
    )
    cell += instance.switch_cost + max(
        (pay + np.abs(time[time < np.inf]).max(initial=0) for pay, time in own), default=0
    )
    tallies = [tally for rules in {team.rules for team in instance.teams} for tally in rules.tallies]
    once = max((tally.price * (1 + tally.measure.rate * instance.longest) for tally in tallies), default=0)
    once += float(instance.prices.max(initial=0)) * (2 + instance.longest) * bool(len(instance.counts))
    return math.ceil(4 * (cell * instance.longest + once + instance.setup_cost + ties.change_cost) + 1)
