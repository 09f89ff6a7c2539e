"""Quality-adjusted life expectancy at birth by sex and deprivation, lowest first."""

import argparse
from pathlib import Path

from qalygui.analysis.data.method import SETTINGS, Method
from qalygui.analysis.data.parameters import discount_cell
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.library.matching import in_view
from qalygui.analysis.results.loss_tables import PARAMETER_FIELDS
from qalygui.analysis.results.request import doubts
from qalygui.analysis.results.table import ResultTable, Value
from qalygui.cli import options
from qalygui.cli.output import notify, print_table, report
from qalygui.cli.reading_flags import (
    add_reading_flags,
    given_layout,
    print_notes,
    refuse_idle_flags,
    wishes_from,
)
from qalygui.errors import InputError
from qalygui.features.inequality import tables
from qalygui.features.inequality.changes import with_groups
from qalygui.features.inequality.distribution import Distribution, check_distribution
from qalygui.features.inequality.files.example import is_untouched, printed_qale, with_example
from qalygui.features.inequality.inputs import AGES_AT_DEATH, ALPHA, EPSILON, TOTAL_DEATHS, holds_groups
from qalygui.features.inequality.loss_table import losses_table
from qalygui.features.inequality.losses import losses_by_group
from qalygui.features.inequality.schemas import GROUPS
from qalygui.files.sheets import open_book

_SAVED = {"epsilon": EPSILON, "alpha": ALPHA, "deaths": TOTAL_DEATHS, "ages_at_death": AGES_AT_DEATH}
_FOR_LOSSES = ("smr", "qcm", "country", "deaths", "ages_at_death", *SETTINGS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "groups", nargs="?", type=Path, metavar="GROUPS_FILE",
        help="a table with group, rank (1 = most deprived), share, and either qale or sex, le, dfle; "
        "or a saved workbook (default: the published example)",
    )  # fmt: skip
    show = parser.add_mutually_exclusive_group().add_argument
    show("--indices", action="store_true", help="print the indices of inequality")
    show("--steps", action="store_true", help="print each step from life expectancy to QALE")
    show("--losses", action="store_true", help="print the loss per death and the burden, by group")
    add(
        "--epsilon",
        type=options.checked(EPSILON.parse),
        help=f"Atkinson aversion (default: {EPSILON.default})",
    )
    add("--alpha", type=options.checked(ALPHA.parse), help=f"Kolm aversion (default: {ALPHA.default})")
    add(
        "--most-deprived",
        choices=["lowest", "highest"],
        help="which of the file's numbers is the most deprived",
    )
    add("--workbook", type=Path, help="where the life tables, norms and options come from (default: bundled)")
    add(
        "--country",
        metavar="NAME",
        help="for --losses: gives whatever a group lacks; from the workbook or the library",
    )
    add(
        "--deaths",
        type=options.checked(TOTAL_DEATHS.parse),
        metavar="N",
        help="for --losses: shared out by size",
    )
    add(
        "--ages-at-death",
        choices=["own", "same"],
        help="for --losses: each group's country's, or --country's",
    )
    options.add_format(parser)
    add_reading_flags(parser, of_deaths=False)
    options.add_calculation(parser, "calculation, for --losses (default: as saved in the workbook)")


def _load(arguments: argparse.Namespace) -> Analysis:
    path: Path | None = arguments.groups
    names = open_book(path).names if path else ()
    is_workbook = "male_lt" in (name.strip().casefold() for name in names)
    if path is None or (is_workbook and not arguments.workbook and not arguments.sheet):
        refuse_idle_flags(arguments, "a table of groups", of_deaths=False)
        if arguments.most_deprived:
            raise argparse.ArgumentTypeError("--most-deprived needs a file that is a table of groups")
        path = path or arguments.workbook
        analysis = options.load(path)
        if path is None and is_untouched(analysis):
            notify("These are the published example's groups: England, 2002–2005.")
            return with_example(analysis)
        if not holds_groups(analysis):
            raise InputError(
                "The workbook holds no groups. Give a table of groups, or no file for the example."
            )
        return analysis
    from qalygui.features.inequality.files.reading import KIND
    from qalygui.files.importing.importing import import_paths

    wishes = wishes_from(arguments)
    if GROUPS.title in names and not wishes.sheets:
        wishes = wishes._replace(sheets=(GROUPS.title,))
    imported = import_paths([path], KIND, wishes, given_layout(arguments))
    print_notes(imported.notes)
    analysis, notes = with_groups(options.load(arguments.workbook), imported.made)
    for note in notes:
        notify(note)
    return analysis


def _losses(arguments: argparse.Namespace, analysis: Analysis, distribution: Distribution) -> ResultTable:
    """The scenarios one after another, each row headed by its parameters."""
    if arguments.country:
        analysis = in_view(analysis, arguments.country)
    method = options.method_from(arguments, Method.of(analysis))
    rows: list[list[Value]] = []
    report(doubts(scenarios := options.scenarios_from(arguments, analysis), method.common_rates))
    for scenario in scenarios:
        losses = losses_by_group(analysis, distribution, scenario, method)
        table, rates = losses_table(losses), losses.rows[0].result.rates
        start = analysis.current.name, scenario.smr.cell(), scenario.qcm.cell(), discount_cell(rates)
        rows += [[*start, *row] for row in table.rows]
    notes = [note.removeprefix(f"At {scenario.words()}. ") for note in table.notes]
    return ResultTable(table.title, [*PARAMETER_FIELDS, *table.fields], rows, notes)


def run(arguments: argparse.Namespace) -> int:
    analysis = _load(arguments)
    for name, setting in _SAVED.items():
        if (value := getattr(arguments, name)) is not None:
            analysis = setting.put(analysis, value)  # type: ignore[attr-defined]
    problems, distribution = check_distribution(analysis)
    if distribution is None:
        return report(problems)
    if arguments.losses:
        table = _losses(arguments, analysis, distribution)
    elif arguments.indices:
        aversions = EPSILON.get(analysis), ALPHA.get(analysis)
        table = tables.tidy_indices(distribution.indices(*aversions), *aversions)
    elif arguments.steps:
        table = tables.steps_table(distribution, printed_qale(distribution))
    else:
        table = tables.distribution_table(distribution)
    print_table(table, arguments.format)
    notify(tables.headline(distribution))
    if not arguments.losses and any(getattr(arguments, name) is not None for name in _FOR_LOSSES):
        notify(
            "QALE at birth does not depend on the scenario, country or method; those apply to --losses.",
            "warning",
        )
    return report(problems)
