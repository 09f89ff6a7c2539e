"""Costs, populations, cases and groups keep their layout in the workbook, and are updated by it."""

import pytest
from PySide6.QtWidgets import QDialog, QPushButton

from qalygui.features.burden.page.inputs import PeopleTab
from qalygui.features.burden.schemas import PEOPLE
from qalygui.features.inequality.inputs import GROUPS_REF
from qalygui.features.programme.schemas import COSTS
from qalygui.features.shortfall.page.cases import CasesGrid
from qalygui.features.shortfall.schemas import CASES_REF
from qalygui.files.importing import editing
from qalygui.files.workbook import open_workbook, save_workbook
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import dialogs
from tests.ui.conftest import new_window, user, window  # noqa: F401


def costs(window):  # noqa: F811
    page = window.pages.show_page("programme")
    next(b for b in page.findChildren(QPushButton) if b.text() == "Open an example").click()
    return page.import_costs, page.update_costs, lambda a: a.datasets["programme"][0].table(COSTS)["cost"]


def people(window):  # noqa: F811
    page = window.pages.show_page("burden")
    next(b for b in page.findChildren(QPushButton) if b.text() == "Open an example").click()
    tab = PeopleTab(page.held)
    return tab.choose_file, tab.update_table, lambda a: a.datasets["burden"][0].table(PEOPLE)["population"]


def cases(window):  # noqa: F811
    grid = window.pages.show_page("shortfall").findChild(CasesGrid)
    return grid.import_file, grid.update_cases, lambda a: a.table(CASES_REF)["remaining"]


def groups(window):  # noqa: F811
    page = window.pages.show_page("inequality")
    return page.import_file, page.update_groups, lambda a: a.table(GROUPS_REF)["qale"]


@pytest.mark.parametrize(
    ("job", "role", "rows"),
    [
        (costs, "cost", ["option,doses", "A,5", "B,6"]),
        (people, "population", ["area,year", "North,2021", "South,2021"]),
        (cases, "remaining", ["case,age,female_share", "A,50,0.5", "B,60,0.5"]),
        (groups, "qale", ["group,rank,share", "A,1,0.5", "B,2,0.5"]),
    ],
)
def test_a_correction_holds_for_the_newer_file(window, monkeypatch, tmp_path, job, role, rows):  # noqa: F811
    path, column = tmp_path / "table.csv", rows[0].count(",") + 1
    monkeypatch.setattr(dialogs, "ask_open_paths", lambda *_, **__: [path])
    take, update, figures = job(window)

    def correct(dialog):
        reading = dialog.reading
        page = reading.files.pages[0]
        table = (*reading.layout.tables, editing.whole_sheet(page))[0]
        reading.set_tables([editing.with_role(page, table, [column], role, reading.kind)])
        return accept(dialog)

    def accept(dialog):
        assert dialog.add.isEnabled(), dialog.alert.text()
        return QDialog.DialogCode.Accepted

    path.write_text("\n".join(f"{row},{cell}" for row, cell in zip(rows, ("Ours", 11, 12), strict=True)))
    monkeypatch.setattr(TableDialog, "exec", correct)
    take()
    assert figures(window.document.analysis) == (11, 12)
    save_workbook(window.document.analysis, book := tmp_path / "study.xlsx")
    window.document.load(open_workbook(book).analysis, None)
    lines = (f"{cell},{row}" for row, cell in zip(rows, ("Ours", 13, 14), strict=True))
    path.write_text("\n".join(["Revised figures", "", *lines]))
    monkeypatch.setattr(TableDialog, "exec", accept)
    update()
    assert figures(window.document.analysis) == (13, 14)
