"""What must be said beside a sum: what it rests on, and what it leaves in doubt."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from qalygui.analysis.data.death_table import PERSONS
from qalygui.analysis.data.memo import remember
from qalygui.analysis.data.method import rate_words
from qalygui.analysis.data.parameters import NO_COMORBIDITY
from qalygui.analysis.data.phrases import listed, place
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.suppression import published_totals
from qalygui.analysis.library.matching import LIBRARY_MARK
from qalygui.analysis.results.basis import Basis
from qalygui.analysis.results.provenance import source_notes
from qalygui.analysis.results.wording import (
    BY_LIFE_TABLE,
    discount_words,
    open_band_notes,
    option_words,
    rate_source,
)
from qalygui.features.burden.selecting import levels_of, note
from qalygui.features.burden.sets import AREA, CAUSE, TOLERANCE, YEAR, Sets, years_in
from qalygui.features.burden.sums import Sums
from qalygui.features.burden.valuing import Valued

OWN_YEAR = "Each death is discounted to its own year, not to a base year."


def bases_of(sums: Sums) -> list[Basis]:
    valued = sums.valued
    return [valued.bases[code] for code in np.flatnonzero(np.bincount(valued.basis[sums.selection.kept]))]


def is_of_library(basis: Basis) -> bool:
    return basis.country.key.endswith(LIBRARY_MARK)


def editions(bases: Iterable[Basis]) -> list[str]:
    """The years of the library's life tables among these."""
    return sorted(
        {basis.country.sources["life_table"].period.split(",")[0] for basis in filter(is_of_library, bases)}
    )


def valued_on(sums: Sums) -> str:
    """``the UK``, or ``3 countries' own life tables``."""
    names = list({basis.country.key: basis.country.name for basis in bases_of(sums)}.values())
    return place(names[0]) if len(names) == 1 else f"{len(names):,} countries' own life tables"


def scenario_words(sums: Sums) -> str:
    valued, causes = sums.valued, defaultdict(list)
    for cause in levels_of(valued.keys[CAUSE], sums.selection.kept):
        causes[valued.choices.scenario_of(cause)].append(cause)
    if len(causes) == 1:
        return next(iter(causes)).words()
    usual = max(causes, key=lambda scenario: (len(causes[scenario]), scenario == NO_COMORBIDITY))
    own = [f"{one.words()} for {listed(names, 3)}" for one, names in causes.items() if one != usual]
    more = ["others as listed by cause"] if own[4:] else []
    return "; ".join([*own[:4], *more, f"otherwise {usual.words()}"])


def discounted_words(sums: Sums) -> str:
    """``Discounted at 3.5%``."""
    bases = bases_of(sums)
    rates = sorted({basis.rates for basis in bases})
    if len(rates) == 1:
        return discount_words(bases[0])
    return f"Discounted at each country's own rate, from {rate_words(rates[0])} to {rate_words(rates[-1])}"


def rate_sources(sums: Sums) -> str:
    """Whose the rate is, with its dates. Where each country has its own, the report's appendix has them."""
    sources = {rate_source(basis) for basis in bases_of(sums)}
    return sources.pop() if len(sources) == 1 else ""


def life_table_words(sums: Sums) -> list[str]:
    """Which life tables serve which years."""
    valued, bases, texts = sums.valued, bases_of(sums), []
    if years := editions(bases):
        if valued.choices.library_year:
            why = "whatever the year of the deaths"
        elif any(map(years_in, valued.keys[YEAR].levels)):
            why = "the nearest to each year's deaths; that of a crisis, or of 2020, serves its own year alone"
        else:
            why = "since the deaths have no year"
        texts.append(f"The library's life tables of {listed(years, 8)} are used, {why}.")
    if valued.keys[YEAR].varies and not all(map(is_of_library, bases)):
        texts.append("A country of the workbook has one life table, which serves for every year.")
    return texts


def _of_countries(sums: Sums) -> list[Problem]:
    countries, said = [basis.country for basis in bases_of(sums)], dict[str, dict[str, None]]()
    for country in countries:
        for text in source_notes(country.sources):
            said.setdefault(text, {})[country.name] = None
    texts = [f"{listed(list(names), 3, 'others')}: {text}" for text, names in said.items()]
    if len({country.norms.values.tobytes() for country in countries}) > 1:
        texts.append(
            "The countries' norms differ, so part of a gap in QALYs may come from how health was measured."
        )
    return [note("notice", text) for text in (*life_table_words(sums), *texts)]


