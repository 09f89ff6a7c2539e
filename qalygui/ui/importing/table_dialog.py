"""The one dialog for every table that is imported: its cells on the left, and what they give on the right."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QSplitter, QStackedWidget, QTabWidget, QWidget

from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis
from qalygui.errors import InputError
from qalygui.files.importing.effects import layout_for_update
from qalygui.files.importing.guessing.refitting import Misfit
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.importing import opened
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.files.importing.pages import Files, open_text
from qalygui.files.importing.questions import MEANING, Choice, Question
from qalygui.ui.importing.cells_pane import CellsPane
from qalygui.ui.importing.choice_form import ChoiceForm, name_of
from qalygui.ui.importing.levels_pane import LevelsPane
from qalygui.ui.importing.reading import Reading
from qalygui.ui.importing.reading_pane import ReadingPane
from qalygui.ui.importing.start_page import start_page
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import MARGIN, Banner, ElidedLabel, button, column, holding, label, row
from qalygui.ui.widgets.small_screens import Body, open_at
from qalygui.ui.widgets.tasks import run_task

TABLE_FILES = "Tables (*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.tsv *.txt *.dat *.zip)"
UPDATE_TIP = "Read a newer file by the layout of the last import."
_MOST_MEANINGS = 4
"""More are shown only in the grid of labels."""
_BY_HAND = "Select the figures and choose “Figures”. Then say which rows or columns hold their labels."


def read_files(parent: QWidget | None, paths: Sequence[Path], saved: Layout | None = None) -> Files:
    unique = list(dict.fromkeys(paths))
    return run_task(parent, f"Reading {paths[0].name}", partial(opened, unique, Wishes(), saved))


def read_paste(parent: QWidget | None) -> Files:
    if not (text := QApplication.clipboard().text()).strip():
        raise InputError("The clipboard holds no cells. Copy a table with its headings first.")
    return run_task(parent, "Reading the paste", lambda _: open_text(text))


def import_table(
    parent: QWidget | None, kind: Kind, title: str, paths: Sequence[Path] = (), old: Source | None = None
) -> Imported | None:
    """It asks for a file, if need be. ``old`` is the source of a table to update. None if nothing was taken."""
    with dialogs.reporting(parent, "Nothing was imported"):
        saved = None if old is None else layout_for_update(old)
        if paths := paths or dialogs.ask_open_paths(parent, title, TABLE_FILES):
            dialog = TableDialog(parent, read_files(parent, paths, saved), kind, title, saved)
            dialog.add.setText("Replace" if saved else "Import")
            is_taken = dialog.exec()
            dialog.deleteLater()
            return dialog.imported if is_taken else None
    return None


class TableDialog(QDialog):
    """After ``exec``, ``imported`` is what was accepted. A caller may add to ``below`` and ``buttons``."""

    changed = Signal()

    def __init__(
        self,
        parent: QWidget | None,
        files: Files | None,
        kind: Kind,
        title: str,
        saved: Layout | None = None,
        analysis: Analysis | None = None,
    ) -> None:
        """With no files, it asks for some. ``saved`` is the layout to apply again. Raises Cancelled."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAcceptDrops(True)
        self.saved = saved
        self.reading = Reading(self, kind, analysis)
        self.cells, self.levels, self.pane = CellsPane(self.reading), LevelsPane(self.reading), ReadingPane()
        self.alert, self.question, self.form = Banner(), ChoiceForm(), self.pane.form
        for form in (self.question, self.form):
            form.answered.connect(self._answer, Qt.ConnectionType.QueuedConnection)
        self.below, self.buttons, self.outcome = column(), row(), label(role="muted")
        self._below, self._cancel = holding(self.below), button("Cancel", self.reject)
        self.add = button("Import", self.accept)
        self.add.setDefault(True)
        self.add.setEnabled(False)
        self._pages = QStackedWidget()
        self._pages.addWidget(start := start_page(kind, bool(saved), self._choose, self.paste))
        self._pages.addWidget(Body(self._table_page()))
        last = row(self.buttons, (self.outcome, 1), self._cancel, self.add)
        self.setLayout(column((self._pages, 1), last, margin=MARGIN))
        open_at(self, 1320, 860)
        start.setFocus()
        self.reading.changed.connect(self._show)
        if files:
            self.take(files)

    def _table_page(self) -> QWidget:
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.cells, "C&ells")
        self.tabs.addTab(self.levels, "Ages and other &labels" if self.reading.kind.needs_ages else "&Labels")
        self.undo = button("&Undo", self.reading.undo, "Take back your last correction (Ctrl+Z)")
        self.guess = button("&Guess again", self._guess, "Forget your corrections, and find the table afresh")
        splitter = QSplitter(childrenCollapsible=False, handleWidth=MARGIN)
        splitter.addWidget(self.tabs)
        splitter.addWidget(self.pane)
        splitter.setSizes([780, 500])
        self._title = ElidedLabel(label(role="heading"))
        self._pasting = button("Paste instead", self.paste, "Start again with the cells on the clipboard")
        second = "Read the other sex's table, or the population, together with this file"
        top = row(
            (self._title, 1),
            self.undo,
            self.guess,
            button("Join a second file…", self._join, second),
            button("Use a different file…", self._choose, "Start again with other files"),
            self._pasting,
        )
        return holding(column(top, row((self.alert, 3), (self.question, 2)), (splitter, 1), self._below))

    @property
    def imported(self) -> Imported:
        return self.reading.imported

    def exec(self) -> int:
        if self.reading.files.pages:
            self.changed.emit()  # for the caller's own widgets
        return super().exec()

    def kind_of(self, files: Files) -> Kind:
        return self.reading.kind

    def choices(self) -> list[Choice]:
        return self.imported.choices

    def answer(self, choice: Choice, values: Sequence[str]) -> None:
        self.reading.correct(choice.answered(self.reading.layout, values))

    def usual_focus(self) -> QWidget:
        return self.add if self.add.isEnabled() else self.cells.grid

    def take(self, files: Files) -> None:
        if not any(page.height for page in files.pages):
            raise InputError(f"{files.name()} is empty.")
        self.reading.begin(files, self.kind_of(files), self.saved)
        self._pages.setCurrentIndex(1)
        self._focus()

    def _open(self, take: Callable[[Files], None], read: Callable[[QWidget | None], Files]) -> bool:
        """What is in view stays if the files can't be read, or the user cancels."""
        parent = self if self.isVisible() else self.parentWidget()
        with dialogs.reporting(parent, "The file can't be read"):
            take(read(parent))
            return True
        return False

    def open_files(self, paths: Sequence[Path], joins: bool = False) -> bool:
        return self._open(
            self.reading.join if joins else self.take, partial(read_files, paths=paths, saved=self.saved)
        )

    def paste(self) -> None:
        self._open(self.take, read_paste)

    def _choose(self) -> None:
        if paths := dialogs.ask_open_paths(self, self.windowTitle(), TABLE_FILES, many=True):
            self.open_files(paths)

    def _join(self) -> None:
        if paths := dialogs.ask_open_paths(self, "Join a second file", TABLE_FILES, many=True):
            self.open_files(paths, joins=True)

    def _guess(self) -> None:
        self.reading.guess()
        self.cells.reveal()
        self._focus()

    def _answer(self, choice: Choice, values: Sequence[str]) -> None:
        self.answer(choice, values)
        self.cells.reveal()
        self._focus(self.form.boxes.get(name_of(choice)))

    def _focus(self, otherwise: QWidget | None = None) -> None:
        """On the question, if there is one."""
        next(iter(self.question.boxes.values()), otherwise or self.usual_focus()).setFocus()

    def _show(self) -> None:
        imported, error = self.imported, self.imported.error
        asked = [error.choice] if isinstance(error, Question) else []
        self._title.setText(self.reading.files.name())
        self.undo.setEnabled(len(self.reading.steps) > 1)
        self.question.show_choices(asked)
        self.question.setVisible(bool(asked))
        choices = [c for c in self.choices() if name_of(c) not in self.question.boxes]
        are_many = sum(c.key == MEANING for c in choices) > _MOST_MEANINGS
        self.form.show_choices([c for c in choices if not (are_many and c.key == MEANING)])
        self.pane.show_reading(imported, self.reading.kind)
        if isinstance(error, Question):
            self.alert.say(error.why, "warning")
        elif isinstance(error, Misfit):
            self.alert.say(str(error), "error", {"Guess afresh": self._guess})
        elif error:
            self.alert.say(str(error) if imported.layout.tables else f"{error} {_BY_HAND}", "error")
        elif (sex := imported.only_sex) and not imported.layout.answers.get("sex"):
            text = f"This is for {sex}s only. If the other sex has a file of its own, join that too."
            self.alert.say(text, "notice", {"Join the other file…": self._join})
        else:
            self.alert.say("")
        self.add.setEnabled(not error)
        self.changed.emit()
        self._order_stops()

    def _order_stops(self) -> None:
        """For the Tab key. The lists come and go, and a caller's widgets are made after the buttons."""
        below = [w for w in self._below.findChildren(QWidget) if w.window() is self and not w.focusProxy()]
        for stops in (
            [self._pasting, *self.question.boxes.values(), self.tabs.tabBar()],
            [self.levels.grid, *self.form.boxes.values(), self.pane.differences],
            [
                self.pane.chart,
                *(w for w in below if w.focusPolicy() & Qt.FocusPolicy.TabFocus),
                self._cancel,
                self.add,
            ],
        ):
            for first, second in pairwise(stops):
                self.setTabOrder(first, second)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In a text box or a grid, Enter imports nothing, and Esc throws no corrections away."""
        focus, is_corrected = self.focusWidget() or self, len(self.reading.steps) > 1
        ends = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, *[Qt.Key.Key_Escape] * is_corrected)
        boxes = (*self.question.boxes.values(), *self.form.boxes.values())
        is_editing = self.tabs.isAncestorOf(focus) or any(box is focus and box.isEditable() for box in boxes)
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.reading.undo()
        elif not (ends and is_editing):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        """A file dropped beside one sex's table joins it; any other starts again."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        joins = len(paths) == 1 and bool(self.imported.only_sex)
        QTimer.singleShot(0, self, lambda: self.open_files(paths, joins))
