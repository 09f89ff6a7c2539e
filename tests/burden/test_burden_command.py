"""The burden command and call: reference values, honest sums, matching and populations."""

import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import qalygui
from qalygui.analysis.library import world
from qalygui.cli.main import main
from tests.reference import by_hand

TOTALS = ("total_le", "total_qale", "total_dqaly")
MIDPOINT = ("--within-band", "midpoint")
REFERENCE = {
    ("North", "Road"): (140, 5967.8669, 4904.7097, 2410.0324),
    ("North", "Falls"): (400, 4093.9018, 3134.6108, 2174.1641),
    ("South", "Road"): (42, 1947.5280, 1603.9226, 779.2837),
    ("South", "Falls"): (55, 476.9476, 362.5077, 261.8389),
}


def dqaly(age, country="UK", **options):
    return by_hand.loss_by_age(country, **options)[age][2]


def test_the_reference_values(burden, case, reference):
    def near(values):
        return (
            approx(values, abs=5e-5) if reference.path.parent.name == "authors" else approx(values, rel=2e-5)
        )

    ran = burden(reference.path, "--file", case, "--country", "UK", *MIDPOINT)
    assert [(row["area"], row["cause"]) for row in ran.rows] == list(REFERENCE)
    for row, expected in zip(ran.rows, REFERENCE.values(), strict=True):
        assert [float(row[key]) for key in ("deaths", *TOTALS)] == near(list(expected))
    assert [float(ran.rows[3][f"total_dqaly_{end}"]) for end in ("low", "high")] == near([239.6830, 350.4624])
    assert [(row["rank"], row["rank_by_deaths"]) for row in ran.rows][:2] == [("1", "2"), ("2", "1")]
    own = ("--cause-smr", "falls=1.5", "--cause-qcm", "Falls=90%", *MIDPOINT)
    found = burden(reference.path, "--file", case, "--country", "UK", *own).figures(
        "total_dqaly", "area", "cause"
    )
    assert [found["North", "Falls"], found["North", "Road"]] == near([1687.8317, 2410.0324])


def test_excess_deaths_may_be_negative(burden, case, paper_workbook, file_of):
    (row,) = burden(
        paper_workbook, "--file", case.with_name("excess-deaths.csv"), "--country", "UK", *MIDPOINT
    ).rows
    expected = -20 * dqaly(7) + 220 * dqaly(40) + 800 * dqaly(83)
    assert (float(row["deaths"]), float(row["total_dqaly"])) == approx((1000, expected))
    fewer = file_of("age,excess deaths\n0-14,-20\n15-64,5\n65+,10")
    (row,) = burden("--file", fewer, "--country", "UK").rows
    assert (row["deaths"], row["dqaly"]) == ("-5.0", "")


BY_SEX = """Cause,Sex,Age,Deaths
    Falls,Male,0-49,10
    Falls,Male,50-79,20
    Falls,Male,Unknown,5
    Falls,Female,0-49,30
    Falls,Female,50-79,40"""


@pytest.mark.parametrize(
    ("flags", "men", "women"),
    [
        ((), {"sex": "male"}, {"sex": "female"}),
        (("--deaths-by-sex", "ignore"), {}, {}),
        (("--female-share", "1"), {"sex": "female"}, {"sex": "female"}),
        (("--sex", "male"), {"sex": "male"}, None),
        (("--discount", "green-book", "--timing", "mid", "--smr", "2"), {"sex": "male"}, {"sex": "female"}),
    ],
)
def test_sexes_are_valued_apart_and_unknown_ages_at_the_mean(
    burden, file_of, paper_workbook, flags, men, women
):
    more = {"discount": "green-book", "timing": "mid", "smr": 2} if "--smr" in flags else {}
    parts = [(10, 25, men), (20, 65, men), *([] if women is None else [(30, 25, women), (40, 65, women)])]
    known = sum(deaths for deaths, *_ in parts)
    expected = sum(deaths * dqaly(age, **sex, **more) for deaths, age, sex in parts) * (known + 5) / known
    (row,) = burden(paper_workbook, "--file", file_of(BY_SEX), "--country", "UK", *flags).rows
    assert (float(row["deaths"]), float(row["total_dqaly"])) == approx((known + 5, expected))


