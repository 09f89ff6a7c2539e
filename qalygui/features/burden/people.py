"""The population behind each sum: the user's figures, else the file's, else the library's."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qalygui.analysis.data.death_table import ALL_AGES, PERSONS, SEXES
from qalygui.analysis.data.memo import remember
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.library import world
from qalygui.analysis.library.editions import DEFAULT_YEAR
from qalygui.analysis.library.matching import places_of
from qalygui.features.burden.nesting import Doubt
from qalygui.features.burden.questions import Question, about_rate
from qalygui.features.burden.selecting import Selection, levels_of, note
from qalygui.features.burden.sets import AREA, BAND, SEX, WHOLE, YEAR, Key, Sets, years_in
from qalygui.features.burden.sums import Sums, kept_rows
from qalygui.features.burden.valuing import Valued
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.words import name_key

if TYPE_CHECKING:
    import pandas as pd

LIBRARY = "the library's"
ORIGINS = "entered under Populations", "the file's", LIBRARY
_OWN_AREA = "area before any merger"


class Populations(NamedTuple):
    people: Array
    """For each group, its mean population; NaN where that of any of its areas is not known."""
    notes: list[Problem]
    question: Question | None
    """What must be answered before some area can have a rate."""


def _of_other_years(sums: Sums) -> list[Problem]:
    """Where an area's only population is for another year than its deaths."""
    valued, sets = sums.valued, sums.valued.sets
    lone = {area: next(iter(given)) for area, given in _entered(valued).items() if len(given) == 1}
    if not any(lone.values()):
        return []
    areas, years = (sets.keys[name] for name in (AREA, YEAR))
    pairs = sets.frame([areas, years], kept=sums.selection.kept).groupby([AREA, YEAR]).size().index
    named = ((areas.levels[area], years_in(years.levels[year])) for area, year in pairs)
    other = [area for area, period in named if lone.get(area) and set(period) - set(lone[area])]
    text = (
        f"{listed(list(dict.fromkeys(other)))}: the one population that is given serves for other years too."
    )
    return [note("notice", text)] if other else []


def _for_years(given: Mapping[range, float], years: range) -> float:
    """That of the period; else the mean of its years; else the one for every year, or the only one."""
    within = [count for period, count in given.items() if len(period) == 1 and period[0] in years]
    if years in given or within:
        return given.get(years) or float(np.mean(within))
    return given.get(range(0), next(iter(given.values())) if len(given) == 1 else np.nan)


@cache
def _library_people(code: str, sex: str | None) -> tuple[list[float], Array]:
    """The years for which the library has a country's population, and the logarithm of each."""
    area = world.areas().get(code)
    years = sorted({float(np.mean(years_in(e.period))) for e in area.editions}) if area else []
    known = {year: count for year in years if area and (count := area.population(year, sex))}
    return list(known), np.log(list(known.values()))


def _from_library(code: str, years: range, sex: str | None) -> float:
    known, logarithms = _library_people(code, sex)
    if not known or not years or not known[0] <= years[0] <= years[-1] <= known[-1]:
        return np.nan
    return float(np.exp(np.interp(years, known, logarithms)).round().mean())


def _entered(valued: Valued) -> dict[str, Mapping[range, float]]:
    """By the table's own name for each area."""
    people, areas, places = valued.choices.people, valued.sets.keys[AREA].levels, valued.sets.places
    by_name = {name_key(name): given for name, given in people.items()}
    by_place = {place: people[name] for name, place in places_of(people).items()}
    only = people.get("") if len(areas) == 1 else None
    found = {a: by_name.get(name_key(a)) or (a in places and by_place.get(places[a])) or only for a in areas}
    return {area: given for area, given in found.items() if given}


def _only_sex(valued: Valued) -> str | None:
    """That of all the table's deaths, if they are of one; or the one as which the method takes them."""
    sexes = set(valued.keys[SEX].levels) - {"unknown"}
    return (
        min(sexes) if sexes in ({"male"}, {"female"}) else valued.method.sex if sexes <= {"persons"} else None
    )


def _of_areas(valued: Valued, sex: str | None) -> Array:
    """(2, sets): each area's people of this sex (or of the table's) in its year: as entered, and in the library."""
    sex = sex or _only_sex(valued)
    return remember(
        valued.memo,
        f"people {sex}",
        (valued.choices.people, _only_sex(valued)),
        lambda: _looked_up(valued, sex),
    )


