"""Which country the figures go to, and where a new one gets what it lacks."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.norm_sets import mean_set, norm_sets
from qalygui.analysis.data.own_deaths import OTHER_SEX
from qalygui.analysis.data.parameters import parse_rate
from qalygui.analysis.data.rates import agency_rate
from qalygui.analysis.data.state import DEFAULT_RATE, Analysis
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.analysis.library import world
from qalygui.analysis.library.norms import norms_for, sets_for
from qalygui.files.importing import adding
from qalygui.files.importing.deaths.joining import completes
from qalygui.files.importing.effects import place_of, relatives, suggested_name
from qalygui.files.importing.imported import TABLE_KEYS, Imported
from qalygui.files.importing.layout import Layout
from qalygui.files.importing.questions import KEEP
from qalygui.parsing.numbers import percent_text
from qalygui.ui.importing.choice_form import make_searchable
from qalygui.ui.widgets.basic import SPACING, label, tip
from qalygui.ui.widgets.controls import DropDown

_LENDING = {"life_table": "Life table from", "norms": "Quality of life from", "deaths": "Ages at death from"}
_THINGS = {"life-table": "life table", "norms": "norms", "deaths": "deaths"}
_LIBRARY = "\0library:"
"""Starts the data of an item from the library, where no country's name can."""
_STRETCH = {"country": 3, "norms": 3, "rate": 0, "each": 0}


def _count_areas(imported: Imported) -> int:
    """Under the label of areas; with none, under the first that tells the file's tables apart."""
    roles = {label.name: label.role for label in imported.layout.labels()}
    choices = (choice for choice in imported.choices if choice.key == KEEP)
    return next((len(c.options) for c in sorted(choices, key=lambda c: roles.get(c.label) != "area")), 0)


