import random

import pytest

from qalygui.analysis.editing.paste_layout import has_ages_across
from qalygui.errors import InputError
from qalygui.parsing.arithmetic import worked_out, worked_out_text
from qalygui.parsing.numbers import Kind


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("=0.85*0.9", 0.765),
        (" = 0,85 × 0,9", 0.765),
        ("=0.1+0.2", 0.3),
        ("=(1200+300)*90%", 1350),
        ("=1-2-3", -4),
        ("=2+3*4^2", 50),
        ("=-2^2", 4),
        ("=2^3^2", 64),
        ("=2^-1", 0.5),
        ("=1e-3*2", 0.002),
    ],
)
def test_answers_are_excels(text, value):
    assert worked_out(text) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("=A1*2", "cell references and functions"),
        ("=SUM(1;2)", "cell references and functions"),
        ("=1/0", "divides by zero"),
        ("=9^9^9^9", "too large"),
        ("=(-8)^0.5", "no real number"),
        ("=(1+2", "bracket"),
        ("=1 2", "out of place"),
        ("=", "missing"),
        ("=1,234.5*2", "thousands"),
        ("=" + "(" * 200, "missing"),
        ("=" + "1+" * 200, "longer than"),
    ],
)
def test_what_is_not_understood_is_named(text, words):
    with pytest.raises(InputError, match=words):
        worked_out(text)


def test_among_counts_a_separator_is_never_guessed():
    assert worked_out("=1000*1.035", Kind.COUNT) == 1035
    for text in ("=19,605+1", "=19.605+1", "=2*19,605"):
        with pytest.raises(InputError, match="Write 19605 or"):
            worked_out(text, Kind.COUNT)


def test_other_text_is_left_alone():
    assert worked_out("=base case", Kind.TEXT) == "=base case"
    assert [worked_out_text(text) for text in ("3,5%", "=3/2", "")] == ["3,5%", "1.5", ""]


def test_any_text_gives_a_number_or_a_message():
    chance, answered = random.Random(1), 0
    for _ in range(3000):
        text = "=" + "".join(chance.choices("0129.,+-*/^%() e²", k=chance.randint(1, 8)))
        try:
            assert abs(worked_out(text)) < float("inf")
            answered += 1
        except InputError:
            continue
    assert answered > 100


def test_rising_counts_are_not_taken_for_ages_across():
    assert not has_ages_across([[1.0, 5.0, 20.0, 90.0], [2.0, 3.0, 4.0, 5.0]])
    assert not has_ages_across([["0-9", 1.0, 15.0, 20.0, 90.0], ["10-19", 2.0, 3.0, 4.0, 5.0]])
    assert not has_ages_across([[0.0, 1.0, 2.0, 3.0], *[[5.0, 6.0, 7.0, 8.0]] * 9])
    assert has_ages_across([["0-9", "10-19", "20-49", "50+"], [2.0, 3.0, 4.0, 5.0]])
