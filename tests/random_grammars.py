"""Seeded random grammars, and their meaning by brute force."""

import itertools
import math
import random

from cpshift import Grammar, Production


def random_grammar(seed, symbols="ab"):
    """A small grammar with empty, unit and long productions, limits and costs, but no negative cycle."""
    rng = random.Random(seed)
    heads = ["S", "A", "B"][: rng.randint(1, 3)]

    def limit(most):
        least = rng.randint(0, most)
        return rng.choice([None, None, None, (least, None), (least, least + rng.randint(0, 3))])

    productions = []
    for head in heads * rng.randint(2, 4):
        body = rng.choices(heads + list(symbols), k=rng.choice([0, 1, 1, 2, 2, 2, 3, 4]))
        cost = rng.randint(-2 if set(body) & set(symbols) else 0, 3)
        productions.append(Production(head, body, limit(3), limit(2), cost))
    return Grammar("S", productions)


def least_cost(grammar, word):
    """The cost of a word's cheapest derivation, by relaxing every production on every span until none improves."""
    heads = {p.head for p in grammar.productions}
    best = {(s, i, i + 1): 0 for i, s in enumerate(word) if s not in heads}

    def body_cost(body, i, j):
        if not body:
            return 0 if i == j else math.inf
        firsts = ((k, best[body[0], i, k]) for k in range(i, j + 1) if (body[0], i, k) in best)
        return min((cost + body_cost(body[1:], k, j) for k, cost in firsts), default=math.inf)

    def within(value, limit):
        return limit[0] <= value and (limit[1] is None or value <= limit[1])

    for length in range(len(word) + 1):
        for i in range(len(word) - length + 1):
            usable = [p for p in grammar.productions if within(length, p.length) and within(i, p.start)]
            improved = True
            while improved:
                improved = False
                for p in usable:
                    cost = p.cost + body_cost(p.body, i, i + length)
                    if cost < best.get((p.head, i, i + length), math.inf):
                        best[p.head, i, i + length], improved = cost, True
    return best.get((grammar.start, 0, len(word)), math.inf)


def language(grammar, n):
    """Each word of length n, with its least cost."""
    costs = {word: least_cost(grammar, word) for word in itertools.product(grammar.symbols, repeat=n)}
    return {word: cost for word, cost in costs.items() if cost < math.inf}
