"""The raw files of the WHO Mortality Database, whose columns Deaths1 to Deaths26 mean what ``Frmat`` says.

WHO Mortality Database, Documentation (15 December 2019), "Data layout" and Annex Table 1.
"""

from itertools import pairwise

from qalygui.files.importing.layout import IGNORE, TOTAL, UNKNOWN, Label, Table
from qalygui.files.importing.pages import Page
from qalygui.parsing.bands import Band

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
    if not at.keys() >= {"frmat", "sex", *(f"deaths{number}" for number in range(1, 27))}:
        return [], {}
    labels = [Label(headings[at[name]], role, (at[name],)) for name, role in _ROLES.items() if name in at]
    tables, meanings = [], {headings[at["sex"]]: {"1": "male", "2": "female", "9": UNKNOWN}}
    for form in filter(None, page.labels(at["frmat"], slice(1, None)).categories):
        starts = _FORMATS.get(int(form) if form.isdecimal() else -1)
        bands = {low: Band(low, high and high - 1).label() for low, high in pairwise([*(starts or ()), None])}
        ages = {at[f"deaths{_STARTS.index(low) + 2}"]: band for low, band in bands.items()}
        ages |= {at["deaths1"]: TOTAL, at["deaths26"]: UNKNOWN}
        name = f"Age, format {form}"
        meanings[name] = {headings[column]: meant for column, meant in ages.items() if meant != IGNORE}
        columns = ages if starts is not None else range(at["deaths1"], at["deaths26"] + 1)
        own = (*labels, Label(name, "age", rows=(0,)))
        figures = dict.fromkeys(sorted(columns), "deaths")
        tables.append(
            Table(page.place, page.sheet, 1, page.height - 1, figures, own, (0,), only=(at["frmat"], form))
        )
    return tables, meanings
