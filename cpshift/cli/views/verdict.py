"""What the checker found."""

from rich.console import Console

from cpshift.checker.check import Report
from cpshift.cli.exits import notice
from cpshift.cli.views.tables import output, print_table
from cpshift.io.layout import number, plural
from cpshift.io.printable import printable
from cpshift.io.rosters import costs_as_stated
from cpshift.problem.roster import Roster


def show_verdict(roster: Roster, report: Report) -> None:
    console = output()
    if report.violations:
        console.out("\n".join(printable(f"{broken} [{broken.rule}]") for broken in report.violations), end="\n\n")
    print_costs(console, report)
    if roster.objective is not None and not costs_as_stated(roster, report):
        notice(f"warning: the file states a cost of {roster.objective:.10g}, but it is {report.objective:.10g}")
    elif roster.bound is not None and report.legal and roster.bound > report.objective + 1e-3:
        notice(f"warning: the file states a lower bound of {roster.bound:.10g}, which is above its cost")
    if report.legal:
        console.print(f"legal: cost {number(report.objective)}", style="bold green")
    else:
        console.print(f"illegal: {plural(len(report.violations), 'broken rule')}", style="bold red")


def print_costs(console: Console, report: Report) -> None:
    parts = [*report.costs.items(), ("total", report.objective)]
    print_table(console, ["Part", "Cost"], [(part, number(cost)) for part, cost in parts])
    if report.wage_bill:
        console.print(f"Wage bill: {number(report.wage_bill)}\n")
