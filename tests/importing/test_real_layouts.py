"""Layouts that offices and modellers publish, with figures of our own."""

import numpy as np
import pytest

from qalygui.errors import InputError
from qalygui.parsing.bands import Band, parse_band
from qalygui.parsing.periods import period_in
from tests.importing import doors
from tests.importing.doors import opened

BANDS = ["0-14", "15-44", "45-64", "65-79", "80+"]


def read(rows, kind="burden"):
    text = "\n".join("\t".join(map(str, row)) for row in rows)
    return doors.read(opened(text), kind)


def counts(seed, size=5):
    return np.random.default_rng(seed).integers(30, 900, size)


def test_counts_headed_like_a_label_are_not_a_list_of_deaths():
    cells = [(cause, sex, band) for cause in ("Falls", "Fire") for sex in "MF" for band in BANDS]
    figures = counts(1, len(cells))
    rows = [(*cell, figure) for cell, figure in zip(cells, figures, strict=True)]
    result = read([("cause", "sex", "agegroup", "disease"), *rows])
    assert result.table.figures.sum() == figures.sum()
    assert any("“disease” counts deaths" in note.text for note in result.notes)


@pytest.mark.parametrize("seed", range(10))
def test_a_list_of_deaths_with_numbered_causes_stays_a_list(seed):
    random = np.random.default_rng(seed)
    rows = [(random.choice(["M", "F"]), random.integers(60, 95), random.integers(1, 4)) for _ in range(30)]
    assert read([("sex", "age", "cause"), *rows]).table.figures.sum() == 30


def test_bands_in_words_are_preferred_to_their_sort_keys():
    keys = {2019: [0, 15, 45, 65, 80], 2020: [0, 15, 45, 65, 99]}
    rows = [(band, low, year, 40 + low) for year in keys for band, low in zip(BANDS, keys[year], strict=True)]
    table = read([("age_group", "age_low", "year", "deaths"), *rows]).table
    assert [band.label("-") for band in table.bands] == BANDS


def test_single_years_are_preferred_to_their_groups():
    rows = [("60-69" if age < 70 else "70-79", age, age * 2) for age in range(60, 80)]
    assert len(read([("age_group", "age", "deaths"), *rows]).table.bands) == 20


def test_a_models_incidence_is_never_its_deaths():
    rows = [(band, 10.5 + row, 0.01 * row) for row, band in enumerate(BANDS)]
    with pytest.raises(InputError, match="no column by age holds deaths"):
        read([("age", "inc_num_stroke", "mx_stroke"), *rows], "programme")
    assert read([("age", "hosp_deaths", "hosp_stays"), *rows], "programme").table.figures.sum() == 62.5


def test_both_sexes_and_their_ratio_are_not_more_deaths():
    men, women = counts(2), counts(3)
    rows = zip(BANDS, men + women, men, women, men / women, strict=True)
    table = read([("age_group", "both_sexes", "male", "female", "male_female_ratio"), *rows]).table
    assert (table.figures.sum(), table.totals.figures.sum()) == ((men + women).sum(),) * 2


def test_both_sexes_that_fall_short_are_left_out():
    rows = [(band, 5, 40 + row, 50 + row) for row, band in enumerate(BANDS)]
    result = read([("Age", "Both sexes", "Males", "Females"), *rows])
    assert result.table.figures.sum() == 470
    assert any("so those are left out" in note.text for note in result.notes)


def test_an_outline_of_causes_counts_each_death_once():
    flu, other, falls, fire, rest = (counts(seed, 10) for seed in range(5))
    injuries = falls + fire + rest

    def row(*labels, figures):
        totals = figures.sum(), figures[:5].sum(), figures[5:].sum()
        return (*labels, *[""] * (5 - len(labels)), *totals, *figures)

    gap = [""] * 4
    table = read(
        [
            (*gap, "Sex", "Both sexes", "Male", "Female", "Male", *gap, "Female", *gap),
            (*gap, "Age group", "Total (all ages)", "", "", *BANDS, *BANDS),
            row("Population (thousands)", figures=counts(9, 10) * 7),
            ("Code", "Cause of death", *[""] * 16),
            row(0, "", "All Causes", figures=flu + other + injuries),
            row(10, "I.", "Infections", figures=flu + other),
            row(20, "", "A.", "Influenza", figures=flu),
            row(30, "", "B.", "Other", figures=other),
            row(40, "II.", "Injuries", figures=injuries),
            row(50, "", "A.", "Accidents", figures=falls + fire),
            row(60, "", "", "1.", "Falls", figures=falls),
            row(70, "", "", "2.", "Fire", figures=fire),
            row(80, "", "B.", "Other", figures=rest),
        ]
    ).table
    cause = table.label("cause")
    assert cause.totals == {"All Causes", "Infections", "Injuries", "Accidents"}
    assert {"Infections: Other", "Injuries: Other"} < set(cause.levels)
    assert table.figures[~cause.among(cause.totals)].sum() == (flu + other + injuries).sum()


@pytest.mark.parametrize("seed", range(10))
def test_regions_over_their_districts_are_totals(seed):
    districts = counts(seed, (6, 5))
    rows = [("Region", *BANDS)]
    for name, own in (("Upland", districts[:2]), ("Coast", districts[2:])):
        rows.append((name, *own.sum(axis=0)))
        rows += [(f"{name} {letter}", *figures) for letter, figures in zip("ABCD", own, strict=False)]
    assert read(rows).table.label("area").totals == {"Upland", "Coast"}


def test_stacked_tables_have_their_years_in_the_corner():
    rows = []
    for year in (2018, 2019):
        rows += [(year, *BANDS), ("Upland", *counts(year)), ("Coast", *counts(year + 9))]
    table = read(rows).table
    assert table.label("year").present() == ["2018", "2019"]
    assert table.select({"year": ["2019"]}).figures.sum() == counts(2019).sum() + counts(2028).sum()
    assert len(table.labels) == 2


def test_more_spellings():
    assert parse_band("85 и более") == Band(85, None)
    assert [period_in(text) for text in ("19951)", "(1995)", "19951")] == ["1995", "1995", ""]
