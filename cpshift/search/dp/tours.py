"""Each team's `TourRules`, as arrays for the kernels. Teams with the same rules share their entries."""

from typing import Any, NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.primitives import Measure
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.search.dp.kernel import Records, filled, padded


class TeamRules:
    gap: int
    ready: int
    wraps: bool
    owed_type: int
    owed_start: int
    optional: bool
    pooled: bool
    spare: bool  # whether its head count is free
    symbols: int
    first_state: int  # these four pairs are its ranges in `Tours`
    end_state: int
    first_tally: int
    end_tally: int
    first_echo: int
    end_echo: int
    first_clearing: int
    end_clearing: int


class TallyRule:
    first: int  # day
    last: int
    offset: int  # day d has `entries[offset + d]`
    rate: int
    top: int  # the greatest use by type
    low: int
    high: int
    soft_low: float
    soft_high: float
    price: float
    use: float


class TallyDay:
    weight: np.int32
    closes: bool  # its group


class ClearSpan:
    begin: float
    end: float
    length: float


class Tours(NamedTuple):
    teams: Records  # TeamRules
    table: Ints  # [state, symbol]: the next state, counted from the team's first, or -1
    charge: Floats
    accepting: Ints
    idle: Ints  # [team, day]
    gaps: Ints  # [team, type]
    kin: Ints  # [team, type]
    like: Ints  # [team, type]
    must: Ints  # [team, day]
    tallies: Records  # TallyRule
    entries: Records  # TallyDay
    by_type: Ints  # [tally, type]
    echo_days: Bools  # [echo, day]
    echo_symbols: Bools  # [echo, symbol]
    on_start: Bools  # by echo
    clearings: Records  # ClearSpan
    team_of: Ints  # by row
    day: int  # periods
    is_round: bool


class Window(NamedTuple):
    """The days from `low` to `high` of one row are free, and those after `known` are undecided.

    A move that `mends` takes the resources' hard limits as steep prices, and may leave the tour illegal.
    """

    team: int
    row: int
    low: int
    high: int
    known: int
    mends: bool = False


def tours_of(instance: Instance) -> Tours:
    teams, days = instance.teams, range(instance.days)
    rules, width = [team.rules for team in teams], max((len(team.types) for team in teams), default=0)
    symbols = max((r.table.shape[1] for r in rules), default=0)
    states, spans = _stacked([(id(r.table), list(zip(r.table, r.charge, r.accepting))) for r in rules], "state")
    tallies, tally_spans = _stacked([(r, r.tallies) for r in rules], "tally")
    echoes, echo_spans = _stacked([(r, r.echoes) for r in rules], "echo")
    clearings, clearing_spans = _stacked([(r, r.clearings) for r in rules], "clearing")
    facts = filled(
        TeamRules, **{name: [getattr(r, name) for r in rules] for name in ("gap", "ready", "wraps", "optional")},
        pooled=[team.pooled for team in teams], spare=[team.staff.count is None for team in teams],
        symbols=[r.table.shape[1] for r in rules], **spans, **tally_spans, **echo_spans, **clearing_spans,
        owed_type=[r.owed[0] for r in rules], owed_start=[r.owed[1] for r in rules],
    )  # fmt: skip
    measures = [tally.measure for tally in tallies]
    entries, entry_spans = _stacked([(measure, _entries(measure)) for measure in measures], "day")
    firsts = np.array([min(measure.days, default=0) for measure in measures], np.int64)
    limits = filled(
        TallyRule, first=firsts, last=[max(m.days, default=-1) for m in measures],
        offset=entry_spans["first_day"] - firsts, rate=[m.rate for m in measures],
        top=[max(m.by_type, default=0) for m in measures], price=[tally.price / instance.scale for tally in tallies],
        low=[tally.limit.min for tally in tallies], high=[tally.limit.max for tally in tallies],
        soft_low=[tally.preferred.min for tally in tallies], soft_high=[tally.preferred.max for tally in tallies],
        use=[tally.use for tally in tallies],
    )  # fmt: skip
    return Tours(
        facts, padded([state[0] for state in states], symbols),
        padded([state[1] for state in states], symbols, np.float64) / instance.scale,
        np.array([state[2] for state in states], np.int64), padded([r.idle for r in rules], len(days)),
        padded([r.gaps for r in rules], width + 1), padded([r.kin for r in rules], width + 1),
        padded([r.like for r in rules], width), padded([r.must for r in rules], len(days)), limits,
        filled(TallyDay, weight=[weight for weight, _ in entries], closes=[closes for _, closes in entries]),
        padded([measure.by_type for measure in measures], width),
        padded([[day in echo.days for day in days] for echo in echoes], len(days), np.bool_),
        padded([[s in e.symbols for s in range(instance.off + 1)] for e in echoes], instance.off + 1, np.bool_),
        np.array([not echo.symbols for echo in echoes], np.bool_),
        filled(ClearSpan, **{name: [getattr(one, name) for one in clearings] for name in ClearSpan.__annotations__}),
        instance.team_of, instance.day, bool(instance.is_round),
    )  # fmt: skip


def _stacked(lists: list[tuple[Any, Any]], name: str) -> tuple[list[Any], dict[str, Ints]]:
    """Keyed lists as one, with each key's only once; and where each of them begins and ends there."""
    items, first = list[Any](), dict[Any, int]()
    for key, own in lists:
        if key not in first:
            first[key] = len(items)
            items += own
    begins = np.array([first[key] for key, _ in lists], np.int64)
    return items, {f"first_{name}": begins, f"end_{name}": begins + np.array([len(own) for _, own in lists], np.int64)}


def _entries(measure: Measure) -> list[tuple[int, bool]]:
    """For each day from the first to the last: its weight, and whether it closes a group."""
    listed = measure.weighted
    groups = [*(group for *_, group in listed), None]
    found = {day: (weight, group != then) for (day, weight, group), then in zip(listed, groups[1:])}
    return [found.get(day, (0, False)) for day in range(min(found, default=0), max(found, default=-1) + 1)]
