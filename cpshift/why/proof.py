"""Whether a problem has a roster, by counting and then by CP-SAT; and if it has none, a conflict."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.lap import whole_lap
from cpshift.compiler.team import Team
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.rotation import Circulation
from cpshift.models.subproblem import Effort, Interrupted
from cpshift.models.whole import has_enough_heads, whole
from cpshift.why.conflict import Conflict, alone, conflict_in, variant
from cpshift.why.counting import impossible_team, unstaffed_floor
from cpshift.why.heads import overload, unstaffed_count
from cpshift.why.quick import counted_conflict
from cpshift.why.reach import Reach

_SOFT: dict[str, Any] = {"requests": (), "shift_requests": (), "tags": frozenset()}  # none of it decides on a tour


def has_roster(
    instance: Instance, deadline: float, gives_up: Callable[[], bool] = lambda: False, *, may_have_lap: bool = True
) -> bool | None:
    """None if that is not decided in time. A caller who knows that `whole_lap` fails can spare it the time."""
    reach = Reach(instance)
    if impossible_team(instance, reach) or unstaffed_floor(instance, reach):
        return False
    if unstaffed_count(instance, reach) or overload(instance, reach):
        return False

    def is_over() -> bool:
        return time.monotonic() > deadline or gives_up()

    try:
        if instance.is_round and may_have_lap and (lap := whole_lap(instance)):
            effort = Effort(deadline - time.monotonic(), is_over=is_over)
            answer, _ = Circulation(instance, lap, is_over).solve(effort, any_will_do=True)
            return True if answer.values is not None else False if answer.proved else None
        model = whole(instance, ties(instance), is_over=is_over)
        model.program.cost = [0.0] * len(model.program.cost)
        answer = solve_subproblem(model, Effort(deadline - time.monotonic(), is_over=is_over))
    except Interrupted:
        return None
    if answer.values is not None:
        return True
    return False if answer.proved and has_enough_heads(model) else None


def lacks_capacity(instance: Instance, deadline: float, gives_up: Callable[[], bool]) -> bool:
    """Whether there is no roster even without the automata over days. That model is far smaller."""
    looser = variant(instance.problem, instance, partial(_is_outside, instance.of_automata))
    return has_roster(looser, deadline, gives_up) is False


def find_conflict(instance: Instance, deadline: float) -> Conflict | bool:
    """A conflict; or else whether a roster is proved to exist. Each person is tried alone before all together.

    Hard head counts are first tried without the automata, as in `lacks_capacity`.
    """
    if conflict := counted_conflict(instance, Reach(instance)):
        return conflict
    problem, decided = instance.problem, True
    parts = [(alone(problem, team), f"no tour of {team.staff.name}", set[str]()) for team in _unlike(instance)]
    if instance.counts.is_hard and instance.of_automata and not instance.is_round:
        parts.insert(0, (problem, "no roster", instance.of_automata))
    if instance.floor.any() or instance.caps or instance.counts.is_hard or instance.is_round:
        parts.append((problem, "no roster", set()))
    for part, subject, without in parts:
        began, looser = time.monotonic(), variant(part, instance, partial(_is_outside, without))
        found = has_roster(looser, began + (deadline - began) / (1 + bool(without))) if began < deadline else None
        if found is False:
            patience = max(3 * (time.monotonic() - began), (deadline - time.monotonic()) / 8)

            def infeasible(looser: Instance, patience: float = patience) -> bool:
                return has_roster(looser, min(time.monotonic() + patience, deadline)) is False

            rules = conflict_in(part, instance, infeasible, deadline, without)
            return Conflict(f"{subject} can meet these rules together", rules)
        decided &= bool(found or without)
    return decided


def _is_outside(rules: set[str], rule: str) -> bool:
    return rule not in rules


def _unlike(instance: Instance) -> Iterator[Team]:
    """One of each kind of team that may lack a tour."""
    seen, tied = set(), instance.problem.earlier is not None
    for team in instance.teams:
        staff = vars(replace(team.staff, name=team.staff.name * tied, count=1, numbered_from=1, **_SOFT))
        if (
            team.staff.count
            and not instance.is_round
            and (tied or not team.rules.optional)
            and (key := tuple(staff.values())) not in seen
        ):
            seen.add(key)
            yield team
