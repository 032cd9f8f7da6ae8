"""A team that only picks a type each day, as rows of the master problem. Their graph is its automaton, unrolled."""

from copy import copy

import numpy as np
from scipy import sparse

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import SEAM
from cpshift.compiler.team import Team
from cpshift.compiler.tour import TourRules
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints
from cpshift.languages.automaton import Automaton
from cpshift.models.menu import Menu
from cpshift.pricing.linked import Column, Row
from cpshift.pricing.pricer import Pricer
from cpshift.search.bounds.master_links import link_ends, meter_of

_APART = 50  # like people, up to whom each has a row, so that dives can fix single days


def type_rows(instance: Instance, teams: list[Team], kind: int) -> list["TypeRow"]:
    """None if the teams, which are alike, have no tour."""
    menu, members = Menu(instance, teams[0]), [row for team in teams for row in team.rows]
    whole = _unrolled(teams[0].rules, instance.days)
    graph = whole if whole.is_empty else whole.subgraph(whole.on_arcs(np.isinf(menu.costs).astype(np.int64)) == 0)
    if graph.is_empty:
        return []
    shared = TypeRow(instance, teams, menu, graph, kind)
    if shared.most != len(members) or shared.most > _APART:
        return [shared]
    rows = [copy(shared) for _ in members]
    for row, member in zip(rows, members):
        row.least, row.most, row.members = min(shared.least, 1), 1, [member]
    return rows


def _unrolled(rules: TourRules, days: int) -> Graph:
    table, states = rules.table[:, :SEAM], np.flatnonzero(rules.accepting).tolist()
    moves = [(p, s, int(table[p, s]), rules.charge[p, s]) for p, s in np.argwhere(table >= 0).tolist()]
    return Automaton(0, states, moves, symbols=range(table.shape[1])).unroll(days)


class TypeRow(Row):
    counts = range(0)

    def __init__(self, instance: Instance, teams: list[Team], menu: Menu, graph: Graph, kind: int) -> None:
        team, heads, self._menu = teams[0], sum(map(instance.heads, teams)), menu
        tallies = team.rules.inner_tallies
        meters = [meter_of(graph, menu.types, menu.lengths, tally, instance.longest) for tally in tallies]
        days, symbols = graph.start[1 : graph.leaves], graph.label[1 : graph.leaves]
        slots = np.full(menu.costs.shape, -1)
        slots[days, symbols] = graph.arcs + 1 + np.arange(len(days))
        cost = np.r_[graph.cost, 0.0, menu.costs[days, symbols]]
        (links, places, amounts), (cells, _, every) = menu.entries(slots), link_ends(instance)
        entries = sparse.csr_array((amounts, (places, cells + links)), (len(cost), every))
        super().__init__(Pricer(graph, meters), cost, entries, 0 if team.rules.optional else heads, heads, 0.0, kind)
        self.members, self._idle = [row for team in teams for row in team.rows], team.rules.idle
        self._known: dict[bytes, Column | None] = {}

    def write(self, column: Column, plan: Plan, row: int) -> None:
        menu, word = self._menu, column.word
        plan.start[row], plan.length[row], plan.word[row] = menu.starts[word], menu.lengths[word], menu.words[word]
        plan.kind[row] = np.maximum(menu.types[word], 0)
        self._remember(word, column)

    def column_in(self, plan: Plan, row: int) -> Column | None:
        """A row's tour, if it is one of this team's."""
        word = np.where(plan.length[row] > 0, plan.kind[row] + 1, self._idle)
        if (column := self._known.get(word.tobytes())) is None:
            column = self.insist(self.pinned(word), np.zeros(len(self.links)), self.pricer.multipliers())[2]
            self._remember(word, column)
        return column

    def _remember(self, word: Ints, column: Column | None) -> None:
        if len(self._known) > 20 * _APART:
            self._known.clear()
        self._known[word.tobytes()] = column
