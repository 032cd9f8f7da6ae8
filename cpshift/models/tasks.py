"""The exact assignment of activities and breaks to shifts whose times are fixed."""

from collections.abc import Iterator

from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Bools
from cpshift.models.opening import Opening, openings


def task_openings(instance: Instance, ties: Ties, plan: Plan, free: Bools) -> Iterator[Opening]:
    """Every legal content of the free shifts. No order of activities is fixed, so no legal one is lost."""
    shifts = openings(instance, ties, plan, free & (plan.length > 0), apart=True)
    return (opening.at_times_of(plan) for opening in shifts)
