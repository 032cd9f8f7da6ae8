"""What a grid is made of, whichever way it is laid out: a head for each day, and lines with a cell under each."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cpshift.io.grids.matrix import Spot
from cpshift.io.tables.cells import Cell, fold


@dataclass
class DayHead:
    """The header of one day's columns."""

    spot: Spot
    labels: list[Cell]  # a weekday and a number may stand in two rows
    is_used: bool = False  # whether anything is written under it


class GridCell(NamedTuple):
    """What a line has for one day."""

    head: int  # the place of its day among the grid's heads
    parts: dict[str, Spot]  # the value; or the start, the end and the hours

    @property
    def spot(self) -> Spot:
        """The first that holds anything."""
        spots = list(self.parts.values())
        if len(spots) == 1:
            return spots[0]
        return next((spot for spot in spots if fold(spot.cell)), spots[0])


class Aside(NamedTuple):
    """A line's cell that is under no day."""

    title: str
    spot: Spot
    column: int
    head: int | None  # if it has no title and follows a day, as more names for that day do


@dataclass(eq=False)
class GridLine:
    """A person's or a shift's row; or their column, where the days run down the side."""

    name: Spot
    cells: list[GridCell] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)

    @property
    def written(self) -> list[Spot]:
        """The cells under the days that hold anything."""
        return [spot for cell in self.cells for spot in cell.parts.values() if fold(spot.cell)]

    def aside(self, title: str) -> Spot | None:
        return next((aside.spot for aside in self.asides if aside.title == fold(title)), None)
