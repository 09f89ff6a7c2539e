"""What one raw cell is: a figure or an age."""

import re
from functools import lru_cache

from qalygui.files.sheets import RawCell
from qalygui.parsing.bands import Band, parse_band
from qalygui.parsing.numbers import cell_text, readings
from qalygui.parsing.sexes import sex_in, without_sex

_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
"""Most cells are such numbers, and need no parser."""
_AGE_DIGITS = 3
_ANNOTATED = re.compile(r"(.*?\d%?)(?: ?\(.*\)| ?\[.*\]| ?(?:±|\+/-).*| [bdeprsu]{1,3}| ?[*†‡⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+)")
_CURRENCY = re.compile(r"^([-−]?)[A-Z]{0,2}[£$€¥₹] ?| ?[£$€¥₹]$")


def text_of(cell: RawCell) -> str:
    if isinstance(cell, str):
        text = cell.strip()
        return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text
    return "" if cell is None else cell_text(cell) if isinstance(cell, float) else str(cell)


def bare(cell: RawCell) -> RawCell:
    """A figure without its interval, flag or sign of currency: ``0.878`` of ``0.878 (0.870; 0.896)``."""
    if not isinstance(cell, str):
        return cell
    match = _ANNOTATED.fullmatch(cell.strip())
    return _CURRENCY.sub(r"\1", match[1] if match else cell)


@lru_cache(maxsize=100_000)
def is_figure(cell: RawCell) -> bool:
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return True
    figure = bare(cell)
    return isinstance(figure, float) or (isinstance(figure, str) and bool(readings(figure)))


@lru_cache(maxsize=100_000)
def age_of(cell: RawCell) -> Band | None:
    """The band that a label names, even with a sex beside it: ``Männer, AG 0-19 Jahre``."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return parse_band(float(cell)) if len(cell.partition(".")[0]) <= _AGE_DIGITS else None
    band = parse_band(cell)
    if band is None and isinstance(cell, str) and len(cell) < 60 and any(map(str.isdigit, cell)):
        plain = without_sex(cell) if sex_in(cell) else cell
        if plain.isdigit():  # "Males 4" points to a footnote
            return None
        plain = re.sub(r"(?i)^(?:deaths|x)[ _]?(?=\d)| ?(?:\(\w\)|\[.*\]|\*+|年)$", "", plain)
        return parse_band(plain) or _coded_band(plain)
    return band


def _coded_band(label: str) -> Band | None:
    """A database's code, ``Y45T64`` or ``AGEGROUP_YEARS85PLUS``, or a code before the label: ``007 7 år``."""
    if match := re.fullmatch(
        r"(?i)(?:AGEGROUP_)?(?:YEARS|AGE|Y)_?((?:LT|GE)?\d+)(?:[-T_](\d+)|(PLUS))?", label
    ):
        start, end, is_open = match.groups()
        return parse_band(f"{start}-{end}" if end else f"{start}+" if is_open else start)
    code, _, rest = label.partition(" ")
    band = parse_band(rest) if not rest.isdigit() else None
    return band if band and re.match(rf"\D{{0,2}}0*{band.low}(?!\d)", code) else None
