"""Which choices belong to one person.

Constraints join their choices, the most numerous kind first: a person's rules come once a person and day, and covers
only once a day. A constraint is a link if it would join two parts that run side by side, as two people do, who meet
in a cover day after day.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from itertools import pairwise
from typing import NamedTuple

from cpshift.finding.choices import Grouping
from cpshift.finding.constraint import FUNCTIONS, PlainConstraint

NARROW = 12  # choices: a constraint on more says little about which are neighbours
_SIDE_BY_SIDE = 4  # the fewest places in which two parts must meet
_WIDE = 5  # choices: a constraint on so many may be a cover, however many like it there are
_RARE = 0.25  # and so may a sum; of two choices, only if its kind is this much less numerous than the first
_LUMP = 0.6  # a part with a greater share of the choices is no one person
_SEVERAL = -1  # in place of the one choice by which a part meets a scope

Scope = frozenset[int]


class Split(NamedTuple):
    """`parts` has the choices of each part, and `inner` the places of the constraints on that part alone.

    `scopes` has each constraint's choices. The `private` ones stand in one constraint with others, and in no part.
    """

    grouping: Grouping
    parts: list[list[int]]
    inner: list[list[int]]
    links: list[int]
    scopes: list[Scope]
    private: set[int]
    share: float  # of the constraints that lie within a part that is a sequence


def split(grouping: Grouping, taken: Collection[int], watch: Callable[[], None]) -> Split:
    constraints = grouping.reading.constraints
    scopes = [frozenset(grouping.scope(constraint)) for constraint in constraints]
    degree = Counter(choice for scope in scopes for choice in scope)
    private = {choice for choice, count in degree.items() if count == 1 and choice not in grouping.one_ofs}
    for constraint, scope in zip(constraints, scopes):
        if constraint.form == "automaton" or len(scope) == 1:
            private -= scope
    private.difference_update(taken)
    totals = _totals(grouping, scopes, private)
    outside = private | set(totals) | set(taken)
    joiner = _Joiner(grouping, [scope - outside for scope in scopes], degree.keys() - outside)
    part_of = joiner.join(watch)
    shared = [scope - private for scope in scopes]
    _release_common(grouping, part_of, shared)
    _attach(grouping, part_of, shared, totals, degree.keys() - private - set(taken))
    parts, inner, links = defaultdict(list), defaultdict(list), []
    for choice, part in part_of.items():
        parts[part].append(choice)
    for place, scope in enumerate(shared):
        touched = {part_of.get(choice) for choice in scope}
        if len(touched) == 1 and None not in touched:
            inner[touched.pop()].append(place)
        else:
            links.append(place)
    weights = [_weight(constraint) * (len(constraint.variables) > 1) for constraint in constraints]
    sequential = [places for places in inner.values() if _is_sequential(constraints, shared, places)]
    within = sum(weights[place] for places in sequential for place in places)
    largest = max(parts.values(), key=len, default=[])
    is_lump = len(largest) > _LUMP * (len(part_of) + len(taken))
    share = 0.0 if is_lump else within / max(sum(weights), 1)
    return Split(grouping, list(parts.values()), [inner[part] for part in parts], links, scopes, private, share)


def _is_sequential(constraints: list[PlainConstraint], scopes: list[Scope], places: list[int]) -> bool:
    """A part that only a total or two hold together, such as an item's choice of a bin, gains nothing from a DP."""
    distinct = {scopes[place] for place in places if len(scopes[place]) > 1}
    return len(distinct) > 2 or any(constraints[place].form == "automaton" for place in places)


def _weight(constraint: PlainConstraint) -> int:
    """An automaton says as much as a few constraints at each position."""
    return 4 * len(constraint.expressions) if constraint.form == "automaton" else 1


def _totals(grouping: Grouping, scopes: list[Scope], private: set[int]) -> dict[int, int]:
    """The integers that sum up several choices, each with the place of its definition.

    They join nothing, since comparing two people's totals does not make them one person.
    """
    totals = {}
    for place, (constraint, scope) in enumerate(zip(grouping.reading.constraints, scopes)):
        if len(scope) < _WIDE or not (constraint.is_equation or constraint.form in FUNCTIONS):
            continue
        first = constraint.expressions[0]
        signs = Counter(weight > 0 for weight in first.weights)
        for variable, weight in first.terms():
            choice = grouping.choice_of[variable]
            if signs[weight > 0] == 1 and choice not in private and not grouping.reading.is_boolean(choice):
                totals[choice] = place
    return totals


