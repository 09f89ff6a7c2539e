"""Holding a table against the totals that its file publishes."""

from dataclasses import replace

import numpy as np

from qalygui.analysis.data.codes import Groups, group_by
from qalygui.analysis.data.death_sheet import NO_LABEL
from qalygui.analysis.data.death_table import (
    ALL_AGES,
    PERSONS,
    UNKNOWN_SEX,
    DeathTable,
    Hidden,
    Label,
    Places,
)
from qalygui.analysis.data.own_deaths import MOST_OF_UNKNOWN_SEX
from qalygui.analysis.data.subtotals import subtotals
from qalygui.files.importing.choices import Chooser, listing
from qalygui.files.importing.deaths.counting import is_plain
from qalygui.model import Array
from qalygui.parsing.icd import nested
from qalygui.parsing.places import parts_among, places_among, places_named
from qalygui.parsing.words import TOTAL, Words, fold, is_total, plain_words

_TOLERANCE = 0.02
"""A total further than this from the sum of its parts casts doubt on the figures."""
_ROUNDING = 0.5
_EXACT, _NEAR = 0.001, 0.05
_FEWEST_FOR_EXACT, _FEWEST_FOR_NEAR = 2, 8
_FEWEST_DEATHS = 100
_WHOLES = Words(r"world|global|(?:all|alle|toutes|todas|tutte)(?: \w+){0,2}|total(?: \w+){0,6}")
_ICD_CODES = Words(r"[a-z]\d\d")
_PART_OF_ALL = Words("other|others|remaining|residual|andere|autres|otras")


def with_unknown_sex(table: DeathTable, chooser: Chooser) -> DeathTable:
    """Where both sexes together have more deaths than the two, the rest are of unknown sex."""
    totals = table.totals
    if totals is None or not (are_both := (totals.sex == PERSONS) & (totals.band != ALL_AGES)).any():
        return table
    both = totals.take(are_both)
    pairs = [np.append(a.codes, b.codes) for a, b in zip(table.labels, both.labels, strict=True)]
    cells = group_by([*pairs, np.append(table.band, both.band)], len(table) + len(both))
    own, theirs = cells.codes[: len(table)], cells.codes[len(table) :]
    is_known = (np.bincount(own, minlength=cells.size) > 0) & (
        np.bincount(own, table.suppressed, cells.size) == 0
    )
    is_known = is_known[theirs] & ~both.suppressed
    by_sex = np.bincount(own, table.figures, cells.size)[theirs]
    stated, summed = both.figures[is_known].sum(), by_sex[is_known].sum()
    if stated - summed > MOST_OF_UNKNOWN_SEX * abs(stated) or summed - stated > _TOLERANCE * abs(summed):
        sums = f"The sexes add up to {summed:,.10g}, but the figures for both together to {stated:,.10g}"
        chooser.doubt(
            f"{sums}. Check for deaths of unknown sex."
            if stated > summed
            else f"{sums}, so those are left out."
        )
        if stated < summed:
            of_one_sex = totals.take(totals.sex != PERSONS)
            return replace(table, totals=of_one_sex if len(of_one_sex) else None)
    rest = both.figures - by_sex
    rows = is_known & (rest >= _ROUNDING)
    if not rows.any() or (both.figures - by_sex)[is_known].sum() < _ROUNDING:
        return table
    unknown = replace(both.take(rows), sex=np.full(rows.sum(), UNKNOWN_SEX, np.int8), figures=rest[rows])
    return _appended(table, unknown).added_up()


def _appended(table: DeathTable, more: DeathTable) -> DeathTable:
    zeros = np.zeros(len(more))
    places = (
        table.places
        and more.places
        and Places(table.places.pages, *map(np.append, table.places[1:], more.places[1:]))
    )
    return replace(
        table,
        labels=tuple(
            replace(a, codes=np.append(a.codes, b.codes))
            for a, b in zip(table.labels, more.labels, strict=True)
        ),
        band=np.append(table.band, more.band),
        sex=np.append(table.sex, more.sex),
        figures=np.append(table.figures, more.figures),
        hidden=table.hidden and Hidden(*(np.append(column, zeros) for column in table.hidden)),
        population=None if table.population is None else np.append(table.population, zeros),
        places=places,
    )


def check_totals(table: DeathTable, chooser: Chooser) -> None:
    """Each total of all ages against its rows. Where cells are suppressed, it may be larger."""
    totals = table.totals
    if totals is None:
        return
    sets, of_totals = table.sets_with_totals()
    kinds = len(sets.first), UNKNOWN_SEX + 1
    places = sets.codes * kinds[1] + table.sex
    most = table.hidden.most if table.hidden else np.zeros(len(table))
    sums, room, count = (
        np.bincount(places, values, kinds[0] * kinds[1]).reshape(kinds).astype(float)
        for values in (table.figures, most, np.ones(len(table)))
    )
    for by_sex in (sums, room, count):
        by_sex[:, PERSONS] = by_sex.sum(axis=1)
    rows = np.flatnonzero((totals.band == ALL_AGES) & (of_totals >= 0) & ~totals.suppressed)
    rows = rows[count[of_totals[rows], totals.sex[rows]] > 0]
    if len(rows):
        own = of_totals[rows], totals.sex[rows]
        gaps = totals.figures[rows] - sums[own]
        _report(totals, rows, sums[own], gaps - np.clip(gaps, 0, room[own]), bool(room[own].any()), chooser)


