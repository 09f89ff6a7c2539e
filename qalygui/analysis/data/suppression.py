"""Sharing the remainder of a published total among the cells that a file suppresses."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qalygui.analysis.data.death_table import ALL_AGES, FEMALE, MALE, PERSONS, SEXES, UNKNOWN_SEX, DeathTable
from qalygui.model import Array, Codes, Mask

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-9


class Spread(NamedTuple):
    figures: Array
    """For each row of the table: its deaths, with its share of the remainder."""
    has_total: Mask
    """For each row: whether a published total fits its set's suppressed cells. If none does, they count as 0."""
    rows: Codes
    """The suppressed rows that share a remainder. The other fields are of these."""
    pools: Codes
    """Those of one pool draw on the same total: that of their sex, or else of their set."""
    remainder: Array
    """The deaths that the row's pool shares."""
    shares: Array
    least: Array
    most: Array

    def ends(self, loss: Array, groups: Codes) -> tuple[Array, Array]:
        """The share of each of ``rows``, given its loss and its group, at the two bounds of that group's loss.

        A group may hold only some of the cells that draw on one total. At its low the others take all that
        they can; at its high, it does.
        """
        import pandas as pd

        pieces = pd.Series(loss).groupby([self.pools, groups], sort=False).ngroup().to_numpy()
        free = self.remainder - _sum_within(self.pools, self.least)
        room = np.minimum(self.most - self.least, free)
        others_room = _sum_within(self.pools, room) - _sum_within(pieces, room)
        low = _filling(pieces, loss, room, np.maximum(free - others_room, 0))
        return self.least + low, self.least + _filling(pieces, -loss, room, free)


def _sum_within(pools: Codes, values: Array) -> Array:
    """For each cell, the sum over its pool."""
    return np.bincount(pools, values).astype(float)[pools]


def _filling(pieces: Codes, rank: Array, room: Array, deaths: Array) -> Array:
    """Each piece's deaths fill the room in its cells, in order of rank."""
    order = np.lexsort((rank, pieces))
    pieces, room = pieces[order], room[order]
    before = np.cumsum(room) - room
    before -= before[np.searchsorted(pieces, pieces)]
    filled = np.zeros(len(order))
    filled[order] = np.clip(deaths[order] - before, 0, room)
    return filled


def _totals_by_sex(table: DeathTable) -> Array:
    """(sets, sexes): the published deaths at all ages; NaN where the file has none."""
    totals = table.totals_frame
    totals = totals[(totals["band"] == ALL_AGES) & ~totals["suppressed"]]
    found = np.full((table.set_count, len(SEXES)), np.nan)
    found[totals["set"], totals["sex"]] = totals["figure"]
    return found


def published_totals(table: DeathTable) -> Array:
    """Each set's published deaths: the one figure, else the sum of the sexes', else of the bands'; or NaN."""
    if table.totals is None:
        return np.full(table.set_count, np.nan)
    totals = table.totals_frame

    def summed(rows: pd.Series) -> pd.Series:
        sets = totals[rows].groupby("set")
        return sets["figure"].sum().mask(sets["suppressed"].any()).reindex(range(table.set_count))

    all_ages, persons = totals["band"] == ALL_AGES, totals["sex"] == PERSONS
    lacks_total = np.isnan(_totals_by_sex(table))[table.set_of_rows, table.sex] & (table.sex != UNKNOWN_SEX)
    of_sexes = summed(all_ages & ~persons)
    of_sexes = of_sexes.mask(of_sexes.index.isin(table.set_of_rows[lacks_total | (table.sex == PERSONS)]))
    return summed(all_ages & persons).fillna(of_sexes).fillna(summed(~all_ages & persons)).to_numpy()


