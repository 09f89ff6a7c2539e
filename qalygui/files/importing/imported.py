"""What an import yields, before it joins a country."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.table import DeathsUnit
from qalygui.errors import InputError
from qalygui.files.importing.layout import Layout
from qalygui.files.importing.questions import Choice, Note
from qalygui.model import Array
from qalygui.parsing.bands import Band

if TYPE_CHECKING:
    from qalygui.files.importing.reader.long import Ledger

KINDS = {"life-table": "Life table", "deaths": "Deaths", "norms": "Quality of life"}
TABLE_KEYS = {"life-table": "life_table", "deaths": "deaths", "norms": "norms"}


class LifeTable(NamedTuple):
    q: Array
    """One-year probabilities for every age."""
    modelled: tuple[bool, ...]
    """For each age, whether q is ours and not the file's."""
    published_e: dict[int, float]
    """The file's own life expectancy by age, where it has one."""


@dataclass
class Imported:
    """With an ``error``, it holds what was decided before it. One country's figures are by sex, or of ``persons``."""

    layout: Layout
    is_model: bool = False
    table: DeathTable | None = None
    """A whole table of deaths."""
    made: Any = None
    """What a feature's own kind of table gives."""
    life_tables: dict[str, LifeTable] = field(default_factory=dict)
    banded: dict[str, dict[Band, float]] = field(default_factory=dict)
    ageless: dict[str, float] = field(default_factory=dict)
    """The deaths of unknown age, under the keys of ``banded``, if there are any."""
    errors: dict[str, dict[Band, float]] = field(default_factory=dict)
    """The standard errors of norms."""
    unit: DeathsUnit | None = None
    source: Source = field(default_factory=Source)
    ledger: "Ledger" = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    error: InputError | None = None
    """A ``Question`` is also the last of the choices."""

    @property
    def kind(self) -> str:
        return self.layout.kind

    @property
    def only_sex(self) -> str:
        sexes = list(self.life_tables or (sex for sex, found in self.banded.items() if any(found.values())))
        return sexes[0] if sexes in (["male"], ["female"]) else ""

    def total(self, sex: str) -> float:
        """The deaths of every age, known or not."""
        return sum(self.banded[sex].values()) + self.ageless.get(sex, 0)

    def settled(self) -> Layout:
        """With every choice that was made for the user written out."""
        layout = self.layout
        for choice in self.choices:
            layout = choice.answered(layout, choice.chosen) if choice.chosen else layout
        return layout

    def checked(self) -> "Imported":
        if self.error:
            raise self.error
        return self


def whose(sex: str) -> str:
    return "Both sexes" if sex == "persons" else f"{sex.capitalize()}s"
