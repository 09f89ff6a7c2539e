import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from qalygui.analysis.editing import edits
from qalygui.features.inequality.inputs import ALPHA, GROUPS_REF, holds_groups
from qalygui.features.inequality.page import Page
from qalygui.ui.document import Document
from qalygui.ui.importing.table_dialog import TableDialog


@pytest.fixture
def view(qtbot, bundled):
    page = Page(Document(bundled))
    qtbot.addWidget(page)
    page.resize(1060, 620)
    page.show()
    return page


def type_into(qtbot, view, row, key, text):
    view.tabs.setCurrentIndex(3)
    grid = view.inputs["Edit groups"].grids["groups"]
    grid.select([row], [key])
    qtbot.keyClicks(grid.cells, text[0])
    qtbot.keyClicks(grid.cells.editor(), text[1:])
    qtbot.keyClick(grid.cells.editor(), Qt.Key.Key_Return)
    QApplication.processEvents()


def test_the_example_shows_at_once_and_changes_nothing(view):
    for tab in range(view.tabs.count()):
        view.tabs.setCurrentIndex(tab)
    assert "10.1 more QALYs" in view.headline.text() and "published example" in view.notice.text()
    assert not view.document.is_modified and not holds_groups(view.document.analysis)
    assert view.minimumSizeHint().width() < 760 and view.minimumSizeHint().height() < 480


def test_an_edit_adopts_the_example_in_one_step(qtbot, view):
    type_into(qtbot, view, 4, "factor", "0.8")
    assert holds_groups(view.document.analysis) and len(view.document.undo_steps) == 1
    assert "13.9 more QALYs" in view.headline.text() and "England in 2002–2005" in view.notice.text()
    view.document.undo()
    assert not view.document.is_modified and "10.1 more QALYs" in view.headline.text()


def test_an_error_leaves_no_number_and_leads_to_its_cell(qtbot, view):
    type_into(qtbot, view, 2, "le", "abc")
    for tab, page in enumerate((view.distribution, view.steps, view.losses)):
        view.tabs.setCurrentIndex(tab)
        assert page.outcome.reason
    assert view.distribution.chart.chart is None and not any(map(str.isdigit, view.headline.text()))
    assert "“abc”, not a number" in view.banner.text()
    view.reveal(view.document.problems[0])
    assert view.tabs.currentIndex() == 3
    assert view.inputs["Edit groups"].grids["groups"].cells.selected() == ([2], [4])


def test_aversion_is_adjustable(qtbot, view):
    box = view.distribution.epsilon
    box.selectAll()
    qtbot.keyClicks(box, "0\r")
    values = dict(view.distribution.indices.table.rows)
    assert values["Atkinson EDE"] == pytest.approx(values["Mean QALE"])
    view.document.edit("spoil", lambda analysis: ALPHA.enter(analysis, "lots"))
    assert "lots" in view.distribution.outcome.reason and view.distribution.chart.chart is None


def test_losses_follow_the_scenario_and_the_distribution_does_not(view):
    chart = view.distribution.chart.chart
    view.document.select(scenario=0)
    assert view.distribution.chart.chart is chart
    view.tabs.setCurrentIndex(2)
    before = view.losses.table.table.column("dqaly")
    view.document.select(scenario=2)
    assert all(now < then for now, then in zip(view.losses.table.table.column("dqaly"), before, strict=True))
    assert "SMR 2 and qCM 80%" in view.losses.notes.text()


def test_pasting_asks_for_the_order(view, monkeypatch):
    QApplication.clipboard().setText("imd\tqale\n1\t70\n2\t65\n3\t60\n")
    monkeypatch.setattr(TableDialog, "exec", lambda dialog: 0)
    view.paste_table()
    assert not view.document.is_modified
    monkeypatch.setattr(
        TableDialog, "exec", lambda dialog: dialog.answer(dialog.imported.error.choice, ["highest"]) or 1
    )
    view.paste_table()
    assert view.document.analysis.table(GROUPS_REF)["rank"] == (3, 2, 1)
    assert "“IMD 3” is read as the most deprived" in view.notice.text()
    view.tabs.setCurrentIndex(2)
    assert "has only a QALE" in view.losses.outcome.reason
    view.document.undo()
    assert "published example" in view.notice.text()


def test_an_emptied_table_says_what_to_do(view):
    view.preview.edit("clear", lambda a: edits.edit_table(a, GROUPS_REF, a.table(GROUPS_REF).with_rows([])))
    view.tabs.setCurrentIndex(1)
    assert "There are no groups" in view.steps.outcome.reason
