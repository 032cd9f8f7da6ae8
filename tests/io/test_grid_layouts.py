"""A random roster, written in each layout that people keep, is read back the same."""

import random
from datetime import date, time, timedelta
from typing import NamedTuple

import pytest
from grid_cases import SHIFTS, as_csv, saved, small_ward, with_sheet, worked
from sample_files import workbook

import cpshift

pytestmark = pytest.mark.filterwarnings("error")

NAMES = "Ana", "Ben Okafor", "Smith, Jo", "Zoë", "May", "李"
SEEDS = range(7)
LABELS = [
    lambda day: day.isoformat(),
    lambda day: f"{day:%d-%b}",
    lambda day: f"{day:%a} {day.day}",
    lambda day: f"{day:%B} {day.day}, {day.year}",
    lambda day: f"{day:%a %d/%m}",
    lambda day: f"{day:%m/%d/%Y}",
    lambda day: f"{day:%A}",
]
SPANS = {
    "early": ["7-15", "7a-3p", "0700-1500", "7:00 AM - 3:00 PM", "7-3"],
    "late": ["13:30-21:30", "1:30p-9:30p", "13.30 – 21.30", "1:30-9:30"],
    "night": ["22-6", "10p-6a", "2200-0600", "10pm to 6am"],
}
CLOCKS = {"early": (time(7), time(15)), "late": (time(13, 30), time(21, 30)), "night": (time(22), time(6))}


class Rota(NamedTuple):
    rng: random.Random
    start: date
    days: range
    names: list[str]
    types: dict[tuple[str, int], str]
    label: object

    def heads(self, days=None):
        return [self.label(self.start + timedelta(day)) for day in days or self.days]

    def code(self, who, day):
        kind = self.types.get((who, day))
        return self.rng.choice([kind, kind[0].upper()] if kind else ["", "-", "OFF", "D/O"])

    def weeks(self):
        return [self.days[first : first + 7] for first in range(0, len(self.days), 7)]

    def ward(self):
        return {"days": len(self.days), "start": self.start, "names": self.names, "codes": {"off": "D/O"}}


def random_rota(seed):
    rng = random.Random(seed)
    days = range(rng.randint(2, 31))
    names = rng.sample(NAMES, rng.randint(1, 4))
    types = {(who, day): rng.choice(list(SHIFTS)) for who in names for day in days if rng.random() < 0.6}
    types[names[0], 0] = "early"
    start = date(2026, 12, 1) + timedelta(rng.randrange(120))
    return Rota(rng, start, days, names, types, LABELS[seed % len(LABELS)])


def turned(rows):
    return [list(column) for column in zip(*rows)]


def days_across(rota, days=None, corner="Name"):
    names = rota.rng.sample(rota.names, len(rota.names))
    return [[corner, *rota.heads(days)], *([who, *(rota.code(who, day) for day in days or rota.days)] for who in names)]


def two_header_rows(rota):
    dates = [rota.start + timedelta(day) for day in rota.days]
    weekdays = [f"{rota.start:%B %Y}", *(f"{day:%a}"[0] for day in dates)]
    return [weekdays, ["", *(day.day for day in dates)], *days_across(rota)[1:]]


def weeks_stacked(rota):
    return [row for k, week in enumerate(rota.weeks(), 1) for row in [[f"Week {k}"], *days_across(rota, week), []]]


def weeks_side_by_side(rota):
    return [[cell for part in parts for cell in part] for parts in zip(*(days_across(rota, w) for w in rota.weeks()))]


def dates_down(rota):
    return turned(days_across(rota, corner="Date"))


def dates_down_in_weeks(rota):
    return [row for week in rota.weeks() for row in turned(days_across(rota, week, "Date"))]


def shifts_down(rota):
    def names(kind, day):
        return rota.rng.choice(["; ", "\n"]).join(who for who in rota.names if rota.types.get((who, day)) == kind)

    return [["Shift", *rota.heads()], *([kind.title(), *(names(kind, day) for day in rota.days)] for kind in SHIFTS)]


def shifts_across(rota):
    rows = turned(shifts_down(rota))
    return [["Date", *rows[0][1:]], *rows[1:]]


def times_in_cells(rota):
    def span(who, day):
        return rota.rng.choice(SPANS.get(rota.types.get((who, day)), ["", "off"]))

    return [["Employee", *rota.heads()], *([who, *(span(who, day) for day in rota.days)] for who in rota.names)]


def start_end_and_hours(rota):
    def cells(who, day):
        kind = rota.types.get((who, day))
        return [*CLOCKS[kind], 8] if kind else rota.rng.choice([["", "", ""], ["OFF", "", 0]])

    return [
        ["", *(cell for head in rota.heads() for cell in (head, "", ""))],
        ["Name", *["Start", "End", "Hours"] * len(rota.days)],
        *([who, *(cell for day in rota.days for cell in cells(who, day))] for who in rota.names),
    ]


