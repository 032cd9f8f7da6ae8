"""Forecasts as phone systems export them, and what the commands make of them."""

import re
from datetime import time, timedelta

import openpyxl
import pytest
from cli_cases import ROOT, cli

import cpshift
from cpshift import InputError, Roster, Segment, Shift

pytestmark = pytest.mark.filterwarnings("error")

GOAL = 'level = 0.8, within = "20s"'
KEYED = f'{GOAL}, handle_time = "3m"'


def problem_file(folder, data="", service=GOAL, keys="", queues=("phones",), demand=None):
    if data:
        (folder / "calls.dat").write_text(data, encoding="utf-8")
    lines = ['horizon = { days = 1, period = "30m" }', 'shifts.any.length = { max = "8h" }']
    lines += ['staff = [{ name = "agent", count = "any" }]']
    lines += [f"activities.phones.demand = {demand}" if demand else f'demand = {{ file = "calls.dat"{keys} }}']
    lines += [f"activities.{name}." + (f"service = {{ {service} }}" if service else "at_least = 0") for name in queues]
    (path := folder / "centre.toml").write_text("\n".join(lines), encoding="utf-8")
    return path


def needs(*arguments, **options):
    """For each activity, {period: people} where that is not 0."""
    activities = cpshift.load(problem_file(*arguments, **options)).activities
    return [{p: n for p, n in enumerate(activity.demand.tolist()) if n} for activity in activities]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("time,calls offered,aht\n08:00,100,180\n08:30,,\n09:00,5000,300", {}),
        ("Interval Start;Offered;Avg. Handle Time\n08:00;100;03:00\n08:30;0;00:00\n09:00;5000,0;5:00", {}),
        ("Time,Contacts,Handle time\n08:00,100,0:03:00\n08:30,-,-\n09:00,5000,00:05:00", {}),
        ("time,calls,AHT (min)\n08:00,100,3\n08:30,,\n09:00,5000,5", {}),
        ("time,calls,aht\n08:00,100,3\n08:30,,\n09:00,5000,5", {"keys": ', handle_time_unit = "m"'}),
        ("time,calls,aht\n08:00,100,0.00208333333\n08:30,,\n09:00,5000,0.00347222222", {}),
        ("time,phones,aht\n08:00,100,\n08:30,,\n09:00,5000,5m", {"service": KEYED}),
        ("time,n,d\n08:00,100,180\n08:30,,\n09:00,5000,300", {"keys": ', columns = {count = "n", handle_time = "d"}'}),
        ("from,to,volume,aht\n08:00,08:30,100,180\n09:00,09:10,1000,540\n09:10,09:30,4000,240", {}),
        (
            "time,calls,calls offered,agents,aht\n08:00,9,100,9,180\n08:30,,,,\n09:00,9,5000,9,300",
            {"keys": ', ignore = ["agents", "calls"]'},
        ),
    ],
)
def test_exports(data, options, tmp_path):
    assert needs(tmp_path, data, **options) == [{16: 14, 18: 848}]


def test_a_workbooks_times(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Time", "Calls", "AHT"], [time(8), 100, time(0, 3)], [time(8, 30), 5000, timedelta(minutes=5)]:
        book.active.append(row)
    book.save(tmp_path / "calls.dat")
    assert needs(tmp_path) == [{16: 14, 17: 848}]


@pytest.mark.parametrize(
    "data",
    [
        "time,queue,offered,aht\n08:00,Sales,100,180\n08:00,help_desk,5000,300",
        "time,Sales calls,Sales AHT,Help desk calls offered,AHT help desk\n08:00,100,180,5000,300",
        "time,sales,help desk,help desk aht,aht\n08:00,100,5000,300,180",
    ],
)
def test_several_queues(data, tmp_path):
    assert needs(tmp_path, data, queues=["sales", "help_desk"]) == [{16: 14}, {16: 848}]


def test_short_rows_add_up_and_long_ones_are_spread(tmp_path):
    assert needs(tmp_path, "time,calls\n08:00,30\n08:15,70\n08:30,0.2\n08:45,", KEYED) == [{16: 14, 17: 1}]
    assert needs(tmp_path, "time,calls\n08:00,200\n09:00,", KEYED) == [{16: 14, 17: 14}]
    assert needs(tmp_path, "time,calls\n08:00,60\n08:00,40", KEYED, ', duplicates = "sum"') == [{16: 14}]


def test_inline_demand_is_per_period_and_not_rounded(tmp_path):
    assert needs(tmp_path, service=KEYED, demand='[{ from = "08:00", to = "09:00", count = 100 }]') == [
        {16: 14, 17: 14}
    ]
    assert needs(tmp_path, service=KEYED, demand=[[2.1, 3] + [0] * 46]) == [{0: 1, 1: 2}]


def test_contacts_past_the_horizon_are_counted(tmp_path):
    with pytest.warns(UserWarning, match="50 contacts are left out"):
        assert needs(tmp_path, "from,to,calls\n23:30,00:15,150", KEYED) == [{47: 14}]


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        ("time,Calls Offered\n08:00,100", ""),
        ("time,calls answered\n08:00,100", ', columns.count = "calls answered"'),
        ("time,phones calls\n08:00,100", ""),
    ],
)
def test_calls_without_a_service_draw_a_warning(data, keys, tmp_path):
    with pytest.warns(UserWarning, match="seems to count calls, but 'phones' has no `service`"):
        assert needs(tmp_path, data, service="", keys=keys) == [{16: 100}]


