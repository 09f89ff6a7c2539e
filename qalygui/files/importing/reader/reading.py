"""From a layout's rectangles to one long table."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qalygui.analysis.data.death_table import MAX_FIGURES, check_size
from qalygui.analysis.data.memo import remember
from qalygui.errors import InputError
from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.layout import FIGURES, IGNORE, NOT_TOTAL, TOTAL, Label, Layout, Table
from qalygui.files.importing.pages import EMPTY, NUMBER, WORDS, Files, Page, categorical, tidy
from qalygui.files.importing.questions import KEEP, Choice, Question, listing
from qalygui.files.importing.reader import cells
from qalygui.files.importing.reader.ages import Age, read_ages
from qalygui.files.importing.reader.cells import filled, flags, joined, mapped
from qalygui.files.importing.reader.long import Long, key
from qalygui.files.importing.reader.names import read_sexes, rests, section_name
from qalygui.files.importing.reader.times import When, combined, read_times
from qalygui.model import Codes, Mask
from qalygui.parsing.headings import AGE_HEADING
from qalygui.parsing.words import fold

_OWN_COLUMNS = ("age", "sex", "year")
"""The roles whose labels are read for what they mean. Any other only names a set."""
_MOST_PIECES = 6
_ROWS_LOOKED_AT = 200


class Sides(NamedTuple):
    """A table's rows and columns of figures, and the labels of either."""

    rows: Codes
    columns: Codes
    texts: dict[Label, pd.Categorical]
    """As they are written."""
    meant: dict[Label, pd.Categorical]


def is_of_rows(label: Label) -> bool:
    return bool(label.columns) or label.is_banner


def sides(page: Page, table: Table, layout: Layout) -> Sides:
    """Remembered, since most corrections change only what is kept, or one table of many."""
    name = f"{table.first} {table.columns()[:1]} {len(table.labels)} {table.only}"
    return remember(page.memo, name, (table, layout.meanings), lambda: _sides(page, table, layout))


def _sides(page: Page, table: Table, layout: Layout) -> Sides:
    rows = cells.rows_of(page, table)
    columns = sorted(table.figures) or table.columns()[:1]
    found = Sides(rows, np.array(columns, int), {}, {})
    banners = sorted(table.banners)
    for label in table.labels:
        if label.columns:
            texts = cells.column_texts(page, table, label, rows)
        else:
            each = [label.text] * len(columns)
            if label.rows:
                each = cells.heading_texts(page, table, label, columns)
            elif label.is_banner:
                each = ["", *(cells.banner_text(page, table, row) for row in banners)]
            texts = categorical(np.arange(len(each)), each)
        meant = mapped(texts, partial(_meant, label, table, layout))
        if label.is_banner:  # one that says nothing of this label leaves the last in force
            says = flags(meant, lambda one: one.kind != "unread" if isinstance(one, Age) else one)
            under = np.searchsorted(banners, rows)
            texts, meant = filled(texts, says)[under], filled(meant, says)[under]
        elif label.role == "year" and label.rows and "age" in _sharing(label, table):
            meant = filled(meant, flags(meant, bool))  # a year may head the bands that follow it
        found.texts[label], found.meant[label] = texts, meant
    return found


def _meant(label: Label, table: Table, layout: Layout, levels: list[str]) -> Sequence[object]:
    meanings = layout.meanings.get(label.name, {})
    if label.role == "age":
        return read_ages(levels, label.name, meanings)
    if label.role == "year":
        return read_times(levels, label.name, meanings)
    if label.role == "sex":  # in a column of its own, a level that names no sex is kept, to be asked about
        is_aged = "age" in _sharing(label, table) and not label.is_banner
        sexes = read_sexes(rests(levels, ["age"]) if is_aged else levels, label.name, meanings)
        is_own = label.columns and not _sharing(label, table)
        return [sex or (level if is_own else "") for level, sex in zip(levels, sexes, strict=True)]
    others = _sharing(label, table)
    names = rests(levels, others, others.get("year", ""))
    if label.is_banner:
        names = list(map(section_name, names))
    elif label.rows and any(one.role == "age" and one.rows for one in table.labels):
        names = ["" if AGE_HEADING.match(fold(name)) else name for name in names]
    if label.role == "measure":
        return names
    renamed = {old: new for old, new in meanings.items() if new not in (TOTAL, NOT_TOTAL, IGNORE)}
    return [renamed.get(name, name) for name in names]


def _sharing(label: Label, table: Table) -> dict[str, str]:
    """The names of the other labels that come from the same cells, by role."""
    return {
        other.role: other.name
        for other in table.labels
        if other != label
        and (
            (other.is_banner and label.is_banner)
            or {*other.rows} & {*label.rows}
            or {*other.columns} & {*label.columns}
        )
    }