LAYOUTS = [
    days_across,
    two_header_rows,
    weeks_stacked,
    weeks_side_by_side,
    dates_down,
    dates_down_in_weeks,
    shifts_down,
    shifts_across,
    times_in_cells,
    start_end_and_hours,
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_roster_comes_back(layout, tmp_path):
    for seed in SEEDS:
        rota = random_rota(seed)
        rows = layout(rota)
        data = as_csv(rows, rota.rng.choice(",;\t")) if seed % 4 else workbook(Rota=rows)
        assert worked(cpshift.read_roster(small_ward(**rota.ward()), saved(tmp_path, data))) == rota.types, seed


@pytest.mark.parametrize("layout", LAYOUTS)
def test_last_month_comes_back_as_history(layout, tmp_path):
    for seed in SEEDS[:4]:
        rota = random_rota(seed)
        following = rota.ward() | {"start": rota.start + timedelta(len(rota.days))}
        staff = small_ward(**following, after=saved(tmp_path, as_csv(layout(rota)))).staff
        days = ((one.name, day, kind) for one in staff for day, kind in enumerate(one.before))
        assert {(who, day): kind.name for who, day, kind in days if kind} == rota.types, seed


@pytest.mark.parametrize("layout", [days_across, two_header_rows, dates_down, shifts_across])
def test_lead_in_days_come_back_apart(layout, tmp_path):
    for seed in SEEDS[:6]:
        rota = random_rota(seed)
        lead = rota.rng.randint(1, min(len(rota.days) - 1, 5))
        later = rota.ward() | {"start": rota.start + timedelta(lead), "days": len(rota.days) - lead}
        roster = cpshift.read_roster(small_ward(**later), saved(tmp_path, as_csv(layout(rota))))
        horizon = {(who, day + lead): kind for (who, day), kind in worked(roster).items()}
        assert worked(roster.lead_in) | horizon == rota.types, seed


def marked(layout, yes, no):
    """The same layout, with marks in place of the codes."""

    class Marked(Rota):
        def code(self, who, day):
            return yes if (who, day) in self.types else no

    return lambda rota: layout(Marked(*rota))


def dated_rota(seed):
    """Bare weekdays would hold in every week."""
    return random_rota(seed)._replace(label=LABELS[seed % (len(LABELS) - 1)])


PERSON_LAYOUTS = [days_across, weeks_stacked, dates_down]


@pytest.mark.parametrize("layout", PERSON_LAYOUTS)
@pytest.mark.parametrize("marks", [("AL", ""), (1, 0)])
def test_leave_comes_back(layout, marks, tmp_path):
    for rota in map(dated_rota, SEEDS[:6]):
        staff = with_sheet(tmp_path, "leave", as_csv(marked(layout, *marks)(rota)), **rota.ward()).staff
        assert {(one.name, day) for one in staff for day, _ in one.leave} == rota.types.keys()


@pytest.mark.parametrize("layout", PERSON_LAYOUTS)
def test_requests_come_back(layout, tmp_path):
    for rota in map(dated_rota, SEEDS[:6]):
        staff = with_sheet(tmp_path, "requests", as_csv(layout(rota)), {"price": 2}, **rota.ward()).staff
        wishes = {(one.name, wish.day): wish.types for one in staff for wish in one.shift_requests if wish.work}
        assert wishes == {cell: {kind} for cell, kind in rota.types.items()}


def a_row_for_each_window(rota):
    rows = [[who, *rota.heads([day]), "00:00", "24:00"] for who, day in rota.types]
    absent = [[who, *rota.heads([day]), "off", ""] for who in rota.names for day in rota.days]
    return [["Name", "Date", "From", "To"], *rows, *(row for row in absent if all(row[0] != own[0] for own in rows))]


@pytest.mark.parametrize("layout", [*(marked(one, "Y", "N") for one in PERSON_LAYOUTS), a_row_for_each_window])
def test_availability_comes_back(layout, tmp_path):
    for seed in SEEDS[:6]:
        rota = random_rota(seed)._replace(label=LABELS[seed % 2])
        staff = with_sheet(tmp_path, "availability", as_csv(layout(rota)), **rota.ward()).staff
        away = {(one.name, start // 1440) for one in staff for start, end in one.unavailable if end - start == 1440}
        assert away == {(who, day) for who in rota.names for day in rota.days} - rota.types.keys()


@pytest.mark.parametrize("is_turned", [False, True])
def test_cover_comes_back(is_turned, tmp_path):
    for rota in map(random_rota, SEEDS):
        wanted = {kind: [rota.rng.randrange(4) for _ in rota.days] for kind in SHIFTS}
        rows = [["Shift", *rota.heads()], *([kind, *heads] for kind, heads in wanted.items())]
        covers = with_sheet(tmp_path, "cover", as_csv(turned(rows) if is_turned else rows), **rota.ward()).covers
        assert {cover.name: [need.want for need in cover.needs] for cover in covers} == wanted
