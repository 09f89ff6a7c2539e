"""Populations, costs, cases and groups go through the one reader, and each question has an answer that works."""

import json
import random
import shlex

import pandas as pd
import pytest

import qalygui
from qalygui.files.importing.kinds import all_kinds
from tests.reading import read_as

DEATHS = "area,year,age,deaths|North,2019,0-64,10|North,2019,65+,50|South,2019,0-64,20|South,2019,65+,70"
AVERTED = "option,year,age,deaths averted|x,2026,0-64,5|x,2026,65+,9|y,2026,0-64,6|y,2026,65+,9"
PATIENTS = "--age", 60, "--female-share", 0.5


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text.replace("|", "\n"), encoding="utf-8")
        return name

    return write


def made(kind, text):
    table = read_as(all_kinds()[kind], text.replace("|", "\n")).made
    return [tuple(cell for cell in row if cell is not None) for row in table.rows()]


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("costs", "option,cost|*A,2000|B,2010", [("*A", 2000), ("B", 2010)]),
        ("costs", "option,Cost (2024 prices)|A,5|B,6", [("A", 5), ("B", 6)]),
        ("costs", "option,year,cost|A,2026,5|A,,7", [("A", "2026", 5), ("A", 7)]),
        ("costs", "option,cost|A,tbc|B,6|C,7", [("A", "tbc"), ("B", 6), ("C", 7)]),
        ("costs", "option\tcost|A\t£20,000|B\t-£1,200", [("A", 20_000), ("B", -1200)]),
        ("people", "area,Population 2019,Population 2020|A,5,6", [("A", "2019", 5), ("A", "2020", 6)]),
        ("groups", "group,sex,rank,qale|A,M,1,60|B,,2,70", [("A", "Male", 1, 60), ("B", 2, 70)]),
        (
            "groups",
            "group,rank,qale|Poor population,1,60|Others|B,2,70",
            [("Poor population", 1, 60), ("B", 2, 70)],
        ),
        ("groups", "group,rank,qale|A,1,60|B,,65|C,3,70", [("A", 1, 60), ("B", 65), ("C", 3, 70)]),
        (
            "groups",
            "group,rank,qale|Males|A,1,70|B,2,80|Females|A,1,72|B,2,82",
            [("A", "Male", 1, 70), ("B", "Male", 2, 80), ("A", "Female", 1, 72), ("B", "Female", 2, 82)],
        ),
    ],
)
def test_no_cell_is_dropped_or_filled_in(kind, text, expected):
    assert made(kind, text) == expected


@pytest.mark.parametrize("seed", range(10))
def test_costs_in_any_order_of_columns_between_a_title_and_a_note(seed):
    pick = random.Random(seed)
    rows = [(f"Plan {n}", str(year), pick.randrange(-500, 3000)) for n in range(3) for year in (2026, 2027)]
    order, mark = pick.sample(range(3), 3), pick.choice(",;\t")
    lines = [mark.join(str(row[at]) for at in order) for row in [("option", "year", "cost"), *rows]]
    assert made("costs", "|".join(["Budget 2025", "", *lines, "Source: our model"])) == rows


@pytest.mark.parametrize(
    ("command", "kind", "deaths", "text", "answer", "column", "expected"),
    [
        (
            "burden",
            "people",
            DEATHS,
            "area,ages,population|North,under 18,200|North,total,1000|South,under 18,90|South,total,500",
            ["--where", "ages=total"],
            "population",
            [500, 1000],
        ),
        (
            "programme",
            "costs",
            AVERTED,
            "option,low cost,high cost,doses|x,5,8,2|y,6,9,2",
            ["--column", "C"],
            "cost",
            [0, 8, 9],
        ),
        (
            "programme",
            "costs",
            AVERTED,
            "option,cost|x,123.456|y,234.567",
            ["--separator", "decimals"],
            "cost",
            [0, 123.456, 234.567],
        ),
    ],
)
def test_a_second_files_question_is_answered_by_a_layout(
    cli, rows, file, command, kind, deaths, text, answer, column, expected
):
    given = command, "--file", file("d.csv", deaths), "--country", "UK", f"--{kind}", file("second.csv", text)
    status, _, said = cli(*given)
    assert status == 1 and answer[0] in said
    assert cli(*shlex.split(said.partition("“qalygui ")[2].partition("”")[0]), *answer)[::2] == (0, "")
    assert sorted(float(row[column]) for row in rows(*given, f"--{kind}-layout", f"{kind}.json")) == expected


def test_a_total_of_groups_needs_its_arithmetic(cli, rows, file):
    path = file("g.csv", "group,rank,share,qale|A,1,1,60|B,2,1,65|All others,3,5,70")
    assert '--label "All others=…"' in cli("inequality", path)[2]
    for meaning, count in (("not total", 3), ("total", 2), ("ignore", 2)):
        assert len(rows("inequality", path, "--label", f"All others={meaning}")) == count


def test_flags_and_a_layout_choose_within_cases(cli, rows, file):
    path = file("c.csv", "Arm,QALYs new,QALYs old|A,3,1.5|B,4,2.5")
    assert "--column: B; C" in cli("shortfall", "--cases", path, *PATIENTS)[2]
    flags = "--column", "QALYs old", "--role", "Arm=case"
    found = rows("shortfall", "--cases", path, *PATIENTS, *flags)
    assert [(row["case"], row["remaining"]) for row in found] == [("A", "1.5"), ("B", "2.5")]
    layout = cli("layout", path, "--kind", "cases", *flags)[1]
    assert json.loads(layout)["kind"] == "cases"
    assert rows("shortfall", "--cases", path, *PATIENTS, "--layout", file("c.json", layout)) == found


def test_a_dataframes_decimals_are_in_no_doubt(file):
    deaths = pd.read_csv(file("d.csv", AVERTED))
    result = qalygui.programme(
        deaths, pd.DataFrame({"option": ["x", "y"], "cost": [123.456, 234.567]}), country="UK"
    )
    assert result["cost"].tolist() == [0, 123.456, 234.567]
    people = pd.DataFrame({"area": ["North", "South"], "population": [1000, 500]})
    result = qalygui.burden(pd.read_csv(file("d.csv", DEATHS)), people=people, country="UK")
    assert sorted(result["population"]) == [500, 1000]
