"""Everyday spreadsheet habits, and the view of all the countries, in the real window."""

import openpyxl
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit, QMenu

from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import band_edits, edits
from qalygui.files.workbook import save_workbook
from qalygui.ui.widgets.form_dialog import FormDialog
from tests.ui.test_grid import CTRL, click, grid_at, place, plain_clipboard_and_locale, press  # noqa: F401

Key = Qt.Key


def paste(text):
    QApplication.clipboard().setText(text)
    press((Key.Key_V, CTRL))


def all_at(window, page, row, country):
    view = window.pages.show_page(page)
    view.all_button.click()
    view.all.grid.select([row], [country])
    return view.all.grid


def table(window, country, key):
    return window.document.analysis.table(TableRef(country, key))


def changed(window):
    document = window.document
    return [p.name for p in document.analysis.populations if p != document.saved.by_id.get(p.id)]


def test_arithmetic_is_worked_out_typed_or_pasted(window):
    grid = grid_at(window, "norms", [1], ["value"])
    press("=0.85*0.9", Key.Key_Return)
    paste("=1/2\n=0,9*90%\n")
    assert grid.table["value"][1:4] == (0.765, 0.5, 0.81)
    before = grid.table
    press("=C2*2", Key.Key_Return)
    assert "“=C2*2” can't be worked out" in grid.banner.text() and grid.table == before


def test_the_selection_is_summed_in_grids_and_results(window):
    said = []
    window.document.selection_said.connect(said.append)
    grid = grid_at(window, "deaths", [0, 9], ["value"])
    assert said[-1].split() == ["Sum", "49,607", "Average", "4,960.7", "Count", "10"]
    grid.select([0], ["value"])
    assert said[-1] == ""
    results = window.pages.show_page("results").table
    results.setFocus()
    results.selectRow(0)
    assert said[-1].startswith("Sum ")


def test_a_selection_is_multiplied_but_not_its_ages(window, monkeypatch):
    def answer(dialog):
        dialog.findChild(QLineEdit).setText("90%")
        return True

    monkeypatch.setattr(FormDialog, "exec", answer)
    grid = grid_at(window, "norms", [0, 1], ["low", "value"])
    old = grid.table
    press((Key.Key_M, CTRL))
    assert grid.table["value"] == pytest.approx(
        (0.9 * old["value"][0], 0.9 * old["value"][1], *old["value"][2:])
    )
    assert grid.table.cells[:2] == old.cells[:2] and len(window.document.undo_steps) == 1


def test_find_goes_to_a_number_a_country_or_a_result(window):
    grid = grid_at(window, "deaths", [0], ["low"])
    press((Key.Key_F, CTRL), "19,605", Key.Key_Escape)
    assert place(grid) == (8, 2) and grid.cells.hasFocus() and not window.document.is_modified
    grid = all_at(window, "deaths", 0, "#uk")
    press((Key.Key_F, CTRL), "norw", Key.Key_Escape)
    assert grid.sheet.country_at(place(grid)[1]) == "Norway"
    results = window.pages.show_page("results").table
    results.setFocus()
    press((Key.Key_F, CTRL), "mean")
    assert results.currentIndex().row() == len(results.table.rows) - 1


def test_a_heading_selects_its_line_and_gives_its_menu(window):
    grid = grid_at(window, "norms", [0], ["value"])
    side, old = grid.cells.verticalHeader(), grid.table.rows()
    side.customContextMenuRequested.emit(QPoint(2, side.sectionViewportPosition(2) + 2))
    menu = grid.findChild(QMenu)
    next(action for action in menu.actions() if action.text().startswith("Remove row")).trigger()
    menu.close()
    assert grid.table.rows() == old[:2] + old[3:]


def test_a_paste_across_is_turned(window):
    grid = grid_at(window, "deaths", [0], ["value"])
    paste("1\t2\t3\n")
    click(grid.banner, "Paste it down the column")
    assert grid.table["value"][:3] == (1, 2, 3)
    paste("Age\t0-49\t50-69\t70-79\t80+\nMale\t10\t20\t30\t400\nFemale\t5\t6\t7\t800\n")
    assert (grid.table["low"], grid.table["female"]) == ((0, 50, 70, 80), (5, 6, 7, 800))


def test_an_edit_among_all_countries_changes_one_cell(window, qtbot):
    grid = all_at(window, "life_tables", 40, "#us")
    window.pages.show_page("life_tables").all.figure.setCurrentText("Female")
    old = table(window, "US", "life_table")
    press("oops", Key.Key_Return)
    assert table(window, "US", "life_table").cells == old.with_cells({(40, "female"): "oops"}).cells
    assert changed(window) == ["US"] and grid.sheet.problems_at(40, 2) and grid.cells.sheet.is_changed(40, 2)
    qtbot.waitUntil(lambda: window.document.analysis.current.name == "US")
    press((Key.Key_Z, CTRL))
    assert not window.document.is_modified


