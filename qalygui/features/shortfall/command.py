"""QALY shortfall and severity. Without --saved, a workbook gives only a country's life table and norms."""

import argparse
from pathlib import Path

from qalygui.analysis.checks import problems_in_lending
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import Steps
from qalygui.analysis.data.problems import OLD_DEFAULTS, Problem
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table
from qalygui.analysis.results.request import doubts
from qalygui.cli import options
from qalygui.cli.output import notify, print_table, report
from qalygui.cli.reading_flags import add_reading_flags, imported_from, refuse_idle_flags
from qalygui.errors import InputError
from qalygui.features.shortfall import saved, wording
from qalygui.features.shortfall.agencies import DEFAULT_AGENCY, Agency, agencies, population_of
from qalygui.features.shortfall.assessment import Submission, Terms, saved_submission
from qalygui.features.shortfall.cases import BASE_CASE, PARSERS, Case, case_name, check_cases
from qalygui.features.shortfall.draws import Draws
from qalygui.features.shortfall.reference import reference_notes, sources
from qalygui.features.shortfall.rule import Rule
from qalygui.features.shortfall.saved import General
from qalygui.features.shortfall.schemas import CASES
from qalygui.features.shortfall.tables import chances_table, terminal_table, tidy_table
from qalygui.parsing.words import name_key

_UNUSED = ("pooling", "deaths_by_sex", "within_band")
_SET_BY_SAVED = ("agency", "country", "cases", "sex", *PARSERS, *General._fields)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_workbook(parser)
    add = parser.add_argument
    add(
        "--agency",
        choices=list(agencies()),
        help=f"whose rule to use (default: {DEFAULT_AGENCY}); without --country, its inputs too",
    )
    add(
        "--country",
        metavar="NAME",
        help="whose life table and norms to use: the workbook's, else the library's",
    )
    add(
        "--age",
        type=options.checked(PARSERS["age"]),
        metavar="A",
        help="the patients' mean age, such as 61.4",
    )
    add(
        "--remaining",
        type=options.checked(PARSERS["remaining"]),
        metavar="QALYS",
        help="their QALYs with current treatment, discounted as the agency asks",
    )
    add(
        "--cases",
        type=Path,
        metavar="FILE",
        help="a table with case, age, female_share, remaining and perhaps draw",
    )
    add("--saved", action="store_true", help="the workbook's own cases, agency and settings")
    options.add_format(parser)
    add_reading_flags(parser, of_deaths=False)
    options.add_calculation(parser, "calculation (one case needs --female-share or --sex)")


def _female_share(arguments: argparse.Namespace) -> float | None:
    return options.method_from(arguments, Method()).female_share_of("persons")


def _misuse(arguments: argparse.Namespace) -> str:
    if arguments.saved:
        given = [name for name in _SET_BY_SAVED if getattr(arguments, name) is not None]
        return (
            f"--saved takes everything from the workbook, so leave out --{given[0].replace('_', '-')}"
            if given
            else ""
        )
    if arguments.workbook and not (arguments.country or arguments.agency):
        return "give --country for one of the workbook's countries, or --saved for its own cases"
    if arguments.cases:
        return "" if arguments.remaining is None else "give --cases or --remaining, but not both"
    if arguments.age is None or arguments.remaining is None:
        return "give the patients' --age and --remaining, or a table of --cases"
    if _female_share(arguments) is None:
        return "give the patients' --female-share (such as 50%), or their --sex"
    return ""


def _filled_in(table: Table, key: str, value: float | None) -> Table:
    """A flag gives what the file lacks, and never replaces what it has."""
    flag = f"--{key.replace('_', '-')}"
    blank = [row for row, cell in enumerate(table[key]) if cell is None]
    if blank and value is None:
        raise InputError(
            f"“{case_name(table, blank[0])}” has no {key}. Enter it in the file, or give {flag}."
        )
    if value is not None and not blank:
        notify(f"{flag} is not used: every case in the file has its own.", "warning")
    return table.with_cells({(row, key): value for row in blank})


