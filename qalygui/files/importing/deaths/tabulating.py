"""From the chosen figures to a ``DeathTable``: no death twice, the totals apart, and the totals checked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from qalygui.analysis.data.death_table import (
    ALL_AGES,
    SEXES,
    UNKNOWN_AGE,
    DeathTable,
    Hidden,
    Label,
    Places,
    Role,
    band_order,
)
from qalygui.errors import InputError
from qalygui.files.importing.deaths import ages, figures, totals
from qalygui.files.importing.deaths.levels import with_total_levels
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import CHECKED, USED, Long, key
from qalygui.files.importing.reader.repeats import without_repeats
from qalygui.parsing.bands import Band

_HIDDEN = ["cells", "least", "most"]
_PLACE = ["table", "row", "column"]


def tabulate(long: Long, roles: Mapping[str, str], chooser: Chooser) -> tuple[DeathTable, Long]:
    """The table, and the figures that went into it. ``roles`` has the labels that it keeps, by name."""
    keys = [key(name) for name in roles]
    long = _with_runs(ages.with_bands(figures.with_numbers(long, chooser), chooser), keys)
    if not long.is_list:
        long = without_repeats(long, ["run"], chooser, may_be_added=True)
    long = ages.without_overlaps(ages.without_unread(long, chooser), chooser)
    if not long.is_aged.any():
        raise InputError(f"{long.files.name()}: none of these deaths has an age.")
    long = figures.with_ranges(totals.with_one_total(figures.with_inapplicable_zero(long, chooser), chooser))
    bands = sorted({age.band for age in long.present("age") if age.band}, key=band_order)
    frame = _with_bands(long, bands)
    is_total = (frame["band"] == ALL_AGES).to_numpy() | totals.restating_sexes(long)
    long.take(~is_total).account(USED)
    long.take(is_total).account(CHECKED)
    rows, published = (frame[~is_total], frame[is_total]) if is_total.any() else (frame, frame[:0])
    if (unknown := totals.unknown_sex(rows, published, chooser)) is None:
        published = published[published["sex"] != "persons"]
    elif len(unknown):
        rows = pd.concat([rows, unknown.astype(rows.dtypes)])
    totals.check_all_ages(long, rows, published, chooser)
    is_in_parts = long.is_list or chooser.answer("cells") or long.of_kind("part", "unknown").any()
    if is_in_parts or (rows["sex"] == "unknown").any() or len(long.present("when")) > frame["year"].nunique():
        rows, published = (_by_year(part, keys) for part in (rows, published))
    table, of_totals = (_as_table(part, long, roles, bands) for part in (rows, published))
    return with_total_levels(replace(table, totals=of_totals if len(published) else None), chooser), long


def _with_runs(long: Long, keys: list[str]) -> Long:
    sets = long.frame.groupby([*keys, "when"], observed=True, sort=False).ngroup().to_numpy()
    sex = pd.Categorical(long["sex"]).set_categories(SEXES)
    return long.changed(set=sets, sex=sex, run=sets * len(SEXES) + sex.codes)


def _with_bands(long: Long, bands: list[Band]) -> pd.DataFrame:
    numbers = {band: code for code, band in enumerate(bands)}
    ages = long["age"].cat.categories
    codes = np.array(
        [ALL_AGES if age.kind == "total" else numbers.get(age.band, UNKNOWN_AGE) for age in ages], np.int16
    )
    year = mapped(long["when"], lambda whens: [when.period for when in whens])
    absent = {name: 0.0 for name in _HIDDEN if name not in long.frame}
    return long.frame.assign(band=codes[long["age"].cat.codes], year=year, **absent)


def _by_year(frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """With the weeks of each year, and the parts of each band, added up. The people are the mean over the weeks."""
    cells = frame.groupby([*keys, "year", "band", "sex"], observed=True, sort=False)
    summed = cells[["figure", *_HIDDEN]].sum().join(cells[_PLACE].first())
    if "population" in frame:
        summed["population"] = cells["population"].sum(skipna=False) / cells["set"].nunique()
    return summed.reset_index().astype(frame.dtypes[[*keys, "year", "sex"]])


def _as_table(frame: pd.DataFrame, long: Long, roles: Mapping[str, str], bands: list[Band]) -> DeathTable:
    columns = {name: (frame[key(name)], long.present(key(name)), role) for name, role in roles.items()}
    if any(years := list(dict.fromkeys(when.period for when in long.present("when")))):
        columns[_year_heading(long, roles)] = frame["year"], years, "year"
    labels = (
        Label(
            name,
            cast(Role, role),
            column.cat.set_categories(pd.Index(levels, dtype=object)).cat.codes.to_numpy(),
            tuple(levels),
        )
        for name, (column, levels, role) in columns.items()
    )
    pages = tuple(long.files.page(table).name for table in long.layout.tables)
    return DeathTable(
        labels=tuple(labels),
        bands=tuple(bands),
        band=frame["band"].to_numpy(),
        sex=frame["sex"].cat.codes.to_numpy(),
        figures=frame["figure"].to_numpy(),
        hidden=Hidden(*(frame[name].to_numpy() for name in _HIDDEN)) if "cells" in long.frame else None,
        population=frame["population"].to_numpy() if "population" in frame else None,
        places=Places(pages, *(frame[name].to_numpy() for name in _PLACE)),
    )


def _year_heading(long: Long, roles: Mapping[str, str]) -> str:
    """The file's own, where one column has whole years."""
    own = [label.name for label in long.layout.labels() if label.role == "year" and label.columns]
    is_yearly = len(set(own)) == 1 and not any(when.moments for when in long.present("when"))
    names = (*own[:is_yearly], "Year", "Period", "Period of death")
    return next(
        name for name in names if name.casefold() not in map(str.casefold, roles) and name[:7] != "Column "
    )
