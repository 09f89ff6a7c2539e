"""A table that has been added up, as one country holds it: a figure for each band and sex."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.death_table import (
    ALL_AGES,
    FEMALE,
    MALE,
    PERSONS,
    SEXES,
    UNKNOWN_AGE,
    UNKNOWN_SEX,
    DeathTable,
    band_order,
)
from qalygui.errors import InputError
from qalygui.files.importing.deaths.ages import listed
from qalygui.files.importing.deaths.units import BySex
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import Long
from qalygui.model import Mask
from qalygui.parsing.bands import Band

_UNLIKELY_GAP = 30
"""Between two bands with this many deaths each, a band with none is more likely lost than empty."""
_OLDEST_BAND = 99


class _Bands(NamedTuple):
    bands: list[Band]
    places: np.ndarray
    """For each of the table's bands, the one of these that holds it."""

    def summed(self, table: DeathTable, rows: Mask) -> dict[Band, float]:
        rows = rows & (table.band >= 0)
        sums = np.bincount(self.places[table.band[rows]], table.figures[rows], len(self.bands))
        return dict(zip(self.bands, sums.astype(float).tolist(), strict=True))


def by_band_and_sex(table: DeathTable, long: Long, chooser: Chooser) -> BySex:
    common = _common_bands(table, chooser)
    held = set(table.sex[table.band >= 0].tolist())
    by_sex = {"persons": common.summed(table, np.ones(len(table), bool))}
    if PERSONS not in held:  # a sex that has no rows has no deaths
        has_more = _has_both_together(table) or np.isin(table.sex, (PERSONS, UNKNOWN_SEX)).any()
        by_sex = _both_together(table, by_sex, common) if has_more else {}
        by_sex |= {SEXES[sex]: common.summed(table, table.sex == sex) for sex in (MALE, FEMALE)}
    _refuse_negative(table, by_sex, long)
    return _without_gaps(by_sex, table, long, chooser)


def _has_both_together(table: DeathTable) -> bool:
    totals = table.totals
    return totals is not None and bool(((totals.sex == PERSONS) & (totals.band >= 0)).any())


def _both_together(table: DeathTable, by_sex: BySex, common: _Bands) -> BySex:
    """The file's own figures, where they are whole and have the same bands; else the sum of the rows."""
    totals = table.totals
    if totals is not None:
        rows = (totals.sex == PERSONS) & (totals.band >= 0)
        if (
            set(totals.band[rows].tolist()) == set(table.band[table.band >= 0].tolist())
            and not totals.suppressed[rows].any()
        ):
            return {"persons": common.summed(totals, rows)}
    return by_sex


def common_bands(bands: Iterable[Band]) -> dict[Band, Band]:
    """For each band, in order of age, the one that it becomes when those that overlap are joined."""
    runs: list[tuple[Band, list[Band]]] = []
    for band in sorted(bands, key=band_order):
        if runs and ((last := runs[-1][0]).high is None or band.low <= last.high):
            high = None if last.high is None or band.high is None else max(last.high, band.high)
            runs[-1] = Band(last.low, high), [*runs[-1][1], band]
        else:
            runs.append((band, [band]))
    return {part: whole for whole, parts in runs for part in parts}


def with_gaps(bands: list[Band]) -> list[Band]:
    """With a band for each run of ages that these leave out between them."""
    gaps = (
        Band(a.high + 1, b.low - 1) for a, b in pairwise(bands) if a.high is not None and a.high + 1 < b.low
    )
    return sorted([*bands, *gaps], key=band_order)


def _common_bands(table: DeathTable, chooser: Chooser) -> _Bands:
    """Bands that overlap, because they change between years or sexes, become one."""
    used = [table.bands[code] for code in np.unique(table.band[table.band >= 0]).tolist()]
    holder = common_bands(used)
    bands = list(dict.fromkeys(holder.values()))
    places = np.array([bands.index(holder[band]) if band in holder else 0 for band in table.bands], int)
    if len(bands) < len(used):
        text = (
            f"The bands differ between the figures that were added up, and were merged to: {listed(bands)}."
        )
        chooser.note(text, "warning")
    return _Bands(bands, places)


def _refuse_negative(table: DeathTable, by_sex: BySex, long: Long) -> None:
    values = [value for found in by_sex.values() for value in found.values()]
    if min(values) < 0:
        raise InputError(
            f"{table.where(int(table.figures.argmin()))}: one country's deaths can't be negative. Correct "
            "that cell or, for excess deaths or deaths averted, use Burden (“qalygui burden”), which takes them."
        )
    if not any(values):
        raise InputError(f"{long.where()}: there are no deaths here. Choose other figures.")


def of_unknown_age(table: DeathTable, by_sex: BySex, chooser: Chooser) -> dict[str, float]:
    """The deaths that have no age, under the keys of ``by_sex``; nothing if there are none."""
    is_ageless = table.band == UNKNOWN_AGE
    if unknown := table.figures[is_ageless | (table.sex == UNKNOWN_SEX)].sum():
        chooser.note(f"{unknown:,.10g} deaths of unknown age or sex are counted, and valued at the mean.")
    if not table.figures[is_ageless].any():
        return {}
    rows = {sex: is_ageless & ((table.sex == SEXES.index(sex)) | (sex == "persons")) for sex in by_sex}
    return {sex: float(table.figures[own].sum()) for sex, own in rows.items()}


def _without_gaps(by_sex: BySex, table: DeathTable, long: Long, chooser: Chooser) -> BySex:
    """Databases leave out the rows that have no deaths. Those bands get 0."""
    bands = list(next(iter(by_sex.values())))
    totals = by_sex.get("persons") or {band: sum(found[band] for found in by_sex.values()) for band in bands}
    gaps = {
        Band(a.high + 1, b.low - 1): min(totals[a], totals[b])
        for a, b in pairwise(bands)
        if a.high is not None and a.high + 1 < b.low
    }
    is_checked = table.totals is not None and (table.totals.band == ALL_AGES).any()
    if (unlikely := [gap for gap, beside in gaps.items() if beside >= _UNLIKELY_GAP]) and not is_checked:
        why = (
            f"{long.name()}: the bands leave a gap at {listed(unlikely)}, between bands with many deaths. "
            "Add the missing row, if there is one."
        )
        chooser.pick("gaps", "Missing bands", {"zero": "have no deaths"}, "", why)
    are_single = all(band.low == band.high for band in bands)
    if gaps and not are_single:
        chooser.note(f"The file has no row for ages {listed(list(gaps))}, so they have no deaths.")
    if bands[0].low and not are_single:
        chooser.note(f"The file has no band under age {bands[0].low}, so no deaths are counted there.")
    if bands[-1].high is not None and bands[-1].high < _OLDEST_BAND and not are_single:
        chooser.note(
            f"The file has no band over age {bands[-1].high}, so no deaths are counted there.", "warning"
        )
    return {sex: {band: found.get(band, 0.0) for band in with_gaps(bands)} for sex, found in by_sex.items()}
