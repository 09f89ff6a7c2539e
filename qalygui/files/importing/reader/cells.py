"""The cells that a table's rows and labels take from a sheet."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from qalygui.files.importing.layout import Label, Table
from qalygui.files.importing.pages import EMPTY, NUMBER, WORDS, Page, categorical
from qalygui.model import Codes, Mask

_TITLE_ROWS = 20


def mapped(
    labels: pd.Categorical | pd.Series, read: Callable[[list[Any]], Sequence[object]]
) -> pd.Categorical:
    """With the levels that ``read`` makes of all its levels."""
    labels = labels.array if isinstance(labels, pd.Series) else labels
    return categorical(labels.codes, read(labels.categories.tolist()))


def flags(labels: pd.Categorical | pd.Series, test: Callable[..., object]) -> Mask:
    """For each row, whether its level passes the test."""
    labels = pd.Categorical(labels)
    return np.array([bool(test(level)) for level in labels.categories], bool)[labels.codes]


def joined(parts: Sequence[pd.Categorical], join: Callable[[list[Any]], object]) -> pd.Categorical:
    """One label, made of each distinct combination of several."""
    frame = pd.DataFrame({number: part.codes for number, part in enumerate(parts)})
    codes = frame.groupby(list(frame), sort=False).ngroup().to_numpy()
    combinations = frame.drop_duplicates().to_numpy().T
    levels = [part.categories.to_numpy()[own] for part, own in zip(parts, combinations, strict=True)]
    return categorical(codes, [join(list(combination)) for combination in zip(*levels, strict=True)])


def filled(labels: pd.Categorical, is_own: Mask) -> pd.Categorical:
    """Each row takes the last level that ``is_own`` marks, at or above it."""
    return labels[np.maximum.accumulate(np.where(is_own, np.arange(len(labels)), 0))]


def rows_of(page: Page, table: Table) -> Codes:
    """A row with no figure counts where it has its age, or all its labels: its figures are then withheld."""
    kinds = page.kinds[table.first : table.last + 1]
    has_figure = np.zeros(len(kinds), bool)
    has_ages = any(label.role == "age" for label in table.labels)
    for column in table.figures:  # with no age to go by, words in a figure's place make a row count
        has_figure |= (kinds[:, column] != EMPTY) & ((kinds[:, column] != WORDS) | (not has_ages))
    of_rows = [label for label in table.labels if label.columns]
    needed = [label.columns[0] for label in of_rows if label.role == "age"]
    needed = needed or [label.columns[0] for label in of_rows if len(of_rows) > 1]
    if not table.figures:
        has_figure = (kinds[:, table.columns()] != EMPTY).any(axis=1)
    elif needed and not has_figure.all():
        has_figure |= (kinds[:, needed] != EMPTY).all(axis=1)
    rows = table.first + np.flatnonzero(has_figure)
    rows = rows[~np.isin(rows, [*table.headings, *table.banners, *table.skipped])]
    for column, text in table.only.items():
        rows = rows[page.labels(column, rows) == text]
    return rows


def column_texts(page: Page, table: Table, label: Label, rows: Codes) -> pd.Categorical:
    parts = [page.labels(column, rows) for column in label.columns]
    if label.fill:
        parts = _filled_down(page, table, label, rows)
    if label.role == "age" and len(parts) == 2:
        return joined(parts, lambda ends: "-".join(ends) if ends[0].isdecimal() else " ".join(ends).strip())
    texts = parts[0] if len(parts) == 1 else joined(parts, _as_one)
    return texts if label.role == "age" else _in_one_spelling(texts)


def _filled_down(page: Page, table: Table, label: Label, rows: Codes) -> list[pd.Categorical]:
    """No further than the next change in any of its own columns, or in a filled label to its left."""
    wider = (
        one for one in table.labels if one.fill and one.columns and max(one.columns) <= max(label.columns)
    )
    starts_anew = np.zeros(len(rows), bool)
    for column in {column for one in wider for column in one.columns}:
        codes = pd.Series(page.grid.codes[rows, column])
        starts_anew |= (codes.mask(codes == 0).ffill().fillna(0).diff() != 0).to_numpy()
    parts = (page.labels(column, rows) for column in label.columns)
    return [filled(part, starts_anew | (part != "")) for part in parts]


def _in_one_spelling(texts: pd.Categorical) -> pd.Categorical:
    """``north`` and ``North.`` are ``North``, if that is how it is mostly written."""
    keys = {level: level.casefold().strip(".\u200b\ufeff") or level for level in texts.categories}
    if len(set(keys.values())) == len(keys):
        return texts
    usual = {keys[level]: level for level in pd.Series(texts).value_counts().index[::-1]}
    return mapped(texts, lambda levels: [usual[keys[level]] for level in levels])


def _as_one(texts: Sequence[str]) -> str:
    """A code that the name beside it repeats is given once."""
    return " ".join(a for n, a in enumerate(texts) if a and not any(a in b for b in texts[n + 1 :]))


def heading_texts(page: Page, table: Table, label: Label, columns: Sequence[int]) -> list[str]:
    """A heading is filled to the right no further than one in a row above it."""
    lines = []
    for row in label.rows:
        cells = {column - label.shift: text for column, text in page.line(row).items()}
        if label.fill:
            edges = {column for above in table.headings if above < row for column in page.line(above)}
            labelled = {column for one in table.labels for column in one.columns}
            cells = dict.fromkeys([] if label.shift else edges, "") | cells
            starts = np.array(sorted({-1, *cells} - labelled))
            own = starts[np.searchsorted(starts, columns, "right") - 1].tolist()
            cells = {column: cells.get(start, "") for column, start in zip(columns, own, strict=True)}
        lines.append([cells.get(column, "") for column in columns])
    return [" ".join(filter(None, texts)) for texts in zip(*lines, strict=True)]


def banner_text(page: Page, table: Table, row: int) -> str:
    """Where the row also repeats the headings, it is what stands beside them."""
    cells = page.line(row)
    names = {label.name for label in table.labels}
    beside = [text for column, text in cells.items() if column < min(table.figures, default=0)]
    is_lone = len(cells) == 1 or not beside
    return ", ".join(text for text in (cells.values() if is_lone else beside) if text not in names)


def titles(page: Page, table: Table) -> list[str]:
    """The lines of words over a table, and then those at the top of its sheet."""
    top = min([table.first, *table.headings])
    above = range(max(0, top - _TITLE_ROWS), top)
    has_figures = (
        (page.kinds[: max(top, 1)] == NUMBER).sum(axis=1) > 1 if top < 100_000 else np.ones(top, bool)
    )
    start = max((row + 1 for row in above if has_figures[row]), default=above.start)
    end = next((row for row in range(min(start, _TITLE_ROWS)) if has_figures[row]), min(start, _TITLE_ROWS))
    lines = (", ".join(page.line(row).values()) for row in [*range(start, top), *range(end)])
    return list(filter(None, lines))
