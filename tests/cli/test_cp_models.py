"""`cpshift solve` on exported CP-SAT models."""

import pytest
from cli_cases import cli
from cp_solutions import solved
from google.protobuf import text_format
from ortools.sat.cp_model_pb2 import INFEASIBLE, OPTIMAL, CpSolverResponse
from plain_wards import plain_ward


@pytest.mark.parametrize(("name", "title"), [("m.pb", ""), ("m.txt", "ward"), ("m.bin", "ward"), ("m", "")])
def test_a_model_in_either_form_gets_its_response_in_either(name, title, tmp_path):
    model, _, _ = plain_ward(people=3, days=7)
    model.name = title
    model.export_to_file(str(path := tmp_path / name))
    done = cli("solve", path, "-o", tmp_path / "r.pb", "-o", tmp_path / "r.txt", "--params", "num_workers:1", "-q")
    response = CpSolverResponse.FromString((tmp_path / "r.pb").read_bytes())
    assert response == text_format.Parse((tmp_path / "r.txt").read_text(), CpSolverResponse())
    assert (done.status, response.status, response.objective_value) == (0, OPTIMAL, solved(model).objective_value)
    assert len(response.solution) == len(model.proto.variables) and done.out.startswith("optimal: objective")


def test_without_a_file_the_response_is_printed(tmp_path):
    (path := tmp_path / "m.txt").write_text("# none\nvariables { domain: [0, 1] }\nconstraints { bool_or {} }")
    done = cli("solve", path)
    assert (done.status, text_format.Parse(done.out, CpSolverResponse()).status) == (1, INFEASIBLE)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"variables {\n  domian: 0 }", [], "m.pb:2:3"),
        (b"\x12\x40\x01", [], "cut short"),
        (b"", [], "no variables"),
        (b"variables { domain: [3, 1] }", [], "invalid"),
        (b"variables { domain: [0, 1] }", ["--params", "workers:2"], "--params:1:1"),
        (b"variables { domain: [0, 1] }", ["--method", "dp"], "--method does not apply"),
    ],
)
def test_bad_input_is_named(content, options, message, tmp_path):
    (path := tmp_path / "m.pb").write_bytes(content)
    done = cli("solve", path, *options)
    assert done.status == 2 and message in done.err
