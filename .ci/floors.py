"""Print a pip requirement for the lowest version of each dependency that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["dask"]):
    if not (floor := re.match(r"([\w.-]+(?:\[.*\])?)>=([\w.]+)", requirement)):
        raise SystemExit(f"pyproject.toml: {requirement} has no lowest version")
    print(f"{floor[1]}=={floor[2]}")