def _cases(arguments: argparse.Namespace, rates: Steps) -> tuple[list[Case], dict[str, Draws]]:
    share = _female_share(arguments)
    if arguments.cases is None:
        assert share is not None
        return [Case(BASE_CASE, arguments.age, share, arguments.remaining)], {}
    from qalygui.features.shortfall.reading import cases_kind

    read = imported_from([arguments.cases], arguments, cases_kind(rates)).made
    for note in read._replace(notes=[]).notes_for(read.table):
        notify(note)
    table = _filled_in(_filled_in(read.table, "age", arguments.age), "female_share", share)
    return check_cases(table)[0], {name_key(name): draws for name, draws in read.draws.items()}


def _is_of_saved_cases(note: Problem) -> bool:
    return note.table == CASES.key or note.code == OLD_DEFAULTS


def _report_on(analysis: Analysis, country: Population) -> int:
    """What bears on its life table and norms. Returns the exit status that this calls for."""
    notes = (note for note in analysis.notes if note.country in (None, country.name))
    report(note for note in notes if note.table not in ("deaths", "facts") and not _is_of_saved_cases(note))
    return report(problem for problem in problems_in_lending(country) if problem.severity != "notice")


def _country(analysis: Analysis, name: str, agency: Agency) -> Population | str:
    """The workbook's, else the library's. The agency's own country comes from there with the agency's norms."""
    from qalygui.analysis.library.matching import Countries

    known = Countries(analysis)
    key = known.key_of(name)
    country = known.held_by(key)
    if isinstance(country, Population):
        return country
    if agency.inputs.norms and country.library in agency.places:
        return population_of(agency.inputs._replace(country=country.name, year=""))
    return key


def _from_flags(arguments: argparse.Namespace, analysis: Analysis) -> Submission | None:
    agency = agencies()[arguments.agency or DEFAULT_AGENCY]
    country = _country(analysis, arguments.country, agency) if arguments.country else None
    if country is None and arguments.workbook:
        notify("The workbook is not used: without --country, the inputs are the agency's.", "warning")
    if isinstance(country, Population) and _report_on(analysis, country):
        return None
    given = {name: value for name in General._fields if (value := getattr(arguments, name)) is not None}
    if given.get("discount") == "own":
        del given["discount"]  # a shortfall's own rate is its agency's
    general = General.usual(agency, with_its_inputs=country is None)._replace(**given)
    terms = Terms.of(analysis, Rule.of(agency, agency.rule), country, general)
    return Submission.of(terms, *_cases(arguments, terms.basis.rates))


def _from_workbook(analysis: Analysis) -> Submission | None:
    if report([*filter(_is_of_saved_cases, analysis.notes), *saved.problems(analysis)]):
        return None
    if (country := saved.country_of(analysis)) and _report_on(analysis, country):
        return None
    submission = saved_submission(analysis)
    if not submission.has_result:
        raise InputError(
            "The workbook holds no shortfall cases. Enter some on the Shortfall page, or give --cases."
        )
    return submission


def run(arguments: argparse.Namespace) -> int:
    if not arguments.cases:
        refuse_idle_flags(arguments, "--cases", of_deaths=False)
    if misuse := _misuse(arguments):
        raise argparse.ArgumentTypeError(misuse)
    analysis = options.load(arguments.workbook)
    submission = _from_workbook(analysis) if arguments.saved else _from_flags(arguments, analysis)
    if submission is None:
        return 1
    terms = submission.terms
    report(doubts([terms.basis.scenario], terms.basis.rates))
    notes = [wording.case_words(terms, submission.cases[0]), *wording.cautions(submission)]
    notes += [*sources(terms), *reference_notes(terms)]
    if arguments.format == "table":
        print_table(terminal_table(submission), "table")
        if submission.has_draws:
            print()
            print_table(chances_table(submission), "table")
    else:
        print_table(tidy_table(submission), arguments.format)
    for note in notes:
        notify(note)
    for name in _UNUSED:
        if getattr(arguments, name):
            notify(f"--{name.replace('_', '-')} is not used: a shortfall values each sex alone, at one age.")
    return 0
