"""The left half of the dialog: a sheet, and the menus that say what its cells are."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QMenu, QPushButton, QWidget

from qalygui.files.importing import editing
from qalygui.files.importing.editing import Cells
from qalygui.files.importing.layout import IGNORE, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.reader.long import USED
from qalygui.files.sheets import address
from qalygui.ui.importing.reading import Reading
from qalygui.ui.importing.sheet_view import SheetView, column_roles, legend
from qalygui.ui.widgets.basic import column, holding, label, literal, row, tip
from qalygui.ui.widgets.controls import DropDown

Change = Callable[[Cells, Table], Table]
_MOST_HEADINGS = 20
_CONSTANTS = {"area": "Area", "cause": "Cause", "sex": "Sex", "year": "Year"}
_DELIMITERS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar (|)", " ": "Spaces"}
_DECIMAL_MARKS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese (Shift JIS)",
    "euc-jp": "Japanese (EUC)",
    "cp949": "Korean",
}


def _item(
    menu: QMenu, title: str, act: Callable[[], object], is_on: object = None, can: object = True
) -> None:
    action = menu.addAction(literal(title))
    action.setCheckable(is_on is not None)
    action.setChecked(bool(is_on))
    action.setEnabled(bool(can))
    action.triggered.connect(lambda: act())


def _items(
    menu: QMenu, titles: Mapping[str, str], act: Callable[[str], object], on: Sequence[str] = ()
) -> None:
    for key, title in titles.items():
        _item(menu, title, partial(act, key), key in on)


class CellsPane(QWidget):
    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self._reading = reading
        self._pages: list[Page] = []
        self._number = -1
        """Of the table that the menus change, among the layout's."""
        self.sheets, self.tables = DropDown("Sheet in view"), DropDown("Table on this sheet")
        self.sheets.setMaxVisibleItems(20)
        self.sheets.activated.connect(self._turn)
        self.tables.activated.connect(lambda: self._show(self.tables.currentData()))
        self.alike = QCheckBox()
        self.alike.setChecked(True)
        self.alike.setToolTip(tip("What you say of this table's rows and columns holds for those too."))
        self.grid = SheetView()
        self.grid.menu_wanted.connect(self._pop_up)
        self.grid.selectionModel().currentChanged.connect(self._follow_cursor)
        self._fillers = {"figures": self._of_figures, "columns": self._of_columns, "rows": self._of_rows}
        self.buttons = {
            "figures": self._menu_button(
                "&Figures", self._of_figures, "Select cells, and say that they are the figures"
            ),
            "columns": self._menu_button("&Columns", self._of_columns, "Say what the selected columns are"),
            "rows": self._menu_button("&Rows", self._of_rows, "Say what the selected rows are"),
            "text": self._menu_button("&Text", self._of_text, "The decimal mark, delimiter and encoding"),
        }
        self.constants = {role: self._constant_box(role) for role in _CONSTANTS}
        self._captions = {
            role: holding(row(QLabel(_CONSTANTS[role]), box)) for role, box in self.constants.items()
        }
        self.setLayout(
            column(
                row((self.sheets, 1), self.tables, self.alike),
                row(*self.buttons.values(), (label("Select cells, then say what they are.", "muted"), 1)),
                (self.grid, 1),
                legend(),
                row(*self._captions.values()),
                margin=4,
            )
        )
        reading.changed.connect(self._follow)

    def _menu_button(self, title: str, fill: Callable[[QMenu], None], help_text: str) -> QPushButton:
        widget, menu = QPushButton(title, autoDefault=False), QMenu(self)
        widget.setToolTip(tip(help_text))
        menu.aboutToShow.connect(menu.clear)
        menu.aboutToShow.connect(lambda: fill(menu))
        widget.setMenu(menu)
        return widget

    def _constant_box(self, role: str) -> QLineEdit:
        box = QLineEdit()
        box.setAccessibleName(f"{_CONSTANTS[role]} of the whole table")
        box.setToolTip(tip(f"Type the table's {role} here, if no row or column gives it."))

        def typed() -> None:
            if box.isModified() and self.table:
                box.setModified(False)
                text = " ".join(box.text().split())
                self._reading.correct(editing.with_constant(self._reading.layout, self.table, role, text))

        box.editingFinished.connect(typed)
        return box

    @property
    def page(self) -> Page:
        return self._pages[self.sheets.currentIndex()]

    @property
    def table(self) -> Table | None:
        tables = self._reading.layout.tables
        return tables[self._number] if 0 <= self._number < len(tables) else None

    def _follow(self) -> None:
        pages = self._reading.files.pages
        if pages is not self._pages:
            self._pages, are_several = pages, len({page.place for page in pages}) > 1
            self.sheets.clear()
            self.sheets.addItems([page.name if are_several else f"Sheet: {page.sheet}" for page in pages])
            self.sheets.setVisible(len(pages) > 1)
            self.reveal()
        else:
            self._show(self._number)

    def reveal(self) -> None:
        """Turn to the figures that are used."""
        imported = self._reading.imported
        used = [
            int(cells["table"].iat[0]) for place, cells in imported.ledger if place == USED and len(cells)
        ]
        number = self._number if not used or self._number in used else used[0]
        if tables := imported.layout.tables:
            number = number if 0 <= number < len(tables) else 0
            self.sheets.setCurrentIndex(self._pages.index(self._reading.files.page(tables[number])))
        self._show(number)
        self.grid.reveal()

    def _turn(self) -> None:
        """Turning to the sheet of another year or area chooses its table too."""
        self._show(-1)
        imported = self._reading.imported
        layout, own = imported.layout, self.table.labels if self.table else ()
        for choice in imported.choices:
            for one in own:
                is_its = choice.label == one.name or choice.key == one.role == "year"
                if is_its and one.is_constant and one.text in choice.options and len(choice.chosen) < 2:
                    layout = choice.answered(layout, [one.text])
        self._reading.correct(layout)
        self.grid.reveal()

    def _follow_cursor(self) -> None:
        at = self.grid.currentIndex()
        for number in self._reading.tables_on(self.page):
            table = self._reading.layout.tables[number]
            if (
                number != self._number
                and table.first <= at.row() <= table.last
                and at.column() in table.figures
            ):
                self._show(number)

    def _show(self, number: int) -> None:
        reading, page = self._reading, self.page
        layout, here = reading.layout, reading.tables_on(page)
        self._number = number if number in here else next(iter(here), -1)
        table = self.table
        self.grid.show_page(page, reading.places_on(page), table, reading.kind)
        self.tables.clear()
        for other in here:
            one = layout.tables[other]
            columns = list(one.figures) or one.columns() or [0]
            self.tables.addItem(
                f"{address(one.first, min(columns))}:{address(one.last, max(columns))}", other
            )
        self.tables.setCurrentIndex(self.tables.findData(self._number))
        self.tables.setVisible(len(here) > 1)
        others = sum(editing.are_alike(table, one) for one in layout.tables) - 1 if table else 0
        self.alike.setText(
            f"Change the {others:,} tables like it too" if others > 1 else "Change the table like it too"
        )
        self.alike.setVisible(others > 0)
        for role, box in self.constants.items():
            own = editing.constant_of(table, role) if table else None
            is_in_cells = table and not own and editing.is_in_cells(table, role)
            self._captions[role].setVisible(role in reading.kind.labels)
            box.setEnabled(bool(table) and not is_in_cells)
            box.setPlaceholderText("In the cells" if is_in_cells else "For the whole table")
            box.setText(own.text if own else "")
            box.setCursorPosition(0)

    def _pop_up(self, what: str, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if what == "cells":
            self._of_figures(menu)
            menu.addSeparator()
            self._of_columns(menu.addMenu("These columns are"))
            self._of_rows(menu.addMenu("These rows are"))
        else:
            self._fillers[what](menu)
        menu.popup(point)

    def _change(self, change: Change, of_rows: bool = False) -> None:
        """Of the table in view, and of those like it. On a sheet with none, the whole sheet becomes one."""
        reading, cells, table = self._reading, self.grid.selected(), self.table
        assert cells
        if table is None:
            reading.set_tables([change(cells, editing.whole_sheet(cells.page))])
            return

        def changed(one: Table) -> Table:
            page = reading.files.page(one)
            is_alike = self.alike.isChecked() and editing.are_alike(table, one, cells.rows if of_rows else ())
            fits = cells.rows[-1] < page.height if of_rows else cells.columns[-1] < page.width
            return change(cells._replace(page=page), one) if one is table or (is_alike and fits) else one

        reading.correct(editing.with_tables(reading.layout, changed))

    def _of_figures(self, menu: QMenu) -> None:
        reading, cells, table = self._reading, self.grid.selected(), self.table
        tables = reading.layout.tables
        _item(menu, "The selected cells are the figures", self._draw, can=cells)
        _item(menu, "Add them as another table", self._add, can=cells and tables)
        menu.addSeparator()
        _item(menu, "Read the same cells on every sheet", self._repeat, can=table and len(self._pages) > 1)
        only, others = [one for one in tables if one is table], [one for one in tables if one is not table]
        _item(menu, "Read only this table", lambda: reading.set_tables(only), can=only and others)
        _item(menu, "Remove this table", lambda: reading.set_tables(others), can=table)

    def _draw(self) -> None:
        kind, cells = self._reading.kind, self.grid.selected()
        if self.table:
            self._change(lambda cells, table: editing.with_range(cells, table, kind), of_rows=True)
        elif cells:
            self._reading.set_tables([editing.new_table(cells, kind)])

    def _add(self) -> None:
        reading, cells = self._reading, self.grid.selected()
        assert cells
        tables = reading.layout.tables
        reading.set_tables([*tables, editing.new_table(cells, reading.kind, self.table or tables[-1])])
        self._show(len(tables))

    def _repeat(self) -> None:
        assert self.table
        self._reading.set_tables(editing.on_each_page(self.table, self.page, self._pages))

    def _of_columns(self, menu: QMenu) -> None:
        kind, cells, table = self._reading.kind, self.grid.selected(), self.table
        if not cells:
            _item(menu, "Select some columns first", menu.close, can=False)
            return

        def give(role: str) -> None:
            self._change(lambda cells, table: editing.with_columns(cells, table, role, kind))

        now = [editing.role_of(table, one) for one in cells.columns] if table else [IGNORE]
        for role, title in column_roles(kind).items():
            if role in (next(iter(kind.labels), ""), IGNORE):
                menu.addSeparator()
            _item(menu, title, partial(give, role), role in now)
        self._of_labels(menu, cells, of_rows=False)

    def _of_rows(self, menu: QMenu) -> None:
        kind, cells, table = self._reading.kind, self.grid.selected(), self.table
        if not cells:
            _item(menu, "Select some rows first", menu.close, can=False)
            return
        rows, change = cells.rows, partial(self._change, of_rows=True)
        labels = editing.labels_in(table, rows) if table else []
        headings, banners = menu.addMenu("Headings that give"), menu.addMenu("Banners that give")
        _items(
            headings,
            {**kind.labels, IGNORE: "Only the columns' names"},
            lambda role: change(lambda _, table: editing.with_headings(table, rows, role)),
            [one.role for one in labels if one.rows],
        )
        _items(
            banners,
            kind.labels,
            lambda role: change(lambda cells, table: editing.with_banners(cells, table, role)),
            [one.role for one in labels if one.is_banner],
        )
        headings.setEnabled(len(rows) <= _MOST_HEADINGS)
        for title, are_read in (("Rows of figures", True), ("Skipped", False)):
            _item(menu, title, partial(change, lambda _, t, read=are_read: editing.with_rows(t, rows, read)))
        self._of_labels(menu, cells, of_rows=True)

    def _of_labels(self, menu: QMenu, cells: Cells, of_rows: bool) -> None:
        """What can be done with the labels in the selected rows, or columns."""
        source = (cells.rows, ()) if of_rows else ((), cells.columns)
        labels = editing.labels_in(self.table, *source) if self.table else []
        lined = [one for one in labels if not one.is_banner]
        is_filled = any(one.fill for one in lined)

        def change(edit: Callable[..., Table], *more: object) -> None:
            self._change(lambda _, table: edit(table, editing.labels_in(table, *source), *more), of_rows)

        menu.addSeparator()
        fill = "Fill blanks from the left" if of_rows else "Fill blanks from above"
        _item(menu, fill, partial(change, editing.with_fill, not is_filled), is_filled, can=lined)
        can_join = len({(one.rows, one.columns) for one in lined}) > 1 and lined == labels
        _item(menu, "Join into one label", partial(change, editing.with_joined), can=can_join)
        also = menu.addMenu("The same cells also give")
        also.setEnabled(bool(labels))
        roles = {r: t for r, t in self._reading.kind.labels.items() if all(one.role != r for one in labels)}
        _items(also, roles, partial(change, editing.with_second_role))

    def _of_text(self, menu: QMenu) -> None:
        reading = self._reading
        layout, given, used = reading.layout, reading.files.given, reading.files.text
        _items(
            menu.addMenu("Decimal mark"),
            _DECIMAL_MARKS,
            lambda mark: reading.correct(layout._replace(decimal=mark)),
            [layout.decimal],
        )
        if used:
            _items(
                menu.addMenu("Delimiter"),
                _DELIMITERS,
                lambda mark: reading.decode(given._replace(delimiter=mark)),
                [used.delimiter],
            )
            _items(
                menu.addMenu("Encoding"),
                {used.encoding: used.encoding} | _ENCODINGS,
                lambda name: reading.decode(given._replace(encoding=name)),
                [used.encoding],
            )
