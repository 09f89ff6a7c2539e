"""A text file's bytes, in whatever encoding, as UTF-8."""

import codecs
import re

import numpy as np

from qalygui.errors import InputError
from qalygui.files.sheets.cells import not_a_spreadsheet

_ENCODINGS = [
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "mac-roman"),
    *("cp874", "cp932", "cp949", "big5", "gb18030", "euc-jp"),
    *(f"cp{number}" for number in range(1250, 1259)),
]
"""What spreadsheets and statistics offices write. A few accents would fit dozens of rarer ones as well."""
_SAMPLE_BYTES = 1_000_000
_START = 4096
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def as_utf8(data: bytes, encoding: str = "") -> tuple[bytes, str]:
    """Also gives the encoding that was used: this one or, if it is blank, the likeliest."""
    if encoding:
        return _decoded(data, encoding).encode(errors="replace"), encoding
    if _is_utf8(data):
        encoding = "utf-8"
    else:
        encoding = _likeliest_encoding(data)
        data = data.decode(encoding, "replace").encode()
    start = data[:_START].rstrip(b"\0")
    if len(_CONTROL.findall(start)) > len(start) / 100:
        raise not_a_spreadsheet()
    return data, encoding


def _is_utf8(data: bytes) -> bool:
    """Digits and Latin letters in UTF-16 are valid UTF-8 too, but every other byte is zero."""
    try:
        return b"\0" not in data[:4] and (data.isascii() or bool(data.decode()))
    except UnicodeDecodeError:
        return False


def _likeliest_encoding(data: bytes) -> str:
    import chardet

    # In UTF-16, every other byte of a figure is zero.
    sample = data[:_SAMPLE_BYTES] if b"\0" in data[:_START] else _words_with_accents(data)
    found = chardet.detect(sample, max_bytes=len(sample), include_encodings=_ENCODINGS, compat_names=False)
    if found["encoding"] is None:
        raise not_a_spreadsheet()
    return codecs.lookup(found["encoding"]).name


def _words_with_accents(data: bytes) -> bytes:
    """The words around the first accent, however late it comes. Among figures, French is taken for Chinese."""
    first = int(np.argmax(np.frombuffer(data, np.uint8) > 127))
    start = data.rfind(b"\n", 0, max(first - _START, 0)) + 1
    words = re.split(rb'[\d\s;,|"-]+', data[start : first + _SAMPLE_BYTES])
    return b" ".join(dict.fromkeys(words))


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line:,} is not text in the encoding “{encoding}”. Choose another, or let it be detected."
        ) from error
    except (LookupError, ValueError) as error:
        raise InputError(
            f"There is no encoding called “{encoding}”. Usual ones are utf-8, utf-16, cp1252 and mac-roman."
        ) from error
