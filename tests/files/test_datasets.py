"""Tables of many sets of deaths, as any feature keeps them: in the analysis, on sheets, and back."""

import datetime
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import qalygui.features
from qalygui.analysis.checks.death_sheet import checked, dataset_problems, table_of
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import datasets_of, with_dataset, without_dataset
from qalygui.analysis.data.death_sheet import DeathSheet, Withheld
from qalygui.analysis.data.death_table import ALL_AGES, DeathTable, Hidden, Label
from qalygui.analysis.data.settings import Setting
from qalygui.analysis.data.source import Omission, Source
from qalygui.analysis.data.table import Column, Schema, Table
from qalygui.analysis.editing import edits
from qalygui.analysis.library.bundled import bundled_analysis
from qalygui.errors import InputError
from qalygui.feature import features
from qalygui.features.changes.differences import differences
from qalygui.files.export.by_suffix import export
from qalygui.files.workbook import classic_losses, death_sheets, open_workbook, save_workbook
from qalygui.parsing.bands import Band
from qalygui.parsing.numbers import Kind

KEY = "changes"
LINKS = Schema(
    "links",
    "Links",
    (Column("area", "Area", Kind.TEXT, identifies=True), Column("on", "On", Kind.TEXT, names_country=True)),
)
COLOUR = Setting("Colour", "", str)
BANDS = [Band(0, 0), Band(1, 4), Band(5, 64), Band(65, None)]
TEXTS = ["North", "=1+1", "007", "2019", "#N/A", "Ünï <&>", "a\x07b", "TRUE", "1,234", "Sex"]


@pytest.fixture(autouse=True)
def a_feature_that_keeps_datasets(monkeypatch):
    every = tuple(f._replace(datasets=(LINKS,)) if f.key == KEY else f for f in features())
    monkeypatch.setattr(qalygui.features, "FEATURES", every)
    features.cache_clear()
    yield
    features.cache_clear()


def small_table():
    areas = replace(Label.of("Area", "area", ["North"] * 2 + ["All"] * 2), totals=frozenset(["All"]))
    table = DeathTable.of([areas], [Band(0, 64), Band(65, None)] * 2, [10, 20, 30, 40])
    source = Source("An office", period="2020", left_out=(Omission("left out", "A row.", "B2", 3.0),))
    return replace(table, measure="deaths averted", source=source)


def random_table(seed):
    """With sexes, gaps, unknown ages, suppressed cells, populations and published totals."""
    random = np.random.default_rng(seed)
    cells = [
        (area, year, sex, band)
        for area in TEXTS
        for year in ("2019", "2020–2021")
        for sex in (("male", "female", "unknown") if len(area) % 2 else ("persons",))
        for band in (*BANDS, None)
        if band == BANDS[2] or random.random() < 0.8
    ]
    areas, years, sexes, bands = zip(*cells, strict=True)
    labels = [Label.of("Place", "area", areas), Label.of("Year", "year", years)]
    table = DeathTable.of(labels, bands, random.normal(50, 80, len(cells)), sexes)
    hidden = random.choice([0.0, 0.0, 0.0, 1.0, 3.0], len(table))
    most = np.where(hidden > 0, random.choice([27, math.inf], len(table)), 0)
    people = np.where(random.random(len(table)) < 0.7, random.integers(0, 10**6, len(table)), np.nan)
    totals = table.take(table.frame.drop_duplicates("set").index)
    totals = replace(totals, band=np.full(len(totals), ALL_AGES), sex=np.zeros(len(totals), np.int8))
    figures = np.where(hidden == 1, 0, table.figures)
    return replace(
        table, figures=figures, hidden=Hidden(hidden, hidden, most), population=people, totals=totals
    )


def as_records(table):
    people = np.full(len(table), np.nan) if table.population is None else table.population
    columns = (table.figures, np.nan_to_num(people, nan=-1), *(table.hidden or np.zeros((3, len(table)))))
    bands = {**dict(enumerate(table.bands)), -1: "unknown", -2: "all"}
    return {
        (*table.texts(row).values(), int(table.sex[row]), bands[table.band[row]]): [c[row] for c in columns]
        for row in range(len(table))
    }


def holding(table, **more):
    dataset = Dataset("Mine", DeathSheet.of(table), **more)
    return with_dataset(bundled_analysis(), KEY, dataset)


