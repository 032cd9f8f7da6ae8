"""The roster file. Keys that this version does not know are ignored, so that the format can grow."""

import json
from collections import Counter, defaultdict
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.atomic import write_atomically
from cpshift.io.decode import read_text
from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.problem.clock import YEARS, format_clock, parse_minutes
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Segment, Shift

FORMAT = 1


def to_dict(roster: Roster, problem: Problem | None = None) -> dict[str, Any]:
    """The roster as plain data. Given a problem with a cost per distinct shift, it lists those shifts too."""
    data: dict[str, Any] = {"format": FORMAT, "status": roster.status}
    data |= {"objective": roster.objective, "bound": roster.bound}
    if days := roster.days if problem is None else problem.days:
        data["days"] = days
    if start := roster.start_date if problem is None else problem.start_date:
        data["start"] = str(start)
    if roster.message:
        data["message"] = roster.message
    if roster.changes is not None:
        data["changes"] = roster.changes
    for key, cells in (("absent", roster.absent), ("cancelled", roster.cancelled)):
        if cells:
            data[key] = [{"employee": employee, "day": day} for employee, day in cells]
    data["shifts"] = [_shift_to_dict(shift) for shift in roster.shifts]
    if problem is not None and problem.distinct_shift_cost:
        data["distinct_shifts"] = [
            {"start": format_clock(start), "minutes": length, "head_counts": heads}
            for (start, length), heads in head_counts(problem, roster).items()
        ]
    data["progress"] = [point._asdict() for point in roster.progress]
    data["neighbourhoods"] = [earnings._asdict() for earnings in roster.neighbourhoods]
    return data


def head_counts(problem: Problem, roster: Roster) -> dict[tuple[int, int], list[int]]:
    """For each distinct (start, length), in order, the number of people who work it on each day."""
    heads: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    for shift in roster.shifts:
        heads[shift.start, shift.length][shift.day] += 1
    return {times: [heads[times][day] for day in range(problem.days)] for times in sorted(heads)}


def dumps(data: dict[str, Any]) -> str:
    """JSON with a line per shift, so that two rosters can be compared line by line."""

    def spell(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f'  "{key}": {spell(value)}' for key, value in data.items()) + "\n}\n"


def render(problem: Problem, roster: Roster) -> str:
    return dumps(to_dict(roster, problem))


def write(roster: Roster, path: str | PathLike[str], problem: Problem | None = None) -> None:
    write_atomically(Path(path), dumps(to_dict(roster, problem)))


def read(path: str | PathLike[str]) -> Roster:
    """The roster as the file states it; whether it is legal is for the checker to say."""
    return parse(read_text(path), str(path))


def parse(text: str, name: str) -> Roster:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: not a roster: it nests too deeply, or a number in it is too long") from None
    return from_dict(data, name)


def from_dict(data: Any, name: str = "roster") -> Roster:
    if not isinstance(data, dict):
        raise InputError(f'{name}: not a roster, which is an object with a list of "shifts"')
    if data.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise InputError(f"{name}: format: this version of cpshift reads format {FORMAT}, not {data['format']!r:.40}")
    try:
        file = _File.model_validate(data)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in fault["loc"]).lstrip(".")
        cause = _CAUSES.get(fault["type"], fault["msg"].removeprefix("Value error, ").replace("Input should", "must"))
        raise InputError(f"{name}: {place}: {cause}") from None
    return Roster(
        file.status,
        file.objective,
        file.bound,
        tuple(
            Shift(s.employee, s.day, s.start, tuple(Segment(part.name, part.minutes) for part in s.segments), s.type)
            for s in file.shifts
        ),
        file.message,
        tuple(Progress(**dict(point)) for point in file.progress),
        tuple(Earnings(**dict(earnings)) for earnings in file.neighbourhoods),
        file.changes,
        tuple((absence.employee, absence.day) for absence in file.absent),
        tuple((lost.employee, lost.day) for lost in file.cancelled),
        file.days if type(file.days) is int and 0 < file.days <= limits.DAYS else None,
        start_date=_date(file.start),
    )


def _date(written: Any) -> date | None:
    try:
        when = date.fromisoformat(written)
    except (TypeError, ValueError):
        return None
    return when if when.year in YEARS else None


def _shift_to_dict(shift: Shift) -> dict[str, Any]:
    data = {"employee": shift.employee, "day": shift.day, "start": format_clock(shift.start)}
    if shift.type is not None:
        data["type"] = shift.type
    return data | {"segments": [segment._asdict() for segment in shift.segments]}


_CAUSES = {"missing": "is missing", "model_type": "must be an object", "list_type": "must be a list"}
_Whole = Annotated[int, Field(gt=-(10**9), lt=10**9)]


class _Object(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True)


class _Segment(_Object):
    name: str
    minutes: _Whole


class _EmployeeDay(_Object):
    employee: str
    day: _Whole


class _Shift(_EmployeeDay):
    start: Annotated[int, BeforeValidator(lambda written: parse_minutes(str(written)))]
    type: str | None = None
    segments: list[_Segment]


class _Progress(_Object):
    seconds: float
    objective: float | None
    bound: float | None


class _Earnings(_Object):
    name: str
    calls: int
    improvements: int
    gain: float
    seconds: float


class _File(_Object):
    shifts: list[_Shift]
    status: Status = "feasible"
    objective: float | None = None
    bound: float | None = None
    message: str = ""
    changes: int | None = None
    days: Any = None  # another program's file may mean something else by it
    start: Any = None  # likewise
    absent: list[_EmployeeDay] = Field(default_factory=list)
    cancelled: list[_EmployeeDay] = Field(default_factory=list)
    progress: list[_Progress] = Field(default_factory=list)
    neighbourhoods: list[_Earnings] = Field(default_factory=list)
