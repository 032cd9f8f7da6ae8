"""The Erlang calculation for callers: numbers or arrays in, and the same out."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cpshift.calls import terms
from cpshift.calls.staffing import head_counts, levels
from cpshift.errors import InputError
from cpshift.graph.symbols import Floats
from cpshift.problem.service import Service, Traffic

Time: TypeAlias = str | timedelta | float
Times: TypeAlias = Time | Sequence[Time] | ArrayLike


@overload
def people_needed(
    contacts: float, *, period: Time, handle_time: Time, level: float, within: Time, shrinkage: float = 0.0,
    max_occupancy: float | None = None, patience: Time | None = None,
) -> int: ...  # fmt: skip
@overload
def people_needed(
    contacts: ArrayLike, *, period: Time, handle_time: Times, level: float, within: Time, shrinkage: float = 0.0,
    max_occupancy: float | None = None, patience: Time | None = None,
) -> NDArray[np.int64]: ...  # fmt: skip
def people_needed(
    contacts: ArrayLike, *, period: Time, handle_time: Times, level: float, within: Time, shrinkage: float = 0.0,
    max_occupancy: float | None = None, patience: Time | None = None,
) -> int | NDArray[np.int64]:  # fmt: skip
    """The fewest people to roster so that a share of the contacts is answered in time, by Erlang C or Erlang A.

    A time is text such as `"20s"` or `"3m"`, a `timedelta`, or a number of seconds.

    Args:
        contacts: Those offered in one period: a number, or an array of any shape, in which a missing one is 0.
        period: The length of a period.
        handle_time: The mean time that a contact takes: one, or an array that broadcasts against `contacts`.
        level: The share to answer in time, such as 0.8.
        within: The longest wait that is in time.
        shrinkage: The share of the people rostered who are not there to answer.
        max_occupancy: The most work offered per person who answers, as a share of their time.
        patience: The mean wait before a contact hangs up, and is missed. With it the queue is Erlang A.

    Returns:
        A whole number, or an array of them. No contacts need nobody.

    Raises:
        InputError: An argument is out of range, or a bare time is so small that it may be meant as minutes.
    """
    service = Service(
        _named("level", terms.share, level, "level"),
        _time("within", within),
        _named("shrinkage", terms.share, shrinkage, "shrinkage"),
        None if max_occupancy is None else _named("max_occupancy", terms.share, max_occupancy, "max_occupancy"),
        None if patience is None else _time("patience", patience),
    )
    traffic, _, shape = _traffic(contacts, period, handle_time, people=0)
    needed = head_counts(traffic, service)
    return needed.reshape(shape) if shape else int(needed[0])


@overload
def service_level(
    contacts: float, *, people: float, period: Time, handle_time: Time, within: Time, shrinkage: float = 0.0,
    patience: Time | None = None,
) -> float: ...  # fmt: skip
@overload
def service_level(
    contacts: ArrayLike, *, people: ArrayLike, period: Time, handle_time: Times, within: Time, shrinkage: float = 0.0,
    patience: Time | None = None,
) -> NDArray[np.float64]: ...  # fmt: skip
def service_level(
    contacts: ArrayLike, *, people: ArrayLike, period: Time, handle_time: Times, within: Time, shrinkage: float = 0.0,
    patience: Time | None = None,
) -> float | NDArray[np.float64]:  # fmt: skip
    """The share of the contacts that so many people answer in time: the reverse of `people_needed`.

    `people` are those rostered, as a number or an array. The whole people that `shrinkage` leaves of them answer. The
    other arguments are those of `people_needed`.

    Returns:
        A share from 0 to 1, or an array of them. It is 1 without contacts, and under Erlang C it is 0 where the work
        offered is as much as the people can do, or more.
    """
    service = Service(
        level=0.0,
        within=_time("within", within),
        shrinkage=_named("shrinkage", terms.share, shrinkage, "shrinkage"),
        patience=None if patience is None else _time("patience", patience),
    )
    traffic, rostered, shape = _traffic(contacts, period, handle_time, people)
    shares = levels(rostered, traffic, service)
    return shares.reshape(shape) if shape else float(shares[0])


def _traffic(
    contacts: ArrayLike, period: Time, handle_time: Times, people: ArrayLike
) -> tuple[Traffic, Floats, tuple[int, ...]]:
    """The traffic and the people as flat arrays, and the shape that they had."""
    given = (
        _named("contacts", _contacts, contacts),
        _named("handle_time", _short_seconds, handle_time, terms.SHORT),
        _named("people", _amounts, people),
    )
    try:
        arrays = np.broadcast_arrays(*given)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in given if array.shape)
        raise InputError(f"the arrays must have an entry for each period, but their shapes are {shapes}") from None
    offered, handled, rostered = (array.ravel() for array in arrays)
    _named("handle_time", terms.lasting, handled[offered > 0].min(initial=1), "handle_time")
    return Traffic(offered, np.where(offered > 0, handled, 0), _time("period", period)), rostered, arrays[0].shape


def _amounts(values: Any) -> Floats:
    array = np.asarray(values, dtype=float)
    if (wrong := ~((array >= 0) & (array <= terms.LONGEST))).any():
        raise InputError(f"must be from 0 to {terms.LONGEST:,}, not {array[wrong][0]:g}")
    return array


def _contacts(values: Any) -> Floats:
    """A missing number is a quiet period, as an empty cell of a forecast is."""
    array = np.asarray(values)
    if array.dtype.kind in "OU":
        array = np.vectorize(lambda value: 0.0 if _is_missing(value) else float(value), otypes=[float])(array)
    return _amounts(np.where(np.isnan(array), 0, array) if array.ndim else values)


def _is_missing(value: Any) -> bool:
    """None, an empty text, or what a data frame has for them."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return value.strip() in ("", "-") if isinstance(value, str) else np.ndim(value) == 0 and bool(value != value)


