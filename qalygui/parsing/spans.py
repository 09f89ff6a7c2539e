"""Ages in days, weeks and months, and how they join into bands of whole years."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from qalygui.parsing.bands import TO, Band, make_band, numbers_in, parse_band, parse_bands, tidy_label
from qalygui.parsing.words import Words, fold, plain_words

_DAY = 1 / 365
_YEARS_IN = {"hours": _DAY / 24, "days": _DAY, "weeks": 1 / 52, "months": 1 / 12}
_UNITS = {
    "hours": Words("hours?|hrs?|heures?|stunden?|horas?"),
    "days": Words(r"days?|(?<=\d)d|jours?|tagen?|tag|dias?|giorn[io]|dag(?:en|er|ar|e)?|dni|дне[й]|日"),
    "weeks": Words(r"weeks?|wks?|(?<=\d)w|semaines?|wochen?|semanas?|settiman[ae]|weken|uker|uger|veckor"),
    "months": Words(
        r"months?|mths?|mos?|(?<=\d)m|mois|monat(?:en?)?|mes(?:es|e|i)?|maand(?:en)?|man[ae]d(?:er)?|месяц\w*"
    ),
}
_SLACK = 4 * _DAY
"""Between the end of the 28th day and the start of the second month, which tables treat as one moment."""
_LONGEST_LABEL = 60


class Span(NamedTuple):
    """Exact ages in years, from ``start`` until just before ``end``."""

    start: float
    end: float

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start + _DAY / 48 and other.end <= self.end + _DAY / 48

    def years(self) -> tuple[int, int]:
        """The first and last whole year of age that it reaches into."""
        return math.floor(self.start + _DAY / 48), math.ceil(self.end - _DAY / 48) - 1


_NAMED = {
    r"early neo ?nat\w+": Span(0, 7 * _DAY),
    r"late neo ?nat\w+": Span(7 * _DAY, 28 * _DAY),
    r"post ?neo ?nat\w+": Span(28 * _DAY, 1),
    r"neo ?nat\w+|newborns?": Span(0, 28 * _DAY),
    r"infants?|infancy": Span(0, 1),
}


class Joined(NamedTuple):
    bands: list[Band | None]
    """The band of each label. Labels in ``parts`` that share a band are to be added up."""
    parts: list[int]
    """The labels in days, weeks or months that overlap no other."""
    inside: dict[int, int]
    """Labels whose deaths another already counts ("of which under 28 days"), each with that other."""


def unit_in(heading: str) -> str:
    """``months`` for ``Age (months)``, and so on; nothing for years, or where several units are named."""
    folded = fold(heading)
    units = [unit for unit, words in _UNITS.items() if words.search(folded)]
    return units[0] if len(units) == 1 and not re.search(r"\byears?\b", folded) else ""


def _in_one_unit(text: str, unit: str) -> Span | None:
    numbers = numbers_in(_UNITS[unit].sub(" ", text))
    if not numbers or (numbers[1] is not None and numbers[1] < numbers[0]):
        return None
    low, high = numbers
    if high is None:
        return Span(low * _YEARS_IN[unit], math.inf)
    years = round(high * _YEARS_IN[unit], 9)
    ends_at_birthday = low < high and years.is_integer()  # 6–12 months stops at the first
    return Span(low * _YEARS_IN[unit], years if ends_at_birthday else (high + 1) * _YEARS_IN[unit])


def _in_two_units(text: str) -> Span | None:
    """``28 days to 11 months``, ``1 month – 4 years``."""
    if not (
        match := re.fullmatch(rf"(\d{{1,3}} ?[^\W\d]+?) ?(?:{TO}|and|but) ?((?:\d|<|under|less).*)", text)
    ):
        return None
    first, last = parse_span(match[1]), parse_span(match[2])
    if not last and (band := parse_band(match[2])) and band.high is not None:
        last = Span(0, 1 if band == (1, 1) else band.high + 1)  # "28 days to 1 year" ends at the birthday
    return Span(first.start, last.end) if first and last and first.start < last.end else None


def parse_span(label: object, unit: str = "") -> Span | None:
    """The ages of a label that is not in years. ``unit`` is what its heading says that bare numbers count."""
    if isinstance(label, int | float) and unit:
        label = f"{label:g}"
    if not isinstance(label, str) or len(label) > _LONGEST_LABEL or (label.isdecimal() and not unit):
        return None
    text = fold(re.sub(r"(?<=\d)_(?=\d)", "-", tidy_label(label)))
    if bracketed := re.fullmatch(r"([^\d(]+)\((.+)\)", text):  # Neonatal (0-27 days)
        return parse_span(bracketed[2], unit) or parse_span(bracketed[1])
    for name, span in _NAMED.items():
        if re.fullmatch(rf"(?:{name})(?: deaths| period)?", plain_words(text)):
            return span
    units = [name for name, words in _UNITS.items() if words.search(text)]
    in_years = re.search(r"(?<![a-z])(?:years?|yrs?|y|ans?|anos?|ann[io]|jahre?|jaar|ar)\b", text)
    if len(units) > 1 or (units and in_years):
        return _in_two_units(text)
    if in_years or not (units or unit) or (units and re.match(r"[^\W\d]+ ?\d+$", text)):  # not "Week 3"
        return None
    return _in_one_unit(text, units[0] if units else unit)


def _runs(spans: dict[int, Span]) -> list[list[int]]:
    """The labels, grouped where they reach into the same year of age."""
    runs: list[list[int]] = []
    for row in sorted(spans, key=spans.__getitem__):
        if runs and spans[row].years()[0] <= max(spans[other].years()[1] for other in runs[-1]):
            runs[-1].append(row)
        else:
            runs.append([row])
    return runs


def _has_gap(spans: Sequence[Span], low: int, high: int) -> bool:
    ends, starts = [low, *(span.end for span in spans)], [*(span.start for span in spans), high + 1]
    return any(start - end > _SLACK for end, start in zip(ends, starts, strict=True))


def join_ages(labels: Sequence[object], unit: str = "") -> Joined:
    """Read a column of distinct labels: 0–6 days, 7–27 days and 1–11 months are all parts of the band 0."""
    endless = 1000  # years: past any age, so that the band is open
    found = {row: parse_span(label, unit) for row, label in enumerate(labels)}
    spans = {row: Span(span.start, min(span.end, endless)) for row, span in found.items() if span}
    in_years = parse_bands([None if row in spans else label for row, label in enumerate(labels)])
    joined = Joined(list(in_years), [], {})
    outer: dict[int, Span] = {}
    for row in sorted(spans, key=lambda row: spans[row].start - spans[row].end):  # the widest first
        holder = next((other for other, span in outer.items() if span.holds(spans[row])), None)
        if holder is None:
            outer[row] = spans[row]
        else:
            joined.inside[row] = holder
    for run in _runs(outer):
        low, high = outer[run[0]].years()[0], max(outer[row].years()[1] for row in run)
        band = make_band(low, high)
        holders = [row for row, other in enumerate(in_years) if other and other == band]
        if not holders and _has_gap([outer[row] for row in run], low, high):
            holders = [
                row
                for row, other in enumerate(in_years)
                if other and other.low <= low <= high <= other.closed()[1]
            ]
        for row in run:
            joined.bands[row] = band
            if holders:
                joined.inside[row] = holders[0]
            else:
                joined.parts.append(row)
    for row, holder in joined.inside.items():
        joined.bands[row] = joined.bands[holder]
    return joined
