"""Tables in plain text. Cells stay text, for the number parser."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from itertools import zip_longest
from statistics import median_low
from typing import Any

import numpy as np

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.aligned import aligned_rows
from qalygui.files.sheets.book import DETECTED, Book, TextFormat
from qalygui.files.sheets.cells import Sheet
from qalygui.files.sheets.delimiter import SPACES, find_delimiter
from qalygui.files.sheets.grid import Grid

_SEP_LINE = re.compile(rb'"?sep=([^"\n])"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_DECIMAL = re.compile(r"-?\d+[.,]\d+(e[-+]?\d+)?", re.IGNORECASE)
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
    frame = _read_csv(data, delimiter, rows, lines)
    has_formulas = b"=" in data and b'="' in data
    grid = Grid.side_by_side([_column(cells, has_formulas) for _, cells in frame.items()]).trimmed()
    if len(frame) < lines:
        _refuse_swallowed_rows(grid, delimiter, median_low(map(len, rows)))
    return grid


def _column(cells: Any, has_formulas: bool) -> Grid:
    is_coded = cells.dtype == "category"
    texts = np.frompyfunc(str.strip, 1, 1)((cells.cat.categories if is_coded else cells).to_numpy(object))
    if has_formulas:
        texts = np.frompyfunc(_without_formula, 1, 1)(texts)
    if is_coded:
        codes, values = Grid.of_cells(texts)
        return Grid(codes[cells.cat.codes.to_numpy(), None], values)
    sample = texts[:: len(texts) // _SAMPLE_LINES + 1]
    if len(texts) > _MANY_ROWS and sum(bool(_DECIMAL.fullmatch(text)) for text in sample) > len(sample) / 2:
        return Grid.of_distinct(texts[:, None])
    return Grid.of_cells(texts[:, None])


def _read_csv(data: bytes, delimiter: str, sample: list[list[str]], lines: int) -> Any:
    """A DataFrame of text, as wide as the longest row."""
    import pandas

    varied = {column for column, cells in enumerate(zip_longest(*sample, fillvalue="")) if _is_varied(cells)}
    width = max(map(len, sample))
    while True:
        limits.check_shape(lines, width, "The text")
        # Twice, since pandas would take the extra cells of a long first row for an index.
        heading = delimiter.join(["_"] * width).encode() + b"\n"
        try:
            return pandas.read_csv(
                io.BytesIO(b"".join([heading, heading, data])),
                sep=delimiter,
                header=0,
                names=range(width),
                dtype={n: object if n in varied else "category" for n in range(width)},
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=delimiter != "\t",
            ).iloc[1:]
        except pandas.errors.ParserError as error:
            if longer := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error)):
                width = int(longer[1])
            elif unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise _unclosed_quote(int(unclosed[1]) - 2) from error
            else:
                raise


def _is_varied(cells: Sequence[str]) -> bool:
    """Categories are quickest for labels and small counts, and slowest for long figures that seldom repeat."""
    return len({cell for cell in cells if len(cell) > 5}) > len(cells) / 2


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
