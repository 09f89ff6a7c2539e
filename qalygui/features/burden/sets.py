"""The sets of a table of deaths, and the keys by which they can be grouped."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qalygui.analysis.data.death_sheet import NO_LABEL
from qalygui.analysis.data.death_table import SEXES, DeathTable, Label
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.subtotals import subtotals
from qalygui.analysis.data.suppression import spread_remainder
from qalygui.analysis.library.matching import places_of
from qalygui.errors import InputError
from qalygui.features.burden.overlaps import parts_of
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.periods import is_season, period_in, years_of
from qalygui.parsing.places import Place
from qalygui.parsing.words import name_key

if TYPE_CHECKING:
    import pandas as pd

AREA, CAUSE, YEAR, SEX, BAND = "area", "cause", "year", "sex", "band"
LABEL = "label"
TOLERANCE = 0.02
"""How far a sum may be from its published total, and still agree with it."""
_OVERLAPPING = (CAUSE, "option", "draw")
_OF_THE_FILE = re.compile(r"(?:Table|File|Section|Column)(?: \d+)?")
"""The importer's headings for what tells a file's sheets, tables and columns of figures apart."""
NOT_STATED = {AREA: "Area not stated", CAUSE: "Cause not stated", YEAR: "Year not stated"}
UNKNOWN_AGE = "Unknown age"
_PLURALS = {AREA: "areas", CAUSE: "causes", YEAR: "years", SEX: "sexes", BAND: "age bands"}
WHOLE = "total"
"""A column of every frame of keys. It is the same in all rows, so that a sum by no key is one group."""
_RESERVED = (SEX, BAND, WHOLE, "deaths", "population", "le", "qale", "dqaly", "rank", "money")
"""Columns of the results."""
OF_COLUMNS = "Column"  # the importer's heading where each cause is a column
_PERIOD = re.compile(r"\d{4}(–\d{4})?")


class Key(NamedTuple):
    name: str
    """Its role, if it is the first with one of the usual five; else its heading."""
    title: str
    role: str
    levels: tuple[str, ...]
    codes: Codes
    """For each set; or, for sex and band, for each row."""
    totals: frozenset[str] = frozenset()
    heading: str = ""
    """In the file."""
    parts: Mapping[str, frozenset[str]] = MappingProxyType({})
    """The levels that hold or join others, each with those others."""
    subtotals: Mapping[str, frozenset[str]] = MappingProxyType({})
    """The totals whose parts are known, each with those parts. Any other total holds all the rest."""

    @property
    def wholes(self) -> frozenset[str]:
        return self.totals.difference(self.subtotals)

    @property
    def may_overlap(self) -> bool:
        """Whether its levels are added up only when the user picks them. Two sheets may hold the same deaths."""
        return self.role in _OVERLAPPING or (
            self.role == LABEL and bool(_OF_THE_FILE.fullmatch(self.heading))
        )

    def groups_among(self, levels: Collection[str]) -> list[str]:
        """Those of these levels, the totals apart, that hold or join another of them; the widest first."""
        shown = set(levels)
        groups = (level for level, parts in self.parts.items() if not parts.isdisjoint(shown))
        return sorted(
            shown.intersection(groups) - self.totals, key=lambda level: (-len(self.parts[level]), level)
        )

    def restating(self, levels: Collection[str]) -> frozenset[str]:
        """The levels that are not ranked beside these."""
        return self.totals.union(self.groups_among(levels))

    @property
    def is_of_rows(self) -> bool:
        return self.role in (SEX, BAND)

    @property
    def varies(self) -> bool:
        return len(self.levels) > 1

    @property
    def plural(self) -> str:
        return _PLURALS.get(self.name, f"values of “{self.title}”")

    def among(self, levels: Collection[str]) -> Mask:
        wanted = set(levels)
        return np.array([level in wanted for level in self.levels], bool)[self.codes]

    def level(self, text: str) -> str:
        """The level with this name, whatever its letter case. A hyphen may stand for a dash."""
        for wanted in (text, text.replace("-", "–")):
            found = [level for level in self.levels if name_key(level) == name_key(wanted)]
            if found:
                return wanted if wanted in found else found[0]
        raise InputError(f"There is no “{text}” under {self.title}. Choose from: {listed(self.levels, 12)}.")


def years_in(text: str) -> range:
    """Those of a period; none if the text names none."""
    period = text if _PERIOD.fullmatch(text) else period_in(text)
    return years_of(period) if period else range(0)


def _spanning(levels: Iterable[str]) -> set[str]:
    """The periods that hold another, as 2017–2019 holds 2018. A season holds neither of its years."""
    spans = {level: set(years_in(level)) for level in levels if years_in(level)}
    longer = {level: years for level, years in spans.items() if len(years) > 1 and not is_season(level)}
    return {level for level, years in longer.items() if any(other < years for other in spans.values())}


def _key(table: DeathTable, label: Label, name: str, first_rows: Codes) -> Key:
    label = label.renamed(lambda level: level or NO_LABEL)
    totals = set(label.totals)
    if label.role == YEAR:
        label = label.with_levels(sorted(label.levels))
        totals = {level for level in totals if not years_in(level)} | _spanning(label.levels)
    codes, levels = label.codes[first_rows], label.levels
    title = CAUSE.title() if (name, label.heading) == (CAUSE, OF_COLUMNS) else label.heading
    parts = parts_of(levels) if label.role in (CAUSE, LABEL) else {}
    totals &= set(levels)
    known = subtotals(table, label) if totals and label.role != YEAR else {}
    known = {level: own for level, own in known.items() if level in totals}
    return Key(name, title, label.role, levels, codes, frozenset(totals), label.heading, parts, known)


class Sets:
    """All that follows from the table alone. It always has an area, a cause and a year, if only one of each."""

    def __init__(self, table: DeathTable) -> None:
        self.table = table
        self.spread = spread_remainder(table)
        self.of_rows = table.set_of_rows
        """The set of each row of the table."""
        self._first_rows = table.frame["set"].drop_duplicates().index.to_numpy()
        self.keys: dict[str, Key] = {}
        for label in table.labels:
            is_usual = label.role in NOT_STATED and label is table.find(label.role)
            name = label.role if is_usual else label.heading
            while name in self.keys or name in _RESERVED:
                name += " label"
            self.keys[name] = _key(table, label, name, self._first_rows)
        source = table.source
        for role, stated in {AREA: source.area, CAUSE: source.cause, YEAR: source.period}.items():
            only = Key(role, role.title(), role, (stated or NOT_STATED[role],), np.zeros(len(self), np.int8))
            self.keys.setdefault(role, only)
        self.keys[SEX] = _of_rows(SEX, "Sex", table.sex, SEXES)
        bands = (*(band.label() for band in table.bands), UNKNOWN_AGE)
        self.keys[BAND] = _of_rows(BAND, "Age", table.band % len(bands), bands)

    def __len__(self) -> int:
        return len(self._first_rows)

    def sum(self, of_rows: Array) -> Array:
        return np.bincount(self.of_rows, of_rows).astype(float)

    def frame(
        self, keys: Iterable[Key], by_row: bool = False, kept: Codes | Mask | slice = slice(None)
    ) -> pd.DataFrame:
        """These keys' codes, by their names: for each set that is kept, or for each such row of the table."""
        import pandas as pd

        sets = (self.of_rows if by_row else np.arange(len(self)))[kept]
        columns = {key.name: key.codes[kept if key.is_of_rows else sets] for key in keys}
        return pd.DataFrame({WHOLE: np.zeros(len(sets), np.int8), **columns}, copy=False)

    @cached_property
    def deaths(self) -> Array:
        return self.sum(self.spread.figures)

    @cached_property
    def places(self) -> dict[str, Place]:
        """What each area itself is, if that is known, whatever country values it."""
        return places_of(self.keys[AREA].levels)

    @cached_property
    def gathering(self) -> set[str]:
        """The labels that only gather the levels of others, as regions do states, and so tell no sets apart."""
        keys = [key for key in self.keys.values() if not key.is_of_rows]
        frame = self.frame(keys)
        labels = (key.name for key in keys if key.role == LABEL)
        return {name for name in labels if not frame.drop(columns=name).duplicated().any()}

    def name(self, index: int) -> str:
        """``North, Falls``."""
        named = (key for key in self.keys.values() if key.varies and not key.is_of_rows)
        return ", ".join(key.levels[key.codes[index]] for key in named) or "the table"


def _of_rows(name: str, title: str, codes: Codes, levels: tuple[str, ...]) -> Key:
    label = Label(title, "label", codes, levels)
    label = label.with_levels(label.present())
    return Key(name, title, name, label.levels, label.codes)


def find_key(keys: Mapping[str, Key], text: str) -> Key:
    """By its name, or by its heading in the file."""
    for field in ("name", "title", "heading"):
        for key in keys.values():
            if text and name_key(getattr(key, field)) == name_key(text):
                return key
    raise InputError(f"The table has no label “{text}”. Choose from: {', '.join(keys)}.")
