"""The order of a part's choices in time, from its constraints alone.

Neighbouring days share the most constraints. Sorting by the Fiedler vector of those ties recovers the order whenever
each constraint covers an unbroken stretch (Atkins, Boman and Hendrickson, 1998), and comes close otherwise.
"""

from collections import Counter, defaultdict
from statistics import fmean
from typing import NamedTuple

import numpy as np

from cpshift.finding.split import NARROW, Scope, Split, sequences
from cpshift.graph.symbols import Floats

_FAINT = 1e-3  # the weight of a tie through another variable, which matters only where there is no direct one
_SEQUENCE = 100.0  # and that of a step of an automaton
_STRETCH = 4  # positions: the least mean length of the stretches that other constraints than sums must give
_MOST_POSITIONS = 3000


class Ordered(NamedTuple):
    """`choices` has a part's choices as a sweep takes them. Each is read at a position, which is its `time`."""

    positions: list[int]
    choices: list[int]
    time: dict[int, int]


def order_parts(split: Split) -> list[Ordered]:
    """All parts run the same way, so that a position means about the same day in each."""
    covers = _covers(split)
    pieces = [_pieces(split, k, covers) for k in range(len(split.parts))]
    moment_of = _moments([piece for own in pieces for piece in own], covers)
    ordered = []
    for k, own in enumerate(pieces):
        positions = sorted((choice for piece, _ in own for choice in piece), key=moment_of.__getitem__)
        ordered.append(_placed(positions, [split.scopes[place] - split.private for place in split.inner[k]]))
    return ordered


def _moments(pieces: list[tuple[list[int], bool]], covers: dict[int, list[int]]) -> dict[int, float]:
    """The moment of each position. A stretch that shares no cover with those before it comes after them all."""
    moments: dict[int, float] = {}  # of each cover
    moment_of: dict[int, float] = {}
    waiting = sorted(pieces, key=lambda piece: (not piece[1], -len(piece[0])))
    latest = 0.0
    while waiting:
        unrelated = []
        for k, (piece, is_directed) in enumerate(waiting):
            aligned = _aligned(piece, is_directed, covers, moments)
            if not aligned and k and any(choice in covers for choice in piece):
                unrelated.append((piece, is_directed))
                continue
            for choice, moment in zip(piece, aligned or [latest + 1 + n for n in range(len(piece))]):
                moment_of[choice] = moment
                latest = max(latest, moment)
                for cover in covers.get(choice, ()):
                    moments.setdefault(cover, moment)
        waiting = sorted(unrelated, key=lambda piece: not _aligned(piece[0], piece[1], covers, moments))
    return moment_of


