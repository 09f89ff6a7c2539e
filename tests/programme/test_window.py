"""A programme pasted into a new window, with the side panel beside it."""

import json

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton

from qalygui.analysis.editing import edits
from qalygui.features.programme import settings
from qalygui.features.programme.page.country import ProgrammeDialog
from qalygui.ui.widgets.form_dialog import FormDialog
from qalygui.ui.window.main_window import MainWindow
from tests.programme.builders import DEATHS_FILE, present_value
from tests.programme.test_page import type_into

ROWS = "option,age,deaths averted\nVax,65-74,10\nVax,75+,20"


def of_places(*places):
    heading, *rows = ROWS.splitlines()
    return "\n".join([f"country,{heading}", *(f"{place},{row}" for place in places for row in rows)])


def by_hand(**how):
    return pytest.approx(10 * present_value(65, 74, 0, **how) + 20 * present_value(75, None, 0, **how))


def choose(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


def press(parent, title):
    next(one for one in parent.findChildren(QPushButton) if one.text() == title and one.isVisible()).click()


@pytest.fixture
def window(qtbot, paper_inputs):
    window = MainWindow(paper_inputs)
    window.resize(1280, 760)
    window.show()
    assert window.panel.isVisible()
    yield window
    window.document.saved = window.document.analysis
    window.close()


@pytest.fixture
def paste(window, monkeypatch):
    """Returns what the dialog asked, the country that it offered, and whether it could be accepted as it stood."""

    def run(text, country=""):
        seen = []

        def answer(dialog):
            dialog.changed.emit()
            dialog.show()
            seen.extend([dialog.asking.text(), dialog.country.currentText(), dialog.add.isEnabled()])
            if country:
                choose(dialog.country, country)
            dialog.add.click()
            dialog.hide()
            return dialog.result()

        monkeypatch.setattr(ProgrammeDialog, "exec", answer)
        QApplication.clipboard().setText(text)
        window.pages.show_page("programme").paste_deaths()
        return seen

    return run


def shown(window):
    return window.pages.show_page("programme").appraising


def gained(window, key="total_dqaly"):
    return shown(window).health.table.table.column(key)[-1]


@pytest.mark.parametrize(
    ("name", "method", "key", "figure"),
    [
        ("programme.csv", "At its middle age", "total_dqaly", 12129.941),
        ("nigeria-programme.csv", "", "total_le", 38779),
        ("months-1-60.csv", "", "total_dqaly", 815.82829),
    ],
)
def test_the_shared_cases(window, paste, shared, name, method, key, figure):
    paste((shared / "cases" / name).read_text())
    if method:
        window.panel.fold.setChecked(True)
        choose(window.panel.method.controls["within_band"], method)
    assert gained(window, key) == pytest.approx(figure, rel=1e-4)


def test_a_paste_gives_what_the_command_does(window, paste, cli, paper_workbook):
    question, offered, _ = paste(DEATHS_FILE.read_text())
    assert "names no country" in question and offered == "UK" and not shown(window).banner.text()
    rows = json.loads(cli("programme", paper_workbook, "--file", DEATHS_FILE, "--format", "json")[1])
    assert gained(window) == rows[-1]["total_dqaly"]


def test_the_dialog_asks_only_what_the_file_leaves_open(window, paste):
    assert paste(of_places("Kenya")) == ["", "Kenya (library)", True]
    assert paste(of_places("Norway")) == ["", "Norway", True]
    question, offered, _ = paste(of_places("Texas"))
    assert "“Texas”" in question and offered == "US"
    question, *rest = paste(of_places("Kenya", "India"), "India (library)")
    assert "several countries" in question and rest == ["", False]
    press(shown(window).banner, "Add them up")
    assert "Valued on India" in shown(window).headline.text()


def test_the_panel_edits_the_programmes_own_smr_and_qcm(qtbot, window, paste, monkeypatch):
    before, panel = window.document.analysis, window.panel
    paste(ROWS)
    assert gained(window) == by_hand()
    panel.scenarios.sliders["smr"].setValue(200)
    type_into(qtbot, panel.scenarios.rows[0]["qcm"], "80")
    assert gained(window) == by_hand(smr=2, qcm=0.8)
    paste(ROWS)
    assert gained(window) == by_hand(smr=2, qcm=0.8)

    def add_a_step(dialog):
        for box, text in zip(dialog.findChildren(QLineEdit)[2:], ("70", "1.5"), strict=False):
            box.setText(text)
        return 1

    monkeypatch.setattr(FormDialog, "exec", add_a_step)
    panel.fold.setChecked(True)
    press(panel.method, "SMR by age…")
    assert "SMR 2, then 1.5 from age 70" in shown(window).headline.text()
    assert panel.scenarios.rows[0]["smr"].text() == "by age"
    assert window.document.analysis.scenarios == before.scenarios
    paste(ROWS.replace("Vax", "Screen"))
    assert gained(window) == by_hand()
    window.pages.show_page("results")
    assert panel.scenarios.rows[1]["smr"].text() == "1.5" and panel.scenarios.isVisible()


def test_a_bad_smr_gives_no_figure_and_is_pointed_at(qtbot, window, paste):
    paste(ROWS)
    type_into(qtbot, box := window.panel.scenarios.rows[0]["smr"], "high")
    assert shown(window).headline.answer.text() == "No result yet" and box.error
    window.pages.show_page("results")
    window.go_to(window.document.problems[0])
    assert window.pages.current == "programme" and window.focusWidget() is box


def test_the_panel_shows_nothing_of_the_country_in_view_and_does_not_jump(qtbot, window, paste):
    def top():
        QApplication.processEvents()
        return window.navigation.mapTo(window, QPoint()).y()

    before, panel = top(), window.panel
    panel.fold.setChecked(True)
    paste(ROWS)
    assert not (panel.country.list.isVisible() or panel.rate.isVisible())
    buttons = [one.text() for one in panel.findChildren(QPushButton) if one.isVisible()]
    assert "SMR by age…" in buttons and "Solve for the SMR…" not in buttons
    panel.fold.setChecked(False)
    QApplication.processEvents()
    panel.verticalScrollBar().setValue(0)
    assert top() == before
    analysis = window.document.analysis
    type_into(qtbot, shown(window).choices.rate, "1.5")
    assert gained(window) == by_hand(discount=0.015)
    assert settings.DISCOUNT.reset(window.document.analysis) == analysis


def test_the_country_stays_until_it_is_removed(window, paste):
    paste(ROWS)
    document, page = window.document, shown(window)
    document.select(country="Norway", scenario=2)
    document.edit("rename", lambda analysis: edits.rename_country(analysis, "UK", "Home"))
    assert gained(window) == by_hand() and page.choices.country.currentText() == "Home"
    document.edit("remove", lambda analysis: edits.remove_country(analysis, "Home"))
    assert page.headline.answer.text() == "Choose the country" and "no longer" in page.banner.text()
    choose(page.choices.country, "Japan (library)")
    assert "Valued on Japan" in page.headline.text() and "Japan" not in document.analysis.names


def test_scenarios_are_shown_only_if_asked(qtbot, window, paste):
    paste(ROWS)
    page = shown(window)
    page.tabs.setCurrentWidget(tab := page.frailty)
    qtbot.waitUntil(lambda: "at every SMR" in page.headline.text())
    assert [field.group for field in tab.table.table.fields[1:]] == ["This programme\n(SMR 1, qCM 100%)"]
    tab.others.click()
    assert [field.group.split("\n")[0] for field in tab.table.table.fields[2:]] == [
        "Moderate",
        "Severe",
    ]
