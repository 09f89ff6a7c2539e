"""Files as statistics offices publish them give the values printed in them."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from qalygui.analysis.checks import check_country
from qalygui.errors import InputError
from qalygui.files.importing.imported import TABLE_KEYS
from qalygui.files.importing.saving import from_json
from qalygui.files.workbook import open_workbook
from qalygui.model.mortality import life_expectancy
from qalygui.parsing.bands import Band
from tests.importing.doors import kind_of, opened, read

PUBLISHERS = [
    "ons",
    "cdc-nchs",
    "ssa",
    "statcan",
    "hmd",
    "hmd-abridged",
    "who",
    "un-wpp",
    "abs",
    "destatis",
    "insee",
    "insee-lx-only",
    "ibge",
    "cbs",
    "stats-nz",
    "statistik-austria",
    "cdc-deaths",
    "ons-deaths",
    "rki",
    "ined",
    "eq5d-shortfall",
]


@pytest.fixture(scope="module")
def manifest(shared):
    with (shared / "statistics" / "manifest.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {row["publisher"]: row | {"path": shared / "statistics" / row["path"]} for row in rows}


def imported(row, path=None):
    expected = json.loads(row["expected"])
    scan = opened([path or row["path"]], [name for name in row["sheet"].split("|") if name])
    answers = {"year": row["year"], "area": row["area"], "column": expected.get("column")}
    answers["measure"] = "qx" if row["publisher"] == "cbs" else ""  # headed only Mannen and Vrouwen
    answers["age-at"] = "birthday"  # the manifest has the file's own figures
    return (
        scan,
        read(scan, row["kind"], **{key: answer for key, answer in answers.items() if answer}),
        expected,
    )


def check_life_table(table, expected):
    e = life_expectancy(table.q)
    assert table.q[:120].max() < 1
    for key, value in expected.items():
        age = int(key[1:]) if key[1:].isdigit() else None
        if key[0] == "q":
            assert table.q[age] == pytest.approx(value, abs=1e-9)
        elif key[0] == "e":
            assert e[age] == pytest.approx(value, abs=0.2)
            assert table.published_e[age] == pytest.approx(value, abs=0.001)
        elif key[0] == "m":
            q = table.q[age : age + (5 if age else 1)]
            deaths = q * np.cumprod([1, *(1 - q[:-1])])
            assert deaths.sum() / (deaths / -np.log1p(-q)).sum() == pytest.approx(value)
        elif age is not None:
            assert (1 - table.q[:age]).prod() * 100_000 == pytest.approx(value)
    assert all(table.modelled[expected["last_age"] + 1 :])
    if "q0" in expected:
        assert not any(table.modelled[: expected["last_age"]])


def test_every_row_of_the_manifest_is_tested(manifest):
    assert {name for name, row in manifest.items() if row["kind"] != "groups"} == set(PUBLISHERS)


@pytest.mark.parametrize("publisher", PUBLISHERS)
def test_file_gives_its_values(manifest, publisher):
    row = manifest[publisher]
    scan, result, expected = imported(row)
    assert kind_of(scan) == row["kind"]
    again = read(
        scan, row["kind"], saved=from_json(result.source.of_sex("male").layout)._replace(checksum="")
    )
    assert again.banded == result.banded
    assert all(np.array_equal(again.life_tables[sex].q, one.q) for sex, one in result.life_tables.items())
    by_sex = {sex: expected[sex] for sex in ("male", "female", "persons") if sex in expected}
    if row["kind"] == "life-table":
        assert result.life_tables.keys() == by_sex.keys()
        assert not [note.text for note in result.notes if note.severity == "warning"]
        for sex, values in by_sex.items():
            check_life_table(result.life_tables[sex], values)
        return
    by_sex |= {"persons": expected} if "bands" in expected else {}
    assert result.banded.keys() == by_sex.keys()
    for sex, values in by_sex.items():
        bands = {Band(low, high): value for low, high, value in values["bands"]}
        filled = {Band(0, 15): values["bands"][0][2]} if row["kind"] == "norms" else {}
        assert result.banded[sex] == filled | bands


@pytest.mark.parametrize(
    "publisher", ["statcan", "insee-lx-only", "ibge", "who", "cdc-deaths", "eq5d-shortfall"]
)
def test_the_command_saves_what_was_read(manifest, cli, tmp_path, publisher):
    row, book = manifest[publisher], tmp_path / "study.xlsx"
    _, result, expected = imported(row)
    chosen = [("--sheet", name) for name in row["sheet"].split("|")]
    chosen += [(f"--{key}", (row | expected).get(key)) for key in ("year", "area", "sex", "column")]
    options = [word for option in chosen if option[1] for word in option]
    assert (
        cli("import", row["kind"], row["path"], "--into", book, "--country", "X", "--like", "UK", *options)[0]
        == 0
    )
    country = open_workbook(book).analysis.population("X")
    assert check_country(country).inputs
    table = country.table(TABLE_KEYS[row["kind"]])
    assert row["path"].name == table.source.file
    for sex in ("male", "female"):
        if life_table := result.life_tables.get(sex) or result.life_tables.get("persons"):
            assert list(table[sex]) == life_table.q.tolist()
            assert "–120 were modelled" in table.source.note
        else:
            assert list(table[sex]) == list(result.banded[sex].values())


def test_what_was_left_out_is_said(manifest):
    def notes(publisher):
        return " ".join(note.text for note in imported(manifest[publisher])[1].notes)

    assert "0–17, 18–29, 30–49, 50–64" in notes("cdc-deaths")
    assert "numbered" not in notes("ons-deaths")  # its 1 is a week
    assert "93 suppressed" in notes("rki")
    assert "only those of 2020-08-31" in notes("ined")


@pytest.mark.parametrize(
    ("publisher", "answers", "named"),
    [
        ("abs", {}, 'Table=…": New South Wales; Victoria'),
        ("cdc-deaths", {"area": "Alabama"}, 'Column=…": COVID-19 Deaths; Total Deaths'),
        ("destatis", {"year": "2018"}, "2018–2020; 2017–2019; 2016–2018"),
    ],
)
def test_choices_are_named(manifest, publisher, answers, named):
    row = manifest[publisher]
    with pytest.raises(InputError, match=named):
        read(opened([row["path"]]), row["kind"], **answers)


def test_latest_year_is_the_default_and_is_named(manifest):
    result = read(opened([manifest["destatis"]["path"]]), "life-table")
    assert result.source.period == "2022–2024"
    assert any("Took 2022–2024" in note.text for note in result.notes)


@pytest.mark.parametrize("publisher", ["qale-imd", "eq5d-shortfall", "cdc-deaths", "rki", "ined"])
def test_other_files_give_no_life_table(manifest, publisher):
    assert attempt(manifest[publisher]["path"], "life-table").error


@pytest.mark.parametrize(("separator", "encoding"), [("\t", "utf-16"), (",", "cp1252"), ("|", "utf-8")])
@pytest.mark.parametrize(
    ("publisher", "own"), [("destatis", ";"), ("who", ","), ("cdc-nchs", ","), ("cbs", ";"), ("ssa", ",")]
)
def test_resaved_file_gives_the_same(manifest, tmp_path: Path, publisher, own, separator, encoding):
    row = manifest[publisher]
    with row["path"].open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file, delimiter=own))
    copy = tmp_path / "download.csv"
    with copy.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([["Saved for the 2031 submission"], [], *rows])
    tables, original = imported(row, copy)[1].life_tables, imported(row)[1].life_tables
    assert {sex: t.q.tolist() for sex, t in tables.items()} == {
        sex: t.q.tolist() for sex, t in original.items()
    }


def test_the_command_records_the_area(manifest):
    source = imported(manifest["ons"])[1].source
    assert (source.area, source.period, source.sheet) == ("England", "2017–2019", "2017-2019")


def test_ages_on_31_december_become_exact_ages(manifest):
    tables = read(opened([manifest["cbs"]["path"]]), "life-table", measure="qx").life_tables
    at_birth = [life_expectancy(tables[sex].q)[0] for sex in ("male", "female")]
    assert at_birth == pytest.approx([80.46, 83.56], abs=0.02)
