"""Designs for the demand with an allowance for breaks: a local search over sets of shifts, judged by a `Fit`."""

from collections.abc import Callable, Sequence
from operator import attrgetter

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, empty_plan, put
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.shapes import random_word, shape_of
from cpshift.search.design.fit import Fit, Sketch
from cpshift.search.design.profiles import profiles

_METRICS = (0.25, 1), (0.03, 1), (0.1, 5), (0.03, 30)  # `rigid` and `doubt`. Each errs in other places
_MOST_DAYS, _MOST_NUMBERS = 35, 10_000_000
MOST_HEAD_COUNTS = 500  # shifts times days, in one sketch
_STEPS, _RECOMBINED, _NUDGED = 100, 20, 30
_WARMTH = 0.2  # of a shift's price


def suits_sketches(instance: Instance) -> bool:
    """Whether shifts with breaks are designed freely for one curve of demand, at a size that a `Fit` can take."""
    if instance.problem.earlier or instance.caps or len(instance.counts) or instance.days > _MOST_DAYS:
        return False
    is_priced = instance.setup_cost and instance.demand.any() and (instance.under + instance.over).any()
    for team in instance.teams:
        if not team.pooled or team.staff.count is not None or team.no_return or len(team.skills) < instance.activities:
            return False
    if not is_priced or instance.off == instance.activities:
        return False
    options = sum(len(shape_of(instance, team, 0).options) for team in instance.teams)
    return 0 < options * max(instance.day + instance.longest, 50 * instance.days) <= _MOST_NUMBERS


class Sketcher:
    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        self.instance, self.profiles = instance, profiles(instance, rng)
        self.fits = [Fit(instance, self.profiles, *metric) for metric in _METRICS]
        self._number = {tuple(times): shift for shift, times in enumerate(self.profiles.times.tolist())}

    def first_plan(self, rng: np.random.Generator, is_over: Callable[[], bool], metric: int = 0) -> Plan:
        """The best sketch of a short walk from nothing, with random breaks."""
        fit = self.fits[metric % len(self.fits)]
        best = now = fit.sketch([])
        for _ in range(_STEPS):
            if is_over():
                break
            near = min(neighbours(fit, now.shifts, rng), key=attrgetter("cost"))
            now = near if near.cost < now.cost + _WARMTH * fit.price * rng.exponential() else now
            best = now if now.cost < best.cost else best
        return self.redrawn(empty_plan(self.instance), best, np.ones(self.instance.periods, np.bool_), rng)

    def shifts_in(self, plan: Plan) -> Ints:
        """[row, day]: the number of each duty's shift, or -1."""
        teams = np.broadcast_to(self.instance.team_of[:, None], plan.length.shape)
        numbers, on = np.full(plan.length.shape, -1), plan.length > 0
        columns = (column[on].tolist() for column in (teams, plan.kind, plan.start, plan.length))
        numbers[on] = [self._number.get(times, -1) for times in zip(*columns)]
        return numbers

    def periods(self, shift: int, day: int) -> Ints:
        start, length = self.profiles.times[shift, 2:]
        return np.asarray((day * self.instance.day + start + np.arange(length)) % self.instance.periods)

    def redrawn(self, plan: Plan, sketch: Sketch, region: Bools, rng: np.random.Generator) -> Plan:
        """The plan with the sketch's head counts for the duties that reach some periods. New ones get random breaks."""
        instance, plan, held = self.instance, copied(plan), self.shifts_in(plan)
        heads = dict.fromkeys(np.unique(held[held >= 0]).tolist(), np.zeros(instance.days, np.int64))
        heads |= dict(zip(sketch.shifts, sketch.heads))
        for day in range(instance.days):
            wanted = {shift: own[day] for shift, own in heads.items() if region[self.periods(shift, day)].any()}
            for shift, count in wanted.items():
                for row in np.flatnonzero(held[:, day] == shift)[count:].tolist():
                    put(plan, row, day)
            for shift, count in wanted.items():
                self._add(plan, shift, day, count - int((held[:, day] == shift).sum()), rng)
        return plan

    def _add(self, plan: Plan, shift: int, day: int, count: int, rng: np.random.Generator) -> None:
        place, kind, start, length = self.profiles.times[shift].tolist()
        shape = shape_of(self.instance, team := self.instance.teams[place], day)
        option = (shape.types == kind) & (shape.starts == start) & (shape.lengths == length)
        for row in [row for row in team.rows if not plan.length[row, day]][: max(count, 0)]:
            put(plan, row, day, start, kind, random_word(shape, int(option.argmax()), rng))


def neighbours(fit: Fit, shifts: Sequence[int], rng: np.random.Generator) -> list[Sketch]:
    """Up to three shifts close, mostly with a like start or end; then the best to add open, one by one, and one more.

    So shifts are closed, merged, moved and split.
    """
    kept, closing = list(shifts), min(int(rng.choice([1, 1, 2, 2, 3])), len(shifts))
    if closing:
        ends = np.cumsum(fit.times[kept, 2:], axis=1)
        apart = np.abs(ends - ends[rng.integers(len(kept))])
        distance = apart.min(axis=1) + 3 * apart.any(axis=1)
        kept = [kept[k] for k in np.argsort(distance * rng.exponential(size=len(kept)))[closing:]]
    found = [fit.sketch(kept)]
    for _ in range(closing + 1):
        gains = fit.gains(kept)
        gains[kept] = 0
        gains *= 1 + rng.choice([0, 0.03, 0.2]) * rng.random(len(gains))
        if gains.max() < fit.price / 2 or (len(kept) + 1) * fit.days > MOST_HEAD_COUNTS:
            break
        kept.append(int(gains.argmax()))
        found.append(fit.sketch(kept))
    return found


def recombined(fit: Fit, shifts: Sequence[int], day: int, rng: np.random.Generator) -> list[Sketch]:
    """Each has one new shift, which begins and ends where others begin or end, mostly in place of one that is like it.

    Such sets have the same outline and differ only in where their breaks fall, so `Fit.gains` seldom finds them.
    """
    ends, own = np.cumsum(fit.times[:, 2:], axis=1) % day, list(shifts)
    fresh, found = np.setdiff1d(np.flatnonzero(np.isin(ends, ends[own]).all(axis=1)), own), list[Sketch]()
    for shift in rng.permutation(fresh)[:_RECOMBINED].tolist():
        alike = np.array(own)[(ends[own] == ends[shift]).any(axis=1)].tolist()
        found += (fit.sketch([*(other for other in own if other != gone), shift]) for gone in alike or [-1])
    return found


def nudged(fit: Fit, shifts: Sequence[int], rng: np.random.Generator) -> list[Sketch]:
    """One shift keeps its start or its end, and its other end takes each of the nearest places."""
    ends, moved = np.cumsum(fit.times[:, 2:], axis=1), int(rng.choice(shifts))
    apart, kept = np.abs(ends - ends[moved]), [shift for shift in shifts if shift != moved]
    near = np.setdiff1d(np.flatnonzero(apart.min(axis=1) == 0), shifts)
    return [fit.sketch([*kept, shift]) for shift in near[np.argsort(apart[near].sum(axis=1))][:_NUDGED].tolist()]
