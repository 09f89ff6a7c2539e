"""Any rectangular table can be imported through the dialog, with the guesser switched off."""

import csv
import json

import pytest
import xlsxwriter
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from qalygui.files.importing import importing
from qalygui.files.importing.effects import layout_for_update
from qalygui.files.importing.guessing.guess import blank_layout
from qalygui.ui.document import Document
from qalygui.ui.importing.dialog import ImportDialog
from tests.importing.driving import (
    choose,
    draw,
    levels,
    mean,
    paste,
    pick,
    press,
    say,
    select,
    total,
    type_in,
)

HEADINGS = "Headings that give"


@pytest.fixture
def dialog(qtbot, bundled, monkeypatch):
    monkeypatch.setattr(importing, "guess", lambda files, kind, progress: blank_layout(files, kind))
    qtbot.addWidget(widget := ImportDialog(Document(bundled), kind="deaths"))
    return widget


def long_table(figures, **roles):
    def correct(dialog):
        draw(dialog, figures)
        for column, role in roles.items():
            say(dialog, f"{column}:{column}", role)

    return correct


def with_sexes_across(figures, row, **roles):
    def correct(dialog):
        long_table(figures, **roles)(dialog)
        say(dialog, f"{row}:{row}", HEADINGS, "Sex")

    return correct


def scb(dialog):
    long_table("D2:BG203", B="Age", C="Sex")(dialog)
    say(dialog, "1:1", HEADINGS, "Year")


def owid(dialog):
    long_table("D:X", A="Area", C="Year")(dialog)
    say(dialog, "1:1", HEADINGS, "Age")


def ons(dialog):
    for sheet, how, sex in (("Table 4", "The selected cells", "male"), ("Table 5", "Add them", "female")):
        pick(dialog.cells.sheets, f"Sheet: {sheet}")
        draw(dialog, "B10:F117", how)
        type_in(dialog.cells.constants["sex"], sex)
    say(dialog, "A:A", "Age")
    say(dialog, "9:9", HEADINGS, "Year")


def nisra(dialog):
    pick(dialog.cells.sheets, "Sheet: 2003_all")
    long_table("E5:W1295", B="Cause", C="Sex")(dialog)
    say(dialog, "B:B", "Fill blanks")
    say(dialog, "4:4", HEADINGS, "Age")
    type_in(dialog.cells.constants["year"], "2003")


BY_HAND = {
    "cdc-wonder/age_year": long_table("H2", B="Another", D="Year", F="Age"),
    "cdc-wonder/Age 1999": long_table("F2", B="Age", D="Year"),
    "cdc-wonder/ageLocation": long_table("H2", B="Year", D="Age", F="Another"),
    "hmd-deaths": with_sexes_across("C4:E2187", 3, A="Year", B="Age"),
    "scb": scb,
    "statice": with_sexes_across("D:E", 3, A="Year", C="Age"),
    "statcan-deaths": long_table("M:M", A="Year", D="Age", E="Sex", F="Cause"),
    "owid": owid,
    "nrs": long_table("E2", A="Area", B="Year", F="Sex", G="Age", H="Cause", I="Another"),
    "phs": long_table("H2", A="Year", B="Area", D="Age", F="Sex"),
    "ons-annual": ons,
    "nisra": nisra,
    "vimc/example_novax": long_table("D2", B="Year", C="Age"),
    "vimc/example_routine": long_table("D2", B="Year", C="Age"),
}


def test_every_shared_file_has_its_corrections(shared):
    assert len(manifest(shared)) == len(BY_HAND)


def manifest(shared):
    with open(shared / "deaths" / "manifest.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", BY_HAND)
