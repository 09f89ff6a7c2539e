"""Value the deaths that each option averts, and set that against its cost. With no --file: the workbook's programme."""

import argparse
from pathlib import Path
from typing import Any

from qalygui.analysis.data.distributions import CORRELATION, DRAWS, SEED
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.settings import Setting
from qalygui.analysis.data.table import Table
from qalygui.cli import options
from qalygui.cli.output import notify, print_table, report
from qalygui.cli.reading_flags import (
    add_reading_flags,
    add_second_file,
    refuse_idle_flags,
    second_file,
    table_from,
)
from qalygui.features.programme import tables, words
from qalygui.features.programme.appraisal import Case
from qalygui.features.programme.checking import check, check_settings
from qalygui.features.programme.request import VIEWS, Request, parse_vary, with_given
from qalygui.features.programme.schemas import COSTS, KEY
from qalygui.features.programme.settings import FLAGS, Choices, held_country
from qalygui.features.programme.stored import is_held, settings_for, with_costs, with_deaths

_CHOICES = {
    "comparator": ("OPTION", "needed for a table of deaths; for deaths averted, the default is No programme"),
    "figures": ("deaths|averted", "what the figures are, where their heading does not say"),
    "base_year": ("YEAR", "what values are discounted to (default: the table's first year)"),
    "threshold": ("N", "what a QALY is worth; net benefit and prices need it"),
    "currency": ("SIGN", "for headings, such as £ or EUR"),
    "cost_discount": (
        "R",
        "for costs and doses (default: the country's rate for costs, else that for QALYs)",
    ),
}
_OF_BASIS = {
    "smr": ("N", "of those who are saved: 1.5, or by attained age 0:3,70:1.5 (default: 1)"),
    "qcm": ("P", "0.9 or 90%%, or by age (default: 100%%); with only one of the two, the other is 1"),
    "discount": ("R", "for this programme: 3.5%%, or a schedule such as green-book (default: the country's)"),
}
_DRAWING: dict[str, tuple[Setting[Any], str, str]] = {
    "draws": (DRAWS, "N", "with --vary, where the model has none of its own"),
    "seed": (SEED, "S", "the same seed gives the same draws"),
    "correlation": (CORRELATION, "R", "of SMR with qCM, from -1 to 1"),
}


def _add_choices(parser: argparse.ArgumentParser, flags: dict[str, tuple[str, str]]) -> None:
    add = (group := parser.add_argument_group("the appraisal")).add_argument
    text = (
        "of the workbook or the library (default: the programme's own; else the file's; else the one in view)"
    )
    add("--country", metavar="NAME", help=text)
    add_second_file(group, "costs", "option, [year], [draw], cost, [doses], [other_qalys]")
    for name, (metavar, text) in flags.items():
        add(
            f"--{name.replace('_', '-')}",
            type=options.checked(FLAGS[name].parse),
            metavar=metavar,
            help=text,
        )
    add_reading_flags(parser)


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in (*FLAGS, "country")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_workbook(parser)
    parser.add_argument(
        "--file",
        action="extend",
        nargs="+",
        type=Path,
        help="a model's output: one file, or one for each option",
    )
    shape = parser.add_mutually_exclusive_group()
    shape.add_argument(
        "--by", choices=VIEWS, default="option", help="scenario: also the SMR at which the decision changes"
    )
    shape.add_argument("--each", action="store_true", help="a row for each draw and option")
    options.add_format(parser)
    _add_choices(parser, _CHOICES)
    add = parser.add_argument_group("drawing SMR and qCM").add_argument
    text = "smr=lognormal(1.5,1.2,1.9) or qcm=beta(0.9,0.85,0.95)"
    add("--vary", action="extend", nargs="+", type=options.checked(parse_vary), metavar="SPEC", help=text)
    for name, (setting, metavar, text) in _DRAWING.items():
        add(f"--{name}", type=options.checked(setting.parse), metavar=metavar, help=text)
    options.add_calculation(
        parser, "calculation (default: as saved in the workbook; with --file, SMR 1 and qCM 1)"
    )


def _costs(arguments: argparse.Namespace) -> Table | None:
    from qalygui.features.programme.cost_files import COSTS_KIND

    imported = second_file(arguments, COSTS_KIND)
    return imported.made if imported else None


def run(arguments: argparse.Namespace) -> int:
    if not arguments.file:
        refuse_idle_flags(arguments, "--file")
    analysis = options.load(arguments.workbook)
    request = Request(
        analysis,
        options.method_from(arguments, Method.of(analysis)),
        table_from(arguments.file, arguments, KEY) if arguments.file else None,
        _costs(arguments),
        _choices(arguments),
        arguments.vary or (),
        {name: getattr(arguments, name) for name in _DRAWING},
    )
    appraisal, problems = request.run()
    table = request.table(appraisal, arguments.by, arguments.each)
    if arguments.format == "table" and arguments.by == "option" and not arguments.each:
        print(*words.headline(appraisal), "", sep="\n")
        if appraisal.costs is not None:
            print_table(tables.decision_table(appraisal), "table")
            print()
        table = tables.health_table(appraisal)._replace(notes=words.notes(appraisal))
    print_table(table, arguments.format)
    return report(
        problem
        for problem in problems
        if not (arguments.file and problem.code == "left-out" and problem.table == KEY)
    )


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="one, or one for each option")
    parser.add_argument(
        "--into", type=Path, required=True, metavar="WORKBOOK", help="if new, it starts from the bundled data"
    )
    _add_choices(parser, _CHOICES | _OF_BASIS)


def run_import(arguments: argparse.Namespace) -> int:
    """Store a model's output in a workbook, with its costs and the choices made."""
    from qalygui.cli.into import open_into, save_into

    analysis = open_into(arguments.into)
    deaths = table_from(arguments.files, arguments, KEY)
    costs = _costs(arguments) or Table.of(COSTS)
    chosen = with_given(settings_for(analysis, deaths), deaths, _choices(arguments))
    checked = check(deaths, costs, Choices.of(chosen))
    case = Case.of(chosen, checked.usable(), held_country(chosen))
    save_into(with_costs(with_deaths(chosen, deaths), costs), arguments.into)
    if is_held(analysis):
        notify("This takes the place of the workbook's earlier programme, and of its costs.")
    comparator, *others = case.programme.averted.options
    print(f"Programme: {', '.join(others)}, against {comparator}. {words.basis(case)}")
    return report([*checked.problems, *check_settings(chosen)])
