"""The cells that are no plain counts: dashes, words, thousands, and counts that are withheld."""

import re

import numpy as np
import pandas as pd

from qalygui.files.importing.layout import FIGURES, WAS_SCALED
from qalygui.files.importing.pages import WORDS
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import flags
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.reader.reading import separator_choice
from qalygui.files.importing.sets import named_levels
from qalygui.model import Mask
from qalygui.parsing.gaps import ZERO_MARKS, is_gap, range_of
from qalygui.parsing.measures import IN_THOUSANDS, measures_in
from qalygui.parsing.words import fold

_LONGEST_TITLE = 200
_STATED_RANGE = re.compile(r"(?:between|counts? of|from) (\d) ?(?:-|–|and|to) ?(\d\d?)\b")
_WITHHELD = re.compile(r"suppress|withh[eo]ld|confidential")
_NOT_AVAILABLE = re.compile(r"[.:…]+|: ?[a-z]+|n[./]?[ad]\.?|#n/a|nan|null|not a\w+|\[[xz]\]|z")
_NOT_APPLICABLE = re.compile(r"(?:: ?)?z|\[z\]|not applicable")
_MOST_NOTES = 5000


def deaths_of(long: Long) -> Long:
    """The figures that are deaths, each with the people of its row, sex, time and age."""
    deaths = long.take(long["measure"].isin(["deaths", FIGURES]))
    people = long.frame[long["measure"] == "population"]
    if people.empty or not len(deaths):
        return deaths
    same = ["table", "row", "sex", "when", "age"]
    people = people.drop_duplicates(same)[[*same, "figure"]].rename(columns={"figure": "population"})
    population = deaths.frame[same].merge(people, how="left", on=same)["population"]
    return deaths.changed(population=population.to_numpy()) if population.notna().any() else deaths


def with_numbers(long: Long, chooser: Chooser) -> Long:
    """A dash is no deaths. Words in place of a figure are asked about."""
    is_dash = flags(long["mark"], lambda mark: mark in ZERO_MARKS)
    if is_dash.any():
        chooser.note("A dash is read as no deaths.")
        long = long.changed(figure=long["figure"].mask(is_dash, 0))
    _offer_separator(long, chooser)
    if (are_words := flags(long["mark"], lambda mark: not is_gap(mark or None)) & long.is_aged).any():
        at, others = int(are_words.argmax()), are_words.sum() - 1
        why = f"{long.where(at)}: “{long.text(at)}” is not a number{f', nor are {others:,} more cells' * bool(others)}."
        options = {"blank": "taken as suppressed"}
        chooser.pick(
            "unreadable", "Cells that are no numbers", options, "", f"{why} Correct the file, if you can."
        )
        chooser.doubt(
            f"{why} Such a cell is taken as suppressed, and is worked out from its total if there is one."
        )
    return long


def _offer_separator(long: Long, chooser: Chooser) -> None:
    """Say how a figure such as 1.234 was read, unless it is the usual 1,234 for a thousand or so."""
    page, own = long.pages()[0], long.frame[long["table"] == long["table"].iat[0]].head(_MOST_NOTES)
    if (in_doubt := page.are_in_doubt(page.grid.codes[own["row"], own["column"]])).any():
        choice = separator_choice(text := long.text(int(own.index[in_doubt.argmax()])))
        taken, other = ("decimals", "thousands")[:: 1 if choice.level == long.layout.decimal else -1]
        chooser.offer(choice._replace(chosen=(taken,)))
        if (choice.level, taken) != (",", "thousands"):
            chooser.note(f"In {text}, the separator is taken to mark {taken}.", flag=f"--separator {other}")


def with_inapplicable_zero(long: Long, chooser: Chooser) -> Long:
    """Where a figure is not applicable, such as men's deaths in childbirth, nothing is withheld."""
    is_marked = flags(long["mark"], lambda mark: _NOT_APPLICABLE.fullmatch(fold(mark)))
    if not is_marked.any():
        return long
    chooser.note(f"“{long.text(int(is_marked.argmax()))}” (not applicable) is read as no deaths.")
    return long.changed(figure=long["figure"].mask(is_marked, 0))


def in_full(long: Long, chooser: Chooser) -> Long:
    """Multiplied out, if the headings or a title that speaks of nothing else say that they are thousands."""
    titles = [t for t in long.titles() if len(t) < _LONGEST_TITLE and "population" not in measures_in(t)]
    scales = [level for _, level in named_levels(long) if fold(level) == "thousands"]
    is_said = any(IN_THOUSANDS.search(fold(text)) for text in (*long.headings(), *titles, *scales))
    notes = [text for text in long.footnotes() if "population" not in measures_in(text)]
    is_open = chooser.answer(WAS_SCALED) or any(IN_THOUSANDS.search(fold(text)) for text in notes)
    if not (is_said or is_open or chooser.answer("times")):
        return long
    options, why = (
        {"1": "deaths", "1000": "thousands of deaths"},
        f"{long.name()}: the deaths may be in thousands.",
    )
    if chooser.pick("times", "The figures count", options, "1000" * bool(is_said), why) == "1":
        return long
    chooser.note("The deaths are in thousands, and were multiplied by 1,000.", flag="--times 1")
    return long.changed(figure=(long["figure"] * 1000).round(6))


def are_unavailable(long: Long) -> Mask:
    """The cells whose mark says that there is no such figure, and not that a small one is withheld."""
    return (
        flags(long["mark"], lambda mark: _NOT_AVAILABLE.fullmatch(fold(mark)))
        & long["figure"].isna().to_numpy()
    )


def with_ranges(long: Long) -> Long:
    """Where cells are withheld: how many each row stands for (``cells``), and the ``least`` and ``most`` it holds."""
    is_hidden = long["figure"].isna()
    if not is_hidden.any():
        return long
    stated = _stated_range(long)
    ranges = np.array([range_of(mark) or stated for mark in long["mark"].cat.categories], float)
    least, most = map(pd.Series, ranges[long["mark"].cat.codes].T)
    hidden = {
        "cells": is_hidden.astype(float),
        "least": least.where(is_hidden, 0),
        "most": most.where(is_hidden, 0),
    }
    return long.changed(figure=long["figure"].fillna(0), **hidden)


def _stated_range(long: Long) -> tuple[float, float]:
    """The counts that the file says it suppresses, in a note anywhere on the sheet."""
    page = long.pages()[0]
    texts = page.grid.values[pd.unique(page.grid.codes[page.kinds == WORDS])[-_MOST_NOTES:]]
    notes = (fold(text) for text in texts if isinstance(text, str) and len(text) > 20)
    match = next(filter(None, (_STATED_RANGE.search(text) for text in notes if _WITHHELD.search(text))), None)
    return (float(match[1]), float(match[2])) if match else (0, np.inf)
