"""A problem's shift rules as a grammar, for a user's own model."""

from cpshift.compiler.day import day_grammar
from cpshift.errors import InputError, suggestion
from cpshift.languages.grammar import Grammar
from cpshift.problem.problem import Problem


def shift_grammar(problem: Problem, staff: str | None = None) -> Grammar:
    """The days with one shift that a staff entry, by default the first, may work: a symbol for each period.

    The symbols are the names of activities and breaks, and `off`. A word starts at midnight, and is a day long
    unless a shift runs into the next. Opening hours, availability and rules over days are not part of it.
    """
    entries = {entry.name: entry for entry in problem.staff}
    name = next(iter(entries), None) if staff is None else staff
    if name not in entries:
        raise InputError(f"staff: the problem has no staff entry {name!r}{suggestion(name, entries)}")
    contract, skills = entries[name].contract, entries[name].skills
    day = day_grammar(
        contract.shifts, {a.name: a.stretch.periods(problem.period) for a in problem.activities if a.name in skills},
        period=problem.period, horizon=problem.reach, order="any" if contract.repeat_activities else "once",
        switch_cost=problem.switch_cost, unskilled={a.name for a in problem.activities} - set(skills),
    )  # fmt: skip
    return Grammar(day.start, day.productions)
