"""A save's check of its own output, before any file is replaced.

The output is reopened by the reader that opens every workbook.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from itertools import zip_longest
from pathlib import Path

from qalygui.analysis.data.state import Analysis, id_for
from qalygui.errors import InputError
from qalygui.files.ooxml.directory import Directory
from qalygui.files.ooxml.parts import Parts
from qalygui.files.sheets import Book, Sheet, address, read_book
from qalygui.files.workbook import names
from qalygui.files.workbook.layout import SheetPlan
from qalygui.files.workbook.moves import is_same_row
from qalygui.files.workbook.reading import read_workbook
from qalygui.files.workbook.sheet_xml import LONGEST_TEXT
from qalygui.progress import Progress

COMPARED_WHOLE = 100
"""The most countries that are all compared. Of more, about as many are; and the rest if those differ."""


def check_package(data: bytes, excused: Collection[str]) -> None:
    """``excused`` are the parts that were missing from the file that was opened, too."""
    parts = Parts(data)
    if missing := sorted(parts.dangling().difference(excused)):
        raise InputError(f"The part {missing[0]} would be missing.")
    tabs = Directory(parts).tabs
    if len({tab.name.casefold() for tab in tabs}) < len(tabs):
        raise InputError("Two sheets would have one name.")


def checked_book(data: bytes, plans: Sequence[SheetPlan], progress: Progress) -> Book:
    """The output, in which each planned sheet has been found to hold its plan."""
    book = read_book(data)
    for index, plan in enumerate(plans):
        progress(index / len(plans), f"Checking {plan.name}")
        if plan.name not in book.names:
            raise InputError(f"The sheet {plan.name} would be missing.")
        _compare(book.sheet(plan.name), plan)
    return book


def _compare(sheet: Sheet, plan: SheetPlan) -> None:
    for row in range(max(len(sheet.rows), len(plan.rows))):
        read = sheet.rows[row] if row < len(sheet.rows) else []
        planned = plan.rows[row] if row < len(plan.rows) else []
        for column, pair in enumerate(() if is_same_row(read, planned) else zip_longest(read, planned)):
            if _difference(*pair) is not None:
                raise InputError(f"{plan.name}!{address(row, column)} would not hold what it should.")


def check_analysis(book: Book, plans: Sequence[SheetPlan], analysis: Analysis, progress: Progress) -> None:
    """Whatever an analysis is compared by must come back, so a value that is added to it needs no check here."""
    if len(analysis.populations) > COMPARED_WHOLE:
        step = math.ceil(len(analysis.populations) / COMPARED_WHOLE)
        chosen = {p.name for p in (*analysis.populations[::step], analysis.populations[-1], analysis.current)}
        chosen |= {
            str(plan.rows[0][-1]) for plan in plans if plan.name in names.WIDE_SHEETS
        }  # none is left bare
        some = replace(analysis, populations=tuple(p for p in analysis.populations if p.name in chosen))
        if _not_reopened(_without(book, plans, analysis.by_name.keys() - chosen), some, progress) is None:
            return
    if (where := _not_reopened(book, analysis, progress)) is not None:
        raise InputError(f"It would not reopen as the same analysis ({where.strip(', ')}).")


def _without(book: Book, plans: Sequence[SheetPlan], countries: Collection[str]) -> Book:
    """As if these countries' columns and rows had been deleted from our sheets."""
    ours = {plan.name for plan in plans}

    def read(name: str, _: bool) -> Sheet:
        sheet = book.sheet(name)
        if name in names.WIDE_SHEETS:
            columns = [column for column, heading in enumerate(sheet.rows[0]) if heading not in countries]
            return Sheet(name, [[sheet.cell(row, c) for c in columns] for row in range(len(sheet.rows))])
        if name in ours and sheet.cell(0, 0) == names.COUNTRY:
            return Sheet(name, [row for row in sheet.rows if not row or row[0] not in countries])
        return sheet

    return Book(book.kind, book.names, read, book.data)


def _not_reopened(book: Book, analysis: Analysis, progress: Progress) -> str | None:
    again = read_workbook(book, Path("saved.xlsx"), lambda *_: progress(0, "Checking the workbook")).analysis
    if len(analysis.by_id) < len(analysis.populations):  # opening gives each its own
        again, analysis = _without_ids(again), _without_ids(analysis)
    return _difference(analysis, again)


def _without_ids(analysis: Analysis) -> Analysis:
    return replace(analysis, populations=tuple(replace(p, id=id_for(p.name)) for p in analysis.populations))


def _as_stored(text: object) -> object:
    """A cell can't hold endless text, or tell blank text from none; and names lose their spare spaces."""
    return " ".join(text[:LONGEST_TEXT].split()) or None if isinstance(text, str) else text


def _difference(old: object, new: object) -> str | None:
    """The way to the first thing that differs, if any does."""
    if old == new or _as_stored(old) == _as_stored(new):
        return None
    inner: list[tuple[object, object, object]]
    if is_dataclass(old) and type(old) is type(new):
        inner = [(f.name, getattr(old, f.name), getattr(new, f.name)) for f in fields(old) if f.compare]
    elif isinstance(old, Mapping) and isinstance(new, Mapping):
        inner = [(key, old.get(key), new.get(key)) for key in {**old, **new}]
    elif isinstance(old, tuple | list) and isinstance(new, tuple | list) and len(old) == len(new):
        inner = [(getattr(a, "name", ""), a, b) for a, b in zip(old, new, strict=True)]
    else:
        return ""
    for label, before, after in inner:
        if (where := _difference(before, after)) is not None:
            return f"{label}, {where}" if label else where
    return None
