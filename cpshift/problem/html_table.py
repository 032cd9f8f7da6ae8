"""A table for a notebook."""

from collections.abc import Mapping
from html import escape

_ROWS, _DAYS = 60, 35


def people_by_days(caption: str, cells: Mapping[str, Mapping[int, str]], days: int) -> str:
    """Of a large table, the first people and the first days."""
    people, shown = list(cells)[:_ROWS], range(min(days, _DAYS))
    if len(people) < len(cells) or len(shown) < days:
        caption += f"; the first {len(people)} of {len(cells)} people, and {len(shown)} of {days} days"
    header = "".join(f"<th>Day {day}</th>" for day in shown)
    rows = []
    for who in people:
        own = (escape(cells[who].get(day, "")) for day in shown)
        rows.append(f"<tr><th>{escape(who)}</th><td>{'</td><td>'.join(own)}</td></tr>")
    table = f'<table style="white-space: nowrap"><thead><tr><th></th>{header}</tr></thead>'
    text = f'<p style="white-space: pre-wrap">{escape(caption)}</p>'
    return f"{text}{table}<tbody>{''.join(rows)}</tbody></table>" if people else text
