"""Reading a newer file by the layout that made a table."""

import math

from PySide6.QtWidgets import QWidget

from qalygui.analysis.checks.death_sheet import checked
from qalygui.analysis.data.death_sheet import DeathSheet
from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.data.state import Population
from qalygui.analysis.results.table import Field, ResultTable, Value
from qalygui.errors import Cancelled, InputError
from qalygui.files.importing.effects import has_layout, layout_for_update
from qalygui.files.importing.imported import KINDS, TABLE_KEYS
from qalygui.ui.document import Document
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.importing.preview import deaths_by_set
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.widgets import dialogs


def update_from_file(document: Document, parent: QWidget | None, key: str = "") -> bool:
    """Read a newer file by the layout that made a table of the country in view."""
    with dialogs.reporting(parent, "Nothing to update"):
        key = key or _table_to_update(document.analysis.current, parent)
        layout = layout_for_update(document.analysis.current.table(key).source)
        dialog = ImportDialog(document, parent, layout.kind, layout)
        is_updated = bool(dialog.exec())
        dialog.deleteLater()
        return is_updated
    return False


def show_what_differs(dialog: TableDialog, old: DeathSheet) -> None:
    before = checked(old).table

    def show() -> None:
        if before is not None and (after := dialog.imported.table) is not None:
            dialog.pane.show_differences(_differences(before, after))

    dialog.changed.connect(show)
    dialog.add.setText("Replace the deaths")


def _differences(before: DeathTable, after: DeathTable) -> ResultTable:
    """The deaths in each set."""
    old, new = (
        {" · ".join(labels) or "All": deaths for labels, deaths in deaths_by_set(table, table.labels).items()}
        for table in (before, after)
    )
    rows: list[list[Value]] = [
        [name, old.get(name), new.get(name)]
        for name in {**new, **old}
        if name not in old or name not in new or not math.isclose(old[name], new[name])
    ]
    fields = [
        Field("set", "What differs"),
        Field("old", "Deaths now", ",.10g"),
        Field("new", "New file", ",.10g"),
    ]
    return ResultTable("What differs", fields, rows or [["No set's total", None, None]])


def _table_to_update(country: Population, parent: QWidget | None) -> str:
    keys = {KINDS[kind]: key for kind, key in TABLE_KEYS.items() if has_layout(country.table(key).source)}
    if not keys:
        raise InputError(f"No table of {country.name} was imported from a file. Import one first.")
    if len(keys) == 1:
        return next(iter(keys.values()))
    question = f"Which table of {country.name} is the newer file for?"
    if (answer := dialogs.ask(parent, "Update from a newer file", question, [*keys, "Cancel"])) not in keys:
        raise Cancelled
    return keys[answer]
