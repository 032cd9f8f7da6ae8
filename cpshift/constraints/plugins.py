"""REGULAR, COST-REGULAR and GRAMMAR for any CP-SAT model. Each checks all its arguments before it adds anything."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr, LiteralT

from cpshift.constraints import scaling
from cpshift.constraints.flow import Language, unrolled, warn_empty
from cpshift.constraints.lap import Lap
from cpshift.constraints.parses import cheapest
from cpshift.constraints.resources import Meter, Resource
from cpshift.constraints.sequence import Coding, Row
from cpshift.constraints.variables import check_model, read_literal
from cpshift.constraints.word import Rule, WordHandle
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Costs, Symbol
from cpshift.languages.automaton import Automaton, hashables
from cpshift.languages.grammar import Grammar
from cpshift.languages.layers import Horizon, unroll_lap


def add_regular(
    model: CpModel,
    xs: Iterable[Any],
    automaton: Automaton | Graph,
    *,
    only_if: LiteralT | None = None,
    horizon: Horizon = "closed",
    history: Iterable[Symbol] = (),
    resources: Iterable[Resource] = (),
    change_cost: float | None = None,
    symbols: Iterable[Symbol] | None = None,
    scale: int | None = None,
) -> WordHandle:
    """`xs` spells a word of the automaton. It holds variables, constants, or mappings of symbol to literal.

    Integer symbols stand for themselves, and named ones for their place in `symbols`, by default the automaton's.
    While `only_if` is false, the rule binds nothing and costs 0. With a `change_cost` it is soft: any word is
    allowed, at that price for each position that must change to reach a legal one.
    """
    xs, graph = _unroll(xs, automaton, "automaton", horizon, history)
    return _add(model, xs, graph, None, only_if, symbols, scale, resources, change_cost, horizon)


def add_cost_regular(
    model: CpModel,
    xs: Iterable[Any],
    automaton: Automaton | Graph,
    costs: Costs,
    *,
    only_if: LiteralT | None = None,
    horizon: Horizon = "closed",
    history: Iterable[Symbol] = (),
    resources: Iterable[Resource] = (),
    change_cost: float | None = None,
    symbols: Iterable[Symbol] | None = None,
    scale: int | None = None,
) -> WordHandle:
    """`add_regular`, with `costs[position][symbol]` in the handle's cost. An infinite cost forbids."""
    xs, graph = _unroll(xs, automaton, "automaton", horizon, history)
    return _add(model, xs, graph, costs, only_if, symbols, scale, resources, change_cost, horizon)


def add_grammar(
    model: CpModel,
    xs: Iterable[Any],
    grammar: Grammar | Graph,
    costs: Costs | None = None,
    *,
    only_if: LiteralT | None = None,
    symbols: Iterable[Symbol] | None = None,
    scale: int | None = None,
) -> WordHandle:
    """`xs` spells a word of the grammar. The other arguments are those of `add_cost_regular`."""
    xs, graph = _unroll(xs, grammar, "grammar", "closed", ())
    return _add(model, xs, graph, costs, only_if, symbols, scale, (), None, "closed")


def _unroll(
    xs: Iterable[Any], language: Language, argument: str, horizon: Horizon, history: Iterable[Symbol]
) -> tuple[list[Any], Graph]:
    if not isinstance(xs, Iterable) or isinstance(xs, Mapping | LinearExpr):
        raise InputError(f"xs must be a sequence with an entry for each position, not {type(xs).__name__}")
    xs = list(xs)
    if horizon == "cyclic" and isinstance(language, Automaton):
        return xs, unroll_lap(language, len(xs), hashables(history, "history"))
    graph = unrolled(language, len(xs), horizon, history, argument)
    if graph.n != len(xs):
        raise InputError(f"xs has {len(xs)} positions, but {argument} was unrolled over {graph.n}")
    return xs, graph


def _add(
    model: CpModel, xs: list[Any], graph: Graph, costs: Costs | None, only_if: LiteralT | None,
    symbols: Iterable[Symbol] | None, scale: int | None, resources: Iterable[Resource], change_cost: float | None,
    horizon: Horizon,
) -> WordHandle:  # fmt: skip
    check_model(model)
    active = read_literal(model, True if only_if is None else only_if, "only_if")
    if change_cost is not None and not (isinstance(change_cost, Real) and 0 <= float(change_cost) < math.inf):
        raise InputError(f"change_cost must be a finite number from 0, not {change_cost!r}")
    if not isinstance(resources, Iterable):
        raise InputError("resources must be a list of Resource")
    coding = Coding(graph.symbols, symbols)
    meters = [Meter(resource, graph, coding, f"resources[{k}]") for k, resource in enumerate(resources)]
    if change_cost is not None:
        coding.learn_priced(costs)
    table = np.zeros((graph.n, len(coding.symbols))) if costs is None else coding.table(costs, graph.n, "costs")
    row = Row(model, xs, coding)
    table = np.pad(table, [(0, 0), (0, len(coding.symbols) - table.shape[1])])
    banned = np.isinf(table)
    finite = np.where(banned, 0.0, table)
    amounts = np.r_[graph.cost, finite.ravel(), [float(change_cost or 0)] * graph.n]
    scale = scaling.choose_scale(amounts, scale, "costs")
    scaling.refuse_overflow(np.abs(amounts).sum(), scale, "costs")
    laps = [Lap(graph)] if horizon == "cyclic" and graph.n else []
    rule = Rule(graph, row, active, finite, row.allowed(), banned, meters, laps, change_cost, scale)
    if why := _why_empty(rule):
        warn_empty(graph, why, "the model is infeasible" if rule.always else "only_if must be false", 3)
    return WordHandle(model, rule)


def _why_empty(rule: Rule) -> str:
    closed = (rule.banned | ~rule.allowed)[:, : len(rule.graph.symbols)]
    if rule.graph.is_empty or rule.change_cost is not None or not closed.any():
        return rule.graph.why
    if cheapest(rule.graph, np.where(closed, np.inf, 0.0)) is not None:
        return ""
    for t, possible in enumerate(rule.graph.possible()):
        if all(shut or symbol not in possible for symbol, shut in zip(rule.graph.symbols, closed[t])):
            needed = [symbol for symbol in rule.graph.symbols if symbol in possible]
            return f"xs[{t}] must be one of {needed}, which its domain or an infinite cost rules out"
    return "no word fits the domains of xs at a finite cost"
