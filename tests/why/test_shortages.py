import pytest
from rule_cases import activity, loaded, problem, shifts

from cpshift.why.reasons import explain

MONDAY = "Ana 0 09:00 till:4"
REASONS = {
    "nobody skilled": (
        problem(staff='skills = ["till"]', more=activity("desk", "10:00-11:00")), ("desk", 0, 600, 660, 1),
    ),
    "nobody available": (problem(days=2, staff="work_days = [0]"), ("till", 1, 540, 780, 1)),
    "hours used up": (problem(days=2, contract='hours = { max = "7h" }'), ("till", 1, 540, 780, 1)),
    "budget used up": (problem(days=2, costs="budget = 45", contract="wage = 10"), ("till", 1, 540, 780, 1)),
    "no reason proved": (problem(days=2, contract='hours = { max = "8h" }'), ("till", 1, 540, 780, 1)),
}  # fmt: skip


@pytest.mark.parametrize("reason", REASONS)
def test_each_reason(reason, tmp_path):
    text, where = REASONS[reason]
    found = explain(loaded(tmp_path, text), shifts(MONDAY))
    assert [shortage[:6] for shortage in found.shortages] == [(*where, reason)]
    assert reason in found.text


def test_somebody_needed_elsewhere_is_not_available(tmp_path):
    found = explain(loaded(tmp_path, problem(more=activity("desk", "10:00-11:00"))), shifts(MONDAY))
    assert found.text == (
        "desk, day 0 10:00-11:00, 1 short: nobody available (of the skilled: 1 needed on another activity)"
    )


def test_a_spell_is_cut_where_its_reason_changes(tmp_path):
    found = explain(loaded(tmp_path, problem(shift='length = "4h"\nstart = { min = "11:00" }')), [])
    assert [(s.start, s.end, s.reason) for s in found.shortages] == [
        (540, 660, "nobody available"),
        (660, 780, "no reason proved"),
    ]


def test_full_cover_and_a_broken_rule_are_both_told(tmp_path):
    found = explain(loaded(tmp_path, problem(shift='length = "5h"')), shifts(MONDAY))
    assert found.shortages == ()
    assert "covers all" in found.text and "not legal" in found.text
