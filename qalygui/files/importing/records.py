"""Tables without ages, such as costs and groups: a row of the file is a record, with a cell for each role."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.source import Omission, Source
from qalygui.analysis.data.table import Origin, Schema, Table, column_letters
from qalygui.analysis.results.table import Field, ResultTable
from qalygui.errors import InputError
from qalygui.files.importing import sets
from qalygui.files.importing.deaths.totals import TOLERANCE, confirm_total
from qalygui.files.importing.guessing.measures import Sheet
from qalygui.files.importing.layout import FILE, IGNORE, NOT_TOTAL, SEVERAL, TABLE, TOTAL, WAS_SCALED, Label
from qalygui.files.importing.questions import Choice, Chooser, Question, meaning_of
from qalygui.files.importing.reader.cells import column_texts, heading_texts, mapped
from qalygui.files.importing.reader.long import CHECKED, OTHER_SET, USED, Long, key
from qalygui.files.sheets import address
from qalygui.parsing.bands import parse_band
from qalygui.parsing.measures import IN_THOUSANDS
from qalygui.parsing.numbers import Kind
from qalygui.parsing.sexes import sex_in
from qalygui.parsing.words import Words, fold, is_total, name_key

_MEANINGS = {TOTAL: "a total or a summary", NOT_TOTAL: "a row like the others", IGNORE: "left out"}
_SCALED = re.compile(
    r"\b(?:[mb]illions?|thousands?|mn|bn|mio)\b|[£$€(\s_][mk]\)?$|(?<![\d,])['’]?000s?\b|1,?000s"
)
_RESTATES = Words("(?:sub.?|grand )?totals?|of which|thereof")
_TIMES = {"1": "in full", "1000": "in thousands", "1000000": "in millions"}


class Records(NamedTuple):
    cells: pd.DataFrame
    """A column for each role that the file has. A cell that is no number is its text, and a blank is None."""
    places: pd.DataFrame
    """For each of those cells, its column in the file, or -1; and the ``row`` of each record."""
    labels: Mapping[str, Label]
    """By role."""
    long: Long

    def of(self, role: str) -> list[Any]:
        return self.cells[role].tolist() if role in self.cells else [None] * len(self.cells)

    def with_cells(self, **columns: Iterable[object]) -> "Records":
        own = {role: pd.Series(list(cells), dtype=object) for role, cells in columns.items()}
        return self._replace(cells=self.cells.assign(**own))

    def take(self, rows: Sequence[bool] | pd.Series) -> "Records":
        cells, places = (part[np.asarray(rows, bool)].reset_index(drop=True) for part in self[:2])
        return self._replace(cells=cells, places=places)

    def where(self, at: int, role: str) -> str:
        row, column = self.places["row"].iat[at], self.places[role].iat[at] if role in self.places else -1
        return f"{self.long.name()} ({address(row, column) if column >= 0 else f'row {row + 1}'})"

    def table(self, schema: Schema, left_out: Sequence[Omission] = ()) -> Table:
        """The table knows its cells in the file, for the checks."""
        name, rows, origin = self.long.name(), tuple(self.places["row"].tolist()), {}
        for column in schema.columns:
            found = set(self.places.get(column.key, ())) - {-1}
            origin[column.key] = Origin(name, int(found.pop()) if len(found) == 1 else -1, rows)
        cells = tuple(tuple(self.of(column.key)) for column in schema.columns)
        source = Source(name, file=self.long.pages()[0].file, left_out=tuple(left_out))
        return Table(schema, cells, source, origin=origin)


def by_headings(role_of: Callable[[str], str], roles: Collection[str]) -> Callable[[Sheet], dict[int, str]]:
    """For a kind's ``roles_of``: each column's role is what its own heading says, else with those above it."""

    def roles_of(sheet: Sheet) -> dict[int, str]:
        said = {
            column: role_of(one.texts[0]) or role_of(" ".join(reversed(one.texts)).strip())
            for column, one in sheet.columns.items()
            if one.texts
        }
        return {column: role for column, role in said.items() if role in roles}

    return roles_of


def headings_over(long: Long, column: int) -> list[str]:
    """The nearest first."""
    table = long.tables()[0]
    rows = (Label("", "", rows=(row,), fill=row != table.headings[-1]) for row in reversed(table.headings))
    return [
        text for row in rows for text in heading_texts(long.files.page(table), table, row, [column]) if text
    ]


def heading(long: Long, column: int) -> str:
    return " ".join(reversed(headings_over(long, column))) or f"Column {column_letters(column)}"


def columns_of(long: Long, role: str) -> list[int]:
    return sorted(long["column"][long["measure"] == role].unique().tolist())


def unused_headings(found: Records) -> list[str]:
    """In quotation marks."""
    long, table = found.long, found.long.tables()[0]
    used = {*long.present("column"), *(column for label in found.labels.values() for column in label.columns)}
    used |= {column for name in _to_be_added(long) for column in long.labels[name].columns}
    line = long.files.page(table).line(table.headings[-1]) if table.headings else {}
    return [f"“{text[:40]}”" for column, text in line.items() if column not in used]


def labelled(long: Long, role: str) -> Label | None:
    """Of several labels with one role, the first that has a column of its own."""
    labels = [label for table in long.tables() for label in table.labels if label.role == role]
    return min(labels, key=lambda label: not label.columns, default=None)


def _texts(long: Long, label: Label) -> pd.Categorical:
    """A column of years is given as it is written, so that what is no year is not taken for a blank."""
    if label.role == "age":
        return mapped(long["age"], lambda ages: [age.band.label() if age.band else age.label for age in ages])
    if label.role != "year":
        return pd.Categorical(long["sex"] if label.role == "sex" else long.label(label.name))
    texts = np.asarray(mapped(long["when"], lambda whens: [when.period for when in whens]), object)
    meanings = {
        t: meant for t, meant in long.layout.meanings.get(label.name, {}).items() if meant not in _MEANINGS
    }
    for number, rows in long.frame.groupby("table")["row"]:
        table = long.layout.tables[number]
        for own in (one for one in table.labels if one.name == label.name and one.columns):
            distinct, places = np.unique(rows, return_inverse=True)
            written = column_texts(long.files.page(table), table, own, distinct)
            texts[rows.index] = mapped(written, lambda levels: [meanings.get(t, t) for t in levels])[places]
    return pd.Categorical(texts)


def one_table(long: Long, chooser: Chooser, may_be_added: bool = False) -> Long:
    """Where several sheets hold such a table, one is chosen."""
    sets.offer_kept(long, chooser, may_be_added)
    for name in sets.varying(long):
        if name in (TABLE, FILE) and long.labels[name].role == "label" and name not in long.layout.keep:
            raise sets.question(long, name, False)
    return long


def _to_be_added(long: Long) -> list[str]:
    layout = long.layout
    return [name for name in long.labels if name in layout.added or len(layout.keep.get(name, ())) > 1]


def added_up(long: Long, labels: Iterable[Label | None], chooser: Chooser) -> Long:
    """The levels that the user chose to add, once they tell apart all figures with the same ``labels``."""
    own = {label.name for label in labels if label}
    names = [name for name in _to_be_added(long) if name not in own]
    same = [*(key(name) for name in own if name in long.labels), "when", "measure"]
    if not names or long.frame.duplicated([*same, *map(key, names)]).any():
        return long
    for name in names:
        long = _without_total(long, name, chooser)
    sums = long.frame.groupby(same, observed=True)["figure"].transform("sum", skipna=False)
    chooser.note(f"The figures under {listed([f'“{name}”' for name in names])} were added up.")
    long.account(USED)
    return long.changed(figure=sums).take(~long.frame.duplicated(same))


def _may_restate(level: str) -> bool:
    return bool(_RESTATES.search(fold(level)) or is_total(level) or sex_in(level) == "persons")


def _without_total(long: Long, name: str, chooser: Chooser) -> Long:
    """A level is asked about if it only sounds like a total or a part of others, or only has their sum."""
    for level in long.present(key(name)):
        sums = long["figure"].groupby(long.label(name), observed=True).sum()
        agrees = len(sums) > 2 and math.isclose(sums[level] * 2, sums.sum(), rel_tol=0.001)
        says = _may_restate(level)
        if not (meant := chooser.meaning(name, level) or TOTAL * (says and agrees)) and (says or agrees):
            why = f"Under “{name}”, “{level}” may count the figures of other rows again."
            raise Question(why, meaning_of(name, level, _MEANINGS))
        if meant == TOTAL:
            chooser.note(f"“{level}” is a total, and is not added to the others.")
            long = long.leave(long.label(name) == level, CHECKED)
    bands = sorted(filter(None, map(parse_band, long.present(key(name)))), key=lambda band: band.low)
    if any(first.high is None or first.high > second.low for first, second in pairwise(bands)):
        choice = sets.question(long, name, True).choice
        raise Question(
            f"Some ages under “{name}” overlap, and would be counted twice. Tick the others.", choice
        )
    return long


def _says_scaled(text: str) -> bool:
    return bool(_SCALED.search(fold(text)) or IN_THOUSANDS.search(fold(text)))


def multiplied(long: Long, roles: Collection[str], chooser: Chooser) -> Long:
    """It is asked where a heading speaks of thousands or millions, or a title or note does for these roles."""
    headed = [n for n in long.present("column") if any(map(_says_scaled, headings_over(long, n)))]
    rows = long["column"].isin(headed) if headed else long["measure"].isin(roles)
    if not rows.any():
        return long
    is_open = headed or chooser.answer(WAS_SCALED) or any(map(_says_scaled, long.titles() + long.footnotes()))
    name = heading(long, long["column"][rows].iat[0])
    why = f"{long.name()}: the figures under “{name}” may be in thousands or millions."
    times = int(chooser.pick("times", "The figures are", _TIMES, "" if is_open else "1", why))
    return long.changed(figure=long["figure"].mask(rows & (times > 1), (long["figure"] * times).round(6)))


def check_total_column(long: Long, chooser: Chooser) -> bool:
    """Whether the table has one beside its figures. It must be their sum."""
    table = long.tables()[0]
    page = long.files.page(table)
    line = page.line(table.headings[-1]) if table.headings else {}
    columns = [n for n, text in line.items() if is_total(text) and n not in table.columns()]
    if not columns or len(long.present("measure")) > 1:
        return False
    stated = np.nansum(page.numbers(page.grid.codes[long.present("row"), columns[0]], long.layout.decimal))
    if not math.isclose(stated, summed := long["figure"].sum(), rel_tol=TOLERANCE):
        confirm_total(
            f"“{line[columns[0]]}” comes to {stated:,.10g}, but its parts to {summed:,.10g}.", chooser
        )
    return True


def _one_column_each(long: Long, labels: pd.DataFrame, chooser: Chooser) -> pd.Series:
    """Which figures are kept. Where two columns would give a record the same cell, one is chosen."""
    cell = ["table", "row", "measure", *labels]
    frame = long.frame[["table", "row", "column", "measure"]].join(labels)
    is_rival, is_kept = frame.duplicated(cell, keep=False), pd.Series(True, frame.index)
    if not is_rival.any():
        return is_kept
    rivals = {column_letters(column): column for column in frame["column"][is_rival].unique().tolist()}
    chosen = tuple(letter for letter in chooser.answer("column").split(SEVERAL) if letter in rivals)
    options = {letter: heading(long, column) for letter, column in rivals.items()}
    choice = Choice("column", "Columns to read", options, chosen, several=True)
    is_kept = ~is_rival | frame["column"].isin([rivals[letter] for letter in chosen])
    if frame[is_kept].duplicated(cell).any() or len(frame.drop_duplicates(cell)) > is_kept.sum():
        names = listed([f"“{text}” (column {letter})" for letter, text in options.items()])
        raise Question(f"{long.name()}: {names} seem to hold the same thing.", choice)
    chooser.offer(choice)
    return is_kept


def records(long: Long, labels: dict[str, Label | None], chooser: Chooser) -> Records:
    """``labels`` are by role. One in the headings, such as a sex, makes several records of a row."""
    long = replace(long, frame=long.frame.sort_values(["table", "row"], kind="stable", ignore_index=True))
    given = {role: label for role, label in labels.items() if label}
    texts = pd.DataFrame({role: _texts(long, label) for role, label in given.items()}, long.frame.index)
    is_kept = _one_column_each(long, texts, chooser)
    long, texts = long.leave(~is_kept, OTHER_SET), texts[is_kept].reset_index(drop=True)
    long.account(USED)
    frame = long.frame[["table", "row"]].join(texts)
    numbers = frame.groupby(list(frame), observed=True, sort=False).ngroup().to_numpy()
    firsts = frame.drop_duplicates().reset_index(drop=True)
    cells: dict[str, object] = {role: [text or None for text in firsts[role].tolist()] for role in given}
    places: dict[str, object] = {role: (*label.columns, -1)[0] for role, label in given.items()}
    values = long["figure"].astype(object).mask(long["figure"].isna(), long["mark"].astype(object))
    for role in long.present("measure"):
        own = (long["measure"] == role).to_numpy()
        column, place = np.full(len(firsts), None, object), np.full(len(firsts), -1)
        column[numbers[own]], place[numbers[own]] = values[own], long["column"][own]
        cells[role], places[role] = [None if cell == "" else cell for cell in column], place
    _note_skipped(long, chooser)
    return Records(pd.DataFrame(cells, dtype=object), firsts[["row"]].assign(**places), given, long)


def _note_skipped(long: Long, chooser: Chooser) -> None:
    for table in long.tables():
        page, rows = long.files.page(table), sorted([*table.skipped, *table.banners, table.last + 1])
        headings = [page.line(row) for row in table.headings]
        lines = {row: page.line(row) for row in rows if table.first < row < page.height}
        if said := [
            f"row {n + 1} (“{one[min(one)][:40]}”)" for n, one in lines.items() if one and one not in headings
        ]:
            chooser.note(f"No figures were read from {listed(said)}.")


def refuse_repeats(found: Records, roles: Sequence[str], may_be_added: bool = False) -> None:
    """Two records with the same labels. If another label tells them apart, one of its levels is chosen."""
    keys = found.cells.reindex(columns=roles).map(lambda cell: name_key(str(cell)))
    if not (is_repeat := keys.duplicated()).any():
        return
    at = int(is_repeat.argmax())
    rows = found.places["row"][(keys == keys.iloc[at]).all(axis=1)].tolist()
    long, twins = found.long, found.long.take(found.long["row"].isin(rows))
    for name in sorted(sets.varying(twins), key=lambda name: name in _to_be_added(long)):
        if not long.labels[name].rows and long.labels[name] not in found.labels.values():
            raise sets.question(long, name, may_be_added)
    named = ", ".join(f"{role} “{cell}”" for role in roles if (cell := found.of(role)[at]))
    raise InputError(
        f"{long.name()}: rows {rows[0] + 1} and {rows[1] + 1} have the same labels{f' ({named})' * bool(named)}. "
        "Remove one; or, if a column tells them apart, give it a role."
    )


def without_summaries(
    found: Records,
    role: str,
    says: Callable[[str], object],
    agrees: Callable[[pd.DataFrame, pd.DataFrame], bool],
    chooser: Chooser,
    sums: Collection[str] = (),
) -> Records:
    """A total or a mean is left out where its label ``says`` so, and its rows' arithmetic ``agrees`` with the rest.

    ``sums`` are the levels that have the sum of the others, whatever they are called.
    """
    if not (label := found.labels.get(role)):
        return found
    names = found.cells[role]
    given = {level: chooser.meaning(label.name, level) for level in names.dropna().unique()}
    levels = [
        level for level, meant in given.items() if meant in (TOTAL, NOT_TOTAL) or says(level) or level in sums
    ]
    rest, left_out = found.cells[~names.isin(levels)], []
    for level in levels:
        meant = given[level] or TOTAL * bool(
            len(rest) and says(level) and agrees(found.cells[names == level], rest)
        )
        if meant not in (TOTAL, NOT_TOTAL):
            where = found.where(int((names == level).argmax()), role)
            why = f"{where}: “{level}” sounds like a total or a summary, but the figures don't bear that out."
            why = (
                why
                if says(level)
                else f"{where}: “{level}” has the sum of the other rows, and may be their total."
            )
            raise Question(why, meaning_of(label.name, level, _MEANINGS))
        chooser.offer(meaning_of(label.name, level, _MEANINGS, meant))
        left_out += [level] * (meant == TOTAL)
    if not left_out:
        return found
    chooser.note(f"Left out, as a total or a summary: {listed([f'“{level}”' for level in left_out])}.")
    found.long.take(found.long["row"].isin(found.places["row"][names.isin(left_out)])).account(CHECKED)
    return found.take(~names.isin(left_out))


def numbers(cells: pd.Series) -> pd.Series:
    return pd.to_numeric(cells, errors="coerce").dropna()


def shown(table: Table) -> ResultTable:
    """For the dialog."""
    columns = [column for column in table.schema.columns if table.has(column.key)]
    fields = [Field(one.key, one.title, "" if one.kind is Kind.TEXT else ",.10g") for one in columns]
    return ResultTable(
        table.schema.title, fields, list(zip(*(table[one.key] for one in columns), strict=True))
    )