class Destination(QWidget):
    changed = Signal()

    def __init__(self, analysis: Analysis, from_page: bool = False) -> None:
        super().__init__()
        self._analysis, self._from_page = analysis, from_page
        self._imported = Imported(Layout("life-table"))
        self._is_named = False
        self._picked: set[str] = set()
        self._areas = 0
        self.country = self._country_box()
        self.lenders = {key: self._lender_box(key) for key in _LENDING}
        self.rate = QLineEdit(percent_text(DEFAULT_RATE))
        self.rate.setMaximumWidth(85)
        self.rate.setAccessibleName("Discount rate")
        self.rate.textEdited.connect(lambda: self._pick("rate"))
        self.like = DropDown("Other tables of new countries from")
        self.like.addItem("The library", "")
        for name in analysis.names:
            self.like.addItem(name, name)
        self.each = QCheckBox()
        self.each.setToolTip(
            tip("Each area becomes a country. One that is already here has its life table replaced.")
        )
        self.each.toggled.connect(self._arrange)
        titles = {"country": "Country", **_LENDING, "rate": "Discount rate"}
        titles |= {"like": "Norms, deaths and discount rate from", "each": ""}
        self._fields: dict[str, QWidget] = {"country": self.country, **self.lenders}
        self._fields |= {"rate": self.rate, "like": self.like, "each": self.each}
        self._labels = {
            key: label(title, "heading" if key == "country" else "plain") for key, title in titles.items()
        }
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(SPACING + 2)
        self._grid.setVerticalSpacing(2)
        for position, (key, field) in enumerate(self._fields.items()):
            self._labels[key].setWordWrap(False)
            self._grid.addWidget(self._labels[key], 0, position)
            self._grid.addWidget(field, 1, position)
            field.hide()  # all of them at once would widen the dialog
            self._labels[key].hide()

    def _country_box(self) -> DropDown:
        box = DropDown("Country", "A country in this workbook, or the name of a new one")
        box.setEditable(True)
        box.setMinimumContentsLength(5)
        box.setInsertPolicy(DropDown.InsertPolicy.NoInsert)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.addItems(self._analysis.names)
        if editor := box.lineEdit():
            editor.setPlaceholderText("Type a name, or pick one")
        box.editTextChanged.connect(self._named)
        return box

    def _lender_box(self, key: str) -> DropDown:
        box = DropDown(_LENDING[key], "This is recorded in the workbook's sources, and can be replaced later")
        box.setMaxVisibleItems(18)
        box.setMinimumContentsLength(5)
        for population in self._analysis.populations:
            if not any(p.table == key and p.severity == "error" for p in check_country(population).problems):
                box.addItem(population.name, population.name)
        box.addItem("Leave blank for now", "")
        if key == "norms":
            offered = {str(number): found.name for number, found in enumerate(norm_sets())}
        else:
            offered = {code: area.place.name for code, area in world.areas().items()}
            offered = {
                c: n for c, n in offered.items() if key != "deaths" or world.areas()[c].edition().has_deaths
            }
        for code, name in offered.items():
            box.addItem(f"Library: {name}", _LIBRARY + code)
        make_searchable(box)
        if editor := box.lineEdit():
            editor.editingFinished.connect(lambda: box.setEditText(box.itemText(box.currentIndex())))
        box.activated.connect(lambda: self._pick(key))
        return box

    def _pick(self, key: str) -> None:
        self._picked.add(key)
        self._arrange()

    @property
    def name(self) -> str:
        return " ".join(self.country.currentText().split())

    @property
    def is_new(self) -> bool:
        return self._analysis.find(self.name) is None

    @property
    def takes_each_area(self) -> bool:
        return self.each.isChecked() and self._areas > 1

    def follow(self, imported: Imported) -> None:
        self._imported = imported
        self._areas = _count_areas(imported) if imported.kind == "life-table" else 0
        self.each.setText(f"Add all {self._areas:,} areas")
        if not self._is_named and not imported.error:
            with QSignalBlocker(self.country):
                self.country.setEditText(suggested_name(imported, self._analysis, self._from_page))
        self._arrange()

    def fix_country(self, name: str) -> None:
        self.country.setEditText("")
        self.country.setEditText(name)

    def _named(self) -> None:
        self._is_named = bool(self.name)
        self._arrange()

    def _arrange(self) -> None:
        lacking = adding.lacking(self._analysis, self.name, self._imported)
        sex = self._imported.only_sex if self._imported.kind == "life-table" else ""
        other = {"male": "Females from", "female": "Males from"}
        self._labels["life_table"].setText(other.get(sex, _LENDING["life_table"]))
        for key, box in self.lenders.items():
            if key not in self._picked:
                box.setCurrentIndex(
                    next((n for n in map(box.findData, self._likely_lenders(key)) if n >= 0), 0)
                )
            if editor := box.lineEdit():
                editor.setCursorPosition(0)
        if "rate" not in self._picked:
            self.rate.setText(percent_text(self._likely_rate(lacking)))
        shown = {"country"} if self._imported.error else {"country", *lacking, *["rate"] * self.is_new}
        shown |= {"each"} if self._areas > 1 else set()
        shown = {"like", "each"} if self.takes_each_area else shown
        for position, (key, field) in enumerate(self._fields.items()):
            field.setVisible(key in shown)
            self._labels[key].setVisible(key in shown)
            self._grid.setColumnStretch(position, _STRETCH.get(key, 2) if key in shown else 0)
        self._grid.setColumnStretch(len(self._fields), 4 if len(shown) < 3 else 0)
        self.changed.emit()

    def _likely_lenders(self, key: str) -> list[str]:
        """The place's own tables come first. A stranger's mortality is no default: it would decide the result."""
        place = place_of(self.name)
        if key == "norms":
            own = [str(norm_sets().index(found)) for found in sets_for(self.name)]
        else:
            own = [place.code] if place and key == "life_table" else []
        mean = _LIBRARY + str(norm_sets().index(mean_set()))
        last = {"life_table": "", "norms": mean}.get(key, self._analysis.current.name)
        return [*(_LIBRARY + code for code in own), *relatives(self._analysis, self.name), last]

    def _likely_rate(self, lacking: list[str]) -> float:
        """That of the one country that lends everything, as ``--like`` has it; else the place's own."""
        lenders = {self.lenders[key].currentData() for key in lacking}
        alone = lenders if len(lenders) == 1 else ()
        kin = filter(None, map(self._analysis.find, (*alone, *relatives(self._analysis, self.name))))
        rates = (cell for other in kin if isinstance(cell := other.facts["discount"][0], float))
        place = place_of(self.name)
        return next(rates, agency_rate(place).rate if place else DEFAULT_RATE)

    def outcome(self) -> str:
        """What pressing the button will do, or InputError saying what stands in the way."""
        if self.takes_each_area:
            return f"Adds up to {self._areas:,} countries, and replaces the life tables of any that are here."
        thing = _THINGS[self._imported.kind]
        if self.is_new:
            name = edits.valid_name(self._analysis, self.name)
            parse_rate(self.rate.text())
            return f"Adds {name} as a new country. What it borrows is recorded in its sources."
        sex = self._imported.only_sex
        population = self._analysis.population(self.name)
        table = population.table(TABLE_KEYS[self._imported.kind])
        is_filled = any(table.has(column.key) for column in table.schema.columns if not column.identifies)
        if self._imported.kind == "deaths" and sex:
            if completes(self._imported, table):
                return f"Adds the {sex} deaths to {population.name}'s {OTHER_SEX[sex]} deaths."
            if is_filled:
                return f"Replaces all the deaths of {population.name} with those of {sex}s. Undo brings the old back."
        verb = "Replaces" if is_filled else "Fills in"
        return f"{verb} the {sex + ' ' if sex else ''}{thing} of {population.name}. Undo brings the old back."

    def apply(self, analysis: Analysis) -> Analysis:
        lacking = adding.lacking(analysis, self.name, self._imported)
        added = adding.add(analysis, self._imported, self.name, {key: self._lent(key) for key in lacking})
        if not self.is_new:
            return added
        return edits.set_fact(added, added.country, "discount", parse_rate(self.rate.text()))

    def _lent(self, key: str) -> str | Table:
        """A country's name, or a table from the library."""
        chosen: str = self.lenders[key].currentData()
        if not chosen.startswith(_LIBRARY):
            return chosen
        code, place = chosen.removeprefix(_LIBRARY), place_of(self.name)
        if key == "norms":
            found = norm_sets()[int(code)]
            table = found.table()
            return (
                norms_for(place, found)
                if place
                else replace(table, source=table.source.lent_by(found.country))
            )
        area = world.areas()[code]
        table = (world.life_table if key == "life_table" else world.deaths)(
            adding.edition_for(area, self._imported)
        )
        return table if area.place == place else edits.lent(table, area.place.name)
