import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

import qalygui
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import edits
from qalygui.files.workbook import open_workbook, save_workbook
from tests.reference import paper


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def faulty(bundled, tmp_path):
    save_workbook(
        edits.set_cells(bundled, TableRef("US", "life_table"), {(40, "male"): "oops"}), tmp_path / "bad.xlsx"
    )
    return tmp_path / "bad.xlsx"


def test_run_gives_the_printed_figures(cli, reference):
    status, out, _ = cli("run", reference.path, "--format", "csv")
    printed = paper.printed(reference.countries)
    assert status == 0 and len(rows_of(out)) * 3 == 495
    assert len(printed) * 3 == 99 * len(reference.countries)
    for ours, theirs in zip(rows_of(out), printed, strict=False):
        assert (ours["country"], ours["band"][:3]) == (theirs["country"], theirs["band"][:3])
        for key in ("smr", "qcm", "discount", "le", "qale", "dqaly"):
            assert float(ours[key]) == pytest.approx(float(theirs[key]), abs=0.005)


def test_json_holds_the_rows_of_csv_and_one_parameter_leaves_the_other_at_1(cli):
    arguments = "run", "--country", "uk", "--country", "Norway", "--smr", "2", "--format"
    records, rows = json.loads(cli(*arguments, "json")[1]), rows_of(cli(*arguments, "csv")[1])
    assert list(rows[0]) == [
        "country",
        "smr",
        "qcm",
        "discount",
        "band",
        "age",
        "share",
        "le",
        "qale",
        "dqaly",
        "cause",
        "borrowed",
    ]
    assert [{key: "" if value is None else str(value) for key, value in r.items()} for r in records] == rows
    assert {(r["country"], r["qcm"], r["discount"]) for r in records} == {
        ("UK", 1, 0.035),
        ("Norway", 1, 0.04),
    }


def test_by_age_is_a_row_for_each_age(cli):
    rows = rows_of(cli("run", "--country", "UK", "--qcm", "90%", "--by", "age", "--format", "csv")[1])
    assert [int(row["age"]) for row in rows] == list(range(121))


def test_saved_options_are_used_and_named_and_flags_replace_them(cli, bundled, tmp_path):
    save_workbook(Method(sex="male", timing="mid").saved_in(bundled), path := tmp_path / "saved.xlsx")
    _, out, err = cli("run", path)
    assert out == cli("run", "--sex", "male", "--timing", "mid")[1] and "males only; mid-year" in err
    assert (
        cli("run", path, "--female-share", "40%", "--timing", "start")[1]
        == cli("run", "--female-share", "0.4")[1]
    )


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "--discount", "3.5"], 2, "0.035 or 3.5%"),
        (["run", "--qcm", "90"], 2, "0.9 or 90%"),
        (["run", "--sex", "male", "--female-share", "0.5"], 2, "can't be combined"),
        (["run", "--until-age", "0"], 2, "from 1 to 121"),
        (["rnu"], 2, "neither a workbook nor a command"),
        (["convert", "a.xlsx", "-o", "b.csv"], 2, "must end in .xlsx"),
        (["run", "--country", "Mars"], 1, "Choose from: UK, US"),
        (["run", "nowhere.xlsx"], 1, "nowhere.xlsx"),
    ],
)
def test_wrong_usage_and_bad_input(cli, arguments, status, words):
    found, out, err = cli(*arguments)
    assert (found, out) == (status, "") and words in err and "Traceback" not in err


def test_a_country_with_an_error_is_named_and_the_others_still_run(cli, faulty):
    status, out, err = cli("run", faulty, "--format", "csv")
    assert status == 1 and "male_LT, US (C42)" in err
    assert {row["country"] for row in rows_of(out)} == {"UK", "Canada", "Norway", "Israel"}
    assert cli("run", faulty, "--country", "UK")[0] == 0


