"""Changes to the cases that keep their draws with them. Each takes an analysis that has been set up."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.features.shortfall.cases import as_shares, case_name
from qalygui.features.shortfall.draws import Draws, packed, renamed, unpacked
from qalygui.features.shortfall.saved import with_rates_recorded, without_table
from qalygui.features.shortfall.schemas import CASES, CASES_REF, DRAWS_REF
from qalygui.parsing.words import name_key


class ReadCases(NamedTuple):
    table: Table
    """A row for each case. What the file does not give is blank."""
    draws: dict[str, Draws]
    """By the name of the case."""
    notes: list[str]
    means: dict[str, float]
    """The mean remaining QALYs of each case that came as draws alone."""
    is_named: bool = True
    """Whether the table says which case or draw each figure is of."""

    def passed_over(self, cases: Table) -> dict[str, float]:
        """Of the cases that came as draws alone, those with other remaining QALYs in this table, and those QALYs."""
        used = {name_key(case_name(cases, row)): cases["remaining"][row] for row in cases.filled_rows()}
        own = {name: used.get(name_key(name)) for name in self.means}
        return {
            name: cell for name, cell in own.items() if isinstance(cell, float) and cell != self.means[name]
        }

    def notes_for(self, cases: Table) -> list[str]:
        """With which figures are in use, once these cases have been put into that table."""
        kept = self.passed_over(cases)
        notes = [
            f"“{name}” keeps its remaining QALYs of {own:g}; the mean of its draws is {self.means[name]:.2f}."
            for name, own in kept.items()
        ]
        if averaged := [f"“{name}”" for name in self.means if name not in kept]:
            notes.append(f"The figures of {listed(averaged)} are the means of the draws.")
        return [*self.notes, *notes]


def _names(table: Table) -> dict[int, str]:
    return {row: case_name(table, row) for row in table.filled_rows()}


def _with_draws_table(analysis: Analysis, table: Table) -> Analysis:
    """The last step of every change."""
    if len(table):
        return with_rates_recorded(edits.replace_table(analysis, DRAWS_REF, table))
    return with_rates_recorded(without_table(analysis, DRAWS_REF))


def with_percentages_read(old: Table, new: Table, key: str) -> Table:
    """45, newly entered in a column of shares, is 45%."""
    known = set(old[key])
    rows = [row for row, cell in enumerate(new[key]) if cell not in known]
    shares = as_shares([new[key][row] for row in rows])
    return new.with_cells({(row, key): cell for row, cell in zip(rows, shares, strict=True)})


def _following(old: Table, new: Table) -> dict[str, str]:
    """Each case's new name by the key of its old one, but for those that have gone or been written over."""
    before, after = _names(old), _names(new)
    old_keys, kept = (
        {name_key(name) for name in before.values()},
        {name_key(name): name for name in after.values()},
    )
    for row, name in before.items():
        is_renamed = len(old) == len(new) and row in after and name_key(after[row]) not in old_keys
        if name_key(name) not in kept and is_renamed and old.rows()[row][1:] == new.rows()[row][1:]:
            kept[name_key(name)] = after[row]
    return kept


def with_cases(analysis: Analysis, table: Table) -> Analysis:
    """An edit in the grid. Draws follow a case that is renamed, and go with one that is removed."""
    old = analysis.table(CASES_REF)
    table = with_percentages_read(old, table, "female_share")
    draws = renamed(analysis.table(DRAWS_REF), _following(old, table))
    return _with_draws_table(edits.replace_table(analysis, CASES_REF, table), draws)


def _with_draws(analysis: Analysis, table: Table, by_key: Mapping[str, Draws]) -> Analysis:
    """A case that has draws is given its name, since an unnamed one is known only by its row."""
    names = {row: name for row, name in _names(table).items() if name_key(name) in by_key}
    table = table.with_cells({(row, "case"): name for row, name in names.items()})
    draws = packed({name: by_key[name_key(name)] for name in names.values()})
    return _with_draws_table(edits.replace_table(analysis, CASES_REF, table), draws)


def with_read_cases(analysis: Analysis, read: ReadCases) -> Analysis:
    """Cases of the same name are updated, and the others added. Draws alone leave a case's own figures be."""
    old = analysis.table(CASES_REF)
    started = [row for row in old.filled_rows() if (old["age"][row], old["remaining"][row]) != (None, None)]
    rows = {name_key(case_name(old, row)): [case_name(old, row), *old.rows()[row][1:]] for row in started}
    draws = dict(unpacked(analysis.table(DRAWS_REF)))
    for row, name in _names(read.table).items():
        key, cells = name_key(name), read.table.rows()[row]
        known = rows.get(key, [None] * len(cells))
        is_draws_alone = name in read.draws and read.table["age"][row] is None
        first, second = (known, cells) if is_draws_alone else (cells, known)
        rows[key] = [b if a is None else a for a, b in zip(first, second, strict=True)]
        draws.pop(key, None)
        if name in read.draws:
            draws[key] = read.draws[name]
    return _with_draws(
        analysis, replace(Table.of(CASES), source=read.table.source).with_rows(list(rows.values())), draws
    )


def with_means(analysis: Analysis, read: ReadCases) -> Analysis:
    """The cases that came as draws alone take the means of those as their remaining QALYs."""
    means = {name_key(name): mean for name, mean in read.means.items()}
    table = analysis.table(CASES_REF)
    keys = {row: name_key(name) for row, name in _names(table).items()}
    cells = {(row, "remaining"): means[key] for row, key in keys.items() if key in means}
    return with_cases(analysis, table.with_cells(cells))


def with_only_read_cases(analysis: Analysis, read: ReadCases) -> Analysis:
    by_key = {name_key(name): draws for name, draws in read.draws.items()}
    return _with_draws(analysis, read.table, by_key)
