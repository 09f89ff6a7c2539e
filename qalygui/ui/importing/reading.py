"""The files, the layout that the user is correcting, and what it gives. Every part of the dialog follows this."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.state import Analysis
from qalygui.errors import Cancelled, InputError
from qalygui.files.importing import editing
from qalygui.files.importing.guessing.guess import blank_layout, with_places
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import FILE, TABLE, Layout, Table
from qalygui.files.importing.pages import Files, Page, open_files
from qalygui.files.importing.reader.ledger import places
from qalygui.files.sheets import TextFormat
from qalygui.model import Codes
from qalygui.progress import Progress
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.tasks import run_task

T = TypeVar("T")
_PATIENCE = 0.3  # seconds of reading, beyond which the next correction is read behind a progress bar


class Step(NamedTuple):
    files: Files
    kind: Kind
    imported: Imported


class Reading(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, kind: Kind, analysis: Analysis | None) -> None:
        super().__init__(window)
        self._window, self._analysis = window, analysis
        self.country = ""
        self.steps = [Step(open_files([]), kind, Imported(Layout(kind.key)))]
        self._guessed: tuple[Table, ...] = ()
        self._quick: Files | None = None
        self._places: dict[Page, Codes] = {}
        self.changed.connect(lambda: self._places.clear())

    @property
    def files(self) -> Files:
        return self.steps[-1].files

    @property
    def kind(self) -> Kind:
        return self.steps[-1].kind

    @property
    def imported(self) -> Imported:
        return self.steps[-1].imported

    @property
    def layout(self) -> Layout:
        return self.imported.layout

    def run(self, work: Callable[[Progress], T], files: Files | None = None) -> T:
        """Behind a progress bar, unless it is on ``files`` that were last read quickly."""
        if files and files is self._quick:
            return work(lambda fraction, text: None)
        parent = self._window if self._window.isVisible() else self._window.parentWidget()
        return run_task(parent, "Reading the table", work)

    def _step(self, files: Files, kind: Kind, lay_out: Callable[[Progress], Layout]) -> Step:
        def work(progress: Progress) -> Step:
            try:
                layout, start = lay_out(progress), time.thread_time()
                imported = convert(files, layout, kind, self._analysis, self.country)
                self._quick = files if layout.tables and time.thread_time() - start < _PATIENCE else None
            except InputError as error:  # such as a saved layout that no longer fits
                imported = Imported(blank_layout(files, kind), error=error)
            progress(1, "")
            return Step(files, kind, imported)

        return self.run(work, files)

    def _take(self, files: Files, kind: Kind, lay_out: Callable[[Progress], Layout]) -> None:
        with suppress(Cancelled):
            self.steps.append(self._step(files, kind, lay_out))
        self.changed.emit()

    def begin(self, files: Files, kind: Kind, saved: Layout | None = None) -> None:
        """Raises Cancelled."""
        step = self._step(
            files, kind, lambda progress: layout_for(files, kind, saved=saved, progress=progress)
        )
        self.steps = [*self.steps, step] if self.files.pages else [step]
        self._guessed = self.layout.tables
        self.changed.emit()

    def guess(self, files: Files | None = None, kind: Kind | None = None) -> None:
        files, kind, self._quick = files or self.files, kind or self.kind, None
        self._take(files, kind, lambda progress: layout_for(files, kind, progress=progress))
        self._guessed = self.layout.tables

    def correct(self, layout: Layout) -> None:
        """Sets that were chosen are forgotten, if the new tables have no figures for them."""
        old = self.layout
        if layout != old:
            self._take(self.files, self.kind, lambda _: layout)
        if (
            layout.tables != old.tables
            and self.layout.keep
            and self.imported.error
            and not self.imported.choices
        ):
            self.steps.pop()
            self._take(self.files, self.kind, lambda _: layout._replace(keep={}))

    def undo(self) -> None:
        if len(self.steps) > 1:
            self.steps.pop()
            self._read_again()

    def read_for(self, country: str) -> None:
        if country != self.country:
            self.country = country
            self._read_again()

    def _read_again(self) -> None:
        if self.layout.tables:
            with suppress(Cancelled):
                self.steps[-1] = self._step(self.files, self.kind, lambda _: self.layout)
        self.changed.emit()

    def set_tables(self, tables: Sequence[Table]) -> None:
        """Each is named after its sheet and file, where there are several."""
        places = (TABLE, FILE)
        bare = [
            table._replace(labels=tuple(o for o in table.labels if not (o.is_titled and o.name in places)))
            for table in tables
        ]
        layout = editing.holding(self.layout, bare)  # which also forgets the choice among them
        self.correct(layout._replace(tables=tuple(with_places(self.files, bare, self.kind))))

    def places_on(self, page: Page) -> Codes:
        if page not in self._places:
            self._places[page] = places(page, self.layout, self.imported.ledger)
        return self._places[page]

    def tables_on(self, page: Page) -> list[int]:
        return [number for number, table in enumerate(self.layout.tables) if editing.is_on(page, table)]

    def decode(self, text: TextFormat) -> None:
        """What the user has drawn stays, if the cells are still in the same places."""
        old, layout = self.files, self.layout
        with dialogs.reporting(self._window, "The file can't be read that way"):
            new = self.run(lambda _: old.reopen(text))
            shapes = [[(page.height, page.width) for page in files.pages] for files in (old, new)]
            if shapes[0] == shapes[1] and layout.tables != self._guessed:
                self._take(new, self.kind, lambda _: layout._replace(text=text, keep={}))
            else:
                self.guess(new)

    def join(self, more: Files) -> None:
        """The choices stay, but for the sex."""
        files, kind, old = _joined(self.files, more), self.kind, self.layout.answering("sex", "")

        def lay_out(progress: Progress) -> Layout:
            new = layout_for(files, kind, progress=progress)
            return editing.holding(old._replace(meanings={**new.meanings, **old.meanings}), new.tables)

        self._take(files, kind, lay_out)


def _joined(first: Files, second: Files) -> Files:
    start = 1 + max(page.place for page in first.pages)
    pages = [*first.pages, *(replace(page, place=start + page.place) for page in second.pages)]
    return Files(
        pages,
        first.text or second.text,
        first.given,
        lambda text: _joined(first.reopen(text), second.reopen(text)),
    )
