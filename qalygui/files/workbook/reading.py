"""Opening a workbook."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.schemas import SCENARIOS
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import PAPER_SCENARIOS, Analysis
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing.edits import MAX_SCENARIOS
from qalygui.analysis.editing.renaming import following_renames
from qalygui.errors import InputError, NotAWorkbook
from qalygui.files.collecting import collection_paused
from qalygui.files.sheets import Book, open_book
from qalygui.files.workbook import excel_tool, names
from qalygui.files.workbook.blocks import Block, find_block, refuse_oversized
from qalygui.files.workbook.classic import ClassicReader
from qalygui.files.workbook.datasets import read_datasets
from qalygui.files.workbook.extras import carry_extras
from qalygui.files.workbook.migrations import migrated
from qalygui.files.workbook.names import word_key
from qalygui.files.workbook.options import NOT_OPTIONS, with_countries_held, with_ids
from qalygui.files.workbook.populations import read_populations
from qalygui.files.workbook.records import Saved
from qalygui.files.workbook.remarks import Remarks
from qalygui.parsing.numbers import cell_text, parse_cell
from qalygui.parsing.sexes import sex_in_name
from qalygui.progress import Progress


class Opened(NamedTuple):
    analysis: Analysis
    path: Path
    save_as_reason: str | None = None
    """Why the file may not be overwritten, as a sentence."""
    losses: tuple[str, ...] = ()
    """What the file holds that a save will not keep, as sentences. See also ``Draft``."""


class _Stages:
    """Turns each sheet's own progress into one fraction that never goes back."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._doing = progress, ""
        self._start = self._length = 0.0

    def __call__(self, fraction: float, doing: str) -> None:
        if doing != self._doing:
            self._doing, self._start = doing, self._start + self._length
            self._length = (1 - self._start) * 0.35
        if self._progress:
            self._progress(self._start + self._length * fraction, doing)


def open_workbook(path: str | os.PathLike[str], progress: Progress | None = None) -> Opened:
    """Open a workbook of ours, a classic one or the authors' Excel tool.

    Faulty cells are kept for the checks to name; only a file that can't be read at all is an InputError.
    """
    stages = _Stages(progress)
    with collection_paused():
        return read_workbook(open_book(path, stages), Path(path), stages)


def read_workbook(book: Book, path: Path, progress: Progress) -> Opened:
    source, remarks = Source(f"Workbook {path.name}"), Remarks()
    if book.kind == "text":
        raise NotAWorkbook(
            "The file is plain text, not a workbook. Choose an .xlsx, .xlsm, .xls or .ods file; "
            "to take one table from a CSV file, import it."
        )
    reason: str | None = excel_tool.REASON
    version = names.FORMAT_VERSION
    if excel_tool.is_excel_tool(book):
        analysis = excel_tool.read_excel_tool(book, source, remarks)
    else:
        saved = Saved(book, remarks)
        analysis = _read(book, saved, source, remarks, progress)
        reason, version = _save_as_reason(book, path, saved.live), saved.version
        if saved.live:  # that reason says it for all its formulas
            remarks.flattened.clear()
    analysis = migrated(replace(analysis, notes=(*remarks.notes, *analysis.notes)), version)
    return Opened(analysis, path, reason, (*remarks.losses, *remarks.flattened))


def _save_as_reason(book: Book, path: Path, live: bool) -> str | None:
    if live:
        return "It is an export with live formulas, which saving would remove."
    if book.kind != "xlsx":
        return f"It is an .{book.kind} file, and workbooks are saved as .xlsx."
    return (
        None
        if path.suffix.lower() == ".xlsx"
        else "Its name does not end in .xlsx, as a saved workbook's does."
    )


