"""Deaths and losses added up by some keys, with the bounds that suppressed cells leave."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qalygui.errors import InputError
from qalygui.features.burden.selecting import Filters, Selection, unpicked
from qalygui.features.burden.valuing import Valued
from qalygui.model import Array, Codes, Mask

MEASURES = ("deaths", "le", "qale", "dqaly")
PER = 100_000


def kept_rows(valued: Valued, sets: Mask, filters: Filters) -> Mask:
    """The rows of these sets that the method counts, and that pass the filters of sex and band."""
    rows = sets[valued.sets.of_rows] & valued.counted
    for name, levels in filters.items():
        if valued.keys[name].is_of_rows:
            rows &= valued.keys[name].among(levels)
    return rows


class Sums:
    """A group for each combination of the keys' levels that has a set. Arrays are by group."""

    def __init__(self, valued: Valued, by: Sequence[str], filters: Filters) -> None:
        import pandas as pd

        if apart := unpicked(valued.keys, by, filters):
            raise InputError(
                f"The {apart[0].plural} may overlap, so they are not added up. Pick those to add."
            )
        self.valued, self.by, self.filters = valued, tuple(by), filters
        self.keys = [valued.keys[name] for name in by]
        self.selection = Selection(valued, by, filters)
        self.selection.refuse_overlaps()
        self._is_by_row = valued.method.sex is not None or any(
            valued.keys[n].is_of_rows for n in (*by, *filters)
        )
        kept = kept_rows(valued, self.selection.kept, filters) if self._is_by_row else self.selection.kept
        if not kept.any():
            raise InputError("No deaths are left to add up. Check the filters, and which sex is valued.")
        self._items = np.flatnonzero(kept)
        """The rows that are added up; or, where whole sets will do, the sets."""
        self._groups, distinct = pd.factorize(valued.groups(by, self._is_by_row)[kept])
        members = np.zeros(len(distinct), np.intp)  # one item of each group
        members[self._groups] = self._items
        self.frame = valued.sets.frame(self.keys, self._is_by_row, members)
        """Each group's codes, by the names of the keys."""
        self.codes: list[Codes] = [self.frame[name].to_numpy() for name in by]

    def __len__(self) -> int:
        return len(self.frame)

    def levels(self, index: int = 0) -> list[str]:
        """Each group's level of one of the keys."""
        levels = self.keys[index].levels
        return [levels[code] for code in self.codes[index].tolist()]

    @cached_property
    def is_total(self) -> Mask:
        """The groups that restate others."""
        found = np.zeros(len(self), bool)
        for key, codes in zip(self.keys, self.codes, strict=True):
            shown = (
                [key.levels[code] for code in np.flatnonzero(np.bincount(codes)).tolist()]
                if key.parts
                else []
            )
            is_total = key._replace(codes=codes).among(key.restating(shown))
            found |= is_total & ~is_total.all()
        return found

    def total(self, measure: str) -> Array:
        valued, index = self.valued, MEASURES.index(measure)
        values = valued.deaths * self._loss(measure) if self._is_by_row else valued.of_sets[index]
        return np.bincount(self._groups, values[self._items]).astype(float)

    def _loss(self, measure: str) -> Array:
        index = MEASURES.index(measure)
        return self.valued.loss[index - 1] if index else np.ones(len(self.valued.deaths))

    def per_death(self, totals: Array) -> Array:
        """NaN where the deaths net to 0 or less."""
        deaths = self.total("deaths")
        return np.divide(totals, deaths, out=np.full(len(self), np.nan), where=deaths > 1e-9)

    @cached_property
    def of_rows(self) -> Codes:
        """The group of each row of the table; -1 for a row in none."""
        sets = self.valued.sets
        groups = np.full(len(sets.table if self._is_by_row else sets), -1, np.int32)
        groups[self._items] = self._groups
        return groups if self._is_by_row else groups[sets.of_rows]

    def _by_group(self, rows: Codes, values: Array) -> Array:
        return np.bincount(self.of_rows[rows] + 1, values, len(self) + 1)[1:].astype(float)

    @cached_property
    def unspread_rows(self) -> Codes:
        """The suppressed rows in these sums that count as 0, for want of a total."""
        sets = self.valued.sets
        rows = np.flatnonzero(sets.table.suppressed & ~sets.spread.has_total)
        return rows[self.of_rows[rows] >= 0] if len(rows) else rows

    def bounds(self, measure: str) -> tuple[Array, Array]:
        """The lowest and highest total. The highest is NaN where nothing limits a suppressed cell."""
        total, table, spread = self.total(measure), self.valued.sets.table, self.valued.sets.spread
        if table.hidden is None:
            return total, total
        loss, rows = self._loss(measure), spread.rows
        ends = spread.ends(loss[rows], self.of_rows[rows])
        low, high = (total + self._by_group(rows, (end - spread.shares) * loss[rows]) for end in ends)
        most = table.hidden.most[self.unspread_rows]
        high += self._by_group(
            self.unspread_rows, np.where(np.isinf(most), np.nan, most) * loss[self.unspread_rows]
        )
        is_exact = np.isclose(low, high, rtol=1e-12, atol=1e-9)
        return np.where(is_exact, total, np.minimum(low, total)), np.where(
            is_exact, total, np.maximum(high, total)
        )


def ranks(values: Array, is_ranked: Mask) -> Array:
    """1 for the largest; equal values share a rank. NaN for those that are not ranked."""
    is_ranked = is_ranked & ~np.isnan(values)
    ordered = np.sort(values[is_ranked])
    above = len(ordered) - np.searchsorted(ordered, values + 1e-11 * np.abs(values), side="right")
    return np.where(is_ranked, above + 1.0, np.nan)
