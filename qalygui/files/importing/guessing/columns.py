"""Which columns of a rectangle hold labels, which hold figures, and what each label is."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from qalygui.analysis.data.table import column_letters
from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.guessing.ages import bands_in, sample, says_age
from qalygui.files.importing.guessing.finding import Found
from qalygui.files.importing.layout import Label
from qalygui.files.importing.pages import EMPTY, NUMBER, WORDS
from qalygui.files.importing.reader.cells import flags
from qalygui.model import Codes, Mask
from qalygui.parsing.headings import NOTE_HEADING, heading_role, is_code
from qalygui.parsing.icd import is_icd
from qalygui.parsing.measures import FIGURE, STANDARD_ERROR, measure_in
from qalygui.parsing.periods import is_period, periods_among
from qalygui.parsing.places import places_among
from qalygui.parsing.sexes import sex_in, sexes_among
from qalygui.parsing.words import TOTAL, Words, fold, is_total, is_unknown, spaced

_SET_ROLES = ("area", "cause", "option", "draw")
_ALWAYS_LABELS = ("sex", "part_year", "year", "age")
_MOST_MEASURES = 30
_STAMP = Words(r"as of|updated?|last update|extract\w*|created|publi\w+|stand|datenstand|source")
_NOT_AN_AREA = Words("(?:location|place) of (?:death|occurrence|injury)|urbani[sz]ation")
_OF_BIRTH = Words(r"birth|born|cohort|yob|geburts\w*|naissance|nacimiento")
_WIDTH = Words("(?:age|year) (?:interval|span|width)")
_NUMBERING = re.compile(r"(?:[IVX]+|[A-Za-z]|\d\d?|[a-z]\d)[.)]")


class Column(NamedTuple):
    number: int
    heading: str
    texts: list[str]
    """A sample of its cells."""
    filled: list[str]
    """Those that are neither blank nor a mark."""
    numbers: int

    @property
    def is_numeric(self) -> bool:
        return self.numbers * 2 >= len(self.filled)

    @property
    def name(self) -> str:
        """In a corner, the word for the ages that run across, or the table's year, is no name of the column."""
        is_corner = is_period(self.heading) or (
            says_age(self.heading) and not bands_in(self.texts) and not is_code(self.heading)
        )
        return self.heading * (not is_corner) or f"Column {column_letters(self.number)}"


def columns_of(found: Found) -> list[Column]:
    """All but the ages and the empty. Of the words over a column, the lowest that has a role is its heading."""
    rows = sample(
        found.rows[found.is_aged[found.rows]] if found.ages else found.rows,
        150 if len(found.span) < 200 else 10,
    )
    lines = [found.page.line(row, found.span) for row in reversed(found.headings)]
    columns = []
    for number in found.span:
        above = [line[number] for line in lines if number in line]
        heading = above[0] if above else ""
        if heading and not says_figures(heading):
            heading = next(filter(heading_role, above[:2]), heading)
        texts = found.page.texts(number, rows)
        if (any(texts) or heading) and not (found.ages and number in found.ages.columns):
            kinds = found.page.kinds[rows, number].tolist()
            filled = [text for text, kind in zip(texts, kinds, strict=True) if kind in (NUMBER, WORDS)]
            columns.append(Column(number, heading, texts, filled, kinds.count(NUMBER)))
    return columns


@lru_cache(maxsize=10_000)
def says_figures(heading: str) -> bool:
    if heading.isdecimal() or is_total(heading) or is_unknown(heading) or "to date" in fold(heading):
        return True
    if is_code(heading) or heading_role(heading) in _ALWAYS_LABELS:
        return bool(periods_among([heading])) and not is_code(heading)
    folded = fold(spaced(heading))
    is_worded = measure_in(heading) or FIGURE.search(folded) or TOTAL.search(folded) or sex_in(heading)
    is_label = heading_role(heading) in _SET_ROLES and not TOTAL.search(folded)
    return bool(periods_among([heading]) or (is_worded and not is_label))


def use_of(found: Found, column: Column, is_left: bool) -> str:
    """``figures``, ``label`` or nothing. ``is_left``: it stands before the ages, or before the first figures."""
    filled, heading = column.filled, column.heading
    role, numbers = heading_role(heading), column.numbers
    if (NOTE_HEADING.search(fold(spaced(heading))) and role in ("note", "")) or _is_stamp(column):
        return ""
    if _WIDTH.fullmatch(fold(spaced(heading))):
        return ""
    if not filled:
        return "figures" if says_figures(heading) and (any(column.texts) or role == "deaths") else ""
    if not heading and len(filled) * 5 < len(column.texts) and not is_left:  # someone's own sums
        return ""
    if numbers * (4 if role == "deaths" else 2) < len(filled):
        return "label"
    return "figures" if says_figures(heading) else _use_of_numbers(found, column, is_left)


