"""The record of where some figures came from: what a file says of its publisher, its title and its country."""

import re
from collections.abc import Sequence

import numpy as np

from qalygui.analysis.data.source import Source
from qalygui.analysis.data.table import column_letters
from qalygui.files.importing.layout import IGNORE, Label
from qalygui.files.importing.pages import NUMBER, Page
from qalygui.files.importing.questions import Chooser, listing
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.reader.names import TABLE_NUMBER
from qalygui.parsing.headings import is_code
from qalygui.parsing.measures import measures_in
from qalygui.parsing.periods import NOT_THE_PERIOD
from qalygui.parsing.places import place_mentioned, places_named
from qalygui.parsing.sexes import without_sex
from qalygui.parsing.words import fold, is_total

_FOOTER_ROWS = 60
_TITLE_LENGTHS = range(15, 250)
_TITLES_LOOKED_AT = 8
_PUBLISHER = re.compile(
    r"(?:(?:data )?sources?|quelle|fuente|fonte|bron|kilde|källa|lähde|źródło) ?: *(.{2,120})$|"
    r"(?:©|\(c\) |copyright:? ) *(?!©)(.{3,100}?)(?:,? \d{4}.*)?$",
    re.IGNORECASE,
)
_FOOTNOTE_MARKS = re.compile(r"(?<=[a-z]{3})\d(?:, ?\d)*(?![\w-])")
_DATASET = re.compile(r"Dataset: (.+)")
_WONDER = re.compile(r"wonder\.cdc\.gov|CDC WONDER")
_WONDER_PLACES = re.compile(r"(?:\w+ ){0,2}(?:States|Census Regions|HHS Regions|Urbanization): (.+)")
_PLACE_CODE = re.compile(r" \([\w-]+\)")
_LIFE_TABLE = re.compile(r"life tables?|sterbetafel|tables? de mortalite|ta[bv]\w+ (?:\w+ )?d[ei] mortali")
_NOT_A_TITLE = re.compile(r"notes?\b|\d\. |this |these |warning|contents|back to")


def _footer(page: Page) -> list[str]:
    lines = (page.line(row) for row in range(max(0, page.height - _FOOTER_ROWS), page.height))
    return [text for line in lines if len(line) == 1 for text in line.values()]


def _title(titles: Sequence[str], footer: Sequence[str]) -> str:
    """The first line above the table that speaks of what it holds."""
    for title in titles[:_TITLES_LOOKED_AT]:
        folded = fold(title)
        is_about = measures_in(title) or _LIFE_TABLE.search(folded)
        if (
            is_about
            and len(title) in _TITLE_LENGTHS
            and not (_NOT_A_TITLE.match(folded) or _PUBLISHER.match(title))
        ):
            cut = NOT_THE_PERIOD.search(title.lower())
            title = TABLE_NUMBER.sub("", title[: cut.start() if cut and cut.start() else None])
            return _FOOTNOTE_MARKS.sub("", title).strip(" ,;.:-–")
    return next((match[1] for line in footer if (match := _DATASET.match(line))), "")


def _publisher(lines: Sequence[str]) -> str:
    if any(map(_WONDER.search, lines)):
        return "CDC WONDER"
    match = next(filter(None, map(_PUBLISHER.match, lines)), None)
    return (match[1] or match[2]).strip(" ,;.") if match else ""


def _area_of_query(footer: Sequence[str]) -> str:
    """CDC WONDER lists what was asked for. A query that names no places is of the whole country."""
    if "Query Parameters:" not in footer or not any(map(_WONDER.search, footer)):
        return ""
    asked = [match[1] for match in map(_WONDER_PLACES.match, footer) if match]
    if not asked:
        return "United States"
    return "; ".join(_PLACE_CODE.sub("", places) for places in asked)


def _file_source(pages: Sequence[Page], titles: Sequence[str]) -> Source:
    """Cited by the publisher and the title where the file gives them, and otherwise by its name."""
    pages = list(dict.fromkeys(pages))
    footer = _footer(pages[0])
    names = "; ".join(dict.fromkeys(page.name for page in pages))
    title, publisher = _title(titles, footer), _publisher([*titles, *footer])
    if len(pages) > 1:  # the title is the first sex's
        title = without_sex(title)
    credits = [line for line in footer[-6:] if _PUBLISHER.match(line)]  # a caveat may mention any place
    place = place_mentioned(titles[:_TITLES_LOOKED_AT], pages[0].file, credits)
    area = place.name if place else ""
    return Source(
        citation=", ".join(filter(None, (publisher, title or names))),
        area=_area_of_query(footer) or area,
        file="; ".join(dict.fromkeys(page.file for page in pages)),
        sheet="; ".join(dict.fromkeys(page.sheet for page in pages if not page.is_only_sheet)),
    )


