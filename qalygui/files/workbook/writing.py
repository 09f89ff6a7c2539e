"""Putting our sheets into a package: the one that was opened, or a new one."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from qalygui.analysis.data.state import Analysis, Extras
from qalygui.errors import InputError
from qalygui.files.ooxml.directory import Directory, Tab, empty_package
from qalygui.files.ooxml.formulas import on_sheet, rewritten, with_sheets_renamed, with_tables_changed
from qalygui.files.ooxml.markup import document
from qalygui.files.ooxml.parts import Parts
from qalygui.files.ooxml.styles import Styles
from qalygui.files.sheets import Sheet, address, read_book
from qalygui.files.sheets.package import Package
from qalygui.files.sheets.xlsx import Xlsx
from qalygui.files.workbook import names, references
from qalygui.files.workbook.attachments import Attachments, without_cells
from qalygui.files.workbook.extras import Carried
from qalygui.files.workbook.formatting import OwnFormats, keep_columns
from qalygui.files.workbook.layout import SheetPlan
from qalygui.files.workbook.moves import Move
from qalygui.files.workbook.sheet_xml import SheetXml, freeze, planned_sheet, sheet_of_values
from qalygui.files.workbook.stored_results import drop_stale_results
from qalygui.parsing.words import name_key
from qalygui.progress import Progress


class Writer:
    """Works out every change when it is made, so that they can be told of before any cell is written."""

    def __init__(self, plans: Sequence[SheetPlan], analysis: Analysis | None = None) -> None:
        """With an analysis, the file that it came from is kept around the sheets."""
        extras = analysis.extras if analysis else Extras()
        carried: Carried | None = extras.details
        self.losses: list[str] = []
        """Where the user's formulas will give other results, or a sheet goes."""
        self.cautions: list[str] = []
        """All else that can't be kept as it is."""
        self._data = extras.package if carried and carried.is_package else b""
        self._parts = Parts(self._data) if self._data else empty_package("qalygui")
        self.dangling = self._parts.dangling()
        """The parts that were promised and missing already."""
        self._directory = Directory(self._parts)
        self._styles = Styles(self._directory)
        self._sheets: dict[Tab, SheetXml] = {}
        self._tables: dict[str, dict[str, str] | None] = {}
        self._moves = _moves(analysis, plans) if analysis and self._data else {}
        kept = {move.plan.name: move.plan for move in self._moves.values() if move.plan}
        self.plans = [kept.get(plan.name, plan) for plan in plans]
        """With the user's labels."""
        self._directory.make_plain()
        order = self._put_our_sheets(is_live=bool(carried and carried.is_live))
        if carried and not carried.is_package:
            order += self._put_values(extras)
        self._directory.arrange(order)

    def packed(self, progress: Progress) -> bytes:
        total, done = sum(len(sheet.rows) * len(sheet.body) for sheet in self._sheets.values()), 0

        def count(cells: int) -> None:
            nonlocal done
            done += cells

        for tab, sheet in self._sheets.items():
            self._parts.put(tab.part, partial(sheet.blocks, count))
        return self._parts.packed(lambda: progress(done / max(total, 1), "Writing the sheets"))

    def _put_our_sheets(self, is_live: bool) -> list[Tab]:
        """Gives all the sheets in order. A live export's look and rules are ours, and are not kept."""
        directory = self._directory
        old = {tab: self._moves.get(tab.name.casefold()) for tab in directory.tabs}
        staying = [
            tab for tab, move in old.items() if (move.plan and not is_live if move else not tab.is_macro)
        ]
        for tab, move in old.items():
            if move and not is_live and not move.is_untouched:
                self._refit(tab, move)
        self.cautions += [f"The macro sheet {tab.name} is not saved." for tab in old if tab.is_macro]
        if self._data:
            self._follow_changes(staying, {tab.name.casefold(): "" for tab in old if tab.is_macro})
        ours = {move.plan.name: tab for tab, move in old.items() if move and move.plan and tab in staying}
        for plan in self.plans:
            if plan.name in ours:
                ours[plan.name].element.set("name", plan.name)
            else:
                ours[plan.name] = tab = directory.add_sheet(plan.name)
                self._sheets[tab] = planned_sheet(plan, self._styles, directory.namespace)
                directory.define("_xlnm.Print_Titles", tab, on_sheet(plan.name, "$1:$1"))
        return _in_order([ours[plan.name] for plan in self.plans], staying)

    def _refit(self, tab: Tab, move: Move) -> None:
        """Lay one of our sheets out afresh, around what the user has put on it."""
        is_grid = tab.link is not None and tab.link.kind == "worksheet"
        if not is_grid:
            raise InputError(f"The sheet {tab.name} is not one of cells. Rename it in a spreadsheet.")
        xml = self._parts.text(tab.part)
        root, formats = without_cells(xml), OwnFormats(xml, move, self._styles)
        attachments = Attachments(self._parts, tab.part, root, move)
        attachments.follow()
        if fills := formats.lost_fills():
            attachments.lost["fills"] = [address(*cell) for cell in fills]
        self._tables |= attachments.tables
        self.cautions += filter(None, [attachments.sentence()])
        if move.plan is None:
            return
        self._sheets[tab] = sheet = planned_sheet(move.plan, self._styles, self._directory.namespace)
        sheet.root = root
        formats.put_on(sheet, move.plan, Xlsx(Package(self._data)).date_styles if formats.cells else ())
        keep_columns(root, move, move.plan)
        if move.header or not root.find("sheetViews", "sheetView", "pane"):
            freeze(root, *move.plan.frozen)

    def _follow_changes(self, staying: Sequence[Tab], renamed: dict[str, str]) -> None:
        """Bring the user's formulas, and what they have stored, into line with our sheets."""
        directory, moves = self._directory, self._moves
        for key, move in moves.items():
            if not move.plan or move.plan.name != move.old.name:
                renamed[key] = move.plan.name if move.plan else ""
        uses = references.find_uses(directory, staying, moves)
        uses = references.without_names_of_the_model(directory, uses, moves)
        in_cells = [use for use in uses if use.formula.cell or use.kind == "name"]
        elsewhere = [use for use in uses if not use.formula.cell and use.kind != "name"]
        self.losses += references.displaced(directory, in_cells, moves, "Formulas")
        self.cautions += references.displaced(directory, elsewhere, moves, "References")
        drop_stale_results(directory, uses, moves)
        references.move_print_areas(directory, moves)
        if any(move.old.formulas or not move.plan for move in moves.values()) or "" in renamed.values():
            directory.forget_calculation_order()
        for link in self._parts.links("", "origin"):
            self._parts.unlink(link)
            self.cautions.append("The digital signature is removed, since the file changes.")
        if self._tables:
            self.cautions += references.broken(uses, partial(with_tables_changed, tables=self._tables))
        if renamed or self._tables:
            self._rename(uses, renamed)

    def _rename(self, uses: Sequence[references.Use], renamed: dict[str, str]) -> None:
        def change(formula: str) -> str:
            return with_tables_changed(with_sheets_renamed(formula, renamed), self._tables)

        references.follow(self._directory, uses, change, renamed)
        for tab in self._directory.tabs:
            move = self._moves.get(tab.name.casefold())
            if sheet := self._sheets.get(tab):
                sheet.root = document(rewritten(str(sheet.root), change)).children[0]
            elif move and move.is_untouched:
                old = self._parts.text(tab.part)
                if (new := rewritten(old, change)) != old:
                    self._parts.put(tab.part, new)

    def _put_values(self, extras: Extras) -> list[Tab]:
        book, tabs = read_book(extras.package), []
        for name in extras.sheets:
            try:
                source = book.sheet(name)
            except InputError:
                self.losses.append(f"{name} is damaged, and is not saved.")
                continue
            tabs.append(tab := self._directory.add_sheet(self._allowed_name(name)))
            tab.element.set("state", "hidden" if source.hidden else None)
            self._sheets[tab] = sheet_of_values(source, self._styles, self._directory.namespace)
        return tabs

    def _allowed_name(self, name: str) -> str:
        """LibreOffice allows names that Excel does not."""
        stem = re.sub(r"[\\/*?:\[\]\x00-\x1f]|^'|'$", "_", name[: names.LONGEST_SHEET_NAME])
        taken, allowed, number = {tab.name.casefold() for tab in self._directory.tabs}, stem, 1
        while allowed.casefold() in taken:
            number += 1
            allowed = f"{stem[: names.LONGEST_SHEET_NAME - len(str(number)) - 1]} {number}"
        return allowed


def _moves(analysis: Analysis, plans: Sequence[SheetPlan]) -> dict[str, Move]:
    carried: Carried = analysis.extras.details
    now = {population.id: name_key(population.name) for population in analysis.populations}
    renamed = {name: now[country] for name, country in carried.ids.items() if country in now}
    planned, moves = {plan.usual_name: plan for plan in plans}, {}
    for name, usual in carried.ours.items():
        move = Move(carried.cells.get(name) or Sheet(name, []), usual, planned.get(usual), renamed)
        move.keep_labels()
        moves[name.casefold()] = move
    return moves


def _in_order(ours: Sequence[Tab], staying: Sequence[Tab]) -> list[Tab]:
    """The classic sheets lead. The rest stay as they stood, and a new sheet follows the one planned before it."""
    leading = list(ours[: len(names.CLASSIC)])
    order = leading + [tab for tab in staying if tab not in leading]
    for before, tab in pairwise(ours):
        if tab not in order:
            order.insert(order.index(before) + 1, tab)
    return order
