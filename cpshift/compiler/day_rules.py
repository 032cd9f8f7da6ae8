"""Each rule over days, as primitives. To add a rule, write its function and list it in `_CONTRACT_RULES`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from cpshift.compiler.primitives import DayAutomaton, Echo, Measure, Spacing, Tally, TourRule
from cpshift.languages.automaton import Automaton
from cpshift.problem.clock import format_days, format_duration, format_moment
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import OFF, UNBOUNDED, Contract, Limit

Rules = Iterator[TourRule]


class Terms(NamedTuple):
    """A contract in its problem. `number` has the symbol of each activity and break."""

    problem: Problem
    contract: Contract
    number: Mapping[str, int]

    @property
    def names(self) -> tuple[str, ...]:
        """Of the days' symbols."""
        return OFF, *(shift.name for shift in self.contract.shifts)

    def shifts_on(self, days: Any, **more: Any) -> Measure:
        return Measure(tuple(days), (1,) * len(self.contract.shifts), **more)

    def periods(self, minutes: int) -> int:
        return -(-minutes // self.problem.period)


def contract_rules(terms: Terms) -> list[TourRule]:
    place = f"contract {terms.contract.name!r}: "
    return [replace(found, words=place + found.words) for rule in _CONTRACT_RULES for found in rule(terms)]


def personal_rules(terms: Terms, staff: Staff) -> list[TourRule]:
    found = [*_work_days(terms, staff), *_history(terms, staff)]
    return [replace(rule, words=f"{staff.name}: {rule.words}") for rule in found]


def _quotas(terms: Terms) -> Rules:
    problem, shifts = terms.problem, terms.contract.shifts
    for quota in terms.contract.quotas:
        measure, show = terms.shifts_on(quota.days), format_duration if quota.measure == "minutes" else "{}".format
        if quota.measure == "minutes":
            measure = Measure(quota.days, (0,) * len(shifts), problem.period)
        elif quota.measure == "nights":
            measure = Measure(quota.days, tuple(int(shift.night) for shift in shifts))
        elif quota.measure == "weekends":
            measure = terms.shifts_on(quota.days, groups=tuple(day - problem.weekday(day) for day in quota.days))
        if quota.limit.min:
            yield Tally(f"{quota.name} at least {show(quota.limit.min)}", measure, Limit(quota.limit.min))
        if quota.limit.max < UNBOUNDED:
            yield Tally(f"{quota.name} at most {show(quota.limit.max)}", measure, Limit(0, quota.limit.max))
        if quota.price:
            yield Tally(f"preferred {quota.name}", measure, preferred=quota.preferred, price=quota.price)


def _employee_cost(terms: Terms) -> Rules:
    if price := terms.contract.employee_cost:
        any_shift = terms.shifts_on(range(terms.problem.days), groups=(0,) * terms.problem.days)
        yield Tally("employee_cost", any_shift, preferred=Limit(0, 0), price=price)


def _consecutive_days(terms: Terms) -> Rules:
    if most := terms.contract.max_consecutive_days:
        words, days = f"max_consecutive_days {most}", terms.problem.days
        yield DayAutomaton(words, _automaton(len(terms.names), 0, _in_a_row, most))
        if terms.problem.cyclic and terms.problem.wrap_rules:
            for first in range(-most, 0):
                window = sorted({(first + k) % days for k in range(min(most + 1, days))})
                yield Tally(words, terms.shifts_on(window), Limit(0, len(window) - 1))


def _in_a_row(run: int, s: int, most: int) -> int | None:
    return 0 if not s else run + 1 if run < most else None


def _adjacent_days_off(terms: Terms) -> Rules:
    if (least := terms.contract.min_adjacent_days_off) > 1:
        yield DayAutomaton(f"min_adjacent_days_off {least}", _automaton(len(terms.names), least, _days_off, least))


def _days_off(off: int, s: int, least: int) -> int | None:
    return min(off + 1, least) if not s else 0 if off in (0, least) else None


def _days_off_after_nights(terms: Terms) -> Rules:
    if least := terms.contract.days_off_after_nights:
        nights = (False, *(shift.night for shift in terms.contract.shifts))
        yield DayAutomaton(f"days_off_after_nights {least}", _automaton(len(nights), 0, _days_owed, least, nights))


def _days_owed(owed: int, s: int, least: int, nights: tuple[bool, ...]) -> int | None:
    return max(owed - 1, 0) if not s else least if nights[s] else None if owed else 0


def _successions(terms: Terms) -> Rules:
    if banned := terms.contract.banned_successions:
        words = "banned_successions " + ", ".join(f"{first} then {second}" for first, second in banned)
        yield DayAutomaton(words, _automaton(len(terms.names), frozenset(), _barred_next, banned, terms.names))


def _barred_next(barred: frozenset[str], s: int, banned: Any, names: tuple[str, ...]) -> frozenset[str] | None:
    return None if names[s] in barred else frozenset(then for first, then in banned if first == names[s])


def _pattern(terms: Terms) -> Rules:
    if terms.contract.pattern is not None:
        yield DayAutomaton("the pattern over days", _renumbered(terms.contract.pattern, terms.names))


@lru_cache(maxsize=256)
def _renumbered(pattern: Automaton, names: tuple[str, ...]) -> Automaton:
    moves = [(p, names.index(name), q) for p, name, q in pattern.transitions if name in names]
    return Automaton(pattern.start, pattern.accepting, moves).minimize()


def _rest(terms: Terms) -> Rules:
    if minutes := terms.contract.min_rest:
        yield Spacing(f"min_rest {format_duration(minutes)}", gap=terms.periods(minutes))


def _whole_weekends(terms: Terms) -> Rules:
    price = terms.contract.half_weekend_cost
    for weekend in terms.contract.whole_weekends:
        difference = terms.shifts_on(sorted(weekend), weights=(1, -1))
        yield Tally("whole_weekends", difference, Limit(-1, 1) if price else Limit(0, 0), Limit(0, 0), price)


def _same_times(terms: Terms) -> Rules:
    contract = terms.contract
    if contract.same_start:
        yield Echo(f"same_start on {format_days(contract.same_start)}", contract.same_start)
    named = sorted({terms.number[rule.name] for shift in contract.shifts for rule in shift.breaks})
    if contract.same_breaks and named:
        yield Echo(f"same_breaks on {format_days(contract.same_breaks)}", contract.same_breaks, tuple(named))


_CONTRACT_RULES = (
    _quotas, _employee_cost, _consecutive_days, _rest, _pattern, _adjacent_days_off, _successions,
    _days_off_after_nights, _whole_weekends, _same_times,
)  # fmt: skip


def _work_days(terms: Terms, staff: Staff) -> Rules:
    if (days := staff.work_days) is not None:
        words, horizon = f"work_days are exactly {format_days(days)}", range(terms.problem.days)
        on, off = ([day for day in horizon if (day in days) == works] for works in (True, False))
        yield Tally(words, terms.shifts_on(on), Limit(len(on)))
        yield Tally(words, terms.shifts_on(off), Limit(0, 0))


def _history(terms: Terms, staff: Staff) -> Rules:
    """The contract's rules again, from the state that the days before leave them in."""
    contract, symbols, before = terms.contract, len(terms.names), staff.days_worked_before
    if before and (most := contract.max_consecutive_days):
        words = f"days_worked_before {before}, with max_consecutive_days {most}"
        yield DayAutomaton(words, _automaton(symbols, min(before, most), _in_a_row, most))
    if before and (least := contract.min_adjacent_days_off) > 1:
        words = f"days_worked_before {before}, with min_adjacent_days_off {least}"
        yield DayAutomaton(words, _automaton(symbols, 0, _days_off, least))
    if (end := staff.last_shift_end) is not None:
        yield Spacing(words := f"the last shift ended on {format_moment(end)}", ready=terms.periods(end))
        if rest := contract.min_rest:
            yield Spacing(f"{words}, with min_rest {format_duration(rest)}", ready=terms.periods(end + rest))


@lru_cache(maxsize=1024)
def _automaton(symbols: int, start: Any, step: Callable[..., Any], *given: Any) -> Automaton:
    """`step(state, symbol, *given)` is the next state, or None. Like rules share one automaton."""

    def steps(state: Any) -> list[tuple[int, Any]]:
        return [(s, then) for s in range(symbols) if (then := step(state, s, *given)) is not None]

    return Automaton.from_steps(start, steps)
