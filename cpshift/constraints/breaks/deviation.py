"""The weighted deviation of some shifts from a demand, which is the break assignment model's objective."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift import scaling
from cpshift.constraints.breaks.handle import BreakHandle
from cpshift.constraints.hints import hinted_values, set_hint
from cpshift.constraints.variables import Hint, check_model
from cpshift.errors import InputError
from cpshift.graph.symbols import Floats


def add_deviation(
    model: CpModel,
    shifts: Iterable[BreakHandle],
    demand: Sequence[int],
    *,
    under: float | Sequence[float] = 1,
    over: float | Sequence[float] = 1,
    cyclic: bool = False,
) -> "DeviationHandle":
    """Price each missing person and period at `under`, and each surplus one at `over`.

    For a subset of the shifts, give the residual demand, less the others' cover; it may be negative.
    Work past the last period counts from the first again if `cyclic`, and is otherwise forbidden.
    """
    check_model(model)
    wanted = _numbers(demand, None, "demand")
    if not len(wanted) or (wanted != np.rint(wanted)).any():
        raise InputError("demand must hold a whole number for each period")
    weights = np.array([_numbers(under, len(wanted), "under"), _numbers(over, len(wanted), "over")])
    cover: dict[int, list[IntVar]] = defaultdict(list)
    for k, shift in enumerate(shifts):
        if not isinstance(shift, BreakHandle) or any(x.model_proto is not model.proto for x in shift.at_work.values()):
            raise InputError(f"shifts[{k}] must come from add_breaks on this model")
        for t, literal in shift.at_work.items():
            cover[t % len(wanted) if cyclic else t].append(literal)
    scale = scaling.choose_scale(weights, None, "under and over")
    most = max(map(len, cover.values()), default=0)
    scaling.refuse_overflow(((np.abs(weights) + 1) * (np.abs(wanted) + most)).sum(), scale, "demand, under and over")
    return DeviationHandle(model, cover, scaling.whole(wanted, 1).tolist(), scaling.whole(weights, scale), scale)


def _numbers(values: Any, periods: int | None, argument: str) -> Floats:
    try:
        numbers = np.asarray(values, np.float64)
        numbers = np.broadcast_to(numbers, (len(numbers) if periods is None else periods,))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{argument} must hold a number for each period") from None
    if not np.isfinite(numbers).all():
        raise InputError(f"{argument} must be finite")
    return numbers


class DeviationHandle:
    """What `add_deviation` added. `cost` covers every period of the demand; `scaled_cost` is `scale` times it."""

    def __init__(
        self, model: CpModel, cover: dict[int, list[IntVar]], demand: list[int], weights: Any, scale: int
    ) -> None:
        self._model, self.scale = model, scale
        self._cells: list[tuple[list[IntVar], int, IntVar, IntVar]] = []
        model.add_bool_and([~literal for t, literals in cover.items() if t >= len(demand) for literal in literals])
        terms = []
        for t, (wanted, under, over) in enumerate(zip(demand, *weights.tolist())):
            short, surplus = self._gaps(cover[t], wanted) if t in cover else (max(wanted, 0), max(-wanted, 0))
            terms.append(under * short + over * surplus)
        self.scaled_cost = LinearExpr.sum(terms)
        self.cost = scaling.unscaled(self.scaled_cost, scale)

    def _gaps(self, literals: list[IntVar], wanted: int) -> tuple[Any, Any]:
        short = self._model.new_int_var(0, max(wanted, 0), "")
        surplus = self._model.new_int_var(0, max(len(literals) - wanted, 0), "")
        self._model.add(LinearExpr.sum(literals) + short - surplus == wanted)
        if 0 < wanted < len(literals):
            self._model.add_max_equality(short, [wanted - LinearExpr.sum(literals), 0])
        self._cells.append((literals, wanted, short, surplus))
        return short, surplus

    def hint(self) -> None:
        """Complete the hint, once every shift has its own."""
        known = hinted_values(self._model, [x.index for literals, *_ in self._cells for x in literals])
        values: Hint = {}
        for literals, wanted, short, surplus in self._cells:
            if any(x.index not in known for x in literals):
                raise InputError("hint each of the shifts before their deviation")
            gap = wanted - sum(known[x.index] for x in literals)
            values |= {short.index: max(gap, 0), surplus.index: max(-gap, 0)}
        set_hint(self._model, values)
