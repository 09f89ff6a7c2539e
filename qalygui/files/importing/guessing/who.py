"""The raw files of the WHO Mortality Database, whose columns Deaths1 to Deaths26 mean what ``Frmat`` says.

WHO Mortality Database, Documentation (15 December 2019), "Data layout" and Annex Table 1.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from qalygui.files.importing.layout import TOTAL, UNKNOWN, Label, Table
from qalygui.files.importing.pages import NUMBER, Page
from qalygui.parsing.bands import Band
from qalygui.parsing.headings import heading_role

_STARTS = (0, 1, 2, 3, 4, *range(5, 100, 5))
"""Of the ages of Deaths2 to Deaths25. A wider band stands under its first age, and the rest of it is blank."""
_FORMATS = {
    0: _STARTS,
    1: (0, 1, 2, 3, 4, *range(5, 90, 5)),
    2: (0, 1, *range(5, 90, 5)),
    3: (0, 1, 2, 3, 4, *range(5, 80, 5)),
    4: (0, 1, *range(5, 80, 5)),
    5: (0, 1, *range(5, 75, 5)),
    6: (0, 1, *range(5, 70, 5)),
    7: (0, 1, *range(5, 80, 10)),
    8: (0, 1, *range(5, 70, 10)),
    9: (),
}
_ROLES = {
    "country": "area",
    "admin1": "label",
    "subdiv": "label",
    "year": "year",
    "list": "label",
    "cause": "cause",
    "sex": "sex",
}


def who_tables(page: Page) -> tuple[list[Table], dict[str, dict[str, str]]]:
    """A table for each age format in the file, and what their labels mean. Nothing for any other file."""
    headings = page.line(0) if page.height > 1 else {}
    at = {text.casefold(): column for column, text in headings.items()}
    numbers = {int(name[6:]): column for name, column in at.items() if re.fullmatch(r"deaths\d+", name)}
    if not numbers.keys() >= {*range(1, 20)} or not numbers.keys() <= {*range(1, 27)} or "sex" not in at:
        return [], {}
    at = {name: column for name, column in at.items() if name in (*_ROLES, "frmat")}
    labels = [Label(headings[at[name]], role, (at[name],)) for name, role in _ROLES.items() if name in at]
    added = (n for n in headings if n not in at.values() and heading_role(headings[n]) in ("area", "cause"))
    labels += [Label(headings[column], heading_role(headings[column]), (column,)) for column in added]
    tables, meanings = [], {headings[at["sex"]]: {"1": "male", "2": "female", "9": UNKNOWN}}
    for only, starts in _formats(page, at, numbers):
        ends = [*(start - 1 for start in starts[1:]), None]
        bands = {low: Band(low, high).label() for low, high in zip(starts, ends, strict=False)}
        meant = {1: TOTAL, 26: UNKNOWN} | {_STARTS.index(low) + 2: band for low, band in bands.items()}
        ages = {numbers[number]: band for number, band in meant.items() if number in numbers}
        name = f"Age, format {' '.join(only.values())}"
        meanings[name] = {headings[column]: meant for column, meant in ages.items()}
        own, figures = (*labels, Label(name, "age", rows=(0,))), dict.fromkeys(sorted(ages), "deaths")
        tables.append(Table(page.place, page.sheet, 1, page.height - 1, figures, own, (0,), only=only))
    return tables, meanings


def _formats(
    page: Page, at: dict[str, int], numbers: dict[int, int]
) -> Iterator[tuple[dict[int, str], Sequence[int]]]:
    """What marks the rows of each, and where its bands start. One that is not documented is told by its blanks."""
    rows = np.arange(1, page.height)
    forms = page.labels(at.get("frmat", at["sex"]), rows)
    starts = {numbers[n]: start for n, start in enumerate(_STARTS, 2) if n in numbers}
    for form in filter(None, forms.categories):
        if "frmat" in at and form.isdecimal() and int(form) in _FORMATS:
            yield {at["frmat"]: form}, _FORMATS[int(form)]
            continue
        own = rows[forms == form]
        columns = [at.get("frmat", at["sex"]), *(at[name] for name in ("country", "year") if name in at)]
        is_filled = pd.DataFrame(page.kinds[own[:, None], [*starts]] == NUMBER, columns=[*starts.values()])
        by = [pd.Series(page.labels(column, own)) for column in columns]
        for texts, filled in is_filled.groupby(by, observed=True).any().iterrows():
            yield dict(zip(columns, texts, strict=True)), list(filled.index[filled])