class _Joiner:
    def __init__(self, grouping: Grouping, scopes: list[Scope], choices: Collection[int]) -> None:
        classes: dict[tuple[str, int], list[Scope]] = defaultdict(list)
        population: Counter[tuple[str, int]] = Counter()
        for constraint, scope in zip(grouping.reading.constraints, scopes):
            if len(scope) > 1:
                classes[constraint.kind, len(scope)].append(scope)
                population[constraint.kind, len(scope)] += _weight(constraint)
        ranked = sorted(population, key=lambda key: (key[0] != "automaton", -population[key], key))
        most = max(population.values(), default=0)
        self._classes = [list(dict.fromkeys(classes[key])) for key in ranked]
        self._part_of = {choice: choice for choice in sorted(choices)}
        self._parts = {choice: [choice] for choice in self._part_of}
        self._containing: dict[int, set[int]] = defaultdict(set)  # by choice, the numbers of its distinct scopes
        self._meets: dict[int, dict[int, int]] = defaultdict(dict)  # by part and possible cover, the choice in both
        numbers: dict[Scope, int] = {}
        for (kind, size), like in zip(ranked, self._classes):
            may_be_cover = size >= _WIDE or (kind == "linear" and (size > 2 or population[kind, size] < _RARE * most))
            for scope in like:
                number = numbers.setdefault(scope, len(numbers))
                for choice in scope:
                    self._containing[choice].add(number)
                    if may_be_cover:
                        self._meets[choice][number] = choice
        self._narrow = {number for scope, number in numbers.items() if 2 < len(scope) <= NARROW}
        self._apart: set[tuple[int, int]] = set()  # parts that run side by side

    def join(self, watch: Callable[[], None]) -> dict[int, int]:
        """The part of each choice."""
        doubtful = []
        for like in self._classes:
            watch()
            if len(like[0]) == 2:
                like, unsupported = self._by_support(like)
                doubtful += unsupported
            for scope in like:
                self._join(scope)
        for scope in doubtful:
            self._join(scope)
        return self._part_of

    def _by_support(self, pairs: list[Scope]) -> tuple[list[Scope], list[Scope]]:
        """Two days of one person share more constraints than two people on one day, whose rule may look the same.

        Returns the pairs with the most shared first; and apart, those few that lie in no other narrow constraint.
        """
        support = {}
        for pair in pairs:
            first, second = pair
            shared = self._containing[first] & self._containing[second]
            support[pair] = len(shared & self._narrow), len(shared)
        ranked = sorted(pairs, key=support.__getitem__, reverse=True)
        supported = sum(narrow > 0 for narrow, _ in support.values())
        return (ranked[:supported], ranked[supported:]) if 2 * supported > len(pairs) else (ranked, [])

    def _join(self, scope: Scope) -> None:
        touched = {self._part_of[choice] for choice in scope}
        if len(touched) == 1:
            return
        largest, *others = sorted(touched, key=lambda part: (-len(self._parts[part]), part))
        if any((largest, other) in self._apart for other in others):
            return
        for other in others:
            if self._run_side_by_side(largest, other):
                self._apart.add((largest, other))
                return
        for other in others:
            self._merge(largest, other)

    def _run_side_by_side(self, larger: int, smaller: int) -> bool:
        size = len(self._parts[smaller])
        if size < _SIDE_BY_SIDE:
            return False
        theirs = self._meets[larger]
        met = {choice for scope, choice in self._meets[smaller].items() if theirs.get(scope, _SEVERAL) != _SEVERAL}
        return len(met - {_SEVERAL}) >= _SIDE_BY_SIDE

    def _merge(self, part: int, other: int) -> None:
        for choice in self._parts[other]:
            self._part_of[choice] = part
        self._parts[part] += self._parts.pop(other)
        meets = self._meets[part]
        for scope, choice in self._meets.pop(other, {}).items():
            meets[scope] = _SEVERAL if scope in meets else choice


def _scopes_of(grouping: Grouping, scopes: list[Scope], choice: int) -> list[Scope]:
    return [scopes[place] for variable in grouping.members[choice] for place in grouping.uses[variable]]


def _release_common(grouping: Grouping, part_of: dict[int, int], scopes: list[Scope]) -> None:
    """A variable that binds each of many people apart, such as a maximum load, is not the first one's own."""
    sizes = Counter(part_of.values())
    for choice in [choice for choice, part in part_of.items() if sizes[part] == 1 and choice not in grouping.one_ofs]:
        del part_of[choice]
    inside: Counter[int] = Counter()
    across: Counter[int] = Counter()
    for scope in scopes:
        touched = [part_of.get(choice) for choice in scope]
        if len(distinct := set(touched)) == 1:
            inside.update(scope)
        elif len(distinct) == 2:
            across.update(choice for choice, part in zip(scope, touched) if touched.count(part) == 1)
    for choice, count in across.items():
        if count > max(2, 2 * inside[choice]) and choice not in grouping.one_ofs:
            part_of.pop(choice, None)


def _attach(
    grouping: Grouping, part_of: dict[int, int], scopes: list[Scope], totals: dict[int, int], choices: Collection[int]
) -> None:
    """Give a part the totals that it defines, and then whatever stands beside no other part."""
    loose = [choice for choice in sorted(choices) if choice not in part_of]
    for wanted in [choice for choice in loose if choice in totals], loose:
        while found := _attachable(grouping, part_of, scopes, totals, wanted):
            part_of.update(found)


def _attachable(
    grouping: Grouping, part_of: dict[int, int], scopes: list[Scope], totals: dict[int, int], loose: list[int]
) -> dict[int, int]:
    found = {}
    for choice in loose:
        if choice in part_of:
            continue
        near = [scopes[totals[choice]]] if choice in totals else _scopes_of(grouping, scopes, choice)
        parts = (part_of[other] for scope in near for other in scope if other in part_of)
        first = next(parts, None)
        if first is not None and all(part == first for part in parts):
            found[choice] = first
    return found


def sequences(grouping: Grouping, constraint: PlainConstraint) -> list[tuple[int, int]]:
    """The pairs of choices that an automaton reads one after the other."""
    read = [[grouping.choice_of[variable] for variable in one.variables] for one in constraint.expressions]
    return [(a, b) for earlier, later in pairwise(filter(None, read)) for a in earlier for b in later if a != b]
