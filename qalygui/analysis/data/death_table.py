"""Deaths as one long, columnar value: any number of labels, an age band, a sex and a figure.

One country's deaths, a table of many causes and areas, and a model's output are all of this form.
A *set* is the rows that agree in every label. No death is in two rows of a set, so they can be added up.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from qalygui.analysis.data.source import Source
from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError
from qalygui.model import Array, Codes, Mask
from qalygui.parsing.bands import Band
from qalygui.parsing.words import name_key

if TYPE_CHECKING:
    import pandas as pd

Role = Literal["year", "area", "cause", "option", "draw", "label"]
MAX_FIGURES = 5_000_000

SEXES = ("persons", "male", "female", "unknown")
PERSONS, MALE, FEMALE, UNKNOWN_SEX = range(4)
UNKNOWN_AGE = -1
ALL_AGES = -2
"""Codes of ``band`` that stand for no band. ``ALL_AGES`` is found among published totals only."""


@dataclass(frozen=True, eq=False)
class Label:
    heading: str
    role: Role
    codes: Codes
    """For each row, its place in ``levels``."""
    levels: tuple[str, ...]
    """No two are the same. Years are written ``2019`` or ``2017–2019``; a season is ``2026/27``."""
    totals: frozenset[str] = frozenset()
    """The levels that are the total of the others, such as "All causes". Never add them to the rest."""

    @classmethod
    def of(cls, heading: str, role: Role, texts: Iterable[str]) -> Label:
        levels: dict[str, int] = {}
        codes = np.array([levels.setdefault(text, len(levels)) for text in texts], np.int32)
        return cls(heading, role, codes, tuple(levels))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Label):
            return NotImplemented
        if (self.heading, self.role, self.totals) != (other.heading, other.role, other.totals):
            return False
        return _same_texts(self.codes, self.levels, other.codes, other.levels)

    @property
    def column(self) -> pd.Categorical:
        import pandas as pd

        return pd.Categorical.from_codes(self.codes, self.levels)

    def among(self, levels: Collection[str]) -> Mask:
        return np.array([level in levels for level in self.levels], bool)[self.codes]

    def present(self) -> list[str]:
        """The levels that some row has."""
        return [self.levels[code] for code in np.flatnonzero(np.bincount(self.codes))]

    def take(self, rows: Codes | Mask) -> Label:
        return replace(self, codes=self.codes[rows])

    def with_levels(self, levels: Sequence[str]) -> Label:
        """In this order. They must include all that are present."""
        return replace(self, codes=self.column.set_categories(levels).codes, levels=tuple(levels))

    def renamed(self, name_of: Callable[[str], str]) -> Label:
        """Levels that get the same name become one, and those that no row has are dropped."""
        label = Label.of(self.heading, self.role, map(name_of, self.levels)).take(self.codes)
        return replace(label.with_levels(label.present()), totals=frozenset(map(name_of, self.totals)))


def set_numbers(labels: Sequence[Label], rows: int) -> Codes:
    """The set of each row. Sets are numbered in the order in which they first appear."""
    import pandas as pd

    if not labels:
        return np.zeros(rows, np.intp)
    frame = pd.DataFrame({at: label.codes for at, label in enumerate(labels)})
    return frame.groupby(list(frame), sort=False).ngroup().to_numpy()


class Hidden(NamedTuple):
    """What a file withholds, row by row. All three are 0 where it withholds nothing, and they add up."""

    cells: Array
    """How many suppressed cells the row stands for: one, unless weeks or other rows were added up."""
    least: Array
    most: Array
    """The stated range of the deaths that are missing from ``figures``; 0 to infinity if none is stated."""


class Places(NamedTuple):
    """Where each figure stands in its file. Rows and columns count from 0."""

    pages: tuple[str, ...]
    page: Codes
    row: Codes
    column: Codes

    def take(self, rows: Codes | Mask) -> Places:
        return Places(self.pages, self.page[rows], self.row[rows], self.column[rows])

    def cell(self, row: int) -> str:
        return f"{column_letters(int(self.column[row]))}{self.row[row] + 1}"

    def describe(self, row: int) -> str:
        return f"{self.pages[self.page[row]]} ({self.cell(row)})"


@dataclass(frozen=True, eq=False)
class DeathTable:
    labels: tuple[Label, ...]
    bands: tuple[Band, ...]
    """In order of age. Those of one set never overlap, but different sets may use different ones."""
    band: Codes
    """For each row, its place in ``bands``, or ``UNKNOWN_AGE``."""
    sex: Codes
    """For each row, its place in ``SEXES``. A set has ``PERSONS``, or the others, and never both."""
    figures: Array
    """They may be fractional or negative. A suppressed cell counts as 0 here."""
    hidden: Hidden | None = None
    population: Array | None = None
    """The people of that row's age and sex; NaN where the file has none."""
    totals: DeathTable | None = None
    """The published figures that restate the rows: all ages, and both sexes beside each sex.

    Its labels have the same levels, and its bands are the same, so that codes can be compared.
    """
    measure: str = ""
    """The heading of the figures, such as "deaths averted"."""
    source: Source = field(default_factory=Source)
    places: Places | None = None

    def __post_init__(self) -> None:
        columns = (self.band, self.sex, self.figures, self.population, *(self.hidden or ()))
        for column in (*columns, *(label.codes for label in self.labels)):
            if column is not None:
                column.flags.writeable = False

    @classmethod
    def of(
        cls,
        labels: Sequence[Label],
        bands: Sequence[Band | None],
        figures: Sequence[float],
        sexes: Sequence[str] = (),
    ) -> DeathTable:
        """From plain lists with an item for each row. A band of None is an unknown age."""
        ordered = sorted({band for band in bands if band}, key=band_order)
        codes = {band: code for code, band in enumerate(ordered)}
        band = np.array([codes[one] if one else UNKNOWN_AGE for one in bands], np.int16)
        sex = np.array([SEXES.index(one) for one in sexes] or [PERSONS] * len(bands), np.int8)
        return cls(tuple(labels), tuple(ordered), band, sex, np.array(figures, float))

    def __len__(self) -> int:
        return len(self.figures)

    def __eq__(self, other: object) -> bool:
        """The same rows in the same order, wherever they stood in a file."""
        if self is other:
            return True
        if not isinstance(other, DeathTable):
            return NotImplemented
        own, theirs = ((t.sex, t.figures, t.population, *(t.hidden or (None,) * 3)) for t in (self, other))
        return (
            (self.measure, self.source) == (other.measure, other.source)
            and all(map(_same_numbers, own, theirs))
            and _same_texts(self.band, self._band_names(), other.band, other._band_names())
            and (self.labels, self.totals) == (other.labels, other.totals)
        )

    def _band_names(self) -> list[str]:
        """Indexed by a band's code, the negative ones too."""
        return [*(band.label() for band in self.bands), "all ages", "unknown age"]

    @property
    def suppressed(self) -> Mask:
        return self.hidden.cells > 0 if self.hidden else np.zeros(len(self), bool)

    @cached_property
    def set_of_rows(self) -> Codes:
        return set_numbers(self.labels, len(self))

    @property
    def set_count(self) -> int:
        return int(self.set_of_rows.max(initial=-1)) + 1

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The rows. A label's column is named by its place in ``labels``, since a heading may be anything."""
        import pandas as pd

        columns: dict[int | str, object] = {at: label.column for at, label in enumerate(self.labels)}
        columns |= {"set": self.set_of_rows, "band": self.band, "sex": self.sex, "figure": self.figures}
        columns["suppressed"] = self.suppressed
        if self.hidden:
            columns.update(self.hidden._asdict().items())
        if self.population is not None:
            columns["population"] = self.population
        return pd.DataFrame(columns, copy=False)

    @cached_property
    def totals_frame(self) -> pd.DataFrame:
        """The rows of ``totals``, each with its ``set`` in this table. A set with nothing but a total is left out."""
        if self.totals is None:
            return self.frame.iloc[:0]
        if not (labels := list(range(len(self.labels)))):
            return self.totals.frame
        sets = self.frame.drop_duplicates("set")[[*labels, "set"]]
        return self.totals.frame.drop(columns="set").merge(sets, on=labels)

    def find(self, name: str) -> Label | None:
        """The label with this heading, else the first with this role."""
        headed = (label for label in self.labels if name_key(label.heading) == name_key(name))
        return next(headed, None) or next((one for one in self.labels if one.role == name_key(name)), None)

    def label(self, name: str) -> Label:
        if found := self.find(name):
            return found
        headings = ", ".join(label.heading for label in self.labels) or "none"
        raise InputError(f"The table has no label “{name}”. Its labels are: {headings}.")

    def take(self, rows: Codes | Mask) -> DeathTable:
        """These rows. Levels, bands and published totals stay as they are."""
        return replace(
            self,
            labels=tuple(label.take(rows) for label in self.labels),
            band=self.band[rows],
            sex=self.sex[rows],
            figures=self.figures[rows],
            hidden=self.hidden and Hidden(*(column[rows] for column in self.hidden)),
            population=None if self.population is None else self.population[rows],
            places=self.places and self.places.take(rows),
        )

    def select(self, wanted: Mapping[str, Collection[str]]) -> DeathTable:
        """The sets, and their totals, that have one of the given levels under each heading or role."""
        kept = np.ones(len(self), bool)
        for name, levels in wanted.items():
            kept &= self.label(name).among(levels)
        totals = None if self.totals is None else self.totals.select(wanted)
        return replace(self.take(kept), totals=totals)

    def added_up(self, *names: str) -> DeathTable:
        """Without these labels: rows that differ in nothing else are added up. Select first what belongs."""
        gone = [self.label(name) for name in names]
        labels = tuple(label for label in self.labels if not any(label is one for one in gone))
        table = replace(self, labels=labels)
        alike = table.frame.groupby(["set", "band", "sex"], sort=False)

        def sums(values: Array) -> Array:
            """Unlike a sum in pandas, it is unknown if any of its parts is."""
            return np.bincount(alike.ngroup(), values).astype(float)

        return replace(
            table.take(alike.head(1).index.to_numpy()),
            figures=sums(self.figures),
            hidden=self.hidden and Hidden(*map(sums, self.hidden)),
            population=None if self.population is None else sums(self.population),
            totals=None if self.totals is None else self.totals.added_up(*names),
        )

    def texts(self, row: int) -> dict[str, str]:
        """A row's labels, by heading."""
        return {label.heading: label.levels[label.codes[row]] for label in self.labels}

    def where(self, row: int) -> str:
        """For a message: ``deaths.csv (D17)``, or the row's labels if it came from no file."""
        if self.places:
            return self.places.describe(row)
        return ", ".join([*self.texts(row).values(), self._band_names()[self.band[row]]])


def band_order(band: Band) -> tuple[int, float]:
    return band.low, np.inf if band.high is None else band.high


def check_size(figures: int, name: str) -> None:
    if figures > MAX_FIGURES:
        raise InputError(
            f"{name} holds more than {MAX_FIGURES:,} figures, which is the limit. "
            "Keep the areas, years or draws that you need, in a smaller file."
        )


def _same_numbers(first: Array | Codes | None, second: Array | Codes | None) -> bool:
    if first is None or second is None:
        return first is second
    return first is second or np.array_equal(first, second, equal_nan=True)


def _same_texts(codes: Codes, levels: Sequence[str], other_codes: Codes, others: Sequence[str]) -> bool:
    if levels == others:
        return _same_numbers(codes, other_codes)
    numbers = {level: code for code, level in enumerate(others)}
    ours = np.array([numbers.get(level, -1) for level in levels], np.int32)
    return np.array_equal(ours[codes], np.arange(len(others))[other_codes])
