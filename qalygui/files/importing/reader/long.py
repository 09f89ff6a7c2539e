"""Every figure that a layout reads, one to a row, with all that labels it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from qalygui.files.importing.layout import Label, Layout, Table
from qalygui.files.importing.pages import Files, Page
from qalygui.files.importing.reader.cells import flags, titles
from qalygui.files.sheets import address
from qalygui.model import Mask

USED, CHECKED, OTHER_SET, LEFT_OUT = range(1, 5)
"""Where a number ends up: used; a total that was checked; of a set or a measure that was not chosen; left out."""
_FOOTNOTES_WITHIN = 8
Ledger = list[tuple[int, pd.DataFrame]]


def key(name: str) -> str:
    """The frame's column for a label, whose name may be anything."""
    return f"label: {name}"


@dataclass(frozen=True)
class Long:
    frame: pd.DataFrame
    """``figure`` (NaN for no number) and ``mark`` (the text of such a cell); ``measure``, ``age``, ``sex``, ``when``
    and a column for each of ``labels``; and its place: ``table``, ``row`` and ``column``."""
    labels: Mapping[str, Label]
    """By name: those that name sets, such as areas and causes."""
    levels: Mapping[str, list[str]]
    """Of each of those, before any was left out."""
    files: Files
    layout: Layout
    ledger: Ledger = field(default_factory=list)
    """Shared by every part of one reading. A later entry for a cell replaces an earlier."""
    _present: dict[str, list[Any]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, column: str) -> pd.Series:
        return self.frame[column]

    def label(self, name: str) -> pd.Series:
        return self.frame[key(name)]

    def present(self, column: str) -> list[Any]:
        """In the order in which they first appear."""
        if column not in self._present:
            self._present[column] = list(self.frame[column].unique())
        return list(self._present[column])

    def take(self, rows: Mask | pd.Series) -> Long:
        return (
            self if rows.all() else replace(self, frame=self.frame[np.asarray(rows)].reset_index(drop=True))
        )

    def leave(self, rows: Mask | pd.Series, place: int) -> Long:
        """Without these rows, which go to this place in the ledger."""
        if rows.any():
            self.take(rows).account(place)
        return self.take(~rows)

    def account(self, place: int) -> None:
        self.ledger.append((place, self.frame[["table", "row", "column"]]))

    def changed(self, **columns: object) -> Long:
        return replace(self, frame=self.frame.assign(**columns))

    def of_kind(self, *kinds: str) -> Mask:
        return flags(self["age"], lambda age: age.kind in kinds)

    @property
    def is_aged(self) -> Mask:
        return self.of_kind("band", "part")

    @property
    def is_list(self) -> bool:
        """Whether each row of the file is one death."""
        return not any(table.figures for table in self.tables())

    def tables(self) -> list[Table]:
        return [self.layout.tables[number] for number in self.present("table")]

    def pages(self) -> list[Page]:
        return list(dict.fromkeys(map(self.files.page, self.tables())))

    def titles(self) -> list[str]:
        first = self.tables()[0]
        return titles(self.files.page(first), first)

    def footnotes(self) -> list[str]:
        table = self.tables()[-1]
        page = self.files.page(table)
        rows = range(table.last + 1, min(page.height, table.last + 1 + _FOOTNOTES_WITHIN))
        return [", ".join(line.values()) for line in map(page.line, rows) if line]

    def headings(self) -> list[str]:
        """All that is written over these figures, and beside them about what they measure."""
        texts = []
        for number, columns in self.frame[["table", "column"]].drop_duplicates().groupby("table")["column"]:
            table = self.layout.tables[number]
            page = self.files.page(table)
            texts += [page.text(row, column) for row in table.headings for column in columns]
        for name, label in self.labels.items():
            texts += self.present(key(name)) if label.role == "measure" or label.rows else []
        return list(dict.fromkeys(filter(None, texts)))

    def name(self) -> str:
        return " and ".join(page.name for page in self.pages())

    def _place(self, at: int) -> tuple[Page, int, int]:
        table, row, column = (int(self.frame[name].iat[at]) for name in ("table", "row", "column"))
        return self.files.page(self.layout.tables[table]), row, column

    def text(self, at: int) -> str:
        page, row, column = self._place(at)
        return page.text(row, column)

    def cell(self, at: int) -> str:
        return address(*self._place(at)[1:])

    def where(self, at: int | None = None) -> str:
        """For a message: one figure's cell, or the range of all."""
        if at is None:
            return f"{self.name()} ({self.cell_range()})"
        return f"{self._place(at)[0].name} ({self.cell(at)})"

    def cell_range(self) -> str:
        rows, columns = self["row"], self["column"]
        ends = address(rows.min(), columns.min()), address(rows.max(), columns.max())
        return ":".join(dict.fromkeys(ends))