@pytest.mark.parametrize("within", ["auto", "even", "life-table"])
def test_a_band_is_valued_as_the_main_result_values_it(burden, file_of, within):
    bands = qalygui.open_workbook().run("US", smr=1.5, qcm=0.9, within_band=within).iloc[:-1]
    lines = [f"{band},{share * 1e6}" for band, share in zip(bands["band"], bands["share"], strict=True)]
    flags = ("--country", "US", "--smr", 1.5, "--qcm", 0.9, "--within-band", within)
    (row,) = burden("--file", file_of("\n".join(["Age,Deaths", *lines])), *flags).rows
    assert float(row["dqaly"]) == approx(bands["dqaly"] @ bands["share"])


def test_causes_are_added_only_when_picked(burden, case):
    apart = burden("--file", case, "--country", "UK", "--by", "area")
    assert len(apart.rows) == 4 and "kept apart" in apart.said
    picks = ("--where", "cause=Road", "--where", "cause=Falls")
    added = burden("--file", case, "--country", "UK", "--by", "area", *picks)
    assert added.figures("deaths", "area") == {"North": 540, "South": 97}


def areas(file_of, counts, heading="Area"):
    lines = [f"{area},{age},{deaths}" for area, deaths in counts.items() for age in ("0-49", "50-79", "80+")]
    return file_of("\n".join([f"{heading},Age,Deaths", *lines]))


def test_a_total_keeps_its_row_and_is_never_added(burden, file_of):
    path = areas(file_of, {"All": 300, "North": 100, "South": 200})
    rows = burden("--file", path, "--country", "UK").rows
    assert [(r["area"], r["total"], r["rank"]) for r in rows] == [
        ("All", "total", ""),
        ("South", "", "1"),
        ("North", "", "2"),
    ]
    summed = burden("--file", path, "--country", "UK", "--by", "none")
    assert summed.figures("deaths") == {(): 900} and "it has 900 deaths, and the rest 900" in summed.said


def test_a_period_is_not_added_to_its_own_years(burden, file_of):
    flags = ("--country", "UK", "--by", "none")
    spanned = burden("--file", areas(file_of, {"2018": 100, "2019": 200, "2018-2019": 300}, "Year"), *flags)
    assert spanned.figures("deaths") == {(): 900}
    rolling = burden("--file", areas(file_of, {"2016-2018": 100, "2017-2019": 200}, "Year"), *flags)
    assert rolling.status == 1 and "overlap" in rolling.said


def test_areas_are_matched_in_the_workbook_then_the_library(burden, file_of, paper_workbook):
    path = areas(file_of, {"United Kingdom": 100, "Kenya": 110, "Georgia": 120, "Atlantis": 130})
    own = ("--discount", "own", *MIDPOINT)
    ran = burden(paper_workbook, "--file", path, *own)
    found = ran.figures("dqaly", "area")
    assert found["United Kingdom"] == approx((dqaly(25) + dqaly(65) + dqaly(90)) / 3)
    assert found["Kenya"] == approx(
        burden("--file", path, "--country", "Kenya", *own).figures("dqaly", "area")["Kenya"]
    )
    assert set(found) == {"United Kingdom", "Kenya", "Georgia"} and "known for Atlantis" in ran.said


@pytest.mark.parametrize("names", [("Georgia", "Texas", "Ohio"), ("CA", "DE", "IN"), ("Georgia",)])
def test_a_state_is_not_taken_for_a_country(burden, file_of, names):
    ran = burden(
        "--file", areas(file_of, {name: 100 + len(name) * at for at, name in enumerate(names)}, "State")
    )
    assert (ran.status, ran.rows) == (1, []) and "--country" in ran.said


YEARS = """Area,Year,Age,Deaths
    North,2019,0-49,100
    North,2019,50+,200
    North,2020,0-49,100
    North,2020,50+,300
    South,2019,0-49,50
    South,2019,50+,60
    South,2020,0-49,70
    South,2020,50+,80"""


