"""Which of a part's constraints go into its automaton.

Long sums stay out, and become resources. If the automaton grows too large, so do the constraints that it would have to
remember most for; they then become resources or links, or are left to CP-SAT.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from cpshift.finding.compiled_row import CompiledRow
from cpshift.finding.constraint import PlainConstraint
from cpshift.finding.diagram import TooLargeError
from cpshift.finding.found_row import FoundRow, Settled
from cpshift.finding.order import Ordered
from cpshift.finding.positions import KnownPositions
from cpshift.finding.product import Factor, Products
from cpshift.finding.split import Split

_SHORT = 9  # positions: a sum that spans no more goes in
_FEW = 4  # and so does one on this many choices, such as weekends in a row, unless it spans most of the row
_MOST_ARCS, _ALL_ARCS = 250_000, 8_000_000  # of one row, and of all
_ATTEMPTS = 12

Family = tuple[str, int]  # the kind of a constraint and the number of its choices


class RowCompiler:
    """Rows with the same rules share one graph, whatever their positions' costs and the values that they may take."""

    def __init__(self, split: Split, rows: int, watch: Callable[[], None]) -> None:
        self._split, self._grouping, self._watch = split, split.grouping, watch
        self._constraints = split.grouping.reading.constraints
        self._products = Products(watch)
        self._positions = KnownPositions()
        self._most_arcs = min(_MOST_ARCS, _ALL_ARCS // rows)
        self._too_large: set[Family] = set()
        self._compiled: dict[Any, CompiledRow] = {}
        self._pressures: dict[int, dict[int, int]] = {}

    def row(self, places: list[int], ordered: Ordered) -> FoundRow:
        """Raises `TooLargeError` if leaving constraints out does not help."""
        wanted = [place for place in places if self._belongs(place, ordered)]
        for _ in range(_ATTEMPTS):
            self._watch()
            wanted = [place for place in wanted if self._family(place) not in self._too_large]
            burdens: dict[Family, float] = defaultdict(float)
            try:
                return self._attempt(wanted, ordered, burdens)
            except TooLargeError:
                if not burdens:
                    break
                self._too_large.add(max(burdens, key=burdens.__getitem__))
        raise TooLargeError

    def _family(self, place: int) -> Family:
        return self._constraints[place].kind, len(self._split.scopes[place])

    def _belongs(self, place: int, ordered: Ordered) -> bool:
        constraint = self._constraints[place]
        shared = self._split.scopes[place] - self._split.private
        if not self._grouping.is_readable(constraint) or not ordered.time.keys() >= shared:
            return False
        if not constraint.is_range or constraint.kind != "linear":
            return True
        times = [ordered.time[choice] for choice in shared]
        span = max(times) - min(times) + 1
        if span <= _SHORT or (len(shared) <= _FEW and span <= 0.6 * len(ordered.positions)):
            return True
        return self._is_clause(constraint)

    def _is_clause(self, constraint: PlainConstraint) -> bool:
        """Whether a sum may be anything but its least or its greatest, so that one bit remembers it."""
        (expression,) = constraint.expressions
        least, most = self._grouping.reading.range_of(expression)
        step = min(map(abs, expression.weights))
        return bool(constraint.data[0] <= least + step and constraint.data[1] >= most - step)

    def _attempt(self, absorbed: list[int], ordered: Ordered, burdens: dict[Family, float]) -> FoundRow:
        """Adds to `burdens` how many bits the automaton must remember for each family, over all positions."""
        grouping, scopes = self._grouping, self._split.scopes
        positions, inside = set(ordered.positions), set(absorbed)
        degree = Counter(choice for place in absorbed for choice in scopes[place])
        private, time = self._split.private, ordered.time
        outer = {choice: self._places_of(choice) - inside for choice in degree.keys() - positions - private}
        choices = [choice for choice in ordered.choices if choice in positions or choice in degree]
        leanings = {choice: self._leaning(choice, outer[choice]) for choice in outer if degree[choice] == 1}
        choices.sort(key=lambda choice: (time[choice], choice not in positions, bool(leanings.get(choice))))
        step_of = {choice: step for step, choice in enumerate(choices)}
        allowed = {choice: np.ones(len(grouping.values[choice]), np.bool_) for choice in ordered.positions}
        factors, settled = [], []
        for place in absorbed:
            constraint = self._constraints[place]
            order = sorted(scopes[place] - private, key=step_of.__getitem__)
            own = sorted(scopes[place] & private) if len(order) < len(scopes[place]) else []
            if len(scopes[place]) == 1 and order[0] in positions and constraint.form != "automaton":
                allowed[order[0]] &= grouping.allowed(constraint, order[0])
                continue
            diagram = grouping.diagram(constraint, order, own, 0 if own else leanings.get(order[-1], 0))
            if diagram is None:
                burdens[self._family(place)] = math.inf
                raise TooLargeError
            factors.append(Factor(diagram, tuple([step_of[choice] for choice in order])))
            settled += [Settled(own, *factors[-1])] if own else []
            burdens[self._family(place)] += math.log2(diagram.width) * (time[order[-1]] - time[order[0]])
        # A contract is shown too, so that its price does not set otherwise equal rows apart.
        is_shown = tuple(choice in positions or choice in grouping.one_ofs or bool(outer[choice]) for choice in choices)
        costs = tuple(
            (0,) * len(grouping.values[choice]) if shown else grouping.costs(choice)
            for choice, shown in zip(choices, is_shown)
        )
        begins = tuple(step_of[choice] for choice in ordered.positions)
        key = costs, self._products.in_order(factors), begins, is_shown
        if key not in self._compiled:
            layers = self._products.layers(*key[:2])
            self._compiled[key] = CompiledRow(layers, begins, is_shown, self._most_arcs, self._positions)
        return FoundRow(grouping, self._compiled[key], choices, settled, list(allowed.values()), absorbed)

    def _places_of(self, choice: int) -> set[int]:
        grouping = self._grouping
        return {place for variable in grouping.members[choice] for place in grouping.uses[variable]}

    def _leaning(self, choice: int, outer: set[int]) -> int:
        """-1 or 1 if the objective and all constraints outside the row like a variable as low or as high as can be.

        That is so for a penalty whose sum an earlier solve has capped.
        """
        if not outer or len(self._grouping.members[choice]) > 1:
            return 0
        wishes = {self._pressure(place).get(choice, 0) for place in outer}
        if price := self._grouping.reading.costs[choice]:
            wishes.add(-1 if price > 0 else 1)
        return wishes.pop() if len(wishes) == 1 else 0

    def _pressure(self, place: int) -> dict[int, int]:
        """The way that each variable may go without breaking a sum that is limited on one side."""
        if place not in self._pressures:
            constraint, ways = self._constraints[place], {}
            if constraint.is_range and len(constraint.variables) == len(constraint.expressions[0].variables):
                least, most = self._grouping.reading.range_of(constraint.expressions[0])
                way = -1 if constraint.data[0] <= least else 1 if constraint.data[1] >= most else 0
                ways = {variable: way if weight > 0 else -way for variable, weight in constraint.expressions[0].terms()}
            self._pressures[place] = ways
        return self._pressures[place]
