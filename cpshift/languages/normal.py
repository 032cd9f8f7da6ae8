"""A grammar's normal form: bodies of one or two symbols, no empty ones, and no symbol reached twice by unit rules.

A set of positions is an integer with a bit for each; a negative one goes on for ever.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import product
from typing import NamedTuple

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.symbols import Symbol
from cpshift.languages.production import Production, Range, Run

_LONGEST = limits.WORD_LENGTH + 1


class Extent(NamedTuple):
    """The spans that a rule may cover."""

    shortest: int = 0
    longest: int = _LONGEST
    starts: int = -1
    ends: int = -1

    def meet(self, other: "Extent") -> "Extent":
        lengths = max(self.shortest, other.shortest), min(self.longest, other.longest)
        return Extent(*lengths, self.starts & other.starts, self.ends & other.ends)

    @property
    def is_open(self) -> bool:
        return self.shortest <= self.longest and bool(self.starts and self.ends)


class NormalRule(NamedTuple):
    head: int
    body: tuple[int, ...]
    window: Extent = Extent()
    cost: float = 0.0
    production: int = -1


@dataclass(frozen=True)
class NormalForm:
    """Symbols are numbers, and the start symbol is 0."""

    names: list[Symbol]  # None for the tail of a long body
    terminals: dict[int, Symbol]  # each a plain symbol or a Run
    rules: dict[int, list[NormalRule]]  # by head; the target of a unit rule comes before its head
    empty_cost: float | None  # of the empty word, if the grammar has it


def normalize(start: Symbol, productions: Sequence[Production], keep: Collection[Symbol] = ()) -> NormalForm:
    """The normal form. The nonterminals in `keep`, which lie on no unit cycle, keep nodes of their own."""
    number = {head: k for k, head in enumerate(dict.fromkeys([start, *(p.head for p in productions)]))}
    names, terminals, rules = _binary(number, productions)
    empties = _empties(rules, productions)
    by_head = defaultdict(list)
    for rule in _without_empties(rules, empties):
        by_head[rule.head].append(rule)
    opaque = {*terminals, *(number[name] for name in keep)}
    closed = {head: _untangle(head, by_head, opaque, productions) for head in list(by_head)}
    targets = {head: [r.body[0] for r in own if len(r.body) == 1] for head, own in closed.items()}
    ordered = {head: closed[head] for head in TopologicalSorter(targets).static_order() if head in closed}
    empty_cost = min((cost for starts, (cost, _) in empties[0].items() if starts & 1), default=None)
    return NormalForm(names, terminals, ordered, empty_cost)


def _positions(span: Range) -> int:
    least, most = min(span[0], _LONGEST), span[1]
    return -1 << least if most is None or most >= _LONGEST else (2 << most) - (1 << least)


def _binary(
    number: dict[Symbol, int], productions: Sequence[Production]
) -> tuple[list[Symbol], dict[int, Symbol], list[NormalRule]]:
    """Split long bodies, sharing their tails, and put a Run for each nonterminal that is nothing more."""
    names, rules, runs = list(number), [], _runs(productions)
    leaves: dict[Symbol, int] = {}
    tails: dict[tuple[int, ...], int] = {}

    def code(symbol: Symbol) -> int:
        if symbol not in number and symbol not in leaves:
            leaves[symbol] = len(names)
            names.append(symbol)
        return number[symbol] if symbol in number else leaves[symbol]

    for index, p in enumerate(productions):
        if p.head in runs and len(p.body) == 2:
            continue
        body = [code(symbol) for symbol in ((Run(p.body[0]),) if p.head in runs else p.body)]
        while len(body) > 2:
            if (pair := tuple(body[-2:])) not in tails:
                tails[pair] = len(names)
                names.append(None)
                rules.append(NormalRule(tails[pair], pair))
            body[-2:] = [tails[pair]]
        window = Extent(p.length[0], _LONGEST if p.length[1] is None else p.length[1], _positions(p.start))
        rules.append(NormalRule(number[p.head], tuple(body), window, p.cost, index))
    return names, {k: symbol for symbol, k in leaves.items()}, rules


def _runs(productions: Sequence[Production]) -> set[Symbol]:
    """The nonterminals A with just the productions A -> a and A -> a A, or A a, free of limits and costs."""
    by_head = defaultdict(set)
    for p in productions:
        by_head[p.head].add(p)
    singles = [(p.head, p.body[0]) for p in productions if len(p.body) == 1 and len(by_head[p.head]) == 2]
    return {
        head
        for head, a in singles
        if a not in by_head and not isinstance(a, Run)
        for body in ((a, head), (head, a))
        if by_head[head] == {Production(head, (a,)), Production(head, body)}
    }


_Empties = dict[int, dict[int, tuple[float, dict[int, float]]]]


def _empties(rules: list[NormalRule], productions: Sequence[Production]) -> _Empties:
    """For each symbol and set of positions, its least cost for the empty word, and the costs of the symbols used."""
    empties: _Empties = defaultdict(dict)
    users = defaultdict(list)
    for rule in rules:
        for symbol in rule.body:
            users[symbol].append(rule)
    queue = deque(rule for rule in rules if not rule.body)
    while queue:
        rule = queue.popleft()
        if rule.window.shortest:
            continue
        for parts in product(*(list(empties[symbol].items()) for symbol in rule.body)):
            starts, cost = rule.window.starts, rule.cost
            inside: dict[int, float] = {}
            for positions, (paid, used) in parts:
                starts, cost = starts & positions, cost + paid
                inside |= used
            if not starts:
                continue
            known = empties[rule.head].get(starts)
            if rule.head in inside:
                if cost < inside[rule.head] - 1e-9:
                    raise _negative_cycle([rule], productions)
            elif known is None or cost < known[0]:
                empties[rule.head][starts] = cost, inside | {rule.head: cost}
                queue += users[rule.head]
    return empties


def _without_empties(rules: list[NormalRule], empties: _Empties) -> list[NormalRule]:
    """Drop the empty rules, and add a unit rule for each half of a body that may be empty."""
    result = [rule for rule in rules if rule.body]
    for rule in [rule for rule in result if len(rule.body) == 2]:
        left, right = rule.body
        for gone, stays, side in ((left, right, "starts"), (right, left, "ends")):
            for positions, (cost, _) in empties[gone].items():
                window = rule.window.meet(Extent(**{side: positions}))
                result.append(rule._replace(body=(stays,), window=window, cost=rule.cost + cost))
    return [rule._replace(window=rule.window.meet(Extent(1))) for rule in result if rule.window.longest]


def _untangle(
    head: int, by_head: dict[int, list[NormalRule]], opaque: set[int], productions: Sequence[Production]
) -> list[NormalRule]:
    """A head's rules: as they are if its unit rules form a tree, else with each unit path replaced by its end."""
    if _is_tree(head, by_head, opaque):
        return [rule for rule in by_head[head] if rule.window.is_open]
    best: dict[tuple[int, Extent], tuple[NormalRule, ...]] = {(head, Extent()): ()}
    queue = deque(best)
    while queue:
        symbol, window = queue.popleft()
        path = best[symbol, window]
        for rule in by_head[symbol] if symbol == head or symbol not in opaque else ():
            if len(rule.body) == 2 or not (narrower := window.meet(rule.window)).is_open:
                continue
            target, longer = rule.body[0], (*path, rule)
            if cycle := next((longer[k:] for k, step in enumerate(longer) if step.head == target), None):
                if _cost(cycle) < -1e-9:
                    raise _negative_cycle(cycle, productions)
            elif (target, narrower) not in best or _cost(longer) < _cost(best[target, narrower]):
                best[target, narrower] = longer
                queue.append((target, narrower))
        limits.refuse_above(limits.STATES, len(best), "paths of unit productions")
    rules = []
    for (symbol, window), path in best.items():
        if path and symbol in opaque:
            rules.append(NormalRule(head, (symbol,), window, _cost(path), path[0].production))
            continue
        for rule in by_head[symbol]:
            if len(rule.body) == 2:
                whole = (*path, rule)
                rules.append(NormalRule(head, rule.body, window.meet(rule.window), _cost(whole), whole[0].production))
    return rules


def _is_tree(head: int, by_head: dict[int, list[NormalRule]], opaque: set[int]) -> bool:
    stack, seen = [head], {head}
    while stack:
        for target in (rule.body[0] for rule in by_head[stack.pop()] if len(rule.body) == 1):
            if target in seen:
                return False
            seen.add(target)
            stack += [] if target in opaque else [target]
    return True


def _cost(path: Sequence[NormalRule]) -> float:
    return sum(rule.cost for rule in path)


def _negative_cycle(cycle: Sequence[NormalRule], productions: Sequence[Production]) -> InputError:
    named = [(rule.production, productions[rule.production]) for rule in cycle if rule.production >= 0]
    places = "; ".join(f"line {p.line}: {p}" if p.line else f"productions[{k}]: {p}" for k, p in named)
    return InputError(
        f"{places or 'productions'}: a cycle of productions has a negative cost and reads no symbol,"
        " so a word could be made as cheap as one likes"
    )
