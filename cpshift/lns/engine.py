"""The search on a user's model, step by step. `CpSolver` and `improve` both take these steps."""

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpshift.constraints.enrolment import enrolled, record_of
from cpshift.finding.rows import FoundRows, NoRowsError
from cpshift.graph.symbols import Ints
from cpshift.lns.best import Score, Search
from cpshift.lns.cells import NEIGHBOURHOODS, Cells, Chooser, choosers
from cpshift.lns.loop import run
from cpshift.lns.objective import Objective, counting
from cpshift.lns.progress import Earnings
from cpshift.lns.reading import rows_of
from cpshift.lns.solving import extended, satisfies
from cpshift.lns.structure import passed_through
from cpshift.lns.undisturbed import no_collection, one_blas_thread
from cpshift.lns.whole import Sharing, WholeRun

if TYPE_CHECKING:
    from cpshift.lns.decomposed import Decomposed

_ENDING = 2e-7  # seconds for each variable, to hand the solution over
_CHECKING = 4e-6  # and for each variable or constraint, to check it
_READING = 2.5e-5  # and at least, to find the rows
_FINDING = 0.5  # of the time limit, after which no rows are worth finding
_TOO_SOON = "the search ended before the rows had a turn"
LARGEST_WHOLE = 400_000  # variables: CP-SAT only gets in the way on flows with more


def counting_search(model: CpModel, time_limit: float, iterations: int | None = None) -> Search[Any]:
    """A search whose costs are whole numbers, and which ends in time to hand its solution over."""
    search: Search[Any] = Search(time_limit, iterations=iterations)
    search.unit = 0
    size = len(model.proto.variables)
    checking = _CHECKING * (size + len(model.proto.constraints)) if size <= LARGEST_WHOLE else 0
    search.deadline -= min(_ENDING * size + checking, time_limit / 4)
    return search


def resume(model: CpModel, objective: Objective, search: Search[Any]) -> None:
    """Start from the last solution of a model that has gained constraints since, as in a lexicographic solve."""
    record = record_of(model)
    if record.solution is not None and record.constraints < len(model.proto.constraints):
        values = extended(model, record.solution, search.seconds_left / 10)
        if values is not None:
            search.offer(values, Score(0, objective.count(values)))


class ModelSearch:
    """`parameters` are those for CP-SAT on the whole model, and `opening` is its first run, if it has one."""

    def __init__(
        self, model: CpModel, objective: Objective, search: Search[Any], workers: int, seed: int, parameters: Any = None
    ) -> None:
        self._model, self._objective, self._search = model, objective, search
        self._workers, self._seed = workers, seed
        if parameters is None:
            parameters = CpSolver().parameters
            parameters.num_workers = workers
            parameters.random_seed = seed % 2**31
            parameters.absolute_gap_limit = 0
        self.parameters = parameters
        self.structure = passed_through(_TOO_SOON)
        self.earnings: tuple[Earnings, ...] = ()
        self.opening: WholeRun | None = None
        self.sharing: Sharing | None = None
        self._handles = enrolled(model)
        self._rows: FoundRows | None = None
        self._decomposed: Decomposed | None = None
        self._checked: tuple[Any, Ints | None] = None, None

    @property
    def suits_cp_sat(self) -> bool:
        return not self._handles or len(self._model.proto.variables) <= LARGEST_WHOLE

    @property
    def is_known(self) -> bool:
        """Whether `structure` has the rows, or the reason why there are none."""
        return self.structure.reason != _TOO_SOON

    def find_rows(self) -> bool:
        """Returns whether there are any. If not, `structure` says why."""
        try:
            with no_collection(), one_blas_thread():
                self._rows = rows_of(self._model, self._handles, self._objective, self._watch)
        except NoRowsError as error:
            self.structure = passed_through(str(error))
        return self._rows is not None

    def _watch(self) -> None:
        search = self._search
        if self._handles:
            return
        if search.stop.is_set():
            raise NoRowsError(_TOO_SOON)
        expected = _READING * (len(self._model.proto.variables) + len(self._model.proto.constraints))
        if max(expected, search.seconds - search.seconds_left) > _FINDING * search.seconds:
            raise NoRowsError("finding its rows would take too much of the time limit")

    def load_kernels(self) -> float:
        """Returns the seconds spent compiling them, which happens once for an installation."""
        from cpshift.pricing.warm import warm_up

        return warm_up()

    def decompose(self, seconds: float = 1.0) -> None:
        """`seconds` is the time for one CP-SAT move."""
        from cpshift.lns.decomposed import Decomposed

        assert self._rows is not None
        with no_collection():
            self._decomposed = Decomposed(self._model, self._rows, self._objective, self._search, seconds)
        self.structure = self._decomposed.structure

    def search_rows(
        self, cells: Cells | None = None, neighbourhoods: Iterable[str | Chooser] = NEIGHBOURHOODS, shares: bool = True
    ) -> None:
        """Search to the end. Unless it `shares` the time, CP-SAT has no turns on the whole model."""
        decomposed, search = self._decomposed, self._search
        assert decomposed is not None
        search.raise_bound(decomposed.bound)
        cells = cells or decomposed.cells
        moves = decomposed.neighbourhoods(cells, choosers(neighbourhoods, cells))
        if shares and self.suits_cp_sat:
            self.sharing = self._share(decomposed)
            moves.append(self.sharing.neighbourhood)
        with one_blas_thread():
            review = self.sharing.review if self.sharing else lambda: None
            self.earnings = run(search, moves, self._workers, self._seed, review)

    def _share(self, decomposed: "Decomposed") -> Sharing:
        search = self._search
        if self.opening is None and self._workers > 1 and not search.is_over:
            model = counting(self._model, self._objective)
            self.opening = WholeRun(model, self.parameters, self._objective.in_counts(), search)
            self.opening.start()
        return Sharing(
            self._model, self.parameters, self._objective, search, self._workers, decomposed.values, self.opening,
            decomposed.is_exact,
        )  # fmt: skip

    def best_values(self) -> Ints | None:
        """The best solution that is known to satisfy the user's model."""
        best = self._search.best
        if best is None or best is self._checked[0]:
            return self._checked[1]
        if isinstance(best, np.ndarray):  # CP-SAT's own
            self._checked = best, best
            return best
        assert self._decomposed is not None and self._rows is not None
        values = self._decomposed.values(best)
        # With only handles for rows, it came from CP-SAT on a part that has all the user's constraints.
        if self._rows.rows == self._handles or satisfies(self._model, values):
            self._checked = best, values
            return values
        warnings.warn(
            "cpshift built a solution that breaks the model, and left it out; please report this", stacklevel=2
        )
        self._checked = best, self._fallback()
        return self._checked[1]

    def _fallback(self) -> Ints | None:
        known = [
            values for values in (self._checked[1], self.opening.values if self.opening else None) if values is not None
        ]
        return min(known, key=self._objective.count, default=None)

    def finish(self, original: CpModel) -> Ints | None:
        """End the search. Returns the best solution of the user's own model, which a later search of it resumes."""
        self._search.stop.set()
        if self.opening is not None:
            self.opening.stop()
            self.opening.ended.wait()
            if self.opening.error:
                raise self.opening.error
        if (values := self.best_values()) is not None:
            values = values[: len(original.proto.variables)]
            record = record_of(original)
            record.solution = values
            record.constraints = len(original.proto.constraints)
        return values