def _is_stamp(column: Column) -> bool:
    return bool(_STAMP.search(fold(spaced(column.heading)))) and len(set(column.filled)) == 1


def _use_of_numbers(found: Found, column: Column, is_left: bool) -> str:
    filled, heading = column.filled, column.heading
    are_whole = all(text.isdecimal() or not is_figure(text) for text in filled)
    are_few = len(set(filled)) * 2 <= len(column.texts)
    role = "" if any(map(str.isdigit, heading)) and not is_left else heading_role(heading)
    if is_left and not role and _number_the_rows(filled) and not is_period(filled[0]):
        return ""
    if is_code(heading):
        return "label" if are_whole or are_few else ""
    if role in _ALWAYS_LABELS or (role in _SET_ROLES and (is_left or (are_whole and " " not in heading))):
        return "label" if are_whole or are_few or is_left else "figures"
    if all(map(is_period, filled)) and (are_few or is_left):
        return "label"
    if not are_few or (len(set(filled)) == 1 and not is_left):
        return "figures"
    return "label" if (is_left and are_whole) or _is_balanced(found, column.number) else "figures"


def _number_the_rows(texts: Sequence[str]) -> bool:
    """Whether they rise by one, but for rows that were passed over."""
    steps = [int(b) - int(a) for a, b in pairwise(texts[:150]) if a.isdecimal() and b.isdecimal()]
    return bool(steps) and min(steps) > 0 and steps.count(1) * 2 > len(steps)


def _is_balanced(found: Found, column: int) -> bool:
    """A code comes once for each age of its set, so all its values are as frequent, or come in runs."""
    codes = pd.factorize(found.page.grid.codes[found.rows, column])[0]
    counts = np.bincount(codes)
    others = codes[codes != counts.argmax()]
    stays = found.ages and len(others) > 20 and (np.diff(others) == 0).mean() > 0.75
    return bool(counts.min() == counts.max() > 2 or stays)


def is_of_flags(column: Column, figures: Sequence[Column]) -> bool:
    """After a column of figures: words without a heading, or letters under the heading of those figures."""
    before = [one.heading for one in figures if one.number < column.number]
    are_letters = all(len(text) <= 2 for text in column.filled)
    return bool(before) and (not column.heading or (are_letters and column.heading == before[-1]))


def misnamed_counts(found: Found, labels: Sequence[Column]) -> list[Column]:
    """Counts may be headed like a label: "disease". A table has each age once in a set, unlike a list of deaths."""
    assert found.ages
    numbered = [
        one
        for one in labels
        if one.number > found.ages.columns[0]
        and heading_role(one.heading) in _SET_ROLES
        and all(map(is_figure, one.filled))
    ]
    others = [one.number for one in labels if one not in numbered]
    cells = pd.DataFrame(found.page.grid.codes[found.rows][:, [*others, found.ages.columns[0]]])
    return numbered if len(cells) >= 10 and not cells.duplicated().any() else []


def role_of(column: Column) -> str:
    """By its heading, where its cells bear that out; else by its cells."""
    levels = list(dict.fromkeys(filter(None, column.texts)))
    role, words = heading_role(column.heading), fold(spaced(column.heading))
    if role in _SET_ROLES:
        return "label" if _NOT_AN_AREA.search(words) else role
    if _are_sexes(levels, column.heading):
        return "sex"
    if _are_times(levels, column.heading):
        return "label" if _OF_BIRTH.search(words) else "year"
    measures = [measure_in(level) for level in levels]
    are_measures = sum(map(bool, measures)) * 2 > len(levels) or any(
        map(STANDARD_ERROR.fullmatch, map(fold, levels))
    )
    if role == "measure" or (
        len(levels) <= _MOST_MEASURES and are_measures and not places_among(levels, codes=False)
    ):
        are_causes = role != "measure" and len(levels) > 1 and set(measures) == {"deaths"}
        return "measure" if not are_causes else "label" if role == "deaths" else "cause"
    if sum(map(is_icd, levels)) * 2 > len(levels) and not is_code(column.heading):
        return "cause"
    are_codes = all(len(level) == 3 and level.isupper() for level in levels) and len(levels) > 1
    are_places = len(places_among(levels, codes=are_codes)) * 2 > len(levels)
    return "area" if are_places and (are_codes or not is_code(column.heading)) else "label"


def _are_sexes(levels: Sequence[str], heading: str) -> bool:
    known = sexes_among(levels, heading)
    has_both = {"male", "female"} <= set(known.values())
    if heading_role(heading) == "sex":
        return has_both or len(known) == len(levels) > 0
    is_few = len(levels) - len(known) <= len(known) > 0 and len(levels) <= 6
    return is_few and (has_both or all(len(level.split()) <= 2 and sex_in(level) for level in levels))


