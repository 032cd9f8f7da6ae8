"""Dahmen and Rekik's tabu search: mend the worst shortage that is not tabu, with the shifts that could cover it."""

import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cpshift.compiler.duty import day_table
from cpshift.compiler.plan import Plan, cover
from cpshift.graph.symbols import Bools, Floats
from cpshift.lns.best import Score
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.opening import Opening
from cpshift.search.cp.promising import ARCS_PER_SHIFT, lowest
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import cell_costs, distances, first_of, skilled, with_room

_TENURE = 6  # moves for each activity, as in the paper; it varies at random by half
_INTENSIFY, _DIVERSIFY = 4, 7  # the moves since a new best at which each is due
_REMEMBERED = 20  # plans


class Tabu:
    """It walks from a plan of its own, and takes up the search's best whenever that is better than its last best."""

    def __init__(self, refill: Refill) -> None:
        self.refill, self.instance = refill, refill.instance
        self.current: Plan | None = None
        self.level: Score | None = None
        self.tabu: deque[int] = deque(maxlen=2 * _TENURE * self.instance.activities)
        self.visited: deque[Plan] = deque(maxlen=_REMEMBERED)
        self.idle = 0
        self.busy = threading.Lock()

    def move(self, turn: Turn[Plan], best: Plan) -> bool | None:
        with self.busy:
            if self.current is None or turn.search.score != self.level:
                self.current, self.level, self.idle = best, turn.search.score, 0
            self.idle += 1
            phase = self.idle % _DIVERSIFY
            plan = best if phase == _INTENSIFY else self.current
            activity, period = self._worst(plan, turn.rng)
            parts = self.refill.openings(turn, plan, self._could_cover(turn, plan, activity, period))
            if not parts:
                return None
            if phase in (0, _INTENSIFY):
                narrowed = self._recalled(parts, plan, turn.rng, intensify=phase > 0)
            else:
                covering = [self._covering(part, plan, activity, period, turn.rng) for part in parts]
                narrowed = self.refill.sieve.narrow(covering, plan, turn.rng, max(turn.size / len(parts), 1))
            found, proved = self.refill.best_of(turn, plan, narrowed)
            if found is not None and self.refill.context.score(found).violation <= turn.search.score.violation:
                self.refill.offer(turn, plan, found)
                self.visited.append(found)
                self.current = found
            return proved

    def _worst(self, plan: Plan, rng: np.random.Generator) -> tuple[int, int]:
        """The cell with the dearest shortage, or failing that surplus, that is not tabu."""
        at_work = cover(self.instance, plan)
        costs = cell_costs(self.instance, plan)
        costs = costs + (at_work < self.instance.demand) * (costs > 0) * costs.max() + 1e-6 * rng.random(costs.shape)
        tenure = round(_TENURE * self.instance.activities * rng.uniform(0.5, 1.5))
        costs.ravel()[list(self.tabu)[-min(tenure, max(int((costs > 1e-6).sum()) - 1, 1)) :]] = -1
        self.tabu.append(int(costs.argmax()))
        return divmod(self.tabu[-1], self.instance.periods)

    def _could_cover(self, turn: Turn[Plan], plan: Plan, activity: int, period: int) -> Bools:
        instance, rng = self.instance, turn.rng
        on_the_day = np.arange(instance.days) == period // instance.day
        near = (on_the_day | (distances(instance, plan, period) == 0)) & skilled(instance, activity)[:, None]
        ranks = rng.random(near.shape) + ~near
        free = first_of(ranks, near & self.refill.movable & (plan.length > 0), round(turn.size))
        return with_room(self.refill, plan, free, ranks, rng)

    def _covering(self, opening: Opening, plan: Plan, activity: int, period: int, rng: np.random.Generator) -> Opening:
        """The present shift, and those that work the cell. Half the openings stay whole, to fill what those leave."""
        graph, t = opening.shape.graph, (period - opening.day * self.instance.day) % self.instance.periods
        if t >= graph.n or activity not in graph.symbols or graph.is_empty or rng.random() < 0.5:
            return opening
        table = np.zeros((graph.n, len(graph.symbols)))
        table[t, graph.symbols.index(activity)] = -1
        return opening.narrowed(replace(graph, cost=np.zeros(graph.arcs)).through(table) < 0, plan)

    def _recalled(
        self, openings: list[Opening], plan: Plan, rng: np.random.Generator, intensify: bool
    ) -> Iterator[Opening]:
        """The shifts with the most of what each employee has done in the visited plans, or else with the least.

        Diversifying drops the present shifts of a few employees, so that the walk must leave them.
        """
        forced = () if intensify else rng.permutation(len(openings))[:2].tolist()
        for k, opening in enumerate(openings):
            graph = opening.shape.graph
            if graph.is_empty:
                yield opening
                continue
            table = day_table(self.instance, graph, opening.day, self._frequency(opening) * (-1 if intensify else 1))
            through = replace(graph, cost=np.zeros(graph.arcs)).through(table + rng.normal(0, 0.2, table.shape))
            kept = [] if k in forced else [plan, *self.visited] if intensify else [plan]
            yield opening.narrowed(lowest(through, ARCS_PER_SHIFT), *kept)

    def _frequency(self, opening: Opening) -> Floats:
        """For each cell: the share of the visited plans in which the opening's employees work it."""
        counts = np.zeros(self.instance.demand.shape)
        for plan in self.visited:
            for row in opening.rows:
                counts.ravel()[self.refill.sieve.cells(plan, row, opening.day)] += 1 / len(self.visited)
        return counts


def tabu_search(refill: Refill, share: float) -> Neighbourhood[Plan]:
    tabu = Tabu(refill)
    return neighbourhood("tabu", tabu.move, size=6, sizes=(2, 1000), share=share, ready=lambda: not tabu.busy.locked())
