import csv
import io
import json

import pytest
from pytest import approx

from qalygui.analysis.results.table import ResultTable
from qalygui.charts.chart import Chart
from qalygui.charts.render import drawn, render, styled
from qalygui.errors import InputError
from qalygui.features.inequality import changes
from qalygui.features.inequality.changes import with_groups
from qalygui.features.inequality.distribution import distribution_of
from qalygui.features.inequality.files.reading import groups_kind
from qalygui.features.inequality.inputs import ALPHA, EPSILON, MAPPING_REF, REFS, TOTAL_DEATHS
from qalygui.features.inequality.report import section
from qalygui.features.inequality.saved import problems
from qalygui.files.export.sections.provenance import sources
from qalygui.files.importing.questions import Question
from qalygui.files.workbook import open_workbook, save_workbook
from tests.reading import read_as


def read(text, answers=None, infer=False):
    return read_as(groups_kind(infer), text, answers)


def rows_of(output):
    return list(csv.DictReader(io.StringIO(output)))


@pytest.mark.parametrize(
    ("text", "ranks"),
    [
        ("group,rank,share,qale\nA,3,1,60\nB,2,1,65\nC,1,1,70", (3, 2, 1)),
        ("quintile,qale\n1 (least deprived),70\n2,65\n3 (most deprived),60", (3, 2, 1)),
        ("IMD decile,qale\n1 - Most deprived 10%,70\n2,65\n10 - Least deprived 10%,60", (1, 2, 3)),
        ("Quintile (1 = least deprived),qale\n1,60\n2,65\n3,70", (3, 2, 1)),
        ("Health by area\n\nimd,qale\n1,70\n2,65\n3,60\nNote: 1 is the most deprived.", (1, 2, 3)),
        ("group,qale\nRichest,70\nMiddle,65\nPoorest,60\nTotal,65", (3, 2, 1)),
        ("group,qale\nQ2,65\nQ1 (most affluent),70\nQ3,60", (2, 3, 1)),
        ("group;rank;qale\nLeast deprived;1;70,5\nSecond most deprived;2;65\nMost deprived;3;60", (3, 2, 1)),
    ],
)
def test_words_settle_the_order(text, ranks):
    assert read(text).made["rank"] == ranks


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("imd,qale\n1,60\n2,65\n3,70", "lowest"),
        ("imd,qale\n1,70\n2,65\n3,60", "highest"),
        ("imd rank,qale\n1,70\n2,60\n3,65", ""),
        ("area,qale\nNorth,70\nSouth,60", ""),
    ],
)
def test_bare_numbers_are_asked_about(text, suggested):
    with pytest.raises(Question, match="--most-deprived") as doubt:
        read(text)
    assert ("Health is lowest" in doubt.value.why) == bool(suggested)
    assert read(text, {"most-deprived": "lowest"}).made["rank"][0] == 1
    assert read(text, {"most-deprived": "highest"}).made["rank"][-1] == 1
    if suggested:
        assert "the file itself does not say" in read(text, infer=True).notes[-1].text
    else:
        with pytest.raises(Question):
            read(text, infer=True)


def test_a_contradiction_is_never_settled_by_health():
    with pytest.raises(Question, match="contradicts"):
        read("imd (1 = least deprived),qale\n1 most deprived,60\n2,65\n3,70", infer=True)


LONG = "group,rank,sex,share,le,dfle\nA,1,M,1,72,54\nB,2,M,3,80,67\nA,1,F,1,78,57\nB,2,F,3,83,68"


