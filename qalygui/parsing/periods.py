"""Years, seasons, quarters, months, weeks and dates, as labels give them.

A *period* is a year, a span of whole years or a season, written ``2019``, ``2017–2019`` or ``2018/19``. A season
lasts one year at most, so the next does not overlap it. A *moment* is a part of a year,
rewritten so that moments of one kind sort in order of time: ``2020-01-05``, ``2020 W01``, ``2020-03``.
"""

import datetime
import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from qalygui.parsing.headings import PART_YEAR_HEADING, YEAR_HEADING
from qalygui.parsing.months import date_of_serial, month_named
from qalygui.parsing.words import TOTAL, Words, fold, spaced

NOT_THE_PERIOD = re.compile(
    r"(?:last modified|updated|released?|published|stand:|©|copyright|retrieved|exported|extracted|generated|"
    r"downloaded|created|printed|accessed|(?:query|report|export|run) date).*"
)
PROVISIONAL = Words(
    r"provisional|prov|preliminary|partial|provisoires?|provvisori\w|vorlaufig\w*|voorlopig\w*"
)
YEAR = r"(?:1[789]|2[01])\d\d"
_PERIOD = re.compile(
    rf"(?<![\d.,/])({YEAR})(?:\s?(?:[-–—/?_:]|to|bis|à|a|tot)\s?({YEAR}|\d\d))?(?:\.0|\d\))?(?!\d|[.,]\d)",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    r"\d\)|\b(?:[xypre]|yr|[fc]y|mid|year|season|saison|winter|jahr|annee|ano|anno|jaar|ar|年|년|jj00|and|final|revised|estimates?)\b|[\W_]"
)
_SEASON = Words(r"seasons?|saisons?|winters?|temporadas?|stagion[ei]|seizoen|fy|fiscal|financial")
_LONGEST_SHORT_SPAN = 10
"""In years. Further apart, the two digits of 2020-45 are no year."""

DATE = re.compile(r"\d{4}-\d\d-\d\d")
_LEAD = r"^(?:w/?[ceb]|week (?:ending|ended|beginning|commencing|starting|of)|(?:mon|tues?|wed|thu|fri|sat|sun),?)[ :]+"
_YEAR_FIRST = rf"({YEAR})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?|(\d\d)(\d\d))(?:[ t].*)?"
_LOCAL_DATE = rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?({YEAR}|\d\d)(?: .*)?"
_KINDS = {
    "W": Words("w|wk|week|kw|woche|s|se|semaine|semana|settimana|v|vecka|u|uke|uge"),
    "M": Words("m|mm|month"),
    "Q": Words("q|qtr|quarter|quartal|k|kv|t|trim|trimestre"),
    "H": Words("h|half"),
}
_MOST = {"W": 53, "M": 12, "Q": 4, "H": 2}
_IN_A_YEAR = (
    (Words(r"w|kw|\w*(?:week|woche)\w*|semaine|semana|settimana|uke|uge|vecka|viikko|tydzien"), 52),
    (Words(r"m|months?|\w*monat|mois|mes|mese|maand|manad|maned|kuukausi"), 12),
    (Words(r"q|quarter|quartal|trimestre|kwartaal"), 4),
    (Words("h"), 2),
    (Words("day"), 365),
)
_NUMBERED = rf"(?:({YEAR}|\d\d(?=w))[- /]?)?([a-z]+)[-. ]{{0,2}}(\d{{1,3}})(?:[- /,]+({YEAR}))?"
_NUMBER_FIRST = rf"(\d\d?)(?:st|nd|rd|th|er|e|\.)? ?([a-z]+)[- /]?({YEAR})"
_NAMED_MONTH = (
    rf"(?:(?P<lead>{YEAR})[-, ]*)?(?:(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ]?(?:de )?)?(?P<month>[^\W\d]{{3,12}})\.?"
    rf"(?:[- ](?P<later_day>\d\d?)(?:st|nd|rd|th)?(?=,? {YEAR}))?"
    rf"(?:[-, ]*(?:de )?(?P<year>{YEAR})|[- ](?P<short>\d\d))?"
)
_YEAR_AND_NUMBER = rf"({YEAR})[-/ 年]?(\d\d)|({YEAR})[-/年](\d\d?)月?"
_FEWEST_UNKNOWN_MONTHS = 6


