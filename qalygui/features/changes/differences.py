"""Every input, source and setting that differs between two analyses."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.banded import bands_by_row, is_banded
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import datasets_of
from qalygui.analysis.data.method import OPTIONS, SETTINGS
from qalygui.analysis.data.schemas import FACTS, LIFE_TABLE, SCENARIOS, analysis_tables
from qalygui.analysis.data.settings import CountriesSetting
from qalygui.analysis.data.source import SEXES, Source
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing.edits import infer_unit
from qalygui.analysis.results.table import Field, ResultTable
from qalygui.errors import InputError
from qalygui.feature import Feature, features
from qalygui.features.changes.figures import differing_figures
from qalygui.features.changes.pairs import paired
from qalygui.files.workbook.names import INPUT_TITLES
from qalygui.model.loss import life_expectancy
from qalygui.parsing.bands import parse_bands
from qalygui.parsing.numbers import Cell, cell_text

Facts = Mapping[str, Cell]
"""Each thing that may differ, by the words for it."""
_SAME_NUMBER = 1e-13  # a spreadsheet rounds to 15 digits when it saves
_MOST_AGES_LISTED = 12
_MOST_FIGURES, _MOST_FIGURES_IN_BRIEF = 100_000, 200
_SOURCE_FIELDS = {
    "lender": "borrowed from",
    "layout": "import choices",
    "left_out": "left out",
    "modified": "edited",
}


class Difference(NamedTuple):
    country: str | None
    what: str
    old: Cell
    new: Cell


def _is_same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=_SAME_NUMBER)
    return old == new


def _differing(country: str | None, old: Facts, new: Facts) -> list[Difference]:
    every = (Difference(country, what, old.get(what), new.get(what)) for what in {**new, **old})
    return [difference for difference in every if not _is_same(difference.old, difference.new)]


def _row_names(table: Table) -> dict[int, str]:
    """Rows are paired by what they are for, so an inserted row moves no other."""
    bands = bands_by_row(table) if is_banded(table.schema) else {}
    naming = [column.key for column in table.schema.columns if column.identifies]
    names, seen = {}, Counter[str]()
    for row in table.filled_rows():
        name = " ".join(filter(None, (cell_text(table[key][row]) for key in naming)))
        if row in bands:
            name = f"ages {bands[row].label()}"
        elif table.schema is LIFE_TABLE:
            name = f"age {name}"
        name = name or f"row {row + 1}"
        seen[name] += 1
        names[row] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return names


def _cells(table: Table) -> Facts:
    rows = _row_names(table)
    return {
        f"{table.schema.title}, {name}, {column.title}": table[column.key][row]
        for column in table.schema.columns
        if not column.identifies
        for row, name in rows.items()
    }


def _source_cell(value: object) -> Cell:
    if isinstance(value, tuple):
        return " ".join(omission.what for omission in value) or None
    return "yes" if value is True else str(value or "") or None


def _source_differences(country: str | None, title: str, old: Source, new: Source) -> Iterator[Difference]:
    for sex in SEXES if old.by_sex or new.by_sex else [""]:
        what = f"{title}, source" + (f" of the {sex}s" if sex else "")
        before, after = (
            {
                f"{what}: {_SOURCE_FIELDS.get(field, field)}": _source_cell(value)
                for field, value in source.of_sex(sex)._asdict().items()
            }
            for source in (old, new)
        )
        yield from _differing(country, before, after)


def _life_tables_in_brief(old: Population, new: Population, found: list[Difference]) -> list[Difference]:
    """A whole new life table is one line for each sex, with its life expectancy."""
    before, after = check_country(old).q, check_country(new).q
    if len(found) <= _MOST_AGES_LISTED or before is None or after is None:
        return found
    lines = []
    for index, sex in enumerate(SEXES):
        if ages := sum(
            not _is_same(a, b) for a, b in zip(before[index].tolist(), after[index].tolist(), strict=True)
        ):
            what = f"{LIFE_TABLE.title}, {sex}: {ages} of the ages. Life expectancy at birth"
            then, now = (round(float(life_expectancy(q[index])[0]), 2) for q in (before, after))
            lines.append(Difference(new.name, what, then, now))
    return lines or found


def _single_figures(country: Population) -> Facts:
    titles = {column.key: column.title for column in FACTS.columns} | {
        "deaths": "Total of deaths, as entered"
    }
    return {
        "Name": country.name,
        **{title: country.facts[key][0] for key, title in titles.items()},
        "Deaths by age are": country.deaths.unit or infer_unit(country.deaths),
    }


def _comorbidity(analysis: Analysis, country: Population) -> Facts:
    """With the SMR and qCM that lead for its deaths."""
    row = analysis.chosen_row if country.takes_scenarios else 0
    _, smr, qcm = analysis.scenarios_for(country).rows()[row]
    return {
        "The deaths are valued at": "the scenarios" if country.takes_scenarios else "their own SMR and qCM",
        "SMR of the deaths": smr,
        "qCM of the deaths": qcm,
    }


def _of_country(old: Population, new: Population, in_brief: bool) -> Iterator[Difference]:
    yield from _differing(new.name, _single_figures(old), _single_figures(new))
    for key, title in INPUT_TITLES.items():
        before, after = old.table(key), new.table(key)
        if key != FACTS.key and before.cells != after.cells:
            found = _differing(new.name, _cells(before), _cells(after))
            yield from _life_tables_in_brief(old, new, found) if in_brief and key == LIFE_TABLE.key else found
        if before.source != after.source:
            yield from _source_differences(new.name, title, before.source, after.source)


def _options(analysis: Analysis, names: Mapping[str, str]) -> Facts:
    """With the defaults, so that a blank is never shown for one. ``names`` has each country's name by its id."""
    settings = [*SETTINGS.values(), *(s for feature in features() for s in feature.part("saved").SETTINGS)]
    if_blank = {option.label: option.if_blank for option in OPTIONS.values() if option.if_blank}
    found = dict(analysis.settings)
    for setting in settings:
        try:
            value = setting.get(analysis)
        except InputError:
            continue  # it stays as it was typed
        if isinstance(setting, CountriesSetting):
            found[setting.label] = "; ".join(names.get(item, item) for item in value) or None
        else:
            found[setting.label] = if_blank.get(setting.label) if value is None else setting.cell(value)
    scenario = analysis.tables[SCENARIOS.key]["name"][analysis.chosen_row]
    return {"Scenario in the headline": scenario or f"row {analysis.chosen_row + 1}", **found}


