"""The workbook part: its list of sheets, and all that counts on their order."""

import posixpath
from collections.abc import Sequence
from dataclasses import dataclass

from qalygui.files.ooxml.markup import DECLARATION, Element, quoted
from qalygui.files.ooxml.parts import Link, Parts
from qalygui.files.ooxml.theme import THEME
from qalygui.files.sheets.xlsx import unescape

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT_RELATIONSHIPS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_USUAL_PART = "xl/workbook.xml"
_ORDER = (  # noqa: SIM905
    "bookViews sheets functionGroups externalReferences definedNames calcPr oleSize customWorkbookViews "
    "pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst"
).split()
_MACRO_SHEETS = ("xlMacrosheet", "xlIntlMacrosheet")
_MACROS = ("vbaProject", "attachedToolbars")


@dataclass(eq=False)
class Tab:
    """A sheet of any kind."""

    element: Element
    link: Link | None

    @property
    def name(self) -> str:
        return unescape(self.element.get("name"))

    @property
    def part(self) -> str:
        return self.link.part if self.link else ""

    @property
    def is_visible(self) -> bool:
        return self.element.get("state", "visible") == "visible"

    @property
    def is_macro(self) -> bool:
        return self.link is not None and self.link.kind in _MACRO_SHEETS


def empty_package(creator: str) -> Parts:
    parts, schemas = Parts(), "http://schemas.openxmlformats.org/package/2006"
    parts.put(
        _USUAL_PART,
        f'{DECLARATION}<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONSHIPS}">'
        "<bookViews><workbookView/></bookViews><sheets/></workbook>",
    )
    parts.put(
        properties := "docProps/core.xml",
        f'{DECLARATION}<cp:coreProperties xmlns:cp="{schemas}/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:creator>{creator}</dc:creator></cp:coreProperties>',
    )
    parts.set_type(properties, "application/vnd.openxmlformats-package.core-properties+xml")
    parts.link("", f"{schemas}/relationships/metadata/core-properties", properties)
    parts.put(theme := "xl/theme/theme1.xml", THEME)
    parts.set_type(theme, "application/vnd.openxmlformats-officedocument.theme+xml")
    parts.link(_USUAL_PART, f"{_RELATIONSHIPS}/theme", theme)
    return parts


class Directory:
    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        main = parts.linked("", "officeDocument")
        self.part = main[0] if main else _USUAL_PART
        self.root = parts.root(self.part)
        self.namespace = self.root.attributes.get(f"xmlns:{self.root.prefix}".rstrip(":"), _MAIN)
        self._relationships = _STRICT_RELATIONSHIPS if "purl.oclc.org" in self.namespace else _RELATIONSHIPS
        if not main:
            parts.link("", f"{self._relationships}/officeDocument", self.part)
        links = {link.id: link for link in parts.links(self.part)}
        self.tabs = [Tab(element, links.get(element.get("id"))) for element in self.root.within("sheets")]
        """In their old order, then the new ones. Until ``arrange``, a name's scope is an index into this."""

    def add_part(self, name: str, kind: str) -> str:
        """Declare a part of the workbook, and give the id of its relationship."""
        self.parts.set_type(name, _CONTENT_TYPE.format(kind))
        return self.parts.link(self.part, f"{self._relationships}/{kind}", name)

    def beside(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self.part), name)

    def add_sheet(self, name: str) -> Tab:
        """Its part is empty, and has yet to be written."""
        part = self.parts.free_name(self.beside("worksheets/sheet{}.xml"))
        self.parts.put(part, "")
        link_id = self.add_part(part, "worksheet")
        numbers = (tab.element.get("sheetId") for tab in self.tabs)
        number = 1 + max(map(int, filter(str.isdecimal, numbers)), default=0)
        is_declared = self.root.attributes.get("xmlns:r") == self._relationships
        declaration = "" if is_declared else f' xmlns:r="{self._relationships}"'
        markup = f'<sheet name={quoted(name)} sheetId="{number}" r:id="{link_id}"{declaration}/>'
        self.tabs.append(Tab(self.root.new(markup), self.parts.links(self.part)[-1]))
        return self.tabs[-1]

    @property
    def defined_names(self) -> list[Element]:
        return self.root.within("definedNames")

    def scope(self, defined: Element) -> Tab | None:
        index = defined.get("localSheetId")
        return self.tabs[int(index)] if index.isdecimal() and int(index) < len(self.tabs) else None

    def define(self, name: str, tab: Tab, formula: str) -> None:
        markup = f'<definedName name={quoted(name)} localSheetId="{self.tabs.index(tab)}"/>'
        self.root.ensure("definedNames", _ORDER).add(markup).text = formula

    def undefine(self, defined: Element) -> None:
        holder = self.root.ensure("definedNames", _ORDER)
        holder.remove(defined)
        if not holder.children:
            self.root.remove(holder)

    def arrange(self, order: Sequence[Tab]) -> None:
        """Put the sheets in this order, and remove the others."""
        for defined in self.defined_names:
            if (tab := self.scope(defined)) in order:
                defined.set("localSheetId", order.index(tab))
            elif tab:
                self.undefine(defined)
        if not any(tab.is_visible for tab in order):
            order[0].element.set("state", None)
        self._keep_in_view(order)
        for tab in self.tabs:
            if tab.link and tab not in order:
                self.parts.unlink(tab.link)
        if list(order) != self.tabs or len(order) != len(self.root.within("sheets")):
            self.root.ensure("sheets", _ORDER).content = [tab.element for tab in order]
        self.tabs = list(order)

    def _keep_in_view(self, order: Sequence[Tab]) -> None:
        """Were another sheet made active, it and the selected one would be a group, and typing would go to both."""
        first = next(tab for tab in order if tab.is_visible)
        old_count = len(self.root.within("sheets"))
        views = self.root.within("bookViews")
        if not views and old_count and self.tabs[0] is not order[0]:
            views = [self.root.ensure("bookViews", _ORDER).add("<workbookView/>")]
        for view in views:
            index = int(text) if (text := view.get("activeTab")).isdecimal() else 0
            was_active = self.tabs[index] if index < old_count else first
            active = order.index(was_active if was_active in order else first)
            if active != index:
                view.set("activeTab", active)
                view.set("firstSheet", None)
        ids = {tab.element.get("sheetId") for tab in order}
        for view in self.root.within("customWorkbookViews"):
            if view.get("activeSheetId") not in ids:
                view.set("activeSheetId", first.element.get("sheetId"))

    def make_plain(self) -> None:
        """Excel refuses an .xlsx file that calls itself a template, or that holds macros."""
        self.parts.set_type(self.part, _CONTENT_TYPE.format("sheet.main"))
        self._drop(*_MACROS)

    def forget_calculation_order(self) -> None:
        """Excel builds it again, but calls a file damaged if it lists a formula that is gone."""
        self._drop("calcChain")

    def recalculate_on_opening(self) -> None:
        self.root.ensure("calcPr", _ORDER).set("fullCalcOnLoad", 1)

    def _drop(self, *kinds: str) -> None:
        for link in self.parts.links(self.part, *kinds):
            self.parts.unlink(link)
