import pytest

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.norm_sets import norm_sets
from qalygui.analysis.data.schemas import NORMS
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing.edits import replace_table
from qalygui.analysis.library.norms import sets_for
from qalygui.errors import InputError
from qalygui.files.importing.adding import add
from tests.importing.doors import kind_of, read


def imported(text, kind="deaths", **answers):
    return read(text, kind, **answers)


def figures(result, sex="persons"):
    return {band.label("-"): value for band, value in result.banded[sex].items()}


def notes(result):
    return " ".join(note.text for note in result.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Age,Deaths / 0-49,40 / 50-69,300 / 70+,1200",
        "0-49\t40 / 50-69\t300 / 70+\t1200",
        "Age;Deaths;%;Rate per 100,000 / Total;1.540;100;12 / under 50;40;2,6;1 / "
        "50 to 69;300;19,5;9 / 70 and over;1.200;77,9;80",
        "Age,Deaths / 0-50,40 / 50-70,300 / 70+,1200",
        "Age,Deaths / 0-49,40 / 50-69,300 / 0-69,340 / 70+,1200 / 50+,1500 / Unknown,7",
        "low,high,n / 0,49,40 / 50,69,300 / 70,,1200",
        "0-49,50-69,70+,Total / 40,300,1200,1540",
        "Age,2020,2021 / 0-49,1,40 / 50-69,2,300 / 70+,3,1200",
        "Age,Males,Females,Total / 0-49,30,10,40 / 50-69,200,100,300 / 70+,500,700,1200",
        "Week,Age,Deaths / 1,0-49,30 / 1,50-69,200 / 1,70+,700 / 2,0-49,10 / 2,50-69,100 / 2,70+,500",
        "Age,Jan,Feb,Total / 0-49,30,10,40 / 50-69,200,100,300 / 70+,700,500,1200",
        "Month,Age,Deaths / Jan,0-49,30 / Jan,50-69,200 / Jan,70+,700 / Feb,0-49,10 / Feb,50-69,100 / Feb,70+,500"
        " / Total,0-49,40 / Total,50-69,300 / Total,70+,1200",
        "Cumulative deaths / Date,0-49,50-69,70+ / 13/05/2020,4,30,120 / 01/06/2020,40,300,1200",
        "Age,Total,Males / 0-49,40,30 / 50-69,300,200 / 70+,1200,500",
        "Age,Deaths (thousands) / 0-49,0.04 / 50-69,0.3 / 70+,1.2",
        "AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT / Y0T49,2021,40,0 / Y50T69,2021,300,0 / Y_OPEN,2021,1200,0",
        "Date,0-49,50-69,70+ / 43924,30,200,700 / 43938,10,100,500",
        "Age,Jan,Feb,Q1 2020 / 0-49,30,10,40 / 50-69,200,100,300 / 70+,700,500,1200",
        "Cumulative deaths / Week,0-49,50-69,70+ / 52,1,2,3 / 53,4,30,120 / 1,40,300,1200",
        "Cumulative deaths / Date,0-49,50-69,70+ / 4/5/20,1,2,3 / 4/12/20,4,30,120 / 5/3/20,40,300,1200",
        "Age,Cases,Deaths / 0-49,9000,40 / 50-69,7000,300 / 70+,5000,1200",
        "Age,Population,Deaths / 0-49,900000,40 / 50-69,700000,300 / 70+,500000,1200",
    ],
)
def test_deaths_as_people_write_them(text):
    result = imported(text)
    assert (figures(result), result.unit) == ({"0-49": 40, "50-69": 300, "70+": 1200}, "counts")
    assert "can't be read" not in notes(result)
    assert kind_of(text) == "deaths"


def test_a_band_that_excel_made_a_date():
    assert figures(imported("Age,Deaths / 0-9,1 / Oct-19,2 / 20-59,30 / 60+,400"))["10-19"] == 2


@pytest.mark.parametrize(
    ("cells", "unit"),
    [(("10%", "30%", "60%"), "shares"), ((0.1, 0.3, 0.6), "shares"), ((10.5, 29.5, 60), "percent")],
)
def test_shares(cells, unit):
    assert imported("Age,Share / 0-49,{} / 50-69,{} / 70+,{}".format(*cells)).unit == unit


