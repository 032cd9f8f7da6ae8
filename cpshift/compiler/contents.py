"""Some legal content for a shift whose type and times are given."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.compiler.work import Order
from cpshift.graph.symbols import Ints
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.roster import Segment
from cpshift.problem.rules import Contract, ShiftType


class Contents:
    def __init__(self, instance: Instance, team: Team) -> None:
        order: Order = "any" if not team.no_return else "once" if team.has_languages else "ordered"
        self.shape = instance.numbered(instance.graph(team, order), team.skills)
        graph = self.shape.graph
        paid = np.tile(instance.paid[np.array(graph.symbols, np.int64)].astype(np.float64), (graph.n, 1))
        self._value = np.zeros(1) if graph.is_empty else graph.values(paid)

    def word(self, option: int) -> Ints:
        """The option's word with the fewest paid periods."""
        graph, node = self.shape.graph, int(self.shape.options[option])
        start, word = int(graph.start[node]), np.zeros(graph.length[node], np.int64)
        for below in (nodes := [node]):
            if below >= graph.leaves:
                own = slice(graph.first[below], graph.first[below + 1])
                arc = (
                    own.start
                    + (graph.cost[own] + self._value[graph.left[own]] + self._value[graph.right[own]]).argmin()
                )
                nodes += int(graph.left[arc]), int(graph.right[arc])
            elif below:
                word[graph.start[below] - start :][: graph.length[below]] = graph.symbols[graph.label[below]]
        return word


class GivenContents:
    """The same in names and minutes, for any type of the problem, whether or not the person's contract has it."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._known = problem, dict[object, tuple[Instance, Contents]]()
        self._entries = {name: staff for staff in problem.staff for name in map(staff.member, range(staff.count or 0))}

    def segments(self, who: str, kind: ShiftType, start: int, length: int) -> tuple[Segment, ...]:
        """Where no content is legal, it is all work, which the checker will fault."""
        problem, period, staff = self._problem, self._problem.period, self._entries.get(who)
        skills = (staff and staff.skills) or tuple(activity.name for activity in problem.activities)
        repeats = staff is None or staff.contract.repeat_activities
        if (key := (kind.name, skills, repeats)) not in self._known:
            anybody = Staff("", Contract("", (kind,), repeat_activities=repeats), skills)
            instance = Instance(replace(problem, staff=(anybody,), covers=(), pairs=(), rotation=False))
            self._known[key] = instance, Contents(instance, instance.teams[0])
        instance, contents = self._known[key]
        options = np.flatnonzero(
            (contents.shape.starts * period == start) & (contents.shape.lengths * period == length)
        )
        word = contents.word(int(options[0])).tolist() if len(options) else []
        runs = tuple(Segment(instance.names[s], len(list(run)) * period) for s, run in groupby(word))
        return runs or (Segment(skills[0], length),)
