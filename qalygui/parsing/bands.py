"""Age bands, and the one parser of their labels."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from qalygui.model import MAX_AGE
from qalygui.parsing.months import date_of_serial, months_named
from qalygui.parsing.words import SUPERSCRIPTS, fold

OPEN_BAND_END = 100
"""An open band of deaths is valued as if it ended at this age."""


class Band(NamedTuple):
    """Whole years of age from ``low`` to ``high``, both included. An open band has no ``high``."""

    low: int
    high: int | None

    def label(self, dash: str = "–") -> str:
        if self.high is None:
            return f"{self.low}+"
        return str(self.low) if self.low == self.high else f"{self.low}{dash}{self.high}"

    def closed(self) -> tuple[int, int]:
        """The ages over which a band of deaths is valued."""
        return self.low, max(self.low, OPEN_BAND_END) if self.high is None else self.high


_FILLER = (
    r"\b(?:aged?s?|of|years?|yrs?|yo?|old|ag|alter|jahr(?:en?)?|ans?|anos?|años?|anni|anno|år|jaar|jr|de|von|van|"
    r"from|fra|da|révolus|edad|idade|età|lat|rok|lata|let|vuotta|v|éves|ára|yaş|ani|ετών|лет|года?)\b\.?|"
    r"-?\b(?:j[ä\ufffd?]hrige[rn]?|jarigen?|år(?:ige|ingar|inger)|vuotiaat|year.olds?)\b|"
    r"(?<=[\d+])(?:yo?|yrs?|years?|a[nñ]o?s?)\b|^(?:y|aged?s?)[_.]?(?=\d|[gl][et])|^[ad](?=\d+(?:_\d+|p)$)|[歳才세岁]"
)
TO = r"(?:[-‐‑‒–—―−~?\ufffd_ð]+|â€[“”]|\.\.+|to|through|bis|à|a|al|tot|til|till|t/m|t|do|～)"
_BELOW = (
    r"(?:<|under|below|less than|younger than|unter|moins|menos|meno di|menor(?:es)?|jonger dan|onder|lt|"
    r"alle|poniżej|до)"
)
_ONWARDS = (
    r"(?:\+|＋|plus|p|-|_|以上|이상|(?:and|or|&|und|oder|u\.|et|ou|y|o|e|en|of|og|eller|och|i|a|и|ve|ja|és)? ?"
    r"(?:over|older|above|more|up|upwards|mehr|älter|plus|mais|más|mas|più|oltre|ouder|meer|eldre|äldre|mer|"
    r"derover|więcej|více|старше|более|больше|üzeri|yli|felett))"
)
_ENDLESS = r"(?:\+?inf(?:inity)?|∞|max|ω|\+)"
_FORMS = [
    (r"(\d{1,3})(?:[.,]0+)?", lambda a: (a, a)),
    (rf"(\d{{1,3}}) ?{TO} ?(\d{{1,3}})", lambda a, b: (a, b)),
    (rf"(\d{{1,3}}) ?(?:{TO}|and|but)? ?{_BELOW} ?(\d{{1,3}})", lambda a, b: (a, b - 1)),
    (r"between (\d{1,3}) and (\d{1,3})", lambda a, b: (a, b)),
    (r"x(\d{1,3})[._](\d{1,3})", lambda a, b: (a, b)),  # R's name for a column 0-4
    (r"x(\d{1,3})\.", lambda a: (a, None)),
    (rf"{_BELOW} ?d?'?(\d{{1,3}})s?", lambda a: (0, a - 1)),
    (r"(\d{1,3}) ?(?:未満|미만)", lambda a: (0, a - 1)),
    (r"(?:<=|≤|le|up to|fino a|até|hasta) ?(\d{1,3})", lambda a: (0, a)),
    (r"(\d{1,3}) (?:and|or) (?:under|younger|less)", lambda a: (0, a)),
    (rf"(\d{{1,3}}) ?(?:{_ONWARDS}|{TO}? ?{_ENDLESS})", lambda a: (a, None)),
    (r"(?:>=|≥|ge|ab) ?(\d{1,3})", lambda a: (a, None)),
    (r"(?:>|over|above|über|gt) ?(\d{1,3})", lambda a: (a + 1, None)),
]
_FIRST_YEAR = (
    r"moins d['’]un an|men(?:os|ore?s?) de (?:un|um) a[nñ]o|meno di un anno|unter einem jahr|"
    r"(?:on |in )?(?:1st|first) year(?: of life)?|á 1\. ári|(?:under|less than) (?:one|a) year(?: old)?"
)
_EDGE = r"-?\d{1,3}(?:\.\d+)?"
_INTERVAL = rf"([\[(\]]) ?({_EDGE}|-inf) ?(?:[,;]|-(?=.*[)\[]$)) ?({_EDGE}|{_ENDLESS}) ?([\[)\]])"
_MARKS = (
    rf"(?<=\S) ?(?:[*†‡§#ᵃᵇᶜ{SUPERSCRIPTS}]|[(\[](?:(?:notes? )?\d\d?|[a-z]|n ?= ?[\d,. ]+| ?)[)\]])$|"
    r"(?<=[^\s,;]) \d\)$|(?:(?<=over)|(?<=older)|(?<=[5-9]\d\+)|(?<=1\d\d\+)) ?\d$"
)
"""Footnote marks at the end of a label, and sample sizes such as (n=120)."""
_LONGEST_LABEL = 60
_compiled = cache(re.compile)  # on first use: the window starts without them
_SERIALS = range(10_000, 75_000)
"""A spreadsheet's numbers for the dates from 1927 to 2105."""
_DATE_PART = r"\d+|[^\W\d年月日년월일]+"


