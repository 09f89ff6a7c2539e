"""Suppressed cells, unknown ages, one sex and periods: one country, a paste and Burden give the same figures."""

import csv
import io
import random
import re

import numpy as np
import pytest

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.suppression import spread_remainder
from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import edits
from qalygui.files.workbook import open_workbook, save_workbook
from tests import pasting
from tests.importing.doors import opened, read

UK_DEATHS = TableRef("UK", "deaths")
MEN = "age,male deaths / 55-64,200 / 65-74,350 / 75-84,500 / 85+,450"
WOMEN = "age,female deaths / 45-54,10 / 55-64,20 / 65-74,50 / 75+,420 / Unknown,100"
UNKNOWN = "Age,Male,Female,Total / 0-64,700,50,750 / 65-74,200,140,340 / 75+,60,300,360 / Unknown,90,10,100"
TABLES = {
    "men": (MEN, 1500),
    "women": (WOMEN, 600),
    "a column of one sex": ("sex,age,deaths / F,55-64,200 / F,65-74,350 / F,75+,500", 1050),
    "a title of one sex": ("Deaths of women / age,deaths / 55-64,200 / 65-74,350 / 75+,500", 1050),
    "unknown age": (f"{UNKNOWN} / Total,1050,500,1550", 1550),
    "unknown sex": ("Age,Male,Female,Total / 55-64,700,50,790 / 65-74,200,140,340 / 75+,60,300,360", 1490),
    "suppressed": ("age,deaths / 45-54,Suppressed / 55-64,<5 / 65-74,35 / 75+,145 / Total,200", 200),
    "suppressed by sex": ("age,male,female / 55-64,*,50 / 65-74,100,60 / 75+,200,* / Total,309,111", 420),
}


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "table.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(cli, book, file):
    return lambda text, *flags: cli("import", "deaths", file(text), "--into", book, "--country", "UK", *flags)


def pasted(analysis, text):
    text = text.replace(" / ", "\n").replace(",", "\t")
    return pasting.pasted(analysis.table(UK_DEATHS), text, analysis=analysis).analysis


def uk(book):
    return check_country(open_workbook(book).analysis.population("UK"))


@pytest.mark.parametrize("is_pasted", [False, True])
@pytest.mark.parametrize("name", TABLES)
def test_one_country_agrees_with_burden(load, rows, book, file, bundled, name, is_pasted):
    text, deaths = TABLES[name]
    if is_pasted:
        blank = edits.replace_table(bundled, UK_DEATHS, bundled.table(UK_DEATHS).with_rows([]))
        analysis = pasted(bundled if "men" in name else edits.set_fact(blank, "UK", "deaths", None), text)
        save_workbook(edits.set_fact(analysis, "UK", "deaths", None), book)
    else:
        assert load(text)[0] == 0
    (country,) = rows("compare", book, "--country", "UK", "--smr", "1")
    (burden,) = rows("burden", book, "--file", file(text), "--country", "UK")
    assert float(country["deaths"]) == pytest.approx(deaths)
    assert float(country["total_dqaly"]) == pytest.approx(float(burden["total_dqaly"]), rel=1e-9)
    assert not open_workbook(book).analysis.notes
    warned = {problem.code for problem in uk(book).problems if problem.severity != "notice"}
    assert warned <= {"wide-band"}


def test_one_sex_is_valued_as_that_sex(load, rows, book, file):
    unsexed = MEN.replace("male ", "")
    as_men = rows("burden", book, "--file", file(unsexed), "--country", "UK", "--sex", "male")[0]["dqaly"]
    load(unsexed, "--sex", "male")
    found = rows("compare", book, "--country", "UK", "--smr", "1")[0]["dqaly"]
    assert float(found) == pytest.approx(float(as_men))


