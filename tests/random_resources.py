"""Seeded random resources, and what they mean."""

import math

from cpshift import Resource


def random_resource(rng, n, symbols):
    amounts = rng.choice([(0, 1), (0, 1, 1, 2), (0, 4, 6), (-1, 0, 2), (0, 0.5, 1.25)])
    span = range(n) if rng.random() < 0.7 else range(first := rng.randint(0, n), first + 3)
    use = [{s: rng.choice(amounts) * (t in span) for s in symbols} for t in range(n)]
    groups = None
    if n and rng.random() < 0.35:
        groups = [rng.sample(range(n), rng.randint(1, min(n, 3))) for _ in range(rng.randint(0, 3))]
    start = rng.choice([0, 0, 1, -2, 0.5])
    usual = total_of(Resource(use, groups=groups, start=start), rng.choices(symbols, k=n))
    low, high = (None if rng.random() < 0.5 else usual + side * rng.choice([0, 1, 2.5]) for side in (-1, 1))
    preferred = rng.choice([None, (usual, None), (None, usual), (usual - 0.5, usual + 1)])
    return Resource(use, low, high, groups=groups, start=start, preferred=preferred, price=rng.choice([1, 0.5, (3, 2)]))


def total_of(resource, word):
    uses = [row[symbol] for row, symbol in zip(resource.use, word)]
    return resource.start + sum(uses if resource.groups is None else (max(uses[t] for t in g) for g in resource.groups))


def price_of(resource, word):
    """What a word pays for a resource, which is infinite outside the hard range."""
    total, (low, high) = total_of(resource, word), resource.preferred or (None, None)
    if (resource.min is not None and total < resource.min) or (resource.max is not None and total > resource.max):
        return math.inf
    under, over = resource.price if isinstance(resource.price, tuple) else (resource.price,) * 2
    return (0 if low is None else under * max(low - total, 0)) + (0 if high is None else over * max(total - high, 0))
