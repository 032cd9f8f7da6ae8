"""Where a day's only choice is the type of its shift: what each choice costs, and what it adds to the links."""

from typing import Any

import numpy as np

from cpshift.compiler.contents import Contents
from cpshift.compiler.headcounts import holds
from cpshift.compiler.instance import Instance
from cpshift.compiler.primitives import SEAM
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Floats, Ints


def picks_types(instance: Instance, team: Team) -> bool:
    return instance.picks_types and not team.rules.reads_times


class Menu:
    """Each symbol's type, or -1, its times and its word; and its `costs` and `uses` of each cap, by day and symbol."""

    def __init__(self, instance: Instance, team: Team) -> None:
        self.instance, self.team = instance, team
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

    def entries(self, slots: Ints) -> tuple[Ints, Ints, Floats]:
        """The link, the slot and the amount of each addition to a cap or, numbered after those, a head count.

        `slots` numbers the choices by day and symbol, with -1 for those to leave out.
        """
        counts, team, first, parts = self.instance.counts, self.team, len(self.uses), list[Any]()
        own, lapses = counts.of_team(team.place), counts.lapses_of(team.place)
        for symbol in np.flatnonzero(self.types >= 0).tolist():
            start, length = self.starts[symbol], self.lengths[symbol]
            caught = own[holds(own, team.type_numbers[self.types[symbol]], start, length)]
            parts.append([first + caught["link"], slots[caught["day"], symbol], caught["amount"]])
            lapsed = lapses[counts.is_lapse(lapses["position"], start, length, self.words[symbol])]
            parts.append(np.broadcast_arrays(first + lapsed["link"], slots[lapsed["day"], symbol], -1))
            parts += (np.broadcast_arrays(c, slots[:, symbol], use[:, symbol]) for c, use in enumerate(self.uses))
        links, places, amounts = np.concatenate([np.zeros((3, 0)), *parts], axis=1)
        used = (places >= 0) & (amounts != 0)
        return links[used].astype(np.int64), places[used].astype(np.int64), amounts[used]
