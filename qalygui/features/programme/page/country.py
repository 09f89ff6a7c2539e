"""Choosing a programme's country: the list, and the dialog of an import, which asks where the file does not say."""

from PySide6.QtWidgets import QWidget

from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.library import world
from qalygui.analysis.library.matching import LIBRARY_MARK, Countries
from qalygui.errors import InputError
from qalygui.features.programme import settings
from qalygui.features.programme.country import named_country, places_in
from qalygui.features.programme.schemas import KEY
from qalygui.features.programme.stored import settings_for
from qalygui.files.importing.kinds import whole_table
from qalygui.files.importing.layout import Layout
from qalygui.files.importing.pages import Files
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.pages.parts import caption
from qalygui.ui.widgets.basic import Banner, row
from qalygui.ui.widgets.controls import DropDown

_NO_COUNTRY = "The table names no country. On which should its deaths be valued?"


class CountryList(DropDown):
    """The workbook's countries, then the library's. The data of each item is its key."""

    def __init__(self) -> None:
        super().__init__(
            "Valued on", "The country whose life table, norms and discount rate value the deaths."
        )
        self._own: dict[str, str] = {}
        self.setPlaceholderText("Choose…")
        self.setMaxVisibleItems(16)

    def show_country(self, analysis: Analysis, key: str) -> None:
        if (own := {country.id: country.name for country in analysis.populations}) != self._own:
            self._own = own
            of_library = [area.place.name + LIBRARY_MARK for area in world.areas().values()]
            self.clear()
            for value, title in [*own.items(), *zip(of_library, of_library, strict=True)]:
                self.addItem(title, value)
            self.insertSeparator(len(own))
            self.view().setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 36)
        self.setCurrentIndex(self.findData(key) if key else -1)


def _offer(analysis: Analysis, deaths: DeathTable) -> tuple[str, str]:
    """The key of the country to offer, if there is a likely one; and the question, if the file leaves one."""
    places, known = places_in(deaths.labels, deaths.source), Countries(analysis)
    held = settings.held_country(settings_for(analysis, deaths))
    if held in analysis.by_id or held.endswith(LIBRARY_MARK):
        return held, "" if places else _NO_COUNTRY
    try:
        if named := named_country(analysis, places):
            return named, ""
    except InputError as error:
        return known.key_of_whole(places), f"{error} On which country should they be valued?"
    return analysis.current.id, _NO_COUNTRY


class ProgrammeDialog(TableDialog):
    def __init__(
        self,
        parent: QWidget,
        analysis: Analysis,
        files: Files | None,
        title: str,
        saved: Layout | None = None,
    ) -> None:
        super().__init__(parent, files, whole_table(KEY), title, saved)
        self._analysis, self._offered = analysis, ("", "")
        self.country, self.asking = CountryList(), Banner()
        self.country.setMinimumContentsLength(24)
        self.country.currentIndexChanged.connect(self._allow)
        self.below.addLayout(
            row(caption("Value the deaths on", self.country), self.country, (self.asking, 100), None)
        )
        self.setTabOrder(self.country, self.add)
        self.changed.connect(self._follow_table)

    def _follow_table(self) -> None:
        """What the user chose stays for as long as the table names the same places."""
        self.country.setEnabled(self.imported.table is not None)
        if (
            self.imported.table is not None
            and (offer := _offer(self._analysis, self.imported.table)) != self._offered
        ):
            key, question = self._offered = offer
            self.country.show_country(self._analysis, key)
            self.asking.say(question)
        self._allow()

    def _allow(self) -> None:
        self.add.setEnabled(self.imported.table is not None and bool(self.country.currentData()))
