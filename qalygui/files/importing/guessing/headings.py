"""The labels in a rectangle's heading rows: ages, sexes, times, and the names of its columns."""

import re
from collections.abc import Sequence

from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.guessing.ages import are_ages_across, bands_in, says_age
from qalygui.files.importing.guessing.finding import count_up
from qalygui.files.importing.layout import COLUMN, Label, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.reader.ages import read_ages
from qalygui.files.importing.reader.cells import heading_texts, titles
from qalygui.files.importing.reader.names import read_sexes, rests
from qalygui.parsing.headings import DRAW_HEADING, PART_YEAR_HEADING, heading_role
from qalygui.parsing.measures import measure_in
from qalygui.parsing.periods import period_in, periods_among
from qalygui.parsing.places import places_among
from qalygui.parsing.words import fold


def age_label(page: Page, table: Table, columns: Sequence[int]) -> Label | None:
    """The row of ages, joined to a row above or below where that completes them: "Under" over "1 year"."""
    for row in table.headings:
        texts = [page.text(row, column) for column in columns]
        bands = bands_in(texts)
        is_headed = any(map(says_age, page.line(row, range(columns[0])).values())) and len(bands) > 2
        if not (are_ages_across(texts, bands) or is_headed):
            continue
        over = (text for above in table.headings if above <= row for text in page.line(above).values())
        name = next((text for text in over if says_age(text) and len(text) < 40), "Age")
        near = [other for other in table.headings if abs(other - row) == 1]
        ways = [(row,), *(tuple(sorted((row, other))) for other in near), tuple(sorted((row, *near)))]
        labels = [Label(name, "age", rows=rows) for rows in ways]
        has_gaps = "" in texts[min(map(texts.index, bands)) : max(map(texts.index, bands))]
        labels.insert(1, labels[0]._replace(fill=has_gaps and row != table.headings[-1]))
        return max(labels, key=lambda label: _read_count(heading_texts(page, table, label, columns)))
    return None


def _read_count(texts: list[str]) -> tuple[int, bool]:
    """And whether the last band is open: "85 and" may stand over "older"."""
    ages = {age.label: age for age in read_ages(list(dict.fromkeys(texts)))}
    is_open = any(age.band and age.band.high is None for age in ages.values())
    return sum(ages[text].kind != "unread" for text in texts), is_open


def heading_labels(page: Page, table: Table) -> list[Label]:
    """``table`` has its figures, and its ages if they run across."""
    columns = sorted(table.figures)
    of_ages = next((label for label in table.labels if label.role == "age" and label.rows), None)
    labels, names = [], {}
    for row in table.headings:
        cells = Label("", "", rows=(row,), fill=row != table.headings[-1], shift=_shift(page, table, row))
        if of_ages and row in of_ages.rows:
            if row != of_ages.rows[0]:
                continue
            cells = of_ages
        texts = heading_texts(page, table, cells, columns)
        own = [
            cells._replace(name=name, role=role) for role, name in _roles(page, table, cells, texts).items()
        ]
        taken = [label.role for label in own] + ["age"] * (cells is of_ages)
        labels += own
        if any(left := rests(texts, taken, own[-1].name if own else "")) and not _numbers_the_columns(left):
            names[cells._replace(name=_stub(page, table, row), role="" if taken else "name")] = left
    return labels + _named(names, any(label.role == "year" for label in labels))


def _numbers_the_columns(texts: Sequence[str]) -> bool:
    return (
        len(texts) > 1
        and all(map(str.isdecimal, texts))
        and int(texts[-1]) - int(texts[0]) == len(texts) - 1 < 5
    )


def _stub(page: Page, table: Table, row: int) -> str:
    """The name of a heading row, unless it heads a column of labels."""
    line = page.line(row, range(min(table.figures)))
    text = line[max(line)] if line else ""
    return "" if any(label.name == text for label in table.labels) else text


def _roles(page: Page, table: Table, cells: Label, texts: list[str]) -> dict[str, str]:
    """With the name of each."""
    distinct = list(dict.fromkeys(filter(None, texts)))
    found = {}
    worded = [text for text in distinct if not is_figure(text)]
    sexes = read_sexes(rests(worded, ["age"]) if cells.role == "age" else worded, "")
    if {"male", "female"} & set(sexes) or (any("sex" in fold(text) for text in distinct) and any(sexes)):
        found["sex"] = "Sex"
    stub = _stub(page, table, cells.rows[0])
    name = stub if heading_role(stub) in ("year", "part_year") else _unit_above(page, table, distinct)
    is_dated = any(period_in(text) for text in distinct if measure_in(text) != "population")
    if (cells.role != "age" and (periods_among(distinct, name) or (name and count_up(distinct)))) or is_dated:
        found["year"] = name or "Year"
    return found


def _unit_above(page: Page, table: Table, texts: Sequence[str]) -> str:
    """A row of 1, 2, 3 takes its name from the word for weeks or months that stands over it."""
    if not count_up(texts):
        return ""
    over = [text for row in reversed(table.headings) for text in page.line(row).values()]
    words = (
        PART_YEAR_HEADING.search(fold(text)) for text in (*over, *titles(page, table), page.sheet, page.file)
    )
    return next((match[0].capitalize() for match in words if match), "")


def _shift(page: Page, table: Table, row: int) -> int:
    """Headings may be typed over the middle of their columns, where the lowest row repeats once for each."""
    columns = sorted(table.figures)
    typed = list(page.line(row, columns))
    if len(typed) < 2 or len(columns) % len(typed):
        return 0
    size = len(columns) // len(typed)
    lowest = [page.text(table.headings[-1], column) for column in columns]
    shifts = {column - start for column, start in zip(typed, columns[::size], strict=True)}
    return (
        shifts.pop()
        if lowest == lowest[:size] * len(typed) and len(shifts) == 1 and max(shifts) < size
        else 0
    )


def _named(names: dict[Label, list[str]], is_timed: bool) -> list[Label]:
    """Rows that cross each other are labels of their own. Others are one name, written over several rows."""
    if is_timed:  # "Months" over January and February
        names = {
            cells: own
            for cells, own in names.items()
            if {heading_role(t) for t in own if t} - {"year", "part_year"}
        }
    plain = {cells: own for cells, own in names.items() if cells.role == "name" and not cells.shift}
    stacks = list(zip(*plain.values(), strict=True))
    if len(plain) > 1 and len(set(stacks)) == max(len(set(own)) for own in plain.values()):
        rows = tuple(cells.rows[0] for cells in plain)
        names = {cells: own for cells, own in names.items() if cells not in plain}
        names[Label("", "", rows=rows, fill=True)] = [" ".join(filter(None, stack)) for stack in stacks]
    labels = []
    for cells, own in sorted(names.items(), key=lambda item: (len(set(item[1])) < 2, item[0].rows)):
        role = heading_role(cells.name)
        is_named = role in ("area", "cause", "option", "draw")
        labels.append(
            cells._replace(name=cells.name if is_named else COLUMN, role=role if is_named else _role(own))
        )
    return labels


def _role(names: Sequence[str]) -> str:
    """Causes, unless their names say else."""
    names = list(dict.fromkeys(filter(None, names)))
    if all(DRAW_HEADING.match(fold(re.sub(r"(?<=[a-z])(?=\d)", " ", name))) for name in names):
        return "draw"
    if all(heading_role(name) == "option" for name in names):
        return "option"
    return "area" if len(places_among(names[:300], codes=False)) * 2 > len(names) else "cause"
