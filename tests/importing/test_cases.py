"""Small made-up files, each of a kind that is easily misread. ``cases/cases.csv`` says what each must give."""

import csv
from pathlib import Path

import pytest

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.banded import bands_by_row
from qalygui.files.workbook import open_workbook
from qalygui.model.mortality import life_expectancy
from tests.importing.doors import opened, read

CASES = Path(__file__).parent / "cases"
SEVEN = {"0": 1, "1-4": 2, "5-14": 3, "15-44": 4, "45-64": 5, "65-84": 6, "85+": 7}
WEEKS = {"0-39": 6, "40-59": 8, "60-79": 10, "80-99": 12}
# The flags, some bands of the column "value" (or of the sex that is named), the sum, and words that must be said.
DEATHS = {
    "row-without-a-number.txt": ("--area South", {"0-39": 10}, 100, ""),
    "cause-named-death.csv": ("--where cause=Falls", {"0-39": 100}, 1000, ""),
    "months-band-by-sex.csv": ("--area Falls", {"male": {"0-4": 13.5, "70+": 500}}, 1513.5, ""),
    "age-in-heading.csv": ("", {"0-39": 10, "40-59": 20, "60-79": 30, "80-99": 40}, 100, "Took 2021"),
    "weeks-as-digits.csv": ("", WEEKS, 36, "2 periods"),
    "weeks-20W01.csv": ("", WEEKS, 36, "2 periods"),
    "value-left-of-age.csv": ("", {"female": {"85+": 702}}, 1678, ""),
    "soft-hyphen.csv": ("", SEVEN, 28, ""),
    "first-year.csv": ("", {"0": 50}, 745, ""),
    "zero-rows-omitted.csv": ("", {"10-19": 0}, 430, "no row for ages 10–19"),
    "one-row-a-death.csv": ("", {"male": {"19": 1, "56": 1, "71": 2}}, 4, "one death"),
    "code-beside-label.csv": ("", {"0": 100, "85+": 600}, 2100, "agrees"),
    "bands-as-D0_14.csv": ("", {"0-14": 6, "15-64": 6, "65-74": 9, "75-84": 12, "85+": 15}, 48, ""),
    "age-in-months.csv": ("", {"0": 350, "1": 250, "2-4": 200}, 800, ""),
    "infant-days.csv": ("", {"0": 600, "1": 60}, 1000, ""),
    "neonatal-names.csv": ("", {"0": 600}, 1000, ""),
    "open-band-inf.csv": ("", {"65+": 800}, 1000, ""),
    "exact-ages.csv": ("--ages exact", {"34": 1, "35-44": 0, "58": 2, "91": 1}, 10, ""),
    "bands-as-date-serials.csv": ("", {"5-9": 6, "10-14": 8}, 1000, "dates"),
    "footnote-mark.csv": ("", {"90+": 17404}, 80723, ""),
    "bands-as-french-dates.csv": ("", {"1-4": 1, "5-9": 3, "10-14": 5}, 80832, "dates"),
    "mac-roman.csv": ("", {"1-4": 1, "80-89": 31921}, 80832, ""),
    "one-sex-has-none.csv": ("", {"male": {"90+": 1800}}, 12000, ""),
}
REFUSALS = {
    "row-without-a-number.txt": ("deaths", "North; South"),
    "cause-named-death.csv": ("deaths", "Falls; Sudden cardiac death"),
    "norms-three-columns.csv": ("norms", "--column: crosswalk; tto; survey_2014"),
    "dalys-not-deaths.csv": ("deaths", "DALYs"),
    "percent-of-all-causes.csv": ("deaths", "share of that age's deaths"),
    "exact-ages.csv": ("deaths", "--ages"),
    "excess-deaths.csv": ("deaths", "qalygui burden"),
    "missing-band.csv": ("life-table --sex both", "(B17): age 70–74 is missing"),
    "ragged-thousands.csv": ("deaths", "row 7"),
    "superscript.csv": ("deaths", "(B2): “²” is not a number"),
}
OTHERS = {
    "tiny-population.csv",
    "headed-pops.csv",
    "norms-with-errors.csv",
    "survivors-reach-zero.csv",
    "norms-last-label.csv",
    "zero-padded.csv",
    "ragged-groups.csv",
    "groups-with-a-footer.csv",
}


