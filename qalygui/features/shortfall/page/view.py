"""The answer for the base case, over the cases, their submission table, and what they are judged by."""

from contextlib import suppress

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from qalygui.analysis.checks import problems_in_lending
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.errors import InputError
from qalygui.features.shortfall import saved, tables, wording
from qalygui.features.shortfall.agencies import agencies
from qalygui.features.shortfall.assessment import Submission, saved_submission
from qalygui.features.shortfall.charts import shortfall_chart
from qalygui.features.shortfall.entry_rates import discounting
from qalygui.features.shortfall.page.basis import BasisTab, PopulationChoice
from qalygui.features.shortfall.page.bindings import reading, writing
from qalygui.features.shortfall.page.cases import CasesGrid
from qalygui.features.shortfall.reference import departures, in_force, reference_notes, sources
from qalygui.features.shortfall.schemas import CASES, CASES_REF, RULE, TABLES
from qalygui.ui.document import Document
from qalygui.ui.pages.parts import Headline, caption, scrolling, sub_tabs
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import MARGIN, SPACING, Banner, SteadyLabel, button, column, holding, label, row
from qalygui.ui.widgets.chart_view import ChartView
from qalygui.ui.widgets.controls import Choice
from qalygui.ui.widgets.problem_banner import ProblemBanner
from qalygui.ui.widgets.table_view import TableView
from qalygui.ui.widgets.view import View

_INVITATION = "How much health does the condition take away?"
_AGENCY = "Sets the rule, the discount rate and the general population, on this page alone. Your cases stay."
_NO_CHART = "Each case will show here as a bar: its remaining QALYs, and its shortfall."
_LEAST_LINES = 14
_WIDTH_FOR_BOTH = 54  # line heights: in less, the chart goes under the results
_MOST_ROWS = 6
_MOST_CAUTIONS = 2
_OWN_TABLES = ("shortfall", *(schema.key for schema in TABLES))


class _Yielding(QWidget):
    """Takes the height that the results leave, down to a few rows."""

    def hasHeightForWidth(self) -> bool:
        return False

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, _LEAST_LINES * self.fontMetrics().lineSpacing())


class _WholeTable(TableView):
    """Never squeezed below the rows that it asks for."""

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.sizeHint().height())


def _with_other_agency(analysis: Analysis, key: str) -> Analysis:
    """Picking the one that is shown must not undo what has been changed since."""
    return analysis if analysis.settings.get(saved.AGENCY.label) == key else saved.with_agency(analysis, key)


class _AgencyChoice(Choice[str]):
    """Asks before it replaces what the user has edited."""

    def _chosen(self, index: int) -> None:
        analysis, agency = saved.set_up(self._document.analysis), list(agencies().values())[index]
        own = saved.own_choices(analysis)
        if own and analysis.settings.get(saved.AGENCY.label) != agency.key:
            text = (
                f"You have changed the {listed(own)}. {agency.name}'s own will replace that. Your cases stay."
            )
            if (
                dialogs.ask(self, "Change the agency", text, [f"Change to {agency.name}", "Cancel"])
                == "Cancel"
            ):
                self._follow()
                return
        super()._chosen(index)


