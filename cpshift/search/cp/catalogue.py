"""Which CP neighbourhoods a problem gets under each method."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.lns.loop import Neighbourhood
from cpshift.models.break_subproblem import suits_break_model
from cpshift.models.opening import needs_return_rule
from cpshift.search.context import Context
from cpshift.search.cp.breaks import break_subsets
from cpshift.search.cp.custom import Chooser, plugged_in
from cpshift.search.cp.design import shift_design
from cpshift.search.cp.employee import one_employee
from cpshift.search.cp.refill import Refill
from cpshift.search.cp.rotation import circulation
from cpshift.search.cp.subsets import subsets
from cpshift.search.cp.tabu import tabu_search
from cpshift.search.cp.tasks import task_assignment
from cpshift.search.cp.whole import Whole

_BESIDE_DP = 0.03  # the share of each local neighbourhood: just enough for a turn now and then
_BESIDE_MASTER = 0.005
_SMALL = 500  # choices of a type for an employee and a day, which CP-SAT may prove as soon as the master
_LARGE = 20_000  # such choices, past which building a model takes longer than it is worth
_HEAD_START = 24  # turns of the DP, which in its first seconds gains far more than any CP solve


def neighbourhoods(
    context: Context, method: str, workers: int, extra: Sequence[Chooser] = ()
) -> list[Neighbourhood[Plan]]:
    refill, instance = Refill(context), context.instance
    own = [plugged_in(refill, choose) for choose in extra]
    local = _local(refill, leading=method != "mix") if refill.movable.any() and instance.activities else []
    if method == "mix" and instance.picks_types and _choices(instance) > _LARGE and not context.lap:
        return own
    if context.lap and method in ("mix", "exact"):
        beside = [replace(one, share=_BESIDE_DP) for one in local if method == "mix"]
        return [*own, circulation(refill, context.lap, 4.0, is_alone=method == "exact"), *beside]
    if method == "mix":
        without_breaks = instance.setup_cost and instance.off == instance.activities
        whole = Whole(refill, 8.0 if without_breaks else 0.6)
        local = [replace(one, share=_BESIDE_DP) for one in local]
        for one in local if without_breaks else [*local, whole.neighbourhood]:
            one.ready = partial(_after_head_start, context, one.ready)
        small = min(_SMALL / max(_choices(instance), 1), 1.0)
        context.beside_master += [(whole.neighbourhood, 0.6 * small**2), *((one, _BESIDE_MASTER) for one in local)]
        return [*own, *local, whole.neighbourhood]
    if method == "exact":
        whole = Whole(refill, 1.0, workers, alone=True)
        for one in local:
            one.ready = partial(_once_too_large, whole, one.ready)
        return [*own, whole.neighbourhood, *local]
    return own if method == "dp" else own + local


def _choices(instance: Instance) -> int:
    return instance.rows * instance.days * len(instance.type_names)


def _after_head_start(context: Context, ready: Callable[[], bool]) -> bool:
    is_small = context.has_master and _choices(context.instance) <= _SMALL
    return (is_small or context.dp_turns >= _HEAD_START) and ready()


def _once_too_large(whole: Whole, ready: Callable[[], bool]) -> bool:
    return whole.retired and ready()


def _local(refill: Refill, leading: bool) -> list[Neighbourhood[Plan]]:
    instance, problem = refill.instance, refill.instance.problem
    pools = all(team.pooled and not needs_return_rule(team) for team in instance.teams)
    designs = instance.setup_cost and problem.earlier is None and pools
    keeps_times = problem.earlier is not None and problem.earlier.keep_times
    chosen = [shift_design(refill, 0.5, leading)] if designs else []
    if suits_break_model(instance) and (designs or keeps_times):
        return [*chosen, break_subsets(refill, 0.4)]
    chosen += [one_employee(refill, 0.05), *subsets(refill, 0.15)]
    if not all(team.pooled for team in instance.teams) and not keeps_times:
        chosen.append(tabu_search(refill, 0.15))
    if keeps_times or any(team.no_return for team in instance.teams):
        chosen.append(task_assignment(refill, 0.15))
    return chosen
