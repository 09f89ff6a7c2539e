"""Which cells of a sheet are ages."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qalygui.files.importing.cells import age_of, is_figure
from qalygui.files.importing.pages import NUMBER, WORDS, Page
from qalygui.files.importing.reader.ages import read_ages
from qalygui.model import Array, Codes
from qalygui.parsing.bands import Band
from qalygui.parsing.gaps import is_gap
from qalygui.parsing.headings import AGE_HEADING, age_role, band_in, heading_role, is_code
from qalygui.parsing.words import TOTAL, UNKNOWN, fold, is_total, spaced

_SAMPLE = 300
_MOST_TITLE_ROWS = 60
_MOST_LABELS = 300
_MOST_WORDS = 24
_SPELLED_OUT = 1.5
"""Bare numbers beside bands such as 15–19 are their codes or sort keys, unless they are this many times finer."""
_INFANT = re.compile(r"(?i)\d+ ?(?:[週月日]|days?|weeks?|months?)")
_NO_AGE = re.compile(r"-?\d*[.,]\d*[1-9]\d*(?:e-?\d+)?|\d{4}|\d{6,}|[2-9]\d\d|\d+[-/.]\d\d?[-/.]\d+")
"""Most figures, which need no parser; and dates, which are bands that Excel has spoilt only among other bands."""
_NOT_AGES = ("option", "cause", "area", "draw", "year", "part_year", "sex", "deaths", "population")


class AgeColumn(NamedTuple):
    columns: tuple[int, ...]
    """One, or the first and the last age of each band."""
    heading: str
    """Blank unless it says that these are ages."""
    top: int
    """The first row under that heading."""
    bands: frozenset[Band]
    is_worded: bool


def sample(rows: Codes, size: int = _SAMPLE) -> Codes:
    """The first rows, and as many from all over the rest."""
    if len(rows) <= 2 * size:
        return rows
    return np.append(rows[:size], np.sort(np.random.default_rng(0).choice(rows[size:], size, replace=False)))


def bands_in(texts: Sequence[str], heading: str = "") -> dict[str, Band]:
    distinct = [text for text in dict.fromkeys(texts) if text and not _NO_AGE.fullmatch(text)]
    distinct = [text for text in distinct if text.count(" ") < _MOST_WORDS]
    return {age.label: age.band for age in read_ages(distinct, heading) if age.band}


def are_worded_bands(texts: Sequence[str], bands: dict[str, Band]) -> bool:
    """Labels such as 0–4 and 5–9, which follow on from each other or are several."""
    worded = {
        band
        for text, band in bands.items()
        if not is_figure(text) and (not is_gap(text) or text in ("<1", "< 1"))
    }
    lows = {band.low for band in bands.values()}
    follow_on = any(
        band.high is not None and {band.high, band.high + 1} & (lows - {band.low}) for band in worded
    )
    are_most = len(worded) >= max(2, len(lows) / 3)
    return are_most and (follow_on or len(worded) > 2) and not _has_other_numbers(texts, bands)


def are_rising_numbers(texts: Sequence[str], bands: dict[str, Band]) -> bool:
    """0, 1, 2 or 0, 1, 5, 10 up to old age, each about as often as the others."""
    lows = sorted({band.low for band in bands.values()})
    if len(lows) < 8 or lows[0] > 1 or lows[-1] < 60 or _has_other_numbers(texts, bands):
        return False
    steps = Counter(high - low for low, high in pairwise(lows))
    repeats = sorted(Counter(text for text in texts if text in bands).values())
    is_even = repeats[-1] <= 3 * repeats[len(repeats) // 2]
    return max(steps[1], steps[5], steps[10]) >= len(lows) - 3 and is_even and lows[0] == 0


def are_ages_across(texts: Sequence[str], bands: dict[str, Band]) -> bool:
    """Bands; or bare ages, which unlike a row of small counts come in order."""
    steps = np.sign(np.diff([bands[text].low for text in texts if text in bands]))
    is_in_order = abs(steps.sum()) >= 0.7 * np.count_nonzero(steps)
    return are_worded_bands(texts, bands) or (is_in_order and are_rising_numbers(texts, bands))


def _has_other_numbers(texts: Sequence[str], bands: dict[str, Band]) -> bool:
    others = sum(text not in bands and is_figure(text) for text in texts)
    return others * 4 > sum(text in bands for text in texts)


def infant_rows(labels: Sequence[str]) -> list[int]:
    """Before age 0, a life table may list the first weeks and months, with the unit on the first row only."""
    found: list[int] = []
    for start in (at for at, label in enumerate(labels) if _INFANT.fullmatch(label)):
        following = labels[start : start + 12]
        birth = next((at for at, label in enumerate(following) if age_of(label) == (0, 0)), 0)
        found += range(start, start + birth) if any(map(str.isdecimal, following[:birth])) else ()
    return found


@lru_cache(maxsize=10_000)
def says_age(text: str) -> bool:
    if not (age_role(text) or AGE_HEADING.match(fold(spaced(text)))) or heading_role(text) not in (
        "age",
        "low",
    ):
        return False
    return not (age_of(text) or TOTAL.search(fold(text)) or UNKNOWN.search(fold(text)) or is_figure(text))


def age_columns(page: Page) -> list[AgeColumn]:
    """One for each table that stands beside another. A heading outranks a pattern in the cells."""
    rows = sample(np.arange(page.height))
    found = [one for column in range(page.width) if (one := _candidate(page, column, rows))]
    headed = [one for one in found if one.heading]
    named = [one for one in headed if age_role(one.heading) != "low" or "age" in fold(one.heading)]
    found = named or headed or [one for one in found if one.is_worded] or found[:1]
    if not found:
        return []
    best = max(found, key=_worth)
    alike = [
        one for one in found if (fold(one.heading), one.is_worded) == (fold(best.heading), best.is_worded)
    ]
    return [one for one in alike if one is best or abs(one.columns[0] - best.columns[0]) > 1]


def _worth(one: AgeColumn) -> tuple[float, ...]:
    are_spelled_out = any(band.high not in (band.low, None) for band in one.bands)
    return (
        not is_code(one.heading),
        len(one.columns) > 1,
        len(one.bands) * (_SPELLED_OUT if are_spelled_out else 1),
        any(band.high is None for band in one.bands),
        bool(age_role(one.heading)),
        one.is_worded,
    )


def _candidate(page: Page, column: int, rows: Codes) -> AgeColumn | None:
    kinds = page.kinds[rows, column]
    if not kinds.any():
        return None
    worded = np.flatnonzero(kinds[:_MOST_TITLE_ROWS] > NUMBER).tolist()
    headings = [row for row in worded if says_age(page.text(row, column))]
    if not headings and _are_counts(page.numbers(page.grid.codes[rows[kinds == NUMBER], column], ""), kinds):
        return None
    texts = page.texts(column, rows)
    start = headings[0] + 1 if headings else 0
    if len(set(texts)) > _MOST_LABELS or not (
        bands := bands_in(texts[start:], texts[start - 1] if start else "")
    ):
        return None
    first = next(row for row in range(start, len(texts)) if texts[row] in bands)
    top = max((row + 1 for row in headings if row < first), default=0)
    heading, body = texts[top - 1] if top else "", [text for text in texts[top:] if not is_gap(text or None)]
    is_worded = are_worded_bands(body, bands)
    if heading:
        is_sure = is_worded or sum(text in bands or is_total(text) for text in body) * 2 >= len(body)
    else:
        above = next(filter(None, reversed(texts[:first])), "")
        is_other = heading_role(above) in _NOT_AGES and len(above.split()) <= 2 and not is_worded
        is_option = heading_role(above) in ("option", "cause") and len(above.split()) <= 2
        are_headings = sum(bool(band_in(text)) for text in bands if not age_of(text)) > len(bands) / 2 > 0
        is_sure = (is_worded or are_rising_numbers(body, bands)) and not (is_other or is_option)
        is_sure &= not (are_headings and len(bands) < 3)
    is_paired = age_role(heading) == "low" and age_role(page.text(top - 1, column + 1)) == "high"
    columns = (column, column + 1) if is_paired else (column,)
    if not is_sure or any(
        _is_a_row_of_ages(page, row) for row in {int(rows[first]), *range(top, min(first, top + 2))}
    ):
        return None
    return AgeColumn(columns, heading, top, frozenset(bands.values()), is_worded)


def _are_counts(numbers: Array, kinds: Codes) -> bool:
    """Whether a column is mostly numbers, which are too large, too fine or too uneven to be ages."""
    if len(numbers) <= 2 * np.count_nonzero(kinds == WORDS):
        return False
    ages, repeats = np.unique(numbers[(numbers % 1 == 0) & (numbers <= 130)], return_counts=True)
    return bool(
        repeats.sum() * 4 < len(numbers) * 3 or len(ages) < 8 or repeats.max() > 4 * np.median(repeats)
    )


def _is_a_row_of_ages(page: Page, row: int) -> bool:
    """Under "Age group", or under a band, stand counts."""
    texts = list(page.line(row, range(_MOST_LABELS)).values())
    return len(bands := bands_in(texts)) > 3 and are_worded_bands(texts, bands)