def _wanted(label: Label, found: Sides, layout: Layout) -> Mask:
    levels = found.texts[label] if label.role in _OWN_COLUMNS else found.meant[label]
    meanings = {} if label.role == "age" else layout.meanings.get(label.name, {})
    kept = layout.keep.get(label.name)
    return flags(levels, lambda level: meanings.get(level) != IGNORE and (not kept or level in kept))


def _kept(found: Sides, table: Table, layout: Layout) -> Sides:
    """A table that lacks a label to be kept by is not the one that is wanted, unless it only has the people."""
    rows, columns = np.ones(len(found.rows), bool), np.ones(len(found.columns), bool)
    for label in table.labels:
        if label.name in layout.keep or IGNORE in layout.meanings.get(label.name, {}).values():
            side = rows if is_of_rows(label) else columns
            side &= _wanted(label, found, layout)
    if layout.keep.keys() - {label.name for label in table.labels} and {*table.figures.values()} != {
        "population"
    }:
        rows[:] = False
    if rows.all() and columns.all():
        return found
    texts, meant = (
        {label: own[rows if is_of_rows(label) else columns] for label, own in part.items()}
        for part in found[2:]
    )
    return Sides(found.rows[rows], found.columns[columns], texts, meant)


def levels_of(all_sides: Sequence[Sides]) -> dict[str, list[str]]:
    """By the name of each label, as ``Layout.keep`` takes them."""
    levels: dict[str, dict[str, None]] = {}
    for found in all_sides:
        for label, texts in found.texts.items():
            own = texts if label.role in _OWN_COLUMNS else found.meant[label]
            levels.setdefault(label.name, {}).update(dict.fromkeys(own.unique()))
    return {name: list(own) for name, own in levels.items()}


def read(files: Files, layout: Layout) -> Long:
    everything = [sides(files.page(table), table, layout) for table in layout.tables]
    kept = [_kept(found, table, layout) for found, table in zip(everything, layout.tables, strict=True)]
    levels = levels_of(everything)
    _refuse_too_many(kept, levels, files)
    is_list = not any(table.figures for table in layout.tables)
    parts = [
        _melted(files.page(table), table, number, found, layout)
        for number, (table, found) in enumerate(zip(layout.tables, kept, strict=True))
        if len(found.rows) and len(found.columns) and (table.figures or is_list)
    ]
    if not parts:
        asked = "; ".join(f"{name}: {' or '.join(own)}" for name, own in layout.keep.items())
        ignored = [level for own in layout.meanings.values() for level in own if own[level] == IGNORE]
        where = (
            f"for {asked}" if asked else f"but those of {listing(ignored, 8)}" if ignored else "in that range"
        )
        raise InputError(f"{files.name()}: there are no figures {where}.")
    labels = {
        label.name: label for label in layout.labels() if any(key(label.name) in part for part in parts)
    }
    names = dict.fromkeys(name for part in parts for name in part)
    frame = pd.DataFrame({name: _stacked(parts, name) for name in names}, copy=False)
    return Long(frame, labels, levels, files, layout)


def _refuse_too_many(kept: Sequence[Sides], levels: Mapping[str, list[str]], files: Files) -> None:
    count = sum(len(found.rows) * len(found.columns) for found in kept)
    if count <= MAX_FIGURES:
        return
    for label, own in kept[0].meant.items():
        if label.role not in _OWN_COLUMNS and any(
            len(found.meant.get(label, own).unique()) > 1 for found in kept
        ):
            why = f"{files.name()} holds more than {MAX_FIGURES:,} figures, which is the limit. Keep some of them."
            options = {level: level for level in levels[label.name]}
            raise Question(why, Choice(KEEP, label.name, options, several=True, label=label.name))
    check_size(count, files.name())


def _stacked(parts: Sequence[dict[str, Any]], name: str) -> object:
    """A label that one of the tables lacks is blank there."""
    sizes = [len(np.asarray(part["row"])) for part in parts]
    own = [
        part[name] if name in part else _constant("", size) for part, size in zip(parts, sizes, strict=True)
    ]
    if len(own) == 1:
        return own[0]
    if not isinstance(own[0], pd.Categorical):
        return np.concatenate(own)
    starts = np.cumsum([0, *(len(part.categories) for part in own)])
    codes = np.concatenate([part.codes + start for part, start in zip(own, starts, strict=False)])
    return categorical(codes, [level for part in own for level in part.categories.to_numpy()])


def _constant(level: object, size: int) -> pd.Categorical:
    return categorical(np.zeros(size, np.int8), [level])


