"""One country's deaths: one set of a table, or several added up, by age band and sex."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qalygui.analysis.data.codes import Mask
from qalygui.analysis.data.death_table import (
    FEMALE,
    MALE,
    PERSONS,
    SEXES,
    UNKNOWN_SEX,
    DeathTable,
    Label,
)
from qalygui.analysis.data.phrases import plural
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.suppression import published_weights, spread_remainder
from qalygui.errors import InputError
from qalygui.files.importing.choices import Choice, Chooser
from qalygui.files.importing.deaths import figures, sets, times
from qalygui.files.importing.deaths.ages import listed
from qalygui.files.importing.deaths.banding import by_band_and_sex, of_unknown_age
from qalygui.files.importing.deaths.describing import constant_keys, source_of
from qalygui.files.importing.deaths.gathering import gather, keep_sex
from qalygui.files.importing.deaths.long import Long
from qalygui.files.importing.deaths.tabulating import tabulate
from qalygui.files.importing.deaths.units import doubt_unnamed, settle_unit
from qalygui.files.importing.deaths.whole import without_label
from qalygui.files.importing.imported import Imported, Marked
from qalygui.files.importing.recipe import SEVERAL, Recipe
from qalygui.files.importing.scan import Scan
from qalygui.model import Array
from qalygui.parsing.bands import Band
from qalygui.parsing.headings import heading_role
from qalygui.parsing.periods import years_of
from qalygui.parsing.words import is_total

_ZERO, _SPREAD = "count as zero", "spread the remainder"


def read_deaths(scan: Scan, recipe: Recipe, chooser: Chooser, result: Imported) -> None:
    everything = gather(scan, recipe, chooser)
    wanted, titled = sets.wanted_levels(everything, recipe, chooser)
    long, wanted = sets.choose_set(everything, wanted, chooser)
    named, stated = constant_keys(long), figures.stated_range(long)
    long = figures.in_full(long, chooser)
    long = times.in_time(sets.with_keys(long, sets.telling_keys(long)), chooser, is_whole=False)
    long = _of_chosen_sex(long, chooser)
    result.marks = _marks(long)
    table, long = tabulate(long, stated, chooser, may_repeat=True)
    result.marks = _marks(long)
    added = {str(label.role): _name_of_sum(label, wanted.get(label.heading, [])) for label in table.labels}
    table = _with_suppressed(table, _weights(table, everything, wanted, stated, chooser), long, chooser)
    _warn_of_the_future(long, chooser)
    for label in table.labels:
        table = (
            table.added_up(label.heading)
            if label.role == "year"
            else without_label(table, table.label(label.heading), chooser)
        )
    doubt_unnamed(long, recipe, chooser)
    by_sex = by_band_and_sex(table, long, chooser)
    result.banded, result.ageless, result.unit = settle_unit(
        by_sex, of_unknown_age(table, by_sex, chooser), long, chooser
    )
    period = times.span_of(long.when.present()) or (
        recipe.answer("year") if chooser.strict and recipe.answer("year") != "all" else ""
    )
    result.source = source_of(long, named, titled, period, recipe, chooser, added)


def _name_of_sum(label: Label, asked: Sequence[str]) -> str:
    if sets.ADDED_UP in asked:
        return next((level for level in sorted(label.totals) if not is_total(level)), "")
    return SEVERAL.join(label.present())


def _of_chosen_sex(long: Long, chooser: Chooser) -> Long:
    held = [sex for code, sex in enumerate(SEXES) if code in (MALE, FEMALE) and (long.sex == code).any()]
    answer = chooser.answers.get("sex", "")
    is_of_one = len(held) == 1 and not (long.sex == PERSONS).any()
    offered = tuple(held) if is_of_one else ("both", *(held or ["male", "female"]))
    chooser.choices.append(Choice("sex", "Sex", offered, answer if answer in offered else offered[0], False))
    fields = [field for block in long.blocks_used() for field in block.fields]
    if held == ["male", "female"] and any(
        {"1", "2"} <= set(f.levels) and len(f.levels) < 5 and heading_role(f.heading) == "sex" for f in fields
    ):
        chooser.note("The sexes are numbered: 1 is read as males and 2 as females.")
    return keep_sex(long, chooser)


def _marks(long: Long) -> list[Marked]:
    marks = []
    is_aged = long.of_kind("band", "part", "unknown")
    for number, block in enumerate(long.blocks):
        in_block = is_aged & (long.places.page == number)
        for code, sex in enumerate(SEXES[:UNKNOWN_SEX]):
            if (own := in_block & (long.sex == code)).any():
                rows, columns = long.places.row[own], long.places.column[own]
                line = np.full(len(rows), block.age_line)
                marks.append(Marked(block.page, sex, rows, columns, block.across))
                ages = (line, columns) if block.across else (rows, line)
                marks.append(Marked(block.page, "ages", ages[0], ages[1], block.across))
    return marks


def _weights(
    table: DeathTable, everything: Long, wanted: sets.Wanted, stated: tuple[float, float], chooser: Chooser
) -> Array | None:
    """What guides each row's share in Burden, which keeps the file's other areas too."""
    if table.hidden is None or not any(
        key.role == "area" and key.heading in wanted for key in everything.keys
    ):
        return None
    answers = {choice.key: choice.chosen for choice in chooser.choices}
    quiet = Chooser(answers, strict=False, meanings=chooser.meanings)
    others = {heading: levels for heading, levels in wanted.items() if everything.key(heading).role != "area"}
    wider = sets.keep(everything, others, quiet)
    try:
        wider = keep_sex(times.in_time(sets.with_keys(wider, sets.telling_keys(wider)), quiet, False), quiet)
        whole, _ = tabulate(wider, stated, quiet, may_repeat=True)
    except InputError:  # a fault in another area is no fault of this one
        return None
    guide = dict(zip(_cells(whole), published_weights(whole).tolist(), strict=True))
    return np.array([guide.get(cell, 0) for cell in _cells(table)])


def _cells(table: DeathTable) -> Iterator[tuple[str, Band | None, int]]:
    """Each row's cause, band and sex."""
    cause = table.find("cause")
    causes = [cause.levels[code] for code in cause.codes.tolist()] if cause else [""] * len(table)
    bands = [table.bands[code] if code >= 0 else None for code in table.band.tolist()]
    return zip(causes, bands, table.sex.tolist(), strict=True)


