"""The large neighbourhood search loop, for any kind of solution.

Workers take turns at neighbourhoods. Each neighbourhood's share of the time follows its recent gain per second, and
its size grows while it solves its subproblems and shrinks while it does not.
"""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from cpshift.lns.best import S, Score, Search
from cpshift.lns.progress import Earnings

_MEMORY = 20.0  # seconds over which a neighbourhood's past fades by a factor of e
_NOMINAL = 0.25  # what a turn counts as in a repeatable run, where no choice may depend on the clock


@dataclass
class Turn(Generic[S]):
    """One call of a neighbourhood, which reads `search.best` and offers what it finds."""

    search: Search[S]
    worker: int
    rng: np.random.Generator
    size: float  # how much to free, in the neighbourhood's own unit
    repeatable: bool  # if so, limit a solver by its deterministic time, and let no choice depend on the clock
    gain: float = 0.0
    added: Sequence["Neighbourhood[S]"] = ()  # to the search, once the turn ends

    def offer(self, solution: S, score: Score) -> None:
        self.gain += self.search.offer(solution, score)


@dataclass
class Neighbourhood(Generic[S]):
    """`move` returns True if it solved its subproblem in time, False if not, and None if size is not the matter."""

    name: str
    move: Callable[[Turn[S]], bool | None]
    size: float = 1.0
    sizes: tuple[float, float] = (1.0, math.inf)
    share: float = 0.05  # its weight when it earns nothing; the earners divide a further weight of 1
    ready: Callable[[], bool] = lambda: True
    counts: bool = True  # toward the search's iterations
    turns: float = math.inf  # how many more it may take
    at_once: float = math.inf  # how many workers may be in it
    threads: int = 1  # that a turn keeps busy


@dataclass
class _Account:
    calls: int = 0
    improvements: int = 0
    gain: float = 0.0
    seconds: float = 0.0
    recent_gain: float = 0.0
    recent_seconds: float = 0.0
    busy: int = 0


class _Loop(Generic[S]):
    def __init__(self, search: Search[S], neighbourhoods: Sequence[Neighbourhood[S]], repeatable: bool) -> None:
        self.search, self.neighbourhoods, self.repeatable = search, list(neighbourhoods), repeatable
        self.accounts = [_Account() for _ in neighbourhoods]
        self.turns = 0
        self.errors: list[BaseException] = []

    def work(self, worker: int, rng: np.random.Generator) -> None:
        try:
            while not self.search.is_over and self.turns != self.search.iterations:
                if (k := self._choose()) is None:
                    self.search.stop.wait(0.01)
                else:
                    self._take(k, Turn(self.search, worker, rng, self.neighbourhoods[k].size, self.repeatable))
        except BaseException as error:
            self.errors.append(error)
            self.search.stop.set()

    def _choose(self) -> int | None:
        """The ready neighbourhood that is furthest behind its share of the recent time."""
        with self.search.lock:
            pairs = enumerate(zip(self.neighbourhoods, self.accounts))
            ready = [k for k, (n, account) in pairs if n.turns > 0 and account.busy < n.at_once and n.ready()]
            busy = sum(n.threads * account.busy for n, account in zip(self.neighbourhoods, self.accounts))
            if not ready or self.turns == self.search.iterations or busy >= self.search.threads:
                return None
            rates = {k: self.accounts[k].recent_gain / (self.accounts[k].recent_seconds + _NOMINAL) for k in ready}
            total = sum(rates.values()) or 1.0

            def load(k: int) -> float:
                account = self.accounts[k]
                weight = self.neighbourhoods[k].share + rates[k] / total
                return (account.recent_seconds + _NOMINAL * (bool(account.calls) + account.busy + 0.1)) / weight

            chosen = min(ready, key=load)
            self.accounts[chosen].busy += 1
            self.neighbourhoods[chosen].turns -= 1
            self.turns += self.neighbourhoods[chosen].counts
            return chosen

    def _take(self, k: int, turn: Turn[S]) -> None:
        neighbourhood, own, began = self.neighbourhoods[k], self.accounts[k], time.monotonic()
        solved = neighbourhood.move(turn)
        seconds = time.monotonic() - began
        with self.search.lock:
            if solved is not None:
                least, most = neighbourhood.sizes
                neighbourhood.size = min(max(neighbourhood.size * (1.12 if solved else 0.8), least), most)
            spent = _NOMINAL if self.repeatable else seconds * neighbourhood.threads
            for account in self.accounts:
                account.recent_gain *= math.exp(-4 * spent / _MEMORY)
                account.recent_seconds *= math.exp(-spent / _MEMORY)
            own.recent_gain += turn.gain
            own.recent_seconds += spent
            own.calls += 1
            own.improvements += turn.gain > 0
            own.gain += turn.gain
            own.seconds += seconds
            own.busy -= 1
            self.neighbourhoods += turn.added
            self.accounts += (_Account() for _ in turn.added)
            counted = (account for n, account in zip(self.neighbourhoods, self.accounts) if n.counts)
            if self.turns == self.search.iterations and not any(account.busy for account in counted):
                self.search.stop.set()


def run(
    search: Search[S], neighbourhoods: Sequence[Neighbourhood[S]], workers: int, seed: int,
    meanwhile: Callable[[], object] = lambda: None,
) -> tuple[Earnings, ...]:  # fmt: skip
    """Search until the time, the iterations or the gap run out. One worker and an iteration limit repeat exactly.

    `meanwhile` is called many times a second, in the caller's thread.
    """
    loop = _Loop(search, neighbourhoods, repeatable=workers == 1 and search.iterations is not None)
    generators = np.random.default_rng(seed % 2**64).spawn(workers)
    threads = [threading.Thread(target=loop.work, args=pair, daemon=True) for pair in enumerate(generators)]
    for thread in threads:
        thread.start()
    try:
        for thread in threads:
            while thread.is_alive() and not search.is_over:
                thread.join(0.02)
                meanwhile()
    finally:
        search.stop.set()
        for thread in threads:
            thread.join()
    if loop.errors:
        raise loop.errors[0]
    pairs = zip(loop.neighbourhoods, loop.accounts)
    return tuple(Earnings(n.name, a.calls, a.improvements, a.gain, a.seconds) for n, a in pairs if a.calls)
