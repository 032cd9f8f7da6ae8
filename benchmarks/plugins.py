"""What a user would write without cpshift, beside the plug-ins, at equal time and workers.

    python benchmarks/plugins.py ../shared [--time-limit 60] [--only shoe_5_1 nurses] [--forms automaton improve]

The time limit covers building. The gap is to the LP bound on a retail day, and on the ward to the best bound of any
form. A form stops early once it has solved its own model.
"""

import argparse
import math
import runpy
import sys
from pathlib import Path

import plugins_nurses
import plugins_retail
from plugins_clock import Clock

import cpshift
from cpshift.io.roster_json import to_dict

CASES = [*(f"shoe_{m}_1" for m in range(1, 11)), "nurses"]
RETAIL = [plugins_retail.automaton, plugins_retail.regular, plugins_retail.implicit, plugins_retail.improve]
NURSES = [plugins_nurses.automaton, plugins_nurses.regular, plugins_nurses.improve]
FORMS = list(dict.fromkeys(form.__name__ for form in RETAIL + NURSES))
BASELINE = "automaton"
ROW = "| {:10} | {:9} | {:>7} | {:>7} | {:>7} | {:>9} | {:>7} |"


def race(forms, case, judge, options):
    """For each form, its clock, its running time and its roster's cost."""
    results = {}
    for form in (form for form in forms if form.__name__ in options.forms):
        words = form(case, clock := Clock(options.time_limit, options.workers))
        results[form.__name__] = clock, clock.elapsed, math.inf if words is None else judge(words)
    return results


def retail(name, options):
    path = options.data / "data" / "retail" / name
    day, referee = plugins_retail.Day(path), runpy.run_path(options.data / "referee.py")

    def judge(words):
        shifts = tuple(day.roster(words))
        roster = cpshift.Roster("feasible", cpshift.check(day.problem, shifts).objective, None, shifts)
        return referee["judge"](path, to_dict(roster))

    return race(RETAIL, day, judge, options), day.relaxed.bound


def nurses(_, options):
    ward = plugins_nurses.WARD
    results = race(NURSES, ward, lambda words: plugins_nurses.judge(ward, words), options)
    return results, max((clock.bound or 0 for clock, _, _ in results.values()), default=0)


def holds(name, costs):
    """Whether the best plug-in form is at most 0.1% worse than the baseline, and better from five activities up."""
    baseline, best = costs[BASELINE], min(cost for form, cost in costs.items() if form != BASELINE)
    return best < baseline - 1e-6 if name in CASES[4:10] else best <= 1.001 * baseline


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with referee.py and data/retail")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=8, help="CP-SAT's threads; eight run its full portfolio")
    parser.add_argument("--only", nargs="+", choices=CASES, default=CASES, metavar="CASE")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    options = parser.parse_args()
    print(ROW.format("case", "form", "build s", "first s", "total s", "cost", "gap"))
    print(ROW.format(*["---"] * 7))
    verdicts = {}
    for name in options.only:
        results, bound = (nurses if name == "nurses" else retail)(name, options)
        for form, (clock, seconds, cost) in results.items():
            times = ("-" if value is None else f"{value:.2f}" for value in (clock.built, clock.first, seconds))
            gap = f"{max(cost / bound - 1, 0):.2%}" if bound and cost < math.inf else "-"
            print(ROW.format(name, form, *times, f"{cost:.2f}" if cost < math.inf else "none", gap), flush=True)
        if BASELINE in results and len(results) > 1:
            verdicts[name] = holds(name, {form: cost for form, (_, _, cost) in results.items()})
    missed = [name for name, held in verdicts.items() if not held]
    print(f"\nThe best plug-in form meets its target on {len(verdicts) - len(missed)} of {len(verdicts)}.", *missed)
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
