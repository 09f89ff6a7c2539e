"""Which years, weeks or dates of deaths to take, so that no death is counted twice."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from qalygui.analysis.data.source import Omission
from qalygui.files.importing.deaths.running import are_running_totals, timeline
from qalygui.files.importing.deaths.totals import TOLERANCE, confirm_total
from qalygui.files.importing.layout import ALL, UNKNOWN
from qalygui.files.importing.questions import Chooser, Question, listing
from qalygui.files.importing.reader.cells import flags, mapped
from qalygui.files.importing.reader.long import CHECKED, OTHER_SET, Long
from qalygui.files.importing.reader.times import When
from qalygui.files.importing.years import chosen_periods, part_years, span_of
from qalygui.parsing import periods
from qalygui.parsing.periods import DATE

_NEARLY_WHOLE = 0.9
_SPANS = {"seasons": "seasons", "years": "whole years"}


def in_time(long: Long, sets: Sequence[str], chooser: Chooser, is_whole: bool, are_added: bool) -> Long:
    """One country takes the latest whole year; a whole table, every year. ``sets`` are the columns that name sets.

    ``are_added``: the years will be added up, so that none may overlap.
    """
    long = _with_figures(long)
    whens = long.present("when")
    is_dated = len({when.moments for when in whens}) > 1
    long = _without_totals(long, sets, [when for when in whens if _is_total(when, whens)], chooser)
    if (
        is_dated
        and not long.is_list
        and len(long.present("when")) > 1
        and are_running_totals(long, sets, chooser)
    ):
        return _latest_date(long, chooser)
    long = _with_seasons(_chosen_years(_running_on(long, is_whole), chooser, is_whole), chooser, are_added)
    whens = long.present("when")
    if are_added and not is_dated:  # a span beside its own years gives way to them, which say when
        singles = [when for when in whens if when.period and "–" not in when.period]
        long = _without_totals(long, sets, [when for when in whens if _is_made_of(when, singles)], chooser)
    if is_dated or are_added:
        long = _without_totals(long, sets, _overlapping(long.present("when"), chooser), chooser)
    long = _of_one_kind(long, chooser)
    _note_periods(long.present("when"), chooser, is_whole)
    return long


def _of_one_kind(long: Long, chooser: Chooser) -> Long:
    """Within a year, months beside quarters or weeks count the same deaths again. If their sums agree, the finest."""
    kinds: dict[str, list[When]] = {}
    for when in filter(lambda when: when.moments and UNKNOWN not in when.moments, long.present("when")):
        kinds.setdefault(
            " ".join(re.sub(r"\d+", "0", m) if m[-1].isdigit() else "" for m in when.moments), []
        ).append(when)
    years = [{when.period for when in own} for own in kinds.values()]
    if len(kinds) < 2 or (
        sum(map(len, years)) == len(all_years := set().union(*years)) and "" not in all_years
    ):
        return long
    options = {" ".join(own[0].moments): own for own in sorted(kinds.values(), key=len, reverse=True)}
    sums = [long["figure"][long["when"].isin(own) & long.is_aged].sum() for own in options.values()]
    why = f"{long.name()}: the periods are of different kinds, which may count the same deaths twice."
    default = next(iter(options)) * bool(max(sums) - min(sums) <= TOLERANCE * max(sums))
    chosen = chooser.pick(
        "dates",
        "Take the periods like",
        {**{one: one for one in options}, ALL: "all, added up"},
        default,
        why,
    )
    others = [when for example, own in options.items() if chosen not in (example, ALL) for when in own]
    return long.leave(long["when"].isin(others), CHECKED if default else OTHER_SET)


def _note_periods(whens: Sequence[When], chooser: Chooser, is_whole: bool) -> None:
    is_dated = any(when.moments for when in whens)
    if len(whens) > 1 and (is_dated or not is_whole):
        within = ", year by year" if is_whole else ""
        chooser.note(
            f"The deaths of {len(whens)} {'periods' if is_dated else 'years'} were added up{within}."
        )
    for period in filter(None, part_years(whens)):
        dates = span_of([when for when in whens if when.period == period])
        chooser.omit(Omission("assumed", f"{period} is a part year: {dates}."), "notice")
    if remarks := [when.remark for when in whens if when.remark]:
        chooser.doubt(f"The file marks a period as “{remarks[-1]}”, so its figures may be incomplete.")


def relabelled(long: Long, change: Callable[[When], When]) -> Long:
    return long.changed(when=mapped(long["when"], lambda whens: [change(when) for when in whens]))


def _with_figures(long: Long) -> Long:
    """Without the periods that have no number at all, such as weeks still to come."""
    has_figure = long["figure"].notna() | flags(long["mark"], lambda mark: mark.startswith(("<", "≤")))
    if has_figure.all() or not has_figure.any():
        return long
    return long.take(long["when"].isin(set(long["when"][has_figure].unique())))


def _running_on(long: Long, is_whole: bool) -> Long:
    """Months 1 to 60 are five years: from the year that the file names, else years 1 to 5."""
    whens = long.present("when")
    first, *others = sorted({when.period for when in whens})
    later = periods.running_on({moment for when in whens for moment in when.moments})
    if not later or others or not (first.isdigit() or (is_whole and not first)):
        return long

    def in_its_year(when: When) -> When:
        found = next((later[moment] for moment in when.moments if moment in later), None)
        return When(str(int(first or 1) + found[0]), (found[1],), when.remark) if found else when

    return relabelled(long, in_its_year)


def _chosen_years(long: Long, chooser: Chooser, is_whole: bool) -> Long:
    whens = list(long["when"][long.is_aged].unique())
    if not (found := {when.period for when in whens} - {""}):
        return long
    whole = found - set(part_years(whens)) - _unfinished(long, whens)
    is_one_stretch = not whole and len(found) <= 2
    default = sorted(found) if is_whole or is_one_stretch else [periods.latest(whole or found)]
    chosen = chosen_periods(found, default, chooser, True)
    is_chosen = flags(
        long["when"], lambda when: when.period in chosen or (not when.period and {*chosen} == found)
    )
    return long.take(is_chosen)


def _unfinished(long: Long, whens: Sequence[When]) -> set[str]:
    """The years that the file marks, and that have clearly fewer deaths than the one before."""
    if not (marked := {when.period for when in whens if when.remark}):
        return set()
    years = np.asarray(mapped(long["when"], lambda own: [when.period for when in own]))
    deaths = long["figure"][long.is_aged].groupby(years[long.is_aged]).sum()
    return marked & set(deaths.index[deaths < _NEARLY_WHOLE * deaths.shift()])


def _with_seasons(long: Long, chooser: Chooser, must_know: bool) -> Long:
    """2018–2019 beside 2019–2020 may be seasons, or whole years that overlap. Weeks or months are a season's."""
    whens = [when for when in long.present("when") if periods.as_season(when.period) != when.period]
    whens = [when for when in whens if not any(map(DATE.fullmatch, when.moments))]
    if not (pair := periods.overlapping(sorted({when.period for when in whens}))):
        return long
    if not all(when.moments for when in whens):
        why = f"{pair[0]} and {pair[1]} may be seasons, or whole years that overlap, whose sum counts deaths twice."
        if (
            not (must_know or chooser.answer("spans"))
            or chooser.pick("spans", "Two years are", _SPANS, "", why) == "years"
        ):
            return long
    return relabelled(
        long, lambda when: replace(when, period=periods.as_season(when.period)) if when in whens else when
    )


