"""The employees that the compiled problem takes together."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from cpshift.compiler.forms import Forms
from cpshift.compiler.tour import TourRules
from cpshift.graph.symbols import Floats, Ints
from cpshift.problem.problem import Staff
from cpshift.problem.rules import ShiftType


@dataclass(frozen=True, eq=False)
class Team:
    """The identical employees of one Staff entry."""

    place: int  # among the teams
    staff: Staff
    forms: Forms
    rules: TourRules
    skills: tuple[int, ...]  # activities, in the order of their stretches
    rows: range  # its members' rows in a plan; with a free head count, more than can be of use
    pooled: bool  # no rule ties one day to another, so a day's shifts are a bag in which it matters not who has which
    cost: Floats  # of a period of each symbol, times its tariff
    type_numbers: Ints  # the place of each of its types among the instance's
    groups: frozenset[Hashable]  # that some head count may ask for

    @cached_property
    def likeness(self) -> Hashable:
        """Teams that agree in this have the same shifts to choose from, at the same costs."""
        staff, rules = self.staff, self.rules
        is_on_arcs = self.pooled and len(rules.must) == 1
        tour = is_on_arcs and (rules.optional, id(rules.table), rules.tallies, rules.must[0], rules.idle[0])
        own = self.no_return, staff.contract.wage, staff.unavailable, staff.requests, staff.shift_requests, self.groups
        return self.forms, self.skills, own, rules.ready, tour

    @property
    def types(self) -> tuple[ShiftType, ...]:
        """One for each form, so a type may stand here several times."""
        return self.forms.types

    @property
    def no_return(self) -> bool:
        return not self.staff.contract.repeat_activities and len(self.skills) > 1

    @property
    def has_languages(self) -> bool:
        return any(shift.language is not None for shift in self.types)
