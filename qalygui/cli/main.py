"""The program's entry point: picks the command, and turns every failure into a message and a status."""

import io
import os
import sys
from collections.abc import Container, Sequence
from importlib import import_module
from itertools import pairwise
from typing import NamedTuple

from qalygui import __version__
from qalygui.errors import InputError
from qalygui.feature import features


class Command(NamedTuple):
    module: str
    """It has ``add_arguments(parser)`` and ``run(arguments) -> int``, and is loaded only when used."""
    help: str


COMMANDS = {
    "run": Command("qalygui.cli.run", "life years and QALYs lost per death"),
    "check": Command("qalygui.cli.check", "list every problem in a workbook"),
    "convert": Command("qalygui.cli.convert", "open any supported workbook and save it as .xlsx"),
    "import": Command("qalygui.cli.import_", "add a life table, norms or deaths from a published file"),
    "layout": Command("qalygui.cli.layout", "print how a file would be read, as JSON that --layout takes"),
    "library": Command("qalygui.cli.library", "list the countries whose life tables are bundled"),
    "add": Command("qalygui.cli.add", "add countries from the library to a workbook"),
    "export": Command("qalygui.cli.export", "write a live-formula workbook, or a PDF or Word report"),
    **{f.command: Command(f"{f.package}.command", f.command_help) for f in features()},
    "self-test": Command("qalygui.cli.self_test", "check that this installation works"),
}


def _place_of_kind(arguments: Sequence[str], kinds: Container[str]) -> int:
    """Where a feature's KIND of import stands, from 1; else 0. It is the first word that is not a flag's value."""
    for place, (before, word) in enumerate(pairwise(["", *arguments]), 1):
        is_value = before.startswith("--") and "=" not in before
        if not word.startswith("-") and not is_value:
            return place if word in kinds else 0
    return 0


def _run_command(name: str, arguments: Sequence[str]) -> int:
    import argparse  # a double-click does without it

    from qalygui.cli.parser import command_parser

    module = import_module(COMMANDS[name].module)
    add_arguments, run, description = module.add_arguments, module.run, module.__doc__
    kinds = {feature.key: feature for feature in features() if feature.imports and name == "import"}
    if at := _place_of_kind(arguments, kinds):
        kind, arguments = kinds[arguments[at - 1]], [*arguments[: at - 1], *arguments[at:]]
        module, name = kind.part("command"), f"{name} {kind.key}"
        add_arguments, run, description = (
            module.add_import_arguments,
            module.run_import,
            module.run_import.__doc__,
        )
    parser = command_parser(name, description)
    add_arguments(parser)
    try:
        return run(parser.parse_intermixed_args(arguments))
    except argparse.ArgumentTypeError as error:  # options that are each fine, but wrong together
        parser.error(str(error))


def _workbook_named(arguments: Sequence[str]) -> str | None:
    import argparse

    parser = argparse.ArgumentParser(
        prog="qalygui",
        usage="qalygui [WORKBOOK]\n       qalygui COMMAND [options]",
        description="How many life years and QALYs does a death take away? With no command, opens the window.",
        epilog="commands (each has --help):\n" + "".join(f"  {n:<13}{c.help}\n" for n, c in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("workbook", nargs="?", metavar="WORKBOOK", help="a workbook to open in the window")
    parser.add_argument("--version", action="version", version=f"qalygui {__version__}")
    first = arguments[0]
    if not first.startswith("-") and not os.path.splitext(first)[1] and not os.path.exists(first):
        parser.error(f"“{first}” is neither a workbook nor a command. Commands: {', '.join(COMMANDS)}")
    return parser.parse_args(arguments).workbook


def _open_window(arguments: Sequence[str]) -> int:
    workbook = _workbook_named(arguments) if arguments else None
    from qalygui.ui.app.launch import launch

    return launch(workbook)


def _prepare_streams() -> None:
    """Write UTF-8 whatever the console's code page. A windowed Windows program has no streams at all."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    _prepare_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small: threads only slow the start
    try:
        is_command = bool(arguments) and arguments[0] in COMMANDS
        status = _run_command(arguments[0], arguments[1:]) if is_command else _open_window(arguments)
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except Exception as error:
        if os.environ.get("QALYGUI_DEBUG"):
            raise
        print(f"error: qalygui met a fault of its own ({type(error).__name__}: {error}).", file=sys.stderr)
        print("Set QALYGUI_DEBUG=1 for the details, and please report it.", file=sys.stderr)
        return 1
    return status
