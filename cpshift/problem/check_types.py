"""Which type a shift counts as, where it fits several and a tour rule can tell them apart."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cpshift import limits
from cpshift.problem.check_tour import Duty, excess, succession_faults
from cpshift.problem.problem import Problem
from cpshift.problem.rules import OFF, Contract


class _State(NamedTuple):
    """All that later days need to know of a choice of types so far."""

    last: int  # the index of the last shift's choice
    pattern: frozenset[Hashable]
    nights: tuple[int, ...]  # per quota on nights; 0 once its last day has passed


class _Label(NamedTuple):
    faults: int
    cost: float
    tour: tuple[Duty, ...]


def choose_types(problem: Problem, contract: Contract, choices: Sequence[Sequence[Duty]]) -> Sequence[Duty]:
    """One choice per shift, with the fewest broken rules and then the least cost: a shortest path over the shifts."""
    quotas = [quota for quota in contract.quotas if quota.measure == "nights"]
    matters = quotas or contract.pattern is not None or contract.banned_successions or contract.days_off_after_nights
    if not matters or all(len(options) == 1 for options in choices):
        return [options[0] for options in choices]
    pattern = _Pattern(contract)
    labels = {_State(0, pattern.start, (0,) * len(quotas)): _Label(0, 0.0, ())}
    steps: list[Sequence[Duty | None]] = [*choices, [None]]
    for options in steps:
        reached: dict[_State, _Label] = {}
        for state, (faults_so_far, cost_so_far, tour) in labels.items():
            before = tour[-1] if tour else None
            for k, duty in enumerate(options):
                previous, day = before.day if before else -1, duty.day if duty else problem.days
                faults = faults_so_far + len(list(succession_faults(problem, contract, before, duty)))
                cost, nights = cost_so_far, list(state.nights)
                for q, quota in enumerate(quotas):
                    nights[q] += bool(duty and duty.kind.night and day in quota.days)
                    if previous < max(quota.days, default=-1) <= day:
                        faults += nights[q] not in quota.limit
                        cost += quota.price * excess(nights[q], quota.preferred)
                        nights[q] = 0
                states = pattern.after(state.pattern, [OFF] * (day - previous - 1) + ([duty.kind.name] if duty else []))
                faults += duty is None and not states & pattern.accepting
                key, label = _State(k, states, tuple(nights)), _Label(faults, cost, (*tour, duty) if duty else tour)
                if key not in reached or label[:2] < reached[key][:2]:
                    reached[key] = label
        limits.refuse_above(limits.STATES, len(reached), "ways to read the shifts' types; give each shift its type")
        labels = reached
    return min(labels.values(), key=lambda label: label[:2]).tour


class _Pattern:
    """A contract's pattern, run a few days at a time. Without one, no day changes the state."""

    def __init__(self, contract: Contract) -> None:
        automaton = contract.pattern
        self.start = frozenset([automaton.start if automaton is not None else None])
        self.accepting = frozenset(automaton.accepting if automaton is not None else [None])
        self.moves: dict[tuple[Hashable, Hashable], list[Hashable]] = {}
        self.free = automaton is None
        for state, symbol, target in automaton.transitions if automaton is not None else ():
            self.moves.setdefault((state, symbol), []).append(target)

    def after(self, states: frozenset[Hashable], word: Sequence[str]) -> frozenset[Hashable]:
        for symbol in () if self.free else word:
            states = frozenset(target for state in states for target in self.moves.get((state, symbol), ()))
        return states