def test_nothing_is_left_out_silently():
    result = imported("Age,Deaths / 0-49,<5 / 50-69,300 / 70+,1200 / 0-69,303 / Unknown,7 / Total,1600")
    for said in (
        "1 suppressed",
        "ages 0–49",
        "overlap the bands that were taken: 0–69",
        "7 deaths of unknown age",
        "1,600",
    ):
        assert said in notes(result)


@pytest.mark.parametrize(
    ("kind", "figures_"), [("deaths", (40, 300, 1200, 70)), ("norms", (0.9, 0.8, 0.7, 0.6))]
)
def test_a_label_that_is_no_band_is_asked_about(kind, figures_):
    text = "Age,Value / 0-49,{} / 50-69,{} / 70-89,{} / The oldest,{}".format(*figures_)
    with pytest.raises(InputError, match=r"B5.*“The oldest”.*--label"):
        imported(text, kind)
    assert figures(imported(text, kind, **{"meaning:the oldest": "90+"}))["90+"] == figures_[-1]
    assert "90+" not in figures(imported(text, kind, **{"meaning:the oldest": "ignore"}))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Age,Deaths / 0-49,40 / 60-69,300 / 70+,1200", "leave a gap at 50–59"),
        ("Age,Deaths / 0-49,40 / 45-69,300 / 70+,1200", "overlap"),
        ("Age,Deaths / 0-49,40 / 50-69,-3 / 70+,1200", "B3.*negative"),
        ("Age,Deaths / 0-49,0 / 50-69,0 / 70+,0", "no deaths"),
        ("Age,n / 0-49,4 / 50-69,30 / 70+,50", "--unit: counts; shares"),
        ("Age;Deaths / 0-49;1,234 / 50-69;2,345 / 70+;3,456", "--separator"),
        ("Age,Men,Women / 0-49,0.1,0.2 / 50-69,0.3,0.3 / 70+,0.6,0.5", "split of deaths"),
        ("Date,0-49,50-69,70+ / 2020-05-01,4,30,120 / 2020-06-01,40,300,1200", "--periods"),
        ("Deaths per 100,000 people / Age,Men,Women / 0-49,4.5,3.1 / 50+,300.2,200.1", "speak of rates"),
        (
            "Population by age, 2020 / Age,Men,Women / 0-49,4500,3100 / 50+,3002,2001",
            "speak of rates, people",
        ),
        ("Cause,Age,Deaths / Flu,0-69,40 / Flu,70+,300 / Falls,0-69,50 / Falls,70+,90", "--area: Flu; Falls"),
    ],
)
def test_doubtful_deaths_are_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        imported(text)


@pytest.mark.parametrize(
    ("heading", "labels", "tenths"),
    [
        ("Week", "51 52 53 1 2", (1, 2, 5, 8, 10)),
        ("Date", "11/1/2020 12/1/2020 12/8/2020 1/2/2021 2/1/2021", (1, 2, 5, 8, 10)),
        ("Date", "2/1/2021 1/2/2021 12/8/2020 12/1/2020", (10, 8, 5, 2)),
        ("Monat", "Januar Februar März April Mai Juni", (1, 2, 3, 5, 8, 10)),
        ("Week", "1 2 3 4 5 6 7", (1, 3, 6, 9, 8, 9, 10)),
    ],
)
def test_running_totals_are_not_added_up(heading, labels, tenths):
    rows = (f"{label},{4 * n},{30 * n},{120 * n}" for label, n in zip(labels.split(), tenths, strict=True))
    text = " / ".join((f"{heading},0-49,50-69,70+", *rows))
    with pytest.raises(InputError, match="--periods"):
        imported(text)
    assert figures(imported(text, periods="latest")) == {"0-49": 40, "50-69": 300, "70+": 1200}


@pytest.mark.parametrize("last", ["Total", "2019-2020"])
def test_years_are_not_added_to_their_total(last):
    result = imported(f"Age,2019,2020,{last} / 0-69,100,200,300 / 70+,500,700,1200", year="all")
    assert figures(result) == {"0-69": 300, "70+": 1200}
    assert "left out" in notes(result)


