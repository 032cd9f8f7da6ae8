"""Shift types whose own rules allow no shift."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cpshift.compiler.day import day_grammar
from cpshift.compiler.instance import Instance, Keep
from cpshift.compiler.team import Team
from cpshift.compiler.work import Span
from cpshift.errors import InputError
from cpshift.graph.symbols import Symbol
from cpshift.problem.clock import format_clock, format_limit
from cpshift.problem.roster import Shift
from cpshift.problem.rules import ANY, DAY, UNBOUNDED, Limit, ShiftType
from cpshift.why.reach import Reach
from cpshift.why.rules import loosened_stretch, loosened_type, wordings
from cpshift.why.shrink import shrink


def unusable_types(instance: Instance, reach: Reach) -> tuple[dict[ShiftType, Team], bool]:
    """The types that nobody can work, each with a team that should; and whether any type is usable."""
    teams = {(id(team.types), team.skills): team for team in instance.teams if team.skills}.values()
    used = {team.types[kind].name for team in teams for kind in set(reach.options(team)[0].tolist())}
    return {shift: team for team in teams for shift in team.types if shift.name not in used}, bool(used)


def type_conflict(instance: Instance, team: Team, shift: ShiftType) -> str:
    """The type, its lengths, and a few of its rules that leave the team no shift."""
    loosen = partial(_loosened, instance, team, shift)
    rules = shrink(wordings(loosen), lambda keep: _is_empty(instance, *loosen(keep)))
    lead = f"no shift of the type {shift.name!r}, which lasts {format_limit(shift.length)},"
    if shift.language is not None:
        rules.append("its pattern or grammar")
    if not rules:
        return f"{lead} fits the horizon and its periods with its start" + " and breaks" * bool(shift.breaks)
    return f"{lead} can meet these rules together: {'; '.join([*rules, *_background(shift, rules)])}"


def at_times(instance: Instance, team: Team, shift: Shift) -> Iterator[str]:
    """Why each of the team's types allows no shift with this start and length."""
    for kind in team.forms.given:
        if (readings := kind.start.readings(shift.start)) and shift.length in kind.length:
            start, length = Limit(readings[0], readings[0]), Limit(shift.length, shift.length)
            yield type_conflict(instance, team, replace(kind, start=start, length=length))
        else:
            yield f"the shift {described(kind)}"


def described(shift: ShiftType) -> str:
    clauses = {
        f" and starts at {format_limit(shift.start, 'clock')}": shift.start != ANY,
        f", ending by {format_clock(shift.end_by)}": shift.end_by < UNBOUNDED,
        ", on some days": shift.days is not None,
        ", with its breaks": bool(shift.breaks or shift.free_breaks),
        ", by its pattern or grammar": shift.language is not None,
    }
    return f"{shift.name!r} lasts {format_limit(shift.length)}" + "".join(
        text for text, holds in clauses.items() if holds
    )


def _background(shift: ShiftType, rules: list[str]) -> Iterator[str]:
    if shift.start != ANY and any(" starts at " in rule or rule.startswith("end_by") for rule in rules):
        yield f"start {format_limit(shift.start, 'clock')}"
    if not shift.free_breaks and shift.language is None and any(" at most " in rule for rule in rules):
        yield f"no break but {', '.join(repr(rule.name) for rule in shift.breaks)}" if shift.breaks else "no breaks"


def _loosened(instance: Instance, team: Team, shift: ShiftType, keep: Keep) -> tuple[ShiftType, dict[Symbol, Span]]:
    problem = instance.problem
    activities = [problem.activities[a] for a in team.skills]
    return loosened_type(shift, keep), {a.name: loosened_stretch(a, keep).periods(problem.period) for a in activities}


def _is_empty(instance: Instance, shift: ShiftType, stretches: dict[Symbol, Span]) -> bool:
    """Where no rule looks at the clock, the earliest start stands for all."""
    period = instance.problem.period
    starts = [time for t in range(0, DAY, period) for time in shift.start.readings(t)[:1]]
    if starts and shift.language is None and all(rule.at == ANY for rule in shift.breaks) and instance.days > 1:
        shift = replace(shift, start=Limit(min(starts), min(starts)))
    unskilled = set(instance.names[: instance.activities]).difference(stretches)
    try:
        grammar = day_grammar([shift], stretches, period=period, horizon=instance.reach, unskilled=unskilled)
        return grammar.unroll().graph.is_empty
    except InputError:  # too large to decide
        return False