def _looked_up(valued: Valued, sex: str | None) -> Array:
    areas, years = valued.sets.keys[AREA], valued.sets.keys[YEAR]
    pairs = valued.sets.frame([areas, years]).groupby([AREA, YEAR])
    entered, periods = _entered(valued), [years_in(level) for level in years.levels]
    found, is_of_table = np.full((2, pairs.ngroups), np.nan), sex == _only_sex(valued)
    for pair, (area_code, year_code) in enumerate(pairs.size().index):
        area, period = areas.levels[area_code], periods[year_code]
        if area in entered:
            found[0, pair] = _for_years(entered[area], period) if is_of_table else np.nan
        elif place := valued.sets.places.get(area):
            found[1, pair] = _from_library(place.code, period or years_in(DEFAULT_YEAR), sex)
    return found[:, pairs.ngroup()]


def _splitting(sets: Sets) -> list[Key]:
    """The labels, such as race, under which the file has other people. A place of death has the same."""
    if sets.table.population is None:
        return []
    keys = [key for key in sets.keys.values() if key.varies]
    rows = sets.frame(keys, by_row=True).assign(population=sets.table.population).dropna()

    def splits(key: Key) -> bool:
        others = [other.name for other in keys if other is not key]
        return bool((rows.groupby([WHOLE, *others])["population"].nunique() > 1).any())

    labels = (key for key in keys if key.name not in (AREA, YEAR, SEX, BAND) and not key.may_overlap)
    return list(filter(splits, labels))


def _of_whole_sets(sets: Sets) -> Array:
    """The file's population of each set: the published total, else the sum of its rows'."""
    table, totals = sets.table, sets.table.totals_frame
    if table.population is None:
        return np.full(len(sets), np.nan)
    summed = sets.sum(np.nan_to_num(table.population))
    if "population" in totals:
        sex = PERSONS if sets.keys[SEX].varies else table.sex[0]
        wholes = totals[(totals["band"] == ALL_AGES) & (totals["sex"] == sex)]
        published = wholes.groupby("set")["population"].max().reindex(range(len(sets)))
        summed = np.fmax(summed, published.to_numpy())
    return np.where(summed > 0, summed, np.nan)


def _of_sets(valued: Valued) -> Array:
    """(origins, sets)."""
    entered, library = _of_areas(valued, None)
    return np.array([entered, _of_whole_sets(valued.sets), library])


def _of_rows(valued: Valued, rows: Mask, keys: list[Key]) -> Array:
    """(origins, rows): for each of these rows, the people of its set who have its sex or band, or both."""
    table, sets = valued.sets.table, valued.sets.of_rows[rows]
    found = np.full((len(ORIGINS), len(sets)), np.nan)
    if table.population is not None:
        by = ["set", *(key.name for key in keys)]
        summed = table.frame[rows].groupby(by)["population"].transform("sum")
        found[1] = summed.where(summed != 0)
    elif [key.name for key in keys] == [SEX]:
        for sex in ("male", "female"):
            own = table.sex[rows] == SEXES.index(sex)
            found[::2, own] = _of_areas(valued, sex)[:, sets[own]]
    return found


def _units(sums: Sums) -> pd.DataFrame:
    """The groups of people that a sum rests on: by area, year and any other key that tells people apart.

    Each has its population by each of the origins, or NaN.
    """
    valued, sets = sums.valued, sums.valued.sets
    splitting = remember(valued.memo, "splitting", None, lambda: _splitting(sets))
    named = {*sums.by, *sums.filters, *([SEX] if valued.method.sex else [])}
    of_rows = [sets.keys[name] for name in (SEX, BAND) if name in named and sets.keys[name].varies]
    keys = {key.name: key for key in (valued.keys[AREA], valued.keys[YEAR], *splitting, *of_rows)}
    filters = {name: levels for name, levels in sums.filters.items() if name in keys}
    kept = Selection(valued, [name for name in sums.by if name in keys], filters).kept
    if of_rows:
        kept = kept_rows(valued, kept, filters)
    people = _of_rows(valued, kept, of_rows) if of_rows else _of_sets(valued)[:, kept]
    if splitting:  # an area's population is not that of a part of its people
        people[[0, 2]] = np.nan
    items = sets.frame([sets.keys[AREA]._replace(name=_OWN_AREA), *keys.values()], bool(of_rows), kept)
    items = items.assign(**dict(zip(ORIGINS, people, strict=True)))
    return items.groupby([_OWN_AREA, *keys], sort=False, as_index=False).max()


