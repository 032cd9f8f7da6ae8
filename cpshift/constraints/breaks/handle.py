"""Di Gaspero et al.'s break assignment model for CP-SAT: a start and a length for each break of a shift."""

from collections.abc import Iterable
from numbers import Integral

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT, LiteralT

from cpshift import limits
from cpshift.constraints.breaks.limits import post_rules
from cpshift.constraints.breaks.rules import Grid, check_rules
from cpshift.constraints.breaks.slots import PlacedBreak, Placement, Variables
from cpshift.constraints.hints import set_hint
from cpshift.constraints.variables import Solution, Term, check_model, read_literal, read_term, solution_values, solved
from cpshift.errors import InputError
from cpshift.problem.rules import ShiftType


def add_breaks(
    model: CpModel,
    shift_type: ShiftType,
    start: LinearExprT,
    length: LinearExprT,
    *,
    period: int,
    count: LinearExprT | None = None,
    only_if: LiteralT | None = None,
) -> "BreakHandle":
    """Place the breaks of one shift, and hold the shift to every rule of its type.

    The rules are in minutes, and so is `period`. `start`, from midnight of day 0, and `length` are in periods,
    each a number or a variable. `count` sets the number of breaks, named ones included. While `only_if` is false,
    the shift is not worked and nothing binds.
    """
    check_model(model)
    check_rules(shift_type, period)
    times = {"start": read_term(model, start, "start"), "length": read_term(model, length, "length")}
    for argument, term in times.items():
        if term.bounds[0] < 0:
            raise InputError(f"{argument} is a number of periods, so it cannot be as low as {term.bounds[0]}")
    number = None if count is None else read_term(model, count, "count")
    active = read_literal(model, True if only_if is None else only_if, "only_if")
    grid = Grid(shift_type, period, *(range(term.bounds[0], term.bounds[1] + 1) for term in times.values()))
    reach = grid.ends[-1] - grid.starts[0]
    limits.refuse_above(limits.WORD_LENGTH, reach, "periods within the domains of start and length")
    limits.refuse_above(limits.ARCS // 20, reach * len(grid.windows()), "periods times breaks")
    if active.bounds[0] and max(map(grid.longest, grid.starts)) < max(grid.lengths[0], grid.span(shift_type.length)[0]):
        raise InputError(
            f"start and length, in periods of {period} minutes, allow no shift of the type {shift_type.name!r}:"
            " see its start, length, end_by and days"
        )
    return BreakHandle(model, grid, times["start"], times["length"], number, active)


class BreakHandle:
    """What `add_breaks` added.

    `at_work[t]` is the literal of work in period t, for each period that the shift can reach. `starts` and
    `lengths` have a variable for each possible break, in order; the first `count` of them are taken.
    """

    def __init__(self, model: CpModel, grid: Grid, start: Term, length: Term, count: Term | None, active: Term) -> None:
        self._model, self._type = model, grid.type
        self._start, self._length, self._count, self._active = start, length, count, active
        self._variables = variables = Variables(model, grid, start, length, active)
        self._named = post_rules(variables)
        self.starts = [slot.start for slot in variables.slots]
        self.lengths = [slot.length for slot in variables.slots]
        self.count = LinearExpr.sum([slot.used for slot in variables.slots])
        if count is not None:
            model.add(self.count == count.expression).only_enforce_if(variables.active)
        self.at_work: dict[int, IntVar] = variables.at_work()

    def breaks(self, solver: Solution | None) -> list[PlacedBreak]:
        """The breaks of a solution, in order."""
        solution_values(solver := solved(solver), self._variables.end)
        names = [self._type.free_breaks.name if self._type.free_breaks else ""] * solver.value(self.count)
        for rule, places in zip(self._type.breaks, self._named):
            for j, taken in places.items():
                if solver.value(taken):
                    names[j] = rule.name
        slots = zip(names, self.starts, self.lengths)
        return [PlacedBreak(name, solver.value(start), solver.value(length)) for name, start, length in slots]

    def hint(
        self, breaks: Iterable[tuple[str, int, int]] | None, *, start: int | None = None, length: int | None = None
    ) -> None:
        """Hint every variable of this shift from its breaks, each (name, start, length), or None if it is not worked.

        `start` and `length` are the shift's own, and are needed where they are variables.
        """
        worked = breaks is not None
        if not self._active.allows(int(worked)):
            raise InputError(f"breaks: only_if cannot be {worked}")
        start, length = _value(self._start, start, "start", worked), _value(self._length, length, "length", worked)
        placed, named = ([], []) if breaks is None else self._sorted(breaks)
        values = self._variables.values(Placement(worked, start, start + length, placed, named))
        values |= self._start.hint(start) | self._length.hint(length) | self._active.hint(int(worked))
        if self._count is not None:
            values |= self._count.hint(len(placed) if worked else self._count.bounds[0])
        set_hint(self._model, values)

    def _sorted(self, breaks: Iterable[tuple[str, int, int]]) -> tuple[list[PlacedBreak], list[int]]:
        try:
            placed = sorted((PlacedBreak(name, int(at), int(n)) for name, at, n in breaks), key=lambda one: one.start)
        except (TypeError, ValueError):
            raise InputError("breaks must list (name, start, length), in periods") from None
        free, needed = self._type.free_breaks, [rule.name for rule in self._type.breaks]
        named = [j for j, one in enumerate(placed) if not free or one.name != free.name]
        if [placed[j].name for j in named] != needed or len(placed) > len(self.starts):
            raise InputError(f"breaks must be at most {len(self.starts)}, with the named ones {needed} in that order")
        return placed, named


def _value(term: Term, given: int | None, argument: str, needed: bool) -> int:
    low, high = term.bounds
    if given is None and (low == high or not needed):
        return low
    if not isinstance(given, Integral) or not term.allows(int(given)):
        raise InputError(f"{argument} must be one of the values of the shift's {argument}, not {given!r}")
    return int(given)
