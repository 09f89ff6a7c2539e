"""Charts and summaries of what is about to be added."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from qalygui.analysis.data.death_table import DeathTable, Label
from qalygui.analysis.data.own_deaths import UNKNOWN_AGE_LABEL
from qalygui.analysis.data.phrases import listed, plural
from qalygui.analysis.results.table import Field, ResultTable, Value
from qalygui.charts.chart import GREEN, GREY, SEX_LOOKS, Chart, Look
from qalygui.files.importing.imported import Imported, LifeTable, whose
from qalygui.model import AGES
from qalygui.model.mortality import life_expectancy
from qalygui.parsing.bands import Band

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOOKS = {**SEX_LOOKS, "persons": Look(GREEN, "-", "")}
Banded = Mapping[str, Mapping[Band, float]]


def chart_of(imported: Imported) -> Chart | None:
    if not (imported.life_tables or imported.banded):
        return None
    if imported.life_tables:
        return _life_table_chart(imported.life_tables)
    return norms_chart(imported.banded) if imported.kind == "norms" else _deaths_chart(imported)


def _life_table_chart(tables: Mapping[str, LifeTable]) -> Chart:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        ages = np.arange(AGES)
        for sex, table in tables.items():
            q, look = np.where(table.q > 0, table.q, np.nan), _LOOKS[sex]
            axes.plot(ages, q, color=look.colour, linestyle=look.line, linewidth=1.6, label=whose(sex))
        modelled = np.any([table.modelled for table in tables.values()], axis=0)
        edges = np.flatnonzero(np.diff([0, *modelled.astype(int), 0]))
        for number, (first, end) in enumerate(edges.reshape(-1, 2)):
            name = None if number else "Modelled"
            axes.axvspan(first - 0.5, end - 0.5, color=GREY, alpha=0.2, linewidth=0, label=name)
        axes.set(yscale="log", xlim=(0, AGES - 1), xlabel="Age", ylabel="q(x)")
        axes.yaxis.set_major_formatter(lambda value, _: np.format_float_positional(value, 8, trim="-"))
        axes.minorticks_off()
        axes.grid(axis="y")
        axes.legend(loc="upper left")

    return Chart("Probability of dying within a year, by age", draw)


def _edges(bands: list[Band]) -> list[int]:
    return [*(band.low for band in bands), min(bands[-1].closed()[1], max(100, bands[-1].low + 5)) + 1]


def _steps_chart(title: str, axis: str, by_sex: Banded, top: float | None) -> Chart:
    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for sex, figures in by_sex.items():
            look = _LOOKS[sex]
            axes.stairs(
                list(figures.values()),
                _edges(list(figures)),
                baseline=None,
                color=look.colour,
                linestyle=look.line,
                linewidth=1.8,
                label=whose(sex),
            )
        axes.set(xlabel="Age", ylabel=axis, xlim=(0, None), ylim=(0, top))
        axes.grid(axis="y")
        figure.legend(loc="outside upper left", ncols=3)

    return Chart(title, draw)


def norms_chart(by_sex: Banded) -> Chart:
    return _steps_chart("Quality of life, by age", "EQ-5D index", by_sex, 1.03)


def _deaths_chart(imported: Imported) -> Chart:
    per_year = {
        sex: dict(zip(figures, np.array([*figures.values()]) / np.diff(_edges(list(figures))), strict=True))
        for sex, figures in imported.banded.items()
    }
    return _steps_chart("Deaths, by age", "Per year of age", per_year, None)


def _spec_of(imported: Imported) -> str:
    if imported.kind == "norms":
        return ".3f"
    if imported.unit == "counts":
        are_whole = not any(count % 1 for counts in imported.banded.values() for count in counts.values())
        return ",.0f" if are_whole else ",.2f"
    return ".1%" if imported.unit == "shares" else ".1f"


def headline_of(imported: Imported) -> str:
    """The total, and whose figures these are."""
    source, table = imported.source, imported.table
    total = ""
    if table is not None:
        counts = {label.heading: len(label.present()) for label in table.labels}
        labels = listed([f"{count:,} under “{heading}”" for heading, count in counts.items() if count > 1])
        total = f"{table.set_count:,} sets of deaths: {labels}" if labels else "One set of deaths"
        total += f", in {plural(len(table.bands), 'age band')}"
    elif imported.unit == "counts":
        sexes = ["persons"] if "persons" in imported.banded else imported.banded
        total = f"{sum(map(imported.total, sexes)):{_spec_of(imported)}} deaths"
    return " · ".join(filter(None, (total, source.area, source.cause, source.period)))


def deaths_by_set(table: DeathTable, labels: Sequence[Label]) -> dict[tuple[str, ...], float]:
    """By each set's levels of these labels."""
    firsts = np.unique(table.set_of_rows, return_index=True)[1]
    levels = [np.array(label.levels, object)[label.codes[firsts]] for label in labels]
    sums = np.bincount(table.set_of_rows, table.figures).tolist()
    return {tuple(own): deaths for deaths, *own in zip(sums, *levels, strict=True)}


def _sets_table(table: DeathTable) -> ResultTable:
    """The sum leaves out the sets that are totals of others. Options and draws have no sum."""
    labels = [label for label in table.labels if len(label.present()) > 1]
    fields = [Field(f"label {at}", label.heading) for at, label in enumerate(labels)]
    fields.append(Field("deaths", "Deaths", ",.1f" if (table.figures % 1).any() else ",.0f"))
    rows: list[list[Value]] = [[*own, deaths] for own, deaths in deaths_by_set(table, labels).items()]
    if not labels or any(label.role in ("option", "draw") for label in labels):
        return ResultTable("Deaths in each set", fields, rows)
    is_total = np.any([label.among(label.totals) for label in labels], axis=0)
    rows.append(["All", *[""] * (len(labels) - 1), float(table.figures[~is_total].sum())])
    return ResultTable("Deaths in each set", fields, rows, totals=1)


def summary_of(imported: Imported) -> ResultTable:
    if imported.table is not None:
        return _sets_table(imported.table)
    if not imported.life_tables:
        by_band = bands_table(imported.banded, _spec_of(imported))
        return _with_all_ages(by_band, imported) if imported.kind == "deaths" else by_band
    fields = [Field("sex", "")]
    for age, title in ((0, "Life expectancy at birth"), (65, "At 65")):
        fields += [Field(f"e{age}", "Ours", ".2f", title), Field(f"file_e{age}", "The file's", ".2f", title)]
    rows: list[list[Value]] = []
    for sex, table in imported.life_tables.items():
        ours, theirs = life_expectancy(table.q).tolist(), table.published_e
        rows.append([whose(sex), ours[0], theirs.get(0, "–"), ours[65], theirs.get(65, "–")])
    return ResultTable("Life expectancy", fields, rows)


def bands_table(by_sex: Banded, spec: str) -> ResultTable:
    fields = [Field("band", "Age"), *(Field(sex, whose(sex), spec) for sex in by_sex)]
    rows: list[list[Value]] = [
        [band.label(), *(figures[band] for figures in by_sex.values())]
        for band in next(iter(by_sex.values()))
    ]
    return ResultTable("Figures by age", fields, rows)


def _with_all_ages(table: ResultTable, imported: Imported) -> ResultTable:
    rows: list[Sequence[Value]] = [["All ages", *map(imported.total, imported.banded)], *table.rows]
    if imported.ageless:
        rows.append([UNKNOWN_AGE_LABEL, *imported.ageless.values()])
    return ResultTable(table.title, table.fields, rows)
