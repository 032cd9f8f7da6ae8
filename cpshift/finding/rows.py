"""All the rows of a model: its handles, and those that its plain constraints hold."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import Embedded
from cpshift.finding.diagram import TooLargeError
from cpshift.finding.handles import decided_by, restate, to_restate
from cpshift.finding.one_ofs import groupings
from cpshift.finding.positions import NoWordError
from cpshift.finding.reading import Reading, spread_totals
from cpshift.finding.split import Split, split

if TYPE_CHECKING:
    from cpshift.finding.order import Ordered

_FEWEST_POSITIONS = 4
_LEAST_SHARE, _GOOD_SHARE = 0.4, 0.8  # of the constraints within parts: for any rows, and to try no other split
_NEAR = 14  # positions
_SAMPLE = 5  # parts
_MARGIN = 0.05  # by which a less likely guess must be better


class NoRowsError(Exception):
    """Says why a model has no rows."""


class FoundRows(NamedTuple):
    """`rest` has the constraints that no row keeps."""

    rows: list[Embedded]
    rest: Reading


def find_rows(model: CpModel, reading: Reading, handles: list[Embedded], watch: Callable[[], None]) -> FoundRows:
    """`reading` has all but the handles' own constraints. `watch` is called often, and may raise to end the work."""
    spread_totals(reading, decided_by(handles, reading))
    if restated := to_restate(handles, reading):
        whole, reader = reading.copy(), reading.reader()
        for handle in restated:
            restate(model, handle, whole, reader)
        gone = set(map(id, restated))
        try:
            found = _beside(whole, [handle for handle in handles if id(handle) not in gone], watch)
        except NoRowsError:
            pass
        else:
            if all(constraint.number >= 0 or constraint.form == "linear" for constraint in found.rest.constraints):
                return found
    try:
        return _beside(reading, handles, watch)
    except NoRowsError:
        if not handles:
            raise
        return FoundRows(handles, reading)


def _beside(reading: Reading, handles: list[Embedded], watch: Callable[[], None]) -> FoundRows:
    taken = decided_by(handles, reading)
    best: Split | None = None
    for grouping in groupings(reading, taken):
        watch()
        tried = split(grouping, taken, watch)
        if best is None or tried.share > best.share + _MARGIN:
            best = tried
        if best.share >= _GOOD_SHARE or handles:
            break
    if best is None or best.share < _LEAST_SHARE:
        raise NoRowsError("its constraints do not fall into separate sequences, as people's rules do")
    return _compiled(best, handles, watch)


def _are_local(split: Split, parts: list[tuple[list[int], "Ordered"]]) -> bool:
    """Whether most constraints on two or three choices span few positions, unlike the edges of a graph."""
    spans = []
    for places, ordered in parts[:_SAMPLE]:
        for scope in {split.scopes[place] for place in places}:
            if 1 < len(times := [ordered.time[choice] for choice in scope if choice in ordered.time]) <= 3:
                spans.append(max(times) - min(times))
    return 2 * sum(span > _NEAR for span in spans) <= len(spans)


def _compiled(split: Split, handles: list[Embedded], watch: Callable[[], None]) -> FoundRows:
    from cpshift.finding.absorbing import RowCompiler  # these load scipy, which most other models never need
    from cpshift.finding.order import order_parts

    parts = [
        (places, ordered)
        for places, ordered in zip(split.inner, order_parts(split))
        if len(ordered.positions) >= _FEWEST_POSITIONS
    ]
    if len(parts) + len(handles) < 2 or 2 * sum(len(places) for places, _ in parts) < sum(map(len, split.inner)):
        raise NoRowsError("it has no two sequences that other constraints link")
    if not _are_local(split, parts):
        raise NoRowsError("its parts have no order in which their constraints bind only near neighbours")
    compiler = RowCompiler(split, len(parts) + len(handles), watch)
    try:
        rows = [compiler.row(places, ordered) for places, ordered in parts]
    except TooLargeError:
        raise NoRowsError("a row is too large to compile") from None
    except NoWordError:
        raise NoRowsError("the constraints of one row contradict each other") from None
    absorbed = {place for row in rows for place in row.absorbed}
    if not any(len(split.scopes[place]) > 1 for place in absorbed):
        raise NoRowsError("its sequences have only totals, and no rules from one position to the next")
    rest = split.grouping.reading.copy()
    rest.constraints = [constraint for place, constraint in enumerate(rest.constraints) if place not in absorbed]
    rows.sort(key=lambda row: min(min(cell) for cell in row.cells or ()))
    return FoundRows([*handles, *rows], rest)
