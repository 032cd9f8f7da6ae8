"""The rules on the order of days: successions and runs."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from cpshift.checker.timeline import UNKNOWN, Timeline
from cpshift.checker.tour import Fault
from cpshift.problem.problem import Problem
from cpshift.problem.rules import OFF, UNBOUNDED, WORK, Contract, Limit


def succession_faults(contract: Contract, line: Timeline) -> Iterator[Fault]:
    ending = defaultdict(list)
    for banned in contract.banned_successions:
        ending[len(banned)].append(banned)
    for size, words in ending.items():
        barred = set(words)
        for day in (day for day in line.judged if day - size + 1 in line.known):
            if (word := tuple(map(line.name, range(day - size + 1, day + 1)))) in barred:
                yield "banned_successions", day, f"{word[-1]!r} may not follow {' then '.join(map(repr, word[:-1]))}"
    for before, day in pairwise(sorted(line.kinds)):
        off, leaves_nights = day - before - 1, line.kinds[before].night and not line.kinds[day].night
        if day in line.judged and 0 < off < (least := contract.min_adjacent_days_off):
            yield "min_adjacent_days_off", day, f"works after {_days(off)} off; days off come at least {least} in a row"
        if day in line.judged and leaves_nights and off < contract.days_off_after_nights:
            found = f"has {_days(off)} off after a night"
            yield "days_off_after_nights", day, f"{found}, but must have {contract.days_off_after_nights}"


def run_faults(problem: Problem, contract: Contract, line: Timeline) -> Iterator[Fault]:
    yield from _consecutive_faults(problem, contract, line)
    for rule in contract.runs:
        what = {WORK: "with a shift", OFF: "off"}.get(rule.of, f"of {rule.of!r}")
        for day, length, _ in _misfits(line, rule.of, rule.limit):
            end = f"the least is {rule.limit.min}" if length < rule.limit.min else f"the most is {rule.limit.max}"
            found = f"has {_days(int(length))} {what} in a row" if length < math.inf else f"has only days {what}"
            yield "runs", day, f"{found}; {end}"


def run_cost(contract: Contract, line: Timeline) -> float:
    priced = (rule for rule in contract.runs if rule.price)
    return sum(rule.price * days for rule in priced for *_, days in _misfits(line, rule.of, rule.preferred))


def _runs(line: Timeline, of: str) -> Iterator[range]:
    for holds, run in groupby(line.known, lambda day: day in line.kinds if of == WORK else line.name(day) == of):
        if holds:
            days = list(run)
            yield range(days[0], days[-1] + 1)


def _misfits(line: Timeline, of: str, limit: Limit) -> Iterator[tuple[int, float, int]]:
    """For each run that misses the limit: the judged day that shows it, its length, and by how many days."""
    for run in _runs(line, of):
        if not (line.leave | line.absent).isdisjoint(run) and of == OFF:
            continue
        is_endless = line.is_round and run == line.known
        extra = [
            day for day in (run if is_endless and limit.max < UNBOUNDED else run[limit.max :]) if day in line.judged
        ]
        if extra:
            yield extra[0], math.inf if is_endless else len(run), len(extra)
        is_cut = run.start - 1 not in line.known or not line.absent.isdisjoint((run.start - 1, run.stop))
        is_cut |= of not in (WORK, OFF) and line.kinds.get(run.start - 1) is UNKNOWN
        if len(run) < limit.min and run.stop in line.judged and not is_cut:
            yield max(run.start, line.judged.start), len(run), limit.min - len(run)


def _consecutive_faults(problem: Problem, contract: Contract, line: Timeline) -> Iterator[Fault]:
    if (most := contract.max_consecutive_days) is None:
        return
    if (problem.wrap_rules or line.is_round) and all(day in line.kinds for day in line.judged):
        yield "max_consecutive_days", 0, f"works every day of the cycle; at most {_days(most)} in a row are allowed"
        return
    spells = list(_runs(line, WORK))
    wrapped = len(spells[-1]) if problem.wrap_rules and problem.days - 1 in line.kinds else 0
    for spell in spells:
        spell = range(min(spell.start, -wrapped), spell.stop) if 0 in spell else spell
        if extra := [day for day in spell[most:] if day in line.judged]:
            found = f"works {_days(len(spell))} in a row" + f", {-spell.start} of them before day 0" * (spell.start < 0)
            yield "max_consecutive_days", extra[0], f"{found}; the most allowed is {most}"


def _days(n: int) -> str:
    return f"{n} day{'s' * (n != 1)}"
