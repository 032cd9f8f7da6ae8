"""Which type a shift counts as, where it fits several and a tour rule can tell them apart."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cpshift import limits
from cpshift.checker.sequence import succession_faults
from cpshift.checker.timeline import Timeline
from cpshift.checker.tour import TypedShift, excess
from cpshift.languages.automaton import Automaton
from cpshift.problem.past import own_quotas
from cpshift.problem.pattern import own_pattern
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import OFF, WORK


class _State(NamedTuple):
    """All that later days need to know of a choice of types so far."""

    last: int  # the index of the last shift's choice
    pattern: frozenset[Hashable]
    nights: tuple[int, ...]  # per quota on nights; 0 once its last day has passed


class _Label(NamedTuple):
    faults: int
    cost: float
    tour: tuple[TypedShift, ...]


def needs_types(problem: Problem, staff: Staff) -> bool:
    """Whether a rule that `choose_types` does not weigh tells types apart, so that each shift must have just one."""
    contract = staff.contract
    by_type = any(quota.type for quota in contract.quotas) or any(run.of not in (WORK, OFF) for run in contract.runs)
    is_long = any(len(banned) > 2 for banned in contract.banned_successions)
    begun = staff.before or staff.carried or problem.rotation
    goes_round = any(quota.goes_round and quota.measure == "nights" for quota in contract.quotas)
    return bool(problem.tells_types or by_type or is_long or begun or goes_round or contract.rest_after)


def choose_types(problem: Problem, staff: Staff, choices: Sequence[Sequence[TypedShift]]) -> Sequence[TypedShift]:
    """One choice per shift, with the fewest broken rules and then the least cost: a shortest path over the shifts."""
    contract = staff.contract
    quotas = [quota for quota in own_quotas(problem, staff) if quota.measure == "nights"]
    matters = quotas or contract.pattern is not None or contract.banned_successions or contract.days_off_after_nights
    if not matters or all(len(options) == 1 for options in choices):
        return [options[0] for options in choices]
    pattern = own_pattern(staff, problem.days) or Automaton(
        0, [0], [(0, name, 0) for name in (OFF, *(d.kind.name for c in choices for d in c))]
    )
    labels = {_State(0, frozenset([pattern.start]), (0,) * len(quotas)): _Label(0, 0.0, ())}
    steps: list[Sequence[TypedShift | None]] = [*choices, [None]]
    for options in steps:
        reached: dict[_State, _Label] = {}
        for state, (faults_so_far, cost_so_far, tour) in labels.items():
            before = tour[-1] if tour else None
            for k, duty in enumerate(options):
                previous, day = before.day if before else -1, duty.day if duty else problem.days
                known = range(max(previous, 0), min(day + 1, problem.days))
                between = Timeline(known[1:], known, {one.day: one.kind for one in (before, duty) if one})
                faults = faults_so_far + len(list(succession_faults(contract, between)))
                cost, nights = cost_so_far, list(state.nights)
                for q, quota in enumerate(quotas):
                    nights[q] += bool(duty and duty.kind.night and day in quota.days)
                    if previous < max(quota.days, default=-1) <= day:
                        faults += nights[q] not in quota.limit
                        cost += quota.price * excess(nights[q], quota.preferred)
                        nights[q] = 0
                states = _after(
                    pattern, state.pattern, [OFF] * (day - previous - 1) + ([duty.kind.name] if duty else [])
                )
                faults += duty is None and not states & pattern.accepting
                key, label = _State(k, states, tuple(nights)), _Label(faults, cost, (*tour, duty) if duty else tour)
                if key not in reached or label[:2] < reached[key][:2]:
                    reached[key] = label
        limits.refuse_above(limits.STATES, len(reached), "ways to read the shifts' types; give each shift its type")
        labels = reached
    return min(labels.values(), key=lambda label: label[:2]).tour


def _after(pattern: Automaton, states: frozenset[Hashable], word: Sequence[str]) -> frozenset[Hashable]:
    for symbol in word:
        states = frozenset(target for state in states for target, _ in pattern.moves[state].get(symbol, ()))
    return states
