"""Each rule over days, as primitives. To add a rule, write its function and list it in `_CONTRACT_RULES`."""

from functools import lru_cache
from itertools import pairwise

from cpshift.compiler import machines
from cpshift.compiler.leave_rules import shifts_into_leave
from cpshift.compiler.pay_rules import overtime
from cpshift.compiler.primitives import DayAutomaton, Echo, Measure, Tally, TourRule
from cpshift.compiler.rest_rules import least_rest, rest_after, rest_before, weekly_rest
from cpshift.compiler.terms import Rules, Terms
from cpshift.languages.automaton import Automaton
from cpshift.problem.clock import format_days, format_duration
from cpshift.problem.past import own_quotas
from cpshift.problem.pattern import own_pattern
from cpshift.problem.rules import OFF, UNBOUNDED, WORK, Limit, Quota


def contract_rules(terms: Terms) -> list[TourRule]:
    """They are the same for all who have the contract and the same `circumstances`."""
    return [found for rule in _CONTRACT_RULES for found in rule(terms)]


def personal_rules(terms: Terms) -> list[TourRule]:
    return [*_given_days(terms), *rest_before(terms), *shifts_into_leave(terms)]


def _quotas(terms: Terms) -> Rules:
    for quota in own_quotas(terms.problem, terms.staff):
        measure, show = _measure(terms, quota), format_duration if quota.measure == "minutes" else "{}".format
        start, (least, most) = _credit(terms, quota), (quota.limit.min, quota.limit.max)
        sources = {"on the days before": quota.spent, "carried or on leave": start - quota.spent}
        given = " and ".join(f"{show(amount)} {source}" for source, amount in sources.items() if amount)
        if least > start:
            yield Tally(terms.words(f"{quota.name} at least {show(least)}", given), measure, Limit(least - start))
        if quota.type is not None and not most and len(quota.days) == terms.problem.days and not quota.goes_round:
            yield from terms.automata(f"{quota.name} at most 0", machines.LongRuns((0, 0), quota.type, 0))
        elif most < (UNBOUNDED if quota.type is None else start + len(quota.days)):
            yield Tally(terms.words(f"{quota.name} at most {show(most)}", given), measure, Limit(0, most - start))
        if quota.price:
            least, most = quota.preferred.min, quota.preferred.max
            preferred = Limit(max(least - start, 0), most - start if most < UNBOUNDED else most)
            yield Tally(terms.words(f"preferred {quota.name}"), measure, preferred=preferred, price=quota.price)


def _measure(terms: Terms, quota: Quota) -> Measure:
    problem, shifts = terms.problem, terms.forms.types
    if quota.measure == "minutes":
        return terms.minutes_on(quota.days, problem.uncounted(terms.contract))
    if quota.measure == "weekends":
        return terms.shifts_on(quota.days, groups=tuple(map(problem.saturday_of, quota.days)))
    counted = (kind.night if quota.measure == "nights" else quota.type in (None, kind.name) for kind in shifts)
    return Measure(quota.days, tuple(map(int, counted)))


def _credit(terms: Terms, quota: Quota) -> int:
    """What the quota holds before any shift."""
    if quota.type is not None:
        return quota.spent
    carried = sum(amount for measure, amount in terms.staff.carried if measure == quota.measure and quota.is_overall)
    leave = terms.leave_until(max(quota.days, default=0) + 1)
    return quota.spent + carried + quota.use_of_leave([minutes for day, minutes in leave.items() if day in quota.days])


def _employee_cost(terms: Terms) -> Rules:
    if price := terms.contract.employee_cost:
        any_shift = terms.shifts_on(range(terms.problem.days), groups=(0,) * terms.problem.days)
        yield Tally(terms.words("employee_cost"), any_shift, preferred=Limit(0, 0), price=price)


def _consecutive_days(terms: Terms) -> Rules:
    if most := terms.contract.max_consecutive_days:
        rule, days = f"max_consecutive_days {most}", terms.problem.days
        yield from terms.automata(rule, machines.LongRuns((0, 0), WORK, most))
        if terms.problem.cyclic and terms.problem.wrap_rules:
            for first in range(-most, 0):
                window = sorted({(first + k) % days for k in range(min(most + 1, days))})
                yield Tally(terms.words(rule), terms.shifts_on(window), Limit(0, len(window) - 1))


