"""Staff, from their tables."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, time

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema import StaffTable
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.problem.clock import parse_minutes
from cpshift.problem.problem import Request, Staff
from cpshift.problem.rules import DAY, Contract


class Payroll:
    """The staff so far, whose names all differ."""

    def __init__(self, calendar: Calendar, contracts: Mapping[str, Contract], activities: Sequence[str]) -> None:
        self.calendar, self.contracts, self.activities = calendar, contracts, activities
        self.staff: list[Staff] = []
        self._names: set[str] = set()
        self._pools: set[str] = set()  # the entries with a count of "any", which own every "name #..."
        self._stems: set[str] = set()  # each `name` for which some "name #..." is taken

    def add(self, table: StaffTable) -> None:
        staff = self._read(table)
        with at("count"):
            limits.refuse_above(limits.STAFF, max(len(self._names), len(self.staff)) + (staff.count or 1), "staff")
        names = [staff.member(k) for k in range(1 if staff.count is None else staff.count)]
        for name in names:
            stems = {name[:k] for k in range(len(name)) if name.startswith(" #", k)}
            if name in self._names or stems & self._pools or (staff.count is None and staff.name in self._stems):
                raise KeyedError(("name",), f"two employees would be called {name!r}")
            self._names.add(name)
            self._stems |= stems
        if staff.count is None:
            self._pools.add(staff.name)
        if names:
            self.staff.append(staff)

    def _read(self, table: StaffTable) -> Staff:
        if table.name is None:
            raise InputError("the key `name` is missing")
        if table.contract is None and len(self.contracts) > 1:
            raise InputError(f"{table.name!r} needs a `contract`: one of {', '.join(self.contracts)}")
        contract = table.contract or next(iter(self.contracts))
        with at("contract"):
            refuse_unknown([contract], self.contracts, "contract")
        with at("skills"):
            refuse_unknown(table.skills or (), self.activities, "activity")
        if table.count == "any" and table.requests:
            raise KeyedError(("requests",), 'staff with a count of "any" cannot have requests')
        with at("work_days"):
            work_days = None if table.work_days is None else self.calendar.select(table.work_days)
        with at("last_shift_end"):
            last_shift_end = self._last_shift_end(table.last_shift_end)
        return Staff(
            table.name,
            self.contracts[contract],
            skills=tuple(name for name in self.activities if table.skills is None or name in table.skills),
            count=None if table.count == "any" else table.count,
            optional=table.optional or table.count == "any",
            work_days=work_days,
            days_worked_before=table.days_worked_before,
            last_shift_end=last_shift_end,
            unavailable=tuple(sorted(set(self._unavailable(table)))),
            requests=tuple(self._requests(table)),
        )

    def _unavailable(self, table: StaffTable) -> Iterator[tuple[int, int]]:
        for k, span in enumerate(table.unavailable):
            with at("unavailable", k):
                yield from self.calendar.spans(span)

    def _requests(self, table: StaffTable) -> Iterator[Request]:
        for k, span in enumerate(table.requests):
            price = span.price if span.want == "off" else -span.price
            with at("requests", k):
                yield from (Request(start, end, price) for start, end in self.calendar.spans(span))

    def _last_shift_end(self, written: object) -> int | None:
        if written is None:
            return None
        if isinstance(written, str) and "-" in written:
            try:
                written = datetime.fromisoformat(written)
            except ValueError:
                raise InputError(f"{written!r} is not a date and time such as 2026-03-01 22:00") from None
        if isinstance(written, datetime):
            end = self.calendar.day_of(written.date()) * DAY + written.hour * 60 + written.minute
        elif isinstance(written, str | time):
            end = parse_minutes(str(written)) - DAY
        else:
            raise InputError('must be a time on the day before day 0, such as "22:00" or "30:00", or a date and time')
        if end > DAY:
            raise InputError("a shift from before day 0 must end by the end of day 0")
        return end
