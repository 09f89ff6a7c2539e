"""A file's whole table, as burden and programmes take it."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

from qalygui.analysis.data.death_table import UNKNOWN_AGE, DeathTable, Label
from qalygui.analysis.data.suppression import spread_remainder
from qalygui.errors import InputError
from qalygui.parsing.bands import Band
from tests.importing.doors import opened, read

CASES = Path(__file__).parent / "cases"


def whole(text, kind="burden", **answers):
    return read(text, kind, **answers).table


def sums(table, *names):
    found = table.frame["figure"].groupby([table.label(name).column for name in names], observed=True).sum()
    return {" ".join(np.atleast_1d(key)): total for key, total in found.items()}


def test_suppressed_cells_share_the_remainder_within_bounds():
    table = read(opened([CASES / "burden.csv"]), "burden").table
    assert sums(table, "area", "cause") == {
        "North Falls": 400,
        "North Road": 140,
        "South Falls": 45,
        "South Road": 42,
    }
    spread = spread_remainder(table)
    assert spread.figures[table.suppressed].tolist() == pytest.approx([2, 8])
    low, high = spread.ends(100.0 - table.band[spread.rows], spread.pools)
    assert (low.tolist(), high.tolist()) == ([0, 10], [10, 0])
    assert table.where(int(table.suppressed.argmax())) == "burden.csv (D10)"


@pytest.mark.parametrize("seed", range(20))
def test_a_spread_keeps_the_total_and_every_range(seed):
    chance = np.random.default_rng(seed)
    areas, bands = np.repeat(np.arange(6), 5), [Band(age, age) for age in range(5)] * 6
    true = chance.integers(1, 30, 30) * chance.integers(0, 2, 30)
    is_hidden = (true > 0) & (true < 10)
    rows = [
        f"A{a},{b.low},{'Suppressed' if h else n}"
        for a, b, n, h in zip(areas, bands, true, is_hidden, strict=True)
    ]
    totals = [f"A{a},All ages,{true[areas == a].sum()}" for a in range(6)]
    table = whole(" / ".join(["Area,Age,Deaths", *rows, *totals, "Counts between 1-9 are suppressed"]))
    spread, loss = spread_remainder(table), chance.random(30)[is_hidden]
    low, high = spread.ends(loss, spread.pools)
    by_area = partial(np.bincount, areas[is_hidden])
    for shares in (low, spread.figures[is_hidden], high):
        assert by_area(shares) == pytest.approx(by_area(true[is_hidden]))
        assert np.all(np.abs(shares - 5) <= 4 + 1e-9)
    for shares in (true[is_hidden], spread.shares):
        assert np.all(by_area((shares - low) * loss) > -1e-9)
        assert np.all(by_area((high - shares) * loss) > -1e-9)


def test_options_that_look_like_ages():
    table = read(opened([CASES / "programme.csv"]), "programme").table
    assert sums(table, "option") == {"75+": 1900, "65+": 2620, "care homes": 635, "two doses": 2100}
    assert (table.label("year").levels, table.measure) == (("2026/27", "2027/28"), "deaths averted")


@pytest.mark.parametrize(
    "text",
    [
        "option,draw,age,deaths / A,1,0-64,1 / A,1,65+,2 / A,2,0-64,3 / A,2,65+,4 / "
        "B,1,0-64,5 / B,1,65+,6 / B,2,0-64,7 / B,2,65+,8",
        "strategy,run_id,0-64,65+ / A,1,1,2 / A,2,3,4 / B,1,5,6 / B,2,7,8",
        "vaccine,age,draw_1,draw_2 / A,0-64,1,3 / A,65+,2,4 / B,0-64,5,7 / B,65+,6,8",
        "sim,age,A,B / 1,0-64,1,5 / 1,65+,2,6 / 2,0-64,3,7 / 2,65+,4,8",
    ],
)
def test_a_models_output_long_or_wide(text):
    found = sums(whole(text, "programme"), "option", "draw")
    assert sorted((key[0], key[-1], deaths) for key, deaths in found.items()) == [
        ("A", "1", 3),
        ("A", "2", 7),
        ("B", "1", 11),
        ("B", "2", 15),
    ]


def test_files_are_options(tmp_path):
    for name, deaths in (("none", 10), ("jab", 4)):
        (tmp_path / f"{name}.csv").write_text(f"year,age,deaths\n2030,65+,{deaths}\n2031,65+,{deaths}\n")
    table = read(opened(sorted(tmp_path.iterdir())), "programme").table
    assert sums(table, "option") == {"jab": 8, "none": 20}


def test_a_models_repeated_row_is_refused():
    with pytest.raises(InputError, match=r"C4.*twice.*C2"):
        whole("option,age,deaths / A,0-64,1 / A,65+,2 / A,0-64,1 / A,65+,2", "programme")


def test_roles_years_and_rows_can_be_chosen():
    rows = (
        f"{b},{y},{a},{n * 100 + y % 10}"
        for b in "XY"
        for y in (2018, 2019, 2020)
        for n, a in enumerate(("0-64", "65+"))
    )
    text = " / ".join(("Board,Year,Age,Deaths", *rows))
    assert sums(whole(text, role="Board=area", year="2019-2020"), "area", "year") == {
        "X 2019–2020": 218,
        "Y 2019–2020": 218,
    }
    assert sums(whole(text, where="board=Y", year="2018"), "year") == {"2018": 116}
    with pytest.raises(InputError, match="no heading “Bord”"):
        whole(text, role="Bord=area")


def test_too_many_figures_are_refused(monkeypatch):
    monkeypatch.setattr("qalygui.files.importing.reader.reading.MAX_FIGURES", 3)
    with pytest.raises(InputError, match="more than 3 figures"):
        whole("Area,0-64,65+ / A,1,2 / B,3,4")


def test_tables_compare_by_value_and_cannot_be_changed():
    def made(*areas):
        return DeathTable.of([Label.of("Area", "area", areas)], [Band(0, 9), None, Band(0, 9)], [1, 2, 3])

    table = made("A", "A", "B")
    assert table == made("A", "A", "B") != made("A", "B", "B")
    assert table.take(np.array([2])) == DeathTable.of([Label.of("Area", "area", "B")], [Band(0, 9)], [3])
    summed = table.added_up("area")
    assert (summed.band.tolist(), summed.figures.tolist()) == ([0, UNKNOWN_AGE], [4, 2])
    with pytest.raises(ValueError, match="read-only"):
        table.figures[0] = 9


def test_totals_marked_in_a_column_of_notes():
    table = whole(
        "Notes,State,Origin Code,Age,Deaths / ,Ohio,2135-2,0-64,10 / ,Ohio,2135-2,65+,Suppressed / Total,Ohio,,,17"
        " / ,Utah,2186-2,0-64,20 / ,Utah,2186-2,65+,30 / Total,Utah,,,50 / Total,,,,67"
    )
    assert sums(table, "area") == {"Ohio": 10, "Utah": 50}
    assert (table.find("year"), table.source.left_out) == (None, ())


def test_figures_that_are_not_deaths_are_not_causes():
    rows = (
        f"{area},{year},{area}{year},{year - age},{n:02}_{age} a {age + 9},{age + n + year % 2},"
        f"{year * len(area)},0.{n}"
        for area in ("Peru", "Chile")
        for year in (2019, 2020)
        for n, age in enumerate(range(0, 80, 10), 1)
    )
    table = whole(
        " / ".join(("country,year,country-year,year_of_birth,group,suicides,wealth,pr_death", *rows))
    )
    assert [label.heading for label in table.labels] == ["country", "year"]
    assert sums(table, "area") == {"Peru": 640, "Chile": 640}


def test_a_column_that_nothing_calls_deaths_is_asked_about():
    with pytest.raises(InputError, match="“bmi” counts deaths"):
        whole("age,bmi / 60,21.5 / 61,30.25 / 62,19.5")


def test_sums_beside_a_table_are_named_and_not_read():
    result = read("Year,F (0-64),F (65+),M (0-64),M (65+) / 2019,1,2,3,4,0.5 / 2020,5,6,7,8,0.25", "burden")
    assert sums(result.table, "year") == {"2019": 10, "2020": 26}
    assert "Not read: column F." in [note.text for note in result.notes]


def test_a_model_with_deaths_and_deaths_averted():
    text = "option,risk,age,deaths,deaths averted / A,high,65+,5,1 / A,low,65+,7,2 / A,none,65+,9,4"
    with pytest.raises(InputError, match="deaths; deaths averted"):
        whole(text, "programme")
    flags = "--column=deaths averted", "--where=risk=high", "--where=risk=low"
    assert sums(read(text, "programme", *flags).table, "option") == {"A": 3}
