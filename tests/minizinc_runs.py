"""Running MiniZinc from tests: the installed program, and the current release as WebAssembly under node."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
MZN = ROOT / "mzn"
PACKAGE = ROOT / "tests" / "zinc" / "node_modules" / "minizinc"
# Debian's Gecode library makes MiniZinc 2.6 say this of every model, an empty one too, and of Gecode's own `regular`.
DEBIAN_WARNING = re.compile(r'included file "(count|regular)\.mzn" overrides a global constraint file')


def require(found, what):
    """Skip where a program is missing, but never in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}; `make tools` installs it")


def require_minizinc():
    require(shutil.which("minizinc"), "MiniZinc")


class Run(NamedTuple):
    texts: list
    status: str
    complaints: list

    @classmethod
    def of(cls, messages):
        solutions = [m["output"] for m in messages if m["type"] == "solution"]
        status = next((m["status"] for m in messages if m["type"] == "status"), "UNKNOWN")
        said = [m.get("message") or m["value"] for m in messages if m["type"] in ("warning", "error", "stderr")]
        said += [f"exit code {m['code']}" for m in messages if m["type"] == "exit" and m["code"]]
        texts = [output.get("raw", output.get("default", output.get("dzn"))) for output in solutions]
        return cls(texts, status, [line for line in said if line.strip() and not DEBIAN_WARNING.search(line)])


def native(*arguments, model=None, cwd=None, solver="gecode"):
    require_minizinc()
    command = ["minizinc", "--json-stream", "--time-limit", "60000", "--solver", solver, *map(str, arguments)]
    command += [] if model is None else ["-I", str(MZN), "--input-from-stdin"]
    done = subprocess.run(command, input=model, capture_output=True, text=True, cwd=cwd, timeout=120)
    messages = [json.loads(line) for line in done.stdout.splitlines() if line.strip()]
    return Run.of([*messages, {"type": "stderr", "value": done.stderr}, {"type": "exit", "code": done.returncode}])


def current(runs, files=(), folder=MZN):
    """Run each list of arguments on the current release, among the files of a folder and some more."""
    return [Run.of(messages) for messages in _current_messages(runs, files, folder)]


def current_flatzinc(models):
    """The FlatZinc that the current release writes of each model for cpshift's solver."""
    files = {f"test{number}.mzn": model for number, model in enumerate(models)}
    runs = [["--solver", "solver/cpshift.msc", "--compile", "--fzn", "out.fzn", name] for name in files]
    files["solver/cpshift.msc"] = (MZN / "solver" / "cpshift.msc").read_text()
    texts = []
    for messages in _current_messages(runs, files, MZN):
        [ending] = [message for message in messages if message["type"] == "exit"]
        assert ending["code"] == 0, messages
        texts.append(ending["outputFiles"]["out.fzn"])
    return texts


def _current_messages(runs, files, folder):
    require(shutil.which("node") and PACKAGE.exists(), "node and the npm package minizinc")
    texts = {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*.[md]zn")}
    job = json.dumps({"files": texts | dict(files), "runs": runs})
    command = ["node", ROOT / "tests" / "zinc" / "wasm.cjs", PACKAGE]
    done = subprocess.run(command, input=job, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def solutions(model, show, release="installed", solver="gecode"):
    """The JSON value of the expression `show` in every solution of a model that includes the library."""
    text = f'include "cpshift.mzn";\n{model}\noutput [showJSON({show})];\n'
    if release == "installed":
        run = native("--all-solutions", model=text)
    else:
        [run] = current(
            [["--solver", solver, "--all-solutions", "--time-limit", "60000", "test.mzn"]], {"test.mzn": text}
        )
    assert run.complaints == []
    assert run.status in ("ALL_SOLUTIONS", "UNSATISFIABLE")
    return [json.loads(text) for text in run.texts]
