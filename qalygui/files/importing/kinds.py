"""The core's kinds of table, and which of them some files hold."""

from importlib import import_module

import numpy as np

from qalygui.errors import InputError
from qalygui.feature import features
from qalygui.files.importing.deaths.country import read_deaths
from qalygui.files.importing.deaths.whole import read_whole
from qalygui.files.importing.guessing import measures
from qalygui.files.importing.guessing.guess import guess
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import FIGURES, LABEL_ROLES
from qalygui.files.importing.life_tables.measures import MEASURES, shape_of
from qalygui.files.importing.life_tables.reading import read_life_table
from qalygui.files.importing.norms import read_norms
from qalygui.files.importing.pages import Files
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.reader.reading import read
from qalygui.parsing.measures import measure_of
from qalygui.progress import Progress

_OF_DEATHS = {"deaths": "Deaths", "population": "Population", "lower": "Lower limit", "upper": "Upper limit"}
_OF_A_LIFE_TABLE = {
    FIGURES: "Mortality, as “Figures” says",
    **MEASURES,
    "deaths": "Deaths",
    "population": "Population",
    "e": "Life expectancy (ex)",
}
_OF_ONE_SET = {role: title for role, title in LABEL_ROLES.items() if role not in ("option", "draw")}
_LEAST_OLD_RATE = 0.04
"""Of deaths from all causes in a year, from age 80."""

DEATHS = Kind(
    "deaths",
    "Deaths",
    LABEL_ROLES,
    _OF_DEATHS,
    measures.of_deaths,
    read_deaths,
    measures.levels_of_deaths,
    may_be_a_list=True,
)
LIFE_TABLE = Kind(
    "life-table",
    "Life table",
    _OF_ONE_SET,
    _OF_A_LIFE_TABLE,
    measures.of_a_life_table,
    read_life_table,
    measures.levels_of_a_life_table,
)
NORMS = Kind(
    "norms",
    "Quality of life",
    _OF_ONE_SET,
    {"norm": "Norms", "se": "Standard error"},
    measures.of_norms,
    read_norms,
    measures.levels_of_norms,
)
OF_A_COUNTRY = {kind.key: kind for kind in (LIFE_TABLE, DEATHS, NORMS)}


def whole_table(key: str) -> Kind:
    """Deaths with all their sets, for the feature that has this key."""
    is_model = any(feature.reads_models for feature in features() if feature.key == key)
    return DEATHS._replace(key=key, convert=read_whole, is_model=is_model)


def all_kinds() -> dict[str, Kind]:
    """The core's, and those of the features."""
    wholes = (whole_table(feature.key) for feature in features() if feature.imports)
    own = (import_module(f"{one.package}.{one.reads}").KIND for one in features() if one.reads)
    return OF_A_COUNTRY | {kind.key: kind for kind in (*wholes, *own)}


def guess_kind(files: Files, progress: Progress | None = None) -> Kind:
    """By the headings; where they don't say, by how the figures change with age."""
    anything = LIFE_TABLE._replace(
        roles_of=lambda sheet: {column: one.measure or FIGURES for column, one in sheet.columns.items()},
        levels_of=lambda levels: {level: measure for level in levels if (measure := measure_of(level))},
    )
    layout = guess(files, anything, progress)
    said = {role for table in layout.tables for role in table.figures.values()}
    said |= {meant for own in layout.meanings.values() for meant in own.values()}
    if said & {"q", "l", "p"} or ("m" in said and not said & {"deaths", FIGURES}):
        return LIFE_TABLE
    if "norm" in said or not said or ("deaths" in said and "population" not in said):
        return NORMS if "norm" in said else DEATHS
    try:
        return _by_shape(
            read(files, layout._replace(tables=layout.tables[:4], decimal=layout.decimal or "."))
        )
    except InputError:
        return DEATHS


def _by_shape(long: Long) -> Kind:
    aged = long.frame[long.is_aged].dropna(subset="figure")
    if aged.empty or any(when.moments for when in long.present("when")):
        return DEATHS
    old = aged[
        [age.band.low >= 80 for age in aged["age"]] if len(aged) < 100_000 else np.zeros(len(aged), bool)
    ]
    sums = old.groupby("measure", observed=True)["figure"].sum()
    if {"deaths", "population"} <= set(long.present("measure")):
        return (
            LIFE_TABLE if sums.get("deaths", 0) > _LEAST_OLD_RATE * sums.get("population", np.inf) else DEATHS
        )
    first = aged[aged["column"] == aged["column"].iat[0]] if aged["row"].nunique() > 4 else aged
    first = first if first["age"].nunique() > 2 else aged
    means = first.groupby("age", observed=True)["figure"].mean()
    figures = sorted(((age.band, value) for age, value in means.items()), key=lambda pair: pair[0].low)
    if measures.look_like_norms(np.array([value for _, value in figures])) and shape_of(figures) != "l":
        return NORMS
    are_counts = not (aged["figure"] % 1).any() or "deaths" in map(measure_of, long.titles())
    shape = shape_of(figures)
    return LIFE_TABLE if shape == "l" or (shape and not are_counts) else DEATHS
