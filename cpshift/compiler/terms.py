"""What a rule over days is compiled from: a contract, in its problem, with one person's past."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cpshift.compiler.forms import Breaks, Forms
from cpshift.compiler.machines import HARD, Day, Stepper, automaton_of
from cpshift.compiler.primitives import DayAutomaton, Measure, TourRule
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import LONGEST_HISTORY, Contract

Rules = Iterator[TourRule]


def circumstances(problem: Problem, staff: Staff) -> Hashable:
    """What makes a contract's rules one person's own, if anything does."""
    own = staff.before, staff.days_worked_before, staff.last_shift_end, staff.carried, staff.leave, staff.absent
    is_own = any(own) or staff.last_shift_end == 0
    # In a rotation, a window counts the leave of the members who follow too.
    is_own |= problem.rotation and any(member.leave for member in problem.staff)
    return (staff.name, *own) if is_own else staff.count is None


@dataclass(frozen=True)
class Terms:
    """`number` has the symbol of each activity and break."""

    problem: Problem
    staff: Staff
    number: Mapping[str, int]
    forms: Forms

    @property
    def contract(self) -> Contract:
        return self.staff.contract

    @cached_property
    def days(self) -> tuple[Day, ...]:
        """What each symbol but the seam stands for."""
        period = self.problem.period
        types = (
            Day(k.name, k.night, max(k.starts(period), default=0), k.earliest_end(period)) for k in self.forms.types
        )
        return Day(), *types, Day(is_leave=True), Day(is_absent=True)

    @cached_property
    def history(self) -> tuple[Day, ...]:
        if self.staff.before:
            return tuple(Day(kind.name, kind.night) if kind else Day() for kind in self.staff.before)
        worked = min(self.staff.days_worked_before, LONGEST_HISTORY)
        return (Day(), *[Day("")] * worked) if worked else ()

    @cached_property
    def has_fixed_times(self) -> bool:
        return all(kind.times(self.problem.period) for kind in self.contract.shifts)

    def leave_until(self, end: int) -> dict[int, int]:
        """The minutes of each day of leave before `end`.

        A cyclic horizon is followed by the same days again; in a rotation, by those of the next member.
        """
        problem = self.problem
        crew = problem.staff if problem.rotation else (self.staff,)
        place = crew.index(self.staff)
        laps = -(-end // problem.days) if problem.cyclic else 1
        return {
            lap * problem.days + day: minutes
            for lap in range(laps)
            for day, minutes in crew[(place + lap) % len(crew)].leave
            if lap * problem.days + day < end
        }

    def shifts_on(self, days: Iterable[int], **more: Any) -> Measure:
        return Measure(tuple(days), (1,) * len(self.forms.types), **more)

    def minutes_on(self, days: Iterable[int], without: Breaks) -> Measure:
        period = self.problem.period
        return Measure(tuple(days), tuple(-period * n for n in self.forms.periods_in(without)), period)

    def periods(self, minutes: int) -> int:
        return -(-minutes // self.problem.period)

    def words(self, rule: str, after: str = "") -> str:
        """A rule of the contract; or with `after`, the same given something of this person's."""
        return f"{self.staff.name}: {after}, with {rule}" if after else f"contract {self.contract.name!r}: {rule}"

    def automata(self, rule: str, machine: Stepper, begun: Stepper | None = None) -> Rules:
        """The machine from the state that the days before leave it in; and if it is hard, also from a blank one."""
        begun = begun or machine.after(self.history)
        if begun == machine or getattr(machine, "price", HARD) == HARD:
            yield DayAutomaton(self.words(rule), automaton_of(machine, self.days))
        if begun != machine:
            worked = self.staff.days_worked_before
            past = f"days_worked_before {worked}" if worked and not self.staff.before else "the days before"
            yield DayAutomaton(self.words(rule, past), automaton_of(begun, self.days))
