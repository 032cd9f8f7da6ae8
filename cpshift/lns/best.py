"""What the workers of a search share: the best solution, the bound, and the rules for stopping."""

import math
import threading
import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from cpshift.lns.progress import Progress

S = TypeVar("S")


class Score(NamedTuple):
    """Less is better: first in what a solution lacks to be legal, then in cost."""

    violation: float
    cost: float


class Search(Generic[S]):
    """The best solution and bound so far, shared by the workers, and the rules for stopping."""

    def __init__(
        self, time_limit: float, *, tolerance: float = 0.0, iterations: int | None = None,
        on_progress: Callable[[Progress], object] | None = None, stop: threading.Event | None = None,
    ) -> None:  # fmt: skip
        self.began = time.monotonic()
        self.deadline = self.began + time_limit
        self.tolerance, self.iterations, self.on_progress = tolerance, iterations, on_progress
        self.best: S | None = None
        self.score = Score(math.inf, math.inf)
        self.bound = -math.inf  # infinite once the problem is proved infeasible
        self.grain = 0.0  # if not 0, every cost is a multiple of it, and bounds are rounded up to one
        self.unit = 1.0  # the least price in the problem, or less: a millionth of it is taken for rounding error
        self.progress: list[Progress] = []
        self.stop = threading.Event()  # set when the search is over; whatever runs long must watch it
        self.lock = threading.RLock()
        self.threads = math.inf  # how many may be at work
        self._asked = stop or threading.Event()

    def postpone(self, seconds: float) -> None:
        """Leave some seconds that have passed out of the time."""
        self.began, self.deadline = self.began + seconds, self.deadline + seconds

    @property
    def seconds(self) -> float:
        return self.deadline - self.began

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def ceiling(self) -> float:
        """The cost of the best legal solution."""
        score = self.score
        return math.inf if score.violation else score.cost

    @property
    def is_proved(self) -> bool:
        """Whether the best solution is within the tolerance of the bound, or there is proved to be none."""
        slack = self.tolerance * abs(self.score.cost) + 1e-6 * self.unit
        return self.bound == math.inf or (self.score.violation == 0 and self.score.cost - self.bound <= slack)

    @property
    def is_over(self) -> bool:
        if self._asked.is_set() or self.seconds_left <= 0 or self.is_proved:
            self.stop.set()
        return self.stop.is_set()

    def give_way(self) -> bool:
        """Wait while no thread may be at work, as a long move does now and then. Returns whether the search is over."""
        while not self.threads and not self.is_over:
            self.stop.wait(0.02)
        return self.is_over

    def offer(self, solution: S, score: Score) -> float:
        """Keep a solution that is no worse than the best, and return by how much it is better."""
        with self.lock:
            old = self.score
            if score.violation > old.violation or (score > old and score.cost - old.cost > 1e-9 * self.unit):
                return 0.0
            self.best, self.score = solution, score
            gain = old.cost - score.cost if score.violation == old.violation else old.violation - score.violation
            if gain <= 1e-9 * self.unit:
                return 0.0
            if score.violation == 0:
                self._report()
            return gain if gain < math.inf else 0.0

    def raise_bound(self, bound: float) -> None:
        if self.grain and math.isfinite(bound):
            bound = self.grain * math.ceil((bound - 1e-9 * abs(bound)) / self.grain - 1e-5)
        with self.lock:
            if bound - self.bound > 1e-9 * self.unit:
                self.bound = bound
                self._report()

    def _report(self) -> None:
        cost = self.score.cost if self.score.violation == 0 else None
        bound = min(self.bound, math.inf if cost is None else cost)
        self.progress.append(Progress(time.monotonic() - self.began, cost, bound if math.isfinite(bound) else None))
        if self.on_progress:
            self.on_progress(self.progress[-1])
