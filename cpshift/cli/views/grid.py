"""A ward's roster as a grid of people by days."""

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from cpshift.io.layout import date_of, number
from cpshift.io.printable import printable
from cpshift.io.ward_grid import COVER_TITLE, TOTALS, DayCell, ward_grid
from cpshift.problem.clock import WEEKDAYS
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_MOST_LINES = 200  # no further block is begun after so many
_LONGEST_NAME = 18
_STATES = {"short": "bold red", "broken": "bold white on red", "over": "yellow", "": "dim"}
_SIGNS = {"short": "-", "broken": "!", "over": "+", "": ""}  # for where there is no colour
_Row = tuple[str, list[tuple[str, str]], str]  # a name, the text and style of each day, and the totals


def print_grid(console: Console, problem: Problem, roster: Roster) -> None:
    """In blocks of whole weeks that fit the width. A bar stands on each side of a weekend."""
    grid, days = ward_grid(problem, roster), range(problem.days)
    has_colour = console.color_system and not console.no_color
    signs = dict.fromkeys(_SIGNS, "") if has_colour else _SIGNS
    dates = [str(when.day if (when := date_of(problem, day)) else day) for day in days]
    rows: list[_Row] = [
        ("", [(WEEKDAYS[problem.weekday(day)][:2], "bold") for day in days], ""),
        ("", [(date, "bold") for date in dates], "  ".join(TOTALS)),
    ]
    for line in grid.people:
        totals = "  ".join(number(total).rjust(len(title)) for total, title in zip(line.totals, TOTALS))
        rows.append(
            (printable(line.name), [(printable(cell.text) or ".", _style(cell)) for cell in line.cells], totals)
        )
    rows += [(COVER_TITLE, [("", "")] * len(days), "")] * bool(grid.covers)
    for name, cells in grid.covers.items():
        rows.append((printable(name), [(cell.text + signs[cell.state], _STATES[cell.state]) for cell in cells], ""))
    margin = min(max(cell_len(name) for name, *_ in rows), _LONGEST_NAME) + 1
    width = max(cell_len(text) for _, cells, _ in rows for text, _ in cells)
    step = 7 * max((console.width - margin - len(rows[1][2]) - 1) // (7 * (width + 1)), 1)
    for shown, first in enumerate(days[::step]):
        if has_colour and shown * len(rows) > _MOST_LINES:
            console.print(f"Days not shown: {len(days) - first}. A file, a report or a pipe gets them all.\n")
            break
        block = days[first : first + step]
        lines = (_line(problem, row, block, margin, width, is_last=block[-1] == days[-1]) for row in rows)
        if has_colour:
            console.print(
                Text("\n").join(Text.assemble(*line) for line in lines), no_wrap=True, overflow="crop", end="\n\n"
            )
        else:
            console.out("\n".join("".join(text for text, _ in line).rstrip() for line in lines), end="\n\n")
    colours = {look.code: f"#000000 on #{look.colour}" for look in grid.looks.values()}
    keys = (
        Text.assemble((printable(code), colours.get(code, "bold")), f" {printable(words)}")
        for code, words in grid.key.items()
    )
    console.print(Text("   ").join(keys), end="\n\n")


def _style(cell: DayCell) -> str:
    style = f"#000000 on #{cell.colour}" if cell.colour else "reverse" if cell.code else "dim"
    return style + " bold underline" * cell.is_refused


def _line(problem: Problem, row: _Row, days: range, margin: int, width: int, is_last: bool) -> list[tuple[str, str]]:
    name, cells, totals = row
    line = [(set_cell_size(name, margin - 1), "")]
    for day in days:
        line += (
            ("|" if problem.weekday(day) in (0, 5) else " ", "dim"),
            (set_cell_size(cells[day][0], width), cells[day][1]),
        )
    return [*line, ("|" if problem.weekday(days[-1]) == 6 else " ", "dim"), (f" {totals}" * is_last, "")]
