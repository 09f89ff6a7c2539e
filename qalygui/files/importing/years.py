"""Choosing among a table's years."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from qalygui.errors import InputError
from qalygui.files.importing.layout import ALL, SEVERAL, UNKNOWN
from qalygui.files.importing.questions import Choice, Chooser, Question, listing
from qalygui.files.importing.reader.times import When
from qalygui.parsing import periods
from qalygui.parsing.periods import DATE
from qalygui.parsing.words import fold

_DAYS_IN_A_WHOLE_YEAR = 355


def chosen_periods(
    found: Collection[str], default: Sequence[str], chooser: Chooser, may_be_added: bool
) -> list[str]:
    """Those that ``--year`` names, else the default."""
    options = sorted(found, key=periods.sort_key, reverse=True)
    offered = {ALL: "all years"} if may_be_added and len(options) > 1 else {}
    choice = Choice("year", "Year", offered | {period: period for period in options}, several=may_be_added)
    answer, chosen = chooser.answer("year"), list(default)
    try:
        if answer:
            named = (
                options if fold(part) == ALL else _periods_in(part, options) for part in answer.split(SEVERAL)
            )
            chosen = list(dict.fromkeys(period for own in named for period in own))
        if len(chosen) > 1 and not may_be_added:
            raise InputError(f"“{answer}” is more than one period.")
    except InputError as error:
        raise Question(str(error), choice) from error
    chooser.offer(
        choice._replace(chosen=(ALL,) if offered and len(chosen) == len(options) else tuple(sorted(chosen)))
    )
    if not answer and len(chosen) < len(options):
        others = f"The file has {len(options)} periods, from {options[-1]} to {options[0]}."
        if periods.is_future(options[0]):
            chooser.note(
                f"Took {chosen[0]}, the period nearest to now, which may be a projection. {others}", "warning"
            )
        else:
            which = "period" if chosen[0] == options[0] else "whole period"
            chooser.note(f"Took {chosen[0]}, the latest {which}. {others}")
    return chosen


def _periods_in(text: str, options: list[str]) -> list[str]:
    """The period itself; else the one that holds this year; else those that make up these years."""
    asked = periods.period_among(re.sub(r"^(\d{4})[^\w/]+(\d{4})$", r"\1-\2", text.strip()), options)
    if found := [option for option in options if option in (asked, text.strip())]:
        return found
    years = periods.years_of(asked) if asked else range(0)
    covering = [option for option in options if len(years) == 1 and years[0] in periods.years_of(option)]
    if len(covering) > 1:
        raise InputError(f"{asked} is in more than one period.")
    within = [option for option in options if set(periods.years_of(option)) <= set(years)]
    missing = set(years).difference(*map(periods.years_of, within))
    if not covering and (missing or not within):
        raise InputError(
            f"The file has no table for {listing([*map(str, sorted(missing))], 5) if within else text}."
        )
    return covering or within


def part_years(whens: Sequence[When]) -> list[str]:
    """The periods whose weeks, months or dates don't reach from their start to their end."""
    by_period = defaultdict(list)
    for when in (when for when in whens if UNKNOWN not in when.moments):
        by_period[when.period].append(when.moments)
    return sorted(period for period, own in by_period.items() if all(own) and not _fill_a_year(own))


def _fill_a_year(moments: Sequence[tuple[str, ...]]) -> bool:
    dates = sorted(
        {datetime.date.fromisoformat(one) for own in moments for one in own if DATE.fullmatch(one)}
    )
    if dates:
        days = (dates[-1] - dates[0]).days
        return (
            days * len(dates) >= _DAYS_IN_A_WHOLE_YEAR * max(1, len(dates) - 1)
            and days > 0
            and (len(dates) > 3 or days > 355)
        )
    texts = sorted({own[-1] for own in moments})
    numbers = [int(match[1]) for text in texts if (match := re.search(r"(\d{2,3})$", text))]
    words = fold(re.sub(r"[\d-]", "", texts[0]))
    last = periods.count_in_a_year(words) or (12 if max(numbers, default=0) <= 12 else 52)
    return len(texts) >= last or (min(numbers, default=last) <= 1 and max(numbers) >= last)


def span_of(whens: Sequence[When]) -> str:
    """``2019``, ``2018–2020``, or the first and the last date of what is no whole year."""
    if part_years(whens) or (len(whens) == 1 and whens[0].moments and periods.is_season(whens[0].period)):
        dates = sorted({moment for when in whens for moment in when.moments if moment[:4].isdigit()})
        dates = list(filter(DATE.fullmatch, dates)) or dates
        listed = [(when.period, *when.moments) for when in whens if when.moments]
        ends = dates or [
            " ".join(own).strip() for own in (sorted(listed) if all(w[0] for w in listed) else listed)
        ]
        return " to ".join(dict.fromkeys([ends[0], ends[-1]]))
    found = sorted({when.period for when in whens} - {""})
    if len(found) == 1:
        return found[0]
    years = sorted({year for period in found for year in periods.years_of(period)})
    if len(years) > 1 and len(years) <= years[-1] - years[0]:
        return ", ".join(found)
    return "–".join(dict.fromkeys(map(str, years[:1] + years[-1:])))
