"""Judge a roster by the rules as they were written. Nothing here reads a graph, so it catches the compiler's faults."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from cpshift.checker.cover import cover, cover_costs, cover_violations
from cpshift.checker.joint import Staffing, Tours, breaches, counted
from cpshift.checker.leave import Overrun, leave_warning, overruns
from cpshift.checker.pay import Pay, Paymaster
from cpshift.checker.placing import malformed, request_cost, time_faults
from cpshift.checker.quotas import Ledger, quota_faults
from cpshift.checker.report import Report, Violation
from cpshift.checker.rest import rest_faults
from cpshift.checker.sequence import run_cost, run_faults, succession_faults
from cpshift.checker.shift import Fault, ShiftRules
from cpshift.checker.timeline import Timeline, crew_timeline, own_timeline
from cpshift.checker.tour import TypedShift, excess, half_weekends, refused, tour_faults
from cpshift.checker.types import choose_types, needs_types
from cpshift.errors import suggestion
from cpshift.problem.absence import excuse
from cpshift.problem.crew import crewed_as
from cpshift.problem.lead_in import with_lead_in
from cpshift.problem.past import own_quotas
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.roster import Roster, Segment, Shift
from cpshift.problem.rules import ANY, Contract, ShiftType

__all__ = ["Report", "Violation", "check", "cover"]

BUDGET_TOLERANCE = 1e-6
_Seen = dict[object, tuple[list[ShiftType], list[Fault]]]


def check(problem: Problem, roster: Roster | Iterable[Shift]) -> Report:
    """Every rule that a roster, or a collection of shifts, breaks, and its cost by part.

    A legal shift that runs into a day of leave draws a warning.
    """
    audit = Audit(problem, roster)
    if message := leave_warning(audit.overruns):
        warnings.warn(message, stacklevel=1)  # from one place, so that a command which checks twice warns once
    return audit.report()


class Audit:
    """A roster read under the rules.

    `tours` has each employee's shifts with their types, `pay` what each of those tours earns, and `counts` the covers.
    """

    def __init__(self, problem: Problem, roster: Roster | Iterable[Shift]) -> None:
        given, absent = (roster.shifts, roster.absent) if isinstance(roster, Roster) else (tuple(roster), ())
        problem = with_lead_in(problem, roster)
        self.problem = problem = crewed_as(problem, [*(shift.employee for shift in given), *dict(absent)])
        self.rules = ShiftRules(problem)
        self.violations: list[Violation] = []
        self.overruns: list[Overrun] = []
        self.costs = dict.fromkeys(["employees", "preferred ranges", "half weekends", "requests", "pairs"], 0.0)
        days_absent = defaultdict(set)
        for who, day in absent:
            days_absent[who].add(day)
        self.shifts = sorted(self._well_formed(given), key=lambda shift: shift.begins)
        self.tours: list[tuple[str, Staff, Sequence[TypedShift]]] = []
        for who, entry, tour in self._tours():
            staff = excuse(entry, days_absent[who], with_crew=problem.rotation and bool(absent))
            self.tours.append((who, staff, self._person(who, staff, tour)))
            if not problem.rotation:
                self._crew(self.tours[-1:])
        pay = Paymaster(problem).pay
        self.pay: list[Pay] = [pay(staff.contract, [duty.shift for duty in tour]) for _, staff, tour in self.tours]
        self.wage_bill = math.fsum(pay.wages for pay in self.pay)
        if problem.rotation:
            names, crew = [who for who, *_ in self.tours], [(staff, tour) for _, staff, tour in self.tours]
            self._sequence(names, crew[0][0].contract, crew_timeline(problem, crew))
            self._crew(self.tours)
        self.counts: list[Staffing] = list(counted(problem, self.tours))
        self._jointly()

    def _well_formed(self, shifts: Iterable[Shift]) -> Iterator[Shift]:
        """The shifts that can be judged at all, with equal neighbouring segments merged."""
        for shift in shifts:
            merged = [Segment(n, sum(m for _, m in parts)) for n, parts in groupby(shift.segments, lambda s: s[0])]
            shift = Shift(shift.employee, shift.day, shift.start, tuple(merged), shift.type)
            if fault := malformed(self.problem, shift):
                self.violations.append(Violation(fault[0], shift.employee, shift.day, fault[1]))
            else:
                yield shift

    def _tours(self) -> Iterator[tuple[str, Staff, list[Shift]]]:
        """Each employee, also those without a shift, with their rules and shifts."""
        tours = defaultdict(list)
        for shift in self.shifts:
            tours[shift.employee].append(shift)
        named = {staff.member(k): staff for staff in self.problem.staff for k in range(staff.count or 0)}
        for who, staff in named.items():
            yield who, staff, tours.pop(who, [])
        pools = [staff for staff in self.problem.staff if staff.count is None]
        for who, tour in tours.items():
            pool = next((p for p in pools if p.anonymous or who.startswith(f"{p.name} #")), None)
            if pool is None:
                hint = suggestion(who, [*named, *(pool.member(0) for pool in pools)])
                self.violations.append(Violation("staff", who, tour[0].day, f"is not among the staff{hint}"))
            elif pool.anonymous:
                yield from ((who, pool, [shift]) for shift in tour)
            else:
                yield who, pool, tour

    def _person(self, who: str, staff: Staff, shifts: Sequence[Shift]) -> Sequence[TypedShift]:
        problem, contract = self.problem, staff.contract
        seen, by_day = _Seen(), any(kind.days is not None for kind in contract.shifts)
        tour = choose_types(problem, staff, [self._duties(staff, shift, seen, by_day) for shift in shifts])
        self.costs["requests"] += sum(request_cost(problem, request, shifts) for request in staff.requests)
        self.costs["requests"] += sum(request.price for request in refused(staff, tour))
        if not shifts and staff.optional:
            return tour
        if not problem.rotation:
            self._sequence([who], contract, own_timeline(problem, staff, tour))
        self.violations += (Violation(rule, who, day, text) for rule, day, text in tour_faults(problem, staff, tour))
        self.costs["employees"] += contract.employee_cost if shifts else 0
        self.costs["half weekends"] += contract.half_weekend_cost * len(half_weekends(contract, tour))
        return tour

    def _crew(self, crew: Tours) -> None:
        """Judge what may run on from one horizon into the next: for one person, or for all of a rotation."""
        problem = self.problem
        ledger = Ledger(problem, [(staff, tour) for _, staff, tour in crew])
        for member, (who, staff, tour) in enumerate(crew):
            if staff.optional and not tour and not problem.rotation:
                continue
            for quota in own_quotas(problem, staff):
                used = ledger.use(member, quota)
                self.violations += (Violation(rule, who, day, text) for rule, day, text in quota_faults(quota, used))
                self.costs["preferred ranges"] += quota.price * excess(used, quota.preferred)
        for overrun in overruns(problem, crew):
            self.overruns.append(overrun)
            if overrun.violation:
                self.violations.append(overrun.violation)

    def _sequence(self, names: Sequence[str], contract: Contract, line: Timeline) -> None:
        """Judge the order of days, of which each of the people has a horizon."""
        problem = self.problem
        faults = [*rest_faults(problem, contract, line), *run_faults(problem, contract, line)]
        for rule, day, text in (*faults, *succession_faults(contract, line)):
            member, own_day = divmod(day or 0, problem.days)
            self.violations.append(Violation(rule, names[member], own_day, text))
        self.costs["preferred ranges"] += run_cost(contract, line)

    def _jointly(self) -> None:
        self.violations += (fault for count in self.counts for fault in count.faults)
        shifts = {who: [duty.shift for duty in tour] for who, _, tour in self.tours}
        for pair in self.problem.pairs:
            found = list(breaches(self.problem, pair, shifts))
            self.violations += found if pair.price is None else []
            self.costs["pairs"] += (pair.price or 0.0) * len(found)

    def _duties(self, staff: Staff, shift: Shift, seen: _Seen, depends_on_day: bool) -> list[TypedShift]:
        """Judge one shift, and give the types that it may count as. `seen` has this person's like shifts."""
        key = shift.type, shift.start, shift.segments, shift.day if depends_on_day else None
        if key not in seen:
            kinds, faults = self.rules.types(shift, staff.contract)
            seen[key] = kinds, [*faults, *self.rules.task_faults(shift, staff)]
        kinds, faults = seen[key][0], [*seen[key][1], *time_faults(self.problem, staff, shift)]
        if len(kinds) > 1 and needs_types(self.problem, staff):
            faults.append(("shifts", f"could be {kinds[0].name!r} or {kinds[1].name!r}; give the shift its type"))
            kinds = kinds[:1]
        self.violations += (Violation(rule, shift.employee, shift.day, message) for rule, message in faults)
        return [TypedShift(shift, kind) for kind in kinds or [ShiftType(shift.type or "shift", ANY)]]

    def report(self) -> Report:
        problem, shifts = self.problem, self.shifts
        at_work = cover(problem, shifts)
        violations = [*self.violations, *cover_violations(problem, at_work)]
        if problem.budget is not None and self.wage_bill > problem.budget + BUDGET_TOLERANCE:
            message = f"the wages of {self.wage_bill:,.2f} exceed the budget of {problem.budget:,.2f}"
            violations.append(Violation("budget", None, None, message))
        switches = sum(max(len(self.rules.tasks(shift)) - 1, 0) for shift in shifts) if problem.switch_cost else 0
        costs = cover_costs(problem, at_work) | self.costs
        costs["under-cover"] += sum(count.need.under * count.short for count in self.counts)
        costs["over-cover"] += sum(count.need.over * count.surplus for count in self.counts)
        costs["distinct shifts"] = problem.distinct_shift_cost * len({(s.start, s.length) for s in shifts})
        costs["changes of activity"] = problem.switch_cost * switches
        costs["wages"] = problem.wage_weight * self.wage_bill
        shown = {part: cost for part, cost in costs.items() if cost or part in ("under-cover", "over-cover")}
        return Report(tuple(violations), shown, self.wage_bill)
