"""Where imported figures should go, and what they will change."""

from dataclasses import replace

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.banded import SEX_COLUMNS, bands_by_row
from qalygui.analysis.data.own_deaths import ageless_rows
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.analysis.results.table import Field, ResultTable, Value
from qalygui.analysis.results.valuing import current_result
from qalygui.errors import InputError
from qalygui.files.importing.imported import TABLE_KEYS, Imported, whose
from qalygui.files.importing.layout import ALL, WAS_SCALED, Layout
from qalygui.files.importing.saving import from_json
from qalygui.model.mortality import life_expectancy
from qalygui.parsing.places import Place, places_named
from qalygui.parsing.words import fold

_AGES_COMPARED = (0, 20, 40, 65, 80)
_DECIMALS = 3

_ABOUT_ONE_FILE = ("sums", "large", "unreadable", "cells", "gaps")
"""Answers about the faults of one file, which are asked again of the next."""


def is_short_code(name: str) -> bool:
    """An abbreviation names no place surely: N.L. is Newfoundland, Man. Manitoba, and CA California."""
    letters = name.replace(".", "").strip()
    is_cut_word = name.endswith(".") and " " not in name
    return (len(letters) <= 2 or is_cut_word) and letters.upper() not in ("UK", "US", "USA")


def place_of(name: str) -> Place | None:
    found = () if is_short_code(name) else places_named(name)
    return found[0] if len(found) == 1 else None


def country_at(analysis: Analysis, name: str) -> Population | None:
    """The workbook's country of this name, or of this place under any of its names."""
    place = place_of(name)
    return analysis.find(name) or next(
        (p for p in analysis.populations if place and place_of(p.name) == place), None
    )


def relatives(analysis: Analysis, name: str) -> list[str]:
    """The workbook's countries that are the whole of this place, and then its other parts."""
    if (place := place_of(name)) is None:
        return []
    whole = place.within or place.code
    others = ((other, place_of(other)) for other in analysis.names)
    kin = [(bool(p.within), other) for other, p in others if p and whole in (p.code, p.within)]
    return [other for _, other in sorted(kin, key=lambda found: found[0])]


def suggested_name(imported: Imported, analysis: Analysis, from_page: bool = False) -> str:
    """The area that the file names. ``from_page``: the import was begun on a page of the country in view."""
    area, in_view = imported.source.area, analysis.current.name
    if not area:
        return "" if imported.kind == "life-table" and not from_page else in_view
    was_chosen = any(area in level for levels in imported.layout.keep.values() for level in levels)
    if (
        from_page
        and not was_chosen
        and in_view in relatives(analysis, area)
        and imported.kind != "life-table"
    ):
        return in_view
    if found := country_at(analysis, area):
        return found.name
    place = place_of(area)
    return (place.name if place else area)[: edits.MAX_NAME]


def loss_per_death(analysis: Analysis, country: str) -> float | None:
    """Discounted QALYs, under the scenario that leads for that country; None if the country has no result."""
    if (found := analysis.find(country)) is None:
        return None
    viewed = replace(analysis, country=found.name)
    try:
        return float(current_result(viewed).mean[viewed.scenario_row][2])
    except InputError:
        return None


def has_layout(source: Source) -> bool:
    return any(part.layout and not part.lender for part in source.parts().values())


def layout_for_update(source: Source) -> Layout:
    """That of a table's import, less what ties it to that year's file. The sexes may have been imported apart."""
    if not has_layout(source):
        raise InputError("This table was not imported from a file, so there is no layout to apply again.")
    texts = dict.fromkeys(part.layout for part in source.parts().values() if part.layout and not part.lender)
    first, *others = map(from_json, texts)
    stale = {*_ABOUT_ONE_FILE, *["sex"] * bool(others)}
    stale |= set() if fold(first.answers.get("year", "")) == ALL else {"year"}
    return first._replace(
        tables=tuple(table for one in (first, *others) for table in one.tables),
        answers={
            WAS_SCALED if key == "times" else key: one
            for key, one in first.answers.items()
            if key not in stale
        },
    )


def differences(before: Analysis, after: Analysis, country: str, kind: str) -> ResultTable:
    """What an import changes in one table of a country: its source, its figures and the result."""
    old, new = (analysis.population(country) for analysis in (before, after))
    tables = old.table(TABLE_KEYS[kind]), new.table(TABLE_KEYS[kind])
    rows: list[list[Value]] = []
    for field in ("area", "period", "cause"):
        was, now = (getattr(table.source, field) for table in tables)
        rows += [[field.capitalize(), was or "–", now or "–", ""]] if was != now else []
    figures = [
        _expectancies(one) if kind == "life-table" else _by_band(table)
        for one, table in zip((old, new), tables, strict=True)
    ]
    for found, analysis in zip(figures, (before, after), strict=True):
        if (loss := loss_per_death(analysis, country)) is not None:
            found["QALYs lost per death"] = round(loss, 2)
    names = dict.fromkeys(["QALYs lost per death", *figures[1], *figures[0]])
    for name in names:
        was, now = (found.get(name) for found in figures)
        if was != now:
            change = "" if was is None or now is None else f"{round(now - was, _DECIMALS):+,.10g}"
            rows.append(
                [
                    name,
                    *("–" if value is None else f"{round(value, _DECIMALS):,.10g}" for value in (was, now)),
                    change,
                ]
            )
    fields = [
        Field("what", "What differs"),
        Field("old", "Now"),
        Field("new", "New file"),
        Field("change", "Change"),
    ]
    return ResultTable("What differs", fields, rows or [["Nothing", "", "", ""]])


def _expectancies(population: Population) -> dict[str, float]:
    inputs = check_country(population).inputs
    by_sex = zip(("male", "female"), map(life_expectancy, inputs.q), strict=True) if inputs else ()
    return {
        f"{whose(sex)}: years left at {age}": round(float(e[age]), 2)
        for sex, e in by_sex
        for age in _AGES_COMPARED
    }


def _by_band(table: Table) -> dict[str, float]:
    found = {}
    for sex, key in SEX_COLUMNS.items():
        cells = {band.label(): table[key][row] for row, band in bands_by_row(table).items()}
        cells |= {f"{table['low'][row]} age": table[key][row] for row in ageless_rows(table)}
        numbers = {band: cell for band, cell in cells.items() if isinstance(cell, float)}
        if numbers and table.schema.key == "deaths":
            found[f"{whose(sex)}: all ages"] = sum(numbers.values())
        found |= {f"{whose(sex)}: {band}": value for band, value in numbers.items()}
    return found
