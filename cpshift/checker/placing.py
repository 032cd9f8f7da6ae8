"""Where a shift lies in time: on the grid, in the horizon, and against opening hours, availability and requests."""

from collections.abc import Iterator, Sequence

from cpshift import limits
from cpshift.checker.cover import period_ranges
from cpshift.checker.shift import Fault, on_duty
from cpshift.problem.clock import format_duration, format_moment
from cpshift.problem.problem import Problem, Request, Staff
from cpshift.problem.roster import Shift
from cpshift.problem.rules import DAY


def malformed(problem: Problem, shift: Shift) -> Fault | None:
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


def _periods_on_duty(problem: Problem, shift: Shift) -> list[tuple[int, int]]:
    return [span for part in on_duty(problem, shift) for span in period_ranges(problem, *part)]


def time_faults(problem: Problem, staff: Staff, shift: Shift) -> Iterator[Fault]:
    if not (problem.cyclic or problem.overhang) and shift.ends > problem.days * DAY:
        yield "horizon", f"ends at {format_moment(shift.ends)}, after the end of the horizon"
    for first, past in _periods_on_duty(problem, shift):
        if (closed := problem.closed[first:past]).any():
            moment = (first + int(closed.argmax())) * problem.period
            yield "open", f"is on shift at {format_moment(moment)}, outside the opening hours"
        for start, end in staff.unavailable:
            if start < past * problem.period and first * problem.period < end:
                yield "unavailable", f"is on shift while unavailable, {format_moment(start)} to {format_moment(end)}"


def request_cost(problem: Problem, request: Request, shifts: Sequence[Shift]) -> float:
    asked = {t for span in period_ranges(problem, request.start, request.end) for t in range(*span)}
    spans = (span for shift in shifts for span in _periods_on_duty(problem, shift))
    missed = asked.difference(*(range(*span) for span in spans))
    return request.price * (len(asked) - len(missed)) if request.price > 0 else -request.price * len(missed)


def refused_days(problem: Problem, staff: Staff, shifts: Sequence[Shift]) -> set[int]:
    """The days on which a request about times begins that the shifts go against."""
    return {request.start // DAY for request in staff.requests if request_cost(problem, request, shifts)}
