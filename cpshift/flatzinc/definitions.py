"""Which call defines each variable, and an order of the calls in which definitions come before their uses."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from cpshift.flatzinc.calls import FlatCall
from cpshift.flatzinc.predicates.comparisons import linear_sum
from cpshift.flatzinc.syntax import FlatVariable


def variables_in(values: list[Any]) -> Iterator[FlatVariable]:
    for value in values:
        if type(value) is FlatVariable:
            yield value
        elif type(value) is list:
            yield from [element for element in value if type(element) is FlatVariable]


def count_uses(calls: list[FlatCall], objective: Any) -> Counter[FlatVariable]:
    """How often each variable is an input."""
    uses = Counter(variables_in([objective]))
    uses.update(variable for call in calls for variable in variables_in(call.inputs))
    return uses


def in_order(calls: list[FlatCall], objective: Any) -> list[FlatCall]:
    """The calls, with each linear equation that defines a variable solved for it."""
    definer: dict[FlatVariable, int] = {}
    for number, call in enumerate(calls):
        if call.role in ("function", "reified"):
            for variable in variables_in([call.result]):
                if variable not in definer or call.constraint.defines is variable:
                    definer[variable] = number
    calls = list(calls)
    equations = [number for number, call in enumerate(calls) if _is_equation(call)]
    equations.sort(key=lambda number: calls[number].constraint.defines is None)  # MiniZinc's own definitions first
    for number in equations:
        subject = _subject(calls[number], definer, objective)
        if subject is not None:
            calls[number] = _solved_for(calls[number], subject)
            definer[subject] = number
    return _sorted(calls, definer)


def _is_equation(call: FlatCall) -> bool:
    """Whether it is a well-formed `int_lin_eq`. The translation says what is wrong with any other."""
    if call.constraint.predicate != "int_lin_eq":
        return False
    weights, terms, right = call.inputs
    if not (isinstance(weights, list) and isinstance(terms, list) and len(weights) == len(terms)):
        return False
    return all(type(number) is int for number in [*weights, right])


def _subject(call: FlatCall, definer: dict[FlatVariable, int], objective: Any) -> FlatVariable | None:
    """The variable that an equation defines: the one MiniZinc names, the objective, or the only one still free."""
    weights, terms, _ = call.inputs
    free = [term for term in variables_in([terms]) if term not in definer]
    for candidate in (call.constraint.defines, objective, free[0] if len(free) == 1 else None):
        if isinstance(candidate, FlatVariable) and free.count(candidate) == 1:
            place = next(place for place, term in enumerate(terms) if term is candidate)
            if abs(weights[place]) == 1:
                return candidate
    return None


def _solved_for(call: FlatCall, subject: FlatVariable) -> FlatCall:
    weights, terms, right = call.inputs
    sign = next(weight for weight, term in zip(weights, terms) if term is subject)
    others = [(-sign * weight, term) for weight, term in zip(weights, terms) if term is not subject]
    inputs = [[sign, *(weight for weight, _ in others)], [right, *(term for _, term in others)]]
    return FlatCall(call.constraint, "function", linear_sum, inputs, subject)


def _sorted(calls: list[FlatCall], definer: dict[FlatVariable, int]) -> list[FlatCall]:
    """Depth first, without recursion since chains are long. In a cycle, some variable is used before it is defined."""

    def needs(number: int) -> Iterator[int]:
        call = calls[number]
        return (definer[variable] for variable in variables_in([*call.inputs, call.result]) if variable in definer)

    order = []
    is_seen = [False] * len(calls)
    for first in range(len(calls)):
        if is_seen[first]:
            continue
        is_seen[first] = True
        stack = [(first, needs(first))]
        while stack:
            number, waiting = stack[-1]
            for needed in waiting:
                if not is_seen[needed]:
                    is_seen[needed] = True
                    stack.append((needed, needs(needed)))
                    break
            else:
                order.append(calls[number])
                stack.pop()
    return order
