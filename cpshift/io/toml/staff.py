"""Staff, from their tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.codes import Codes
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema import RequestSpan, StaffTable
from cpshift.io.toml.schema_wards import LeaveTable
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.problem.clock import parse_minutes
from cpshift.problem.history import with_history
from cpshift.problem.problem import Request, ShiftRequest, Staff
from cpshift.problem.rules import DAY, OFF, Contract, ShiftType


class Payroll:
    """The staff so far, whose names all differ."""

    def __init__(
        self, calendar: Calendar, kinds: Mapping[str, ShiftType], contracts: Mapping[str, Contract],
        activities: Sequence[str], codes: Codes,
    ) -> None:  # fmt: skip
        self.calendar, self.kinds, self.contracts, self.activities = calendar, kinds, contracts, activities
        self.codes = codes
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

    @property
    def names(self) -> list[str]:
        """Of the employees, and of the entries."""
        return [*(staff.member(k) for staff in self.staff for k in range(staff.count or 0)), *self._pools]

    @property
    def words(self) -> list[str]:
        """Those that a sheet about the staff may have, which tell its code page."""
        return [*self.names, *self.kinds, *self.codes.own]

    def place_of(self, name: str) -> int:
        """The entry of just this employee, which is split off if they are one of several."""
        for place, staff in enumerate(self.staff):
            members = [staff.member(k) for k in range(staff.count or 0)] if name.startswith(staff.name) else []
            if name in members:
                self.staff[place : place + 1] = [replace(staff, name=member, count=1) for member in members]
                return place + members.index(name)
            if name == staff.name:
                hint = f"name one of them, as in {members[0]!r}" if members else "give it a count"
                raise InputError(f"{name!r} stands for several people; {hint}")
        raise InputError(f"{name!r} is not among the staff{suggestion(name, self.names)}")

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
        self._refuse_clashes(table)
        with at("work_days"):
            work_days = None if table.work_days is None else self.calendar.select(table.work_days)
        with at("last_shift_end"):
            last_shift_end = self._last_shift_end(table.last_shift_end)
        carried = ((key.replace("hours", "minutes"), amount) for key, amount in table.carried if amount)
        staff = Staff(
            table.name,
            self.contracts[contract],
            skills=tuple(name for name in self.activities if table.skills is None or name in table.skills),
            count=None if table.count == "any" else table.count,
            optional=table.optional or table.count == "any",
            work_days=work_days,
            days_worked_before=table.days_worked_before,
            last_shift_end=last_shift_end,
            unavailable=tuple(sorted(set(self._unavailable(table)))),
            tags=frozenset(table.tags),
            carried=tuple(carried),
        )
        for key, add in ("requests", self.with_request), ("leave", self.with_leave):
            for k, entry in enumerate(getattr(table, key)):
                with at(key, k):
                    staff = add(staff, entry)
        with at("before"):
            refuse_unknown(table.before, [*self.kinds, OFF], "shift type")
        before = [self.kinds.get(name) for name in table.before]
        return with_history(staff, before, last_shift_end, self.calendar.period) if before else staff

    def _refuse_clashes(self, table: StaffTable) -> None:
        for key in ("requests", "leave") if table.count == "any" else ():
            if getattr(table, key):
                raise KeyedError((key,), f'staff with a count of "any" cannot have {key}')
        if table.before and table.days_worked_before:
            raise KeyedError(("days_worked_before",), "follows from `before`; give just one of them")
        for key in ("before", "days_worked_before", "last_shift_end", "optional") if self.calendar.rotation else ():
            if getattr(table, key):
                raise KeyedError((key,), "does not go with a rotation, in which each member follows the one before")

    def with_request(self, staff: Staff, span: RequestSpan) -> Staff:
        if span.shift is None:
            price = span.price if span.want == "off" else -span.price
            return replace(staff, requests=(*staff.requests, *(Request(*t, price) for t in self.calendar.spans(span))))
        if {"start", "end"} & span.model_fields_set:
            raise InputError("a request is about a `shift`, or about the time `from` and `to`, but not both")
        with at("shift"):
            refuse_unknown(span.shift or [""], self.kinds, "shift type")
        wishes = (
            ShiftRequest(d, frozenset(span.shift), span.want == "work", span.price) for d in self._days(span.days)
        )
        return replace(staff, shift_requests=(*staff.shift_requests, *wishes))

    def with_leave(self, staff: Staff, leave: LeaveTable) -> Staff:
        """A day of leave is no longer one of the `work_days`."""
        if leave.hours > DAY:
            raise KeyedError(("hours",), "is what each day counts as, so it is at most 24h")
        days = dict(staff.leave) | dict.fromkeys(self._days(leave.days), leave.hours)
        work_days = None if staff.work_days is None else staff.work_days.difference(days)
        return replace(staff, leave=tuple(sorted(days.items())), work_days=work_days)

    def _days(self, written: Sequence[object] | None) -> list[int]:
        with at("days"):
            days = sorted(self.calendar.select(["all"] if written is None else written))
        self.calendar.spend(len(days))
        return days

    def _unavailable(self, table: StaffTable) -> Iterator[tuple[int, int]]:
        for k, span in enumerate(table.unavailable):
            with at("unavailable", k):
                yield from self.calendar.spans(span)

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
