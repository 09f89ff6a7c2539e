"""A file's sheets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from qalygui.errors import InputError
from qalygui.files.sheets.cells import Kind, Sheet, Watch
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
        read: Callable[[str, Watch | None], Sheet],
        data: bytes = b"",
    ) -> None:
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

    def sheet(self, name: str, watch: Watch | None = None) -> Sheet:
        if name not in self._sheets:
            if name not in self.names:
                raise InputError(
                    f"There is no sheet called '{name}'. The sheets are: {', '.join(self.names)}."
                )
            self._sheets[name] = self._read(name, watch)
        return self._sheets[name]

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            self._grids[name] = Grid.of_rows(self.sheet(name).rows).unpacked()
        return self._grids[name]

    def __iter__(self) -> Iterator[Sheet]:
        return map(self.sheet, self.names)
