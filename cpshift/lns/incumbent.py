"""The best solution of a decomposed model, as the DP and as CP-SAT see it, and the one way to replace it."""

from typing import Any, NamedTuple

import numpy as np

from cpshift.graph.symbols import Ints
from cpshift.lns.best import Score, Search
from cpshift.lns.linking import Linking
from cpshift.lns.loop import Turn
from cpshift.lns.objective import Objective
from cpshift.lns.parts import Freed, PartResult, PartSolver, Solution
from cpshift.lns.slots import Words, slots_of
from cpshift.lns.solving import whole_bound
from cpshift.lns.statement import Statement
from cpshift.pricing.linked import Column, Roster


class Best(NamedTuple):
    solution: Solution
    roster: Roster


class Incumbent:
    """A `Keeper`, whose costs are whole numbers.

    The search holds a `Best`, or else the values that CP-SAT has found, which are taken apart once a move needs them.
    """

    step = 1.0

    def __init__(
        self, statement: Statement, linking: Linking, objective: Objective, search: Search[Any], seconds: float
    ) -> None:
        self.objective = objective
        self.statement, self.linked, self.search, self.seconds = statement, linking.linked, search, seconds
        self.parts = PartSolver(statement)
        self.ceiling = statement.reading.ceiling
        self.tangled = self._near([variable for index in linking.relaxed for variable in self.parts.named[index]])

    def _near(self, variables: list[int]) -> list[int]:
        """The rows that decide some variables, or that share a linear constraint with the free ones among them."""
        slots, matrix = self.statement.slots, self.statement.linear.matrix
        columns = np.unique(slots.matrix[variables].indices)
        for _ in range(2):
            if len(free := columns[columns >= slots.first[-1]]):
                columns = np.union1d(columns, matrix[np.unique(matrix[:, free].tocsc().indices)].indices)
        return np.unique(slots.row_of(columns[columns < slots.first[-1]])).tolist()

    @property
    def best(self) -> Best:
        best = self.search.best
        assert best is not None
        if not isinstance(best, Best):
            best = self._taken_apart(best)
            self.search.offer(best, Score(0, best.solution.cost))
        return best

    def exists(self) -> bool:
        return self.search.best is not None

    @property
    def roster(self) -> Roster:
        return self.best.roster

    def prove(self, bound: float) -> None:
        self.search.raise_bound(whole_bound(bound))

    def offer(self, turn: Turn[Best], roster: Roster, base: Roster | None = None) -> bool:
        best = self.best if self.exists() else None
        if base and best and best.roster is not base:  # another worker was quicker: try both changes together
            joined = [now if _same(new, old) else new for new, old, now in zip(roster, base, best.roster)]
            roster = min(roster, joined, key=self.linked.score)
        missed, cost = self.linked.score(roster)
        if missed:
            return False
        if best and not len(self.linked.free.cost) and cost > best.solution.cost + 1e-9 * abs(cost) + 1e-3:
            return True
        if best and all(map(_same, roster, best.roster)):
            return True
        words = words_of(roster)
        answer = self.parts.solve(turn, self.seconds if best else 10 * self.seconds, words, {})
        self.accept(turn, answer, roster)
        if answer.solution is None and best and self.tangled:
            self._cross(turn, roster, best)
        return answer.solution is not None

    def _cross(self, turn: Turn[Best], roster: Roster, best: Best) -> None:
        """Let CP-SAT take from a roster as much as the whole model allows."""
        freed = {}
        for r, (row, new, old) in enumerate(zip(self.linked.rows, roster, best.roster)):
            if not _same(new, old):
                allowed = np.arange(len(row.cost)) < row.pricer.graph.arcs
                allowed[np.concatenate([column.slots for column in (*new, *old)])] = True
                freed[r] = Freed(list(range(len(old))), allowed)
        self.accept(turn, self.parts.solve(turn, self.seconds, best.solution.words, freed, best.solution.free))

    def accept(self, turn: Turn[Best], answer: PartResult, roster: Roster | None = None) -> None:
        if (solution := answer.solution) is None or solution.cost > min(self.search.score.cost, self.ceiling):
            return
        if roster is None:
            known = (
                {id(column.slots): column for words in self.best.roster for column in words} if self.exists() else {}
            )
            rows = zip(self.linked.rows, solution.words)
            roster = [[known.get(id(word)) or row.column_of(word) for word in words] for row, words in rows]
            solution = solution._replace(words=words_of(roster))
        turn.offer(Best(solution, roster), Score(0, solution.cost))

    def values(self, best: Best | Ints) -> Ints:
        """The value of each of the model's variables."""
        if isinstance(best, Best):
            return self.statement.values(best.solution.words, best.solution.free)
        return best

    def _taken_apart(self, values: Ints) -> Best:
        """It may cost less, since a row's hidden variables take their cheapest values."""
        statement, slots = self.statement, self.statement.slots
        words = [[slots_of(row.graph, arcs) for arcs in row.derivations_in(values)] for row in slots.rows]
        roster = [[row.column_of(word) for word in own] for row, own in zip(self.linked.rows, words)]
        cost = statement.constant + int(statement.cost @ slots.vector(words, values[slots.free]))
        return Best(Solution(words_of(roster), values[slots.free], cost), roster)


def words_of(roster: Roster) -> Words:
    return [[column.slots for column in words] for words in roster]


def _same(some: list[Column], others: list[Column]) -> bool:
    return sorted(map(id, some)) == sorted(map(id, others))
