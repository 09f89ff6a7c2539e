"""One country's deaths: one set of a table, or several added up, by age band and sex."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qalygui.analysis.data.death_table import DeathTable, Label
from qalygui.analysis.data.phrases import plural
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.suppression import published_weights, spread_remainder
from qalygui.errors import InputError
from qalygui.files.importing import sets
from qalygui.files.importing.deaths import figures, levels, times, totals, units
from qalygui.files.importing.deaths.ages import listed
from qalygui.files.importing.deaths.banding import by_band_and_sex, of_unknown_age
from qalygui.files.importing.deaths.describing import deaths_source
from qalygui.files.importing.deaths.likely import question_too_many
from qalygui.files.importing.deaths.tabulating import tabulate
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.layout import ALL, SEVERAL
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import flags
from qalygui.files.importing.reader.long import Long, key
from qalygui.files.importing.reader.reading import read
from qalygui.files.importing.years import span_of
from qalygui.model import Array, Mask
from qalygui.parsing.bands import Band
from qalygui.parsing.periods import years_of
from qalygui.parsing.words import is_total

_SUPPRESSED = {"spread": "share the remainder", "zero": "count as zero"}


def read_deaths(everything: Long, chooser: Chooser, result: Imported) -> None:
    sets.offer_kept(everything, chooser, may_be_added=True)
    long = totals.with_sexes(units.counted(everything, chooser), chooser)
    of_year = flags(long["when"], lambda when: when.period and when.period == chooser.answer("year"))
    names = sets.one_set(long.take(of_year) if of_year.any() else long, may_be_added=True)
    named = sets.named_levels(long.take(of_year) if of_year.any() else long)
    table, long = _tabulated(long, names, chooser)
    period = span_of(long.present("when")) or chooser.answer("year").replace(ALL, "")
    added = {str(label.role): _name_of_sum(label, chooser) for label in table.labels}
    table = _with_suppressed(table, long, chooser)
    _warn_of_the_future(long, chooser)
    for name in names:
        table = levels.added_up(table, table.label(name), chooser)
    units.doubt_unnamed(long, chooser, is_model=False)
    question_too_many(table, deaths_source(long, named, period, chooser, added).area, period, chooser)
    table = table.added_up(*(label.heading for label in table.labels))
    by_sex = by_band_and_sex(table, long, chooser)
    result.banded, result.ageless, result.unit = units.settle(
        by_sex, of_unknown_age(table, by_sex, chooser), long, chooser
    )
    result.source = deaths_source(long, named, period, chooser, added)


def _tabulated(long: Long, names: list[str], chooser: Chooser) -> tuple[DeathTable, Long]:
    long = times.in_time(
        figures.in_full(long, chooser), [*map(key, names)], chooser, is_whole=False, are_added=True
    )
    roles = {name: long.labels[name].role.replace("measure", "label") for name in names}
    return tabulate(totals.of_chosen_sex(long, chooser), roles, chooser)


def _name_of_sum(label: Label, chooser: Chooser) -> str:
    if label.heading in chooser.layout.added:
        return next((level for level in sorted(label.totals) if not is_total(level)), "")
    return SEVERAL.join(label.present())


def _weights(table: DeathTable, long: Long, chooser: Chooser) -> Array | None:
    """What guides each row's share in Burden, which keeps the file's other areas too."""
    layout = chooser.layout.answering("totals", "yes").answering("sums", "parts")
    if not (
        areas := [name for name in layout.keep if name in long.labels and long.labels[name].role == "area"]
    ):
        return None
    for name in areas:
        layout = layout.keeping(name, ())
    quiet = Chooser(layout)
    try:
        wider = totals.with_sexes(figures.deaths_of(read(long.files, layout)), quiet)
        whole, _ = _tabulated(wider, sets.telling(wider), quiet)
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


def _with_suppressed(table: DeathTable, long: Long, chooser: Chooser) -> DeathTable:
    """Share the remainder of a published total among the suppressed cells. Those that count as 0 are recorded."""
    is_counted = ~np.any(
        [np.zeros(len(table), bool), *(one.among(one.totals) for one in table.labels)], axis=0
    )
    is_zero = table.suppressed & is_counted
    if not is_zero.any():
        return table
    spread = spread_remainder(table, _weights(table, long, chooser))
    has_total = is_zero & spread.has_total
    known, remainder = table.figures[is_counted].sum(), (spread.figures - table.figures)[is_counted].sum()
    of_all, where = (
        f"of the {known + remainder:,.10g} deaths",
        long.take(long["cells"] > 0).cell_range(),
    )
    if remainder and chooser.pick("suppressed", "Suppressed cells", _SUPPRESSED, "spread") == "zero":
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
    found = {when.period for when in long.present("when") if when.period}
    if len(found) > 1 and max(years_of(period)[-1] for period in found) > datetime.date.today().year:
        chooser.doubt(
            "Several future years were added up, and each death is discounted to its own year, so the total is no "
            "present value. Use Programmes (“qalygui programme”), which discounts to one base year."
        )
