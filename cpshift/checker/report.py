"""What the checker finds."""

from dataclasses import dataclass
from typing import NamedTuple


class Violation(NamedTuple):
    """A broken rule. `rule` is its key in a problem file, where it has one."""

    rule: str
    employee: str | None
    day: int | None
    message: str

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.employee, None if self.day is None else f"day {self.day}"]))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Report:
    """Every broken rule, and the cost by part. Parts other than under- and over-cover are left out at 0."""

    violations: tuple[Violation, ...]
    costs: dict[str, float]
    wage_bill: float

    @property
    def objective(self) -> float:
        """The sum of the costs."""
        return sum(self.costs.values())

    @property
    def legal(self) -> bool:
        """Whether no rule is broken."""
        return not self.violations
