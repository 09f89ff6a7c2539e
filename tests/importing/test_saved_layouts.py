"""A layout can be printed, corrected and given back; and it finds its table again in next year's file."""

import json
from dataclasses import replace

import openpyxl
import pytest

from qalygui.analysis.data.comorbidity import Comorbidity
from qalygui.analysis.data.source import Source
from qalygui.files.importing import adding
from qalygui.files.importing.effects import layout_for_update
from qalygui.files.importing.questions import Question
from qalygui.files.importing.saving import from_json
from qalygui.files.workbook import open_workbook
from qalygui.files.workbook.migrations.from_2_recipes import as_layout
from tests.importing.doors import read


def long_table(
    years=(2021, 2022),
    regions=("North", "South"),
    heading="Region,Year,Age,Deaths,Rate",
    top="",
    foot="Source: A",
):
    cells = {"Note": "", "Rate": 1.5, "Cases": 9}
    rows = (
        ",".join(
            str({"Region": region, "Year": year, "Age": age, "Deaths": n + year % 10, **cells}.get(name, 7))
            for name in heading.split(",")
        )
        for number, region in enumerate(regions)
        for year in years
        for age, n in (("0-64", 100 * (number + 1)), ("65+", 900))
    )
    return "\n".join([*top.splitlines(), heading, *rows, "", foot])


@pytest.fixture
def load(cli, book, tmp_path):
    def load(text, *flags):
        path = text
        if isinstance(text, str):
            (path := tmp_path / "deaths.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        status, _, said = cli("import", "deaths", path, "--into", book, "--country", "UK", *flags)
        deaths = open_workbook(book).analysis.population("UK").deaths
        return said if status else (deaths.source.period, list(deaths["value"]))

    return load


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"top": "Deaths by region\nRevised\n", "foot": "1 Provisional\nSource: B"},
        {"heading": "Note,Year,Region,Age,Cases,Rate,Deaths"},
        {"regions": ("North", "South", "East")},
    ],
)
def test_update_finds_the_table_by_its_headings(load, book, changes):
    assert load(long_table(), "--area", "South", "--year", "2021") == ("2021", [201, 901])
    assert load(long_table(years=(2021, 2022, 2023), **changes), "--update") == ("2023", [203, 903])
    assert len(list(book.parent.rglob("*.xlsx"))) > 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"heading": "Region,Year,Age,Cases,Rate"}, "no column headed “deaths”"),
        ({"regions": ("North", "East")}, "no “South” under “Region”"),
        ({"heading": "Sex,Week,Band,Count"}, "no row with the headings"),
    ],
)
def test_update_says_where_it_no_longer_fits(load, changes, words):
    load(long_table(), "--area", "South")
    assert words in load(long_table(**changes), "--update")


def test_update_takes_new_columns_of_years_and_keeps_corrections(load):
    first = "Group,2021,2022 / Young,10,20 / Old,100,200"
    assert load(first, "--role", "Group=age", "--label", "Young=0-64", "--label", "Old=65+")[1] == [20, 200]
    assert load("Title /  / Group,2021,2022,2023 / Young,10,20,30 / Old,100,200,300", "--update") == (
        "2023",
        [30, 300],
    )
    assert "“Middle”" in load("Group,2024 / Young,1 / Middle,2 / Old,3", "--update")


def test_update_takes_the_new_title_and_refuses_new_bands(load):
    assert load("Deaths in 2021 /  / Area,0-64,65+ / UK,10,200") == ("2021", [10, 200])
    assert load("Deaths in 2022 /  / Area,0-64,65+ / UK,11,210", "--update") == ("2022", [11, 210])
    assert "no longer fits" in load("Deaths in 2023 /  / Area,0-64,65+,Unknown / UK,11,210,90", "--update")


def test_update_never_falls_back_to_another_sheet(load, tmp_path):
    def workbook(*names):
        book = openpyxl.Workbook()
        for number, name in enumerate(names, 1):
            sheet = book.create_sheet(name)
            for row in (("Age", "Deaths"), ("0-64", 100 * number), ("65+", 900)):
                sheet.append(row)
        book.save(path := tmp_path / "deaths.xlsx")
        return path

    assert load(workbook("Falls 2021", "Fires 2021"), "--sheet", "Fires 2021") == ("2021", [200, 900])
    assert load(workbook("Falls 2022", "Fires 2021", "Fires 2022"), "--update") == ("2022", [300, 900])
    assert "no sheet “Fires 2022”" in load(workbook("Falls 2023", "Roads 2023"), "--update")


