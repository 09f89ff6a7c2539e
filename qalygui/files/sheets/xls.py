"""Excel 97-2003 workbooks."""

import re

from qalygui.files.sheets.book import Book
from qalygui.files.sheets.cells import not_a_spreadsheet, password_protected
from qalygui.files.sheets.spreadsheet import read_spreadsheet
from qalygui.progress import Progress

_PASSWORD_RECORD = re.compile(rb"\x09\x08\x10\x00\x00\x06.{14}(\x86\x00\x00\x00)?\x2f\x00", re.DOTALL)


def read_xls(data: bytes, progress: Progress | None) -> Book:
    """Its container is also that of a protected .xlsx, and of other Office documents."""
    if _names_part(data, "EncryptedPackage") or _PASSWORD_RECORD.search(data):
        raise password_protected()
    if not _names_part(data, "Workbook") and _names_part(data, "WordDocument", "PowerPoint Document"):
        raise not_a_spreadsheet("another kind of Office document")
    return read_spreadsheet("xls", data, progress)


def _names_part(data: bytes, *names: str) -> bool:
    return any(name.encode("utf-16-le") in data for name in names)
