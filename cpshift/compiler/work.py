"""Productions for work between breaks: stretches, changes of activity, and the no-return rule."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from cpshift import limits
from cpshift.compiler.parts import Part, Parts
from cpshift.graph.symbols import Symbol
from cpshift.languages.production import Run

Span = tuple[int, int]
# "any": activities may recur. "once": no return to one. "ordered": no return, and only in the order given.
Order = Literal["any", "once", "ordered"]


class Memory(NamedTuple):
    """What the rest of a shift must know of the activities so far, which go by their places."""

    last: int | None = None
    used: frozenset[int] = frozenset()


Prefixes = Mapping[Memory, Part | None]  # for each memory, the shifts so far that leave it; None is the empty one


class Work:
    def __init__(self, parts: Parts, stretches: Mapping[Symbol, Span], order: Order, switch_cost: float, longest: int):
        self.parts, self.order, self.switch_cost, self.longest = parts, order, switch_cost, longest
        self.symbols = list(stretches)
        self.stretches = [(max(least, 1), min(most, longest)) for least, most in stretches.values()]
        self.remembers = len(stretches) > 1 and (order != "any" or switch_cost > 0)
        self.memories = self._memories()
        self._done: dict[object, dict[Memory, Part]] = {}

    def steps(self, memory: Memory) -> Iterator[tuple[int, Memory, float]]:
        """Each activity that may come next, with the memory after it and the cost of the change."""
        for a in range(len(self.symbols)):
            if not self.remembers or a == memory.last:
                yield a, memory, 0.0
            elif a not in memory.used and (self.order != "ordered" or a >= (memory.last or 0)):
                used = memory.used | {a} if self.order == "once" else memory.used
                yield a, Memory(a, used), 0.0 if memory.last is None else self.switch_cost

    def after(self, before: Prefixes, span: Span, switch: bool) -> dict[Memory, Part]:
        """The prefixes followed by one block of work, whose length is within the span."""
        span = max(span[0], 1), min(span[1], self.longest)
        if self.remembers and span == (1, self.longest):
            return self._runs(before, switch)
        key = tuple(before.items()), span, switch
        if key not in self._done:
            result = self._done[key] = {}
            for memory, prefix in before.items():
                for then, block in self._runs({memory: None}, switch).items():
                    limited = self.parts.add(self.parts("Block", block, span), block, length=span)
                    head = self.parts("Worked", key, then)
                    result[then] = self.parts.add(head, prefix, limited, length=(1, self.longest))
        return self._done[key]

    def _memories(self) -> list[Memory]:
        memories, seen = [Memory()], {Memory()}
        for memory in memories:
            fresh = [then for _, then, _ in self.steps(memory) if then not in seen]
            seen.update(fresh)
            memories += fresh
            limits.refuse_above(limits.STATES // 50, len(memories), "sets of activities under the no-return rule")
        return memories

    def _run(self, a: int, most: int) -> Part:
        span = self.stretches[a][0], min(self.stretches[a][1], most)
        return self.parts.add(self.parts("Stretch", a, span), Run(self.symbols[a]), length=span)

    def _runs(self, before: Prefixes, switch: bool) -> dict[Memory, Part]:
        """The prefixes followed by stretches of activities: just one, unless the activity may switch."""
        key = tuple(before.items()), switch
        if key not in self._done:
            switch = switch and len(self.symbols) > 1
            if switch and not self.remembers and all(most == self.longest for _, most in self.stretches):
                self._done[key] = {Memory(): self._pieces()}
            else:
                self._done[key] = self._chain(key, before, switch)
        return self._done[key]

    def _pieces(self) -> Part:
        """With no upper limits, work is any sequence of pieces from m to 2m - 1 long, where m is the least stretch.

        That is ambiguous, but far smaller than a chain that knows the last activity.
        """
        piece, work = self.parts("Piece"), self.parts("Work")
        for a, (least, _) in enumerate(self.stretches):
            self.parts.add(piece, self._run(a, 2 * least - 1))
        self.parts.add(work, piece)
        return self.parts.add(work, work, piece, length=(1, self.longest))

    def _chain(self, key: object, before: Prefixes, switch: bool) -> dict[Memory, Part]:
        """Ready(a) is whatever a stretch of a may follow, and In(a) is that and the stretch."""
        parts, result = self.parts, {}
        sources: list[tuple[Memory, int | None, Part | None]] = [(m, None, prefix) for m, prefix in before.items()]
        seen = set()
        for memory, last, prefix in sources:
            for a, then, cost in self.steps(memory):
                if a == last:
                    continue
                inside, run = parts("In", key, then, a), self._run(a, self.longest)
                if prefix is None:
                    parts.add(inside, run, cost=cost)
                else:
                    ready = parts.add(parts("Ready", key, then, a), prefix, cost=cost)
                    parts.add(inside, ready, run, length=(1, self.longest))
                if inside not in seen:
                    seen.add(inside)
                    result[then] = parts.add(parts("Work", key, then), inside)
                    sources += [(then, a, inside)] if switch else []
        return result
