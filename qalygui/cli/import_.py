"""Add a life table, norms or deaths to a workbook, from the file that a statistics office publishes."""

import argparse
from pathlib import Path

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.own_deaths import only_sex
from qalygui.analysis.data.schemas import FACTS
from qalygui.cli.import_areas import import_each_area
from qalygui.cli.into import open_into, save_into
from qalygui.cli.output import notify, print_table, report
from qalygui.cli.reading_flags import add_reading_flags, given_layout, print_notes, wishes_from
from qalygui.errors import InputError
from qalygui.feature import features
from qalygui.files.importing import adding
from qalygui.files.importing.effects import differences, layout_for_update
from qalygui.files.importing.imported import KINDS, TABLE_KEYS, Imported, whose
from qalygui.files.importing.importing import import_paths
from qalygui.files.importing.kinds import OF_A_COUNTRY
from qalygui.model.mortality import life_expectancy
from qalygui.parsing.numbers import percent_text

_LACKS = {"life_table": "a life table", "norms": "norms", "deaths": "deaths by age"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    whole = "".join(f"; {f.key} (see import {f.key} --help)" for f in features() if f.imports)
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=f"life-table, norms or deaths{whole}")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=".xlsx, .xls, .ods, CSV or text")
    parser.add_argument(
        "--into", type=Path, required=True, metavar="WORKBOOK", help="if new, it starts from the bundled data"
    )
    whom = parser.add_mutually_exclusive_group(required=True)
    whom.add_argument("--country", metavar="NAME", help="a country in the workbook, or a new one")
    whom.add_argument("--each-area", action="store_true", help="a country for each area's life table")
    parser.add_argument(
        "--update",
        action="store_true",
        help="read a newer file by the last import's layout, keep a backup, and list what differs",
    )
    parser.add_argument(
        "--like",
        metavar="COUNTRY",
        help="of the workbook or library, to lend what a new one lacks",
    )
    add_reading_flags(parser, of_a_country=True)


def run(arguments: argparse.Namespace) -> int:
    target: Path = arguments.into
    analysis = open_into(target)
    wishes, saved = wishes_from(arguments, of_a_country=True), given_layout(arguments)
    if arguments.update and arguments.country:
        saved = saved or layout_for_update(
            analysis.population(arguments.country).table(TABLE_KEYS[arguments.kind]).source
        )
    if arguments.each_area:
        like, _ = adding.lenders_like(analysis, arguments.like or "")
        return import_each_area(arguments, wishes, saved, analysis, like)
    imported = import_paths(
        arguments.files, OF_A_COUNTRY[arguments.kind], wishes, saved, analysis, arguments.country
    )
    like, lenders = adding.lenders_like(analysis, arguments.like or "", imported)

    lacks = adding.lacking(analysis, arguments.country, imported)
    is_new = analysis.find(arguments.country) is None
    if lacks and is_new and not like:
        raise InputError(
            f"{arguments.country} is a new country, and also needs {_named(lacks, imported)}. "
            f"Borrow them with --like: {'; '.join(analysis.names[:30])}; or a country of the library."
        )
    before, analysis = analysis, adding.add(analysis, imported, arguments.country, lenders)
    save_into(analysis, target, keeps_backup=arguments.update)

    country = analysis.current
    print_notes(imported.notes)
    if lacks and like:
        notify(f"{country.name} borrows {_named(lacks, imported)} from {like}.")
    elif sex := imported.only_sex:
        is_alone = imported.kind == "deaths" and only_sex(country.deaths)
        rest = f"{country.name} now has no other deaths" if is_alone else "the other sex keeps its figures"
        notify(f"The figures are for {sex}s only; {rest}.")
    if is_new and isinstance(rate := country.table(FACTS.key)["discount"][0], float):
        notify(f"{country.name} is discounted at {percent_text(rate)}, like {like}.")
    said = {note.text for note in imported.notes}
    report(p for p in check_country(country).problems if p.severity != "notice" and p.message not in said)
    print(f"{country.name}: {KINDS[imported.kind].lower()} from {imported.source.describe()}")
    for line in _summary(imported):
        print(f"  {line}")
    if arguments.update:
        print_table(differences(before, analysis, country.name, imported.kind), "table")
    return 0


def _named(keys: list[str], imported: Imported) -> str:
    own = TABLE_KEYS[imported.kind]
    *rest, last = ("the other sex's life table" if key == own else _LACKS[key] for key in keys)
    return f"{', '.join(rest)} and {last}" if rest else last


def _summary(imported: Imported) -> list[str]:
    lines = []
    for sex, table in imported.life_tables.items():
        ours = life_expectancy(table.q)
        ages = (
            f"{ours[age]:.2f} at {age}"
            + (f" (file: {table.published_e[age]:.2f})" if age in table.published_e else "")
            for age in (0, 65)
        )
        lines.append(f"{whose(sex)}: life expectancy {', '.join(ages)}")
    for sex, figures in imported.banded.items():
        total = f", {imported.total(sex):,.10g} deaths" if imported.unit == "counts" else ""
        lines.append(f"{whose(sex)}: {len(figures)} bands{total}")
    return lines
