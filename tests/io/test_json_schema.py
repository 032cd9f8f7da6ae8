import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from rule_cases import CASES, problem

from cpshift.io.toml.json_schema import json_schema

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "docs/problem.schema.json").read_text())


def faults(text):
    """An editor takes TOML's dates and times for text."""
    data = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [error.message for error in Draft202012Validator(SCHEMA).iter_errors(data)]


def test_the_published_schema_is_current():
    assert json.loads(json_schema()) == SCHEMA, "run: cpshift schema > docs/problem.schema.json"
    Draft202012Validator.check_schema(SCHEMA)


def test_it_accepts_sound_problems():
    texts = [case.text for case in CASES.values()] + [path.read_text() for path in ROOT.glob("instances/*.toml")]
    texts.append(problem().replace("demand = [", 'demand = "need.csv" #'))
    assert [fault for text in texts for fault in faults(text)] == []


@pytest.mark.parametrize("fault", ["min_rset = 1", "wage = -1", "days = { mni = 1 }", 'repeat_activities = "no"'])
def test_it_finds_faults(fault):
    assert faults(problem(contract=fault))
