"""A script that compiles the DP's kernels into the cache, on all cores: first their parts, and then the whole."""

import os
import sys

from cpshift.compiled.parallel import compile_all
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.cores import usable_cores
from cpshift.problem.problem import smallest_problem
from cpshift.search.dp.choices import list_choices
from cpshift.search.dp.echoes import leading_day
from cpshift.search.dp.engine import Engine, count, walk
from cpshift.search.dp.move import take
from cpshift.search.dp.path import cheapest_path
from cpshift.search.dp.prices import learn
from cpshift.search.dp.scratch import new_scratch
from cpshift.search.dp.spacing import keep_clear, room_of
from cpshift.search.dp.state import new_notes, new_state
from cpshift.search.dp.sweeps import draw_window, recount

_PARTS = list_choices, recount, cheapest_path, take, keep_clear, draw_window, room_of, learn, leading_day  # by size

if __name__ == "__main__":
    sys.modules.setdefault("scipy.linalg", None)  # type: ignore[arg-type]  # numba would take half a second to load it
    instance = Instance(smallest_problem())
    rules = Engine(instance, ties(instance)).rules.value
    changing = rules.ties.plan, new_state(instance), new_notes(instance), *new_scratch(instance, rules.forest)
    for kernels in (_PARTS, (walk, count)):
        compile_all(kernels, (rules, *rules, *changing), usable_cores())
    os._exit(0)  # or tidying up would add to the wait
