"""A cost that is a square or a table of one sum, as that sum's penalty."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from cpshift.finding.constraint import Expression, PlainConstraint
from cpshift.finding.meaning import in_domain
from cpshift.finding.reading import Reading
from cpshift.pricing.penalty import Penalty

_MOST_POINTS = 300

Point = tuple[int, int]


class CostCurve(NamedTuple):
    """The target is a variable, and `points` has its value for each that the argument may take."""

    number: int  # of the constraint
    target: Expression
    argument: Expression
    points: list[Point]


def curve_of(constraint: PlainConstraint, reading: Reading) -> CostCurve | None:
    if constraint.conditions or constraint.form not in ("element", "int_prod"):
        return None
    target, *arguments = constraint.expressions
    if target.weights != [1] or target.constant or not arguments:
        return None
    least, most = reading.range_of(arguments[0])
    if constraint.form == "element" and len(arguments) == 1:
        points = [(x, y) for x, y in enumerate(constraint.data) if least <= x <= most]
    elif constraint.form == "int_prod" and arguments == [arguments[0]] * 2 and most - least < _MOST_POINTS:
        points = [(x, x * x) for x in range(least, most + 1)]
    else:
        return None
    domain = reading.domain(target.variables[0])
    points = [(x, y) for x, y in points if in_domain(y, domain)]
    return CostCurve(constraint.number, target, arguments[0], points) if 0 < len(points) <= _MOST_POINTS else None


def penalty_below(points: list[Point]) -> Penalty:
    """The greatest convex penalty that passes above none of the points, which are in order."""
    hull: list[Point] = []
    for point in points:
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    slopes = [_slope(a, b) for a, b in pairwise(hull)] or [Fraction(0)]
    hinges = tuple((x, after - before) for (x, _), (before, after) in zip(hull[1:], pairwise(slopes)))
    first, cost = hull[0]
    return Penalty(first, hull[-1][0], cost - slopes[0] * first, slopes[0], hinges)


def _slope(a: Point, b: Point) -> Fraction:
    return Fraction(b[1] - a[1], b[0] - a[0])
