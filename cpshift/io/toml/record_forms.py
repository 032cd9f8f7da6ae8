"""Whether records are entries of a problem file, or the rows of a sheet, where a key takes either.

They are entries unless they show otherwise, so a misspelt key is refused, and not ignored like a column.
"""

import re
from collections.abc import Mapping
from itertools import chain

from cpshift.io.grids.labels import day_label
from cpshift.io.tables.cells import fold
from cpshift.io.tables.dates import is_day, weekdays
from cpshift.io.tables.memory import Frame
from cpshift.io.toml import demand_layout, staff_sheet
from cpshift.io.toml.schema import StaffTable

_LISTS = "skills", "unavailable", "before", "leave"
_ONE_OR_LIST = "tags", "work_days"


def is_sheet(frame: Frame, table: str, activities: object) -> bool:
    """`table` is "staff", "cover", or for the demand of one, "activities"."""
    if "file" in frame.header or not frame.is_flat:
        return False
    if table == "staff":
        ticks = map(fold, activities if isinstance(activities, Mapping) else ())
        usual = {*chain(*staff_sheet.HEADERS.values()), *ticks}
        return any(_is_staff_column(name, cells, usual) for name, cells in zip(frame.header, frame.columns))
    if table == "cover":
        return any(day_label(name) or weekdays(fold(name)) or fold(name) == "date" for name in frame.header)
    timing = {*chain(*(demand_layout.HEADERS[role] for role in ("day", "time", "start", "end")))}
    others = (name for name in frame.header if name not in ("from", "to"))
    return any(fold(name) in timing or is_day(name) or fold(name)[:1].isdigit() for name in others)


def _is_staff_column(name: object, cells: list[object], usual: set[str]) -> bool:
    """Whether it has a header that only a sheet has, a list that is written as text, or an empty cell."""
    if name not in StaffTable.model_fields:
        return fold(name) in usual or any(map(weekdays, fold(name).split()))
    texts = [cell for cell in cells if isinstance(cell, str)]
    if name in _ONE_OR_LIST and any(re.search("[,;|]", cell) for cell in texts):
        return True
    return bool(texts) if name in _LISTS else name != "name" and "" in texts
