"""Hours and pay: what is counted, what is refused, and what the files show."""

import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from icalendar import Calendar
from rule_cases import SPLIT, TWO_MEALS, loaded, problem, shifts
from ward_cases import ward

import cpshift
from cpshift import InputError, Roster
from cpshift.checker.check import Audit
from cpshift.checker.pay import Pay
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.search.dp.engine import Engine
from cpshift.zinc import export

OPTIONS = {"workers": 1, "iterations": 2, "method": "dp"}
NIGHTS = '[[premiums]]\nfrom = "22:00"\nto = "06:00"\nfactor = 1.25\n[[premiums]]\ndays = "sun"\nfactor = 2'
PAID = 'wage = 10\novertime = { after = "10h", factor = 1.5 }'
WEEKEND = Roster("feasible", None, None, tuple(shifts("Ana 5 22:00 work:8; Ana 6 22:00 work:8")))


def weekend(tmp_path, horizon="", budget=300):
    return loaded(tmp_path, ward(horizon=horizon, top=f"costs.budget = {budget}\n{NIGHTS}", contract=PAID))


@pytest.mark.parametrize("horizon", ["", "horizon.cyclic = true"])
def test_the_highest_premium_holds_and_overtime_adds_to_it(tmp_path, horizon):
    """Saturday 2 h at 1.25, Sunday 6 h and 2 h at 2, Monday 6 h at 1.25, and 6 h at a further 0.5."""
    assert Audit(weekend(tmp_path, horizon), WEEKEND).pay == [Pay(960, 960, 360, 290.0), Pay()]


def test_a_week_of_overtime_begins_on_monday(tmp_path):
    sunday_and_monday = Audit(weekend(tmp_path, "horizon.start = 2026-03-03"), WEEKEND).pay[0]
    assert (sunday_and_monday.overtime, sunday_and_monday.wages) == (0, 10 * (2 * 2 + 14 * 1.25))


def test_leave_counts_in_hours_but_is_no_overtime(tmp_path):
    own = loaded(tmp_path, ward(contract=PAID, ana='leave = [{ days = "0-4", hours = "8h" }]'))
    assert Audit(own, WEEKEND).pay[0] == Pay(960, 0, 360, 190.0)


@pytest.mark.parametrize(
    "parts, message",
    [
        ({"top": "[[premiums]]\nfactor = 0.25"}, r"line \d+: premiums.*factor: .*for 25% more, write 1.25"),
        ({"top": "[[premiums]]\nfactor = 125"}, "for 125% of it, write 1.25"),
        ({"top": "[[premiums]]\nfactor = 25"}, "for 25% more, write 1.25"),
        ({"top": '[[premiums]]\nfactor = "25%"'}, "must be a number from 1 to 10"),
        ({"top": "[[premiums]]\nfactor = 0"}, "must be a number from 1 to 10"),
        ({"top": "[[premiums]]\ndays = 7\nfactor = 2"}, "day 7 is outside the horizon"),
        ({"contract": 'overtime = { after = "40h", factor = 0.5 }'}, r"overtime.factor: .*write 1.5"),
        ({"contract": "overtime = { after = 40, factor = 1.5 }"}, 'needs a unit and quotes, as in "40h"'),
        ({"contract": 'hours_are = "payed"'}, "hours_are: .*'paid'"),
        (
            {
                "top": 'shifts.a = { length = "8h", breaks = [{ name = "gap", length = "2h", off_duty = true }] }\n'
                'shifts.b = { length = "8h", free_breaks = { name = "gap", length = "1h" } }'
            },
            r"shifts.b: 'gap' is off duty in shifts.a",
        ),
    ],
)
def test_a_likely_mistake_is_told_what_to_write(tmp_path, parts, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, ward(**parts))


def test_a_type_is_split_only_by_what_a_rule_reads(tmp_path):
    def forms(**parts):
        return len(Instance(loaded(tmp_path, problem(TWO_MEALS, days=7, shift=SPLIT, **parts))).teams[0].types)

    assert forms() == forms(contract=PAID) == 1
    assert forms(contract='hours = { max = "40h" }') == forms(contract=PAID, costs="wages = 1") == 3


def test_paid_hours_that_no_tour_reaches_are_named(tmp_path):
    text = problem(TWO_MEALS, days=2, shift=SPLIT, contract='hours = { min = "13h" }')
    roster = cpshift.solve(loaded(tmp_path, text), workers=1)
    assert roster.status == "infeasible" and "hours at least 13h" in roster.message


