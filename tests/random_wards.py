"""Seeded random wards that mix all the rules on named shifts, and every roster that they could have."""

import json
import random
from itertools import pairwise, product

from cpshift import Segment, Shift

TIMES = {"early": (6, 8), "mid": (8, 4), "late": (14, 8), "long": (6, 16), "night": (22, 9), "twin": (6, 8)}


def inline(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {inline(own)}" for key, own in value.items()) + " }"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def toml(ward):
    return "\n".join(f"{key} = {inline(value)}" for key, value in ward.items())


def random_ward(seed, days, people, types=2, *, rotation=False, flexible=False, pay=False, chance=0.3):
    """As plain data. A rotation or flexible times also bring what the ward referee cannot read."""
    rng = random.Random(seed)
    kinds, names = rng.sample(list(TIMES), types), [f"P{k}" for k in range(people)]

    def some(share=chance, **options):
        return {key: value for key, value in options.items() if rng.random() < share}

    def quota(most, unit=lambda n: n, least=0):
        low, high = (unit(n) for n in sorted(rng.randint(least, most) for _ in range(2)))
        soft = [{"preferred": ends, "price": rng.choice([2, 3.5])} for ends in ({"min": high}, {"max": low})]
        return rng.choice([{"min": low}, {"max": high}, {"min": low, "max": high}, *soft, soft[1] | {"max": high}])

    def hours(n):
        return f"{4 * n}h"

    def shift(name):
        start, length = TIMES[name]
        table = {"start": f"{start}:00", "length": f"{length}h", "night": name == "night"}
        wide = {"start": {"min": f"{start}:00", "max": f"{start + 1}:00"}, "length": {"min": "7h", "max": "8h"}}
        return table | (some(0.6, **wide) if flexible else {})

    def cover():
        on = rng.sample(range(days), rng.randint(1, days))
        start = rng.choice([5, 13, 21, 23])
        clock = {"from": f"{start}:00", "to": f"{(start + 2) % 24}:00"}
        what = rng.choice([{"shift": rng.choice(kinds)}, {"shift": rng.sample(kinds, 2)}, clock])
        count = rng.choice([{"want": [rng.randint(0, 2) for _ in on]}, {"min": 1}, {"max": 1}, {"want": 2, "max": 1}])
        return {"days": on} | what | count | some(tag="key", under=7, over=2.5)

    contract = some(
        runs=some(0.5, **{of: quota(4, least=1) for of in ("work", "off", *kinds)}),
        by_shift={rng.choice(kinds): quota(days - 1)},
        banned_successions=[rng.choices([*kinds, "off"], k=rng.randint(2, 3)) for _ in range(2)],
        rest_after={rng.choice(kinds): rng.choice(["17h", "30h", "40h", "46h"])},
        weekly_rest=rng.choice(["24h", "35h", "39h", "60h"]),
        min_rest=rng.choice(["9h", "16h"]),
        whole_weekends=rng.choice([True, 3]),
        hours=quota(2 * days, hours),
        days=quota(days),
        weekends=quota(1),
    )
    contract |= some(runs=some(0.6, **{of: quota(4, least=1) for of in ("work", "off", kinds[0])}))
    contract |= some(nights=quota(3)) if "night" in kinds else {}
    if rotation or flexible:
        contract |= some(0.15, max_consecutive_days=2, min_adjacent_days_off=2, same_start="all")
        contract |= some(
            0.1, pattern=f"off? (. | {kinds[0]} off)* [^{kinds[1]}]", per_week={"by_shift": {kinds[0]: {"max": 2}}}
        )
    if rotation and days % 7:
        contract.pop("weekly_rest", None)

    def person(name):
        wish = {"days": rng.sample(range(days), min(days, 2)), "shift": rng.choice(kinds), "price": rng.randint(1, 12)}
        return {"name": name, "tags": ["key"] * (name == "P0" or rng.random() < 0.5)} | some(
            leave=[{"days": rng.randrange(days), "hours": rng.choice(["0m", "8h"])}],
            carried=some(0.5, days=1, hours="12h", nights=2, weekends=1),
            requests=[wish | {"want": rng.choice(["work", "off"])}],
            **{} if rotation else {"before": rng.choices([*kinds, "off"], k=rng.randint(1, 4))},
        )

    pair = {"staff": rng.sample(names, min(people, 2)), "rule": rng.choice(["together", "apart"])} | some(0.6, price=4)
    horizon = {"days": days, "period": "1h"} | ({"rotation": True} if rotation else {})
    if rotation or flexible:
        horizon |= some(0.4, start=f"2026-03-0{rng.randint(2, 8)}") | some(0.2, cyclic=True, overhang=False)
    ward = {
        "horizon": horizon,
        "costs": {"under": 10, "over": 1},
        "shifts": {name: shift(name) for name in kinds},
        "cover": [{"shift": name, "want": [rng.randint(0, people) for _ in range(days)]} for name in kinds]
        + [cover() for _ in range(rng.randint(0, 2))],
        "contracts": {"all": contract},
        "staff": [person(name) | {"contract": "all"} for name in names[: 1 if rotation else None]],
        "pairs": [pair] * (people > 1 and not rotation and rng.random() < 0.6),
    } | ({"staff": [person("P0") | {"count": people}]} if rotation else {})
    return with_pay(ward, rng, flexible) if pay else ward


