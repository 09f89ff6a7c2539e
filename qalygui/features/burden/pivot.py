"""The figures of a view: a row for each level of one key, and a column for each of another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.results.measures import units
from qalygui.errors import InputError
from qalygui.features.burden.notes import notes_of
from qalygui.features.burden.people import populations
from qalygui.features.burden.questions import Question
from qalygui.features.burden.selecting import note
from qalygui.features.burden.sets import AREA, LABEL, Key
from qalygui.features.burden.sums import PER, Sums, ranks
from qalygui.features.burden.valuing import Valued
from qalygui.features.burden.view import MONEY, PER_DEATH, RATE, View
from qalygui.model import Array, Mask

MOST_COLUMNS, MOST_CELLS = 150, 500_000
VALUE, LOW, HIGH, DEATHS = range(4)


class Figures(NamedTuple):
    sums: Sums
    values: Array
    """(4, groups): the measure on its scale, its bounds, and the deaths that its rank is set against."""
    notes: list[Problem]
    question: Question | None


def figures(valued: Valued, view: View, by: Sequence[str]) -> Figures:
    sums = Sums(valued, by, view.filters)
    values = np.array([sums.total(view.measure), *sums.bounds(view.measure), sums.total("deaths")])
    notes, question = list[Problem](), None
    if view.scale == PER_DEATH:
        least, most = sums.bounds("deaths")
        values[:DEATHS] = [sums.per_death(each) for each in values[:DEATHS]]
        values[LOW:DEATHS, least != most] = values[
            VALUE, least != most
        ]  # neither would be a bound of the ratio
    elif view.scale == RATE:
        people, notes, question = populations(sums)
        values *= PER / people
    elif view.scale == MONEY:
        if view.value is None:
            raise InputError("Enter an amount of money for each.")
        values[:DEATHS] *= view.value
    return Figures(sums, values, notes, question)


def unit_words(view: View, valued: Valued) -> str:
    """``discounted QALYs lost per death``."""
    words = "deaths" if view.measure == "deaths" else f"{units(view.measure, valued.method)} lost"
    if view.scale == MONEY:
        return f"in money for the {words}, at {view.value or 0:,.10g} each"
    return {PER_DEATH: f"{words} per death", RATE: f"{words} per 100,000 people (crude)"}.get(
        view.scale, words
    )


def _present(sums: Sums, at: int) -> list[int]:
    """The codes of a key's levels that have a group; then those that combine others, the widest, and totals."""
    key = sums.keys[at]
    codes = np.flatnonzero(np.bincount(sums.codes[at])).tolist()
    groups = key.groups_among([key.levels[code] for code in codes])
    places = dict.fromkeys(groups, 1) | dict.fromkeys(groups[:1], 2) | dict.fromkeys(key.totals, 3)
    return sorted(codes, key=lambda code: places.get(key.levels[code], 0))


class Side:
    """The rows or the columns. A level of None is the sum of the rest; or, with no key, the only column."""

    def __init__(self, key: Key | None, levels: list[str | None], nested: Mapping[str, str]) -> None:
        """``nested`` has the areas that the sum leaves out, each with the one that holds its deaths."""
        self.key, self.levels = key, levels
        self.groups = key.groups_among(list(filter(None, levels))) if key else []
        marks = dict.fromkeys(self.groups, "combined") | dict.fromkeys(key.totals if key else (), "total")
        found = np.array([level is None or level in marks for level in levels])
        self.is_total: Mask = found & ~found.all()
        marks = {area: f"in {whole}" for area, whole in nested.items()} | (
            marks if self.is_total.any() else {}
        )
        total = "Added up" if key else ""
        self.names = [
            total if one is None else f"{one} ({marks[one]})" if one in marks else one for one in levels
        ]


