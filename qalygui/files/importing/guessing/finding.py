"""The rectangles of figures on a sheet, with the rows that head them and the rows that stand between."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.guessing.ages import (
    AgeColumn,
    are_ages_across,
    bands_in,
    sample,
    says_age,
)
from qalygui.files.importing.pages import EMPTY, MARK, NUMBER, WORDS, Page
from qalygui.files.importing.reader.ages import read_ages
from qalygui.files.importing.reader.cells import flags, mapped
from qalygui.model import Codes, Mask
from qalygui.parsing.headings import heading_role, is_code
from qalygui.parsing.measures import measure_in
from qalygui.parsing.periods import is_period, periods_among
from qalygui.parsing.sexes import sex_in
from qalygui.parsing.words import AGE_WORDS, TOTAL, UNKNOWN, Words, fold, is_total

_DEEPEST = 10
_LONGEST_PREAMBLE = 60
_MOST_ROWS_TO_JUDGE = 2000
_FEWEST_ROWS_OF_A_TABLE = 3
_NOTE = re.compile(r"(?i)(?:data )?(?:sources?|(?:foot)?notes?|quellen?|fuentes?|bron|kilde|källa)\b.*:|©")
_OF_HEADINGS = ("age", "sex", "year", "part_year", "cause")
_AGE = Words(AGE_WORDS)


@dataclass
class Found:
    page: Page
    span: range
    """The columns that may belong to it."""
    ages: AgeColumn | None
    headings: list[int]
    is_aged: Mask
    """For each row of the sheet, where the ages run down."""
    stretches: list[Codes] = field(default_factory=list)
    """Its rows of figures, cut wherever rows of words stand between."""
    above: list[list[int]] = field(default_factory=list)
    """The rows of words over each stretch: titles, banners and repeated headings."""

    @property
    def rows(self) -> Codes:
        return np.concatenate(self.stretches)


def rectangles(
    page: Page,
    ages: Sequence[AgeColumn],
    span: range | None = None,
    role_of: Callable[[str], str] = lambda heading: "",
) -> Iterator[Found]:
    """Tables that are printed side by side each start at their own ages. ``role_of`` knows a kind's own headings."""
    span = span or range(page.width)
    panels: Sequence[AgeColumn | None] = [*ages] or [None]
    starts = [span.start, *(one.columns[0] for one in ages[1:]), span.stop]
    for own, (start, end) in zip(panels, pairwise(starts), strict=True):
        yield from _Panel(page, range(start, end), own, role_of).tables()


