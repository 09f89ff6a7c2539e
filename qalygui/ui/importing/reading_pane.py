"""The right half of the dialog: the choices, the table that they give, and the notes."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QSizePolicy

from qalygui.analysis.results.table import ResultTable
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.ui.importing.choice_form import ChoiceForm
from qalygui.ui.importing.preview import chart_of, headline_of, summary_of
from qalygui.ui.widgets import theme
from qalygui.ui.widgets.basic import Banner, column, holding, label
from qalygui.ui.widgets.chart_view import ChartView
from qalygui.ui.widgets.table_view import TableView

_CHART_HEIGHT = 200


class ReadingPane(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.form, self.headline = ChoiceForm(), label()
        self.headline.setFont(label(role="heading").font())
        self.notes = {"warning": Banner(), "notice": Banner()}
        self.differences = TableView("What differs", fit_rows=8)
        self.summary = TableView("The table that is read", fit_rows=10)
        for table in (self.summary, self.differences):
            table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.chart = ChartView("Preview of the figures")
        self.chart.setFixedHeight(_CHART_HEIGHT)
        warnings, notices = self.notes.values()
        parts = self.form, self.headline, warnings, self.differences, self.summary, notices, self.chart
        self.setWidget(holding(column(*parts, None)))

    def show_reading(self, imported: Imported, kind: Kind) -> None:
        is_read = not imported.error
        self.headline.setText(headline_of(imported) if is_read else "Nothing is read yet.")
        self.differences.hide()
        self.summary.setVisible(is_read)
        if is_read:
            self.summary.show_table((kind.preview or summary_of)(imported))
        self.chart.show_chart(chart := chart_of(imported) if is_read else None)
        self.chart.setVisible(chart is not None)
        for severity, banner in self.notes.items():
            texts = [note.text for note in imported.notes if note.severity == severity and is_read]
            banner.say(f"\n{theme.SIGNS[severity]}  ".join(texts), severity)

    def show_differences(self, table: ResultTable | None) -> None:
        self.differences.setVisible(table is not None)
        if table:
            self.differences.show_table(table)
