import re
import tomllib

import pytest
from rule_cases import BEN, FLOOR, loaded, problem

from cpshift import parse
from cpshift.errors import InputError

FOUR = 'length = "4h"\n'
GRAMMAR = FOUR + 'grammar = "Shift is some till"'
ROWS = problem().replace("demand = [{", "demand = ROWS # ")

FAULTS = [
    (
        problem(contract='min_rset = "11h"'),
        "line 17: contracts.standard.min_rset: unknown key; did you mean 'min_rest'?",
    ),
    (problem(more=BEN + "skils = []"), "line 25: staff[1].skils: unknown key; did you mean 'skills'?"),
    (problem(shift='length = { mni = "4h" }'), "line 15: shifts.day.length.mni: unknown key; did you mean 'min'?"),
    (problem().replace("[horizon]", "[horizn]"), "line 2: horizn: unknown key; did you mean 'horizon'?"),
    (problem(shift=""), "line 14: shifts.day: the key `length` is missing"),
    (problem(horizon="cyclic = yes"), "line 5, column 10: not valid TOML"),
    (problem(horizon='cyclic = "yes"'), "line 5: horizon.cyclic: must be true or false, not 'yes'"),
    (problem()[:110], "is the file cut short?"),
    ("format = 2\nnew = 1" + problem(), "line 1: format: this cpshift reads format 1, not 2"),
    (problem(days=0), "horizon.days: must be at least 1, not 0"),
    (problem().replace('"1h"', '"7m"'), "line 4: horizon.period: 7m does not divide the day"),
    (problem().replace('"1h"', '"0m"'), "0m does not divide the day"),
    (problem(horizon="wrap_rules = true"), "needs `cyclic = true`"),
    (problem(costs="switch = -1"), "costs.switch: must be at least 0, not -1"),
    (problem(costs="wages = nan"), "costs.wages: must be a finite number"),
    (problem(till="over = inf"), "activities.till.over: must be a finite number"),
    (problem(costs='unpaid_breaks = ["lunch"]'), "unknown break 'lunch'"),
    (
        ROWS.replace("ROWS", "[[1, 2]]"),
        "activities.till.demand[0]: has 2 numbers, but needs one for each of the day's 24",
    ),
    (ROWS.replace("ROWS", "[[1], [2]]"), "has 2 rows"),
    (ROWS.replace("ROWS", "[[1, -2]]"), "activities.till.demand[0][1]: must be at least 0"),
    (ROWS.replace("demand = ROWS", ""), "activities.till: the key `demand` is missing"),
    (problem().replace("activities.till", "activities.off"), "cannot name an activity"),
    (problem().replace("shifts.day", "shifts.off"), "cannot name a shift type"),
    (problem(shift=FOUR + 'breaks = [{ name = "till", length = "1h" }]'), "'till' means an activity"),
    (problem(shift=FOUR + 'free_breaks = { name = "off", length = "1h" }'), "cannot also name a break"),
    (
        problem(shift=FOUR + 'breaks = [{ name = "b", length = "1h" }]\nfree_breaks = { name = "b", length = "1h" }'),
        "free breaks need their own name",
    ),
    (problem(shift="length = 8"), 'shifts.day.length: 8 needs a unit and quotes, as in "8h"'),
    (problem(contract="hours = { max = 40 }"), "40 needs a unit"),
    (problem(shift='length = "long"'), "'long' is not a time"),
    (problem(shift='length = "4h30m"'), "no whole number of 1h periods makes 4h30m"),
    (problem(shift='length = { min = "5h", max = "4h" }'), "min 5h is above max 4h"),
    (problem(shift=FOUR + 'start = { min = "22:00", max = "02:00" }'), 'past midnight, write "26:00"'),
    (problem(shift=FOUR + 'start = "22:00"\nend_by = "06:00"'), "written past 24:00"),
    (
        problem(shift=FOUR + 'pattern = "til+"'),
        "line 16: shifts.day.pattern: regular expression, column 1: unknown symbol 'til'",
    ),
    (problem(shift=FOUR + 'pattern = "till+ off"'), "unknown symbol 'off'"),
    (problem(shift=FOUR + 'pattern = "till+"\nwork = "1h"'), "shifts.day.work: cannot be combined with `pattern`"),
    (problem(shift=GRAMMAR.replace("till", "till, costing 2")), "cannot have `costing`"),
    (
        problem(shift=GRAMMAR, till='stretch = "1h"'),
        "shifts.day.grammar: cannot be combined with the `stretch` of 'till'",
    ),
    (problem(shift=GRAMMAR, contract="repeat_activities = false", more=FLOOR), "`repeat_activities = false`"),
    (problem(shift=GRAMMAR, costs="switch = 1"), "`switch` under [costs]"),
    (problem(contract='shifts = ["dya"]'), "unknown shift type 'dya'; did you mean 'day'?"),
    (problem(contract='banned_successions = [["day", "late"]]'), "unknown shift type 'late'"),
    (problem(contract='banned_successions = [["day"]]'), "must be a pair"),
    (problem(contract="nights = 2"), "no shift type has `night = true`"),
    (problem(contract="days = { preferred = 2 }"), "`preferred` and `price` go together"),
    (
        problem(contract="days = { max = 1, preferred = 2, price = 1 }"),
        "days.preferred: lies outside the hard min and max",
    ),
    (problem(more=BEN.replace("standard", "standrd")), "staff[1].contract: unknown contract 'standrd'; did you mean"),
    (problem(staff='skills = ["Till"]'), "unknown activity 'Till'; did you mean 'till'?"),
    (problem(staff='count = "many"'), 'must be a whole number from 0, or "any"'),
    (problem(staff="work_days = [1]"), "day 1 is outside the horizon"),
    (problem(staff='work_days = ["mondy"]'), "did you mean 'Monday'?"),
    (problem(staff="work_days = [2026-03-02]"), "set `start` under [horizon]"),
    (problem(staff='unavailable = [{ from = "09:00", to = "09:00" }]'), "leave them out for the whole day"),
    (problem(staff='count = "any"\nrequests = [{ want = "off", price = 1 }]'), "cannot have requests"),
    (problem(staff='sheet = "Staff"'), "goes only with `file`"),
    (problem(more=BEN.replace("Ben", "Ana")), "line 23: staff[1].name: two employees would be called 'Ana'"),
    (problem(staff="count = 2", more=BEN.replace("Ben", "Ana #2")), "two employees would be called 'Ana #2'"),
    (problem(staff='count = "any"', more=BEN.replace("Ben", "Ana #9")), "two employees would be called 'Ana #9'"),
    (problem(more=BEN.replace("Ben", "Ben #9") + BEN + 'count = "any"'), "two employees would be called"),
    (problem().replace("Ana", " "), "a name must not be empty"),
]


@pytest.mark.parametrize(("text", "message"), FAULTS, ids=[message[-40:] for _, message in FAULTS])
def test_the_message_has_the_place_and_the_cause(text, message, tmp_path):
    with pytest.raises(InputError) as error:
        loaded(tmp_path, text)
    assert str(error.value).startswith(f"{tmp_path / 'problem.toml'}, line ")
    assert message in str(error.value)
    said = str(error.value).removeprefix(f"{tmp_path / 'problem.toml'}, ")
    with pytest.raises(InputError, match=f"^the text, {re.escape(said)}$"):
        parse(text)
    if "not valid TOML" not in said:
        with pytest.raises(InputError, match=f"^{re.escape(said.partition(': ')[2])}$"):
            parse(tomllib.loads(text))
