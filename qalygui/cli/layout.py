"""Print, as JSON, the layout by which some files would be read. Correct it, and give it to --layout."""

import argparse
from pathlib import Path

from qalygui.cli.output import notify
from qalygui.cli.reading_flags import add_reading_flags, given_layout, wishes_from
from qalygui.files.importing.guessing.refitting import remembered
from qalygui.files.importing.importing import convert, layout_for, opened
from qalygui.files.importing.kinds import all_kinds, guess_kind
from qalygui.files.importing.saving import to_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=".xlsx, .xls, .ods, CSV or text")
    parser.add_argument(
        "--kind", choices=all_kinds(), help="what the files hold (default: what they seem to)"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.json", help="write it to this file")
    parser.add_argument("--most-deprived", choices=("lowest", "highest"), help="of a numbering of groups")
    add_reading_flags(parser, of_a_country=True)


def run(arguments: argparse.Namespace) -> int:
    wishes, saved = wishes_from(arguments, of_a_country=True), given_layout(arguments)
    files = opened(arguments.files, wishes, saved)
    kind = all_kinds().get(arguments.kind or (saved.kind if saved else "")) or guess_kind(files)
    layout = layout_for(files, kind, wishes, saved)
    result = convert(files, layout, kind)
    text = to_json(remembered(files, result.settled())._replace(text=files.text or layout.text), indent=2)
    if arguments.output:
        arguments.output.write_text(text + "\n", encoding="utf-8")
    else:
        print(text)
    if result.error:
        notify(f"This layout does not yet give a table. {result.error}", "warning")
    return 0
