"""The import dialog's own controls, as a user works them. Cells are named as in a spreadsheet."""

from openpyxl.utils import range_boundaries
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def paste(dialog, text):
    QApplication.clipboard().setText(text)
    dialog.paste()


def pick(box, text):
    index = box.findText(text, Qt.MatchFlag.MatchFixedString)
    assert index >= 0
    box.setCurrentIndex(index)
    box.activated.emit(index)
    QApplication.processEvents()


def choose(dialog, name, text):
    pick({**dialog.form.boxes, **dialog.question.boxes}[name], text)


def select(dialog, cells):
    """``B2:C9``, ``B:B`` or ``3:4``."""
    grid = dialog.cells.grid
    left, top, right, bottom = range_boundaries(cells)
    start = grid.cells.index((top or 1) - 1, (left or 1) - 1)
    end = grid.cells.index((bottom or grid.cells.rowCount()) - 1, (right or grid.cells.columnCount()) - 1)
    grid.setCurrentIndex(start)
    grid.selectionModel().select(QItemSelection(start, end), QItemSelectionModel.SelectionFlag.ClearAndSelect)


def press(dialog, name, *titles):
    """An item of one of the menus over the cells."""
    menu = dialog.cells.buttons[name].menu()
    menu.aboutToShow.emit()
    for title in titles:
        (action,) = (one for one in menu.actions() if one.text().startswith(title))
        assert action.isEnabled()
        menu = action.menu()
    action.trigger()


def draw(dialog, cells, how="The selected cells"):
    select(dialog, cells)
    press(dialog, "figures", how)


def say(dialog, cells, *titles):
    """What some whole rows, or columns, are."""
    select(dialog, cells)
    press(dialog, "rows" if cells[0].isdigit() else "columns", *titles)


def type_in(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    QApplication.processEvents()


def levels(dialog, label):
    dialog.show()
    dialog.tabs.setCurrentWidget(dialog.levels)
    pick(dialog.levels.labels, label)
    return dialog.levels


def mean(pane, row, text):
    pane.grid.setCurrentIndex(index := pane.levels.index(row, 1))
    pane.grid.edit(index)
    type_in(pane.grid.indexWidget(index), text)
    QApplication.processEvents()


def total(dialog):
    assert not dialog.imported.error, dialog.alert.text()
    return dialog.pane.summary.table.rows[0][1:]
