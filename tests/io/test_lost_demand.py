"""Demand that the horizon cuts off is never dropped without a word."""

import pytest
from sheet_cases import demand_of, with_sheet

pytestmark = pytest.mark.filterwarnings("error")

LOST = "'till' runs past the horizon's last midnight: 4 person-hours are left out"
NIGHTS = [
    ("from,to,count\n23:00,02:00,2", ""),
    ("time,count\n23:00,2\n24:00,2\n25:00,2", ""),
    ("time,count\n23:00,2", 'step = "3h"'),
    ("from,to,count\n2026-06-01 23:00,2026-06-02 02:00,2", ""),
    ("Mon 23-2,Mon 2-3\n2,0", ""),
]


@pytest.mark.parametrize(("data", "keys"), NIGHTS)
def test_a_sheets_last_night(data, keys, tmp_path):
    with pytest.warns(UserWarning, match=LOST):
        assert demand_of(tmp_path, data, keys, days=1) == {23: 2}
    assert demand_of(tmp_path, data, keys, days=1, horizon="cyclic = true") == {23: 2, 0: 2, 1: 2}


@pytest.mark.parametrize("span", ['from = "22:00", to = "02:00"', 'from = "25:00", to = "27:00"'])
def test_a_spans_last_night(span, tmp_path):
    with pytest.warns(UserWarning, match=LOST):
        with_sheet(tmp_path, "", demand=f"[{{ {span}, count = 2 }}]")
    with_sheet(tmp_path, "", demand=f"[{{ {span}, count = 0 }}, {{ {span}, days = 0, count = 2 }}]")


def test_a_row_that_reaches_in_from_before(tmp_path):
    data = "date,from,to,count\n2026-05-31,22:00,06:00,1\n2026-06-01,08:00,09:00,1\n2026-06-09,22:00,06:00,1"
    with pytest.warns(UserWarning, match="from before the horizon that reach into it: 6 person-hours"):
        assert demand_of(tmp_path, data, horizon="start = 2026-06-01") == {8: 1}
