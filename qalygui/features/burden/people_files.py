"""Populations as a kind of table for the importer: an area, perhaps a year, and a number of people."""

import re
from collections.abc import Collection
from functools import partial

from qalygui.analysis.checks.findings import Findings
from qalygui.analysis.library.matching import places_of
from qalygui.errors import InputError
from qalygui.features.burden.choices import people_in
from qalygui.features.burden.schemas import PEOPLE
from qalygui.files.importing import records
from qalygui.files.importing.guessing.measures import Sheet
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Label, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import OTHER_SET, Long, key
from qalygui.parsing.gaps import is_gap
from qalygui.parsing.headings import band_in, heading_role
from qalygui.parsing.periods import is_period, period_in
from qalygui.parsing.words import Words, fold, name_key, plain_words

_OF_PEOPLE = Words(r"^(?:pop(?:estimate|ulation)?|people|persons|(?:obs_)?value|all ages)[ _]?(?:\d{4})?$")
_EXPECTED = "It needs the columns area and population, and may have year; or a column for each year."


def _role_of(heading: str) -> str:
    if _OF_PEOPLE.search(fold(heading)):
        return "population"
    return role if (role := heading_role(heading)) in ("area", "year") else ""


def _roles_of(sheet: Sheet) -> dict[int, str]:
    """The columns that are plainly of people; else those of years; else any that speak of people, or the only one."""
    lowest = {column: (*one.texts, "")[0] for column, one in sheet.columns.items()}
    found = (
        [column for column, text in lowest.items() if _OF_PEOPLE.search(fold(text))]
        or [column for column, text in lowest.items() if is_period(text)]
        or [
            column
            for column, one in sheet.columns.items()
            if one.measure == "population" and not band_in(lowest[column])
        ]
        or [column for column, text in lowest.items() if not text and len(lowest) == 1]
    )
    return dict.fromkeys(found, "population")


def _amended(page: Page, table: Table) -> Table:
    """A blank year is every year. Headings such as "Population 2019" give theirs."""
    labels = [one._replace(fill=False) if one.role == "year" and one.columns else one for one in table.labels]
    headings = [page.text(row, column) for row in table.headings[-1:] for column in table.figures]
    if (
        headings
        and all(map(period_in, headings))
        and all(one.role != "year" or one.is_titled for one in labels)
    ):
        labels = [
            *(one for one in labels if one.role != "year"),
            Label("Year", "year", rows=table.headings[-1:]),
        ]
    return table._replace(labels=tuple(labels))


def _matches(texts: Collection[str], areas: Collection[str]) -> dict[str, str]:
    """The areas under the file's names for them: whatever their letter case, else their accents, else as places."""
    by_name = {plain_words(area): area for area in areas} | {name_key(area): area for area in areas}
    by_place = {place: area for area, place in places_of(areas).items()}
    names = {text: text.lstrip(". ") for text in texts if re.search(r"\w", text)}  # a full stop may indent
    placed = {name: by_place.get(place) for name, place in places_of(set(names.values())).items()}
    found = {
        text: by_name.get(name_key(name)) or by_name.get(plain_words(name)) or placed.get(name)
        for text, name in names.items()
    }
    return {text: area for text, area in found.items() if area}


def _areas_label(long: Long, areas: Collection[str]) -> tuple[Label | None, dict[str, str]]:
    """The label that names the most of the areas, and which each of its levels is."""
    found = {label: _matches(long.present(key(name)), areas) for name, label in long.labels.items()}
    best = max(found, key=lambda one: (len(set(found[one].values())), one.role == "area"), default=None)
    if best and found[best]:
        return best, found[best]
    if areas and (len(areas) > 1 or records.labelled(long, "area")):
        some = ", ".join(list(areas)[:3])
        raise InputError(
            f"{long.name()} has no populations for the areas of the deaths, such as {some}. {_EXPECTED}"
        )
    return records.labelled(long, "area"), {}


def _read(areas: Collection[str], long: Long, chooser: Chooser, result: Imported) -> None:
    long = records.multiplied(records.one_table(long, chooser, may_be_added=True), ["population"], chooser)
    label, ours = _areas_label(long, areas)
    if label and ours:
        long = long.leave(~long.label(label.name).isin(ours), OTHER_SET)
    labels = {"area": label, "year": records.labelled(long, "year")}
    found = records.records(records.added_up(long, labels.values(), chooser), labels, chooser)
    found = found.with_cells(
        area=[ours.get(text, text) or next(iter(areas), None) for text in found.of("area")],
        year=[year and (period_in(year) or year) for year in found.of("year")],
    )
    others = found.long.frame.drop_duplicates("row").set_index("row")[[*map(key, long.labels)]]
    is_copy = found.cells.join(others.loc[found.places["row"]].reset_index(drop=True)).duplicated()
    found = found.take(~found.cells["population"].map(is_gap) & ~is_copy)
    if found.cells.empty:
        raise InputError(f"{long.name()}: every population is blank. {_EXPECTED}")
    records.refuse_repeats(found, ("area", "year"), may_be_added=True)
    result.made = found.table(PEOPLE)
    people_in(checked := Findings(None, result.made))
    for problem in checked.problems:
        raise InputError(f"{found.where(problem.rows[0], problem.column or '')}: {problem.message}")


def people_kind(areas: Collection[str] = ()) -> Kind:
    """It reads the rows for these areas, under these names; with none, every row."""
    return Kind(
        "people",
        "Populations",
        {"area": "Area", "year": "Year", "label": "Another label"},
        {"population": "Population"},
        _roles_of,
        partial(_read, areas),
        role_of=_role_of,
        amended=_amended,
        wholes=("population",),
        preview=lambda imported: records.shown(imported.made),
    )


KIND = people_kind()
