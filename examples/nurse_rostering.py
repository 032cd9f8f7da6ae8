"""A ward's roster with a bound: a plug-in states each nurse's rules and wishes, and `improve` does the search."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

import cpshift

SHIFTS = ["off", "early", "late", "night"]  # a variable's value is a place in this list
WORK = SHIFTS[1:]
HOURS = {"early": 8, "late": 8, "night": 10}
SHORTAGE = 100  # the cost of each missing nurse

Literals = Sequence[Sequence[Mapping[Any, cp_model.IntVar]]]

RULES = (
    cpshift.stretch_rule(SHIFTS, WORK, 2, 5)
    .intersection(
        cpshift.stretch_rule(SHIFTS, "off", 2, 4),
        cpshift.stretch_rule(SHIFTS, "night", 2, 3),
        cpshift.succession_rule(SHIFTS, [("late", "early"), ("night", "early"), ("night", "late")]),
    )
    .minimize()
)


@dataclass
class Ward:
    demand: list[dict[str, int]]  # by day and shift
    dislikes: list[list[dict[str, int]]]  # by nurse, day and shift
    hours: tuple[int, int]
    nights: int
    weekends: int

    @property
    def weekend_days(self) -> list[tuple[int, int]]:
        return [(saturday, saturday + 1) for saturday in range(5, len(self.demand), 7)]


def make_ward(nurses: int, weeks: int, seed: int = 0) -> Ward:
    rng, days = random.Random(seed), range(7 * weeks)
    weekday = {"early": 0.25, "late": 0.2, "night": 0.1}
    weekend = {"early": 0.15, "late": 0.1, "night": 0.1}
    shares = [weekday if day % 7 < 5 else weekend for day in days]
    demand = [{shift: round(share * nurses) for shift, share in row.items()} for row in shares]
    dislikes = [[{shift: rng.randint(0, 9) for shift in WORK} for _ in days] for _ in range(nurses)]
    return Ward(demand, dislikes, hours=(30 * weeks, 40 * weeks), nights=2 * weeks, weekends=(weeks + 1) // 2)


def add_shortage(model: cp_model.CpModel, ward: Ward, literals: Literals) -> cp_model.LinearExprT:
    """The cost of the missing nurses, given literals[nurse][day][shift]."""
    missing = []
    for day, demand in enumerate(ward.demand):
        for shift, wanted in demand.items():
            missing.append(model.new_int_var(0, wanted, ""))
            model.add(sum(nurse[day][shift] for nurse in literals) + missing[-1] >= wanted)
    return SHORTAGE * sum(missing)


def build(ward: Ward, **options: Any) -> tuple[cp_model.CpModel, list[cpshift.WordHandle]]:
    model = cp_model.CpModel()
    limits = [
        cpshift.Resource(HOURS, *ward.hours),
        cpshift.Resource({"night": 1}, max=ward.nights),
        cpshift.Resource(dict.fromkeys(WORK, 1), max=ward.weekends, groups=ward.weekend_days),
    ]
    nurses = []
    for dislikes in ward.dislikes:
        xs = [model.new_int_var(0, len(SHIFTS) - 1, "") for _ in ward.demand]
        nurses.append(cpshift.add_cost_regular(model, xs, RULES, dislikes, symbols=SHIFTS, resources=limits, **options))
    shortage = add_shortage(model, ward, [nurse.literals for nurse in nurses])
    model.minimize(shortage + sum(nurse.cost for nurse in nurses))
    return model, nurses


def main() -> None:
    model, nurses = build(make_ward(nurses=8, weeks=2))
    result = cpshift.improve(model, time_limit=10)
    print(f"{result.status}, cost {result.objective:g}, bound {result.bound:g}")
    print(result.structure)
    for nurse in nurses:
        days = " ".join("." if shift == "off" else shift[0].upper() for shift in nurse.word(result.solver))
        print(f"{days}  {result.value(nurse.totals[0])} h")


if __name__ == "__main__":
    main()
