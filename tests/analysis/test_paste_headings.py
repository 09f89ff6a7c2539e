"""A paste reads headings and ages as an import does, and accounts for every column."""

from functools import partial

import pytest

from qalygui.analysis.data.schemas import DEATHS, LIFE_TABLE, NORMS
from qalygui.analysis.data.table import Table
from qalygui.errors import InputError
from qalygui.files.importing.questions import Question
from qalygui.files.workbook import open_workbook
from tests import pasting

COUNTS = Table.of(DEATHS, {"low": [0, 50, 70, 80], "high": [49, 69, 79, None], "value": [1, 20, 300, 400]})
LIFE = Table.of(LIFE_TABLE, {"age": range(121)})
LANGUAGES = [
    "Age\tFemale\tMale",
    "Leeftijd\tVrouwen\tMannen",
    "Ålder\tKvinnor\tMän",
    "Età\tFemmine\tMaschi",
    "Alter\tweiblich\tmännlich",
    "Âge\tF\tH",
    "Edad\tMujeres\tHombres",
    "Idade\tMulheres\tHomens",
    "Ikä\tNaiset\tMiehet",
    "Wiek\tKobiety\tMężczyźni",
    "Возраст\tЖенщины\tМужчины",
    "年齢\t女\t男",
]


pasted = partial(pasting.pasted, shown=None)


def imported(cli, folder, kind, text):
    (folder / "table.txt").write_text(text, encoding="utf-8")
    status, _, error = cli(
        "import", kind, folder / "table.txt", "--into", folder / "a.xlsx", "--country", "UK"
    )
    assert status == 0, error
    return open_workbook(folder / "a.xlsx").analysis.population("UK")


@pytest.mark.parametrize("headings", LANGUAGES)
def test_a_paste_and_an_import_agree(cli, tmp_path, bundled, headings):
    life = bundled.population("UK").life_table
    text = "\n".join([headings, *(f"{age:g}\t{female!r}\t{male!r}" for age, male, female in life.rows())])
    assert pasted(LIFE, text).table.cells == life.cells
    read = imported(cli, tmp_path, "life-table", f"Probability of dying\n\n{text}").life_table
    for sex in ("male", "female"):
        assert read[sex] == pytest.approx(life[sex], rel=1e-14)

    text = f"{headings}\n0-49\t11\t25\n50-64\t130\t270\n65+\t900\t800"
    expected = [(0, 49, None, 25, 11), (50, 64, None, 270, 130), (65, None, None, 800, 900)]
    assert (
        pasted(COUNTS, text).table.rows() == imported(cli, tmp_path, "deaths", text).deaths.rows() == expected
    )


@pytest.mark.parametrize(
    ("table", "text"),
    [
        (LIFE, "Umri\tWanawake\tWanaume\n0\t0.0031\t0.00412\n2\t0.0002\t0.00025"),
        (LIFE, "Age\tqx\tqx\n0\t0.0031\t0.00412\n2\t0.0002\t0.00025"),
        (COUNTS, "Umri\tWanawake\tWanaume\n0-49\t1\t2\n50+\t30\t40"),
    ],
)
def test_sexes_are_never_guessed(table, text):
    with pytest.raises(Question):
        pasted(table, text)


@pytest.mark.parametrize("headings", ["Leeftijd\tVrouwen\tMannen", "Age\tF\tM", "Age\tV\tM", "x\tqx_f\tqx_m"])
def test_plain_headings_need_no_warning(headings):
    done = pasted(LIFE, f"{headings}\n0\t0.0031\t0.00412\n1\t0.0002\t0.00025")
    assert (done.table.rows()[0], done.warnings) == ((0, 0.00412, 0.0031), [])


def test_new_bands_leave_no_column_part_filled():
    done = pasted(COUNTS, "Age\tMale\tFemale\n0-49\t1\t2\n50-79\t30\t40\n80+\t500\t600")
    assert not done.table.has("value") and "“Both sexes” were removed" in done.warnings[0]
    back = pasted(done.table, "Age\tDeaths\n0-49\t3\n50+\t1170").table
    assert back.rows() == [(0, 49, 3, None, None), (50, None, 1170, None, None)]


def test_norms_by_sex_keep_the_young_band_of_both_sexes():
    old = Table.of(NORMS, {"low": [0, 18, 50], "high": [17, 49, None], "value": [1, 0.9, 0.8]})
    new = pasted(old, "Age\tMen\tWomen\n18-64\t0.91\t0.89\n65+\t0.81\t0.78").table
    assert (new["male"], new["female"], new.has("value")) == ((1, 0.91, 0.81), (1, 0.89, 0.78), False)


def test_some_new_bands_by_sex_keep_the_other_rows():
    done = pasted(COUNTS, "Age\tMale\tFemale\n80-89\t100\t150\n90+\t50\t110")
    assert done.table["value"] == (1, 20, 300, 250, 160)


@pytest.mark.parametrize(
    "text",
    [
        "Age\tDeaths\n0-6 days\t300\n7-27 days\t100\n1-11 months\t200\n12-59 months\t60\n5+\t340",
        "Age\tDeaths\n<1\t600\nNeonatal\t400\n1-4\t60\n5+\t340",
        "Age (months)\tDeaths\n0-5\t500\n6-11\t100\n12-59\t60\n60+\t340",
        "age\tdeaths\n[0,1)\t600\n[1,5)\t60\n[5,Inf)\t340\nTotaal\t1000",
    ],
)
def test_the_first_year_however_it_is_written(text):
    assert [row[:3] for row in pasted(COUNTS, text).table.rows()] == [(0, 0, 600), (1, 4, 60), (5, None, 340)]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_row_longer_than_its_headings_is_refused(separator):
    with pytest.raises(InputError, match="row 3: there are 3 cells"):
        pasted(COUNTS, "Age,Deaths\n0-49,690\n50-69,2,268\n70+,19,605".replace(",", separator))


def test_months_are_never_taken_for_years():
    with pytest.raises(InputError, match="ages are in months"):
        pasted(LIFE, "Age (months)\tMale\n0\t0.003\n1\t0.0002")
