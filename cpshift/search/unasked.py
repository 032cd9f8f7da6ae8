"""The last step of a search: among rosters of equal cost, one without the shifts that nothing asks for.

A shift that costs nothing is a tie to the search, which may keep it. So its best plan is improved once more, with a
tiny price on every shift. That price stays out of the search itself, where it would spoil whole costs and their proofs.
"""

from contextlib import suppress

import numpy as np

from cpshift.compiler.headcounts import holds
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, cover, head_totals
from cpshift.graph.symbols import Bools
from cpshift.lns.best import Search
from cpshift.search.context import Context
from cpshift.search.descent import descend
from cpshift.search.dp.engine import Engine, Walker

_PRICE = 1e-3  # of a shift, as a share of the least price in the problem
_FINEST = 1e-5  # share of the problem's scale that the kernels can still tell from a rounding error
_LEAST_SECONDS = 0.2  # even where the search has used all its time
_SLICE = 5e6
_SWEEPS = 100
_CP_ARCS = 3000  # up to which CP-SAT looks for the very fewest shifts
_CP_SECONDS = 1.0


def drop_unasked(context: Context, search: Search[Plan], seconds: float, seed: int, uses_cp_sat: bool) -> None:
    """Offer the search its best plan with fewer shifts, if some can go at no cost."""
    instance = context.instance
    plan = search.best
    if plan is None or search.score.violation or not _may_shed(instance, plan):
        return
    price = max(_PRICE * instance.prices.min(initial=instance.scale), _FINEST * instance.scale)
    engine = Engine(instance.with_shift_price(price), context.ties)
    last_step = Search[Plan](max(seconds, _LEAST_SECONDS))

    def offer(found: Plan | None) -> None:
        assert search.best is not None
        if found is not None and engine.score(found) < engine.score(search.best):
            search.offer(found, context.score(found))

    # The noise lets a shift that a rule needs wander to where it frees another. It never outweighs a shift's price.
    noise = price / instance.scale / (2 * instance.longest)
    walker = Walker(engine, plan, seed)
    for _ in descend(walker, last_step, _SLICE, _SWEEPS, noise):
        pass
    offer(copied(walker.best_plan))
    assert search.best is not None
    if uses_cp_sat and seconds > _LEAST_SECONDS and _may_shed(instance, search.best):
        offer(_by_cp_sat(engine.instance, context, search.best, last_step))


def _by_cp_sat(priced: Instance, context: Context, plan: Plan, last_step: Search[Plan]) -> Plan | None:
    """The DP moves one person at a time, and so misses what takes two people's changes."""
    from cpshift.models.cpsat import solve_subproblem
    from cpshift.models.subproblem import Effort, Interrupted
    from cpshift.models.whole import whole

    arcs = sum(priced.graph(team, "any").graph.arcs * len(team.rows) for team in priced.teams) * priced.days
    if arcs <= _CP_ARCS:
        with suppress(Interrupted):
            effort = Effort(_CP_SECONDS, repeatable=True, is_over=lambda: last_step.is_over)
            model = whole(priced, context.ties, plan, is_over=effort.is_over)
            return model.plan_of(solve_subproblem(model, effort))
    return None


def _may_shed(instance: Instance, plan: Plan) -> bool:
    """Whether some shift neither costs nor covers anything, in a plan with more shifts than its people must have."""
    works = plan.length > 0
    if works.sum() <= _fewest_shifts(instance):
        return False
    return bool((works & ~_weighs_on_cells(instance, plan) & ~_weighs_on_counts(instance, plan)).any())


def _fewest_shifts(instance: Instance) -> int:
    total = 0
    for team in instance.teams:
        if not team.rules.optional:
            minimums = [least for _, least, _ in team.rules.limits("shifts")]
            total += len(team.rows) * max([int((team.rules.must > 0).sum()), *minimums])
    return total


def _weighs_on_cells(instance: Instance, plan: Plan) -> Bools:
    """[row, day]: whether the shift meets some demand, or has a period that is paid for."""
    at_work = cover(instance, plan)
    is_charged = (at_work > instance.enough) & (instance.over + instance.squared[:, None] > 0)
    matters = (at_work <= instance.demand) | is_charged | (instance.rate != 0)
    on_shift = np.arange(plan.word.shape[2]) < plan.length[:, :, None]
    rows, days, offsets = np.nonzero(on_shift & (plan.word < instance.activities))
    periods = (days * instance.day + plan.start[rows, days] + offsets) % instance.periods
    found = matters[plan.word[rows, days, offsets], periods]
    weighs = np.zeros(plan.length.shape, np.bool_)
    weighs[rows[found], days[found]] = True
    earns = np.array([team.cost.any() for team in instance.teams])
    return np.asarray(weighs | earns[instance.team_of, None])


def _weighs_on_counts(instance: Instance, plan: Plan) -> Bools:
    """[row, day]: whether some head count needs the shift, or charges for it."""
    limits = instance.counts.limits
    totals = head_totals(instance, plan)
    is_charged = (totals > limits["enough"]) & (limits["over"] > 0)
    matters = (totals <= np.maximum(limits["low"], limits["demand"])) | is_charged
    weighs = np.zeros(plan.length.shape, np.bool_)
    for team in instance.teams:
        if not (team.groups and team.types):
            continue
        catches = instance.counts.of_team(team.place)
        catches = catches[matters[catches["link"]]]
        rows = np.array(team.rows, np.int64)
        cells = rows[:, None], catches["day"]
        caught = holds(catches, team.type_numbers[plan.kind[cells]], plan.start[cells], plan.length[cells])
        members, places = np.nonzero(caught)
        weighs[rows[members], catches["day"][places]] = True
    return weighs
