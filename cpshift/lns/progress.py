"""What a search reports, as plain data."""

from typing import Literal, NamedTuple

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(NamedTuple):
    """The best legal cost and the best bound, some seconds into a search."""

    seconds: float
    objective: float | None
    bound: float | None


class Earnings(NamedTuple):
    """What one neighbourhood did in a search. `gain` is the fall in the best cost that it brought."""

    name: str
    calls: int
    improvements: int
    gain: float
    seconds: float
