"""What each level of a label is taken to mean, for the user to see and change."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import IGNORE, NOT_TOTAL, TOTAL, UNKNOWN, Layout
from qalygui.files.importing.pages import Files
from qalygui.files.importing.reader.ages import Age, read_ages
from qalygui.files.importing.reader.names import read_sexes
from qalygui.files.importing.reader.reading import levels_of, sides
from qalygui.files.importing.reader.times import read_times
from qalygui.model import AGES
from qalygui.parsing.bands import make_band, parse_band
from qalygui.parsing.words import fold

_WORDS = (TOTAL, NOT_TOTAL, UNKNOWN, IGNORE)
_AGE_KINDS = {"inside": "counted in another row", "other": "not a figure by age", "unread": ""}


class Level(NamedTuple):
    text: str
    meant: str
    is_given: bool
    is_total: bool
    is_unread: bool


def levels_under(files: Files, kind: Kind, imported: Imported, name: str) -> list[Level]:
    layout = imported.layout
    role = next((label.role for label in layout.labels() if label.name == name), "")
    tables = (table for table in layout.tables if any(label.name == name for label in table.labels))
    plain = layout._replace(meanings={})
    texts = levels_of([sides(files.page(table), table, plain) for table in tables]).get(name, [])
    given = layout.meanings.get(name, {})
    decided = {c.level: c.chosen[0] for c in imported.choices if c.label == name and c.level and c.chosen}
    totals = {level for level, meant in {**decided, **given}.items() if meant == TOTAL}
    if imported.table and (label := imported.table.find(name)):
        totals |= label.totals
    levels = []
    for text, meant in zip(texts, _read(texts, name, role, {**decided, **given}, kind), strict=True):
        meant = IGNORE if given.get(text) == IGNORE else meant
        is_total = meant in (TOTAL, "both") if role in ("age", "sex") else text in totals
        is_unread = not meant and (role == "age" or (role == "sex" and bool(text)))
        levels.append(Level(text, meant or given.get(text, ""), text in given, is_total, is_unread))
    return levels


def _read(texts: Sequence[str], name: str, role: str, given: Mapping[str, str], kind: Kind) -> list[str]:
    """In the words that the user would type. Blank for what can't be read."""
    if role == "age":
        wrong = {text for text, meant in given.items() if not (parse_band(meant) or fold(meant) in _WORDS)}
        ages = read_ages(texts, name, {text: meant for text, meant in given.items() if text not in wrong})
        return ["" if age.label in wrong else _words_of(age) for age in ages]
    if role == "sex":
        return [sex.replace("persons", "both") for sex in read_sexes(texts, name, given)]
    if role == "year":
        return [" ".join([when.period, *when.moments]).strip() for when in read_times(texts, name, given)]
    if role == "measure":
        return [kind.figures.get(given.get(text, ""), "") for text in texts]
    return [text if given.get(text, TOTAL) in _WORDS else given[text] for text in texts]


def _words_of(age: Age) -> str:
    return age.band.label() if age.band and age.is_aged else _AGE_KINDS.get(age.kind, age.kind)


def with_meanings(layout: Layout, name: str, typed: Mapping[str, str], kind: Kind) -> Layout:
    """What a level measures is typed as its title. A blank takes a meaning back."""
    words = {word: word for word in _WORDS}
    if any(label.name == name and label.role == "measure" for label in layout.labels()):
        words |= {fold(title): role for role, title in kind.figures.items()}
    own = {**layout.meanings.get(name, {})}
    own |= {level: words.get(fold(text), text.strip()) for level, text in typed.items()}
    own = {level: meant for level, meant in own.items() if meant}
    return layout._replace(meanings={**layout.meanings, name: own})


def continued(first: str, count: int) -> list[str]:
    """Bands as wide as the first, up to the oldest age. What is no closed band is repeated."""
    band = parse_band(first)
    if band is None or band.high is None:
        return [first] * count
    width = band.high - band.low + 1
    bands = (make_band(low, low + width - 1) for low in range(band.low, AGES, width)[:count])
    return [band.label() for band in bands if band]
