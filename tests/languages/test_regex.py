import random
import re

import pytest
from small_automata import words

from cpshift import Automaton, InputError


def expression(rng, depth):
    kind = rng.randrange(4) if depth else 0
    if kind == 0:
        return rng.choice(["a", "b", "c", ".", "[a b]", "[^a]", "()"])
    if kind == 1:
        repeat = rng.choice(["*", "+", "?", "{2}", "{0}", "{1,3}", "{2,}", "{,2}"])
        return f"({expression(rng, depth - 1)}){repeat}"
    return f"({expression(rng, depth - 1)} {'|' * (kind == 2)} {expression(rng, depth - 1)})"


def test_expressions_agree_with_pythons():
    rng = random.Random(0)
    short = ["".join(word) for n in range(5) for word in words("abc", n)]
    for _ in range(300):
        text = expression(rng, 3)
        automaton, python = Automaton.from_regex(text, "abc"), re.compile(text.replace(" ", ""))
        assert list(filter(automaton.accepts, short)) == list(filter(python.fullmatch, short)), text


def test_any_text_gives_an_automaton_or_an_input_error():
    rng, read = random.Random(0), 0
    for _ in range(3000):
        text = "".join(rng.choices("aab12  ()[]^{},|*+?.'\"-\n²é\\", k=rng.randint(0, 8)))
        try:
            read += Automaton.from_regex(text).is_deterministic
        except InputError as error:
            assert "regular expression" in str(error)
    assert read > 100


def test_names():
    assert Automaton.from_regex("'front desk'+ late-shift früh").symbols == ("front desk", "früh", "late-shift")
    assert Automaton.from_regex("0 10 2").symbols == (0, 2, 10)
    assert Automaton.from_regex("1 '2'", ["1", "2"]).accepts(["1", "2"])


def test_long_repeats_stay_small():
    assert len(Automaton.from_regex("(a?){3000}").states) == 3001


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day nigth", "column 5: unknown symbol 'nigth'; did you mean 'night'"),
        ("day\n )", r"line 2, column 2: unexpected '\)'"),
        ("(day", "bracket still open"),
        ("* day", "column 1"),
        ("day{3,2}", "column 4: .* minimum above"),
        ("day{x}", "column 4: .* a repeat is"),
        ("'day", "never closed"),
        (" ", "names some symbols"),
        ("day{999999999}", "too many states"),
        ("((day{99}){99}){99}", "too many"),
        ("(((){999}){999}){999}", "too many"),
        (".* day .{40}", "too many"),
        ("(day " * 3000 + ")" * 3000, "nesting"),
        ("day" + "*" * 3000, "nesting"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_placed(text, message):
    with pytest.raises(InputError, match=message):
        Automaton.from_regex(text, ["day", "night"])
