"""Finding the table on a sheet that has ages down the side and a column for each country."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

from qalygui.files import limits
from qalygui.files.sheets import RawCell, Sheet
from qalygui.files.workbook.names import word_key
from qalygui.model import MAX_AGE
from qalygui.parsing.bands import Band, parse_band, parse_bands, resolve_edges
from qalygui.parsing.headings import age_role
from qalygui.parsing.numbers import Cell, Kind, parse_cell, parse_column
from qalygui.parsing.words import is_total

Key = tuple[Cell, ...]
"""What a row is for: (age,) or (low, high), as typed where that is not usable."""

_KEY_ROLES = {"age": "label", "low": "low", "high": "high"}
_SUMMARY = re.compile(
    r"\s*(grand |sub-?)?(total|sum|all\b|overall|mean|average|check|source|note|life exp)", re.IGNORECASE
)
_OPEN_ENDS = ("", "andover", "over", "plus", "inf", "infinity", "open")
_HEADER_WITHIN = 500
_ROOM_FOR_NOTES = 5


@dataclass
class Block:
    sheet: Sheet
    header: int
    roles: dict[str, int]
    """The columns that say which ages a row is for: ``label``, ``low`` and ``high``."""
    names: dict[int, str]
    """The heading of every other column that has one."""
    rows: list[int] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    """Rows with figures that were taken for notes, though nothing says that they are."""
    shared_edges: bool = False

    def column(self, index: int) -> list[RawCell]:
        rows = self.sheet.rows
        return [rows[row][index] if index < len(rows[row]) else None for row in self.rows]

    @cached_property
    def columns(self) -> list[tuple[RawCell, ...]]:
        """All of them at once, for when the rows have been chosen. Row by row is several times quicker."""
        rows = [self.sheet.rows[row] for row in (self.header, *self.rows)]
        return [column[1:] for column in zip_longest(*rows)]

    @cached_property
    def faulty_keys(self) -> int:
        return sum(not (isinstance(age, float) and age.is_integer() and age >= 0) for age, *_ in self.keys)

    def key_column(self, role: str) -> int:
        return self.roles.get(role, next(iter(self.roles.values())))


def heading_text(cell: RawCell) -> str:
    text = cell if isinstance(cell, str) else parse_cell(cell, Kind.TEXT)
    return " ".join(str(text or "").split())


def is_figure(cell: RawCell) -> bool:
    if isinstance(cell, str):
        return isinstance(parse_cell(cell), float)
    return isinstance(cell, float)


def refuse_oversized(name: str, rows: Sequence[Sequence[RawCell]]) -> None:
    """Refuse a sheet that is far past the limits, before its table is looked for."""
    where, filled = f"Sheet '{name}'", [row for row in rows if row]
    if len(filled) > _ROOM_FOR_NOTES * limits.MAX_TABLE_ROWS:
        limits.check_count(len(filled), limits.MAX_TABLE_ROWS, "rows of figures", where)
    widest = max(filled, key=len, default=())
    limits.check_count(
        len(widest) - widest.count(None) - len(_KEY_ROLES), limits.MAX_COUNTRIES, "countries", where
    )


def find_block(sheet: Sheet, banded: bool) -> Block | None:
    top = list(enumerate(sheet.rows[:_HEADER_WITHIN]))
    headed = {index: roles for index, row in top if (roles := _roles(row, banded))}
    filled = {index: len(sheet.rows[index]) - sheet.rows[index].count(None) for index in headed}
    for index in (index for index in headed if filled[index] > len(headed[index])):
        block = block_at(sheet, index, headed[index], range(len(sheet.rows[index])), banded)
        first = block.rows[0] if block.rows else len(sheet.rows)
        is_title = any(index < other < first and filled[other] >= filled[index] for other in headed)
        has_ages = any(isinstance(key[0], float) for key in block.keys)
        if not is_title and (has_ages or len(sheet.rows) == index + 1):
            return block
    for index, row in top[1:]:  # no known heading: the row above the first ages
        side = next((c for c, cell in enumerate(row) if cell is not None), 0)
        above = sheet.rows[index - 1]
        if parse_band(sheet.cell(index, side)) and any(map(is_figure, row[side + 1 :])):
            named = any(isinstance(cell, str) and not is_figure(cell) for cell in above[side + 1 :])
            return block_at(sheet, index - 1, {"label": side}, range(len(above)), banded) if named else None
    return None


def _roles(row: Sequence[RawCell], banded: bool) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(row if set(map(type, row)) != {float} else ()):
        role = _KEY_ROLES.get(age_role(cell, among_names=True)) if isinstance(cell, str) else None
        if role and (banded or role == "label"):
            roles.setdefault(role, column)
    roles = {role: roles[role] for role in _KEY_ROLES.values() if role in roles}
    if "low" not in roles:
        return roles if "label" in roles else {}
    left = roles["low"] - 1
    if "label" not in roles and left == 0 and row[0] is not None:
        roles["label"] = left
    return roles


def block_at(
    sheet: Sheet, header: int, roles: Mapping[str, int], columns: range, banded: bool, end: int | None = None
) -> Block:
    """The table under a known header row, which ends before row ``end`` at the latest."""
    headings = {c: heading_text(sheet.cell(header, c)) for c in columns if c not in roles.values()}
    block = Block(sheet, header, dict(roles), {c: name for c, name in headings.items() if name})
    limits.check_count(len(block.names), limits.MAX_COUNTRIES, "countries", f"Sheet '{sheet.name}'")
    _choose_rows(block, len(sheet.rows) if end is None else end)
    block.keys = _band_keys(block) if banded else _age_keys(block)
    return block


def _choose_rows(block: Block, end: int) -> None:
    """Leave out notes and totals. A row of figures with a faulty age stays, for the checks to name."""
    sheet, side = block.sheet, block.key_column("label")
    heading = word_key(sheet.cell(block.header, side))
    doubtful: list[int] = []
    for row in range(block.header + 1, end):
        if not sheet.rows[row]:
            continue
        label = sheet.cell(row, side)
        low = sheet.cell(row, block.key_column("low"))
        if heading and word_key(label) == heading:
            if block.rows and any(
                heading_text(sheet.cell(row, c)) != name for c, name in block.names.items()
            ):
                break  # another table
            continue
        if _is_summary(label) and not _is_only_band(block, row):
            continue
        adjacent = row - 1 == max(block.rows[-1:] + doubtful[-1:], default=block.header)
        has_figures = any(is_figure(sheet.cell(row, c)) for c in block.names)
        if (parse_band(label) or is_figure(low)) and (has_figures or adjacent or _has_errors(block, row)):
            block.rows += [*doubtful, row]
            doubtful.clear()
        elif has_figures:
            doubtful.append(row)
        count = len(block.rows) + len(doubtful)
        limits.check_count(count, limits.MAX_TABLE_ROWS, "rows of figures", f"Sheet '{sheet.name}'")
    complete = _reaches_last_age(block)
    for row in doubtful:
        if _is_total(block, row):
            continue
        if not complete and row - 1 == (block.rows[-1] if block.rows else block.header):
            block.rows.append(row)
        else:
            block.passed_over.append(row)


def _is_summary(label: RawCell) -> bool:
    return isinstance(label, str) and (bool(_SUMMARY.match(label)) or is_total(label))


def _has_errors(block: Block, row: int) -> bool:
    return any(str(block.sheet.cell(row, c)).startswith(("#", "=")) for c in block.names)


def _is_only_band(block: Block, row: int) -> bool:
    """``All ages, 0, 120`` with nothing after it is a band, not a total."""
    alone = not block.rows and not any(block.sheet.rows[row + 1 : row + 3])
    return alone and "low" in block.roles and is_figure(block.sheet.cell(row, block.roles["low"]))


def _reaches_last_age(block: Block) -> bool:
    ends = parse_column(block.column(block.key_column("high")))
    return any(isinstance(end, float) and end >= MAX_AGE for end in ends)


def _is_total(block: Block, row: int) -> bool:
    for column in block.names:
        *cells, total = parse_column([*block.column(column), block.sheet.cell(row, column)], Kind.COUNT)
        summed = sum(cell for cell in cells if isinstance(cell, float))
        if isinstance(total, float) and total and math.isclose(total, summed, rel_tol=1e-3):
            return True
    return False


def _age_keys(block: Block) -> list[Key]:
    labels = block.column(block.roles["label"])
    pairs = zip(parse_column(labels), parse_bands(labels), strict=True)
    return [(float(band.low) if band and isinstance(cell, str) else cell,) for cell, band in pairs]


def _band_keys(block: Block) -> list[Key]:
    blank: list[RawCell] = [None] * len(block.rows)
    labels, lows, highs = (
        block.column(block.roles[role]) if role in block.roles else blank for role in ("label", "low", "high")
    )
    bands = parse_bands(labels)
    readable, shared = resolve_edges([band for band in bands if band], from_labels=True)
    resolved = iter(readable)
    bands = [band and next(resolved) for band in bands]
    starts = sorted(low for low in parse_column(lows) if isinstance(low, float))
    keys: list[Key] = []
    for label, band, low, high in zip(labels, bands, parse_column(lows), parse_column(highs), strict=True):
        if low is None and band:
            block.shared_edges |= shared and high is None
            low, high = float(band.low), _end(band) if high is None else high
        elif low is None:
            low = parse_cell(label)
        elif "high" not in block.roles and isinstance(low, float):
            high = next((start - 1 for start in starts if start > low), _end(band) if band else None)
        is_open = high > MAX_AGE if isinstance(high, float) else high is None or _means_open(high)
        keys.append((low, None if is_open else high))
    return keys


def _end(band: Band) -> float | None:
    return None if band.high is None else float(band.high)


def _means_open(text: str) -> bool:
    band = parse_band(text)
    return word_key(text) in _OPEN_ENDS or bool(band and band.high is None)
