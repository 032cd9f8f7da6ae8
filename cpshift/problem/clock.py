"""Times of day and durations, between text and minutes."""

import re
from collections.abc import Collection

from cpshift.errors import InputError
from cpshift.problem.rules import DAY, UNBOUNDED, Limit

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
YEARS = range(1901, 3000)

_NUMBER = r"(\d{1,7}(?:\.\d{1,9})?)"
_DURATION = re.compile(rf"(?:{_NUMBER} ?h(?:rs?|ours?)?)? ?(?:{_NUMBER} ?m(?:ins?|inutes?)?)?")
_CLOCK = re.compile(r"(\d{1,5})(?:[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?)? ?(?:([ap])\.? ?m\.?)?")


def whole_minutes(seconds: float, written: object) -> int:
    """The nearest minute, if it is within a second: spreadsheets' times drift by less."""
    minutes = round(seconds / 60)
    if abs(seconds - minutes * 60) > 1:
        raise InputError(f"{written} is not a whole minute")
    return minutes


def parse_minutes(text: str) -> int:
    """A duration or a time of day in minutes: "7h30m", "45m", "8:00", "08:00:00", "8:00 AM" or "26:00"."""
    plain = " ".join(text.lower().split())
    if (clock := _CLOCK.fullmatch(plain)) and (clock[2] or clock[4]):
        hours = int(clock[1])
        if clock[4]:
            if hours > 12:
                raise InputError(f"{text!r} is not a time: with AM or PM the hour is at most 12")
            hours = hours % 12 + (12 if clock[4] == "p" else 0)
        seconds = float((clock[3] or "0").replace(",", "."))
        return whole_minutes(hours * 3600 + int(clock[2] or 0) * 60 + seconds, repr(text))
    if plain and (duration := _DURATION.fullmatch(plain)):
        return whole_minutes(float(duration[1] or 0) * 3600 + float(duration[2] or 0) * 60, repr(text))
    raise InputError(f'{text[:60]!r} is not a time such as "08:30", or a duration such as "7h30m"')


def format_clock(minutes: int) -> str:
    """As "08:30". It does not wrap: 26:00 stays 26:00."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def format_duration(minutes: int) -> str:
    """As "7h30m", "8h" or "45m"."""
    hours, rest = divmod(abs(minutes), 60)
    return "-" * (minutes < 0) + (f"{hours}h" if hours else "") + (f"{rest}m" if rest or not hours else "")


def format_moment(minutes: int) -> str:
    """Minutes from day 0, as "day 2 08:30"."""
    return f"day {minutes // DAY} {format_clock(minutes % DAY)}"


def format_limit(limit: Limit, unit: str = "duration") -> str:
    """As "4h to 8h", "at least 3" or "06:00 or later". The unit is "duration", "clock" or "count"."""
    show = {"duration": format_duration, "clock": format_clock}.get(unit, "{}".format)
    if limit.min == limit.max:
        return show(limit.min)
    if limit.max >= UNBOUNDED:
        return f"{show(limit.min)} or later" if unit == "clock" else f"at least {show(limit.min)}"
    if limit.min == 0 and unit != "clock":
        return f"at most {show(limit.max)}"
    return f"{show(limit.min)} to {show(limit.max)}"


def format_days(days: Collection[int]) -> str:
    return f"day{'s' * (len(days) > 1)} {', '.join(map(str, sorted(days)))}" if days else "no day"
