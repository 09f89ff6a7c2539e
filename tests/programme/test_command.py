import csv
import io
import json
import random
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

from qalygui.files.workbook import death_sheets
from tests.programme.builders import COSTS_FILE, DEATHS_FILE

REFERENCE = {  # deaths averted, the three totals, cost, ICER or status, net benefit, highest price
    "No programme": (0, 0, 0, 0, 0, "", 0, ""),
    "care homes": (
        635,
        3386.1595,
        2459.6202,
        2149.6803,
        27_526_570,
        "extendedly dominated",
        15_467_035,
        19.6663,
    ),
    "75+": (1900, 9968.8953, 7237.4180, 6343.0766, 58_985_507, 9299.20, 67_876_026, 8.6304),
    "two doses": (2100, 11018.2527, 7999.2514, 7011.3739, 186_787_440, "dominated", -46_559_962, -2.9600),
    "65+": (2620, 20498.3486, 15039.0856, 12129.9412, 176_956_522, 20386.00, 65_642_301, 3.7095),
}
PLACES = (1e-9, 1e-4, 1e-4, 1e-4, 1, 0.01, 1, 1e-4)
COLUMNS = (
    "option,deaths_averted,total_le,total_qale,total_dqaly,total_dqaly_low,total_dqaly_high,other_qalys,cost,icer,"
    "status,nmb,nmb_low,nmb_high,p_best,max_price"
)
MIDPOINT = "--within-band", "midpoint"
CASE = "--file", DEATHS_FILE, "--costs", COSTS_FILE, "--threshold", "20000", *MIDPOINT


@pytest.fixture
def rows(cli):
    def run(*arguments):
        status, out, err = cli("programme", *arguments, "--format", "json")
        assert status == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def file(tmp_path):
    def write(lines, name="model.csv"):
        text = lines if isinstance(lines, str) else "|".join(",".join(map(str, line)) for line in lines)
        (tmp_path / name).write_text(text.replace("|", "\n") + "\n", "utf-8")
        return tmp_path / name

    return write


def test_the_reference_case(rows, reference):
    """Our own life table is rounded, so on it the figures agree to five digits."""
    found = rows(reference.path, *CASE)
    assert [row["option"] for row in found] == list(REFERENCE) and ",".join(found[0]).startswith(COLUMNS)
    rel = 0 if "authors" in reference.path.parts else 2e-5
    for row in found:
        row["icer"] = row["status"] or row["icer"]
        keys = ("deaths_averted", "total_le", "total_qale", "total_dqaly", "cost", "icer", "nmb", "max_price")
        for key, wanted, within in zip(keys, REFERENCE[row["option"]], PLACES, strict=True):
            assert row[key] == (
                wanted or None if isinstance(wanted, str) else pytest.approx(wanted, rel, within)
            ), key
        assert row["p_best"] is row["total_dqaly_low"] is None


def test_a_vaccine_model_with_a_file_for_each_option(rows, shared):
    files = sorted((shared / "deaths" / "vimc").glob("*.csv"))
    novax, campaign = rows(
        shared / "authors" / "inputs.xlsx",
        "--file",
        *files,
        "--comparator",
        "novax",
        "--country",
        "UK",
        *MIDPOINT,
    )
    assert (novax["option"], novax["total_dqaly"], campaign["deaths_averted"]) == ("novax", 0, 78_404)
    assert [campaign["total_le"], campaign["total_dqaly"]] == pytest.approx(
        [4_512_054.37, 213_842.90], abs=0.005
    )


OPTIONS, YEARS, AGES, DRAWS = ["none", "a", "b"], [2026, 2027, 2028], ["0-14", "15-64", "65+"], [1, 2, 3, 4]


def model(seed):
    rng = random.Random(seed)
    return {cell: round(rng.uniform(5, 900), 4) for cell in product(OPTIONS, YEARS, AGES, DRAWS)}


