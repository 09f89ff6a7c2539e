"""Changing a layout, as the dialog and the flags do."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.table import column_letters
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import COLUMN, FIGURES, IGNORE, SECTION, Label, Layout, Table
from qalygui.files.importing.pages import EMPTY, MARK, NUMBER, Page

LAST_AGE = "last age"
"""The role of a column that closes the bands which the column of ages opens."""
_ROWS_ABOVE = 4
_NAMES = {"label": COLUMN, "measure": "Measure"}


class Cells(NamedTuple):
    """Those that the user has selected. The rows and the columns are each in order."""

    page: Page
    rows: Sequence[int]
    columns: Sequence[int]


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
            labels = [one for one in labels if not _gives_way(one, role)]
            labels.append(Label(name, role, (column,), fill=bool(old and old.fill)))
        table = with_unique_names(table._replace(figures=figures, labels=tuple(labels)))
    return table


def with_label(table: Table, name: str, label: Label | None) -> Table:
    """With this label in place of the one of that name, or beside the others; with None, without it."""
    labels = [label if old.name == name else old for old in table.labels]
    labels += [] if any(old.name == name for old in table.labels) else [label]
    return with_unique_names(table._replace(labels=tuple(filter(None, labels))))


def with_tables(layout: Layout, change: Callable[[Table], Table]) -> Layout:
    return holding(layout, tuple(map(change, layout.tables)))


def holding(layout: Layout, tables: Sequence[Table]) -> Layout:
    """Choices among the levels of a label that is gone go with it."""
    names = {label.name for table in tables for label in table.labels}
    keep = {name: levels for name, levels in layout.keep.items() if name in names}
    return layout._replace(
        tables=tuple(tables), keep=keep, added=tuple(name for name in layout.added if name in names)
    )


def is_on(page: Page, table: Table) -> bool:
    return table.file == page.place and (table.sheet == page.sheet or page.is_text)


def are_alike(one: Table, other: Table, rows: Sequence[int] = ()) -> bool:
    """Whether a change to the columns of one, or to these rows of it, makes sense for the other."""

    def shape(table: Table) -> object:
        columns = table.figures, {(label.role, label.columns) for label in table.labels if label.columns}
        if not rows:
            return columns
        return columns, table.headings, table.first, table.last if rows[-1] >= one.first else None

    return shape(one) == shape(other)


def _rows_of_figures(cells: Cells) -> tuple[int, int]:
    """The first and the last, without any words at either end. One cell stands for all below it."""
    page, top = cells.page, cells.rows[0]
    end = page.height if len(cells.rows) == len(cells.columns) == 1 else cells.rows[-1] + 1
    found = np.flatnonzero(np.isin(page.kinds[top:end, cells.columns], (NUMBER, MARK)).any(axis=1))
    return (top + int(found[0]), top + int(found[-1])) if len(found) else (top, end - 1)


def new_table(cells: Cells, kind: Kind, like: Table | None = None) -> Table:
    """It takes its labels from the same places as ``like``; with none, the nearest words above it are its headings."""
    page, (first, last) = cells.page, _rows_of_figures(cells)
    table = Table(page.place, page.sheet, first, last, dict.fromkeys(cells.columns, next(iter(kind.figures))))
    if like and (is_on(page, like) or like.first == first) and max(like.columns(), default=0) < page.width:
        labels = tuple(label for label in like.labels if label.columns or label.rows)
        return with_range(cells, table._replace(labels=labels, headings=like.headings), kind)
    above = [row for row in range(first)[-_ROWS_ABOVE:] if page.line(row, cells.columns)]
    return with_headings(table, above[-1:], "label" if len(cells.columns) > 1 else IGNORE) if above else table


def whole_sheet(page: Page) -> Table:
    """With no roles yet. Its headings are the first row that is as wide as any."""
    widths = (page.kinds != EMPTY).sum(axis=1)
    top = int((widths[:100] >= np.median(widths[widths > 0])).argmax())
    is_headed = NUMBER not in page.kinds[top] and top + 1 < page.height
    return Table(page.place, page.sheet, top + is_headed, page.height - 1, {}, (), (top,) * is_headed)


def on_each_page(table: Table, own: Page, pages: Sequence[Page]) -> list[Table]:
    """That has room for it. If the table runs to the foot of its own, so do the others."""
    tables = []
    for page in pages:
        last = page.height - 1 if table.last == own.height - 1 else table.last
        if table.first <= last < page.height and max(table.columns(), default=0) < page.width:
            labels = tuple(label for label in table.labels if not label.is_titled or page is own)
            banners = tuple(row for row in table.banners if row < last)
            tables.append(
                table._replace(file=page.place, sheet=page.sheet, last=last, labels=labels, banners=banners)
            )
    return tables


def with_range(cells: Cells, table: Table, kind: Kind) -> Table:
    """These cells are its figures. A column that was of figures keeps its role."""
    first, last = _rows_of_figures(cells)
    usual = next(iter(table.figures.values() or kind.figures))
    figures = {column: table.figures.get(column, usual) for column in cells.columns}
    table = with_role(cells.page, table, cells.columns, IGNORE, kind)
    table = _without_rows(table, [row for row in table.headings if row >= first])
    banners = tuple(row for row in table.banners if row < last)
    return table._replace(first=first, last=last, figures=figures, banners=banners, only={})


def with_columns(cells: Cells, table: Table, role: str, kind: Kind) -> Table:
    """New ages replace the old. Two columns of them are the first and the last age of each band."""
    page, columns = cells.page, cells.columns
    if role == "age":
        table = table._replace(labels=tuple(o for o in table.labels if not (o.role == "age" and o.columns)))
    if role == "age" and len(columns) == 2:
        return with_role(page, with_role(page, table, columns[:1], role, kind), columns[1:], LAST_AGE, kind)
    if role == FIGURES:
        table = with_role(page, table, columns, IGNORE, kind)
        return table._replace(figures=dict(sorted({**table.figures, **dict.fromkeys(columns, role)}.items())))
    return _as_measured(with_role(page, table, columns, role, kind), role)


def _as_measured(table: Table, role: str) -> Table:
    """Where a label says what is measured, the columns no longer do."""
    return table._replace(figures=dict.fromkeys(table.figures, FIGURES)) if role == "measure" else table


def _gives_way(old: Label, role: str) -> bool:
    """There is one age; and a sex or a year in the cells outranks one for the whole table."""
    return old.role == role and (role == "age" or (role in ("sex", "year") and old.is_constant))


def _adding(table: Table, label: Label) -> Table:
    labels = (old for old in table.labels if not _gives_way(old, label.role))
    return _as_measured(with_unique_names(table._replace(labels=(*labels, label))), label.role)


def _name(role: str) -> str:
    return _NAMES.get(role, role.capitalize())


def _without_rows(table: Table, rows: Collection[int]) -> Table:
    """They are no longer headings, banners or skipped."""

    def rest(own: Sequence[int]) -> tuple[int, ...]:
        return tuple(row for row in own if row not in rows)

    banners = rest(table.banners)
    labels = tuple(
        label._replace(rows=rest(label.rows))
        for label in table.labels
        if (rest(label.rows) if label.rows else banners or not label.is_banner)
    )
    return table._replace(
        labels=labels, headings=rest(table.headings), banners=banners, skipped=rest(table.skipped)
    )


def with_headings(table: Table, rows: Sequence[int], role: str) -> Table:
    """Several rows are joined. With ``IGNORE`` they only name the columns."""
    fill = any(label.fill for label in table.labels if {*label.rows} & {*rows})
    table = _without_rows(table, rows)
    first = max(table.first, min(rows[-1] + 1, table.last))
    table = table._replace(headings=tuple(sorted({*table.headings, *rows})), first=first)
    return table if role == IGNORE else _adding(table, Label(_name(role), role, rows=tuple(rows), fill=fill))


def with_banners(cells: Cells, table: Table, role: str) -> Table:
    """The table's other rows that have no figures, and are filled as one of these is, are banners too."""
    is_filled = cells.page.kinds != EMPTY
    body = np.arange(table.first, table.last + 1)
    bare = body[~is_filled[body][:, list(table.figures)].any(axis=1)] if table.figures else body[:0]
    patterns = {is_filled[row].tobytes() for row in cells.rows}
    rows = {*cells.rows, *(row for row in bare.tolist() if is_filled[row].tobytes() in patterns)}
    table = _without_rows(table, rows)
    table = table._replace(banners=tuple(sorted({*table.banners, *rows})))
    if any(label.is_banner and label.role == role for label in table.labels):
        return table
    return _adding(table, Label(SECTION if role == "label" else _name(role), role, is_banner=True))