def test_the_sexes_files_join_each_other_and_nothing_else(load, book):
    def totals():
        return uk(book).deaths.by_sex.sum(axis=1).round(6).tolist()

    load(UNKNOWN)
    load(MEN)
    assert totals() == [1500, 0]
    load(WOMEN)
    assert uk(book).inputs.total_deaths == pytest.approx(2100)
    assert open_workbook(book).analysis.table(UK_DEATHS)["male"] == (0, 200, 350, 950, 0)
    load(MEN, "--cause", "Prostate cancer")
    assert totals() == [1500, 0]
    load(WOMEN, "--cause", "Breast cancer")
    assert totals() == [0, 600]


@pytest.mark.parametrize(("sex", "totals"), [("male", [900, 0]), ("female", [0, 900])])
def test_one_typed_column_is_that_sex(bundled, book, sex, totals):
    table = bundled.table(UK_DEATHS).with_rows(
        [(0.0, 64.0, None, None, None), (65.0, None, None, None, None)]
    )
    save_workbook(edits.edit_table(bundled, UK_DEATHS, table.with_column(sex, [100.0, 800.0])), book)
    assert uk(book).deaths.by_sex.sum(axis=1).tolist() == totals
    assert uk(book).deaths.are_counts
    assert not open_workbook(book).analysis.notes


def test_unknown_ages_follow_later_changes(load, book):
    def total(analysis):
        return check_country(analysis.population("UK")).inputs.total_deaths

    load("age,deaths / 0-64,100 / 65-74,300 / 75+,500 / Not stated,50")
    analysis = open_workbook(book).analysis
    assert total(edits.set_cells(analysis, UK_DEATHS, {(0, "value"): 110.0})) == pytest.approx(960)
    assert total(pasted(analysis, "0-64,1000 / 65-74,300 / 75+,500")) == pytest.approx(1800)
    assert total(pasted(analysis, "0-74,1000 / 75+,500 / Unknown,7")) == pytest.approx(1507)
    load("age,deaths / 0-64,100 / 65-74,300 / 75+,500 / Not stated,50", "--label", "Not stated=ignore")
    assert uk(book).inputs.total_deaths == 900


def test_suppressed_cells_can_count_as_zero(load, book):
    load(TABLES["suppressed"][0], "--suppressed", "zero")
    assert uk(book).inputs.total_deaths == 180


@pytest.mark.parametrize("seed", range(30))
def test_each_sex_keeps_to_its_total_in_the_estimate_and_the_bounds(seed):
    chance = random.Random(seed)
    lines, totals = ["area,sex,age,deaths"], []
    for area in ("North", "South"):
        for sex in ("male", "female"):
            counts = [chance.choice([chance.randint(0, 9), chance.randint(10, 99)]) for _ in range(5)]
            lines += [f"{area},{sex},{i}0-{i}9,{n if n > 9 else '<10'}" for i, n in enumerate(counts, 1)]
            lines.append(f"{area},{sex},Total,{sum(counts)}")
            totals.append(sum(counts))
    table = read(opened("\n".join(lines)), "burden").table
    spread, loss = spread_remainder(table), np.array([chance.random() for _ in range(20)])
    low, high = table.figures.copy(), table.figures.copy()
    low[spread.rows], high[spread.rows] = spread.ends(loss[spread.rows], spread.pools)
    for figures in (low, spread.figures, high):
        sums = table.frame.assign(figure=figures).groupby(["set", "sex"])["figure"].sum()
        assert sums.tolist() == pytest.approx(totals)
        assert (figures[table.suppressed] <= 9 + 1e-9).all()
    assert low @ loss - 1e-9 <= spread.figures @ loss <= high @ loss + 1e-9


def periods(*labels, heading="period"):
    return f"{heading},age,deaths / " + " / ".join(
        f"{p},{age},100" for p in labels for age in ("50-59", "60-69")
    )


