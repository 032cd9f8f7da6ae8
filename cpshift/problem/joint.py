"""Rules on several people's shifts together, as plain data."""

from dataclasses import dataclass
from typing import NamedTuple

from cpshift.problem.clock import format_clock
from cpshift.problem.rules import ANY, DAY, Limit


class Need(NamedTuple):
    """The head count of one day. Each person below or above `want` has a price."""

    day: int
    limit: Limit = ANY
    want: int | None = None
    under: float = 0.0
    over: float = 0.0


@dataclass(frozen=True, eq=False)
class Cover:
    """It counts those who start one of `types` on a day; or else, in each period of `span`, those on shift."""

    needs: tuple[Need, ...]
    types: tuple[str, ...] = ()
    span: tuple[int, int] = (0, DAY)  # in minutes from the day's midnight
    tag: str | None = None  # if given, only people with it count

    @property
    def name(self) -> str:
        """As "early or late", or "21:00-22:00 (key)"."""
        what = " or ".join(self.types) or "-".join(
            format_clock(time % DAY if time > DAY else time) for time in self.span
        )
        return what if self.tag is None else f"{what} ({self.tag})"


@dataclass(frozen=True)
class Pair:
    """Each shift of the first person lies within one of the second's; or if they are not `together`, overlaps none."""

    first: str
    second: str
    together: bool
    price: float | None = None  # per shift of the first that breaks it; None if the rule is hard

    @property
    def name(self) -> str:
        return f"{self.first} works {'together with' if self.together else 'apart from'} {self.second}"