def _covers(split: Split) -> dict[int, list[int]]:
    """For each choice, the links that look at few others of its part."""
    part_of = {choice: k for k, part in enumerate(split.parts) for choice in part}
    covers = defaultdict(list)
    for place in split.links:
        inside = [choice for choice in split.scopes[place] if choice in part_of]
        counts = Counter(part_of[choice] for choice in inside)
        for choice in inside:
            if counts[part_of[choice]] <= max(2, min(len(split.parts[part_of[choice]]) // 6, NARROW)):
                covers[choice].append(place)
    return covers


def _pieces(split: Split, k: int, covers: dict[int, list[int]]) -> list[tuple[list[int], bool]]:
    """A part's positions, in stretches that its constraints put in order; and whether they also say which way."""
    grouping = split.grouping
    constraints = [grouping.reading.constraints[place] for place in split.inner[k]]
    steps = [pair for one in constraints if one.form == "automaton" for pair in sequences(grouping, one)]
    scopes = Counter(split.scopes[place] - split.private for place in split.inner[k])
    positions = _positions(split, split.parts[k], scopes, covers, {choice for pair in steps for choice in pair})
    if len(positions) > _MOST_POSITIONS:
        return []
    number = {choice: n for n, choice in enumerate(positions)}
    # A sum, such as of weekends, may tie distant days across a fixed day off. So sums count only where they must.
    unsummed = [place for place, one in zip(split.inner[k], constraints) if one.kind != "linear"]
    ties = _ties(number, Counter(split.scopes[place] - split.private for place in unsummed), steps)
    if _STRETCH * len(_components(ties)) > len(positions):
        ties = _ties(number, scopes, steps)
    pieces = []
    for component in _components(ties):
        piece = [positions[n] for n in component[_by_fiedler(ties[np.ix_(component, component)])].tolist()]
        rank = {choice: n for n, choice in enumerate(piece)}
        forward = sum(np.sign(rank[b] - rank[a]) for a, b in steps if a in rank and b in rank)
        pieces.append((piece[::-1] if forward < 0 else piece, bool(forward)))
    return pieces


def _positions(
    split: Split, part: list[int], scopes: Counter[Scope], covers: dict[int, list[int]], read: set[int]
) -> list[int]:
    """The choices that links see, and their like. One that bears on every day, as a contract does, is no position."""
    grouping = split.grouping
    widest = max(len(part) // 2 - 1, 3)
    neighbours: dict[int, set[int]] = defaultdict(set)
    for scope in scopes:
        if 1 < len(scope) <= min(widest, NARROW):
            for choice in scope:
                neighbours[choice] |= scope
    found = set()
    for choice in part:
        is_near = choice in neighbours or choice in read
        if choice in covers and choice in grouping.values:
            found.update([choice] if is_near or grouping.reading.is_boolean(choice) else [])
        elif choice in grouping.one_ofs and is_near:
            found.add(choice)
    everywhere = {choice for choice in found if neighbours[choice] >= found}
    return sorted(found - everywhere if 2 * len(everywhere) < len(found) else found)


def _ties(number: dict[int, int], scopes: Counter[Scope], steps: list[tuple[int, int]]) -> Floats:
    """How strongly the constraints tie each two positions."""
    narrow = [scope for scope in sorted(scopes, key=len) if 1 < len(scope) <= NARROW]
    anchors: dict[int, set[int]] = {}  # for each other choice, the positions of its narrowest constraint
    for scope in narrow:
        if direct := {number[choice] for choice in scope if choice in number}:
            for choice in scope - number.keys():
                anchors.setdefault(choice, direct)
    groups: Counter[tuple[int, ...]] = Counter()
    faint: Counter[tuple[int, ...]] = Counter()
    for scope in narrow:
        direct = {number[choice] for choice in scope if choice in number}
        groups[tuple(direct)] += scopes[scope]
        if len(direct) < len(scope):
            faint[tuple(direct.union(*(anchors.get(choice, ()) for choice in scope)))] += scopes[scope]
    ties = np.zeros((len(number), len(number)))
    for weight, counted in (1.0, groups), (_FAINT, faint):
        by_size = defaultdict(list)
        for group in counted:
            by_size[len(group)].append(group)
        for size, like in by_size.items():
            if size > 1:
                at = np.array(like)
                amounts = np.array([counted[group] for group in like]) * weight / (size - 1) ** 2
                np.add.at(ties, (at[:, :, None], at[:, None, :]), amounts[:, None, None])
    for step in steps:
        earlier, later = ([number[choice]] if choice in number else list(anchors.get(choice, ())) for choice in step)
        ties[np.ix_(earlier, later)] += _SEQUENCE
        ties[np.ix_(later, earlier)] += _SEQUENCE
    np.fill_diagonal(ties, 0)
    return ties


def _components(ties: Floats) -> list[np.ndarray]:
    from scipy.sparse.csgraph import connected_components

    count, labels = connected_components(ties > 0, directed=False) if len(ties) else (0, None)
    return [np.flatnonzero(labels == label) for label in range(count)]


def _by_fiedler(ties: Floats) -> np.ndarray:
    if len(ties) < 3:
        return np.arange(len(ties))
    _, vectors = np.linalg.eigh(np.diag(ties.sum(axis=1)) - ties)
    return np.argsort(vectors[:, 1], kind="stable")


def _aligned(
    piece: list[int], is_directed: bool, covers: dict[int, list[int]], moments: dict[int, float]
) -> list[float]:
    """The moments of a stretch's positions: one apart, and as near as can be to those of the covers they stand in.

    None are given if no such cover has a moment yet.
    """
    known = [
        (n, moments[cover]) for n, choice in enumerate(piece) for cover in covers.get(choice, ()) if cover in moments
    ]
    if not known:
        return []
    rank, moment = (fmean(column) for column in zip(*known))
    is_backward = not is_directed and sum((n - rank) * (at - moment) for n, at in known) < 0
    return [moment + (rank - n if is_backward else n - rank) for n in range(len(piece))]


def _placed(positions: list[int], scopes: list[Scope]) -> Ordered:
    """Read every other choice as soon as one of its constraints has seen all else that is placed."""
    time = {choice: t for t, choice in enumerate(positions)}
    choices = list(positions)
    waiting = list(dict.fromkeys(scopes))
    while True:
        waiting = [scope for scope in waiting if not scope <= time.keys()]
        earliest: dict[int, int] = {}
        # First the choices that a constraint settles, or a long sum would have them guessed at its first position.
        settling = [scope for scope in waiting if len(scope) > 1 and len(scope - time.keys()) == 1]
        for scope in settling or waiting:
            if times := [time[choice] for choice in scope if choice in time]:
                for choice in scope - time.keys():
                    earliest[choice] = min(max(times), earliest.get(choice, len(positions)))
        if not earliest:
            return Ordered(positions, sorted(choices, key=time.__getitem__), time)
        time |= earliest
        choices += sorted(earliest)
