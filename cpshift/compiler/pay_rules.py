"""Hours and pay: which breaks the rules leave out, what premiums add to a period, and overtime as a resource."""

from itertools import groupby

import numpy as np

from cpshift.compiler.forms import Breaks
from cpshift.compiler.primitives import Tally
from cpshift.compiler.terms import Rules, Terms
from cpshift.graph.symbols import Floats
from cpshift.problem.problem import Problem
from cpshift.problem.rules import Contract, Limit


def tariff(problem: Problem, periods: int) -> Floats:
    """For each period, the mean over its minutes of the highest premium."""
    factors = np.ones(periods * problem.period if problem.premiums and _weighs_wages(problem) else periods)
    for start, end, factor in problem.premiums if _weighs_wages(problem) else ():
        np.maximum(factors[start:end], factor, out=factors[start:end])
    return np.asarray(factors.reshape(periods, -1).mean(axis=1))


def left_out(problem: Problem, contract: Contract) -> frozenset[Breaks]:
    """Each set of breaks that some rule of the contract takes from the length of a shift."""
    has_hours = any(quota.measure == "minutes" for quota in contract.quotas)
    sets = [problem.uncounted(contract)] * has_hours + [problem.unpaid] * bool(_long_weeks(problem, contract))
    return frozenset(filter(None, sets))


def overtime(terms: Terms) -> Rules:
    problem, contract = terms.problem, terms.contract
    for week in _long_weeks(problem, contract):
        assert contract.overtime is not None
        more, usual = (contract.overtime.factor - 1) * contract.wage / 60, Limit(0, contract.overtime.after)
        price, use = problem.wage_weight * more, more * (problem.budget is not None)
        yield Tally(
            terms.words("overtime"), terms.minutes_on(week, problem.unpaid), preferred=usual, price=price, use=use
        )


def _weighs_wages(problem: Problem) -> bool:
    return bool(problem.wage_weight or problem.budget is not None)


def _long_weeks(problem: Problem, contract: Contract) -> list[tuple[int, ...]]:
    """The days of each week that can have overtime, if that matters."""
    if contract.overtime is None or contract.overtime.factor == 1 or not (contract.wage and _weighs_wages(problem)):
        return []
    longest = max((kind.length.max for kind in contract.shifts), default=0)
    weeks = (tuple(days) for _, days in groupby(range(problem.days), key=lambda day: day - problem.weekday(day)))
    return [week for week in weeks if len(week) * longest > contract.overtime.after]