class Page(View):
    uses = frozenset()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._shown: object = None
        self.headline, self.problems, self.cautions = Headline(), ProblemBanner(document), Banner()
        self.departures, self.in_force = Banner(), label(role="muted")
        titles = {key: agency.title for key, agency in agencies().items()}
        self.agency = _AgencyChoice(
            document,
            "Agency",
            titles,
            reading(lambda a: saved.agency_of(a).key),
            writing(_with_other_agency),
            _AGENCY,
        )
        self.population = PopulationChoice(document)
        self.cases = CasesGrid(document)
        self.hint, self.chart = SteadyLabel(label(role="muted")), ChartView("Shortfall of each case")
        self.example = button(
            "Try an example", self._use_example, "Enters three made-up cases. Undo removes them."
        )
        self.result = _WholeTable("Submission table", _MOST_ROWS, frozen=True)
        self.chances = _WholeTable("What the draws give", _MOST_ROWS, frozen=True)
        self.limits = _WholeTable("Limits of each class", _MOST_ROWS)
        self._limits_title = label(role="heading")
        self._limits = holding(column(self._limits_title, self.limits))
        self.basis = BasisTab(document, self._limits)
        self.tabs = sub_tabs("Parts of the shortfall analysis")
        self._lay_out()

    def _lay_out(self) -> None:
        tools = row(
            label("Base case and subgroups", "heading"),
            None,
            self.example,
            self.cases.import_button,
            self.cases.update_button,
            self.cases.draws_button,
        )
        entering = _Yielding()
        self._beside, self._below = (
            row((column(tools, self.hint, (self.cases, 1)), 1), (self.chart, 1)),
            row(),
        )
        entering.setLayout(self._beside)
        self.chart.setMinimumHeight(_LEAST_LINES * self.fontMetrics().lineSpacing())
        heading = row(
            label("Submission table", "heading"),
            None,
            button("Copy", self.result.copy_all, "Copy the table with its headings, for Word or Excel."),
            button("Save…", self.result.save),
        )
        self._results = holding(column(heading, self.result, self.chances))
        first = column(
            self.problems,
            self.cases.banner,
            (entering, 1),
            self._results,
            self._below,
            self.cautions,
            self.departures,
            self.in_force,
        )
        second = column(self.basis, None)
        for title, layout in (("Cases", first), ("Rule and inputs", second)):
            layout.setContentsMargins(0, SPACING, 0, 0)
            self.tabs.addTab(scrolling(layout, title), title)
        choices = row(
            caption("Agency", self.agency),
            (self.agency, 1),
            caption("General population", self.population),
            (self.population, 1),
        )
        self.setLayout(column(self.headline, choices, (self.tabs, 1), margin=MARGIN))

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= _WIDTH_FOR_BOTH * self.fontMetrics().lineSpacing()
        place = self._beside if is_wide else self._below
        if place.indexOf(self.chart) < 0:
            place.addWidget(self.chart, 1)
        super().resizeEvent(event)

    def _use_example(self) -> None:
        self.document.edit("enter the example's cases", saved.example)

    def reveal(self, problem: Problem) -> None:
        in_basis = problem.table == RULE.key or problem.column in self.basis.controls
        self.tabs.setCurrentIndex(1 if in_basis else 0)
        grids = {CASES.key: self.cases, RULE.key: self.basis.rule}
        controls = {"agency": self.agency, "country": self.population, **self.basis.controls}
        if problem.table in grids:
            grids[problem.table].reveal(problem)
        else:
            controls.get(problem.column, self.cases).setFocus()

    def refresh(self) -> None:
        analysis = saved.set_up(self.document.analysis)
        self.cases.refresh()
        self.population.refresh(analysis)
        rests_on = (
            saved.COUNTRY.countries(analysis),
            [analysis.settings.get(setting.label) for setting in saved.SETTINGS],
            [analysis.tables.get(key) for key in _OWN_TABLES],
        )
        if rests_on == self._shown:
            self.basis.rule.refresh()
            return
        self._shown = None
        self._results.hide()  # stale numbers never stay, even after a fault
        self._show_analysis(analysis)
        self._shown = rests_on

    def _show_analysis(self, analysis: Analysis) -> None:
        problems = [problem for problem in self.document.problems if problem.table in _OWN_TABLES]
        for country in saved.COUNTRY.countries(analysis):
            problems += [problem for problem in problems_in_lending(country) if problem.severity != "notice"]
        severity = self.problems.show_first(sorted(problems, key=lambda problem: problem.severity))
        cases = analysis.table(CASES_REF)
        self.example.setVisible(not cases.has("age") and not cases.has("remaining") and len(cases) <= 1)
        with suppress(InputError):  # the banner reports an unusable rate
            rate = discounting(saved.GENERAL["discount"].get(analysis))
            self.hint.setText(f"Remaining QALYs are with current treatment, {rate}.")
        try:
            submission = saved_submission(analysis)
        except InputError as error:
            self._show_nothing("Put right the problem below." if severity == "error" else str(error))
            self.basis.refresh(analysis, None)
        else:
            self._show(submission)
            self.basis.refresh(analysis, submission.terms)

    def _show_nothing(self, reason: str) -> None:
        self.headline.say("No result.", reason)
        self.chart.show_chart(None, "The chart comes back with the result.")
        self.cautions.say("")
        self.departures.say("")
        self.in_force.clear()
        self._limits.hide()

    def _show(self, submission: Submission) -> None:
        terms, rule = submission.terms, submission.terms.rule
        if submission.cases:
            first = submission.cases[0]
            self.headline.say(wording.headline(rule, first), wording.case_words(terms, first))
        else:
            self.headline.say(
                _INVITATION,
                f"Enter the patients' age and remaining QALYs to compare them with {wording.population_words(terms)}.",
            )
        self.chart.show_chart(
            shortfall_chart(submission) if rule.classes or submission.has_result else None, _NO_CHART
        )
        self._show_tables(submission)
        self._show_notes(submission)

    def _show_tables(self, submission: Submission) -> None:
        terms = submission.terms
        notes = [*wording.cautions(submission), *sources(terms), *reference_notes(terms)]
        self.result.show_table(tables.submission_table(submission)._replace(notes=notes))
        self.chances.show_table(tables.chances_table(submission))
        self.chances.setVisible(submission.has_draws)
        self._results.setVisible(bool(submission.cases))
        limits = tables.limits_table(submission)
        self.limits.show_table(limits)
        self._limits_title.setText(limits.title)
        self._limits.setVisible(bool(submission.cases and terms.rule.classes))

    def _show_notes(self, submission: Submission) -> None:
        terms, cautions = submission.terms, wording.cautions(submission)
        if len(cautions) > _MOST_CAUTIONS:
            rest = listed([caution.partition(": ")[0] for caution in cautions[_MOST_CAUTIONS:]])
            cautions = [
                *cautions[:_MOST_CAUTIONS],
                f"The saved table and the report also have notes on {rest}.",
            ]
        self.cautions.say("\n".join(cautions), "warning")
        agency, notes = terms.rule.agency, " ".join(reference_notes(terms))
        self.in_force.setText(in_force(agency))
        if departures(terms):
            self.departures.say(f"This departs from what {agency.name} asks for. {notes}", "warning")
        else:
            self.departures.say(notes)
