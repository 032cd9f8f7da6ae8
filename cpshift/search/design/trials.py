"""Moves of whole shifts. A sketch proposes each, the DP mends the breaks, and the true cost decides.

Each worker tries moves on a *draft* of its own, from another sketch, since a draft can get stuck. Later in a round, a
draft with other shifts than the best plan gives way to it. The end of the round polishes that, part of a day at a time.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from cpshift.compiler.plan import Plan, cover, differing, mixed
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.context import Context
from cpshift.search.design.fit import Fit, Sketch
from cpshift.search.design.mending import Mender
from cpshift.search.design.sketching import MOST_HEAD_COUNTS, Sketcher, neighbours, nudged, recombined

_SWEEPS, _FINE_SWEEPS = 80, 600
_RECOUNTING, _OPENING = 0.15, 0.1  # the shares of the trials that keep the shifts, and that let duties open some
_OPENINGS = 0.03, 0.1, 0.25
_PROMISING, _RECENT = 0.2, 40  # this share of so many proposals is mended with more care
_DRAWS = 4  # of neighbours, for one proposal
_STRESS = 2.0  # at most
_ROUND_SECONDS, _ROUND_TURNS = 90, 400
_APART, _DRAFTING = 0.55, 0.8  # the shares of a round at which those end


class Trials:
    def __init__(self, context: Context, sketcher: Sketcher) -> None:
        self.context, self.instance, self.sketcher = context, context.instance, sketcher
        self._menders: dict[int, Mender] = {}
        self._tried: Counter[frozenset[int]] = Counter()
        self._drafts, self._turns = dict[int, Plan](), 0
        self._losses: list[float] = []

    def neighbourhood(self) -> Neighbourhood[Plan]:
        return Neighbourhood("whole shifts", self.turn, share=30.0)

    def turn(self, turn: Turn[Plan]) -> None:
        search, rng, best = turn.search, turn.rng, turn.search.best
        assert best is not None
        if turn.worker not in self._menders:
            seed = int(rng.integers(2**63))
            self._menders[turn.worker] = Mender(self.context.engine, best, seed, lambda: search.is_over)
        mender, draft, self._turns = self._menders[turn.worker], self._drafts.get(turn.worker), self._turns + 1
        if draft is None:
            start = self.sketcher.first_plan(rng, lambda: search.is_over, turn.worker) if turn.worker else best
            found = self._drafts[turn.worker] = mender.mended(start, np.ones(self.instance.periods, np.bool_), _SWEEPS)
        elif (progress := self._progress(turn)) > _DRAFTING:
            found = mender.mended(best, self._window(best, rng), _FINE_SWEEPS)
            found = self._better(best, found, search.best or best)
        else:
            base = best if progress > _APART and self._shifts(best) != self._shifts(draft) else draft
            found = self._drafts[turn.worker] = min(self._trial(mender, base, rng), base, key=self.context.score)
            if progress > _APART:
                found = self._better(base, found, search.best or best)
        turn.offer(found, self.context.score(found))

    def _trial(self, mender: Mender, plan: Plan, rng: np.random.Generator) -> Plan:
        shifts, choice = self._shifts(plan), rng.random()
        if not shifts:
            return mender.mended(plan, self._window(plan, rng), _SWEEPS, _OPENINGS[0])
        if choice < _OPENING or len(shifts) * self.instance.days > MOST_HEAD_COUNTS:
            region = self._region(plan, {}, [int(rng.choice(shifts))])
            return self._raced(mender, plan, mender.mended(plan, region, _SWEEPS // 2, rng.choice(_OPENINGS)), region)
        if choice < _OPENING + _RECOUNTING:
            sketch, region = self._fit(plan, rng).sketch(shifts), self._window(plan, rng)
            return mender.mended(self.sketcher.redrawn(plan, sketch, region, rng), region, _SWEEPS)
        sketch = self._proposal(self._fit(plan, rng), shifts, rng)
        region = self._region(plan, dict(zip(sketch.shifts, sketch.heads)), set(sketch.shifts) ^ set(shifts))
        found = mender.mended(self.sketcher.redrawn(plan, sketch, region, rng), region, _SWEEPS // 2)
        return self._raced(mender, plan, found, region)

    def _raced(self, mender: Mender, plan: Plan, found: Plan, region: Bools) -> Plan:
        """A brief mending seldom beats a draft that has had many, so the most promising get a longer one."""
        self._losses.append(loss := self.context.score(found).cost - self.context.score(plan).cost)
        if loss > np.quantile(self._losses[-_RECENT:], _PROMISING):
            return found
        return min(found, mender.mended(found, region, 3 * _SWEEPS), key=self.context.score)

    def _progress(self, turn: Turn[Plan]) -> float:
        """Within the round. The last round ends with the search."""
        search = turn.search
        if turn.repeatable:
            return -((search.iterations or 0) - self._turns) / min(search.iterations or 1, _ROUND_TURNS) % 1
        return -search.seconds_left / min(search.seconds, _ROUND_SECONDS) % 1

    def _better(self, base: Plan, found: Plan, now: Plan) -> Plan:
        """Another worker may have turned `base` into `now`, so the same changes are tried on that too."""
        return min(found, mixed(differing(base, found), found, now), now, key=self.context.score)

    def _shifts(self, plan: Plan) -> list[int]:
        return list(np.setdiff1d(self.sketcher.shifts_in(plan), -1).tolist())

    def _fit(self, plan: Plan, rng: np.random.Generator) -> Fit:
        """Any metric, with more stress on the errors that the plan's breaks have not absorbed."""
        demand, at_work = self.instance.demand.sum(axis=0), cover(self.instance, plan).sum(axis=0)
        fit = self.sketcher.fits[rng.integers(len(self.sketcher.fits))]
        return fit.toward(demand + rng.uniform(0, _STRESS) * (demand - at_work))

    def _proposal(self, fit: Fit, shifts: list[int], rng: np.random.Generator) -> Sketch:
        """The best of some other sets of shifts. A change counts as dearer each time that it has been tried."""
        kind, near = rng.integers(3), list[Sketch]()
        if kind:
            near = nudged(fit, shifts, rng) if kind == 1 else recombined(fit, shifts, self.instance.day, rng)
        near = near or [sketch for _ in range(_DRAWS) for sketch in neighbours(fit, shifts, rng)]
        changes = [frozenset(sketch.shifts).symmetric_difference(shifts) for sketch in near]
        costs = [s.cost + fit.price * self._tried[change] / 2 if change else np.inf for s, change in zip(near, changes)]
        self._tried[changes[k := int(np.argmin(costs))]] += 1
        return near[k]

    def _region(self, plan: Plan, heads: dict[int, Ints], changed: Iterable[int]) -> Bools:
        """The periods of some shifts' duties, by their new head counts or else the plan's, and those next to them."""
        held, region = self.sketcher.shifts_in(plan), np.zeros(self.instance.periods, np.bool_)
        for shift in changed:
            for day in np.flatnonzero(heads[shift] if shift in heads else (held == shift).any(axis=0)).tolist():
                region[self.sketcher.periods(shift, day)] = True
        return region | np.roll(region, 1) | np.roll(region, -1)

    def _window(self, plan: Plan, rng: np.random.Generator) -> Bools:
        """Up to a day, around a period that is drawn by its cost."""
        instance = self.instance
        gap = instance.demand - cover(instance, plan)
        costs = np.maximum(instance.under * gap, -instance.over * gap).sum(axis=0) + 1e-3 * instance.scale
        middle, reach = rng.choice(len(costs), p=costs / costs.sum()), int(instance.day * rng.uniform(0.1, 0.5))
        return np.roll(np.arange(instance.periods) <= 2 * reach, middle - reach)
