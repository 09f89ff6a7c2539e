"""Sources as the rows of two sheets, and back: a row for each source, and one for each thing left out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from qalygui.analysis.data.schemas import analysis_tables
from qalygui.analysis.data.source import SEXES, Omission, OmissionKind, Source
from qalygui.analysis.data.state import Analysis
from qalygui.files.workbook import names
from qalygui.files.workbook.dataset_names import stems
from qalygui.files.workbook.names import word_key
from qalygui.parsing.numbers import Cell, Kind, parse_cell

_INPUT, _SEX = "Input", "Sex"
_FIELDS = {
    "Citation": "citation",
    "Area": "area",
    "Period": "period",
    "Note": "note",
    "Modified": "modified",
    "Cause": "cause",
    "Borrowed from": "lender",
    "Derived": "derived",
    "Valuation": "valuation",
    "File": "file",
    "Sheet": "sheet",
    "Cells": "cells",
    "Import choices": "layout",
}
"""The field of ``Source`` under each heading."""
_YES_OR_NO = ("modified", "derived")
_KINDS: tuple[OmissionKind, ...] = ("left out", "suppressed", "doubtful", "assumed")
SOURCE_HEADINGS = (names.COUNTRY, _INPUT, *_FIELDS, _SEX, names.ID)
LEFT_OUT_HEADINGS = (names.COUNTRY, _INPUT, "Kind", "What", "Where", "Deaths", _SEX, names.ID)


def source_rows(analysis: Analysis) -> tuple[list[list[Cell]], list[list[Cell]]]:
    """The rows of the two sheets, under their headings."""
    held = [
        (population.name, population.id, title, population.table(key).source)
        for population in analysis.populations
        for key, title in names.INPUT_TITLES.items()
    ]
    held += [("", "", table.schema.title, table.source) for table in analysis.tables.values()]
    for stem, dataset in stems(analysis):
        held.append(("", "", stem.deaths(), dataset.deaths.source))
        held += [("", "", stem.table(table.schema), table.source) for table in dataset.tables.values()]
    sources: list[list[Cell]] = [list(SOURCE_HEADINGS)]
    left_out: list[list[Cell]] = [list(LEFT_OUT_HEADINGS)]
    for name, country_id, title, source in held:
        if source == Source():
            continue
        for sex, part in source.parts().items():
            first, last = [name or None, title], [sex or None, country_id or None]
            values = (getattr(part, field) for field in _FIELDS.values())
            sources.append([*first, *("yes" if value is True else value or None for value in values), *last])
            left_out += [[*first, o.kind, o.what, o.where or None, o.deaths, *last] for o in part.left_out]
    return sources, left_out


class Row(NamedTuple):
    """A row of either sheet, as read."""

    owner: str
    """The key of its country; blank for the whole analysis."""
    text: Callable[[str], str]
    """The cell under a heading."""


def read_sources(sources: Iterable[Row], left_out: Iterable[Row]) -> dict[tuple[str, str], Source]:
    """By the owner's key and the table's. That of a dataset's table is the ``word_key`` of its sheet."""
    titles = names.INPUT_TITLES | {key: schema.title for key, schema in analysis_tables().items()}
    keys = {word_key(title): key for key, title in titles.items()}

    def key_of(row: Row) -> str:
        word = word_key(row.text(_INPUT))
        return keys.get(word, "" if row.owner else word)

    found: dict[tuple[str, str], dict[str, Source]] = defaultdict(dict)
    for row in sources:
        if key := key_of(row):
            found[row.owner, key][_sex(row)] = _source(row)
    for row in left_out:
        if key := key_of(row):
            parts = found[row.owner, key]
            part = parts.get(_sex(row), Source())
            parts[_sex(row)] = part._replace(left_out=(*part.left_out, _omission(row)))
    return {place: _joined(parts) for place, parts in found.items()}


def _sex(row: Row) -> str:
    sex = word_key(row.text(_SEX))
    return sex if sex in SEXES else ""


def _source(row: Row) -> Source:
    values: dict[str, Any] = {field: row.text(heading) for heading, field in _FIELDS.items()}
    values |= {field: word_key(values[field]) in ("yes", "true") for field in _YES_OR_NO}
    return Source(**values)


def _omission(row: Row) -> Omission:
    kind = next((kind for kind in _KINDS if word_key(kind) == word_key(row.text("Kind"))), _KINDS[0])
    deaths = parse_cell(row.text("Deaths"), Kind.NUMBER)
    return Omission(kind, row.text("What"), row.text("Where"), deaths if isinstance(deaths, float) else None)


def _joined(parts: Mapping[str, Source]) -> Source:
    """A sex without a row of its own takes the row that names no sex."""
    both = parts.get("", Source())
    return Source.of_sexes(parts.get("male", both), parts.get("female", both))
