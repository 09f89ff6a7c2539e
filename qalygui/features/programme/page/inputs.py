"""The tabs that hold the deaths and the costs, and the ways to fill them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.editing.paste import Block
from qalygui.analysis.editing.paste_layout import titled_keys
from qalygui.errors import InputError
from qalygui.features.programme import settings
from qalygui.features.programme.arranging import says_averted
from qalygui.features.programme.schemas import COSTS, KEY
from qalygui.features.programme.stored import dataset_of, settings_for, with_deaths
from qalygui.ui.document import Document
from qalygui.ui.grid import Grid
from qalygui.ui.grid.sheet import Change, Read, Selection
from qalygui.ui.pages.dataset_grids import DatasetTable, DeathsBinding, offer_column_actions
from qalygui.ui.pages.parts import caption
from qalygui.ui.widgets.basic import SPACING, ElidedLabel, Item, button, column, label, row
from qalygui.ui.widgets.controls import Choice

Actions = Mapping[str, Callable[[], object]]
_FIGURES = {"averted": "Deaths averted", "deaths": "Deaths"}
_FIGURES_HELP = "Deaths averted are against having no programme. Deaths need one option to be the comparator."


@dataclass(frozen=True)
class _Costs(DatasetTable):
    def paste_headed(self, analysis: Analysis, block: Block, at: Selection, read: Read) -> Change | None:
        """Some of the grid's own columns, without the options, go to the cursor."""
        from qalygui.features.programme.cost_files import COSTS_KIND

        if (keys := titled_keys(block.rows, COSTS)) and "option" not in keys:
            return None
        return self.replaced(analysis, read(COSTS_KIND).made)


@dataclass(frozen=True)
class _Deaths(DeathsBinding):
    def replaced(self, analysis: Analysis, table: DeathTable) -> Analysis:
        return with_deaths(settings_for(analysis, table), table)


def _figures(analysis: Analysis) -> str:
    try:
        deaths = dataset_of(analysis).deaths
    except InputError:
        return ""
    return settings.FIGURES.get(analysis) or (
        "averted" if says_averted(deaths.measure, deaths.labels) else "deaths"
    )


class InputTab(QWidget):
    def __init__(self, grid: Grid, first: list[Item], actions: Actions, source: Callable[[], Source]) -> None:
        super().__init__()
        self.grid, self._source_of = grid, source
        self._source = ElidedLabel(label(role="muted"))
        self.buttons = {title: button(title, action) for title, action in actions.items()}
        self.setLayout(layout := column(row(*first, *self.buttons.values()), (grid, 1), self._source))
        layout.setContentsMargins(0, SPACING, 0, 0)

    def refresh(self) -> None:
        self.grid.refresh()
        source = self._source_of()
        self._source.setText(f"Source: {source.in_full()}" if source.citation else "")


def deaths_tab(document: Document, actions: Actions) -> InputTab:
    grid = Grid(
        document, "Deaths under each option", lambda analysis: _Deaths(KEY, dataset_of(analysis).name)
    )
    offer_column_actions(grid)
    figures = Choice(
        document, "what the figures are", _FIGURES, _figures, settings.FIGURES.put, _FIGURES_HELP
    )
    figures.setMinimumContentsLength(13)
    first: list[Item] = [caption("The figures are", figures), figures, None]
    return InputTab(grid, first, actions, lambda: dataset_of(document.analysis).deaths.source)


def costs_tab(document: Document, actions: Actions) -> InputTab:
    grid = Grid(
        document, "Costs of each option", lambda analysis: _Costs(KEY, dataset_of(analysis).name, COSTS)
    )
    advice = label("Optional. With a year, a row is discounted; with none, it is a present value.", "muted")
    return InputTab(grid, [(advice, 1)], actions, lambda: dataset_of(document.analysis).table(COSTS).source)
