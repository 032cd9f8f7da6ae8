"""A roster as CSV."""

import csv
from io import StringIO

from cpshift.io.roster_names import defused
from cpshift.io.roster_rows import to_rows
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


def render(problem: Problem, roster: Roster) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    rows = [[defused(cell) if isinstance(cell, str) else cell for cell in row] for row in to_rows(problem, roster)]
    csv.writer(file := StringIO()).writerows(rows)
    return file.getvalue().encode("utf-8-sig")
