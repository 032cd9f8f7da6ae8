"""Some legal content for a shift whose type and times are given."""

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.compiler.work import Order
from cpshift.graph.symbols import Ints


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
