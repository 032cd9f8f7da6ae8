"""The keys that point at a CSV file or a workbook."""

from typing import Any, Literal

from pydantic import Field

from cpshift.io.toml.values import Cost, Duration, Hours, TomlTable


class Sheet(TomlTable):
    file: str | None = None
    """A CSV, XLSX, XLS or ODS file, relative to the problem file."""
    sheet: str | None = None
    """The workbook's sheet. Default: the one that has the columns."""
    where: dict[str, Any] = Field(default_factory=dict)
    """Keep only the rows with this value, or one of these values, in each of these columns."""
    ignore: list[str] = Field(default_factory=list)
    """The headers of columns to leave unread, without a warning."""
    encoding: str | None = None
    """Of a CSV file that is not in UTF-8 or UTF-16: its code page, such as "cp1250" or "gbk"."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether 03/04/2026 is 3 April or 4 March."""


class DemandColumns(TomlTable):
    """The header of each column, where it is not the usual one."""

    year: str | None = None
    month: str | None = None
    day: str | None = None
    time: str | None = None
    start: str | None = Field(default=None, alias="from")
    end: str | None = Field(default=None, alias="to")
    activity: str | None = None
    count: str | None = None
    handle_time: str | None = None


class FileSheet(Sheet):
    """A file: its name, or a table."""

    file: str
    """A CSV, XLSX, XLS or ODS file, relative to the problem file."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    @classmethod
    def short_form(cls, properties: dict[str, Any]) -> dict[str, Any]:
        return {"type": "string"}


class PersonSheet(FileSheet):
    """A list with a row for each entry, or a grid of people by days, in a file: its name, or a table."""

    columns: dict[str, str] = Field(default_factory=dict)
    """In a list, the header of each column where it is not the usual one, as in { name = "Who", first = "Begins" }."""


class LeaveSheet(PersonSheet):
    """Leave in a file: its name, or a table."""

    hours: Hours = 0
    """What each day counts as in the quotas on hours, where the sheet does not say."""


class RequestSheet(PersonSheet):
    """Requests in a file: its name, or a table."""

    want: Literal["work", "off"] | None = None
    """What a 1, a tick or a shift's code wishes for, and a row that does not say. Default for a code: work."""
    price: Cost | None = None
    """Of each request that has none in the sheet."""


class DemandSheet(FileSheet):
    """Demand in a file: its name, or a table."""

    columns: DemandColumns = Field(default_factory=DemandColumns)
    step: Duration | None = None
    """How long each row with a time holds. Default: the least distance between two times."""
    rounding: Literal["up", "nearest", "down"] = "up"
    """How fractional demand becomes whole people. Contacts are not rounded."""
    handle_time_unit: Literal["s", "m"] | None = None
    """Whether a handle time that is a bare number is seconds or minutes."""
    decimal: Literal[".", ","] | None = None
    """Whether 1,250 or 1.250 is one and a quarter."""
    gaps: Literal["refuse", "zero"] = "refuse"
    """What to do about a missing day, a time missing within a day, or an empty count."""
    duplicates: Literal["refuse", "sum", "max"] = "refuse"
    """What to do about a time given twice."""


class StaffColumns(TomlTable):
    """The header of each column, where it is not the key's own name."""

    name: str | None = None
    contract: str | None = None
    skills: str | None = None
    count: str | None = None
    optional: str | None = None
    work_days: str | None = None
    days_worked_before: str | None = None
    last_shift_end: str | None = None
    unavailable: str | None = None
    tags: str | None = None
    before: str | None = None
    leave: str | None = None
    leave_hours: str | None = None
    carried_days: str | None = None
    carried_hours: str | None = None
    carried_nights: str | None = None
    carried_weekends: str | None = None


class StaffSheet(Sheet):
    columns: StaffColumns = Field(default_factory=StaffColumns)
