"""People and days, as they are typed after --pin and --absent."""

from collections.abc import Sequence

from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.problem.problem import Problem
from cpshift.problem.replan import Choice, individuals


def days(problem: Problem, option: str, values: Sequence[str] | None) -> list[int]:
    """Each value is a list, with commas, of what a problem file takes for days: numbers, weekdays, dates, ranges."""
    calendar = Calendar(problem.days, problem.period, problem.start_date, problem.cyclic, problem.wrap_rules)
    chosen: set[int] = set()
    for item in (item for value in values or () for item in value.split(",")):
        try:
            if not (meant := calendar.select([item])):
                raise InputError(f"{item.strip()} is outside the horizon")
        except InputError as error:
            raise InputError(f"{option}: {error}") from None
        chosen |= meant
    return sorted(chosen)


def people(problem: Problem, option: str, values: Sequence[str] | None) -> list[Choice]:
    """Each value is NAME, for every day, or NAME:DAYS."""
    chosen: list[Choice] = []
    for value in values or ():
        name, colon, when = value.rpartition(":")
        if not colon or value in individuals(problem, ()):
            chosen.append(value.strip())
        else:
            chosen += [(name.strip(), day) for day in days(problem, option, [when])]
    return chosen