def with_rows(table: Table, rows: Sequence[int], are_read: bool) -> Table:
    """As rows of figures, to which the range stretches; or as rows to skip."""
    table = _without_rows(table, rows)
    if are_read:
        return table._replace(first=min(table.first, rows[0]), last=max(table.last, rows[-1]))
    inside = (row for row in rows if table.first <= row <= table.last)
    return table._replace(skipped=tuple(sorted({*table.skipped, *inside})))


def labels_in(table: Table, rows: Sequence[int] = (), columns: Sequence[int] = ()) -> list[Label]:
    """Those that come from any of these rows or columns."""
    return [
        label
        for label in table.labels
        if any(row in rows for row in (table.banners if label.is_banner else label.rows))
        or any(column in columns for column in label.columns)
    ]


def with_fill(table: Table, labels: Collection[Label], fill: bool) -> Table:
    return table._replace(labels=tuple(o._replace(fill=fill) if o in labels else o for o in table.labels))


def with_second_role(table: Table, labels: Sequence[Label], role: str) -> Table:
    """The same cells give another label too, as "Men, 0–19" does."""
    return _adding(table, labels[0]._replace(name=_name(role), role=role)) if labels else table


def with_joined(table: Table, labels: Sequence[Label]) -> Table:
    """One label of the cells of all, with the name and role of the first."""
    if not labels:
        return table
    rows = tuple(sorted({row for label in labels for row in label.rows}))
    columns = tuple(sorted({column for label in labels for column in label.columns}))
    others = tuple(label for label in table.labels if label not in labels)
    return table._replace(labels=(*others, labels[0]._replace(rows=rows, columns=columns)))


def constant_of(table: Table, role: str) -> Label | None:
    return next((label for label in table.labels if label.role == role and label.is_constant), None)


def is_in_cells(table: Table, role: str) -> bool:
    """Headings do not count as causes or areas here: they may only be the names of columns."""
    own = (label for label in table.labels if label.role == role and not label.is_constant)
    return any(not label.rows or role in ("sex", "year") for label in own)


def with_constant(layout: Layout, table: Table, role: str, text: str) -> Layout:
    """Also for the tables that have no such label, or took the same one from a title."""
    old = constant_of(table, role)

    def change(one: Table) -> Table:
        own = constant_of(one, role)
        lacks = not (own or is_in_cells(one, role))
        if not (one == table or (lacks and text) or (own and own.is_titled and own == old)):
            return one
        labels = (
            o._replace(role="label") if text and o.rows and o.role == role else o
            for o in one.labels
            if o != own
        )
        one = one._replace(labels=tuple(labels))
        return _adding(one, Label(own.name if own else _name(role), role, text=text)) if text else one

    return with_tables(layout, change).answering(role, "")
