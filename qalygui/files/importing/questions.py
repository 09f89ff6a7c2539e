"""The decisions of an import. Each is shown, and one that the file does not settle is asked."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qalygui.analysis.data.problems import Severity
from qalygui.analysis.data.source import Omission
from qalygui.analysis.data.state import Analysis
from qalygui.errors import InputError
from qalygui.files.importing.layout import ALL, BLANK, SEVERAL, Layout
from qalygui.parsing.words import fold

KEEP, MEANING = "where", "label"
"""The keys of the choices of a label's levels, and of what one level means."""
ADDED_UP = "all, added up"
_MOST_LISTED = 60


class Choice(NamedTuple):
    key: str
    """Also the name of its flag."""
    title: str
    options: Mapping[str, str]
    """Each answer, with its words in the window."""
    chosen: tuple[str, ...] = ()
    """Nothing while it waits for an answer."""
    several: bool = False
    """More than one option may be chosen, to be added up."""
    label: str = ""
    level: str = ""
    """What a choice of ``KEEP`` or ``MEANING`` is about. A meaning may be typed."""

    def flag(self) -> str:
        if self.key == KEEP:
            return f'--where "{self.label}=…"'
        return f'--label "{self.level or BLANK}=…"' if self.key == MEANING else f"--{self.key}"

    def answered(self, layout: Layout, values: Sequence[str]) -> Layout:
        """The layout with this choice made. No value takes the answer back."""
        if self.key == KEEP:
            are_added = ADDED_UP in values
            return layout.keeping(self.label, () if are_added else tuple(values), are_added)
        if self.key == MEANING:
            return layout.meaning(self.label, self.level, "".join(values))
        if self.key == "separator":
            return layout._replace(decimal=DECIMAL_MARKS[self.level]["".join(values)] if values else "")
        return layout.answering(self.key, SEVERAL.join(values))


DECIMAL_MARKS = {",": {"thousands": ".", "decimals": ","}, ".": {"thousands": ",", "decimals": "."}}
"""By the separator in a figure such as 1,234, and by what it marks."""


class Question(InputError):
    """``why`` says what is open. The whole message also says how a command answers."""

    def __init__(self, why: str, choice: Choice) -> None:
        options = [ALL if option == ADDED_UP else option or BLANK for option in choice.options]
        super().__init__(f"{why} Choose with {choice.flag()}: {listing(options)}.")
        self.why, self.choice = why, choice._replace(chosen=())


class Note(NamedTuple):
    severity: Severity
    text: str
    is_kept: bool = False
    """It is among the source's omissions, and so needs no place in its note."""
    flag: str = ""
    """What changes it, in a command."""


@dataclass
class Chooser:
    """Takes each decision from the layout's answers, else from the file; and keeps what there is to say."""

    layout: Layout
    analysis: Analysis | None = None
    """It may lend a life table its younger ages."""
    country: str = ""
    """Whose the figures will be, where that is known."""
    choices: list[Choice] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    omissions: list[Omission] = field(default_factory=list)

    def answer(self, key: str) -> str:
        return self.layout.answers.get(key, "")

    def meaning(self, label: str, level: str) -> str:
        return self.layout.meanings.get(label, {}).get(level, "")

    def offer(self, choice: Choice) -> None:
        same = (choice.key, choice.label, choice.level)
        self.choices[:] = [*(c for c in self.choices if (c.key, c.label, c.level) != same), choice]

    def pick(
        self,
        key: str,
        title: str,
        options: Mapping[str, str] | Iterable[str],
        default: str = "",
        why: str = "",
    ) -> str:
        """The answer, else the default. With neither, it is a Question."""
        choice = Choice(key, title, options if isinstance(options, Mapping) else {o: o for o in options})
        if answer := self.answer(key):
            if len(fitting := matching(answer, list(choice.options))) != 1:
                raise Question(
                    f"“{answer}” {'fits several' if fitting else 'is not one'} of the choices.", choice
                )
            default = fitting[0]
        if not default:
            raise Question(why, choice)
        self.offer(choice._replace(chosen=(default,)))
        return default

    def note(self, text: str, severity: Severity = "notice", flag: str = "", is_kept: bool = False) -> None:
        if all(note.text != text for note in self.notes):
            self.notes.append(Note(severity, text, is_kept, flag))

    def omit(self, omission: Omission, severity: Severity = "warning") -> None:
        """Say it now, and keep it with the table, where it shows beside every result."""
        if omission not in self.omissions:
            self.omissions.append(omission)
            self.note(omission.what, severity, is_kept=True)

    def doubt(self, text: str, deaths: float | None = None) -> None:
        self.omit(Omission("doubtful", text, deaths=deaths))


def meaning_of(label: str, level: str, options: Mapping[str, str], chosen: str = "") -> Choice:
    chosen_ones = (chosen,) if chosen else ()
    return Choice(MEANING, f"“{level or BLANK}” is", options, chosen_ones, label=label, level=level)


def listing(names: Sequence[str], most: int = _MOST_LISTED, between: str = "; ") -> str:
    more = f"{between}and {len(names) - most:,} more" if len(names) > most else ""
    return between.join(names[:most]) + more


def matching(answer: str, options: Sequence[str]) -> list[str]:
    """The options that an answer names: exactly, else whatever its case and accents, else by whole words."""
    answer = "" if answer == BLANK else answer
    found = [option for option in options if option == answer]
    found = found or [option for option in options if fold(option) == fold(answer)]
    return found or [option for option in options if answer and mentions(option, answer)]


def mentions(text: str, phrase: str) -> bool:
    return re.search(rf"(?<!\w){re.escape(fold(phrase))}(?!\w)", fold(text)) is not None
