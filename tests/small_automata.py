"""Seeded random automata, and what they mean by brute force."""

import itertools
import math

from cpshift import Automaton


def words(symbols, n):
    return list(itertools.product(symbols, repeat=n))


def random_automaton(rng, symbols="ab", priced=False):
    """Nondeterministic as a rule, with repeated transitions and dead states. Returns it and its raw transitions."""
    states = range(rng.randint(1, 4))
    transitions = [
        (rng.choice(states), rng.choice(symbols), rng.choice(states), rng.randint(-2, 4) if priced else 0)
        for _ in range(rng.randint(len(states), 4 * len(states)))
    ]
    accepting = rng.sample(states, rng.randint(1, len(states)))
    return Automaton(0, accepting, transitions, symbols=symbols), transitions


def runs(transitions, state, word):
    """The (last state, cost) of every run."""
    ends = [(state, 0)]
    for symbol in word:
        ends = {(q, paid + cost) for end, paid in ends for p, s, q, cost in transitions if (p, s) == (end, symbol)}
    return ends


def reachable(transitions, state):
    seen = {state}
    for _ in transitions:
        seen |= {q for p, _, q, _ in transitions if p in seen}
    return seen


def least_cost(automaton, word, horizon="closed", history=(), transitions=None):
    """The cost of the cheapest run that makes the word legal, or infinity."""
    if transitions is None:
        transitions = [(*t, cost) for t, cost in zip(automaton.transitions, automaton.costs)]
    final = automaton.accepting
    if horizon in ("open", "infix", "cyclic"):
        final = {q for q in reachable(transitions, automaton.start) if reachable(transitions, q) & final}
    if horizon == "cyclic":
        costs = [cost for q in final for end, cost in runs(transitions, q, word) if end == q]
    else:
        starts = final if horizon == "infix" else [automaton.start]
        begins = [end for start in starts for end in runs(transitions, start, history)]
        costs = [cost for q, _ in begins for end, cost in runs(transitions, q, word) if end in final]
    return min(costs, default=math.inf)
