"""A search's result: the roster, its cost by part, and how it was found."""

from rich.console import Console

from cpshift.checker.check import check
from cpshift.cli.exits import notice
from cpshift.cli.views.grid import print_grid
from cpshift.cli.views.live import standing
from cpshift.cli.views.tables import output, print_table
from cpshift.cli.views.timeline import print_shifts, print_timeline
from cpshift.cli.views.verdict import print_costs
from cpshift.io.layout import number, plural, times
from cpshift.io.roster_json import head_counts
from cpshift.io.ward_grid import grid_says_all, has_grid
from cpshift.problem.clock import WEEKDAYS, format_duration
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


def show_result(problem: Problem, roster: Roster, seconds: float, *, brief: bool) -> None:
    console = output()
    if roster.objective is None:
        verdict = "no legal roster exists" if roster.status == "infeasible" else "no legal roster was found"
        console.print(f"{roster.status}: {verdict}, {seconds:.1f} s", style="bold red")
    else:
        if not brief:
            _print_details(console, problem, roster)
        changes = "" if roster.changes is None else f", {roster.changes} changed"
        figures = f"{standing(roster.objective, roster.bound)}, {plural(len(roster.shifts), 'shift')}{changes}"
        console.print(f"{roster.status}: {figures}, {seconds:.1f} s", style="bold green")
    if roster.message:
        notice(roster.message)


def _print_details(console: Console, problem: Problem, roster: Roster) -> None:
    if has_grid(problem):
        print_grid(console, problem, roster)
    if not (has_grid(problem) and grid_says_all(problem)):
        (print_timeline if console.color_system and not console.no_color else print_shifts)(console, problem, roster)
    if problem.distinct_shift_cost:
        days = [WEEKDAYS[problem.weekday(day)][:3] for day in range(problem.days)]
        shifts = head_counts(problem, roster).items()
        rows = [(times(start, length), format_duration(length), *heads) for (start, length), heads in shifts]
        print_table(console, ["Shift", "Length", *days], rows)
    if roster.neighbourhoods:
        print_table(
            console,
            ["Neighbourhood", "Calls", "Improved", "Gain", "Seconds"],
            [(n.name, n.calls, n.improvements, number(n.gain), f"{n.seconds:.1f}") for n in roster.neighbourhoods],
        )
    print_costs(console, check(problem, roster))
