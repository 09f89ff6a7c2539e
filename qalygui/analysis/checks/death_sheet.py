"""What is wrong with a table of many sets of deaths; and, if nothing is, its ``DeathTable``."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import find_dataset, with_dataset
from qalygui.analysis.data.death_sheet import FIGURES, PEOPLE, DeathSheet, Withheld
from qalygui.analysis.data.death_table import (
    ALL_AGES,
    FEMALE,
    MALE,
    MAX_FIGURES,
    PERSONS,
    SEXES,
    UNKNOWN_AGE,
    DeathTable,
    Hidden,
    band_order,
    set_numbers,
)
from qalygui.analysis.data.problems import Problem, Repair, Severity
from qalygui.analysis.data.state import Analysis
from qalygui.errors import InputError
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.bands import Band, parse_bands
from qalygui.parsing.sexes import sex_in
from qalygui.parsing.words import is_total, is_unknown

LARGEST_FIGURE = 1e15
_MOST_OF_A_KIND = 20
_NOT_READ = -9


class Fault(NamedTuple):
    severity: Severity
    code: str
    message: str
    row: int
    """-1 for a heading."""
    column: int


class CheckedSheet(NamedTuple):
    table: DeathTable | None
    faults: tuple[Fault, ...]


class _Reader:
    def __init__(self, sheet: DeathSheet) -> None:
        import pandas as pd

        self.sheet, self.faults = sheet, list[Fault]()
        self.width = len(sheet.sides)
        self.bands, self.band = self._bands()
        self.filled = sheet.filled & (self.band != _NOT_READ)
        self.used = self.filled.any(axis=1)
        """A row without figures is passed over."""
        self.sex = self._kind(0, _sex_code, "Write persons, male, female or unknown.")
        self.of_people = np.zeros(len(sheet), bool)
        if len(sheet.kinds) > 1:
            figure = self._kind(1, _figure_code, f"Write {' or '.join(FIGURES)}.")
            self.of_people = figure == FIGURES.index(PEOPLE)
        self.withheld = [Withheld.read(text) for text in sheet.texts]
        sets, rows = set_numbers(sheet.labels, len(sheet)), np.arange(len(sheet))
        self.rows = pd.DataFrame({"row": rows, "set": sets, "sex": self.sex, "of_people": self.of_people})

    def _report(self, code: str, rows: Codes, columns: Codes | int, what: Callable[[int, int], str]) -> None:
        places = zip(rows[:_MOST_OF_A_KIND].tolist(), np.broadcast_to(columns, len(rows)), strict=False)
        for count, (row, column) in enumerate(places, 1):
            is_cut = count == _MOST_OF_A_KIND and len(rows) > count
            more = f" There are {len(rows) - count:,} more like this." if is_cut else ""
            where = f"{self.sheet.row_name(row)}, under “{self.sheet.titles[column]}”"
            self.faults.append(Fault("error", code, f"{where}: {what(row, column)}{more}", row, int(column)))

    def _bands(self) -> tuple[list[Band], Codes]:
        """The distinct bands, and the code of each column."""
        sheet = self.sheet
        read = parse_bands(sheet.headings)
        bands = sorted({band for band in read if band}, key=band_order)
        codes: list[int] = []
        for at, (heading, band) in enumerate(zip(sheet.headings, read, strict=True)):
            code = bands.index(band) if band else _code_of_no_band(heading)
            has_figures = not np.isnan(sheet.numbers[:, at]).all()
            if code != _NOT_READ and code in codes:
                text = f"two columns are for “{heading}”. Remove one, or correct its heading."
                self.faults.append(Fault("error", "bad-heading", text, -1, self.width + at))
            elif code == _NOT_READ and (has_figures or sheet.words[:, at].any()):
                named = (
                    f"the heading “{heading}” is not an age band" if heading else "a column has no heading"
                )
                text = f"{named}, so it can't be used. Write one such as 65–74, 85+, Unknown age or All ages."
                severity: Severity = "error" if has_figures else "warning"
                self.faults.append(Fault(severity, "bad-heading", text, -1, self.width + at))
            codes.append(code)
        return bands, np.array(codes, np.int16)

    def _kind(self, index: int, code_of: Callable[[str], int], advice: str) -> Codes:
        kind, column = self.sheet.kinds[index], len(self.sheet.labels) + index
        codes = np.array([code_of(level) for level in kind.levels], np.int8)[kind.codes]

        def what(row: int, column: int) -> str:
            text = self.sheet.cell(row, column)
            return f"“{text}” is not known. {advice}" if text else f"the cell is blank. {advice}"

        self._report("bad-label", np.flatnonzero(self.used & (codes == _NOT_READ)), column, what)
        return codes

    def check_cells(self) -> None:
        sheet = self.sheet
        for column, label in enumerate(sheet.labels):
            blank = np.flatnonzero(self.used & label.among([""]))
            self._report(
                "bad-label", blank, column, lambda *_: "the cell is blank. Fill it, or remove the row."
            )
        is_withheld = np.array([found is not None for found in self.withheld])[sheet.words]
        is_text = self.filled & (sheet.words > 0) & (~is_withheld | self.of_people[:, None])
        advice = "Enter one; or for deaths that are withheld, “suppressed” or “suppressed (1–9)”."
        self._report_cells(
            "not-a-number", is_text, lambda r, c: f"“{sheet.cell(r, c)}” is not a number. {advice}"
        )
        too_large = self.filled & (np.abs(sheet.numbers) > LARGEST_FIGURE)
        self._report_cells("out-of-range", too_large, lambda *_: "the figure is too large to be a count.")
        negative = self.filled & self.of_people[:, None] & (sheet.numbers < 0)
        self._report_cells("out-of-range", negative, lambda *_: "a population can't be negative.")

    def _report_cells(self, code: str, cells: Mask, what: Callable[[int, int], str]) -> None:
        rows, columns = np.nonzero(cells)
        self._report(code, rows, columns + self.width, what)

    def check_rows(self) -> None:
        rows = self.rows[self.used]
        firsts = rows.groupby(["set", "sex", "of_people"])["row"].transform("first")

        def what(row: int, column: int) -> str:
            sheet, cell = self.sheet.address(firsts[row], 0)
            other = f"the row at {cell} of {sheet}" if sheet else f"row {firsts[row] + 1}"
            return f"{other} has the same labels and sex. Remove one, or correct a label."

        self._report("repeated-row", rows["row"][rows["row"] != firsts].to_numpy(), 0, what)
        counted = self.filled & ~self.of_people[:, None]
        if not (counted & (self.band != ALL_AGES)).any():
            text = "the table has no deaths by age. Enter some, under age bands to the right of “Sex”."
            self.faults.append(Fault("error", "no-deaths", text, 0, 0))
        if counted.sum() > 2 * MAX_FIGURES:  # with their totals
            text = f"the table has more than {MAX_FIGURES:,} figures, which is the limit. Remove some rows."
            self.faults.append(Fault("error", "too-large", text, 0, 0))
        self._check_overlaps(counted)

    def _check_overlaps(self, counted: Mask) -> None:
        columns = [(self.bands[code], at) for at, code in enumerate(self.band.tolist()) if code >= 0]
        rows, where = np.zeros(len(counted), bool), np.zeros((len(counted), 2), np.intp)
        for (younger, first), (older, second) in combinations(sorted(columns, key=_by_age), 2):
            if younger.high is None or older.low <= younger.high:
                both = counted[:, first] & counted[:, second]
                rows |= both
                where[both] = first + self.width, second + self.width

        def what(row: int, column: int) -> str:
            other = self.sheet.titles[where[row, 0]]
            return (
                f"these ages overlap “{other}”, so deaths would be counted twice. Clear one of the two cells."
            )

        self._report("overlap", np.flatnonzero(rows), where[rows, 1], what)

    def table(self) -> DeathTable:
        counted = self.filled & ~self.of_people[:, None]
        restates = (self.band == ALL_AGES) | self._restating(counted & (self.band != ALL_AGES))[:, None]
        totals = self._long(counted & restates) if (counted & restates).any() else None
        table = self._long(counted & ~restates)
        return replace(table, totals=totals, measure=self.sheet.measure, source=self.sheet.source)

    def _restating(self, by_age: Mask) -> Mask:
        """The rows of persons beside both sexes; or of one sex, where it stands alone beside more persons."""
        sets, is_persons = self.rows["set"].to_numpy(), self.sex == PERSONS
        persons, male, female = (
            np.isin(sets, sets[by_age.any(axis=1) & (self.sex == sex)]) for sex in (PERSONS, MALE, FEMALE)
        )
        deaths = np.nansum(np.where(by_age, self.sheet.numbers, 0), axis=1)
        are_equal = np.bincount(sets, deaths * is_persons) == np.bincount(sets, deaths * ~is_persons)
        is_one_sex = (male | female) & are_equal[sets]
        return ((male & female) | ~persons | is_one_sex) == is_persons

    def _long(self, cells: Mask) -> DeathTable:
        sheet = self.sheet
        rows, columns = np.nonzero(cells)
        figures, words, hidden = sheet.numbers[cells], sheet.words[cells], None
        if words.any():
            parts = np.array([found or (0.0,) * 4 for found in self.withheld])
            figures = np.where(words > 0, parts[words, 0], figures)
            hidden = Hidden(*(parts[words, part] for part in (1, 2, 3)))
        labels = tuple(label.with_levels(label.present()).take(rows) for label in sheet.labels)
        population = self._people()[rows, columns] if self.of_people.any() else None
        return DeathTable(
            labels, tuple(self.bands), self.band[columns], self.sex[rows], figures, hidden, population
        )

    def _people(self) -> Array:
        """Beside each row, the row of people that has its labels and sex."""
        import pandas as pd

        lines = pd.MultiIndex.from_frame(self.rows[["set", "sex"]])
        people = pd.DataFrame(self.sheet.numbers, index=lines)[self.of_people & self.used]
        return people.reindex(lines).to_numpy()


def _by_age(column: tuple[Band, int]) -> tuple[int, float]:
    return band_order(column[0])


def _code_of_no_band(heading: str) -> int:
    if is_unknown(heading):
        return UNKNOWN_AGE
    return ALL_AGES if is_total(heading) else _NOT_READ


def _sex_code(text: str) -> int:
    sex = SEXES[-1] if is_unknown(text) else sex_in(text)
    return SEXES.index(sex) if sex else _NOT_READ


def _figure_code(text: str) -> int:
    return FIGURES.index(text.casefold()) if text.casefold() in FIGURES else _NOT_READ


def checked(sheet: DeathSheet) -> CheckedSheet:
    if "checked" not in sheet.memo:
        reader = _Reader(sheet)
        reader.check_cells()
        reader.check_rows()
        is_sound = all(fault.severity != "error" for fault in reader.faults)
        sheet.memo["checked"] = CheckedSheet(reader.table() if is_sound else None, tuple(reader.faults))
    return sheet.memo["checked"]


def _problem(sheet: DeathSheet, fault: Fault, key: str, title: str) -> Problem:
    """Its column is the column's place, as text."""
    name, cell = sheet.address(fault.row, fault.column)
    rows = (fault.row,) if fault.row >= 0 else ()
    return Problem(
        fault.severity, fault.code, fault.message, None, key, str(fault.column), rows, name or title, cell
    )


def table_of(sheet: DeathSheet) -> DeathTable:
    """InputError names the first bad cell."""
    table, faults = checked(sheet)
    if table is None:
        first = next(fault for fault in faults if fault.severity == "error")
        raise InputError(_problem(sheet, first, "", "").describe())
    return table


def _without_column(analysis: Analysis, key: str, name: str, column: int) -> Analysis:
    dataset = find_dataset(analysis, key, name)
    sheet = dataset.deaths
    kept = [at for at in range(len(sheet.headings)) if at != column - len(sheet.sides)]
    deaths = sheet.with_headings(kept, (sheet.headings[at] for at in kept)).trimmed()
    return with_dataset(analysis, key, replace(dataset, deaths=deaths))


def dataset_problems(analysis: Analysis, key: str, dataset: Dataset) -> list[Problem]:
    """The bad cells among the deaths that the feature with this key keeps."""
    problems = []
    for fault in checked(dataset.deaths).faults:
        problem = _problem(dataset.deaths, fault, key, dataset.name)
        if fault.code == "bad-heading":
            remove = partial(_without_column, key=key, name=dataset.name, column=fault.column)
            problem = problem._replace(repairs=(Repair("Remove the column", remove),))
        problems.append(problem)
    return problems