def test_a_printed_layout_can_be_corrected_and_given_back(cli, load, tmp_path):
    (path := tmp_path / "table.csv").write_text(long_table(heading="Region,Year,Age,Deaths,Cases"))
    status, out, _ = cli("layout", path, "--area", "North")
    layout = json.loads(out)
    assert (status, layout["tables"][0]["figures"], layout["keep"]) == (
        0,
        {"D": "deaths"},
        {"Region": ["North"]},
    )
    assert (layout["delimiter"], layout["answers"]["year"]) == (",", "2022")
    layout["tables"][0]["figures"] = {"E": "deaths"}
    (saved := tmp_path / "layout.json").write_text(json.dumps(layout))
    assert load(path, "--layout", saved, "--unit", "counts") == ("2022", [9, 9])
    assert load(path, "--layout", saved, "--year", "2021", "--unit", "counts")[0] == "2021"


def test_a_layout_that_is_written_by_hand_needs_no_guess(load, tmp_path):
    table = {
        "rows": [2, 3],
        "figures": {"A": "deaths"},
        "labels": [{"name": "A", "role": "age", "columns": ["C"]}],
    }
    layout = {
        "kind": "deaths",
        "delimiter": "!",
        "tables": [table],
        "meanings": {"A": {"a": "0-64", "b": "65+"}},
    }
    (saved := tmp_path / "layout.json").write_text(json.dumps(layout))
    assert load("1!2!3 / 40!7!a / 900!8!b / 5!9!c", "--layout", saved) == ("", [40, 900])


def laid_out(rows=(2, 3), role="deaths", headings=(), **label):
    labels = [{"name": "A", "role": "age", **label}]
    table = {"rows": rows, "figures": {"B": role}, "headings": headings, "labels": labels}
    return json.dumps({"kind": "deaths", "tables": [table]})


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "[]",
        laid_out(rows=(0, 3), columns=["A"]),
        laid_out(rows=(2, 99), columns=["A"]),
        laid_out(role="qalys", columns=["A"]),
        laid_out(headings=[70], columns=["A"]),
        laid_out(name=1, text=5),
    ],
)
def test_a_bad_layout_is_refused_in_words(load, tmp_path, text):
    (saved := tmp_path / "layout.json").write_text(text)
    said = load("age,deaths / 0-64,1 / 65+,200", "--layout", saved)
    assert said.startswith("error: ") and "fault of its own" not in said


def test_the_encoding_and_delimiter_can_be_overruled(rows, tmp_path):
    (path := tmp_path / "t.csv").write_bytes("area!age!deaths\nŁódź!0-64!10\nŁódź!65+!200\n".encode("cp1250"))
    [row] = rows(
        "burden",
        "--file",
        path,
        "--country",
        "UK",
        "--encoding",
        "cp1250",
        "--delimiter",
        "!",
        "--by",
        "area",
    )
    assert (row["area"], float(row["deaths"])) == ("Łódź", 210)


def test_a_recipe_of_format_2_still_updates():
    recipe = {
        "kind": "deaths",
        "where": [["Region", "South"], ["Year", "2021"]],
        "answers": [["suppressed", "count as zero"]],
    }
    saved = from_json(as_layout(json.dumps(recipe)))
    assert saved.answers == {"suppressed": "zero"}
    result = read(long_table(years=(2021, 2023)), saved=saved)
    assert (list(result.banded["persons"].values()), from_json(result.source.layout).keep) == (
        [203, 903],
        {"Region": ("South",)},
    )


def test_update_asks_for_the_unit_again():
    source = read("option,cost (£000) / A,5 / B,6", "costs", times="1000").made.source
    with pytest.raises(Question, match="--times"):
        read("Costs /  / option,cost (£m) / A,5000 / B,6000", "costs", saved=layout_for_update(source))


def test_update_skips_the_rows_that_were_skipped():
    first = read(text := "option,cost / A,5 / Old plan,7 / B,6", "costs").layout
    skipping = first._replace(tables=(first.tables[0]._replace(skipped=(2,)),))
    saved = layout_for_update(read(text, "costs", saved=skipping).made.source)
    assert read("option,cost / A,8 / B,9 / Old plan,7", "costs", saved=saved).made["cost"] == (8, 9)


@pytest.mark.parametrize(("region", "smr"), [("South", 2), ("North", 1)])
def test_deaths_of_format_2_keep_their_smr_when_the_same_set_is_read_again(bundled, region, smr):
    recipe = as_layout(json.dumps({"kind": "deaths", "where": [["Region", "South"]]}))
    country = bundled.population("UK")
    old = replace(country.deaths, source=Source(layout=recipe), comorbidity=Comorbidity("own", 2))
    analysis = replace(bundled, populations=(country.with_table(old),))
    updated = adding.add(analysis, read(long_table(), area=region), "UK", {})
    assert updated.current.deaths.comorbidity.smr == smr