def _of_method(sums: Sums) -> list[Problem]:
    valued, table = sums.valued, sums.valued.sets.table
    method, has_persons, texts = valued.method, bool((table.sex == PERSONS).any()), []
    by_sex = method.deaths_by_sex == "use" and bool((table.sex != PERSONS).any())
    if options := option_words(method, not by_sex, table.bands):
        texts.append(f"Options: {'; '.join(options)}.")
    if method.sex and (has_persons or not by_sex):
        texts.append(f"Deaths that are not told apart by sex are all valued as those of {method.sex}s.")
    is_pooled = not method.sex and method.female_share is None and (has_persons or not by_sex)
    if is_pooled and any(scenario.smr.constant is None for scenario in valued.scenarios):
        texts.append(
            "The sexes are pooled from birth, so an SMR at younger ages changes the mix of sexes at older ones. "
            "Give a female share to avoid that."
        )
    if method.within_band == "life-table":
        texts.append(BY_LIFE_TABLE)
    return [note("notice", text) for text in (*texts, *open_band_notes(method, table.bands))]


def _of_gaps(sums: Sums) -> list[Problem]:
    valued, sets, notes = sums.valued, sums.valued.sets, []
    spread, kept = sets.spread, sums.selection.kept
    if len(rows := sums.unspread_rows):
        names = [sets.name(index) for index in dict.fromkeys(sets.of_rows[rows].tolist())]
        where = f"{len(names):,} sets, such as {names[0]}" if names[1:] else names[0]
        text = f"{len(rows):,} suppressed cells count as 0, since no published total fits them ({where})."
        notes.append(note("warning", f"{text} Those results are too low."))
    if shared := spread.shares[kept[sets.of_rows[spread.rows]]].sum():
        text = (
            f"{shared:,.0f} deaths in suppressed cells are known from their sets' totals, and are shared by each "
            "cause's published ages. A range puts them where they lose the least and the most."
        )
        notes.append(note("notice", text))
    if valued.at_mean.any() and (unknown := valued.deaths[valued.at_mean & (sums.of_rows >= 0)].sum()):
        notes.append(
            note("notice", f"{unknown:,.10g} deaths of unknown age or sex are valued at their set's mean.")
        )
    if (sums.total("deaths") <= 0).any() and (sets.table.figures < 0).any():
        notes.append(note("notice", "The loss per death is blank where the deaths net to 0 or less."))
    return notes


def _unequal_totals(sets: Sets) -> list[Problem]:
    stated = published_totals(sets.table)
    is_off = np.abs(stated - sets.deaths) > np.maximum(TOLERANCE * np.abs(stated), 1)
    if not is_off.any():
        return []
    first, others = int(is_off.argmax()), int(is_off.sum()) - 1
    text = (
        f"The bands of {sets.name(first)} add up to {sets.deaths[first]:,.10g} deaths, but its total is "
        f"{stated[first]:,.10g}. The bands are used."
    )
    return [note("warning", f"{text} In all, {others + 1:,} sets differ." if others else text)]


def table_notes(valued: Valued) -> list[Problem]:
    """Those that hold whatever is added up."""
    sets = valued.sets
    notes = [
        note("warning" if omission.kind == "doubtful" else "notice", omission.what)
        for omission in sets.table.source.left_out
    ]
    return notes + remember(valued.memo, "totals", None, lambda: _unequal_totals(sets))


def _of_groups(sums: Sums) -> list[Problem]:
    notes = []
    for key in sums.keys:
        if key.parts and (groups := key.groups_among(levels_of(key, sums.selection.kept))):
            text = (
                f"These hold or join other {key.plural}, and so are not ranked beside them: "
                f"{listed([f'“{group}”' for group in groups], 3)}. To rank them, keep them without their parts."
            )
            notes.append(note("notice", text))
    return notes


def unmatched_words(areas: list[str]) -> str:
    return f"No country is known for {listed(areas, 3, 'more areas')}"


def notes_of(sums: Sums) -> list[Problem]:
    valued, selection = sums.valued, sums.selection
    notes = [note("notice", f"Valued on {valued_on(sums)}, at {scenario_words(sums)}.")]
    notes.append(
        note("notice", " ".join(filter(None, [f"{discounted_words(sums)}.", rate_sources(sums), OWN_YEAR])))
    )
    if left_out := levels_of(valued.sets.keys[AREA], selection.filtered & ~selection.wanted):
        notes.append(note("warning", f"{unmatched_words(left_out)}, so those deaths are left out."))
    if merged := [f"{area} into {target}" for area, target in valued.choices.merged.items()]:
        notes.append(note("notice", f"Merged: {listed(merged)}."))
    for more in (
        selection.notes(),
        _of_groups(sums),
        _of_gaps(sums),
        _of_method(sums),
        _of_countries(sums),
    ):
        notes += more
    return notes + table_notes(valued)
