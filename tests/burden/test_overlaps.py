"""No death is counted twice unsaid, and no group is ranked beside its parts."""

import pytest

from qalygui.features.burden.edits import new_dataset
from qalygui.features.burden.overlaps import parts_of
from qalygui.features.burden.pivot import Pivot
from qalygui.features.burden.tables import headline, pivot_table
from qalygui.features.burden.valuing import valued_dataset
from qalygui.features.burden.view import MEASURE, ROWS, VALUE, View
from tests.importing import doors
from tests.importing.doors import opened

CODED = """ICD code,Cause of death,,0-49,50-79,80+
,All causes,P,60,120,180
,,M,30,60,90
,,F,30,60,90
I00-I99,Circulatory,M,20,40,60
,,F,20,40,60
I21,Heart attack,M,15,30,45
I21,,F,15,30,45
I64,Stroke,M,5,10,15
I64,,F,5,10,15
C61,Prostate,M,10,20,30
C61,,F,z,z,z
C56,Ovary,M,z,z,z
C56,,F,10,20,30"""


def read(source, *flags, **answers):
    return doors.read(source, "burden", *flags, **answers)


@pytest.fixture
def pivot_of(paper_inputs):
    def make(whole, rows="", measure="deaths", **filters):
        assert whole.error is None
        dataset = new_dataset(paper_inputs, whole.table, "Deaths", paper_inputs.current.id)
        dataset = dataset.put(ROWS, rows).put(MEASURE, measure)
        valued = valued_dataset(paper_inputs, dataset)
        view = View.of(dataset, valued.keys)
        return Pivot(valued, view._replace(filters={**view.filters, **filters}))

    return make


def shown(pivot):
    return {row[0]: row[1:3] for row in pivot_table(pivot).table.rows}


def warnings(pivot):
    return " ".join(note.message for note in pivot.notes if note.severity == "warning")


def test_codes_keep_their_names_and_groups_are_not_ranked(pivot_of):
    pivot = pivot_of(read(CODED))
    assert shown(pivot) == {
        "I21 Heart attack": (180, 1),
        "I64 Stroke": (60, 2),
        "C61 Prostate": (60, 2),
        "C56 Ovary": (60, 2),
        "I00-I99 Circulatory (combined)": (240, None),
        "All causes (total)": (360, None),
    }
    assert "unranked" in headline(pivot, 0)[1] and not warnings(pivot)


def test_a_group_is_ranked_once_its_parts_are_filtered_out(pivot_of):
    pivot = pivot_of(read(CODED), cause=["I00-I99 Circulatory", "C56 Ovary"])
    assert shown(pivot) == {"I00-I99 Circulatory": (240, 1), "C56 Ovary": (60, 2)}


def test_a_sum_of_a_group_and_its_part_is_warned_of(pivot_of):
    whole = read(CODED)
    assert "counts deaths twice" in warnings(
        pivot_of(whole, "sex", cause=["I00-I99 Circulatory", "I64 Stroke"])
    )
    apart = pivot_of(whole, "sex", cause=["I00-I99 Circulatory", "C56 Ovary"])
    assert shown(apart)["Added up"][0] == 300 and not warnings(apart)


def test_a_blank_cause_that_is_the_sum_of_the_others_is_their_total(pivot_of):
    rows = shown(pivot_of(read(CODED, "--role=B=ignore")))
    assert rows["(blank) (total)"] == (360, None) and rows["I21"] == (180, 1)


@pytest.mark.parametrize(
    ("levels", "groups"),
    [
        (["A30-49", "A39", "A50"], {"A30-49": {"A39"}}),
        (["S06", "S06.5", "S07"], {"S06": {"S06.5"}}),
        (["Cancer [C00-C97]", "Lung [C33-C34]"], {"Cancer [C00-C97]": {"Lung [C33-C34]"}}),
        (["Some (A00-A09, B20)", "B20 HIV", "A10"], {"Some (A00-A09, B20)": {"B20 HIV"}}),
        (
            ["Flu deaths", "Colds deaths", "Flu or colds deaths"],
            {"Flu or colds deaths": {"Flu deaths", "Colds deaths"}},
        ),
        (["COVID-19", "H1N1", "Vitamin B12 deficiency", "B00-B99", "Falls", "Falls and fires"], {}),
    ],
)
def test_groups_are_known_by_codes_and_by_names(levels, groups):
    assert parts_of(levels) == groups


def test_files_are_not_added_unasked_and_other_labels_not_unsaid(pivot_of, file_of):
    text = "Cause,Basis,0-49,50-79,80+\nFalls,Occurred,1,2,3\nFalls,Registered,1,2,4\nRoad,Occurred,3,2,1"
    pivot = pivot_of(read(opened([file_of(text, "first.csv"), file_of(text, "second.csv")], ())))
    assert shown(pivot)["Falls"][0] == 13 and "“first”" in headline(pivot, 0)[1]
    assert "“Basis” are added up" in warnings(pivot)


def test_the_rate_of_discount_stands_under_the_headline(pivot_of):
    assert "Discounted at 3.5%" in headline(pivot_of(read(CODED), measure="dqaly"), 0)[1]


def test_money_may_have_its_currency():
    assert {VALUE.parse(text) for text in ("£20,000", "20.000 €", "US$ 20000", "GBP 20,000")} == {20000}


def test_northern_irelands_repeated_sheets_count_once(pivot_of, shared):
    scan = opened([shared / "deaths/nisra/NITables6_4_2001_2003.xlsx"], ())
    assert "all; no sum" in str(doors.attempt(scan, "burden").error)
    assert "V489" in str(doors.attempt(scan, "burden", where="Table=all").error)
    rows = shown(pivot_of(read(scan, where="Table=all", year="2003", cells="all", unreadable="blank")))
    assert rows["ALL CAUSES (total)"] == (14462, None)
    assert rows["I21 Acute myocardial infarction"] == (1964, 1)


def test_the_ons_table_of_injuries(pivot_of, shared):
    whole = read(shared / "deaths/ons-annual/finalreftables2019.xlsx", sheet="Table 8")
    pivot = pivot_of(whole)
    assert shown(pivot)["S00-S09 Injuries to the head (combined)"] == (4197, None)
    assert pivot.rows.names[-1].startswith("S00 - T98")
    assert not warnings(pivot) and "blank" not in headline(pivot, 0)[1]


def test_the_cdcs_joined_causes_are_not_ranked(pivot_of, cdc):
    assert headline(pivot_of(read(opened([cdc], ()))), 0)[0].startswith("COVID-19 Deaths ranks first")


REGIONS = """Region,Year,0-14,15-44,45-64,65+
Upland,2019,30,50,70,110
Moor,2019,10,35,20,60
Fell,2019,20,15,50,50
Coast,2019,9,41,66,150
Bay,2019,4,30,26,55
Cape,2019,5,11,40,95
Island,2019,1,2,3,7"""


@pytest.mark.parametrize(
    ("areas", "deaths"),
    [
        (("Upland", "Coast"), 526),
        (("Upland", "Bay"), 375),
        (("Upland", "Moor", "Fell", "Coast"), 526),
        (("Upland", "Moor", "Fell", "Coast", "Bay", "Cape", "Island"), 539),
    ],
)
def test_a_subtotal_gives_way_to_its_own_parts_only(pivot_of, areas, deaths):
    pivot = pivot_of(read(REGIONS, totals="yes"), rows="year", area=areas)
    assert shown(pivot)["2019"][0] == deaths
