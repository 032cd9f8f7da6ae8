"""A rotating roster: each team works the weeks in turn, so the rules also hold from the last day to the first."""

from ortools.sat.python import cp_model

import cpshift

SHIFTS = ["off", "day", "evening", "night"]
DEMAND = {"day": [2, 2, 2, 2, 2, 2, 2], "evening": [2, 2, 2, 3, 3, 3, 2], "night": [2, 2, 2, 2, 2, 2, 2]}
TEAM = 100  # the price of a team, where a block of seven days costs 1

RULES = (
    cpshift.stretch_rule(SHIFTS, list(DEMAND), 4, 7, preferred=(4, 6))
    .intersection(
        cpshift.stretch_rule(SHIFTS, "off", 2, 4),
        cpshift.stretch_rule(SHIFTS, "day", 2, 7),
        cpshift.stretch_rule(SHIFTS, "evening", 2, 6),
        cpshift.stretch_rule(SHIFTS, "night", 2, 4),
        cpshift.succession_rule(SHIFTS, [("night", "day"), ("night", "evening"), ("evening", "day")]),
    )
    .minimize()
)


def main() -> None:
    model = cp_model.CpModel()
    teams = model.new_int_var(1, 50, "teams")  # the rotation has a week for each
    rotation = cpshift.add_rotation(model, RULES, 7, teams)
    for shift, demand in DEMAND.items():
        for weekday, wanted in enumerate(demand):
            model.add(rotation.cover[weekday][shift] == wanted)
    model.minimize(TEAM * teams + rotation.cost)

    solver = cp_model.CpSolver()
    status = solver.solve(model)
    print(f"{solver.status_name(status)}, {solver.value(teams)} teams, {solver.value(rotation.cost)} seven-day blocks")
    word = rotation.word(solver)
    for monday in range(0, len(word), 7):
        print(" ".join("." if shift == "off" else shift[0].upper() for shift in word[monday : monday + 7]))


if __name__ == "__main__":
    main()
