"""Element constraints and tables."""

from collections import Counter
from itertools import pairwise

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.relations import restricted
from cpshift.flatzinc.views import Unknown, View, choice_table, fixed, weighted

_MOST_PIECES = 4  # of a convex table that is stated by its lines


def looked_up(encoder: Encoder, choice: Unknown, results: dict[int, int]) -> View:
    """A function of a choice, as a sum over the literals of the values that do not give its commonest result."""
    counts = Counter(results.values())
    usual = max(counts, key=lambda result: (counts[result], result == 0))
    unusual = {value: result - usual for value, result in results.items() if result != usual}
    view = weighted(unusual.values(), [encoder.chosen(choice, value) for value in unusual], usual)
    return view._replace(low=min(counts), high=max(counts))


def in_range(encoder: Encoder, index: View, length: int) -> View | None:
    """The index of an array, kept within it; or None if it cannot be."""
    index = restricted(encoder, index, Domain(1, length))
    return index if index.low >= 1 and index.high <= length else None


def fixed_element(encoder: Encoder, index: View, array: list[int]) -> View:
    inside = in_range(encoder, index, len(array))
    if inside is None:
        return fixed(0)
    table = choice_table(inside)
    if table and all(1 <= place <= len(array) for place in table.results.values()):
        return looked_up(encoder, table.choice, {value: array[place - 1] for value, place in table.results.items()})
    reached = array[inside.low - 1 : inside.high]
    lines = _convex_lines(inside, reached)
    if len(lines) == 1:
        return lines[0]
    if lines:  # a penalty on a count, most often, which this gives an exact linear relaxation
        result = encoder.integer(Domain(min(reached), max(reached)))
        encoder.model.add_max_equality(encoder.expression(result), [encoder.expression(line) for line in lines])
    else:
        result = encoder.integer(Domain.from_values(reached))
        encoder.model.add_element(encoder.affine(inside.plus(-inside.low)), reached, encoder.expression(result))
    return result


def _convex_lines(index: View, results: list[int]) -> list[View]:
    """The few lines whose maximum gives these results from the index's least value on, or none."""
    slopes = [after - before for before, after in pairwise(results)]
    if not slopes:
        return [fixed(results[0])]
    if slopes != sorted(slopes) or len(set(slopes)) > _MOST_PIECES:
        return []
    begins = {slope: slopes.index(slope) for slope in slopes}
    return [weighted([slope], [index], results[k] - slope * (index.low + k)) for slope, k in begins.items()]


def element(encoder: Encoder, index: View, array: list[View]) -> View:
    if all(view.is_fixed for view in array):
        return fixed_element(encoder, index, [view.constant for view in array])
    inside = in_range(encoder, index, len(array))
    if inside is None:
        return fixed(0)
    reached = array[inside.low - 1 : inside.high]
    if len(reached) == 1:
        return reached[0]
    result = encoder.integer(Domain(min(view.low for view in reached), max(view.high for view in reached)))
    options = [encoder.affine(view) for view in reached]
    encoder.model.add_element(encoder.affine(inside.plus(-inside.low)), options, encoder.expression(result))
    return result


def rows_of(cells: list[int], width: int) -> list[list[int]]:
    if width <= 0 or len(cells) % width:
        raise InputError(f"its table of {len(cells)} numbers does not divide into rows of {width}")
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def table(encoder: Encoder, views: list[View], cells: list[int]) -> None:
    rows = rows_of(cells, len(views))
    encoder.model.add_allowed_assignments([encoder.affine(view) for view in views], rows)