def _are_times(levels: Sequence[str], heading: str) -> bool:
    role = heading_role(heading)
    if not role and is_code(heading) and "date" not in fold(heading):
        return False
    levels = [level for level in levels if not is_total(level)]
    are_numbered = role == "year" and not is_code(heading) and all(level.isdecimal() for level in levels)
    return bool(levels) and (are_numbered or len(periods_among(levels, heading)) * 2 >= len(levels))


def labels_of(found: Found, columns: Sequence[Column], figures_from: int) -> list[Label]:
    rows = found.rows
    stepped = _outline(found, [one for one in columns if one.number < figures_from])
    labels = []
    if stepped:
        name = next((one.heading for one in stepped if one.heading), stepped[0].name)
        labels.append(Label(name, "cause", tuple(one.number for one in stepped)))
    for column in (one for one in columns if one not in stepped):
        is_blank = (found.page.kinds[rows, column.number] == EMPTY) & ~says_total(found, rows)
        fill = column.number < figures_from and _is_written_once(found, column.number, is_blank)
        labels.append(Label(column.name, role_of(column), (column.number,), fill=fill))
    return _without_coarser_dates(_with_named_codes(labels, columns), columns)


def says_total(found: Found, rows: Codes) -> Mask:
    """The rows that a note in the first column calls a total, as in CDC WONDER's files."""
    first = found.span.start
    is_note = (
        first not in (found.ages.columns if found.ages else ())
        and found.page.kinds[rows, first].min() == EMPTY
    )
    if not is_note or (found.page.kinds[rows, first] != EMPTY).mean() > 0.6:
        return np.zeros(len(rows), bool)
    return flags(found.page.labels(first, rows), lambda text: is_total(text) or "all ages" in fold(text))


def _is_written_once(found: Found, column: int, is_blank: Mask) -> bool:
    """Whether blanks mostly follow a label that has just changed, and not a long run of one."""
    codes = found.page.grid.codes[found.rows, column]
    before_blank = np.flatnonzero(~is_blank[:-1] & is_blank[1:])
    is_new = (before_blank == 0) | (codes[before_blank] != codes[before_blank - 1])
    return bool(len(before_blank) and is_new.mean() >= 0.5)


def _outline(found: Found, columns: Sequence[Column]) -> list[Column]:
    """Names that step to the right, each after its number: I. Communicable; A. Infectious; 1. Tuberculosis."""
    stepped = [one for one in columns if not all(one.texts)]
    lines = list(zip(*(one.texts for one in stepped), strict=True))
    names = [[text for text in line if text and not _NUMBERING.fullmatch(text)] for line in lines]
    numbered = sum(any(map(_NUMBERING.fullmatch, line)) for line in lines)
    if len(stepped) < 3 or any(len(own) != 1 for own in names) or numbered * 2 < len(lines):
        return []
    codes = [one for one in columns if one.number == stepped[0].number - 1 and is_code(one.heading)]
    return [*(one._replace(heading="") for one in codes), *stepped]


def _with_named_codes(labels: list[Label], columns: Sequence[Column]) -> list[Label]:
    """A cause's ICD code and its name are one label. Fewer names than codes are chapters, and stay apart."""
    levels: dict[tuple[int, ...], set[str]] = {(one.number,): set(one.filled) for one in columns}
    causes = [label for label in labels if label.role == "cause" and label.columns in levels]
    codes = [
        label for label in causes if sum(map(is_icd, levels[label.columns])) * 2 > len(levels[label.columns])
    ]
    names = [label for label in causes if label not in codes]
    if not codes or not names:
        return labels
    code, name = (max(own, key=lambda label: len(levels[label.columns])) for own in (codes, names))
    if len(levels[name.columns]) < 0.6 * len(levels[code.columns]) or len(levels[code.columns]) < 2:
        return labels
    both = name._replace(columns=code.columns + name.columns, fill=name.fill or code.fill)
    return [both if label is name else label for label in labels if label is not code]


def _without_coarser_dates(labels: list[Label], columns: Sequence[Column]) -> list[Label]:
    """Beside each day, the end of its week is a note: the two are not the first and last day of a period."""
    texts: dict[tuple[int, ...], list[str]] = {(one.number,): one.texts for one in columns}
    dated = {
        label: texts[label.columns]
        for label in labels
        if label.role == "year"
        and any(re.search(r"\d[-/.]\d\d?[-/.]\d", text) for text in texts[label.columns])
    }
    finest = max(dated.values(), key=lambda own: len(set(own)), default=[])

    def is_coarser(label: Label) -> bool:
        own = dated.get(label, finest)
        follows = len(set(zip(own, finest, strict=True))) == len(set(finest))
        return 1 < len(set(own)) < len(set(finest)) and follows and "start" not in fold(label.name)

    return [label for label in labels if not is_coarser(label)]
