"""A person's rules over days: one automaton on the days, quotas, and rest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton
from cpshift.languages.operations import explore
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import ANY, OFF, Contract, Limit, Quota


@dataclass(frozen=True, eq=False)
class TourRules:
    """All that ties one day of a tour to another. Times are periods from day 0; quotas keep their own units."""

    contract: Contract  # for its same_start, same_breaks and employee_cost
    optional: bool  # if so, the empty tour is legal and free
    table: Ints  # table[state, symbol] is the next state, or -1. State 0 starts; symbol 0 is off, and 1 + k is type k
    accepting: Ints  # 1 or 0 for each state
    quotas: tuple[Quota, ...]
    must: Ints  # for each day: 1 to work, -1 to be off, 0 for either
    rest: int  # between the end of one shift and the start of the next
    ready: int  # the earliest start of any shift
    wraps: bool  # whether rest also holds from the last shift round to the first

    @property
    def ties_days(self) -> bool:
        """Whether any rule, other than that shifts do not overlap, spans days or asks for work."""
        contract = self.contract
        free = self.table.shape[0] == 1 and not self.table.any() and self.accepting.all()
        ties = self.quotas or self.rest or contract.employee_cost or contract.same_start or contract.same_breaks
        return bool(ties or self.must.any() or not free)

    def single_day(self, types: Ints, minutes: Ints, weekend: bool) -> Floats:
        """On a horizon of one day: the cost of the tour of each shift, infinite if illegal. Type -1 is no shift."""
        works = types >= 0
        state = self.table[0, types + 1]
        legal = (state >= 0) & (self.accepting[state] > 0) & (self.must[0] != np.where(works, -1, 1))
        nights = np.array([*(shift.night for shift in self.contract.shifts), False])[types]
        amounts = {"days": works * 1, "minutes": minutes, "nights": nights * 1, "weekends": works * int(weekend)}
        cost = works * float(self.contract.employee_cost)
        for quota in self.quotas:
            amount = amounts[quota.measure] * (0 in quota.days)
            legal &= (quota.limit.min <= amount) & (amount <= quota.limit.max)
            cost += quota.price * np.maximum(np.maximum(quota.preferred.min - amount, amount - quota.preferred.max), 0)
        return np.where(~works & self.optional, 0.0, np.where(legal, cost, np.inf))


def tour_rules(problem: Problem, staff: Staff) -> TourRules:
    contract, period, days = staff.contract, problem.period, problem.days
    wraps, most = problem.cyclic and problem.wrap_rules, contract.max_consecutive_days
    quotas = [quota for quota in contract.quotas if quota.limit != ANY or quota.price]
    if wraps and most:
        windows = {tuple(sorted({(d + k) % days for k in range(min(most + 1, days))})) for d in range(-most, 0)}
        quotas += [Quota("max_consecutive_days", "days", w, Limit(0, len(w) - 1)) for w in sorted(windows)]
    must = [0 if staff.work_days is None else 1 if day in staff.work_days else -1 for day in range(days)]
    ready = 0 if staff.last_shift_end is None else max(-(-(staff.last_shift_end + contract.min_rest) // period), 0)
    kinds = ((OFF, False), *((shift.name, shift.night) for shift in contract.shifts))
    table, accepting = _day_table(
        kinds, most, min(staff.days_worked_before, most or 1), contract.min_adjacent_days_off,
        contract.banned_successions, contract.days_off_after_nights, contract.pattern,
    )  # fmt: skip
    optional, rest = staff.optional or staff.count is None, -(-contract.min_rest // period)
    return TourRules(contract, optional, table, accepting, tuple(quotas), np.array(must), rest, ready, wraps)


@lru_cache(maxsize=256)
def _day_table(
    kinds: tuple[tuple[str, bool], ...], most_in_a_row: int | None, worked_before: int, days_off: int,
    banned: tuple[tuple[str, str], ...], off_after_nights: int, pattern: Automaton | None,
) -> tuple[Ints, Ints]:  # fmt: skip
    """The minimal automaton of all the rules on successive days. `kinds` names each symbol, and marks the nights."""
    names = [name for name, _ in kinds]

    def rule(start: Any, step: Callable[[Any, int], Any], accepts: Callable[[Any], bool] = lambda _: True) -> Automaton:
        def steps(state: Any) -> Iterator[tuple[int, Any, float]]:
            return ((s, then, 0) for s in range(len(kinds)) if (then := step(state, s)) is not None)

        return Automaton(*explore(start, steps, accepts))

    def in_a_row(run: int, s: int) -> int | None:
        return 0 if not s or not most_in_a_row else run + 1 if run < most_in_a_row else None

    def adjacent_off(off: int, s: int) -> int | None:
        return min(off + 1, days_off) if not s else 0 if off in (0, days_off) else None

    def after_nights(owed: int, s: int) -> int | None:
        return max(owed - 1, 0) if not s else off_after_nights if kinds[s][1] else None if owed else 0

    def succession(barred: frozenset[str], s: int) -> frozenset[str] | None:
        return None if names[s] in barred else frozenset(then for first, then in banned if first == names[s])

    rules = [rule(0 if worked_before else days_off, adjacent_off), rule(0, after_nights), rule(frozenset(), succession)]
    if pattern is not None:
        rules.append(rule(
            frozenset([pattern.start]),
            lambda states, s: frozenset(q for p in states for q, _ in pattern.moves[p].get(names[s], ())) or None,
            lambda states: not states.isdisjoint(pattern.accepting),
        ))  # fmt: skip
    whole = rule(worked_before, in_a_row).intersection(*rules).minimize()
    number = {state: k for k, state in enumerate(whole.states)}
    table = np.full((len(number), len(kinds)), -1, np.int32)
    for source, symbol, target in whole.transitions:
        table[number[source], cast(int, symbol)] = number[target]
    return table, np.array([state in whole.accepting for state in whole.states], np.int32)
