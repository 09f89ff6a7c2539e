"""Tables of cases and their draws: read, saved and edited."""

import json

import pytest

from qalygui.analysis.checks import all_problems
from qalygui.analysis.editing import edits
from qalygui.errors import InputError
from qalygui.features.shortfall import changes
from qalygui.features.shortfall.assessment import saved_submission
from qalygui.features.shortfall.reading import KIND
from qalygui.features.shortfall.schemas import CASES_REF, DRAWS_REF
from qalygui.features.shortfall.tables import tidy_table
from qalygui.files.workbook import open_workbook, save_workbook
from tests.reading import read_as

HEADINGS = "case,age,female_share,remaining"


def read(text):
    return read_as(KIND, text).made


def records(analysis):
    return tidy_table(saved_submission(analysis)).records()


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADINGS}\nAll,61.4,0.45,1.6\nOld,73,0.5,-0.2",
        "Remaining QALYs by subgroup\n\nSubgroup;Mean age (years);% female;QALYs with SoC\n"
        "All;61,4;45;1,6\n\nOld;73;50;-0,2\nSource: our model",
        "Remaining QALYs\tAge SD\tMale (%)\tAge\tName\n1.6\t9\t55%\t61.4\tAll\n−0.2\t4\t50%\t73\tOld",
        f"{HEADINGS}\n,(years),,(per patient)\nAll,61.4,0.45,1.6\nOld,73,0.5,-0.2",
        "expected,remaining,remaining_for_1_2,case,age,FemaleShare\n9,1.6,2,All,61.4,.45\n8,-0.2,1,Old,73,.5",
    ],
)
def test_cases_as_people_write_them(text):
    assert read(text).table.rows() == [("All", 61.4, 0.45, 1.6), ("Old", 73, 0.5, -0.2)]


def test_draws_under_one_name_keep_the_cases_own_figure_and_leave_summaries_out():
    found = read(f"{HEADINGS},draw\nAll,60,0.5,2.5,deterministic\n,,,1,1\n,,,2,2\n,,,1.5,Mean\n,,,1.9,97.5%")
    assert found.table.rows() == [("All", 60, 0.5, 2.5)]
    assert {key: values.tolist() for key, values in found.draws["All"].items()} == {"remaining": [1, 2]}
    assert "“Mean” and “97.5%”" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("case,age\nAll,60", "row of headings"),
        (HEADINGS, "no table was found"),
        (f"{HEADINGS}\nAll,60,0.5,1\nall,61,0.5,2", "rows 2 and 3"),
        (f"{HEADINGS},draw\nAll,60,0.5,1,1\nAll,60,0.5,2,1", "draw “1”"),
        (f"{HEADINGS}\nAll,60,0.5,#N/A", r"\(D2\)"),
        (f"{HEADINGS}\nAll,60,0.5,", "blank"),
        (f"{HEADINGS}\nAll,60,45,1\nOld,70,0.5,1", "45%"),
        (f"{HEADINGS}\nAll,61,4,0.5,1\nOld,70,0.5,1", "there are 5 cells"),
        ("draw,remaining\n1,2\n2,#DIV/0!\n3,3", r"\(B3\)"),
        ("age,QALYs new,QALYs old\n60,1,2", "same thing"),
    ],
)
def test_a_table_that_could_mislead_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_the_chance_of_each_weight(cli, with_draws, draws_text, tmp_path):
    (path := tmp_path / "cases.csv").write_text(draws_text)
    rows = json.loads(cli("shortfall", "--agency", "nice-2022", "--cases", path, "--format", "json")[1])
    assert rows == records(with_draws) and [row["draws"] for row in rows] == [1000, 250]
    assert [rows[0][f"weight_{key}_chance"] for key in ("1", "1_2", "1_7")] == [0.524, 0.317, 0.159]
    assert (rows[0]["remaining"], rows[1]["age"]) == (2, 74.5)
    (path := tmp_path / "ages.csv").write_text(
        f"{HEADINGS}\n" + "".join(f"{a},{a},0.5,1.25\n" for a in range(70, 80))
    )
    alone = json.loads(cli("shortfall", "--agency", "nice-2022", "--cases", path, "--format", "json")[1])
    assert 0 < rows[1]["weight_1_2_chance"] == sum(row["weight"] == 1.2 for row in alone) / 10 < 1


def test_flags_give_what_the_file_lacks(cli, tmp_path):
    (path := tmp_path / "psa.csv").write_text("remaining\n1\n3\n")
    given = "shortfall", "--agency", "nice-2022", "--cases", path, "--age", 60, "--format", "json"
    assert cli(*given)[:2] == (1, "")
    assert json.loads(cli(*given, "--sex", "male")[1])[0]["weight_1_chance"] == 0.5


def test_draws_are_saved_along_rows_and_reopen(with_draws, tmp_path):
    save_workbook(with_draws, path := tmp_path / "a.xlsx")
    opened = open_workbook(path).analysis
    assert opened == with_draws and len(opened.table(DRAWS_REF)) == 5 + 2 + 2
    for cell in ("oops", 500.0):
        spoilt = edits.set_cells(opened, DRAWS_REF, {(0, "value_3"): cell})
        assert [problem.severity for problem in all_problems(spoilt)] == ["error"]


def test_draws_follow_a_new_name_and_never_pass_to_another_case(with_draws):
    table = with_draws.table(CASES_REF)

    def counts(edited):
        return {row["case"]: row.get("draws") for row in records(changes.with_cases(with_draws, edited))}

    assert counts(table.with_cells({(0, "case"): "ITT"})) == {"ITT": 1000, "Older": 250}
    assert counts(table.with_rows(table.rows()[1:])) == {"Older": 250}
    assert counts(table.with_rows([("New", 40.0, 0.5, 3.0), table.rows()[1]])) == {"New": None, "Older": 250}


@pytest.mark.parametrize(
    "text",
    [
        "draw,Base case,Age 65+\n1,1.5,1\n2,2.5,2\n3,2,\nMean,2,1.5",
        '"","Base case","Age 65+"\n"1",1.5,1\n"2",2.5,2\n"3",2,',
        "PSA\n\nQALYs (Base case);Cost;QALYs: Age 65+;Incremental QALYs\n1,5;9;1;0\n2,5;9;2;0\n2;9;;0",
    ],
)
def test_draws_with_a_column_for_each_case(text):
    found = read(text)
    draws = {name: one["remaining"].tolist() for name, one in found.draws.items()}
    assert draws == {"Base case": [1.5, 2.5, 2], "Age 65+": [1, 2]}
    assert found.table["remaining"] == (2, 1.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("draw,A,B\n1,1,1\n2,1,x\n3,1,1", "C3"),
        ("draw,A,B\n1,1,1\n2,,1\n3,1,1", "B3"),
        ("draw,A,a\n1,1,1\n2,1,1", "column B.*column C"),
        ("age,male,female\n0,0.1,0.1\n1,0.1,0.1", "no table of cases"),
        ("age,QALYs A,QALYs B\n60,1,2\n70,1,2", "seem to hold the same thing"),
    ],
)
def test_columns_that_are_not_draws_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_numbered_effects_are_draws():
    assert read("effects1,effects2\n1,2\n3,4").table["remaining"] == (2, 3)
