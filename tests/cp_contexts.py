"""What the tests of the CP models and neighbourhoods begin from."""

import numpy as np

from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.lns.best import Search
from cpshift.search.context import Context
from cpshift.search.cp.start import random_plan
from cpshift.search.dp.engine import Engine


def started(problem, seed=0):
    """A context, and a search that holds a random plan."""
    instance, search = Instance(problem), Search(60)
    context = Context(instance, ties(instance), Engine(instance, ties(instance)), "cpsat", "")
    plan = random_plan(context, np.random.default_rng(seed), search)
    search.offer(plan, context.score(plan))
    return context, search
