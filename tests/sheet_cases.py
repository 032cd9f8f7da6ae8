"""Problems whose demand or staff are in a sheet."""

from rule_cases import loaded

RULES = """
horizon = {{ days = {days}, period = "1h"{horizon} }}
activities.till.demand = {demand}
shifts.day.length = "4h"
contracts = {{ full = {{}}, part = {{}} }}
staff = [{{ contract = "full", {staff} }}]
"""


def with_sheet(folder, data, days=2, horizon="", demand="[{ count = 0 }]", staff='name = "Ana"'):
    (folder / "sheet.dat").write_bytes(data.encode() if isinstance(data, str) else data)
    return loaded(folder, RULES.format(days=days, horizon=horizon and f", {horizon}", demand=demand, staff=staff))


def _source(keys):
    return ", ".join(filter(None, ['file = "sheet.dat"', keys]))


def demand_of(folder, data, keys="", **rules):
    """As {hour from day 0: heads}, where it is not 0."""
    (till,) = with_sheet(folder, data, demand=f"{{ {_source(keys)} }}", **rules).activities
    return {hour: heads for hour, heads in enumerate(till.demand.tolist()) if heads}


def staff_of(folder, data, keys="", **rules):
    return with_sheet(folder, data, staff=_source(keys), **rules).staff
