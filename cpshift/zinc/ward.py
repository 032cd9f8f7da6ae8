"""A problem in which each person only picks a type each day, as the data of the library's ward.mzn."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import SEAM, Tally
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Ints
from cpshift.models.menu import Menu, picks_types
from cpshift.problem.rules import OFF
from cpshift.scaling import whole
from cpshift.zinc.data import LARGEST
from cpshift.zinc.dzn import IntRange
from cpshift.zinc.program import ranges

_SMALL = 1000  # people times days times types
_FINEST = 10**6  # parts of a unit of cost
_IDLE = 3  # the first symbols: no shift, and the same on a day of leave or of absence


def parameters(instance: Instance, start: Callable[[], Plan] | None) -> dict[str, Any] | None:
    """None if the model cannot state the problem exactly. A large one begins at the plan that `start` gives."""
    if not _suits(instance) or (scale := _scale(instance)) is None:
        return None
    menus = [Menu(instance, team) for team in instance.teams]
    people = [menus[place] for place in instance.team_of]
    is_large = instance.rows * instance.days * len(instance.type_names) > _SMALL
    data = {
        "person_name": [team.staff.member(k) for team in instance.teams for k in range(len(team.rows))],
        "symbol_name": [OFF, "leave", "absent", *instance.type_names],
        "days": instance.days,
        "scale": scale,
        "fixed_cost": whole(instance.constant, scale),
        **_choices(people, scale),
        **_automata(people, scale),
        **_resources(people, scale),
        **_links(people, scale),
    }
    if _dearest(data) > LARGEST:
        return None
    return data | {"start": _word(people, start()) if is_large and start else []}


def _suits(instance: Instance) -> bool:
    if instance.problem.earlier or instance.is_round or instance.caps or instance.setup_cost or not instance.rows:
        return False
    return all(
        picks_types(instance, team)
        and not (team.rules.optional or team.rules.wraps)
        and len({*team.type_numbers.tolist()}) == len(team.types)
        for team in instance.teams
    )


def _scale(instance: Instance) -> int | None:
    """The least number that makes every price whole."""
    prices = np.r_[instance.prices, [tally.price for team in instance.teams for tally in team.rules.tallies]]
    scale = math.lcm(*(Fraction(price).limit_denominator(_FINEST).denominator for price in np.unique(prices)))
    fits = scale <= _FINEST and prices.max(initial=0) * scale <= LARGEST
    return scale if fits and np.allclose(prices * scale, np.rint(prices * scale), 1e-12, 0) else None


def _symbols(team: Team) -> Ints:
    """The model's symbol, from 1, for each of a team's."""
    return np.r_[1, _IDLE + 1 + team.type_numbers, 2 : _IDLE + 1]


def _by_symbol(menu: Menu, values: Any) -> Ints:
    """The last axis goes by the model's symbols in place of the team's."""
    table = np.zeros((*np.shape(values)[:-1], _IDLE + len(menu.instance.type_names)), np.int64)
    table[..., _symbols(menu.team) - 1] = values
    return table


def _choices(people: list[Menu], scale: int) -> dict[str, Any]:
    prices = [_by_symbol(menu, whole(np.where(np.isinf(menu.costs), 0, menu.costs), scale)) for menu in people]
    allowed = [[{*_symbols(menu.team)[np.isfinite(row)].tolist()} for row in menu.costs] for menu in people]
    return {"allowed": np.array(allowed), "price": np.array(prices)}


def _automata(people: list[Menu], scale: int) -> dict[str, Any]:
    """People with the same automaton share its transitions."""
    places, tables = dict[bytes, int](), list[Ints]()
    chosen = []
    for team in (menu.team for menu in people):
        source, symbol = np.nonzero(team.rules.table[:, :SEAM] >= 0)
        target, charge = team.rules.table[source, symbol], whole(team.rules.charge[source, symbol], scale)
        table = np.c_[source + 1, _symbols(team)[symbol], target + 1, charge]
        chosen.append(places.setdefault(table.tobytes(), len(places)))
        tables += [table] * (len(places) > len(tables))
    rows = ranges(tables)
    return {
        "transition": np.concatenate(tables),
        "own_transitions": [rows[k] for k in chosen],
        "accepting": [{*(np.flatnonzero(menu.team.rules.accepting) + 1).tolist()} for menu in people],
    }


def _tallies(people: list[Menu]) -> Iterator[tuple[int, Menu, Tally]]:
    return ((person, menu, tally) for person, menu in enumerate(people, 1) for tally in menu.team.rules.tallies)


def _resources(people: list[Menu], scale: int) -> dict[str, Any]:
    instance, tallies = people[0].instance, list(_tallies(people))
    use = np.zeros((len(tallies), _IDLE + len(instance.type_names)), np.int64)
    weight, group = np.zeros((2, len(tallies), instance.days), np.int64)
    limits, preferred = [], []
    for r, (_, menu, tally) in enumerate(tallies):
        measure, reach = tally.measure, tally.measure.reach(instance.longest)
        use[r] = _by_symbol(menu, measure.uses(menu.types, menu.lengths))
        for day, own, key in measure.weighted:
            weight[r, day], group[r, day] = own, key
        limits.append(IntRange(max(tally.limit.min, -reach), min(tally.limit.max, reach)))
        preferred.append([max(tally.preferred.min, -reach), min(tally.preferred.max, reach)])
    return {
        "owner": [person for person, _, _ in tallies],
        "use": use,
        "weight": weight,
        "group": group,
        "limit": limits,
        "preferred": np.array(preferred, np.int64).reshape(-1, 2),
        "outside": whole([tally.price for _, _, tally in tallies], scale),
    }


def _links(people: list[Menu], scale: int) -> dict[str, Any]:
    instance, terms = people[0].instance, []
    for person, menu in enumerate(people, 1):
        slots = np.arange(menu.costs.size).reshape(menu.costs.shape)
        links, places, amounts = menu.entries(np.where(np.isfinite(menu.costs), slots, -1))
        day, symbol = np.divmod(places, len(menu.types))
        terms.append(np.c_[links + 1, np.full(len(links), person), day + 1, _symbols(menu.team)[symbol], amounts])
    own = instance.counts.limits
    least, most = instance.counts.extent([len(team.rows) for team in instance.teams])
    low, high = np.maximum(own["low"], least), np.minimum(own["high"], most)
    return {
        "term": np.concatenate(terms).astype(np.int64),
        "required": [IntRange(int(a), int(b)) for a, b in zip(low, high)],
        "wanted": np.c_[np.maximum(own["demand"], least), np.minimum(own["enough"], most)].astype(np.int64),
        "under": whole(own["under"], scale),
        "over": whole(own["over"], scale),
        "step": own["step"].astype(np.int64),
    }


def _dearest(data: dict[str, Any]) -> float:
    """No sum in the model is further from 0."""
    terms, charges = data["term"], np.abs(data["transition"][:, 3]).max(initial=0)
    links = np.bincount(terms[:, 0] - 1, np.abs(terms[:, 4]), len(data["step"])) + np.abs(data["wanted"]).sum(axis=1)
    totals = np.abs(data["weight"]).sum(axis=1, dtype=np.float64) * np.abs(data["use"]).max(axis=1)
    totals += np.abs(data["preferred"]).sum(axis=1)
    cells = (float(np.abs(data["price"]).max()) + float(charges)) * data["allowed"].size
    return float(cells + links @ np.maximum(data["under"], data["over"]) + totals @ data["outside"])


def _word(people: list[Menu], plan: Plan) -> Ints:
    symbols = np.where(plan.length > 0, plan.kind + 1, [menu.team.rules.idle for menu in people])
    return np.concatenate([_symbols(menu.team)[own] for menu, own in zip(people, symbols)])
