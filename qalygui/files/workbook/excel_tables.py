"""Excel's tables on our sheets, whose ranges and column names must match the cells."""

from itertools import count

from qalygui.files.ooxml.formulas import Area
from qalygui.files.ooxml.markup import Element
from qalygui.files.sheets.xlsx import unescape
from qalygui.files.workbook.moves import Move
from qalygui.files.workbook.sheet_xml import storable

_OF_TOTALS = ("totalsRowCount", "totalsRowFunction", "totalsRowLabel")
_FORMULAS = ("calculatedColumnFormula", "totalsRowFormula")


def refit_table(table: Element, move: Move) -> dict[str, str] | None:
    """Fit the table to the new cells; None if that can't be done.

    The result has the columns' new names by the old ones in lower case; blank for one that is gone.
    """
    old, holder = Area.read(table.get("ref")), table.find("tableColumns")
    if not move.plan or not holder or old.rows[0] != move.header or table.get("headerRowCount") == "0":
        return None
    kept = {
        move.columns.to[index]: column
        for index, column in zip(old.columns, holder.children, strict=False)
        if index in move.columns.to
    }
    if not kept or len(move.plan.rows) < 2:
        return None
    takes_all = len(kept) == len(move.columns.to)
    columns = range(len(move.plan.formats)) if takes_all else range(min(kept), max(kept) + 1)
    is_reshaped = [kept.get(index) for index in columns] != holder.children
    if is_reshaped and table.get("tableType", "worksheet") != "worksheet":  # a query's columns are fixed
        return None
    renamed = {unescape(column.get("name")).casefold(): "" for column in holder.children}
    ids = count(1 + max(int(column.get("id", "0")) for column in holder.children))
    holder.content = []
    for index in columns:
        heading = str(move.plan.rows[0][index])
        column = kept.get(index) or holder.new(f'<tableColumn id="{next(ids)}"/>')
        before = unescape(column.get("name")).casefold()
        if before == heading.casefold():
            renamed.pop(before, None)
        elif index in kept:
            renamed[before] = heading
        column.set("name", storable(heading))
        holder.content.append(column)
    holder.recount()
    _set_range(table, Area(range(len(move.plan.rows)), columns).text(), is_reshaped)
    return renamed


def _set_range(table: Element, ref: str, is_reshaped: bool) -> None:
    """Totals and formulas are no longer in the cells, so the table must not claim them."""
    if ref != table.get("ref") or is_reshaped:
        table.remove(table.find("sortState"))
    table.set("ref", ref)
    if auto_filter := table.find("autoFilter"):
        auto_filter.set("ref", ref)
        auto_filter.content = [] if is_reshaped else auto_filter.content
    for element in (table, *table.within("tableColumns")):
        for key in _OF_TOTALS:
            element.set(key, None)
        for tag in _FORMULAS:
            element.remove(element.find(tag))
