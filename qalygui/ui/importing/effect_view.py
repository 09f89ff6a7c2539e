"""The headline before and after an import, and the choice that deaths by sex bring."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from qalygui.analysis.data.method import SETTINGS
from qalygui.analysis.data.own_deaths import only_sex
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.results.valuing import current_result
from qalygui.files.importing.effects import loss_per_death
from qalygui.files.importing.imported import Imported
from qalygui.ui.widgets.basic import Banner, column, label, row, tip

_BY_SEX = SETTINGS["deaths_by_sex"]


class EffectView(QWidget):
    changed = Signal()

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._before = analysis
        self.headline = label(role="heading")
        self.apart = QCheckBox()
        self.apart.setChecked(analysis.settings.get(_BY_SEX.label) != "ignore")
        self.apart.setToolTip(
            tip("This is the option “Deaths by sex”, which holds for all the workbook's countries.")
        )
        self.apart.toggled.connect(self.changed)
        self.others = Banner()
        layout = column(row((self.headline, 1), self.apart), self.others)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.clear()

    def clear(self) -> None:
        for widget in (self.headline, self.apart, self.others):
            widget.hide()

    def show_effect(self, added: Analysis, imported: Imported) -> None:
        """``added`` has the new figures, and their country in view."""
        country = added.country
        self.apart.setVisible(imported.kind == "deaths" and "male" in imported.banded)
        chosen = self.chosen(added)
        apart, pooled = (loss_per_death(_BY_SEX.put(chosen, how), country) for how in ("use", "ignore"))
        both = f" ({apart:.2f}; pooled as in the paper, {pooled:.2f})" if apart and pooled else ""
        sex = only_sex(added.current.deaths)
        self.apart.setText(f"Value them as {sex}s{both}" if sex else f"Value the sexes apart{both}")
        before, after = loss_per_death(self._before, country), loss_per_death(chosen, country)
        figures = " → ".join(f"{loss:.2f}" for loss in (before, after) if loss is not None)
        if (
            before
            and after
            and self._before.population(country).deaths.comorbidity != chosen.current.deaths.comorbidity
        ):
            figures += f", now at {current_result(chosen).scenarios[chosen.scenario_row].words()}"
        self.headline.setText("" if after is None else f"Discounted QALYs lost per death: {figures}")
        self.headline.show()
        self.others.say(self._effect_on_others(chosen), "warning")

    def _effect_on_others(self, chosen: Analysis) -> str:
        """The option holds for the whole workbook."""
        if chosen.settings.get(_BY_SEX.label) == self._before.settings.get(_BY_SEX.label):
            return ""
        others = (other for other in self._before.populations if other.id != chosen.current.id)
        names = [other.name for other in others if other.deaths.has("male")]
        return f"This choice holds for every country, and also changes {listed(names)}." if names else ""

    def chosen(self, added: Analysis) -> Analysis:
        if not self.apart.isHidden():
            added = _BY_SEX.put(added, "use" if self.apart.isChecked() else "ignore")
        return added
