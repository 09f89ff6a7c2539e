"""``import life-table --each-area``: a country for every area of a file."""

import argparse

from qalygui.analysis.data.state import Analysis
from qalygui.cli.into import save_into
from qalygui.cli.reading_flags import print_notes
from qalygui.errors import InputError
from qalygui.files.importing.each_area import add_each_area
from qalygui.files.importing.imported import whose
from qalygui.files.importing.importing import layout_for, opened
from qalygui.files.importing.kinds import LIFE_TABLE
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.model.mortality import life_expectancy


def import_each_area(
    arguments: argparse.Namespace, wishes: Wishes, saved: Layout | None, analysis: Analysis, like: str
) -> int:
    if arguments.kind != LIFE_TABLE.key:
        raise InputError(
            "--each-area is for life tables. For the deaths of many areas, use “qalygui burden”."
        )
    if wishes.areas:
        raise InputError("--each-area takes every area. Leave out --area, or use --country.")
    files = opened(arguments.files, wishes, saved)
    found = add_each_area(files, layout_for(files, LIFE_TABLE, wishes, saved), analysis, like)
    save_into(found.analysis, arguments.into)
    print_notes(found.notes)
    for name, imported in found.added.items():
        tables = imported.life_tables.items()
        years = ", ".join(f"{whose(sex).lower()} {life_expectancy(table.q)[0]:.2f}" for sex, table in tables)
        print(f"{name} ({'replaced' if analysis.find(name) else 'new'}): life expectancy at birth: {years}")
    return 0
