"""A small problem for each rule, with its least cost worked out by reasoning.

Unless a case says otherwise: periods of an hour, a missing person costs 10 a period and a surplus one 1, and
Ana alone works shifts of the type `day`. A case's `best` is a roster at that cost, as `shifts` reads it;
`tempting` is one that breaks just the rule `broken`, and costs less.
"""

from typing import NamedTuple

from cpshift.io.load import load
from cpshift.problem.clock import parse_minutes
from cpshift.problem.roster import Segment, Shift


class Case(NamedTuple):
    text: str
    cost: float
    best: str
    tempting: str = ""
    broken: str = ""


def problem(
    demand="09:00-13:00",
    *,
    days=1,
    horizon="",
    costs="",
    till="",
    shift='length = "4h"',
    contract="",
    staff="",
    more="",
):
    """`demand` is for the till: spans such as "mon-fri 09:00-13:00", one person each."""
    return f"""
[horizon]
days = {days}
period = "1h"
{horizon}
[costs]
under = 10
over = 1
{costs}
{activity("till", demand)}
{till}
[shifts.day]
{shift}
[contracts.standard]
{contract}
[[staff]]
name = "Ana"
contract = "standard"
{staff}
{more}
"""


def activity(name, demand):
    spans = []
    for span in demand.split(", "):
        days, _, times = span.rpartition(" ")
        spans.append(f'{{ days = "{days or "all"}", from = "{times[:5]}", to = "{times[6:]}", count = 1 }}')
    return f"[activities.{name}]\ndemand = [{', '.join(spans)}]\n"


def loaded(folder, text):
    (folder / "problem.toml").write_text(text, encoding="utf-8")
    return load(folder / "problem.toml")


def shifts(text):
    """Shifts from text such as "Ana#1 0 09:00 till:2 lunch:1 till:1; Ben 3 22:00 till:8", with lengths in hours."""
    return [
        Shift(who.replace("#", " #"), int(day), parse_minutes(start), tuple(_segment(*s.split(":")) for s in segments))
        for who, day, start, *segments in (entry.split() for entry in text.split(";") if entry.strip())
    ]


def _segment(name, hours):
    return Segment(name, round(float(hours) * 60))


def mornings(days, who="Ana"):
    return "; ".join(f"{who} {day} 09:00 till:4" for day in days)


BEN = '[[staff]]\nname = "Ben"\ncontract = "standard"\n'
FLOOR = activity("floor", "10:00-12:00")
ENDS = "09:00-10:00, 12:00-13:00"  # with FLOOR, the perfect shift is till, floor, floor, till
THERE_AND_BACK = "Ana 0 09:00 till:1 floor:2 till:1"
EARLY = 'start = "09:00"\nlength = "4h"'
NIGHT = '[shifts.night]\nstart = "20:00"\nlength = "4h"\nnight = true\n'
LUNCH = 'length = "4h"\nbreaks = [{{ name = "lunch", length = "1h", {} }}]'.format
FREE = 'length = "6h"\n{}\n[shifts.day.free_breaks]\nname = "rest"\nlength = {{ min = "1h", max = "2h" }}\n{}'.format
NO_11 = "09:00-11:00, 12:00-13:00"
NO_10 = "09:00-10:00, 11:00-13:00"

TWO_MEALS = "09:00-11:00, 14:00-17:00"
SPLIT = 'length = "8h"\nbreaks = [{ name = "gap", length = { min = "2h", max = "4h" }, off_duty = true }]'

