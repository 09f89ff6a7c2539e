"""The tabs in which a burden table is edited: its deaths, causes, areas and populations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QWidget

from qalygui.analysis.checks.death_sheet import checked
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import find_dataset, with_dataset
from qalygui.analysis.data.death_sheet import DeathSheet
from qalygui.analysis.data.norm_sets import mean_set, norm_sets
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Column, Table
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import titled_keys
from qalygui.analysis.library import world
from qalygui.analysis.library.matching import LIBRARY_MARK, Countries
from qalygui.analysis.results.basis import Basis
from qalygui.errors import InputError
from qalygui.features.burden.choices import COUNTRY, LIBRARY_NORMS, LIBRARY_YEAR, SEASONS, SPANS, WHOLE_YEARS
from qalygui.features.burden.edits import holding_countries, listing, valuing_all_on
from qalygui.features.burden.notes import editions, is_of_library
from qalygui.features.burden.page.controls import offer
from qalygui.features.burden.page.held import Held
from qalygui.features.burden.people_files import people_kind
from qalygui.features.burden.saved import place_of
from qalygui.features.burden.schemas import AREAS, CAUSES, KEY, PEOPLE
from qalygui.features.burden.selecting import overlapping_periods
from qalygui.features.burden.sets import AREA, YEAR
from qalygui.features.burden.valuing import country_name, sets_of, valued_for_checks
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind as TableKind
from qalygui.parsing.numbers import Cell, Kind, cell_text
from qalygui.ui.document import Document
from qalygui.ui.grid import Grid
from qalygui.ui.grid.headed import clipboard_text, read_pasted
from qalygui.ui.grid.sheet import Change, Read, Selection, SheetBinding
from qalygui.ui.importing.table_dialog import UPDATE_TIP, import_table
from qalygui.ui.pages.dataset_grids import DatasetTable, DeathsBinding, offer_column_actions
from qalygui.ui.pages.parts import caption
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import SPACING, button, column, label, row
from qalygui.ui.widgets.controls import DropDown

_MATCH = Column("match", "Life table in use", Kind.TEXT, "To change it, type a country under Valued on.")
_WITH_MATCHES = AREAS._replace(columns=(*AREAS.columns, _MATCH))
_SPANS = {"": "Not yet said", SEASONS: "Seasons, which add up", WHOLE_YEARS: "Whole years, which overlap"}


def country_options(analysis: Analysis) -> dict[str, str]:
    """By the key of each."""
    own = {country.id: country.name for country in analysis.populations}
    keys = (area.place.name + LIBRARY_MARK for area in world.areas().values())
    return {"": "Each area's own country", **own, **{key: key for key in keys}}


def country_box() -> DropDown:
    box = DropDown("Value the areas on", "Whose life table, norms and discount rate value the deaths.")
    box.setMinimumContentsLength(22)
    box.setMaxVisibleItems(16)
    return box


def _match_words(bases: list[Basis]) -> str:
    if not bases:
        return "None known: left out"
    return f"{bases[0].country.name}, {', '.join(editions(bases)) or 'in the workbook'}"


def _holding(analysis: Analysis, name: str) -> Analysis:
    """After an edit that may have brought an area, or cleared its country."""
    return with_dataset(analysis, KEY, holding_countries(analysis, find_dataset(analysis, KEY, name)))


@dataclass(frozen=True)
class _Deaths(DeathsBinding):
    def changed(self, analysis: Analysis, change: Callable[[DeathSheet], DeathSheet]) -> Change:
        done = super().changed(analysis, change)
        return (
            done if done.analysis is analysis else done._replace(analysis=_holding(done.analysis, self.name))
        )


@dataclass(frozen=True)
class _Small(DatasetTable):
    """Causes and areas have a row for each that the deaths have."""

    def table(self, analysis: Analysis) -> Table | None:
        table = super().table(analysis)
        if table is None or self.schema is PEOPLE:
            return table
        dataset = find_dataset(analysis, KEY, self.name)
        return table if checked(dataset.deaths).table is None else listing(dataset, self.schema)

    def problems(self, document: Document) -> list[Problem]:
        ours = (problem for problem in document.problems if problem.table == KEY)
        places = ((problem, *place_of(problem)) for problem in ours)
        return [
            p._replace(column=key)
            for p, name, table, key in places
            if (name, table) == (self.name, self.schema.key)
        ]


@dataclass(frozen=True)
class _People(_Small):
    def paste_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change | None:
        """Some of the grid's own columns, without the areas, go to the cursor."""
        if (keys := titled_keys(block.rows, PEOPLE)) and "area" not in keys:
            return None
        areas = sets_of(find_dataset(analysis, KEY, self.name)).keys[AREA].levels
        return self.replaced(analysis, read(people_kind(areas)).made)