def make_band(low: int, high: int | None) -> Band | None:
    """The band, if these ages make one. A band that ends past the last age is open."""
    if not 0 <= low <= MAX_AGE or (high is not None and high < low):
        return None
    return Band(low, None if high is None or high > MAX_AGE else high)


def tidy_label(label: str) -> str:
    """In lower case, without footnote marks, and with the dashes and spaces that were meant."""
    text = _compiled(r"(?<=\d) ?\u00ad ?(?=\d)").sub("-", label.casefold()).replace("\u00ad", "")
    text = _compiled(r"_x000d_|[\u200b\ufeff]|(?<=[^\W\d])_|_(?=[^\W\d])").sub(" ", text)
    text = " ".join(text.split()).removeprefix("'")
    while (shorter := _compiled(_MARKS).sub("", text)) != text:
        text = shorter
    return text


def _interval(opening: str, start: str, end: str, closing: str) -> tuple[int, int | None]:
    """The whole ages in an interval as R and pandas write it: (4, 9] and [5, 10) both hold 5 to 9."""
    first = max(float(start), -1)
    low = max(0, math.ceil(first) if opening == "[" else math.floor(first) + 1)
    if not end[-1].isdigit():
        return low, None
    return low, math.floor(float(end)) if closing == "]" else math.ceil(float(end)) - 1


@lru_cache(maxsize=20_000)
def numbers_in(label: str) -> tuple[int, int | None] | None:
    """The first and last whole number that a label covers, whether they count years, months or days."""
    tidy = tidy_label(label)
    text = " ".join(_compiled(_FILLER).sub(" ", tidy).split()).removesuffix("( )").strip()
    text = _compiled(r"^\((\d+ ?- ?\d+)\)$").sub(r"\1", text)  # no interval, but a band in brackets
    if match := _compiled(_INTERVAL).fullmatch(text):
        return _interval(*match.groups())
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1].strip()
    if _compiled(_FIRST_YEAR).fullmatch(tidy):
        return 0, 0
    for pattern, ages in _FORMS:
        if match := _compiled(pattern).fullmatch(text):
            return ages(*map(int, match.groups()))  # type: ignore[operator]
    return None


def parse_band(label: object) -> Band | None:
    """Read a label as people write it: ``0–17``, ``18 to 24``, ``75+``, ``<1``, ``40``, ``[65,Inf)``, ``Y_LT5``.

    Ages in days, weeks or months are no band until they are joined: see ``spans``.
    """
    if isinstance(label, int | float):
        return make_band(int(label), int(label)) if float(label).is_integer() else None
    if not isinstance(label, str) or len(label) > _LONGEST_LABEL:
        return None
    ages = numbers_in(label)
    return make_band(*ages) if ages else None


def _is_serial(label: object) -> bool:
    digits = str(label).strip().removesuffix(".0")
    return len(digits) == len("44079") and digits.isdecimal() and int(digits) in _SERIALS


def _date_pairs(year: int, month: int, day: int) -> list[tuple[int, int]]:
    return [(month, year % 100), (day, month)] if day == 1 else [(month, day)]