def pay_on_page(own, roster, folder):
    cpshift.write_roster(own, roster, folder / "r.html")
    section = re.search('<section id="pay".*?</section>', (folder / "r.html").read_text(encoding="utf-8"), re.DOTALL)
    return [re.findall("<t[hd][^>]*>([^<]+)", row) for row in section[0].split("<tr")[1:]]


def test_the_workbook_and_the_page_give_pay_against_the_budget(tmp_path):
    own = weekend(tmp_path)
    roster = replace(WEEKEND, shifts=tuple(replace(shift, type="night") for shift in WEEKEND.shifts))
    cpshift.write_roster(own, roster, tmp_path / "r.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Pay"].values) == [
        ("Employee", "Paid hours", "Premium hours", "Overtime hours", "Pay"),
        ("Ana", 16, 16, 6, 290),
        ("Ben", 0, 0, 0, 0),
        (None,) * 5,
        ("Wage bill", 16, 16, 6, 290),
        ("Budget", None, None, None, 300),
        ("Left", None, None, None, 10),
    ]
    assert cpshift.read_roster(own, tmp_path / "r.xlsx").shifts == roster.shifts
    assert pay_on_page(own, roster, tmp_path) == [
        ["Employee", "Paid hours", "Premium hours", "Overtime hours", "Pay"],
        ["Ana", "16", "16", "6", "290.00"],
        ["Ben", "0", "0", "0", "0.00"],
        ["Wage bill", "16", "16", "6", "290.00"],
        ["Budget", "300.00"],
        ["Left", "10.00"],
    ]
    assert pay_on_page(weekend(tmp_path, budget=250), roster, tmp_path)[-1] == ["Over the budget", "40.00"]


def test_the_page_says_what_its_hours_count(tmp_path):
    own = loaded(tmp_path, problem(TWO_MEALS, shift=SPLIT, contract='hours_are = "paid"'))
    roster = Roster("feasible", None, None, tuple(shifts("Ana 0 09:00 till:2 gap:3 till:3")))
    cpshift.write_roster(own, roster, tmp_path / "r.html")
    hours = (tmp_path / "r.html").read_text(encoding="utf-8").partition('id="hours"')[2]
    assert "but not the time off duty; paid hours leave out the unpaid breaks<" in hours and ">5h<" in hours
    assert 'id="pay"' not in hours


@pytest.mark.parametrize("later", ["r.json", "r.csv"])
def test_a_split_shift_is_two_events_and_a_lost_part_is_cancelled(tmp_path, later):
    text = problem(TWO_MEALS, horizon="start = 2026-03-02", shift=SPLIT, more='[shifts.short]\nlength = "3h"')

    def events(own, roster):
        cpshift.write_roster(own, roster, tmp_path / "r.ics")
        return Calendar.from_ical((tmp_path / "r.ics").read_bytes()).walk("VEVENT")

    first = events(own := loaded(tmp_path, text), roster := cpshift.solve(own, **OPTIONS))
    at = [datetime(2026, 3, 2, hour) for hour in (9, 11, 14, 17)]
    assert [(e.start, e.end, e["description"]) for e in first] == [
        (at[0], at[1], "till 09:00-11:00"),
        (at[2], at[3], "till 14:00-17:00"),
    ]
    own = loaded(tmp_path, text.replace('name = "Ana"', 'name = "Ana"\nunavailable = [{ to = "14:00" }]'))
    cpshift.write_roster(own, cpshift.replan(own, roster, **OPTIONS), tmp_path / later)
    second = events(own, cpshift.read_roster(own, tmp_path / later))
    assert [(e["uid"], e["status"]) for e in second] == [(first[0]["uid"], "CONFIRMED"), (first[1]["uid"], "CANCELLED")]


def test_an_export_begins_with_the_form_that_each_shift_has(tmp_path):
    own = loaded(tmp_path, problem(TWO_MEALS, shift=SPLIT, contract='hours = { max = "40h" }'))
    instance, roster = Instance(own), cpshift.solve(own, **OPTIONS)
    plan = export._plan(instance, roster)
    assert plan.kind[0, 0] > 0 and Engine(instance, ties(instance)).score(plan) == (0, roster.objective)
