"""Shift types, from their tables."""

from collections.abc import Collection, Iterable, Mapping

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema_rules import BreakTable, FreeBreaksTable, ShiftTable
from cpshift.io.toml.values import ClockRange, Range
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.problem.clock import format_duration, format_limit
from cpshift.problem.rules import ANY, DAY, OFF, UNBOUNDED, Break, FreeBreaks, Limit, ShiftType


def refuse_unknown(names: Iterable[object], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            listed = f"; there {'are' if len(known) > 1 else 'is'} {', '.join(map(repr, list(known)[:12])) or 'none'}"
            raise InputError(f"unknown {what} {name!r}{suggestion(name, known) or listed}")


def on_grid(key: str, written: Range | None, period: int, least: int = 1) -> Limit:
    """The limit, which some whole number of periods, from `least`, must meet."""
    if written is None:
        return ANY
    low, high = written.limit.periods(period)
    clock = isinstance(written, ClockRange)
    if max(low, least) > high:
        shown = format_limit(written.limit, "clock" if clock else "duration")
        raise KeyedError((key,), f"no whole number of {format_duration(period)} periods makes {shown}")
    if clock and written.limit.min >= 2 * DAY:
        raise KeyedError((key,), "a time of day must be before 48:00")
    return written.limit


def break_names(table: ShiftTable, activities: Collection[str]) -> list[str]:
    if table.pattern is None and table.grammar is None:
        return [b.name for b in (*table.breaks, table.free_breaks) if b]
    return (
        [name for name in ("break", "lunch") if name not in activities]
        if table.break_names is None
        else table.break_names
    )


def off_duty_names(tables: Mapping[str, ShiftTable], activities: Collection[str]) -> frozenset[str]:
    """A roster knows a break by its name alone, so a name is off duty everywhere or nowhere."""
    homes = {rule.name: name for name, table in tables.items() for rule in table.breaks if rule.off_duty}
    for name, table in tables.items():
        on_duty = [rule.name for rule in table.breaks if not rule.off_duty]
        for pause in (*on_duty, *break_names(table, activities)[len(table.breaks) :]):
            if pause in homes:
                cause = f"{pause!r} is off duty in shifts.{homes[pause]}, so a break on duty needs another name"
                raise KeyedError(("shifts", name), cause)
    return frozenset(homes)


def shift_type(name: str, table: ShiftTable, calendar: Calendar, activities: Collection[str]) -> ShiftType:
    period = calendar.period
    if name == OFF:
        raise InputError(f"{OFF!r} means a day without a shift, and cannot name a shift type")
    for pause in break_names(table, activities):
        if pause == OFF or pause in activities:
            meaning = "an activity" if pause in activities else "time without a shift"
            raise InputError(f"{pause!r} means {meaning}, and cannot also name a break")
    length, start = on_grid("length", table.length, period), on_grid("start", table.start, period, 0)
    if length.max == UNBOUNDED:
        length = Limit(length.min, max(DAY, length.periods(period)[0] * period))
    with at("days"):
        days = None if table.days is None else calendar.select(table.days)
    return ShiftType(
        name,
        length,
        start,
        end_by=UNBOUNDED if table.end_by is None else table.end_by,
        work=on_grid("work", table.work, period),
        breaks=tuple(_break(k, written, period) for k, written in enumerate(table.breaks)),
        free_breaks=_free_breaks(table.free_breaks, table.breaks, period) if table.free_breaks else None,
        days=days,
        night=table.night,
        language=_language(table, [*activities, *break_names(table, activities)]),
    )


def _break(k: int, table: BreakTable, period: int) -> Break:
    with at("breaks", k):
        limits.refuse_above(limits.NESTING, k + 1, "named breaks in a shift")
        length, after = on_grid("length", table.length, period), on_grid("after", table.after, period)
        return Break(table.name, length, after, on_grid("at", table.at, period, 0))


def _free_breaks(table: FreeBreaksTable, named: list[BreakTable], period: int) -> FreeBreaks:
    with at("free_breaks"):
        if any(other.name == table.name for other in named):
            raise KeyedError(("name",), f"{table.name!r} also names one of `breaks`; free breaks need their own name")
        long = table.after_long_work
        return FreeBreaks(
            table.name,
            on_grid("length", table.length, period),
            total=tuple((step.start, step.time) for step in table.total),
            after_long_work=(long.work, long.length) if long else None,
            first_after=table.first_after,
            last_before_end=table.last_before_end,
        )


def _language(table: ShiftTable, symbols: list[str]) -> Automaton | Grammar | None:
    if table.pattern is None and table.grammar is None:
        if table.break_names is not None:
            raise KeyedError(("break_names",), "goes only with `pattern` or `grammar`")
        return None
    key = "pattern" if table.pattern is not None else "grammar"
    for other in ("grammar", "work", "breaks", "free_breaks"):
        if other != key and other in table.model_fields_set:
            raise KeyedError((other,), f"cannot be combined with `{key}`, which describes the whole shift")
    with at(key):
        if table.pattern is not None:
            return Automaton.from_regex(table.pattern, symbols)
        grammar = Grammar.parse(table.grammar or "", symbols=symbols)
        refuse_unknown(grammar.symbols, symbols, "activity or break")
        for production in grammar.productions:
            if production.cost:
                raise InputError(f"line {production.line}: a shift type's grammar cannot have `costing`")
        return grammar
