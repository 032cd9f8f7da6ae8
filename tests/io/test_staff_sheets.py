from datetime import date, datetime

import pytest
from rule_cases import FLOOR, loaded, problem
from sample_files import workbook

from cpshift.errors import InputError

HORIZON = "start = 2026-03-16"
INLINE = """
[[staff]]
name = "José"
contract = "part_time"
skills = ["floor"]
optional = true
work_days = [0, 2]
days_worked_before = 2
last_shift_end = "22:00"
unavailable = [{ days = 1 }, { days = "thu-fri", from = "20:00", to = "02:00" }]
[[staff]]
name = "7"
contract = "standard"
count = 2
"""
HEADER = [
    "Name",
    "Contract",
    "Skills",
    "Count",
    "Optional",
    "Work days",
    "days_worked_before",
    "Last shift end",
    "Unavailable",
    "Phone",
]
ROWS = [
    [
        " José",
        "Part Time",
        "FLOOR",
        None,
        "Yes",
        "Mon, wed",
        2.0,
        datetime(2026, 3, 15, 22),
        "17/03/2026; Thu-Fri 8:00 PM - 2:00",
        5,
    ],
    [7, None, None, 2, "no"],
]
CSV = "\n".join(
    "\t".join("" if cell is None else str(cell) for cell in row) for row in [["Staff list"], HEADER, [], *ROWS]
)


@pytest.fixture
def read(tmp_path):
    def read(data, options="", entry='[[staff]]\nfile = "staff.dat"\ncontract = "standard"\n'):
        (tmp_path / "staff.dat").write_bytes(data.encode() if isinstance(data, str) else data)
        text = problem(days=7, horizon=HORIZON, more=f"{FLOOR}[contracts.part_time]\n{entry}{options}")
        return loaded(tmp_path, text).staff[1:]

    return read


@pytest.mark.parametrize(
    "data", [CSV, CSV.encode("cp1252"), workbook(Staff=[HEADER, *ROWS])], ids=["csv", "cp1252", "xlsx"]
)
def test_rows_give_what_entries_give(data, read):
    assert list(map(vars, read(data))) == list(map(vars, read("", entry=INLINE)))


def test_a_column_of_ticks_for_each_skill(read):
    assert [staff.skills for staff in read("name,till,floor\nBo,x,\nCy,1,TRUE")] == [("till",), ("till", "floor")]


def test_a_date_cell_and_times_unavailable_to_all(read):
    (staff,) = read(
        workbook(Staff=[["name", "unavailable"], ["Bo", date(2026, 3, 17)]]), "unavailable = [{ days = 0 }]"
    )
    assert staff.unavailable == ((0, 1440), (1440, 2880))


def test_an_unclear_code_page_is_named(read):
    data = "name\nBo\nŁukasz".encode("cp1250")
    with pytest.raises(InputError, match=r"staff\.dat, line 3: the encoding is unclear"):
        read(data)
    assert [staff.name for staff in read(data, 'encoding = "cp1250"')] == ["Bo", "Łukasz"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("name,skils\nBo,till", "row 1, column 'skils': unknown column; did you mean 'skills'?"),
        ("name,skills\nBo,til", "row 2: unknown activity 'til'; did you mean 'till'?"),
        ("name,contract\nBo,temp", "row 2: unknown contract 'temp'"),
        ("name,count\nBo,1.5", "row 2, column 'count': 1.5 is not a whole number"),
        ("name,count\nBo,-1", "row 2, column 'count': must be a whole number from 0"),
        ("name,optional\nBo,maybe", "row 2, column 'optional': 'maybe' is neither yes nor no"),
        ("name,unavailable\nBo,03/04/2026", "row 2, column 'unavailable': 03/04/2026 is ambiguous"),
        ("name,count\n,1", "row 2, column 'name': the cell is empty"),
        ("name,count\nBo,1\nbo,2", "row 3: 'bo' is given twice, also in row 2"),
        ("name\nAna", "row 2: two employees would be called 'Ana'"),
        ("who,count\nBo,1", "no header has a column 'name'"),
    ],
)
def test_the_message_names_the_file_the_row_and_the_cause(data, message, read):
    with pytest.raises(InputError, match=r"staff\.dat") as error:
        read(data)
    assert message in str(error.value)
