"""Where a file's figures are, and what labels each. Rows and columns count from 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from qalygui.files.sheets import TextFormat

IGNORE, TOTAL, NOT_TOTAL, UNKNOWN = "ignore", "total", "not total", "unknown"
"""What a level may mean, besides an age, a sex, a period or another name."""
FIGURES = "figures"
"""The role of a column whose heading does not say what it measures."""
BLANK = "(blank)"
"""How a blank level is shown, and typed."""
WAS_SCALED = "times before"
"""The answer that stands for last year's unit, so that this year's is asked."""
ALL = "all"
SEVERAL = " + "
COLUMN, SECTION, TABLE, FILE = "Column", "Section", "Table", "File"
"""The names of the labels that have none in the file."""

LABEL_ROLES = {
    "age": "Age",
    "sex": "Sex",
    "year": "Year or date",
    "area": "Area",
    "cause": "Cause",
    "option": "Option",
    "draw": "Draw",
    "measure": "What is measured",
    "label": "Another label",
}


class Label(NamedTuple):
    """It comes from ``columns``, from heading ``rows``, from the table's banners, or else is ``text`` throughout.

    Several columns or rows are joined. Labels may share their cells: "Men, 0–19" gives a sex and an age.
    """

    name: str
    role: str
    columns: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()
    is_banner: bool = False
    text: str = ""
    fill: bool = False
    """A blank cell takes the label above it, or in a heading row the one to its left."""
    shift: int = 0
    """For headings typed over the middle of their columns: how many columns earlier each starts."""
    is_titled: bool = False
    """``text`` is from a title, or the name of the sheet or file. A newer file has its own."""

    @property
    def is_constant(self) -> bool:
        return not (self.columns or self.rows or self.is_banner)


class Seen(NamedTuple):
    """The words by which a table is found again in a newer file."""

    headings: Mapping[int, str]
    """Over each of its columns, without years and dates."""
    before: str = ""
    after: str = ""
    """The labels of the rows of figures that stood next to it, and were left out."""
    skipped: Sequence[str] = ()
    """Those of the rows of figures within it that were left out."""


class Table(NamedTuple):
    """A rectangle of figures."""

    file: int
    """Its file's place among those that are read together."""
    sheet: str
    first: int
    last: int
    figures: Mapping[int, str]
    """Each column's role. With none, each row is one death."""
    labels: tuple[Label, ...] = ()
    headings: tuple[int, ...] = ()
    banners: tuple[int, ...] = ()
    """Rows with only a label, which holds for the rows below."""
    skipped: tuple[int, ...] = ()
    only: Mapping[int, str] = {}
    """By column, the texts that mark its rows among another table's."""
    seen: Seen | None = None

    def columns(self) -> list[int]:
        return sorted({*self.figures, *(column for label in self.labels for column in label.columns)})


class Layout(NamedTuple):
    kind: str
    tables: tuple[Table, ...] = ()
    text: TextFormat = TextFormat()
    decimal: str = ""
    """The decimal mark, which says what 1,234 is. Blank where nothing has needed one."""
    meanings: Mapping[str, Mapping[str, str]] = {}
    """By label and level, where a level does not mean what it says."""
    keep: Mapping[str, tuple[str, ...]] = {}
    """The levels to read, by label."""
    added: tuple[str, ...] = ()
    """The labels whose levels are all added up."""
    answers: Mapping[str, str] = {}
    """Every other choice, by the name of its flag."""
    checksum: str = ""
    """Of the files that it was made for. On others, its tables are found by their headings."""
    flags: Wishes | None = None
    """In place of tables, where only the choices of an import are known. They are applied to a guess."""

    def labels(self) -> Iterator[Label]:
        return (label for table in self.tables for label in table.labels)

    def meaning(self, name: str, level: str, meaning: str) -> Layout:
        """With one level's meaning. A blank one takes it back."""
        own = {**self.meanings.get(name, {}), level: meaning}
        own = {text: meant for text, meant in own.items() if meant}
        return self._replace(meanings={**self.meanings, name: own})

    def keeping(self, name: str, levels: tuple[str, ...], are_added: bool = False) -> Layout:
        keep = {other: kept for other, kept in {**self.keep, name: levels}.items() if kept}
        added = [other for other in self.added if other != name] + [name] * are_added
        return self._replace(keep=keep, added=tuple(added))

    def answering(self, key: str, answer: str) -> Layout:
        answers = {**self.answers, key: answer}
        return self._replace(answers={flag: given for flag, given in answers.items() if given})


class Wishes(NamedTuple):
    """What a command or a call asks for, in the user's words. It changes a layout, whether guessed or saved."""

    sheets: tuple[str, ...] = ()
    areas: tuple[str, ...] = ()
    """Values to find under any heading."""
    columns: tuple[str, ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    """Headings or roles, each with a value to keep."""
    roles: tuple[tuple[str, str], ...] = ()
    meanings: tuple[tuple[str, str], ...] = ()
    answers: tuple[tuple[str, str], ...] = ()
    text: TextFormat = TextFormat()
