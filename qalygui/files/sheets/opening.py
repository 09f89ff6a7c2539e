"""Telling what a file is from its contents, since its name often misleads."""

import os
import re
import stat
from pathlib import Path, PurePosixPath

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets.book import DETECTED, Book, TextFormat
from qalygui.files.sheets.cells import damaged, not_a_spreadsheet
from qalygui.files.sheets.decoding import as_utf8
from qalygui.files.sheets.ods import read_ods
from qalygui.files.sheets.package import Package
from qalygui.files.sheets.text import utf8_book
from qalygui.files.sheets.xls import read_xls
from qalygui.files.sheets.xlsx import read_xlsx
from qalygui.progress import Progress

_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a text document",
    b"\x1f\x8b": "a compressed archive (unpack it first)",
}
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_TABLE_NAME = re.compile(r"\.(csv|tsv|txt|dat|xlsx|xlsm|xlsb|xls|ods)$", re.IGNORECASE)
_NOTES_NAME = re.compile(r"meta_?data|read_?me|citation|licen[cs]e|notes|codebook", re.IGNORECASE)
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|head|meta|body)", re.IGNORECASE)


def open_book(
    path: str | os.PathLike[str], progress: Progress | None = None, text: TextFormat = DETECTED
) -> Book:
    """Open an .xlsx, .xlsm, .xlsb, .xls, .ods or text file, or a zip of one. Anything else is an InputError."""
    path = Path(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Choose a file.")
        limits.check_size(status.st_size, limits.MAX_FILE_BYTES, "The file is")
        with path.open("rb") as file:
            regular = stat.S_ISREG(status.st_mode)
            data = file.read() if regular else file.read(limits.MAX_FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(f"There is no file {path}. Check its name and folder.") from error
    except PermissionError as error:
        raise InputError(
            f"{path.name} cannot be read: it is locked by another program, or you lack "
            "permission. Close it there, or open a copy."
        ) from error
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror or error}.") from error
    if path.name.startswith("~$") and len(data) < 1000:
        raise InputError(f"{path.name} is Excel's lock file. Open {path.name[2:]} instead.")
    return read_book(data, path.stem, progress, text)


def read_book(
    data: bytes, name: str = "Sheet1", progress: Progress | None = None, text: TextFormat = DETECTED
) -> Book:
    """As `open_book`, from a file's bytes. `name` is given to a text file's only sheet."""
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "The file is")
    if data.startswith(_ZIP_MARKS):
        return _read_package(data, progress, text)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(data, progress)
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise not_a_spreadsheet(what)
    if progress:
        progress(0, f"Reading {name}")
    data, encoding = as_utf8(data, text.encoding)
    if _MARKUP.match(data):
        raise InputError(
            "The file is a web page or XML, not a spreadsheet. If Excel opens it as a table, "
            "save it from there as .xlsx; if it is a failed download, download it again."
        )
    book = utf8_book(data, name, text._replace(encoding=encoding))
    if not book.grid(name).codes.size:
        raise InputError("The file is empty. If it was copied or downloaded, get it again.")
    return book


def _read_package(data: bytes, progress: Progress | None, text: TextFormat) -> Book:
    package = Package(data)
    if "mimetype" in package and b"opendocument" in (kind := package.read("mimetype")):
        if b"spreadsheet" not in kind:
            raise not_a_spreadsheet("a document or presentation")
        return read_ods(package, data, progress)
    if "_rels/.rels" in package or "xl/workbook.xml" in package:
        return read_xlsx(package, data, progress)
    if "content.xml" in package:
        return read_ods(package, data, progress)
    if "[Content_Types].xml" in package:
        raise damaged()
    return _read_archive(package, progress, text)


def _read_archive(package: Package, progress: Progress | None, text: TextFormat) -> Book:
    """The one table in a zip file, which may have notes beside it."""
    files = [name for name in package.names if "__MACOSX" not in name]
    members = [name for name in files if _TABLE_NAME.search(name)]
    bare = [name for name in files if "." not in PurePosixPath(name).name]  # as the WHO's are named
    tables = _without_notes(members) or _without_notes(bare) or members
    if len(tables) != 1:
        held = f"of {len(tables)} tables" if tables else "with no table in it"
        raise not_a_spreadsheet(f"a zip archive {held} (unpack it first)")
    limits.check_size(package.size(tables[0]), limits.MAX_FILE_BYTES, "Unpacked, the file is")
    inner = package.read(tables[0])
    if inner.startswith(_ZIP_MARKS) and not _is_spreadsheet(Package(inner)):
        raise not_a_spreadsheet("a zip archive within another (unpack it first)")
    return read_book(inner, PurePosixPath(tables[0]).stem, progress, text)


def _without_notes(names: list[str]) -> list[str]:
    return [name for name in names if not _NOTES_NAME.search(name)]


def _is_spreadsheet(package: Package) -> bool:
    return any(part in package for part in ("_rels/.rels", "xl/workbook.xml", "content.xml"))
