"""Proofs by counting that the people are too few for the head counts."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.headcounts import holds
from cpshift.compiler.instance import Instance
from cpshift.why.counting import most_shifts
from cpshift.why.reach import Reach


class Overload(NamedTuple):
    links: list[int]  # of which no shift adds to two
    needed: int
    most: int  # the shifts that their people can work


def unstaffed_count(instance: Instance, reach: Reach) -> tuple[int, int] | None:
    """A head count whose least is above the number of people who could add to it, and that number."""
    counts = instance.counts
    if not (is_asked := counts.limits["low"] > 0).any():
        return None
    most = np.zeros(len(counts))
    for team in instance.teams:
        own, (types, starts, ends) = counts.of_team(team.place), reach.options(team)
        own, is_open = own[is_asked[own["link"]]], np.zeros((instance.days, len(team.types)), np.bool_)
        for day, window in enumerate(reach.windows(team)):
            is_open[day, list(window.types)] = team.rules.must[day] >= 0
        able = np.zeros(len(own), np.bool_)
        for kind, start, end in set(zip(types.tolist(), starts.tolist(), ends.tolist())):
            able |= holds(own, team.type_numbers[kind], start, end - start) & is_open[own["day"], kind]
        days = np.unique(own[able][["link", "day"]])["link"]
        shifts = np.bincount(days, minlength=len(counts))
        most += instance.heads(team) * (shifts if instance.problem.cyclic else shifts > 0)
    short = np.flatnonzero(most < counts.limits["low"])
    return (int(short[0]), int(most[short[0]])) if len(short) else None


def overload(instance: Instance, reach: Reach) -> Overload | None:
    """Head counts of one group, each of one type on one day, that together ask for more shifts than it can work."""
    counts = instance.counts
    is_asked = (counts.limits["low"] > 0) & (np.bincount(counts.catches["link"], minlength=len(counts)) == 1)
    asked = counts.catches[is_asked[counts.catches["link"]] & (counts.catches["type"] >= 0)]
    asked = asked[np.argsort(counts.limits["low"][asked["link"]], kind="stable")]
    for group in np.unique(asked["group"]).tolist():
        own, teams = asked[asked["group"] == group], [t for t in instance.teams if group in counts.groups[t.place]]
        links = sorted({(day, kind): link for day, kind, link in own[["day", "type", "link"]].tolist()}.values())
        if all(team.staff.count is not None for team in teams):
            most = sum(len(team.rows) * most_shifts(instance, team.rules, reach.windows(team)) for team in teams)
            if (needed := int(counts.limits["low"][links].sum())) > most:
                return Overload(links, needed, most)
    return None
