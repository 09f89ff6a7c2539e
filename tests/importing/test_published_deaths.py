"""Published files of deaths, most with many causes, areas or years, give the figures printed in them."""

import csv
import json
import re
from functools import cache

import numpy as np
import pytest

from qalygui.analysis.data.suppression import spread_remainder
from qalygui.files.importing.saving import from_json
from qalygui.parsing.bands import Band
from qalygui.parsing.periods import period_in
from tests.importing.doors import opened, read

ROWS = 14
CDC = "statistics/cdc-deaths/Provisional_COVID-19_Death_Counts_by_Sex__Age__and_State.csv"


@pytest.fixture(scope="module")
def manifest(shared):
    with (shared / "deaths" / "manifest.csv").open(encoding="utf-8") as file:
        return [row | {"path": shared / "deaths" / row["path"]} for row in csv.DictReader(file)]


@cache
def scanned(path, sheets=""):
    return opened([path], list(filter(None, sheets.split("|"))))


def test_every_row_is_tested(manifest):
    assert len(manifest) == ROWS


@pytest.mark.parametrize("number", range(ROWS))
def test_one_set(manifest, number):
    row = manifest[number]
    picked = (f"--where={heading}={level}" for heading, level in json.loads(row["pick"] or "{}").items())
    result = read(scanned(row["path"], row["sheet"]), "deaths", *picked, year=row["year"], area=row["area"])
    expected = json.loads(row["expected"])
    banded = dict(result.banded)
    if "persons" not in banded:
        banded["persons"] = {band: deaths + banded["female"][band] for band, deaths in banded["male"].items()}
    for sex, found in {
        "persons": expected,
        **{s: expected[s] for s in ("male", "female") if s in expected},
    }.items():
        assert banded[sex] == pytest.approx({Band(low, high): deaths for low, high, deaths in found["bands"]})
    assert result.unit == "counts"
    for saved in (from_json(result.source.layout), from_json(result.source.layout)._replace(checksum="")):
        assert read(scanned(row["path"], row["sheet"]), saved=saved).banded == result.banded


def level_named(label, text):
    """A cause may have its ICD code before its name."""
    return (
        text
        if text in label.levels
        else next(one for one in label.levels if re.fullmatch(rf"[A-Z\d -]+ {re.escape(text)}", one))
    )


@pytest.mark.parametrize("number", range(ROWS))
def test_all_sets(manifest, number):
    row = manifest[number]
    if not row["sets"]:
        row = row | {"sets": '{"by": ["year"], "samples": [{"labels": {"year": "2019"}, "total": 530841}]}'}
    expected = json.loads(row["sets"])
    table = read(scanned(row["path"], row["sheet"]), "burden", cells="all", unreadable="blank").table
    by = [heading for heading in expected["by"] if heading != "sheet"]
    if "count" in expected:
        assert len(set(zip(*(table.label(name).codes for name in by), strict=True))) == expected["count"]
    for sample in expected["samples"]:
        levels = {
            h: [period_in(text) if table.label(h).role == "year" else level_named(table.label(h), text)]
            for h, text in sample["labels"].items()
            if h in by
        }
        found = table.select(levels)
        assert found.figures[found.band >= 0].sum() == pytest.approx(sample["total"], abs=0.1)


def test_what_is_suppressed_is_spread_within_each_sex(shared):
    wanted = {"area": "Louisiana", "column": "Influenza Deaths"}
    source = read(scanned(shared / CDC), **wanted).source
    assert (source.area, source.cause, source.period) == (
        "Louisiana",
        "Influenza",
        "2020-01-01 to 2021-01-16",
    )
    assert [(one.kind, one.deaths) for one in source.left_out] == [("assumed", 59)]
    spread = read(scanned(shared / CDC), **wanted)
    assert [spread.total("male"), spread.total("female")] == pytest.approx([39, 55])
    source = read(scanned(shared / CDC), **wanted, suppressed="zero").source
    assert [(one.kind, one.deaths) for one in source.left_out] == [("suppressed", 59)]
    assert "35 of the 94" in source.left_out[0].what


@pytest.mark.parametrize(
    ("footer", "area"),
    [
        (["Query Parameters:", "Group By: Age", "See wonder.cdc.gov", "1. Ohio sent late."], "United States"),
        (["Query Parameters:", "Residence States: Texas (48)", "See wonder.cdc.gov"], "Texas"),
        (["The figures for Ohio came late."], ""),
        (["Source: Statistics Norway"], "Norway"),
    ],
)
def test_a_footer_names_the_place_in_a_query_or_a_credit_but_not_in_a_caveat(tmp_path, footer, area):
    (path := tmp_path / "table.txt").write_text(
        "\n".join(["Age\tDeaths", "0-64\t10", "65+\t90", "---", *footer])
    )
    assert read(opened([path])).source.area == area


def test_the_states_whole(shared):
    table = read(scanned(shared / CDC), "burden").table
    assert (table.label("area").totals, table.label("cause").totals) == ({"United States"}, {"Total Deaths"})
    assert table.set_count == 54 * 6
    assert table.select({"area": ["United States"], "cause": ["COVID-19 Deaths"]}).figures.sum() == 347131
    spread = spread_remainder(table)
    louisiana = table.label("area").among(["Louisiana"]) & table.label("cause").among(["Influenza Deaths"])
    assert spread.figures[louisiana].sum() == pytest.approx(94)
    assert np.all((spread.figures[spread.rows] > 1 - 1e-9) & (spread.figures[spread.rows] < 9 + 1e-9))


def test_all_areas_are_added_without_their_total(shared):
    result = read(scanned(shared / CDC), area="all", column="Total Deaths")
    assert sum(result.banded["male"].values()) + sum(result.banded["female"].values()) == pytest.approx(
        3_329_907, rel=0.01
    )
    assert any("“United States” has 3,329," in note.text for note in result.notes)
