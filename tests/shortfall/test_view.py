import pytest
from PySide6.QtWidgets import QApplication, QPushButton

from qalygui.features.shortfall import saved
from qalygui.features.shortfall.page import Page
from qalygui.ui.document import Document
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import dialogs


@pytest.fixture
def page(qtbot, bundled):
    view = Page(Document(bundled))
    qtbot.addWidget(view)
    view.show()
    return view


@pytest.fixture
def paste(page):
    def put(text, row=0, key="age"):
        QApplication.clipboard().setText(text)
        page.cases.select([row], [key])
        page.cases.paste()

    return put


def choose(box, text):
    box.setCurrentIndex(index := next(i for i in range(box.count()) if text in box.itemText(i)))
    box.activated.emit(index)


def test_the_page_fills_in_as_the_case_does(page, paste):
    assert "Enter the patients' age" in page.headline.text() and page.chart.chart
    assert not page.document.is_modified and page.example.isVisible()
    assert "after 27 August 2026" in page.agency.currentText()
    choose(page.agency, "NICE 2022")
    paste("60\t45")
    assert page.headline.text().startswith("12.69 QALYs are expected")
    paste("1,5", key="remaining")
    assert page.headline.text().startswith(
        "The severity weight is 1.2: a shortfall of 11.19 QALYs, or 88.18%"
    )
    assert not page.departures.text() and not page.example.isVisible()
    assert page.minimumSizeHint().width() < 650 and page.minimumSizeHint().height() < 430
    for _ in range(3):
        page.document.undo()
    assert not page.result.isVisible() and not page.document.is_modified


def test_each_agency_has_its_own_answer(page):
    page.example.click()
    choose(page.agency, "Netherlands")
    press(page.problems, "Confirm as undiscounted")
    assert "€80,000" in page.headline.text() and "undiscounted" in page.hint.text()
    choose(page.agency, "Norway")
    assert "not NoMA's own figure" in page.headline.text() and "weight" not in page.headline.text()
    assert page.result.table.fields[-1].key == "absolute" and len(page.result.table.rows) == 3


def test_it_follows_its_own_population_and_not_the_panel(page):
    page.example.click()
    before = page.result.table.rows
    page.document.select(country="Norway", scenario=2)
    assert page.result.table.rows == before
    choose(page.population, "Norway")
    assert page.result.table.rows != before and "is Norway" in page.departures.text()
    choose(page.population, "EEPRU")
    assert page.result.table.rows == before


def test_a_bad_value_takes_the_result_away_until_it_is_restored(qtbot, page):
    def enter(name, text):
        page.basis.entries[name].selectAll()
        qtbot.keyClicks(page.basis.entries[name], f"{text}\r")

    page.example.click()
    enter("discount", "0.5")
    assert "expected QALYs are discounted at 0.5%" in page.problems.text()
    enter("smr", "x")
    assert "SMR" in page.problems.text() and page.headline.text().startswith("No result")
    assert not page.result.isVisible()
    page.basis.reset.click()
    assert page.result.isVisible() and page.basis.entries["discount"].text() == "3.5%"
    assert not page.basis.reset.isEnabled()


def test_cases_and_draws_come_from_the_clipboard_or_a_file(page, paste, draws_text, tmp_path, monkeypatch):
    monkeypatch.setattr(TableDialog, "exec", lambda dialog: 1)
    choose(page.agency, "NICE 2022")
    paste("Subgroup\tRemaining QALYs\tAge\t% female\nITT\t1.5\t60\t45\nYoung\t3.5\t20\t50")
    assert page.result.table.column("weight") == [1.2, 1.7]
    QApplication.clipboard().setText("QALYs\n" + "3\n7\n" * 2500)
    page.cases.select([1], ["case"])
    page.cases.paste_draws()
    assert page.chances.table.rows[0][:6] == ["Young", 5000, 5, 0, 0.5, 0.5]
    (path := tmp_path / "cases.csv").write_text(draws_text)
    page.cases.import_file(path)
    assert (
        page.chances.table.column("case") == ["All", "Older"]
        and "52.4% of its 1,000 draws" in page.headline.text()
    )
    paste(draws_text.replace("All", "Pasted"))
    assert page.chances.table.column("case") == ["All", "Older", "Pasted"]


def press(banner, title):
    next(b for b in banner.findChildren(QPushButton) if b.text() == title and b.isVisible()).click()


BOTH = "Subgroup\tAge\t% female\tLife years\tQALYs (undiscounted)\tQALYs (discounted)\nAll\t61.4\t45\t3\t3.9\t1.6"
UNDISCOUNTED = "Subgroup\tMean age\t% female\tTotal QALYs (undiscounted)\nAll\t61.4\t45%\t1.92"


def result(page, *keys):
    return [page.result.table.column(key)[0] for key in keys]


def test_a_new_window_has_todays_reference_case_and_offers_the_former(page, paste):
    paste("73.1\t49%\t1.3")
    assert result(page, "expected", "weight") == [pytest.approx(8.6738, abs=5e-5), 1.2]
    assert page.in_force.isVisible() and "since 27 August 2026" in page.in_force.text()
    assert not page.departures.text() and not page.problems.text()
    choose(page.agency, "NICE 2022")
    assert result(page, "expected", "weight") == [pytest.approx(7.9908, abs=5e-5), 1]
    assert "until 27 August 2026" in page.in_force.text()
    assert not page.departures.text() and not page.problems.text()


