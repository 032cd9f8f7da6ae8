"""The rules within one shift."""

from collections.abc import Container, Iterator, Mapping
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from cpshift.errors import suggestion
from cpshift.languages import production
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar, Production
from cpshift.problem.clock import format_clock, format_duration, format_limit
from cpshift.problem.problem import Activity, Problem, Staff
from cpshift.problem.roster import Shift
from cpshift.problem.rules import DAY, OFF, Contract, FreeBreaks, ShiftType

Fault = tuple[str, str]  # the rule and the message


class Stretch(NamedTuple):
    """A segment and its offset from the shift's start."""

    name: str
    offset: int
    minutes: int


def runs(shift: Shift) -> Iterator[Stretch]:
    offset = 0
    for name, minutes in shift.segments:
        yield Stretch(name, offset, minutes)
        offset += minutes


def minutes_without(shift: Shift, breaks: Container[str]) -> int:
    return sum(minutes for name, minutes in shift.segments if name not in breaks)


def on_duty(problem: Problem, shift: Shift) -> list[tuple[int, int]]:
    """The parts of a shift between its off-duty breaks, in minutes from day 0."""
    if not problem.off_duty:
        return [(shift.begins, shift.ends)]
    parts = (list(part) for is_off, part in groupby(runs(shift), lambda r: r.name in problem.off_duty) if not is_off)
    return [(shift.begins + part[0].offset, shift.begins + part[-1].offset + part[-1].minutes) for part in parts]


def break_names(kind: ShiftType) -> set[str]:
    return {b.name for b in kind.breaks} | ({kind.free_breaks.name} if kind.free_breaks else set())