def saved_and_edited(tmp_path, change):
    save_workbook(holding(small_table()), path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return open_workbook(path).analysis


def messages(analysis):
    return [p.describe() for p in dataset_problems(analysis, KEY, datasets_of(analysis, KEY)[0])]


@pytest.mark.parametrize("seed", range(4))
def test_a_table_comes_back_exactly_from_several_sheets(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(death_sheets, "ROWS_PER_SHEET", 30)
    table = random_table(seed)
    save_workbook(analysis := holding(table), tmp_path / "a.xlsx")
    opened = open_workbook(tmp_path / "a.xlsx")
    assert "Changes 1 continued 3" in openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert opened.analysis == analysis
    assert (opened.losses, opened.analysis.notes, opened.analysis.extras.sheets) == ((), (), ())
    again = table_of(datasets_of(opened.analysis, KEY)[0].deaths)
    assert as_records(again) == as_records(table)
    assert as_records(again.totals) == as_records(table.totals)


def test_what_belongs_to_it_is_saved_too_and_follows_a_renamed_country(tmp_path):
    links = Table.of(LINKS, {"area": ["North"], "on": ["UK"]}, Source("Us"))
    analysis = holding(small_table(), tables={LINKS.key: links}, settings={COLOUR.label: "red"})
    analysis = with_dataset(analysis, KEY, Dataset("Second", DeathSheet.of(random_table(0))))
    analysis = edits.rename_country(analysis, "UK", "Britain")
    save_workbook(analysis, tmp_path / "a.xlsx")
    again = open_workbook(tmp_path / "a.xlsx").analysis
    first = datasets_of(again, KEY)[0]
    assert again == analysis
    assert (first.get(COLOUR), first.table(LINKS)["on"]) == ("red", ("Britain",))
    assert table_of(first.deaths) == small_table()
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Changes 1"].values)
    assert rows == [("Area", "Sex", "0–64", "65+"), ("North", "persons", 10, 20), ("All", "persons", 30, 40)]
    save_workbook(without_dataset(again, KEY, "Mine"), tmp_path / "a.xlsx")
    names = openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert [name for name in names if name.startswith("Changes")] == ["Changes 1", "Changes 1 about"]


def test_edits_in_a_spreadsheet_win(tmp_path):
    def change(book):
        sheet = book["Changes 1"]
        sheet["C2"], sheet["D2"] = "1 234,5", "<5"
        sheet.append(["South", "Women", 7, 8])
        sheet.insert_rows(1, 2)
        sheet["A1"] = "My title"

    analysis = saved_and_edited(tmp_path, change)
    table = table_of(datasets_of(analysis, KEY)[0].deaths)
    assert table.figures.tolist() == [1234.5, 0, 30, 40, 7, 8]
    assert (table.hidden.most[1], table.sex[-1]) == (4, 2)
    assert table.source.modified and "changed in a spreadsheet" in analysis.notes[0].message


def test_a_table_that_could_not_be_reopened_is_refused(monkeypatch):
    monkeypatch.setattr("qalygui.analysis.data.datasets.MAX_CELLS", 15)
    analysis = holding(small_table())
    with pytest.raises(InputError, match="more than 15 cells"):
        with_dataset(analysis, KEY, Dataset("Second", DeathSheet.of(small_table())))


def test_a_band_that_became_a_date_is_read(tmp_path):
    def change(book):
        for cell, value in {"C1": "0-4", "D1": datetime.datetime(2026, 5, 9), "E1": "10+", "E2": 1}.items():
            book["Changes 1"][cell] = value

    table = table_of(datasets_of(saved_and_edited(tmp_path, change), KEY)[0].deaths)
    assert table.bands == (Band(0, 4), Band(5, 9), Band(10, None))


@pytest.mark.parametrize(
    ("cell", "value", "said"),
    [
        ("C2", "ten", "(C2): North, under “0–64”: “ten” is not a number"),
        ("C2", "1,234", "(C2): North, under “0–64”: “1,234” is not a number"),
        ("C2", 1e300, "too large"),
        ("A3", "North", "(A3): North, under “Area”: the row at A2 of Changes 1 has the same labels"),
        ("A3", None, "(A3): row 2, under “Area”: the cell is blank"),
        ("B2", "x", "(B2): North, x, under “Sex”: “x” is not known"),
        ("D1", "60+", "(D2): North, under “60+”: these ages overlap “0–64”"),
        ("D1", "old", "(D1): the heading “old” is not an age band"),
        ("D1", "0-64", "(D1): two columns are for"),
        ("F3", 5, "(F1): a column has no heading"),
    ],
)
def test_a_bad_cell_is_named_and_kept(tmp_path, cell, value, said):
    analysis = saved_and_edited(tmp_path, lambda book: book["Changes 1"].__setitem__(cell, value))
    assert said in messages(analysis)[0]
    with pytest.raises(InputError):
        table_of(datasets_of(analysis, KEY)[0].deaths)
    save_workbook(analysis, tmp_path / "b.xlsx")
    assert openpyxl.load_workbook(tmp_path / "b.xlsx")["Changes 1"][cell].value == value


def test_a_column_that_cannot_be_used_can_be_removed(tmp_path):
    analysis = saved_and_edited(tmp_path, lambda book: book["Changes 1"].__setitem__("F3", 5))
    repair = dataset_problems(analysis, KEY, datasets_of(analysis, KEY)[0])[0].repairs[0]
    assert table_of(datasets_of(repair.apply(analysis), KEY)[0].deaths).figures.tolist() == [10, 20, 30, 40]


@pytest.mark.parametrize(
    ("gone", "kept"), [("Changes 1", "Changes 1 about"), ("Changes 1 about", "Changes 1")]
)
def test_a_missing_sheet_is_told_of_and_the_rest_stay(tmp_path, gone, kept):
    analysis = saved_and_edited(tmp_path, lambda book: book.remove(book[gone]))
    assert not analysis.datasets
    assert f"the sheet {gone} is missing" in analysis.notes[0].message
    analysis = with_dataset(analysis, KEY, Dataset("New", DeathSheet.of(random_table(1))))
    save_workbook(analysis, tmp_path / "b.xlsx")
    again = open_workbook(tmp_path / "b.xlsx").analysis
    assert (again, again.extras.sheets) == (analysis, (kept,))


def test_persons_beside_both_sexes_are_a_total():
    sheet = DeathSheet.of(small_table())
    sheet = sheet.with_cells({(2, 1): "male", (2, 2): 12.0, (3, 1): "female", (3, 2): 18.0})
    table = table_of(sheet)
    assert (table.figures.tolist(), table.totals.figures.tolist()) == ([10, 20, 12, 18], [30, 40])


def test_any_edit_can_be_saved(tmp_path):
    random, sheet = np.random.default_rng(5), DeathSheet.of(random_table(5))
    values = [None, None, 3.5, "  two  words ", "=A1", "suppressed"]
    for _ in range(60):
        place = int(random.integers(len(sheet) + 1)), int(random.integers(len(sheet.titles)))
        sheet = sheet.with_cells({place: values[random.integers(len(values))]})
    sheet = sheet.with_cells(
        {(row, c): None for row in (3, len(sheet) - 1) for c in range(len(sheet.titles))}
    )
    analysis = with_dataset(bundled_analysis(), KEY, Dataset("Mine", sheet))
    save_workbook(analysis, tmp_path / "a.xlsx")
    assert checked(sheet).table is None
    assert open_workbook(tmp_path / "a.xlsx").analysis == analysis


@pytest.mark.parametrize(
    "cell", [Withheld(), Withheld(0, 1, 1, 9), Withheld(-0.1, 3, 3), Withheld(1e-12, 2, 0, 8)]
)
def test_a_suppressed_cell_is_read_as_written(cell):
    assert Withheld.read(cell.text()) == cell


def test_exports_keep_it_or_say_that_they_do_not(tmp_path):
    analysis = holding(small_table())
    assert "the tables of Changes" in " ".join(classic_losses(analysis))
    export(analysis, tmp_path / "live.xlsx")
    assert open_workbook(tmp_path / "live.xlsx").analysis.datasets == analysis.datasets


def test_differences_name_the_cell_whatever_the_order_of_rows():
    old = holding(small_table())
    dataset = datasets_of(old, KEY)[0]
    deaths = dataset.deaths.take(np.array([1, 0])).with_cells({(1, 3): "suppressed"})
    new = with_dataset(old, KEY, replace(dataset, deaths=deaths).put(COLOUR, "red"))
    assert [difference[1:] for difference in differences(old, new)] == [
        ("Changes “Mine”, Colour", None, "red"),
        ("Changes “Mine”, North, 65+", 20, "suppressed"),
    ]
    assert differences(bundled_analysis(), old)[0][1:] == ("Changes “Mine”", "not in the workbook", "added")
