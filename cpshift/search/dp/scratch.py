"""The working memory of a move: the choices of its days, and the labels of the path through them."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.forest import OPTION, Forest
from cpshift.search.dp.kernel import Records, records

KEPT_DAYS = 7  # the node values of so many days of a window are kept for tracing; a longer window prices again
HASH = 1 << 14  # entries for the states of one day, which may fill half of them
PRESENT, EARLIER, NONE = -1, -2, -3  # in place of a node: the shift before the move, the earlier plan's, a day off


class Choice:
    node: int  # of the day's graph
    start: int
    length: int
    type: int
    cost: float
    kind: int  # choices of one kind lead from a state to the same state; -1 if another is as good
    ready: int  # the label that it leads to, within that state


class FreeDay:
    first: int  # of its choices
    end: int
    soonest: int  # start
    longest: int
    chosen: int
    clear_from: float  # no choice overlaps this time, in periods from day 0
    clear_until: float


class Marks:
    """What an echo's days must repeat."""

    is_set: bool
    is_present: bool  # whether the present shifts do
    first: int  # the span of the marks, or the start
    end: int


class Choices(NamedTuple):
    days: Records  # FreeDay, by day of the window
    shifts: Records  # Choice
    slots: Ints  # [day of the window, slot]: the activity
    prefix: Floats  # [day of the window, slot or break, position]: the sum of the prices before it
    values: Floats  # [day of the window modulo KEPT_DAYS, node]
    word: Ints  # by position
    stack: Ints
    marks: Records  # Marks, by echo of the team
    marked: Ints  # [echo of the team, position]: the symbol that its days must have there, or -1
    by_type: Floats  # the head counts' price for each of the instance's types
    away: Floats  # and by position, for being off duty on the day at hand


class OpenTally:
    """A resource that the window touches, from day `first` to day `last`."""

    tally: int
    first: int
    last: int
    low: int
    high: int
    soft_low: float
    soft_high: float
    price: float


class TallyStep:
    weight: int
    least: int  # that the later free or undecided days can add
    most: int
    held: int  # after this day, whether the group at hand has counted: 1, 0, or -1 where the same group goes on


class PathState:
    automaton: int
    spared: int  # the last day's type, if it has a gap of its own, from which one more of it is spared; or -1


class Label:
    cost: float
    before: int
    choice: int


class Kind:
    choice: int  # its cheapest
    target: int  # the first label of the state that it leads to from the state at hand, or -1
    charge: float  # the resources' prices that fall due on the way


class Stamped:
    """An entry of a table that is emptied by raising `Labels.stamp`."""

    stamp: int
    value: int


class Beyond:
    """What the days after the window charge for a state, if the stamp is the present one."""

    stamp: int
    cost: float


class Labels(NamedTuple):
    """A *state* is the automaton's and the open resources'. It has a *label* for each earliest next start."""

    open: Records  # OpenTally
    steps: Records  # TallyStep [day of the window, open tally]
    states: Records  # PathState
    sums: Ints  # [state, open tally]: twice its total, plus 1 if the group at hand has counted
    hashed: Records  # Stamped states
    labels: Records  # Label
    kinds: Records  # Kind
    kind_of: Records  # Stamped kinds [type + 1, length]
    best: Ints  # by earliest start: the cheapest label of the state at hand that allows it
    alive: Ints  # [2, automaton state]
    beyond: Records  # Beyond, by automaton state
    stamp: Ints


def new_scratch(instance: Instance, forest: Forest) -> tuple[Choices, Labels]:
    """Room for any move on this forest or on subgraphs of it. Only the pages that get used take memory."""
    days, n, rules = instance.days, forest.until.shape[2], [team.rules for team in instance.teams]
    options = int((forest.until[:, OPTION, 0] - forest.until[:, OPTION, -1]).max(initial=0)) + 3
    nodes = int(np.diff(np.append(forest.offsets[:, 0], len(forest.first))).max(initial=1))
    sizes = [(len(own.tallies), len(own.echoes), len(own.table), max([own.gap, *own.gaps])) for own in rules]
    tallies, echoes, automaton, gap = np.max([*sizes, (0, 0, 1, 0)], axis=0).tolist()
    types = max((len(team.types) for team in instance.teams), default=0)
    labels = 4_000_000 if days > 1 else 4 * options
    states = max(min(labels, 20_000_000 // (tallies + 40)), 4 * days)

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return Choices(
        records(FreeDay, days), records(Choice, days * options), ints(days, instance.activities),
        np.zeros((days, len(instance.names), n)), np.zeros((min(days, KEPT_DAYS), nodes)), ints(n), ints(n),
        records(Marks, echoes), ints(echoes, n), np.zeros(len(instance.type_names)), np.zeros(n),
    ), Labels(
        records(OpenTally, tallies), records(TallyStep, days, tallies), records(PathState, states),
        ints(states, tallies), records(Stamped, HASH), records(Label, labels), records(Kind, options),
        records(Stamped, types + 1, instance.longest + 1), ints(n + min(gap, instance.periods) + 1),
        ints(2, automaton), records(Beyond, automaton), ints(1),
    )  # fmt: skip
