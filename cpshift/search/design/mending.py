"""DP moves on the duties in a part of the horizon, from loose prices to tight ones."""

from collections.abc import Callable
from copy import copy

import numpy as np

from cpshift.compiled.packed import Packed
from cpshift.compiler.day import DayGraph
from cpshift.compiler.earlier import FREE, PINNED, SAME_TIMES
from cpshift.compiler.plan import Plan, copied, cover, mixed
from cpshift.graph.symbols import Bools, Ints
from cpshift.search.dp.choices import Rules
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.forest import Forest, forest, team_graph
from cpshift.search.dp.state import Regime
from cpshift.search.schedule import Schedule

_LOOSE = Regime(rho=0.15, noise=0.6, step=0.12, near=1.0, radius=0, jump=0.2)
_TRUE = _LOOSE._replace(rho=1e4, noise=0.01, step=0.0)
_OPEN = Regime(rho=0.25, noise=0.9, step=0.08, spread=3.0, near=1.0, radius=3, jump=0.2)
_TIMED, _DESCENT = Schedule(_LOOSE, _LOOSE), Schedule(_TRUE, _TRUE)
_COOLING = Schedule(_LOOSE, _LOOSE._replace(rho=0.8, noise=0.3))
_CHEAP = Schedule(_OPEN, _OPEN._replace(rho=0.4, noise=0.6, opening=0.7, spread=1.0))
_IDLE = 0.03  # about the moves of a sweep that go to each row and day without a duty
_SLICE = 1e6


class Mender:
    """Its walker holds only the duties that may change, on a site whose demand is what the others leave."""

    def __init__(self, engine: Engine, plan: Plan, seed: int, is_over: Callable[[], bool]) -> None:
        self.engine, self._walker, self._is_over = engine, Walker(copy(engine), plan, seed), is_over
        self._closed: tuple[bytes, Forest] | None = None

    def mended(self, plan: Plan, region: Bools, sweeps: float, opening: float = 0.0) -> Plan:
        """New breaks for the duties that reach some periods; then they may also change shifts, come and go.

        With `opening`, they may open new shifts for a while, at first for that share of the price.
        """
        instance, walker = self.engine.instance, self._walker
        begins = np.arange(instance.days) * instance.day + plan.start
        before = np.cumsum(np.r_[0, np.resize(region, instance.periods + instance.day + instance.longest)])
        reaches = before[begins + plan.length] > before[begins]
        kept = ((plan.length > 0) & ~reaches) | ~reaches.any(axis=0) & ~region.all()
        rules, others = self._without(plan, kept), plan._replace(length=plan.length * kept)
        free, timed = (np.where(kept, PINNED, tie).astype(np.int32) for tie in (FREE, SAME_TIMES))

        def walk(part: Plan, graphs: Forest, tie: Ints, schedule: Schedule, sweeps: float) -> None:
            ties, done = rules.ties._replace(plan=copied(part), tie=tie, fits=np.zeros_like(kept)), 0.0
            walker.rules = walker.engine.rules = Packed(rules._replace(forest=graphs, ties=ties))
            walker.load(part)
            np.add.at(walker.state.used, (others.start, others.length), others.length > 0)
            while done < sweeps and not self._is_over():
                done += walker.sweep(schedule.at(done / sweeps), _SLICE) / (walker.shifts + _IDLE * kept.size)

        walker.reset_prices()
        walk(plan._replace(length=plan.length * ~kept), self._within(plan), timed, _TIMED, sweeps / 8)
        if opening:
            cheap = _CHEAP._replace(first=_CHEAP.first._replace(opening=opening))
            walk(walker.plan, rules.forest, free, cheap, 2 * sweeps)
        closed = self._within(mixed(kept, plan, walker.plan))
        walk(walker.plan, closed, free, _COOLING, sweeps)
        walk(walker.best_plan, closed, free, _DESCENT, 4)
        return mixed(kept, plan, walker.best_plan)

    def _without(self, plan: Plan, kept: Bools) -> Rules:
        rules, covered = self.engine.rules.value, cover(self.engine.instance, plan, kept.astype(np.int32))
        cells = rules.site.cells.copy()
        for field in "demand", "enough", "floor":
            cells[field] -= covered
        return rules._replace(site=rules.site._replace(cells=cells))

    def _within(self, plan: Plan) -> Forest:
        """With only the starts and lengths that a plan has, on which moves are several times quicker."""
        instance, width = self.engine.instance, self.engine.instance.longest + 1
        times = np.unique(plan.start * width + plan.length)
        if self._closed is None or self._closed[0] != times.tobytes():
            graphs = dict[tuple[int, int], DayGraph]()
            for team in instance.teams:
                whole = team_graph(instance, team)[0]
                is_open = np.ones(whole.graph.nodes, np.bool_)
                is_open[whole.options] = np.isin(whole.starts * width + whole.lengths, times)
                part = whole.over(whole.graph.subgraph(is_open[whole.graph.head]))
                graphs |= {(team.place, day): part for day in range(instance.days)}
            self._closed = times.tobytes(), forest(instance, graphs)
        return self._closed[1]