@pytest.mark.parametrize(
    ("text", "flags", "outcome"),
    [
        (periods("2018/19", "2019/20"), [], 400),
        (periods("2018-2019", "2019-2020", heading="season"), [], 400),
        (periods("2018-2019", "2020-2021"), [], 400),
        (periods("2018-2019", "2019-2020"), [], "may be seasons.*--spans"),
        (periods("2018-2019", "2019-2020"), ["--spans", "seasons"], 400),
        (periods("2018-2019", "2019-2020"), ["--spans", "years"], "2018–2019 and 2019–2020 overlap"),
        (periods("2017-2018", "2018-2019", "2019-2020"), ["--spans", "years"], 400),
        (periods("2017-2019", "2018-2020"), ["--spans", "seasons"], "2017–2019 and 2018–2020 overlap"),
    ],
)
def test_periods_are_added_only_where_none_overlap(cli, load, book, file, text, flags, outcome):
    years = "-".join([text.split(" / ")[1][:4], "2021" if "2021" in text else "2020"])
    whole = cli("burden", "--file", file(text), "--country", "UK", "--year", years, "--format", "csv", *flags)
    status, _, err = load(text, "--year", "all", *flags)
    if isinstance(outcome, str):
        assert (status, whole[0]) == (1, 1)
        assert re.search(outcome, err)
        assert re.search(outcome, whole[2])
    else:
        assert uk(book).inputs.total_deaths == outcome
        assert float(next(csv.DictReader(io.StringIO(whole[1])))["deaths"]) == outcome


def test_a_whole_table_keeps_seasons_apart_from_periods_of_two_years():
    scan = opened(periods("2018-2019", "2019-2020").replace(" / ", "\n"))
    for answer, levels in (("", ["2018–2019", "2019–2020"]), ("seasons", ["2018/19", "2019/20"])):
        assert read(scan, "burden", spans=answer).table.label("year").present() == levels


@pytest.mark.parametrize(
    ("heading", "label", "numbers", "per_year"),
    [
        ("month", "{}", range(1, 61), 12),
        ("month", "{}", range(120), 12),
        ("time", "Month {}", range(1, 37), 12),
        ("Woche", "{}", range(1, 157), 52),
        ("quarter", "Q{}", range(1, 21), 4),
        ("day", "{}", range(1, 1096), 365),
        ("week", "{}", range(1, 54), 53),
    ],
)
def test_months_run_on_through_the_years(rows, file, heading, label, numbers, per_year):
    def gain(heading, times, deaths):
        body = " / ".join(f"Vax,{time},{age},{deaths}" for time in times for age in ("65-74", "75-84"))
        path = file(f"option,{heading},age,deaths averted / {body}")
        return float(rows("programme", "--file", path, "--country", "UK")[-1]["total_dqaly"])

    by_year = gain("year", range(2026, 2026 + len(numbers) // per_year), per_year)
    assert gain(heading, map(label.format, numbers), 1) == pytest.approx(by_year)


def test_a_new_country_can_be_like_one_of_the_library(cli, book, file):
    assert (
        cli("import", "deaths", file(MEN), "--into", book, "--country", "Nairobi", "--like", "Kenya")[0] == 0
    )
    analysis = open_workbook(book).analysis
    assert analysis.population("Nairobi").life_table.source.lender == "Kenya"
    assert "Kenya" not in analysis.names


def test_burdens_range_keeps_each_sex_to_its_total(rows, file):
    text = TABLES["suppressed by sex"][0]
    for row in rows("burden", "--file", file(text), "--country", "UK", "--by", "sex"):
        assert float(row["total_dqaly_low"]) == pytest.approx(float(row["total_dqaly_high"]))


def test_the_live_workbook_counts_unknown_ages(load, book):
    from qalygui.files.export.live.inputs import exported

    load(UNKNOWN)
    country = exported(open_workbook(book).analysis).population("UK")
    assert check_country(country).inputs.total_deaths == pytest.approx(1550)


def test_new_shares_from_excel_leave_no_old_unknown_ages(load, book):
    import openpyxl

    load("age,deaths / 0-9,100 / 10-19,300 / 20-29,500 / Unknown,50")
    sheets = openpyxl.load_workbook(book)
    sheets["age_covid"]["D2"], sheets["age_covid"]["D3"] = 3 / 9, 1 / 9
    sheets.save(book)
    assert not uk(book).deaths.are_counts
