"""A table of deaths as one array by option, draw and cell; and the reasons why a table makes none.

A *cell* is a year, an age band and a sex. Cells and draws are sorted, so the order of the rows has no effect.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.death_table import MAX_FIGURES, PERSONS, SEXES, DeathTable, Label
from qalygui.analysis.data.phrases import listed
from qalygui.errors import InputError
from qalygui.features.programme.labels import draw_order, year_of
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.bands import Band
from qalygui.parsing.words import Words, fold, name_key, spaced

ONLY_OPTION = "Programme"
MAX_OPTIONS = 100
MAX_YEARS = 500
_AVERTED = Words(r"avert\w*|prevent\w*|avoid\w*|saved|\w*vermieden\w*|verhindert\w*|evit[aeé]\w*|voorkomen")
_RUNNING = Words(r"cum|cumul\w*|kumul\w*|ac+umul\w*|to date")
_OF_BIRTH = Words(r"births?|born|cohorts?|yob")
_OWN_ROLES = ("option", "year", "draw")


class Cells(NamedTuple):
    years: tuple[int, ...]
    """In order. A table with no years has none, and its codes of ``year`` are all 0."""
    bands: tuple[Band, ...]
    year: Codes
    band: Codes
    sex: Codes
    """For each cell, its place in ``years``, ``bands`` and ``SEXES``."""

    def words(self, cell: int) -> str:
        sex = f" ({SEXES[self.sex[cell]]})" if self.sex[cell] != PERSONS else ""
        year = f" in {self.years[self.year[cell]]}" if self.years else ""
        return f"age {self.bands[self.band[cell]].label()}{sex}{year}"


@dataclass(frozen=True, eq=False)
class Arranged:
    table: DeathTable
    options: tuple[str, ...]
    draws: tuple[str, ...]
    """None for a table with no draws, whose figures then have one."""
    cells: Cells
    figures: Array
    """(options, draws, cells), with 0 where the table has none."""
    is_given: Mask

    def row_like(self, draw: int, cell: int) -> int:
        """A row of some option that has this draw and cell, to point at in a message."""
        places = _Places.of(self.table)
        return int(np.argmax((places.draw == draw) & (places.cell == cell) & ~self.table.suppressed))


class TableFault(InputError):
    """``mend`` gives the table without the fault, where there is one plain way to."""

    def __init__(
        self, code: str, text: str, repair: str = "", mend: Callable[[DeathTable], DeathTable] | None = None
    ) -> None:
        super().__init__(text)
        self.code, self.repair, self.mend = code, repair, mend


def says_averted(measure: str, labels: Sequence[Label]) -> bool:
    """By the heading of the figures; or, where each option has a column, by all of theirs."""
    options = [name for label in labels if label.role == "option" for name in label.levels]
    headings = [measure] if measure or not options else options
    return all(_AVERTED.search(fold(spaced(heading))) for heading in headings)


def _with_role(table: DeathTable, role: str) -> Label | None:
    return next((label for label in table.labels if label.role == role), None)


def _refuse_other_labels(table: DeathTable) -> None:
    """Regions may be added up, but not a low and a high estimate. Only the user can say which these are."""
    used = [_with_role(table, role) for role in _OWN_ROLES]
    for label in table.labels:
        if any(label is one for one in used) or len(levels := label.present()) < 2:
            continue
        if label.role == "cause":
            text = f"there are several causes or columns of deaths ({listed(levels)}), which may overlap."
            raise TableFault(
                "other-label", f"{text} Import the table again, and keep one (--column or --where)."
            )
        parts = [level for level in levels if level not in label.totals]

        def added(whole: DeathTable, name: str = label.heading, parts: list[str] = parts) -> DeathTable:
            return whole.select({name: parts}).added_up(name)

        raise TableFault(
            "other-label",
            f"“{label.heading}” has several values ({listed(levels)}). Keep one, or add them up if they are "
            "different people. If they are options, years or draws, give the column that role. "
            f'In a command, give --where "{label.heading}=…" one of them, or all.',
            "Add them up",
            added,
        )


def _named(table: DeathTable, role: str) -> tuple[Codes, list[str]]:
    """Each row's code, and the names that some row has."""
    if (label := _with_role(table, role)) is None:
        return np.zeros(len(table), np.int32), []
    names = label.present()
    codes = label.with_levels(names).codes
    if names == [""]:
        return codes, []
    if "" in names:
        row = int(np.argmax(codes == names.index("")))
        raise TableFault("blank-label", f"{table.where(row)} has no {role}, though other rows do. Enter one.")
    return codes, names


