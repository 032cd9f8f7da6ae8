"""The days before day 0 that came with a roster."""

from cpshift.problem.history import following
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


def with_lead_in(problem: Problem, roster: object) -> Problem:
    """The problem whose people have the roster's lead-in days as their history, if it is a roster and has any."""
    if isinstance(roster, Roster) and roster.lead_in:
        return following(problem, roster.lead_in)
    return problem