@pytest.fixture
def run(cli, tmp_path):
    def run(name, flags):
        kind, *more = flags.split()
        book = tmp_path / "study.xlsx"
        status, _, said = cli("import", kind, CASES / name, "--into", book, "--country", "UK", *more)
        return (open_workbook(book).analysis.population("UK") if status == 0 else None), said

    return run


def by_band(table, column):
    return {band.label("-"): table[column][row] for row, band in bands_by_row(table).items()}


def test_every_case_is_tested():
    with (CASES / "cases.csv").open(encoding="utf-8") as file:
        assert {row["file"] for row in csv.DictReader(file)} == DEATHS.keys() | REFUSALS.keys() | OTHERS


@pytest.mark.parametrize("name", DEATHS)
def test_deaths(run, name):
    flags, bands, total, words = DEATHS[name]
    country, said = run(name, f"deaths {flags}")
    assert country, said
    column = next((sex for sex in ("male", "female") if sex in bands), "value")
    found = by_band(country.deaths, column)
    assert bands.get(column, bands).items() <= found.items()
    assert (sum(found.values()), country.deaths.unit) == (total, "counts")
    assert words in said
    assert check_country(country).inputs


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(run, name):
    flags, reason = REFUSALS[name]
    country, said = run(name, flags)
    assert country is None
    assert reason in said


def test_a_sex_without_deaths_has_no_weight(run):
    deaths = check_country(run("one-sex-has-none.csv", "deaths")[0]).inputs.deaths
    assert deaths.by_sex.sum(axis=1).tolist() == [12000, 0]


def test_excess_deaths_are_a_table_of_burden():
    table = read(opened([CASES / "excess-deaths.csv"]), "burden").table
    assert table.figures.tolist() == [-20, 220, 800]


def expectancy(country):
    return life_expectancy(check_country(country).inputs.q[0])


def test_a_tiny_population_leaves_a_lasting_warning(run):
    problems = check_country(run("tiny-population.csv", "life-table --sex both")[0]).problems
    assert any(
        "774 people and 13 deaths are too few" in p.message for p in problems if p.severity == "warning"
    )


def test_people_headed_pops(run):
    assert expectancy(run("headed-pops.csv", "life-table --sex both")[0])[0] == pytest.approx(77.22, abs=0.02)


def test_survivors_that_reach_zero_can_be_kept(run):
    assert "--last-zero keep" in run("survivors-reach-zero.csv", "life-table --sex both")[1]
    country, _ = run("survivors-reach-zero.csv", "life-table --sex both --last-zero keep")
    assert expectancy(country)[97:100] == pytest.approx([1.7, 1.0, 0.5])


def test_zeros_after_the_last_age_are_extended(run):
    country, said = run("zero-padded.csv", "life-table")
    assert "padding" in said
    assert check_country(country).inputs.q[:, 96:].min() > 0.2


def test_standard_errors_are_kept(run):
    assert run("norms-with-errors.csv", "norms")[0].norms["value_se"] == (0.01,) * 8


def test_a_sample_size_in_the_last_label(run):
    norms = run("norms-last-label.csv", "norms")[0].norms
    assert (by_band(norms, "male")["75+"], by_band(norms, "female")["75+"]) == (0.73, 0.71)


def test_groups(cli):
    status, _, said = cli("inequality", CASES / "ragged-groups.csv", "--indices")
    assert status == 1
    assert "row 2" in said.lower()
    assert len(cli("inequality", CASES / "groups-with-a-footer.csv", "--format", "csv")[1].splitlines()) == 5
