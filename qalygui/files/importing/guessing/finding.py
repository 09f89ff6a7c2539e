"""The rectangles of figures on a sheet, with the rows that head them and the rows that stand between."""

from collections.abc import Callable, Iterator, Sequence
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.guessing.ages import (
    AgeColumn,
    are_rising_numbers,
    are_worded_bands,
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
from qalygui.parsing.words import TOTAL, UNKNOWN, fold

_DEEPEST = 10
_LONGEST_PREAMBLE = 60
_MOST_ROWS_TO_JUDGE = 2000
_FEWEST_ROWS_OF_A_TABLE = 3
_NOTE = re.compile(r"(?i)(?:data )?(?:sources?|(?:foot)?notes?|quellen?|fuentes?|bron|kilde|källa)\b.*:|[*©]")


@dataclass
class Found:
    page: Page
    span: range
    """The columns that may belong to it."""
    ages: AgeColumn | None
    headings: list[int]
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
    starts = [span.start, *(one.columns[0] for one in ages[1:]), span.stop]
    for own, (start, end) in zip(ages or [None], pairwise(starts), strict=True):
        yield from _Panel(page, range(start, end), own, role_of).tables()


class _Panel:
    def __init__(
        self, page: Page, span: range, ages: AgeColumn | None, role_of: Callable[[str], str]
    ) -> None:
        self.page, self.span, self.ages, self.role_of = page, span, ages, role_of
        self.kinds = page.kinds[:, span.start : span.stop]
        self.lows = _lowest_ages(page, ages)
        self.is_aged = ~np.isnan(self.lows)
        has_number = self.is_aged if ages else (self.kinds == NUMBER).any(axis=1)
        self.numeric = numeric_columns(page, np.flatnonzero(has_number), span, ages)

    def tables(self) -> Iterator[Found]:
        found = None
        for above, rows in self._stretches():
            headings = self._headings(above)
            if found and headings and self._differ(headings, found.headings):
                yield found
                headings = found.headings[: max(0, len(found.headings) - len(headings))] + headings
                found = None
            elif found:  # repeated headings may carry a banner, and then so may the first
                found.above[0] = (
                    sorted({*found.above[0], *found.headings[-1:]}) if headings else found.above[0]
                )
                headings = headings[:-1]
            found = found or Found(self.page, self.span, self.ages, headings)
            found.stretches.append(rows)
            found.above.append([row for row in above if row not in headings])
        if found:
            yield found

    def _differ(self, rows: list[int], others: list[int]) -> bool:
        pairs = zip(reversed(rows), reversed(others), strict=False)
        lines = ((self.page.line(a, self.numeric), self.page.line(b, self.numeric)) for a, b in pairs)
        return not others or any(a != b for a, b in lines)

    def _rows_of_figures(self) -> Mask:
        own = self.page.kinds[:, self.numeric]
        numbers, marks, words = ((own == kind).sum(axis=1) for kind in (NUMBER, MARK, WORDS))
        has_figure = (numbers + marks > 0) & (numbers + marks >= words)
        if not self.ages:
            is_rule = (numbers == 0) & ((self.kinds == WORDS).sum(axis=1) == 0)  # dashes under the headings
            is_data = has_figure & ~(is_rule & ~np.maximum.accumulate(numbers > 0))
        elif not self.numeric:  # a list of deaths
            is_data = self.is_aged | ((self.kinds != EMPTY).sum(axis=1) > 1)
        else:
            is_data = (self.is_aged & ~self._footnotes(numbers + marks > 0)) | (has_figure & ~self.is_aged)
        is_data[: self.ages.top if self.ages else 0] = False
        return self._under_known_headings(self._without_numbered_headings(is_data))

    def _roles_named(self, row: int) -> int:
        """How many of the kind's roles a row names. A row with a figure that is no year names none."""
        texts = self.page.line(row, self.span).values()
        if len(texts) < min(2, len(self.span)) or any(is_figure(t) and not is_period(t) for t in texts):
            return 0
        return len(set(map(self.role_of, texts)) - {""})

    def _under_known_headings(self, is_data: Mask) -> Mask:
        """Under the kind's own headings, a row is a record even if its figures are mistyped, or look like years."""
        named = [min(2, self._roles_named(row)) for row in range(min(len(is_data), _LONGEST_PREAMBLE))]
        if not any(named):
            return is_data
        top = named.index(max(named))
        headings, is_filled = self.page.line(top, self.span), (self.kinds != EMPTY).any(axis=1)
        stub, is_data[top] = min(headings), False
        for row in (top + 1 + np.flatnonzero((is_filled & ~is_data)[top + 1 :]))[
            :_MOST_ROWS_TO_JUDGE
        ].tolist():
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
        if self.ages:  # before the ages start again
            lows = pd.Series(self.lows)
            starts |= is_data & ~self.is_aged & (lows.shift(-1) <= lows.ffill()).to_numpy()
        waiting = np.flatnonzero(starts)[:_MOST_ROWS_TO_JUDGE].tolist()
        while waiting:
            row = waiting.pop()
            if row + 1 < len(is_data) and is_data[row] and self._is_heading(row):
                is_data[row] = False
                own = self.page.grid.codes[row:, self.numeric[-3:]]
                again = row + np.flatnonzero((own == own[0]).all(axis=1) & ~self.is_aged[row:])
                waiting += [row + 1, *again[1:_MOST_ROWS_TO_JUDGE].tolist()]
        return is_data

    def _is_heading(self, row: int) -> bool:
        line = self.page.line(row, self.span)
        if len(line) > 2 and list(line.values()) == [str(number + 1) for number in range(len(line))]:
            return True  # it numbers the columns
        if self.is_aged[row]:
            return False
        stubs = [text for column, text in line.items() if column not in self.numeric and not is_figure(text)]
        cells = [line[column] for column in self.numeric if column in line]
        numbers = [text for text in cells if is_figure(text)]
        if any(TOTAL.search(fold(stub)) or UNKNOWN.search(fold(stub)) for stub in stubs[-1:]) or not numbers:
            return False
        is_named = any(says_age(stub) or _names_numbers(stub) for stub in stubs)
        are_years = all(map(is_period, numbers)) and (len(cells) > 1 or not any(map(measure_in, stubs)))
        bands = bands_in(cells)
        are_ages = are_rising_numbers(cells, bands) or are_worded_bands(cells, bands)
        are_dates = len(numbers) > 1 and len(periods_among(numbers, "date")) == len(numbers) == len(
            set(numbers)
        )
        are_dates &= (
            min(map(len, numbers)) >= len("44079") and sorted(numbers) == numbers and len(numbers) > 5
        )
        return (is_named and len(stubs) <= 2) or are_years or are_ages or are_dates or count_up(numbers)

    def _stretches(self) -> Iterator[tuple[list[int], Codes]]:
        """Each with the rows of words above it. Where ages run down, a stretch without any is another table's."""
        is_data = self._rows_of_figures()
        is_words = (self.kinds != EMPTY).any(axis=1) & ~is_data
        rows = np.flatnonzero(is_data)
        stretches = (
            np.split(rows, np.flatnonzero(np.diff(np.cumsum(is_words)[rows])) + 1) if len(rows) else []
        )
        start, has_begun = 0, False
        for own in stretches:
            above = (start + np.flatnonzero(is_words[start : own[0]]))[-_LONGEST_PREAMBLE:].tolist()
            if self.ages and not self.is_aged[own].any():
                is_near = len(own) < _FEWEST_ROWS_OF_A_TABLE and not (has_begun and self._headings(above))
                if not is_near or not (has_begun or any(map(self._says_total, own.tolist()))):
                    start = own[-1] + 1 if has_begun else start
                    continue
            yield above, own
            start, has_begun = own[-1] + 1, True

    def _says_total(self, row: int) -> bool:
        return any(TOTAL.search(fold(text)) for text in self.page.line(row, self.span).values())

    def _headings(self, above: list[int]) -> list[int]:
        """The rows with words over the figures, from the lowest up to a title or a gap."""
        columns = self.numeric or list(self.span)
        found: list[int] = []
        for row in reversed(above):
            line = self.page.line(row, self.span)
            is_lone = (
                len(line) == 1 and min(line) <= columns[0] and (len(columns) > 1 or min(line) < columns[0])
            )
            is_heading = bool(line.keys() & {*columns}) and not is_lone and not _is_cut_title(line, columns)
            is_apart = bool(found) and found[-1] - row > 1 and min(line) < columns[0]
            if found and (is_apart or not is_heading or len(found) == _DEEPEST):
                break
            found += [row] * is_heading
        if self.ages and self.ages.top - 1 in above and self.ages.top - 1 > max(found, default=-1):
            found.insert(0, self.ages.top - 1)  # the ages' own heading, on a row by itself
        return found[::-1]


def _is_cut_title(line: dict[int, str], columns: list[int]) -> bool:
    """A sentence at the left, with a piece or two that a separator cut from it."""
    first = line[min(line)]
    return (
        min(line) < columns[0]
        and len(first.split()) > 4
        and len(line) <= min(3, len(columns))
        and not says_age(first)
    )


def _names_numbers(stub: str) -> bool:
    is_short = len(stub) < 30 and not any(map(str.isdigit, stub))
    return is_short and (heading_role(stub) in ("part_year", "year", "sex") or is_code(stub))


def count_up(texts: Sequence[str]) -> bool:
    """Whether these run on by one, as weeks and months do."""
    numbers = [int(text) for text in texts if text.isdecimal()]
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
