"""Which end of a file's numbering is the most deprived. Publishers number in opposite directions."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

from qalygui.features.inequality.inputs import LEAST, MOST, end_named
from qalygui.files.importing.questions import Chooser
from qalygui.parsing.numbers import Cell

End = Literal["lowest", "highest"]
"""Which of the file's numbers is the most deprived; for groups without numbers, ``lowest`` is the first."""

FLAG = "most-deprived"
_STATED = re.compile(r"(?<![\d.])(\d{1,3}) ?(?:=|:|is|being|represents|denotes|\(|-|–) ?([^\d,;.()]{4,40})")
_NUMBER = re.compile(r"(?<![\d.,])\d{1,3}(?![\d.,]*\d|\s*%)")


class Numbered(NamedTuple):
    """One row of the file."""

    number: float
    name: str
    words: str
    """All its text that may say which end it is."""
    health: Cell


def number_in(cell: Cell) -> float | None:
    """The number of a label such as ``Q3`` or ``1 - most deprived 20%``."""
    if isinstance(cell, float):
        return cell
    return float(match[0]) if (match := _NUMBER.search(cell or "")) else None


def _stated(rows: Sequence[Numbered], texts: Sequence[str]) -> set[End]:
    """What the rows' own words say; failing those, a heading or footnote such as "1 = most deprived"."""
    low, high = min(row.number for row in rows), max(row.number for row in rows)
    meanings: dict[tuple[float, str], End] = {
        (low, MOST): "lowest",
        (high, LEAST): "lowest",
        (low, LEAST): "highest",
        (high, MOST): "highest",
    }
    claims = [(row.number, end_named(row.words)) for row in rows]
    claims += [(float(number), end_named(words)) for text in texts for number, words in _STATED.findall(text)]
    return {meanings[claim] for claim in claims if claim in meanings}


def _by_health(rows: Sequence[Numbered]) -> End | None:
    """The less healthy end, where health rises or falls at every step."""
    levels: dict[float, list[float]] = {}
    for row in sorted(rows, key=lambda row: row.number):
        if isinstance(row.health, float):
            levels.setdefault(row.number, []).append(row.health)
    steps = [after - before for before, after in pairwise(map(fmean, levels.values()))]
    if len(steps) < 2:
        return None
    return "lowest" if min(steps) > 0 else "highest" if max(steps) < 0 else None


def decide(rows: Sequence[Numbered], texts: Sequence[str], infer: bool, chooser: Chooser) -> str:
    """The most deprived ``End``, with a note that says so and why. Without ``infer``, only words settle it."""
    first, last = (pick(rows, key=lambda row: row.number).name for pick in (min, max))
    most = {"lowest": first, "highest": last}
    stated, likely = _stated(rows, texts), _by_health(rows)
    default, why, flag = "", "as the file says", ""
    if len(stated) == 1:
        default = min(stated)
    elif likely and infer and not stated:
        default, flag = likely, f"--{FLAG}"
        why = "because health rises at every step from there; the file itself does not say"
    question = "The file contradicts itself on" if stated else "The file does not say"
    question += " which group is the most deprived, and publishers number them in both directions."
    question += f" The lowest is “{first}”, and the highest “{last}”."
    question += f" Health is lowest in “{most[likely]}”, and rises at every step." if likely else ""
    end = chooser.pick(FLAG, "The most deprived", most, default, question)
    why, flag = ("as chosen", "") if chooser.answer(FLAG) else (why, flag)
    least = last if end == "lowest" else first
    chooser.note(f"“{most[end]}” is read as the most deprived and “{least}” as the least, {why}.", flag=flag)
    return end


def contradicts_rank(rows: Sequence[Numbered], texts: Sequence[str]) -> bool:
    """Whether the file's words say that its lowest rank is the least deprived."""
    return "highest" in _stated(rows, texts)