def _is_made_of(when: When, singles: Sequence[When]) -> bool:
    years = {year for one in singles for year in periods.years_of(one.period)}
    return "–" in when.period and years.issuperset(periods.years_of(when.period))


def _is_total(when: When, whens: Sequence[When]) -> bool:
    """No date beside dates, or a year beside its own weeks."""
    if when.moments or not when.period:
        return not when and len(whens) > 1
    years = {str(year) for year in periods.years_of(when.period)}
    return any(other.moments and other.period in (*years, when.period) for other in whens)


def _without_totals(long: Long, sets: Sequence[str], totals: Sequence[When], chooser: Chooser) -> Long:
    """Leave out periods that restate others, in the sets that have those others."""
    if not totals:
        return long
    is_total = long["when"].isin(totals)
    has_others = long.frame.assign(set=0, other=~is_total & long.is_aged).groupby(
        ["set", *sets], observed=True
    )
    is_total &= has_others["other"].transform("any")
    if not is_total.any():
        return long
    names = listing([span_of([when]) or "the total without a date" for when in totals], 3)
    chooser.note(f"Figures that restate other periods are left out, so that no death counts twice: {names}.")
    for total in totals[:3] if not any(when.moments for when in totals) else ():
        _check_total(long.take(~is_total | (long["when"] == total)), sets, total, chooser)
    return long.leave(is_total, CHECKED)


