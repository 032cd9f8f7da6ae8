"""cpshift as one of MiniZinc's solvers."""

import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

from cpshift.errors import InputError
from cpshift.io.atomic import write_atomically

_FILE = "cpshift.msc"


def configuration(shipped: Path) -> dict[str, Any]:
    """The solver configuration of the shipped folder, with the paths of this installation, to work from anywhere."""
    settings = json.loads((shipped / _FILE).read_text(encoding="utf-8"))
    return settings | {"mznlib": str(shipped / settings["mznlib"]), "executable": _program()}


def _program() -> str | list[str]:
    script = shutil.which("fzn-cpshift", path=sysconfig.get_path("scripts"))
    if script:
        return script
    module = [sys.executable, "-P", "-m", "cpshift.flatzinc"]  # -P keeps the model's folder off Python's path
    # MiniZinc follows a link to the program, which would lead out of a virtual environment.
    return ["/usr/bin/env", *module] if Path(sys.executable).is_symlink() else module


def register(shipped: Path, folder: Path | None = None) -> Path:
    """Write the configuration to a folder, by default the one where MiniZinc looks for the user's solvers."""
    folder = folder or _users_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    write_atomically(folder / _FILE, json.dumps(configuration(shipped), indent=2, ensure_ascii=False) + "\n")
    return folder / _FILE


def _users_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "MiniZinc", "solvers")
    return Path.home() / ".minizinc" / "solvers"
