"""The life years and QALYs lost to many causes, in many areas and years, largest loss first."""

import argparse
from collections.abc import Callable
from pathlib import Path

from qalygui.analysis.checks.findings import Findings
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.datasets import datasets_of, find_dataset, free_name, with_dataset
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import Steps, parse_qcm, parse_smr
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import Table
from qalygui.analysis.library.matching import Countries
from qalygui.cli import options
from qalygui.cli.output import notify, print_table, report
from qalygui.cli.reading_flags import add_reading_flags, add_second_file, second_file, table_from, wishes_from
from qalygui.errors import InputError
from qalygui.features.burden.choices import LIBRARY_NORMS, LIBRARY_YEAR, Choices, people_in, read_choices
from qalygui.features.burden.nesting import OTHERS
from qalygui.features.burden.notes import unmatched_words
from qalygui.features.burden.questions import Answer
from qalygui.features.burden.schemas import KEY
from qalygui.features.burden.selecting import Filters
from qalygui.features.burden.sets import AREA, CAUSE, YEAR, Sets, find_key, years_in
from qalygui.features.burden.tidy import Overrides, picked_on_import, refuse_unmatched, tidy_result
from qalygui.features.burden.valuing import Valued, country_keys, sets_of, sound_choices
from qalygui.features.burden.view import VALUE
from qalygui.files.importing.layout import ALL, Wishes
from qalygui.parsing.numbers import Cell

_HOW = "--country {}"


def _for_cause(parse: Callable[[Cell], Steps]) -> Callable[[str], tuple[str, Steps]]:
    def read(text: str) -> tuple[str, Steps]:
        cause, _, value = text.rpartition("=")
        if not cause.strip():
            raise InputError(f"“{text}” is not a cause and a value. Write CAUSE=N, as in Falls=1.")
        return cause, parse(value)

    return options.checked(read)


def _merger(text: str) -> tuple[str, str]:
    area, _, into = (part.strip() for part in text.partition("="))
    if not area or not into:
        raise argparse.ArgumentTypeError(
            f"“{text}” is not two areas. Write AREA=INTO, as in Leeds=Yorkshire."
        )
    return area, into


def _whole(text: str) -> tuple[str, str]:
    area, _, whole = (part.strip() for part in text.partition("="))
    return area, whole or OTHERS


