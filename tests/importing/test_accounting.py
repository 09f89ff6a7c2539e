"""Every figure under a table's headings is used, checked as a total, offered as another set, or named."""

import contextlib
import csv
import io
import random
from itertools import product
from zipfile import ZipFile

import numpy as np
import pytest

from qalygui.errors import InputError
from qalygui.files.importing.importing import convert
from qalygui.files.importing.kinds import all_kinds
from qalygui.files.importing.questions import Question
from qalygui.files.importing.reader.ledger import places
from qalygui.files.importing.reader.long import CHECKED, LEFT_OUT, OTHER_SET, USED
from qalygui.files.importing.saving import from_json
from qalygui.files.sheets import read_book
from tests.importing.doors import attempt, kind_of, opened, read

LEVELS = {
    "Region": ["North", "South, coast", "East"],
    "Cause": ["Falls", "Sudden death"],
    "Year": ["2018", "2019", "2020"],
    "Sex": ["Males", "Females"],
}
SPELLINGS = [
    ["0-14", "15-44", "45-64", "65-84", "85+"],
    ["Under 15", "15 to 44 years", "45 to 64 years", "65 to 84 years", "85 years and over"],
    ["[0,15)", "[15,45)", "[45,65)", "[65,85)", "[85,Inf)"],
    ["Y_LT15", "Y15-44", "Y45-64", "Y65-84", "Y_GE85"],
]
UNKNOWN, TOTAL, ODD = "Not stated", "All ages", "Others"


