"""Cases, with or without a model's draws, as a kind of table for the importer."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from qalygui.analysis.data.parameters import Steps
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.table import Table, column_letters
from qalygui.analysis.results.table import Field, ResultTable
from qalygui.errors import InputError
from qalygui.features.shortfall import headings
from qalygui.features.shortfall.agencies import DEFAULT_AGENCY, agencies
from qalygui.features.shortfall.cases import BASE_CASE, PARSERS, as_shares
from qalygui.features.shortfall.changes import ReadCases
from qalygui.features.shortfall.draws import Draws
from qalygui.features.shortfall.measures import best_columns, refuse_unsuitable
from qalygui.features.shortfall.schemas import CASES
from qalygui.files import limits
from qalygui.files.importing import records
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Label
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import OTHER_SET, Long, key
from qalygui.files.importing.records import Records
from qalygui.parsing.numbers import Cell
from qalygui.parsing.words import name_key, plain_words

_WANTED = (
    "It needs a row of headings: case, age, female_share, remaining and, for a model's draws, draw; "
    "or draw, and then the name of each case."
)
_NO_DRAW = ("", "base", "base case", "deterministic")
"""In the column of draws, these mark a case's own figures."""


def _at_the_rate(long: Long, rates: Steps, is_needed: bool) -> Long:
    """With the columns of QALYs that are discounted as the expected QALYs are."""
    around = [*long.titles(), *(text for text in long.footnotes() if "qaly" in text.casefold())]
    said = {n: [*records.headings_over(long, n), *around] for n in records.columns_of(long, "remaining")}
    if is_needed and not said:
        raise InputError(f"{long.name()}: no table of cases was found. {_WANTED}")
    best = best_columns(said, rates)
    for column in best:
        where = f"{long.name()}: “{records.heading(long, column)}” (column {column_letters(column)})"
        refuse_unsuitable(where, said[column], rates)
    return long.leave(long["column"].isin(said.keys() - best), OTHER_SET)


def _with_names(long: Long, label: Label) -> Long:
    """A case has one spelling. One that heads a column is named without the words for its figures."""
    spellings: dict[str, str] = {}

    def named(levels: list[str]) -> list[str]:
        names = [headings.case_named(level) or level for level in levels] if label.rows else levels
        return [spellings.setdefault(name_key(name), name) for name in names]

    return long.changed(**{key(label.name): mapped(long.label(label.name), named)})


def _is_summary(text: str) -> bool:
    """``Mean`` or ``97.5%``, but not ``17``, ``Run 17`` or ``deterministic``."""
    words = plain_words(text)
    is_numbered = words[-1:].isdigit() and "%" not in text and not words.startswith(("p2 5", "p97 5"))
    return not (is_numbered or words in _NO_DRAW)