def _runs(terms: Terms) -> Rules:
    for run in terms.contract.runs:
        memory, is_endless = _days_until_excused(terms) * (run.of == OFF), terms.problem.rotation
        for limit, price in (run.limit, machines.HARD), (run.preferred, run.price):
            rule = f"{'preferred ' * (price < machines.HARD)}runs of {run.of!r}"
            if limit.min > 1 and price:
                short = machines.ShortRuns(limit.min, run.of, limit.min, price)
                yield from terms.automata(f"{rule} at least {limit.min}", short)
            if limit.max < UNBOUNDED and price:
                long = machines.LongRuns((0, 0), run.of, limit.max, price, memory, is_endless)
                yield from terms.automata(f"{rule} at most {limit.max}", long)


def _days_until_excused(terms: Terms) -> int:
    """The most days up to the next day of leave or absence, that day included; 0 if there is none."""
    problem = terms.problem
    crew = problem.staff if problem.rotation else [terms.staff]
    excused = sorted({day for staff in crew for day in (*staff.absent, *dict(staff.leave))})
    if problem.rotation and excused:
        return problem.days * (1 if all(staff.leave for staff in crew) else sum(staff.count or 1 for staff in crew))
    return max((day - last for last, day in pairwise([-1, *excused])), default=0)


def _adjacent_days_off(terms: Terms) -> Rules:
    if (least := terms.contract.min_adjacent_days_off) > 1:
        yield from terms.automata(f"min_adjacent_days_off {least}", machines.DaysOffTogether(least, least))


def _days_off_after_nights(terms: Terms) -> Rules:
    if least := terms.contract.days_off_after_nights:
        yield from terms.automata(f"days_off_after_nights {least}", machines.DaysOffAfterNights(0, least))


def _successions(terms: Terms) -> Rules:
    if banned := terms.contract.banned_successions:
        rule = "banned_successions " + ", ".join(" then ".join(word) for word in banned)
        yield from terms.automata(rule, machines.Successions(frozenset(), frozenset(banned)))


def _pattern(terms: Terms) -> Rules:
    if (pattern := own_pattern(terms.staff, terms.problem.days)) is not None:
        names = tuple(day.name for day in terms.days)
        words = terms.words("the pattern over days", "the days before" if terms.history else "")
        yield DayAutomaton(words, _renumbered(pattern, names))


@lru_cache(maxsize=256)
def _renumbered(pattern: Automaton, names: tuple[str, ...]) -> Automaton:
    """Across a seam it begins again."""
    moves = [(p, s, q) for p, name, q in pattern.transitions for s in range(len(names)) if names[s] == name]
    seams = [(p, len(names), pattern.start) for p in pattern.accepting]
    return Automaton(pattern.start, pattern.accepting, moves + seams).minimize()


def _whole_weekends(terms: Terms) -> Rules:
    price, words = terms.contract.half_weekend_cost, terms.words("whole_weekends")
    for weekend in terms.contract.whole_weekends:
        difference = terms.shifts_on(sorted(weekend), weights=(1, -1))
        yield Tally(words, difference, Limit(-1, 1) if price else Limit(0, 0), Limit(0, 0), price)


def _same_times(terms: Terms) -> Rules:
    contract = terms.contract
    if days := contract.same_start:
        yield Echo(terms.words(f"same_start on {format_days(days)}"), days)
    named = sorted({terms.number[rule.name] for shift in contract.shifts for rule in shift.breaks})
    if (days := contract.same_breaks) and named:
        yield Echo(terms.words(f"same_breaks on {format_days(days)}"), days, tuple(named))


_CONTRACT_RULES = (
    _quotas, _employee_cost, _consecutive_days, _runs, least_rest, rest_after, weekly_rest, _pattern,
    _adjacent_days_off, _successions, _days_off_after_nights, _whole_weekends, _same_times, overtime,
)  # fmt: skip


def _given_days(terms: Terms) -> Rules:
    staff, horizon = terms.staff, range(terms.problem.days)
    if (days := staff.work_days) is not None:
        words = f"{staff.name}: work_days are exactly {format_days(days)}"
        on, off = ([day for day in horizon if (day in days) == works] for works in (True, False))
        yield Tally(words, terms.shifts_on(on), Limit(len(on)))
        yield Tally(words, terms.shifts_on(off), Limit(0, 0))
    for reason, away in ("leave", sorted(dict(staff.leave))), ("absent", sorted(staff.absent)):
        if away:
            yield Tally(f"{staff.name}: {reason} on {format_days(away)}", terms.shifts_on(away), Limit(0, 0))
