from datetime import date, datetime, time, timedelta

import pytest
from rule_cases import loaded
from sample_files import contents, workbook

from cpshift.errors import InputError
from cpshift.io.load import load

RULES = """
[horizon]
days = {days}
period = "30m"
{horizon}
[demand]
file = "need.dat"
{options}
[activities.till]
[activities."café"]
[shifts.day]
length = "4h"
[[staff]]
name = "Ana"
"""


@pytest.fixture
def read(tmp_path):
    """Each activity's demand, as {period: heads} where it is not 0."""

    def read(data, options="", days=1, horizon="", rules=RULES):
        (tmp_path / "need.dat").write_bytes(data.encode() if isinstance(data, str) else data)
        problem = loaded(tmp_path, rules.format(days=days, horizon=horizon, options=options))
        return [{t: n for t, n in enumerate(activity.demand.tolist()) if n} for activity in problem.activities]

    return read


WANTED = [{23: 2, 24: 3, 25: 3}, {23: 1, 24: 1}]
WIDE = "time,till,café\n11:30,1.5,1\n12:00,3,1\n12:30,3,0\n"
LONG = "time,activity,count\n11:30,till,2\n12:00,till,3\n12:30,till,3\n11:30,café,1\n12:00,café,1\n"
MS = timedelta(milliseconds=1)
NOON = datetime(2026, 3, 2, 12)
HALF = timedelta(minutes=30)


def with_times(*times):
    return [["time", "till", "café"], [times[0], 1.5, 1], [times[1], 3.0000000001, 1], [times[2], "3", 0]]


def as_csv(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


SAME = {
    "wide": WIDE,
    "long": LONG,
    "from and to": "activity,from,to,count\ntill,11:30,12:00,2\ntill,12:00,13:00,3\ncafé,11:30,12:30,1\n",
    "wide ranges": "Interval,Till,Café\n11:30-12:00,2,1\n12:00 – 12:30,3,1\n12:30-13:00,3,0\n",
    "times across": "activity,11:30,12:00,12:30\ntill,2,3,3\ncafé,1,1,0\n",
    "finer than the period": "time,till,café\n11:30,1,1\n11:45,2,1\n12:00,3,1\n12:15,1,0\n12:30,3,0\n",
    **{encoding: WIDE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850")},
    "semicolons and decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\r\n" + WIDE.replace(",", ";").replace("\n", "\r\n"),
    "tabs": WIDE.replace(",", "\t").replace("\n", "\r"),
    "quoted decimal comma": WIDE.replace("1.5", ' "1,5" '),
    "case and spaces": LONG.upper().replace(",", " ,\xa0"),
    "full-width": WIDE.replace("till", "ｔｉｌｌ").replace("1.5", "１．５"),
    "decomposed accent": WIDE.replace("é", "e\u0301"),
    "title, empty rows and total": 'Forecast; "final", by time\n,,\n\n'
    + WIDE.replace("\n", "\n,,\n")
    + "Total,7.5,2\n",
    "unsorted, with a note": "note,café,time,till\n,0,12:30,3\nrush,1,12:00,3\n,1,11:30,2\n",
    "seconds": as_csv(with_times("11:30:00", "11:59:59.999", "12:30:00.001")),
    "AM and PM": as_csv(with_times("11:30 AM", "12:00 pm", "12:30:00 PM")),
    "shares of a day": as_csv(with_times("0,479166667", "0,5", "0,520833333")),
    "ISO": as_csv(with_times("2026-03-02T11:30+01:00", "2026-03-02 12:00:00", "2026-03-02T12:30:00Z")),
    "spelt dates": as_csv(with_times("2 Mar 2026 11:30", "March 2, 2026 12:00 PM", "02.03.2026 12:30")),
    "workbook times": workbook(
        Notes=[["hello"]], Need=[["Forecast"], [], *with_times(time(11, 30), time(12), time(12, 30))]
    ),
    "a millisecond off": workbook(Need=with_times(NOON - HALF + MS, NOON - MS, NOON + HALF)),
    "serial numbers": workbook(Need=with_times(46083 + 23 / 48, 46083.5, 46083 + 25 / 48)),
    "durations": workbook(Need=with_times(23 * HALF, 24 * HALF, 25 * HALF)),
}


@pytest.mark.parametrize("name", SAME)
def test_files_as_people_save_them(name, read):
    assert read(SAME[name]) == WANTED


def test_named_columns_a_sheet_and_a_filter(read):
    rows = [["Filiale", "Zeit", "Was", "Soll"], [7, "11:30", "till", 9]]
    rows += [[60, *line.split(",")] for line in LONG.splitlines()[1:]]
    options = 'where = { filiale = "060" }\ncolumns = { time = "Zeit", activity = "Was", count = "Soll" }'
    assert read(workbook(Alt=rows[:2], Neu=rows), options + '\nsheet = "neu"') == WANTED
    with pytest.raises(InputError, match="the sheets 'Alt', 'Neu' could each be meant"):
        read(workbook(Alt=rows[:2], Neu=rows), options)


def test_an_activity_with_a_file_of_its_own(read):
    own = 'demand = {{ file = "need.dat", where = {{ activity = "Bar" }} }}'
    rules = RULES.replace('"café"]', f'"café"]\n{own}')
    assert read(LONG.replace("café", "Bar"), 'where = { activity = "till" }', rules=rules) == WANTED


def test_a_code_page_is_told_by_the_names_in_the_problem(read):
    assert read(WIDE.replace("café", "касса").encode("cp1251"), rules=RULES.replace("café", "касса")) == WANTED


@pytest.mark.parametrize(("rule", "heads"), [("up", [2, 3]), ("nearest", [1, 3]), ("down", [1, 2])])
def test_rounding(rule, heads, read):
    assert read("time,till,café\n8:00,1.2,2.5", f'rounding = "{rule}"') == [{16: n} for n in heads]


def test_hourly_rows_without_a_day_hold_for_every_day(read):
    assert read("hour,till,café\n8,1,0\n9,2,0", days=2)[0] == {16: 1, 17: 1, 18: 2, 19: 2, 64: 1, 65: 1, 66: 2, 67: 2}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("0", "1"),
        ("Thu", "friday"),
        ("12/03/2026", "13/03/2026"),
        ("3/12/26", "3/13/26"),
        ("12-Mar-26", "Fri 2026-03-13"),
        ("20260312", "46094"),
    ],
)
def test_days(first, second, read):
    data = f"day,time,till,café\n{first},8:00,1,0\n,8:30,1,0\n{second},8:00,2,0"
    assert read(data, days=2, horizon="start = 2026-03-12")[0] == {16: 1, 17: 1, 64: 2}


