"""The arguments of a constraint on one word, checked in full before the model is touched."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr, LiteralT

from cpshift import scaling
from cpshift.constraints.flow import Language, unrolled
from cpshift.constraints.lap import Lap
from cpshift.constraints.parses import cheapest
from cpshift.constraints.sequence import Coding, Sequenced
from cpshift.constraints.variables import Term, check_model, read_literal
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Costs, Floats, Symbol
from cpshift.languages.automaton import Automaton, hashables
from cpshift.languages.layers import Horizon, unroll_lap
from cpshift.languages.operations import live_states
from cpshift.pricing.resources import Gauge, Resource, gauges


class Options(NamedTuple):
    only_if: LiteralT | None
    symbols: Iterable[Symbol] | None
    scale: int | None
    horizon: Horizon = "closed"
    history: Iterable[Symbol] = ()
    resources: Iterable[Resource] = ()
    change_cost: float | None = None
    builtin: bool = False


class Builtin(NamedTuple):
    """The arguments of CP-SAT's `add_automaton`."""

    expressions: list[Any]
    start: int
    accepting: list[int]
    transitions: list[tuple[int, int, int]]


@dataclass(frozen=True)
class Rule:
    """The tables have a row per position and a column per symbol of the coding."""

    graph: Graph
    row: Sequenced
    active: Term
    costs: Floats  # finite
    allowed: Bools  # by the domains of xs
    banned: Bools  # by an infinite cost
    gauges: list[Gauge]
    laps: list[Lap]  # one on a cyclic horizon
    change_cost: float | None
    scale: int
    builtin: Builtin | None = None  # in place of the flow

    @property
    def always(self) -> bool:
        return self.active.bounds[0] == 1


def read_rule(
    model: CpModel, xs: Iterable[Any], language: Language, argument: str, costs: Costs | None, options: Options
) -> Rule:
    check_model(model)
    if not isinstance(xs, Iterable) or isinstance(xs, Mapping | LinearExpr):
        raise InputError(f"xs must be a sequence with an entry for each position, not {type(xs).__name__}")
    xs, options, change_cost = list(xs), _checked(options), options.change_cost
    graph = _unroll(language, len(xs), argument, options)
    active = read_literal(model, True if options.only_if is None else options.only_if, "only_if")
    coding = Coding(graph.symbols, options.symbols)
    measured = gauges(options.resources, graph, coding.table)
    if change_cost is not None:
        coding.learn_priced(costs)
    table = np.zeros((graph.n, len(coding.symbols))) if costs is None else coding.table(costs, graph.n, "costs")
    row = Sequenced(model, xs, coding)
    table = np.pad(table, [(0, 0), (0, len(coding.symbols) - table.shape[1])])  # xs may have named more integers
    banned = np.isinf(table)
    finite = np.where(banned, 0.0, table)
    amounts = np.r_[graph.cost, finite.ravel(), [float(change_cost or 0)] * graph.n]
    scale = _scale(amounts, measured, options.scale)
    laps = [Lap(graph)] if options.horizon == "cyclic" and graph.n else []
    rule = Rule(graph, row, active, finite, row.allowed(), banned, measured, laps, change_cost, scale)
    builtin = options.builtin and options.horizon != "infix"  # CP-SAT's automaton has only one start
    if builtin and isinstance(language, Automaton) and language.is_deterministic and _is_plain(rule):
        return replace(rule, builtin=_builtin(language, row, options))
    return rule


def _checked(options: Options) -> Options:
    price = options.change_cost
    if price is not None and not (isinstance(price, Real) and 0 <= float(price) < math.inf):
        raise InputError(f"change_cost must be a finite number from 0, not {price!r}")
    return options._replace(history=hashables(options.history, "history"))


def _scale(amounts: Floats, measured: list[Gauge], given: int | None) -> int:
    """The scale of the costs. By default it also makes whole the price of a resource's smallest step."""
    scale = scaling.choose_scale(amounts, given, "costs")
    priced = [(np.array([side.price for side in gauge.sides]), gauge) for gauge in measured if gauge.sides]
    for prices, gauge in priced:
        own = scaling.choose_scale(prices / (gauge.scale if given else 1), given, "the price of a resource")
        scale = given or max(scale, own * gauge.scale)
    most = sum(side.price * side.most / gauge.scale for _, gauge in priced for side in gauge.sides)
    scaling.refuse_overflow(np.abs(amounts).sum() + most, scale, "costs")
    return int(scale)


def _unroll(language: Language, n: int, argument: str, options: Options) -> Graph:
    if options.horizon == "cyclic" and isinstance(language, Automaton):
        return unroll_lap(language, n, tuple(options.history))
    graph = unrolled(language, n, options.horizon, options.history, argument)
    if graph.n != n:
        raise InputError(f"xs has {n} positions, but {argument} was unrolled over {graph.n}")
    return graph


def _is_plain(rule: Rule) -> bool:
    """Whether nothing depends on the arcs of the graph."""
    return (
        rule.always
        and rule.change_cost is None
        and not (rule.laps or rule.graph.is_empty or rule.graph.cost.any())
        and all(gauge.table is not None for gauge in rule.gauges)
        and {type(x) for x in rule.row.positions} == {Term}
    )


def _builtin(automaton: Automaton, row: Sequenced, options: Options) -> Builtin:
    live, code = live_states(automaton), row.coding.code
    number = {state: k for k, state in enumerate(automaton.states) if state in live}
    (start,) = automaton.after(options.history)
    return Builtin(
        [x.expression for x in row.positions if isinstance(x, Term)],
        number[start],
        [k for state, k in number.items() if options.horizon == "open" or state in automaton.accepting],
        [(number[p], code[symbol], number[q]) for p, symbol, q in automaton.transitions if p in live and q in live],
    )


def why_empty(rule: Rule) -> str:
    """Why no word fits the language and the domains, or nothing if one does."""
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