@pytest.mark.parametrize("across", ["option", "year", "age", "draw"])
def test_wide_gives_what_long_does(rows, file, across):
    deaths, names = model(across), ["option", "year", "age", "draw"]
    long = [(*cell, n) for cell, n in deaths.items()]
    random.Random(1).shuffle(long)
    place, lines = names.index(across), {}
    for cell, n in deaths.items():
        lines.setdefault(cell[:place] + cell[place + 1 :], []).append(n)
    headings = [f"draw_{d}" for d in DRAWS] if across == "draw" else (OPTIONS, YEARS, AGES)[place]
    wide = [
        [*(name for name in names if name != across), *headings],
        *([*side, *ns] for side, ns in lines.items()),
    ]
    expected = rows("--file", file([[*names, "deaths"], *long]), "--comparator", "none")
    assert rows("--file", file(wide), "--comparator", "none") == expected and expected[1]["total_dqaly_low"]


def test_files_with_no_option_are_named_after_the_file(rows, file):
    deaths = model(0)
    files = [
        file(
            [["year", "age", "draw", "deaths"], *([*c[1:], n] for c, n in deaths.items() if c[0] == name)],
            f"{name}.csv",
        )
        for name in OPTIONS
    ]
    together = file([["option", "year", "age", "draw", "deaths"], *([*c, n] for c, n in deaths.items())])
    assert rows("--file", *files, "--comparator", "none") == rows("--file", together, "--comparator", "none")


def test_it_is_saved_and_reopens_to_the_same_numbers_past_the_end_of_a_sheet(
    rows, cli, file, tmp_path, monkeypatch
):
    monkeypatch.setattr(death_sheets, "ROWS_PER_SHEET", 20)
    deaths = file([["option", "year", "age", "draw", "deaths"], *([*c, n / 7] for c, n in model(5).items())])
    costs = file(
        [["option", "draw", "cost"], *([o, d, 1e6 * d / 3] for o in "ab" for d in DRAWS)], "costs.csv"
    )
    choices = (
        "--costs",
        costs,
        "--comparator",
        "none",
        "--threshold",
        "3e4",
        "--base-year",
        "2020",
        "--cost-discount",
        "1%",
    )
    choices += "--country", "Norway"
    assert cli("import", "programme", deaths, "--into", tmp_path / "w.xlsx", *choices)[0] == 0
    for more in (("--each", "--vary", "smr=uniform(1,2)"), ()):
        assert rows(tmp_path / "w.xlsx", "--smr", "2", *more) == rows(
            "--file", deaths, *choices, "--smr", "2", *more
        )
    assert rows(tmp_path / "w.xlsx") == rows("--file", deaths, *choices)
    assert cli("check", tmp_path / "w.xlsx")[0] == 0


def test_other_views(rows, cli, paper_workbook):
    total = {row["option"]: row["total_dqaly"] for row in rows(*CASE)}
    for by, labels in (("year", [2026, 2027]), ("band", ["65–74", "75+"])):
        parts = [row for row in rows(*CASE, "--by", by) if row["option"] == "65+"]
        assert [row[by] for row in parts] == labels
        assert sum(row["total_dqaly"] for row in parts) == pytest.approx(total["65+"])
    _, out, err = cli("programme", *CASE, "--by", "scenario", "--format", "csv")
    assert [row["option"] for row in csv.DictReader(io.StringIO(out)) if row["best"]] == ["75+"] * 3
    assert "“No programme” from " in err
    assert cli("programme", paper_workbook, *CASE)[1].startswith(
        "“75+” is best at 20,000 a QALY, with a net benefit of 67.9 million"
    )
    drawing = "--vary", "smr=lognormal(1.5,1.2,1.9)", "--draws", "5", "--seed", "3", "--each"
    theirs = json.loads(cli("sensitivity", *drawing, "--format", "json")[1])
    assert [row["smr"] for row in rows(*CASE, *drawing)][::5] == [row["smr"] for row in theirs]


