"""Tables in plain text. Cells stay text for the number parser, but for very long columns of plain numbers."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from itertools import compress, islice, pairwise, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.aligned import aligned_rows
from qalygui.files.sheets.book import DETECTED, Book, TextFormat
from qalygui.files.sheets.cells import Sheet, damaged
from qalygui.files.sheets.delimiter import SPACES, find_delimiter
from qalygui.files.sheets.grid import Grid
from qalygui.parsing.numbers import is_ambiguous

_SEP_LINE = re.compile(rb'"?sep=([^"\r\n])"?[,;\t ]*(?=\r?\n|$)', re.IGNORECASE)
_NUMBER = re.compile(r"-?\d+(?:([.,])\d+)?(?:e[-+]?\d+)?", re.IGNORECASE)
_MANY_ROWS = 100_000
_SAMPLE_BYTES = 100_000
_SMALL_BYTES = 1_000_000
_FIRST_LINES = 30
_SAMPLE_LINES = 300
_MOST_LINES_IN_A_CELL = 50


def text_book(text: str, name: str, format: TextFormat = DETECTED) -> Book:
    """A paste, or any other text, as a book of one sheet."""
    return utf8_book(text.encode(errors="replace"), name, format)


def text_sheet(text: str, name: str = "Clipboard") -> Sheet:
    return text_book(text, name).sheet(name)


def utf8_book(data: bytes, name: str, format: TextFormat) -> Book:
    """Rows keep the numbers that a spreadsheet would give them, so that a message can name a cell."""
    data = data.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").removesuffix(b"\x1a")
    if len(data) < _SMALL_BYTES or b"\n" not in data[:_SMALL_BYTES]:  # pandas takes CRLF as it is
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    limits.check_count(lines, limits.MAX_ROWS, "rows", "The text")
    delimiter = format.delimiter
    if declared := _SEP_LINE.match(data):
        data, delimiter = data[declared.end() :], delimiter or declared[1].decode()
    sample = _sample(data)
    delimiter = delimiter or find_delimiter(sample)
    grid = _aligned(data, sample) if delimiter == SPACES else _delimited(data, delimiter, sample, lines)
    return Book.of_grid(name, grid.unpacked(), format._replace(delimiter=delimiter))


def _sample(data: bytes) -> list[str]:
    """Filled lines from the start, the middle and the end, so that no preamble decides alone."""
    size, middle = _SAMPLE_BYTES, len(data) // 2
    if len(data) <= 3 * size:
        lines = data.splitlines()
    else:
        lines = data[:size].splitlines()[:-1] or [data[:size]]
        for piece in (data[middle : middle + size], data[-size:]):
            lines += piece.splitlines()[1:-1]
    lines = [line[:size] for line in lines if line.strip(b" ")]
    spread = lines[_FIRST_LINES :: len(lines) // _SAMPLE_LINES + 1]
    return [line.decode(errors="replace") for line in lines[:_FIRST_LINES] + spread]


def _aligned(data: bytes, sample: list[str]) -> Grid:
    rows = list(aligned_rows(data.decode(), sample))
    limits.check_shape(len(rows), max(map(len, rows)), "The text")
    return Grid.of_rows([[_without_formula(cell) for cell in row] for row in rows])


def _delimited(data: bytes, delimiter: str, sample: list[str], lines: int) -> Grid:
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError(
            f"“{delimiter}” cannot be the delimiter. Choose one character, such as a comma, a semicolon or a tab."
        )
    rows = [next(csv.reader([line], delimiter=delimiter)) for line in sample] or [[""]]
    columns = list(zip_longest(*rows, fillvalue=""))
    if lines > _MANY_ROWS and (grid := _with_numbers(data, delimiter, columns, lines)):
        return grid
    frame = _read_csv(data, delimiter, list(map(_quickest_type, columns)), lines)
    grid = Grid.side_by_side([_column(cells) for _, cells in frame.items()]).trimmed()
    if len(frame) < lines:
        _refuse_swallowed_rows(grid, delimiter, int(np.median(list(map(len, rows)))))
    return grid


def _with_numbers(data: bytes, delimiter: str, columns: list[tuple[str, ...]], lines: int) -> Grid | None:
    """Several times quicker. None if there is no column of numbers, or if one has words that the sample lacks."""
    marks = {n: mark for n, cells in enumerate(columns) if (mark := _decimal_mark(cells)) is not None}
    words = {n: ["_", *(cell for cell in columns[n] if not _NUMBER.fullmatch(cell))] for n in marks}
    types = ["float64" if n in marks else _quickest_type(cells) for n, cells in enumerate(columns)]
    try:
        options = {"na_values": words, "na_filter": True, "decimal": max(marks.values()) or "."}
        frame = _read_csv(data, delimiter, types, lines, **options)
    except ValueError:
        return None
    if len(frame) != lines:
        return None
    numbers = np.stack([frame[n].to_numpy() for n in marks])
    if any(_may_be_thousands(columns[n], own) for n, own in zip(marks, numbers, strict=True)):
        return None
    is_number = np.isfinite(numbers)
    worded = np.flatnonzero(~is_number.all(axis=0))  # the rows of headings, notes and marks are read again
    texts = _read_csv(_lines(data, worded), delimiter, ["category"] * frame.shape[1], len(worded))
    grids = [_column(texts[n] if n in marks else frame[n]) for n in frame]
    for n in marks:
        codes = np.zeros((lines, 1), np.int32)
        codes[worded] = grids[n].codes
        grids[n] = Grid(codes, grids[n].values)
    grid = Grid.side_by_side(grids)
    for place, n in enumerate(marks):
        first = len(grid.values) + place * lines
        np.copyto(grid.codes[:, n], np.arange(first, first + lines, dtype=np.int32), where=is_number[place])
    return grid._replace(numbers=numbers.ravel()).trimmed()


def _may_be_thousands(sample: Sequence[str], numbers: NDArray[Any]) -> bool:
    """Whether every figure with a separator may be like 1.234, which the number parser must then judge."""
    marked = [match[0] for match in map(_NUMBER.fullmatch, sample) if match and match[1]]
    return bool(marked) and all(map(is_ambiguous, marked)) and not ((numbers > 0) & (numbers < 1)).any()


def _lines(data: bytes, numbers: NDArray[Any]) -> bytes:
    lines = islice(io.BytesIO(data), int(numbers.max(initial=-1)) + 1)
    return b"".join(compress(lines, np.bincount(numbers).tolist()))


def _decimal_mark(cells: Sequence[str]) -> str | None:
    """Of a column of varied decimals; blank for the numbers of the rows; else None."""
    found = [match for match in map(_NUMBER.fullmatch, cells) if match]
    if len({match[0] for match in found}) <= len(cells) / 2:
        return None
    marks = {match[1] for match in found if match[1]}
    if len(marks) == 1:
        return marks.pop()
    return "" if not marks and all(float(a[0]) < float(b[0]) for a, b in pairwise(found)) else None


def _column(cells: Any) -> Grid:
    places, texts = (
        (cells.cat.codes, cells.cat.categories) if cells.dtype == "category" else cells.factorize()
    )
    codes, values, _ = Grid.of_cells(np.frompyfunc(_without_formula, 1, 1)(texts.to_numpy(object)))
    return Grid(codes[np.asarray(places)][:, None], values)


def _quickest_type(cells: Sequence[str]) -> str:
    """For a column of which these are a sample. Categories are slow for long cells that seldom repeat."""
    return "category" if len({cell for cell in cells if len(cell) > 5}) <= len(cells) / 2 else "object"


def _read_csv(data: bytes, delimiter: str, types: list[str], lines: int, **options: Any) -> Any:
    """A DataFrame. It is read again while a row has more cells than ``types``."""
    import pandas

    while True:
        limits.check_shape(lines, len(types), "The text")
        # Twice, since pandas would take the extra cells of a long first row for an index.
        heading = delimiter.join(["_"] * len(types)).encode() + b"\n"
        try:
            return pandas.read_csv(
                io.BytesIO(b"".join([heading, heading, data])),
                sep=delimiter,
                header=0,
                names=range(len(types)),
                dtype=dict(enumerate(types)),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=delimiter != "\t",
                **{"na_filter": False, **options},
            ).iloc[1:]
        except pandas.errors.ParserError as error:
            if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise _unclosed_quote(int(unclosed[1]) - 2) from error
            if not (longer := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error))):
                raise damaged() from error
            types = types + ["category"] * (int(longer[1]) - len(types))


def _without_formula(cell: str) -> str:
    """``="10-19"`` is how a CSV keeps a label from becoming a date."""
    cell = cell.strip()
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def _refuse_swallowed_rows(grid: Grid, delimiter: str, width: int) -> None:
    """A quotation mark that is left open ends at the next one, and makes one cell of the rows between."""
    between_cells = re.compile(re.escape(delimiter) + r"(?! |000)")  # unlike "a, b" and "per 100,000"
    swallowing = [
        code
        for code, text in enumerate(grid.values[1:], 1)
        if "\n" in text
        and (
            text.count("\n") > _MOST_LINES_IN_A_CELL or len(between_cells.findall(text)) >= max(width - 1, 1)
        )
    ]
    if swallowing:
        raise _unclosed_quote(int(np.isin(grid.codes, swallowing).any(axis=1).argmax()))


def _unclosed_quote(row: int) -> InputError:
    return InputError(f"Line {row + 1:,} has a quotation mark that is never closed. Correct that line.")
