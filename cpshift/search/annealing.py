"""The DP neighbourhood's turns. Each worker walks on from where it stopped, through cycles of growing length."""

import math
import time
from dataclasses import dataclass

from cpshift.compiled.packed import Packed
from cpshift.compiler.plan import Plan, copied
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.context import Context
from cpshift.search.descent import descend
from cpshift.search.dp.choices import Rules
from cpshift.search.dp.engine import Walker
from cpshift.search.narrowing import narrowed
from cpshift.search.schedule import Schedule, cycle_sweeps, schedules

_SLICE = 3e6  # the most units of work between two looks at the clock and the schedule
_TURN, _TURN_SWEEPS = 1e8, 1000  # a turn ends after this much work, or sooner on a small problem
_STEPS = 30  # the least number of slices in a cycle
_MELTED = 0.3  # the progress by which a walk has left the plan that it began from
_MARGINS = (0.1, 0.05, 0.3, 0.1, math.inf)  # by cycle, in the problem's scale: how poor a shift may look to the LP


@dataclass
class _Cycle:
    number: int
    schedule: Schedule
    sweeps: float
    priced: bool  # whether the LP had ended when it began
    began: float
    seconds: float  # the most that it may take
    progress: float = 0.0
    slice: float = _SLICE / 100


class Annealing:
    def __init__(self, context: Context) -> None:
        self.context = context
        self._schedules = schedules(context.instance)
        self._favourite = self._schedules[0]
        self._walks: dict[int, tuple[Walker, _Cycle]] = {}
        self._rules: dict[float, Packed[Rules]] = {}

    def neighbourhood(self) -> Neighbourhood[Plan]:
        return Neighbourhood("dp", self.turn, share=4.0)

    def turn(self, turn: Turn[Plan]) -> None:
        if turn.worker not in self._walks:
            assert turn.search.best is not None
            walker = Walker(self.context.engine, turn.search.best, int(turn.rng.integers(2**63)))
            self._walks[turn.worker] = walker, self._begin(turn, walker, None)
        walker, cycle = self._walks[turn.worker]
        until, moves = walker.work + _TURN, walker.moves
        while (
            walker.work < until
            and walker.moves - moves < _TURN_SWEEPS * (walker.shifts + 1)
            and not turn.search.is_over
        ):
            if cycle.progress >= 1 or (self._is_priced and not cycle.priced):
                cycle = self._begin(turn, walker, cycle)
            self._advance(turn, walker, cycle)
        self.context.dp_turns += 1
        self._walks[turn.worker] = walker, cycle

    @property
    def _is_priced(self) -> bool:
        """Whether the LP's prices are there to start from. They fit where it relaxes no rule over days."""
        return self.context.relaxation is not None and all(team.pooled for team in self.context.instance.teams)

    def _begin(self, turn: Turn[Plan], walker: Walker, last: _Cycle | None) -> _Cycle:
        """Begin a cycle from the best plan. One that would leave too little time for the next takes it all."""
        context, search, now = self.context, turn.search, time.monotonic()
        number = last.number + 1 if last else max((cycle.number for _, cycle in self._walks.values()), default=0)
        sweeps, seconds = cycle_sweeps(number), max(0.97 * search.seconds_left, 1e-3)
        if last and not turn.repeatable and seconds < 2.5 * (now - last.began) * sweeps / last.sweeps:
            sweeps = math.inf if last.progress >= 1 and seconds > now - last.began else sweeps
        relaxation = context.relaxation if self._is_priced else None
        margin = _MARGINS[(number + turn.worker) % len(_MARGINS)] if relaxation else math.inf
        if margin not in self._rules:
            prices = relaxation.prices if relaxation and margin < math.inf else None
            graphs = narrowed(context.instance, prices, margin * context.engine.scale)
            self._rules[margin] = context.engine.narrowed(graphs) if graphs else context.engine.rules
        assert search.best is not None
        walker.rules = self._rules[margin]
        walker.load(search.best)
        if relaxation:
            walker.reset_prices(relaxation.prices)
        explores = number > 3 and sweeps < math.inf and turn.rng.random() < 0.5
        schedule = self._schedules[turn.rng.integers(len(self._schedules))] if explores else self._favourite
        return _Cycle(number, schedule, sweeps, relaxation is not None, now, seconds)

    def _advance(self, turn: Turn[Plan], walker: Walker, cycle: _Cycle) -> None:
        before = cycle.progress
        gone = walker.sweep(cycle.schedule.at(before), cycle.slice) / max(walker.shifts, 1) / cycle.sweeps
        cycle.slice = min(_SLICE, cycle.slice / max(gone * _STEPS, 0.25))
        cycle.progress += gone
        if not turn.repeatable:
            cycle.progress = max(cycle.progress, (time.monotonic() - cycle.began) / cycle.seconds)
        self._offer(turn, walker, cycle)
        if before < _MELTED <= cycle.progress < 1:
            walker.load(walker.plan)
        if cycle.progress >= 1:
            walker.load(walker.best_plan)
            for _ in descend(walker, turn.search, cycle.slice):
                self._offer(turn, walker, cycle)

    def _offer(self, turn: Turn[Plan], walker: Walker, cycle: _Cycle) -> None:
        known = turn.search.score
        if walker.best < (known.violation, known.cost - 1e-6 * turn.search.unit):
            plan = copied(walker.best_plan)
            turn.offer(plan, self.context.score(plan))
            self._favourite = cycle.schedule if cycle.progress > _MELTED else self._favourite
