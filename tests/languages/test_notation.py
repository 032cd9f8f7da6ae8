import itertools
import random
import re

import pytest

from cpshift import Grammar, InputError

TEXT = """
symbols: till, "shop floor", break, off   # what a period can hold
Day is maybe some off then Shift then maybe some off
Shift is Work then break then Work, lasting 5 to 6, starting at least 1
  or Work, lasting 3, costing 2.5
Work is at least 2 of till or 2 to 3 of "shop floor"
"""


def test_a_day():
    grammar = Grammar.parse(TEXT)
    assert grammar.symbols == ("break", "off", "shop floor", "till")
    assert grammar.accepts(["off", "till", "till", "break", "shop floor", "shop floor"])
    assert not grammar.accepts(["till", "till", "break", "till", "till", "off"])
    assert grammar.unroll(6).count() == 4 + 2 * 4
    assert grammar.unroll(3).cheapest([{"till": 1}] * 3) == (2.5, ("shop floor",) * 3)


@pytest.mark.parametrize("name", ["a", "A"])
@pytest.mark.parametrize(
    ("count", "regex"),
    [("maybe", "?"), ("some", "+"), ("maybe some", "*"), ("2 of", "{2}"), ("0 of", "{0}"), ("1 to 3 of", "{1,3}"),
     ("at least 2 of", "{2,}"), ("at most 2 of", "{0,2}")],
)  # fmt: skip
def test_repeats(name, count, regex):
    grammar = Grammar.parse(f"S is b then {count} {name}\nA is a", symbols="ab")
    for n in range(6):
        words = [w for w in itertools.product("ab", repeat=n) if re.fullmatch(f"ba{regex}", "".join(w))]
        assert all(map(grammar.accepts, words))
        assert grammar.unroll(n).count() == len(words)


def test_numbers_are_integer_symbols():
    assert Grammar.parse("symbols: 0, 1\r\nS is 2 of 1 then 0\r\n").accepts([1, 1, 0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("symbols: till\nDay is some til", r"line 2, column 13: 'til' .* not declared.*did you mean 'till'"),
        ("symbols: a\nS is a\n  or b", "line 3, column 6"),
        ("symbols: a\nS is a then", "line 2, column 12: expected .*a name"),
        ("symbols: a\nS is a, lasting 3 to 2", "line 2, column 17: the range 3 to 2 is empty"),
        ("symbols: a\nS is a, lasting 1.5", "whole number"),
        ("symbols: a\nS is a, lasting 1, lasting 1", "given twice"),
        ("symbols: a\na is a", "cannot head a rule"),
        ("symbols: a\nS is a; b", "line 2, column 7: unexpected ';'"),
        ("symbols: a", "no rule"),
        ("symbols: a\nS is 99999999 of S", "too many repeats"),
        ("symbols: a\nS is T, costing -1\nT is S or a", "line 2: S is T, costing -1; line 3: T is S: .*negative"),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(InputError, match=message):
        Grammar.parse(text)


def test_fuzzed_text_is_read_or_refused():
    rng, pieces, read = random.Random(0), re.findall(r"\S+|\s", TEXT), 0
    for _ in range(1500):
        text = list(pieces)
        for _ in range(rng.randint(1, 3)):
            text[rng.randrange(len(text))] = rng.choice([*pieces, "", '"', "\0", "-1", "²", "9" * 30])
        try:
            read += Grammar.parse("".join(text)).unroll(5).count() >= 0
        except InputError as error:
            assert "line" in str(error)
    assert read > 20
