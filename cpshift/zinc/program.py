"""A system and its objective as the data of program.mzn."""

from collections.abc import Iterable, Sized
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from cpshift.graph.symbols import Ints
from cpshift.zinc.dzn import IntRange
from cpshift.zinc.objective import ScaledObjective
from cpshift.zinc.system import System


def parameters(system: System, objective: ScaledObjective) -> dict[str, Any]:
    flows, rules = system.flows, system.rules
    return {
        "low": system.low,
        "high": system.high,
        "price": objective.prices,
        "cap": objective.cap,
        "arcs": np.concatenate([np.zeros((0, 7), np.int64), *(flow.table for flow in flows)]),
        "arc_flow": _joined(flow.variables for flow in flows) + 1,
        "duty_arcs": ranges(flow.table for flow in flows),
        "duty_count": [flow.duty.count.variable + 1 for flow in flows],
        "term_variable": _joined(rule.variables for rule in rules) + 1,
        "term_weight": _joined(rule.weights for rule in rules),
        "rule_terms": ranges(rule.variables for rule in rules),
        "rule_low": [rule.low for rule in rules],
        "rule_high": [rule.high for rule in rules],
    }


def _joined(parts: Iterable[Any]) -> Ints:
    return np.concatenate([np.zeros(0), *parts]).astype(np.int64)


def ranges(parts: Iterable[Sized]) -> list[IntRange]:
    """The indices of each part, once they are joined."""
    return [IntRange(before + 1, end) for before, end in pairwise(accumulate(map(len, parts), initial=0))]