def test_days_across_the_top(read):
    assert read("activity,time,Mon,Tue\ntill,8:00,1,2\ncafé,9:00,0,3", days=2) == [{16: 1, 64: 2}, {66: 3}]


def test_a_start_date_picks_days_and_is_otherwise_the_first(read, tmp_path):
    data = "date,time,till,café\n03/04/2026,8:00,1,0\n04/04/2026,8:00,2,0"
    assert read(data, 'date_order = "dmy"', horizon="start = 2026-04-04")[0] == {16: 2}
    assert read(data, 'date_order = "dmy"', days=2)[0] == {16: 1, 64: 2}
    assert load(tmp_path / "problem.toml").start_date == date(2026, 4, 3)


def test_rows_past_midnight(read):
    data = workbook(
        Need=[["from", "to", "till", "café"], [time(23), time(0, 30), 1, 0], [time(22, 30), time(23), 0, 2]]
    )
    assert read(data, horizon="cyclic = true") == [{46: 1, 47: 1, 0: 1}, {45: 2}]
    assert read("from,to,till,café\n23:00,23:59,1,0")[0] == {46: 1, 47: 1}


def test_the_options_that_settle_an_ambiguity(read):
    assert read(WIDE + "12:00,2,2", 'duplicates = "sum"')[0][24] == 5
    assert read(WIDE + "12:00,2,2", 'duplicates = "max"')[0][24] == 3
    assert read(WIDE + "14:00,4,", 'gaps = "zero"') == [WANTED[0] | {28: 4}, WANTED[1]]
    assert read("time\ttill\tcafé\n8:00\t1,250\t0", 'decimal = ","\nstep = "1h"')[0] == {16: 2, 17: 2}