@pytest.mark.parametrize(("year", "deaths"), [("", 1000), ("2020", 600), ("2021", 400)])
def test_months_are_not_added_to_their_years(year, deaths):
    periods = [
        ("01/01/2020,09/23/2023", 1000),
        ("01/01/2020,12/31/2020", 600),
        ("01/01/2021,12/31/2021", 400),
        ("01/01/2020,01/31/2020", 350),
        ("02/01/2020,02/29/2020", 250),
        ("01/01/2021,01/31/2021", 400),
    ]
    rows = (f"{dates},{band},{count}" for dates, count in periods for band in ("0-69", "70+"))
    text = " / ".join(("Start Date,End Date,Age,Deaths", *rows))
    assert figures(imported(text, periods="sum", year=year))["70+"] == deaths


def test_a_database_export_with_totals_first_and_notes_last():
    rows = [
        f"{year}\tSE\t{age}\t{sex}\t{count}\tNot Applicable"
        for age, count in (("Total", 1500), ("0-49", "Suppressed"), ("50-69", 300), ("70+", 1200))
        for year in ("2021", "2022", "2023 (provisional)")
        for sex in "MF"
    ]
    result = imported(" / ".join(("Year\tGeo\tAge\tSex\tValue\tRate", *rows, '"---"', '"Year/Month: 2019"')))
    assert (result.source.area, result.source.period) == ("SE", "2023")
    assert figures(result, "female") == {"0-49": 0, "50-69": 300, "70+": 1200}
    assert "“2023 (provisional)”" in notes(result)
    assert "may be too few" not in notes(result)  # the totals show that the suppressed cells hold none


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Age,Deaths / 15-69,300 / 70+,1200", "no band under age 15"),
        ("Age,Deaths / 0-69,300 / 70-89,1200", "no band over age 89"),
        ("Age,Deaths / Babies,10 / 1-69,300 / 70+,1200", "“Babies” (10) can't be read"),
        ("Age,Week 1,Week 2,Week 1 / 0-69,30,20,30 / 70+,120,90,120", "counted once"),
        ("Age,Total,Men,Women / 0-69,300,100,100 / 70+,1200,500,500", "sexes add up to 1,200"),
        ("Sex,Age,Deaths / 1,0-69,300 / 1,70+,900 / 2,0-69,200 / 2,70+,800", "1 is read as males"),
    ],
)
def test_assumptions_are_said(text, said):
    assert said in notes(imported(text))


def test_separators_are_decided_for_the_whole_table():
    result = imported("Age;Men;Women / 0-69;1,300;900 / 70+;5,200;4,800")
    assert figures(result, "male") == {"0-69": 1300, "70+": 5200}


def test_a_third_sex_code_is_not_taken_for_the_total():
    rows = (f"{sex},{band},{n}" for sex, n in ((1, 300), (2, 200), (9, 4)) for band in ("0-69", "70+"))
    result = imported(" / ".join(("Sex,Age,Deaths", *rows)))
    assert [figures(result, sex)["70+"] for sex in ("male", "female", "persons")] == [300, 200, 504]


def test_the_date_of_an_export_is_not_its_period():
    assert not imported("Exported: 2024-01-10 / Age,Deaths / 0-69,300 / 70+,1200").source.period


@pytest.mark.parametrize(
    "text",
    [
        "Age,Mean,SD,N / 18-44,0.93,0.15,900 / 45-74,0.82,0.2,800 / 75+,0.73,0.3,200",
        "Age,EQ-5D index,Lower 95% CI,Upper 95% CI / 18-44,0.93,0.9,0.96 / 45-74,0.82,0.8,0.84 / 75+,0.73,0.7,0.76",
        "Age\t18–44\t45–74\t75–84 / Mean\t0,93\t0,82\t0,73 / SE\t0,01\t0,01\t0,02",
        "Age,Score / 18-44,93 / 45-74,82 / 75+,73",
    ],
)
def test_norms_cover_every_age(text):
    assert figures(imported(text, "norms")) == {"0-17": 0.93, "18-44": 0.93, "45-74": 0.82, "75+": 0.73}
    assert figures(imported(text, "norms", **{"fill-young": "1"}))["0-17"] == 1


