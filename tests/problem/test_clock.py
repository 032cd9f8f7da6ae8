import pytest
from hypothesis import given
from hypothesis import strategies as st

from cpshift.errors import InputError
from cpshift.problem.clock import format_clock, format_duration, parse_minutes

SPELLINGS = {
    480: [
        "8:00",
        "08:00:00",
        "8:00 AM",
        "8am",
        "8 a.m.",
        "8h",
        "8h00",
        "480m",
        "8 hours",
        "07:59:59.999",
        "8:00\u202fAM",
    ],
    0: ["12:00 AM", "0m", "00:00"],
    750: ["12:30 pm", "12.5h", "12h 30min"],
    1560: ["26:00"],
}


@pytest.mark.parametrize(("text", "minutes"), [(text, n) for n, texts in SPELLINGS.items() for text in texts])
def test_spellings(text, minutes):
    assert parse_minutes(text) == minutes


@pytest.mark.parametrize("text", ["", "8", "8:60", "8:5", "13:00 pm", "-1h", "8:00:30", "1.5m", "h", "9" * 50 + "h"])
def test_what_is_no_time(text):
    with pytest.raises(InputError):
        parse_minutes(text)


@given(st.integers(0, 100_000))
def test_what_is_written_is_read_back(minutes):
    assert parse_minutes(format_clock(minutes)) == parse_minutes(format_duration(minutes)) == minutes
