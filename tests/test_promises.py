"""What a release offered goes on working: its flags, shortcuts and workbooks, with the same results.

The files in ``tests/workbooks`` were saved and printed by a release. Never make them again with a later one.
"""

import csv
import re
from pathlib import Path

import openpyxl
import pytest

from qalygui.analysis.checks import all_problems
from qalygui.analysis.data.datasets import datasets_of
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import parse_discount
from qalygui.analysis.data.source import Omission
from qalygui.files.importing.saving import from_json
from qalygui.files.workbook import open_workbook, save_workbook

WORKBOOKS = Path(__file__).parent / "workbooks"
RELEASED = ["format-1-full", "format-2"]
METHOD = "--deaths-by-sex --discount --female-share --pooling --qcm --sex --smr --timing --until-age --within-band "
FLAGS_OF_1_0 = {
    "check": "--format",
    "compare": METHOD + "--country --deaths --format --gap --population --value-per-qaly",
    "convert": "--classic --output -o",
    "export": METHOD + "--country --output -o",
    "import": "--area --cells --column --country --fill-young --into --like --measure --per "
    "--periods --separator --sex --sheet --unit --year",
    "inequality": METHOD + "--ages-at-death --alpha --country --deaths --epsilon --format --indices --losses "
    "--most-deprived --sheet --steps --workbook",
    "run": METHOD + "--by --country --format",
    "self-test": "--on-screen",
    "sensitivity": METHOD + "--by --country --draws --each --format --saved --scenario --seed --vary",
    "shortfall": METHOD + "--age --country --format --remaining",
}


@pytest.mark.parametrize("command", FLAGS_OF_1_0)
def test_every_released_flag_is_still_offered(command, cli):
    offered = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", cli(command, "--help")[1])
    assert set(FLAGS_OF_1_0[command].split()) <= set(offered)


def opened_whole(name):
    opened = open_workbook(WORKBOOKS / f"{name}.xlsx")
    assert [note.code for note in opened.analysis.notes] == ["old-defaults"] and not opened.losses
    assert not [problem for problem in all_problems(opened.analysis) if problem.severity == "error"]
    return opened.analysis


def as_expected(cell):
    try:
        return pytest.approx(float(cell), rel=1e-9, abs=1e-12)
    except ValueError:
        return {"green-book": "green-book-2022"}.get(cell, cell)  # the same rates, by today's name


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_workbook_gives_the_results_that_its_release_gave(name, cli):
    path = WORKBOOKS / f"{name}.xlsx"
    _, *runs = path.with_suffix(".txt").read_text(encoding="utf-8").split("\n$ ")
    assert len(runs) >= 9
    for command, *lines in map(str.splitlines, runs):
        status, out, _ = cli(
            *(path if word == "WORKBOOK" else word for word in command.split()), "--format", "csv"
        )
        rows, released = list(csv.DictReader(out.splitlines())), list(csv.DictReader(lines))
        assert status == 0 and len(rows) == len(released) > 0, command
        for row, old in zip(rows, released, strict=True):
            for key, expected in zip(old, map(as_expected, old.values()), strict=True):
                assert (row[key] if isinstance(expected, str) else float(row[key])) == expected, (
                    command,
                    key,
                )


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_workbook_survives_a_save(name, tmp_path):
    analysis = opened_whole(name)
    save_workbook(analysis, tmp_path / "again.xlsx")
    again = open_workbook(tmp_path / "again.xlsx").analysis
    assert again == analysis and (again.country, again.scenario) == ("Example", 1)
    assert again.extras.sheets == ("My notes",)
    assert openpyxl.load_workbook(tmp_path / "again.xlsx")["My notes"]["A2"].value == "=male_LT!B2*1000"


@pytest.mark.parametrize(
    ("name", "within_band", "count"), [("format-1-full", "even", 48), ("format-2", "life-table", 62)]
)
def test_a_released_workbook_keeps_its_options(name, within_band, count):
    """One sex and a female share exclude each other, so these have the share."""
    analysis = opened_whole(name)
    assert Method.of(analysis) == Method(
        discount=parse_discount("green-book-2022"),
        pooling="cohort",
        female_share=0.45,
        deaths_by_sex="ignore",
        timing="mid",
        within_band=within_band,
        until_age=105,
    )
    assert len(analysis.settings) == count
    assert analysis.tables["scenarios"].rows()[3] == ("By age", "0:3,70:1.5", 0.85)


def test_format_1_keeps_its_countries_and_where_their_tables_came_from():
    analysis = opened_whole("format-1-full")
    assert analysis.names == ["UK", "US", "Canada", "Norway", "Israel", "Example", "Small area"]
    example = analysis.population("Example")
    assert example.deaths["female"] == (80, 150, 220, 500, 1000, 600)
    assert example.deaths.source.cells == "males B2:B7, females C2:C7"
    assert example.life_table.source.lender == "UK" and example.norms["value"][-1] == 0.726
    assert analysis.population("US").norms.source.modified
    assert analysis.settings["Compare: countries side by side"] == "#example;#uk;#norway"


def test_format_2_keeps_its_countries_and_where_their_tables_came_from():
    analysis = opened_whole("format-2")
    assert analysis.names == [
        "UK",
        "United States",
        "Canada",
        "Norway",
        "Israel",
        "Japan",
        "Kenya",
        "Example",
    ]
    assert analysis.population("#us").norms.source.modified
    assert analysis.settings["Compare: countries side by side"] == "#example;#us;#japan"
    japan, example = analysis.population("Japan"), analysis.population("Example")
    assert japan.deaths.source.derived and (japan.life_table.source.period, japan.deaths.source.cause) == (
        "2023",
        "all causes",
    )
    assert analysis.population("Israel").norms.source.lender == "Canada"
    assert example.life_table.source.lender == "UK" and example.norms["value_se"] == (0.01,) * 8
    assert example.deaths["male"] == (130, 210, 310, 710, 910, 310)
    assert example.deaths["female"] == (90, 160, 230, 510, 1010, 610)
    source = example.deaths.source
    assert (source.file, source.cause) == ("example-deaths.csv", "Influenza")
    assert from_json(source.layout).answers["year"] == "2022"
    assert source.left_out == (Omission("left out", "25 deaths of unknown age are left out.", "", 25),)


def test_format_2_keeps_the_tables_of_every_page():
    analysis = opened_whole("format-2")
    assert {key: len(table) for key, table in analysis.tables.items()} == {
        "scenarios": 4,
        "shortfall_cases": 3,
        "shortfall_rule": 2,
        "shortfall_draws": 1,
        "shortfall_rates": 4,
        "groups": 10,
        "group_mapping": 5,
        "group_classes": 4,
        "group_norms": 7,
    }
    (burden, second), (programme,) = datasets_of(analysis, "burden"), datasets_of(analysis, "programme")
    assert (burden.name, second.name) == ("Example", "Example (invented figures)")
    assert burden.tables["burden_causes"].rows() == [("Falls", 2, 0.85), ("Road", 1, 1)]
    assert burden.tables["burden_people"]["population"] == (2_000_000, 900_000)
    assert burden.settings == {
        "All areas are valued on": "#uk",
        "Rows": "Cause",
        "Columns": "Area",
        "Measure": "qale",
        "Ranks beside each column": "yes",
    }
    assert sum(programme.tables["programme_costs"]["cost"]) == 458_000_000
