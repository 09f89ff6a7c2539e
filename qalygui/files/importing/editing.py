"""Changing a layout, as the dialog and the flags do."""

from collections.abc import Callable, Collection

from qalygui.analysis.data.table import column_letters
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import IGNORE, Label, Layout, Table
from qalygui.files.importing.pages import Page

LAST_AGE = "last age"
"""The role of a column that closes the bands which the column of ages opens."""


def with_unique_names(table: Table) -> Table:
    """Labels are told apart by their names, which the tables of a layout share."""
    labels: dict[str, Label] = {}
    for label in table.labels:
        names = (label.name, *(f"{label.name} {number}" for number in range(2, len(labels) + 3)))
        name = next(name for name in names if name.casefold() not in labels)
        labels[name.casefold()] = label._replace(name=name)
    return table._replace(labels=tuple(labels.values()))


def heading_of(page: Page, table: Table, column: int) -> str:
    texts = (page.text(row, column) for row in reversed(table.headings))
    return next(filter(None, texts), f"Column {column_letters(column)}")


def role_of(table: Table, column: int) -> str:
    for label in table.labels:
        if column in label.columns:
            return LAST_AGE if label.role == "age" and column != label.columns[0] else label.role
    return table.figures.get(column, IGNORE)


def with_role(page: Page, table: Table, columns: Collection[int], role: str, kind: Kind) -> Table:
    """``role`` is one of the kind's, ``LAST_AGE`` or ``IGNORE``. There is one age: the old becomes another label."""
    for column in columns:
        old = next((label for label in table.labels if column in label.columns), None)
        labels = [
            label._replace(columns=tuple(c for c in label.columns if c != column)) for label in table.labels
        ]
        labels = [
            new for new, label in zip(labels, table.labels, strict=True) if new.columns or not label.columns
        ]
        figures = {other: own for other, own in table.figures.items() if other != column}
        if role == "age":
            labels = [one._replace(role="label") if one.role == "age" else one for one in labels]
        if role == LAST_AGE:
            labels = [
                o._replace(columns=(o.columns[0], column)) if o.role == "age" and o.columns else o
                for o in labels
            ]
        elif role in kind.figures:
            figures = dict(sorted({**figures, column: role}.items()))
        elif role != IGNORE:
            name = old.name if old and old.columns == (column,) else heading_of(page, table, column)
            labels.append(Label(name, role, (column,), fill=bool(old and old.fill)))
        table = with_unique_names(table._replace(figures=figures, labels=tuple(labels)))
    return table


def with_label(table: Table, name: str, label: Label | None) -> Table:
    """With this label in place of the one of that name, or beside the others; with None, without it."""
    labels = [label if old.name == name else old for old in table.labels]
    labels += [] if any(old.name == name for old in table.labels) else [label]
    return with_unique_names(table._replace(labels=tuple(filter(None, labels))))


def with_tables(layout: Layout, change: Callable[[Table], Table]) -> Layout:
    """Choices among the levels of a label that is gone go with it."""
    tables = tuple(map(change, layout.tables))
    names = {label.name for table in tables for label in table.labels}
    keep = {name: levels for name, levels in layout.keep.items() if name in names}
    return layout._replace(
        tables=tables, keep=keep, added=tuple(name for name in layout.added if name in names)
    )
