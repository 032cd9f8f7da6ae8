"""Each person's pay, and the wage bill, as the workbook and the page show them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cpshift.checker.check import Audit
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

TITLES = "Paid hours", "Premium hours", "Overtime hours", "Pay"
OVER_BUDGET = "Over the budget"


class PayTable(NamedTuple):
    people: dict[str, list[float]]  # as in TITLES
    total: list[float]
    against_budget: list[tuple[str, float]]  # the budget, and what is left of it or spent beyond it


def pay_table(problem: Problem, roster: Roster) -> PayTable | None:
    """None if the problem says nothing of pay. A name that several anonymous people share has one row."""
    terms = (staff.contract for staff in problem.staff)
    if problem.budget is None and not problem.premiums and not any(one.wage or one.overtime for one in terms):
        return None
    audit, rows = Audit(problem, roster), defaultdict[str, np.ndarray](lambda: np.zeros(len(TITLES)))
    for (who, _, _), pay in zip(audit.tours, audit.pay):
        rows[who] += pay.paid / 60, pay.premium / 60, pay.overtime / 60, pay.wages
    total, against = sum(rows.values(), np.zeros(len(TITLES))), []
    if problem.budget is not None:
        left = round(problem.budget - audit.wage_bill, 2) + 0.0
        against = [("Budget", problem.budget), ("Left" if left >= 0 else OVER_BUDGET, abs(left))]
    return PayTable({who: row.round(2).tolist() for who, row in rows.items()}, total.round(2).tolist(), against)
