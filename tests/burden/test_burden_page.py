"""The Burden page, in the real window."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication
from pytest import approx

from qalygui.analysis.data.datasets import datasets_of
from qalygui.analysis.data.method import Method
from qalygui.analysis.editing import edits
from qalygui.charts.render import render
from qalygui.features.burden import report
from qalygui.features.burden.page import Page
from qalygui.features.burden.page.filters import FilterDialog
from qalygui.features.burden.page.importing import BurdenDialog
from qalygui.files.workbook import open_workbook, save_workbook
from qalygui.ui.importing.table_dialog import TableDialog


@pytest.fixture
def page(qtbot, document, user):
    qtbot.addWidget(page := Page(document))
    page.resize(1080, 700)
    page.show()
    page.open_example()
    return page


def pick(box, title):
    box.setCurrentIndex(box.findText(title))
    box.activated.emit(box.currentIndex())


def shown(page, column=1):
    return {row[0]: row[column] for row in page.body.results.table.table.rows}


def enter(page, tab, row, key, text):
    page.body.tabs.setCurrentIndex(tab)
    grid = page.body.tabs.currentWidget().grid
    grid.cells.typed.emit([row], [[column.key for column in grid.sheet.columns].index(key)], text)
    said = grid.banner.text()
    page.body.tabs.setCurrentIndex(0)
    return said


def answering(monkeypatch, dialog_class, act):
    """Act on the next such dialog once it is open."""

    def run(dialog):
        QTimer.singleShot(0, lambda: act(dialog))
        return original(dialog)

    original = dialog_class.exec
    monkeypatch.setattr(dialog_class, "exec", run)
    monkeypatch.setattr("qalygui.ui.widgets.tasks._PATIENCE", 60)


def test_the_example_ranks_otherwise_than_by_deaths(page):
    assert page.body.headline.answer.text().startswith("Heart disease ranks first")
    assert "Dementia has the most deaths, but is 3rd here" in page.body.headline.detail.text()
    assert "Added up" not in shown(page) and page.uses == {"rate", "method"}
    page.document.undo()
    assert page.start.isVisible() and not page.body.isVisible() and not page.uses


def test_an_smr_changes_its_own_cause_alone_and_can_be_undone(page):
    before = shown(page)
    enter(page, 2, 0, "smr", "2")
    assert [cause for cause, loss in shown(page).items() if loss != before[cause]] == ["Dementia"]
    enter(page, 2, 0, "qcm", "90")
    assert "Write 0.9 or 90%" in page.body.results.outcome.reason
    page.reveal(page.document.problems[0])
    assert page.body.tabs.currentWidget().grid.cells.currentIndex().column() == 2
    page.document.undo()
    page.document.undo()
    page.body.tabs.setCurrentIndex(0)
    assert shown(page) == before


def test_a_bad_figure_withholds_the_result_and_is_saved_as_typed(page, tmp_path):
    pick(page.body.results.controls.measure, "Deaths")
    enter(page, 1, 0, "4", "100")
    assert shown(page)["Dementia"] == 10_900
    enter(page, 1, 0, "4", "some")
    assert "North, Dementia, 2020, under “0–24”: “some” is not a number" in page.body.results.outcome.reason
    save_workbook(page.document.analysis, tmp_path / "a.xlsx")
    assert open_workbook(tmp_path / "a.xlsx").analysis == page.document.analysis


def test_rows_bands_and_totals_can_be_changed_in_the_grid(page):
    pick(page.body.results.controls.measure, "Deaths")
    page.body.tabs.setCurrentIndex(1)
    grid = page.body.tabs.currentWidget().grid
    grid.select([0], ["0"])
    grid.remove_rows()
    grid.column_actions(8)["Remove this band"]()
    page.body.tabs.setCurrentIndex(0)
    assert shown(page)["Dementia"] == 350 * 8
    grid.select([20], ["0"])
    grid.column_actions(0)["“South” is the total of the others"]()
    assert shown(page)["Dementia"] == 350 * 2 and "They may overlap" in page.body.banner.text()


def test_another_column_can_be_made_the_cause(page):
    page.body.inputs[""].grid.column_actions(0)["This column is the cause"]()
    assert list(shown(page)) == ["South", "North"] and not page.document.problems


def test_pivoting_sorting_filtering_and_workings(page, qtbot, monkeypatch):
    results, controls = page.body.results, page.body.results.controls
    by_cause = shown(page)
    pick(controls.columns, "Year")
    assert shown(page) == approx(by_cause)
    results.table.setCurrentIndex(results.table.model().index(0, 0))
    qtbot.keyClick(results.table, Qt.Key.Key_Space)
    assert list(shown(page)) == sorted(by_cause)
    results.table.setCurrentIndex(results.table.model().index(1, 2))
    qtbot.keyClick(results.table, Qt.Key.Key_Return)
    workings = results.workings.table
    assert "Falls; 2020" in workings.title and workings.column("deaths") == [15, 45, 120, 360, 660, 1200]
    assert workings.column("total_dqaly")[-1] == approx(shown(page, 2)["Falls"])

    pick(controls.rows, "Area")
    assert shown(page)["Added up"] == approx(by_cause["Dementia"])
    answering(monkeypatch, FilterDialog, lambda d: (d.search.setText("road"), d.keep_current()))
    controls.filters.buttons["cause"].click()
    assert shown(page)["Added up"] == approx(by_cause["Road crashes"])


def test_areas_populations_and_money(page, user):
    controls = page.body.results.controls
    pick(controls.rows, "Area")
    page.document.edit("choose the method", Method(discount="own").saved_in)
    totals = shown(page)
    assert "Nearest: Kenya" in enter(page, 3, 0, "country", "Kenyya")
    enter(page, 3, 0, "country", "canada")
    page.document.edit("rename", lambda analysis: edits.rename_country(analysis, "Canada", "Ours"))
    assert (
        page.body.valued.bases_by_area()["North"][0].country.name == "Ours"
        and shown(page)["South"] == totals["South"]
    )
    pick(controls.scale, "per 100,000")
    assert "under Populations" in page.body.results.outcome.reason
    QApplication.clipboard().setText("North\t100,000\nSouth\t400,000")
    page.body.inputs["burden_people"].paste()
    assert shown(page)["South"] == approx(totals["South"] / 4)
    pick(controls.scale, "in money")
    controls.amount.insert("20,000")
    controls.amount.commit()
    assert shown(page)["South"] == approx(totals["South"] * 20_000)
    enter(page, 3, 0, "into", "south")
    assert list(shown(page)) == ["South"]


def test_several_tables(page, case, user, monkeypatch):
    answering(monkeypatch, BurdenDialog, lambda dialog: dialog.add.click())
    page.document.edit("choose the method", Method(within_band="midpoint").saved_in)
    QApplication.clipboard().setText(case.read_text())
    page.paste()
    assert list(shown(page)) == ["Road", "Falls"] and page.body.which.count() == 2
    assert page.body.results.table.table.rows[1][2] == "2,417–2,528"
    page.remove()
    assert "Dementia" in shown(page)
    page.document.undo()
    assert list(shown(page)) == ["Road", "Falls"]


def test_the_report_has_each_chart(page):
    section = report.section(page.document.analysis, lambda *_: None)
    charts = [block for block in section.blocks if hasattr(block, "draw")]
    assert section.headline.startswith("Heart disease ranks first") and len(charts) == 4
    assert all(len(render(chart, "svg")) > 5000 for chart in charts)


def test_one_drop_of_a_folder_leads_here(window, case, tmp_path, monkeypatch):
    (tmp_path / "deaths.csv").write_bytes(case.read_bytes())
    (tmp_path / "README.txt").write_text("Notes")
    seen = []
    answering(monkeypatch, BurdenDialog, lambda d: (seen.append(d.matches.text()), d.add.click()))
    window.take_files([tmp_path])
    assert window.pages.current == "burden" and "does not name that country" in seen[0]
    assert [dataset.name for dataset in datasets_of(window.document.analysis, "burden")] == ["deaths"]


def test_other_drops_go_to_one_country(window, case, monkeypatch, file_of):
    taken, one_set = [], file_of("Age,Deaths\n0-49,100\n50-79,200\n80+,300")
    monkeypatch.setattr(window, "import_files", taken.append)
    window.take_files([one_set])
    window.pages.show_page("deaths")
    window.take_files([case])
    window.pages.show_page("results")
    answering(monkeypatch, BurdenDialog, lambda dialog: dialog.buttons.itemAt(0).widget().click())
    window.take_files([case])
    assert taken == [[one_set], [case], [case]] and not window.document.is_modified


def test_the_ranking_is_exported_from_any_tab(page, monkeypatch, tmp_path):
    path = tmp_path / "ranking.csv"
    monkeypatch.setattr("qalygui.ui.widgets.dialogs.ask_save_path", lambda *_, **__: path)
    page.body.tabs.setCurrentIndex(2)
    page.body.export.click()
    assert path.read_text("utf-8").splitlines()[1].startswith("Heart disease")


def test_a_newer_file_replaces_the_deaths_and_says_what_differs(qtbot, page, monkeypatch, tmp_path):
    text = "Cause,Age,Deaths\nFalls,0-64,10\nFalls,65+,200\nRoad,0-64,300\nRoad,65+,40\n"
    QApplication.clipboard().setText(text)
    answering(monkeypatch, BurdenDialog, lambda dialog: dialog.add.click())
    page.remove()
    page.refresh()
    qtbot.keyClick(page.start, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    (path := tmp_path / "next.csv").write_text("Revised\n\n" + text.replace("300", "350"))
    seen = []

    def update(dialog):
        dialog.open_files([path])
        seen.extend(dialog.pane.differences.table.rows)
        dialog.add.click()

    answering(monkeypatch, TableDialog, update)
    page.update_table()
    assert seen == [["Road", 340, 390]]
    assert page.held.dataset.deaths.source.file == "next.csv"