DEATHS = "option,year,age,deaths|x,2026,0-64,5|x,2026,65+,9|y,2026,0-64,4|y,2026,65+,7"
AVERTED = DEATHS.replace("deaths", "deaths averted")
DRAWN = "option,draw,age,deaths averted|x,1,0-64,5|x,1,65+,9|x,2,0-64,5|x,2,65+,8|y,1,0-64,4|y,1,65+,7"
REFUSED = {  # deaths, costs, flags, and what the error says
    "unequal draws": (DRAWN, "", "", ["“y” lacks draw 2", "model.csv (D4)"]),
    "a year lacking": (
        f"{DEATHS}|x,2027,0-64,5|x,2027,65+,9",
        "",
        "--comparator x",
        ["“y”", "the year 2027", "(D6)"],
    ),
    "a band lacking": (
        DEATHS.removesuffix("|y,2026,65+,7"),
        "",
        "--comparator x",
        ["“y”", "age 65+", "(D3)"],
    ),
    "a blank": (DEATHS.replace("65+,7", "65+,NA"), "", "--comparator x", ["“y”", "age 65+"]),
    "a repeated row": (f"{AVERTED}|y,2026,65+,3", "", "", ["D5", "D6"]),
    "an unknown comparator": (DEATHS, "", "--comparator z", ["“z” is no option", "“x” and “y”"]),
    "no comparator": (DEATHS, "", "", ["must be the comparator"]),
    "negative deaths": (DEATHS.replace(",7", ",-7"), "", "--comparator x", ["(D5) is -7"]),
    "a running total": (
        f"{DEATHS}|x,2027,65+,12".replace("deaths", "cum_deaths_averted"),
        "",
        "",
        ["running total"],
    ),
    "two measures": (
        "option,age,deaths,deaths_averted|jab,0-64,5,1|jab,65+,9,2",
        "",
        "",
        ["deaths; deaths_averted"],
    ),
    "a late base year": (AVERTED, "", "--base-year 2027", ["2027, is later than the first deaths, in 2026"]),
    "a label too many": (
        "option,region,age,deaths averted|x,North,0-64,1|x,North,65+,2|x,South,0-64,3|x,South,65+,4",
        "",
        "--country UK",
        ["“region” has several values", '--where "region=…"'],
    ),
    "a cost of no option": (AVERTED, "option,cost|x,5|z,6", "", ["costs.csv (A3)", "“z” is not an option"]),
    "a repeated cost": (
        AVERTED,
        "option,year,cost|x,2026,5|x,2026/27,6",
        "",
        ["costs.csv (C3)", "earlier row"],
    ),
    "a cost in words": (AVERTED, "option,cost|x,5|y,3m", "", ["costs.csv (B3)", "“3m”"]),
    "a cost before the base": (AVERTED, "option,year,cost|x,2025,5", "", ["first costs, in 2025"]),
    "years counted two ways": (AVERTED, "option,year,cost|x,1,5", "", ["from 1 to 2026"]),
    "a year that is none": (AVERTED, "option,year,cost|x,Soon,5", "", ["costs.csv (B2)", "not a year"]),
    "a draw without a cost": (
        AVERTED,
        "option,draw,cost|x,1,5|x,2,5|y,1,6",
        "",
        ["(C4)", "“y” lacks draw 2"],
    ),
    "a cost of no draw": (f"{DRAWN}|y,2,65+,1", "option,draw,cost|x,3,5", "", ["(B2)", "draw 3 is not in"]),
    "thousands or decimals": (
        AVERTED,
        "option,cost|x,123.456|y,234.567",
        "",
        ["costs.csv, row 2", "--separator"],
    ),
    "costs in millions": (AVERTED, "option,Cost (£m)|x,5", "", ["“Cost (£m)”", "--times"]),
    "two columns of costs": (
        AVERTED,
        "option,vaccine cost,delivery cost|x,5,6",
        "",
        ["(column C)", "--column: B; C", "--costs-layout"],
    ),
    "a cost for each dose": (AVERTED, "option,cost per dose|x,5", "", ["no column holds what is needed"]),
    "a number split by commas": (AVERTED, "option,cost|x,5|y,1,200,000", "", ["row 3", "4 cells"]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_input_names_the_place_and_gives_no_number(cli, file, name):
    deaths, costs, flags, said = REFUSED[name]
    more = ["--costs", file(costs, "costs.csv")] if costs else []
    status, out, err = cli("programme", "--file", file(deaths), *more, *flags.split())
    assert (status, out) == (1, "") and all(words in err for words in said), err


NOTED = {
    "a gap in deaths averted": (
        AVERTED.removesuffix("|y,2026,65+,7"),
        "",
        "notice: Programme: “y” has no figure",
    ),
    "a year that none has": (
        f"{AVERTED}|x,2029,65+,1",
        "",
        "warning: Programme: no option has figures for 2027 and 2028",
    ),
    "an option with no cost": (AVERTED, "option,cost|x,5", "no cost for “y”"),
    "a blank cost": (
        AVERTED,
        "option,year,cost|x,2026,5|x,2027,|y,2026,1",
        "c.csv (C3): the cost of “x” in 2027",
    ),
    "a column not used": (AVERTED, "option,cost,QALYs|x,5,1|y,6,1", "nothing under “QALYs” is used"),
    "discounting twice": (AVERTED, "option,year,discounted cost|x,2026,5|y,2026,6", "remove the years"),
}


@pytest.mark.parametrize("name", NOTED)
def test_what_is_assumed_is_said(cli, file, name):
    deaths, costs, said = NOTED[name]
    status, _, err = cli(
        "programme", "--file", file(deaths), *(["--costs", file(costs, "c.csv")] if costs else [])
    )
    assert status == 0 and said in err, err


def test_columns_of_deaths_averted_are_options_and_may_have_three_decimals(rows, cli, file):
    path = file("age,deaths_averted_a,deaths_averted_b|0-49,5,6|50-64,1.234,2|65+,12.345,3")
    assert [row["deaths_averted"] for row in rows("--file", path)] == pytest.approx([0, 11, 18.579])
    assert "--separator thousands" in cli("programme", "--file", path)[2]
    assert rows("--file", path, "--separator", "thousands")[2]["deaths_averted"] == 13_584


def test_the_example_in_the_manual(cli, file):
    manual = (Path(__file__).parents[2] / "docs" / "jobs.md").read_text("utf-8")
    deaths, costs = re.findall(r"```tsv\n(option.*?)```", manual.replace("\t", ","), re.DOTALL)
    case = "programme", "--file", file(deaths), "--costs", file(costs, "costs.csv"), "--threshold", "20000"
    for line in [line for line in cli(*case)[1].splitlines() if line[:3] in ("75+", "65+")][:2]:
        assert f"| {' | '.join(line.split()[:5])} |" in manual
    smr = re.search(r"“No programme” from (\d+\.\d\d)", cli(*case, "--by", "scenario")[2])[1]
    assert f"above SMR {smr}." in manual


def test_costs_as_people_write_them(rows, file):
    costs = "Costs by strategy||Strategy;Season;Total cost (£);Doses|X;2026/27;£1.200.000,50;4 000|y;2026/27;-£300;"
    found = rows("--file", file(AVERTED), "--costs", file(costs, "costs.csv"), "--threshold", "0")
    assert [(row["cost"], row["max_price"]) for row in found[1:]] == [
        (-300, None),
        (1_200_000.5, -1_200_000.5 / 4000),
    ]


def test_wrong_usage_and_the_limit(cli, monkeypatch):
    for flags in (
        ["--vary", "discount=uniform(0.01,0.05)"],
        ["--vary", "smr=1:3"],
        ["--each", "--by", "year"],
    ):
        assert cli("programme", *CASE, *flags)[0] == 2
    assert cli("programme", "--year", "2026")[0] == 2
    assert "holds no programme" in cli("programme")[2]
    monkeypatch.setattr("qalygui.files.importing.reader.reading.MAX_FIGURES", 10)
    status, out, err = cli("programme", *CASE)
    assert (status, out) == (1, "") and "which is the limit" in err


def test_the_command_loads_neither_qt_nor_matplotlib():
    code = f"import sys; from qalygui.cli.main import main; main(['programme', '--file', {str(DEATHS_FILE)!r}]); "
    code += "sys.exit(bool({'PySide6', 'matplotlib', 'openpyxl'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0
