"""The names of `cpshift`, and what importing it loads."""

import inspect

import pytest
from cli_cases import python
from ortools.sat.python import cp_model

import cpshift
from cpshift.replanning import SolveOptions


def test_importing_loads_no_solver_or_reader():
    loaded = python("import sys, cpshift; print(*sys.modules)").split()
    assert [name for name in loaded if name.startswith(("cpshift", "ortools", "numpy", "pydantic"))] == ["cpshift"]


def test_each_name_loads_and_no_other_does():
    assert all(getattr(cpshift, name).__name__ == name for name in cpshift.__all__)
    assert {"parse", "solve"} <= set(cpshift.__all__) <= set(dir(cpshift))
    with pytest.raises(AttributeError, match="slove"):
        _ = cpshift.slove


def test_replanning_has_the_options_of_solve():
    keywords = list(inspect.signature(cpshift.solve, eval_str=True).parameters.values())[1:]
    assert SolveOptions.__annotations__ == {keyword.name: keyword.annotation for keyword in keywords}


def test_a_handle_says_that_there_is_no_solution():
    handle = cpshift.add_regular(cp_model.CpModel(), ["a"], cpshift.Automaton.from_regex("a"))
    with pytest.raises(cpshift.InputError, match="the search found no solution"):
        handle.word(None)