def _with_suppressed(table: DeathTable, weights: Array | None, long: Long, chooser: Chooser) -> DeathTable:
    """Share the remainder of a published total among the suppressed cells. Those that count as 0 are recorded."""
    is_counted = ~np.any(
        [np.zeros(len(table), bool), *(one.among(one.totals) for one in table.labels)], axis=0
    )
    is_zero = table.suppressed & is_counted
    if not is_zero.any():
        return table
    spread = spread_remainder(table, weights)
    has_total = is_zero & spread.has_total
    known, remainder = table.figures[is_counted].sum(), (spread.figures - table.figures)[is_counted].sum()
    of_all, where = f"of the file's {known + remainder:,.10g} deaths", long.cell_range(np.isnan(long.figures))
    if remainder and chooser.pick("suppressed", "Suppressed cells", [_SPREAD, _ZERO], _SPREAD) == _ZERO:
        text = f"Only {known:,.10g} {of_all} are counted: {_suppressed(table, is_zero)} count as 0."
        chooser.omit(Omission("suppressed", text, where, float(remainder)))
        return table
    if remainder:
        text = f"{remainder:,.10g} {of_all} were spread over {_suppressed(table, has_total)}."
        chooser.omit(Omission("assumed", text, where, float(remainder)), "notice")
    if (is_zero := is_zero & ~has_total & (table.band >= 0)).any():
        text = f"{_suppressed(table, is_zero)} counted as 0, so the deaths may be too few."
        chooser.omit(Omission("suppressed", text, where))
    elif (table.suppressed & is_counted & ~has_total).any():
        chooser.note("The number of deaths of unknown age is suppressed, and is left out.")
    return replace(table, figures=spread.figures)


def _suppressed(table: DeathTable, rows: Mask) -> str:
    cells = int(table.hidden.cells[rows].sum()) if table.hidden else 0
    ages = listed([table.bands[band] for band in np.unique(table.band[rows]).tolist() if band >= 0])
    return f"{plural(cells, 'suppressed or missing cell')} (ages {ages or 'unknown'})"


def _warn_of_the_future(long: Long, chooser: Chooser) -> None:
    found = {when.period for when in long.when.present() if when.period}
    if len(found) > 1 and max(years_of(period)[-1] for period in found) > datetime.date.today().year:
        chooser.doubt(
            "Several future years were added up, and each death is discounted to its own year, so the total is no "
            "present value. Use Programmes (“qalygui programme”), which discounts to one base year."
        )
