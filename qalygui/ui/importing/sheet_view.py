"""A sheet's cells, coloured by what the reading makes of each, under headers that say each column's role."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QHeaderView, QLabel, QTableView, QWidget

from qalygui.analysis.data.table import column_letters
from qalygui.charts.chart import GREEN, GREY, ORANGE, SKY
from qalygui.files.importing import editing
from qalygui.files.importing.cells import text_of
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import FIGURES, IGNORE, Table
from qalygui.files.importing.pages import MARK, NUMBER, Page
from qalygui.files.importing.reader.ledger import BANNER, HEADING, LABEL
from qalygui.files.importing.reader.long import CHECKED, LEFT_OUT, OTHER_SET, USED
from qalygui.model import Codes
from qalygui.parsing.numbers import cell_text
from qalygui.ui.widgets.basic import holding, label, row, tip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_DISPLAY, _ALIGN, _BACKGROUND = map(int, (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.BackgroundRole))
_TIP, _SPOKEN = int(_Role.ToolTipRole), int(_Role.AccessibleDescriptionRole)
_ANSWERED = {_DISPLAY, _ALIGN, _BACKGROUND, _TIP, _SPOKEN}
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_ROWS_MEASURED, _COLUMNS_MEASURED = 30, 200
_LONGEST_LABEL, _LONGEST_AGE = 22, 12
_ROWS_IN_VIEW, _COLUMNS_IN_VIEW = 12, 9
_PLACES = {
    USED: ("Used", GREEN, 105),
    CHECKED: ("Total, checked", SKY, 125),
    OTHER_SET: ("Another set", GREY, 45),
    LEFT_OUT: ("Left out", "#e02030", 70),
    LABEL: ("Label", "#f0d840", 60),
    HEADING: ("Heading", ORANGE, 115),
    BANNER: ("Banner", "#8060d0", 90),
}


def _wash(place: int) -> QColor:
    colour = QColor(_PLACES[place][1])
    colour.setAlpha(_PLACES[place][2])
    return colour


def legend() -> QWidget:
    line = row()
    line.setSpacing(4)
    for place, (title, _, _) in _PLACES.items():
        swatch, words = QLabel(), label(title)
        (picture := QPixmap(12, 12)).fill(_wash(place))
        swatch.setPixmap(picture)
        words.setWordWrap(False)
        line.addWidget(swatch)
        line.addWidget(words)
        line.addStretch()
    return holding(line)


def column_roles(kind: Kind) -> dict[str, str]:
    """With their titles: the figures, and then the labels."""
    is_told = "measure" in kind.labels and FIGURES not in kind.figures
    figures = {**kind.figures, **({FIGURES: "Figures, as a label says"} if is_told else {})}
    ages = {"age": "Age", editing.LAST_AGE: "Last age of the band"} if kind.needs_ages else {}
    return {**figures, **ages, **kind.labels, IGNORE: "Not read"}


class _Model(QAbstractTableModel):
    page: Page | None = None
    places: Codes
    column_titles: Sequence[str] = ()
    row_titles: dict[int, str]
    far_ages: int | None = None
    """The column of ages, where the figures stretch too far to be seen with it. The row numbers repeat it."""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.page.height if self.page and not parent.isValid() else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return self.page.width if self.page and not parent.isValid() else 0

    def text(self, line: int, column: int) -> str:
        assert self.page
        cell = self.page.cell(line, column)
        if isinstance(cell, float) and cell % 1:
            return cell_text(float(f"{cell:.7g}"))
        return " ".join(text_of(cell)[:1000].split())

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if self.page is None or role not in _ANSWERED:
            return None
        at = index.row(), index.column()
        if role == _DISPLAY:
            return self.text(*at)
        place = int(self.places[at])
        if role == _ALIGN:
            return _RIGHT if self.page.kinds[at] in (NUMBER, MARK) and place != LABEL else None
        if role == _BACKGROUND:
            return _wash(place) if place else None
        said = _PLACES[place][0] if place else ""
        return said if role == _SPOKEN else tip(f"{self.text(*at)}\n{said}".strip())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        if orientation == _ACROSS:
            return self.column_titles[section]
        if self.far_ages is not None and self.places[section, self.far_ages] == LABEL:
            return f"{section + 1}  age {self.text(section, self.far_ages)[:_LONGEST_AGE]}"
        return f"{section + 1}  {self.row_titles.get(section, '')}"


class _ColumnHeader(QHeaderView):
    """The upper half selects a column, as in a spreadsheet. The lower half drops down its roles."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if point.y() > self.height() // 2 and self.cursor().shape() != Qt.CursorShape.SplitHCursor:
            if event.button() == Qt.MouseButton.LeftButton:
                self.customContextMenuRequested.emit(point)
        else:
            super().mousePressEvent(event)