def _has_open_band(analysis: Analysis) -> bool:
    own = (band for country in analysis.populations for band in bands_by_row(country.deaths).values())
    held = (band for one in chain(*analysis.datasets.values()) for band in parse_bands(one.deaths.headings))
    return any(band and band.high is None for band in chain(own, held))


def _may_share_a_rate(analysis: Analysis) -> bool:
    """Only a library country, or a table of many sets of deaths, can bring one rate for all."""
    return any(analysis.datasets.values()) or any(country.library for country in analysis.populations)


def _has_effect(option: Difference, old: Analysis, new: Analysis) -> bool:
    """Two values of an option may come to the same thing in both workbooks."""
    values = {option.old, option.new}
    if option.what == OPTIONS["within_band"].label and values == {"auto", "midpoint"}:
        return _has_open_band(old) or _has_open_band(new)
    if option.what == OPTIONS["discount"].label and values == {"own", OPTIONS["discount"].if_blank}:
        return _may_share_a_rate(old) or _may_share_a_rate(new)
    return True


def _about(dataset: Dataset) -> Facts:
    labels = dataset.deaths.labels
    return {
        "name": dataset.name,
        "the figures are": dataset.deaths.measure or None,
        **{f"role of “{label.heading}”": label.role for label in labels},
        **{f"totals of “{label.heading}”": "; ".join(sorted(label.totals)) or None for label in labels},
        **dataset.settings,
    }


def _of_dataset(title: str, old: Dataset, new: Dataset, in_brief: bool) -> Iterator[Difference]:
    found = _differing(None, _about(old), _about(new))
    most = _MOST_FIGURES_IN_BRIEF if in_brief else _MOST_FIGURES
    figures, count = differing_figures(old.deaths, new.deaths, _SAME_NUMBER, most)
    found += [Difference(None, *figure) for figure in figures]
    if count > most:
        found.append(Difference(None, f"{count - most:,} more figures", None, "differ"))
    found += _source_differences(None, "deaths", old.deaths.source, new.deaths.source)
    for schema in {table.schema: None for table in (*new.tables.values(), *old.tables.values())}:
        before, after = old.table(schema), new.table(schema)
        if before != after:
            found += _differing(None, _cells(before), _cells(after))
            found += _source_differences(None, schema.title, before.source, after.source)
    return (difference._replace(what=f"{title}, {difference.what}") for difference in found)


def _of_datasets(
    feature: Feature, old: Sequence[Dataset], new: Sequence[Dataset], in_brief: bool
) -> Iterator[Difference]:
    """They are paired by name; and those that are left over, in order."""
    before, after = ({dataset.name: dataset for dataset in held} for held in (old, new))
    gone, added = [d for d in old if d.name not in after], [d for d in new if d.name not in before]
    kept = ((before[name], dataset) for name, dataset in after.items() if name in before)
    for first, second in (*kept, *zip_longest(gone, added)):
        title = f"{feature.title} “{(second or first).name}”"
        if first is None:
            yield Difference(None, title, "not in the workbook", "added")
        elif second is None:
            yield Difference(None, title, "in the workbook", "removed")
        elif first != second:
            yield from _of_dataset(title, first, second, in_brief)


def differences(old: Analysis, new: Analysis, in_brief: bool = False) -> list[Difference]:
    pairs = paired(old, new)
    old_names = {before.id: (after or before).name for before, after in pairs if before}
    found = _differing(None, _options(old, old_names), _options(new, {p.id: p.name for p in new.populations}))
    found = [option for option in found if _has_effect(option, old, new)]
    for key, schema in analysis_tables().items():
        first, second = (analysis.table(TableRef(None, key)) for analysis in (old, new))
        if first != second:
            found += _differing(None, _cells(first), _cells(second))
            found += _source_differences(None, schema.title, first.source, second.source)
    for feature in features():
        found += _of_datasets(feature, datasets_of(old, feature.key), datasets_of(new, feature.key), in_brief)
    for before, after in pairs:
        if before and after and before != after:
            if not (before.takes_scenarios and after.takes_scenarios):  # else the scenarios are listed
                found += _differing(after.name, _comorbidity(old, before), _comorbidity(new, after))
            found += _of_country(before, after, in_brief)
        elif before and not after:
            found.append(Difference(before.name, "Country", "in the workbook", "removed"))
        elif after and not before:
            found.append(Difference(after.name, "Country", "not in the workbook", "added"))
    return found


def differences_table(found: list[Difference], old_name: str = "Old", new_name: str = "New") -> ResultTable:
    fields = [Field("country", "Country"), Field("what", "What"), Field("old", "Old"), Field("new", "New")]
    return ResultTable(f"What differs between {old_name} and {new_name}", fields, found)
