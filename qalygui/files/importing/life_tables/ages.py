"""A life table's figures in order of age, with none missing or repeated."""

from itertools import pairwise

from qalygui.analysis.checks.life_table_runs import without_padding
from qalygui.errors import InputError
from qalygui.files.importing.banded import finest_chain, keeping
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.series import Entry, Series
from qalygui.model import AGES
from qalygui.parsing.bands import Band, resolve_edges
from qalygui.parsing.gaps import ZERO_MARKS

OLD = 60
VERY_OLD = 95
NAMES = {
    "q": "probability of dying",
    "p": "probability of surviving",
    "m": "death rate",
    "l": "number of survivors",
    "deaths": "number of deaths",
    "population": "population",
}


def in_order(one: Series, measure: str, chooser: Chooser) -> list[Entry]:
    entries = _up_to_the_last(one, measure, chooser)
    if len(entries) < 2:
        raise InputError(f"{one.where()}: there are too few figures for a life table.")
    entries = _end_to_end(entries, chooser)
    for before, entry in pairwise(entries):
        _refuse_a_break(one, before, entry)
    for entry in entries:
        if entry.value is None or entry.value < 0:
            found = f"“{entry.cell}”" if entry.cell else "blank"
            raise InputError(
                f"{one.where(entry.position)}: the {NAMES[measure]} at age {entry.band.label()} is {found}. "
                "A life table needs a figure of 0 or more at every age."
            )
    return entries


def _up_to_the_last(one: Series, measure: str, chooser: Chooser) -> list[Entry]:
    entries = one.entries()
    if measure == "deaths":
        entries = [e._replace(value=0.0) if e.cell in ZERO_MARKS else e for e in entries]
    # A file of several years has a row for every age and open group that any of them uses.
    opens = min((e.band.low for e in entries if e.band.high is None and e.value is not None), default=AGES)
    oldest = max((e.band.low for e in entries if e.value is not None), default=0)
    entries = [e for e in entries if e.value is not None or e.band.low < opens or opens < oldest]
    if measure == "m":
        entries = _while_reliable(entries, chooser)
    while entries and entries[-1].value is None:
        entries.pop()
    return _without_padding(entries, chooser) if measure in ("q", "m") else entries


def _end_to_end(entries: list[Entry], chooser: Chooser) -> list[Entry]:
    """With the bands that the labels mean. An open group may be given beside the single ages that it covers."""
    lows = [entry.band.low for entry in entries if entry.band.high is not None and entry.value is not None]
    entries = [e for e in entries if e.band.high is not None or e.band.low > max(lows, default=-1)]
    bands, _ = resolve_edges([entry.band for entry in entries], from_labels=True)
    if all(band.high in (band.low, None) for band in bands) and (widths := _widths([b.low for b in bands])):
        bands = [
            band if band.high is None else Band(band.low, band.low + width - 1)
            for band, width in zip(bands, [*widths, widths[-1]], strict=True)
        ]
    entries = [entry._replace(band=band) for entry, band in zip(entries, bands, strict=True)]
    chain = finest_chain(bands) if len(set(bands)) == len(bands) else None
    return keeping(entries, chain, chooser) if chain else entries


def _refuse_a_break(one: Series, before: Entry, entry: Entry) -> None:
    if before.band.high is None or entry.band.low <= before.band.high:
        raise InputError(
            f"{one.where(entry.position)}: age {entry.band.label()} repeats or overlaps "
            f"{before.band.label()}. Remove one, or draw the range of one table."
        )
    if entry.band.low > before.band.high + 1:
        missing = Band(before.band.high + 1, entry.band.low - 1)
        raise InputError(
            f"{one.where(entry.position)}: age {missing.label()} is missing before this cell. "
            "Add it, or correct its label."
        )


def _while_reliable(entries: list[Entry], chooser: Chooser) -> list[Entry]:
    """Raw rates at the oldest ages rest on a handful of people: they end at the first that is 0 or missing."""
    closed = (row for row, entry in enumerate(entries) if entry.band.high is not None)
    end = next((row for row in closed if entries[row].band.low >= VERY_OLD and not entries[row].value), None)
    if end is not None and any(entry.value is not None for entry in entries[end:]):
        chooser.note("At the oldest ages, rates are left out from the first that is 0 or missing.")
    return entries[:end]


def _without_padding(entries: list[Entry], chooser: Chooser) -> list[Entry]:
    """Zeros after the last old age only fill the rows. After a q of 1, they go with it."""
    end = len(without_padding([entry.value or 0 for entry in entries])) or len(entries)
    if end == len(entries) or entries[end].band.low < OLD or entries[end].band.high is None:
        return entries
    chooser.note("The zeros after the last age are padding, so the table ends before them, and is extended.")
    return entries[:end]


def _widths(ages: list[int]) -> list[int]:
    """Of the bands that plain ages such as 0, 1, 5, 10 start; none for single ages. A lone long step is a gap."""
    steps = [b - a for a, b in pairwise(ages)]
    later = [step for age, step in zip(ages, steps, strict=False) if age >= 5]
    if len(later) <= 3:
        return steps if steps and max(steps) > 2 and min(steps) > 0 else []
    if min(later) <= 1:
        return []
    return steps[: -len(later)] + [min(later[row:]) for row in range(len(later))]
