"""Reading a newer file by the layout that made a table."""

from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.state import Population
from qalygui.errors import Cancelled, InputError
from qalygui.files.importing.effects import has_layout, layout_for_update
from qalygui.files.importing.imported import KINDS, TABLE_KEYS
from qalygui.ui.document import Document
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.widgets import dialogs


def update_from_file(document: Document, parent: QWidget | None, key: str = "") -> bool:
    """Read a newer file by the layout that made a table of the country in view."""
    with dialogs.reporting(parent, "Nothing to update"):
        key = key or _table_to_update(document.analysis.current, parent)
        layout = layout_for_update(document.analysis.current.table(key))
        dialog = ImportDialog(document, parent, layout.kind, layout)
        is_updated = bool(dialog.exec())
        dialog.deleteLater()
        return is_updated
    return False


def _table_to_update(country: Population, parent: QWidget | None) -> str:
    keys = {KINDS[kind]: key for kind, key in TABLE_KEYS.items() if has_layout(country.table(key))}
    if not keys:
        raise InputError(f"No table of {country.name} was imported from a file. Import one first.")
    if len(keys) == 1:
        return next(iter(keys.values()))
    question = f"Which table of {country.name} is the newer file for?"
    if (answer := dialogs.ask(parent, "Update from a newer file", question, [*keys, "Cancel"])) not in keys:
        raise Cancelled
    return keys[answer]