class When(NamedTuple):
    period: str
    """Nothing for a week or a month whose label names no year."""
    moment: str = ""
    """Nothing for a whole year or season."""


def period_in(text: str) -> str:
    """The first period. ``2018/2019``, ``2018-19`` and ``Winter 2018-2019`` are seasons; ``2018-2019`` is not."""
    if not (match := _PERIOD.search(NOT_THE_PERIOD.sub("", text.casefold()))):
        return ""
    first, last = match[1], match[2] or ""
    if len(last) == 2:
        last = str(int(first) + (int(last) - int(first)) % 100)
        last = last if int(last) - int(first) <= _LONGEST_SHORT_SPAN else ""
    period = f"{first}–{last}" if last > first else first
    names_a_season = "/" in match[0] or len(match[2] or "") == 2 or _SEASON.search(fold(text))
    return as_season(period) if names_a_season else period


def date_of(text: str) -> float | None:
    """The middle of the period that it names. That of several years falls just short of any one of them."""
    years = years_of(period) if (period := period_in(text)) else None
    return (years[0] + years[-1]) / 2 - (0.01 if years[1:] else 0) if years else None


def as_season(period: str) -> str:
    """``2018/19`` for ``2018–2019``. Any other period stays as it is."""
    return f"{period[:4]}/{period[-2:]}" if period and len(years_of(period)) == 2 else period


def is_season(period: str) -> bool:
    return "/" in period


def overlapping(periods: Sequence[str]) -> tuple[str, str] | None:
    """Two of these labels that share a year, and so must not be added up. Seasons don't overlap each other."""
    named = {label: period for label in periods if (period := period_in(label))}
    for (label, period), (other_label, other) in combinations(named.items(), 2):
        are_apart = is_season(period) and is_season(other) and period != other
        if not are_apart and set(years_of(period)) & set(years_of(other)):
            return label, other_label
    return None


def without_period(text: str) -> str:
    return " ".join(_PERIOD.sub(" ", text).split()).strip(" -–—,:;*_")


def is_period(text: str) -> bool:
    """Whether the text is a period and next to nothing else: ``2019``, ``Year 2019``, ``2019 (provisional)``."""
    return bool(period_in(text)) and not _ASIDE.sub("", PROVISIONAL.sub("", fold(without_period(text))))


def years_of(period: str) -> range:
    """The calendar years that a period touches."""
    first = int(period[:4])
    return range(first, (first + 1 if is_season(period) else int(period[-4:])) + 1)


def period_among(text: str, periods: Collection[str]) -> str:
    """The period that the text asks for, as these write it: ``2018-2019`` finds ``2018/19``, and the reverse."""
    asked = period_in(text)
    if not asked or asked in periods:
        return asked
    return next((period for period in periods if years_of(period) == years_of(asked)), asked)


def is_future(period: str) -> bool:
    return years_of(period)[-1] > datetime.date.today().year


def latest(periods: Collection[str]) -> str:
    """The period that ends last, passing over projections that end in the future."""
    past = [period for period in periods if not is_future(period)]
    return max(past, key=sort_key) if past else min(periods, key=sort_key)


def sort_key(period: str) -> tuple[str, str]:
    return str(years_of(period)[-1]) if period else "", period[:4]


def _full_year(year: str) -> str:
    """Two digits are this century's, unless that is over a generation ahead."""
    if len(year) != 2:
        return year
    return f"20{year}" if int(year) < 70 else f"19{year}"


def _date(year: str, month: str | int, day: str) -> str:
    try:
        return datetime.date(int(_full_year(year)), int(month), int(day)).isoformat()
    except ValueError:
        return ""


def _local_date(match: re.Match[str], month_first: bool) -> str:
    return _date(match[3], *(match.group(1, 2) if month_first else match.group(2, 1)))