def test_a_published_file_is_imported_by_hand(dialog, shared, name):
    (case,) = (row for row in manifest(shared) if row["path"].startswith(name))
    dialog.open_files([shared / "deaths" / case["path"]])
    assert not dialog.imported.layout.tables
    BY_HAND[name](dialog)
    wanted = [case["area"], *json.loads(case["pick"] or "{}").values()]
    for _ in wanted:
        for box in dialog.question.boxes.values():
            pick(box, next(level for level in wanted if level in box.choice.options))
    if case["year"] and dialog.imported.source.period != case["year"]:
        choose(dialog, "year", case["year"].replace("all", "All years"))
    dialog.destination.country.setEditText("Ruritania")
    assert dialog.add.isEnabled(), dialog.alert.text()
    expected, banded = json.loads(case["expected"]), dialog.imported.banded
    both = ["persons"] if "persons" in banded else list(banded)
    for sexes, own in (
        (both, expected),
        *(([sex], expected[sex]) for sex in ("male", "female") if sex in expected),
    ):
        found = {(band.low, band.high): sum(banded[sex][band] for sex in sexes) for band in banded[sexes[0]]}
        assert {key: n for key, n in found.items() if n} == pytest.approx(
            {(low, high): n for low, high, n in own["bands"] if n}, abs=0.011
        )
    dialog.add.click()
    assert dialog.result()


def test_a_role_over_a_column_is_all_that_a_plain_table_needs(dialog):
    paste(dialog, "x\ty\n0-64\t100\n65+\t900")
    dialog.show()
    header = dialog.cells.grid.horizontalHeader()
    for column, role in enumerate(("Age", "Deaths")):
        at = QPoint(header.sectionViewportPosition(column) + 20, header.height() - 4)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=at)
        menu = QApplication.activePopupWidget()
        next(action for action in menu.actions() if action.text() == role).trigger()
        menu.close()
    assert total(dialog) == [1000]
    assert dialog.cells.grid.cells.headerData(1, Qt.Orientation.Horizontal) == "B\nDeaths ▾"
    dialog.undo.click()
    assert not dialog.add.isEnabled()


def test_headings_are_joined_and_filled_across(dialog):
    paste(dialog, "Men\t\tWomen\t\nUnder\t65 and\tUnder\t65 and\n65\tover\t65\tover\n1\t20\t300\t4000")
    draw(dialog, "A4:D4")
    say(dialog, "2:3", HEADINGS, "Age")
    say(dialog, "1:1", HEADINGS, "Sex")
    say(dialog, "1:1", "Fill blanks")
    assert total(dialog) == [21, 4300]


def test_one_heading_gives_the_sex_and_the_age(dialog):
    paste(dialog, "Men 0-64\tMen 65+\tWomen 0-64\tWomen 65+\n1\t20\t300\t4000")
    draw(dialog, "A2:D2")
    say(dialog, "1:1", HEADINGS, "Age")
    say(dialog, "1:1", "The same cells also", "Sex")
    assert total(dialog) == [21, 4300]


def test_one_banner_marks_its_like_and_a_row_is_skipped(dialog):
    paste(dialog, "Age\tn\nMen\t\n0-64\t1\n65+\t20\nin care\t7\nWomen\t\n0-64\t300\n65+\t4000")
    draw(dialog, "B3:B8")
    say(dialog, "A:A", "Age")
    say(dialog, "2:2", "Banners", "Sex")
    assert "in care" in dialog.alert.text()
    say(dialog, "5:5", "Skipped")
    assert total(dialog) == [21, 4300]


def test_what_was_drawn_by_hand_is_applied_to_a_newer_file(qtbot, dialog):
    table = "band\tx\ty\nyoung\t10\t3\nold\t{}\t4\n"
    paste(dialog, table.format(200))
    long_table("B2", A="Age")(dialog)
    pane = levels(dialog, "Age: band")
    mean(pane, 0, "0-64")
    mean(pane, 1, "65+")
    type_in(dialog.cells.constants["cause"], "Falls")
    dialog.add.click()
    document = dialog._document
    qtbot.addWidget(
        again := ImportDialog(
            document, None, "deaths", layout_for_update(document.analysis.current.deaths.source)
        )
    )
    paste(again, "A new title\n\n" + table.format(250))
    assert (total(again), again.imported.source.cause) == ([260], "Falls")


def test_tables_side_by_side_have_their_own_ages(dialog):
    paste(dialog, "a\tn\t\ta\tn\n0-64\t1\t\t65+\t4000\n65+\t20\t\t0-64\t300")
    for figures, how, ages, sex in (
        ("B2:B3", "The selected", "A:A", "men"),
        ("E2:E3", "Add them", "D:D", "women"),
    ):
        draw(dialog, figures, how)
        say(dialog, ages, "Age")
        type_in(dialog.cells.constants["sex"], sex)
    assert dialog.pane.summary.table.rows[1:] == [["0–64", 1, 300], ["65+", 20, 4000]]
    select(dialog, "B2")
    press(dialog, "figures", "Remove")
    assert total(dialog) == [0, 4300]