def _pairs_behind_date(label: object) -> list[tuple[int, int]]:
    if _is_serial(label):
        label = date_of_serial(int(float(str(label))))
    if isinstance(label, datetime.date):
        return _date_pairs(label.year, label.month, label.day)
    if not isinstance(label, str) or len(label) > _LONGEST_LABEL:
        return []
    text = _compiled(r"[ t](?:0?0:00(?::00)?|12:00:00 am)$").sub("", fold(label))
    parts = _compiled(_DATE_PART).findall(text)
    numbers = [int(part) for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if len(names) == 1 and len(numbers) in (1, 2):  # Oct-14, 05-sept, 1 Oct 2014
        months = sorted(months_named(names[0]))
        if len(numbers) == 2:
            return [pair for month in months for pair in _date_pairs(numbers[1], month, numbers[0])]
        return [(month, numbers[0] % 100) for month in months]
    if not names and len(numbers) == 3:
        first, second, third = numbers
        if first > 31:
            return _date_pairs(first, second, third)
        return _date_pairs(third, second, first) + _date_pairs(third, first, second)
    if not names and len(numbers) == 2 and _compiled("[月월]").search(label):
        return [(numbers[0] % 100, numbers[1])]
    return []


def _bands_behind_date(label: object) -> list[Band]:
    """The labels that Excel may have turned into this date: ``10-19`` becomes October 2019, say."""
    ordered = [sorted(pair) for pair in _pairs_behind_date(label)]
    return [Band(low, high) for low, high in ordered if 1 <= low <= 12 and low < high < 100]


def parse_bands(labels: Sequence[object]) -> list[Band | None]:
    """Read a column of labels. A date counts only where it fits beside a neighbouring band.

    ``>80`` after a band that ends at 79 is read as ``80+``, and a first ``(0,5]`` as starting at birth.
    Shared edges are left to ``resolve_edges``.
    """
    bands = [parse_band(label) for label in labels]
    dates = {row: _bands_behind_date(label) for row, label in enumerate(labels) if bands[row] is None}
    if all(band is None or band.low == band.high for band in bands):  # among numbers, a number is no date
        dates = {row: found for row, found in dates.items() if not _is_serial(labels[row])}
    lows = {band.low for band in bands if band} | {band.low for found in dates.values() for band in found}
    highs = {band.high for band in bands if band}
    for row, candidates in dates.items():
        for band in candidates:
            assert band.high is not None
            follows = {band.low - 1, band.low} & highs or band.low == min(lows)
            others = {other.low for at, found in dates.items() if at != row for other in found}
            if follows and {band.high, band.high + 1} & (others | {b.low for b in bands if b}):
                bands[row] = band
                highs.add(band.high)
                break
    for row, (label, found) in enumerate(zip(labels, bands, strict=True)):
        strictly_above = re.match(r"\s*(?:>(?!=)|over|above|über)", str(label), re.IGNORECASE)
        if found and strictly_above and found.low - 2 in highs and found.low - 1 not in highs | lows:
            bands[row] = Band(found.low - 1, None)
        if found and found.low == 1 and 0 not in lows and _is_right_closed(label):
            bands[row] = Band(0, found.high)
    return bands


def _is_right_closed(label: object) -> bool:
    return isinstance(label, str) and bool(_compiled(r"\s*[(\]]\s*\d[^,;]*[,;].*\]").match(label))


def how_read(labels: Sequence[object], bands: Sequence[Band | None]) -> list[str]:
    """Notices for the labels of which ``parse_bands`` made something that they don't plainly say."""
    read = [(label, band) for label, band in zip(labels, bands, strict=True) if band]
    notices = []
    if dates := [band.label() for label, band in read if parse_band(label) is None]:
        notices.append(f"Labels that a spreadsheet had turned into dates were read as {', '.join(dates)}.")
    if intervals := [(label, band) for label, band in read if _is_right_closed(label)]:
        label, band = intervals[len(intervals) // 2]
        notices.append(f"Intervals were read as holding whole years of age: {label} is {band.label()}.")
    return notices


def is_abridged(ages: Sequence[int]) -> bool:
    """Whether these rising ages are mostly more than a year apart."""
    steps = [later - age for age, later in pairwise(ages)]
    return len(steps) > 2 and sum(step > 1 for step in steps) * 2 > len(steps)


def resolve_edges(bands: Sequence[Band], from_labels: bool) -> tuple[list[Band], bool]:
    """Read shared edges (0–10, 10–20) as half-open, and say whether any was.

    In labels even one shared edge is read so; in ``low`` and ``high`` columns only when all are shared.
    """
    ordered = sorted(bands, key=lambda band: band.low)
    shared = {a for a, b in pairwise(ordered) if a.high == b.low and a.low < b.low}
    throughout = bool(shared) and len(shared) == len(ordered) - 1
    if not (throughout or (shared and from_labels)):
        return list(bands), False
    last = ordered[-1]
    if throughout and last.high is not None and last.low < last.high < MAX_AGE:
        shared.add(last)
    return [Band(b.low, b.high - 1) if b in shared and b.high is not None else b for b in bands], True
