"""Ready-made automata for the rules that most rosters have."""

import math
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral, Real
from typing import Any

from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Symbol, Word, alphabet
from cpshift.languages.automaton import Automaton, hashables
from cpshift.languages.operations import Step, explore


def stretch_rule(
    symbols: Iterable[Symbol],
    of: Any,
    min: int = 1,
    max: int | None = None,
    *,
    preferred: tuple[int, int | None] | None = None,
    price: float = 1,
) -> Automaton:
    """Every unbroken run of `of`, a symbol or a collection of symbols, lasts from `min` to `max` positions.

    A run costs `price` for each position by which it falls short of the `preferred` range, or passes it.
    """
    known, members = _members(symbols, of)
    hard = _range((min, max), "min and max")
    soft = hard if preferred is None else _range(preferred, "preferred")
    if soft[0] > hard[1] or soft[1] < hard[0]:
        raise InputError(f"preferred: the range {preferred} lies outside the hard one, {(min, max)}")
    _check_price(price)
    return _stretch(known, members, hard, soft, 0 if preferred is None else price)


def _stretch(known: Word, members: Word, hard: tuple[int, float], soft: tuple[int, float], price: float) -> Automaton:
    """The state is the length of the run. Moves charge what it would cost if it ended now, less what it has paid."""
    top = max(1, *(bound for bound in (*hard, *soft) if bound < math.inf))

    def penalty(run: int) -> float:
        return price * max(soft[0] - run, run - soft[1], 0) if run else 0

    def may_end(run: int) -> bool:
        return not 0 < run < hard[0]

    def steps(run: int) -> Iterator[Step]:
        for symbol in known:
            if symbol in members and run < hard[1]:
                yield symbol, min(run + 1, top), penalty(run + 1) - penalty(run)
            elif symbol not in members and may_end(run):
                yield symbol, 0, 0

    return Automaton(*explore(0, steps, may_end), symbols=known)


def count_rule(symbols: Iterable[Symbol], of: Any, min: int = 0, max: int | None = None) -> Automaton:
    """From `min` to `max` positions hold `of`, a symbol or a collection of symbols."""
    known, members = _members(symbols, of)
    low, high = _range((min, max), "min and max")

    def steps(seen: int) -> Iterator[Step]:
        for symbol in known:
            if symbol not in members or (max is None and seen == low):
                yield symbol, seen, 0
            elif seen < high:
                yield symbol, seen + 1, 0

    return Automaton(*explore(0, steps, lambda seen: seen >= low), symbols=known)


def succession_rule(
    symbols: Iterable[Symbol], forbidden: Iterable[Sequence[Symbol]], *, price: float | None = None
) -> Automaton:
    """No sequence in `forbidden`, such as ("night", "early") or ("night", "off", "early"), occurs unbroken.

    With a `price` they may occur, and each occurrence costs that much, overlapping ones too.
    """
    if price is not None:
        _check_price(price)
    known = alphabet(hashables(symbols, "symbols"))
    if not isinstance(forbidden, Iterable):
        raise InputError(f"forbidden must list sequences of symbols, not be {forbidden!r}")
    banned = {_known(sequence, known, f"forbidden[{k}]") for k, sequence in enumerate(forbidden)}
    prefixes = {(), *(sequence[:k] for sequence in banned for k in range(len(sequence)))}

    def steps(recent: Word) -> Iterator[Step]:
        for symbol in known:
            endings = [(*recent, symbol)[k:] for k in range(len(recent) + 2)]
            occurrences = len(banned.intersection(endings))
            if price is not None or not occurrences:
                yield symbol, next(ending for ending in endings if ending in prefixes), (price or 0) * occurrences

    return Automaton(*explore((), steps, lambda _: True), symbols=known)


def _check_price(price: Any) -> None:
    if not isinstance(price, Real) or not math.isfinite(price):
        raise InputError(f"price must be a finite number, not {price!r}")


def _members(symbols: Iterable[Symbol], of: Any) -> tuple[Word, Word]:
    known = alphabet(hashables(symbols, "symbols"))
    single = isinstance(of, str) or not isinstance(of, Iterable) or any(of == s for s in known if type(s) is type(of))
    return known, _known([of] if single else of, known, "of")


def _known(symbols: Iterable[Symbol], known: Word, argument: str) -> Word:
    listed = hashables(symbols, argument)
    if not listed:
        raise InputError(f"{argument} names no symbol")
    for symbol in listed:
        if symbol not in known:
            raise InputError(f"{argument} names the unknown symbol {symbol!r}{suggestion(symbol, known)}")
    return listed


def _range(bounds: Any, argument: str) -> tuple[int, float]:
    match bounds:
        case (Integral() as low, Integral() | None as high) if int(low) >= 0 and (high is None or low <= high):
            return int(low), math.inf if high is None else int(high)
    raise InputError(f"{argument} must be whole numbers from 0, the least first, not {bounds!r}")
