"""A team that only picks a type each day, as rows of the master problem. Their graph is its automaton, unrolled."""

from copy import copy
from typing import Any

import numpy as np
from scipy import sparse

from cpshift.compiler.contents import Contents
from cpshift.compiler.headcounts import holds
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import SEAM
from cpshift.compiler.team import Team
from cpshift.compiler.tour import TourRules
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton
from cpshift.pricing.linked import Column, Row
from cpshift.pricing.pricer import Pricer
from cpshift.search.bounds.master_links import link_ends, meter_of

_APART = 50  # like people, up to whom each has a row, so that dives can fix single days


def picks_types(instance: Instance, team: Team) -> bool:
    return instance.picks_types and not team.rules.reads_times


def type_rows(instance: Instance, teams: list[Team], kind: int) -> list["TypeRow"]:
    """None if the teams, which are alike, have no tour."""
    menu, members = _Menu(instance, teams[0]), [row for team in teams for row in team.rows]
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


class _Menu:
    """Each symbol's type, or -1, its times and its word; and its `costs` and `uses` of each cap, by day and symbol."""

    def __init__(self, instance: Instance, team: Team) -> None:
        contents, rules, days = Contents(instance, team), team.rules, np.arange(instance.days)
        shape, size = contents.shape, rules.table.shape[1] + SEAM
        self.types, self.starts, self.lengths = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size, np.int64)
        self.words, self.costs = np.zeros((size, instance.longest), np.int64), np.full((len(days), size), np.inf)
        self.costs[days, rules.idle] = np.where(rules.must > 0, np.inf, 0.0)
        times, self.uses = instance.time_cost(team), np.zeros((len(instance.caps), len(days), size))
        for option, (kind, start) in enumerate(zip(shape.types.tolist(), shape.starts.tolist())):
            word, symbol = contents.word(option), kind + 1
            self.types[symbol], self.starts[symbol], self.lengths[symbol] = kind, start, len(word)
            self.words[symbol, : len(word)] = word
            periods = days[:, None] * instance.day + start + np.arange(len(word))
            fits = (rules.must >= 0) & (periods[:, 0] >= rules.ready)
            fits &= (periods[:, -1] < instance.periods) | instance.problem.cyclic
            periods %= instance.periods
            cost = times[periods[:, word < instance.on_duty]].sum(axis=1) + instance.type_cost(team)[:, kind]
            self.costs[:, symbol] = np.where(fits, cost + instance.tariff[periods] @ team.cost[word], np.inf)
            for uses, cap in zip(self.uses, instance.caps):
                uses[:, symbol] = instance.tariff[periods] @ cap.use[team.place, word]


class TypeRow(Row):
    counts = range(0)

    def __init__(self, instance: Instance, teams: list[Team], menu: _Menu, graph: Graph, kind: int) -> None:
        team, heads, self._menu = teams[0], sum(map(instance.heads, teams)), menu
        meters = [meter_of(graph, menu.types, menu.lengths, tally, instance.longest) for tally in team.rules.tallies]
        days, symbols = graph.start[1 : graph.leaves], graph.label[1 : graph.leaves]
        slots = np.full(menu.costs.shape, -1)
        slots[days, symbols] = graph.arcs + 1 + np.arange(len(days))
        cost = np.r_[graph.cost, 0.0, menu.costs[days, symbols]]
        links, places, amounts = _entries(instance, team, menu, slots)
        entries = sparse.csr_array((amounts, (places, links)), (len(cost), link_ends(instance)[2]))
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


def _entries(instance: Instance, team: Team, menu: _Menu, slots: Ints) -> tuple[Ints, Ints, Floats]:
    """The link, the slot and the amount of each addition to a cap or a head count."""
    (first_cap, first_count, _), own, parts = link_ends(instance), instance.counts.of_team(team.place), list[Any]()
    lapses = instance.counts.lapses_of(team.place)
    for symbol in np.flatnonzero(menu.types >= 0).tolist():
        start, length = menu.starts[symbol], menu.lengths[symbol]
        caught = own[holds(own, team.type_numbers[menu.types[symbol]], start, length)]
        parts.append([first_count + caught["link"], slots[caught["day"], symbol], caught["amount"]])
        lapsed = lapses[instance.counts.is_lapse(lapses["position"], start, length, menu.words[symbol])]
        parts.append(np.broadcast_arrays(first_count + lapsed["link"], slots[lapsed["day"], symbol], -1))
        parts += (
            np.broadcast_arrays(c, slots[:, symbol], use[:, symbol]) for c, use in enumerate(menu.uses, first_cap)
        )
    links, places, amounts = np.concatenate([np.zeros((3, 0)), *parts], axis=1)
    used = (places >= 0) & (amounts != 0)
    return links[used].astype(np.int64), places[used].astype(np.int64), amounts[used]
