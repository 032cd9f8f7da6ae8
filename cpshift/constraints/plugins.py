"""REGULAR, COST-REGULAR and GRAMMAR for any CP-SAT model. Each checks all its arguments before it adds anything."""

from collections.abc import Iterable
from typing import Any

from ortools.sat.python.cp_model import CpModel, LiteralT

from cpshift.constraints.flow import warn_empty
from cpshift.constraints.rule import Options, Rule, read_rule, why_empty
from cpshift.constraints.word import WordHandle
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Costs, Symbol
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.languages.layers import Horizon
from cpshift.pricing.resources import Resource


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
    builtin: bool = True,
) -> WordHandle:
    """`xs` spells a word of the automaton. It holds variables, constants, or mappings of symbol to literal.

    Integer symbols stand for themselves, and named ones for their place in `symbols`, by default the automaton's.
    While `only_if` is false, the rule binds nothing and costs 0. With a `change_cost` it is soft: any word is
    allowed, at that price for each position that must change to reach a legal one.

    With `builtin`, a plain rule goes to CP-SAT's `add_automaton`, which finds solutions sooner. The flow bounds better.
    """
    options = Options(only_if, symbols, scale, horizon, history, resources, change_cost, builtin)
    return _add(model, read_rule(model, xs, automaton, "automaton", None, options))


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
    builtin: bool = False,
) -> WordHandle:
    """`add_regular`, with `costs[position][symbol]` in the handle's cost. An infinite cost forbids."""
    options = Options(only_if, symbols, scale, horizon, history, resources, change_cost, builtin)
    return _add(model, read_rule(model, xs, automaton, "automaton", costs, options))


def add_grammar(
    model: CpModel,
    xs: Iterable[Any],
    grammar: Grammar | Graph,
    costs: Costs | None = None,
    *,
    only_if: LiteralT | None = None,
    resources: Iterable[Resource] = (),
    symbols: Iterable[Symbol] | None = None,
    scale: int | None = None,
) -> WordHandle:
    """`xs` spells a word of the grammar. The other arguments are those of `add_cost_regular`."""
    options = Options(only_if, symbols, scale, resources=resources)
    return _add(model, read_rule(model, xs, grammar, "grammar", costs, options))


def _add(model: CpModel, rule: Rule) -> WordHandle:
    if why := why_empty(rule):
        warn_empty(rule.graph, why, "the model is infeasible" if rule.always else "only_if must be false", 3)
    return WordHandle(model, rule)
