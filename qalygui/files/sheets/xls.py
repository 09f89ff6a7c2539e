"""Reading Excel 97-2003 workbooks, through xlrd."""

import math
from typing import Any

import xlrd

from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import (
    Merged,
    RawCell,
    RowBuilder,
    Sheet,
    Watch,
    damaged,
    date_cell,
    not_a_spreadsheet,
    password_protected,
    text_cell,
)
from qalygui.files.sheets.xls_records import NoWorkbook, open_xls


def read_xls(data: bytes) -> Book:
    # A protected .xlsx is wrapped in the old container too.
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_protected()
    try:
        workbook = open_xls(data)
    except NoWorkbook as error:
        raise not_a_spreadsheet("another kind of Office document") from error
    except Exception as error:  # xlrd meets damage with exceptions of every kind
        if "encrypted" in str(error):
            raise password_protected() from error
        raise damaged() from error

    def read(name: str, _: Watch | None) -> Sheet:
        try:
            source = workbook.sheet_by_name(name)
            rows = [(source.row_types(r), source.row_values(r)) for r in range(source.nrows)]
        except Exception as error:
            raise damaged() from error
        builder = RowBuilder(name)
        for row, (kinds, values) in enumerate(rows):
            for column, (kind, value) in enumerate(zip(kinds, values, strict=False)):
                cell = _cell(kind, value, bool(workbook.datemode))
                if cell is not None:
                    builder.put(row, column, cell)
        merged = [
            Merged(top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells
        ]
        return Sheet(name, builder.rows, bool(source.visibility), merged)

    if not workbook.sheet_names():
        raise damaged()
    return Book("xls", workbook.sheet_names(), read, data)


def _cell(kind: int, value: Any, from_1904: bool) -> RawCell:
    if kind == xlrd.XL_CELL_TEXT:
        return text_cell(value)
    if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        if not math.isfinite(value):
            return "#NUM!"
        return date_cell(value, from_1904) if kind == xlrd.XL_CELL_DATE else float(value)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#N/A"))
    return None
