"""Where every number on a sheet ended up."""

import numpy as np

from qalygui.files.importing.layout import Layout
from qalygui.files.importing.pages import NUMBER, Page
from qalygui.files.importing.reader.long import LEFT_OUT, OTHER_SET, Ledger
from qalygui.model import Codes

LABEL, HEADING, BANNER = range(5, 8)
"""With ``USED``, ``CHECKED``, ``OTHER_SET`` and ``LEFT_OUT``: what a cell is to a reading. Any other cell has 0."""


def places(page: Page, layout: Layout, ledger: Ledger) -> Codes:
    """(rows, columns)."""
    found = np.where(page.kinds == NUMBER, np.int8(LEFT_OUT), np.int8(0))
    own = {
        number: table
        for number, table in enumerate(layout.tables)
        if table.file == page.place and (table.sheet == page.sheet or page.is_text)
    }
    for table in own.values():
        rows = np.setdiff1d(np.arange(table.first, min(table.last + 1, page.height)), table.skipped, True)
        columns = [column for column in table.columns() if column < page.width]
        found[rows[:, None], columns] = [
            OTHER_SET if column in table.figures else LABEL for column in columns
        ]
        span = slice(min(columns, default=0), max(columns, default=page.width) + 1)
        found[list(table.headings), span] = HEADING
        found[[row for row in table.banners if row not in table.headings], span] = BANNER
    for place, cells in ledger:
        cells = cells[cells["table"].isin(own)]
        found[cells["row"], cells["column"]] = place
    return found
