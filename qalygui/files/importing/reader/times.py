"""What a table's years, weeks and dates mean."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qalygui.files.importing.layout import UNKNOWN
from qalygui.parsing import words
from qalygui.parsing.headings import heading_role
from qalygui.parsing.periods import DATE, PROVISIONAL, is_period, period_in, period_of, periods_among
from qalygui.parsing.words import Words, fold, spaced

_WEEK_STARTS = Words(r"w/?[cb]|beg\w*|commenc\w+|start\w*")
_WEEK_ENDS = Words(r"w/?e|ending|ended|end")
_PART = re.compile(r"\*$|\b(?:ytd|to date|to \d|[hq][1-3]|half|weeks?|months?|jan\w*|incomplete)\b")
_HALF_WEEK = datetime.timedelta(days=3)


@dataclass(frozen=True, order=True)
class When:
    period: str = ""
    moments: tuple[str, ...] = ()
    """Dates, weeks or months."""
    remark: str = ""
    """The label, if it calls the period provisional or unfinished."""

    def __bool__(self) -> bool:
        return bool(self.period or self.moments)


def read_times(levels: Sequence[str], name: str, meanings: Mapping[str, str] = {}) -> list[When]:
    """A level that names no time, such as a total, gives an empty ``When``. A model may number its years."""
    texts = [meanings.get(level, level) for level in levels]
    if sum(map(is_period, texts)) * 2 > len(texts):  # among years, 19621 is 1962 with a footnote
        texts = [text[:4] if re.fullmatch(r"(?:19|20)\d{3}", text) else text for text in texts]
    if heading_role(name) == "part_year" and "T01" in texts:  # its name says what these count
        texts = [text.removeprefix("T") if text[1:].isdecimal() else text for text in texts]
    heading = name if heading_role(name) in ("year", "part_year") else "year"
    found = periods_among([text for text in texts if text], heading)
    if _are_years([moment for _, moment in found.values()], name):
        found = {text: one._replace(period=one.moment[:4], moment="") for text, one in found.items()}
    is_plain = sum(text.isdecimal() for text in texts) * 2 >= len(texts)
    whens = []
    for text in texts:
        period, moment = found.get(text) or (
            period_in(text) or text * (text.isdecimal() and len(text) <= 3),
            "",
        )
        if moment:
            period = _year_of_week(moment, fold(f"{spaced(name)} {text}")) if len(found) > 1 else ""
        moment = moment or UNKNOWN * bool(not period and words.UNKNOWN.search(fold(text)))
        is_marked = PROVISIONAL.search(fold(text)) or (is_plain and not moment and _PART.search(text.lower()))
        whens.append(When(period, (moment,) if moment else (), text if is_marked else ""))
    return whens


def _are_years(moments: Sequence[str], name: str) -> bool:
    """Dates that all fall on the same day of their years, unless each is only one end of a period."""
    if not moments or not all(map(DATE.fullmatch, moments)) or len({date[5:] for date in moments}) > 1:
        return False
    said = fold(spaced(name))
    if heading_role(name) == "year" and "year" in said:
        return True
    return len(set(moments)) > 1 and not (_WEEK_STARTS.search(said) or _WEEK_ENDS.search(said))


def _year_of_week(date: str, said: str) -> str:
    """For a week that is named by its first or last day: the year of its middle. Else nothing."""
    if not DATE.fullmatch(date) or not re.search(r"week|\bw/?[ceb]\b", said):
        return ""
    day = datetime.date.fromisoformat(date)
    if _WEEK_STARTS.search(said):
        return str((day + _HALF_WEEK).year)
    return str((day - _HALF_WEEK).year) if _WEEK_ENDS.search(said) else ""


def combined(whens: Sequence[When]) -> When:
    """One figure's year, week and dates together. A first and a last date far apart make a span of years."""
    moments = tuple(sorted({moment for when in whens for moment in when.moments}))
    stated = next((when.period for when in whens if when.period and not when.moments), "")
    of_dates = period_of(moments)
    of_week = next((when.period for when in whens if when.period), "")
    period = stated or (of_dates if of_dates[4:] else _year_by_number(moments) or of_week or of_dates)
    return When(period, moments, next((when.remark for when in whens if when.remark), ""))


def _year_by_number(moments: Sequence[str]) -> str:
    """Week 1 may start in December, and week 53 end in January."""
    date = next(filter(DATE.fullmatch, moments), "")
    numbers = (re.fullmatch(r"\D+ ?(\d\d)", moment) for moment in moments)
    if not date or not (number := next(filter(None, numbers), None)):
        return ""
    year, month, week = int(date[:4]), int(date[5:7]), int(number[1])
    return str(year + 1 if (week, month) == (1, 12) else year - 1 if week > 51 and month == 1 else year)
