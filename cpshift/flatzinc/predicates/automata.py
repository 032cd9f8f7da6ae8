"""Automata and decision diagrams, with costs or without, as CP-SAT's `add_automaton`.

That takes neither costs nor a choice between transitions. So it reads a *label* at each position: transitions share one
if they have the same symbol and costs, but not if they leave the same state. Most often each symbol has one label, and
the automaton reads the word itself.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.comparisons import same_length
from cpshift.flatzinc.predicates.lookups import fixed_element, rows_of
from cpshift.flatzinc.relations import InDomain, equal, is_value
from cpshift.flatzinc.syntax import members
from cpshift.flatzinc.views import View, fixed, total

_WIDEST_ALPHABET = 10**6


class _Move(NamedTuple):
    source: int
    symbol: int
    target: int
    costs: tuple[int, ...] = ()  # one for each resource


class _Label(NamedTuple):
    symbol: int
    costs: tuple[int, ...]
    rank: int  # among the like moves from one state


def _run(
    encoder: Encoder, word: list[View], start: int, accepting: Domain, moves: Iterable[_Move], resources: int = 0
) -> list[View]:
    """Require an accepting run on the word, and return its total of each resource."""
    distinct = list(dict.fromkeys(moves))
    if not (word and distinct):
        if word or not accepting.contains(start):
            encoder.fail()
        return [fixed(0)] * resources
    own_labels = _labels(distinct)
    labels = sorted(set(own_labels))
    if len(labels) == len({label.symbol for label in labels}):
        code = {label: label.symbol for label in labels}
        read = word
    else:
        code = {label: number for number, label in enumerate(labels, 1)}
        read = [_label_of(encoder, letter, labels) for letter in word]
    codes = Domain.from_values(list(code.values()))
    for letter in read:
        InDomain(letter, codes).require(encoder)
    finals = [state for state in sorted({move.target for move in distinct}) if accepting.contains(state)]
    if finals:
        transitions = [(move.source, code[label], move.target) for move, label in zip(distinct, own_labels)]
        encoder.model.add_automaton([encoder.affine(letter) for letter in read], start, finals, transitions)
    else:
        encoder.fail()
    prices = [{code[label]: label.costs[resource] for label in labels} for resource in range(resources)]
    return [total([_priced(encoder, letter, own) for letter in read]) for own in prices]


def _labels(moves: list[_Move]) -> list[_Label]:
    seen: Counter[tuple[int, int, tuple[int, ...]]] = Counter()
    labels = []
    for source, symbol, _, costs in moves:
        labels.append(_Label(symbol, costs, seen[source, symbol, costs]))
        seen[source, symbol, costs] += 1
    return labels


def _label_of(encoder: Encoder, letter: View, labels: list[_Label]) -> View:
    """The number, from 1, of a label that writes the letter."""
    label = encoder.integer(Domain(1, len(labels)), is_choice=True)
    for symbol in sorted({own.symbol for own in labels}):
        writers = [is_value(encoder, label, number) for number, own in enumerate(labels, 1) if own.symbol == symbol]
        equal(total(writers), is_value(encoder, letter, symbol)).require(encoder)
    return label


def _priced(encoder: Encoder, letter: View, prices: dict[int, int]) -> View:
    """The price of a letter that is one of those priced."""
    if not any(prices.values()):
        return fixed(0)
    first = min(prices)
    if max(prices) - first > _WIDEST_ALPHABET:
        raise InputError(f"its symbols lie more than {_WIDEST_ALPHABET:,} apart")
    return fixed_element(encoder, letter.plus(1 - first), [prices.get(s, 0) for s in range(first, max(prices) + 1)])


def _cells(table: list, symbols: Domain) -> list[tuple[int, int]]:
    """The state and the symbol of each cell in a table of transitions."""
    states = len(rows_of(table, symbols.size()))
    alphabet = members(symbols) if states else []
    return [(state, symbol) for state in range(1, states + 1) for symbol in alphabet]


def regular(
    encoder: Encoder, word: list[View], symbols: Domain, targets: list[int], start: int, accepting: Domain
) -> None:
    moves = [_Move(*cell, target) for cell, target in zip(_cells(targets, symbols), targets) if target]
    _run(encoder, word, start, accepting, moves)


def nondeterministic(
    encoder: Encoder, word: list[View], symbols: Domain, targets: list[Domain], start: int, accepting: Domain
) -> None:
    cells = _cells(targets, symbols)
    states = Domain(1, len(cells) // symbols.size())
    reached = [members(own.intersection_with(states)) for own in targets]
    _run(encoder, word, start, accepting, [_Move(*cell, target) for cell, own in zip(cells, reached) for target in own])


def cost_regular(
    encoder: Encoder,
    word: list[View],
    symbols: Domain,
    targets: list[int],
    start: int,
    accepting: Domain,
    costs: list[int],
) -> View:
    same_length(targets, costs)
    cells = _cells(targets, symbols)
    moves = [_Move(*cell, target, (cost,)) for cell, target, cost in zip(cells, targets, costs) if target]
    return _run(encoder, word, start, accepting, moves, 1)[0]


def diagram(
    encoder: Encoder, word: list[View], sources: list[int], symbols: list[Domain], targets: list[int], costs: list[int]
) -> View:
    """A decision diagram is an automaton that leads from node 1 to node 0."""
    same_length(sources, symbols, targets, costs)
    possible = Domain(min((letter.low for letter in word), default=0), max((letter.high for letter in word), default=0))
    moves = [
        _Move(source, symbol, target, (cost,))
        for source, own, target, cost in zip(sources, symbols, targets, costs)
        for symbol in members(own.intersection_with(possible))
    ]
    return _run(encoder, word, 1, Domain(0, 0), moves, 1)[0]


def with_resources(
    encoder: Encoder,
    word: list[View],
    start: int,
    accepting: Domain,
    sources: list[int],
    symbols: list[int],
    targets: list[int],
    by_transition: list[int],
    priced_symbols: Domain,
    by_symbol: list[int],
) -> list[View]:
    """The library's `cpshift_cost_regular`, with its tables [resource, transition] and [resource, position, symbol]."""
    same_length(sources, symbols, targets)
    uses = rows_of(by_transition, len(sources))
    costs = [tuple(own[transition] for own in uses) for transition in range(len(sources))]
    totals = _run(encoder, word, start, accepting, map(_Move, sources, symbols, targets, costs), len(uses))
    rows = rows_of(by_symbol, priced_symbols.size())
    if len(rows) != len(uses) * len(word):
        raise InputError("its costs by symbol must have a row for each resource and position")
    for resource in range(len(uses)):
        own = rows[resource * len(word) : (resource + 1) * len(word)]
        prices = [_priced(encoder, letter, dict(zip(members(priced_symbols), row))) for letter, row in zip(word, own)]
        totals[resource] = total([totals[resource], *prices])
    return totals
