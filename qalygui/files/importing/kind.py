"""What a kind of table tells the importer of itself."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qalygui.files.importing.layout import Label, Table

if TYPE_CHECKING:
    from qalygui.analysis.results.table import ResultTable
    from qalygui.files.importing.guessing.measures import Sheet
    from qalygui.files.importing.imported import Imported
    from qalygui.files.importing.pages import Page
    from qalygui.files.importing.questions import Chooser
    from qalygui.files.importing.reader.long import Long


class Kind(NamedTuple):
    key: str
    title: str
    labels: Mapping[str, str]
    figures: Mapping[str, str]
    """The roles that its labels and its columns of figures may have, with their titles. The usual figures first."""
    roles_of: Callable[[Sheet], dict[int, str]]
    """Guesses the roles of a table's columns of figures. One that it leaves out is not read."""
    convert: Callable[[Long, Chooser, Imported], None]
    """Fills in the result. It raises InputError, or a Question."""
    levels_of: Callable[[Sequence[str]], dict[str, str]] = lambda levels: {}
    """Guesses the same where a label says what each row measures."""
    role_of: Callable[[str], str] = lambda heading: ""
    """The role of a column, where its heading says that in this kind's own words."""
    amended: Callable[[Page, Table], Table] = lambda page, table: table
    """The last word on a table that was guessed."""
    wholes: tuple[str, ...] = ()
    """The roles of large whole numbers, among which 20,000 is twenty thousand."""
    preview: Callable[[Imported], ResultTable] | None = None
    """What the dialog shows of a feature's own kind of table."""
    is_model: bool = False
    may_be_a_list: bool = False

    @property
    def needs_ages(self) -> bool:
        return "age" in self.labels

    def use_of(self, heading: str) -> str:
        role = self.role_of(heading)
        return "figures" if role in self.figures else "label" if role else ""

    def relabelled(self, label: Label) -> Label:
        role = self.role_of(label.name) or label.role
        return label._replace(role=role if role in self.labels else "label")
