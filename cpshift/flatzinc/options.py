"""The standard flags of a FlatZinc solver."""

import argparse
from dataclasses import dataclass

from cpshift.version import __version__


@dataclass(frozen=True)
class FlatOptions:
    file: str = "-"
    all_solutions: bool = False
    intermediate: bool = False
    solutions: int | None = None
    free_search: bool = False
    workers: int = 0  # as many as there are cores
    seed: int = 0
    statistics: bool = False
    milliseconds: int = 0  # no limit
    verbose: bool = False
    plain: bool = False


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return int(text)


def read_options(arguments: list[str] | None) -> FlatOptions:
    """By argparse, which loads in a fraction of typer's time."""
    parser = argparse.ArgumentParser(
        prog="fzn-cpshift",
        description="Solve a FlatZinc model. MiniZinc runs this for `minizinc --solver cpshift`.",
        argument_default=argparse.SUPPRESS,
    )
    add = parser.add_argument
    add("file", help="the FlatZinc file, or - for standard input")
    add("-a", "--all-solutions", action="store_true", help="print every solution, or each better one")
    add("-i", "--intermediate", action="store_true", help="print each better solution")
    add("-n", "--num-solutions", dest="solutions", type=_count, metavar="N", help="stop after N solutions, 0 for all")
    add("-f", "--free-search", action="store_true", help="ignore search annotations")
    add("-p", "--parallel", dest="workers", type=_count, metavar="N", help="workers; by default, one for each core")
    add("-r", "--random-seed", dest="seed", type=int, metavar="N", help="the seed of the search")
    add("-s", "--statistics", action="store_true", help="print statistics")
    add("-t", "--time-limit", dest="milliseconds", type=_count, metavar="MS", help="in milliseconds, reading included")
    add("-v", "--verbose", action="store_true", help="log the search to standard error")
    add("--plain", action="store_true", help="solve by CP-SAT alone, for comparison")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return FlatOptions(**vars(parser.parse_args(arguments)))
