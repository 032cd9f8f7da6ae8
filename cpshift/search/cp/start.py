"""First plans without the DP: random legal shifts, and tours from CP-SAT."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, put
from cpshift.compiler.team import Team
from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.models.break_subproblem import suits_break_model
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.opening import Opening, openings
from cpshift.models.shapes import random_arcs, random_word
from cpshift.models.subproblem import Answer, Effort, Interrupted, Subproblem, tours_alone
from cpshift.search.context import Context
from cpshift.search.cp.breaks import first_breaks
from cpshift.search.cp.refill import Refill

_DRAWS = 8, 60, None  # random shifts a day from which a tour is sought, and then every legal one
_QUICK = 1.0  # seconds for a tour from random shifts
_DISTINCT = 2  # starts and lengths for each shift type, where each has a price
_OPTIONAL = 0.2  # the share of the time after which those who need not work start idle


def random_plan(context: Context, rng: np.random.Generator, search: Search[Plan]) -> Plan:
    """An earlier roster's legal shifts are kept. A row is left empty if it gets no tour in time."""
    instance, ties, plan = context.instance, context.ties, copied(context.ties.plan)
    plan.length[~ties.fits] = 0
    if instance.problem.earlier and instance.problem.earlier.keep_times and suits_break_model(instance):
        with suppress(Interrupted):
            found = first_breaks(Refill(context), Turn(search, 0, rng, 1, search.iterations is not None))
            if found is not None and context.engine.has_legal_tours(found):
                return found
    patience = search.deadline - (1 - _OPTIONAL) * search.seconds_left
    for team in instance.teams:
        if team.pooled and instance.problem.earlier is None:
            _fill_pool(context, team, plan, rng, search)
            continue
        for row in team.rows if team.staff.count is not None else ():
            hurried = search.iterations is None and search.deadline - search.seconds_left > patience
            if not (hurried and team.rules.optional and instance.problem.earlier is None):
                plan = any_tour(context, search, plan, row, rng) or plan
    return plan


def any_tour(context: Context, search: Search[Plan], plan: Plan, row: int, rng: np.random.Generator) -> Plan | None:
    """From the master's pricer, if the row only picks types; and failing that, from CP-SAT."""
    if context.instance.picks_types and not search.is_over:
        from cpshift.search.bounds.tours import priced_tour

        if found := priced_tour(context, search, plan, row):
            return found
    return legal_tours(context, plan, [row], rng, search)


def legal_tours(
    context: Context, plan: Plan, rows: Sequence[int], rng: np.random.Generator, search: Search[Plan]
) -> Plan | None:
    """The plan with some legal tours in some rows. If there are proved to be none, the search is told so."""
    instance, ties = context.instance, context.ties
    free = np.zeros(plan.length.shape, np.bool_)
    free[list(rows)] = True
    with suppress(Interrupted):
        for draws in _DRAWS:
            if search.is_over:
                return None
            parts = list(openings(instance, ties, plan, free, apart=True, rng=rng if draws else None))
            parts = [_sampled(part, draws, plan, rng) for part in parts] if draws else parts
            sub = tours_alone(instance, ties, plan, parts, lambda: search.is_over)
            seconds = _QUICK if draws else math.inf
            answer = _any_answer(sub, Effort(seconds, int(rng.integers(2**31)), 1, True, lambda: search.is_over), rng)
            if answer.values is not None:
                return sub.plan_of(answer)
        if answer.proved:
            search.raise_bound(math.inf)
    return None


def _any_answer(sub: Subproblem, effort: Effort, rng: np.random.Generator) -> Answer:
    """Without an earlier roster to follow, the hint is to work on most days."""
    program = sub.program
    program.cost = [0.0] * len(program.cost)
    if sub.instance.problem.earlier is None:
        for duty in sub.duties:
            program.hint[duty.count.variable] = max(duty.least, int(rng.random() < 0.8))
    return solve_subproblem(sub, effort, with_lp=effort.seconds > _QUICK)


def _sampled(opening: Opening, draws: int, plan: Plan, rng: np.random.Generator) -> Opening:
    keep = np.zeros(opening.shape.graph.arcs, np.bool_)
    for _ in range(draws if len(keep) else 0):
        keep[random_arcs(opening.shape, int(rng.integers(len(opening.shape.options))), rng)] = True
    return opening.narrowed(keep, plan)


def _fill_pool(context: Context, team: Team, plan: Plan, rng: np.random.Generator, search: Search[Plan]) -> None:
    """Each day gets random shifts until they add up to the team's part of the demand, or everybody must work."""
    instance, times = context.instance, list[tuple[int, int]]()
    sharing = sum(other.skills == team.skills for other in instance.teams)
    for day in range(instance.days):
        if search.is_over:
            return
        wanted = instance.demand[list(team.skills), day * instance.day : (day + 1) * instance.day].sum() / sharing
        free = np.zeros(plan.length.shape, np.bool_)
        free[team.rows, day] = True
        for opening in openings(instance, context.ties, plan, free, rng=rng):
            options = _options(instance, opening, times, rng)
            for row in opening.rows if len(options) else ():
                if wanted > 0 or opening.least:
                    wanted -= _put_random(instance, plan, row, opening, int(rng.choice(options)), rng)
                if (
                    opening.least
                    and not plan.length[row, day]
                    and (found := legal_tours(context, plan, [row], rng, search))
                ):
                    for own, other in zip(plan, found):
                        own[row] = other[row]
            if opening.least and not len(options):
                search.raise_bound(math.inf)


def _options(instance: Instance, opening: Opening, times: list[tuple[int, int]], rng: np.random.Generator) -> list[int]:
    """The options to draw from. Where setups have a price, they are a few, which `times` remembers."""
    shape = opening.shape
    every = list(zip(shape.starts.tolist(), shape.lengths.tolist()))
    if not instance.setup_cost:
        return list(range(len(every)))
    if set(times).isdisjoint(every):
        for kind in np.unique(shape.types):
            times += (every[k] for k in rng.choice(np.flatnonzero(shape.types == kind), _DISTINCT))
    return [k for k, pair in enumerate(every) if pair in times]


def _put_random(
    instance: Instance, plan: Plan, row: int, opening: Opening, option: int, rng: np.random.Generator
) -> int:
    """Give a row a random shift of one option, unless it returns to an activity, and count its periods of work."""
    shape, word = opening.shape, random_word(opening.shape, option, rng)
    work = word[word < instance.activities]
    tasks = [a for a, _ in groupby(work.tolist())]
    if opening.may_return and len(set(tasks)) < len(tasks):
        return 0
    put(plan, row, opening.day, int(shape.starts[option]), int(shape.types[option]), word)
    return len(work)
