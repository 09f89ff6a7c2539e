"""The tabs that hold the editable tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import titled_keys
from qalygui.features.inequality.changes import with_groups
from qalygui.features.inequality.schemas import GROUPS
from qalygui.ui.document import Document
from qalygui.ui.grid import Grid
from qalygui.ui.grid.binding import Stored
from qalygui.ui.grid.sheet import Change, Read, Selection
from qalygui.ui.widgets.basic import SPACING, SteadyLabel, button, column, label, row

Actions = Mapping[str, Callable[[], object]]


@dataclass(frozen=True)
class _Groups(Stored):
    def paste_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change | None:
        """Under other headings than the grid's own, it is a new table of groups."""
        if titled_keys(block.rows, GROUPS):
            return None
        from qalygui.features.inequality.files.reading import groups_kind

        imported = read(groups_kind())
        following, more = with_groups(analysis, imported.made)
        notes = [f"Read {len(imported.made)} groups.", *(note.text for note in imported.notes), *more]
        return Change(following, notes=notes)


def _always(ref: TableRef) -> Callable[[Analysis], Stored]:
    return lambda analysis: _Groups(ref) if ref.key == GROUPS.key else Stored(ref)


class InputTab(QWidget):
    """Grids side by side, each over its source."""

    def __init__(
        self, document: Document, advice: str, names: Mapping[TableRef, str], actions: Actions
    ) -> None:
        super().__init__()
        self.grids = {ref.key: Grid(document, name, _always(ref)) for ref, name in names.items()}
        self._sources = {key: SteadyLabel(label(role="muted")) for key in self.grids}
        self.buttons = {title: button(title, action) for title, action in actions.items()}
        tables = QGridLayout()
        tables.setSpacing(SPACING)
        tables.setRowStretch(0, 1)
        for place, (key, grid) in enumerate(self.grids.items()):
            tables.addWidget(grid, 0, place)
            tables.addWidget(self._sources[key], 1, place, Qt.AlignmentFlag.AlignTop)
            tables.setColumnStretch(place, 1)
        self.setLayout(column(row((label(advice), 1), *self.buttons.values()), (tables, 1)))

    def refresh(self) -> None:
        for key, grid in self.grids.items():
            grid.refresh()
            source = grid.table.source
            self._sources[key].setText(f"Source: {source.in_full()}" if source.citation else "")