def test_check_lists_sheet_and_cell(cli, faulty):
    status, out, _ = cli("check", faulty, "--format", "csv")
    assert status == 1
    assert [(r["severity"], r["sheet"], r["cell"]) for r in rows_of(out)] == [("error", "male_LT", "C42")]


def test_convert_keeps_everything_or_says_what_it_leaves_out(cli, faulty, tmp_path):
    assert cli("convert", faulty, "-o", tmp_path / "out.xlsx")[0] == 0
    assert open_workbook(tmp_path / "out.xlsx").analysis == open_workbook(faulty).analysis
    before = faulty.read_bytes()
    status, _, err = cli("convert", faulty, "-o", faulty, "--classic")
    assert status == 1 and "not overwritten" in err and faulty.read_bytes() == before


def test_a_name_like_a_formula_stays_text(cli, bundled, tmp_path):
    save_workbook(edits.rename_country(bundled, "UK", "=1+1"), path := tmp_path / "name.xlsx")
    assert rows_of(cli("run", path, "--format", "csv")[1])[0]["country"] == "'=1+1"
    assert json.loads(cli("run", path, "--format", "json")[1])[0]["country"] == "=1+1"


def test_an_organisations_workbook_replaces_the_bundled_data(cli, bundled, tmp_path, monkeypatch):
    save_workbook(edits.rename_country(bundled, "UK", "Wales"), path := tmp_path / "ours.xlsx")
    monkeypatch.setenv("QALYGUI_DEFAULT_WORKBOOK", str(path))
    assert "Wales" in cli("run")[1]
    path.unlink()
    assert cli("run")[:2] == (1, "")


def test_commands_load_neither_qt_nor_pandas_and_open_no_socket(tmp_path):
    script = f"""
import sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and sys.exit(event))
from qalygui.cli.main import main
for command in (["run"], ["compare"], ["shortfall", "--age", "60", "--remaining", "5", "--sex", "male"],
                ["inequality"], ["sensitivity", "--vary", "smr=1:2"],
                ["export", "-o", {str(tmp_path / "a.xlsx")!r}], ["check", {str(tmp_path / "a.xlsx")!r}]):
    assert main(command) == 0, command
assert not {{"PySide6", "pandas"}} & set(sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(qalygui.__file__).parents[1], capture_output=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("flag", "value", "words"),
    [("--discount", "0.5", "rate is 50%"), ("--qcm", "1.5", "qCM 150%"), ("--smr", "150", "SMR 150")],
)
@pytest.mark.parametrize("command", ["run", "compare"])
def test_an_unlikely_parameter_is_used_with_a_warning(cli, command, flag, value, words):
    status, output, errors = cli(command, flag, value)
    assert status == 0 and output and errors.count(words) == 1 and "warning" in errors


@pytest.mark.parametrize(
    "command",
    [
        "shortfall --country UK --age 60 --sex male --remaining 1 --discount 0.5",
        "inequality --losses --discount 0.5",
        "sensitivity --vary discount=0:0.5",
    ],
)
def test_every_command_doubts_a_rate_of_a_half(cli, command):
    assert "warning: The discount rate is 50%".lower() in cli(*command.split())[2].lower()


def test_an_option_given_twice_is_refused(cli):
    status, output, errors = cli("run", "--smr", "1.5", "--smr", "2")
    assert (status, output) == (2, "") and "given twice" in errors


def test_a_default_workbook_is_named(cli, tmp_path, monkeypatch, bundled):
    save_workbook(bundled, path := tmp_path / "ours.xlsx")
    monkeypatch.setenv("QALYGUI_DEFAULT_WORKBOOK", str(path))
    assert str(path) in cli("run")[2]


def test_csv_keeps_its_hyphen_and_the_form_for_excel_has_none(cli):
    plain, excel = (cli("run", "--country", "UK", "--format", form)[1] for form in ("csv", "excel"))
    assert ",10-19," in plain and ",10–19," in excel and excel.startswith("\ufeffcountry,")
    assert excel.replace("–", "-").removeprefix("\ufeff") == plain