@pytest.mark.parametrize(
    "text",
    [
        "area,year,population\nNorth,2019,1000\nNorth,2020,3000\nSouth,,500",
        'People at mid-year\n\nName;Code;2019;2020\nnorth;N;"1.000";"3.000"\nSouth;S;500;500\nWest;W;..;1',
        "North\t2,000\nSouth\t500",
    ],
)
def test_rates_use_the_mean_population(burden, file_of, text):
    flags = ("--file", file_of(YEARS), "--country", "UK", "--people", file_of(text, "people.csv"))
    ran = burden(*flags, "--by", "area")
    assert ran.figures("population", "area") == {"North": 2000, "South": 500}
    assert float(ran.rows[0]["dqaly_per_100k"]) == approx(float(ran.rows[0]["total_dqaly"]) * 50)
    merged = burden(*flags, "--by", "area", "--merge", "south=North")
    assert (merged.figures("population", "area"), merged.figures("deaths")) == ({"North": 2500}, {(): 960})


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("area,population\nNorth,many", "people.csv (B2): the population of North is “many”"),
        ("area,population\nNorth,5\nNorth,6", "people.csv: rows 2 and 3 have the same labels"),
        ("area,population\nEast,5", "no populations for the areas"),
        ("area,population (thousands)\nNorth,5", "in thousands"),
    ],
)
def test_bad_populations_name_their_cell(burden, file_of, text, said):
    ran = burden("--file", file_of(YEARS), "--country", "UK", "--people", file_of(text, "people.csv"))
    assert ran.status == 1 and any(words in ran.said for words in said.split("|"))


def test_one_years_population_serves_for_another_with_a_notice(burden, file_of):
    people = file_of("area,year,population\nNo\u0308rth.,2019,1000", "people.csv")
    ran = burden("--file", file_of(YEARS), "--country", "UK", "--people", people)
    assert ran.figures("population", "area", "year")["North", "2020"] == 1000
    assert "North: the one population" in ran.said and "no rate, for some or all of: South" in ran.said


def test_the_files_people_are_added_over_races_but_not_over_places_of_death(burden, file_of):
    lines = [
        f"{race},{place},{age},{100 + at},{people}"
        for race, people in (("Asian", 10_000), ("White", 30_000))
        for at, place in enumerate(("Home", "Hospital"))
        for age in ("0-49", "50-79", "80+")
    ]
    flags = ("--file", file_of("\n".join(["Race,Setting,Age,Deaths,Population", *lines])), "--country", "US")
    assert burden(*flags, "--by", "none").figures("population") == {(): 120_000}
    assert burden(*flags, "--by", "Race").figures("population", "Race") == {"White": 90_000, "Asian": 30_000}
    assert set(burden(*flags, "--by", "band").figures("population", "band").values()) == {40_000}


def test_the_librarys_people_are_those_of_the_year(burden, file_of):
    path = file_of(YEARS.replace("North", "Kenya").replace("South", "Peru").replace("2019", "1990"))
    found = burden("--file", path).figures("population", "area", "year")
    assert found["Kenya", "2020"] == approx(world.find_area("Kenya").population(2020))
    assert found["Kenya", "1990"] is None


def test_a_stored_table_keeps_its_choices_and_takes_an_edit_from_excel(burden, case, tmp_path, file_of):
    people = file_of("area,population\nNorth,1000\nSouth,500", "people.csv")
    choices = ["--country", "uk", "--cause-smr", "Falls=1.5", "--people", str(people), "--merge", "South=Far"]
    path = tmp_path / "w.xlsx"
    assert main(["import", "--into", str(path), "burden", str(case), *choices]) == 0
    assert burden(path).rows == burden("--file", case, *choices).rows
    assert burden(path, "--area", "north", "--by", "cause").figures("deaths", "cause") == {
        "Road": 140,
        "Falls": 400,
    }
    book = openpyxl.load_workbook(path)
    book["Burden 1"]["D2"] = 120
    book.save(path)
    edited = burden(path)
    assert (
        edited.figures("deaths", "area", "cause")["North", "Falls"] == 500
        and "its total is 400" in edited.said
    )
    book["Burden 1 causes"]["D2"] = 90
    book.save(path)
    assert "Burden 1 causes (D2): Falls: qCM 90 would mean" in burden(path).said
    assert main(["check", str(path)]) == 1


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (("--by", "colour"), 1, "no label “colour”"),
        (("--cause-smr", "Flu=2"), 1, "no “Flu” under Cause"),
        (("--cause-qcm", "Falls=90"), 2, "Write 0.9 or 90%"),
        (("--merge", "North=South", "--merge", "South=North"), 1, "into itself"),
    ],
)
def test_bad_flags(burden, case, flags, status, said):
    ran = burden("--file", case, "--country", "UK", *flags)
    assert ran.status == status and said in ran.said


