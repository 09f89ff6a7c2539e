"""Figures by age band: keeping one set of bands that do not overlap."""

from collections.abc import Sequence
from itertools import pairwise

from qalygui.errors import InputError
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.series import Entry, Series
from qalygui.parsing.bands import Band, resolve_edges


def listed(bands: Sequence[Band]) -> str:
    return ", ".join(band.label() for band in bands)


def partition(one: Series, entries: list[Entry], chooser: Chooser) -> list[Entry]:
    """The finest bands that cover every age once. Subtotals and bands that overlap them are left out."""
    bands = [entry.band for entry in entries]
    steps = {b.low - a.low for a, b in pairwise(bands)}
    if (
        all(band.high in (band.low, None) for band in bands)
        and max(steps, default=0) >= 4
        and _are_starts(bands)
    ):
        bands = [Band(a.low, b.low - 1) for a, b in pairwise(bands)] + [Band(bands[-1].low, None)]
        chooser.note(
            f"Each age is read as the start of a band: {listed(bands[:3])} and so on to {listed(bands[-1:])}."
        )
    chain = finest_chain(bands)
    if chain is None:
        bands, shared = resolve_edges(bands, from_labels=True)
        chain = finest_chain(bands)
        if shared and chain:
            chooser.note("Bands that share an edge, such as 0–10 and 10–20, are read as 0–9 and 10–19.")
    if chain is None:
        row = next(row for row in range(1, len(bands)) if (bands[row - 1].high or 0) + 1 != bands[row].low)
        before, band = bands[row - 1], bands[row]
        fault = "leave a gap" if before.high is not None and before.high < band.low else "overlap"
        raise InputError(
            f"{one.where(entries[row].position)}: the bands {before.label()} and {band.label()} {fault}, and no "
            "other bands there cover every age once. Correct the labels, or add the missing band."
        )
    return keeping([e._replace(band=b) for e, b in zip(entries, bands, strict=True)], chain, chooser)


def keeping(entries: list[Entry], chain: list[int], chooser: Chooser) -> list[Entry]:
    """The entries in the chain, with a note of the others."""
    if left_out := [entry.band for row, entry in enumerate(entries) if row not in chain]:
        chooser.note(f"Left out, because they overlap the bands that were taken: {listed(left_out)}.")
    return [entries[row] for row in chain]


def _are_starts(bands: list[Band]) -> bool:
    return all(b.low - a.low >= 2 for a, b in pairwise(bands) if a.low >= 5)


def finest_chain(bands: list[Band]) -> list[int] | None:
    """The rows of the most bands that run end to end from the youngest age to the oldest."""
    ends = [1000 if band.high is None else band.high + 1 for band in bands]
    chains: dict[int, list[int]] = {bands[0].low: []}
    for row, (band, end) in enumerate(zip(bands, ends, strict=True)):
        if band.low in chains and len(chains[band.low]) >= len(chains.get(end, [])):
            chains[end] = [*chains[band.low], row]
    return chains.get(max(ends))


def same_bands(by_sex: dict[str, dict[Band, float]], where: str) -> None:
    if len({tuple(figures) for figures in by_sex.values()}) > 1:
        held = [set(figures) for figures in by_sex.values()]
        odd = sorted(set.union(*held) - set.intersection(*held), key=lambda band: band.low)
        raise InputError(
            f"{where}: not every sex has a figure for {listed(odd[:5])}. Give them the same bands, or take one."
        )
