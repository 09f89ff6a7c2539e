"""The raw cells of any spreadsheet or text table, with no view on what they mean."""

from qalygui.files.sheets.book import Book, TextFormat
from qalygui.files.sheets.cells import Merged, RawCell, Sheet, UnstoredFormula, address
from qalygui.files.sheets.grid import Grid
from qalygui.files.sheets.opening import open_book, read_book
from qalygui.files.sheets.text import text_book, text_sheet

__all__ = [
    "Book",
    "Grid",
    "Merged",
    "RawCell",
    "Sheet",
    "TextFormat",
    "UnstoredFormula",
    "address",
    "open_book",
    "read_book",
    "text_book",
    "text_sheet",
]
