"""The Python side of the DP kernels: one Engine for an instance, and a Walker for each worker."""

import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from cpshift.compiled.kernel import compiled
from cpshift.compiled.packed import Packed
from cpshift.compiler.day import DayGraph
from cpshift.compiler.earlier import FREE, Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied
from cpshift.graph.symbols import Floats
from cpshift.lns.best import Score
from cpshift.search.dp import sweeps
from cpshift.search.dp.choices import Rules
from cpshift.search.dp.costs import ILLEGAL_TOUR
from cpshift.search.dp.forest import forest
from cpshift.search.dp.kernel import OPTIONS
from cpshift.search.dp.scratch import new_scratch
from cpshift.search.dp.site import site_of
from cpshift.search.dp.state import Regime, State, new_notes, new_state
from cpshift.search.dp.tours import Window, tours_of

_entry: Any = compiled(vectorize=False, **OPTIONS)  # Python passes each NamedTuple of arrays as `Packed`


@_entry
def count(rules: Rules, state: State, plan: Plan) -> float:
    sweeps.recount(rules, state, plan)
    return sweeps.violation(rules.site, state)


walk = _entry(sweeps.sweep)


class Engine:
    def __init__(self, instance: Instance, ties: Ties) -> None:
        self.instance, self.scale = instance, instance.scale
        self.rules = Packed(Rules(site_of(instance, ties.change_cost), tours_of(instance), forest(instance, {}), ties))
        self._state, self._lock = new_state(instance), threading.Lock()

    def narrowed(self, graphs: Mapping[tuple[int, int], DayGraph]) -> Packed[Rules]:
        """The rules with subgraphs in place of the graphs of some (team, day)."""
        return Packed(self.rules.value._replace(forest=forest(self.instance, graphs)))

    def score(self, plan: Plan) -> Score:
        with self._lock:
            return self.count(self._state, plan)

    def has_legal_tours(self, plan: Plan) -> bool:
        """Whether DP moves can start from the plan: only links may be missed."""
        return bool(np.isfinite(self.tour_costs(plan)).all())

    def tour_costs(self, plan: Plan) -> Floats:
        with self._lock:
            self.count(self._state, plan)
            return self._state.tour_cost.copy()

    def count(self, state: State, plan: Plan) -> Score:
        """Make a state that of the plan, and score it."""
        lack, ties = count(self.rules, Packed(state), Packed(plan)), self.rules.value.ties
        state.tour_cost[((ties.tie != FREE) & (plan.length != ties.plan.length)).any(axis=1)] = np.inf
        lack += ILLEGAL_TOUR * int(np.isinf(state.tour_cost).sum())
        return Score(lack, float(state.totals[0]["cost"] * self.scale + self.instance.constant))


class Walker:
    """A plan that moves, with its prices and the best plan that it has passed since it was loaded."""

    def __init__(self, engine: Engine, plan: Plan, seed: int) -> None:
        instance, rules = engine.instance, engine.rules
        self.engine, self.rules, self.state, self.notes = engine, rules, new_state(instance), new_notes(instance)
        choices, labels = new_scratch(instance, rules.value.forest)
        self._state, self._scratch = Packed(self.state), (Packed(choices), Packed(labels), Packed(self.notes))
        self.state.seed[0], self.moves, self._totals = seed, 0, self.state.totals[0]
        self.reset_prices()
        self.load(plan)

    def load(self, plan: Plan) -> None:
        self.plan = copied(plan)
        self._plan = Packed(self.plan)
        self.engine.count(self.state, self.plan)
        self.notes.dirty[:] = 1
        self._totals["best_violation"] = self._totals["best_cost"] = np.inf

    def reset_prices(self, prices: Floats | None = None) -> None:
        """Start from the worth of one more at work in each cell: by default, just what the work costs."""
        instance = self.engine.instance
        if prices is None:
            prices = np.minimum(
                instance.rate + instance.least_pay, np.where(instance.floor > 0, np.inf, instance.under)
            )
        unwanted = instance.over + instance.squared[:, None]
        self.state.multipliers[:] = np.where(instance.enough > 0, -prices, unwanted) / self.engine.scale
        self.state.caps["price"] = self.state.counts["price"] = 0

    @property
    def shifts(self) -> int:
        return int(self._totals["shifts"])

    @property
    def work(self) -> float:
        return float(self._totals["work"])

    @property
    def best_plan(self) -> Plan:
        return self.notes.best if self.best.cost < np.inf else self.plan

    @property
    def best(self) -> Score:
        """The score of `best_plan`, up to the rounding of many small steps."""
        lack, cost = float(self._totals["best_violation"]), float(self._totals["best_cost"])
        return Score(lack, cost * self.engine.scale + self.engine.instance.constant)

    def sweep(self, regime: Regime, work: float) -> int:
        """Move at random for some work, of which a unit takes one or two nanoseconds. Every tour must be legal.

        Returns the number of moves, taken as 1 if none could be made, so that every loop over it ends.
        """
        made = max(self._call(regime, Window(0, -1, 0, 0, 0), work) if self.engine.instance.rows else 0, 1)
        self.moves += made
        return made

    def move(self, regime: Regime, row: int, low: int, high: int, known: int, mends: bool = False) -> bool:
        team = int(self.engine.instance.team_of[row])
        return bool(self._call(regime, Window(team, row, low, high, known, mends), 1.0))

    def _call(self, regime: Regime, window: Window, work: float) -> int:
        return walk(self.rules, self._state, regime, self._plan, window, float(work), *self._scratch)
