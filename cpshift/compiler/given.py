"""Productions for a shift type that the user gave as an automaton or a grammar."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from cpshift import limits
from cpshift.compiler.parts import Part
from cpshift.compiler.work import Memory, Work
from cpshift.graph.symbols import Symbol
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.languages.production import Run


def given(language: Automaton | Grammar, work: Work, unskilled: Collection[str]) -> Iterator[Part]:
    """Nonterminals for the language's words that hold no unskilled activity."""
    if isinstance(language, Automaton):
        yield from _tracked(language, work, unskilled)
        return
    names = {p.head: work.parts("Given", language, p.head) for p in language.productions}
    for p in language.productions:
        terminals = [s.symbol if isinstance(s, Run) else s for s in p.body if s not in names]
        if not any(symbol in unskilled for symbol in terminals):
            longest = min(work.longest, work.longest if p.length[1] is None else p.length[1])
            body = (names.get(symbol, symbol) for symbol in p.body)
            work.parts.add(names[p.head], *body, length=(p.length[0], longest), start=p.start)
    yield names[language.start]


class _State(NamedTuple):
    state: Symbol
    memory: Memory = Memory()
    activity: int | None = None  # None on a break
    run: int = 0


def _tracked(automaton: Automaton, work: Work, unskilled: Collection[str]) -> Iterator[Part]:
    """The automaton, left-linear, with the stretches and the memory of activities added to its states."""
    places = {symbol: a for a, symbol in enumerate(work.symbols)}

    def may_stop(now: _State) -> bool:
        return now.activity is None or now.run >= work.stretches[now.activity][0]

    def follow(now: _State, symbol: Symbol) -> tuple[_State, float] | None:
        a = places.get(symbol)
        if a is not None and a == now.activity:
            least, most = work.stretches[a]
            run = now.run + 1 if most < work.longest else min(now.run + 1, least)
            return (now._replace(run=run), 0.0) if run <= most else None
        if not may_stop(now) or symbol in unskilled:
            return None
        if a is None:
            return _State(None, now.memory), 0.0
        steps = ((_State(None, then, a, 1), cost) for b, then, cost in work.steps(now.memory) if b == a)
        return next(steps, None) if work.stretches[a][1] else None

    queue: list[tuple[_State, Part | None]] = [(_State(automaton.start), None)]
    seen = set()
    for now, prefix in queue:
        if prefix and now.state in automaton.accepting and may_stop(now):
            yield prefix
        for symbol, moves in automaton.moves[now.state].items():
            if step := follow(now, symbol):
                for target, _ in moves:
                    then = step[0]._replace(state=target)
                    head = work.parts("Given", automaton, then)
                    work.parts.add(head, prefix, symbol, length=(1, work.longest), cost=step[1])
                    queue += [] if then in seen else [(then, head)]
                    seen.add(then)
        limits.refuse_above(limits.STATES // 10, len(seen), "states in a shift type's pattern")
