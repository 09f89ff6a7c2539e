"""Ticking several of a choice's options, whose deaths are then added up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from qalygui.files.importing.layout import ALL
from qalygui.files.importing.questions import ADDED_UP, Choice
from qalygui.parsing.words import fold
from qalygui.ui.widgets.basic import MARGIN, button, column, label, row


class SeveralDialog(QDialog):
    def __init__(self, parent: QWidget, choice: Choice) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{choice.title}: add up several")
        self.list = QListWidget()
        self.list.setAccessibleName(choice.title)
        self.items = {
            option: QListWidgetItem(words, self.list)
            for option, words in choice.options.items()
            if option not in (ADDED_UP, ALL)
        }
        for option, item in self.items.items():
            item.setCheckState(Qt.CheckState.Checked if option in choice.chosen else Qt.CheckState.Unchecked)
        search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        search.setAccessibleName("Search")
        search.textChanged.connect(self._filter)
        use = button("Add these up", self.accept)
        use.setDefault(True)
        hint = label("Tick only those that do not overlap, or deaths are counted twice.", "muted")
        buttons = row(None, button("Cancel", self.reject), use)
        self.setLayout(column(search, (self.list, 1), hint, buttons, margin=MARGIN))

    def _filter(self, text: str) -> None:
        for item in self.items.values():
            item.setHidden(fold(text) not in fold(item.text()))

    def ticked(self) -> tuple[str, ...]:
        return tuple(
            option for option, item in self.items.items() if item.checkState() == Qt.CheckState.Checked
        )


def ask_several(parent: QWidget, choice: Choice) -> tuple[str, ...]:
    """Nothing if the user cancels."""
    dialog = SeveralDialog(parent, choice)
    try:
        return dialog.ticked() if dialog.exec() == QDialog.DialogCode.Accepted else ()
    finally:
        dialog.deleteLater()