def test_people_for_an_activity_named_calls_draw_none(tmp_path):
    assert needs(tmp_path, "time,calls\n08:00,3", service="", queues=["calls"]) == [{16: 3}]


@pytest.mark.parametrize(
    ("data", "service", "message"),
    [
        ("time,calls\n08:00,9", KEYED.replace("0.8", "80"), r"line 5: .*service.level: .* for 80%, write 0.8"),
        ("time,calls\n08:00,9", f"{KEYED}, shrinkage = 30", "service.shrinkage: .* write 0.3"),
        ("time,calls\n08:00,9", f"{KEYED}, max_occupancy = '85%'", "must be a number, such as 0.85 for 85%"),
        ("time,calls\n08:00,9", f"{GOAL}, handle_time = 0", 'handle_time: must be above 0; write .* "3m"'),
        ("time,calls\n08:00,9", f"{GOAL}, handle_time = 180", 'could be seconds or minutes; write "180s" or "180m"'),
        ("time,calls\n08:00,9", f'{KEYED}, patience = "0s"', "patience: must be above 0"),
        ("time,calls\n08:00,9", GOAL, "row 2: the contacts of 'phones' have no handle time; add a column"),
        ("time,calls,aht\n08:00,9,90\n08:30,9,", GOAL, "row 3, column 'aht': .* no handle time; fill it in"),
        ("time,calls,aht\n08:00,0,0\n08:30,9,0", KEYED, "row 3, column 'aht': a handle time of 0 cannot be"),
        ("time,calls,aht\n08:00,9,3.5", GOAL, 'row 2, column .aht.: .* 3.5 could be minutes .* handle_time_unit = "m"'),
        ("time,calls,aht\n08:00,9,03:05:00", GOAL, "as if a spreadsheet took mm:ss for h:mm"),
        ("time,calls,aht\n08:00,9,3:75", GOAL, "'3:75' is not a duration"),
        ("time,agents\n08:00,9", KEYED, "'agents' counts people, but 'phones' has a `service`"),
        ("time,calls,chats\n08:00,9,9", KEYED, "'calls' and 'chats' could each be the count"),
        ("time,calls\n08:00,9\n08:30,9\n09:30,9", KEYED, "a gap after row 3"),
    ],
)
def test_a_mistake_gets_a_message_that_says_what_to_write(data, service, message, tmp_path):
    with pytest.raises(InputError, match=message):
        needs(tmp_path, data, service)


def test_inline_contacts_need_a_handle_time(tmp_path):
    with pytest.raises(InputError, match="service: the key `handle_time` is missing"):
        needs(tmp_path, demand="[{ count = 5 }]")


@pytest.mark.parametrize("name", ["heads.csv", "heads.xlsx"])
def test_the_command_prints_head_counts_or_writes_them_as_demand(name, tmp_path):
    path = problem_file(tmp_path, "time,calls\n08:00,100\n08:30,\n09:00,165", KEYED)
    assert cli("demand", path).out.split() == ["day", "time", "phones", "0", "08:00", "14", "0", "09:00", "21"]
    assert "must end in .csv or .xlsx" in cli("demand", path, "-o", tmp_path / "heads.json").err
    assert cli("demand", path, "-o", tmp_path / name).status == 0
    path = problem_file(tmp_path, service="", demand=f'"{name}"')
    assert cpshift.load(path).activities[0].demand[15:20].tolist() == [0, 14, 0, 21, 0]
    assert "the problem is read from it" in cli("demand", path, "-o", tmp_path / name).err


def test_a_ward_has_no_demand_by_period():
    done = cli("demand", ROOT / "instances/ward.toml")
    assert done.status == 2 and "no activity has demand" in done.err


def test_the_page_weighs_the_rosters_service_level_by_calls(tmp_path):
    problem = cpshift.load(problem_file(tmp_path, "time,calls\n08:00,100\n08:30,300", f"{KEYED}, shrinkage = 0.3"))
    shifts = [Shift(f"agent #{k + 1}", 0, 480, (Segment("phones", 60),)) for k in range(20)]
    cpshift.write_roster(problem, Roster("feasible", None, None, tuple(shifts)), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert re.findall(r'alarm">([\d.]+%)', page) == ["22.2%"] * 2  # a quarter of the calls get 88.8%, and the rest 0
    assert re.search(r'class="met" d="M64 80V16.0H527.0V80.0H990.0', page) and 'class="calls" d=' in page
