"""What `improve` made of a model."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Structure:
    """`rows` counts the handles, and `distinct` those that differ. Of the linear constraints, `resources` bind one row
    each and are kept by its DP, and `links` tie rows together, with so many `variables` that are not mere slack.

    `relaxed` has the kind of each constraint, by its index in the model, that only CP-SAT enforces.
    """

    rows: int
    distinct: int
    resources: int
    links: int
    variables: int
    relaxed: Mapping[int, str]

    def __str__(self) -> str:
        kinds = ", ".join(f"{count} {kind}" for kind, count in Counter(self.relaxed.values()).most_common())
        return (
            f"rows: {self.rows} ({self.distinct} distinct), resources: {self.resources}, links: {self.links},"
            f" other variables: {self.variables}, relaxed: {kinds or 'nothing'}"
        )
