"""Deterministic automata over days as one minimal table. Each person may need their own, so this works on arrays."""

from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from cpshift import limits
from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton


class MoveTable(NamedTuple):
    """State 0 starts."""

    target: Ints  # [state, symbol], or -1
    charge: Floats
    accepting: Ints


@lru_cache(maxsize=256)
def product_table(automata: tuple[Automaton, ...], symbols: int) -> MoveTable:
    whole = MoveTable(np.zeros((1, symbols), np.int32), np.zeros((1, symbols)), np.ones(1, np.int32))
    for automaton in automata:
        whole = _reached(whole, _table_of(automaton, symbols))
    return _minimal(whole)


@lru_cache(maxsize=1024)
def _table_of(automaton: Automaton, symbols: int) -> MoveTable:
    number = {state: k for k, state in enumerate(automaton.states)}
    target, charge = np.full((len(number), symbols), -1, np.int32), np.zeros((len(number), symbols))
    for (source, symbol, then), cost in zip(automaton.transitions, automaton.costs):
        cell = number[source], cast(int, symbol)
        target[cell], charge[cell] = number[then], cost
    return MoveTable(target, charge, np.array([state in automaton.accepting for state in number], np.int32))


def _reached(one: MoveTable, other: MoveTable) -> MoveTable:
    """The pairs of states that the start leads to. A pair's key is its first state times `size`, plus its second."""
    size, keys, fresh = len(other.target), np.zeros(1, np.int64), np.zeros(1, np.int64)

    def moves(pairs: Ints) -> Ints:
        first, second = one.target[pairs // size], other.target[pairs % size]
        return np.where((first >= 0) & (second >= 0), first.astype(np.int64) * size + second, -1)

    while len(fresh := np.setdiff1d(moves(fresh), np.r_[keys, -1])):
        keys = np.union1d(keys, fresh)
        limits.refuse_above(limits.STATES, len(keys), "states in an automaton")
    then, (first, second) = moves(keys), np.divmod(keys, size)
    target = np.where(then >= 0, np.searchsorted(keys, then), -1).astype(np.int32)
    return MoveTable(target, one.charge[first] + other.charge[second], one.accepting[first] & other.accepting[second])


def _minimal(whole: MoveTable) -> MoveTable:
    """Without the moves to states that never accept, and with states merged by Moore's refinement."""
    is_live = whole.accepting > 0
    while (more := is_live | np.append(is_live, False)[whole.target].any(axis=1)).sum() > is_live.sum():
        is_live = more
    target = np.where(np.append(is_live, False)[whole.target], whole.target, -1)
    charge = np.where(target >= 0, whole.charge, 0.0)
    first, block = _classes(np.c_[whole.accepting, charge, target < 0])
    while len((finer := _classes(np.c_[block, np.append(block, -1)[target]]))[0]) > len(first):
        first, block = finer
    return MoveTable(np.append(block, -1)[target[first]].astype(np.int32), charge[first], whole.accepting[first])


def _classes(rows: Floats | Ints) -> tuple[Ints, Ints]:
    """The first of each set of equal rows, in order, and each row's set."""
    number = dict[bytes, int]()
    block = np.array([number.setdefault(row.tobytes(), len(number)) for row in rows])
    return np.unique(block, return_index=True)[1], block
