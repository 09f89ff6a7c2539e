"""Who is better off, and by how much: the headline, and the tabs of results and inputs under it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QPushButton

from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.editing import edits
from qalygui.features.inequality import changes, tables
from qalygui.features.inequality.distribution import Distribution, check_distribution
from qalygui.features.inequality.files.example import (
    comes_from_example,
    example_tables,
    is_untouched,
    printed_qale,
    with_example,
)
from qalygui.features.inequality.inputs import (
    AGES_AT_DEATH,
    ALPHA,
    CLASSES_REF,
    GROUPS_REF,
    MAPPING_REF,
    NORMS_REF,
    TOTAL_DEATHS,
    holds_groups,
)
from qalygui.features.inequality.page.inputs import InputTab
from qalygui.features.inequality.page.preview import Preview
from qalygui.features.inequality.page.results import DistributionTab, LossesTab, ResultTab, StepsTab
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.ui.document import Document
from qalygui.ui.pages.parts import scrolling, sub_tabs
from qalygui.ui.widgets import dialogs
from qalygui.ui.widgets.basic import MARGIN, SPACING, Banner, SteadyLabel, button, column, holding, label, row
from qalygui.ui.widgets.focus import commit_typing
from qalygui.ui.widgets.problem_banner import ProblemBanner
from qalygui.ui.widgets.view import EVERY_PARAMETER, View

_EXAMPLE = (
    "This is a published example for England in 2002–2005, whatever country is selected. "
    "Edit or import groups to use your own."
)
_KEPT_EXAMPLE = (
    "These groups are from the published example for England in 2002–2005, whatever country is selected."
)
_NO_GROUPS = "There are no groups. Type them under Edit groups, import a table, or use the example."
_GROUPS = (
    "Rank 1 is the most deprived. Give each group its life expectancy (LE) and disability-free life "
    "expectancy (DFLE), or its own QALE; the rest is optional."
)
_MAPPING = (
    "Optional. A group listed on the left takes the life expectancy of a social class, on the right, in "
    "place of its published one."
)
_NORMS = "Quality of life by age and sex, which is summed over each group's life expectancy."


def _example_norms(analysis: Analysis) -> Analysis:
    return edits.replace_table(analysis, NORMS_REF, example_tables()[NORMS_REF.key])


class Page(View):
    def __init__(self, document: Document) -> None:
        self.preview = preview = Preview(document)  # first, so that it hears of a change before the page does
        super().__init__(document)
        self._distribution: Distribution | None = None
        self._import_notes: tuple[object, str] = (None, "")  # the groups that they speak of, and the words
        self.headline = SteadyLabel(label(role="headline"))
        self.notice, self.banner = Banner(), ProblemBanner(document)
        self.distribution, self.steps, self.losses = (
            DistributionTab(document),
            StepsTab(),
            LossesTab(document),
        )
        groups = {"Reverse the ranks": partial(preview.edit, "reverse the ranks", changes.reverse_ranks)}
        norms = {
            "Use the selected country's norms": partial(
                preview.edit, "take the country's norms", changes.take_norms
            ),
            "Use the example's norms": partial(preview.edit, "take the example's norms", _example_norms),
        }
        self.inputs = {
            "Edit groups": InputTab(preview, _GROUPS, {GROUPS_REF: "Groups"}, groups),
            "Edit classes": InputTab(
                preview, _MAPPING, {MAPPING_REF: "Group mapping", CLASSES_REF: "Classes"}, {}
            ),
            "Edit norms": InputTab(preview, _NORMS, {NORMS_REF: "Group norms"}, norms),
        }
        results = {"Distribution": self.distribution, "Workings": self.steps, "Loss per death": self.losses}
        self._pages: list[ResultTab | InputTab] = [*results.values(), *self.inputs.values()]
        self.tabs = sub_tabs("Parts of the inequality analysis")
        for title, page in zip([*results, *self.inputs], self._pages, strict=True):
            page.setContentsMargins(0, SPACING, 0, 0)
            self.tabs.addTab(scrolling(page, title), title)
        self.tabs.currentChanged.connect(lambda: self.refresh())
        importing_button = button("Import…", self.import_file, "Read a table of groups from a file.")
        self.tabs.setCornerWidget(holding(row(importing_button, self._more())))
        # Problems stand below, so that a grid stays where it is when they come and go.
        self.setLayout(column(self.headline, self.notice, (self.tabs, 1), self.banner, margin=MARGIN))

    def _more(self) -> QPushButton:
        more, menu = QPushButton("More"), QMenu(self)
        more.setAccessibleName("More actions on the groups")
        more.setMenu(menu)
        scale = partial(self.preview.edit, "scale the life table to each group", changes.take_life_table)
        menu.addAction("Paste a table of groups", self.paste_table)
        menu.addAction("Update the groups from a newer file…", self.update_groups)
        menu.addSeparator()
        self._scale = menu.addAction(
            "Give every group the selected country's life table, scaled to its LE", scale
        )
        self._match = menu.addAction(
            "Adjust the factors to match the example's published QALEs", self.match_printed
        )
        menu.addSeparator()
        menu.addAction("Replace with the published example", self.keep_example)
        self._remove = menu.addAction(
            "Remove the groups from the workbook",
            partial(self.document.edit, "remove the groups", changes.without_groups),
        )
        return more

    def keep_example(self) -> None:
        self.document.edit("use the example's groups", with_example)

    def match_printed(self) -> None:
        if self._distribution and (printed := printed_qale(self._distribution)):
            self.preview.edit("match the published QALEs", partial(changes.match_printed, printed=printed))

    def import_file(self, path: Path | None = None) -> None:
        from qalygui.ui.importing.table_dialog import import_table

        self._import(lambda kind: import_table(self, kind, "Import groups", [path] if path else ()))

    def update_groups(self) -> None:
        from qalygui.ui.importing.table_dialog import import_table

        old = self.document.analysis.table(GROUPS_REF).source
        self._import(lambda kind: import_table(self, kind, "Update the groups", old=old))

    def paste_table(self) -> None:
        from qalygui.ui.grid.headed import clipboard_text, read_pasted

        self._import(lambda kind: read_pasted(self, clipboard_text(), kind))

    def _import(self, read: Callable[[Kind], Imported | None]) -> None:
        from qalygui.features.inequality.files.reading import groups_kind

        commit_typing()
        with dialogs.reporting(self, "The groups were not imported"):
            if (imported := read(groups_kind())) is None:
                return
            groups, notes = imported.made, [note.text for note in imported.notes]
            analysis, more = changes.with_groups(self.document.analysis, groups)
            self._import_notes = groups.cells, " ".join([f"Read {len(groups)} groups.", *notes, *more])
            self.document.edit("import groups", lambda _: analysis)
            self.refresh()

    def _forget_notes(self) -> None:
        self._import_notes = None, ""
        self.refresh()

    def _show_notice(self) -> None:
        text, actions = "", {}
        if is_untouched(self.document.analysis):
            text, actions = _EXAMPLE, {"Save it in my workbook": self.keep_example}
        elif self._import_notes[0] == self.document.analysis.table(GROUPS_REF).cells:
            text, actions = self._import_notes[1], {"OK": self._forget_notes}
        elif comes_from_example(self.document.analysis):
            text = _KEPT_EXAMPLE
        if not (text and self.notice.text().endswith(text)):
            self.notice.say(text, actions=actions)

    def refresh(self) -> None:
        analysis, page = self.preview.analysis, self._pages[self.tabs.currentIndex()]
        self.use(*(EVERY_PARAMETER if page is self.losses else ()))
        problems, distribution = check_distribution(analysis) if holds_groups(analysis) else ([], None)
        self._distribution = distribution
        self.headline.setText(tables.headline(distribution) if distribution else "No result yet.")
        self._show_notice()
        self.banner.show_first(
            sorted((p for p in problems if p.severity != "notice"), key=lambda p: p.severity)
        )
        self._scale.setEnabled(holds_groups(analysis))
        self._match.setEnabled(bool(distribution and printed_qale(distribution)))
        self._remove.setEnabled(not is_untouched(self.document.analysis))
        if isinstance(page, InputTab):
            page.refresh()
        elif distribution is None:
            page.explain(
                "The results come back as soon as the problem below is put right." if problems else _NO_GROUPS
            )
        else:
            with page.outcome.computing():
                page.fill(analysis, distribution)

    def reveal(self, problem: Problem) -> None:
        for page in self.inputs.values():
            if problem.table in page.grids:
                self.tabs.setCurrentIndex(self._pages.index(page))
                page.grids[problem.table].reveal(problem)
                return
        tab, control = next(
            (tab, control)
            for words, tab, control in (
                (TOTAL_DEATHS.label, self.losses, self.losses.deaths),
                (AGES_AT_DEATH.label, self.losses, self.losses.ages),
                (ALPHA.label, self.distribution, self.distribution.alpha),
                ("", self.distribution, self.distribution.epsilon),
            )
            if problem.message.startswith(words)
        )
        self.tabs.setCurrentIndex(self._pages.index(tab))
        control.setFocus()
