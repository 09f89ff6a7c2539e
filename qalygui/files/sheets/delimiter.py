"""Finding what sets the cells of a text apart."""

import csv
import re
from collections import defaultdict

from qalygui.files.sheets.aligned import is_number_like

SPACES = " "
"""The delimiter of columns that are aligned by spaces, and of a single column."""

_MARKS = "\t;|,"  # of those that fit, the one least likely to be part of a cell comes first
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(rf'[^\s"{_MARKS}]+')
_LINES_SNIFFED = 20


def find_delimiter(lines: list[str]) -> str:
    if not lines:
        return SPACES
    bare = [_QUOTED.sub("x", line) for line in lines]
    body = _body(lines, bare)
    heading = next((line for line in reversed(bare[: bare.index(body[0])]) if _marks_in(line)), "")
    sniffer = csv.Sniffer()
    sniffer.preferred = sorted(_MARKS, key=lambda mark: mark not in heading)
    try:
        found = sniffer.sniff("\n".join(body[:_LINES_SNIFFED]).replace("'", ""), _MARKS).delimiter
    except csv.Error:
        return SPACES
    return SPACES if found == "," and _commas_are_within_cells(bare, body) else found


def _marks_in(line: str) -> int:
    return sum(map(line.count, _MARKS))


def _body(lines: list[str], bare: list[str]) -> list[str]:
    """The sniffer needs lines that are alike, with no titles or notes: those that hold most of the figures."""
    alike: dict[tuple[int, bool], list[str]] = defaultdict(list)
    figures: dict[tuple[int, bool], float] = defaultdict(float)
    for line, unquoted in zip(lines, bare, strict=True):
        words = _WORD.findall(line)
        numbers = sum(word[-1].isdigit() for word in words)
        marks = _marks_in(unquoted), "\t" in unquoted or ";" in unquoted
        alike[marks].append(unquoted)
        figures[marks] += numbers * numbers / max(len(words), 1)  # a year in a sentence counts for little
    return alike[max(alike, key=lambda marks: (figures[marks], len(alike[marks]), marks))]


def _commas_are_within_cells(lines: list[str], body: list[str]) -> bool:
    """As in a column of ``0,004`` or ``1,234``, or of ``Korea, South``."""
    words = (word for line in lines for word in line.split() if re.search(r",.|^,", word))
    with_figures = [line for line in body if line.rstrip()[-1:].isdigit()]
    is_spaced_list = bool(with_figures) and all(re.search(r", +[-.\d]", line) for line in with_figures)
    return all(map(is_number_like, words)) and not is_spaced_list