def _mean_people(sums: Sums, units: pd.DataFrame, people: Array) -> Array:
    """For each of the sums: its units' people, averaged over the years by their lengths, and added up."""
    by = [WHOLE, *(name for name in sums.by if name in units)]
    over_years = [name for name in units if name in by or name not in (YEAR, *ORIGINS)]
    lengths = [max(len(years_in(level)), 1) for level in sums.valued.keys[YEAR].levels]
    years = units[YEAR].map(dict(enumerate(lengths)))
    parts = people * years / years.groupby([units[name] for name in over_years]).transform("sum")
    groups = units[by].assign(population=parts).groupby(by)["population"]
    summed = groups.sum().where(groups.count() == groups.size())
    return sums.frame[by].merge(summed.reset_index(), how="left", on=by)["population"].to_numpy()


def _waiting(valued: Valued) -> dict[str, dict[str, Doubt]]:
    """The areas whose rates wait, each with the areas without a population whose people it may include."""
    doubts = {area: doubt for area, doubt in valued.nesting.doubts.items() if doubt.home}
    if not doubts:
        return {}
    areas, waiting = valued.sets.keys[AREA], dict[str, dict[str, Doubt]]()
    has_people = np.nansum(_of_sets(valued), axis=0) > 0
    counted = set(levels_of(areas, has_people))
    for area in levels_of(areas, (valued.sets.deaths != 0) & (valued.basis >= 0)):
        if area in doubts and area not in counted and doubts[area].home in counted:
            waiting.setdefault(doubts[area].home, {})[area] = doubts[area]
    return waiting


def populations(sums: Sums) -> Populations:
    """Areas, and other groups of people, are added; years are averaged."""
    valued, own_areas, units = sums.valued, sums.valued.sets.keys[AREA], _units(sums)
    candidates = units[list(ORIGINS)].to_numpy()
    origin = np.isnan(candidates).argmin(axis=1)
    people = candidates[np.arange(len(units)), origin]
    notes = _notes(sorted(set(origin[~np.isnan(people)].tolist())), _only_sex(valued))

    notes += _of_other_years(sums)
    if (origin == ORIGINS.index(LIBRARY)).any() and not any(map(years_in, valued.keys[YEAR].levels)):
        notes.append(
            note("notice", f"The deaths have no year, so the library's people are those of {DEFAULT_YEAR}.")
        )

    areas = units[_OWN_AREA].to_numpy()
    is_merged = own_areas._replace(codes=areas).among(_merged_into_areas(valued))
    if lacking := _names(own_areas, areas[is_merged & np.isnan(people)]):
        notes.append(
            note("notice", f"{listed(lacking)}: no population, so that of the merger is taken to hold it.")
        )
        people[is_merged & np.isnan(people)] = 0
    if notes and (lacking := _names(own_areas, areas[np.isnan(people)])):
        notes.append(
            note("notice", f"There is no population, and so no rate, for some or all of: {listed(lacking)}.")
        )

    waiting = _waiting(valued)
    is_waiting = own_areas._replace(codes=areas).among(waiting)
    questions = [about_rate(waiting[area]) for area in _names(own_areas, areas[is_waiting])]
    people[is_waiting] = np.nan

    summed = _mean_people(sums, units, people)
    is_asked_for = bool(valued.choices.people) or (summed > 0).any()
    return Populations(
        np.where(summed > 0, summed, np.nan), notes if is_asked_for else [], next(iter(questions), None)
    )


def _merged_into_areas(valued: Valued) -> list[str]:
    """Those that join an area of the table, whose population may hold theirs already."""
    areas = set(valued.sets.keys[AREA].levels)
    return [area for area, target in valued.choices.merged.items() if target in areas]


def _names(key: Key, codes: Codes) -> list[str]:
    return [key.levels[code] for code in dict.fromkeys(codes.tolist())]


def _notes(origins: list[int], sex: str | None) -> list[Problem]:
    text = (
        "Rates per 100,000 are crude, not standardised for age: the total over the period, divided by its mean "
        f"population. The populations are {listed([ORIGINS[origin] for origin in origins])}."
    )
    if sex:
        are = "are" if origins == [ORIGINS.index(LIBRARY)] else "are taken to be"
        text += f" The deaths are all of {sex}s, so those {are} the numbers of {sex}s."
    return [note("notice", text)] if origins else []
