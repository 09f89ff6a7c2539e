"""Levels that head others in a file, and hold their sum: a chapter of causes, a region over its districts."""

from bisect import bisect_left

import numpy as np

from qalygui.analysis.data.death_table import DeathTable, Label
from qalygui.model import Array

_TOLERANCE = 0.001
_FEWEST_DEATHS = 100
_FEWEST_BANDS = 4
"""With fewer deaths or bands, figures may add up by chance."""
_MOST_LEVELS = 5000


def subtotals(table: DeathTable, label: Label) -> dict[str, frozenset[str]]:
    """Those that, band by band, are the sum of the levels straight after them; each with all that it holds."""
    if len(label.levels) > _MOST_LEVELS or not len(table) or table.figures.min() < 0:
        return {}
    sums = table.frame["figure"].groupby([label.codes, table.band]).sum().unstack(fill_value=0)
    by_band = sums.reindex(range(len(label.levels)), fill_value=0).to_numpy()
    found: dict[str, frozenset[str]] = {}
    below: list[int] = []  # the later levels that are in no subtotal yet, the nearest last
    running = [0.0]  # the deaths of the first none, one, two and so on of those
    for code in reversed(range(len(label.levels))):
        deaths = float(by_band[code].sum())
        start = _nearest(running, running[-1] - deaths)
        if _are_parts(by_band[code], by_band[below[start:]]):
            parts = frozenset(label.levels[part] for part in below[start:])
            found[label.levels[code]] = parts.union(*(found.get(part, ()) for part in parts))
            del below[start:], running[start + 1 :]
        below.append(code)
        running.append(running[-1] + deaths)
    return found


def _nearest(rising: list[float], value: float) -> int:
    after = min(bisect_left(rising, value), len(rising) - 1)
    return min(after, max(after - 1, 0), key=lambda index: abs(rising[index] - value))


def _are_parts(whole: Array, parts: Array) -> bool:
    if whole.sum() < _FEWEST_DEATHS or np.count_nonzero(whole) < _FEWEST_BANDS:
        return False
    gap = np.abs(parts.sum(axis=0) - whole).sum()
    return bool(np.count_nonzero(parts.any(axis=1)) > 1 and gap <= _TOLERANCE * whole.sum())
