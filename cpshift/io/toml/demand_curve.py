"""An activity's demand over time, and how much of it the horizon cannot hold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.io.toml.calendar import Calendar
from cpshift.problem.rules import DAY

_AT_ONCE = 2_000_000  # the steps of time that are spelt out together


class Pieces(NamedTuple):
    """What the horizon holds of some spans: minutes from day 0, and the span that each piece is of."""

    first: Ints
    past: Ints
    span: Ints


class Curve:
    """Amounts that hold from a start to an end, in minutes from day 0: people, or contacts a minute.

    An `early` span, which is dated before day 0, counts only as a loss.
    """

    def __init__(self, calendar: Calendar, starts: Ints, ends: Ints, early: Bools, combine: np.ufunc = np.add) -> None:
        self.calendar, self.starts, self.ends, self.early, self.combine = calendar, starts, ends, early, combine
        horizon = calendar.days * DAY
        laps = np.array([0, horizon][: 1 + calendar.cyclic])[:, None]
        first, past = np.maximum(starts - laps, 0).ravel(), np.minimum(ends - laps, horizon).ravel()
        kept = np.flatnonzero((first < past) & np.tile(~early, len(laps)))
        kept = kept[np.argsort(first[kept], kind="stable")]
        self.pieces = Pieces(first[kept], past[kept], kept % max(len(starts), 1))
        self.step = int(np.gcd.reduce([*np.gcd.reduce(self.pieces[:2], axis=1), calendar.period]))

    def peaks(self, amounts: Floats) -> Floats:
        """The highest amount in each period."""
        return self._by_step(amounts).max(axis=1)

    def totals(self, amounts: Floats) -> Floats:
        """The sum over the minutes of each period."""
        return self._by_step(amounts).sum(axis=1) * self.step

    def overlap(self) -> tuple[int, int, int] | None:
        """The first minute that two spans share, the earlier of them, and the later."""
        first, past, span = self.pieces
        for k in np.flatnonzero(first[1:] < past[:-1])[:1]:
            return int(first[k + 1]), int(span[k]), int(span[k + 1])
        return None

    def losses(self, amounts: Floats, are_contacts: bool) -> Iterator[str]:
        """What lies past the horizon, or reaches into it from an early span."""
        horizon, early = self.calendar.days * DAY, self.early
        overrun = self.ends - np.maximum(self.starts, horizon * (1 + self.calendar.cyclic))
        if before := (amounts * (np.clip(self.ends, 0, horizon) - np.clip(self.starts, 0, horizon)))[early].sum():
            lost = _left_out(before, are_contacts)
            yield f"has rows from before the horizon that reach into it: {lost}; date them on day 0"
        if after := (amounts * np.maximum(overrun, 0))[~early].sum():
            fix = "add a day without demand of its own" + ", or set `cyclic = true`" * (not self.calendar.cyclic)
            yield f"runs past the horizon's last midnight: {_left_out(after, are_contacts)}; to staff them, {fix}"

    def _by_step(self, amounts: Floats) -> Floats:
        """A row for each period."""
        first, past, span = self.pieces
        first, lengths = first // self.step, (past - first) // self.step
        levels = np.zeros(self.calendar.days * DAY // self.step)
        cuts = np.flatnonzero(np.diff(np.cumsum(lengths) // _AT_ONCE)) + 1
        for some in np.split(np.arange(len(span)), cuts):
            n = lengths[some]
            steps = np.repeat(first[some] - (np.cumsum(n) - n), n) + np.arange(n.sum())
            self.combine.at(levels, steps, np.repeat(amounts[span[some]], n))
        return levels.reshape(-1, self.calendar.period // self.step)


def _left_out(amount: float, are_contacts: bool) -> str:
    amount, unit = (amount, "contacts") if are_contacts else (amount / 60, "person-hours")
    return f"{round(amount, 2):g} {unit} are left out"
