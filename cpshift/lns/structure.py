"""What `CpSolver` or `improve` made of a model."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field


@dataclass(frozen=True)
class Structure:
    """`rows` counts the handles and the rows that were found, and `distinct` those that differ. Of the linear
    constraints, `resources` bind one row each and are kept by its DP, and `links` tie rows together, with so many
    `variables` that are not mere slack.

    `relaxed` has the kind of each constraint, by its index in the model, that only CP-SAT enforces. `reason` says why
    CP-SAT alone solved the model, if it did. Printing a structure lists its parts by the model's own names.
    """

    rows: int
    distinct: int
    resources: int
    links: int
    variables: int
    relaxed: Mapping[int, str]
    _: KW_ONLY
    reason: str = field(default="", compare=False)
    details: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        kinds = ", ".join(f"{count} {kind}" for kind, count in Counter(self.relaxed.values()).most_common())
        counts = (
            f"rows: {self.rows} ({self.distinct} distinct), resources: {self.resources}, links: {self.links},"
            f" other variables: {self.variables}, relaxed: {kinds or 'nothing'}"
        )
        lines = [f"passed through to CP-SAT: {self.reason}"] if self.reason else []
        return "\n".join([*lines, counts, *self.details] if self.rows else lines)


def passed_through(reason: str) -> Structure:
    return Structure(0, 0, 0, 0, 0, {}, reason=reason)
