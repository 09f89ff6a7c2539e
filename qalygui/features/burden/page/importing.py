"""The dialog that makes a burden table of a file or a paste."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.data.phrases import listed, place
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.library.matching import Countries
from qalygui.features.burden.edits import holding_countries, listing, name_for, new_dataset
from qalygui.features.burden.notes import unmatched_words
from qalygui.features.burden.page.controls import offer
from qalygui.features.burden.page.inputs import country_box, country_options
from qalygui.features.burden.schemas import AREAS, CAUSES, KEY
from qalygui.features.burden.sets import AREA, NOT_STATED
from qalygui.features.burden.valuing import country_name
from qalygui.files.importing.kinds import whole_table
from qalygui.files.importing.pages import Files
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.pages.parts import caption
from qalygui.ui.widgets.basic import Banner, button, row

ONE_COUNTRY = 2
"""The dialog's result when the user wants the other importer."""


def updated(analysis: Analysis, old: Dataset, table: DeathTable) -> Dataset:
    new = replace(old, deaths=new_dataset(analysis, table, old.name).deaths)
    return holding_countries(analysis, new.with_table(listing(new, CAUSES)).with_table(listing(new, AREAS)))


class BurdenDialog(TableDialog):
    def __init__(
        self, parent: QWidget, analysis: Analysis, files: Files, has_other_use: bool = False
    ) -> None:
        super().__init__(parent, files, whole_table(KEY), "Import deaths for Burden")
        self._analysis, self._known = analysis, Countries(analysis)
        self._areas, self._keys = list[str](), dict[str, str]()
        self.country, self.matches = country_box(), Banner()
        self.country.activated.connect(self._show_matches)
        self.below.addLayout(
            row(caption("Value the areas on", self.country), self.country, (self.matches, 100), None)
        )
        if has_other_use:
            text = "Choose one set of these deaths as the ages at death of a country."
            self.buttons.addWidget(button("Use for one country…", lambda: self.done(ONE_COUNTRY), text))
        self.setTabOrder(self.country, self.add)
        self.changed.connect(self._follow_table)

    def _follow_table(self) -> None:
        self.country.setEnabled(self.imported.table is not None)
        if (table := self.imported.table) is None:
            return
        label = table.find(AREA)
        areas = label.present() if label else [table.source.area or NOT_STATED[AREA]]
        if areas != self._areas:
            self._areas, self._keys = areas, self._known.keys_of_areas(areas)
            offer(self.country, country_options(self._analysis), self._likely_country())
        self._show_matches()

    def _likely_country(self) -> str:
        """Where most areas are no countries: the one that they lie in, or else the one in view."""
        if 2 * len(self._keys) >= len(self._areas):
            return ""
        return self._known.key_of_whole(self._areas) or self._analysis.current.id

    def _show_matches(self) -> None:
        self.matches.say(*self._match_words())

    def _match_words(self) -> tuple[str, str]:
        found = {area: country_name(self._analysis, key) for area, key in self._keys.items()}
        if chosen := self.country.currentData():
            name = place(country_name(self._analysis, chosen))
            text = f"All the deaths are valued on the life table and norms of {name}."
            if chosen in (self._known.key_of_whole(self._areas), *self._keys.values()):
                return text, "notice"
            return (
                f"{text} The file does not name that country, so check that it is the right one.",
                "warning",
            )
        pairs = listed([f"{area} → {name}" for area, name in found.items()], 3)
        text = f"Matched: {pairs}. " if found else ""
        if unmatched := [area for area in self._areas if area not in found]:
            return (
                f"{text}{unmatched_words(unmatched)}: left out until you choose one under Areas.",
                "warning",
            )
        return f"{text}You can correct a match under Areas.", "notice"

    def maker(self) -> Callable[[], Dataset]:
        """What makes the table that was accepted. It may run on another thread."""
        table, analysis, chosen = self.imported.table, self._analysis, self.country.currentData()
        assert table is not None
        return lambda: new_dataset(analysis, table, name_for(analysis, table), chosen)
