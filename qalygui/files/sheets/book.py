"""A file's sheets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from qalygui.errors import InputError
from qalygui.files.sheets.cells import Kind, Sheet
from qalygui.files.sheets.grid import Grid


class TextFormat(NamedTuple):
    """How a text file is read. What is blank is detected."""

    encoding: str = ""
    delimiter: str = ""
    """A space stands for columns that are aligned by spaces, and for a single column."""


DETECTED = TextFormat()


class Book:
    """Each sheet is read when it is first asked for. No file is held open."""

    def __init__(
        self,
        kind: Kind,
        names: Sequence[str],
        read: Callable[[str, bool], Sheet],
        data: bytes = b"",
    ) -> None:
        """``read`` is given a name, and whether the formulas and merged ranges are wanted too."""
        self.kind = kind
        self.names = tuple(names)
        self.data = data
        self.text: TextFormat | None = None
        """How it was read, if it is text."""
        self._read = read
        self._sheets: dict[str, Sheet] = {}
        self._grids: dict[str, Grid] = {}

    @classmethod
    def of_grid(cls, name: str, grid: Grid, text: TextFormat) -> Book:
        book = cls("text", [name], lambda *_: Sheet(name, grid.rows()))
        book.text, book._grids[name] = text, grid
        return book

    def sheet(self, name: str) -> Sheet:
        if name not in self._sheets:
            self._check(name)
            self._sheets[name] = self._read(name, True)
        return self._sheets[name]

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            self._check(name)
            self._grids[name] = Grid.of_rows(self._read(name, False).rows).unpacked()
        return self._grids[name]

    def _check(self, name: str) -> None:
        if name not in self.names:
            raise InputError(f"There is no sheet called '{name}'. The sheets are: {', '.join(self.names)}.")

    def __iter__(self) -> Iterator[Sheet]:
        return map(self.sheet, self.names)
