"""The size of a rotation whose head count is "any"."""

from collections.abc import Iterable
from dataclasses import replace

from cpshift import limits
from cpshift.errors import InputError
from cpshift.problem.problem import Problem


def lacks_crew(problem: Problem) -> bool:
    return problem.rotation and problem.staff[0].count is None


def require_crew(problem: Problem) -> Problem:
    if lacks_crew(problem):
        raise InputError('a whole model of a rotation needs a number for its `count`; `solve` finds one for "any"')
    return problem


def crewed(problem: Problem, size: int) -> Problem:
    """The rotation of so many people. Even a single one is numbered."""
    staff = replace(problem.staff[0], count=size, optional=False)
    return replace(problem, staff=(replace(staff, name=f"{staff.name} #1") if size == 1 else staff,))


def crewed_as(problem: Problem, rostered: Iterable[str]) -> Problem:
    """The problem with the size that a roster's highest member number shows, if it is such a rotation."""
    if not lacks_crew(problem):
        return problem
    numbers = (name.removeprefix(f"{problem.staff[0].name} #") for name in rostered)
    sizes = (int(number) for number in numbers if number.isdecimal() and len(number) < 10)
    return crewed(problem, max([1, *(size for size in sizes if size <= limits.STAFF)]))
