"""What each form of constraint means, for a reader that gets its expressions' values one at a time, in any order.

A meaning remembers as little as it can of what it has read, since each distinct memory is a state of an automaton.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

BROKEN = "broken"  # the memory once no further values can keep the constraint


def in_domain(value: int, domain: Sequence[int]) -> bool:
    """A domain of CP-SAT's lists the ends of its intervals."""
    end = bisect_left(domain, value)
    return end % 2 == 1 or (end < len(domain) and domain[end] == value)


def quotient(dividend: int, divisor: int) -> int:
    """Rounded toward zero, as CP-SAT does."""
    return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


class Meaning:
    start: Hashable = ()

    def __init__(self, data: Any, count: int) -> None:
        """`count` is the number of expressions."""
        self.data = data

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        raise NotImplementedError

    def accepts(self, memory: Any) -> bool:
        """Whether the constraint holds, once all is read and nothing was broken."""
        return True

    def charge(self, memory: Any) -> tuple[Hashable, int]:
        """The memory without the cost that it has run up, and that cost."""
        return memory, 0


class _Linear(Meaning):
    def read(self, memory: Any, place: int, value: int) -> Hashable:
        return memory if in_domain(value, self.data) else BROKEN


class _Odd(Meaning):
    def read(self, memory: Any, place: int, value: int) -> Hashable:
        return memory if value % 2 else BROKEN


class _Different(Meaning):
    start = frozenset[int]()

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        return BROKEN if value in memory else memory | {value}


class _Greatest(Meaning):
    """Remembers the target, and the result so far."""

    start: Hashable = None, None

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        target, result = memory
        if place == 0:
            return value, result
        return target, value if result is None else self.combine(result, value)

    def combine(self, result: int, value: int) -> int:
        return max(result, value)

    def accepts(self, memory: Any) -> bool:
        return bool(memory[0] == memory[1])


class _Product(_Greatest):
    start = None, 1

    def combine(self, result: int, value: int) -> int:
        return result * value


class _Quotient(Meaning):
    """Remembers the target, the dividend and the divisor."""

    start = None, None, None

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        return (*memory[:place], value, *memory[place + 1 :])

    def accepts(self, memory: Any) -> bool:
        target, dividend, divisor = memory
        return bool(divisor and target == quotient(dividend, divisor))


class _Remainder(_Quotient):
    def accepts(self, memory: Any) -> bool:
        target, dividend, divisor = memory
        return bool(divisor and target == dividend - divisor * quotient(dividend, divisor))


class _Element(Meaning):
    """Remembers the target, the index, and the items read that the index may still choose."""

    start = None, None, ()

    def __init__(self, data: Any, count: int) -> None:
        super().__init__(data, count)
        self._indices = [index for index, constant in enumerate(data) if constant is None]

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        target, index, items = memory
        if place == 0:
            target = value
        elif place > 1:
            items = (*items, (self._indices[place - 2], value))
        elif 0 <= value < len(self.data):
            index = value
        else:
            return BROKEN
        return target, index, tuple(item for item in items if index in (None, item[0]))

    def accepts(self, memory: Any) -> bool:
        target, index, items = memory
        return bool(target == dict(items).get(index, self.data[index]))


class _Table(Meaning):
    """Remembers the tuples that match so far, as the bits of a number."""

    def __init__(self, data: Any, count: int) -> None:
        values, self._is_negated = data
        self._matching: dict[tuple[int, int], int] = defaultdict(int)
        for k, value in enumerate(values):
            self._matching[k % count, value] |= 1 << k // count
        self.start = (1 << len(values) // count) - 1

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        return int(memory & self._matching[place, value])

    def accepts(self, memory: Any) -> bool:
        return bool(memory) != self._is_negated


class _Run(Meaning):
    """An automaton with a cost on each transition.

    Remembers its state, the place that it reads next, the values that came before their turn, and the cost.
    """

    def __init__(self, data: Any, count: int) -> None:
        start, self._accepting, transitions = data
        self._moves = {(tail, label): (head, cost) for tail, label, head, cost in transitions}
        self.start = start, 0, (), 0

    def read(self, memory: Any, place: int, value: int) -> Hashable:
        state, turn, early, cost = memory
        early = tuple(sorted([*early, (place, value)]))
        while early and early[0][0] == turn:
            if (move := self._moves.get((state, early[0][1]))) is None:
                return BROKEN
            state = move[0]
            cost += move[1]
            turn += 1
            early = early[1:]
        return state, turn, early, cost

    def accepts(self, memory: Any) -> bool:
        return memory[0] in self._accepting

    def charge(self, memory: Any) -> tuple[Hashable, int]:
        return (*memory[:3], 0), memory[3]


MEANINGS: dict[str, type[Meaning]] = {
    "linear": _Linear,
    "bool_xor": _Odd,
    "all_diff": _Different,
    "lin_max": _Greatest,
    "int_prod": _Product,
    "int_div": _Quotient,
    "int_mod": _Remainder,
    "element": _Element,
    "table": _Table,
    "automaton": _Run,
}