def _add_choices(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--country", metavar="NAME", help="value every area on this one (default: match each area by name)")
    add_second_file(parser, "people", "populations: area, [year], population")
    for flag, parse, name in (("--cause-smr", parse_smr, "SMR"), ("--cause-qcm", parse_qcm, "qCM")):
        text = f"one cause's {name}; repeatable"
        add(flag, action="append", default=[], type=_for_cause(parse), metavar="CAUSE=N", help=text)
    add("--merge", action="append", default=[], type=_merger, metavar="AREA=INTO", help="repeatable")
    text = "its deaths are among WHOLE's, or other areas', so a sum leaves it out; AREA may be all that are in question"
    add("--within", action="append", default=[], type=_whole, metavar="AREA[=WHOLE]", help=text)
    text = "its deaths and people are in no other area; or all that are in question"
    add("--apart", action="append", default=[], metavar="AREA", help=text)
    text = "take the library's life tables of this year (default: the nearest to each year's deaths)"
    add("--library-year", type=options.checked(LIBRARY_YEAR.parse), metavar="YEAR", help=text)
    text = "the norms for library countries that have none (default: the mean of the comparable sets)"
    add("--library-norms", type=options.checked(LIBRARY_NORMS.parse), metavar="SET", help=text)
    add_reading_flags(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_workbook(parser)
    add = parser.add_argument
    add("--file", nargs="+", action="extend", type=Path, metavar="FILE", help="default: the workbook's table")
    add("--table", metavar="NAME", help="which of the workbook's tables (default: the last)")
    text = "any of area, cause, year, sex, band or a heading, with commas; or none (default: each label that varies)"
    add("--by", metavar="KEYS", help=text)
    add(
        "--value-per-qaly", type=options.checked(VALUE.parse), metavar="N", help="also give the loss in money"
    )
    _add_choices(parser)
    options.add_calculation(parser, "calculation (default: as saved; with --file, SMR 1 and qCM 1)")
    options.add_format(parser)


def _overrides(arguments: argparse.Namespace) -> Overrides:
    answer = Answer(arguments.merge, arguments.within, arguments.apart, arguments.spans)
    comorbidity = arguments.smr, arguments.qcm, arguments.cause_smr, arguments.cause_qcm
    return Overrides(arguments.country, *comorbidity, arguments.library_year, arguments.library_norms, answer)


def _saved(analysis: Analysis, name: str | None) -> Dataset:
    if not (held := datasets_of(analysis, KEY)):
        raise InputError(
            "There is no table of deaths. Give one with --file, or store one with “import burden”."
        )
    if name is None and held[1:]:
        notify(f"The workbook has {len(held)} tables, and “{held[-1].name}” is used. Choose with --table.")
    return held[-1] if name is None else find_dataset(analysis, KEY, name)


def _filters(wishes: Wishes, valued: Valued) -> Filters:
    """The flags that keep rows of a file keep those of a saved table too."""
    answers = dict(wishes.answers)
    if wishes._replace(where=(), areas=(), columns=(), answers=()) != Wishes() or answers.keys() - {
        YEAR,
        "spans",
    }:
        raise argparse.ArgumentTypeError(
            "a saved table takes only --where, --area, --column and --year; give --file"
        )
    filters: dict[str, list[str]] = {}
    areas = [(AREA, area) for area in wishes.areas if area.casefold() != ALL]
    for heading, text in (*wishes.where, *areas, *((CAUSE, column) for column in wishes.columns)):
        key = find_key(valued.keys, heading)
        filters.setdefault(key.name, []).append(key.level(text))
    if (text := answers.get(YEAR, "")) and text.casefold() != ALL:
        years, wanted = valued.keys[YEAR], years_in(text)
        same = [level for level in years.levels if wanted and years_in(level) == wanted]
        filters[YEAR] = same or [years.level(str(year)) for year in wanted or [text]]
    return filters


def _default_keys(wishes: Wishes, valued: Valued) -> list[str]:
    """As in a file, ``--year`` and ``--area all`` add up."""
    added = [YEAR] if YEAR in dict(wishes.answers) else []
    added += [AREA] if ALL in map(str.casefold, wishes.areas) else []
    return [k.name for k in valued.keys.values() if k.varies and not k.is_of_rows and k.name not in added]


def _people(arguments: argparse.Namespace, sets: Sets) -> Table | None:
    if not (arguments.people or arguments.people_layout):
        return None
    from qalygui.features.burden.people_files import people_kind

    imported = second_file(arguments, people_kind(sets.keys[AREA].levels))
    return imported.made if imported else None


def _with_flags(arguments: argparse.Namespace, sets: Sets, choices: Choices) -> Choices:
    choices = _overrides(arguments).applied(sets, choices)
    if people := _people(arguments, sets):
        choices = choices._replace(people=people_in(Findings(None, people)))
    return choices


def run(arguments: argparse.Namespace) -> int:
    if arguments.file and arguments.table:
        raise argparse.ArgumentTypeError("give --file or --table, not both")
    analysis = options.load(arguments.workbook)
    method = options.method_from(arguments, Method.of(analysis))
    report(note for note in analysis.notes if note.country is None)
    if arguments.file:
        sets, choices = Sets(table_from(arguments.file, arguments, KEY)), Choices()
        said = {omission.what for omission in sets.table.source.left_out}
    else:
        dataset = _saved(analysis, arguments.table)
        sets, choices, said = sets_of(dataset), sound_choices(dataset), set()
        report(problem for problem in read_choices(dataset, sets)[1] if problem.code != "unlikely")
    valued = Valued(analysis, sets, _with_flags(arguments, sets, choices), method)
    refuse_unmatched(analysis, valued, _HOW)
    wishes = Wishes() if arguments.file else wishes_from(arguments)
    filters = {**picked_on_import(sets), **_filters(wishes, valued)}
    by = _default_keys(wishes, valued)
    if arguments.by is not None:
        by = [key.strip() for key in arguments.by.split(",") if key.strip().casefold() not in ("", "none")]
    table, notes = tidy_result(valued, by, filters, Answer.flags, arguments.value_per_qaly)
    print_table(table, arguments.format)
    return report(note for note in notes if note.message not in said)


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help=".xlsx, .xls, .ods, CSV or text")
    add(
        "--into", type=Path, required=True, metavar="WORKBOOK", help="if new, it starts from the bundled data"
    )
    add("--name", help="of the table (default: the file's)")
    add("--smr", type=options.checked(parse_smr), help="of every cause (default: 1)")
    add("--qcm", type=options.checked(parse_qcm), help="of every cause (default: 1)")
    _add_choices(parser)


def run_import(arguments: argparse.Namespace) -> int:
    """Store a table of many causes, areas and years in a workbook, with the choices that value it."""
    from qalygui.cli.into import open_into, save_into
    from qalygui.features.burden import edits

    analysis = open_into(arguments.into)
    table = table_from(arguments.files, arguments, KEY)
    name = free_name(analysis, KEY, arguments.name) if arguments.name else edits.name_for(analysis, table)
    country = Countries(analysis).key_of(arguments.country) if arguments.country else ""
    dataset = edits.new_dataset(analysis, table, name, country)
    sets = sets_of(dataset)
    dataset = edits.with_choices(dataset, _overrides(arguments).applied(sets, Choices()))
    if people := _people(arguments, sets):
        dataset = dataset.with_table(people)
    save_into(with_dataset(analysis, KEY, dataset), arguments.into)
    countries = country_keys(analysis, sets.keys[AREA], sound_choices(dataset))
    if unmatched := [area for area in sets.keys[AREA].levels if area not in countries]:
        notify(f"{unmatched_words(unmatched)}. Choose one on the Burden page, or with --country.", "warning")
    print(f"{name}: {len(sets):,} sets of deaths from {table.source.describe()}")
    return 0
