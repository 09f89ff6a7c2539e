"""A file and flags in, figures out."""

import argparse
from pathlib import Path

from qalygui.cli.reading_flags import add_reading_flags, wishes_from
from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.kinds import all_kinds, guess_kind
from qalygui.files.importing.pages import Files, open_files, open_text


def opened(source, sheets=()):
    """Text, in which " / " also ends a line; a path; or several."""
    if isinstance(source, str):
        return open_text(source.replace(" / ", "\n"))
    return (
        source
        if isinstance(source, Files)
        else open_files([source] if isinstance(source, Path) else source, sheets)
    )


def attempt(source, kind="deaths", *flags, analysis=None, saved=None, **answers):
    """With any fault or question as its ``error``. ``year=2019`` is ``--year 2019``."""
    add_reading_flags(parser := argparse.ArgumentParser(), of_a_country=True)
    more = (f"--{flag.replace('_', '-')}={answer}" for flag, answer in answers.items() if answer)
    wishes = wishes_from(parser.parse_args([*flags, *more]), of_a_country=True)
    files, kind = opened(source, wishes.sheets), all_kinds()[kind]
    return convert(files, layout_for(files, kind, wishes, saved), kind, analysis)


def read(*given, **answers):
    return attempt(*given, **answers).checked()


def kind_of(source):
    return guess_kind(opened(source)).key