class Pivot:
    def __init__(self, valued: Valued, view: View) -> None:
        self.valued, self.view = valued, view
        by = [name for name in (view.rows, view.columns) if name]
        self.body = body = figures(valued, view, by)
        self.notes = [*notes_of(body.sums), *body.notes]
        self.question = body.question
        """What the user is to answer before a rate, or a sum of the rows or columns, can be shown."""
        if view.scale == RATE and np.isnan(body.values[VALUE]).all():
            raise body.question or InputError(
                "The populations of these deaths are not known. Import or paste them under Populations. "
                "The library has those of whole countries, for years from 2010 to 2030."
            )
        present = [_present(body.sums, at) for at in range(len(by))]
        if view.columns and (
            len(present[1]) > MOST_COLUMNS or len(present[0]) * len(present[1]) > MOST_CELLS
        ):
            raise InputError(
                f"That would be {len(present[1]):,} columns. Show those as rows, or filter them."
            )
        margins = {name: self._margin(name, [other for other in by if other != name]) for name in by}
        of_areas = margins.get(AREA)
        nested = of_areas.sums.selection.nested() if of_areas else {}
        sides = [
            Side(
                key,
                [*(key.levels[code] for code in codes), *([None] if margins[key.name] else [])],
                nested if key.name == AREA else {},
            )
            for key, codes in zip(body.sums.keys, present, strict=True)
        ]
        self.rows, self.columns = sides[0], sides[1] if view.columns else Side(None, [None], {})
        self.values: Array = np.full((4, len(self.rows.levels), len(self.columns.levels)), np.nan)
        corner = self._summed([]) if view.columns and all(margins.values()) else None
        for part in filter(None, [body, *margins.values(), corner]):
            self.values[:, self._places(part, self.rows), self._places(part, self.columns)] = part.values
        self.notes += [note("warning", str(self.question))] if self.question else []
        self.notes = list(dict.fromkeys(self.notes))

    def _summed(self, by: list[str]) -> Figures | None:
        """None where areas or periods overlap, or may."""
        try:
            return figures(self.valued, self.view, by)
        except Question as question:
            self.question = self.question or question
        except InputError as error:
            self.notes.append(note("notice", str(error)))
        return None

    def _margin(self, name: str, by: list[str]) -> Figures | None:
        """The sums over one side. None where its levels can't safely be added up."""
        key, sums = self.valued.keys[name], self.body.sums
        parts = set(sums.levels(sums.by.index(name))) - key.totals
        if key.may_overlap or len(parts) < 2 or (found := self._summed(by)) is None:
            return None
        said = [one for one in found.sums.selection.notes() if one not in self.notes]
        doubts = [one.message for one in said if one.severity == "warning"]
        if doubts and (
            key.role != LABEL or key.totals
        ):  # a sum that is merely unchecked stands, with its warning
            self.notes.append(note("notice", f"No sum of the {key.plural} is shown. {doubts[0]}"))
            return None
        self.notes += said
        return found

    @staticmethod
    def _places(part: Figures, side: Side) -> list[int]:
        if side.key is None or side.key.name not in part.sums.by:
            return [len(side.levels) - 1] * len(part.sums)
        places = {level: place for place, level in enumerate(side.levels)}
        return [places[level] for level in part.sums.levels(part.sums.by.index(side.key.name))]

    @cached_property
    def ranks(self) -> Array:
        """(2, rows, columns): down each column, by the measure and by deaths."""
        is_ranked = ~self.rows.is_total[:, None] & ~np.isnan(self.values[VALUE])
        return np.array(
            [
                [ranks(*pair) for pair in zip(self.values[part].T, is_ranked.T, strict=True)]
                for part in (VALUE, DEATHS)
            ]
        ).transpose(0, 2, 1)

    @property
    def compares(self) -> bool:
        """Whether there is a ranking to set against that by deaths."""
        return self.view.measure != "deaths" and int((~self.rows.is_total).sum()) > 1

    @property
    def usual_column(self) -> int:
        """The one that is ranked and charted until the user sorts by another."""
        return len(self.columns.levels) - 1 if self.columns.levels[-1] is None else 0

    def ranked(self, column: int) -> list[int]:
        """The rows that have a rank in this column, largest first."""
        own = self.ranks[0, :, column]
        return [row for row in np.argsort(own, kind="stable").tolist() if not np.isnan(own[row])]

    @cached_property
    def spec(self) -> str:
        if self.view.scale == PER_DEATH:
            return ".2f"
        values = self.values[VALUE][~np.isnan(self.values[VALUE])]
        largest = np.abs(values).max(initial=0)
        return (
            ",.0f"
            if largest >= 1000 or (values == values.round()).all()
            else ".1f"
            if largest >= 10
            else ".3f"
        )

    def cell_view(self, row: int | None, column: int) -> View:
        """The view of one cell, or of one column, alone."""
        view = self.view if row is None else self.view.narrowed(self.view.rows, self.rows.levels[row])
        return view.narrowed(self.view.columns, self.columns.levels[column])
