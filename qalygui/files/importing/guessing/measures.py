"""What each column of figures measures, and which of them a kind of table has a use for."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qalygui.files.importing.guessing.ages import sample
from qalygui.files.importing.layout import FIGURES, IGNORE, Label, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.reader.cells import heading_texts, rows_of, titles
from qalygui.files.importing.reader.names import rests
from qalygui.model import Array
from qalygui.parsing.measures import (
    STANDARD_ERROR,
    agreed_measure,
    is_plain,
    measure_of,
)
from qalygui.parsing.sexes import sex_in
from qalygui.parsing.words import TOTAL, fold

_MOST_TELLING = ("share", "rate", "norm", "deaths", "population")
"""A life table's symbol outranks all of these, and each outranks the next: "Deaths" over "%" is a share."""
_OF_A_LIFE_TABLE = ("q", "m", "l", "p", "e", "deaths", "population")
_NOT_COUNTS = ("population", "rate", "m", "q", "burden", "l")


class Figures(NamedTuple):
    """A column of figures."""

    texts: list[str]
    """The headings over it, the lowest first."""
    name: str
    """What they say besides its age, sex and time."""
    measure: str
    values: Array
    """A sample."""

    @property
    def sex(self) -> str:
        return next(filter(None, map(sex_in, self.texts)), "")


class Sheet(NamedTuple):
    """What a kind needs to know of a table, to give roles to its columns."""

    columns: Mapping[int, Figures]
    stated: str
    """The measure that the titles agree on."""
    in_rows: bool
    """Whether a label says what each row measures."""


def described(page: Page, table: Table) -> Sheet:
    columns = sorted(table.figures)
    shifts = {label.rows[0]: label.shift for label in table.labels if label.rows}
    stacks, names = [], []
    for row in reversed(table.headings):
        cells = Label("", "", rows=(row,), fill=row != table.headings[-1], shift=shifts.get(row, 0))
        stacks.append(texts := heading_texts(page, table, cells, columns))
        names.append(rests(texts, [label.role for label in table.labels if row in label.rows]))
    rows = sample(rows_of(page, table))
    is_aged_down = any(label.role == "age" and label.columns for label in table.labels)
    found = {}
    for at, column in enumerate(columns):
        texts, own = [stack[at] for stack in stacks], [name[at] for name in names]
        measures = [measure_of(text) or measure_of(rest) for text, rest in zip(texts, own, strict=True)]
        measure = min(
            filter(None, measures),
            key=lambda one: _MOST_TELLING.index(one) if one in _MOST_TELLING else -1,
            default="",
        )
        values = page.numbers(page.grid.codes[rows, column], "")
        if measure == "l" and is_aged_down and not _may_be_survivors(values[~np.isnan(values)]):
            measure = "other"  # such as surviving births
        found[column] = Figures(texts, " ".join(filter(None, reversed(own))), measure, values)
    stated = agreed_measure(titles(page, table)) or agreed_measure([page.sheet, page.file.rpartition(".")[0]])
    return Sheet(found, stated, any(label.role == "measure" for label in table.labels))


def _may_be_survivors(values: Array) -> bool:
    """They fall with age, or some start from a round number."""
    return bool((np.diff(values[:5]) <= 0).all() or np.log10(values.max(initial=0.5)) % 1 == 0)


def likeliest_deaths(measures: Mapping[str, str]) -> list[str]:
    """Of names with their measures, those that may be deaths. Plain "Deaths" leaves no room for the unnamed."""
    deaths = [name for name, measure in measures.items() if measure == "deaths"]
    unnamed = [name for name, measure in measures.items() if not measure]
    if deaths and (any(map(is_plain, deaths)) or len(deaths) > len(unnamed)):
        return deaths
    if not deaths and (plain := [name for name in unnamed if name and is_plain(name)]):
        return plain if not any(TOTAL.search(fold(name)) for name in unnamed) else unnamed
    found = [name for name in measures if name in deaths or name in unnamed]
    return found or [name for name, measure in measures.items() if measure == "share"]


