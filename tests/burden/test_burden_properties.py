"""What must hold of any table's sums."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest
from pytest import approx

from qalygui.analysis.checks.death_sheet import table_of
from qalygui.analysis.data.death_sheet import DeathSheet
from qalygui.analysis.data.death_table import ALL_AGES, DeathTable, Hidden, Label
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import Scenario
from qalygui.features.burden.choices import Choices
from qalygui.features.burden.pivot import VALUE, Pivot
from qalygui.features.burden.sets import Sets
from qalygui.features.burden.sums import Sums, ranks
from qalygui.features.burden.valuing import Valued
from qalygui.features.burden.view import TOTAL, View
from qalygui.parsing.bands import Band

BANDS = (Band(0, 14), Band(15, 64), Band(65, None))
PARTS = {"area": "NSE", "cause": "xy", "year": ("2019", "2020"), "race": "ab"}
KEYS = (*PARTS, "sex", "band")
BOTH = {"cause": "xy"}
CHOICES = Choices("UK", {"x": Scenario.of(2, 0.8)})


def table_of_cells(cells):
    *levels, sexes, bands = zip(*cells, strict=True)
    labels = [Label.of(k, "label" if k == "race" else k, own) for k, own in zip(PARTS, levels, strict=True)]
    labels = [replace(label, totals=frozenset({"All"} & set(label.levels))) for label in labels]
    return DeathTable.of(labels, bands, list(cells.values()), sexes)


def random_cells(seed):
    random = np.random.default_rng(seed)
    return {
        cell: float(random.integers(0, 30)) for cell in product(*PARTS.values(), ("male", "female"), BANDS)
    }


def with_totals(cells, places):
    for at in places:
        for cell, deaths in list(cells.items()):
            total = (*cell[:at], "All", *cell[at + 1 :])
            cells = {**cells, total: cells.get(total, 0) + deaths}
    return cells


def valued(bundled, table, choices=CHOICES):
    return Valued(bundled, Sets(table), choices, Method())


def by_level(sums, measure="dqaly"):
    levels = zip(*map(sums.levels, range(len(sums.by))), strict=True) if sums.by else [()]
    return dict(zip(levels, sums.total(measure), strict=True))


@pytest.mark.parametrize("by", [(), *combinations(KEYS, 1), *combinations(KEYS, 2)], ids="-".join)
def test_no_total_is_counted_twice(bundled, by):
    cells = random_cells(1)
    expected = by_level(Sums(valued(bundled, table_of_cells(cells)), by, BOTH))
    found = by_level(Sums(valued(bundled, table_of_cells(with_totals(cells, (0, 3)))), by, BOTH))
    assert {key: value for key, value in found.items() if "All" not in key} == approx(expected)


def test_margins_alone_are_not_counted_twice(bundled):
    cells = random_cells(2)
    margins = {cell: n for cell, n in with_totals(cells, (0, 3)).items() if "All" in cell}
    assert Sums(valued(bundled, table_of_cells(margins)), (), BOTH).total("deaths") == [sum(cells.values())]


@pytest.mark.parametrize(
    "sides", list(permutations(("area", "year", "race", "sex", "band"), 2)), ids="-".join
)
def test_a_pivots_totals_do_not_depend_on_its_sides(bundled, sides):
    cells = random_cells(3)
    whole = Sums(valued(bundled, table_of_cells(cells)), (), BOTH).total("dqaly")[0]
    merged = CHOICES._replace(merged={"E": "N"})
    pivot = Pivot(
        valued(bundled, table_of_cells(with_totals(cells, (0,))), merged),
        View(*sides, "dqaly", TOTAL, None, BOTH),
    )
    values, rows, columns = pivot.values[VALUE], ~pivot.rows.is_total, ~pivot.columns.is_total
    assert [values[-1, -1], values[rows][:, columns].sum()] == approx([whole, whole])
    assert values[rows, -1] == approx(values[rows][:, columns].sum(axis=1))


def test_the_order_of_rows_and_a_save_change_nothing(bundled):
    table = suppressing(table_of_cells(random_cells(4)), 9)
    shuffled = table_of(DeathSheet.of(table.take(np.random.default_rng(0).permutation(len(table)))))
    first, second = (Sums(valued(bundled, each), ("area", "band"), BOTH) for each in (table, shuffled))
    assert by_level(first) == approx(by_level(second))


def suppressing(table, most):
    """Counts of 1 to 9 are withheld, and each set's total is published."""
    hidden = ((table.figures >= 1) & (table.figures <= 9)).astype(float)
    totals = replace(
        table.take(table.frame.drop_duplicates("set").index),
        figures=np.bincount(table.set_of_rows, table.figures),
        band=np.full(table.set_count, ALL_AGES),
        sex=np.zeros(table.set_count, int),
    )
    ranges = Hidden(hidden, hidden * (most == 9), np.where(hidden, most, 0))
    return replace(table, figures=table.figures * (1 - hidden), hidden=ranges, totals=totals)