class _Panel:
    def __init__(
        self, page: Page, span: range, ages: AgeColumn | None, role_of: Callable[[str], str]
    ) -> None:
        self.page, self.span, self.ages, self.role_of = page, span, ages, role_of
        self.kinds = page.kinds[:, span.start : span.stop]
        self.lows = _lowest_ages(page, ages)
        self.is_aged = ~np.isnan(self.lows)
        rows = np.flatnonzero(self.is_aged if ages else (self.kinds == NUMBER).any(axis=1))
        self.numeric = numeric_columns(page, rows, span, ages)
        self.over = _after_the_labels(page, rows, self.numeric) or list(span)
        """The columns over which a row must have words, to head the table."""
        self.is_data = self._under_known_headings(self._without_numbered_headings(self._rows_of_figures()))

    def tables(self) -> Iterator[Found]:
        found = None
        for above, rows in self._stretches():
            headings = self._headings(above)
            if found and all(
                len(self.page.line(row, self.over)) == 1 < len(self.over) - 2 for row in headings
            ):
                headings = []  # a stray word heads no new table
            if (
                found
                and len(headings) < len(found.headings)
                and not any(map(self._is_of_sex_or_time, headings))
            ):
                headings = headings * (
                    not self._differ(headings, found.headings)
                )  # else they are only banners
            if found and headings and self._differ(headings, found.headings):
                yield found
                headings = found.headings[: max(0, len(found.headings) - len(headings))] + headings
                found = None
            elif found and headings:  # repeated headings may carry a banner, and then so may the first
                found.above[0], headings = sorted({*found.above[0], found.headings[-1]}), headings[:-1]
            found = found or Found(self.page, self.span, self.ages, headings, self.is_aged)
            found.stretches.append(rows)
            found.above.append([row for row in above if row not in headings and not self.is_data[row]])
        if found:
            yield found

    def _is_of_sex_or_time(self, row: int) -> bool:
        texts = list(self.page.line(row, self.over).values())
        return any(map(sex_in, texts)) or bool(periods_among(texts)) or bool(bands_in(texts))

    def _differ(self, rows: list[int], others: list[int]) -> bool:
        pairs = zip(reversed(rows), reversed(others), strict=False)
        return not others or any(
            self.page.line(a, self.over) != self.page.line(b, self.over) for a, b in pairs
        )

    def _rows_of_figures(self) -> Mask:
        own = self.page.kinds[:, self.numeric]
        numbers, marks, words = ((own == kind).sum(axis=1) for kind in (NUMBER, MARK, WORDS))
        has_figure = (numbers > 0) | (marks > words)
        if not self.ages:
            is_rule = (numbers == 0) & ~(self.kinds == WORDS).any(axis=1)  # dashes under the headings
            has_title = (self.page.kinds[:, self.over] == EMPTY).all(axis=1) & (self.kinds == WORDS).any(
                axis=1
            )
            return has_figure & ~(is_rule & ~np.maximum.accumulate(numbers > 0)) & ~has_title
        if not self.numeric:  # a list of deaths
            return (self.is_aged | ((self.kinds != EMPTY).sum(axis=1) > 1)) & (
                np.arange(len(own)) >= self.ages.top
            )
        is_shifted = (
            (words > 0) & (self.kinds[:, -1] == NUMBER) & (self.span[-1] not in self.numeric)
        )  # by a comma
        return (self.is_aged & ~self._footnotes(has_figure)) | ((has_figure | is_shifted) & ~self.is_aged)

    def _roles_named(self, row: int) -> int:
        """How many of the kind's roles a row names. A row with a figure that is no year names none."""
        texts = self.page.line(row, self.span).values()
        roles = set(map(self.role_of, texts)) - {""} if len(texts) >= min(2, len(self.span)) else set()
        return 0 if roles and any(is_figure(t) and not is_period(t) for t in texts) else len(roles)

    def _under_known_headings(self, is_data: Mask) -> Mask:
        """Under the kind's own headings, a row is a record even if its figures are mistyped, or look like years."""
        if self.ages:
            return is_data
        named = [min(2, self._roles_named(row)) for row in range(min(len(is_data), _LONGEST_PREAMBLE))]
        if not any(named):
            return is_data
        top = named.index(max(named))
        headings, is_filled = self.page.line(top, self.span), (self.kinds != EMPTY).any(axis=1)
        stub, is_data[top] = min(headings), False
        others = top + 1 + np.flatnonzero((is_filled & ~is_data)[top + 1 :])
        for row in others[:_MOST_ROWS_TO_JUDGE].tolist():
            line, has_begun = self.page.line(row, self.span), is_data[top:row].any()
            is_words = not any(map(is_figure, line.values()))
            is_lone = list(line) == [stub] and len(headings) > 1
            if is_lone or line == headings or (is_words and self._roles_named(row) > 1):
                continue
            if is_words and has_begun and not is_filled[row - 1]:  # another table starts
                break
            is_data[row] = (stub in line or has_begun) and any(map(str.isalnum, "".join(line.values())))
        stubs = self.page.labels(stub)
        is_rule = flags(stubs, lambda text: set(text) == {"-"}) & ~(self.kinds == NUMBER).any(axis=1)
        return is_data & ~is_rule & ~flags(stubs, _NOTE.match)

    def _footnotes(self, has_figure: Mask) -> Mask:
        """A footnote's number looks like an age, but has no figures and does not follow the last age that has."""
        assert self.ages
        last = pd.Series(np.where(has_figure, self.lows, np.nan)).ffill().to_numpy()
        is_bare = self.page.kinds[:, self.ages.columns[0]] == NUMBER
        return is_bare & ~has_figure & (self.kinds == WORDS).any(axis=1) & ~(self.lows > last)

    def _without_numbered_headings(self, is_data: Mask) -> Mask:
        """Years, weeks or ages may head the columns: where the figures start, and where that row comes again."""
        starts = is_data & ~np.append(False, is_data[:-1])
        starts |= is_data & ~self.is_aged & (self.page.kinds[:, self.over] == WORDS).any(axis=1)
        if self.ages:  # before the ages start again
            lows = pd.Series(self.lows)
            starts |= is_data & ~self.is_aged & (lows.shift(-1) <= lows.ffill()).to_numpy()
        waiting = np.flatnonzero(starts)[:_MOST_ROWS_TO_JUDGE].tolist()[::-1]
        while waiting:
            row = waiting.pop()
            if row + 1 < len(is_data) and is_data[row] and self._is_heading(row):
                is_data[row] = False
                own = self.page.grid.codes[row:, self.over[-3:]]
                again = row + np.flatnonzero((own == own[0]).all(axis=1) & ~self.is_aged[row:])
                waiting += [*again[1:_MOST_ROWS_TO_JUDGE].tolist(), row + 1]
        return is_data

    def _is_heading(self, row: int) -> bool:
        line = self.page.line(row, self.span)
        if self.is_aged[row] or _numbers_the_columns(line):
            return _numbers_the_columns(line)
        stubs = [text for column, text in line.items() if column not in self.numeric and not is_figure(text)]
        cells = {column: line[column] for column in self.numeric if column in line}
        numbers = {column: text for column, text in cells.items() if is_figure(text)}
        if any(TOTAL.search(fold(stub)) or UNKNOWN.search(fold(stub)) for stub in stubs[-1:]):
            return len(numbers) > 3 and self._are_times(row, numbers)
        texts, bands = list(cells.values()), bands_in(list(cells.values()))
        are_ages = are_ages_across(texts, bands)
        is_named = len(stubs) <= 2 and any(says_age(stub) or _names_numbers(stub) for stub in stubs)
        is_title = len(stubs) == 1 and len(line) <= 3 and self._is_cut_title(row, line)
        return (
            is_named or is_title or are_ages or count_up([*numbers.values()]) or self._are_times(row, numbers)
        )

    def _are_times(self, row: int, numbers: dict[int, str]) -> bool:
        """Years or dates over columns whose next cells are none."""
        below = [self.page.text(row + 1, column) for column in numbers]
        if numbers and all(map(is_period, numbers.values())):
            return not all(map(is_period, below))
        texts = list(numbers.values())
        are_long = len(texts) > 5 and min(map(len, texts)) >= len("44079") and texts == sorted(set(texts))
        return are_long and len(periods_among(texts, "date")) == len(texts)

    def _is_cut_title(self, row: int, line: dict[int, str]) -> bool:
        """A sentence at the left, with a piece or two that a separator cut from it, over a fuller row."""
        first, fullest = line[min(line)], (self.kinds[row + 1 : row + 4] != EMPTY).sum(axis=1).max(initial=0)
        is_sentence = (
            min(line) < self.over[0] and len(first.split()) > 2 and heading_role(first) not in _OF_HEADINGS
        )
        is_over_words = not (self.page.kinds[row + 1 : row + 2, self.over] == NUMBER).any()
        return (
            is_sentence
            and len(line) <= 3
            and is_over_words
            and (len(line) < fullest or len(first.split()) > 3)
        )

    def _stretches(self) -> Iterator[tuple[list[int], Codes]]:
        """Each with the other rows above it."""
        is_data = self.is_data & (np.arange(len(self.is_data)) >= (self.ages.top if self.ages else 0))
        is_filled = (self.kinds != EMPTY).any(axis=1)
        rows = np.flatnonzero(is_data)
        cuts = np.flatnonzero(np.diff(np.cumsum(is_filled & ~is_data)[rows])) + 1
        stretches = np.split(rows, cuts) if len(rows) else []
        start = 0
        for own in self._of_the_table(stretches):
            yield (start + np.flatnonzero(is_filled[start : own[0]]))[-_LONGEST_PREAMBLE:].tolist(), own
            start = own[-1] + 1

    def _of_the_table(self, stretches: list[Codes]) -> Iterator[Codes]:
        """Where ages run down, rows without any are another table's: if they are many, or stand before "By age"."""
        if not self.ages:
            is_people = (
                stretches[1:] and len(stretches[0]) == 1 and self._says(stretches[0][0], _is_population)
            )
            yield from stretches[bool(is_people) and not self.role_of("population") :]
            return
        first = int(self.is_aged.argmax())
        is_announced = any(
            self._says(row, _speaks_of_age) for row in range(max(self.ages.top, first - 3), first)
        )
        is_elsewhere = False
        for own in stretches:
            is_elsewhere = not self.is_aged[own].any() and (
                is_elsewhere or len(own) >= _FEWEST_ROWS_OF_A_TABLE
            )
            if own[-1] < first and (is_announced or is_elsewhere):
                own = np.array([row for row in own.tolist() if self._says(row, _is_all_ages)], int)
                yield from [own] * bool(len(own))
            elif not is_elsewhere:
                yield own

    def _says(self, row: int, test: Callable[[str], object]) -> bool:
        return any(map(test, self.page.line(row, self.span).values()))

    def _headings(self, above: list[int]) -> list[int]:
        """The rows with words over the figures, from the lowest up to a title or a gap."""
        found: list[int] = []
        of_labels: list[int] = []
        for row in (row for row in reversed(above) if not self.is_data[row]):
            line = self.page.line(row, self.span)
            if _numbers_the_columns(line):
                continue
            is_lone = len(line) == 1 and min(line) <= self.over[0] and len(self.over) > 1
            is_heading = (
                bool(line.keys() & {*self.over}) and not is_lone and not self._is_cut_title(row, line)
            )
            is_short = min(line) >= self.over[0] and all(len(text.split()) <= 3 for text in line.values())
            is_apart = bool(found) and found[-1] - row > 1 and (self.page.is_text or not is_short)
            if found and (is_apart or not is_heading or len(found) == _DEEPEST):
                break
            found += [row] * is_heading
            names_labels = len(line) > 1 and sum(map(bool, map(heading_role, line.values()))) * 2 >= len(line)
            of_labels += [row] * (not found and names_labels)
        return sorted(found + of_labels * bool(found))