def _seconds(values: Any, doubtful: float) -> Floats:
    """Bare numbers are seconds, unless they are typically at most `doubtful`. A missing one is 0."""
    array = np.asarray(values)
    if array.dtype.kind == "m":
        return _amounts(np.nan_to_num(array / np.timedelta64(1, "s")))
    if array.dtype.kind in "iuf":
        bare = np.ones(array.shape, bool)
        seconds = _amounts(np.where(np.isnan(array), 0, array))
    else:
        array = np.asarray(values, dtype=object)  # or else numbers beside texts would become texts
        bare = np.vectorize(lambda value: isinstance(value, Real | Decimal), otypes=[bool])(array)
        seconds = _amounts(np.vectorize(_one_time, otypes=[float])(array))
    numbers = seconds[bare & (seconds > 0)]
    if len(numbers) and (typical := np.median(numbers)) <= doubtful:
        raise InputError(f'{typical:g} could be seconds or minutes; write "{typical:g}s" or "{typical:g}m"')
    return seconds


def _one_time(value: object) -> float:
    if _is_missing(value):
        return 0.0
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s"))
    return float(value) if isinstance(value, Real | Decimal) else terms.seconds(value)


def _short_seconds(values: Any, doubtful: float) -> Floats:
    """The same, for a wait or a handle time, which seldom lasts hours."""
    seconds = _seconds(values, doubtful)
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        written = np.asarray(array.astype("m8[s]") if array.dtype.kind == "m" else values, dtype=object).ravel()
        is_clocked = [not isinstance(value, Real | Decimal) for value in written]
        if (k := terms.first_in_hours(np.where(is_clocked, seconds.ravel(), 0))) is not None:
            terms.refuse_hours(written[k])
    return seconds


def _time(key: str, value: Time) -> float:
    if _is_missing(value):
        raise InputError(f'{key}: {value!r} is not a duration such as "20s" or "3m"')
    read = _seconds if key == "period" else _short_seconds
    duration = _named(key, lambda: float(read(value, {"within": 0, "period": 60}.get(key, terms.SHORT))))
    return duration if key == "within" else _named(key, terms.lasting, duration, key)


def _named(argument: str, read: Callable[..., Any], *values: Any) -> Any:
    try:
        return read(*values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{argument}: {error}") from None
