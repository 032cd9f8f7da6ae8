"""How well a set of shifts can meet the demand, by least squares on their mean work.

An error costs little at the frequencies at which breaks vary, since they can absorb it, and much at the others. The
metric is the same at all times, so the horizon is taken as a circle, with idle days added if it is none.
"""

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_solve, cholesky

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.search.design.profiles import Profiles

_UNIT = 0.25  # an error that no break can absorb costs its square times this over `rigid`, in mean prices of a period
_HOUR = 60
_CACHED = 5_000_000  # numbers


class Sketch(NamedTuple):
    cost: float
    shifts: tuple[int, ...]
    heads: Ints  # [shift, day]


class Fit:
    """Breaks absorb half of an error where their variance is `rigid`. The mean work is only an estimate, so in slow
    errors that recur daily that variance counts `doubt` times."""

    def __init__(self, instance: Instance, profiles: Profiles, rigid: float, doubt: float) -> None:
        work, demand = profiles.work, instance.demand.sum(axis=0)
        self.days = instance.days + (0 if instance.problem.cyclic else -(-work.shape[1] // instance.day))
        self.size, self.price, self.times = self.days * instance.day, instance.setup_cost, profiles.times
        self.is_open = np.pad(profiles.is_open, [(0, self.days - instance.days), (0, 0)])
        self._work, self._crosses = work, dict[int, Floats]()
        self._windows = (np.arange(self.days)[:, None] * instance.day + np.arange(work.shape[1])) % self.size
        self._lags = (np.arange(self.days) - np.arange(self.days)[:, None]) % self.days
        waves = np.arange(self.size // 2 + 1)
        power = np.interp(waves / self.size, np.linspace(0, 0.5, len(profiles.power)), profiles.power)
        power[: self.size * instance.problem.period // _HOUR : self.days] *= doubt
        present = float((demand**2.0).sum()) / max(float(demand.sum()), 1)
        self._weights = _UNIT * float((instance.under + instance.over).mean()) / 2 / (rigid + present * power)
        _, first, like = np.unique(self.times[:, [0, 1, 3]], axis=0, return_index=True, return_inverse=True)
        self._norms = np.array([self._norm(work[shift]) for shift in first])[like.ravel()]
        self._wanted, self._constant = self._products(self._spectrum(demand)), self._norm(demand)

    def toward(self, demand: Floats) -> "Fit":
        other = copy(self)
        other._wanted, other._constant = self._products(self._spectrum(demand)), self._norm(demand)
        return other

    def sketch(self, shifts: list[int]) -> Sketch:
        """Whole head counts for some shifts, of which those that nobody works are left out."""
        if not shifts:
            return Sketch(self._constant, (), np.zeros((0, self.days), np.int64))
        gram, wanted = self._gram(shifts), self._wanted[:, shifts].T.ravel()
        heads = _whole_solution(gram, wanted, self.is_open[:, shifts].T.ravel())
        error, heads = self._constant + heads @ (gram @ heads - 2 * wanted), heads.reshape(len(shifts), -1)
        used = np.array(shifts)[heads.any(axis=1)]
        distinct = len({*map(tuple, self.times[used, 2:].tolist())})
        return Sketch(
            float(error) + self.price * distinct, tuple(used.tolist()), heads[heads.any(axis=1)].astype(np.int64)
        )

    def gains(self, shifts: list[int]) -> Floats:
        """For every shift, about what opening it beside these would save, if head counts could be fractions."""
        lack, norms = self._wanted, self._norms
        if shifts:
            gram, crosses = self._gram(shifts), np.array([self._cross(shift) for shift in shifts])
            heads = np.linalg.solve(gram, self._wanted[:, shifts].T.ravel()).reshape(len(shifts), -1)
            shifted = heads[:, self._lags].transpose(2, 0, 1).reshape(self.days, -1)
            lack = lack - shifted.astype(np.float32) @ crosses.reshape(shifted.shape[1], -1)
            days = sorted({0, 1 % self.days, self.days - 1})
            near = (np.arange(len(shifts))[:, None] * self.days + days).ravel()
            rows = crosses[:, -np.array(days)].reshape(len(near), -1)
            root = np.linalg.inv(np.linalg.cholesky(gram[np.ix_(near, near)])).astype(np.float32)
            norms = np.maximum(norms - ((root @ rows) ** 2).sum(axis=0), 1e-3 * norms)
        return np.asarray((np.maximum(lack * self.is_open, 0) ** 2).sum(axis=0) / norms)

    def _gram(self, shifts: list[int]) -> Floats:
        """The products of the shifts' duties, by shift and day."""
        blocks = np.array([self._cross(shift)[:, shifts] for shift in shifts], np.float64)[:, self._lags]
        gram = blocks.transpose(0, 1, 3, 2).reshape(len(shifts) * self.days, -1)
        return np.asarray((gram + gram.T) / 2 + 1e-4 * np.diag(np.diag(gram)))

    def _cross(self, shift: int) -> Floats:
        if (known := self._crosses.get(shift)) is None:
            if len(self._crosses) * self._wanted.size > _CACHED:
                self._crosses.clear()
            known = self._crosses[shift] = self._products(self._spectrum(self._work[shift]))
        return known

    def _spectrum(self, curve: NDArray[np.number]) -> NDArray[np.complex128]:
        return np.fft.rfft(np.bincount(np.arange(len(curve)) % self.size, curve, self.size))

    def _products(self, spectrum: NDArray[np.complex128]) -> Floats:
        """[day, shift]: a curve times that duty's work, in the metric."""
        weighted = np.fft.irfft(spectrum * self._weights, self.size)
        return np.asarray(weighted[self._windows].astype(np.float32) @ self._work.T)

    def _norm(self, curve: NDArray[np.number]) -> float:
        return float(np.fft.irfft(np.abs(self._spectrum(curve)) ** 2 * self._weights, self.size)[0])


def _whole_solution(gram: Floats, wanted: Floats, is_open: Bools) -> Floats:
    """Whole x from 0 with a low x gram x - 2 wanted x: each is rounded given those before it, then pairs are mended."""
    upper = cholesky(gram, check_finite=False)
    target, x = upper @ cho_solve((upper, False), wanted, check_finite=False), np.zeros(len(wanted))
    for k in np.flatnonzero(is_open)[::-1].tolist():
        x[k] = max(round((target[k] - upper[k] @ x) / upper[k, k]), 0)
    gram = np.pad(gram, (0, 1))
    x, slope = np.append(x, np.inf), np.append(2 * (gram[:-1, :-1] @ x - wanted), 0)
    apart = np.diag(gram)[:, None] + np.diag(gram) - 2 * gram + np.where(np.append(is_open, True), 0, np.inf)
    while True:
        change = apart + slope - np.where(x > 0, slope, -np.inf)[:, None]
        less, more = divmod(int(change.argmin()), len(x))
        if change[less, more] > -1e-6:
            return x[:-1]
        x[less], x[more], slope = x[less] - 1, x[more] + 1, slope + 2 * (gram[more] - gram[less])
