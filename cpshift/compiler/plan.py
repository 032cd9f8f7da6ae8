"""A roster as arrays, with a row per employee and a column per day."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cpshift.compiler.headcounts import holds
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Bools, Ints
from cpshift.problem.roster import Segment, Shift


class Plan(NamedTuple):
    """A day without a shift has length 0. A plan that has been offered to a search is never changed again."""

    start: Ints  # in periods after the day's midnight
    length: Ints
    kind: Ints  # the place of the shift's type among its team's
    word: Ints  # [row, day, period of the shift]: the instance's symbols


def empty_plan(instance: Instance) -> Plan:
    shape = instance.rows, instance.days
    start, length, kind = (np.zeros(shape, np.int64) for _ in range(3))
    return Plan(start, length, kind, np.zeros((*shape, instance.longest), np.int16))


def copied(plan: Plan) -> Plan:
    return Plan(*(array.copy() for array in plan))


def put(plan: Plan, row: int, day: int, start: int = 0, kind: int = 0, word: Sequence[int] | Ints = ()) -> None:
    """Set one shift, or with no word, a day off."""
    plan.start[row, day], plan.length[row, day], plan.kind[row, day] = start, len(word), kind
    plan.word[row, day] = 0
    plan.word[row, day, : len(word)] = word


def differing(plan: Plan, other: Plan) -> Bools:
    """The [row, day] cells in which two plans differ."""
    inside = np.arange(plan.word.shape[2]) < plan.length[:, :, None]
    unlike = (plan.start != other.start) | (plan.kind != other.kind) | (inside & (plan.word != other.word)).any(axis=2)
    return (plan.length != other.length) | (unlike & (plan.length > 0))


def mixed(cells: Bools, plan: Plan, other: Plan) -> Plan:
    """One plan's shifts in some [row, day] cells, or whole rows, and the other's elsewhere."""
    masks = cells, cells, cells, cells[:, :, None]
    return Plan(*(np.where(mask, own, rest) for mask, own, rest in zip(masks, plan, other)))


def cover(instance: Instance, plan: Plan, counted: Ints | None = None) -> Ints:
    """The number at work [activity, period], from all shifts or those marked in `counted` [row, day]."""
    on_shift = np.arange(plan.word.shape[2]) < (plan.length if counted is None else plan.length * counted)[:, :, None]
    rows, days, offsets = np.nonzero(on_shift & (plan.word < instance.activities))
    periods = (days * instance.day + plan.start[rows, days] + offsets) % instance.periods
    cells = plan.word[rows, days, offsets].astype(np.int64) * instance.periods + periods
    return np.bincount(cells, minlength=instance.demand.size).reshape(instance.demand.shape).astype(np.int32)


def head_totals(instance: Instance, plan: Plan, counted: Ints | None = None) -> Ints:
    """The total of each head count, from all shifts or those marked in `counted` [row, day]."""
    counts, lengths = instance.counts, plan.length if counted is None else plan.length * counted
    totals = np.zeros(len(counts))
    for team in (team for team in instance.teams if team.groups and len(team.types)):
        own, rows = counts.of_team(team.place), np.array(team.rows, np.int64)[:, None]
        start, length, kind = (array[rows, own["day"]] for array in (plan.start, lengths, plan.kind))
        caught = holds(own, team.type_numbers[kind], start, length) & (length > 0)
        totals += np.bincount(own["link"], own["amount"] * caught.sum(axis=0), len(counts))
        if len(own := counts.lapses_of(team.place)):
            given = (array[rows, own["day"]] for array in (plan.start, lengths, plan.word))
            totals -= np.bincount(own["link"], counts.is_lapse(own["position"], *given).sum(axis=0), len(counts))
    return totals.astype(np.int64)


def shifts(instance: Instance, plan: Plan) -> tuple[Shift, ...]:
    """The plan in names and minutes."""
    result, period = [], instance.problem.period
    for team in instance.teams:
        for member, tour in enumerate(_tours(instance, plan, team)):
            for row, day in tour:
                runs = groupby(plan.word[row, day, : plan.length[row, day]].tolist())
                segments = tuple(Segment(instance.names[s], len(list(run)) * period) for s, run in runs)
                name, start = team.types[plan.kind[row, day]].name, int(plan.start[row, day]) * period
                result.append(Shift(team.staff.member(member), day, start, segments, name))
    return tuple(result)


def _tours(instance: Instance, plan: Plan, team: Team) -> Iterable[list[tuple[int, int]]]:
    """Each member's (row, day) pairs. A pooled team's shifts go to as few members as can work them in turn."""
    tours = [[(row, int(day)) for day in np.flatnonzero(plan.length[row])] for row in team.rows]
    if not team.pooled:
        return tours if team.staff.count is not None else filter(None, tours)
    return _dealt(
        instance, plan, sorted((cell for tour in tours for cell in tour), key=lambda c: (c[1], plan.start[c]))
    )


def _dealt(instance: Instance, plan: Plan, cells: list[tuple[int, int]]) -> Iterator[list[tuple[int, int]]]:
    while cells:
        tour, later, free_from = [], [], 0
        for row, day in cells:
            begins = day * instance.day + int(plan.start[row, day])
            if begins >= free_from:
                tour.append((row, day))
                free_from = max(begins + int(plan.length[row, day]), (day + 1) * instance.day)
            else:
                later.append((row, day))
        cells = later
        yield tour