class ShiftRules:
    """Judges the shifts of one problem, one at a time."""

    def __init__(self, problem: Problem) -> None:
        self.period = problem.period
        self.activities: Mapping[str, Activity] = {activity.name: activity for activity in problem.activities}

    def tasks(self, shift: Shift) -> list[str]:
        """The activities in order. A break does not leave an activity."""
        return [name for name, _ in groupby(name for name, _ in shift.segments if name in self.activities)]

    def task_faults(self, shift: Shift, staff: Staff) -> Iterator[Fault]:
        """What is wrong with the activities, whatever the shift's type."""
        tasks = self.tasks(shift)
        for name in dict.fromkeys(tasks):
            if name not in staff.skills:
                yield "skills", f"works on {name!r} without that skill"
            if not staff.contract.repeat_activities and tasks.count(name) > 1:
                yield "repeat_activities", f"returns to {name!r} after leaving it"
        for run in runs(shift):
            if (activity := self.activities.get(run.name)) and run.minutes not in activity.stretch:
                yield "stretch", f"{_lasts(shift, run)}; a stretch must last {format_limit(activity.stretch)}"

    def types(self, shift: Shift, contract: Contract) -> tuple[list[ShiftType], list[Fault]]:
        """The types that the shift fits. If there are none: the nearest type, and the faults against that."""
        kinds = [kind for kind in contract.shifts if shift.type in (None, kind.name)]
        if not kinds:
            hint = suggestion(shift.type, (kind.name for kind in contract.shifts))
            wanted = "any shift type" if shift.type is None else f"the shift type {shift.type!r}{hint}"
            return [], [("shifts", f"contract {contract.name!r} does not allow {wanted}")]
        length = shift.length
        likely = [kind for kind in kinds if length in kind.length and kind.start.readings(shift.start)]
        if fitting := [kind for kind in likely if not any(self._faults(shift, kind))]:
            return fitting, []
        nearest, faults = min(((k, list(self._faults(shift, k))) for k in likely or kinds), key=lambda p: len(p[1]))
        which = f"{'nearest ' * (len(kinds) > 1)}shift type {nearest.name!r}"
        return [nearest], [(rule, f"{message} ({which})") for rule, message in faults]

    def _faults(self, shift: Shift, kind: ShiftType) -> Iterator[Fault]:
        yield from _frame_faults(shift, kind)
        if not kind.switch:
            for a, b in pairwise(runs(shift)):
                if a.name in self.activities and b.name in self.activities:
                    yield "switch", f"changes from {a.name!r} to {b.name!r} at {_clock(shift, b)} without a break"
        if kind.language is not None:
            if shift.length in kind.length and not self._in_language(shift, kind.language):
                yield "pattern", "the order and lengths of its activities and breaks are not allowed"
            return
        pauses = [run for run in runs(shift) if run.name not in self.activities]
        starts = [0, *(pause.offset + pause.minutes for pause in pauses)]
        ends = [*(pause.offset for pause in pauses), shift.length]
        works = [Stretch("work", start, end - start) for start, end in zip(starts, ends)]
        yield from _work_faults(shift, kind, works)
        yield from self._named_break_faults(shift, kind, pauses)
        if kind.free_breaks:
            yield from _free_break_faults(shift, kind.free_breaks, pauses, works)

    def _in_language(self, shift: Shift, language: Automaton | Grammar) -> bool:
        word = [name for name, minutes in shift.segments for _ in range(minutes // self.period)]
        if isinstance(language, Automaton):
            return language.accepts(word)
        return OFF not in word and _from_midnight(language).accepts([OFF] * (shift.start // self.period) + word)

    def _named_break_faults(self, shift: Shift, kind: ShiftType, pauses: list[Stretch]) -> Iterator[Fault]:
        known = break_names(kind)
        for name in dict.fromkeys(pause.name for pause in pauses if pause.name not in known):
            hint = suggestion(name, [*self.activities, *known])
            yield "breaks", f"{name!r} is neither an activity nor a break of this shift{hint}"
        wanted = [rule.name for rule in kind.breaks]
        named = [pause for pause in pauses if pause.name in wanted]
        if (taken := [pause.name for pause in named]) != wanted:
            yield "breaks", f"the breaks must be {', '.join(wanted)}, but are {', '.join(taken) or 'missing'}"
            return
        for pause, rule in zip(named, kind.breaks):
            if pause.minutes not in rule.length:
                yield "breaks.length", f"{_lasts(shift, pause)}; it must last {format_limit(rule.length)}"
            if pause.offset not in rule.after:
                found = f"{pause.name!r} starts {format_duration(pause.offset)} into the shift"
                yield "breaks.after", f"{found}; it must start after {format_limit(rule.after)}"
            if not rule.at.readings((shift.start + pause.offset) % DAY):
                found = f"{pause.name!r} starts at {_clock(shift, pause)}"
                yield "breaks.at", f"{found}; it must start at {format_limit(rule.at, 'clock')}"


@lru_cache(maxsize=64)
def _from_midnight(grammar: Grammar) -> Grammar:
    """The grammar with time off before it, since its start positions count from midnight."""
    day = object()
    leads = [Production(day, [grammar.start]), Production(day, [production.Run(OFF), grammar.start])]
    return Grammar(day, [*leads, *grammar.productions])


def _clock(shift: Shift, run: Stretch) -> str:
    return format_clock((shift.start + run.offset) % DAY)


def _lasts(shift: Shift, run: Stretch) -> str:
    return f"{run.name!r} from {_clock(shift, run)} lasts {format_duration(run.minutes)}"


def _frame_faults(shift: Shift, kind: ShiftType) -> Iterator[Fault]:
    readings = kind.start.readings(shift.start)
    if not readings:
        yield "start", f"starts at {format_clock(shift.start)}; it must start at {format_limit(kind.start, 'clock')}"
    if shift.length not in kind.length:
        yield "length", f"lasts {format_duration(shift.length)}; it must last {format_limit(kind.length)}"
    if (end := min(readings, default=shift.start) + shift.length) > kind.end_by:
        yield "end_by", f"ends at {format_clock(end)}; it must end by {format_clock(kind.end_by)}"
    if kind.days is not None and shift.day not in kind.days:
        yield "shifts.days", "may not start on this day"


def _work_faults(shift: Shift, kind: ShiftType, works: list[Stretch]) -> Iterator[Fault]:
    for k, work in enumerate(works):
        if work.minutes == 0:
            edge = {0: "begins with a break", len(works) - 1: "ends with a break"}
            yield "work", edge.get(k, f"two breaks touch at {_clock(shift, work)}")
        elif work.minutes not in kind.work:
            found = f"works {format_duration(work.minutes)} without a break from {_clock(shift, work)}"
            yield "work", f"{found}; a run of work must last {format_limit(kind.work)}"


def _free_break_faults(shift: Shift, rule: FreeBreaks, pauses: list[Stretch], works: list[Stretch]) -> Iterator[Fault]:
    taken, due = sum(pause.minutes for pause in pauses), rule.total_for(shift.length)
    if due is not None and taken != due:
        yield "free_breaks.total", f"has {format_duration(taken)} of breaks; it must have {format_duration(due)}"
    for work, pause in zip(works, pauses):
        if pause.name == rule.name and pause.minutes not in rule.length:
            yield "free_breaks.length", f"{_lasts(shift, pause)}; it must last {format_limit(rule.length)}"
        if (long := rule.after_long_work) and work.minutes >= long[0] and pause.minutes < long[1]:
            wanted = f"after {format_duration(work.minutes)} of work it must last at least {format_duration(long[1])}"
            yield "free_breaks.after_long_work", f"{_lasts(shift, pause)}; {wanted}"
        if pause.offset < rule.first_after:
            wanted = f"sooner than {format_duration(rule.first_after)} into the shift"
            yield "free_breaks.first_after", f"{pause.name!r} starts at {_clock(shift, pause)}, {wanted}"
        if shift.length - pause.offset < rule.last_before_end:
            wanted = f"less than {format_duration(rule.last_before_end)} before the end"
            yield "free_breaks.last_before_end", f"{pause.name!r} starts at {_clock(shift, pause)}, {wanted}"