def test_the_call_gives_the_commands_rows(burden, case):
    found = qalygui.burden(pd.read_csv(case), country="UK", cause_smr={"Falls": 1.5}, discount="1.5%")
    ran = burden("--file", case, "--country", "UK", "--cause-smr", "Falls=1.5", "--discount", "1.5%")
    assert list(found.columns) == list(ran.rows[0])
    assert found["total_dqaly_high"].tolist() == [float(row["total_dqaly_high"]) for row in ran.rows]
    wide = pd.DataFrame(
        {"0-49": [9.5, 2.125], "50-79": [40, 8.0], "80+": [100, 300]},
        pd.Index(["Road", "Falls"], name="cause"),
    )
    assert qalygui.burden(wide, country="UK", by="cause")["deaths"].tolist() == [310.125, 149.5]
    with pytest.warns(qalygui.InputWarning, match="kept apart"):
        qalygui.burden(pd.read_csv(case), country="UK", by=["area"])
    with pytest.raises(qalygui.InputError, match='country="UK"'):
        qalygui.burden(pd.read_csv(case))


def test_nothing_of_it_is_loaded_until_it_is_used(case):
    code = (
        "import sys, qalygui; assert 'numpy' not in sys.modules; from qalygui.cli.main import main;"
        f"assert main(['burden', '--file', {str(case)!r}, '--country', 'UK']) == 0;"
        "assert not {'PySide6', 'matplotlib'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0


def test_the_manuals_example():
    docs = Path(__file__).parents[2] / "docs"
    manual = (docs / "burden.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], names := {})
    jobs = (docs / "jobs.md").read_text("utf-8")
    assert len(names["losses"]) == 2
    for row in names["losses"].itertuples():
        figures = f"{row.total_dqaly:,.0f} | {row.rank:.0f} | {row.deaths:,.0f} | {row.rank_by_deaths:.0f}"
        assert f"| {row.cause} | {figures} |" in jobs


def test_the_us_states_against_pandas(burden, cdc, paper_workbook):
    """Where nothing is suppressed the totals are equal; elsewhere the published deaths alone give less."""
    middles = {"Under 1 year": 0, "1-4 years": 3, "5-14 years": 10, "85 years and over": 93}
    middles |= {f"{low}-{low + 9} years": low + 5 for low in range(15, 85, 10)}
    loss = {sex: by_hand.loss_by_age("US", sex=sex.lower()) for sex in ("Male", "Female")}
    causes = ["COVID-19 Deaths", "Total Deaths", "Pneumonia Deaths", "Influenza Deaths"]
    frame = pd.read_csv(cdc, thousands=",", encoding="utf-8-sig")
    long = frame.melt(["State", "Sex", "Age group"], causes, "cause", "deaths")
    stated = long[(long["Sex"] == "All Sexes") & (long["Age group"] == "All Ages")].set_index(
        ["State", "cause"]
    )
    long = long[long["Sex"].isin(loss) & long["Age group"].isin(middles)].copy()
    long["dqaly"] = long["deaths"] * [
        loss[s][middles[a]][2] for s, a in zip(long["Sex"], long["Age group"], strict=True)
    ]
    sets = long.groupby(["State", "cause"])
    published, known, is_whole = sets["dqaly"].sum(), sets["deaths"].sum(), sets["deaths"].count() == 22

    ran = burden(paper_workbook, "--file", cdc, "--country", "US", *MIDPOINT)
    columns = ("deaths", "total_dqaly", "total_dqaly_low", "total_dqaly_high")
    deaths, total, low, high = (ran.figures(column, "area", "cause") for column in columns)
    assert len(total) == 54 * 6 and is_whole.sum() > 30
    for key, theirs in published.items():
        if pd.notna(all_ages := stated["deaths"][key]):
            assert deaths[key] == approx(all_ages)
        if is_whole[key] and known[key]:
            assert total[key] == approx(theirs * all_ages / known[key])
        assert theirs * (1 - 1e-9) <= low[key] <= total[key] <= high[key]
    summed = burden(paper_workbook, "--file", cdc, "--country", "US", "--by", "cause", *MIDPOINT).figures(
        "total_dqaly", "cause"
    )
    states = [
        value for (area, cause), value in total.items() if cause == causes[0] and area != "United States"
    ]
    assert summed[causes[0]] == approx(sum(states))