def _check_total(long: Long, sets: Sequence[str], total: When, chooser: Chooser) -> None:
    years = periods.years_of(total.period) if total.period else None
    is_within = flags(
        long["when"], lambda when: not years or not when.period or int(when.period[:4]) in years
    )
    frame = long.frame[is_within & long.is_aged]
    cells = frame.groupby([*sets, "sex", "age", frame["when"] == total], observed=True)["figure"]
    both = cells.sum(skipna=False).unstack().dropna()
    stated, summed = (both[side].sum() if side in both else np.nan for side in (True, False))
    if abs(stated - summed) > TOLERANCE * abs(stated):
        text = f"The periods add up to {summed:,.10g} deaths, but {total.period or 'their total'} has {stated:,.10g}."
        confirm_total(text, chooser)


def _latest_date(long: Long, chooser: Chooser) -> Long:
    dates = {span_of([when]): when for when in reversed(timeline(long))}
    wanted = chooser.answer("year")
    date = next((date for date in dates if date.startswith(wanted)), "")
    chooser.layout = chooser.layout.answering("year", date or wanted.replace("all", ""))
    date = chooser.pick("year", "Up to", dates.keys(), next(iter(dates)))
    chooser.note(f"The figures are running totals, so only those of {date} were taken.")
    return long.leave(long["when"] != dates[date], OTHER_SET)


def _overlapping(whens: Sequence[When], chooser: Chooser) -> list[When]:
    """Of periods that overlap, such as a year and its months, all but the longest.

    One that the others cover only in part can neither stay nor go.
    """
    spans = _spans(whens)
    kept: list[When] = []
    latest_end_first = sorted(spans, key=lambda when: spans[when][1], reverse=True)
    for when in sorted(latest_end_first, key=lambda when: spans[when][0]):
        kept += [when] if not kept or spans[when][0] >= spans[kept[-1]][1] else []
    covered = [when for when in spans if when not in kept]
    for when in covered:
        if not all(any(spans[one][0] <= day <= spans[one][1] for one in kept) for day in spans[when]):
            other = next(
                one for one in kept if spans[one][0] <= spans[when][1] and spans[when][0] <= spans[one][1]
            )
            why = f"{span_of([other])} and {span_of([when])} overlap, so their sum would count deaths twice."
            raise Question(why, next(choice for choice in chooser.choices if choice.key == "year"))
    return covered


def _spans(whens: Sequence[When]) -> dict[When, tuple[str, str]]:
    everywhere = set.intersection(*(set(when.moments) for when in whens))
    spans = {}
    for when in whens:
        dates = [moment for moment in when.moments if DATE.fullmatch(moment)]
        if len(dates) > 1 and (not everywhere & {*dates} or dates[0] in everywhere):
            spans[when] = dates[0], dates[-1]
        elif when.period and not when.moments:
            years = periods.years_of(when.period)
            first, last = ("07-01", "06-30") if periods.is_season(when.period) else ("01-01", "12-31")
            spans[when] = f"{years[0]:04}-{first}", f"{years[-1]:04}-{last}"
    return spans
