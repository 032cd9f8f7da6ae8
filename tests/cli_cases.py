"""Small problems with known answers, and ways to run the command line."""

import json
import random
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from cpshift import Roster, Segment, Shift
from cpshift.cli import main

ROOT = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "cpshift"]
QUICK = ["--time-limit", "30", "--workers", "1", "--iterations", "3"]


class Done(NamedTuple):
    status: int
    out: str
    err: str


def cli(*arguments):
    """Run a command in this process."""
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            return Done(leaving.code, out.getvalue(), err.getvalue())
    raise AssertionError("main always exits")


def python(code):
    """What some code prints in a process of its own."""
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def kiosk(folder, name="kiosk.toml", *, staff=("Ana", "Ben", "Cy"), days=3, demand=None, **lines):
    """A till wants one person from 09:00 to 17:00. A shift is four hours without a break, or five with one.

    Everybody works up to two days, so three people cover three days exactly, at a cost of 0. Lines can be added
    to the tables `horizon`, `costs`, `till` and `contract`, and as `more` at the end.
    """
    horizon, costs, till, contract, more = (lines.pop(k, "") for k in ("horizon", "costs", "till", "contract", "more"))
    assert not lines
    people = "".join(f'[[staff]]\nname = {json.dumps(who)}\ncontract = "any"\n' for who in staff)
    (path := folder / name).write_text(
        f"""format = 1
name = "Kiosk"
[horizon]
days = {days}
period = "1h"
{horizon}
[costs]
under = 10
over = 1
{costs}
[activities.till]
demand = {demand or [[0] * 9 + [1] * 8 + [0] * 7] * days}
{till}
[shifts.short]
length = "4h"
[shifts.long]
length = "5h"
work = {{ min = "1h", max = "3h" }}
breaks = [{{ name = "tea", length = "1h" }}]
[contracts.any]
days = {{ max = 2 }}
hours = {{ max = "10h" }}
{contract}
{people}{more}""",
        encoding="utf-8",
    )
    return path


def open_ended(folder, name):
    """A problem whose bound stays below its optimum, so that a search takes all of its time."""
    rng = random.Random(0)
    demand = [[rng.randrange(3) for _ in range(24)] for _ in range(7)]
    return kiosk(folder, name, days=7, demand=demand, costs="distinct_shift = 17", staff=list("abcdefghijklmnop"))


def shift(who, day, hour, *segments):
    """Segments are (name, hours); by default four hours at the till."""
    return Shift(who, day, hour * 60, tuple(Segment(name, hours * 60) for name, hours in segments or [("till", 4)]))


def full_cover(a="Ana", b="Ben", c="Cy"):
    """A roster of cost 0 for `kiosk`."""
    places = [(a, 0, 9), (b, 0, 13), (b, 1, 9), (c, 1, 13), (c, 2, 9), (a, 2, 13)]
    return Roster("optimal", 0.0, 0.0, tuple(shift(*place) for place in places))


def times(roster):
    """The shifts without their types, in a form that compares."""
    return sorted((s.employee, s.day, s.start, s.segments) for s in roster.shifts)
