"""Covers and pairs, from their tables."""

import warnings
from collections.abc import Iterator, Sequence

from cpshift.errors import InputError
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema import Costs
from cpshift.io.toml.schema_wards import CoverTable, PairTable
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.values import Span
from cpshift.problem.clock import format_clock, format_duration
from cpshift.problem.joint import Cover, Need, Pair
from cpshift.problem.rules import UNBOUNDED, Limit


def cover(table: CoverTable, payroll: Payroll, costs: Costs, has_period: bool) -> Cover:
    calendar = payroll.calendar
    if table.want is None and table.min is None and table.max is None:
        raise InputError("it needs `want`, `min` or `max`")
    with at("days"):
        days = sorted(calendar.select(["all"] if table.days is None else table.days))
    needs = tuple(_needs(table, days, costs))
    if table.shift is None:
        found = Cover(needs, (), _span(table, payroll, has_period), table.tag)
    else:
        if {"start", "end"} & table.model_fields_set:
            raise InputError("a cover is by `shift`, or by the clock with `from` and `to`, but not both")
        with at("shift"):
            refuse_unknown(table.shift or [""], payroll.kinds, "shift type")
        found = Cover(needs, tuple(dict.fromkeys(table.shift)), tag=table.tag)
    calendar.spend(len(days) * (len(found.types) or (found.span[1] - found.span[0]) // calendar.period))
    if table.tag is not None:
        with at("tag"):
            _check_tag(found, table.tag, payroll)
    return found


def _needs(table: CoverTable, days: Sequence[int], costs: Costs) -> Iterator[Need]:
    columns = []
    for key, default in ("min", 0), ("max", UNBOUNDED), ("want", None):
        written = getattr(table, key)
        if isinstance(written, list) and len(written) != len(days):
            raise KeyedError((key,), f"has {len(written)} numbers, but needs one for each of its {len(days)} days")
        columns.append(written if isinstance(written, list) else [default if written is None else written] * len(days))
    under, over = (float(getattr(costs if getattr(table, key) is None else table, key)) for key in ("under", "over"))
    for day, least, most, want in zip(days, *columns):
        if least > most:
            raise InputError(f"on day {day}, min {least} is above max {most}")
        yield Need(day, Limit(least, most), want, under, over)


def _span(table: CoverTable, payroll: Payroll, has_period: bool) -> tuple[int, int]:
    period = payroll.calendar.period
    if not has_period:
        raise InputError("a cover without `shift` counts by the clock, and needs `period` under [horizon]")
    for key, time in ("from", table.start), ("to", table.end):
        if time % period:
            raise KeyedError((key,), f"{format_clock(time)} is not on the grid of {format_duration(period)} periods")
    span = Span().model_copy(update={"start": table.start, "end": table.end, "days": [0]})
    return payroll.calendar.whole_spans(span)[0]


def _check_tag(found: Cover, tag: str, payroll: Payroll) -> None:
    refuse_unknown([tag], sorted({tag for staff in payroll.staff for tag in staff.tags}), "tag")
    bearers = [staff for staff in payroll.staff if tag in staff.tags]
    heads = sum(UNBOUNDED if staff.count is None else staff.count for staff in bearers)
    who = f"only {heads} {'has' if heads == 1 else 'have'} the tag {tag!r}: {', '.join(s.name for s in bearers[:6])}"
    for need in found.needs:
        if need.limit.min > heads:
            raise InputError(f"day {need.day} needs at least {need.limit.min}, but {who}")
    if wanted := next((need for need in found.needs if (need.want or 0) > heads), None):
        warnings.warn(f"the cover of {found.name} wants {wanted.want} on day {wanted.day}, but {who}", stacklevel=2)


def pair(table: PairTable, payroll: Payroll) -> Pair:
    first, second = table.staff
    with at("staff"):
        if first == second:
            raise InputError(f"it names {first!r} twice")
        for name in table.staff:
            payroll.place_of(name)
    return Pair(first, second, table.rule == "together", table.price)
