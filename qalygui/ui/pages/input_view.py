"""What the pages of the three input tables share: one country or all, with its problems and its source."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import ClassVar

from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QToolButton, QWidget

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Schema, Table, TableRef
from qalygui.analysis.editing import edits
from qalygui.charts.chart import Chart
from qalygui.ui.document import Document
from qalygui.ui.pages.all_countries import AllCountriesView
from qalygui.ui.pages.one_country import OneCountryView
from qalygui.ui.pages.source_editor import SourceEditor
from qalygui.ui.widgets.basic import (
    MARGIN,
    SPACING,
    Banner,
    ElidedLabel,
    button,
    column,
    label,
    row,
    tip,
)
from qalygui.ui.widgets.controls import DropDown
from qalygui.ui.widgets.focus import commit_typing
from qalygui.ui.widgets.form_dialog import FormDialog
from qalygui.ui.widgets.problem_banner import apply_repair
from qalygui.ui.widgets.view import View

_REPAIRS_SHOWN = 2
_STEPS = {"life_table": "life tables", "norms": "quality of life", "deaths": "deaths"}


class _Switch(QToolButton):
    """The chosen one is underlined, since a dark theme hardly shows that a button is down."""

    def __init__(self, title: str, help_text: str) -> None:
        super().__init__()
        self.setText(title)
        self.setCheckable(True)
        self.setToolTip(tip(help_text))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.isChecked():
            with QPainter(self) as painter:
                accent = self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
                painter.fillRect(1, self.height() - 3, self.width() - 2, 3, accent)


class InputView(View):
    schema: ClassVar[Schema]
    import_kind: ClassVar[str]
    about: ClassVar[str]
    """One line on what the table holds."""
    how_to_fill: ClassVar[str]
    """What to do while the table is blank."""
    optional: ClassVar[Mapping[str, Sequence[str]]] = {}
    """The title of each tick box, and the columns that show unless it is clear."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._shown: tuple[str, Table] | None = None
        self._problems: list[Problem] = []
        self.one = OneCountryView(document, self.schema, self.ref, self.optional)
        self.grid, self.chart, self.boxes = self.one.grid, self.one.chart, self.one.boxes
        self.all: AllCountriesView | None = None
        """Made when it is first wanted."""
        self._views = QStackedWidget()
        self._views.addWidget(self.one)
        self.banner, self.source = Banner(), SourceEditor(document, self.ref)
        self.summary, about = ElidedLabel(label(role="heading")), ElidedLabel(label(role="muted"))
        font = self.summary.font()
        font.setPointSizeF(font.pointSizeF() * 1.2)
        self.summary.setFont(font)
        about.setText(self.about)
        heading = column(self.summary, about)
        heading.setSpacing(2)
        self.one_button = _Switch("One country", "The table of the country in view, with its chart.")
        self.all_button = _Switch("All countries", "A column for each country, as in inputs.xlsx.")
        group, switches = QButtonGroup(self), row(self.one_button, self.all_button)
        switches.setSpacing(0)
        group.addButton(self.one_button)
        group.addButton(self.all_button)
        self.one_button.setChecked(True)
        self.all_button.toggled.connect(self._show_all)
        self._options = row(*self.boxes.values())
        self.borrow_button = button("Borrow…", self.borrow, "Use a copy of another country's table here.")
        importing = button("Import…", self.import_file, "Read this table from a file, as it was published.")
        newer = "Update from a newer file: read it with the same choices, and see what differs first."
        self.update_button = button("Update…", self.update_from_file, newer)
        for each in (importing, self.update_button, self.borrow_button):
            each.setMinimumWidth(each.fontMetrics().horizontalAdvance(each.text()) + MARGIN)
        tools = row(
            switches,
            self._options,
            None,
            importing,
            self.update_button,
            *self.extra_buttons(),
            self.borrow_button,
        )
        layout = column(heading, *self.extra_rows(), tools, (self._views, 1), self.banner, self.source)
        layout.setContentsMargins(MARGIN, SPACING + 2, MARGIN, SPACING)
        self.setLayout(layout)
        self.setFocusProxy(self.one)

    def _show_all(self, is_wanted: bool) -> None:
        commit_typing()
        if self.all is None:
            self.all = AllCountriesView(self.document, self.schema)
            self.all.single_wanted.connect(self.one_button.click)
            self._views.addWidget(self.all)
            self._options.addWidget(self.all.figure)
        self.all.follow_cursor()
        self.all.figure.setVisible(is_wanted)
        for box in self.boxes.values():
            box.setVisible(not is_wanted)
        view = self.all if is_wanted else self.one
        self._views.setCurrentWidget(view)
        self.setFocusProxy(view)
        self._shown = None
        self.refresh()
        view.setFocus()

    def extra_rows(self) -> list[QWidget]:
        return []

    def extra_buttons(self) -> list[QWidget]:
        return []

    def chart_of(self, table: Table, country: str) -> Chart | None:
        raise NotImplementedError

    def summary_of(self, population: Population) -> str:
        raise NotImplementedError

    def ref(self, analysis: Analysis) -> TableRef:
        return TableRef(analysis.current.name, self.schema.key)

    def refresh(self) -> None:
        shows_all = self.all is not None and self.all_button.isChecked()
        (self.all if self.all and shows_all else self.grid).refresh()
        population = self.document.analysis.current
        name, table = population.name, population.table(self.schema.key)
        self.borrow_button.setEnabled(len(self.document.analysis.populations) > 1)
        self._show_problems(self._to_tell(name))
        if self._shown == (name, table):
            return
        same_country = self._shown is not None and self._shown[0] == name
        self._shown = name, table
        self.summary.setText(f"{name}: {self.summary_of(population)}")
        self.source.refresh()
        self.update_button.setVisible(any(p.layout and not p.lender for p in table.source.parts().values()))
        if not shows_all:
            self.one.show_columns_of(table, same_country)
            self.chart.show_chart(self.chart_of(table, name), "The chart appears as you enter figures.")

    def _to_tell(self, country: str) -> list[Problem]:
        """This table's problems; or, once it has nothing grave, the next table that is still blank."""
        own = [problem for problem in self.document.problems if problem.country == country]
        here = [problem for problem in own if problem.table == self.schema.key]
        if here and here[0].severity != "notice":
            return here
        return [problem for problem in own if problem.code == "missing"][:1] or here

    def _show_next_step(self, problem: Problem) -> None:
        """A blank table is a step still to take, and no mistake."""
        if problem.table != self.schema.key:
            step = _STEPS[problem.table]
            go = partial(self.document.pointed_at.emit, problem)
            self.banner.say(
                f"This table is ready. {problem.country} still needs {step}.", actions={f"Go to {step}": go}
            )
        elif any(map(self.document.analysis.current.table(problem.table).has, ("male", "female"))):
            self.banner.say(problem.sentence(), actions={"Show me": partial(self.reveal, problem)})
        else:
            self.banner.say(self.how_to_fill)

    def _show_problems(self, problems: list[Problem]) -> None:
        if problems == self._problems:
            return
        self._problems = problems
        if not problems:
            self.banner.say("")
            return
        first = problems[0]
        if first.code == "missing":
            self._show_next_step(first)
            return
        actions: dict[str, Callable[[], object]] = {
            repair.label: partial(apply_repair, self.document, repair)
            for repair in first.repairs[:_REPAIRS_SHOWN]
        }
        actions |= {"Show me": partial(self.reveal, first)} if first.rows else {}
        more = f" ({len(problems) - 1} more)" if problems[1:] else ""
        self.banner.say(first.sentence() + more, first.severity, actions)

    def reveal(self, problem: Problem) -> None:
        (self.all if self.all and self.all_button.isChecked() else self.grid).reveal(problem)

    def import_file(self) -> None:
        from qalygui.ui.importing.dialog import import_files

        commit_typing()
        import_files(self.document, self, kind=self.import_kind)

    def update_from_file(self) -> None:
        from qalygui.ui.importing.updating import update_from_file

        commit_typing()
        update_from_file(self.document, self, self.schema.key)

    def borrow_dialog(self) -> FormDialog[str]:
        analysis = self.document.analysis
        names = [name for name in analysis.names if name != analysis.current.name]
        lenders = DropDown("Country to borrow from")
        lenders.addItems(names)

        def describe(name: str) -> str:
            return f"{analysis.by_name[name].table(self.schema.key).source.describe()}."

        intro = f"Replace this table of {analysis.current.name} with a copy of another country's:"
        dialog = FormDialog(self, "Borrow", intro, row(lenders), lenders.currentText, "Borrow", describe)
        lenders.currentIndexChanged.connect(lambda: dialog.check())
        return dialog

    def borrow(self) -> None:
        commit_typing()
        if (lender := self.borrow_dialog().ask()) is not None:
            self.document.edit(f"borrow from {lender}", lambda a: edits.borrow(a, self.ref(a), lender))