def of_deaths(sheet: Sheet) -> dict[int, str]:
    columns = {
        n: one
        for n, one in sheet.columns.items()
        if not _is_a_rate_of_another(one, sheet) and not _ignores_age(one, sheet)
    }
    if {"q", "l"} & {one.measure for one in columns.values()}:
        return {}
    measures = {one.name: one.measure for one in columns.values() if one.measure in ("", "deaths", "share")}
    names = likeliest_deaths(measures)
    deaths = {n: one for n, one in columns.items() if one.name in names and one.measure == measures[one.name]}
    if not deaths or _title_denies(sheet, list(deaths.values())):
        return {}
    sexes = {one.sex for one in deaths.values()}
    if "" not in sexes:  # "Men" beside "Female deaths"
        deaths |= {n: one for n, one in columns.items() if not one.name and one.sex not in ("", *sexes)}
    people = {n: "population" for n, one in columns.items() if one.measure == "population"}
    return dict.fromkeys(deaths, "deaths") | people


def _is_a_rate_of_another(column: Figures, sheet: Sheet) -> bool:
    """Fractions of 1 under the same headings as whole numbers."""
    twins = (one for one in sheet.columns.values() if one is not column and one.texts == column.texts)
    is_fraction = 0 < float(np.nanmax(column.values, initial=0)) < 1
    return is_fraction and any(column.texts) and any(np.nanmax(one.values, initial=0) >= 1 for one in twins)


def _ignores_age(column: Figures, sheet: Sheet) -> bool:
    """Whether an unnamed figure among others stays the same from row to row, as a country's income does."""
    values = column.values[:300][column.values[:300] != 0]
    is_unnamed = (
        not column.measure and not is_plain(column.name) and len({o.name for o in sheet.columns.values()}) > 1
    )
    return is_unnamed and len(values) > 20 and bool(np.mean(np.diff(values) == 0) > 0.75)


def _title_denies(sheet: Sheet, columns: Sequence[Figures]) -> bool:
    """Unnamed figures are no deaths if the title speaks of people, or of rates and they have decimals."""
    if sheet.stated not in _NOT_COUNTS or sheet.in_rows or any(one.measure for one in columns):
        return False
    return sheet.stated in ("population", "burden", "l") or any(np.nansum(one.values % 1) for one in columns)


def levels_of_deaths(levels: Sequence[str]) -> dict[str, str]:
    """Where a label says what each row measures."""
    kept = likeliest_deaths({level: measure_of(level) for level in levels})
    return {level: IGNORE for level in levels if level not in kept}


def of_a_life_table(sheet: Sheet) -> dict[int, str]:
    named = {n: one.measure for n, one in sheet.columns.items() if one.measure in _OF_A_LIFE_TABLE}
    if {"q", "m", "l", "p"} & {*named.values()} or {"deaths", "population"} <= {*named.values()}:
        return named
    role = sheet.stated if sheet.stated in ("deaths", "population") and not sheet.in_rows else FIGURES
    unnamed = [
        n for n, one in sheet.columns.items() if one.measure in ("", "rate", "share") or "Lx" in one.texts
    ]
    return dict.fromkeys(unnamed, role) | named


def levels_of_a_life_table(levels: Sequence[str]) -> dict[str, str]:
    measures = {level: measure_of(level) for level in levels}
    if not {*measures.values()} & {*_OF_A_LIFE_TABLE}:
        return {}
    return {level: measure if measure in _OF_A_LIFE_TABLE else IGNORE for level, measure in measures.items()}


def look_like_norms(values: Array) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 1 and bool(np.median(known) > 0.4 and known.max() <= 1 and known[0] > 0.6)


def of_norms(sheet: Sheet) -> dict[int, str]:
    if sheet.in_rows:
        return {n: FIGURES for n, one in sheet.columns.items() if one.measure in ("", "norm")}
    errors = [n for n, one in sheet.columns.items() if any(STANDARD_ERROR.search(fold(t)) for t in one.texts)]
    others = {n: one for n, one in sheet.columns.items() if one.measure in ("", "norm") and n not in errors}
    likely = [n for n, one in others.items() if one.measure or look_like_norms(one.values)]
    likely = likely or [n for n, one in others.items() if look_like_norms(one.values / 100)]
    likely = likely or (list(others) if len(others) <= 2 else [])
    return dict.fromkeys(likely, "norm") | dict.fromkeys(errors if likely else (), "se")


def levels_of_norms(levels: Sequence[str]) -> dict[str, str]:
    is_other = re.compile(r"(?i)n|sd|sample size|.*\b(?:ci|percentile|median|lower|upper)\b.*").fullmatch
    others = {level: IGNORE for level in levels if is_other(level) or measure_of(level) not in ("", "norm")}
    return others | {level: "se" for level in levels if STANDARD_ERROR.search(fold(level))}
