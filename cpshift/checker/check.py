"""Judge a roster by the rules as they were written. Nothing here reads a graph, so it catches the compiler's faults."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from cpshift import limits
from cpshift.checker.cover import cover, cover_costs, cover_violations, period_ranges
from cpshift.checker.report import Report, Violation
from cpshift.checker.shift import Fault, ShiftRules
from cpshift.checker.tour import TypedShift, excess, half_weekends, quota_use, tour_faults
from cpshift.checker.types import choose_types
from cpshift.errors import suggestion
from cpshift.problem.absence import excuse
from cpshift.problem.clock import format_duration, format_moment
from cpshift.problem.problem import Problem, Request, Staff
from cpshift.problem.roster import Roster, Segment, Shift
from cpshift.problem.rules import ANY, DAY, ShiftType

__all__ = ["Report", "Violation", "check", "cover"]

BUDGET_TOLERANCE = 1e-6


def check(problem: Problem, roster: Roster | Iterable[Shift]) -> Report:
    """Every rule that a roster, or a collection of shifts, breaks, and its cost by part."""
    given, absent = (roster.shifts, roster.absent) if isinstance(roster, Roster) else (roster, ())
    days_absent = defaultdict(set)
    for who, day in absent:
        days_absent[who].add(day)
    audit = _Audit(problem)
    shifts = sorted(audit.well_formed(given), key=lambda shift: shift.begins)
    for who, staff, tour in audit.tours(shifts):
        audit.person(who, excuse(staff, days_absent[who]), tour)
    return audit.report(shifts)


class _Audit:
    """The violations and costs found so far."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rules = ShiftRules(problem)
        self.violations: list[Violation] = []
        self.costs = dict.fromkeys(["employees", "preferred ranges", "half weekends", "requests"], 0.0)
        self.wage_bill = 0.0

    def well_formed(self, shifts: Iterable[Shift]) -> Iterator[Shift]:
        """The shifts that can be judged at all, with equal neighbouring segments merged."""
        for shift in shifts:
            merged = [Segment(n, sum(m for _, m in parts)) for n, parts in groupby(shift.segments, lambda s: s[0])]
            shift = replace(shift, segments=tuple(merged))
            if fault := _malformed(self.problem, shift):
                self.violations.append(Violation(fault[0], shift.employee, shift.day, fault[1]))
            else:
                yield shift

    def tours(self, shifts: Sequence[Shift]) -> Iterator[tuple[str, Staff, list[Shift]]]:
        """Each employee, also those without a shift, with their rules and shifts."""
        tours = defaultdict(list)
        for shift in shifts:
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

    def person(self, who: str, staff: Staff, shifts: Sequence[Shift]) -> None:
        problem, contract = self.problem, staff.contract
        self.costs["requests"] += sum(_request_cost(problem, request, shifts) for request in staff.requests)
        if not shifts and staff.optional:
            return
        tour = choose_types(problem, staff, [self._duties(staff, shift) for shift in shifts])
        self.violations += (Violation(rule, who, day, text) for rule, day, text in tour_faults(problem, staff, tour))
        paid = sum(minutes for shift in shifts for name, minutes in shift.segments if name not in problem.unpaid)
        self.wage_bill += contract.wage * paid / 60
        self.costs["employees"] += contract.employee_cost if shifts else 0
        self.costs["half weekends"] += contract.half_weekend_cost * len(half_weekends(contract, tour))
        for quota in contract.quotas:
            if quota.price:
                self.costs["preferred ranges"] += quota.price * excess(quota_use(problem, quota, tour), quota.preferred)

    def _duties(self, staff: Staff, shift: Shift) -> list[TypedShift]:
        """Judge one shift, and give the types that it may count as."""
        kinds, faults = self.rules.types(shift, staff.contract)
        faults += [*self.rules.task_faults(shift, staff), *_time_faults(self.problem, staff, shift)]
        self.violations += (Violation(rule, shift.employee, shift.day, message) for rule, message in faults)
        return [TypedShift(shift, kind) for kind in kinds or [ShiftType(shift.type or "shift", ANY)]]

    def report(self, shifts: Sequence[Shift]) -> Report:
        problem = self.problem
        at_work = cover(problem, shifts)
        self.violations += cover_violations(problem, at_work)
        if problem.budget is not None and self.wage_bill > problem.budget + BUDGET_TOLERANCE:
            message = f"the wages of {self.wage_bill:,.2f} exceed the budget of {problem.budget:,.2f}"
            self.violations.append(Violation("budget", None, None, message))
        switches = sum(max(len(self.rules.tasks(shift)) - 1, 0) for shift in shifts) if problem.switch_cost else 0
        costs = cover_costs(problem, at_work) | self.costs
        costs["distinct shifts"] = problem.distinct_shift_cost * len({(s.start, s.length) for s in shifts})
        costs["changes of activity"] = problem.switch_cost * switches
        costs["wages"] = problem.wage_weight * self.wage_bill
        shown = {part: cost for part, cost in costs.items() if cost or part in ("under-cover", "over-cover")}
        return Report(tuple(self.violations), shown, self.wage_bill)


def _malformed(problem: Problem, shift: Shift) -> Fault | None:
    if not shift.segments or any(minutes <= 0 for _, minutes in shift.segments):
        return "segments", "a shift needs segments, each of more than 0 minutes"
    if not 0 <= shift.day < problem.days:
        return "horizon", f"the horizon has days 0 to {problem.days - 1}"
    if not 0 <= shift.start < DAY:
        return "start", "a shift starts at 00:00 to 23:59 of its day"
    if shift.length > limits.DAYS * DAY:
        return "length", f"lasts more than {limits.DAYS} days"
    if shift.start % problem.period or any(minutes % problem.period for _, minutes in shift.segments):
        return "period", f"its start and segments must be multiples of the period, {format_duration(problem.period)}"
    return None


def _time_faults(problem: Problem, staff: Staff, shift: Shift) -> Iterator[Fault]:
    if not problem.cyclic and shift.ends > problem.days * DAY:
        yield "horizon", f"ends at {format_moment(shift.ends)}, after the end of the horizon"
    for first, past in period_ranges(problem, shift.begins, shift.ends):
        if (closed := problem.closed[first:past]).any():
            moment = (first + int(closed.argmax())) * problem.period
            yield "open", f"is on shift at {format_moment(moment)}, outside the opening hours"
        for start, end in staff.unavailable:
            if start < past * problem.period and first * problem.period < end:
                yield "unavailable", f"is on shift while unavailable, {format_moment(start)} to {format_moment(end)}"


def _request_cost(problem: Problem, request: Request, shifts: Sequence[Shift]) -> float:
    asked = {t for span in period_ranges(problem, request.start, request.end) for t in range(*span)}
    spans = (span for shift in shifts for span in period_ranges(problem, shift.begins, shift.ends))
    missed = asked.difference(*(range(*span) for span in spans))
    return request.price * (len(asked) - len(missed)) if request.price > 0 else -request.price * len(missed)
