"""A small ward, and ways to read its sheets."""

import csv
import io

import cpshift

SHIFTS = {
    "early": {"start": "07:00", "length": "8h"},
    "late": {"start": "13:30", "length": "8h"},
    "night": {"start": "22:00", "length": "8h"},
}


def small_ward(folder=None, days=3, start="2026-06-01", names=("Ana", "Ben"), after=None, **keys):
    """By default it begins on Monday 1 June."""
    source = {
        "horizon": {"days": days, "start": start},
        "shifts": SHIFTS,
        "cover": [{"shift": "early", "want": 1}],
        "staff": [{"name": name} for name in names],
    }
    return cpshift.parse(source | keys, folder=folder, after=after)


def saved(folder, data, name="sheet.csv"):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder / name


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def worked(roster):
    return {(shift.employee, shift.day): shift.type for shift in roster.shifts}


def grid_read(folder, text, **keys):
    return worked(cpshift.read_roster(small_ward(**keys), saved(folder, text)))


def with_sheet(folder, key, text, source=None, **keys):
    """The ward whose `key`, such as "leave", names a file with this text."""
    saved(folder, text)
    entry = {"file": "sheet.csv"} | (source or {})
    return small_ward(folder, **keys, **{key: [entry] if key in ("cover", "staff") else entry})
