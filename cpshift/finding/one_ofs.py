"""Which one-of constraints are people's days.

A Boolean often stands in several: its person's day, its shift's cover, a forbidden succession. Nothing says which is
which, so there are a few guesses, and the split into rows shows which was right.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from cpshift.finding.choices import MOST_VALUES, Grouping
from cpshift.finding.constraint import PlainConstraint
from cpshift.finding.reading import Reading

_OVERLAP = 1.2  # days share no literal, so a class in which a literal stands more often than this is something else

OneOfs = list[list[int]]  # the literals of each


def groupings(reading: Reading, taken: Collection[int]) -> Iterator[Grouping]:
    """The likeliest first."""
    exact, optional = _one_ofs(reading)
    yield _grouping(reading, taken, exact, optional)
    if exact and optional:  # the days are optional, and the covers exact
        yield _grouping(reading, taken, [], optional)
    if exact or optional:  # a day is one Boolean or integer
        yield _grouping(reading, taken, [], [])


def _grouping(reading: Reading, taken: Collection[int], exact: OneOfs, optional: OneOfs) -> Grouping:
    """Integers take in their Booleans before any at-most-one does."""
    grouping = Grouping(reading, taken)
    for literals in exact:
        grouping.add_one_of(literals, may_be_none=False)
    grouping.add_functions()
    before = len(grouping.one_ofs)
    for literals in optional:
        grouping.add_one_of(literals, may_be_none=True)
    if len(grouping.one_ofs) > before:
        grouping.add_functions()
    return grouping


def _one_ofs(reading: Reading) -> tuple[OneOfs, OneOfs]:
    """The exactly-ones and the at-most-ones. Like ones are a class, and days are the most numerous class."""
    booleans = set(((reading.low == 0) & (reading.high == 1)).nonzero()[0].tolist())
    exact: dict[int, OneOfs] = defaultdict(list)
    optional: dict[int, OneOfs] = defaultdict(list)
    equations = []
    for constraint in reading.constraints:
        if constraint.is_range and constraint.kind not in ("bool_or", "bool_and"):
            size = len(constraint.variables)
            if 1 < size < MOST_VALUES and booleans.issuperset(constraint.variables) and (one_of := _read(constraint)):
                literals, is_exact = one_of
                (exact if is_exact else optional)[size].append(literals)
                equations += [literals] if is_exact and constraint.kind == "linear" else []
    apart = [like for like in optional.values() if _are_apart(like)]
    apart.sort(key=lambda like: (len(like[0]) > 2, len(like)), reverse=True)
    by_number = sorted(exact.values(), key=lambda like: (-len(like), len(like[0])))
    days = [literals for like in by_number for literals in like]
    optional_days = [literals for like in apart for literals in like]
    subtotals = _subtotals(equations, days + optional_days)
    return [literals for literals in days if id(literals) not in subtotals], optional_days


def _subtotals(equations: OneOfs, one_ofs: OneOfs) -> set[int]:
    """The ids of the equations that only give a name to part of a larger one-of, as "early" does for its skills."""
    containing = defaultdict(list)
    for k, literals in enumerate(one_ofs if equations else ()):
        for literal in literals:
            containing[literal].append(k)
    found = set()
    for literals in equations:
        shared = Counter(k for literal in literals for k in containing[literal])
        if any(count == len(literals) - 1 < len(one_ofs[k]) and count > 1 for k, count in shared.items()):
            found.add(id(literals))
    return found


def _read(constraint: PlainConstraint) -> tuple[list[int], bool] | None:
    """The literals of which a sum of Booleans allows at most one, and whether it needs one."""
    (expression,) = constraint.expressions
    if len(expression.variables) != len(constraint.variables) or not {1, -1}.issuperset(expression.weights):
        return None
    least = expression.constant - expression.weights.count(-1)
    most = least + len(expression.weights)
    low, high = constraint.data
    if low == high and len(expression.weights) == 2 and constraint.kind == "linear":
        return None  # one Boolean is the other or its opposite, and may belong to a larger choice
    if high == least + 1:
        return [v if weight > 0 else ~v for v, weight in expression.terms()], low == high
    if low == most - 1:
        return [~v if weight > 0 else v for v, weight in expression.terms()], low == high
    return None


def _are_apart(like: OneOfs) -> bool:
    variables = {max(literal, ~literal) for literals in like for literal in literals}
    return len(like) * len(like[0]) <= _OVERLAP * len(variables)
