"""Which CP neighbourhoods a problem gets under each method."""

from collections.abc import Sequence

from cpshift.models.break_subproblem import suits_break_model
from cpshift.models.opening import needs_return_rule
from cpshift.problem.compiler.plan import Plan
from cpshift.search.adaptive import Neighbourhood
from cpshift.search.context import Context
from cpshift.search.cp.breaks import break_subsets
from cpshift.search.cp.custom import Chooser, plugged_in
from cpshift.search.cp.design import shift_design
from cpshift.search.cp.employee import one_employee
from cpshift.search.cp.refill import Refill
from cpshift.search.cp.subsets import subsets
from cpshift.search.cp.tabu import tabu_search
from cpshift.search.cp.tasks import task_assignment
from cpshift.search.cp.whole import whole_model

_BESIDE_DP = 0.05  # of their shares under "cp"; the DP has a share of 1


def neighbourhoods(
    context: Context, method: str, workers: int, extra: Sequence[Chooser] = ()
) -> list[Neighbourhood[Plan]]:
    refill, instance = Refill(context), context.instance
    chosen = [plugged_in(refill, choose) for choose in extra]
    if method == "exact":
        return [*chosen, whole_model(refill, 1.0, workers, alone=True)]
    if method != "dp" and refill.movable.any() and instance.activities:
        chosen += _local(refill, 1.0 if method == "cp" else _BESIDE_DP)
    if method == "mix":
        without_breaks = instance.problem.distinct_shift_cost and instance.off == instance.activities
        chosen.append(whole_model(refill, 2.0 if without_breaks else 0.3))
    return chosen


def _local(refill: Refill, share: float) -> list[Neighbourhood[Plan]]:
    instance, problem = refill.instance, refill.instance.problem
    by_break_model = suits_break_model(instance)
    pools = all(team.pooled and not needs_return_rule(team) for team in instance.teams)
    designs = problem.distinct_shift_cost and problem.earlier is None and pools
    keeps_times = problem.earlier is not None and problem.earlier.keep_times
    chosen = [shift_design(refill, 0.5 * share)] if designs else []
    if by_break_model and (designs or keeps_times):
        return [*chosen, break_subsets(refill, 0.4 * share)]
    chosen += [one_employee(refill, 0.05 * share), *subsets(refill, 0.15 * share)]
    if not all(team.pooled for team in instance.teams) and not keeps_times:
        chosen.append(tabu_search(refill, 0.15 * share))
    if keeps_times or any(team.no_return for team in instance.teams):
        chosen.append(task_assignment(refill, 0.15 * share))
    return chosen
