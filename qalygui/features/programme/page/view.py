"""The Programmes page: the way in until there is a programme, and then its appraisal."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtGui import QKeyEvent, QKeySequence

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis
from qalygui.features.programme.cost_files import COSTS_KIND
from qalygui.features.programme.example import with_blank, with_example
from qalygui.features.programme.page.appraising import Appraising
from qalygui.features.programme.page.country import ProgrammeDialog
from qalygui.features.programme.page.inputs import Actions
from qalygui.features.programme.page.panel import OWN_DEATHS
from qalygui.features.programme.page.start import Start
from qalygui.features.programme.schemas import COSTS
from qalygui.features.programme.stored import (
    dataset_of,
    is_held,
    with_costs,
    with_new_deaths,
    without_programme,
)
from qalygui.files.importing.effects import layout_for_update
from qalygui.files.importing.pages import Files
from qalygui.ui.document import Document
from qalygui.ui.importing.table_dialog import TABLE_FILES, import_table, read_files, read_paste
from qalygui.ui.importing.updating import show_what_differs
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import button, column
from qalygui.ui.widgets.view import View

_ELSEWHERE = 2  # a dialog's own answers are 0 and 1
_TITLE, _NOT_READ = "Import a model's output", "The model's output was not imported"


class Page(View):
    uses = frozenset()
    is_of_country_in_view = False
    own_deaths = OWN_DEATHS

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.start = Start(
            {
                "Import a model's output…": self.import_deaths,
                "Paste a table": self.paste_deaths,
                "Type a few rows": self.type_deaths,
                "Open an example": partial(self._change, "open the example", with_example),
            }
        )
        self.appraising: Appraising | None = None
        self._layout = column(self.start)
        self.setLayout(self._layout)

    def _appraising(self) -> Appraising:
        """Made on first use, since its grids need a programme."""
        if self.appraising is None:
            remove = partial(self._change, "remove the programme", without_programme)
            of_deaths: Actions = {
                "Import…": self.import_deaths,
                "Update…": self.update_deaths,
                "Paste a table": self.paste_deaths,
                "Remove all": remove,
            }
            of_costs = {"Import…": self.import_costs, "Update…": self.update_costs}
            self.appraising = Appraising(self.document, of_deaths, of_costs)
            self._layout.addWidget(self.appraising)
        return self.appraising

    def refresh(self) -> None:
        has_programme = is_held(self.document.analysis)
        self.start.setVisible(not has_programme)
        if has_programme:
            self._appraising().refresh()
            self.use("scenarios", "method")
        else:
            self.use()
        if self.appraising:
            self.appraising.setVisible(has_programme)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and self.start.isVisible():
            self.paste_deaths()
        else:
            super().keyPressEvent(event)

    def reveal(self, problem: Problem) -> None:
        if is_held(self.document.analysis):
            self._appraising().reveal(problem)

    def _change(self, label: str, change: Callable[[Analysis], Analysis]) -> None:
        if not self.document.edit(label, change):
            return
        self.refresh()
        if self.appraising and is_held(self.document.analysis):
            self.appraising.show_answer()
            self.appraising.choices.comparator.setFocus()
        else:
            self.document.said.emit("The programme and its costs were removed. Undo brings them back.")
            next(iter(self.start.buttons.values())).setFocus()

    def take_files(self, files: Files, otherwise: Callable[[], object] | None = None) -> None:
        """Ask how the files are to be read and valued, and take their table in place of the present one.

        ``otherwise`` hands dropped files to the importer of one country's tables.
        """
        dialog = ProgrammeDialog(self, self.document.analysis, files, _TITLE)
        dialog.add.setText("Replace the deaths" if is_held(self.document.analysis) else "Appraise")
        if otherwise:
            dialog.buttons.addWidget(button("Import for one country…", lambda: dialog.done(_ELSEWHERE)))
        self._run(dialog, otherwise)

    def update_deaths(self) -> None:
        with dialogs.reporting(self, _NOT_READ):
            old = dataset_of(analysis := self.document.analysis).deaths
            dialog = ProgrammeDialog(
                self, analysis, None, "Update from a newer run", layout_for_update(old.source)
            )
            show_what_differs(dialog, old)
            self._run(dialog)

    def _run(self, dialog: ProgrammeDialog, otherwise: Callable[[], object] | None = None) -> None:
        answer = dialog.exec()
        if answer == _ELSEWHERE and otherwise:
            otherwise()
        elif answer and dialog.imported.table is not None:
            take = partial(
                with_new_deaths, deaths=dialog.imported.table, country=dialog.country.currentData()
            )
            self._change("import a model's output", take)
        dialog.deleteLater()

    def import_deaths(self) -> None:
        with dialogs.reporting(self, _NOT_READ):
            if paths := dialogs.ask_open_paths(
                self, f"{_TITLE}: one file, or one for each option", TABLE_FILES, many=True
            ):
                self.take_files(read_files(self, paths))

    def paste_deaths(self) -> None:
        with dialogs.reporting(self, _NOT_READ):
            self.take_files(read_paste(self))

    def type_deaths(self) -> None:
        self._change("start a programme", partial(with_blank, year=date.today().year))
        tab = self._appraising().deaths
        self._appraising().tabs.setCurrentWidget(tab)
        tab.grid.setFocus()

    def update_costs(self) -> None:
        self.import_costs(old=dataset_of(self.document.analysis).table(COSTS).source)

    def import_costs(self, *, old: Source | None = None) -> None:
        if imported := import_table(self, COSTS_KIND, "Import costs", old=old):
            self._change("import costs", partial(with_costs, costs=imported.made))
