"""The first plan of a rotation, and its whole model where the members need not be told apart."""

import math
from contextlib import suppress

import numpy as np

from cpshift.compiler.plan import Plan, copied
from cpshift.languages.automaton import Automaton
from cpshift.lns.best import Search
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.rotation import Circulation
from cpshift.models.subproblem import Effort, Interrupted
from cpshift.search.context import Context
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.start import legal_tours

_FIRST_SHARE = 0.3  # of the time, for a first plan that meets the links too


def first_cycle(context: Context, search: Search[Plan], seed: int) -> Plan:
    """An earlier roster if it is legal; or one from the circulation; or else any legal cycle, whatever the links."""
    plan = copied(context.ties.plan)
    must = np.array([team.rules.must for team in context.instance.teams])[context.instance.team_of]
    plan.length[~context.ties.fits | (must < 0)] = 0
    if context.instance.problem.earlier and context.engine.has_legal_tours(plan):
        return plan
    if context.lap:
        seconds, repeatable = _FIRST_SHARE * search.seconds, search.iterations is not None
        with suppress(Interrupted):
            effort = Effort(min(seconds, 1e6), seed, 1, repeatable, lambda: search.is_over)
            if found := _solved(context, context.lap, search, effort, any_will_do=True)[0]:
                return found
    return legal_tours(context, plan, range(context.instance.rows), np.random.default_rng(seed), search) or plan


def circulation(refill: Refill, lap: Automaton, share: float, is_alone: bool) -> Neighbourhood[Plan]:
    """Each turn is twice as long as the last, until one has a proof."""
    seconds = 1e9 if is_alone else 2.0

    def move(turn: Turn[Plan], _: Plan) -> None:
        nonlocal seconds
        effort = refill.effort(turn, seconds)._replace(tolerance=0.9 * turn.search.tolerance)
        plan, is_proved = _solved(refill.context, lap, turn.search, effort, any_will_do=False)
        if plan is not None:
            turn.offer(plan, refill.context.score(plan))
        seconds, own.turns = 2 * seconds, 0 if is_proved else math.inf

    own = neighbourhood("whole model", move, share=share, at_once=1)
    return own


def _solved(
    context: Context, lap: Automaton, search: Search[Plan], effort: Effort, any_will_do: bool
) -> tuple[Plan | None, bool]:
    model = Circulation(context.instance, lap, effort.is_over)
    answer, solver = model.solve(effort, any_will_do=any_will_do)
    search.raise_bound(answer.bound)
    return None if answer.values is None else model.plan_of(solver), answer.proved
