"""Putting imported figures into a country, with a record of where they came from."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from qalygui.analysis.data.banded import SEX_COLUMNS, banded_table
from qalygui.analysis.data.own_deaths import OTHER_SEX
from qalygui.analysis.data.schemas import COUNTRY_TABLES, DEATHS, FACTS, LIFE_TABLE, NORMS
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.library.countries import library_country
from qalygui.analysis.library.editions import Edition
from qalygui.analysis.library.world import Area, find_area
from qalygui.errors import InputError
from qalygui.files.importing.deaths.joining import deaths_table
from qalygui.files.importing.effects import country_at
from qalygui.files.importing.imported import TABLE_KEYS, Imported
from qalygui.files.importing.layout import ALL
from qalygui.files.importing.questions import listing, matching
from qalygui.files.importing.saving import from_json
from qalygui.model import AGES
from qalygui.parsing.bands import Band
from qalygui.parsing.periods import date_of
from qalygui.parsing.words import name_key


def lacking(analysis: Analysis, country: str, imported: Imported) -> list[str]:
    """The keys of the tables that the country would still be without, in whole or for one sex."""
    population = analysis.find(country)
    own = TABLE_KEYS[imported.kind]
    keys = []
    for key in (LIFE_TABLE.key, NORMS.key, DEATHS.key):
        held = [c for c in SEX_COLUMNS.values() if population and _has(population.table(key), c)]
        if (key != own and not held) or (
            key == own == LIFE_TABLE.key and (sex := imported.only_sex) and OTHER_SEX[sex] not in held
        ):
            keys.append(key)
    return keys


def _has(table: Table, key: str) -> bool:
    return any(column.key == key for column in table.schema.columns) and table.has(key)


def edition_for(area: Area, imported: Imported | None) -> Edition:
    """Deaths are valued on the table that serves their year."""
    if imported and imported.kind == "deaths":
        return area.nearest(date_of(imported.source.period))
    return area.edition()


def lenders_like(
    analysis: Analysis, like: str, imported: Imported | None = None
) -> tuple[str, dict[str, str | Table]]:
    """The name of a country of the workbook, else of the library; and all its tables, as ``add`` takes them."""
    if not like:
        return "", {}
    if found := country_at(analysis, like):
        return found.name, {schema.key: found.name for schema in COUNTRY_TABLES}
    try:
        country = library_country(edition_for(find_area(like), imported))
    except InputError as error:
        raise InputError(
            f"The workbook has no “{like}”, only: {listing(analysis.names, 12)}. {error}"
        ) from error
    return country.name, {one.key: edits.lent(country.table(one.key), country.name) for one in COUNTRY_TABLES}


def add(analysis: Analysis, imported: Imported, country: str, lenders: Mapping[str, str | Table]) -> Analysis:
    """Add the figures to a country, new or not, and bring it into view.

    ``lenders`` gives, by table key, the country to borrow from or a ready table; ``facts`` names the
    country whose discount rate a new one takes.
    """
    if (found := analysis.find(country)) is None:
        name = edits.valid_name(analysis, country)
        analysis = edits.add_countries(analysis, [edits.blank_population(name, analysis.current)])
        if lender := lenders.get(FACTS.key):
            facts = lender if isinstance(lender, Table) else analysis.population(lender).facts
            analysis = edits.set_fact(analysis, name, "discount", facts["discount"][0])
            analysis = edits.set_source(analysis, TableRef(name, FACTS.key), Source())
    else:
        name = found.name
    for key in lacking(analysis, name, imported):
        if isinstance(lender := lenders.get(key), Table):
            analysis = edits.replace_table(analysis, TableRef(name, key), lender)
        elif lender:
            analysis = edits.borrow(analysis, TableRef(name, key), lender)
    population = analysis.population(name)
    table = (
        _life_table(population, imported)
        if imported.life_tables
        else _with_errors(_banded(population, imported), imported)
    )
    analysis = edits.replace_table(analysis, TableRef(name, table.schema.key), table)
    if imported.kind == "deaths":  # the old total was of the old deaths
        facts = population.facts.with_cells({(0, "deaths"): None, (0, "deaths_label"): None})
        analysis = edits.replace_table(analysis, TableRef(name, FACTS.key), facts)
    return replace(analysis, country=name)


def _life_table(population: Population, imported: Imported) -> Table:
    tables, old = imported.life_tables, population.life_table
    columns: dict[str, list[object]] = {"age": list(range(AGES))}
    for sex in ("male", "female"):
        if table := tables.get(sex) or tables.get("persons"):
            columns[sex] = table.q.tolist()
        else:
            by_age = dict(zip(old["age"], old[sex], strict=True))
            columns[sex] = [by_age.get(float(age)) for age in range(AGES)]
    sex = imported.only_sex
    source = imported.source
    kept = sex and old.has(OTHER_SEX[sex])
    return Table.of(LIFE_TABLE, columns, _with_other_sex(source, sex, old.source) if kept else source)


def _with_other_sex(new: Source, sex: str, old: Source) -> Source:
    return new.with_parts({sex: new, OTHER_SEX[sex]: old.of_sex(OTHER_SEX[sex])})


def _are_chosen_alike(new: Source, old: Source) -> bool:
    """Whether two imports chose the same within their files, besides the year."""
    if not (new.layout and old.layout):
        return new.layout == old.layout
    first, second = from_json(new.layout), from_json(old.layout)
    if second.flags:  # only the user's own words were saved
        words = [*second.flags.areas, *second.flags.columns, *dict(second.flags.where).values()]
        chosen = [
            *chain(*first.keep.values()),
            first.answers.get("column", ""),
            new.area,
            *[ALL] * len(first.added),
        ]
        return all(matching(word, chosen) for word in words) and bool(words or not first.keep)
    is_same_column = first.answers.get("column") == second.answers.get("column")
    return is_same_column and (first.keep, first.added) == (second.keep, second.added)


def _keeping_comorbidity(new: Table, old: Table) -> Table:
    """Newer figures for the same cause keep the SMR and qCM that the user gave it."""
    is_users = old.comorbidity.choice != "paper" and not old.source.lender
    cause = name_key(new.source.cause)
    is_same = cause == name_key(old.source.cause) and (cause or _are_chosen_alike(new.source, old.source))
    return replace(new, comorbidity=old.comorbidity) if is_users and is_same else new


def _banded(population: Population, imported: Imported) -> Table:
    source = imported.source
    if imported.kind == "deaths":
        return _keeping_comorbidity(deaths_table(imported, population.deaths), population.deaths)
    if not (sex := imported.only_sex):
        return banded_table(NORMS, imported.banded, source)
    old = population.norms
    other = OTHER_SEX[sex]
    kept = other if old.has(other) else "value"
    if not old.has(kept):
        return banded_table(NORMS, imported.banded, source)
    earlier = _norms_by_band(old, kept)
    by_sex = _on_common_bands({sex: imported.banded[sex], other: earlier})
    table = banded_table(NORMS, by_sex, _with_other_sex(source, sex, old.source))
    errors = {old["low"][row]: old[f"{kept}_se"][row] for row in old.filled_rows()}
    starts = [band.low for band in earlier]
    own_starts = (starts[max(0, bisect_right(starts, band.low) - 1)] for band in by_sex[other])
    return table.with_column(f"{other}_se", [errors.get(start) for start in own_starts])


def _with_errors(table: Table, imported: Imported) -> Table:
    """Each band has the standard error of the published band that it lies in, or that filled it."""
    for sex, errors in imported.errors.items():
        norms = imported.banded[sex]
        by_start = {band.low: error for band, error in errors.items()}
        if 0 not in by_start and norms[next(iter(norms))] == norms.get(next(iter(errors))):
            by_start[0] = next(iter(errors.values()))
        starts = [band.low for band in norms]
        own = (starts[bisect_right(starts, low) - 1] for low in table["low"] if isinstance(low, float))
        table = table.with_column(f"{SEX_COLUMNS[sex]}_se", [by_start.get(start) for start in own])
    return table


def _norms_by_band(table: Table, key: str) -> dict[Band, float]:
    figures = {}
    for row in table.filled_rows():
        low, high, value = (table[column][row] for column in ("low", "high", key))
        if not isinstance(low, float) or not isinstance(value, float) or isinstance(high, str):
            raise InputError(
                "The country's norms have errors, so one sex's can't be added to them. Correct them first."
            )
        figures[Band(int(low), None if high is None else int(high))] = value
    return dict(sorted(figures.items(), key=lambda item: item[0].low))


def _on_common_bands(by_sex: Mapping[str, Mapping[Band, float]]) -> dict[str, dict[Band, float]]:
    """Cut each sex's bands at the other's edges, which changes no age's norm."""
    lows = sorted({band.low for figures in by_sex.values() for band in figures})
    bands = [Band(low, high and high - 1) for low, high in zip(lows, [*lows[1:], None], strict=True)]
    return {
        sex: {
            band: next(
                (v for b, v in reversed([*figures.items()]) if b.low <= band.low),
                next(iter(figures.values())),
            )
            for band in bands
        }
        for sex, figures in by_sex.items()
    }
