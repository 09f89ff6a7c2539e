"""Changes to the tables of the inequality analysis, each from one analysis to the next."""

from dataclasses import replace
from statistics import fmean

from qalygui.analysis.checks.country import check_country
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.errors import InputError
from qalygui.features.inequality.distribution import distribution_of
from qalygui.features.inequality.files.example import example_tables
from qalygui.features.inequality.inputs import (
    CLASSES_REF,
    GROUPS_REF,
    MAPPING_REF,
    NORMS_REF,
    REFS,
    ranks_reversed,
)
from qalygui.features.inequality.schemas import GROUP_NORMS
from qalygui.features.inequality.tables import Printed
from qalygui.parsing.numbers import Cell


def without_groups(analysis: Analysis) -> Analysis:
    """With none of the four tables."""
    keys = {ref.key for ref in REFS}
    return replace(analysis, tables={key: table for key, table in analysis.tables.items() if key not in keys})


def with_groups(analysis: Analysis, groups: Table) -> tuple[Analysis, list[str]]:
    """With these groups in place of its own, and words for what became of the other tables."""
    notes, example = [], example_tables()
    if analysis.table(MAPPING_REF).cells == example[MAPPING_REF.key].cells:
        # It would otherwise lend English mortality to any new group that is called Q2.
        spent = [r.key for r in (MAPPING_REF, CLASSES_REF) if analysis.table(r).cells == example[r.key].cells]
        analysis = replace(
            analysis, tables={k: table for k, table in analysis.tables.items() if k not in spent}
        )
        notes.append("The example's mapping to classes is removed.")
    elif analysis.table(MAPPING_REF).filled_rows():
        notes.append("The workbook's mapping to classes is kept.")
    if not analysis.table(NORMS_REF).filled_rows():
        analysis = edits.replace_table(analysis, NORMS_REF, example[NORMS_REF.key])
        if None in groups["qale"]:
            notes.append("The norms are the example's, for the UK (Kind et al. 1999).")
    return edits.replace_table(analysis, GROUPS_REF, groups), notes


def reverse_ranks(analysis: Analysis) -> Analysis:
    return edits.edit_table(analysis, GROUPS_REF, ranks_reversed(analysis.table(GROUPS_REF)))


def take_norms(analysis: Analysis) -> Analysis:
    """Give the groups a copy of the norms of the country in view."""
    country = analysis.current
    if (norms := check_country(country).norms) is None:
        raise InputError(f"The norms of {country.name} have errors. Correct them first.")
    columns: dict[str, list[float | None]] = {
        "low": [band.low for band in norms.bands],
        "high": [band.high for band in norms.bands],
        "male": norms.values[1].tolist(),
        "female": norms.values[2].tolist(),
    }
    return edits.replace_table(analysis, NORMS_REF, Table.of(GROUP_NORMS, columns, country.norms.source))


def take_life_table(analysis: Analysis) -> Analysis:
    """Give every group the life table of the country in view, scaled to its published LE."""
    cells: dict[str, Cell] = {"life_table": analysis.current.name, "scaled": "Yes"}
    rows = analysis.table(GROUPS_REF).filled_rows()
    return edits.set_cells(analysis, GROUPS_REF, {(row, key): cells[key] for row in rows for key in cells})


def match_printed(analysis: Analysis, printed: Printed) -> Analysis:
    """Give both sexes the one set of factors that comes nearest to the printed QALEs."""
    groups = distribution_of(analysis).groups
    implied = [(g.entered, printed[g.entered.row] / g.unadjusted) for g in groups if g.unadjusted]
    factors: dict[tuple[int, str], Cell] = {
        (group.row, "factor"): round(fmean(f for other, f in implied if other.rank == group.rank), 3)
        for group, _ in implied
    }
    return edits.set_cells(analysis, GROUPS_REF, factors)