@pytest.mark.parametrize(
    "text",
    [
        "Group,Rank,Population,Male LE,Male DFLE,Female LE,Female DFLE\nA,1,2,72,54,78,57\nB,2,6,80,67,83,68",
        ",,,Males,,Females,\nGroup,Rank,Size,LE,DFLE,LE,DFLE\nA,1,2,72,54,78,57\nB,2,6,80,67,83,68",
        "Sex\tGroup\tRank\tPop\tLife expectancy (years)\tLE lower CI\tDisability-free life expectancy\tLE at 65\n"
        "Men\tA\t1\t1,000\t72\t71\t54\t15\n\tB\t2\t3,000\t80\t79\t67\t19\n"
        "Women\tA\t1\t1,000\t78\t77\t57\t18\n\tB\t2\t3,000\t83\t82\t68\t22",
    ],
)
def test_layouts_give_the_same_result(bundled, text):
    def result(text):
        groups = distribution_of(with_groups(bundled, read(text).made)[0]).groups
        return [(g.entered.name, g.entered.sex, g.share, g.qale) for g in groups]

    assert result(text) == result(LONG)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,qx\n0,0.1", "no column holds"),
        ("group,rank,qale", "no table was found"),
        ("group,rank,LE 2019,LE 2020\nA,1,70,71", "column C.*column D"),
        ("group,rank,qale\n" + "".join(f"G{n},1,70\n" for n in range(1001)), "more than 1,000 rows"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_row_with_no_figures_is_kept_for_the_checks(bundled):
    analysis = with_groups(bundled, read("group,rank,qale\nA,1,60\nB,2,\nC,3,n/a").made)[0]
    assert [(p.cell, p.code) for p in problems(analysis)] == [("C4", "not-a-number")]
    assert "row 4 (“3 least" in read("imd,qale\n1 most deprived,60\n2,65\n3 least deprived,").notes[0].text


def test_the_examples_mapping_does_not_reach_imported_groups(example):
    analysis, notes = with_groups(example, read("group,rank,le,dfle\nQ2,1,70,50\nQ3,2,80,60").made)
    assert not analysis.table(MAPPING_REF).filled_rows() and "mapping" in notes[0]
    assert [group.years for group in distribution_of(analysis).groups] == [70, 80]


def test_the_published_quintiles_load_as_they_are(cli, shared):
    status, out, err = cli("inequality", shared / "statistics/qale-imd/qale_pop_imd.csv", "--format", "json")
    rows = json.loads(out)
    assert status == 0 and "“IMD 1” is read as the most deprived" in err
    assert [(row["rank"], row["share"]) for row in rows] == [(rank, approx(0.2)) for rank in range(1, 6)]
    assert (rows[0]["qale"], rows[0]["deprivation"]) == (63.19885892, "most deprived")


def test_the_command_prints_the_example_lowest_first(cli):
    status, out, _ = cli("inequality", "--format", "csv")
    rows = rows_of(out)
    qales = [float(row["qale"]) for row in rows]
    assert status == 0 and list(rows[0])[:5] == ["group", "sex", "rank", "share", "qale"]
    assert qales == sorted(qales) and (qales[0], rows[0]["rank"]) == (approx(61.140, abs=5e-4), "1")


def test_the_command_prints_indices(cli, tmp_path):
    (path := tmp_path / "groups.csv").write_text("group,rank,share,qale\n=1+1,2,.3,70\nA,1,.6,60\nC,3,.1,72")
    values = {
        row["index"]: float(row["value"])
        for row in rows_of(cli("inequality", path, "--indices", "--format", "csv")[1])
    }
    assert list(values) == ["mean", "sii", "rii", "concentration", "gini", "atkinson_ede", "kolm_ede"]
    assert values["sii"] == approx(20.476190)
    neutral = json.loads(cli("inequality", path, "--indices", "--epsilon", "0", "--format", "json")[1])
    assert neutral[5]["value"] == approx(values["mean"])
    assert "'=1+1" in cli("inequality", path, "--format", "csv")[1]


def test_the_command_names_a_bad_cell(cli, tmp_path):
    (path := tmp_path / "groups.csv").write_text("group,rank,share,qale\nA,1,1,60\nB,2,1,700")
    status, out, err = cli("inequality", path)
    assert (status, out) == (1, "") and "groups.csv (D3): the QALE of “B” is 700" in err
    assert cli("inequality", "--epsilon", "-1")[0] == cli("inequality", "--most-deprived", "lowest")[0] == 2


def test_a_saved_analysis_reopens_with_the_same_numbers(cli, example, tmp_path):
    analysis = TOTAL_DEATHS.put(ALPHA.put(EPSILON.put(changes.take_life_table(example), 3.3), 0.2), 1234.0)
    save_workbook(analysis, path := tmp_path / "saved.xlsx")
    reopened = open_workbook(path).analysis
    assert [reopened.table(ref) for ref in REFS] == [analysis.table(ref) for ref in REFS]
    tables = [[b for b in section(a).blocks if not isinstance(b, Chart)] for a in (analysis, reopened)]
    assert tables[0] == tables[1]
    total = json.loads(cli("inequality", path, "--losses", "--smr", "2", "--format", "json")[1])[-1]
    assert (total["smr"], total["deaths"]) == (2, approx(1234))


def test_the_report_has_groups_only_if_the_analysis_does(bundled, example, changed, having):
    assert section(bundled) is None
    assert section(changed(0, "le", "x")).blocks[0].startswith("No result. Groups")
    blocks = section(example).blocks
    assert any(isinstance(b, ResultTable) and "printed" in b.records()[0] for b in blocks)
    assert any("Kind P" in source for source in sources(section(example).inputs).blocks[0].column("source"))
    odd = section(having(group=["$x$", "_x", "<b>"], le=[70, 75, 80], dfle=[50, 60, 70])).blocks
    charts = [block for block in odd if isinstance(block, Chart)]
    assert len(charts) == 2 and all(b"$x$" in render(chart, "svg") for chart in charts)


@pytest.mark.parametrize("last", ["Total,6,1,198", "```", "---,---,---,---"])
def test_a_sum_or_a_rule_under_the_table_is_no_group(last):
    text = f"group,rank,share,qale\nA,1,0.5,60\nB,2,0.3,66\nC,3,0.2,72\n{last}\n"
    assert read(text).made["group"] == ("A", "B", "C")


def test_no_legend_of_a_saved_chart_lies_under_its_title(example):
    for chart in (block for block in section(example).blocks if isinstance(block, Chart)):
        with styled():
            canvas = drawn(chart, chart.size, 60)
            title = canvas.figure.suptitle(chart.title, wrap=True)
            canvas.draw()
        assert not canvas.figure.legends[0].get_window_extent().overlaps(title.get_window_extent())