@pytest.mark.parametrize("page", ["life_tables", "norms", "deaths"])
def test_all_the_countries_copied_and_pasted_back_change_nothing(window, page):
    grid = all_at(window, page, 0, "#uk")
    for copy in (grid.copy_all, lambda: press((Key.Key_A, CTRL), (Key.Key_C, CTRL))):
        copy()
        grid.cells.select([0], [0])
        press((Key.Key_V, CTRL))
        assert "Nothing" not in grid.banner.text() and not window.document.is_modified


@pytest.mark.parametrize("name", ["France", "Isle of Man", "Region 7"])
def test_a_column_with_a_new_heading_adds_a_country(window, name):
    all_at(window, "life_tables", 3, "+")
    male = table(window, "UK", "life_table")["male"]
    paste("\n".join([name, *map(repr, male)]))
    assert changed(window) == [name] and table(window, name, "life_table")["male"] == male
    assert len(window.document.undo_steps) == 1


def test_headed_columns_go_to_their_countries_with_their_own_bands(window):
    all_at(window, "deaths", 0, "#uk")
    paste("Age\tnorway\tPeru\n0-59\t30\t\n0-69\t\t70\n60+\t400\t\n70+\t\t900\n")
    assert changed(window) == ["Norway", "Peru"]
    assert [row[:3] for row in table(window, "Norway", "deaths").rows()] == [(0, 59, 30), (60, None, 400)]
    assert [row[:3] for row in table(window, "Peru", "deaths").rows()] == [(0, 69, 70), (70, None, 900)]


@pytest.mark.parametrize(
    ("at", "text", "words"),
    [
        ("+", "0.1\n0.2\n", "its name in the first cell"),
        ("#uk", "Female\n0.1\n0.2\n", "figures on show are “Male”"),
        ("#uk", "US\tus\n0.1\t0.2\n0.1\t0.2\n", "Two columns"),
        ("#uk", "0.1\n" * 122, "122 rows"),
    ],
)
def test_a_paste_with_no_clear_place_is_refused(window, at, text, words):
    grid = all_at(window, "life_tables", 0, at)
    paste(text)
    assert words in grid.banner.text() and not window.document.is_modified


def test_a_total_pasted_among_all_countries_is_checked(window):
    grid = all_at(window, "deaths", 0, "#uk")
    paste("Age\tUK\n0-64\t200\n65+\t9,000\nTotal\t12,000\n")
    assert "add up to 9,200" in grid.banner.text() and not window.document.is_modified
    paste("Age\tUK\n0-64\t200\n65+\t9,000\nTotal\t9,200\n")
    assert table(window, "UK", "deaths")["value"] == (200, 9000)


def test_a_band_that_a_country_lacks_takes_no_figure(window, monkeypatch):
    ref = TableRef("US", "deaths")
    window.document.edit("", lambda a: edits.edit_table(a, ref, band_edits.split_band(a.table(ref), 0, 5)))
    before, grid = window.document.analysis, all_at(window, "deaths", 0, "#uk")
    assert [grid.sheet.row_title(row) for row in range(3)] == ["0–4", "0–9", "5–9"]
    press("7", Key.Key_Return)
    assert "UK has no band 0–4: its own there is 0–9" in grid.banner.text()
    assert window.document.analysis is before
    grid.select([0, 2], ["#uk"])
    press("7", (Key.Key_Return, CTRL))
    assert table(window, "UK", "deaths").rows()[0][:3] == (0, 9, 7)
    monkeypatch.setattr(QInputDialog, "getInt", lambda *arguments: (5, True))
    grid.select([1], ["#uk"])
    grid.buttons["split_band"].click()
    assert "UK, Canada, Norway, Israel" in grid.banner.text()
    assert table(window, "US", "deaths") == before.table(ref) and len(grid.sheet) == 11


def test_a_blank_country_is_told_what_to_do_next(window):
    window.document.edit("", lambda a: edits.add_country(a, "Erewhon"))
    page = window.pages.show_page("life_tables")
    assert page.banner.severity == "notice" and "Import a published life table" in page.banner.text()
    window.document.edit("", lambda a: edits.borrow(a, TableRef("Erewhon", "life_table"), "UK"))
    click(page.banner, "Go to quality of life")
    assert window.pages.current == "norms"


def test_a_bad_age_on_one_sexs_sheet_is_named_and_gives_no_nan(window, bundled, tmp_path):
    save_workbook(bundled, path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    book["male_LT"]["A7"] = "five"
    book.save(path)
    window.files.open(path)
    codes = {p.code for p in window.document.problems if p.table == "life_table" and p.severity != "notice"}
    assert codes == {"bad-age"}


@pytest.mark.parametrize("page", ["life_tables", "norms", "deaths"])
def test_an_input_page_fits_a_small_screen(window, page):
    view = window.pages.show_page(page)
    for switch in (view.all_button, view.one_button):
        switch.click()
        size = view.minimumSizeHint()
        assert size.width() <= 650 and size.height() <= 430
