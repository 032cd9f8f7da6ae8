"""Seeded random wards that mix all the rules on named shifts, and every roster that they could have."""

import json
import random
from itertools import product

from cpshift import Segment, Shift

TIMES = {"early": (6, 8), "mid": (8, 4), "late": (14, 8), "long": (6, 16), "night": (22, 9), "twin": (6, 8)}


def inline(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {inline(own)}" for key, own in value.items()) + " }"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def toml(ward):
    return "\n".join(f"{key} = {inline(value)}" for key, value in ward.items())


def random_ward(seed, days, people, types=2, *, rotation=False, flexible=False, chance=0.3):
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
    return {
        "horizon": horizon,
        "costs": {"under": 10, "over": 1},
        "shifts": {name: shift(name) for name in kinds},
        "cover": [{"shift": name, "want": [rng.randint(0, people) for _ in range(days)]} for name in kinds]
        + [cover() for _ in range(rng.randint(0, 2))],
        "contracts": {"all": contract},
        "staff": [person(name) | {"contract": "all"} for name in names[: 1 if rotation else None]],
        "pairs": [pair] * (people > 1 and not rotation and rng.random() < 0.6),
    } | ({"staff": [person("P0") | {"count": people}]} if rotation else {})


def day_choices(problem):
    """None, and each (type, start, length)."""
    lengths = {kind: range(kind.length.min, kind.length.max + 1, 60) for kind in problem.shift_types}
    return [None, *((kind.name, t, n) for kind, own in lengths.items() for t in kind.starts(60) for n in own)]


def roster_of(problem, cells):
    """From a choice for each employee and day."""
    people = [staff.member(k) for staff in problem.staff for k in range(staff.count)]
    filled = ((who, day, cell) for (who, day), cell in zip(product(people, range(problem.days)), cells) if cell)
    return [Shift(who, day, start, (Segment("work", length),), name) for who, day, (name, start, length) in filled]


def all_rosters(problem):
    size = problem.days * sum(staff.count for staff in problem.staff)
    return (roster_of(problem, cells) for cells in product(day_choices(problem), repeat=size))