@pytest.mark.parametrize("most", [9, np.inf])
@pytest.mark.parametrize("by", [(), ("area",), ("band",), ("sex", "cause"), KEYS], ids="-".join)
@pytest.mark.parametrize("measure", ["deaths", "dqaly"])
def test_bounds_hold_the_estimate_and_the_truth(bundled, most, by, measure):
    table = table_of_cells(random_cells(5))
    truth, sums = (Sums(valued(bundled, each), by, BOTH) for each in (table, suppressing(table, most)))
    low, high = sums.bounds(measure)
    for total in (truth.total(measure), sums.total(measure)):
        assert (low <= total + 1e-7).all() and (total <= high + 1e-7).all()
    assert sums.total("deaths").sum() == approx(table.figures.sum())


@pytest.mark.parametrize("by", [(), ("band",), ("sex",)], ids="-".join)
def test_bounds_are_reached(bundled, by):
    """Against every way in which whole deaths could fill the cells."""
    keys = [("N", "x", "2019", "a", sex, band) for sex in ("male", "female") for band in BANDS]
    table = table_of_cells(dict(zip(keys, [2, 8, 50, 9, 1, 40], strict=True)))
    whole, hidden = Sums(valued(bundled, table), by, {}), [0, 1, 3, 4]
    ways = np.tile(table.figures, (9**4, 1))
    ways[:, hidden] = list(product(range(1, 10), repeat=4))
    losses = ways[ways.sum(axis=1) == 110] * whole.valued.loss[2] @ np.eye(len(whole))[whole.of_rows]
    low, high = Sums(valued(bundled, suppressing(table, 9)), by, {}).bounds("dqaly")
    assert [*low, *high] == approx([*losses.min(axis=0), *losses.max(axis=0)])


def test_without_a_total_a_suppressed_cell_is_zero_and_its_high_end_open(bundled):
    table = replace(suppressing(table_of_cells(random_cells(6)), np.inf), totals=None)
    sums = Sums(valued(bundled, table), (), BOTH)
    assert sums.total("deaths") == table.figures.sum() == sums.bounds("deaths")[0]
    assert np.isnan(sums.bounds("dqaly")[1])


def test_equal_values_share_a_rank():
    found = ranks(np.array([3, 0.1 + 0.2, 0.3, 9, np.nan, -1]), np.array([1, 1, 1, 0, 1, 1], bool))
    assert np.array_equal(found, [1, 2, 2, np.nan, np.nan, 4], equal_nan=True)


@pytest.mark.parametrize("heading", ["set", "band", "figure", "total", "population", "basis", "0"])
def test_a_label_is_text_whatever_pandas_would_make_of_it(bundled, heading):
    label = Label.of(heading, "label", ["NA", "250.0", "250", "NA"])
    table = DeathTable.of([label], [BANDS[0]] * 3 + [BANDS[1]], [1, 2, 4, 8])
    whole = valued(bundled, table_of(DeathSheet.of(table)))
    sums = Sums(whole, [next(iter(whole.keys))], {})
    assert by_level(sums, "deaths") == {("NA",): 9, ("250.0",): 2, ("250",): 4}


def test_adding_up_leaves_a_partly_known_population_unknown():
    table = DeathTable.of([Label.of("Area", "area", "NSNS")], [BANDS[1]] * 2 + [BANDS[0]] * 2, [1, 2, 4, 8])
    added = replace(table, population=np.array([10, np.nan, 30, 40])).added_up("area")
    assert (added.figures.tolist(), added.set_count) == ([3, 12], 1)
    assert np.array_equal(added.population, [np.nan, 70], equal_nan=True)
