"""Text pasted into a country's grid, without a window."""

from types import SimpleNamespace
from unittest.mock import patch

from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import has_headings
from qalygui.analysis.library.bundled import bundled_analysis
from qalygui.files.clipboard_formats import read_text
from qalygui.files.importing.importing import convert, layout_for
from qalygui.ui.grid.binding import Stored, TableSheet
from qalygui.ui.grid.headed import read_pasted, text_of
from qalygui.ui.grid.sheet import Selection


def _asks(parent, files, kind, title):
    convert(files, layout_for(files, kind), kind).checked()


def pasted(table, text, key=None, row=0, shown=3, analysis=None):
    """Where the dialog would open, its question is raised."""
    ref, block, schema = TableRef("UK", table.schema.key), Block(read_text(text)), table.schema
    analysis = edits.replace_table(analysis or bundled_analysis(), ref, table)
    sheet = TableSheet(Stored(ref), table, None, [])
    at = Selection([row], [schema.position(key) if key else 0], range(len(schema.columns))[:shown])

    def read(*kinds):
        return read_pasted(None, text_of(block), *kinds, country="UK")

    with patch("qalygui.ui.grid.headed.TableDialog", _asks):
        is_headed = has_headings(block.rows, schema.columns[0].key)
        done = (
            sheet.pasted_headed(analysis, block, at, read) if is_headed else sheet.pasted(analysis, block, at)
        )
    return SimpleNamespace(**done._asdict(), table=table.with_rows(done.analysis.table(ref).rows()))
