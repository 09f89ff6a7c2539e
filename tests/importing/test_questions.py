"""A figure is dropped, added up or reinterpreted only where words and arithmetic agree. Else it is a question."""

import csv
import io
import math
import shlex
import shutil
from pathlib import Path

import pytest

from qalygui.files.importing.questions import Question
from qalygui.parsing.bands import Band
from tests.importing.doors import attempt, read

BANDS = ("0-14", "15-44", "45-64", "65+")


def by_age(heading, **sets):
    rows = (f"{name},{band},{n}" for name, own in sets.items() for band, n in zip(BANDS, own, strict=True))
    return " / ".join([f"{heading},age,deaths", *rows])


def weekly(*years):
    rows = (
        f"{year},{week},{band},{week % 3 + 1}"
        for year, last in years
        for week in range(1, last + 1)
        for band in ("0-64", "65+")
    )
    return " / ".join(["year,week,age,deaths", *rows])


REGIONS = by_age("region", Capital=(30, 50, 70, 900), North=(10, 20, 30, 400), South=(20, 30, 40, 500))
QUESTIONS = {
    "a few deaths of no readable age": (
        "age,deaths / Wee ones,1 / 1-64,40000 / 65+,90000",
        "--label",
        "Wee ones=0",
        130001,
    ),
    "a sum with no word": (REGIONS, "--label", "Capital=not total", 2100),
    "a sum that is a total": (REGIONS, "--label", "Capital=total", 1050),
    "a word with no sum": (
        by_age("region", Total=(1, 2, 3, 4), North=(10, 20, 30, 400)),
        "--label",
        "Total=not total",
        470,
    ),
    "a total row that differs": ("age,deaths / 0-64,400 / 65+,900 / Total,2000", "--sums", "parts", 1300),
    "a total column that differs": (
        "age,Jan,Feb,Total / 0-64,40,30,170 / 65+,90,80,270",
        "--sums",
        "parts",
        240,
    ),
    "both sexes that fall short": (
        "age,male,female,both / 0-64,40,30,7 / 65+,90,80,9",
        "--sums",
        "parts",
        240,
    ),
    "an overlapping band with more": (
        "age,deaths / 0-14,10 / 15-64,90 / 0-64,500 / 65+,900",
        "--label",
        "0-64=ignore",
        1000,
    ),
    "the same labels twice": ("age,deaths / 0-64,1 / 65+,200 / 0-64,3 / 65+,400", "--cells", "all", 604),
    "the second of the two": ("age,deaths / 0-64,1 / 65+,200 / 0-64,3 / 65+,400", "--cells", "B4:B5", 403),
    "words for a figure": ("age,deaths / 0-64,some / 65+,200 / Total,230", "--unreadable", "blank", 230),
    "a code for no sex": (
        "sex,age,deaths / "
        + " / ".join(f"{s},{b},{n}" for s, n in ((1, 40), (2, 50), (7, 60)) for b in BANDS),
        "--label",
        "7=unknown",
        600,
    ),
    "figures that only rise": (
        "date,age,deaths / 2020-04-01,0-64,5 / 2020-04-01,65+,90 / 2020-04-08,0-64,9 / 2020-04-08,65+,200",
        "--periods",
        "latest",
        209,
    ),
    "months beside other quarters": (
        "age,Jan 2020,Feb 2020,Q1 2020 / 0-64,40,30,100 / 65+,90,80,300",
        "--dates",
        "2020 Q01",
        400,
    ),
    "more deaths than the country has": ("age,deaths / 0-64,40000000 / 65+,9000000", "--large", "keep", 49e6),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_command_asks_and_takes_the_answer(cli, rows, book, tmp_path, name):
    text, flag, answer, deaths = QUESTIONS[name]
    (path := tmp_path / "table.csv").write_text(text.replace(" / ", "\n"))
    burden = "burden", "--file", path, "--country", "UK", "--by", "none", "--area", "all"
    country = "import", "deaths", path, "--into", book, "--country", "UK", "--area", "all"
    for command in (burden, country):
        status, _, said = cli(*command)
        assert (status, f"Choose with {flag}" in said) == (1, True), said
    assert float(rows(*burden, flag, answer)[0]["deaths"]) == pytest.approx(deaths)
    assert cli(*country, flag, answer)[0] == 0
    assert float(rows("compare", book, "--country", "UK", "--smr", "1")[0]["deaths"]) == pytest.approx(deaths)


@pytest.mark.parametrize(
    ("text", "deaths"),
    [
        (REGIONS.replace("Capital", "Total"), 1050),
        (REGIONS.replace("Capital", "UK").replace("North", "Wales").replace("South", "England"), 1050),
        (
            "date,age / 2020-01-03,80 / 2020-01-04,81 / 2020-01-04,82 / 2020-01-05,80 / 2020-01-05,81 / 2020-01-05,83",
            6,
        ),
        (
            "date,age,deaths / "
            + " / ".join(f"2020-04-0{day},{band},50" for day in (1, 2, 3) for band in BANDS),
            600,
        ),
    ],
)
def test_what_the_file_settles_is_not_asked(text, deaths):
    assert sum(read(text, area="all").banded["persons"].values()) == deaths


def test_weekly_files_take_the_latest_whole_year():
    result = read(weekly((2019, 52), (2020, 53), (2021, 20)))
    assert (result.source.period, result.source.left_out) == ("2020", ())
    assert result.total("persons") == 2 * sum(week % 3 + 1 for week in range(1, 54))


@pytest.mark.parametrize(("kind", "year"), [("deaths", "2021"), ("burden", "")])
def test_a_part_year_is_marked(kind, year):
    [mark] = read(weekly((2020, 53), (2021, 20)), kind, year=year).source.left_out
    assert mark.what.startswith("2021 is a part year")


def who(*rows):
    headings = "Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat," + ",".join(
        f"Deaths{n}" for n in range(1, 27)
    )
    lines = []
    for year, sex, form, columns in rows:
        figures = [str(10 * (n in columns) or "") for n in range(2, 26)]
        lines.append(f"9990,,,{year},104,AAA,{sex},{form},01,{10 * len(columns) + 1},{','.join(figures)},1")
    return " / ".join([headings, *lines])


@pytest.mark.parametrize(
    ("form", "columns", "bands"),
    [
        ("02", [2, 3, *range(7, 24)], ["0", "1–4", "5–9", "85+"]),
        ("8", [2, 3, *range(7, 20, 2)], ["0", "1–4", "5–14", "65+"]),
        ("NS", [2, 3, *range(9, 26)], ["0", "1–14", "15–19", "95+"]),
    ],
)
def test_the_whos_ages_follow_their_format(form, columns, bands):
    text = who((2000, 1, "00", range(2, 26)), *((2019, sex, form, columns) for sex in (1, 2, 9)))
    result = read(text, cause="")
    found = [band.label() for band in result.banded["male"]]
    assert [*found[:3], found[-1]] == bands
    assert result.total("persons") == 3 * (10 * len(columns) + 1)


def test_too_many_figures_ask_which_to_keep(monkeypatch):
    monkeypatch.setattr("qalygui.files.importing.reader.reading.MAX_FIGURES", 8)
    assert isinstance(attempt(REGIONS, "burden").error, Question)
    assert read(REGIONS, "burden", area="North").table.figures.sum() == 460


def test_the_shared_checks_of_reading(shared, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shared / "cases")
    with Path("checks.csv").open(encoding="utf-8") as file:
        checks = [check for check in csv.DictReader(file) if check["topic"] == "reading"]
    assert checks
    for check in checks:
        book = shutil.copyfile(shared / "authors" / "inputs.xlsx", tmp_path / "book.xlsx")
        for command in f"{check['commands']} --format csv".split(" && "):
            status, out, said = cli(*(book if word == "BOOK" else word for word in shlex.split(command)))
        if check["expect"] == "asks" or (status and check["or_asks"]):
            assert status == 1 and (check["or_asks"] or "Choose with" in said), check["commands"]
            continue
        wanted, expected = (
            dict(p.strip().split("=") for p in check[k].split(";") if "=" in p) for k in ("row", "expect")
        )
        found = [row for row in csv.DictReader(io.StringIO(out)) if wanted.items() <= row.items()]
        assert all(math.isclose(float(found[-1][k]), float(v), rel_tol=1e-3) for k, v in expected.items()), (
            check["commands"]
        )


def totals(result):
    return {sex: list(found.values()) for sex, found in result.banded.items()}


@pytest.mark.parametrize("heading", ["Age,Men,Female deaths", "ageGroup,maleDeaths,femaleDeaths"])
def test_each_sex_is_read_however_its_column_is_named(heading):
    assert totals(read(f"{heading} / 0-64,100,80 / 65+,900,1000")) == {
        "male": [100, 900],
        "female": [80, 1000],
    }


def test_deaths_of_an_unknown_month_are_counted():
    assert totals(read("Month,0-64,65+ / Jan,180,1000 / Feb,190,900 / Not stated,3,4")) == {
        "persons": [373, 1904]
    }


def test_a_last_band_may_go_on_in_the_row_below_and_else_is_asked_about():
    assert Band(80, None) in read("Area,0-69,70-74,75-79,80 y / ,,,,más / X,1,2,3,400").banded["persons"]
    with pytest.raises(Question, match="“80” may be one age"):
        read("Age,Deaths / 0-69,180 / 70-74,190 / 75-79,300 / 80,900")


def test_the_narrower_of_two_first_bands_with_the_same_deaths_is_taken():
    assert next(iter(read("Age,Deaths / 0-19,3 / 15-19,3 / 20+,900").banded["persons"])) == Band(15, 19)


def test_dates_and_small_counts_are_no_ages():
    rows = (
        f"{week},0{week}/01/2020,{age},0,{n}" for week in range(1, 9) for age, n in (("0-64", 2), ("65+", 9))
    )
    text = "\n".join(["Week,End Week,Age Group,Flu deaths,COVID-19 deaths", *rows])
    assert totals(read(text, column="COVID-19 deaths", periods="sum")) == {"persons": [16, 72]}


def test_a_title_with_a_comma_does_not_hide_the_tabs():
    assert totals(read("Deaths of women, 2020\nage\tdeaths\n65-74\t35\n75+\t145"))["female"] == [35, 145]


def test_a_year_may_have_a_footnote_joined_to_it():
    text = "Age,1961,19621,1963,1964 / 0-64,1,200,3,4 / 65+,5,600,7,8"
    assert totals(read(text, year="1962")) == {"persons": [200, 600]}


def test_the_uns_data_portal():
    heading = (
        "IndicatorId,IndicatorName,Source,SourceYear,LocationId,Location,Iso2,TimeId,Time,VariantId,Variant,"
    )
    heading += "SexId,Sex,AgeId,AgeStart,AgeEnd,Age,CategoryId,Category,EstimateTypeId,EstimateType,Value"
    ages = [(42, 0, 5, "0-4"), (43, 5, 10, "5-9"), (44, 10, 15, "10-14"), (45, 15, "", "15+")]
    rows = (
        f"64,Deaths by age and sex,World Population Prospects,2024,516,Namibia,NA,{year - 1949},{year},4,Median,"
        f"{code},{sex},{number},{low},{end},{age},0,Not applicable,1,Model-based Estimates,"
        f"{n * (100 + low + year % 10)}"
        for year in (2021, 2022)
        for code, sex, n in ((1, "Male", 2), (2, "Female", 1), (3, "Both sexes", 3))
        for number, low, end, age in ages
    )
    result = read("\n".join([heading, *rows]))
    assert result.banded["female"] == {
        Band(0, 4): 102,
        Band(5, 9): 107,
        Band(10, 14): 112,
        Band(15, None): 117,
    }
    assert (result.source.area, result.source.period) == ("Namibia", "2022")


def test_the_pooled_stmf_file_takes_the_latest_whole_year():
    bands = ["0_14", "15_64", "65_74", "75_84", "85p", "Total"]
    heading = [
        "CountryCode,Year,Week,Sex",
        *(f"{a}{band}" for a in "DR" for band in bands),
        "Split,SplitSex,Forecast",
    ]
    rows = (
        f"{code},{year},{week},{sex},{','.join(str(n * (d + week % 2)) for d in (1, 20, 30, 40, 50))},"
        f"{n * (141 + 5 * (week % 2))},0.0001,0.002,0.01,0.04,0.15,0.009,1,0,{int(year == 2021)}"
        for code in ("AUT", "BEL")
        for year, weeks in ((2019, 52), (2020, 53), (2021, 9))
        for week in range(1, weeks + 1)
        for sex, n in (("m", 1), ("f", 2), ("b", 3))
    )
    result = read("\n".join(["# Short-term Mortality Fluctuations", ",".join(heading), *rows]), area="BEL")
    assert (result.source.period, result.banded["male"][Band(85, None)]) == ("2020", 50 * 53 + 27)


def test_an_accent_is_the_same_however_it_is_encoded():
    assert read("Area,Age,Deaths / Côte,0-64,100 / Co\u0302te,65+,900", "burden").table.set_count == 1


@pytest.mark.parametrize("top", ["Programme costs (£ thousands) /  / option,cost", "option,cost (£000)"])
def test_costs_in_thousands_are_asked_about(top):
    with pytest.raises(Question, match="--times"):
        read(f"{top} / A,1.5 / B,20", "costs")
    assert read(f"{top} / A,1.5 / B,20", "costs", times="1000").made["cost"] == (1500, 20_000)


def test_costs_may_have_their_years_across_or_be_added_up():
    across = read("Strategy,2025,2026,Total / A,1,2,3 / B,4,5,9", "costs").made
    assert (across["year"], across["cost"]) == (("2025", "2026") * 2, (1, 2, 4, 5))
    text = "option,item,cost / A,Staff,10 / A,Vials,20 / A,Total,30 / B,Staff,1 / B,Vials,2 / B,Total,3"
    with pytest.raises(Question, match='item=…": Staff; Vials; Total; all'):
        read(text, "costs")
    assert read(text, "costs", where="item=all").made["cost"] == (30, 3)


def test_populations_by_age_and_sex_may_be_added_up_but_no_age_twice():
    with pytest.raises(Question, match="“Sex”"):
        read("Region,Sex,Population / N,Male,500 / N,Female,500", "people")
    ages = {"0-64": 400, "65+": 100, "0-14": 90}
    rows = [f"{area},{sex},{age},{ages[age]}" for area in "NS" for sex in ("Male", "Female") for age in ages]
    text = "\n".join(["Region,Sex,Age,Population", *rows])
    with pytest.raises(Question, match="“Age”"):
        read(text, "people", "--where=Sex=all")
    with pytest.raises(Question, match="overlap"):
        read(text, "people", "--where=Sex=all", "--where=Age=all")
    made = read(text, "people", "--where=Sex=all", "--where=Age=0-64", "--where=Age=65+").made
    assert made["population"] == (1000, 1000)


def test_unnamed_columns_among_others_are_not_taken_for_a_models_deaths():
    text = "age,incidence_a,Lwx_a,Lwx_b / 0-64,0.1,900.5,910.5 / 65+,0.2,400.5,410.5"
    with pytest.raises(Question, match="counts deaths"):
        read(text, "programme")


@pytest.mark.parametrize(
    ("heading", "years"),
    [
        ("Year", ("2021-01-01", "2022-01-01")),
        ("Year ending", ("31/03/2021", "31/03/2022")),
        *(("Year", ("2021", "2022", part)) for part in ("2023 YTD", "2023 (Jan-Jun)", "2023*")),
    ],
)
def test_the_latest_whole_year_however_it_is_written(heading, years):
    rows = (f"{year},0-64,{n} / {year},65+,{9 * n}" for year, n in zip(years, (100, 110, 50), strict=False))
    result = read(" / ".join([f"{heading},Age,Deaths", *rows]))
    assert (totals(result), result.source.period) == ({"persons": [110, 990]}, "2022")


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("costs", "option,cost / A,5 / B,6 /  / All figures in £'000s", "--times"),
        ("people", "area,population / A,5 / B,6 /  / Figures are in thousands", "--times"),
        ("deaths", "Age,Deaths / 0-64,1.2 / 65+,9.1 /  / Figures are in thousands", "--times"),
        ("burden", "Age,2022 / 0-64,120 / 65+,900 /  / Note: figures are rates per 100000", "rates"),
        ("deaths", "Deaths per 100000 population / Age,2022 / 0-64,120 / 65+,900", "rates"),
        ("deaths", "Age,Deaths / 0-64,120 / 65+,900 / Non-residents,45", "Non-residents"),
        ("costs", "option,2025,2026,Total / A,1,2,9 / B,4,5,9", "--sums"),
        ("groups", "Region,Population,QALE / N,11,62 / E,10,66 / W,9,69 / England,30,65", "England"),
    ],
)
def test_what_only_words_or_only_sums_suggest_is_asked(kind, text, words):
    with pytest.raises(Question, match=words):
        read(text, kind)