def _lies_among(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    if "remaining" not in rows:
        return False
    draws = records.numbers(others["remaining"])
    return bool(records.numbers(rows["remaining"]).between(draws.min(), draws.max()).all())


def _figures(found: Records, role: str) -> list[float | None]:
    """One column as numbers, or an error that names the cell."""
    own = "female_share" if role == "male_share" else role
    cells = as_shares(found.of(role)) if own == "female_share" else found.of(role)
    values: dict[Cell, float | None] = {None: None}
    for at, cell in enumerate(cells):
        try:
            if cell is None and role == "remaining" and role in found.cells:
                raise InputError("the cell is blank. Enter a number, or remove the row.")
            if cell not in values:
                values[cell] = round(1 - PARSERS[own](cell), 15) if role != own else PARSERS[own](cell)
        except InputError as error:
            raise InputError(f"{found.where(at, role)}, {headings.FIGURE_ROLES[role]}: {error}") from None
    return [values[cell] for cell in cells]


def _case(found: Records, rows: Sequence[int]) -> tuple[list[Cell], Draws]:
    """Its row, and its draws. A figure of its own that it lacks is the mean of the draws."""
    lines = found.cells.iloc[list(rows)]
    drawn, own = lines[lines["draw"].notna()], lines[lines["draw"].isna()]
    cells: list[Cell] = [lines["case"].iat[0]]
    draws = {}
    for role in PARSERS:
        values = drawn[role].dropna().tolist()
        varies = len(set(values)) > 1
        if varies and len(values) < len(drawn):
            where = found.where(int(drawn[role].isna().idxmax()), role)
            raise InputError(f"{where}: this draw has no {CASES.column(role).title.lower()}. Enter it.")
        mean = math.fsum(values) / len(values) if varies else next(iter(values), None)
        cells.append(next(iter(own[role].dropna()), mean))
        if values and (varies or role == "remaining" or mean != cells[-1]):
            draws[role] = np.resize(values, len(drawn))
    return cells, draws


def _read(
    rates: Steps, unnamed: str, is_at_cursor: bool, long: Long, chooser: Chooser, result: Imported
) -> None:
    long = _at_the_rate(records.one_table(long, chooser), rates, not is_at_cursor)
    of_cases, of_draws = records.labelled(long, "case"), records.labelled(long, "draw")
    found = records.records(
        _with_names(long, of_cases) if of_cases else long, {"case": of_cases, "draw": of_draws}, chooser
    )
    found = records.without_summaries(found, "draw", _is_summary, _lies_among, chooser)
    if is_wide := bool(of_cases and of_cases.rows):  # a column may end before the others
        found = found.take(found.cells["remaining"].notna()[::-1].groupby(found.cells["case"]).cummax()[::-1])
        names = listed([f"“{name}”" for name in found.cells["case"].unique()])
        chooser.note(
            f"Each column was read as one case's remaining QALYs: {names}. Leave out any that is not with "
            "current treatment."
        )
    if unused := records.unused_headings(found):
        chooser.note(f"Columns not used: {listed(unused)}.")
    share = (
        "male_share" if "male_share" in found.cells and "female_share" not in found.cells else "female_share"
    )
    if share == "male_share":
        chooser.note("The female share was taken as 100% less the male share.")

    is_lone = list(found.cells) == ["remaining"] and len(found.cells) > 1 and not is_at_cursor
    are_rows_draws = not of_draws and (is_wide or is_lone)
    draws = [str(row) for row in found.places["row"]] if are_rows_draws else found.of("draw")
    found = found.with_cells(
        case=[
            name or (f"Case {at + 1}" if at and not (of_draws or are_rows_draws) else unnamed)
            for at, name in enumerate(found.of("case"))
        ],
        draw=[
            draw if draw and (draw.isdigit() or plain_words(draw) not in _NO_DRAW) else None for draw in draws
        ],
        age=_figures(found, "age"),
        female_share=_figures(found, share),
        remaining=_figures(found, "remaining"),
    )
    records.refuse_repeats(found, ("case", "draw"))
    by_case = found.cells.groupby("case", sort=False)
    limits.check_count(by_case.ngroups, limits.MAX_TABLE_ROWS, "cases", long.name())
    cases = {str(name): _case(found, rows.index) for name, rows in by_case}
    have_own = set(found.cells["case"][found.cells["draw"].isna()])
    result.made = ReadCases(
        Table.of(CASES).with_rows([cells for cells, _ in cases.values()]),
        {name: drawn for name, (_, drawn) in cases.items() if drawn},
        [note.text for note in chooser.notes],
        {
            name: mean
            for name, (cells, _) in cases.items()
            if name not in have_own and isinstance(mean := cells[-1], float)
        },
        is_named=bool(of_cases or of_draws),
    )


def _preview(imported: Imported) -> ResultTable:
    read: ReadCases = imported.made
    fields = [Field(column.key, column.title, "" if column.identifies else ".6g") for column in CASES.columns]
    counts = {name: len(draws["remaining"]) for name, draws in read.draws.items()}
    rows = [(*cells, counts.get(str(cells[0]))) for cells in read.table.rows()]
    return ResultTable(CASES.title, [*fields, Field("draws", "Draws", ",d")], rows)


def cases_kind(
    rates: Steps, unnamed: str = BASE_CASE, are_draws: bool = False, is_at_cursor: bool = False
) -> Kind:
    """``rates`` are those of the expected QALYs, and ``unnamed`` is the case's name where the table gives none.

    A lone column of QALYs holds draws, unless it is pasted at the cursor.
    """
    return Kind(
        "cases",
        "Cases",
        {"case": "Case", "draw": "Draw", "label": "Another label"},
        headings.FIGURE_ROLES,
        headings.roles_of,
        partial(_read, rates, unnamed, is_at_cursor),
        role_of=headings.role_of,
        amended=partial(headings.amended, are_draws),
        preview=_preview,
    )


KIND = cases_kind(agencies()[DEFAULT_AGENCY].discount)
