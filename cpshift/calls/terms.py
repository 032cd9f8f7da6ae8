"""The shares and times of a service, as a file or a caller writes them."""

import re
from datetime import time, timedelta

import numpy as np
from numpy.typing import ArrayLike

from cpshift.errors import InputError

SHORT = 30  # a bare handle time up to this could as well be minutes as seconds
LONGEST = 10**10  # seconds

_HOUR = 3600
_NUMBER = r"(\d{1,10}(?:[.,]\d{1,9})?)"
_UNITS = re.compile(
    rf"(?:{_NUMBER} ?h(?:rs?|ours?)?)? ?(?:{_NUMBER} ?m(?:ins?|inutes?)?)? ?(?:{_NUMBER} ?s(?:ecs?|econds?)?)?"
)
_CLOCK = re.compile(r"(?:(\d{1,4}):(?=[0-5]?\d:))?(\d{0,4}):([0-5]\d(?:[.,]\d{1,9})?)")
_SHARES = {  # an example, the range, and whether its ends are allowed
    "level": (0.8, "above 0 and below 1, since no number of people answers every contact in time", ()),
    "shrinkage": (0.3, "at least 0 and below 1", (0,)),
    "max_occupancy": (0.85, "above 0 and at most 1", (1,)),
}


def share(value: object, key: str) -> float:
    """The value of `level`, `shrinkage` or `max_occupancy`."""
    example, allowed, ends = _SHARES[key]
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        raise InputError(f"must be a number, such as {example} for {example:.0%}, not {repr(value)[:40]}")
    number = float(value) if -LONGEST < value < LONGEST else -1
    if 0 < number < 1 or number in ends:
        return number
    if number > 1 and (number < 100 or number / 100 in ends):
        raise InputError(f"must be a share, not {number:g}; for {number:g}%, write {number / 100:g}")
    raise InputError(f"must be {allowed}; for {example:.0%}, write {example}")


def seconds(value: object) -> float:
    """A duration that shows its unit: "20s", "3m", "1m30s", "3:05" as mm:ss, "0:03:05", or a time object."""
    if isinstance(value, time):
        return value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
    if isinstance(value, timedelta) and value >= timedelta():
        return value.total_seconds()
    written = " ".join(str(value).lower().split())
    if re.fullmatch(_NUMBER, written):
        if not re.search("[1-9]", written):
            return 0.0
        raise InputError(f'{written} could be seconds or minutes; write "{written}s" or "{written}m"')
    if written and (found := _CLOCK.fullmatch(written) or _UNITS.fullmatch(written)):
        return sum(float((part or "0").replace(",", ".")) * unit for part, unit in zip(found.groups(), (3600, 60, 1)))
    raise InputError(f'{str(value)[:40]!r} is not a duration such as "20s", "3m", or "3:05" for minutes and seconds')


def first_in_hours(durations: ArrayLike) -> int | None:
    """If the durations above 0 are typically hours long, and all whole minutes, the place of the first that is.

    That is what a spreadsheet makes of minutes and seconds that are typed as 3:05.
    """
    array = np.asarray(durations)
    given = array[array > 0]
    if len(given) and np.median(given) >= _HOUR and not (given % 60).any():
        return int(np.argmax(array >= _HOUR))
    return None


def refuse_hours(written: object) -> None:
    """Refuse such a duration, unless it spells out its unit."""
    if not (isinstance(written, str) and re.search("[hms]", written.lower())):
        fix = 'write it in seconds, as "0:03:05" for 3 minutes and 5 seconds, or as "3h5m"'
        raise InputError(f"{written} is hours long, as if a spreadsheet took mm:ss for h:mm; {fix}")


def short_seconds(value: object) -> float:
    """As `seconds`, for a wait or a handle time, which seldom lasts hours."""
    duration = seconds(value)
    if first_in_hours([duration]) is not None:
        refuse_hours(value)
    return duration


def lasting(duration: float, key: str) -> float:
    """Seconds that must not be 0."""
    if not duration > 0:
        fix = {
            "handle_time": 'write the mean time that a contact takes, such as "3m"',
            "patience": 'write the mean wait before a contact hangs up, such as "2m", or leave it out',
        }
        raise InputError("must be above 0; " + fix.get(key, 'write a duration such as "30m"'))
    return duration
