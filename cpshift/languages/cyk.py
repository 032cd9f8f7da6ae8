"""CYK parsing and unrolling of a normal form, on integers with a bit per start position."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cpshift import limits
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints, Symbol, Word
from cpshift.languages.normal import NormalForm, NormalRule
from cpshift.languages.production import Production, Run

Chart = dict[int, dict[int, int]]  # symbol -> length -> the positions from which it spans that length


def chart(form: NormalForm, n: int, allowed: Mapping[Symbol, int]) -> Chart:
    """What each symbol derives, where a terminal may stand at the positions `allowed` for it."""
    spans: Chart = defaultdict(dict)
    for code, terminal in form.terminals.items():
        cells = starts = allowed.get(terminal.symbol if isinstance(terminal, Run) else terminal, 0)
        for length in range(1, n + 1 if isinstance(terminal, Run) else 2):
            if starts:
                spans[code][length] = starts
            starts &= cells >> length
    due = [
        (rule, spans[head], rule.window.shortest, rule.window.longest)
        for head, rules in form.rules.items()
        for rule in rules
    ]
    work = 0
    for length in range(1, n + 1):
        due = [entry for entry in due if entry[3] >= length]
        for rule, own, shortest, _ in due:
            if shortest <= length:
                found = 0
                for _, starts in _splits(rule, length, spans):
                    found |= starts
                if found := found & _fits(rule, length):
                    own[length] = own.get(length, 0) | found
                work += min(len(spans[rule.body[0]]), len(spans[rule.body[-1]])) if len(rule.body) == 2 else 1
        limits.refuse_above(limits.ARCS, work * (1 + n / 500), "steps to unroll the grammar")
    return spans


def _fits(rule: NormalRule, length: int) -> int:
    window = rule.window
    return window.starts & (window.ends >> length) if window.shortest <= length <= window.longest else 0


def _splits(rule: NormalRule, length: int, spans: Chart) -> Iterator[tuple[int, int]]:
    """Each length of the body's first symbol, with the positions from which the body then spans `length`."""
    left = spans[rule.body[0]]
    if len(rule.body) == 1:
        yield length, left.get(length, 0)
        return
    right = spans[rule.body[1]]
    for k in left if len(left) <= len(right) else [length - k for k in right]:
        if k in left and length - k in right:
            yield k, left[k] & (right[length - k] >> k)


def unroll(form: NormalForm, productions: Sequence[Production], symbols: Word, n: int) -> Graph:
    """The graph of the words of length n: the chart, walked down from the root."""
    if n == 0 and form.empty_cost is not None:
        nodes = [0, 0], [0, 0], [0, 0]
        return Graph.assemble(0, symbols, form.names, productions, 1, nodes, ([1], [0], [0], [form.empty_cost], [-1]))
    spans = chart(form, n, dict.fromkeys(symbols, (1 << n) - 1))
    if not spans[0].get(n, 0) & 1:
        return Graph.nothing(n, symbols, _why_empty(form, spans, n))
    used: Chart = defaultdict(dict, {0: {n: 1}})
    groups, arcs = [], 0  # a group is the arcs that differ in their start alone
    downwards = list(reversed(form.rules.items()))
    for length in range(n, 0, -1):
        for head, rules in downwards:
            for rule in rules if length in used[head] else ():
                wanted = used[head][length] & _fits(rule, length)
                for k, starts in _splits(rule, length, spans) if wanted else ():
                    if starts := starts & wanted:
                        groups.append((rule, length, k, starts))
                        arcs += starts.bit_count()
                        for symbol, part, offset in zip(rule.body, (k, length - k), (0, k)):
                            used[symbol][part] = used[symbol].get(part, 0) | starts << offset
        limits.refuse_above(limits.ARCS, arcs, "graph arcs")
    return _graph(form, productions, symbols, n, used, groups)


def _graph(
    form: NormalForm, productions: Sequence[Production], symbols: Word, n: int,
    used: Chart, groups: list[tuple[NormalRule, int, int, int]],
) -> Graph:  # fmt: skip
    """Number the nodes by rows, each a (label, length) with its start positions, and expand the groups."""
    column = {symbol: s for s, symbol in enumerate(symbols)}
    leaf_label = {code: column[t.symbol if isinstance(t, Run) else t] for code, t in form.terminals.items()}
    runs = defaultdict(int, {(0, 0): 1})
    for code, label in leaf_label.items():
        for length, starts in used[code].items():
            runs[label, length] |= starts
    inner = sorted((length, k, head) for k, head in enumerate(form.rules) for length in used[head])
    rows = [*runs, *((head, length) for length, _, head in inner)]
    leaf_row = {key: r for r, key in enumerate(runs)}
    row = {key: r for r, key in enumerate(rows) if r >= len(runs)}
    row |= {(code, length): leaf_row[label, length] for code, label in leaf_label.items() for length in used[code]}
    node_row, node_start = _bits([*runs.values(), *(used[head][length] for length, _, head in inner)], n)
    keys = node_row * (n + 1) + node_start
    group, start = _bits([starts for *_, starts in groups], n)

    def nodes(places: list[tuple[int, int]]) -> Ints:
        first_key = np.array([r * (n + 1) + offset for r, offset in places])[group]
        return np.searchsorted(keys, np.where(first_key, first_key + start, 0))

    head = nodes([(row[rule.head, length], 0) for rule, length, _, _ in groups])
    left = nodes([(row[rule.body[0], k], 0) for rule, _, k, _ in groups])
    right = nodes([(row[rule.body[1], length - k], k) if k < length else (0, 0) for rule, length, k, _ in groups])
    cost = np.array([rule.cost for rule, *_ in groups], np.float64)[group]
    source = np.array([rule.production for rule, *_ in groups], np.int32)[group]
    labels, lengths = np.array(rows)[node_row].T
    leaves = int(np.searchsorted(node_row, len(runs)))
    arcs = head, left, right, cost, source
    return Graph.assemble(n, symbols, form.names, productions, leaves, (labels, node_start, lengths), arcs)


def _bits(masks: list[int], n: int) -> tuple[Ints, Ints]:
    """The index of the mask, and the position, of every bit that is set."""
    size = n // 8 + 1
    step, found = max(1, 2**21 // size), []
    for low in range(0, len(masks), step):
        packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks[low : low + step]), np.uint8)
        found.append(np.flatnonzero(np.unpackbits(packed, bitorder="little").view(np.bool_)) + low * size * 8)
    return np.divmod(np.concatenate(found), size * 8)


def _why_empty(form: NormalForm, spans: Chart, n: int) -> str:
    start = form.names[0]
    if lengths := [length for length, starts in spans[0].items() if starts & 1]:
        return f"{start!r} derives no word of length {n}; the nearest shorter length that it has is {max(lengths)}"
    barren = [repr(name) for k, name in enumerate(form.names) if k and name is not None and not spans[k]]
    cause = f": {', '.join(barren[:5])} cannot be derived within the limits on length and start" if barren else ""
    return f"{start!r} derives no word of length {n} or less from position 0{cause}"
