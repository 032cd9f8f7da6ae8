"""Each shipped MiniZinc model on its own data, by the bare command: it must print a solution within the limit."""

import argparse
import subprocess
import sys
import time

from cpshift.zinc.locate import find_driver, include_folder


def main() -> None:
    models = {path.stem: path for path in sorted((include_folder() / "models").glob("*.mzn"))}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", nargs="+", choices=models, default=list(models))
    options, missed = parser.parse_args(), []
    print("| Model | Seconds | Result | Proved optimal |\n|---|---|---|---|")
    for name in options.only:
        command = [find_driver().executable, "--solver", "gecode", models[name], models[name].with_suffix(".dzn")]
        began = time.monotonic()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
            try:
                printed = process.communicate(timeout=options.time_limit)[0]
            except subprocess.TimeoutExpired:
                process.terminate()
                printed = ""
        solution, found, rest = printed.partition("\n----------")
        missed += [] if found else [name]
        result = solution.splitlines()[-1] if found else "none"
        print(
            f"| {name} | {time.monotonic() - began:.2f} | {result} | {'yes' if '=====' in rest else 'no'} |", flush=True
        )
    sys.exit(f"No solution in time: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
