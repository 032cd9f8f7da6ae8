"""The exact assignment of activities and breaks to shifts whose times are fixed."""

from collections.abc import Iterator

from cpshift.graph.symbols import Bools
from cpshift.models.opening import Opening, openings
from cpshift.problem.compiler.earlier import Ties
from cpshift.problem.compiler.instance import Instance
from cpshift.problem.compiler.plan import Plan


def task_openings(instance: Instance, ties: Ties, plan: Plan, free: Bools) -> Iterator[Opening]:
    """Every legal content of the free shifts. No order of activities is fixed, so no legal one is lost."""
    shifts = openings(instance, ties, plan, free & (plan.length > 0), apart=True)
    return (opening.at_times_of(plan) for opening in shifts)