def test_a_change_holds_for_the_sheets_that_are_alike(dialog, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "d.xlsx") as book:
        for size, name in enumerate(("North", "South", "East"), 1):
            sheet = book.add_worksheet(name)
            for row, cells in enumerate([("a", "b", "c"), ("0-64", size, 7), ("65+", 100 * size, 800)]):
                sheet.write_row(row, 0, cells)
    dialog.open_files([path])
    draw(dialog, "B2:C3")
    press(dialog, "figures", "Read the same cells")
    say(dialog, "A:A", "Age")
    say(dialog, "C:C", "Not read")
    pick(dialog.cells.sheets, "Sheet: East")
    assert total(dialog) == [303]
    dialog.cells.alike.setChecked(False)
    draw(dialog, "C2:C3")
    assert total(dialog) == [807]
    pick(dialog.cells.sheets, "Sheet: South")
    assert total(dialog) == [202]


def test_age_codes_are_typed_filled_and_pasted(dialog):
    paste(dialog, "code\tn\nA\t1\nB\t20\nC\t300\nD\t4000\nE\t4321")
    long_table("B2", A="Age")(dialog)
    pane = levels(dialog, "Age: code")
    assert all(level.is_unread for level in pane.levels.levels)
    mean(pane, 0, "0-29")
    QTest.keyClick(pane.grid, Qt.Key.Key_D, Qt.KeyboardModifier.ControlModifier)
    assert [level.meant for level in pane.levels.levels[:3]] == ["0–29", "30–59", "60–89"]
    mean(pane, 3, "old")
    assert pane.levels.levels[3].is_unread
    QApplication.clipboard().setText("D\t90+\nE\tTotal\n")
    QTest.keyClick(pane.grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert total(dialog) == [4321]
    assert dialog.isVisible()


def test_a_total_is_unticked(dialog):
    rows = (
        f"{area},{age},{n}\n" for area, n in (("All", 300), ("B", 100), ("C", 200)) for age in ("0-64", "65+")
    )
    paste(dialog, "k,a,n\n" + "".join(rows))
    long_table("C2", A="Area", B="Age")(dialog)
    choose(dialog, "where:k", "all, added up")
    assert total(dialog) == [600]
    pane = levels(dialog, "Area: k")
    assert [level.is_total for level in pane.levels.levels] == [True, False, False]
    pane.grid.setCurrentIndex(pane.levels.index(0, 2))
    QTest.keyClick(pane.grid, Qt.Key.Key_Space)
    QApplication.processEvents()
    assert total(dialog) == [1200]


def test_a_label_says_what_each_row_measures(dialog):
    paste(dialog, "a,w,n\n0-64,P,5000\n0-64,D,10\n65+,P,900\n65+,D,190")
    long_table("C2", A="Age", B="What is measured")(dialog)
    pane = levels(dialog, "What is measured: w")
    mean(pane, 0, "population")
    mean(pane, 1, "deaths")
    assert total(dialog) == [200]


def test_the_encoding_delimiter_and_decimal_mark_are_set(dialog, tmp_path):
    (path := tmp_path / "d.csv").write_bytes("k;a;n\nŁódź;0-64;100,250\nŁódź;65+;200,500\n".encode("cp1250"))
    dialog.open_files([path])
    press(dialog, "text", "Delimiter", "Comma")
    assert dialog.cells.page.text(1, 1) == "250"
    press(dialog, "text", "Delimiter", "Semicolon")
    press(dialog, "text", "Encoding", "Cyrillic")
    long_table("C2", A="Area", B="Age")(dialog)
    press(dialog, "text", "Decimal mark", "Point")
    press(dialog, "text", "Encoding", "Central")
    assert (total(dialog), dialog.imported.source.area) == ([300750], "Łódź")
    press(dialog, "text", "Decimal mark", "Comma")
    assert total(dialog) == [300.75]
