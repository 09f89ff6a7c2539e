"""The table of cases, and the ways to bring cases and draws into it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QPushButton

from qalygui.analysis.data.parameters import Steps
from qalygui.analysis.data.source import Source
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import has_headings
from qalygui.errors import Cancelled, InputError
from qalygui.features.shortfall import changes, saved
from qalygui.features.shortfall.cases import PARSERS, case_name
from qalygui.features.shortfall.changes import ReadCases
from qalygui.features.shortfall.page.bindings import CasesBinding
from qalygui.features.shortfall.schemas import CASES_REF, DRAWS, DRAWS_REF
from qalygui.ui.document import Document
from qalygui.ui.grid import Grid
from qalygui.ui.grid.sheet import Selection
from qalygui.ui.widgets import clipboard, dialogs
from qalygui.ui.widgets.basic import button
from qalygui.ui.widgets.focus import commit_typing

_TITLE = "Import cases"
_IMPORT = "Read a table with the columns case, age, female_share, remaining and, for a model's draws, draw."
_AS_SHOWN = "So long a paste holds only the digits on display; import the file for all of them."


def _clipboard_block(turn: bool = False) -> Block | None:
    """None for more rows than a grid takes, as draws may have."""
    try:
        block = clipboard.take_block() or Block([])
    except InputError:
        return None
    return block.transposed() if turn else block


class CasesGrid(Grid):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Cases", lambda _: CasesBinding())
        self.import_button = button("Import…", self.import_file, _IMPORT)
        self.update_button = button(
            "Update…", self.update_cases, "Read a newer file by the last import's layout."
        )
        self.draws_button = QPushButton("Draws")
        menu = QMenu(self.draws_button)
        menu.addAction("Paste a column of remaining QALYs for the selected case", self.paste_draws)
        menu.addAction("Paste a column for each case, under its name", self.paste_draws)
        menu.addAction("Import cases with their draws…", self.import_file)
        self._remove = menu.addAction("Remove all the draws", self.remove_draws)
        menu.aboutToShow.connect(lambda: self._remove.setEnabled(DRAWS.key in document.analysis.tables))
        self.draws_button.setMenu(menu)

    def _selected_name(self) -> str:
        row = self.cells.selected()[0][0]
        return case_name(self.table, row) if row < len(self.table) else f"Case {row + 1}"

    def _rates(self) -> Steps:
        return saved.GENERAL["discount"].get(saved.set_up(self._document.analysis))

    def _take(self, label: str, read: ReadCases, replacing: bool = False) -> None:
        put = changes.with_only_read_cases if replacing else changes.with_read_cases
        following = put(saved.set_up(self._document.analysis), read)
        self._document.edit(label, lambda _: following)
        self.refresh()
        count = sum(len(draws["remaining"]) for draws in read.draws.values())
        cases = "1 case" if len(read.table) == 1 else f"{len(read.table):,} cases"
        said = f"Read {cases}, with {count:,} draws." if count else f"Read {cases}."
        self._document.said.emit(said)
        cases_now = following.table(CASES_REF)
        if notes := read.notes_for(cases_now):
            self._say(" ".join([said, *notes]), "notice")
        if read.passed_over(cases_now):
            self._offer({"Use the mean": partial(self._use_means, read)})

    def _use_means(self, read: ReadCases) -> None:
        self._document.edit("use the mean of the draws", lambda a: changes.with_means(a, read))
        self._say("")

    def _read(self, block: Block | None, are_draws: bool, shows: bool) -> ReadCases:
        from qalygui.features.shortfall.reading import cases_kind
        from qalygui.ui.grid.headed import clipboard_text, read_pasted, text_of

        kind = cases_kind(self._rates(), self._selected_name(), are_draws, is_at_cursor=not are_draws)
        text = text_of(block) if block and block.rows else clipboard_text()
        read: ReadCases = read_pasted(self, text, kind, shows=shows).made
        return read if block else read._replace(notes=[*read.notes, _AS_SHOWN])

    @contextmanager
    def _refusing(self, again: Callable[[], None]) -> Iterator[None]:
        try:
            yield
        except Cancelled:
            pass
        except InputError as error:
            self._say(f"Nothing was pasted. {error}", "error")
            self._offer({"Correct how it is read…": again})

    def paste(self, turn: bool = False, shows: bool = False) -> None:
        """A table with headings is placed by its names; anything else, at the cursor."""
        block = _clipboard_block(turn)
        if block and not has_headings(block.rows, "case"):
            super().paste(turn)
            return
        with self._refusing(partial(self.paste, turn, True)):
            if (read := self._read(block, False, shows)).is_named:
                self._take("paste cases", read)
                return
            keys = [key for key in PARSERS if read.table.has(key)]
            figures = Block([keys, *zip(*(read.table[key] for key in keys), strict=True)], exact=True)
            at = Selection(*self.cells.selected(), self.cells.shown_columns())
            self.change("paste", lambda a: self.sheet.pasted(a, figures, at)._replace(notes=read.notes))

    def paste_draws(self, *, shows: bool = False) -> None:
        commit_typing()
        with self._refusing(partial(self.paste_draws, shows=True)):
            if not (read := self._read(_clipboard_block(), True, shows)).draws:
                raise InputError("The clipboard holds no draws. Copy a column with one draw in each row.")
            self._take("paste draws", read)

    def remove_draws(self) -> None:
        self._document.edit("remove the draws", lambda a: saved.without_table(a, DRAWS_REF))

    def update_cases(self) -> None:
        self.import_file(old=self._document.analysis.table(CASES_REF).source)

    def import_file(self, path: Path | None = None, *, old: Source | None = None) -> None:
        """A file with ages replaces the cases. One without adds its figures to the cases that are here."""
        from qalygui.features.shortfall.reading import cases_kind
        from qalygui.ui.importing.table_dialog import import_table

        commit_typing()
        with dialogs.reporting(self, "The cases were not imported"):
            kind = cases_kind(self._rates(), self._selected_name())
            if imported := import_table(self, kind, _TITLE, [path] if path else (), old):
                table = replace(imported.made.table, source=imported.source)
                self._take("import cases", imported.made._replace(table=table), replacing=table.has("age"))
