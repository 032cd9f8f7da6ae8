"""Proofs of infeasibility by counting alone. They miss some conflicts, and take no solver."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.compiler.tour import TourRules
from cpshift.why.reach import DayReach, Reach

Limits = list[tuple[tuple[int, ...], int, int]]


def impossible_team(instance: Instance, reach: Reach) -> Team | None:
    """Somebody who must have a tour, and can have none."""
    seen: set[Hashable] = set()
    for team in instance.teams:
        rules = team.rules
        if not team.rows or rules.optional:
            continue
        windows = reach.windows(team)
        key = rules, tuple(windows)
        if key not in seen and not _may_have_tour(instance, rules, windows):
            return team
        seen.add(key)
    return None


def _may_have_tour(instance: Instance, rules: TourRules, windows: Sequence[DayReach]) -> bool:
    windows = [window if must >= 0 else DayReach() for window, must in zip(windows, rules.must.tolist())]
    forced = set(np.flatnonzero(rules.must > 0).tolist())
    for (day, window), (_, then) in pairwise(enumerate(windows)):
        if {day, day + 1} <= forced and window.earliest_end + rules.gap > instance.day + then.latest_start:
            return False
    limits = {unit: list(rules.limits(unit)) for unit in ("shifts", "periods")}
    for unit, own in limits.items():
        for days, _, most in own:
            if sum(_use(unit, windows[day].shortest) for day in forced.intersection(days)) > most:
                return False
    spans = {tuple(range(instance.days)), *(days for own in limits.values() for days, least, _ in own if least)}
    return all(_fits(limits, windows, days, _day_counts(rules, windows, set(days))) for days in spans)


def most_shifts(instance: Instance, rules: TourRules, windows: Sequence[DayReach]) -> int:
    """No tour has more."""
    windows = [window if must >= 0 else DayReach() for window, must in zip(windows, rules.must.tolist())]
    limits, days = {unit: list(rules.limits(unit)) for unit in ("shifts", "periods")}, tuple(range(instance.days))
    counts = _day_counts(rules, windows, set(days))
    return next((k for k in range(instance.days, 0, -1) if counts >> k & 1 and _fits(limits, windows, days, 1 << k)), 0)


def _use(unit: str, periods: int) -> int:
    return periods if unit == "periods" else int(periods > 0)


def _day_counts(rules: TourRules, windows: Sequence[DayReach], days: set[int]) -> int:
    """Bit k is set if a word of the day automaton works k of the days."""
    table, reached = rules.table.tolist(), {0: 1}
    targets = {types: [{row[k + 1] for k in types} for row in table] for types in {window.types for window in windows}}
    for day, (window, must) in enumerate(zip(windows, rules.must.tolist())):
        following, idle, working = defaultdict[int, int](int), int(rules.idle[day]), targets[window.types]
        for state, counts in reached.items():
            following[table[state][idle]] |= 0 if must > 0 else counts
            for target in working[state]:
                following[target] |= counts << (day in days)
        reached = {state: counts for state, counts in following.items() if state >= 0 and counts}
    result = 0
    for state, counts in reached.items():
        result |= counts if rules.accepting[state] else 0
    return result


def _fits(limits: dict[str, Limits], windows: Sequence[DayReach], days: tuple[int, ...], counts: int) -> bool:
    """Whether some number of shifts on the days, of those in `counts`, can meet the limits."""
    open_days = [windows[day] for day in days if windows[day].types]
    shortest, longest = sorted(w.shortest for w in open_days), sorted((w.longest for w in open_days), reverse=True)
    (fewest, most), (least, greatest) = (_range(own, windows, days, unit) for unit, own in limits.items())
    return any(
        counts >> k & 1 and max(sum(shortest[:k]), least) <= min(sum(longest[:k]), greatest)
        for k in range(min(most, len(open_days)), fewest - 1, -1)
    )


def _range(limits: Limits, windows: Sequence[DayReach], days: tuple[int, ...], unit: str) -> tuple[int, int]:
    """The least and most of a unit on some days: by the limits around them, and by disjoint ones within them."""
    left = set(days)
    least = max((low for own, low, _ in limits if left.issuperset(own)), default=0)
    around, lows, highs = [high for own, _, high in limits if left.issubset(own)], 0, 0
    for own, low, high in limits:
        if len(own) < len(days) and left.issuperset(own):
            left.difference_update(own)
            lows, highs = lows + low, highs + high
    highs += sum(_use(unit, windows[day].longest) for day in left)
    return max(least, lows), min([highs, *around])


def unstaffed_floor(instance: Instance, reach: Reach) -> tuple[int, int, int] | None:
    """An activity and period whose floor is above the number of people who could be there, and that number."""
    if not instance.floor.any():
        return None
    alike: Counter[tuple[tuple[int, ...], tuple[DayReach, ...]]] = Counter()
    for team in instance.teams:
        windows = tuple(
            w if must >= 0 else DayReach() for w, must in zip(reach.windows(team), team.rules.must.tolist())
        )
        alike[team.skills, windows] += int(instance.floor.max()) if team.staff.count is None else team.staff.count
    most = np.zeros(instance.floor.shape, np.int64)
    for (skills, windows), count in alike.items():
        periods = np.concatenate([reach.periods(day, window) for day, window in enumerate(windows)])
        shifts = np.bincount(periods, minlength=instance.periods)
        most[list(skills)] += count * (shifts if instance.problem.cyclic else shifts > 0)  # a cycle's ends may overlap
    most[instance.barred] = 0
    short = np.argwhere((most < instance.floor).T)
    return (int(short[0, 1]), int(short[0, 0]), int(most[short[0, 1], short[0, 0]])) if len(short) else None