def _options(table: DeathTable) -> tuple[Codes, list[str]]:
    codes, names = _named(table, "option")
    if len(names) > MAX_OPTIONS:
        raise TableFault(
            "many-options",
            f"there are {len(names):,} options; the limit is {MAX_OPTIONS}. If they are runs of one model, "
            "give their column the role of draw.",
        )
    spelt: dict[str, str] = {}
    for code, name in enumerate(names):
        if (first := spelt.setdefault(name_key(name), name)) != name:
            where = table.where(int(np.argmax(codes == code)))
            raise TableFault(
                "two-spellings", f"{where} has “{name}”, and other rows “{first}”. Use one spelling."
            )
    return codes, names or [ONLY_OPTION]


def _draws(table: DeathTable) -> tuple[Codes, list[str]]:
    codes, names = _named(table, "draw")
    ordered = sorted(names, key=draw_order)
    place = {name: index for index, name in enumerate(ordered)}
    return np.array([place[name] for name in names] or [0], np.int32)[codes], ordered


def _years(table: DeathTable) -> tuple[Codes, list[int]]:
    codes, names = _named(table, "year")
    if names and _OF_BIRTH.search(fold(spaced(heading := table.label("year").heading))):
        raise TableFault(
            "birth-year",
            f"“{heading}” is taken as the year, but deaths are discounted from the year in which they happen. "
            "Import the table again, with that column as the year and this one not used (--role).",
        )
    years = []
    for code, name in enumerate(names):
        if (year := year_of(name)) is None:
            where = table.where(int(np.argmax(codes == code)))
            raise TableFault(
                "bad-year", f"{where}: “{name}” is not a year. Write 2026, or 2026/27 for a season."
            )
        years.append(year)
    ordered = sorted(set(years))
    if ordered and ordered[-1] - ordered[0] > MAX_YEARS:
        raise TableFault(
            "many-years",
            f"the years run from {ordered[0]} to {ordered[-1]}. They may span {MAX_YEARS} at most.",
        )
    return np.array([ordered.index(year) for year in years] or [0], np.int32)[codes], ordered


def _refuse_running_totals(table: DeathTable, years: Sequence[int]) -> None:
    if len(years) > 1 and _RUNNING.search(fold(spaced(table.measure))):
        text = f"“{table.measure}” is a running total, so its years can't be added up. Give each year's own deaths."
        raise TableFault("running-total", text)


def _refuse_unknown_ages(table: DeathTable) -> None:
    if (unknown := table.band < 0).any():
        raise TableFault(
            "unknown-age",
            f"{table.where(int(unknown.argmax()))} has no age, so it can't be valued. Give it an age band.",
            "Leave out rows with no age",
            lambda whole: whole.take(whole.band >= 0),
        )


class _Places(NamedTuple):
    """Where each row of a table belongs in the array."""

    option: Codes
    draw: Codes
    cell: Codes
    options: list[str]
    draws: list[str]
    cells: Cells

    @classmethod
    def of(cls, table: DeathTable) -> "_Places":
        import pandas as pd

        option, options = _options(table)
        draw, draws = _draws(table)
        year, years = _years(table)
        rows = pd.DataFrame({"year": year, "band": table.band, "sex": table.sex}, copy=False)
        alike = rows.groupby(["year", "band", "sex"])
        year, band, sex = alike.size().index.to_frame().to_numpy(int).T
        used, band = np.unique(band, return_inverse=True)
        cells = Cells(tuple(years), tuple(table.bands[code] for code in used), year, band, sex)
        return cls(option, draw, alike.ngroup().to_numpy(), options, draws, cells)

    def words(self, row: int) -> str:
        draw = f", draw {self.draws[self.draw[row]]}" if self.draws else ""
        return f"“{self.options[self.option[row]]}”, {self.cells.words(self.cell[row])}{draw}"