def _read(book: Book, saved: Saved, source: Source, remarks: Remarks, progress: Progress) -> Analysis:
    datasets = read_datasets(book, saved, remarks)
    ours = {records.sheet.name: name for name, records in saved.sheets.items()}
    wide = _wide_sheets(book, ours, remarks)
    reader = ClassicReader(_blocks(book, wide, remarks), saved.listed)
    if not reader.countries:
        raise InputError(
            f"The workbook has no countries. {listed(list(wide.values()))} should have a row of headings "
            "(“Age” or “Age band”, then a name for each country), with figures below."
        )
    reader.remark(remarks)
    populations, renames = read_populations(reader, saved, source, remarks, progress)
    in_view = cell_text(saved.settings.get(names.COUNTRY_IN_VIEW))
    scenario = parse_cell(saved.settings.get(names.SCENARIO_IN_VIEW))
    analysis = Analysis(
        tuple(populations),
        _tables(saved, remarks),
        {label: cell for label, cell in saved.settings.items() if label not in NOT_OPTIONS},
        carry_extras(
            book, ours | {actual: usual for usual, actual in wide.items()}, saved, populations, remarks
        ),
        country=in_view,
        scenario=int(scenario) - 1 if isinstance(scenario, float) else 1,
        datasets=datasets,
    )
    if saved.is_ours and not saved.settings:
        text = f"the sheet {names.SETTINGS} is missing, so the default options are used."
        remarks.note("no-settings", text, severity="warning")
    if saved.is_ours and not saved.countries:
        text = (
            f"the sheet {names.COUNTRIES} is missing, or its headings were changed, so the saved discount rates, "
            "deaths and populations are not used."
        )
        remarks.note("no-countries", text, severity="warning")
    return with_countries_held(following_renames(with_ids(analysis, renames), renames))


def _wide_sheets(book: Book, ours: Mapping[str, str], remarks: Remarks) -> dict[str, str]:
    """The name in this workbook of each sheet with a column for each country, by its usual name."""
    found = {}
    for usual in names.WIDE_SHEETS:
        alike = [name for name in book.names if word_key(name) == word_key(usual)]
        if alike:
            found[usual] = min(alike, key=lambda name: name.casefold() != usual.casefold())
        if len(alike) > 1:
            text = f"the sheets {listed(alike)} have nearly one name. Only {found[usual]} is read."
            remarks.note("two-sheets", text, found[usual], severity="warning")
    for usual, name in zip(names.CLASSIC, book.names, strict=False):
        free = usual not in found and name not in found.values() and name not in ours
        if free and len(book.names) >= len(names.CLASSIC) and _could_be(book, name, usual):
            found[usual] = name
            text = (
                f"no sheet is called {usual}, so this one is read in its place, as the authors' R tool would."
            )
            remarks.note("sheet-by-position", text, name, severity="warning")
    if not found.keys() & set(names.CLASSIC):
        raise NotAWorkbook(
            f"The workbook has none of the sheets {listed(names.CLASSIC)}; it has {listed(book.names)}. "
            "To take one table from a statistics office's file, import it."
        )
    return {usual: found[usual] for usual in names.WIDE_SHEETS if usual in found}


def _could_be(book: Book, name: str, usual: str) -> bool:
    """Whether the sheet starts just as the classic one does, and its name does not say otherwise."""
    sheet, is_life_table = book.sheet(name), usual in names.LIFE_SHEETS
    headings = ["age"] if is_life_table else ["ageband", "low", "high"]
    if (usual, sex_in_name(name)) in (("male_LT", "female"), ("female_LT", "male")):
        return False
    return [word_key(sheet.cell(0, column)) for column in range(len(headings))] == headings


def _blocks(book: Book, wide: Mapping[str, str], remarks: Remarks) -> dict[str, Block]:
    blocks = {}
    for usual, name in wide.items():
        sheet = book.sheet(name)
        refuse_oversized(name, sheet.rows)
        if block := find_block(sheet, banded=usual not in names.LIFE_SHEETS):
            blocks[usual] = block
        elif sheet.rows:
            first = "“Age”" if usual in names.LIFE_SHEETS else "“Age band”, “low”, “high”"
            text = f"no table was found. It needs a row of headings: {first}, then a name for each country."
            remarks.note("no-table", text, name, "A1", severity="warning")
            remarks.losses.append(f"What {name} holds could not be read, and is not saved.")
    return blocks


def _tables(saved: Saved, remarks: Remarks) -> dict[str, Table]:
    tables = {
        key: replace(t, source=saved.sources.get(("", key), Source())) for key, t in saved.tables.items()
    }
    if not tables.get(SCENARIOS.key):
        tables[SCENARIOS.key] = PAPER_SCENARIOS
        if saved.is_ours:
            remarks.note("no-scenarios", "no scenarios were found, so the paper's are used.", SCENARIOS.title)
    if len(tables[SCENARIOS.key]) > MAX_SCENARIOS:
        raise InputError(
            f"The workbook has more than {MAX_SCENARIOS} scenarios, which is the limit. Remove some."
        )
    return tables
