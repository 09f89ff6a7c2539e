"""Two figures with the same labels are never both taken unasked."""

from collections.abc import Sequence

import numpy as np

from qalygui.files.importing.layout import ALL
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import OTHER_SET, Long

_MOST_RUNS = 20


def without_repeats(long: Long, columns: Sequence[str], chooser: Chooser, may_be_added: bool) -> Long:
    """``columns`` are the labels that tell figures apart, besides the age. Those that are to be added up stay."""
    ages = mapped(long["age"], lambda ages: [age.band if age.kind == "band" else age for age in ages])
    frame, keys = long.frame.assign(age=ages.codes), [*columns, "age"]
    counts = long.is_aged & (long["sex"] != "unknown").to_numpy()
    is_repeat = frame.duplicated(keys).to_numpy() & counts
    if not is_repeat.any():
        return long
    if may_be_added and not long["figure"][frame.duplicated(keys, keep=False).to_numpy() & counts].any():
        return long.leave(is_repeat, OTHER_SET)  # every answer would give no deaths
    cells = frame.groupby(keys, observed=True, sort=False)
    turns, at = cells.cumcount().to_numpy(), int(is_repeat.argmax())
    numbers = cells.ngroup().to_numpy()
    why = (
        f"{long.where(at)}: age {long['age'].iat[at].label} is given twice with the same labels, here and in "
    )
    why += (
        f"{long.cell(int((numbers == numbers[at]).argmax()))}. If a column tells them apart, give it a role."
    )
    sizes = np.bincount(turns[counts])
    is_copy = frame.duplicated([*keys, "figure"]).to_numpy()[is_repeat].all()
    runs = {long.take(counts & (turns == turn)).cell_range(): turn for turn in range(len(sizes))[:_MOST_RUNS]}
    options = {
        cells: f"those in {cells}" for cells in runs if len(set(sizes)) == 1 and len(sizes) <= _MOST_RUNS
    }
    options = options or {"first": "the first of each"}
    options |= {ALL: "all, added up"} if may_be_added else {}
    chosen = chooser.pick(
        "cells", "Of figures given twice", options, "", why + " They are equal." * bool(is_copy)
    )
    return long if chosen == ALL else long.leave(turns != runs.get(chosen, 0), OTHER_SET)
