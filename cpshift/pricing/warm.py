"""Loading the kernels of the pricing, or compiling them, which happens once for an installation."""

from functools import cache

import numpy as np
from scipy import sparse

from cpshift.compiled.clock import compiling
from cpshift.languages.automaton import Automaton
from cpshift.pricing.linked import Free, Linked, Links, Row
from cpshift.pricing.master import Master, Prices, blocks_of
from cpshift.pricing.meter import Meter, Use
from cpshift.pricing.penalty import Penalty
from cpshift.pricing.pricer import Pricer


def warm_up() -> float:
    """Returns the seconds spent compiling."""
    with compiling() as clock:
        _run_each_kernel()
    return clock.seconds


@cache
def _run_each_kernel() -> None:
    graph = Automaton(0, [0], [(0, 0, 0), (0, 1, 0)]).unroll(8)
    graph.subgraph(np.ones(graph.arcs, np.bool_))
    ones = Use.of(graph.label[graph.left].astype(np.int64))
    pricer = Pricer(
        graph, [Meter(ones, Penalty(least, 8)) for least in (1, 2, 3, 4)[::-1]] + [Meter(ones, Penalty(0, 5))]
    )
    cost, none = np.r_[np.ones(graph.arcs), np.zeros(graph.leaves)], np.zeros(0)
    cost[ones.arcs] = -1
    row = Row(pricer, cost, sparse.csr_array(np.ones((len(cost), 1))), 0, 1, 0.0, 0)
    linked = Linked([row], Links.of([Penalty(0, 99)], np.ones(1)), Free(none, none, none, sparse.csr_array((0, 1))), 0)
    prices = Prices(linked)
    prices.stiffen(1.0)
    master = Master(prices, [[]], blocks_of(linked, 0, 0, np.full(graph.n, -1)), [[]])
    master.generate(master.blocks, lambda: False)