def unread_columns(long: Long) -> list[str]:
    """The headings of the numbers beside the tables that have no role, and the measures that are left out."""
    names = [
        level for own in long.layout.meanings.values() for level, meant in own.items() if meant == IGNORE
    ]
    names = [name for name in names if all(name != age.label for age in long["age"].cat.categories)]
    for table in long.tables():
        page = long.files.page(table)
        used = {
            column for other in long.layout.tables if other[:2] == table[:2] for column in other.columns()
        }
        has_numbers = (page.kinds[table.first : min(table.last + 1, table.first + 500)] == NUMBER).any(axis=0)
        headings = {column: text for row in table.headings for column, text in page.line(row).items()}
        unread = (column for column in np.flatnonzero(has_numbers).tolist() if column not in used)
        names += [headings.get(column) or f"column {column_letters(column)}" for column in unread]
    return list(dict.fromkeys(names))


def _note_the_rest(long: Long, chooser: Chooser) -> None:
    if others := unread_columns(long):
        chooser.note(f"Not read: {listing(others, 8)}.")
    for table in long.tables():
        page = long.files.page(table)
        taken = {row for other in long.layout.tables if other[:2] == table[:2] for row in other.headings}
        ends = [
            other.first for other in long.layout.tables if other[:2] == table[:2] and other.first > table.last
        ]
        near = [*table.skipped, *range(table.last + 1, min([page.height, table.last + 30, *ends]))]
        rows = [
            row + 1
            for row in near
            if row not in taken and (page.kinds[row, list(table.figures)] == NUMBER).any()
        ]
        if rows:
            place = f"row {rows[0]} has" if len(rows) == 1 else f"row {rows[0]} and others after it have"
            chooser.note(f"{page.name}: {place} figures, but no part in this table.")
    for label in (label for table in long.tables() for label in table.labels):
        if label.role == "sex" and label.is_titled:
            chooser.note("The sex was taken from a title, or from the name of the sheet or file.")
        elif (
            label.role == "sex"
            and label.columns
            and {"1", "2"} <= set(long.levels[label.name])
            and not chooser.meaning(label.name, "1")
        ):
            chooser.note("The sexes are numbered: 1 is read as males and 2 as females.")


def _area(long: Long, named: Sequence[tuple[Label, str]]) -> str:
    """The level of the finest label of areas, else any place."""
    areas = [(label, level) for label, level in named if label.role == "area" and not is_total(level)]
    areas = [(label, level) for label, level in areas if not level.isdecimal()]
    if areas:
        return _without_code(
            min(areas, key=lambda pair: (is_code(pair[0].name), -len(long.levels[pair[0].name])))[1]
        )
    others = [level for label, level in named if not label.is_constant or len(long.levels[label.name]) > 1]
    return next((level for level in others if places_named(level, codes=False)), "")


def _without_code(name: str) -> str:
    """``Sweden`` for ``00 Sweden``, and ``Quebec`` for ``Quebec, place of occurrence``."""
    name = re.sub(r"^\d+ +(?=[^\W\d])", "", name)
    first, _, rest = name.partition(", ")
    return first if rest.islower() and not places_named(name) and places_named(first, codes=False) else name


def source_of(
    long: Long, named: Sequence[tuple[Label, str]], period: str, chooser: Chooser, parts: Sequence[Long] = ()
) -> Source:
    """``named`` has the labels with one level. ``parts`` are all that was read, where ``long`` is only the first."""
    _note_the_rest(long, chooser)
    source = _file_source([page for part in parts or [long] for page in part.pages()], long.titles())
    return source._replace(
        area=_area(long, named) or source.area,
        period=period,
        cells=long.cell_range(),
        note=" ".join(note.text for note in chooser.notes if not note.is_kept),
        left_out=tuple(chooser.omissions),
    )
