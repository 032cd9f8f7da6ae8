"""The DP neighbourhood's turns. Each worker walks on from where it stopped, through cycles of growing length."""

import math
import time
from dataclasses import dataclass

from cpshift.problem.compiler.plan import Plan, copied
from cpshift.search.adaptive import Neighbourhood, Score, Turn
from cpshift.search.context import Context
from cpshift.search.dp.engine import Walker
from cpshift.search.dp.move import Rules
from cpshift.search.dp.state import SHIFTS, Regime
from cpshift.search.narrowing import narrowed
from cpshift.search.schedule import Schedule, schedule

_SLICE = 3e6  # units of work between two looks at the clock and the schedule
_SLICES = 40  # in a turn
_GROWTH = 1.5  # of one cycle's length over the last one's
_MARGINS = (0.5, 0.25, 1.0, math.inf)  # by cycle, in the problem's scale: how poor a shift may look by the LP's prices
_DESCENT = Regime(rho=1e3, noise=0.01, step=0.0, near=0.5, jump=0.3, window=1.5)


@dataclass
class _Cycle:
    number: int
    schedule: Schedule
    sweeps: float
    priced: bool  # whether it began with the LP's prices
    began: float
    seconds: float  # the most that it may take
    progress: float = 0.0


class Annealing:
    def __init__(self, context: Context) -> None:
        self.context = context
        self._walks: dict[int, tuple[Walker, _Cycle]] = {}
        self._rules: dict[float, Rules] = {}

    def neighbourhood(self) -> Neighbourhood[Plan]:
        return Neighbourhood("dp", self.turn, share=1.0)

    def turn(self, turn: Turn[Plan]) -> None:
        search = turn.search
        if turn.worker not in self._walks:
            assert search.best is not None
            walker = Walker(self.context.engine, search.best, int(turn.rng.integers(2**63)))
            self._walks[turn.worker] = walker, self._begin(turn, walker, None)
        walker, cycle = self._walks[turn.worker]
        for _ in range(_SLICES):
            if search.is_over:
                break
            if cycle.progress >= 1 or (
                self.context.relaxation and not cycle.priced and self.context.instance.days == 1
            ):
                cycle = self._begin(turn, walker, cycle)
            moves = walker.sweep(cycle.schedule.at(cycle.progress), _SLICE)
            cycle.progress += max(moves, 1) / max(walker.state.totals[SHIFTS], 1.0) / cycle.sweeps
            if not turn.repeatable:
                cycle.progress = max(cycle.progress, (time.monotonic() - cycle.began) / cycle.seconds)
            if cycle.progress >= 1:
                self.context.prices = walker.prices
                self._descend(turn, walker)
            self._offer(turn, walker)
        self._walks[turn.worker] = walker, cycle
        if self.context.prices is None:
            self.context.prices = walker.prices

    def _begin(self, turn: Turn[Plan], walker: Walker, last: _Cycle | None) -> _Cycle:
        """Begin a cycle from the best plan. One that would leave too little time for the next takes it all."""
        context, search, now = self.context, turn.search, time.monotonic()
        number, relaxation = last.number + 1 if last else 0, context.relaxation
        plan = schedule(context.instance, number + turn.worker)
        sweeps, seconds = plan.sweeps * _GROWTH ** min(number, 40), max(0.97 * search.seconds_left, 1e-3)
        if (
            last
            and last.progress >= 1
            and not turn.repeatable
            and seconds < (now - last.began) * _GROWTH * (1 + _GROWTH)
        ):
            sweeps = math.inf
        margin = _MARGINS[(number + turn.worker) % len(_MARGINS)] if relaxation else math.inf
        if margin not in self._rules:
            prices = relaxation.prices if relaxation and margin < math.inf else None
            self._rules[margin] = context.engine.narrowed(
                narrowed(context.instance, prices, margin * context.engine.scale)
            )
        assert search.best is not None
        walker.rules = self._rules[margin]
        walker.load(search.best)
        if relaxation and context.instance.days == 1:
            walker.reset_prices(relaxation.prices)
        return _Cycle(number, plan, sweeps, relaxation is not None, now, seconds)

    def _descend(self, turn: Turn[Plan], walker: Walker) -> None:
        """From the best plan of the cycle, take only what truly pays, while that helps."""
        self._offer(turn, walker)
        walker.load(walker.notes.best)
        before = Score(math.inf, math.inf)
        while not turn.search.is_over:
            moves = 0
            while moves < 3 * walker.state.totals[SHIFTS] + 1 and not turn.search.is_over:
                moves += max(walker.sweep(_DESCENT, _SLICE / 4), 1)
            if walker.best >= before:
                break
            before = walker.best

    def _offer(self, turn: Turn[Plan], walker: Walker) -> None:
        best, known = walker.best, turn.search.score
        if best < (known.violation, known.cost - 1e-6) and best.violation < math.inf:
            plan = copied(walker.notes.best)
            turn.offer(plan, self.context.score(plan))
