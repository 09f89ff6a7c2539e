"""A paste with headings goes through the importer: at once, or by its dialog where something must be asked."""

import csv
import io

from PySide6.QtWidgets import QApplication, QWidget

from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import is_number, split_line_cells
from qalygui.errors import Cancelled, InputError
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.pages import open_text
from qalygui.files.importing.questions import Question
from qalygui.files.sheets import TextFormat
from qalygui.parsing.numbers import Cell, cell_text, is_ambiguous
from qalygui.parsing.words import name_key
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import clipboard


def _text_of(cell: Cell) -> str:
    """A spreadsheet's own 1.234 is written so that it is in no doubt."""
    text = cell_text(cell)
    return f"{text}0" if isinstance(cell, float) and is_ambiguous(text) else text


def text_of(block: Block) -> str:
    """Each line ends in a tab; but lines that are not yet divided are left for the importer to divide."""
    rows = split_line_cells(block.rows)
    cells = [cell for row in rows for cell in row if cell is not None]
    if max(map(len, rows)) == 1 and sum(map(is_number, cells)) * 2 < len(cells):
        return "\n".join("".join(map(_text_of, row)) for row in rows)
    lines = ([*map(_text_of, row), ""] for row in rows)
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(lines)
    return text.getvalue()


def clipboard_text() -> str:
    """More rows than a grid takes come as plain text, with the digits on display."""
    try:
        block = clipboard.take_block()
    except InputError:
        return QApplication.clipboard().text()
    if block is None:
        raise InputError("The clipboard holds no cells. Copy some first.")
    return text_of(block)


def read_pasted(parent: QWidget, text: str, *kinds: Kind, country: str = "", shows: bool = False) -> Imported:
    """As the first kind that finds the ages it needs. With ``shows``, the dialog opens whatever is found.

    Raises InputError, or Cancelled.
    """
    files = open_text(text, form=TextFormat(delimiter="\t" * ("\t" in text)))
    for kind in kinds:
        layout = layout_for(files, kind)
        if any(label.role == "age" for label in layout.labels()):
            break
    imported = convert(files, layout, kind)
    if country and isinstance(imported.error, Question):  # of several countries, the one in view
        choice = imported.error.choice
        if own := [
            answer for answer, words in choice.options.items() if name_key(words) == name_key(country)
        ]:
            imported = convert(files, choice.answered(layout, own), kind)
    if not (shows or isinstance(imported.error, Question)):
        return imported.checked()
    dialog = TableDialog(parent, files, kind, "Paste a table")
    is_taken = dialog.exec()
    dialog.deleteLater()
    if not is_taken:
        raise Cancelled
    return dialog.imported
