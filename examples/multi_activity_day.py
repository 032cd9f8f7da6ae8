"""A shop's day by grammar: any number of identical employees, as one flow, on two activities in half hours."""

from ortools.sat.python import cp_model

import cpshift
from cpshift import Production

DEMAND = {
    "till": [1, 1, 1, 2, 2, 3, 3, 3, 3, 2, 2, 2, 2, 3, 3, 4, 4, 3, 2, 1],
    "floor": [2, 2, 2, 2, 1, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1, 2, 2, 2, 2],
}
PERIODS = 20
WAGE, SHORTAGE = 7.5, 30  # per person and period

DAY = cpshift.Grammar(
    "Day",
    [
        Production("Day", "Off Shift Off"),
        Production("Off", ""),
        Production("Off", "off Off"),
        Production("Shift", "Work", length=(6, 8), cost=5),
        Production("Shift", "Work lunch lunch Work", length=(12, 17), cost=5),
        Production("Work", "Task", length=(4, 8)),
        Production("Work", "Till Floor", length=(4, 8), cost=1),
        Production("Work", "Floor Till", length=(4, 8), cost=1),
        Production("Task", "Till"),
        Production("Task", "Floor"),
        Production("Till", "till till"),
        Production("Till", "till Till"),
        Production("Floor", "floor floor"),
        Production("Floor", "floor Floor"),
    ],
)


def main() -> None:
    model = cp_model.CpModel()
    heads = model.new_int_var(0, 12, "heads")
    staff = cpshift.add_implicit(model, DAY, PERIODS, heads, [dict.fromkeys(DEMAND, WAGE)] * PERIODS)
    missing = []
    for activity, demand in DEMAND.items():
        for period, wanted in enumerate(demand):
            missing.append(model.new_int_var(0, wanted, ""))
            model.add(staff.cover[period][activity] + missing[-1] >= wanted)
    model.minimize(staff.cost + SHORTAGE * sum(missing))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # a flow's strength is in its LP
    status = solver.solve(model)
    print(f"{solver.status_name(status)}, cost {solver.objective_value:g}")
    for word in sorted(staff.words(solver), key=lambda word: [symbol == "off" for symbol in word]):
        print(" ".join("." if symbol == "off" else symbol[0].upper() for symbol in word))


if __name__ == "__main__":
    main()