def _after_the_labels(page: Page, rows: Codes, numeric: list[int]) -> list[int]:
    """Those of these columns that follow the last column of words before them; else all."""
    kinds = page.kinds[sample(rows), : max(numeric, default=0)]
    worded = np.flatnonzero((kinds == WORDS).sum(axis=0) > (kinds == NUMBER).sum(axis=0))
    flagged = [column + 1 for column in numeric if column + 1 in worded]
    if len(flagged) > max(3, len(numeric) / 2):  # a flag follows each figure
        worded = np.setdiff1d(worded, flagged)
    return [column for column in numeric if column > max(worded, default=-1)]


def _numbers_the_columns(line: dict[int, str]) -> bool:
    texts = list(line.values())
    is_whole_row = len(texts) > 2 and min(line) == 0 and texts[0] in ("0", "1")
    return is_whole_row and texts == [str(int(texts[0]) + step) for step in range(len(texts))]


def _is_population(text: str) -> bool:
    return measure_in(text) == "population"


def _is_all_ages(text: str) -> bool:
    return is_total(text) or "all ages" in fold(text)


def _speaks_of_age(text: str) -> bool:
    return _AGE.search(fold(text)) is not None and not _is_all_ages(text)


def _names_numbers(stub: str) -> bool:
    is_short = len(stub) < 30 and not any(map(str.isdigit, stub))
    return is_short and (heading_role(stub) in ("part_year", "year", "sex") or is_code(stub))


