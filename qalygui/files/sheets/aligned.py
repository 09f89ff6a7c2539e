"""Text tables whose columns are set apart by spaces: fixed-width, or one space between cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from qalygui.parsing.bands import parse_band
from qalygui.parsing.numbers import readings

Span = tuple[int, int]

_WORD = re.compile(r"[^ \t]+")
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")


@lru_cache(maxsize=10_000)
def is_number_like(word: str) -> bool:
    """Whether one word is a number. A stop or a comma after it is punctuation."""
    return " " not in word and not word.endswith((".", ",")) and bool(readings(word))


def _has_spaced_thousands(text: str) -> bool:
    return " " in text and text[-1].isdigit() and bool(readings(text))


def aligned_rows(text: str, sample: list[str]) -> Iterator[list[str]]:
    lines = text.replace("\r", "").split("\n")
    table = [line for line in sample if _is_table_line(line)]
    single = sum(is_number_like(line.strip()) for line in sample)
    if len(table) <= single:
        return ([_unquoted(line.strip())] for line in lines)
    usual = Counter(len(_WORD.findall(line)) for line in table).most_common(1)[0][0]
    spans = _columns([line for line in table if len(_WORD.findall(line)) == usual])
    if any("  " in line.strip() for line in table):
        grouped = _columns_with_grouped_digits(table)
        if grouped:
            return (_place(line, grouped, _PHRASE) for line in lines)
        if len(spans) == usual:
            return (_split(line, spans) for line in lines)
    return (_split_at_spaces(line, usual) for line in lines)


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].replace('""', '"') if quoted else text


def _is_table_line(line: str) -> bool:
    words = _WORD.findall(line)
    return (
        len(words) > 1
        and is_number_like(words[-1])
        and 4 * sum(map(is_number_like, words)) >= len(words)
        and not _has_spaced_thousands(line.strip())
        and ("  " in line.strip() or parse_band(line) is None)  # as in `18 to 24`, which is one cell
    )


def _columns(lines: list[str], pattern: re.Pattern[str] = _WORD) -> list[Span]:
    """The runs of character positions that some line fills."""
    filled = bytearray(max(map(len, lines)))
    for line in lines:
        for match in pattern.finditer(line):
            filled[match.start() : match.end()] = b"x" * len(match[0])
    return [match.span() for match in re.finditer(b"x+", filled)]


def _columns_with_grouped_digits(table: list[str]) -> list[Span]:
    """The columns, if two spaces always part them and so single spaces belong to the cells."""
    phrases = [_PHRASE.findall(line) for line in table]
    spaced = [phrase for row in phrases for phrase in row if " " in phrase]
    if not spaced or any(
        all(map(is_number_like, phrase.split())) and not _has_spaced_thousands(phrase) for phrase in spaced
    ):
        return []
    spans = _columns(table, _PHRASE)
    return spans if len(spans) == max(map(len, phrases)) > 1 else []


def _split(line: str, spans: list[Span]) -> list[str]:
    words = _WORD.findall(line)
    if len(words) == len(spans):
        return words
    return _place(line, spans, _WORD if _is_table_line(line) else _PHRASE)


def _place(line: str, spans: list[Span], pattern: re.Pattern[str]) -> list[str]:
    """Put each piece in the column it stands under, so that a blank cell shifts nothing."""
    pieces = list(pattern.finditer(line))
    if len(pieces) == len(spans) or (len(pieces) == 1 and not is_number_like(pieces[0][0])):
        return [piece[0] for piece in pieces]
    cells = [""] * len(spans)
    for piece in pieces:
        overlaps = [min(end, piece.end()) - max(start, piece.start()) for start, end in spans]
        cells[overlaps.index(max(overlaps))] += " " + piece[0]
    return cells


def _split_at_spaces(line: str, usual: int) -> list[str]:
    line = line.replace("\t", " ").strip()
    if '"' in line and len(line) < 100_000:
        return next(csv.reader([line], delimiter=" ", skipinitialspace=True))
    words = _WORD.findall(line)
    extra = len(words) - usual
    if extra > 0 and not all(map(is_number_like, words[: extra + 1])):
        if not _is_table_line(line):
            return _PHRASE.findall(line)
        return [
            " ".join(words[: extra + 1]),
            *words[extra + 1 :],
        ]  # as in `85 and over 0.2`
    return words
