"""Which columns of a demand table count contacts, and which hold their handle times."""

from collections.abc import Callable, Mapping, Set

from cpshift.errors import InputError
from cpshift.io.tables.cells import fold, text
from cpshift.io.tables.table import Table
from cpshift.io.toml.call_headers import counts_calls, is_handle_time, is_offered, words

_NEUTRAL = "count", "demand"  # of the usual headers for counts, those that may count anything


class CallColumns:
    """`served` tells for each activity to be read whether it has a service. `is_named`: the user chose the count."""

    def __init__(self, table: Table, roles: dict[str, int], served: Mapping[str, bool], is_named: bool) -> None:
        self.table, self.roles, self.served, self.is_named = table, roles, served, is_named
        self.queues: dict[int, str] = {}  # the activity of a column such as "sales calls"
        self.handle_times: dict[int, int] = {}  # by column of numbers
        self.warnings: list[str] = []
        self._free = {k: words(name) for k, name in enumerate(table.names) if k not in roles.values()}

    def counts(self) -> dict[int, str | None]:
        """The columns of numbers, if their headers speak of contacts, and the table is to be read by those."""
        table, roles, served = self.table, self.roles, self.served
        if self.is_named:
            return {}
        if "activity" not in roles:
            plain = {name: table.column(name) for name in served}
            if None not in plain.values():
                return {}
            own = {name: self._one(is_offered, "count", name) if k is None else k for name, k in plain.items()}
            if None not in own.values() and (any(served.values()) or "count" not in roles):
                self.queues = {k: name for name, k in own.items() if k is not None}
                return dict.fromkeys(self.queues, "activity") if len(self.queues) == len(served) else {}
            if len(served) > 1:
                return {}
        if all(served.values()) or "count" not in roles:
            test = is_offered if any(served.values()) else lambda header: is_offered(header) and counts_calls(header)
            if (k := self._one(test, "count")) is not None:
                return {k: None}
        return {}

    def settle(self, counts: Mapping[int, str | None]) -> None:
        """Find the handle times for these columns of numbers, and doubt those that seem to count the wrong thing."""
        by_name = {fold(name): name for name in self.served}
        for k, role in counts.items():
            header = self.table.names[k]
            queue = (self.queues.get(k) or by_name.get(header)) if role == "activity" else None
            names = [queue] if queue else list(self.served)
            if served := [name for name in names if self.served[name]]:
                if k == self.roles.get("count") and not self.is_named and header not in _NEUTRAL:
                    fix = "for head counts, leave `service` out; if it counts contacts, name it under `columns.count`"
                    raise InputError(f"{self._place(k)} counts people, but {served[0]!r} has a `service`; {fix}")
                if (column := self._handle_time(queue)) is not None:
                    self.handle_times[k] = column
            if (unserved := [name for name in names if not self.served[name]]) and self._counts_calls(k, queue):
                fix = 'add service = { level = 0.8, within = "20s", handle_time = "3m" } to the activity'
                self.warnings.append(
                    f"{self._place(k)} seems to count calls, but {unserved[0]!r} has no `service`, "
                    f"and so gets one person for each; {fix}"
                )

    def _counts_calls(self, column: int, queue: str | None) -> bool:
        """An activity may well be called "calls": then only a handle time beside it shows what is counted."""
        header = words(self.table.names[column])
        if queue and not (header := header - words(fold(queue))):
            return any(is_handle_time(own) or is_handle_time(own - words(fold(queue))) for own in self._free.values())
        return counts_calls(header) or (column in self.queues and is_offered(header))

    def _handle_time(self, queue: str | None) -> int | None:
        if "handle_time" in self.roles:
            return self.roles["handle_time"]
        own = self._one(is_handle_time, "handle_time", queue) if queue else None
        return self._one(is_handle_time, "handle_time") if own is None else own

    def _one(self, test: Callable[[Set[str]], bool], key: str, queue: str | None = None) -> int | None:
        """The column whose header, beside the name of the queue, passes the test."""
        own = words(fold(queue))
        found = [k for k, header in self._free.items() if own <= header and test(header - own)]
        found = [k for k in found if "offered" in self._free[k]] or found
        if len(found) > 1:
            rivals = " and ".join(repr(self.table.names[k]) for k in found[:5])
            place = f"{self.table.place}, row {self.table.header.number}"
            raise InputError(f"{place}: {rivals} could each be the {fold(key)}; choose with `columns.{key}`")
        return found[0] if found else None

    def _place(self, column: int) -> str:
        return f"{self.table.place}: the column {text(self.table.header.cells[column])[:40]!r}"
