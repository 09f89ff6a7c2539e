"""The flags that choose within a file, shared by every command that reads one."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from qalygui.analysis.data.death_table import DeathTable
from qalygui.cli.output import notify
from qalygui.errors import InputError
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.files.importing.questions import Note, Question
from qalygui.files.importing.saving import from_json
from qalygui.files.sheets import TextFormat

_OF_DEATHS = {
    "periods": (("sum", "latest"), "deaths by date: add them up, or take the latest running total"),
    "spans": (("seasons", "years"), "2018-2019 beside 2019-2020: seasons, or years that overlap"),
    "unit": (("counts", "shares", "rows"), "what the deaths are; rows: one on each"),
    "dates": ((), "of months beside quarters, say: those like this one, or all"),
    "ages": (("exact", "starts"), "plain ages: exact, or the starts of bands"),
    "times": (("1", "1000", "1000000"), "whether the figures are in thousands or millions"),
    "totals": (("yes", "no"), "whether levels that are the sum of others are totals"),
    "sums": (("parts",), "go on where a total differs from its parts"),
    "unreadable": (("blank",), "take cells that are no numbers as suppressed"),
    "large": (("keep",), "go on with more deaths than the country has"),
}
OF_A_COUNTRY = {
    "sex": (("male", "female", "both"), "one sex of several, or whose the figures are"),
    "suppressed": (("spread", "zero"), "suppressed cells share a total's remainder, or count as 0"),
    "gaps": (("zero",), "ages that have no row have no deaths"),
    "measure": (("qx", "mx", "lx", "px", "population"), "what a life table is built from"),
    "per": (("1", "100", "1000", "10000", "100000"), "what qx or mx is out of"),
    "age-at": (("year-end", "birthday"), "when a life table counts age"),
    "last-zero": (("extend", "keep"), "survivors that fall to 0 at once"),
    "fill-young": ((), "unpublished young ages: a country for a life table; youngest or 1 for norms"),
}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


def _pair(text: str) -> tuple[str, str]:
    """Split at the first = that is not part of <= or >=."""
    places = (n for n, letter in enumerate(text) if letter == "=" and text[n - 1 : n] not in "<>")
    place = next(places, 0)
    if not place or not text[place + 1 :].strip():
        raise argparse.ArgumentTypeError(f"“{text}” needs a name, an = and a value, as in State=Texas")
    return text[:place].strip(), text[place + 1 :].strip()


def _role(text: str) -> tuple[str, str]:
    heading, _, role = (part.strip() for part in text.rpartition("="))
    if not heading or not role:
        raise argparse.ArgumentTypeError("write HEADING=ROLE, as in Alter=age")
    return heading, role.lower()


def add_reading_flags(
    parser: argparse.ArgumentParser, of_deaths: bool = True, of_a_country: bool = False
) -> None:
    """Add the flags that ``wishes_from`` reads."""
    add = parser.add_argument_group("choosing within a file").add_argument

    def repeatable(flag: str, metavar: str, text: str, read: object = str) -> None:
        add(flag, action="append", default=[], metavar=metavar, type=read, help=text)  # type: ignore[arg-type]

    repeatable("--sheet", "NAME", "repeat it for a sheet for each sex")
    repeatable("--where", "HEADING=VALUE", "keep these rows; repeat a heading for several values", _pair)
    repeatable("--column", "NAME", "a column of figures, by its heading or its letter")
    repeatable("--role", "HEADING=ROLE", "what a column is, such as age, area, deaths or ignore", _role)
    repeatable("--label", "LABEL=MEANING", "such as 90+, male, total, not total, unknown or ignore", _pair)
    add("--encoding", metavar="NAME", help="of a text file, such as utf-8 or cp1250")
    add("--delimiter", metavar="MARK", help="of a text file: one character, tab or space")
    add("--separator", choices=("thousands", "decimals"), help="how to read 1,234")
    add("--layout", type=Path, metavar="FILE.json", help="read by this layout; “qalygui layout” prints one")
    if not of_deaths:
        return
    repeatable("--area", "VALUE", "a value under any heading; for deaths, all adds up the areas")
    add("--year", help="such as 2019; for deaths also 2018-2020 or all, which add years up")
    add("--cause", metavar="NAME", help="what the deaths are from")
    add = parser.add_argument_group("where the file does not say").add_argument
    add("--cells", metavar="RANGE", help="of figures with the same labels: those in a range, first, or all")
    add("--options", metavar="HEADING", help="the label that names a model's options")
    for flag, (choices, text) in (_OF_DEATHS | (OF_A_COUNTRY if of_a_country else {})).items():
        add(f"--{flag}", choices=choices or None, type=str.lower if choices else str, help=text)


def wishes_from(arguments: argparse.Namespace, of_a_country: bool = False) -> Wishes:
    given = vars(arguments)
    flags = (
        "year",
        "cause",
        "cells",
        "options",
        "separator",
        "most-deprived",
        *_OF_DEATHS,
        *(OF_A_COUNTRY if of_a_country else ()),
    )
    return Wishes(
        sheets=tuple(arguments.sheet),
        areas=tuple(given.get("area", ())),
        columns=tuple(arguments.column),
        where=tuple(arguments.where),
        roles=tuple(arguments.role),
        meanings=tuple(arguments.label),
        answers=tuple((flag, answer) for flag in flags if (answer := given.get(flag.replace("-", "_")))),
        text=TextFormat(
            arguments.encoding or "", _DELIMITERS.get(arguments.delimiter, arguments.delimiter or "")
        ),
    )


def given_layout(arguments: argparse.Namespace, flag: str = "layout") -> Layout | None:
    path: Path | None = getattr(arguments, flag)
    try:
        return from_json(path.read_bytes(), path.name) if path else None
    except FileNotFoundError as error:
        raise InputError(f"There is no file {path}. Check its name and folder.") from error


def print_notes(notes: Iterable[Note]) -> None:
    for note in notes:
        notify(f"{note.text} To change that, give {note.flag}." if note.flag else note.text, note.severity)


def imported_from(
    paths: Sequence[Path], arguments: argparse.Namespace, kind: Kind, country: str = ""
) -> Imported:
    """How the files were read goes to standard error."""
    from qalygui.files.importing.importing import import_paths

    result = import_paths(paths, kind, wishes_from(arguments), given_layout(arguments), country=country)
    print_notes(result.notes)
    return result


def add_second_file(parser: argparse._ActionsContainer, key: str, text: str) -> None:
    """A file that is read beside the deaths. The flags that choose within a file are theirs, so it has a layout."""
    parser.add_argument(f"--{key}", type=Path, metavar="FILE", help=text)
    text = f"read that file by this layout; “qalygui layout FILE --kind {key}” prints one"
    parser.add_argument(f"--{key}-layout", type=Path, metavar="FILE.json", help=text)


def second_file(arguments: argparse.Namespace, kind: Kind) -> Imported | None:
    """What ``add_second_file`` asked for under the kind's key, if it was given."""
    from qalygui.files.importing.importing import import_paths

    key, path = kind.key, getattr(arguments, kind.key)
    if path is None:
        if getattr(arguments, f"{key}_layout"):
            raise argparse.ArgumentTypeError(f"--{key}-layout needs --{key}")
        return None
    try:
        result = import_paths([path], kind, saved=given_layout(arguments, f"{key}_layout"))
    except Question as question:
        how = f'Give that flag to “qalygui layout "{path}" --kind {key} -o {key}.json”'
        raise InputError(f"{question} {how}, and then add --{key}-layout {key}.json here.") from question
    print_notes(note for note in result.notes if not note.is_kept)
    return result


def refuse_idle_flags(arguments: argparse.Namespace, needed: str, of_deaths: bool = True) -> None:
    """For a command that was given no file to choose within."""
    add_reading_flags(reading := argparse.ArgumentParser(), of_deaths)
    for name, default in vars(reading.parse_args([])).items():
        if getattr(arguments, name) != default:
            flag = name.replace("_", "-")
            raise argparse.ArgumentTypeError(f"--{flag} chooses within a file, so it needs {needed}")


def table_from(paths: Sequence[Path], arguments: argparse.Namespace, key: str) -> DeathTable:
    """The files' whole table of deaths, for the feature that has this key."""
    from qalygui.files.importing.kinds import whole_table

    table = imported_from(paths, arguments, whole_table(key), arguments.country or "").table
    assert table is not None
    return table