def _bases_by_area(analysis: Analysis, dataset: Dataset) -> dict[str, list[Basis]]:
    """Nothing while the table or a country has an error."""
    try:
        valued = valued_for_checks(analysis, dataset)
    except InputError:
        return {}
    return {area: [] for area in valued.unmatched} | valued.bases_by_area()


@dataclass(frozen=True)
class _Areas(_Small):
    """Countries are saved by their keys, and shown by their names."""

    def table(self, analysis: Analysis) -> Table | None:
        if (table := super().table(analysis)) is None:
            return None
        bases = _bases_by_area(analysis, find_dataset(analysis, KEY, self.name))
        words = tuple(
            _match_words(bases[area]) if area in bases else None for area in map(cell_text, table["area"])
        )
        table = table.with_column(
            "country", (key and country_name(analysis, cell_text(key)) for key in table["country"])
        )
        return replace(table, schema=_WITH_MATCHES, cells=(*table.cells, words))

    def saved(self, document: Document) -> Table | None:
        return None

    def edited(self, analysis: Analysis, table: Table) -> Analysis:
        """A country that is typed gets its key, or is refused with those that are near."""
        shown, held, known = self.table(analysis), super().table(analysis), Countries(analysis)
        assert shown is not None and held is not None
        if table.cells[:-1] == shown.cells[:-1]:
            raise InputError("That column shows the match. To change it, type a country under “Valued on”.")
        keys: dict[Cell, Cell] = {None: None, **dict(zip(shown["country"], held["country"], strict=True))}
        cells = [keys[name] if name in keys else known.key_of(cell_text(name)) for name in table["country"]]
        table = replace(table, schema=AREAS, cells=table.cells[:-1]).with_column("country", cells)
        return _holding(super().edited(analysis, table), self.name)


class InputTab(QWidget):
    def __init__(
        self, held: Held, name: str, binding: Callable[[str], SheetBinding], words: str = ""
    ) -> None:
        super().__init__()
        self.held, self.words = held, label(words, "muted")
        self.grid = Grid(held.document, name, lambda _: binding(held.dataset.name))
        self.tools, self.body = row((self.words, 1)), row((self.grid, 1))
        self.setLayout(layout := column(self.tools, (self.body, 1)))
        layout.setContentsMargins(0, SPACING, 0, 0)

    def add_tools(self, *tools: QWidget) -> None:
        for tool in tools:
            self.tools.addWidget(tool)

    def refresh(self) -> None:
        self.grid.refresh()


class DeathsTab(InputTab):
    def __init__(self, held: Held) -> None:
        super().__init__(held, "Deaths of each set", partial(_Deaths, KEY))
        offer_column_actions(self.grid)
        self.spans = DropDown(SPANS.label, "Such as 2018–2019 and 2019–2020.")
        self.spans.setMinimumContentsLength(22)
        self.spans.activated.connect(self._choose_spans)
        self._caption = caption(SPANS.label, self.spans)
        self.add_tools(self._caption, self.spans)

    def _choose_spans(self) -> None:
        self.held.edit(
            "say what the periods are", lambda dataset: dataset.put(SPANS, self.spans.currentData())
        )

    def refresh(self) -> None:
        super().refresh()
        dataset = self.held.dataset
        periods = () if checked(dataset.deaths).table is None else sets_of(dataset).keys[YEAR].levels
        said = cell_text(dataset.settings.get(SPANS.label))
        offer(self.spans, _SPANS, said.casefold())
        for widget in (self._caption, self.spans):
            widget.setVisible(bool(said) or any(pair[2] for pair in overlapping_periods(periods)))
        source = dataset.deaths.source.describe()
        self.words.setText(
            f"Source: {source}. A cell's menu changes the bands, a column's role, or what is a total."
        )


class CausesTab(InputTab):
    def __init__(self, held: Held) -> None:
        words = (
            "SMR 1 and qCM 100% mean that those who died were otherwise as healthy as anyone of their age. "
            "For COVID-19 the paper tries SMR 1.5 with qCM 90%."
        )
        super().__init__(held, "SMR and qCM of each cause", lambda name: _Small(KEY, name, CAUSES), words)


