"""What an absence does to a person's rules."""

from collections.abc import Iterable
from dataclasses import replace

from cpshift.problem.problem import Staff
from cpshift.problem.rules import OFF, UNBOUNDED, Limit, Quota


def excuse(staff: Staff, days: Iterable[int], *, with_crew: bool = False) -> Staff:
    """The same person, who starts no shift on these days and is not held to what they would have worked then.

    Each absent day leaves `work_days`, and lowers every minimum that counts it, hard or preferred, by one day,
    night or weekend, or by the contract's longest shift. In a pattern it may stand for any shift. The rules against
    days off are waived, as is a whole weekend with an absent day. So a legal tour stays legal when it
    loses its shifts on those days. A rotation has one sequence of days for all, so where anybody in it is absent,
    everybody is excused `with_crew`, and from the pattern too. A window that goes round may hold anybody's absence,
    and so loses its minimum.
    """
    absent = frozenset(days)
    if not absent and not with_crew:
        return staff
    contract = staff.contract
    longest = max((kind.length.max for kind in contract.shifts), default=0)
    quotas = [_lowered(quota, len(absent.intersection(quota.days)), longest) for quota in contract.quotas]
    contract = replace(
        contract,
        quotas=tuple(quotas),
        pattern=None if with_crew else contract.pattern,
        min_adjacent_days_off=1,
        whole_weekends=tuple(filter(absent.isdisjoint, contract.whole_weekends)),
        banned_successions=tuple(banned for banned in contract.banned_successions if OFF not in banned),
    )
    work_days = None if staff.work_days is None else staff.work_days - absent
    return replace(staff, contract=contract, work_days=work_days, absent=staff.absent | absent)


def _lowered(quota: Quota, days: int, longest: int) -> Quota:
    credit = days * (longest if quota.measure == "minutes" else 1)
    if quota.goes_round:
        credit = UNBOUNDED
    limit, preferred = (Limit(max(old.min - credit, 0), old.max) for old in (quota.limit, quota.preferred))
    return replace(quota, limit=limit, preferred=preferred)
