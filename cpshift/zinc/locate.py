"""Finding the MiniZinc program, its solvers and cpshift's library. The `minizinc` package loads on first use."""

import os
import shutil
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from cpshift.errors import InputError, suggestion
from cpshift.zinc.configuration import configuration

if TYPE_CHECKING:
    from minizinc import Driver, Solver

VARIABLE = "CPSHIFT_MINIZINC"
_HOW = (
    "Install MiniZinc 2.6 or later (`apt install minizinc`, `brew install minizinc`, or from https://www.minizinc.org),"
    f" and put it on PATH or name the program in the environment variable {VARIABLE}"
)


def include_folder() -> Path:
    """The library and its models: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "mzn" if (package / "mzn").is_dir() else package.parent / "mzn"


def solver_folder() -> Path:
    """The configuration and the library of cpshift as a MiniZinc solver."""
    return include_folder() / "solver"


def find_driver() -> "Driver":
    """The MiniZinc that the environment names, or else the one on PATH or in its usual folder."""
    return _driver(os.environ.get(VARIABLE, ""), os.environ.get("PATH", ""))


def find_solver(name: str) -> "Solver":
    """The installed solver with this name, id or tag. cpshift itself need not be registered."""
    known = find_driver().available_solvers() | {"cpshift": [_own_solver()]}
    usable = {tag: found for tag, solvers in known.items() if (found := [s for s in solvers if _is_usable(s)])}
    if name.lower() in usable:
        return usable[name.lower()][0]
    at_hand = sorted({solver.id.split(".")[-1] for solvers in usable.values() for solver in solvers})
    cause = "MiniZinc cannot run" if name.lower() in known else "MiniZinc has no solver"
    raise InputError(f"solver: {cause} {name!r}; at hand: {', '.join(at_hand) or 'none'}{suggestion(name, at_hand)}")


@cache
def _own_solver() -> "Solver":
    from minizinc import Solver

    return Solver(**configuration(solver_folder()))


def _is_usable(solver: "Solver") -> bool:
    """MiniZinc also lists the commercial solvers whose libraries it did not find, without a version."""
    return not solver.isGUIApplication and solver.version != "<unknown version>"


@cache
def _driver(named: str, path: str) -> "Driver":
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the package warns on import if MiniZinc is not on PATH
            from minizinc import ConfigurationError, Driver
        try:
            driver = Driver(_program(named, path)) if named else Driver.find()
        except ConfigurationError as error:
            raise InputError(f"{error} {_HOW}") from None
    except (AssertionError, OSError):  # the package asserts that the program states its version
        raise InputError(f"{named or 'minizinc'} does not run as MiniZinc. {_HOW}") from None
    if driver is None:
        raise InputError(f"MiniZinc was not found. {_HOW}")
    return driver


def _program(named: str, path: str) -> Path:
    place = os.path.expanduser(named)
    found = shutil.which("minizinc", path=place) if os.path.isdir(place) else shutil.which(place, path=path)
    if found is None:
        raise InputError(f"{VARIABLE} names {named}, where there is no MiniZinc program. {_HOW}")
    return Path(found).absolute()