def with_pay(ward, rng, flexible):
    """Split shifts, unpaid breaks, premiums, overtime and a budget. If `flexible`, breaks move and vary in length."""
    days, costs, contract = ward["horizon"]["days"], ward["costs"], ward["contracts"]["all"]

    def some(share, **options):
        return {key: value for key, value in options.items() if rng.random() < share}

    def hours(n):
        return {"min": f"{n}h", "max": f"{n + 1}h"} if flexible and rng.random() < 0.4 else f"{n}h"

    def span():
        start, end = rng.sample([6, 8, 9, 15, 16, 23], 2)
        return {"from": f"{start}:00", "to": f"{end}:00"}

    for name, table in ward["shifts"].items():
        gap = {"name": "gap", "after": hours(2), "length": hours(1), "off_duty": True}
        meal = {"name": "meal", "after": hours(5), "length": hours(1)}
        table["breaks"] = rng.choice([[], [gap], [gap], [meal], [gap, meal]][: 3 if name == "mid" else None])
    names = {rule["name"] for table in ward["shifts"].values() for rule in table["breaks"]}
    costs |= some(0.7, unpaid_breaks=sorted(names & {"meal"}), wages=rng.choice([0.1, 0.07, 1 / 3]))
    costs |= some(0.5, budget=rng.randint(30, 90) * days * rng.choice([1, 2]))
    overtime = {"after": f"{rng.randint(2, 4 * days + 2)}h", "factor": rng.choice([1.5, 2.2])}
    contract |= {"wage": rng.choice([10, 7.35])} | some(0.6, hours_are="paid", overtime=overtime)
    contract |= some(0.4, hours={rng.choice(["min", "max"]): f"{rng.randint(3, 5 * days + 2)}h"})
    times = span(), {"from": "22:15", "to": "07:45"}, {"days": rng.choice(["mon", "tue-wed", "sun"])}
    ward["premiums"] = [when | {"factor": rng.choice([1.1, 1.25, 2])} for when in times if rng.random() < 0.4]
    ward["cover"] += [span() | {"want": 1, "under": 3}] * (rng.random() < 0.4)
    if flexible:
        away = [
            {"days": rng.randrange(days), "from": f"{t}:00", "to": f"{t + 1}:00"} for t in rng.sample([8, 9, 16], 2)
        ]
        ward["staff"][0] |= some(0.4, unavailable=away[:1], requests=[away[1] | {"want": "off", "price": 4}])
        ward["horizon"] |= some(0.15, open=[{"from": "17:00", "to": "16:00"}])
    return ward


def with_windows(ward, seed):
    """Rolling and weekly quotas, leave beside long shifts, and longer histories."""
    rng = random.Random(seed)
    horizon, contract, kinds = ward["horizon"], ward["contracts"]["all"], list(ward["shifts"])
    days = horizon["days"]

    def quotas(size):
        most = rng.randint(size // 3, max(2 * size // 3, 1))
        counts = rng.choice([{"max": most}, {"max": most}, {"min": 1, "max": most + 1}])
        if size <= days or "rotation" in horizon:
            counts = rng.choice([counts, {"preferred": counts, "price": 3}])
        options = {
            "days": counts,
            "hours": {"max": f"{8 * most + 5}h"},
            "weekends": {"max": size // 14 + rng.randint(0, 1)},
            "by_shift": {kinds[0]: {"max": max(most - 1, 0)}},
        }
        if "night" in kinds:
            options["nights"] = counts
        return dict(rng.sample(sorted(options.items()), rng.randint(1, 2)))

    sizes = rng.sample([1, 2, 3, 4, 5, 7, 9, 14], rng.randint(1, 2))
    contract["rolling"] = [{"window": size} | quotas(size) for size in sizes]
    contract["clear_leave"] = rng.random() < 0.3
    if rng.random() < 0.3:
        contract["per_week"] = {"days": {"max": rng.randint(2, 5)}}
    if rng.random() < 0.4 and days > 2:
        length = rng.choice([26, 42, 50])
        is_flexible = any(isinstance(table["start"], dict) for table in ward["shifts"].values())
        long = {"min": f"{length - 1}h", "max": f"{length}h"} if is_flexible else f"{length}h"
        ward["shifts"][kinds[-1]] |= {"start": rng.choice(["6:00", "22:00"]), "length": long}
    for person in ward["staff"]:
        if rng.random() < 0.6:
            person["leave"] = [{"days": rng.randrange(days), "hours": rng.choice(["0m", "8h"])}]
        if "rotation" not in horizon and rng.random() < 0.7:
            person["before"] = rng.choices([kinds[0], kinds[0], "off"], k=rng.randint(1, 10))
    return ward


def day_choices(problem):
    """None, and each (type, start, segments)."""
    return [
        None,
        *((kind.name, t, own) for kind in problem.shift_types for t in kind.starts(60) for own in words(kind)),
    ]


def words(kind):
    def hours(limit):
        return range(limit.min, limit.max + 1, 60)

    for length, *pauses in product(
        hours(kind.length), *(product(hours(b.after), hours(b.length)) for b in kind.breaks)
    ):
        edges = [0, *(t for after, minutes in pauses for t in (after, after + minutes)), length]
        names = ["work", *(name for rule in kind.breaks for name in (rule.name, "work"))]
        if all(a < b for a, b in pairwise(edges)):
            yield tuple(Segment(name, b - a) for name, (a, b) in zip(names, pairwise(edges)))


def roster_of(problem, cells):
    """From a choice for each employee and day."""
    people = [staff.member(k) for staff in problem.staff for k in range(staff.count)]
    filled = ((who, day, cell) for (who, day), cell in zip(product(people, range(problem.days)), cells) if cell)
    return [Shift(who, day, start, segments, name) for who, day, (name, start, segments) in filled]


def all_rosters(problem):
    size = problem.days * sum(staff.count for staff in problem.staff)
    return (roster_of(problem, cells) for cells in product(day_choices(problem), repeat=size))
