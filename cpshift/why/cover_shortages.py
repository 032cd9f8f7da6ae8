"""Why a cover by shift or by the clock stays short: what keeps each person whom it counts from adding to it."""

from collections.abc import Iterator, Sequence

import numpy as np

from cpshift.checker.check import Audit
from cpshift.checker.joint import Staffing
from cpshift.checker.shift import on_duty
from cpshift.checker.tour import TypedShift
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.problem.problem import Staff
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY
from cpshift.why.reach import Reach
from cpshift.why.shortages import AWAY, FREE, NEEDED, NO_SHIFT, ON_IT, USED_UP, Shortage, is_spent, reason_of

_STATES = {
    ON_IT: "already on it", NEEDED: "on another shift", NO_SHIFT: "without such a shift type",
    AWAY: "unavailable, on leave or on a fixed day off", USED_UP: "with their hours or days used up", FREE: "off",
}  # fmt: skip


def cover_shortages(instance: Instance, roster: Roster | Sequence[Shift]) -> Iterator[Shortage]:
    """One for each day of a cover. If that is by the clock, its detail is that of the worst period."""
    audit, reach, problem = Audit(instance.problem, roster), Reach(instance), instance.problem
    teams = {team.staff.name: team for team in instance.teams}
    spares = [("", team.staff, ()) for team in instance.teams if team.staff.count is None]
    for count in audit.counts:
        cover, need = count.cover, count.need
        missing = [max(need.want or 0, need.limit.min) - heads for heads in count.heads]
        if not (short := [k for k, n in enumerate(missing) if n > 0]):
            continue
        time, states = cover.span[0] + int(np.argmax(missing)) * problem.period, np.zeros(len(_STATES), np.int64)
        for _, staff, tour in (*audit.tours, *spares):
            if cover.tag in (None, *staff.tags):
                states[_state(instance, reach, teams[staff.name], staff, tour, count, time)] += 1
        start, end = (cover.span[0] + k * problem.period for k in (short[0], short[-1] + 1))
        if kinds := [kind for kind in problem.shift_types if kind.name in cover.types]:
            start, end = min(k.start.min for k in kinds) % DAY, max(k.earliest_end(problem.period) for k in kinds)
        detail = ", ".join(f"{states[state]} {words}" for state, words in _STATES.items() if states[state])
        reason = reason_of(states, any(audit.wage_bill + cap.use.max() > cap.limit for cap in instance.caps))
        yield Shortage(
            cover.name, need.day, start, end, max(missing), reason, f"of those who count: {detail or 'nobody'}"
        )


def _state(
    instance: Instance, reach: Reach, team: Team, staff: Staff, tour: Sequence[TypedShift], count: Staffing, time: int
) -> int:
    day, types, shifts = count.need.day, count.cover.types, [duty.shift for duty in tour]
    today = [duty.kind.name for duty in tour if duty.day == day]
    parts = (part for shift in shifts for part in on_duty(instance.problem, shift))
    if set(today) & set(types) if types else any(begins <= day * DAY + time < ends for begins, ends in parts):
        return ON_IT
    usual, own = reach.usual_windows(team)[day], reach.windows(team)[day]
    could, can = (any(not types or team.types[k].name in types for k in window.types) for window in (usual, own))
    if today or not could:
        return NEEDED if could else NO_SHIFT
    if not can or team.rules.must[day] < 0 or day in staff.absent:
        return AWAY
    return USED_UP if is_spent(instance, team, shifts, day, own) else FREE
