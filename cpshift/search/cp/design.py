"""Di Gaspero et al.'s iterated local search for shift and break design.

It climbs by ChangeStaff, ResizeShift and ChangeBreaks, and when it is stuck, MergeShifts perturbs the plan. After a
move, the CP solver places the breaks of the duties touched. That is dear, so each move is the best of a random sample.
"""

from dataclasses import dataclass

import numpy as np

from cpshift.compiler.plan import Plan, copied, put
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.best import Score
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.break_subproblem import pauses_of, suits_break_model
from cpshift.models.opening import task_openings, word_of
from cpshift.models.shapes import derive, random_word, shape_of
from cpshift.models.subproblem import watched
from cpshift.search.cp import breaks
from cpshift.search.cp.design_moves import Cell, Design, Move, Times
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import distances, first_of

_SAMPLE = 80
_CHAIN = 400  # further moves, each with a clear gain by the estimate, before the breaks are placed
_WORTH = 2  # a clear gain, in periods of shortage
_SWEEPS = 3  # over about all duties
_PATIENCE = 25  # moves without a gain


@dataclass
class _Excursion:
    """A worker's climb from a perturbed plan."""

    plan: Plan
    score: Score


class IteratedSearch:
    def __init__(self, refill: Refill, chain: int) -> None:
        self.refill, self.context, self.instance = refill, refill.context, refill.instance
        self.by_break_model = suits_break_model(self.instance)
        self.price, self.chain = float(self.instance.under.mean()), chain
        self.legal: dict[Cell, dict[Times, None]] = {}
        self.idle: dict[int, int] = {}
        self.excursions: dict[int, _Excursion] = {}

    def move(self, turn: Turn[Plan], best: Plan) -> None:
        worker, away = turn.worker, self.excursions.get(turn.worker)
        stuck = self.idle.get(worker, 0) >= _PATIENCE
        if away and (stuck or away.score <= turn.search.score):
            del self.excursions[worker]
            away, stuck, self.idle[worker] = None, False, 0
        plan = away.plan if away else best
        found = self._perturbed(turn, plan) if stuck else self._neighbour(turn, plan)
        self.idle[worker] = 0 if stuck else self.idle.get(worker, 0) + 1
        if found is None:
            return
        score = self.context.score(found)
        if score < self.context.score(plan):
            self.idle[worker] = 0
            self.refill.offer(turn, found if away else plan, found)
        if stuck or (away and score < away.score):
            self.excursions[worker] = _Excursion(found, score)

    def _neighbour(self, turn: Turn[Plan], plan: Plan) -> Plan | None:
        rng, design = turn.rng, Design(self.instance, plan, self.legal)
        if self.by_break_model and design.shifts and rng.random() < 0.1:
            return self._change_breaks(turn, plan)
        before = design.times
        draw = design.resize if rng.random() < 0.3 else design.change_staff
        design.apply(_best(design, [draw(rng) for _ in range(_SAMPLE)], rng))
        draws = [design.resize, *[design.change_staff] * 3] * (_SAMPLE // 4)
        for _ in range(self.chain):
            watched(lambda: turn.search.is_over)
            move = _best(design, [draw(rng) for draw in draws], rng)
            if not move or design.estimate(move) >= -_WORTH * self.price * len(move) ** 0.5:
                break
            design.apply(move)
        changed = (cell for cell in before | design.times if before.get(cell) != design.times.get(cell))
        return self._applied(turn, plan, {cell: design.times.get(cell) for cell in changed})

    def _perturbed(self, turn: Turn[Plan], plan: Plan) -> Plan | None:
        design = Design(self.instance, plan, self.legal)
        return self._applied(turn, plan, _best(design, [design.merge(turn.rng) for _ in range(4)], turn.rng))

    def _change_breaks(self, turn: Turn[Plan], plan: Plan) -> Plan | None:
        """One duty takes a break more, or one fewer."""
        free = first_of(turn.rng.random(plan.length.shape), plan.length > 0, 1)
        row, day = np.argwhere(free)[0].tolist()
        count = len(pauses_of(self.instance, word_of(plan, row, day))) + int(turn.rng.choice([-1, 1]))
        return breaks.place(self.refill, turn, plan, free, {(row, day): max(count, 0)})[0]

    def _applied(self, turn: Turn[Plan], plan: Plan, move: Move) -> Plan | None:
        """The plan after a move, with new breaks in the duties touched, and in one beside a duty that is dropped."""
        if not move:
            return None
        moved, touched = copied(plan), np.zeros(plan.length.shape, np.bool_)
        for (row, day), times in move.items():
            if times is None:
                put(moved, row, day)
                middle = day * self.instance.day + int(plan.start[row, day] + plan.length[row, day] // 2)
                ranks = distances(self.instance, moved, middle) + turn.rng.random(touched.shape)
                touched |= first_of(ranks, moved.length > 0, 1)
            else:
                put(moved, row, day, times.start, times.kind, self._first_word(plan, (row, day), times, turn.rng))
                touched[row, day] = True
        return self._completed(turn, moved, touched) if self.instance.off > 1 else moved

    def _first_word(self, plan: Plan, cell: Cell, times: Times, rng: np.random.Generator) -> Ints:
        """The duty's breaks at their old clock times, if that is legal, and else random ones."""
        team = self.instance.teams[times.team]
        shape = shape_of(self.instance, team, cell[1])
        if plan.length[cell]:
            offsets = np.arange(times.length) + times.start - plan.start[cell]
            kept = word_of(plan, *cell)[offsets.clip(0, plan.length[cell] - 1)]
            if derive(shape, times.start, kept, times.kind):
                return kept
        option = (shape.types == times.kind) & (shape.starts == times.start) & (shape.lengths == times.length)
        return random_word(shape, int(option.argmax()), rng)

    def _completed(self, turn: Turn[Plan], plan: Plan, touched: Bools) -> Plan:
        """CP-SAT does best with a duty at a time; MiniZinc is slow to start, so it takes all duties at once."""
        if self.by_break_model and touched.any() and self.context.backend == "minizinc":
            found, _ = breaks.place(self.refill, turn, plan, touched, seconds=0.1 * touched.sum(), apart=True)
            return plan if found is None else breaks.one_by_one(self.refill, plan, found, plan)
        cells = turn.rng.permutation(np.argwhere(touched))
        by_day = [cells[cells[:, 1] == day] for day in np.unique(cells[:, 1])]
        for group in cells[:, None] if self.by_break_model else by_day:
            turn.offer(plan, score := self.context.score(plan))
            watched(lambda: turn.search.is_over)
            free = np.zeros(touched.shape, np.bool_)
            free[tuple(group.T)] = True
            if self.by_break_model:
                found, _ = breaks.place(self.refill, turn, plan, free)
            else:
                parts = list(task_openings(self.instance, self.context.ties, plan, free))
                found, _ = self.refill.best_of(turn, plan, self.refill.sieve.narrow(parts, plan, turn.rng))
            if found is not None and self.context.score(found) <= score:
                plan = found
        return plan


def _best(design: Design, moves: list[Move], rng: np.random.Generator) -> Move:
    """The move with the best estimate for each duty touched. Noise keeps one that fails from being tried for ever."""
    worth = [(design.estimate(move) / len(move) ** 0.5, move) for move in moves if move]
    return min(worth, key=lambda pair: pair[0] * rng.uniform(0.5, 1), default=(0.0, {}))[1]


def shift_design(refill: Refill, share: float, leading: bool) -> Neighbourhood[Plan]:
    """Unless it is `leading` the search, a turn is one move, so that it never holds a worker for long.

    A sketch has random breaks, which extra duties would only cover up. So it waits until those have been placed.
    """
    search = IteratedSearch(refill, _CHAIN if leading else 0)
    waits = leading and search.by_break_model and refill.context.sketcher is not None
    duties = _SWEEPS * refill.instance.demand.sum() / refill.instance.longest if waits else 0
    return neighbourhood("shift design", search.move, share=share, ready=lambda: refill.duties_placed >= duties)
