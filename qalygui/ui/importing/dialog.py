"""Importing a country's life table, deaths or norms: where the figures go, and what they change."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.state import Analysis
from qalygui.errors import Cancelled, InputError
from qalygui.files.importing.each_area import add_each_area, without_area
from qalygui.files.importing.effects import differences, place_of
from qalygui.files.importing.imported import KINDS
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.kinds import LIFE_TABLE, OF_A_COUNTRY, guess_kind
from qalygui.files.importing.layout import Layout
from qalygui.files.importing.pages import Files
from qalygui.files.importing.questions import KEEP, Choice, Question
from qalygui.ui.document import Document
from qalygui.ui.importing.destination import Destination
from qalygui.ui.importing.effect_view import EffectView
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.tasks import run_task

_MOST_WARNINGS = 12


def import_files(
    document: Document, parent: QWidget | None, paths: Sequence[Path] = (), kind: str | None = None
) -> bool:
    """Offer to add what the files hold; with none, ask for a file or a paste. True if something was added.

    ``kind`` is ``life-table``, ``deaths`` or ``norms``; without it, the files' contents decide.
    """
    dialog = ImportDialog(document, parent, kind)
    try:
        return bool((not paths or dialog.open_files(paths)) and dialog.exec())
    finally:
        dialog.deleteLater()


def _known(name: str) -> str:
    """Deaths are held against those of a real country, from all causes."""
    return name if place_of(name) else ""


class ImportDialog(TableDialog):
    def __init__(
        self,
        document: Document,
        parent: QWidget | None = None,
        kind: str | None = None,
        saved: Layout | None = None,
    ) -> None:
        """``saved`` is the layout of the table that is to be updated, in the country in view."""
        analysis = document.analysis
        title = f"Update {analysis.current.name} from a newer file" if saved else "Import from a file"
        wanted = OF_A_COUNTRY[kind.replace("_", "-")] if kind else LIFE_TABLE._replace(title="Table by age")
        super().__init__(parent, None, wanted, title, saved, analysis)
        self._document, self._wanted = document, wanted if kind else None
        self.reading.country = _known(analysis.current.name)
        self.destination, self.effect = Destination(analysis, from_page=bool(kind)), EffectView(analysis)
        if saved:
            self.destination.fix_country(analysis.current.name)
        self.below.addWidget(self.destination)
        self.below.addWidget(self.effect)
        self.changed.connect(lambda: self.destination.follow(self.imported))
        self.destination.changed.connect(self._show_outcome)
        self.effect.changed.connect(self._show_outcome)
        self.destination.each.clicked.connect(self._show_an_area)

    def _show_an_area(self) -> None:
        """The first stands for all, so that any further question can be answered."""
        if isinstance(asked := self.imported.error, Question) and asked.choice.key == KEEP:
            self.answer(asked.choice, list(asked.choice.options)[:1])

    def kind_of(self, files: Files) -> Kind:
        return self._wanted or self.reading.run(lambda progress: guess_kind(files, progress))

    def choices(self) -> list[Choice]:
        return [Choice("kind", "The file holds", KINDS, (self.imported.kind,)), *self.imported.choices]

    def answer(self, choice: Choice, values: Sequence[str]) -> None:
        if choice.key != "kind":
            super().answer(choice, values)
        elif values[0] != self.imported.kind:
            self.reading.guess(kind=OF_A_COUNTRY[values[0]])

    def usual_focus(self) -> QWidget:
        return (
            self.destination.country
            if not (self.imported.error or self.destination.name)
            else super().usual_focus()
        )

    def _show_outcome(self) -> None:
        destination, before = self.destination, self._document.analysis
        if self.imported.kind == "deaths" and not self.imported.source.area and destination.name:
            self.reading.read_for(_known(destination.name))
        added: Analysis | None = None
        try:
            ready = not self.imported.error
            text = destination.outcome() if ready else ""
            if ready and not destination.takes_each_area:
                added = destination.apply(before)
        except InputError as error:
            text, ready = str(error) if destination.name else "Name the country to go on.", False
        self.outcome.setText(text)
        self.add.setEnabled(ready)
        self.add.setText("Replace" if text.startswith("Replaces") else "Import")
        if added:
            self.effect.show_effect(added, self.imported)
        else:
            self.effect.clear()
        self.pane.show_differences(
            differences(before, self.effect.chosen(added), added.country, self.imported.kind)
            if added and self.saved and not destination.is_new
            else None
        )

    def accept(self) -> None:
        if not self.add.isEnabled():
            return
        with dialogs.reporting(self, "Nothing was imported"):
            if self.destination.takes_each_area:
                added, what = self._with_each_area()
            else:
                added = self.effect.chosen(self.destination.apply(self._document.analysis))
                what = f"{KINDS[self.imported.kind].lower()} for {self.destination.name}"
            self._document.edit(f"import {what}", lambda _: added)
            self._document.select(added.country, added.scenario)
            self._document.said.emit(f"Imported the {what}.")
            super().accept()

    def _with_each_area(self) -> tuple[Analysis, str]:
        files, analysis = self.reading.files, self._document.analysis
        layout, like = without_area(self.imported.settled()), self.destination.like.currentData()
        found = run_task(self, "Reading each area", lambda p: add_each_area(files, layout, analysis, like, p))
        if warnings := [note.text for note in found.notes if note.severity == "warning"]:
            text = "\n\n".join(warnings[:_MOST_WARNINGS])
            if (
                dialogs.ask(self, f"Import {len(found.added):,} life tables?", text, ["Import", "Cancel"])
                != "Import"
            ):
                raise Cancelled
        return found.analysis, f"life tables of {len(found.added):,} countries"
