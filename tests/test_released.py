"""Calls that worked in a release still do: by the same names, and with the arguments in the same places."""

import inspect
from dataclasses import fields, replace
from functools import reduce
from pathlib import Path

import pytest

import cpshift
from cpshift.problem.problem import Earlier, smallest_problem

LINES = (Path(__file__).parent / "released_names.txt").read_text(encoding="utf-8").splitlines()
RELEASED = {line.partition("(")[0]: line for line in LINES if not line.startswith("#")}


def parameters(thing):
    found = inspect.signature(thing).parameters
    return {name: parameter for name, parameter in found.items() if name != "self"}


def arguments(line):
    return line.partition("(")[2].removesuffix(")").replace(",", " ").split()


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_takes_its_released_arguments(name):
    thing = reduce(getattr, name.split("."), cpshift)
    if "(" not in RELEASED[name]:
        return
    now = parameters(thing)
    released = {argument.strip("*="): argument for argument in arguments(RELEASED[name])}
    positional = [own for own, argument in released.items() if not argument.startswith("*")]
    assert [own for own in now if now[own].kind is now[own].POSITIONAL_OR_KEYWORD][: len(positional)] == positional
    assert released.keys() <= now.keys()
    named = (one for one in now.values() if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL))
    required = {one.name for one in named if one.default is one.empty}
    assert required <= {own for own, argument in released.items() if not argument.endswith("=")}


def test_the_newer_fields_of_a_problem_are_keyword_only():
    positional = [field.name for field in fields(cpshift.Problem) if not field.kw_only]
    assert positional == [argument.strip("=") for argument in arguments(RELEASED["Problem"])]


@pytest.mark.parametrize(
    ("fifteenth", "earlier", "off_duty"),
    [(Earlier(()), Earlier(()), set()), (None, None, set()), (frozenset(["gap"]), None, {"gap"})],
)
def test_a_problem_takes_the_fifteenth_argument_of_either_release(fifteenth, earlier, off_duty):
    fourteen = [getattr(smallest_problem(), field.name) for field in fields(cpshift.Problem)[:14]]
    problem = replace(cpshift.Problem(*fourteen, fifteenth), name="copy")
    assert (problem.earlier, problem.off_duty) == (earlier, off_duty)
    assert cpshift.solve(problem, workers=1).status == "optimal"