def _numbered(text: str, headed: bool) -> str:
    """``2020-W01``, ``20W01``, ``Week 1``, ``2020M03``, ``Q1 2020``, ``1st quarter 2020``."""
    if match := re.fullmatch(_NUMBERED, text):
        year, word, number = match[1] or match[4] or "", match[2], match[3]
    elif match := re.fullmatch(_NUMBER_FIRST, text):
        number, word, year = match.groups()
    else:
        return ""
    kind = next((kind for kind, words in _KINDS.items() if words.fullmatch(word)), "")
    if not (
        kind and (int(number) <= _MOST[kind] if year else headed or word in ("kw", "wk") or len(word) > 3)
    ):
        return ""
    return f"{_full_year(year)} {kind}{int(number):02}".strip()


def _named_month(text: str) -> str:
    """``March``, ``Mar-20``, ``2020 March``, ``3 March 2020``, ``March 3, 2020``."""
    match = re.fullmatch(_NAMED_MONTH, text)
    if not (match and (month := month_named(match["month"]))):
        return ""
    year = match["lead"] or match["year"] or _full_year(match["short"] or "")
    day = match["day"] or match["later_day"]
    if year and day:
        return _date(year, month, day)
    return "-".join(filter(None, (year, f"{month:02}", day and day.zfill(2))))


def _run_of_months(text: str) -> When | None:
    """``Jan-Mar 2020``, ``Jul 2019 to Jun 2020``."""
    match = re.fullmatch(rf"([^\W\d]+)\.?(?: ({YEAR}))? ?(?:[-–]| to ) ?([^\W\d]+)\.? ({YEAR})", fold(text))
    if not (match and (first := month_named(match[1])) and (last := month_named(match[3]))):
        return None
    end = int(match[4])
    start = int(match[2] or (end if first <= last else end - 1))
    if (months := (end - start) * 12 + last - first + 1) >= 12:
        period = period_in(f"{start}-{end}")
        return When(as_season(period) if months == 12 else period)
    return When(str(end), f"{end}-{last:02}")


def _years_and_numbers(texts: Collection[str], heading: str) -> dict[str, str]:
    """``2010-11`` is a season beside ``2011-12``, but a month beside ``2010-10``."""
    matches = {text: re.fullmatch(_YEAR_AND_NUMBER, text) for text in texts}
    pairs = {text: (m[1] or m[3], int(m[2] or m[4])) for text, m in matches.items() if m}
    if not pairs or max(number for _, number in pairs.values()) > _MOST["W"]:
        return {}
    lengths = {(number - int(year)) % 100 for year, number in pairs.values()}
    could_be_spans = all(1 <= length <= _LONGEST_SHORT_SPAN for length in lengths)
    is_one_year_each = len({year for year, _ in pairs.values()}) == len(pairs)
    if PART_YEAR_HEADING.search(heading):
        are_moments = True
    elif all(text.isdecimal() for text in pairs):  # 202001 may be a count or a code
        are_moments = bool(YEAR_HEADING.search(heading))
    else:
        are_moments = not (could_be_spans and is_one_year_each)
    return {text: f"{year}-{number:02}" for text, (year, number) in pairs.items()} if are_moments else {}


def _moment(text: str, heading: str, month_first: bool) -> str:
    headed = PART_YEAR_HEADING.search(heading)
    if match := re.fullmatch(_YEAR_FIRST, text):
        may_be_a_count = match[4] and not (headed or YEAR_HEADING.search(heading))
        return "" if may_be_a_count else _date(match[1], match[2] or match[4], match[3] or match[5])
    if match := re.fullmatch(_LOCAL_DATE, text):
        return _local_date(match, month_first)
    if match := re.fullmatch(rf"(0?[1-9]|1[0-2])[-/]({YEAR})", text):
        return f"{match[2]}-{int(match[1]):02}"
    if headed and re.fullmatch(r"[345]\d{4}", text):
        return date_of_serial(int(text)).isoformat()
    if headed and re.fullmatch(r"\d{1,3}", text):
        return f"{headed[0]} {int(text):02}"
    return _numbered(text, bool(headed)) or _named_month(text)


