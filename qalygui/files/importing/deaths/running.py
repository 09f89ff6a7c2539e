"""Whether deaths by date are running totals, which must not be added up."""

import re
from collections.abc import Sequence

from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.reader.times import When
from qalygui.parsing.measures import CUMULATIVE
from qalygui.parsing.periods import is_in_order
from qalygui.parsing.words import fold

_OPTIONS = {"sum": "added up", "latest": "running totals: take the latest"}
_MOST_FALLS = 0.2
"""The share of its changes in which a running total may fall, as when it is revised. Other figures fall in half."""
_LEAST_GROWTH = 1.5
"""Of a running total, from the first week or month of a year."""
_ROWS_LOOKED_AT = 200_000
_LONGEST_LABEL = 200


def timeline(long: Long) -> list[When]:
    """Oldest first. Where labels do not sort (week 53, week 1), the file's own order is the true one."""
    listed = long.present("when")
    keys = [(when.period, *when.moments) for when in listed]
    are_dated = all(when.period for when in listed)
    return sorted(listed) if is_in_order(keys) or are_dated else listed


def are_running_totals(long: Long, sets: Sequence[str], chooser: Chooser) -> bool:
    """They are if the file says so and they rise. If only one of those holds, it is asked."""
    words = [*long.headings(), *long.titles(), long.pages()[0].sheet]
    is_said = any(CUMULATIVE.search(fold(text)) for text in words if len(text) < _LONGEST_LABEL)
    rises = _rises(long, sets)
    why = "The figures rise from date to date, so they may be running totals, which must not be added up."
    if not rises:
        why = "The file speaks of running totals, but its figures do not rise from date to date."
    default = "" if is_said != rises else "latest" if rises else "sum"
    return chooser.pick("periods", "The dates are", _OPTIONS, default, why) == "latest"


def _rises(long: Long, sets: Sequence[str]) -> bool:
    order = {when: number for number, when in enumerate(timeline(long))}
    frame = long.frame[long.is_aged].head(_ROWS_LOOKED_AT)
    if frame.empty:
        return False
    turn = mapped(frame["when"], lambda whens: [order.get(when, 0) for when in whens]).astype(int)
    in_order = frame.assign(turn=turn).sort_values("turn", kind="stable")
    steps = in_order.groupby([*sets, "sex", "age"], observed=True)["figure"].diff().dropna()
    totals = in_order.groupby("turn")["figure"].sum()
    starts_the_year = any(re.search(r"[^\d-]01$", moment) for moment in next(iter(order)).moments)
    if (
        starts_the_year
        and len({when.period for when in order}) == 1
        and totals.iat[-1] < _LEAST_GROWTH * totals.iat[0]
    ):
        return False
    rises, falls = steps[steps > 0], -steps[steps < 0]
    return (
        len(rises) > 1
        and len(falls) <= _MOST_FALLS * (len(rises) + len(falls))
        and falls.sum() < rises.sum() / 4
    )
