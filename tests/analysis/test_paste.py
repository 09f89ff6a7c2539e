"""What pasted and typed cells become."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qalygui.analysis.checks import all_problems, inputs_of
from qalygui.analysis.data.schemas import DEATHS, LIFE_TABLE, NORMS
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.editing.paste import Block, Target, entered, paste
from qalygui.errors import InputError
from qalygui.files.clipboard_formats import read_text
from qalygui.files.importing.questions import Question
from qalygui.parsing.numbers import cell_text
from tests.pasting import pasted

LIFE = Table.of(LIFE_TABLE, {"age": range(121), "male": [0.5] * 121, "female": [0.25] * 121})
BANDS = {"low": [0, 50, 70, 80], "high": [49, 69, 79, None]}
COUNTS = Table.of(DEATHS, BANDS | {"value": [10, 200, 3000, 4000]}, unit="counts")
QUALITY = Table.of(NORMS, BANDS | {"value": [0.9, 0.8, 0.7, 0.6]})


@pytest.mark.parametrize(
    "text",
    [
        "0.00412\n0.035\n0.1234",
        "0,00412\r\n0,035\r\n0,1234\r\n",
        "0,412 %\n3,5\u00a0%\n12,34%",
        "4.12E-03\n3.5e-2\n.1234",
        "qx\n0.00412\n0.035\n0.1234",
        "Life table, 2020\n\nAge\tqx\n0\t0.00412\n1\t0.035\n2\t0.1234\nSource: an office",
        "Age\tMale\n2\t0.1234\n1\t0.035\n0\t0.00412",
        "0\t0.00412\n1\t0.035\n2\t0.1234",
        "Age;qx\n0;0,00412\n1;0,035\n2;0,1234",
        "age\tmx\tqx\tlx\n0\t0.1\t0.00412\t100000\n1\t0.1\t0.035\t99588\n2\t0.1\t0.1234\t96102",
        "Age\tUS\tUK\n0\t0.1\t0.00412\n1\t0.1\t0.035\n2\t0.1\t0.1234",
    ],
)
def test_three_q_however_they_are_written(text):
    expected = LIFE.with_column("male", [0.00412, 0.035, 0.1234])
    assert pasted(LIFE, text, "male").table == expected


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("5\n690\n2,268\n19,605", "value"),
        ("5\n690\n2.268\n19.605", "value"),
        ("5\n690\n2\u202f268\n19 605", "value"),
        ("Deaths\n5\n690\n2268\n19605\n22568", "value"),
        ("0-49\t5\n50-69\t690\n70-79\t2268\n80+\t19605\nTotal\t22568", "low"),
        ("80 and over\t19605\n70 to 79\t2268\n50–69\t690\nUnder 50\t5", "value"),
        ("0-50\t5\n50-70\t690\n70-80\t2268\n80+\t19605", "low"),
        ("0\t49\t5\n50\t69\t690\n70\t79\t2268\n80\t\t19605", "low"),
        ("0\t5\n50\t690\n70\t2268\n80\t19605", "low"),
        ("0\t5\n50\t690\n70\t2268\n80\t19605", "value"),
    ],
)
def test_four_counts_however_they_are_written(text, key):
    assert pasted(COUNTS, text, key).table == COUNTS.with_column("value", [5, 690, 2268, 19605])


def test_small_rising_counts_by_sex_are_not_taken_for_ages():
    target = Target([0], ["male"], [column.key for column in DEATHS.columns])
    done = paste(COUNTS, Block(read_text("1\t2\n8\t5\n30\t20\n70\t90")), target)
    assert done.table == COUNTS.with_column("male", [1, 8, 30, 70]).with_column("female", [2, 5, 20, 90])


def test_headings_choose_the_columns():
    done = pasted(LIFE, "Frauen\tMänner\n0,1\t0,2\n0,3\t0,4", "male")
    assert done.table.rows()[:3] == [(0, 0.2, 0.1), (1, 0.4, 0.3), (2, 0.5, 0.25)]


def test_suppressed_cells_in_the_first_row_are_no_headings():
    assert pasted(COUNTS, "0-49\t<5\t<5\n50+\t10\t20", "male", shown=None).table["female"] == ("<5", 20)


def test_a_title_says_whose_the_figures_are():
    assert pasted(LIFE, "Females, 2020\nAge\tqx\n0\t0.00412\n1\t0.035", "age").table.rows()[0] == (
        0,
        0.5,
        0.00412,
    )


def test_a_total_that_its_rows_do_not_bear_out_is_asked_about():
    with pytest.raises(Question, match="is 900, but its bands add up to 600"):
        pasted(COUNTS, "Age\tDeaths\n0-49\t100\n50-69\t200\n70+\t300\nTotal\t900", "low")


def test_new_bands_replace_the_old():
    done = pasted(COUNTS, "Age group\tDeaths\n0-9\t1\nOct-19\t2\n20-64\t300\n65+\t4000", "value")
    assert [row[:3] for row in done.table.rows()] == [(0, 9, 1), (10, 19, 2), (20, 64, 300), (65, None, 4000)]


def test_a_longer_paste_grows_the_table():
    done = pasted(LIFE.with_rows(LIFE.rows()[:2]), "0.11\n0.222\n0.3", "male", row=1)
    assert done.table.rows() == [(0, 0.5, 0.25), (1, 0.11, 0.25), (2, 0.222, None), (3, 0.3, None)]


def test_old_figures_below_a_shorter_paste_are_pointed_out():
    done = pasted(LIFE, "0.012345\n" * 101, "male")
    assert done.leftover == [(age, 1) for age in range(101, 121)]
    assert "ages 101 to 120" in done.warnings[0]


@pytest.mark.parametrize("label", [str, lambda age: f"{age}-{age + 4}"])
def test_an_abridged_table_is_never_mixed_into_single_years(bundled, label):
    ref = TableRef("UK", "life_table")
    text = "".join(f"{label(age)}\t{0.0011 * 1.06**age}\n" for age in range(0, 101, 5))
    after = edits.edit_table(bundled, ref, pasted(bundled.table(ref), text, "male").table)
    assert [(p.severity, p.code, p.column) for p in all_problems(after)] == [("error", "abridged", "male")]


@pytest.mark.parametrize(
    ("table", "text", "key", "words"),
    [
        (LIFE, "0.004\n0.000\n0.001", "male", "look rounded"),
        (COUNTS, "0,0%\n4,6%\n39,5%\n55,9%", "value", "look rounded"),
    ],
)
def test_what_is_doubtful_is_warned_of(table, text, key, words):
    assert words in " ".join(pasted(table, text, key).warnings)


def test_published_norms_and_a_spreadsheets_own_values_do_not_look_rounded():
    assert not pasted(QUALITY, "0.940\n0.847\n0.779\n0.726", "value").warnings
    target = Target([0], ["male"], ["age", "male", "female"])
    assert not paste(LIFE, Block([[0.004], [0.002], [0.001]], exact=True), target).warnings


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        ("0.1\t0.2\n0.3\t0.4", "female", "room for 1"),
        ("Age\tqx\n0\t0.1\n1\t0.2\n0\t0.3", "male", "rows 2 and 4 have the same labels"),
        ("Men\tMales\n0.1\t0.2\n0.3\t0.4", "male", "the same thing"),
        ("mx\n0.00412\n0.035", "male", "is not q"),
        ("0\t0.004\n1-4\t0.001", "age", "1–4 is a group of ages"),
        ("", "male", "no cells"),
    ],
)
def test_a_paste_with_no_clear_place_is_refused(text, key, words):
    with pytest.raises(InputError, match=words):
        pasted(LIFE, text, key)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("0.5\n10\n30\n59.5", None),
        ("1\n9\n30\n60", None),
        ("1%\n9%\n30%\n60%", None),
        ("10\n20\n300\n400", 730),
    ],
)
def test_percentages_pasted_over_counts_are_not_a_hundred_deaths(bundled, text, total):
    ref = TableRef("UK", "deaths")
    before = edits.set_fact(edits.replace_table(bundled, ref, COUNTS), "UK", "deaths", None)
    after = edits.edit_table(before, ref, pasted(COUNTS, text, "value").table)
    assert inputs_of(after.population("UK")).total_deaths == total


@pytest.mark.parametrize(
    ("table", "text", "cell"),
    [
        (QUALITY, "0.035", 0.035),
        (QUALITY, "0,035", 0.035),
        (QUALITY, "1,000", 1),
        (QUALITY, "85 %", 0.85),
        (QUALITY, "=A1", "=A1"),
        (COUNTS, "0.035", 0.035),
        (COUNTS, "1,234", 1234),
        (replace(COUNTS, unit="percent"), "1,234", 1.234),
        (replace(COUNTS, unit="percent"), "12.3%", 12.3),
    ],
)
def test_a_typed_cell(table, text, cell):
    assert entered(table, [(1, "value")], text) == table.with_cells({(1, "value"): cell})


def test_a_typed_label_fills_both_ages():
    assert entered(COUNTS, [(4, "low")], "90-99").rows()[4][:2] == (90, 99)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=20), st.integers(0, 100), st.sampled_from(".,"))
def test_a_column_arrives_exactly_and_changes_nothing_else(values, top, mark):
    text = "\n".join(cell_text(value).replace(".", mark) for value in values)
    expected = LIFE.with_cells({(row, "female"): value for row, value in enumerate(values, top)})
    assert pasted(LIFE, text, "female", top).table == expected


CELLS = st.sampled_from(
    ["", "0", "1", "5", "80", "0.5", "1,234", "0-9", "80+", "Age", "Male", "low", "Total", "#N/A", "SE"]
)


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), min_size=1, max_size=6))
def test_any_block_is_placed_or_refused(rows):
    for table in (LIFE, COUNTS, QUALITY):
        for column in table.schema.columns[:3]:
            try:
                done = pasted(table, "\n".join(map("\t".join, rows)), column.key)
            except InputError:
                continue
            assert all(row <= len(done.table) for row in done.rows)
            assert len(set(map(len, done.table.cells))) == 1
