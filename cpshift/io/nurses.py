"""The nurse rostering problems of Curtois and Qu."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.sections import Sections, whole
from cpshift.problem.joint import Cover, Need
from cpshift.problem.problem import Problem, ShiftRequest, Staff, plain_work
from cpshift.problem.rules import DAY, OFF, UNBOUNDED, WORK, Contract, Limit, Quota, RunRule, ShiftType

_REQUEST = ["id", "day", "shift", "weight"]
_FIELDS = {
    "HORIZON": ["days"],
    "SHIFTS": ["id", "minutes", "the shifts that cannot follow"],
    "STAFF": [
        "id", "most shifts", "most minutes", "least minutes", "most days in a row", "least days in a row",
        "least days off in a row", "most weekends",
    ],
    "DAYS_OFF": ["id", "..."],
    "SHIFT_ON_REQUESTS": _REQUEST,
    "SHIFT_OFF_REQUESTS": _REQUEST,
    "COVER": ["day", "shift", "requirement", "weight for under", "weight for over"],
}  # fmt: skip


def read_nurses(text: str, path: Path) -> Problem:
    """The file's shifts have no clock time. Here they all start at midnight, so that none reaches the next day."""
    sections = Sections(_FIELDS, may_be_empty=["DAYS_OFF", "SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS"])
    try:
        sections.split(text)
        ward = _Ward(sections)
        staff, covers = tuple(ward.staff()), tuple(ward.covers())
    except InputError as error:
        raise InputError(f"{path}, line {sections.line}: {error}") from None
    period = math.gcd(DAY, *(kind.length.max for kind in ward.types.values()))
    work, types = plain_work(ward.days * DAY // period), tuple(ward.types.values())
    return Problem(path.stem, ward.days, period, (work,), staff, work.barred, covers=covers, types=types)


class _Ward:
    def __init__(self, sections: Sections) -> None:
        self.sections, self.days = sections, sections.number("HORIZON", limits.DAYS)
        self.types: dict[str, ShiftType] = {}
        for name, minutes, _ in sections.rows("SHIFTS"):
            length = whole(minutes, "the length", 1, DAY)
            self.types[_new(name, [*self.types, OFF], "shift")] = ShiftType(name, Limit(length, length), Limit(0, 0))
        self.banned = [
            (name, _known(then.strip(), self.types, "shift"))
            for name, _, barred in sections.rows("SHIFTS")
            for then in filter(None, barred.split("|"))
        ]

    def staff(self) -> Iterator[Staff]:
        contracts: dict[str, Contract] = {}
        for name, *terms in self.sections.rows("STAFF"):
            contracts[_new(name, contracts, "employee")] = self._contract(name, *terms)
            limits.refuse_above(limits.STAFF, len(contracts), "staff")
        away, requests = defaultdict[str, set[int]](set), defaultdict[str, list[ShiftRequest]](list)
        for name, *days in self.sections.rows("DAYS_OFF"):
            away[_known(name, contracts, "employee")].update(map(self._day, filter(None, days)))
        for section, work in ("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False):
            for name, day, kind, weight in self.sections.rows(section):
                types, price = frozenset([_known(kind, self.types, "shift")]), _weight(weight)
                requests[_known(name, contracts, "employee")].append(ShiftRequest(self._day(day), types, work, price))
        for name, contract in contracts.items():
            spans = tuple((day * DAY, (day + 1) * DAY) for day in sorted(away[name]))
            yield Staff(name, contract, (WORK,), unavailable=spans, shift_requests=tuple(requests[name]))

    def _contract(self, name: str, by_type: str, *numbers: str) -> Contract:
        pairs = (part.partition("=") for part in filter(None, by_type.split("|")))
        most = {
            _known(k.strip(), self.types, "shift"): whole(n.strip(), f"the most of {k!r}", 0, UNBOUNDED)
            for k, _, n in pairs
        }
        greatest = [UNBOUNDED, UNBOUNDED, UNBOUNDED, limits.DAYS, limits.DAYS, UNBOUNDED]
        high, low, longest, shortest, off, weekends = (
            whole(field, f"the {what}", 0, top) for field, what, top in zip(numbers, _FIELDS["STAFF"][2:], greatest)
        )
        days, kinds = tuple(range(self.days)), {k: kind for k, kind in self.types.items() if most.get(k) != 0}
        quotas = [
            Quota("hours", "minutes", days, Limit(low, high)),
            Quota("weekends", "weekends", tuple(day for day in days if day % 7 >= 5), Limit(0, weekends)),
            *(
                Quota(f"shifts of {k!r}", "days", days, Limit(0, n), type=k)
                for k, n in most.items()
                if 0 < n < self.days
            ),
        ]
        return Contract(
            name, tuple(kinds.values()), tuple(quotas),
            banned_successions=tuple(pair for pair in self.banned if kinds.keys() >= {*pair}),
            runs=(RunRule(WORK, Limit(shortest, longest)), RunRule(OFF, Limit(off))),
        )  # fmt: skip

    def covers(self) -> Iterator[Cover]:
        needs: dict[str, dict[int, Need]] = {name: {} for name in self.types}
        for written, kind, want, under, over in self.sections.rows("COVER"):
            if (day := self._day(written)) in needs[_known(kind, self.types, "shift")]:
                raise InputError(f"day {day}, shift {kind!r} is given twice")
            wanted = whole(want, "the requirement", 0, limits.HEADS)
            needs[kind][day] = Need(day, want=wanted, under=_weight(under), over=_weight(over))
        for kind, own in needs.items():
            if missing := set(range(self.days)) - own.keys():
                raise InputError(f"SECTION_COVER has no row for {kind!r} on day {min(missing)}; is the file cut short?")
            yield Cover(tuple(own[day] for day in sorted(own)), (kind,))

    def _day(self, field: str) -> int:
        return whole(field, "the day", 0, self.days - 1)


def _weight(field: str) -> float:
    return float(whole(field, "a weight", 0, limits.COST))


def _new(name: str, taken: Collection[str], what: str) -> str:
    if not name or name in taken:
        raise InputError(f"the {what} id {name!r} is taken" if name else f"the {what} has no id")
    return name


def _known(name: str, known: Collection[str], what: str) -> str:
    if name not in known:
        raise InputError(f"unknown {what} {name[:40]!r}{suggestion(name[:40], known)}")
    return name