def _refuse_repeats(table: DeathTable, places: _Places) -> None:
    rows = table.frame.index.to_series()
    firsts = rows.groupby([places.option, places.draw, places.cell]).transform("first")
    row = int((firsts != rows).idxmax())
    where = f"{table.where(row)} repeats {table.where(firsts[row])}" if table.places else "a row is repeated"
    raise TableFault("repeated-row", f"{where}: {places.words(row)}. Remove one, or add them up.")


def _refuse_unequal_draws(arranged: Arranged) -> None:
    has_draw = np.logical_or.reduce(arranged.is_given, axis=2)
    if arranged.draws and not has_draw.all():
        lacking, draw = map(int, np.argwhere(~has_draw)[0])
        counts = has_draw.sum(axis=1)
        other = int(has_draw[:, draw].argmax())
        where = arranged.table.where(arranged.row_like(draw, int(arranged.is_given[other, draw].argmax())))
        raise TableFault(
            "unequal-draws",
            f"“{arranged.options[lacking]}” lacks draw {arranged.draws[draw]}, which “{arranged.options[other]}” "
            f"has at {where}. They have {counts[lacking]:,} and {counts[other]:,} draws. Options are compared "
            "draw by draw, so give each the same ones.",
        )


def _refuse_overlaps(arranged: Arranged) -> None:
    """Within an option and a year, no death may be in two cells."""
    cells = arranged.cells
    for name, has_cell in zip(arranged.options, np.logical_or.reduce(arranged.is_given, axis=1), strict=True):
        last: dict[int, int] = {}
        for cell in np.flatnonzero(has_cell).tolist():
            sex, low = int(cells.sex[cell]), cells.bands[cells.band[cell]].low
            for other_sex, other in last.items():
                high = cells.bands[cells.band[other]].high
                are_same_people = sex == other_sex or PERSONS in (sex, other_sex)
                if (
                    are_same_people
                    and cells.year[other] == cells.year[cell]
                    and (high is None or high >= low)
                ):
                    raise TableFault(
                        "overlap",
                        f"“{name}” has both {cells.words(other)} and {cells.words(cell)}, so some deaths would "
                        "count twice. Remove or change one.",
                    )
            last[sex] = cell


def arrange(table: DeathTable) -> Arranged:
    """Raises TableFault."""
    _refuse_other_labels(table)
    _refuse_unknown_ages(table)
    places = _Places.of(table)
    _refuse_running_totals(table, places.cells.years)
    shape = len(places.options), max(1, len(places.draws)), len(places.cells.band)
    if shape[0] * shape[1] * shape[2] > 2 * MAX_FIGURES:
        raise TableFault(
            "too-large",
            f"{shape[0]:,} options, {shape[1]:,} draws and {shape[2]:,} years and ages make more than "
            f"{MAX_FIGURES:,} figures, which is the limit. Check that every option has the same draws.",
        )
    slots = places.option, places.draw, places.cell
    figures, is_given = np.zeros(shape), np.zeros(shape, bool)
    figures[slots], is_given[slots] = table.figures, True
    if np.count_nonzero(is_given) < len(table):
        _refuse_repeats(table, places)
    if table.hidden:
        is_given[slots] = ~table.suppressed
    arranged = Arranged(table, tuple(places.options), tuple(places.draws), places.cells, figures, is_given)
    _refuse_unequal_draws(arranged)
    _refuse_overlaps(arranged)
    return arranged
