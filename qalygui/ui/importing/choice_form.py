"""A list for each decision that the import took, so that any can be corrected."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCompleter, QFormLayout, QWidget

from qalygui.files.importing.questions import KEEP, MEANING, Choice
from qalygui.files.importing.reader.ages import MEANINGS
from qalygui.ui.importing.several import ask_several
from qalygui.ui.widgets.basic import SPACING, label, tip
from qalygui.ui.widgets.controls import DropDown

_SEARCH_FROM = 25
_WIDEST_TITLE = 190
_SEVERAL = "Several, added up…"
_EXAMPLE = next(iter(MEANINGS))
"""The option that stands for any ages that the user may type."""


def make_searchable(box: DropDown) -> None:
    """Typing any part of an item finds it."""
    box.setEditable(True)
    box.setInsertPolicy(DropDown.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)


def name_of(choice: Choice) -> str:
    """``year``, ``where:State`` or ``label:Age:Pensioners``."""
    return ":".join(filter(None, (choice.key, choice.label, choice.level)))


class _Box(DropDown):
    answered = Signal(object, object)

    def __init__(self, choice: Choice) -> None:
        super().__init__(choice.title)
        self.choice = choice
        self._is_typed = choice.key == MEANING and _EXAMPLE in choice.options
        self.setMaxVisibleItems(18)
        self.setPlaceholderText(choice.options[_EXAMPLE] if self._is_typed else "Choose…")
        for option, words in choice.options.items():
            if not (self._is_typed and option == _EXAMPLE):
                self.addItem(words if choice.key == KEEP else words[:1].upper() + words[1:], option)
        if choice.several:
            self.addItem(_SEVERAL)
        if self._is_typed or len(choice.options) >= _SEARCH_FROM:
            make_searchable(self)
        if editor := self.lineEdit():
            editor.setPlaceholderText(self.placeholderText())
            editor.editingFinished.connect(self._typed)
        self.activated.connect(self._activated)

    def show_choice(self, choice: Choice) -> None:
        self.choice = choice
        chosen = " + ".join(choice.chosen)
        if choice.chosen and self.findData(chosen) < 0:  # several, or what was typed
            self.insertItem(0, chosen, chosen)
        self.setCurrentIndex(self.findData(chosen) if choice.chosen else -1)
        self.setToolTip(tip(f"{choice.title}: {self.currentText()}"))
        if editor := self.lineEdit():
            editor.setCursorPosition(0)

    def _activated(self, index: int) -> None:
        option = self.itemData(index)
        is_one = option in self.choice.options or not self.choice.several
        if values := (option,) if is_one else ask_several(self, self.choice):
            self.answered.emit(self.choice, values)
        else:
            self.show_choice(self.choice)

    def _typed(self) -> None:
        text = self.currentText().strip()
        if self._is_typed and text and self.findText(text) < 0:
            self.answered.emit(self.choice, (text,))
        else:
            self.setEditText(self.itemText(self.currentIndex()))


class ChoiceForm(QWidget):
    answered = Signal(object, object)
    """A choice, and the values for its ``answered``."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, _Box] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(SPACING - 4)
        self._form.setFormAlignment(Qt.AlignmentFlag.AlignVCenter)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_choices(self, choices: Sequence[Choice]) -> None:
        """The lists are kept for as long as they offer the same."""
        wanted = {name_of(choice): choice for choice in choices}
        if [(n, b.choice.options) for n, b in self.boxes.items()] != [
            (n, c.options) for n, c in wanted.items()
        ]:
            self._rebuild(wanted)
        for name, choice in wanted.items():
            self.boxes[name].show_choice(choice)

    def _rebuild(self, choices: dict[str, Choice]) -> None:
        for old in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.blockSignals(True)
            old.hide()
            old.deleteLater()
        while self._form.rowCount():
            self._form.takeRow(0)
        self.boxes = {name: _Box(choice) for name, choice in choices.items()}
        for box in self.boxes.values():
            box.answered.connect(self.answered)
            title = label(
                self.fontMetrics().elidedText(box.choice.title, Qt.TextElideMode.ElideMiddle, _WIDEST_TITLE)
            )
            title.setWordWrap(False)
            self._form.addRow(title, box)
            box.show()  # a layout shows it only at the next turn of the event loop, too late to take the focus