def _melted(page: Page, table: Table, number: int, found: Sides, layout: Layout) -> dict[str, object]:
    """Column after column, so that the rows keep their order."""
    _refuse_long_rows(page, table, found.rows)
    height, width = len(found.rows), len(found.columns)

    def spread(own: pd.Categorical, is_down: bool) -> pd.Categorical:
        codes = np.tile(own.codes, width) if is_down else np.repeat(own.codes, height)
        return pd.Categorical.from_codes(codes, dtype=own.dtype, validate=False)

    def of_role(role: str) -> list[pd.Categorical]:
        return [spread(own, is_of_rows(label)) for label, own in found.meant.items() if label.role == role]

    def as_one(
        parts: list[pd.Categorical], join: Callable[[list[Any]], object], none: object
    ) -> pd.Categorical:
        if len(parts) == 1:
            return mapped(parts[0], lambda levels: [join([level]) for level in levels])
        return joined(parts, join) if parts else _constant(none, height * width)

    roles = categorical(np.arange(width), [table.figures.get(column, "deaths") for column in found.columns])

    def measures(label: Label) -> pd.Categorical:
        meanings = layout.meanings.get(label.name, {})
        own = mapped(found.meant[label], lambda levels: [meanings.get(level, FIGURES) for level in levels])
        return spread(own, is_of_rows(label))

    measured = [measures(label) for label in found.meant if label.role == "measure"]
    names = {
        key(label.name): spread(own, is_of_rows(label))
        for label, own in found.meant.items()
        if label.role not in _OWN_COLUMNS
    }
    return {
        **names,
        "age": as_one(of_role("age"), lambda ages: ages[0], Age("", "unread")),
        "sex": as_one(of_role("sex"), lambda sexes: next(filter(None, sexes), ""), ""),
        "when": as_one(of_role("year"), combined, When()),
        "measure": as_one([spread(roles, False), *measured], _measure, FIGURES),
        **_figures(page, table, found, layout),
        "table": np.full(height * width, number, np.int16),
        "row": np.tile(found.rows.astype(np.int32), width),
        "column": np.repeat(found.columns.astype(np.int16), height),
    }


def _measure(roles: Sequence[str]) -> str:
    """The column's own; else what a label says that the row measures."""
    return next((role for role in roles if role != FIGURES), FIGURES)


def _figures(page: Page, table: Table, found: Sides, layout: Layout) -> dict[str, object]:
    if not table.figures:
        return {"figure": np.ones(len(found.rows)), "mark": _constant("", len(found.rows))}
    codes = np.concatenate([page.grid.codes[found.rows, column] for column in found.columns])
    if not layout.decimal and (in_doubt := page.are_in_doubt(codes)).any():
        column, row = divmod(int(in_doubt.argmax()), len(found.rows))
        text = page.text(found.rows[row], found.columns[column])
        why = (
            f"{page.name}, row {found.rows[row] + 1}: a figure such as {text} could be either of two numbers."
        )
        raise Question(why, separator_choice(text))
    figures = page.numbers(codes, layout.decimal)
    marks, used = pd.factorize(np.where(np.isnan(figures), codes, 0))
    return {"figure": figures, "mark": categorical(marks, [tidy(cell) for cell in page.grid.cells(used)])}


def separator_choice(example: str) -> Choice:
    options = {"thousands": "thousands", "decimals": "decimals"}
    return Choice("separator", f"In {example}, it marks", options, level="," if "," in example[:4] else ".")


def _refuse_long_rows(page: Page, table: Table, rows: Codes) -> None:
    """A note after a row does no harm, nor does a column without a heading. A cell that was cut in two does."""
    width = max((column + 1 for row in table.headings for column in page.line(row)), default=0)
    if not page.is_text or not 1 < width < page.width or width in table.columns():
        return
    is_longer = page.kinds[rows, width] != EMPTY
    usual = page.kinds[rows[is_longer.argmin()]]
    for row in rows[is_longer][:_ROWS_LOOKED_AT].tolist():
        line = page.line(row)
        more = [line.get(column, "") for column in range(width - 1, max(line) + 1)]
        if len(more) > _MOST_PIECES + 1 or not all(more[1:]):  # someone's own sums, beside the table
            continue
        is_cut = any(a.isdecimal() and len(a) <= 3 == len(b) and b.isdecimal() for a, b in pairwise(more))
        is_shifted = is_figure(more[-1]) or ((page.kinds[row] == NUMBER) & (usual == WORDS)).any()
        if is_cut or (is_shifted and not is_longer.all()):
            raise InputError(
                f"{page.name}, row {row + 1}: there are {max(line) + 1} cells, but the headings have {width}. "
                "A number such as 3,470, or a name with a comma, may have been cut in two. Put it in quotation "
                "marks, or give the last column a heading."
            )
