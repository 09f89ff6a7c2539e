import numpy as np
import pytest

from qalygui.errors import InputError
from qalygui.model.mortality import life_expectancy
from tests.importing.doors import opened, read


@pytest.fixture
def table(bundled):
    def build(text, **answers):
        answers = {"sex": "male", "fill-young": "UK"} | answers
        return read(text, "life-table", analysis=bundled, **answers).life_tables["male"]

    return build


def rows(ages, value=lambda age: 0.0001 * 1.085**age):
    return "age,qx\n" + "".join(f"{age},{value(age)}\n" for age in ages)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("age,mx / 80–84,0.1 / 85–89,0.5 / 90+,0.6", {80: 5.1312}),
        ("age,mx / 20–59,0.002 / 60–79,0.02 / 80+,0.125", {20: 58.6087}),
        ("age,mx / 85–89,0.15 / 90+,0.4", {90: 2.5, 85: 4.6985}),
        ("age,deaths,population / 70–74,300,10000 / 75–79,400,8000 / 80 +,1000,8000", {80: 8, 70: 13.8134}),
        ("age,deaths,population / 5–9,0,2000 / 10–14,1,2000 / 15+,200,10000", {5: 59.8689}),
        ("age,lx / 0,1000 / 1,900 / 2,450 / 3,0", {0: 1.85}),
        ("age,qx / 0,0.1 / 1,0.5 / 2,1", {0: 1.85}),
    ],
)
def test_life_expectancy(table, text, expected):
    e = life_expectancy(table(text).q)
    assert {age: e[age] for age in expected} == pytest.approx(expected, rel=0.01)


def test_a_high_rate_keeps_its_band_below_one(table):
    q = table("age,mx / 80–84,0.1 / 85–89,0.5 / 90+,0.6").q
    assert 1 - (1 - q[85:90]).prod() == pytest.approx(0.9179, abs=5e-5)


@pytest.mark.parametrize("width", [5, 10])
@pytest.mark.parametrize("measure", ["qx", "mx", "lx"])
def test_grouped_hazard_is_recovered(table, measure, width):
    fine = np.arange(0, 130, 0.01)
    alive = np.exp(-0.0005 * fine - 0.00003 / 0.095 * np.expm1(0.095 * fine))
    starts = [0, 1, *range(width, 101, width)]
    text = f"age,{measure}\n"
    for low, high in zip(starts, [*starts[1:], 129], strict=True):
        first, last = alive[low * 100], alive[high * 100]
        lived = np.trapezoid(alive[low * 100 : high * 100 + 1], dx=0.01)
        figure = {"qx": 1 - last / first, "mx": (first - last) / lived, "lx": first * 1e5}[measure]
        text += f"{low if low < 100 else '100+'},{figure}\n"
    assert life_expectancy(table(text).q)[0] == pytest.approx(77.2235, abs=0.03)


def test_a_final_one_is_an_open_group(table):
    found = table(rows(range(90)) + "90,1")
    assert 0.1 < found.q[90] < 0.2
    assert found.modelled == (False,) * 90 + (True,) * 31


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            "age,deaths,population / 5–9,0,2000 / 10–14,1,2000 / 15+,0,10000",
            "B4.*open age group 15\\+ has no deaths",
        ),
        (rows(range(40)), "must reach 65"),
        (rows([*range(50), *range(51, 100)]), "B52.*age 50 is missing"),
        (rows([*range(51), *range(50, 100)]), "age 50 repeats"),
        (rows(range(100), lambda age: "" if age == 30 else 0.0001 * 1.085**age), "B32.*age 30 is blank"),
        (rows(range(100), lambda age: "0.0o1" if age == 30 else 0.0001 * 1.085**age), "B32.*not a number"),
        (rows(range(100), lambda age: 1.2 if age == 30 else 0.0001 * 1.085**age), "B32.*above 1"),
        (rows(range(100), lambda age: 0.01 * 1.085**age), "Choose with --per: 100; 1000"),
        ("age,lx / 0,1000 / 1,900 / 2,950 / 3,0", "B4.*survivors rise"),
        ("age,ex / 0,80 / 1,79.3 / 2,78.4", "life expectancies alone"),
        ("name,height / Ann,170 / Bo,181", "no figures by age"),
    ],
)
def test_refusals_name_the_cause(table, text, reason):
    with pytest.raises(InputError, match=reason):
        table(text)


def test_younger_ages_are_filled_only_by_choice(table, bundled):
    with pytest.raises(InputError, match="starts at age 20"):
        table(rows(range(20, 100)), **{"fill-young": ""})
    assert table(rows(range(20, 100))).q[:20].tolist() == list(
        bundled.population("UK").life_table["male"][:20]
    )


@pytest.mark.parametrize("title", ["", "Life table for the Isle of Man\n"])
def test_the_sex_is_never_guessed(title):
    with pytest.raises(InputError, match="--sex: both; male; female"):
        read(opened(title + rows(range(100))), "life-table")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (rows(range(100), lambda age: 0.0001 * 1.085**age * (1 + 9 * (age == 60))), "age 60 is far from"),
        (rows([0, 1, *range(5, 101, 5)]), "which is unlikely"),
    ],
)
def test_doubts_are_warnings(text, warning):
    notes = read(opened(text), "life-table", sex="male").notes
    assert any(warning in note.text for note in notes if note.severity == "warning")


def test_a_heading_in_words_can_be_overruled_but_a_symbol_cannot(table):
    worded = rows(range(100)).replace("qx", "Mortality rate")
    assert table(worded).q[90] == pytest.approx(1 - np.exp(-0.0001 * 1.085**90))
    assert table(worded, measure="qx").q[90] == 0.0001 * 1.085**90
    with pytest.raises(InputError, match="not one of the choices"):
        table(rows(range(100)), measure="mx")


def test_a_dash_is_no_deaths(table):
    assert table("age,deaths,population / 5–9,-,2000 / 10–14,1,2000 / 15+,200,10000").q[7] == 0


def test_bands_that_overlap_the_finest_are_left_out(table):
    plain = "age,mx / 70–74,0.03 / 75–79,0.05 / 80–84,0.09 / 85+,0.2"
    assert table(f"{plain} / 70–79,0.04 / 75+,0.1").q.tolist() == table(plain).q.tolist()


def test_each_sex_is_extended_on_its_own():
    text = "age,male,female\n" + "".join(
        f"{age},{0.0001 * 1.085**age if age < 90 else ''},{0.00007 * 1.085**age}\n" for age in range(100)
    )
    tables = read(opened(text), "life-table", measure="qx").life_tables
    assert [tables[sex].modelled.index(True) for sex in ("male", "female")] == [90, 100]
