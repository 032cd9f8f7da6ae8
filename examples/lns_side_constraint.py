"""`improve` on the nurses' model, with a constraint and a neighbourhood of our own."""

import numpy as np
from nurse_rostering import build, make_ward
from ortools.sat.python import cp_model

import cpshift

ward = make_ward(nurses=12, weeks=2)
model, nurses = build(ward)

# The first nurse is a trainee, who works a shift only together with the second, the mentor.
trainee, mentor = nurses[0].literals, nurses[1].literals
for day, demand in enumerate(ward.demand):
    for shift in demand:
        model.add_implication(trainee[day][shift], mentor[day][shift])


def unhappiest(solver: cp_model.CpSolver, rng: np.random.Generator, size: float) -> list[int]:
    """Free the two who must move together, and one of the three whose wishes fare worst."""
    ranking = sorted(range(2, len(nurses)), key=lambda nurse: solver.value(nurses[nurse].cost))
    return [0, 1, rng.choice(ranking[-3:])]


def main() -> None:
    result = cpshift.improve(model, neighbourhoods=["dp", "window", unhappiest], iterations=40, time_limit=60)
    print(f"{result.status}, cost {result.objective:g}, bound {result.bound:g}")
    for nurse in nurses:
        print(" ".join("." if shift == "off" else shift[0].upper() for shift in nurse.word(result.solver)))
    for earned in result.neighbourhoods:
        print(f"{earned.name}: {earned.calls} calls gained {earned.gain:g} in {earned.seconds:.1f} s")


if __name__ == "__main__":
    main()