AUTUMN = "time,till,café\n" + "".join(f"2026-10-25 0{hour}:00,1,1\n" for hour in (1, 2, 2, 3))
UNCLEAR = [
    ("date,time,till,café\n03/04/2026,8:00,1,1", "row 2, column 'date': 03/04/2026 is ambiguous"),
    ("date,time,till,café\n03/04,8:00,1,1", "row 2, column 'date': the date 03/04 is ambiguous"),
    ("date,time,till,café\n2026-02-30,8:00,1,1", "row 2, column 'date': 2026-02-30 is not a date"),
    (WIDE + "12:00,3,1", "row 5: 'till' at day 0 12:00 is given twice, also in row 3"),
    ("from,to,till,café\n8:00,10:00,1,1\n9:00,11:00,1,1", "row 3: 'till' at day 0 09:00 is given twice, also in row 2"),
    (WIDE + "13:30,3,1", "row 5: a gap after row 4: 'till' has nothing for day 0 13:00"),
    (WIDE + "13:00,,1", "row 5, column 'till': a gap: the cell is empty"),
    (
        AUTUMN,
        "row 4: 'till' at 2026-10-25 02:00 is given twice, also in row 3 (perhaps the hour that daylight saving",
    ),
    (AUTUMN.replace("10-25 02", "10-26 02"), "row 3: 2026-10-26 is after the horizon"),
    ("time\ttill\tcafé\n8:00\t1,250\t0", "row 2, column 'till': 1,250 could be a fraction or thousands"),
    (WIDE.replace("1.5", "1,5"), "row 2: 4 cells, under a header of 3"),
    (WIDE.replace("1.5", '"1.5'), "row 2: a quote is misplaced or never closed"),
    (WIDE.replace("1.5", "-1"), "row 2, column 'till': demand must be from 0"),
    (WIDE.replace("1.5", "#N/A"), "row 2, column 'till': #N/A is a spreadsheet's error"),
    (WIDE.replace("11:30", "11.30"), "row 2, column 'time': 11.30 is not a time"),
    (WIDE.replace("café", "cafe"), "row 1: no column 'café'; did you mean 'cafe'?"),
    ("time,till,café,Till\n8:00,1,1,1", "row 1: two columns are called 'till'"),
    (LONG.replace("12:00,till", "12:00,til"), "row 3, column 'activity': unknown activity 'til'; did you mean 'till'?"),
    ("time,activity,demand,staff\n8:00,till,1,2", "demand and staff could each be the count"),
    ("day,time,till,café\n1,8:00,1,1", "row 2: day 1 is outside the horizon"),
    ("weekday,time,till,café\n1,8:00,1,1", "row 2, column 'weekday': weekday 1 is ambiguous"),
    ("date,Zeit,till,café\n2026-03-02,8:00,1,1", "the rows have dates but no times"),
    (WIDE.replace("time", "Zeit"), "no header has a time and a count"),
    ("time,till,café\n", "no rows under the header"),
    ("", "the file is empty"),
    (
        workbook(Need=[["time", "till", "café"], ["8:00", "=1+1", 1]]),
        "sheet 'Need', row 2, column 'till': the formula =1+1",
    ),
    (workbook(Need=[["time"]])[:900], "not a readable XLSX workbook"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an old or password-protected Excel file"),
]


@pytest.mark.parametrize(("data", "message"), UNCLEAR, ids=[message[-40:] for _, message in UNCLEAR])
def test_the_message_names_the_file_the_row_and_the_cause(data, message, read):
    with pytest.raises(InputError, match=r"need\.dat") as error:
        read(data)
    assert message in str(error.value)


def test_a_missing_day_and_a_filter_that_keeps_nothing(read):
    with pytest.raises(InputError, match="a gap: no rows for day 1"):
        read("day,time,till,café\nmon,8:00,1,1", days=2)
    with pytest.raises(InputError, match="no row has shop = 'Nord'; there is north"):
        read("shop,time,till,café\nNorth,8:00,1,1", 'where = { shop = "Nord" }')


def test_the_banks_workbook_gives_the_banks_problem(shared, tmp_path):
    text, book = (shared / "cases/bank_day.toml").read_text(), shared / "data/bank/branch_day.xlsx"
    source = f"file = '{book}', where = {{ suc_cod = 60 }}"
    inline = next(line for line in text.splitlines() if line.startswith("demand"))
    text = text.replace(inline, f'demand = {{ {source}, columns = {{ time = "fecha_hora", count = "demanda" }} }}')
    assert contents(loaded(tmp_path, text)) == contents(load(shared / "cases/bank_day.toml"))

    text = text[: text.index("[[staff]]")].replace("full_time", "TC")
    staff = f'staff = [{{ {source}, columns = {{ name = "documento", contract = "contrato" }} }}]\n'
    problem = loaded(tmp_path, staff + text)
    assert [person.name for person in problem.staff] == list("12345678")
