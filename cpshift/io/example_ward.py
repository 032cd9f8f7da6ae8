"""The workbook of the example ward."""

from collections.abc import Iterable, Sequence
from typing import Any

_WEEK = dict.fromkeys(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"], 6)

SHEETS: list[tuple[str, str, dict[str, int], Iterable[Sequence[Any]]]] = [
    (
        "Cover",
        "People for each shift. The kind is want (priced), min or max (hard). Days are weekdays, or a date each.",
        {"shift": 10, "tag": 10, "kind": 8, **_WEEK},
        [
            ("early", None, "want", 3, 3, 3, 3, 3, 2, 2),
            ("late", None, "want", 2, 2, 2, 2, 2, 2, 2),
            ("night", None, "want", 2, 2, 2, 2, 2, 2, 2),
            ("night", None, "min", 1, 1, 1, 1, 1, 1, 1),
            ("early", "senior", "min", 1, 1, 1, 1, 1, 1, 1),
            ("late", "senior", "min", 1, 1, 1, 1, 1, 1, 1),
        ],
    ),
    (
        "Staff",
        "A row per person. Before: the shifts of the last days, oldest first. Carried totals count in the quotas.",
        {"name": 16, "contract": 12, "tags": 12, "before": 24, "carried nights": 15, "carried hours": 15},
        [
            ("Ada", "full_time", "senior", "off, early, early", None, None),
            ("Bao", "full_time", "senior", "late, off, off", None, None),
            ("Cleo", "full_time", "senior", "off, late, late", None, 8),
            ("Dara", "full_time", "senior", None, None, None),
            ("Emil", "full_time", None, "off, night, night", 2, None),
            ("Fay", "full_time", None, "off, off, night", 1, None),
            ("Gus", "full_time", None, None, None, None),
            ("Hana", "full_time", None, None, None, None),
            ("Ivo", "part_time", None, None, None, None),
            ("Juno", "part_time", "senior", None, None, None),
            ("Kit", "part_time", None, None, None, None),
        ],
    ),
    (
        "Leave",
        "A row per spell. Days are numbers from 0, or dates if the problem has a start. Hours count for each day.",
        {"name": 16, "first day": 12, "last day": 12, "hours": 8},
        [("Gus", 7, 11, 8), ("Ada", 16, 17, 8)],
    ),
    (
        "Requests",
        "A row per wish, to work or to be off. The price is for each day on which it is refused.",
        {"name": 16, "days": 14, "shift": 20, "want": 8, "price": 8},
        [
            ("Hana", "all", "night", "off", 5),
            ("Ivo", "wed", "early, late, night", "off", 20),
            ("Kit", "12-13", "late", "work", 10),
        ],
    ),
]