@pytest.mark.parametrize("part", ["Staff subtotal", "of which nurses"])
def test_costs_that_may_restate_others_are_not_added_unasked(part):
    text = f"option,item,cost / A,Staff,60 / A,{part},40 / A,Doses,900"
    with pytest.raises(Question, match=part):
        read(text, "costs", where="item=all")
    assert read(text, "costs", where="item=all", label=f"{part}=total").made["cost"] == (960,)


def test_a_count_may_have_a_footnote():
    assert totals(read("Age,Deaths / 0-64,110¹ / 65+,900")) == {"persons": [110, 900]}


def test_a_total_among_the_years_of_costs_is_checked_and_left_out():
    text = "option,year,cost / A,2025,5 / A,2026,6 / A,Subtotal,{}"
    assert read(text.format(11), "costs").made["cost"] == (5, 6)
    with pytest.raises(Question, match="Subtotal"):
        read(text.format(20), "costs")
    assert read(text.format(20), "costs", label="Subtotal=total").made["cost"] == (5, 6)


def test_survivors_outrank_a_death_rate_that_may_be_a_probability():
    q = [0.0001 * 1.085**age for age in range(100)]
    rows = (f"{age},{q[age]:.6f},{100_000 * math.prod(1 - one for one in q[:age]):.3f}" for age in range(100))
    result = read("\n".join(["Age,Death rate,Survivors", *rows]), "life-table", sex="male")
    assert result.life_tables["male"].q[90] == pytest.approx(q[90], rel=1e-4)