CASES = {
    # Starting at 10:00 misses one hour and overshoots by one.
    "start": Case(
        problem(shift='length = "4h"\nstart = { min = "10:00" }'), 11, "Ana 0 10:00 till:4", mornings([0]), "start"
    ),
    "end_by": Case(problem(shift='length = "4h"\nend_by = "12:00"'), 11, "Ana 0 08:00 till:4", mornings([0]), "end_by"),
    "length": Case(problem(shift='length = { max = "3h" }'), 10, "Ana 0 09:00 till:3", mornings([0]), "length"),
    # 01:00 reads as 25:00, so a shift from then ends at 29:00, too late.
    "start past midnight": Case(
        problem("01:00-05:00", shift='length = "4h"\nstart = { min = "22:00", max = "26:00" }\nend_by = "28:00"'),
        11,
        "Ana 0 00:00 till:4",
        "Ana 0 01:00 till:4",
        "end_by",
    ),
    # Only the shift from 20:00 ends inside the horizon.
    "horizon": Case(
        problem("22:00-24:00", shift='length = "4h"\nstart = { min = "20:00" }'),
        2,
        "Ana 0 20:00 till:4",
        "Ana 0 22:00 till:4",
        "horizon",
    ),
    "cyclic": Case(problem("22:00-02:00", horizon="cyclic = true"), 0, "Ana 0 22:00 till:4"),
    # Lunch at the third hour: from 08:00 it falls on the idle hour, at the price of one surplus and one missing.
    "break after": Case(
        problem(NO_10, shift=LUNCH('after = "2h"')),
        11,
        "Ana 0 08:00 till:2 lunch:1 till:1",
        "Ana 0 09:00 till:1 lunch:1 till:2",
        "breaks.after",
    ),
    "break at": Case(
        problem(NO_10, shift=LUNCH('at = "11:00"')),
        11,
        "Ana 0 09:00 till:2 lunch:1 till:1",
        "Ana 0 09:00 till:1 lunch:1 till:2",
        "breaks.at",
    ),
    # Six hours in runs of at most two need two hours of breaks: one break of two, or two of one.
    "work": Case(
        problem("09:00-15:00", shift=FREE('work = { max = "2h" }', "")),
        20,
        "Ana 0 09:00 till:2 rest:2 till:2",
        "Ana 0 09:00 till:3 rest:1 till:2",
        "work",
    ),
    "total": Case(
        problem("09:00-15:00", shift=FREE("", 'total = [{ from = "4h", time = "1h" }, { from = "6h", time = "2h" }]')),
        20,
        "Ana 0 09:00 till:2 rest:2 till:2",
        "Ana 0 09:00 till:3 rest:1 till:2",
        "free_breaks.total",
    ),
    # The idle hour cannot be a one-hour break, and working through it costs least.
    "after_long_work": Case(
        problem("09:00-12:00, 13:00-15:00", shift=FREE("", 'after_long_work = { work = "3h", length = "2h" }')),
        1,
        "Ana 0 09:00 till:6",
        "Ana 0 09:00 till:3 rest:1 till:2",
        "free_breaks.after_long_work",
    ),
    "first_after": Case(
        problem("09:00-10:00, 11:00-15:00", shift=FREE("", 'first_after = "2h"')),
        1,
        "Ana 0 09:00 till:6",
        "Ana 0 09:00 till:1 rest:1 till:4",
        "free_breaks.first_after",
    ),
    "last_before_end": Case(
        problem("09:00-13:00, 14:00-15:00", shift=FREE("", 'last_before_end = "3h"')),
        1,
        "Ana 0 09:00 till:6",
        "Ana 0 09:00 till:4 rest:1 till:1",
        "free_breaks.last_before_end",
    ),
    # In each of these, one of the four hours is spent on the wrong activity.
    "stretch": Case(
        problem(ENDS, shift=EARLY, more=FLOOR + 'stretch = { max = "1h" }'),
        11,
        "Ana 0 09:00 till:1 floor:1 till:2",
        THERE_AND_BACK,
        "stretch",
    ),
    "no return": Case(
        problem(ENDS, contract="repeat_activities = false", more=FLOOR),
        11,
        "Ana 0 09:00 till:1 floor:3",
        THERE_AND_BACK,
        "repeat_activities",
    ),
    "skills": Case(problem(ENDS, staff='skills = ["till"]', more=FLOOR), 22, mornings([0]), THERE_AND_BACK, "skills"),
    # Two changes cost 14, one costs 7 + 11 and none 22.
    "switch cost, low": Case(problem(ENDS, costs="switch = 7", more=FLOOR), 14, THERE_AND_BACK),
    "switch cost, high": Case(problem(ENDS, costs="switch = 12", more=FLOOR), 22, mornings([0])),
    # A shift of 14 hours for one hour's demand would not pay, but the floor is hard.
    "at_least": Case(
        problem("09:00-10:00", till="at_least = 1", shift='length = "14h"'), 13, "Ana 0 09:00 till:14", " ", "at_least"
    ),
    # Three must work on a demand of one: 2 surplus for 4 periods, at 1 each and 3 for the square.
    "over_squared": Case(
        problem(costs="over_squared = 3", shift=EARLY, contract="days = 1", staff="count = 3"),
        8 + 48,
        "; ".join(mornings([0], f"Ana#{k}") for k in (1, 2, 3)),
    ),
    "distinct_shift": Case(
        problem("0 09:00-13:00, 1 10:00-14:00", days=2, costs="distinct_shift = 15"), 15 + 11, mornings([0, 1])
    ),
    "any count": Case(
        problem("09:00-13:00, 09:00-17:00", staff='count = "any"'),
        0,
        "Ana#1 0 09:00 till:4; Ana#2 0 09:00 till:4; Ana#3 0 13:00 till:4",
    ),
    # Ben would earn 50 to save 40.
    "employee_cost": Case(
        problem("0-1 09:00-13:00, 0 09:00-13:00", days=2, contract="employee_cost = 50", more=BEN),
        50 + 40,
        mornings([0, 1]),
    ),
    "wages": Case(problem(costs="wages = 0.5", contract="wage = 12"), 24, mornings([0])),
    "unpaid break": Case(
        problem(NO_11, costs='wages = 1\nunpaid_breaks = ["lunch"]', shift=LUNCH('after = "2h"'), contract="wage = 5"),
        15,
        "Ana 0 09:00 till:2 lunch:1 till:1",
    ),
    "budget": Case(
        problem(days=3, costs="budget = 100", contract="wage = 12"), 40, mornings([0, 1]), mornings(range(3)), "budget"
    ),
    "days": Case(problem(days=3, contract="days = { max = 2 }"), 40, mornings([0, 1]), mornings(range(3)), "days"),
    "hours": Case(
        problem("0 09:00-13:00", days=2, contract='hours = { min = "8h" }'), 4, mornings([0, 1]), mornings([0]), "hours"
    ),
    # Working would bind her to 16 days, 60 hours of them surplus.
    "optional": Case(
        problem("0 09:00-13:00", days=16, contract="days = 16", staff="optional = true"), 40, "", mornings([0]), "days"
    ),
    "work_days": Case(
        problem("mon 09:00-13:00", days=2, staff='work_days = ["Tuesday"]'),
        44,
        mornings([1]),
        mornings([0]),
        "work_days",
    ),
    "max_consecutive_days": Case(
        problem(days=3, contract="max_consecutive_days = 2"),
        40,
        mornings([0, 1]),
        mornings(range(3)),
        "max_consecutive_days",
    ),
    "days_worked_before": Case(
        problem(days=2, contract="max_consecutive_days = 3", staff="days_worked_before = 2"),
        40,
        mornings([0]),
        mornings([0, 1]),
        "max_consecutive_days",
    ),
    # The two shifts are 20 hours apart, so one moves by an hour.
    "min_rest": Case(
        problem(days=2, contract='min_rest = "21h"'),
        11,
        "Ana 0 09:00 till:4; Ana 1 10:00 till:4",
        mornings([0, 1]),
        "min_rest",
    ),
    "last_shift_end": Case(
        problem(contract='min_rest = "11h"', staff='last_shift_end = "23:00"'),
        11,
        "Ana 0 10:00 till:4",
        mornings([0]),
        "min_rest",
    ),
    "last_shift_end, dated": Case(
        problem(horizon="start = 2026-03-04", contract='min_rest = "8h"', staff="last_shift_end = 2026-03-04T02:00:00"),
        11,
        "Ana 0 10:00 till:4",
        mornings([0]),
        "min_rest",
    ),
    "dates": Case(
        problem(
            "2026-03-05 09:00-13:00, fri 09:00-13:00",
            days=3,
            horizon="start = 2026-03-04",
            staff="work_days = [2026-03-06]",
        ),
        40,
        mornings([2]),
        mornings([1, 2]),
        "work_days",
    ),
    "unavailable": Case(
        problem(staff='unavailable = [{ from = "12:30", to = "14:00" }]'),
        11,
        "Ana 0 08:00 till:4",
        mornings([0]),
        "unavailable",
    ),
    "unavailable across midnight": Case(
        problem(days=2, staff='unavailable = [{ days = "mon", from = "22:00", to = "10:00" }]'),
        11,
        "Ana 0 09:00 till:4; Ana 1 10:00 till:4",
        mornings([0, 1]),
        "unavailable",
    ),
    "unavailable across the wrap": Case(
        problem("22:00-02:00", horizon="cyclic = true", staff='unavailable = [{ from = "01:00", to = "02:00" }]'),
        11,
        "Ana 0 21:00 till:4",
        "Ana 0 22:00 till:4",
        "unavailable",
    ),
    # Each hour moved costs 11, and saves the request's price.
    "request, overruled": Case(
        problem(staff='requests = [{ from = "11:00", want = "off", price = 3 }]'), 6, mornings([0])
    ),
    "request, granted": Case(
        problem(staff='requests = [{ from = "11:00", want = "off", price = 12 }]'), 22, "Ana 0 07:00 till:4"
    ),
    "wish, overruled": Case(
        problem(staff='requests = [{ from = "12:00", to = "15:00", want = "work", price = 3 }]'), 6, mornings([0])
    ),
    "wish, granted": Case(
        problem(staff='requests = [{ from = "12:00", to = "15:00", want = "work", price = 12 }]'),
        22,
        "Ana 0 11:00 till:4",
    ),
    # Only the morning is long enough for a shift, and only two of its hours have demand.
    "split opening hours": Case(
        problem(horizon='open = [{ from = "07:00", to = "11:00" }, { from = "12:00", to = "15:00" }]'),
        22,
        "Ana 0 07:00 till:4",
        mornings([0]),
        "open",
    ),
    "opening hours by day": Case(
        problem(days=2, horizon='open = [{ days = "tue" }]'), 40, mornings([1]), mornings([0, 1]), "open"
    ),
    "shift days": Case(
        problem(days=3, shift='length = "4h"\ndays = ["mon", "wed"]'),
        40,
        mornings([0, 2]),
        mornings(range(3)),
        "shifts.days",
    ),
    "pattern": Case(
        problem(days=5, contract='pattern = "(day day off)* day? off?"'),
        80,
        mornings([0, 1, 3]),
        mornings([0, 1, 3, 4]),
        "pattern",
    ),
    # Working through the idle day costs 4.
    "min_adjacent_days_off": Case(
        problem("0 09:00-13:00, 2 09:00-13:00", days=3, contract="min_adjacent_days_off = 2"),
        4,
        mornings(range(3)),
        mornings([0, 2]),
        "min_adjacent_days_off",
    ),
    "min_adjacent_days_off, from before": Case(
        problem("1 09:00-13:00", days=2, contract="min_adjacent_days_off = 2", staff="days_worked_before = 1"),
        4,
        mornings([0, 1]),
        mornings([1]),
        "min_adjacent_days_off",
    ),
    "banned_successions": Case(
        problem(
            "0 20:00-24:00, 1 09:00-13:00",
            days=2,
            shift=EARLY,
            contract='banned_successions = [["night", "day"]]',
            more=NIGHT,
        ),
        40,
        mornings([1]),
        "Ana 0 20:00 till:4; Ana 1 09:00 till:4",
        "banned_successions",
    ),
    # The night would cost both mornings after it.
    "days_off_after_nights": Case(
        problem(
            "0 20:00-24:00, 1-3 09:00-13:00", days=4, shift=EARLY, contract="days_off_after_nights = 2", more=NIGHT
        ),
        40,
        mornings([1, 2, 3]),
        "Ana 0 20:00 till:4; " + mornings([1, 2, 3]),
        "days_off_after_nights",
    ),
    "nights": Case(
        problem("20:00-24:00", days=2, shift=EARLY, contract="nights = { max = 1 }", more=NIGHT),
        40,
        "Ana 0 20:00 till:4",
        "Ana 0 20:00 till:4; Ana 1 20:00 till:4",
        "nights",
    ),
    "weekends": Case(
        problem("weekend 09:00-13:00", days=13, contract="weekends = { max = 1 }"),
        40,
        mornings([5, 6]),
        mornings([5, 6, 12]),
        "weekends",
    ),
    # The second Saturday is the horizon's last day, so it may stand alone.
    "whole_weekends": Case(
        problem("sat 09:00-13:00", days=13, contract="whole_weekends = true"),
        4,
        mornings([5, 6, 12]),
        mornings([5, 12]),
        "whole_weekends",
    ),
    "whole_weekends at a price": Case(
        problem("sun 09:00-13:00", days=14, contract="whole_weekends = 2.5"), 5, mornings([6, 13])
    ),
    "whole_weekends round the cycle": Case(
        problem(
            "sun 09:00-13:00",
            days=7,
            horizon="start = 2026-03-01\ncyclic = true\nwrap_rules = true",
            contract="whole_weekends = true",
        ),
        4,
        mornings([0, 6]),
        mornings([0]),
        "whole_weekends",
    ),
    "preferred days": Case(
        problem(days=4, contract="days = { preferred = { max = 1 }, price = 7 }"), 21, mornings(range(4))
    ),
    # Twelve hours for two: 8 and 4 are each two hours off, and a fourth shift would cost 4 more than it saves.
    "preferred hours": Case(
        problem(days=3, contract='hours = { preferred = "6h", price = 1.5 }', more=BEN),
        6,
        mornings([0, 1]) + "; " + mornings([2], "Ben"),
    ),
    "preferred nights": Case(
        problem(
            "20:00-24:00",
            days=3,
            shift=EARLY,
            contract="nights = { preferred = { max = 1 }, price = 5 }",
            more=BEN + NIGHT,
        ),
        5,
        "Ana 0 20:00 till:4; Ana 1 20:00 till:4; Ben 2 20:00 till:4",
    ),
    "preferred weekends": Case(
        problem("weekend 09:00-13:00", days=14, contract="weekends = { preferred = 0, price = 9 }"),
        18,
        mornings([5, 6, 12, 13]),
    ),
    # From a Friday: three days of one week and four of the next, two days in each.
    "per_week": Case(
        problem(days=7, horizon="start = 2026-03-06", contract="per_week = { days = { max = 2 } }"),
        120,
        mornings([0, 1, 3, 4]),
        mornings([0, 1, 3, 4, 5]),
        "days",
    ),
    "per_week, cut short": Case(
        problem("0 09:00-13:00", days=9, contract='per_week = { hours = { min = "8h" } }'),
        4,
        mornings([0, 1]),
        mornings([0]),
        "hours",
    ),
    "rolling": Case(
        problem(days=7, contract='rolling = [{ window = 3, hours = { max = "4h" } }]'),
        160,
        mornings([0, 3, 6]),
        mornings([0, 2, 4, 6]),
        "hours",
    ),
    "rolling across the wrap": Case(
        problem(
            days=7,
            horizon="cyclic = true\nwrap_rules = true",
            contract="rolling = [{ window = 3, days = { max = 1 } }]",
        ),
        200,
        mornings([0, 3]),
        mornings([0, 3, 6]),
        "days",
    ),
    "consecutive days across the wrap": Case(
        problem(days=5, horizon="cyclic = true\nwrap_rules = true", contract="max_consecutive_days = 2"),
        80,
        mornings([0, 1, 3]),
        mornings([0, 1, 3, 4]),
        "max_consecutive_days",
    ),
    # From Tuesday's midnight to Monday's 09:00 is an hour too little.
    "rest across the wrap": Case(
        problem(
            "0 09:00-13:00, 1 20:00-24:00",
            days=2,
            horizon="cyclic = true\nwrap_rules = true",
            contract='min_rest = "10h"',
        ),
        11,
        "Ana 0 10:00 till:4; Ana 1 20:00 till:4",
        "Ana 0 09:00 till:4; Ana 1 20:00 till:4",
        "min_rest",
    ),
    "same_start": Case(
        problem("0-1 09:00-13:00, 2 10:00-14:00, 3 15:00-19:00", days=4, contract='same_start = "mon-wed"'),
        11,
        mornings(range(3)) + "; Ana 3 15:00 till:4",
        mornings([0, 1]) + "; Ana 2 10:00 till:4; Ana 3 15:00 till:4",
        "same_start",
    ),
    "same_breaks": Case(
        problem(
            "0 09:00-11:00, 0 12:00-13:00, 1 09:00-10:00, 1 11:00-13:00",
            days=2,
            shift=LUNCH('after = { min = "1h" }'),
            contract='same_breaks = "all"',
        ),
        11,
        "Ana 0 09:00 till:2 lunch:1 till:1; Ana 1 09:00 till:2 lunch:1 till:1",
        "Ana 0 09:00 till:2 lunch:1 till:1; Ana 1 09:00 till:1 lunch:1 till:2",
        "same_breaks",
    ),
    "off_duty in no hours": Case(
        problem(TWO_MEALS, shift=SPLIT, contract='hours = { max = "4h" }'),
        10,
        "Ana 0 09:00 till:2 gap:4 till:2",
        "Ana 0 09:00 till:2 gap:3 till:3",
        "hours",
    ),
    "off_duty while closed and unavailable": Case(
        problem(
            TWO_MEALS,
            horizon='open = [{ from = "09:00", to = "12:00" }, { from = "13:00", to = "18:00" }]',
            shift=SPLIT,
            staff='unavailable = [{ from = "14:00", to = "15:00" }]',
        ),
        10,
        "Ana 0 09:00 till:2 gap:4 till:2",
        "Ana 0 09:00 till:2 gap:3 till:3",
        "unavailable",
    ),
    "off_duty in no cover": Case(
        problem(TWO_MEALS, shift=SPLIT, more='[[cover]]\nfrom = "11:00"\nto = "12:00"\nmin = 1'),
        1,
        "Ana 0 09:00 till:3 gap:2 till:3",
        "Ana 0 09:00 till:2 gap:3 till:3",
        "cover",
    ),
    "paid hours": Case(
        problem(
            "09:00-11:00, 12:00-15:00",
            costs='unpaid_breaks = ["tea"]',
            shift='length = "6h"\nfree_breaks = { name = "tea", length = "1h" }',
            contract='hours = { max = "4h" }\nhours_are = "paid"',
        ),
        10,
        "Ana 0 09:00 till:2 tea:1 till:1 tea:1 till:1",
        "Ana 0 09:00 till:2 tea:1 till:3",
        "hours",
    ),
    "a premium in the budget": Case(
        problem(costs="budget = 44", contract="wage = 10", more='[[premiums]]\nto = "09:30"\nfactor = 2'),
        11,
        "Ana 0 10:00 till:4",
        mornings([0]),
        "budget",
    ),
    "overtime in the budget": Case(
        problem(days=3, costs="budget = 139", contract='wage = 10\novertime = { after = "8h", factor = 1.5 }'),
        40,
        mornings([0, 1]),
        mornings(range(3)),
        "budget",
    ),
    "shift as a regular expression": Case(
        problem(NO_10, shift='length = "4h"\npattern = "till{2,} tea till+"\nbreak_names = ["tea"]'),
        11,
        "Ana 0 09:00 till:2 tea:1 till:1",
        "Ana 0 09:00 till:1 tea:1 till:2",
        "pattern",
    ),
    "shift as a grammar": Case(
        problem(
            NO_10, shift='length = "4h"\ngrammar = """\nShift is at least 2 of till then lunch then some till\n"""'
        ),
        11,
        "Ana 0 09:00 till:2 lunch:1 till:1",
        "Ana 0 09:00 till:1 lunch:1 till:2",
        "pattern",
    ),
    "a grammar's start": Case(
        problem(shift='length = "4h"\ngrammar = "Shift is some till, starting at least 10"'),
        11,
        "Ana 0 10:00 till:4",
        mornings([0]),
        "pattern",
    ),
}
