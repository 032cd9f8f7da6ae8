import math
from itertools import groupby

import pytest
from small_automata import least_cost, words

from cpshift import InputError
from cpshift.languages.patterns import count_rule, stretch_rule, succession_rule

WORDS = ["".join(word) for n in range(6) for word in words("abc", n)]


@pytest.mark.parametrize("of", ["a", ["a", "b"]])
@pytest.mark.parametrize(
    ("low", "high", "preferred"), [(2, 3, None), (1, 4, (2, 3)), (1, None, (3, 3)), (2, None, (3, None)), (0, 0, None)]
)
@pytest.mark.parametrize("horizon", ["closed", "cyclic"])
def test_stretches(of, low, high, preferred, horizon):
    rule = stretch_rule("abc", of, low, high, preferred=preferred, price=3)
    least, most = preferred or (0, None)
    for word in WORDS:
        if horizon == "cyclic" and "c" not in word:
            continue
        cut = word.index("c") if horizon == "cyclic" else 0
        runs = [len(list(run)) for inside, run in groupby(word[cut:] + word[:cut], lambda s: s in of) if inside]
        legal = all(low <= run and (high is None or run <= high) for run in runs)
        cost = sum(3 * max(least - run, run - (most or 99), 0) for run in runs)
        assert least_cost(rule, word, horizon) == (cost if legal else math.inf)


@pytest.mark.parametrize(("low", "high"), [(0, 0), (1, 2), (2, None), (0, None)])
def test_counts(low, high):
    rule = count_rule("abc", {"a", "c"}, low, high)
    for word in WORDS:
        assert rule.accepts(word) == (low <= len(word) - word.count("b") <= (9 if high is None else high))


def test_successions():
    banned = ["ab", "aac", "cbca", "bb"]
    rule = succession_rule("abc", banned)
    for word in WORDS:
        assert rule.accepts(word) == (not any(sequence in word for sequence in banned))


def test_priced_successions_cost_each_occurrence():
    priced = ["ab", "aab", "bb"]
    rule = succession_rule("abc", priced, price=2.5)
    for word in WORDS:
        occurrences = sum(word.startswith(sequence, start) for sequence in priced for start in range(len(word)))
        assert least_cost(rule, word) == 2.5 * occurrences


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: stretch_rule(["day"], "dya"), "of names .* 'day'"),
        (lambda: stretch_rule("ab", "a", 3, 2), "min and max"),
        (lambda: stretch_rule("ab", "a", 1, 2, preferred=(4, 5)), "preferred"),
        (lambda: count_rule("ab", "a", 1.5), "min and max"),
        (lambda: count_rule("ab", "a", 0, 10**9), "too many states"),
        (lambda: succession_rule("ab", ["ab", "ax"]), r"forbidden\[1\]"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