def _report(
    totals: DeathTable, rows: np.ndarray, sums: Array, gaps: Array, has_hidden: bool, chooser: Chooser
) -> None:
    stated = totals.figures[rows]
    shares = np.abs(gaps) / np.maximum(np.abs(stated), 1e-9)
    differs = (np.abs(gaps) >= _ROUNDING) | (shares > _TOLERANCE)
    if not differs.any():
        which = f"total ({stated[0]:,.10g}) agrees" if len(rows) == 1 else f"{len(rows):,} totals agree"
        chooser.note(f"The file's {which} with the bands{', suppressed cells apart' if has_hidden else ''}.")
        return
    worst = int(np.abs(gaps).argmax())
    place = totals.where(int(rows[worst]))
    text = f"The total in {place} is {stated[worst]:,.10g}, but its bands add up to {sums[worst]:,.10g}."
    if differs.sum() > 1:
        text += f" Of {len(rows):,} totals, {differs.sum():,} differ."
    if np.abs(gaps).sum() > _TOLERANCE * np.abs(stated).sum() or (
        shares[worst] > _TOLERANCE and abs(gaps[worst]) > _FEWEST_DEATHS
    ):
        chooser.doubt(text, float(gaps[worst]))
    else:
        chooser.note(text)


def mark_total_levels(table: DeathTable, chooser: Chooser) -> DeathTable:
    """Find the levels that are the total of the others, by their names or by their figures."""
    found = [_total_levels(table, label) for label in table.labels]
    if not any(found):
        return table

    def marked(one: DeathTable) -> DeathTable:
        return replace(
            one, labels=tuple(replace(a, totals=b) for a, b in zip(one.labels, found, strict=True))
        )

    for label, levels in zip(table.labels, found, strict=True):
        if levels:
            names = listing([f"“{level or NO_LABEL}”" for level in sorted(levels)], 4)
            said = "is the total of others, and is" if len(levels) == 1 else "are totals of others, and are"
            chooser.note(f"Under “{label.heading}”, {names} {said} never added to them.")
    return replace(marked(table), totals=table.totals and marked(table.totals))


def _total_levels(table: DeathTable, label: Label) -> frozenset[str]:
    levels = label.present()
    if len(levels) < 2 or label.role in ("option", "draw"):
        return frozenset()
    if label.role == "year":
        return _spans_of_years(levels)
    if nested(levels):  # ICD codes say for themselves what they hold
        return _grand_totals(table, label)
    found = dict.fromkeys(_grand_totals(table, label), frozenset(levels)) | subtotals(table, label)
    return frozenset(level for level, parts in found.items() if not _are_neighbours(level, parts - {level}))


def _are_neighbours(level: str, parts: frozenset[str]) -> bool:
    """Poland is no total of Georgia and the UK, however their figures fall."""
    names = [level, *sorted(parts)]
    if not places_named(level, codes=False) or len(places := places_among(names, codes=False)) < len(names):
        return False
    return not any(level in part.within for part in parts_among(names, places).values())


def _grand_totals(table: DeathTable, label: Label) -> frozenset[str]:
    levels = label.present()
    named = [level for level in levels if _names_a_total(level)]
    if named:
        return frozenset(named if len(named) < len(levels) else ())
    if label.role != "cause":
        return frozenset(_sum_of_the_rest(table, label))
    if "" not in levels:
        return frozenset()
    parts = {part for own in nested(levels).values() for part in own}
    widest = table.take(~label.among(parts))
    return frozenset(_sum_of_the_rest(widest, widest.label(label.heading))) & {""}


def _spans_of_years(levels: list[str]) -> frozenset[str]:
    """Those that stand beside their own years."""
    singles = {level for level in levels if len(level) == 4 and level.isdigit()}
    spans = (level for level in levels if "–" in level)
    return frozenset(level for level in spans if any(level[:4] <= year <= level[-4:] for year in singles))


def _names_a_total(level: str) -> bool:
    words = plain_words(_ICD_CODES.sub("", fold(level)))
    if _PART_OF_ALL.search(words):
        return False
    return (
        is_total(level)
        or bool(_WHOLES.fullmatch(words))
        or bool(TOTAL.search(words) and is_plain(TOTAL.sub("", words)))
    )


def _sum_of_the_rest(table: DeathTable, label: Label) -> list[str]:
    """The largest level, if band by band it is what the others add up to: a country beside its regions."""
    sums = np.bincount(label.codes, table.figures, len(label.levels))
    largest, others = int(sums.argmax()), int(np.count_nonzero(sums)) - 1
    tolerance = _NEAR if others >= _FEWEST_FOR_NEAR else _EXACT
    if others < _FEWEST_FOR_EXACT or sums[largest] < _FEWEST_DEATHS:
        return []
    signed = np.where(label.codes == largest, table.figures, -table.figures)
    gaps = np.bincount(table.band - ALL_AGES, signed)
    return [label.levels[largest]] if np.abs(gaps).sum() <= tolerance * sums[largest] else []


def _sets_with_totals(table: DeathTable):  # type: ignore[no-untyped-def]
    pairs = zip(table.labels, (table.totals or table.take(np.zeros(0, int))).labels, strict=True)
    both = group_by((np.append(a.codes, b.codes) for a, b in pairs), len(table) + len(table.totals or ()))
    sets = Groups(both.codes[: len(table)], both.first[both.first < len(table)])
    return sets, np.where(both.codes[len(table) :] < sets.size, both.codes[len(table) :], -1)


# Only until the importer is rewritten.
DeathTable.sets_with_totals = _sets_with_totals  # type: ignore[attr-defined]
DeathTable.sets = lambda table: _sets_with_totals(table)[0]  # type: ignore[attr-defined]