class Generated:
    """Random deaths under random labels, some down the rows and some across the columns."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.labels = chance.sample(list(LEVELS), chance.randint(0, 3))
        self.bands = chance.choice(SPELLINGS)
        self.extras = [extra for extra in (UNKNOWN, ODD, TOTAL) if chance.random() < 0.5]
        self.deaths = {}
        for key in product(*(LEVELS[label] for label in self.labels)):
            own = {band: chance.randint(200, 9000) for band in self.bands}
            own |= {extra: chance.randint(1, 9) for extra in self.extras if extra != TOTAL}
            own |= {TOTAL: sum(own.values())} if TOTAL in self.extras else {}
            self.deaths[key] = own

    def text(self):
        chance, names = self.chance, [*self.labels, "Age"]
        levels = {**LEVELS, "Age": self.bands + self.extras}
        across = [name for name in names if chance.random() < 0.35]
        down = chance.sample([name for name in names if name not in across], len(names) - len(across))
        columns, rows = (list(product(*(levels[name] for name in part))) for part in (across, down))
        is_tidy = chance.random() < 0.6
        if is_tidy and chance.random() < 0.5:
            chance.shuffle(rows)
        lines = [["Deaths registered in the country"], []] * chance.randint(0, 1)
        for depth in range(len(across) - 1):
            cells = [column[depth] for column in columns]
            lines.append([""] * len(down) + (cells if is_tidy else _written_once(columns, depth)))
        lines.append([*down, *([column[-1] for column in columns] if across else ["Deaths"])])
        stubs = zip(*(_written_once(rows, depth) for depth in range(len(down))), strict=True)
        style = chance.choice(["{}", "{:,}"])
        for row, stub in zip(rows, rows if is_tidy or not down else stubs, strict=True):
            cells = (dict(zip((*down, *across), (*row, *column), strict=True)) for column in columns)
            figures = [self.deaths[tuple(cell[n] for n in self.labels)][cell["Age"]] for cell in cells]
            lines.append([*stub, *map(style.format, figures)])
        lines += [[], ["Source: the statistics office"]] * chance.randint(0, 1)
        csv.writer(text := io.StringIO(), delimiter=chance.choice(",;\t")).writerows(lines)
        return text.getvalue()

    def sum(self, ages, keys=None):
        return sum(
            own.get(age, 0) for key, own in self.deaths.items() for age in ages if not keys or key in keys
        )


def _written_once(keys, depth):
    return [
        key[depth] if n == 0 or key[: depth + 1] != keys[n - 1][: depth + 1] else ""
        for n, key in enumerate(keys)
    ]


def answered(made, kind, *flags):
    """A label that is no age is always asked about, however few its deaths."""
    text = made.text()
    if ODD in made.extras:
        with pytest.raises(Question, match=f"“{ODD}”"):
            read(text, kind, *flags, separator="thousands")
        flags += (f"--label={ODD}=ignore",)
    return text, read(text, kind, *flags, separator="thousands")


@pytest.mark.parametrize("seed", range(150))
def test_every_figure_is_accounted_for(seed):
    made = Generated(seed)
    text, result = answered(made, "burden")
    table = result.table
    assert table.figures[table.band >= 0].sum() == made.sum(made.bands)
    assert table.figures[table.band < 0].sum() == made.sum([UNKNOWN])
    assert (table.totals.figures.sum() if table.totals else 0) == made.sum([TOTAL])
    assert sum(omission.deaths for omission in table.source.left_out) == made.sum([ODD])
    assert table.set_count == np.prod([len(LEVELS[label]) for label in made.labels if label != "Sex"])
    [page] = opened(text).pages
    ledger, numbers = (
        places(page, result.layout, result.ledger),
        page.numbers(page.grid.codes, result.layout.decimal),
    )
    by_place = [numbers[ledger == place].sum() for place in (USED, CHECKED, LEFT_OUT, OTHER_SET)]
    assert by_place == [made.sum([*made.bands, UNKNOWN]), made.sum([TOTAL]), made.sum([ODD]), 0]


@pytest.mark.parametrize("seed", range(150, 230))
def test_no_set_is_taken_silently(seed):
    made = Generated(seed)
    wanted = {label: LEVELS[label][1] for label in made.labels if label in ("Region", "Cause")}
    text, result = answered(made, "deaths", *(f"--area={level}" for level in wanted.values()))
    if wanted:
        with pytest.raises(Question, match="Choose with --where"):
            read(text, separator="thousands")
    wanted |= {"Year": "2020"}
    keys = [
        key
        for key in made.deaths
        if all(wanted.get(n, level) == level for n, level in zip(made.labels, key, strict=True))
    ]
    assert sum(sum(found.values()) for found in result.banded.values()) == made.sum(made.bands, keys)
    assert sum(omission.deaths for omission in result.source.left_out) == made.sum([ODD], keys)
    assert sum(result.ageless.values()) == made.sum([UNKNOWN], keys)
    assert ("3 periods" in result.source.note) == ("Year" in made.labels)
    saved = from_json(result.source.layout)
    assert read(text, saved=saved).banded == result.banded
    assert read(f"A new title\n\n{text}\nA new footnote", saved=saved).banded == result.banded


JUNK = [
    "",
    "-",
    "..",
    "<5",
    "Total",
    "Age",
    "2020",
    "1",
    "0",
    "85+",
    "Males",
    "1e9",
    "-3",
    "²",
    "12/03/2020",
    '"',
    "x,y",
]


@pytest.mark.parametrize("seed", range(120))
def test_a_damaged_table_is_read_or_refused(seed):
    made = Generated(seed)
    text, chance = made.text(), made.chance
    mark = max(",;\t", key=text.count)
    rows = [line.split(mark) for line in text.splitlines()]
    for _ in range(chance.randint(1, 8)):
        row = chance.choice(rows)
        place = chance.randrange(len(row) + 1)
        row[place : place + chance.randint(0, 1)] = [chance.choice(JUNK)] * chance.randint(0, 2)
        rows[chance.randrange(len(rows))] = list(chance.choice([row, *rows]))
    with contextlib.suppress(InputError):
        files = opened("\n".join(map(mark.join, rows)))
        for kind in ("deaths", "norms", "life-table", "burden", kind_of(files)):
            result = attempt(files, kind)
            for _ in range(20):  # every question has an answer that leads on
                if not isinstance(result.error, Question) or not result.error.choice.options:
                    break
                asked, choice = str(result.error), result.error.choice
                answer = list(choice.options)[-1 if choice.key == "label" else 0]
                result = convert(files, choice.answered(result.layout, [answer]), all_kinds()[kind])
                assert str(result.error) != asked or choice.key == "year"
            assert (
                result.error or result.banded or result.life_tables or np.isfinite(result.table.figures).all()
            )


def test_a_zip_that_holds_one_table():
    with ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("data/13100768.csv", "Age,Deaths\n0-64,1\n65+,2\n")
        archive.writestr("data/13100768_MetaData.csv", "Title,Id\n")
    book = read_book(data.getvalue())
    assert (book.names, book.sheet("13100768").rows[2]) == (("13100768",), ["65+", "2"])
