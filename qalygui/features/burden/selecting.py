"""Which sets go into each sum, so that no death is counted twice."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.problems import Problem, Severity
from qalygui.errors import InputError
from qalygui.features.burden.choices import SEASONS
from qalygui.features.burden.questions import about_periods, about_sum
from qalygui.features.burden.sets import AREA, LABEL, TOLERANCE, YEAR, Key, years_in
from qalygui.features.burden.valuing import Valued
from qalygui.model import Codes, Mask
from qalygui.parsing.icd import are_apart
from qalygui.parsing.periods import overlapping

Filters = Mapping[str, Collection[str]]
"""The levels that are picked, by the name of their key. A key that is not here keeps them all."""


def note(severity: Severity, text: str) -> Problem:
    return Problem(severity, "burden", text)


def unpicked(keys: Mapping[str, Key], by: Collection[str], filters: Filters) -> list[Key]:
    """The keys, such as cause, that would be added up although nobody asked."""
    return [k for k in keys.values() if k.may_overlap and k.varies and k.name not in (*by, *filters)]


def levels_of(key: Key, sets: Mask) -> list[str]:
    return [key.levels[code] for code in np.flatnonzero(np.bincount(key.codes[sets])).tolist()]


def _of_picks(key: Key, levels: list[str]) -> Problem:
    text = f"Added up, as picked: {listed(levels)}."
    if groups := key.groups_among(levels):
        part = next(level for level in levels if level in key.parts[groups[0]])
        return note(
            "warning", f"“{groups[0]}” overlaps “{part}”, so their sum counts deaths twice. Leave one out."
        )
    if are_apart(levels):
        return note("notice", f"{text} Their codes do not overlap.")
    return note("warning", f"{text} A death under two of them counts twice.")


def _of_label(key: Key, levels: list[str]) -> list[Problem]:
    """For a label that has no total to check its sum against."""
    if are_apart(levels):
        return []
    text = (
        f"The {key.plural} are added up ({listed(levels, 4)}), and no total shows that each death is under "
        "only one. If they overlap, keep one of them."
    )
    return [note("warning", text)]


def overlapping_periods(levels: Sequence[str]) -> Iterator[tuple[str, str, bool]]:
    """Each pair that shares a year; and whether they may be seasons, one ending in the year that the next starts."""
    years = {level: set(years_in(level)) for level in levels}
    if any(len(own) > 1 for own in years.values()):
        for first, second in combinations(levels, 2):
            if (shared := years[first] & years[second]) and overlapping([first, second]):
                yield first, second, len(shared) == 1 and shared not in (years[first], years[second])


def _beside(groups: Codes, sets: Mask) -> Mask:
    """The sets that are in a group with any of these."""
    return np.isin(groups, groups[sets])


class Selection:
    """The sets that pass the filters and have a country, less those whose deaths are in others of the same sum."""

    def __init__(self, valued: Valued, by: Sequence[str], filters: Filters) -> None:
        self._valued, self._areas = valued, valued.sets.keys[AREA]
        self._named = {*by, *(name for name in filters if valued.keys[name].may_overlap)}
        keys = [key for key in valued.keys.values() if not key.is_of_rows]
        self._added = [key for key in keys if key.name not in by and key.varies]
        self._groups = valued.groups(by)
        self.filtered = np.ones(len(valued.sets), bool)
        for key in keys:
            if key.name in filters:
                self.filtered &= key.among(filters[key.name])
        self.wanted = self.filtered & (valued.basis >= 0)
        sets = self._without_totals(self.wanted)
        self._nested = self._within_others(sets)
        self.kept = sets & ~self._nested

    def _cells(self, name: str) -> Codes:
        """The sets of one sum and cause that also agree in this key: those that could share deaths."""
        return self._valued.groups({*self._named, name})

    def _meeting(self, sets: Mask, others: Mapping[str, frozenset[str]]) -> Mask:
        """Those of these sets whose area is added, in the same year, to any of that area's others."""
        found, alike = np.zeros(len(sets), bool), dict[frozenset[str], list[str]]()
        for area, own in others.items():
            alike.setdefault(own, []).append(area)
        if alike:
            cells = self._cells(YEAR)
            for own, areas in alike.items():
                found |= self._areas.among(areas) & _beside(cells, sets & self._areas.among(own))
        return sets & found

    def _within_others(self, sets: Mask) -> Mask:
        return self._meeting(sets, self._valued.nesting.within)

    def nested(self) -> dict[str, str]:
        """The areas that are left out because their deaths are in others, each with words for those others."""
        kept, within = set(levels_of(self._areas, self.kept)), self._valued.nesting.within
        wholes = {area: within[area] & kept for area in levels_of(self._areas, self._nested)}
        return {area: min(own) if len(own) == 1 else "other areas" for area, own in wholes.items()}

    def _without_totals(self, sets: Mask) -> Mask:
        """A total is left out of each group that has any of its parts."""
        for key in (key for key in self._added if key.totals):
            for level, parts in key.subtotals.items():
                sets = sets & ~(key.among([level]) & _beside(self._groups, sets & key.among(parts)))
            is_whole = key.among(key.wholes)
            sets = self._with_one_whole(key, sets & ~(is_whole & _beside(self._groups, sets & ~is_whole)))
        return sets

    def _with_one_whole(self, key: Key, sets: Mask) -> Mask:
        """A group that has totals of everything keeps only the one with the most deaths."""
        deaths = np.bincount(key.codes, self._valued.sets.deaths)
        for code in sorted(map(key.levels.index, key.wholes), key=lambda code: -deaths[code]):
            is_this = key.codes == code
            sets = sets & (is_this | ~_beside(self._groups, sets & is_this))
        return sets

    def _widest(self, key: Key, totals: Mask) -> Mask:
        """Those of these totals that lie within no other, less the totals of the other keys."""
        for level, parts in key.subtotals.items():
            totals = totals & ~(key.among(parts) & _beside(self._groups, totals & key.among([level])))
        is_whole = key.among(key.wholes)
        return self._without_totals(totals & (is_whole | ~_beside(self._groups, totals & is_whole)))

    def added(self) -> dict[str, list[str]]:
        """The levels that are added up, under each key that has several."""
        found = {key.name: levels_of(key, self.kept) for key in self._added}
        return {name: levels for name, levels in found.items() if len(levels) > 1}

    def refuse_overlaps(self) -> None:
        """A Question where the user can say that the areas or periods share no deaths."""
        doubts = self._valued.nesting.doubts
        overlaps = {area: doubt.overlaps for area, doubt in doubts.items() if doubt.overlaps}
        if asked := levels_of(self._areas, self._meeting(self.kept, overlaps)):
            alike = (area for area in asked if doubts[area].overlaps == doubts[asked[0]].overlaps)
            raise about_sum({area: doubts[area] for area in alike})
        years, spans = self._valued.keys[YEAR], self._valued.choices.spans
        pairs = overlapping_periods(self.added().get(YEAR, []))
        pairs_left = [pair for pair in pairs if not (pair[2] and spans == SEASONS)]
        cells = self._cells(AREA) if pairs_left else self._groups
        for first, second, may_be_seasons in sorted(pairs_left, key=lambda pair: pair[2]):
            if (_beside(cells, self.kept & years.among([first])) & self.kept & years.among([second])).any():
                if may_be_seasons and not spans:
                    raise about_periods(first, second)
                raise InputError(
                    f"The periods {first} and {second} overlap, so adding them would count deaths twice. "
                    "Pick one, or show the years apart."
                )

    def notes(self) -> list[Problem]:
        notes, added = list[Problem](), self.added()
        for key in self._added:
            check = self._against_total(key)
            notes += filter(None, [check])
            if key.name not in added:
                continue
            if key.may_overlap:
                notes.append(_of_picks(key, added[key.name]))
            elif key.name == AREA and check is None and not self._valued.sets.places:
                notes.append(note("notice", "The areas are added up, as if none lay within another."))
            elif (
                key.name == YEAR
                and any(overlapping_periods(added[YEAR]))
                and self._valued.choices.spans == SEASONS
            ):
                notes.append(note("notice", "The periods are seasons, as you have said, and are added up."))
            elif key.role == LABEL and check is None and key.name not in self._valued.sets.gathering:
                notes += _of_label(key, added[key.name])
        parts: dict[str, list[str]] = {}
        for area, whole in self.nested().items():
            parts.setdefault(whole, []).append(area)
        for whole, areas in parts.items():
            text = (
                f"The deaths of {listed(areas)} are among those of {whole}, and so are left out of the sum."
            )
            notes.append(note("notice", text))
        return notes

    def _against_total(self, key: Key) -> Problem | None:
        left_out = self.wanted & ~self.kept & key.among(key.totals)
        totals = self._widest(key, left_out & _beside(self._groups, self.kept & ~key.among(key.wholes)))
        if not totals.any():
            return None
        deaths, checked = self._valued.of_sets[0], np.unique(self._groups[totals])
        stated, summed = (np.bincount(self._groups, deaths * sets)[checked] for sets in (totals, self.kept))
        gaps = np.abs(stated - summed)
        is_off = gaps > np.maximum(TOLERANCE * np.abs(stated), 1)
        at = int(np.argmax(gaps * is_off if is_off.any() else stated))
        first = np.argmax(self._groups == checked[at])
        shown = (k for k in self._valued.keys.values() if k.varies and not k.is_of_rows)
        whose = ", ".join(k.levels[k.codes[first]] for k in shown if not any(k is one for one in self._added))
        text = (
            f"“{listed(levels_of(key, totals))}” is the total of the other {key.plural}, and is left out of the "
            f"sum{f'. For {whose} it' if whose else ': it'} has {stated[at]:,.0f} deaths, and the rest "
            f"{summed[at]:,.0f}."
        )
        if key.may_overlap or not is_off.any():
            return note("notice", text)
        return note("warning", f"{text} They may overlap, or lack some.")
