import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from qalygui.analysis.data.distributions import DISTRIBUTIONS
from qalygui.analysis.data.method import Method
from qalygui.features.programme import settings
from qalygui.features.programme.page import Page
from qalygui.features.programme.schemas import COSTS
from qalygui.features.programme.stored import dataset_of, is_held
from qalygui.ui.document import Document
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.chart_view import ChartView
from qalygui.ui.window.main_window import MainWindow
from tests.programme.builders import COSTS_FILE, DEATHS_FILE, present_value


@pytest.fixture
def page(qtbot, paper_inputs, monkeypatch):
    monkeypatch.setattr(TableDialog, "exec", lambda dialog: dialog.changed.emit() or 1)
    qtbot.addWidget(page := Page(Document(Method(within_band="midpoint").saved_in(paper_inputs))))
    page.resize(1080, 700)
    page.show()
    return page


def type_into(qtbot, box, text):
    box.selectAll()
    qtbot.keyClicks(box, text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def paste_deaths(page, text):
    QApplication.clipboard().setText(text.replace(",", "\t").replace("|", "\n"))
    page.paste_deaths()
    return page.appraising


def test_from_two_files_to_a_decision_and_back(qtbot, page, monkeypatch):
    monkeypatch.setattr(
        dialogs, "ask_open_paths", lambda *_, many=False: [DEATHS_FILE if many else COSTS_FILE]
    )
    page.start.buttons["Import a model's output…"].click()
    shown = page.appraising
    assert shown.headline.answer.text() == "“65+” gains the most: 12,130 discounted QALYs"
    assert shown.tabs.currentWidget() is shown.health and not shown.tabs.isTabVisible(0)
    type_into(qtbot, shown.choices.threshold, "20,000")
    assert "worth up to 242.6 million" in shown.headline.detail.text()
    page.import_costs()
    assert (
        shown.headline.answer.text() == "“75+” is best at 20,000 a QALY, with a net benefit of 67.9 million"
    )
    icers = [row[3] for row in shown.value.table.table.shown()]
    assert icers == ["", "extendedly dominated", "9,299", "dominated", "20,386"]
    page.document.undo()
    assert shown.tabs.currentWidget() is shown.health and shown.health.table.table.rows
    while page.document.undo_steps:
        page.document.undo()
    assert page.start.isVisible() and not shown.isVisible()
    page.document.redo()
    assert shown.isVisible() and "12,130" in shown.headline.answer.text()


def test_the_example_is_labelled_and_draws_on_every_tab(qtbot, page):
    page.start.buttons["Open an example"].click()
    shown = page.appraising
    for index in range(5):
        shown.tabs.setCurrentIndex(index)
        qtbot.waitUntil(lambda: shown.tabs.currentWidget().chart.chart is not None)
        for chart in shown.tabs.currentWidget().findChildren(ChartView):
            chart.draw_now()
            assert chart.text_at(chart.width() / 2, chart.height() / 2)
        assert "made up" in shown.headline.detail.text()
    assert shown.headline.answer.text().startswith("The decision changes to “75 and over” above SMR 1.")
    assert page.minimumSizeHint().width() <= 650
    paste_deaths(page, "option,age,deaths averted|Care homes,65-74,3|Care homes,75+,9")
    assert "made up" not in shown.headline.detail.text() and not shown.tabs.isTabVisible(0)


def test_a_table_of_deaths_waits_for_its_comparator(page):
    shown = paste_deaths(page, "option,age,deaths|none,0-64,5|none,65+,9|jab,0-64,4|jab,65+,7")
    assert (
        shown.headline.answer.text() == "Choose the comparator" and shown.tabs.currentWidget().outcome.reason
    )
    next(one for one in shown.banner.findChildren(QPushButton) if one.text() == "Compare with none").click()
    assert shown.health.table.table.column("deaths_averted") == [0, 3]
    shown.choices.comparator.activated.emit(shown.choices.comparator.findText("jab"))
    assert shown.headline.answer.text() == "No option gains QALYs over “jab”"


@pytest.mark.parametrize(
    "costs", ["Total cost\tStrategy\n£1,500,000\tOption 2\n", "option,cost\nOption 2,1500000"]
)
def test_typing_rows_and_pasting_costs(page, costs):
    page.type_deaths()
    shown = page.appraising
    grid = shown.deaths.grid
    column = [one.title for one in grid.sheet.columns].index("75–84")
    grid.change("type", lambda analysis: grid.sheet.entered(analysis, [0], [column], "200"))
    assert f"{200 * present_value(75, 84, 0):,.0f} discounted" in shown.headline.answer.text()
    shown.tabs.setCurrentWidget(shown.costs)
    QApplication.clipboard().setText(costs)
    shown.costs.grid.select([0], ["option"])
    shown.costs.grid.paste()
    assert (
        "“Option 2” is not an option" in shown.banner.text()
        and shown.headline.answer.text() == "No result yet"
    )
    shown.tabs.setCurrentWidget(shown.deaths)
    page.reveal(page.document.problems[0])
    assert shown.tabs.currentWidget() is shown.costs and shown.costs.grid.table["cost"] == (1.5e6,)
    shown.deaths.buttons["Remove all"].click()
    assert not is_held(page.document.analysis) and page.start.isVisible()


def test_no_old_figures_show_while_smr_is_being_drawn(qtbot, page):
    page.start.buttons["Open an example"].click()
    shown, smr = page.appraising, DISTRIBUTIONS["smr"]
    fixed = shown.value.table.table.rows
    shown.choices.vary.click()
    assert settings.VARY.get(page.document.analysis) == "yes" and "Uncertainty page" in shown.banner.text()
    page.document.edit("vary", lambda a: smr.high.put(smr.low.put(smr.family.put(a, "uniform"), 1.0), 3.0))
    assert shown.value.outcome.reason and "best" not in shown.headline.text()
    qtbot.waitUntil(lambda: not shown.value.outcome.reason)
    assert shown.value.table.table.rows[1][1] < fixed[1][1] and "Uniform(1 to 3)" in shown.notes.text()


def test_files_dropped_on_the_page_are_a_programme(qtbot, bundled, monkeypatch):
    monkeypatch.setattr(TableDialog, "exec", lambda dialog: dialog.changed.emit() or 1)
    window = MainWindow(bundled)
    window.show()
    page = window.pages.show_page("programme")
    window.take_files([DEATHS_FILE])
    assert page.appraising.health.table.table.column("deaths_averted") == [0, 635, 1900, 2100, 2620]
    window.document.undo()
    window.close()


def test_costs_outlive_deaths_with_other_options(qtbot, page, monkeypatch):
    monkeypatch.setattr(
        dialogs, "ask_open_paths", lambda *_, many=False: [DEATHS_FILE if many else COSTS_FILE]
    )
    page.import_deaths()
    page.import_costs()
    type_into(qtbot, page.appraising.choices.threshold, "£20,000")
    assert settings.THRESHOLD.get(page.document.analysis) == 20000
    costs = dataset_of(page.document.analysis).table(COSTS)
    paste_deaths(page, "option,age,deaths|None,0-49,9|None,50+,9|Screen,0-49,5|Screen,50+,5")
    assert len(costs) and dataset_of(page.document.analysis).table(COSTS) == costs
    page.document.edit("compare", lambda analysis: settings.COMPARATOR.put(analysis, "None"))
    assert "unknown-option" in [problem.code for problem in page.document.problems]


def test_a_newer_run_is_read_by_the_same_layout(page, monkeypatch, tmp_path):
    text = "Option,Age,Deaths averted\nA,0-64,50\nA,65+,200\nB,0-64,90\nB,65+,300\n"
    QApplication.clipboard().setText(text)
    QTest.keyClick(page.start.buttons["Paste a table"], Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    (path := tmp_path / "run 2.csv").write_text(text.replace("300", "350"))
    seen = []

    def update(dialog):
        dialog.open_files([path])
        seen.extend(row[1:] for row in dialog.pane.differences.table.rows)
        return dialog.add.isEnabled()

    monkeypatch.setattr(TableDialog, "exec", update)
    page.update_deaths()
    assert seen == [[390, 440]]
    assert page.appraising.health.table.table.column("deaths_averted") == [0, 250, 440]
