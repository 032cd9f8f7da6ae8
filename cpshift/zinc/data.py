"""Automata, grammars and graphs as data for the MiniZinc library."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from cpshift import scaling
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints, Symbol
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.languages.production import Production, Run
from cpshift.zinc import dzn

LARGEST = 2**31 - 2  # Gecode's and Chuffed's integers end here
_INTS, _SETS = "array[int] of int", "array[int] of set of int"
_Items = dict[str, tuple[str, Any]]  # the type and the value of each parameter


def to_minizinc(
    language: Automaton | Grammar | Graph,
    name: str = "rule",
    *,
    symbols: Iterable[Symbol] | None = None,
    scale: int | None = None,
    declare: bool = False,
) -> str:
    """The text of a data file that gives a language to the library's predicates, in parameters that begin with `name`.

    Integer symbols stand for themselves. Named ones stand for their place, from 1, in `symbols`, which is by default
    the language's own alphabet; give the members of your enum in order. Costs are multiplied by `scale`, by default
    the least power of ten that makes them whole. With `declare`, the text declares its parameters too, and is a
    file to include.
    """
    if not isinstance(language, Automaton | Grammar | Graph):
        raise InputError(f"language must be an Automaton, a Grammar or a Graph, not {type(language).__name__}")
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)):
        raise InputError(f"name must be a letter followed by letters, digits or underscores, not {name!r}")
    code = _codes(language.symbols, symbols)
    if isinstance(language, Automaton):
        items = _automaton(language, code, scale)
    elif isinstance(language, Grammar):
        items = _grammar(language, code, scale)
    else:
        items = _graph(language, code, scale)
    items |= {"codes": (_INTS, list(code.values())), "names": ("array[int] of string", [str(s) for s in code])}
    return dzn.assignments({f"{f'{kind}: ' * declare}{name}_{part}": value for part, (kind, value) in items.items()})


def arc_table(graph: Graph, codes: Sequence[int] | Ints, costs: Ints) -> Ints:
    """The library's table for a graph, whose first rows are its arcs in order.

    An arc writes one of its runs itself, unless that would repeat a long run. The other runs get a row each.
    """
    if graph.is_empty:
        return np.zeros((0, 7), np.int64)
    number = np.r_[0, graph.nodes - np.arange(1, graph.nodes)]
    uses = np.bincount(np.r_[graph.left, graph.right], minlength=graph.nodes)
    inline = (np.arange(graph.nodes) < graph.leaves) & ((uses == 1) | (graph.length == 1))
    inline[0] = False
    on_left = inline[graph.left]
    on_right = inline[graph.right] & ~on_left
    left, right = np.where(on_left, 0, graph.left), np.where(on_right, 0, graph.right)
    apart = np.setdiff1d(np.r_[left, right], np.r_[0, graph.leaves : graph.nodes])
    run = np.r_[graph.left * on_left + graph.right * on_right, apart]
    symbol = np.r_[0, np.asarray(codes, np.int64)[graph.label[1 : graph.leaves]]]
    below = [np.r_[column, np.zeros_like(apart)] for column in (number[left], number[right], costs)]
    written = [column[run] * (run > 0) for column in (symbol, graph.start, graph.length)]
    return np.column_stack([number[np.r_[graph.head, apart]], *below, *written]).astype(np.int64)


def automaton_table(automaton: Automaton, code: Mapping[Any, Any]) -> tuple[Ints, set[int]]:
    """A row (from, symbol, to) for each transition, and the accepting states. The start is state 1."""
    ends = (state for source, _, target in automaton.transitions for state in (source, target))
    number = {state: k for k, state in enumerate(dict.fromkeys([automaton.start, *ends]), 1)}
    rows = [(number[source], code[symbol], number[target]) for source, symbol, target in automaton.transitions]
    return np.array(rows, np.int64).reshape(-1, 3), {k for state, k in number.items() if state in automaton.accepting}


def _codes(alphabet: Sequence[Any], given: Iterable[Symbol] | None) -> dict[Symbol, int]:
    if given is None and all(isinstance(symbol, Integral) for symbol in alphabet):
        return {symbol: int(symbol) for symbol in alphabet}
    order = list(alphabet if given is None else given)
    code = {symbol: k for k, symbol in enumerate(order, 1)}
    if len(code) < len(order):
        raise InputError("symbols names a symbol twice")
    if missing := [symbol for symbol in alphabet if symbol not in code]:
        raise InputError(f"symbols lacks {missing[0]!r}, which the language uses")
    return code


def _whole(costs: Any, scale: int | None) -> tuple[Ints, int]:
    amounts = np.asarray(costs, np.float64)
    scale = scaling.choose_scale(amounts, scale, "costs")
    if (dearest := np.abs(amounts).max(initial=0)) * scale > LARGEST:
        raise InputError(f"costs: {dearest:g} at a scale of {scale:,} would overflow a solver's integers; lower scale")
    return scaling.whole(amounts, scale), scale


def _automaton(automaton: Automaton, code: dict[Symbol, int], scale: int | None) -> _Items:
    table, accepting = automaton_table(automaton, code)
    costs, scale = _whole(automaton.costs, scale)
    return {
        "start": ("int", 1),
        "accepting": ("set of int", accepting),
        **{part: (_INTS, column) for part, column in zip(("from", "symbol", "to"), table.T)},
        "cost": (_INTS, costs),
        "scale": ("int", scale),
    }


def _grammar(grammar: Grammar, code: dict[Symbol, int], scale: int | None) -> _Items:
    runs = dict.fromkeys(s for p in grammar.productions for s in p.body if isinstance(s, Run))
    spelt_out = [Production(run, body) for run in runs for body in ([run.symbol], [run.symbol, run])]
    productions = [*grammar.productions, *spelt_out]
    heads = dict.fromkeys([grammar.start, *(p.head for p in productions)])
    number = code | {head: k for k, head in enumerate(heads, max(code.values(), default=0) + 1)}
    table = np.full((len(productions), 1 + max(len(p.body) for p in productions)), None)
    for row, p in zip(table, productions):
        row[: 1 + len(p.body)] = [number[symbol] for symbol in (p.head, *p.body)]
    costs, scale = _whole([p.cost for p in productions], scale)
    return {
        "start": ("int", number[grammar.start]),
        "productions": ("array[int, int] of opt int", table),
        "lengths": (_SETS, [dzn.IntRange(*p.length) for p in productions]),
        "starts": (_SETS, [dzn.IntRange(*p.start) for p in productions]),
        "cost": (_INTS, costs),
        "scale": ("int", scale),
    }


def _graph(graph: Graph, code: dict[Symbol, int], scale: int | None) -> _Items:
    costs, scale = _whole(graph.cost, scale)
    return {
        "n": ("int", graph.n),
        "graph": ("array[int, int] of int", arc_table(graph, [code[s] for s in graph.symbols], costs)),
        "scale": ("int", scale),
    }
