"""A layout as JSON, with rows and columns as a spreadsheet names them."""

import json
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError
from qalygui.files.importing.layout import Label, Layout, Seen, Table, Wishes
from qalygui.files.sheets import TextFormat
from qalygui.files.sheets.cells import column_index

_LONGEST_CELL = 32_000


def _by_range(by_column: Mapping[int, str]) -> dict[str, str]:
    """``{"C:F": "deaths"}``."""
    ranges = {}
    numbered = enumerate(sorted(by_column.items()))
    for (_, text), run in groupby(numbered, lambda item: (item[1][0] - item[0], item[1][1])):
        letters = [column_letters(column) for _, (column, _) in run]
        ranges[":".join(dict.fromkeys([letters[0], letters[-1]]))] = text
    return ranges


def _by_column(by_range: Mapping[str, str]) -> dict[int, str]:
    ends = {text: [column_index(letters) for letters in text.split(":")] for text in by_range}
    return {n: str(by_range[text]) for text, own in ends.items() for n in range(own[0], own[-1] + 1)}


def _shown(rows: Iterable[int]) -> list[int]:
    return [row + 1 for row in rows]


def _counted(rows: Iterable[int]) -> tuple[int, ...]:
    if any(not isinstance(row, int) or row < 1 for row in rows):
        raise ValueError("rows are counted from 1")
    return tuple(row - 1 for row in rows)


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


def _of_table(table: Table) -> dict[str, Any]:
    labels = [
        _given(
            label._asdict() | {"columns": [*map(column_letters, label.columns)], "rows": _shown(label.rows)}
        )
        for label in table.labels
    ]
    return _given(
        {
            "file": table.file + 1,
            "sheet": table.sheet,
            "rows": _shown((table.first, table.last)),
            "figures": _by_range(table.figures),
            "labels": labels,
            **{name: _shown(getattr(table, name)) for name in ("headings", "banners", "skipped")},
            "only": _by_range(table.only),
            "seen": table.seen
            and _given(table.seen._asdict() | {"headings": _by_range(table.seen.headings)}),
        }
    )


def to_json(layout: Layout, indent: int | None = None) -> str:
    fields = {"kind": layout.kind, **layout.text._asdict(), **layout._asdict(), "text": None}
    fields |= {"tables": [*map(_of_table, layout.tables)], "meanings": _given(layout.meanings)}
    fields["flags"] = layout.flags and _given(layout.flags._asdict() | {"text": None})
    return json.dumps(_given(fields), ensure_ascii=False, indent=indent)


def saved_text(layout: Layout) -> str:
    """For one cell of a workbook. Banners are found again in a newer file, and so are tables that are too many."""
    tables = tuple(table._replace(banners=(), skipped=()) for table in layout.tables)
    shorter = layout._replace(tables=tables, checksum=""), layout._replace(tables=(), checksum="")
    return next((text for text in map(to_json, (layout, *shorter)) if len(text) <= _LONGEST_CELL), "")


def _table(saved: Mapping[str, Any]) -> Table:
    labels = (
        Label(
            **one
            | {name: str(one[name]) for name in ("name", "role", "text") if name in one}
            | {
                "shift": int(one.get("shift", 0)),
                "columns": tuple(map(column_index, one.get("columns", ()))),
                "rows": _counted(one.get("rows", ())),
            }
        )
        for one in saved.get("labels", ())
    )
    first, last = _counted(saved["rows"])
    seen = saved.get("seen")
    return Table(
        _counted([saved.get("file", 1)])[0],
        str(saved.get("sheet", "")),
        first,
        last,
        _by_column(saved.get("figures", {})),
        tuple(labels),
        headings=_counted(saved.get("headings", ())),
        banners=_counted(saved.get("banners", ())),
        skipped=_counted(saved.get("skipped", ())),
        only=_by_column(saved.get("only", {})),
        seen=seen and Seen(**seen | {"headings": _by_column(seen.get("headings", {}))}),
    )


def _texts(saved: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value) for name, value in saved.items()}


def from_json(text: str | bytes, name: str = "The saved layout") -> Layout:
    try:
        saved = json.loads(text)
        flags: dict[str, Any] = {
            key: tuple(v if isinstance(v, str) else tuple(v) for v in own)
            for key, own in saved.get("flags", {}).items()
        }
        if saved.get("decimal", "") not in ("", ".", ","):
            raise ValueError("the decimal mark is a point or a comma")
        return Layout(
            str(saved["kind"]),
            tuple(map(_table, saved.get("tables", ()))),
            TextFormat(*(str(saved.get(key, "")) for key in TextFormat._fields)),
            saved.get("decimal", ""),
            {label: _texts(own) for label, own in saved.get("meanings", {}).items()},
            {label: tuple(map(str, own)) for label, own in saved.get("keep", {}).items()},
            tuple(map(str, saved.get("added", ()))),
            _texts(saved.get("answers", {})),
            str(saved.get("checksum", "")),
            Wishes(**flags) if flags else None,
        )
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        fault = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{name} can't be read: {fault}. Make a new one from the file.") from error
