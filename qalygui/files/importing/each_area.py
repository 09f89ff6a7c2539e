"""A country for every area of a file of life tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from qalygui.analysis.data.schemas import FACTS
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.analysis.library import world
from qalygui.analysis.library.countries import library_country
from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.importing import adding, sets
from qalygui.files.importing.effects import is_short_code, place_of
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.importing import converted, read_for
from qalygui.files.importing.kinds import LIFE_TABLE
from qalygui.files.importing.layout import FIGURES, Layout
from qalygui.files.importing.life_tables.measures import MEASURES
from qalygui.files.importing.pages import Files
from qalygui.files.importing.questions import Chooser, Note, listing
from qalygui.files.importing.reader.long import Long, key
from qalygui.parsing.places import Place, places_among
from qalygui.progress import Progress, part_of

_JOIN = " · "


class EachArea(NamedTuple):
    analysis: Analysis
    added: dict[str, Imported]
    """By the country's name."""
    notes: list[Note]


def areas_in(long: Long) -> list[str]:
    """The labels that tell a file's life tables apart."""
    present = long.present("measure")
    measure = next((one for one in (*MEASURES, FIGURES) if one in present), present[0])
    return sets.telling(long.take(long["measure"] == measure))


def without_area(layout: Layout) -> Layout:
    """With every area read, where one was chosen."""
    roles = {label.name: label.role for label in layout.labels()}
    areas = [name for name in layout.keep if roles.get(name) == "area"] or list(layout.keep)[:1]
    return layout._replace(keep={name: kept for name, kept in layout.keep.items() if name not in areas})


def read_each_area(
    files: Files, layout: Layout, analysis: Analysis, progress: Progress | None = None
) -> tuple[dict[str, Imported], dict[str, str]]:
    """Each area's life table, and the reason for each area that has none."""
    long = read_for(files, layout, LIFE_TABLE)
    if not (names := areas_in(long)):
        raise InputError(f"{files.name()} holds one area only. Import it as one country.")
    areas = long.frame.groupby([*map(key, names)], observed=True, sort=False)
    limits.check_count(areas.ngroups, limits.MAX_COUNTRIES, "areas", files.name())
    found, failed = {}, {}
    for number, (levels, frame) in enumerate(areas):
        area, own = _JOIN.join(filter(None, levels)), layout
        part_of(progress, 0, 1)(number / areas.ngroups, f"Reading {area}")
        for name, level in zip(names, levels, strict=True):
            own = own.keeping(name, (level,))
        part = replace(long, frame=frame.reset_index(drop=True), ledger=[])
        imported = converted(part, Chooser(own, analysis), LIFE_TABLE)
        if imported.error:
            failed[area] = imported.error
            continue
        parts = imported.source.parts().items()
        imported.source = imported.source.with_parts({sex: one._replace(area=area) for sex, one in parts})
        found[area] = imported
    if not found:
        raise next(iter(failed.values()))
    return found, {area: str(error) for area, error in failed.items()}


def add_each_area(
    files: Files, layout: Layout, analysis: Analysis, like: str = "", progress: Progress | None = None
) -> EachArea:
    """A new country takes its other tables from ``like``, else from the library. One that is there keeps its own."""
    like, lenders = adding.lenders_like(analysis, like)
    found, failed = read_each_area(files, layout, analysis, progress)
    names = {area: area.rpartition(_JOIN)[2] for area in found}
    names = names if len(set(names.values())) == len(names) else {area: area for area in found}
    places = places_among([name for name in names.values() if not is_short_code(name)])
    known = {place: name for name in reversed(analysis.names) if (place := place_of(name))}
    added: dict[str, Imported] = {}
    unknown = []
    for area, imported in found.items():
        place = places.get(names[area])
        name = known.get(place, place.name) if place and not analysis.find(names[area]) else names[area]
        name = (area if name in added else name)[: edits.MAX_NAME]
        if not (analysis.find(name) or like):
            if (start := _from_library(place, name)) is None:
                unknown.append(area)
                continue
            analysis = edits.add_countries(analysis, [start])
        analysis = adding.add(analysis, imported, name, lenders)
        added[analysis.current.name] = imported
    if not added:
        raise InputError(
            f"The library knows none of these areas: {listing(unknown, 5)}. "
            "Name a country to lend the rest, with --like."
        )
    return EachArea(analysis, added, _notes(added, failed, unknown, like))


def _from_library(place: Place | None, name: str) -> Population | None:
    """The library's country; for a state, that of its whole, with every table marked as borrowed."""
    if place is None or (area := world.areas().get(place.code) or world.areas().get(place.within)) is None:
        return None
    country = library_country(area.nearest(None), name=name)
    if area.place == place:
        return country
    tables = (
        edits.lent(table, area.place.name) for table in (country.life_table, country.norms, country.deaths)
    )
    facts = Table.of(FACTS, {"discount": country.facts["discount"]})
    life_table, norms, deaths = tables
    return Population(name, life_table, norms, deaths, facts)


def _notes(
    added: Mapping[str, Imported], failed: Mapping[str, str], unknown: list[str], like: str
) -> list[Note]:
    """What holds for many areas is said once."""
    areas: dict[Note, list[str]] = {}
    for name, imported in added.items():
        for note in imported.notes:
            areas.setdefault(note, []).append(name)
    notes = [
        note if len(names) == len(added) else note._replace(text=f"{listing(names, 3, ', ')}: {note.text}")
        for note, names in areas.items()
    ]
    notes += [Note("warning", f"{area} was left out. {reason}") for area, reason in failed.items()]
    if unknown:
        text = f"Left out, since the library has no norms or deaths for them: {listing(unknown, 8)}."
        notes.append(Note("warning", f"{text} To add them too, name a country to borrow from (--like)."))
    lender = like or "the library"
    return [
        *notes,
        Note("notice", f"New countries take their norms, discount rate and any deaths from {lender}."),
    ]
