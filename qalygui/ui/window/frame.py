"""The window without its menus: it places the parts and connects them."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.errors import NotAWorkbook
from qalygui.feature import features
from qalygui.ui.document import Document
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import Banner, column, holding, row, rule, side_width
from qalygui.ui.widgets.focus import commit_typing, focus_first, order_tabs
from qalygui.ui.widgets.view import Parameter
from qalygui.ui.window.pages import PAGES, Pages
from qalygui.ui.window.status_bar import StatusBar

if TYPE_CHECKING:
    from qalygui.ui.panel import SidePanel
    from qalygui.ui.window.file_actions import FileActions
    from qalygui.ui.window.manual import Manual
    from qalygui.ui.window.navigation import Navigation
    from qalygui.ui.window.problems_list import ProblemsList
    from qalygui.ui.window.recovery import Autosave


def _page_of(problem: Problem) -> str | None:
    if (problem.table, problem.column) == ("facts", "discount"):  # it is in the panel
        return None
    return next((key for key, page in PAGES.items() if problem.table in page.tables), None)


class WindowFrame(QMainWindow):
    """All but the results is made on first use, so that they are painted sooner."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self.document = document = Document(analysis, self)
        self.banner, self.status, self.pages = Banner(), StatusBar(document), Pages(document)
        self._side = QWidget()
        self._side.setFixedWidth(side_width(self))
        self.manual: Manual | None = None
        self.beside_panel = column((self.pages, 1))
        self._body = body = row(self._side, rule(upright=True), (self.beside_panel, 1))
        whole = column(self.banner, rule(), (body, 1), rule())
        for layout in (self.beside_panel, body, whole):
            layout.setSpacing(0)
        self.setCentralWidget(holding(whole))
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

        self.status.problems.clicked.connect(self.toggle_problems)
        self.pages.changed.connect(lambda: self.status.serve(self.pages.view))
        document.changed.connect(self._show_title)
        document.refused.connect(lambda reason: self.files.tell(reason, "warning"))
        document.pointed_at.connect(self.go_to)
        self._show_title()

    @cached_property
    def navigation(self) -> Navigation:
        from qalygui.ui.window.navigation import Navigation

        return Navigation(self.document, self.pages)

    @cached_property
    def panel(self) -> SidePanel:
        """It takes the room that was kept for it, so nothing moves."""
        from qalygui.ui.panel import SidePanel

        panel = SidePanel(self.document, self.navigation)
        self._body.replaceWidget(self._side, panel)
        self._side.deleteLater()
        panel.serve(self.pages.view)
        panel.show()
        self.pages.changed.connect(lambda: panel.serve(self.pages.view))
        if self.pages.current == "results":
            self.navigation.items["results"].setFocus()
        return panel

    @cached_property
    def files(self) -> FileActions:
        from qalygui.ui.window.file_actions import FileActions

        return FileActions(self.document, self, self.banner)

    @cached_property
    def autosave(self) -> Autosave:
        from qalygui.ui.window.recovery import Autosave

        return Autosave(self.document, self)

    @cached_property
    def problems(self) -> ProblemsList:
        from qalygui.ui.window.problems_list import ProblemsList

        self.beside_panel.addWidget(problems := ProblemsList(self.document))
        problems.hide()
        return problems

    def _show_title(self) -> None:
        name = self.document.path.name if self.document.path else "New analysis"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – qalygui")
        if self.isWindowModified() != self.document.is_modified:  # setting it waits for the window system
            self.setWindowModified(self.document.is_modified)

    def toggle_problems(self) -> None:
        self.problems.setFixedHeight(max(self.height() // 4, self.problems.minimumSizeHint().height()))
        self.problems.setVisible(not self.problems.isVisible())
        if self.problems.isVisible():
            self.problems.tree.setFocus()

    def enter_page(self, key: str) -> None:
        focus_first(self.pages.show_page(key))

    def switch_pane(self) -> None:
        focused = self.focusWidget()
        focus_first(
            self.pages.show_page(self.pages.current)
            if focused and self.panel.isAncestorOf(focused)
            else self.panel
        )

    def go_to(self, problem: Problem) -> None:
        if problem.country in self.document.analysis.by_name:
            self.document.select(country=problem.country)
        if page := _page_of(problem):
            view = self.pages.show_page(page)
            if view.own_deaths and problem.column in ("smr", "qcm"):
                self.panel.parameters.setChecked(True)
                self.panel.scenarios.rows[0][problem.column].setFocus()
            else:
                view.reveal(problem)
        elif problem.table == "facts":
            self.show_parameters("rate")
            self.panel.rate.entry.setFocus()
        elif problem.table == "scenarios" and problem.rows:
            self.show_parameters("scenarios")
            self.panel.scenarios.rows[problem.rows[0]][problem.column].setFocus()
        elif problem.severity == "error":
            self.show_parameters()
            self.panel.fold.setChecked(True)

    def show_parameters(self, wanted: Parameter = "method") -> None:
        """Bring it into sight, on a page that uses it. The scenarios are those of the country in view."""
        view = self.pages.view
        if wanted not in view.uses or (wanted == "scenarios" and view.own_deaths):
            self.pages.show_page("results")
        self.panel.parameters.setChecked(True)

    def show_manual(self) -> None:
        from qalygui.ui.window.manual import Manual

        self.manual = self.manual or Manual(self)
        self.manual.show_page(PAGES[self.pages.current].manual)

    def import_files(self, paths: Sequence[Path] = ()) -> None:
        from qalygui.ui.importing.dialog import import_files

        commit_typing()
        import_files(self.document, self, list(paths))

    def _import_dropped(self, paths: Sequence[Path]) -> None:
        """Many sets of deaths go to the page that takes them, unless a country's inputs are in view."""
        from qalygui.ui.importing.dropped import files_among, files_of_sets
        from qalygui.ui.widgets.tasks import run_task

        commit_typing()
        paths, takers = files_among(paths), {f.key: f for f in features() if f.takes_sets}
        taker, files = takers.get(self.pages.current) or next(iter(takers.values()), None), None
        if taker and not PAGES[self.pages.current].is_input:
            work = partial(files_of_sets, paths, taker.key, taker.key == self.pages.current)
            files = run_task(self, f"Reading {paths[0].name}", work)
        if taker and files:
            getattr(self.pages.show_page(taker.key), taker.takes_sets)(
                files, partial(self.import_files, paths)
            )
        else:
            self.import_files(paths)

    def take_files(self, paths: Sequence[Path]) -> None:
        """Open a workbook; offer anything else to the importer."""
        with dialogs.reporting(self, "The file was not opened"):
            try:
                is_sheet = len(paths) == 1 and paths[0].suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")
                opened = self.files.read(paths[0]) if is_sheet else None
            except NotAWorkbook:
                opened = None
            if opened is None:
                self._import_dropped(paths)
            elif self.files.may_discard():
                self.files.show_opened(opened)

    def offer_recovery(self) -> None:
        """Offer the work that a crash left behind. A copy is deleted only when the user says so, or has it back."""
        from qalygui.ui.window.recovery import abandoned_copies

        recovered = False
        for copy in abandoned_copies():
            original, when = (
                copy.original(),
                time.strftime("%d %B, %H:%M", time.localtime(copy.path.stat().st_mtime)),
            )
            name = original.name if original else "a new analysis"
            text = f"qalygui did not close properly. Unsaved work on {name} was kept ({when})."
            answer = (
                "Later"
                if recovered
                else dialogs.ask(self, "Recover work", text, ["Recover", "Discard", "Later"])
            )
            if answer == "Recover":
                with dialogs.reporting(self, "The work was not recovered"):
                    self.files.show_recovered(self.files.read(copy.path), original)
                    recovered = True
                    if self.autosave.write_now():
                        copy.discard()
            elif answer == "Discard":
                copy.discard()
            copy.lock.unlock()

    def focusNextPrevChild(self, forward: bool) -> bool:
        order_tabs(self)
        return super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, lambda: self.take_files(paths))  # let the file manager go first

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and self.document.path:
            self.files.watch.look()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # so that a fault while asking or saving leaves the work open
        if self.files.may_discard():
            self.autosave.discard()
            event.accept()
