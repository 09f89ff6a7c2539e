"""Tables in plain text. Cells stay text, for the number parser."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from itertools import zip_longest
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

_SEP_LINE = re.compile(rb'"?sep=([^"\n])"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d+[.,]\d+(e[-+]?\d+)?", re.IGNORECASE)
_LONGEST_DECIMAL = 40
_MANY_ROWS = 100_000
_SAMPLE_BYTES = 100_000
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
    if b"\r" in data:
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
        lines = data.split(b"\n")
    else:
        lines = data[:size].split(b"\n")[:-1] or [data[:size]]
        for piece in (data[middle : middle + size], data[-size:]):
            lines += piece.split(b"\n")[1:-1]
    lines = [line[:size] for line in lines if line.strip(b" ")]
    spread = lines[_FIRST_LINES :: len(lines) // _SAMPLE_LINES + 1]
    return [line.decode(errors="replace") for line in lines[:_FIRST_LINES] + spread]


def _aligned(data: bytes, sample: list[str]) -> Grid:
    rows = list(aligned_rows(data.decode(), sample))
    limits.check_shape(len(rows), max(map(len, rows)), "The text")
    return Grid.of_rows([[_without_formula(cell.strip()) for cell in row] for row in rows])


def _delimited(data: bytes, delimiter: str, sample: list[str], lines: int) -> Grid:
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError(
            f"“{delimiter}” cannot be the delimiter. Choose one character, such as a comma, a semicolon or a tab."
        )
    rows = [next(csv.reader([line], delimiter=delimiter)) for line in sample] or [[""]]
    types = [_quickest_type(cells, lines) for cells in zip_longest(*rows, fillvalue="")]
    frame = _read_csv(data, delimiter, types, lines)
    has_formulas = b"=" in data and b'="' in data
    grid = Grid.side_by_side([_column(cells, has_formulas) for _, cells in frame.items()]).trimmed()
    if len(frame) < lines:
        _refuse_swallowed_rows(grid, delimiter, int(np.median(list(map(len, rows)))))
    return grid


def _column(cells: Any, has_formulas: bool) -> Grid:
    if cells.dtype == "category":
        codes, values = Grid.of_cells(_tidied(cells.cat.categories.to_numpy(object), has_formulas))
        return Grid(codes[cells.cat.codes.to_numpy(), None], values)
    texts = cells.to_numpy()[:, None]
    if texts.size and isinstance(texts[0, 0], bytes):
        return Grid.of_distinct(_tidied(np.frompyfunc(bytes.decode, 1, 1)(texts), has_formulas))
    return Grid.of_cells(_tidied(texts, has_formulas))


def _tidied(texts: NDArray[Any], has_formulas: bool) -> NDArray[Any]:
    texts = np.frompyfunc(str.strip, 1, 1)(texts)
    return np.frompyfunc(_without_formula, 1, 1)(texts) if has_formulas else texts


def _quickest_type(cells: Sequence[str], lines: int) -> str:
    """For a column of which these are a sample. Categories are slow for long cells that seldom repeat."""
    varied = {cell for cell in cells if len(cell) > 5}
    if len(varied) <= len(cells) / 2:
        return "category"
    are_decimals = sum(bool(_DECIMAL.fullmatch(cell.strip())) for cell in varied) > len(cells) / 2
    return f"S{_LONGEST_DECIMAL}" if are_decimals and lines > _MANY_ROWS else "object"


def _read_csv(data: bytes, delimiter: str, types: list[str], lines: int) -> Any:
    """A DataFrame of text. It is read again while ``types`` proves too narrow for a row or a cell."""
    import pandas

    while True:
        limits.check_shape(lines, len(types), "The text")
        # Twice, since pandas would take the extra cells of a long first row for an index.
        heading = delimiter.join(["_"] * len(types)).encode() + b"\n"
        try:
            frame = pandas.read_csv(
                io.BytesIO(b"".join([heading, heading, data])),
                sep=delimiter,
                header=0,
                names=range(len(types)),
                dtype=dict(enumerate(types)),
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=delimiter != "\t",
            )
        except pandas.errors.ParserError as error:
            if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise _unclosed_quote(int(unclosed[1]) - 2) from error
            if not (longer := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error))):
                raise damaged() from error
            types = types + ["category"] * (int(longer[1]) - len(types))
            continue
        roomier = ["object" if _is_cut_short(frame[n], kind) else kind for n, kind in enumerate(types)]
        if roomier == types:
            return frame.iloc[1:]
        types = roomier


def _is_cut_short(cells: Any, kind: str) -> bool:
    return kind.startswith("S") and np.strings.str_len(cells.to_numpy(kind)).max() == _LONGEST_DECIMAL


def _without_formula(cell: str) -> str:
    """``="10-19"`` is how a CSV keeps a label from becoming a date."""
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
