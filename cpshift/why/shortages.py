"""Why each shortage of a roster stays: what keeps each skilled person from covering it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cpshift.checker.check import check, cover
from cpshift.checker.shift import runs
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Ints
from cpshift.problem.clock import format_clock
from cpshift.problem.roster import Roster, Shift
from cpshift.why.reach import DayReach, Reach

ON_IT, NEEDED, NO_SHIFT, AWAY, USED_UP, FREE = range(6)
_STATES = (
    "already on it", "needed on another activity", "with no shift type then", "unavailable or on a fixed day off",
    "with their hours or days used up", "on a break, spare or off shift",
)  # fmt: skip


class Shortage(NamedTuple):
    """Up to `missing` people are short from `start` to `end`, in minutes from the day's midnight.

    `reason` is "nobody skilled", "nobody available", "hours used up", "budget used up" or "no reason proved".
    """

    activity: str
    day: int
    start: int
    end: int
    missing: int
    reason: str
    detail: str

    def __str__(self) -> str:
        when = f"day {self.day} {format_clock(self.start)}-{format_clock(self.end)}"
        return f"{self.activity}, {when}, {self.missing} short: {self.reason} ({self.detail})"


def shortages(instance: Instance, roster: Roster | Sequence[Shift]) -> Iterator[Shortage]:
    """One for each spell of a day with the same reason. Its detail is that of its worst period."""
    problem = instance.problem
    shifts = roster.shifts if isinstance(roster, Roster) else roster
    shifts = [shift for shift in shifts if 0 <= shift.day < problem.days]
    at_work = np.pad(cover(problem, shifts), [(0, 0), (0, instance.periods - problem.periods)])
    if not (at_work < instance.demand).any():
        return
    states = _states(instance, shifts, roster.absent if isinstance(roster, Roster) else (), at_work)
    left = np.inf if problem.budget is None else problem.budget - check(problem, shifts).wage_bill
    for a, name in enumerate(instance.names[: instance.activities]):
        missing = (instance.demand[a] - at_work[a]).tolist()
        skilled = [team.place for team in instance.teams if a in team.skills]
        spent = bool(skilled) and any(left + 1e-6 < cap.use[skilled, a].min() for cap in instance.caps)
        keys = [(t // instance.day, reason_of(states[a, t], spent)) if n > 0 else None for t, n in enumerate(missing)]
        for key, spell in groupby(range(instance.periods), keys.__getitem__):
            if key is not None:
                (day, reason), periods = key, list(spell)
                worst = max(periods, key=missing.__getitem__)
                start, end = ((t - day * instance.day) * problem.period for t in (periods[0], periods[-1] + 1))
                yield Shortage(name, day, start, end, missing[worst], reason, _detail(states[a, worst]))


def reason_of(counts: Ints, spent: bool) -> str:
    if not counts.any():
        return "nobody skilled"
    if counts[FREE]:
        return "budget used up" if spent else "no reason proved"
    return "hours used up" if counts[USED_UP] else "nobody available"


def _detail(counts: Ints) -> str:
    found = ", ".join(f"{count} {state}" for count, state in zip(counts.tolist(), _STATES) if count)
    return f"of the skilled: {found}" if found else "no staff entry has this skill"


def _states(instance: Instance, shifts: Sequence[Shift], absent: Sequence[tuple[str, int]], at_work: Ints) -> Ints:
    """[activity, period, state]: how many skilled people are in each. A free head count has one more, who is idle."""
    states, reach = np.zeros((*at_work.shape, len(_STATES)), np.int64), Reach(instance)
    tours, excused, periods = defaultdict(list), set(absent), np.arange(instance.periods)
    for shift in shifts:
        tours[shift.employee].append(shift)
    for team in instance.teams:
        staff = team.staff
        hired = (
            [who for who in tours if staff.anonymous or who.startswith(f"{staff.name} #")]
            if staff.count is None
            else []
        )
        for who in [*hired, ""] if staff.count is None else map(staff.member, range(staff.count)):
            tour = tours.get(who, [])
            state = _off_shift(instance, reach, team, tour, {d for d in range(instance.days) if (who, d) in excused})
            doing = _doing(instance, tour)
            working = (doing >= 0) & (doing < instance.activities)
            needed = working & (at_work <= instance.demand)[np.where(working, doing, 0), periods]
            state = np.where(
                needed, NEEDED, np.where((doing >= 0) & ~np.isin(doing, instance.counts.away), FREE, state)
            )
            for a in team.skills:
                states[a, periods, np.where(doing == a, ON_IT, state)] += 1
    return states


def _doing(instance: Instance, tour: Sequence[Shift]) -> Ints:
    """The symbol in each period, or -1."""
    doing = np.full(instance.periods, -1)
    for shift in tour:
        for name, offset, minutes in runs(shift):
            begins = shift.begins + offset
            doing[instance.overlap(begins, begins + minutes)] = instance.number.get(name, instance.off)
    return doing


def _off_shift(instance: Instance, reach: Reach, team: Team, tour: Sequence[Shift], absent: set[int]) -> Ints:
    """For each period: what keeps a person who is not on shift from being so."""
    state = np.full(instance.periods, NO_SHIFT)
    for day, (usual, own) in enumerate(zip(reach.usual_windows(team), reach.windows(team))):
        np.maximum.at(state, reach.periods(day, usual), AWAY)
        if team.rules.must[day] >= 0 and day not in absent:
            np.maximum.at(state, reach.periods(day, own), USED_UP if is_spent(instance, team, tour, day, own) else FREE)
    return state


def is_spent(instance: Instance, team: Team, tour: Sequence[Shift], day: int, window: DayReach) -> bool:
    """Whether a limit on days or hours allows no shift on a free day, and no longer one on a working day."""
    works = any(shift.day == day for shift in tour)
    for unit, more in ("shifts", int(not works)), ("periods", 1 if works else window.shortest):
        for days, _, most in team.rules.limits(unit) if more else ():
            sizes = (s.length / instance.problem.period if unit == "periods" else 1 for s in tour if s.day in days)
            if day in days and sum(sizes) + more > most:
                return True
    return False