class SheetView(QTableView):
    menu_wanted = Signal(str, QPoint)
    """Of ``columns``, ``rows`` or ``cells``, and where on the screen."""

    def __init__(self) -> None:
        super().__init__()
        self.cells = _Model(self)
        self._table: Table | None = None
        self._roles: list[str] = []
        self.setAccessibleName("The file's cells")
        self.setHorizontalHeader(across := _ColumnHeader(_ACROSS, self))
        self.setModel(self.cells)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across.setSectionsClickable(True)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        across.setFixedHeight(2 * self.fontMetrics().height() + 8)
        down = self.verticalHeader()
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(self.fontMetrics().height() + 5)
        for header in (across, down):  # or each would look at every selected cell, whenever it is painted
            header.setSelectionModel(QItemSelectionModel(self.cells, self))
        for what, widget in (("columns", across), ("rows", down), ("cells", self)):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(
                lambda point, what=what: self._ask_for_menu(what, point)
            )
        self.verticalScrollBar().valueChanged.connect(self._title_columns)

    def _ask_for_menu(self, what: str, point: QPoint) -> None:
        """A click outside the selection selects its own row or column."""
        selected, widget = self.selected(), self.viewport()
        if what == "columns":
            widget, column = self.horizontalHeader(), self.columnAt(point.x())
            if not selected or column not in selected.columns:
                self.selectColumn(column)
        elif what == "rows":
            widget, line = self.verticalHeader(), self.rowAt(point.y())
            if not selected or line not in selected.rows:
                self.selectRow(line)
        self.menu_wanted.emit(what, widget.mapToGlobal(point))

    def selected(self) -> editing.Cells | None:
        spans = self.selectionModel().selection().toList()
        if not spans or self.cells.page is None:
            return None
        lines = {range(span.top(), span.bottom() + 1) for span in spans}
        rows = lines.pop() if len(lines) == 1 else sorted({line for own in lines for line in own})
        columns = sorted({column for span in spans for column in range(span.left(), span.right() + 1)})
        return editing.Cells(self.cells.page, rows, columns)

    def show_page(self, page: Page, places: Codes, table: Table | None, kind: Kind) -> None:
        """The headers give the roles in ``table``, whose figures are outlined."""
        is_new = page is not self.cells.page
        if is_new:
            self.cells.beginResetModel()
        self.cells.page, self.cells.places, self._table = page, places, table
        shown = table or Table(page.place, page.sheet, 0, 0, {})
        self._roles = _column_roles(page, shown, kind)
        self.cells.row_titles, self.cells.far_ages = _row_titles(shown), _far_ages(shown)
        self.cells.column_titles = self._column_titles()
        if is_new:
            self.cells.endResetModel()
            self._let_titles_run_on(page)
        self._fit(page, is_new)
        for widget in (self, self.horizontalHeader(), self.verticalHeader()):
            widget.viewport().update()

    def _column_titles(self) -> list[str]:
        """Headings that have scrolled out of sight stand beside the letters."""
        page, table = self.cells.page, self._table
        above = (
            table.headings
            if table and self.verticalScrollBar().value() > max(table.headings, default=0)
            else ()
        )
        titles = []
        for column, role in enumerate(self._roles):
            heading = page.text(above[-1], column) if page and above else ""
            titles.append(f"{column_letters(column)}  {heading}".strip() + f"\n{role} ▾")
        return titles

    def _title_columns(self) -> None:
        self.cells.column_titles = self._column_titles()
        self.horizontalHeader().viewport().update()

    def _let_titles_run_on(self, page: Page) -> None:
        """Over the empty cells beside them, as in a spreadsheet."""
        self.clearSpans()
        lines = range(page.height)
        for line in {*lines[:_ROWS_MEASURED], *lines[-_ROWS_MEASURED:]}:
            texts = page.line(line)
            for column, text in texts.items() if len(texts) == 1 else ():
                if (width := min(page.width - column, len(text) // 6)) > 1:
                    self.setSpan(line, column, 1, width)

    def _fit(self, page: Page, is_new: bool) -> None:
        """Wide enough for the roles, the figures and short labels. A column is never narrowed while in view."""
        width = self.fontMetrics().horizontalAdvance
        start = max(0, self._table.first - 1) if self._table else 0
        lines = range(start, page.height)[:_ROWS_MEASURED]
        for column in range(min(page.width, _COLUMNS_MEASURED)):
            texts = [self.cells.text(line, column)[:_LONGEST_LABEL] for line in lines] if is_new else []
            wanted = max(width(f"{self._roles[column]} ▾"), width(max(texts, key=len, default=""))) + 16
            self.setColumnWidth(column, wanted if is_new else max(wanted, self.columnWidth(column)))
        titled = {title: line for line, title in self.cells.row_titles.items()}
        stubs = (
            self.cells.headerData(line, _DOWN)
            for line in {*lines, *titled.values(), max(0, page.height - 1)}
            if page.height
        )
        self.verticalHeader().setFixedWidth(max(map(width, stubs), default=0) + 12)
        self.updateGeometries()

    def reveal(self) -> None:
        """Bring the first figure that is used into view."""
        is_used = self.cells.places == USED
        line, column = np.unravel_index(is_used.argmax(), is_used.shape) if is_used.any() else (0, 0)
        top = max(int(line), self._table.first if self._table else 0)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top - 4 if top > _ROWS_IN_VIEW else 0)
        self.horizontalScrollBar().setValue(0)
        self.scrollTo(self.cells.index(top, int(column)))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if (table := self._table) and table.figures:
            start = self.visualRect(self.cells.index(table.first, min(table.figures)))
            box = start.united(self.visualRect(self.cells.index(table.last, max(table.figures))))
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(QColor(GREEN), 2))
                painter.drawRect(box.intersected(self.viewport().rect().adjusted(-4, -4, 4, 4)))


def _column_roles(page: Page, table: Table, kind: Kind) -> list[str]:
    titles = {role: title.partition(",")[0] for role, title in column_roles(kind).items()}
    shown = [titles[IGNORE]] * page.width
    for column in table.columns():
        roles = [one.role for one in table.labels if column in one.columns[:1]]
        shown[column] = ", ".join(
            titles.get(role, role.capitalize()) for role in roles or [editing.role_of(table, column)]
        )
    return shown


def _row_titles(table: Table) -> dict[int, str]:
    titles = dict.fromkeys(table.skipped, "Skipped") | dict.fromkeys(table.banners, "Banner")
    for line in table.headings:
        roles = [one.role for one in table.labels if line in one.rows and one.role != "label"]
        roles = roles if len(table.figures) > 1 else [role for role in roles if role != "cause"]
        titles[line] = ", ".join(roles).capitalize() or "Heading"
    return titles


def _far_ages(table: Table) -> int | None:
    ages = (one.columns[0] for one in table.labels if one.role == "age" and one.columns)
    return next(
        (column for column in ages if max(table.figures, default=0) - column > _COLUMNS_IN_VIEW), None
    )
