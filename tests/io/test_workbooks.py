"""Merged cells, formulas that were never calculated, and error values."""

from datetime import time
from itertools import product

import pytest
from sample_files import altered, merged, workbook
from sheet_cases import demand_of, staff_of, with_sheet

from cpshift.errors import InputError
from cpshift.io.rosters import read_roster

MERGED = {
    "a count, down": ([["time", "count"], ["8:00", 2], ["9:00"]], "B2:B3"),
    "over a hidden value": ([["time", "count"], ["8:00", 2], ["9:00", 7]], "B2:B3"),
    "a count, across days": ([["time", "Mon", "Tue"], ["8:00", 2], ["9:00", 2, 2]], "B2:C2"),
    "a block": ([["time", "Mon", "Tue"], ["8:00", 2], ["9:00"]], "B2:C3"),
    "to the sheet's end": ([["time", "count"], ["8:00", 2], ["9:00"]], "B2:XFD1048576"),
    "a title": ([["Time"], ["time", "count"], ["8:00", 2], ["9:00", 2]], "A1:B1"),
    "tall rows": ([["time", "count"], [], ["8:00", 2], [], ["9:00", 2]], "A1:A2 B1:B2 A3:A4 B3:B4"),
    "a wide column": ([["time", None, "count"], ["8:00", None, 2], ["9:00", None, 2]], "A1:B1 A2:B2"),
    "a label at the side": ([["Week 1", "time", "count"], [None, "8:00", 2], [None, "9:00", 2]], "A1:A3"),
    "a group": ([["time", "Demand"], [None, "Mon", "Tue"], ["8:00", 2, 2], ["9:00", 2, 2]], "A1:A2 B1:C1"),
}
ROSTER = [["day", "employee", "start", "end", "activity"], [1, "Ana", time(8), time(10), "till"]]


@pytest.mark.filterwarnings("ignore:.*Week 1", "error:.*no header")
@pytest.mark.parametrize("name", MERGED)
def test_a_merged_cell_holds_wherever_it_lies(name, tmp_path):
    rows, ranges = MERGED[name]
    assert demand_of(tmp_path, merged(rows, *ranges.split())) == {8: 2, 9: 2, 32: 2, 33: 2}


def test_a_filter_sees_merged_cells(tmp_path):
    rows = [["shop", "time", "count"], ["North", "8:00", 1], [None, "9:00", 2], ["South", "8:00", 5]]
    assert demand_of(tmp_path, merged(rows, "A2:A3"), 'where = { shop = "North" }', days=1) == {8: 1, 9: 2}


def test_merged_cells_of_staff(tmp_path):
    rows = [["name", "contract", "unavailable"], ["Ana", "part", "mon"], ["Ben"], ["Cy"]]
    found = [(s.contract.name, s.unavailable) for s in staff_of(tmp_path, merged(rows, "B2:B3", "C2:C3"))]
    assert found == [("part", ((0, 1440),)), ("part", ((0, 1440),)), ("full", ())]


def test_a_heading_among_staff_is_no_employee(tmp_path):
    with pytest.raises(InputError, match="row 2, column 'name': 'Mornings' is merged across columns"):
        staff_of(tmp_path, merged([["name", "phone"], ["Mornings"], ["Ana", 5]], "A2:B2"))


def test_merged_cells_of_a_roster(tmp_path):
    (tmp_path / "r.xlsx").write_bytes(merged([*ROSTER, [None, None, time(10), time(12)]], "A2:A3", "B2:B3", "E2:E3"))
    (shift,) = read_roster(with_sheet(tmp_path, ""), tmp_path / "r.xlsx").shifts
    assert (shift.employee, shift.day, shift.start, shift.length) == ("Ana", 1, 480, 240)


def with_values(rows, *values):
    """A workbook that asks to be calculated when opened, with these values saved for =1, =2 and so on."""
    book = workbook(Sheet=rows)
    for k, value in enumerate(values, 1):
        for empty in ("<v />", "<v/>", "<v></v>"):
            book = altered(book, f"<f>{k}</f>{empty}".encode(), f"<f>{k}</f><v>{value}</v>".encode())
    return book


def test_zeros_are_believed_only_if_something_calculated_them(tmp_path):
    rows = [["time", "count"], ["8:00", "=1"], ["9:00", "=2"]]
    with pytest.raises(InputError, match="row 2, column 'count': the formula =1 was never calculated"):
        demand_of(tmp_path, with_values(rows, 0, 0))
    assert demand_of(tmp_path, with_values(rows, 0, 3), days=1) == {9: 3}
    assert demand_of(tmp_path, altered(with_values(rows, 0, 0), b'fullCalcOnLoad="1"', b"")) == {}


ERRORS = ["#REF!", "#N/A", "#DIV/0!", "#NAME?", "#NV", "#¡REF!", "#####", "Err:502"]


@pytest.mark.parametrize(("broken", "saved"), [("=1", "xlsx"), *product(ERRORS, ["xlsx", "csv"])])
def test_no_reader_takes_a_broken_formula_for_a_value(broken, saved, tmp_path):
    def sheet(*rows):
        return with_values(rows, 0) if saved == "xlsx" else "\n".join(",".join(map(str, r)) for r in rows).encode()

    def refused(place):
        return pytest.raises(InputError, match=f"{place}: .*(spreadsheet's error|never calculated)")

    with refused("row 3, column 'name'"):
        staff_of(tmp_path, sheet(["name"], ["Ana"], [broken]))
    with refused("row 2, column 'day'"):
        demand_of(tmp_path, sheet(["day", "time", "count"], [broken, "8:00", 1]))
    with refused("row 3, column 'shop'"):
        demand_of(tmp_path, sheet(["shop", "hour", "count"], ["N", 8, 1], [broken, 9, 1]), 'where = { shop = "N" }')
    with refused("row 1, column .*"):
        demand_of(tmp_path, sheet(["time", "Mon", broken], ["8:00", 1, 1]), 'gaps = "zero"')
    (tmp_path / f"r.{saved}").write_bytes(sheet(ROSTER[0], [0, broken, "8:00", "12:00", "till"]))
    with refused("row 2, column 'employee'"):
        read_roster(with_sheet(tmp_path, ""), tmp_path / f"r.{saved}")


def test_a_broken_formula_in_an_unused_column_does_no_harm(tmp_path):
    data = workbook(Sheet=[["name", "age", "rate"], ["#7", "#REF!", "=1"]])
    assert [staff.name for staff in staff_of(tmp_path, data)] == ["#7"]