def _remainder(table: DeathTable, by: list[str], total: Array) -> pd.Series:
    """For each suppressed row, given its total: what the rows that agree in ``by`` lack of it, if that fits."""
    sums = table.frame.groupby(by)[["figure", "least", "most"]].sum()
    sums = table.frame.loc[table.suppressed, by].join(sums, on=by)
    remainder = total - sums["figure"]
    # More than the cells can hold is not theirs: deaths of unknown age or sex may be in the total too.
    return remainder.clip(0, sums["most"]).where(remainder >= sums["least"] - _ROUNDING)


def _pooled(table: DeathTable) -> pd.DataFrame:
    """The suppressed rows that a total fits, each with its ``pool`` and that pool's ``remainder``."""
    cells, totals = table.frame[table.suppressed], _totals_by_sex(table)
    rest = totals[:, PERSONS] - totals[:, MALE] - totals[:, FEMALE]
    totals[:, UNKNOWN_SEX] = np.where(np.isnan(totals[:, UNKNOWN_SEX]), rest, totals[:, UNKNOWN_SEX])
    of_sex = _remainder(table, ["set", "sex"], totals[cells["set"], cells["sex"]])
    of_set = _remainder(table, ["set"], published_totals(table)[cells["set"]])
    is_apart = of_sex.notna().groupby(cells["set"]).transform("all")
    cells = cells.assign(remainder=of_sex.where(is_apart, of_set), sex=cells["sex"].where(is_apart, PERSONS))
    return cells.assign(pool=cells.groupby(["set", "sex"]).ngroup()).dropna(subset="remainder")


def spread_remainder(table: DeathTable, weights: Array | None = None) -> Spread:
    """Share each set's remainder in proportion to its cause's published deaths in those bands and sexes.

    Each sex keeps to its own total, where each has one.
    Spread before selecting, so that the other areas can guide; or give each row its ``weights``.
    """
    if not table.suppressed.any():
        none, no_rows = np.zeros(0), np.zeros(0, np.intp)
        return Spread(table.figures, np.zeros(len(table), bool), no_rows, no_rows, none, none, none, none)
    cells = _pooled(table)
    rows = cells.index.to_numpy()
    pools, remainder, least, most = (
        cells[name].to_numpy() for name in ("pool", "remainder", "least", "most")
    )
    weights = published_weights(table) if weights is None else weights
    shares = _shares(pools, weights[rows], least, most, remainder)
    figures = table.figures.copy()
    figures[rows] += shares
    has_total = np.isin(table.set_of_rows, cells["set"])
    return Spread(figures, has_total, rows, pools, remainder, shares, least, most)


def published_weights(table: DeathTable) -> Array:
    """Each row's cause's deaths in its band and sex: in the total area, else in all areas together."""
    alike = [*(label.codes for label in table.labels if label.role == "cause"), table.band, table.sex]
    deaths = table.frame["figure"].clip(lower=0)
    weights = deaths.groupby(alike).transform("sum")
    if (area := table.find("area")) and area.totals:
        in_total = deaths.where(area.among(area.totals))
        weights = in_total.groupby(alike).transform("sum", min_count=1).fillna(weights)
    return weights.to_numpy()


def _shares(pools: Codes, weights: Array, least: Array, most: Array, remainder: Array) -> Array:
    """Each cell's weight times one factor for its pool, held within the cell's range."""
    shares = least.copy()
    is_free = np.ones(len(pools), bool)
    while is_free.any():
        own = np.where(is_free, weights, 0)
        own = np.where(_sum_within(pools, own) > 0, own, is_free)  # equal shares, where nothing is published
        left = remainder - _sum_within(pools, np.where(is_free, 0, shares))
        wanted = left * own / np.maximum(_sum_within(pools, own), _ROUNDING)
        shares = np.where(is_free, np.clip(wanted, least, most), shares)
        # Of the cells that a range stopped, those on the side that weighs more are settled for good.
        pushed = np.where(is_free, shares - wanted, 0)
        excess = _sum_within(pools, pushed)
        is_free &= (np.abs(excess) > _ROUNDING) & (pushed * excess <= 0)
    return shares
