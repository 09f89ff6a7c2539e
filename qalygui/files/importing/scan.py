"""The sheets of some files, and the tables on them, which are found when they are first asked for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from qalygui.errors import InputError
from qalygui.files.collecting import collection_paused
from qalygui.files.importing.blocks.block import Block
from qalygui.files.importing.blocks.finding import find_blocks
from qalygui.files.importing.cells import text_of
from qalygui.files.importing.finding import find_series
from qalygui.files.importing.recipe import Pairs, Recipe
from qalygui.files.importing.series import Page, Series
from qalygui.files.sheets import Sheet, open_book, text_sheet
from qalygui.parsing.words import fold
from qalygui.progress import Progress, part_of

PASTED = "Pasted cells"


@dataclass
class Scan:
    pages: list[Page]
    fixed_series: list[Series] | None = None
    fixed_blocks: list[Block] | None = None
    """What the user pointed at, in place of what would be found."""
    is_pointed: bool = False
    """The figures are taken whatever their labels say."""
    _series: dict[Pairs, list[Series]] = field(default_factory=dict)
    _blocks: dict[object, list[Block]] = field(default_factory=dict)

    def name(self) -> str:
        return " and ".join(dict.fromkeys(page.file for page in self.pages))

    def within(self, sheets: Sequence[str]) -> "Scan":
        """Only these sheets, if it has them all."""
        pages = [page for page in self.pages if fold(page.sheet.name) in map(fold, sheets)]
        return Scan(pages) if sheets and len(pages) >= len(sheets) else self

    def series(self, meanings: Pairs = (), progress: Progress | None = None) -> list[Series]:
        """Every run of numbers by age, of which life tables and norms are made."""
        if self.fixed_series is not None:
            return self.fixed_series
        if meanings not in self._series:
            with collection_paused():
                self._series[meanings] = find_series(self.pages, dict(meanings), part_of(progress, 0, 1))
        return self._series[meanings]

    def blocks(self, recipe: Recipe) -> list[Block]:
        """Every table that may hold deaths."""
        if self.fixed_blocks is not None:
            return self.fixed_blocks
        key = recipe.roles, recipe.meanings, recipe.answer("unit") == "rows"
        if key not in self._blocks:
            self._blocks = {key: find_blocks(self.pages, recipe)}
        return self._blocks[key]

    def nothing_found(self) -> InputError:
        return InputError(
            f"{self.name()}: no figures by age were found. A table needs a row or column of ages, such as "
            "0, 1, 2 or 0–4, 5–9, 85+, with numbers beside it."
        )


@collection_paused()
def scan_files(paths: Sequence[Path], sheets: Sequence[str] = (), progress: Progress | None = None) -> Scan:
    """Read the files, or only the named sheets of them."""
    wanted = {fold(name): name for name in sheets}
    pages: list[Page] = []
    names: list[str] = []
    for number, path in enumerate(paths):
        report = part_of(progress, number / len(paths), (number + 1) / len(paths))
        try:
            book = open_book(path, report)
            names += book.names
            kept = (name for name in book.names if not wanted or fold(name) in wanted)
            is_only_sheet, is_text = len(book.names) == 1, book.kind == "text"
            pages += [Page(path.name, _unpacked(book.sheet(name)), is_only_sheet, is_text) for name in kept]
        except InputError as error:
            raise InputError(str(error) if path.name in str(error) else f"{path.name}: {error}") from error
    for missing in wanted.keys() - map(fold, names):
        raise InputError(f"There is no sheet named “{wanted[missing]}”. Choose from: {'; '.join(names)}.")
    return Scan(pages)


def scan_text(text: str, name: str = PASTED) -> Scan:
    sheet = text_sheet(text, name)
    return Scan([Page(name, _unpacked(sheet), True, True)])


def _unpacked(sheet: Sheet) -> Sheet:
    """Split a first column that packs several keys, headed as in ``sex,age,geo\\time``."""
    corner = text_of(sheet.cell(0, 0))
    if not re.fullmatch(r"\w+(,\w+)+\\\w+", corner):
        return sheet
    return Sheet(sheet.name, [[*text_of(row[0]).split(","), *row[1:]] if row else [] for row in sheet.rows])
