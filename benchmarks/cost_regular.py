"""cpshift_cost_regular beside MiniZinc's cost_regular and cost_mdd, on one model under one search.

Some employees each work one shift of two stretches with a break between. Their wages vary by period and activity,
and a few periods must be covered. cost_regular has no costs per position, so its model adds them as a sum; cost_mdd
takes the automaton unrolled, which is done here in Python and not timed.
"""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from cpshift import Automaton, to_minizinc
from cpshift.zinc.data import automaton_table
from cpshift.zinc.dzn import assignments
from cpshift.zinc.locate import find_driver, include_folder

CASES = {"tiny": (2, 24, 2), "team": (3, 48, 3), "large": (2, 96, 6)}  # employees, periods, activities
MODEL = """
int: staff; int: n; int: S; array[1..n, 1..S] of int: wage; array[int] of int: busy;
array[1..staff, 1..n] of var 1..S: x;
array[1..staff] of var 0..n * max(wage): paid;
constraint forall(t in busy)(exists(e in 1..staff)(x[e, t] > 2));
solve :: int_search(array1d(x), input_order, indomain_min) minimize sum(paid);
output [show(sum(paid))];
"""
FORMS = {
    "cpshift_cost_regular": """include "cpshift_cost_regular.mzn";
constraint forall(e in 1..staff)(cpshift_cost_regular(
  x[e, ..], rule_start, rule_accepting, rule_from, rule_symbol, rule_to, rule_cost, wage, paid[e]));""",
    "cost_regular": """include "cost_regular.mzn"; array[int, int] of int: next; array[int, int] of int: price;
constraint forall(e in 1..staff)(let { var 0..n * max(price): own } in
  cost_regular(x[e, ..], max(index_set_1of2(next)), S, next, 1, rule_accepting, price, own) /\\
  paid[e] = own + sum(t in 1..n)(wage[t, x[e, t]]));""",
    "cost_mdd": """include "cost_mdd.mzn"; array[int] of int: level; array[int, int] of int: edge;
constraint forall(e in 1..staff)(cost_mdd(x[e, ..], length(level), level, length(edge) div 4, edge[.., 1],
  [{s} | s in edge[.., 2]], edge[.., 3], edge[.., 4], paid[e]));""",
}
FORMS["cpshift_cost_bounds"] = FORMS["cpshift_cost_regular"] + "cpshift_cost_bounds = true;"


def shift_automaton(periods: int, activities: int) -> Automaton:
    """Symbol 1 is off and 2 the break."""
    least, most, rows = periods // 12, periods // 6, [("before", 1, "before", 0), ("after", 1, "after", 0)]
    for a in range(3, 3 + activities):
        rows += [("before", a, (0, a, 1), 5), ("break", a, (1, a, 1), a % 3)]
        rows += [((half, a, k), a, (half, a, k + 1), 0) for half in (0, 1) for k in range(1, most)]
        rows += [
            row for k in range(least, most + 1) for row in (((0, a, k), 2, "break", 0), ((1, a, k), 1, "after", 0))
        ]
    return Automaton("before", ["after"], rows)


def as_tables(automaton: Automaton, symbols: int) -> dict[str, np.ndarray]:
    table, _ = automaton_table(automaton, {s: s for s in automaton.symbols})
    following, price = (np.zeros((table.max(), symbols), np.int64) for _ in range(2))
    following[table[:, 0] - 1, table[:, 1] - 1], price[table[:, 0] - 1, table[:, 1] - 1] = table[:, 2], automaton.costs
    return {"next": following[: table[:, ::2].max()], "price": price[: table[:, ::2].max()]}


def as_diagram(automaton: Automaton, wage: np.ndarray) -> dict[str, object]:
    moves, n = list(zip(automaton.transitions, automaton.costs)), len(wage)
    reached = [{automaton.start}]
    for _ in range(n):
        reached.append({q for (p, _, q), _ in moves if p in reached[-1]})
    live = [reached[n] & automaton.accepting]
    for t in reversed(range(n)):
        live.insert(0, {p for (p, _, q), _ in moves if p in reached[t] and q in live[0]})
    node = {pair: k for k, pair in enumerate(((t, q) for t in range(n) for q in sorted(live[t], key=str)), 1)}
    edges = [
        (node[t, p], s, int(cost) + wage[t, s - 1], node.get((t + 1, q), 0))
        for t in range(n)
        for (p, s, q), cost in moves
        if p in live[t] and q in live[t + 1]
    ]
    return {"level": [t + 1 for t, _ in node], "edge": np.array(edges)}


def measure(model: str, solver: str, seconds: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.mzn")).write_text(model)
        command = [find_driver().executable, "--solver", solver, "-I", include_folder(), "--json-stream", "-s", path]
        command += ["--time-limit", str(int(seconds * 1000))]
        lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    messages = [json.loads(line) for line in lines if line.strip()]
    found = {k: v for m in messages if m["type"] == "statistics" for k, v in m["statistics"].items()}
    if "flatTime" not in found:
        return f"over {seconds:g} | | | | | none"
    costs = [m["output"]["default"].strip() for m in messages if m["type"] == "solution"]
    proved = any(m.get("status") == "OPTIMAL_SOLUTION" for m in messages)
    size = (sum(v for k, v in found.items() if k.startswith("flat") and k.endswith(end)) for end in ("Vars", "raints"))
    result = f"{costs[-1]}{', optimal' if proved else ''}" if costs else "none"
    solving = f"{found['solveTime']:.2f} | {found['failures']:,}" if "failures" in found else " | "
    return f"{found['flatTime']:.2f} | {next(size):,} | {next(size):,} | {solving} | {result}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=8, help="seconds for each run, flattening included")
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    parser.add_argument("--solver", default="gecode")
    options = parser.parse_args()
    print("| Case | Predicate | Flattening, s | Variables | Constraints | Solving, s | Failures | Cost |")
    print("|---|---|---|---|---|---|---|---|")
    for name in options.only:
        (staff, n, activities), rng = CASES[name], random.Random(name)
        automaton = shift_automaton(n, activities)
        wage = np.array([[0, 1] + [rng.randint(1, 9) for _ in range(activities)] for _ in range(n)])
        busy = [n * (k + 1) // (staff + 1) for k in range(staff)]
        shared = {"staff": staff, "n": n, "S": activities + 2, "wage": wage, "busy": busy}
        own = {"cost_regular": as_tables(automaton, activities + 2), "cost_mdd": as_diagram(automaton, wage)}
        for form in options.forms:
            model = MODEL + FORMS[form] + to_minizinc(automaton, declare=True) + assignments(shared | own.get(form, {}))
            print(f"| {name} | `{form}` | {measure(model, options.solver, options.time_limit)} |", flush=True)


if __name__ == "__main__":
    main()