class AreasTab(InputTab):
    def __init__(self, held: Held) -> None:
        words = "Type a country under “Valued on” to correct a match, or an area under “Merged into” or “Lies within”."
        super().__init__(held, "Areas", lambda name: _Areas(KEY, name, AREAS))
        self.layout().addWidget(label(words, "muted"))  # type: ignore[union-attr]
        self.country = country_box()
        self.country.activated.connect(self._choose)
        self.year = DropDown(
            LIBRARY_YEAR.label, "Which of a country's life tables values each year's deaths."
        )
        self.year.setMinimumContentsLength(16)
        self.year.activated.connect(self._choose_year)
        self.norms = DropDown(
            LIBRARY_NORMS.label, "For the library's countries that have no norms of their own."
        )
        self.norms.setMinimumContentsLength(12)
        self.norms.activated.connect(self._choose_norms)
        self._of_library = (
            caption("Library's life tables", self.year),
            self.year,
            caption("Norms", self.norms),
            self.norms,
        )
        self.add_tools(caption("Value the areas on", self.country), self.country, *self._of_library)
        for first, second in pairwise((self.country, self.year, self.norms, self.grid)):
            self.setTabOrder(first, second)

    def _choose(self) -> None:
        analysis, key = self.held.document.analysis, self.country.currentData()
        if key != self.held.dataset.get(COUNTRY):
            self.held.edit("choose the country", lambda dataset: valuing_all_on(analysis, dataset, key))

    def _choose_year(self) -> None:
        text = self.year.currentData()
        self.held.edit(
            "choose the life tables' year",
            lambda d: d.put(LIBRARY_YEAR, LIBRARY_YEAR.parse(text) if text else None),
        )

    def _choose_norms(self) -> None:
        text = self.norms.currentData()
        self.held.edit(
            "choose the norms", lambda d: d.put(LIBRARY_NORMS, LIBRARY_NORMS.parse(text) if text else ())
        )

    def refresh(self) -> None:
        super().refresh()
        analysis, dataset = self.held.document.analysis, self.held.dataset
        chosen, year = dataset.get(COUNTRY), cell_text(dataset.settings.get(LIBRARY_YEAR.label))
        held = {chosen: country_name(analysis, chosen)} if chosen else {}
        offer(self.country, country_options(analysis) | held, chosen)
        periods = {edition.period for area in world.areas().values() for edition in area.editions}
        years = sorted({"", *filter(str.isdigit, periods), year})
        offer(self.year, {one: one or "Nearest to each year" for one in years}, year)
        norms = cell_text(dataset.settings.get(LIBRARY_NORMS.label))
        names = dict.fromkeys(["", *(found.name for found in norm_sets() if found != mean_set()), norms])
        offer(self.norms, {name: name or "Own, or the mean" for name in names}, norms)
        bases = (basis for own in _bases_by_area(analysis, dataset).values() for basis in own)
        is_used = bool(year or norms) or any(map(is_of_library, bases))
        for widget in self._of_library:
            widget.setVisible(is_used)


class PeopleTab(InputTab):
    def __init__(self, held: Held) -> None:
        words = "For rates per 100,000. An area with no row here takes the file's population, or else the library's."
        super().__init__(held, "Populations", lambda name: _People(KEY, name, PEOPLE), words)
        text = "Copy the areas and their populations, with or without headings or years, and press this."
        self.add_tools(
            button("Import…", self.choose_file),
            button("Update…", self.update_table, UPDATE_TIP),
            button("Paste a table", self.paste, text),
        )

    def _take(self, read: Callable[[TableKind], Imported | None]) -> None:
        with dialogs.reporting(self, "The populations were not imported"):
            areas = sets_of(self.held.dataset).keys[AREA].levels
            if imported := read(people_kind(areas)):
                table = imported.made
                self.held.edit("import populations", lambda dataset: dataset.with_table(table))
                self.held.document.said.emit(
                    f"Populations for {len(set(table['area'])):,} of {len(areas):,} areas."
                )

    def choose_file(self) -> None:
        self._take(lambda kind: import_table(self, kind, "Import populations"))

    def update_table(self) -> None:
        old = self.held.dataset.table(PEOPLE).source
        self._take(lambda kind: import_table(self, kind, "Update the populations", old=old))

    def paste(self) -> None:
        self._take(lambda kind: read_pasted(self, clipboard_text(), kind))
