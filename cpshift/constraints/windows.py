"""Côté, Gendron and Rousseau's grammars for shifts whose breaks lie in windows, after Thompson and Aykin."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import groupby
from numbers import Integral
from typing import NamedTuple

from cpshift import limits
from cpshift.errors import InputError
from cpshift.languages.grammar import Grammar
from cpshift.languages.production import Production

WORK, BREAK, REST = "work", "break", "rest"


class BreakWindow(NamedTuple):
    """A break of `length` periods that starts from `earliest` to `latest` periods after its shift does."""

    length: int
    earliest: int
    latest: int


@dataclass(frozen=True)
class WindowShift:
    """A shift of `length` periods: with one break or none in Thompson's problems, and three in Aykin's.

    It starts in one of the periods `starts`, or in any. It begins and ends with work, and has work between breaks.
    """

    length: int
    breaks: Sequence[BreakWindow | tuple[int, int, int]] = ()
    _: KW_ONLY
    starts: Iterable[int] | None = None
    cost: float = 0


class WindowDay(NamedTuple):
    """The arguments for `add_implicit`. A cyclic day's words run on past midnight, and `wrap` folds them back."""

    grammar: Grammar
    n: int
    wrap: int | None


def break_windows(shifts: Sequence[WindowShift], periods: int, *, cyclic: bool = False) -> WindowDay:
    """The days of `periods` periods that hold one of the shifts, as words over "work", "break" and "rest"."""
    if not isinstance(periods, Integral) or periods < 1:
        raise InputError(f"periods must be a whole number from 1, not {periods!r}")
    limits.refuse_above(limits.WORD_LENGTH, periods, "periods")
    if not shifts:
        raise InputError("shifts lists no shift")
    productions = [Production("Day", body) for body in ("Shift", "Rest Shift", "Shift Rest", "Rest Shift Rest")]
    for head, symbol in (("Work", WORK), ("Break", BREAK), ("Rest", REST)):
        productions += Production(head, [symbol]), Production(head, [symbol, head])
    for k, shift in enumerate(shifts):
        _check(shift, periods, f"shifts[{k}]")
        productions += _shift(shift, f"Shift {k}", _starts(shift, periods, f"shifts[{k}]"))
    overhang = max(shift.length for shift in shifts) - 1 if cyclic else 0
    return WindowDay(Grammar("Day", productions), periods + overhang, periods if cyclic else None)


def _shift(shift: WindowShift, name: str, starts: list[tuple[int, int]]) -> Iterator[Production]:
    """Each prefix that ends with a break is a nonterminal, and the break's window bounds that prefix's length."""
    before: list[str] = []
    for k, (length, earliest, latest) in enumerate(shift.breaks):
        pause, prefix = f"Break of {length}", f"{name} to break {k}"
        yield Production(pause, ["Break"], length=length)
        yield Production(prefix, [*before, "Work", pause], length=(earliest + length, latest + length))
        before = [prefix]
    yield Production(name, [*before, "Work"], length=shift.length, cost=shift.cost)
    yield from (Production("Shift", [name], start=span) for span in starts)


def _starts(shift: WindowShift, periods: int, place: str) -> list[tuple[int, int]]:
    """The allowed starts, as ranges."""
    starts = list(range(periods) if shift.starts is None else shift.starts)
    if not starts or not all(isinstance(t, Integral) and 0 <= t < periods for t in starts):
        raise InputError(f"{place}.starts must list some periods from 0 to {periods - 1}")
    runs = [list(run) for _, run in groupby(enumerate(sorted(set(starts))), lambda pair: pair[1] - pair[0])]
    return [(run[0][1], run[-1][1]) for run in runs]


def _check(shift: WindowShift, periods: int, place: str) -> None:
    if not isinstance(shift, WindowShift):
        raise InputError(f"{place} must be a WindowShift, not {shift!r}")
    if not isinstance(shift.length, Integral) or not 1 <= shift.length <= periods:
        raise InputError(f"{place}.length must be from 1 to {periods} periods, not {shift.length!r}")
    free = 1  # the first offset at which the next break can start
    for k, window in enumerate(shift.breaks):
        if not (isinstance(window, Sequence) and len(window) == 3 and all(isinstance(x, Integral) for x in window)):
            raise InputError(f"{place}.breaks[{k}] must be (length, earliest, latest) in periods, not {window!r}")
        length, earliest, latest = window
        start = max(free, earliest)
        if length < 1 or earliest < 0 or start > latest or start + length >= shift.length:
            raise InputError(f"{place}.breaks[{k}]: {tuple(window)} leaves no room for the break, with work around it")
        free = start + length + 1