def moments_among(texts: Collection[str], heading: str = "") -> dict[str, str]:
    """The labels that are dates, weeks, months or quarters. They come in the file's order."""
    heading = fold(spaced(heading))
    tidy = {text: re.sub(_LEAD, "", fold(text)).rstrip("* ") for text in texts}
    dates = [match for text in tidy.values() if (match := re.fullmatch(_LOCAL_DATE, text))]
    month_first = _is_month_first(dates)
    numbered = _years_and_numbers(tidy.values(), heading)
    may_be_months = PART_YEAR_HEADING.search(heading) and len(texts) >= _FEWEST_UNKNOWN_MONTHS
    counts_on = PART_YEAR_HEADING.search(heading) if "999" in texts else None  # else 2020 is a year
    found = {}
    for text, folded in tidy.items():
        if moment := numbered.get(folded) or _moment(folded, heading, month_first):
            found[text] = moment
        elif counts_on and re.fullmatch(r"\d{4}", folded):
            found[text] = f"{counts_on[0]} {folded}"
        elif may_be_months and text.isalpha() and not TOTAL.search(folded):
            found[text] = text
    return found


def periods_among(texts: Collection[str], heading: str = "") -> dict[str, When]:
    """Every label of a column that says when, whether it is a year, a season or a part of a year."""
    moments = moments_among(texts, heading)
    found = {}
    for text in texts:
        season = re.fullmatch(r"(\d\d)[-–/](\d\d)", text.strip())
        if text in moments:
            found[text] = When(period_of((moments[text],)), moments[text])
        elif months := _run_of_months(text):
            found[text] = months
        elif is_period(text):
            period = period_in(text)
            found[text] = When(as_season(period) if _SEASON.search(fold(spaced(heading))) else period)
        elif season and YEAR_HEADING.search(fold(heading)) and (int(season[1]) + 1) % 100 == int(season[2]):
            found[text] = When(period_in(f"{_full_year(season[1])}/{season[2]}"))
    return found


def count_in_a_year(word: str) -> int | None:
    """52 for "week", 12 for "m", and so on."""
    return next((length for words, length in _IN_A_YEAR if words.fullmatch(word)), None)


def running_on(moments: Collection[str]) -> dict[str, tuple[int, str]]:
    """Months, weeks or quarters that are numbered past a year's end: month 13 is the first of the next year.

    Gives each one's year, counted from 0, and its moment within that year; nothing if the numbers fit one year.
    """
    matches = [match for moment in moments if (match := re.fullmatch(r"(\D+?)( ?)(\d+)", moment))]
    found = {}
    for words, length in _IN_A_YEAR:
        own = [match for match in matches if words.fullmatch(match[1].casefold())]
        numbers = [int(match[3]) for match in own]
        first = min([1, *numbers])
        if own and max(numbers) - first >= length + (length >= 52):  # a year may have a week 53, or a day 366
            for match, number in zip(own, numbers, strict=True):
                year, within = divmod(number - first, length)
                found[match[0]] = year, f"{match[1]}{match[2]}{within + 1:0{max(2, len(str(length)))}}"
    return found


def _is_month_first(dates: Sequence[re.Match[str]]) -> bool:
    """Whether 4/5/2020 is in April: by a day past 12, else by which reading keeps the dates in order."""
    firsts, seconds = ({int(date[part]) for date in dates} for part in (1, 2))
    if max(firsts | seconds, default=0) > 12:
        return max(seconds) > 12
    if seconds == {1} and len(firsts) > 1:
        return True
    by_day, by_month = ([_local_date(date, flag) for date in dates] for flag in (False, True))
    return is_in_order(by_month) and not is_in_order(by_day)


def is_in_order(items: Sequence[str] | Sequence[tuple[str, ...]]) -> bool:
    """Oldest first, or newest first."""
    ordered: list[object] = [*sorted(items)]
    return list[object](items) in (ordered, ordered[::-1])


@lru_cache(maxsize=10_000)
def period_of(moments: tuple[str, ...]) -> str:
    """The year of a date; for a first and a last date more than a month or two apart, their season or span of years."""
    dated = [moment for moment in moments if re.match(YEAR, moment)]
    months = sorted(int(date[:4]) * 12 + int(date[5:7]) for date in dated if DATE.fullmatch(date))
    years = sorted(date[:4] for date in dated)
    if months and months[-1] - months[0] > 2 and years[0] != years[-1]:
        span = f"{years[0]}–{years[-1]}"
        return as_season(span) if months[-1] - months[0] <= 12 else span
    return dated[-1][:4] if dated else ""
