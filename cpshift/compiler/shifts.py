"""Productions for the inside of a shift type: its work, named breaks and free breaks.

They are left-linear. A nonterminal is a shift so far, known by the named breaks taken and the break time used, so a
limit on the time since the start is a limit on a production's length, and a clock limit is one on its start.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from cpshift.compiler.parts import Part, ranges
from cpshift.compiler.work import Memory, Prefixes, Span, Work
from cpshift.languages.production import Run
from cpshift.problem.rules import ANY, DAY, Break, FreeBreaks, Limit, ShiftType


class ShiftCompiler:
    def __init__(self, shift: ShiftType, work: Work, period: int, n: int) -> None:
        self.shift, self.work, self.parts, self.period, self.n = shift, work, work.parts, period, n
        self.free = shift.free_breaks or FreeBreaks("", Limit(1, 0))
        least, most = shift.work.periods(period)
        self.block: Span = max(least, 1), most
        least, most = shift.length.periods(period)
        self.lengths = defaultdict(list)  # by the break time in minutes that they ask for, or None
        for length in range(max(least, 1), min(most, work.longest) + 1):
            self.lengths[self.free.total_for(length * period)].append(length)
        asked = [max(lengths) if time is None else time // period for time, lengths in self.lengths.items()]
        self.most_time = max(asked, default=0) if self.free.total else None  # None: break time is not counted

    def whole(self) -> Iterator[tuple[Part, Span]]:
        """Nonterminals for whole shifts, each with lengths at which it is legal."""
        reached = {(0, 0)}
        for taken in range(len(self.shift.breaks) + 1):
            for time in range((self.most_time or 0) + 1):
                if (taken, time) in reached:
                    reached |= self._add_breaks(taken, time)
                    if taken == len(self.shift.breaks):
                        yield from self._endings(taken, time)

    def _periods(self, minutes: int) -> int:
        return -(-minutes // self.period)

    def _rules(self, taken: int) -> object:
        """All that a shift so far depends on."""
        return self.block, self.free, self.shift.switch, self.shift.breaks[:taken]

    def _break_lengths(self, limit: Limit) -> range:
        least, most = limit.periods(self.period)
        return range(max(least, 1), min(most, self.work.longest) + 1)

    def _closing_work(self, pause: int) -> int:
        """The least work that may end the shift after a break of this length."""
        return max(self.block[0], self._periods(self.free.last_before_end) - pause)

    def _rested(self, taken: int, time: int, closing: int) -> dict[Memory, Part]:
        """The shifts so far that end in a break."""
        return {m: self.parts("Rested", self._rules(taken), time, closing, m) for m in self.work.memories}

    def _closings(self, taken: int, time: int) -> list[int]:
        limits = [self.free.length, *(named.length for named in self.shift.breaks[:taken][-1:])]
        if self.most_time is not None and not time:
            return []
        return sorted({self._closing_work(pause) for limit in limits for pause in self._break_lengths(limit)})

    def _starts(self, taken: int, time: int) -> list[Prefixes]:
        """All that a block of work may follow."""
        rested = [self._rested(taken, time, closing) for closing in self._closings(taken, time)]
        if len(rested) > 1:
            either = {m: self.parts("Paused", self._rules(taken), time, m) for m in self.work.memories}
            for kind, memory in product(rested, either):
                self.parts.add(either[memory], kind[memory])
            rested = [either]
        return [*rested, *([{Memory(): None}] if (taken, time) == (0, 0) else [])]

    def _add_breaks(self, taken: int, time: int) -> set[tuple[int, int]]:
        """Follow a state with work and each break that may come next, and return the states that this reaches."""
        long_work, long_break = (self._periods(minutes) for minutes in self.free.after_long_work or (0, 0))
        least, most = self.block
        spans = [(least, min(most, long_work - 1)), (max(least, long_work), most)]
        brief, full = (
            {m: self.parts(kind, self._rules(taken), time, m) for m in self.work.memories} for kind in ("Brief", "Full")
        )
        for before in self._starts(taken, time):
            for heads, span in zip((brief, full), spans):
                if span[0] <= span[1]:
                    for memory, worked in self.work.after(before, span, self.shift.switch).items():
                        self.parts.add(heads[memory], worked)
        for memory in self.work.memories:
            self.parts.add(full[memory], brief[memory])
        reached = set()
        choices = [
            (Break(self.free.name, self.free.length), taken),
            *((b, taken + 1) for b in self.shift.breaks[taken:]),
        ]
        for rule, then_taken in choices[:2]:
            soonest, latest = rule.after.periods(self.period)
            soonest = max(soonest, self._periods(self.free.first_after))
            for pause in self._break_lengths(rule.length):
                then_time = 0 if self.most_time is None else time + pause
                if then_time <= (self.most_time or 0):
                    reached.add((then_taken, then_time))
                    span, placed = (soonest + pause, min(latest + pause, self.work.longest)), self._break(rule, pause)
                    for memory, head in self._rested(then_taken, then_time, self._closing_work(pause)).items():
                        self.parts.add(head, (full if pause >= long_break else brief)[memory], placed, length=span)
        return reached

    def _break(self, rule: Break, length: int) -> Part:
        part = self.parts("Break", rule.name, rule.at, length)
        if rule.at == ANY:
            return self.parts.add(part, Run(rule.name), length=length)
        for starts in ranges(t for t in range(self.n) if rule.at.readings(t * self.period % DAY)):
            self.parts.add(part, Run(rule.name), length=length, start=starts)
        return part

    def _endings(self, taken: int, time: int) -> Iterator[tuple[Part, Span]]:
        lengths = sorted([*self.lengths.get(None, []), *self.lengths.get(time * self.period, [])])
        lasts: list[tuple[Prefixes, int]] = [(self._rested(taken, time, c), c) for c in self._closings(taken, time)]
        lasts += [({Memory(): None}, self.block[0])] if (taken, time) == (0, 0) else []
        for before, least in lasts if lengths else ():
            for part in self.work.after(before, (least, self.block[1]), self.shift.switch).values():
                for span in ranges(lengths):
                    yield part, span
