"""The Burden page: the way in until there is a table, and then its results."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QInputDialog, QWidget

from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import free_name, with_dataset, without_dataset
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.features.burden.edits import example
from qalygui.features.burden.page.body import Actions, Body
from qalygui.features.burden.page.held import Held
from qalygui.features.burden.page.importing import ONE_COUNTRY, BurdenDialog, updated
from qalygui.features.burden.schemas import KEY
from qalygui.files.importing.effects import layout_for_update
from qalygui.files.importing.kinds import whole_table
from qalygui.files.importing.pages import Files
from qalygui.ui.document import Document
from qalygui.ui.importing.table_dialog import TABLE_FILES, TableDialog, read_files, read_paste
from qalygui.ui.importing.updating import show_what_differs
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import MARGIN, button, column, holding, label, row
from qalygui.ui.widgets.tasks import run_task
from qalygui.ui.widgets.view import View

_NOT_IMPORTED = "The deaths were not imported"
_PURPOSE = (
    "A cause that kills the young takes more years than its count of deaths suggests. Bring a table of deaths by "
    "age, with any number of causes, areas and years, and see how they rank by deaths, life years and QALYs."
)
_HOW = (
    "Or drop a file or a folder on the window. It can be as the statistics office published it: totals, "
    "suppressed cells and footnotes are understood."
)
_START_WIDTH = 560


def _start(actions: Actions) -> QWidget:
    buttons = row(*(button(title, action) for title, action in actions.items()), None)
    words = column(label("Rank causes of death", "headline"), label(_PURPOSE), buttons, label(_HOW, "muted"))
    words.setSpacing(MARGIN)
    box = holding(words)
    box.setMaximumWidth(_START_WIDTH)
    page = column(None, row(None, (box, 100), None), None, margin=MARGIN)
    page.addStretch(1)
    return holding(page)


class Page(View):
    uses = frozenset()
    is_of_country_in_view = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.held = Held(document)
        self.body: Body | None = None
        self._ways_in = {
            "Import a table…": self.choose_files,
            "Paste a table": self.paste,
            "Open an example": self.open_example,
        }
        self.start = _start(self._ways_in)
        self._layout = column(self.start)
        self.setLayout(self._layout)

    def refresh(self) -> None:
        self.held.follow()
        analysis = self.document.analysis
        has_table = self.held.of(analysis) is not None
        if has_table and self.body is None:  # its grids need a table
            more = {
                "Update from a newer file…": self.update_table,
                "Rename…": self.rename,
                "Remove": self.remove,
            }
            self.body = Body(self.held, {**self._ways_in, **more})
            self._layout.addWidget(self.body)
        self.start.setVisible(not has_table)
        if self.body:
            self.body.setVisible(has_table)
        if not has_table or self.body is None:
            self.use()
            return
        self.body.refresh()
        bases = self.body.valued.bases if self.body.valued else []
        if any(basis.country.key == analysis.current.id and not basis.shares_rate for basis in bases):
            self.use("rate", "method")
        else:
            self.use("method")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and self.start.isVisible():
            self.paste()
        else:
            super().keyPressEvent(event)

    def reveal(self, problem: Problem) -> None:
        if self.body:
            self.body.reveal(problem)

    def _add(self, label: str, make: Callable[[Analysis], Dataset]) -> None:
        if self.document.edit(label, lambda analysis: with_dataset(analysis, KEY, make(analysis))):
            self.refresh()
            assert self.body is not None
            self.body.tabs.setCurrentWidget(self.body.results)
            self.body.results.controls.rows.setFocus()

    def open_example(self) -> None:
        self._add("open the example", example)

    def take_files(self, files: Files, otherwise: Callable[[], object] | None = None) -> None:
        """Show how the files are read, and add their table. ``otherwise`` takes them for one country instead."""
        dialog = BurdenDialog(self, self.document.analysis, files, otherwise is not None)
        result = dialog.exec()
        dialog.deleteLater()
        if result == ONE_COUNTRY and otherwise:
            otherwise()
        elif result:
            make = dialog.maker()
            dataset = run_task(self, "Laying out the table", lambda _: make())
            self._add("import a table of deaths", lambda _: dataset)

    def choose_files(self) -> None:
        with dialogs.reporting(self, _NOT_IMPORTED):
            if paths := dialogs.ask_open_paths(self, "Import deaths for Burden", TABLE_FILES, many=True):
                self.take_files(read_files(self, paths))

    def paste(self) -> None:
        with dialogs.reporting(self, _NOT_IMPORTED):
            self.take_files(read_paste(self))

    def update_table(self) -> None:
        """Its causes' SMRs, its areas' countries and its options stay."""
        with dialogs.reporting(self, _NOT_IMPORTED):
            old, analysis = self.held.dataset, self.document.analysis
            dialog = TableDialog(
                self, None, whole_table(KEY), f"Update “{old.name}”", layout_for_update(old.deaths.source)
            )
            show_what_differs(dialog, old.deaths)
            table = dialog.imported.table if dialog.exec() else None
            dialog.deleteLater()
            if table is not None:
                new = run_task(self, "Laying out the table", lambda _: updated(analysis, old, table))
                self.held.edit("update the table", lambda _: new)

    def rename(self) -> None:
        old = self.held.dataset.name
        text, is_given = QInputDialog.getText(self, "Rename the table", "Name:", text=old)
        if is_given and text.strip():
            name = free_name(without_dataset(self.document.analysis, KEY, old), KEY, text)
            self.held.edit("rename the table", lambda dataset: replace(dataset, name=name))

    def remove(self) -> None:
        name = self.held.dataset.name
        self.document.edit("remove the table", lambda analysis: without_dataset(analysis, KEY, name))
        self.document.said.emit(f"“{name}” was removed. Undo brings it back.")
