"""What a figure such as 1,234 is, by the other figures on its sheet."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from qalygui.files.importing.cells import bare
from qalygui.files.importing.guessing.ages import sample
from qalygui.files.importing.guessing.finding import numeric_columns
from qalygui.files.importing.kind import Kind as TableKind
from qalygui.files.importing.layout import Table
from qalygui.files.importing.pages import Page
from qalygui.parsing.numbers import Kind, is_ambiguous, parse_column, readings

_COUNTS = ("deaths", "population", "l")


def decimal_mark(page: Page, table: Table, kind: TableKind) -> str:
    """Nothing if the figures don't say. Deaths are whole numbers, unless they are a model's."""
    rows = np.arange(table.first, table.last + 1)
    labels = {column for label in table.labels for column in label.columns}
    columns = [
        column for column in numeric_columns(page, rows, range(page.width), None) if column not in labels
    ]
    seen = page.grid.cells(np.unique(page.grid.codes[sample(rows)[:, None], columns[:60]]))
    found = (readings(str(bare(cell))) for cell in seen if isinstance(cell, str) and not cell.isdecimal())
    if marks := Counter(next(iter(one)) for one in found if len(one) == 1):
        return marks.most_common(1)[0][0]
    for role in dict.fromkeys(table.figures.values()):
        own = [column for column in table.figures if table.figures[column] == role]
        codes = pd.unique(page.grid.codes[table.first : table.last + 1, own].ravel())
        if (in_doubt := page.are_in_doubt(codes)).any():
            cells = [bare(cell) for cell in page.grid.cells([codes[in_doubt.argmax()], *codes[:2000]])]
            if role in kind.wholes and "," in str(cells[0]):
                return "."
            is_count = role in (*_COUNTS, *kind.wholes)
            return _by_its_column(cells, is_count, not kind.is_model or role != "deaths")
    return ""


def _by_its_column(cells: Sequence[object], is_count: bool, is_whole: bool) -> str:
    """The first cell is in doubt. Beside whole numbers, a separator marks thousands."""
    both = readings(str(cells[0]))
    if not is_whole and "." in str(cells[0]):
        return "."
    value = parse_column(list(dict.fromkeys(cells)), Kind.COUNT)[0]
    if is_ambiguous(value) and not is_count:
        value = min(both.values(), key=abs)
    return next((mark for mark, meant in both.items() if meant == value), "")
