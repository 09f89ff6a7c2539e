"""The steps of an import, which the window, the commands and the API all take."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table
from qalygui.errors import InputError
from qalygui.files.collecting import collection_paused
from qalygui.files.importing.guessing.guess import guess
from qalygui.files.importing.guessing.refitting import refitted, remembered
from qalygui.files.importing.guessing.wishes import wished
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.files.importing.pages import Files, open_files
from qalygui.files.importing.questions import Chooser, Question
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.reader.reading import read
from qalygui.files.importing.saving import saved_text
from qalygui.files.sheets import TextFormat
from qalygui.progress import Progress


@collection_paused()
def layout_for(
    files: Files,
    kind: Kind,
    wishes: Wishes = Wishes(),
    saved: Layout | None = None,
    progress: Progress | None = None,
) -> Layout:
    """The saved one, else a guess; and then as the user wishes."""
    layout = refitted(files, saved, kind) if saved else guess(files, kind, progress)
    return wished(files, layout, kind, wishes) if layout.tables else layout


@collection_paused()
def convert(
    files: Files, layout: Layout, kind: Kind, analysis: Analysis | None = None, country: str = ""
) -> Imported:
    """Read by the layout. A fault or a question is returned as the ``error``, with the choices made before it."""
    try:
        long = read_for(files, layout, kind)
    except InputError as error:
        return Imported(layout, choices=[error.choice] if isinstance(error, Question) else [], error=error)
    return converted(long, Chooser(layout, analysis, country), kind)


def converted(long: Long, chooser: Chooser, kind: Kind) -> Imported:
    """The layout of the tables that were used goes into the source."""
    layout = chooser.layout
    result = Imported(layout, kind.is_model, choices=chooser.choices, notes=chooser.notes, ledger=long.ledger)
    try:
        kind.convert(long, chooser, result)
    except InputError as error:
        result.error = error
        if isinstance(error, Question):
            chooser.offer(error.choice)
        return result
    used = {number for _, cells in long.ledger for number in cells["table"].unique()}
    tables = tuple(table for number, table in enumerate(layout.tables) if number in used)
    text = saved_text(remembered(long.files, layout._replace(tables=tables)))
    result.source = result.source.with_parts(
        {s: p._replace(layout=text) for s, p in result.source.parts().items()}
    )
    result.table = result.table and replace(result.table, source=result.source)
    if isinstance(result.made, Table):
        result.made = replace(result.made, source=result.made.source._replace(layout=text))
    return result


def read_for(files: Files, layout: Layout, kind: Kind) -> Long:
    """A layout that lacks what every table of its kind needs is refused."""
    if not layout.tables or (kind.needs_ages and not any(label.role == "age" for label in layout.labels())):
        needed = "a row or column of ages, such as 0, 1, 2 or 0–4, 5–9, 85+, with numbers beside it"
        needed += ". Otherwise, say which column or heading row has the ages"
        raise InputError(
            f"{files.name()}: no figures by age were found. A table needs {needed}."
            if kind.needs_ages
            else f"{files.name()}: no table was found. It needs a row of headings, with figures under it."
        )
    if layout.answers.get("unit") == "rows":
        return read(
            files, layout._replace(tables=tuple(table._replace(figures={}) for table in layout.tables))
        )
    if not (kind.may_be_a_list or any(table.figures for table in layout.tables)):
        raise InputError(
            f"{files.name()}: no column holds what is needed: {', '.join(kind.figures.values()).lower()}."
        )
    return read(files, layout)


def opened(
    paths: Sequence[Path], wishes: Wishes, saved: Layout | None = None, progress: Progress | None = None
) -> Files:
    """Text is decoded and split as the flags say, else as the saved layout does."""
    text = TextFormat(
        *(own or old for own, old in zip(wishes.text, saved.text if saved else TextFormat(), strict=True))
    )
    sheets = wishes.sheets or (saved.flags.sheets if saved and saved.flags else ())
    return open_files(paths, sheets, text, progress)


def import_paths(
    paths: Sequence[Path],
    kind: Kind,
    wishes: Wishes = Wishes(),
    saved: Layout | None = None,
    analysis: Analysis | None = None,
    country: str = "",
) -> Imported:
    """Raises InputError, or a Question."""
    files = opened(paths, wishes, saved)
    return convert(files, layout_for(files, kind, wishes, saved), kind, analysis, country).checked()