def count_up(texts: Sequence[str]) -> bool:
    """Whether these run on by one, as weeks and months do."""
    numbers = [int(text.lstrip("TWS")) for text in texts if text.lstrip("TWS").isdecimal()]
    steps = [later - number for number, later in pairwise(numbers)]
    return len(numbers) > 5 and max(numbers[2:]) <= 53 and steps.count(1) >= max(5, len(steps) * 0.8)


def _lowest_ages(page: Page, ages: AgeColumn | None) -> np.ndarray:
    """Of each row's band; NaN for a row that has none."""
    lows = np.full(page.height, np.nan)
    if ages:
        labels = page.labels(ages.columns[0], slice(ages.top, None))
        own = mapped(
            labels, lambda levels: [a.band.low if a.band else -1 for a in read_ages(levels, ages.heading)]
        )
        lows[ages.top :] = own.categories.to_numpy(float)[own.codes]
    return np.where(lows < 0, np.nan, lows)


def numeric_columns(page: Page, rows: Codes, span: range, ages: AgeColumn | None) -> list[int]:
    """Those that have more numbers and marks than words in these rows, apart from the ages."""
    kinds = page.kinds[sample(rows), span.start : span.stop]
    numbers, marks, words = ((kinds == kind).sum(axis=0) for kind in (NUMBER, MARK, WORDS))
    is_numeric = (numbers + marks >= words) & ((numbers > 0) | (marks * 2 > len(kinds)))
    return [
        span[at] for at in np.flatnonzero(is_numeric).tolist() if not ages or span[at] not in ages.columns
    ]