@pytest.mark.parametrize(
    ("how", "text", "reason"),
    [
        ("paste", UNDISCOUNTED, "headed as undiscounted"),
        ("paste", UNDISCOUNTED.replace("\t", ","), "headed as undiscounted"),
        ("paste", "Age\t% female\tQALYs (undiscounted)\n60\t45\t1.9", "headed as undiscounted"),
        ("paste", "Undiscounted\n1.9", "headed as undiscounted"),
        ("paste", "Subgroup\tAge\t% female\tLife years\nAll\t60\t45\t2.5", "holds life years"),
        ("paste_transposed", "Case\tAll\nAge\t60\nUndiscounted QALYs\t1.9", "headed as undiscounted"),
        ("paste_draws", "QALYs (undiscounted)\n1\n2\n3", "headed as undiscounted"),
        ("paste_draws", "Undiscounted\n1\n2\n3", "headed as undiscounted"),
        ("paste_draws", "LYs\n1\n2\n3", "holds life years"),
    ],
)
def test_no_way_of_pasting_takes_another_measure(page, how, text, reason):
    QApplication.clipboard().setText(text)
    page.cases.select([0], ["case"])
    getattr(page.cases, how)()
    assert reason in page.cases.banner.text() and not page.document.is_modified


def test_an_import_of_undiscounted_qalys_is_refused(page, tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr(TableDialog, "exec", lambda dialog: said.append(dialog.alert.text()))
    (path := tmp_path / "cases.tsv").write_text(UNDISCOUNTED)
    page.cases.import_file(path)
    assert "headed as undiscounted" in said[0] and not page.document.is_modified


def test_a_paste_at_the_cursor_takes_the_right_column(page, paste):
    paste("Age\t% male\tLYs\tQALYs (undiscounted)\tQALYs (discounted)\n60\t55\t3\t1.9\t1.6")
    assert result(page, "case", "age", "female_share", "remaining") == ["Base case", 60, 0.45, 1.6]


def test_after_a_change_of_agency_there_is_no_class_until_its_own_qalys_are_read(page, paste):
    paste(BOTH)
    assert result(page, "remaining", "weight") == [1.6, 1.2]
    choose(page.agency, "Netherlands")
    assert page.headline.text().startswith("No result") and not page.result.isVisible()
    assert "entered as discounted at 3.5%" in page.problems.text() and "undiscounted" in page.hint.text()
    paste(BOTH)
    assert result(page, "remaining") == [3.9] and not page.problems.text()
    choose(page.agency, "NICE")
    assert page.headline.text().startswith("No result") and "as undiscounted" in page.problems.text()


def test_pasted_draws_say_which_figure_is_used(page, paste):
    paste("60\t45\t1.9")
    QApplication.clipboard().setText("2\n2.06\n" * 5)
    page.cases.paste_draws()
    assert "keeps its remaining QALYs of 1.9; the mean of its draws is 2.03" in page.cases.banner.text()
    assert page.chances.table.column("remaining_mean") == [pytest.approx(2.03)]
    press(page.cases.banner, "Use the mean")
    assert page.result.table.column("remaining") == [pytest.approx(2.03)]


def test_a_column_of_draws_is_pasted_for_each_case(page):
    page.example.click()
    QApplication.clipboard().setText("Under 65\tBase case\n" + "2\t1\n4\t2\n" * 3)
    page.cases.paste_draws()
    assert [row[:3] for row in page.chances.table.rows] == [["Base case", 6, 1.5], ["Under 65", 6, 3]]


def test_another_agency_replaces_an_edited_rule_only_by_consent(page, monkeypatch):
    asked = []
    monkeypatch.setattr(dialogs, "ask", lambda *arguments: asked.append(arguments[2]) or "Cancel")
    QApplication.clipboard().setText("1.3")
    page.basis.rule.select([0], ["value"])
    page.basis.rule.paste()
    page.document.edit("SMR", lambda a: saved.GENERAL["smr"].enter(a, "2"))
    before = page.document.analysis
    choose(page.agency, "Netherlands")
    assert "the rule and SMR" in asked[0]
    assert page.document.analysis == before and "NICE" in page.agency.currentText()
    monkeypatch.setattr(dialogs, "ask", lambda *arguments: arguments[3][0])
    choose(page.agency, "Netherlands")
    assert saved.agency_of(page.document.analysis).key == "zin"


@pytest.mark.parametrize("size", [(640, 400), (1090, 640)])
def test_the_cases_stay_in_sight_on_a_small_screen(qtbot, page, size):
    page.resize(*size)
    page.example.click()
    QApplication.clipboard().setText("1\n2\n3")
    page.cases.paste_draws()
    choose(page.agency, "Netherlands")
    press(page.problems, "Confirm as undiscounted")
    qtbot.wait(50)
    cells = page.cases.cells
    assert cells.horizontalScrollBar().maximum() == 0
    assert cells.viewport().height() >= 3 * cells.rowHeight(0)
