"""A phone that imports one calendar after another ends up with the last roster."""

from dataclasses import replace
from datetime import datetime

import pytest
from cli_cases import full_cover, kiosk, shift
from icalendar import Calendar

import cpshift
from cpshift import Roster, read_roster, write_roster

OPTIONS = {"workers": 1, "iterations": 2, "method": "dp"}
DATED = "start = 2026-03-02"


class Phone:
    """It knows an event by its id, and takes a new version only with a higher sequence number."""

    def __init__(self, problem, folder):
        self.problem, self.path, self.events = problem, folder / "r.ics", {}

    def take(self, roster):
        write_roster(self.problem, roster, self.path)
        events = Calendar.from_ical(self.path.read_bytes()).walk("VEVENT")
        assert len({event["uid"] for event in events}) == len(events)
        for event in events:
            if event["uid"] not in self.events or self.events[event["uid"]]["sequence"] < event["sequence"]:
                self.events[event["uid"]] = event

    def shows(self, roster):
        live = [event for event in self.events.values() if event["status"] != "CANCELLED"]
        shown = [(e["summary"].split(":")[0], (e.start - datetime(2026, 3, 2)).total_seconds() / 60) for e in live]
        return sorted(shown) == sorted((s.employee, s.begins) for s in roster.shifts)


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_chain_of_replans_reaches_a_phone_that_missed_some(tmp_path, extension):
    problem = cpshift.load(kiosk(tmp_path, staff=("Ana", "Ben", "Cy", "Dee"), horizon=DATED))
    eager, lazy, roster = Phone(problem, tmp_path), Phone(problem, tmp_path), full_cover()
    eager.take(roster)
    lazy.take(roster)
    for absence in [("Ben", 1), ("Cy", 2), "Dee"]:
        write_roster(problem, cpshift.replan(problem, roster, absent=[absence], **OPTIONS), tmp_path / f"r.{extension}")
        eager.take(roster := read_roster(problem, tmp_path / f"r.{extension}"))
        assert eager.shows(roster)
    lazy.take(cpshift.place_breaks(problem, roster, **OPTIONS))
    assert lazy.shows(roster)


def test_a_dropped_shift_can_come_back_and_an_edit_needs_no_replan(tmp_path):
    problem = cpshift.load(kiosk(tmp_path, horizon=DATED))
    phone, whole = Phone(problem, tmp_path), full_cover()
    without = replace(whole, shifts=whole.shifts[1:], cancelled=(("Ana", 0), ("Ana", 10**8)))
    again = cpshift.replan(problem, without, **OPTIONS)
    assert ("Ana", 0) not in again.cancelled
    for roster in (whole, without, again, replace(whole, shifts=(shift("Ana", 0, 6), *whole.shifts[1:]))):
        phone.take(roster)
        assert phone.shows(roster)


def test_someone_who_left_loses_their_events(tmp_path):
    problem = cpshift.load(kiosk(tmp_path))
    with pytest.warns(UserWarning, match="Gus"):
        assert cpshift.replan(problem, full_cover(c="Gus"), **OPTIONS).cancelled == (("Gus", 1), ("Gus", 2))


def test_a_calendar_without_shifts_has_a_component_and_no_event(tmp_path):
    write_roster(cpshift.load(kiosk(tmp_path, horizon=DATED)), Roster("feasible", None, None, ()), tmp_path / "r.ics")
    (zone,) = Calendar.from_ical((tmp_path / "r.ics").read_bytes()).subcomponents
    assert (zone.name, set(zone.subcomponents[0])) == ("VTIMEZONE", {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"})