def test_every_set_in_the_library_passes_the_checks(bundled):
    assert len({found.country for found in norm_sets()}) >= 15
    for found in norm_sets():
        analysis = replace_table(bundled, TableRef("UK", "norms"), found.table())
        assert check_country(analysis.population("UK")).inputs, found.name
        assert found.citation
    assert {found.country for found in sets_for("United States of America")} == {"US"}
    assert not sets_for("Australia")


@pytest.mark.parametrize("column", ["female", "value"])
def test_importing_one_sexs_norms_keeps_the_others_standard_errors(bundled, column):
    old = {"low": [0, 60], "high": [59, None], column: [0.9, 0.7], f"{column}_se": [0.01, 0.02]}
    analysis = replace_table(bundled, TableRef("UK", "norms"), Table.of(NORMS, old))
    new = imported("Age,EQ-5D / 0-39,0.95 / 40-59,0.85 / 60+,0.75", "norms", sex="male")
    norms = add(analysis, new, "UK", {}).population("UK").norms
    assert (norms["male"], norms["female"]) == ((0.95, 0.85, 0.75), (0.9, 0.9, 0.7))
    assert norms["female_se"] == (0.01, 0.01, 0.02)


@pytest.mark.parametrize(
    "text",
    [
        "Age,Deaths / Males / 0-49,30 / 50+,700 / Females / 0-49,10 / 50+,800 / Total / 0-49,40 / 50+,1500",
        ",,Kalenderwoche / Nr.,Alter,1,2,3,4,5,6,7 / 1,Insgesamt,540,200,200,200,200,100,100 / 2,0-50,40,0,0,0,0,0,0"
        " / 3,50 u. mehr,500,200,200,200,200,100,100",
        'Age at death,Value / "Age at death, all ages",1540 / "Age at death, 0 to 49 years",40'
        ' / "Age at death, 50 years and over",1500',
        "Date,Week ending,0-49,50+ / 2020-03-03,2020-03-08,30,900 / 2020-03-04,2020-03-08,5,100"
        " / 2020-03-10,2020-03-15,5,500",
        "Cause,unter 50,50 und mehr,Alter unbekannt / Flu,40,1500,2",
        "Year,Time,Age,Deaths / 2020,1,0-49,1 / 2020,1,50+,2 / 2021,2,0-49,40 / 2021,2,50+,1500",
    ],
)
def test_layouts_of_statistics_offices(text):
    assert figures(imported(text)) == {"0-49": 40, "50+": 1500}


@pytest.mark.parametrize(
    "text",
    [
        "Age,Deaths / 0-49,1,040 / 50+,1,500",
        "Age,Deaths,Note / 0-49,40,a / 50-69,300,b / 70+,1,500,c",
        "Area,Age,Deaths / Peru,0-49,40 / Peru,50+,300 / Korea, South,0-49,40 / Korea, South,50+,70",
        "Area,0-49,50+ / Peru,40,300 / Chad,40,1,500",
    ],
)
def test_a_row_is_never_cut_short(text):
    with pytest.raises(InputError, match=r"row \d: there are \d cells"):
        imported(text)


def test_runs_with_the_same_labels_are_offered():
    text = "Age,Deaths,Deaths / 0-49,40,50 / 50+,300,400"
    with pytest.raises(InputError, match=r"--cells: .*B2:B3; .*C2:C3"):
        imported(text)
    assert figures(imported(text, cells="C2:C3")) == {"0-49": 50, "50+": 400}


def test_a_label_typed_in_several_ways_is_one_set():
    text = "Area,Age,Deaths / north.,0-49,40 / North,50-69,300 / North,70+,900 / South,0-69,7 / Total,,1247"
    result = imported(text, area="North")
    assert figures(result) == {"0-49": 40, "50-69": 300, "70+": 900}
    assert "2 more: South; Total" in notes(result)
