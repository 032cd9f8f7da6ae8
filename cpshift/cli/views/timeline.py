"""A roster as coloured bars, a line a shift, or as plain lines."""

from itertools import groupby

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from cpshift.checker.check import cover
from cpshift.checker.shift import runs
from cpshift.graph.symbols import Ints
from cpshift.io.layout import Look, by_day, day_label, legend, segment_times, times, whole_hours
from cpshift.io.printable import printable
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY

_MOST_LINES = 120  # no further day is begun after so many
_LONGEST_NAME = 18
_TIMES = len(" 08:00-16:00 ")
_STEPS = (5, 10, 15, 20, 30, 60)  # minutes a column


def print_shifts(console: Console, problem: Problem, roster: Roster) -> None:
    """Every shift on a line of plain text."""
    for day, shifts in by_day(roster.shifts).items():
        lines = [day_label(problem, day)]
        for shift in shifts:
            parts = ", ".join(segment_times(shift))
            lines.append(printable(f"  {shift.employee}  {times(shift.start, shift.length)}  {parts}"))
        console.out("\n".join(lines), end="\n\n")


def print_timeline(console: Console, problem: Problem, roster: Roster) -> None:
    """The first days of the roster, with a line under each for the people missing."""
    looks, days = legend(problem, roster), by_day(roster.shifts)
    labels = [*(shift.employee for shift in roster.shifts), "missing"]
    margin = min(max(map(cell_len, labels)), _LONGEST_NAME) + _TIMES
    hours = whole_hours(roster.shifts)
    step = next((step for step in _STEPS if len(hours) * 60 // step <= console.width - margin), 60)
    columns = range(hours.start, hours.stop, step)
    demand = np.array([activity.demand for activity in problem.activities])
    missing = np.maximum(demand - cover(problem, roster.shifts), 0).sum(axis=0)
    lines: list[Text] = []
    for shown, (day, shifts) in enumerate(days.items()):
        if len(lines) > _MOST_LINES:
            lines += [Text(f"Days not shown: {len(days) - shown}. A file, a report or a pipe gets them all."), Text()]
            break
        lines.append(Text.assemble((set_cell_size(day_label(problem, day), margin), "bold"), (_axis(columns), "dim")))
        for shift in shifts:
            label = f"{set_cell_size(printable(shift.employee), margin - _TIMES)} {times(shift.start, shift.length)} "
            lines.append(Text(label) + _bar(shift, columns, looks))
        if (marks := _shortage(problem, missing, day, columns)).strip():
            lines.append(Text("missing".ljust(margin) + marks, "red"))
        lines.append(Text())
    console.print(Text("\n").join(lines), no_wrap=True, overflow="crop")
    keys = (Text.assemble((f" {look.code} ", _style(look)), f" {printable(name)}") for name, look in looks.items())
    console.print(Text("  ").join(keys), end="\n\n")


def _style(look: Look) -> str:
    return f"#000000 on #{look.colour}"


def _axis(columns: range) -> str:
    every = -(-3 * columns.step // 60) * 60
    return "".join(
        f"{t % DAY // 60:02}".ljust(every // columns.step) for t in range(columns.start, columns.stop, every)
    )


def _bar(shift: Shift, columns: range, looks: dict[str, Look]) -> Text:
    """A column shows what fills its middle, but a break is shown however short it is."""
    cells: list[str | None] = [None] * len(columns)
    for name, offset, minutes in sorted(runs(shift), key=lambda run: looks[run.name].is_break):
        start = shift.start + offset - columns.start
        first, past = ((t + columns.step // 2) // columns.step for t in (start, start + minutes))
        for k in range(first, min(max(past, first + looks[name].is_break), len(cells))):
            cells[k] = name
    bar = Text()
    for shown, group in groupby(cells):
        width = len(list(group))
        if shown is None:
            bar.append(" " * width)
        else:
            label = printable(shown) if cell_len(shown) < width else looks[shown].code
            bar.append(set_cell_size(label, width), _style(looks[shown]))
    return bar


def _shortage(problem: Problem, missing: Ints, day: int, columns: range) -> str:
    """For each column, the most people missing in one of its periods."""
    marks = []
    for t in columns:
        first, past = (day * DAY + t) // problem.period, -(-(day * DAY + t + columns.step) // problem.period)
        periods = [p % problem.periods for p in range(first, past) if problem.cyclic or p < len(missing)]
        most = missing[periods].max(initial=0)
        marks.append(" " if most == 0 else str(most) if most < 10 else "+")
    return "".join(marks)
