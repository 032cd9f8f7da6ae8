"""A subproblem's variables and linear rules in the shape that suits a propagating solver."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cpshift.graph.symbols import Ints
from cpshift.models.duty import Duty
from cpshift.models.linear import Constraint
from cpshift.models.subproblem import Subproblem
from cpshift.zinc.data import LARGEST, arc_table


@dataclass
class FlatFlow:
    """A duty's graph as the library's table, with symbols from 1, and the variable of each row."""

    duty: Duty
    table: Ints
    variables: Ints

    def balances(self) -> Iterator[Constraint]:
        """What `cpshift_flow` posts, as rules."""
        node = np.r_[self.table[:, :3].T.ravel(), 1]
        variables = np.r_[np.tile(self.variables, 3), self.duty.count.variable]
        weights = np.where(np.arange(len(node)) < len(self.table), 1, -1)
        order = np.argsort(node, kind="stable")[np.count_nonzero(node == 0) :]
        for ends in np.split(order, np.flatnonzero(np.diff(node[order])) + 1):
            yield Constraint("flow", variables[ends], weights[ends], 0, 0)


@dataclass
class System:
    """The program's variables come first. Unless `is_complete`, a rule was tightened to fit 32-bit integers."""

    low: list[int]
    high: list[int]
    hint: list[int]
    cost: list[float]
    flows: list[FlatFlow] = field(default_factory=list)
    rules: list[Constraint] = field(default_factory=list)
    is_complete: bool = True

    @classmethod
    def of(cls, sub: Subproblem) -> "System":
        program = sub.program
        system = cls(list(program.low), list(program.high), list(program.hint), list(program.cost))
        system.flows += map(system._flow, sub.duties)
        for rule in (*program.rules, *system._links(sub)):
            system._add(rule)
        return system

    def new(self, low: int, high: int, hint: int) -> int:
        for column, value in ((self.low, low), (self.high, high), (self.hint, hint)):
            column.append(int(value))
        self.cost.append(0.0)
        return len(self.low) - 1

    def all_rules(self) -> list[Constraint]:
        return self.rules + [rule for flow in self.flows for rule in flow.balances()]

    def hint_is_legal(self) -> bool:
        hint = np.array(self.hint, np.int64)
        return bool((hint <= self.high).all()) and all(_holds(rule, hint) for rule in self.all_rules())

    def _flow(self, duty: Duty) -> FlatFlow:
        """A run that several arcs share gets a variable of its own, which keeps the sums for the cover short."""
        graph = duty.graph
        table = arc_table(graph, np.array(graph.symbols, np.int64) + 1, np.zeros(graph.arcs, np.int64))
        entering = np.bincount(table[: graph.arcs, 1:3].ravel(), duty.hint.repeat(2), graph.nodes + 1)
        shared = [self.new(0, duty.most, entering[node]) for node in table[graph.arcs :, 0].tolist()]
        return FlatFlow(duty, table, np.array([*range(duty.first, duty.first + graph.arcs), *shared], np.int64))

    def _links(self, sub: Subproblem) -> Iterator[Constraint]:
        """The number at work in a cell is the flow on the rows that write it."""
        instance, at_work, writers = sub.instance, sub.at_work.tolist(), defaultdict(list)
        for flow in self.flows:
            midnight = flow.duty.day * instance.day
            for (symbol, start, length), v in zip(flow.table[:, 4:].tolist(), flow.variables.tolist()):
                for t in range(start, start + length) if symbol <= instance.activities else ():
                    writers[at_work[symbol - 1][(midnight + t) % instance.periods]].append(v)
        for n in sub.at_work[sub.at_work >= 0].tolist():
            yield Constraint("at work", np.array([n, *writers[n]]), np.array([-1] + [1] * len(writers[n])), 0, 0)

    def _add(self, rule: Constraint) -> None:
        """Add the rule, or stricter ones with smaller numbers. No variable is negative."""
        size = max(int(np.abs(rule.weights).max(initial=0)), abs(rule.low or 0), abs(rule.high or 0))
        if (divisor := math.ceil(size / LARGEST)) <= 1:
            self.rules += [] if rule.low is None and rule.high is None else [rule]
            return
        self.is_complete = False
        if rule.high is not None:
            self.rules.append(rule._replace(weights=-(-rule.weights // divisor), low=None, high=rule.high // divisor))
        if rule.low is not None:
            self.rules.append(rule._replace(weights=rule.weights // divisor, low=-(-rule.low // divisor), high=None))


def _holds(rule: Constraint, values: Ints) -> bool:
    amount = int(values[rule.variables] @ rule.weights)
    return (rule.low is None or rule.low <= amount) and (rule.high is None or amount <= rule.high)
