"""Seeded random problem files that mix all the rules."""

import random


def random_problem(seed, days=None, staff=3, pay=False):
    """Periods of two hours, so that the whole model is quick to prove."""
    rng = random.Random(seed)
    days = days or rng.choice([1, 1, 2, 3, 4, 8])

    def maybe(line, chance=0.15):
        return line if rng.random() < chance else ""

    def span(more=""):
        start = rng.randrange(0, 20, 2)
        return f'[{{ days = {rng.randrange(days)}, from = "{start}:00", to = "{start + 4}:00"{more} }}]'

    def quota(most, unit="{}"):
        low, high = (unit.format(n) for n in (rng.randint(0, most // 2), rng.randint(most // 2, most)))
        soft = f"preferred = {{ min = {high} }}, price = 1.5", f"preferred = {{ max = {low} }}, price = 2"
        return f"{{ {rng.choice([f'min = {low}, max = {high}', f'max = {high}', *soft])} }}"

    pay = _Pay(seed, days, 0.5 * pay)
    inside = rng.choice(["", f'pattern = "[a b]+ {pay.pattern} [a c]+"', *[f"breaks = [{pay.lunch}]"] * 2])
    unpaid = 'unpaid_breaks = ["lunch"]' if inside else ""
    cyclic = rng.random() < 0.3
    lines = [f'[horizon]\ndays = {days}\nperiod = "2h"\nstart = 2026-03-0{rng.randint(2, 8)}']
    ward = _Ward(seed, days)
    lines += ward.some("overhang = true")
    lines += ["cyclic = true", maybe("wrap_rules = true", 0.6)] if cyclic else []
    lines += [maybe('open = [{ from = "04:00", to = "22:00" }]'), "[costs]\nunder = 5\nover = 1"]
    lines += map(maybe, ["distinct_shift = 3", "wages = 0.25", f"budget = {20 * days}", "switch = 1"])
    lines += map(maybe, ["over_squared = 1"])
    lines += pay.costs(lines, maybe(unpaid), unpaid)
    for name in "abc":
        demand = [[rng.choice([0, 0, 1, 1, 2]) * (3 <= t <= 10) for t in range(12)] for _ in range(days)]
        lines += [f"[activities.{name}]\ndemand = {demand}", maybe("at_least = 1", 0.04)]
        lines += [maybe(rng.choice(['stretch = { max = "4h" }', 'stretch = { min = "4h" }']), 0.3)]
    lines += ['[shifts.early]\nstart = { min = "04:00", max = "10:00" }\nlength = { min = "6h", max = "10h" }']
    lines += [inside]
    lines += [
        '[shifts.late]\nstart = { min = "14:00", max = "20:00" }\nlength = { min = "4h", max = "8h" }\nnight = true'
    ]
    lines += [maybe('days = "mon-thu"'), maybe('free_breaks = { name = "rest", length = "2h" }')]
    lines += ["[contracts.c]\nwage = 1", maybe(f"days = {quota(days)}", 0.4), maybe(f"nights = {quota(2)}")]
    lines += [
        maybe("hours = " + quota(4 * days + 4, '"{}h"').replace('"0h"', '"0m"'), 0.3),
        maybe(f"weekends = {quota(1)}"),
    ]
    lines += map(maybe, ["max_consecutive_days = 2", f'min_rest = "{rng.choice([12, 18, 30])}h"', "employee_cost = 4"])
    lines += map(maybe, ["min_adjacent_days_off = 2", 'banned_successions = [["late", "early"]]', 'same_start = "all"'])
    lines += map(maybe, ["days_off_after_nights = 1", 'pattern = "(off | early | late late)*"', 'same_breaks = "all"'])
    lines += [maybe("repeat_activities = false", 0.3), maybe("per_week = { days = { max = 3 } }")]
    lines += [maybe('rolling = [{ window = 2, hours = { max = "14h" } }]') * (days > 2)]
    lines += [{1: "whole_weekends = true", 3: "whole_weekends = 2"}.get(seed % 5, "")]
    lines += ward.contract() + pay.contract()
    named = []
    for person in range(rng.randint(1, staff)):
        count = rng.choice([1, 1, 1, 2, '"any"']) if staff > 1 else 1
        lines += [f'[[staff]]\nname = "P{person}"\ncount = {count}', maybe(f"skills = {rng.sample('abc', 2)}", 0.4)]
        lines += map(maybe, ["optional = true", "days_worked_before = 2", 'last_shift_end = "23:00"'])
        lines += [
            maybe(f"work_days = {rng.sample(range(days), (days + 1) // 2)}", 0.1),
            maybe(f"unavailable = {span()}"),
        ]
        lines += ward.person(person, count, lines[-8:])
        named += [f"P{person}"] * (count == 1)
        wish = f', want = "{rng.choice(["off", "work"])}", price = 2'
        lines += [maybe(f"requests = {span(wish)}")] * (count != '"any"')
    return "\n".join(lines + ward.joint(named) + pay.premiums())


class _Pay:
    """Hours and pay, each rule with some chance."""

    def __init__(self, seed, days, chance):
        self.rng, self.days, self.chance = random.Random(f"pay {seed}"), days, chance
        length = '{ min = "2h", max = "4h" }' if self.some("varies") else '"2h"'
        self.lunch = f'{{ name = "lunch", length = {length}{"".join(self.some(", off_duty = true"))} }}'
        self.pattern = "lunch+" if self.some("varies") else "lunch"

    def some(self, *lines):
        return [line for line in lines if self.rng.random() < self.chance]

    def costs(self, lines, drawn, unpaid):
        more = self.some("wages = 0.3", f"budget = {15 * self.days}")
        return [unpaid if self.chance else drawn, *(m for m in more if not any(n.startswith(m[:6]) for n in lines))]

    def contract(self):
        return self.some('hours_are = "paid"', f'overtime = {{ after = "{2 * self.days + 3}h", factor = 1.5 }}')

    def premiums(self):
        return self.some(
            '[[premiums]]\nfrom = "17:30"\nto = "07:00"\nfactor = 1.3', "[[premiums]]\ndays = 0\nfactor = 2"
        )


class _Ward:
    """The rules on named shifts, for two seeds in three."""

    def __init__(self, seed, days):
        self.rng, self.days, self.chance = random.Random(f"ward {seed}"), days, 0.25 * (seed % 3 > 0)

    def some(self, *lines):
        return [line for line in lines if self.rng.random() < self.chance]

    def contract(self):
        return self.some(
            "runs.work = { max = 3 }",
            "runs.late = { preferred = { min = 2 }, price = 2 }",
            "runs.off = { preferred = { max = 1 }, price = 1 }",
            "by_shift = { early = { preferred = { max = 1 }, price = 1.5 } }",
            f'rest_after = {{ late = "{self.rng.choice([14, 20, 34])}h" }}',
            f'weekly_rest = "{self.rng.choice([26, 40])}h"',
        )

    def person(self, number, count, own):
        lines = ['tags = ["key"]'] * (number % 2 == 0) + self.some('carried = { hours = "4h", days = 1 }')
        lines += self.some('before = ["early", "late"]') * ("days_worked_before = 2" not in own)
        return lines + self.some(f'leave = [{{ days = {self.rng.randrange(self.days)}, hours = "4h" }}]') * (
            count != '"any"'
        )

    def joint(self, named):
        rule, price = self.rng.choice(["together", "apart"]), self.rng.choice(["", "price = 3", "price = 3"])
        return self.some(
            '[[cover]]\nshift = "late"\nwant = 1\nunder = 4',
            '[[cover]]\nfrom = "22:00"\nto = "02:00"\ntag = "key"\nwant = 1\nmax = 1',
            *[f'[[pairs]]\nstaff = {named[:2]}\nrule = "{rule}"\n{price}'] * 2 * (len(named) > 1),
        )
