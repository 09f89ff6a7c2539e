"""Costs as a kind of table for the importer. Their cells are checked later, with those that are typed."""

import math

import pandas as pd

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.source import Omission
from qalygui.errors import InputError
from qalygui.features.programme.costs import AMOUNTS
from qalygui.features.programme.schemas import COSTS
from qalygui.files import limits
from qalygui.files.importing import records
from qalygui.files.importing.guessing.measures import Sheet
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import Long
from qalygui.parsing.headings import heading_role
from qalygui.parsing.periods import is_period
from qalygui.parsing.words import Words, is_total, plain_words, spaced

MAX_COST_ROWS = 1_000_000
_LABELS = ("option", "year", "draw")
_AMOUNT_HEADINGS = {
    "other_qalys": Words(r"(?:other|illness|morbidity|non ?fatal) qalys?|qalys? (?:other|illness|morbidity)"),
    "cost": Words(r"costs?|spend(?:ing)?|expenditure|\w*kosten|couts?|costes?|costos?|custos?"),
    "doses": Words(r"doses?|dosen|dosis|fvps?"),
}
_NOT_A_TOTAL = Words(
    r"per(?! (?:year|season|annum))|unit|price|effectiveness|cumulative|lost|loss|saved|savings?|averted"
)
_TOTAL = Words("(?:sub ?|grand )?totals?|sum|all years")
_DISCOUNTED = Words("discounted|present value|pv|npv")


def _role_of(heading: str) -> str:
    words = plain_words(spaced(heading))
    if role := next((role for role, pattern in _AMOUNT_HEADINGS.items() if pattern.search(words)), ""):
        return "" if _NOT_A_TOTAL.search(words) else role
    return role if (role := heading_role(heading)) in _LABELS else ""


def _roles_of(sheet: Sheet) -> dict[int, str]:
    """By their headings; else the years run across."""
    years = [column for column, one in sheet.columns.items() if one.texts and is_period(one.texts[0])]
    return records.by_headings(_role_of, AMOUNTS)(sheet) or dict.fromkeys(years, "cost")


def _amended(page: Page, table: Table) -> Table:
    """A blank year or draw has a meaning of its own, and a year in a title or a heading is that of the prices."""
    years = {page.text(row, column) for row in table.headings[-1:] for column in table.figures}
    is_across = sum(map(is_period, years)) > 1
    labels = (
        o for o in table.labels if o.role != "year" or o.columns or o.is_banner or (o.rows and is_across)
    )
    return table._replace(
        labels=tuple(one._replace(fill=False) if one.role in ("year", "draw") else one for one in labels)
    )


def _says_total(name: str) -> bool:
    """An option may be called "All" or "Total ban"."""
    return bool(_TOTAL.fullmatch(plain_words(name)))


def _is_their_sum(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    return "cost" in rows and math.isclose(
        *(records.numbers(one["cost"]).sum() for one in (rows, others)), rel_tol=0.001
    )


def _read(long: Long, chooser: Chooser, result: Imported) -> None:
    long = records.one_table(long, chooser, may_be_added=True)
    has_total = records.check_total_column(long, chooser)
    long = records.multiplied(long, ["cost"], chooser)
    if not records.labelled(long, "option"):
        raise InputError(
            f"{long.name()} holds no table of costs. It needs the headings option and cost, and may have year, "
            "draw, doses and other_qalys. If the options head the columns, give that row the role “option”."
        )
    labels = {role: records.labelled(long, role) for role in _LABELS}
    found = records.records(records.added_up(long, labels.values(), chooser), labels, chooser)
    for role in ("year", "option"):
        found = records.without_summaries(found, role, _says_total, _is_their_sum, chooser)
    if any(label.role == "label" and label.columns for label in long.labels.values()):
        records.refuse_repeats(found, _LABELS, may_be_added=True)
    if (is_text := long["figure"].isna() & (long["mark"] != "")).any():
        at = int(is_text.argmax())
        chooser.note(
            f"{long.where(at)}: “{long.text(at)}” is no number. Correct it after the import.", "warning"
        )
    long, name = found.long, long.name()
    limits.check_count(len(found.cells), MAX_COST_ROWS, "rows", name)
    for column in long.present("column"):
        heading = records.heading(long, column)
        if "year" in found.cells and _DISCOUNTED.search(plain_words(spaced(heading))):
            chooser.doubt(f"“{heading}” has years, so it is discounted. If it is already, remove the years.")
    if unused := [
        one for one in records.unused_headings(found) if not (has_total and is_total(one.strip("“”")))
    ]:
        chooser.omit(Omission("left out", f"In {name}, nothing under {listed(unused)} is used."))
    result.made = found.table(COSTS, chooser.omissions)


KIND = COSTS_KIND = Kind(
    "costs",
    "Costs",
    {role: COSTS.column(role).title for role in _LABELS} | {"label": "Another label"},
    {role: COSTS.column(role).title for role in AMOUNTS},
    _roles_of,
    _read,
    role_of=_role_of,
    amended=_amended,
    wholes=("cost", "doses"),
    preview=lambda imported: records.shown(imported.made),
)
