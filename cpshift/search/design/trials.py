"""Moves of whole shifts. A sketch proposes each, the DP mends the breaks, and the true cost decides.

A trial mends briefly, so it is compared with a *draft* that has had no more care. The end of each round polishes the
best plan, a part of a day at a time. Once that has other shifts than the draft, it becomes the draft.
"""

import threading
from collections import Counter
from collections.abc import Iterable

import numpy as np

from cpshift.compiler.plan import Plan, cover, differing, mixed
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.context import Context
from cpshift.search.design.fit import Fit, Sketch
from cpshift.search.design.mending import Mender
from cpshift.search.design.sketching import MOST_HEAD_COUNTS, Sketcher, neighbours

_SWEEPS, _FINE_SWEEPS = 80, 600
_RECOUNTING, _OPENING = 0.35, 0.1  # the shares of the trials that keep the shifts, and that let duties open some
_OPENINGS = 0.03, 0.1, 0.25
_DRAWS = 4  # of neighbours, for one proposal
_STRESS = 2.0  # at most
_ROUND_SECONDS, _ROUND_TURNS = 90, 400
_DRAFTING = 0.65  # of a round


class Trials:
    def __init__(self, context: Context, sketcher: Sketcher) -> None:
        self.context, self.instance, self.sketcher = context, context.instance, sketcher
        self._menders: dict[int, Mender] = {}
        self._tried: Counter[frozenset[int]] = Counter()
        self._lock, self._turns = threading.Lock(), 0
        self._draft: Plan | None = None

    def neighbourhood(self) -> Neighbourhood[Plan]:
        return Neighbourhood("whole shifts", self.turn, share=30.0)

    def turn(self, turn: Turn[Plan]) -> None:
        search, rng, best = turn.search, turn.rng, turn.search.best
        assert best is not None
        if turn.worker not in self._menders:
            seed = int(rng.integers(2**63))
            self._menders[turn.worker] = Mender(self.context.engine, best, seed, lambda: search.is_over)
        mender, draft, self._turns = self._menders[turn.worker], self._draft, self._turns + 1
        if draft is not None and self._progress(turn) > _DRAFTING:
            found = mender.mended(best, self._window(best, rng), _FINE_SWEEPS)
            found = self._better(best, found, search.best or best)
        else:
            base = best if draft is None or self._shifts(best) != self._shifts(draft) else draft
            everywhere = np.ones(self.instance.periods, np.bool_)
            found = mender.mended(base, everywhere, _SWEEPS) if draft is None else self._trial(mender, base, rng)
            with self._lock:
                found = self._draft = self._better(base, found, base if self._draft is draft else self._draft or base)
        turn.offer(found, self.context.score(found))

    def _trial(self, mender: Mender, plan: Plan, rng: np.random.Generator) -> Plan:
        shifts, choice = self._shifts(plan), rng.random()
        if not shifts:
            return mender.mended(plan, self._window(plan, rng), _SWEEPS, _OPENINGS[0])
        if choice < _OPENING or len(shifts) * self.instance.days > MOST_HEAD_COUNTS:
            region = self._region(plan, {}, [int(rng.choice(shifts))])
            return mender.mended(plan, region, _SWEEPS, float(rng.choice(_OPENINGS)))
        if choice < _OPENING + _RECOUNTING:
            sketch, region = self._fit(plan, rng).sketch(shifts), self._window(plan, rng)
        else:
            sketch = self._proposal(self._fit(plan, rng), shifts, rng)
            region = self._region(plan, dict(zip(sketch.shifts, sketch.heads)), set(sketch.shifts) ^ set(shifts))
        return mender.mended(self.sketcher.redrawn(plan, sketch, region, rng), region, _SWEEPS)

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
        near = [sketch for _ in range(_DRAWS) for sketch in neighbours(fit, shifts, rng)]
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
