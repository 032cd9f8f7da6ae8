"""A rotating roster: each team works the weeks in turn, so the rules also hold from the last day to the first."""

from ortools.sat.python import cp_model

import cpshift

SHIFTS = ["off", "day", "evening", "night"]
WEEKS = 9  # and as many teams
DEMAND = {"day": [2, 2, 2, 2, 2, 2, 2], "evening": [2, 2, 2, 3, 3, 3, 2], "night": [2, 2, 2, 2, 2, 2, 2]}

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


def main():
    model = cp_model.CpModel()
    days = [{shift: model.new_bool_var("") for shift in SHIFTS} for _ in range(7 * WEEKS)]
    rotation = cpshift.add_regular(model, days, RULES, horizon="cyclic")
    for shift, demand in DEMAND.items():
        for weekday, wanted in enumerate(demand):
            model.add(sum(day[shift] for day in days[weekday::7]) == wanted)
    # The weeks can be read from any of them, so let the first begin with a day shift after a free Sunday.
    model.add_bool_and(days[-1]["off"], days[0]["day"])
    model.minimize(rotation.cost)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # a flow's strength is in its LP
    status = solver.solve(model)
    print(f"{solver.status_name(status)}, {solver.objective_value:g} blocks of seven days")
    word = rotation.word(solver)
    for week in range(WEEKS):
        print(" ".join("." if shift == "off" else shift[0].upper() for shift in word[7 * week : 7 * week + 7]))


if __name__ == "__main__":
    main()
