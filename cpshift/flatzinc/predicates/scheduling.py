"""Tasks on a resource, as CP-SAT's intervals."""

from ortools.sat.python.cp_model import Domain, IntervalVar

from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.comparisons import same_length
from cpshift.flatzinc.relations import InDomain, equal
from cpshift.flatzinc.views import TRUE, Truth, View, total


def _not_negative(encoder: Encoder, view: View) -> View:
    """An equal view whose own domain shows CP-SAT that it is not negative."""
    if view.is_fixed and view.constant >= 0:
        return view
    amount = encoder.integer(Domain(max(view.low, 0), view.high))
    equal(amount, view).require(encoder)
    return amount


def _interval(encoder: Encoder, start: View, duration: View, present: Truth = TRUE) -> IntervalVar:
    start = encoder.single(start)
    duration = _not_negative(encoder, duration)
    parts = [encoder.affine(view) for view in (start, duration, total([start, duration]))]
    return encoder.model.new_optional_interval_var(parts[0], parts[1], parts[2], encoder.literal(present), "")


def cumulative(encoder: Encoder, starts: list[View], durations: list[View], uses: list[View], capacity: View) -> None:
    same_length(starts, durations, uses)
    if starts:
        intervals = [_interval(encoder, start, duration) for start, duration in zip(starts, durations)]
        demands = [encoder.affine(_not_negative(encoder, use)) for use in uses]
        encoder.model.add_cumulative(intervals, demands, encoder.affine(_not_negative(encoder, capacity)))


def strictly_disjunctive(encoder: Encoder, starts: list[View], durations: list[View]) -> None:
    same_length(starts, durations)
    encoder.model.add_no_overlap([_interval(encoder, start, duration) for start, duration in zip(starts, durations)])


def disjunctive(encoder: Encoder, starts: list[View], durations: list[View]) -> None:
    """A task of no duration may lie inside another."""
    same_length(starts, durations)
    lasting = [InDomain(duration, Domain.greater_or_equal(1)).truth(encoder) for duration in durations]
    encoder.model.add_no_overlap([_interval(encoder, *task) for task in zip(starts, durations, lasting)])
