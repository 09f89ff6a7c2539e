"""Measures each speed target beside its baseline, in the same run, and prints a Markdown table.

From the project's root, on Linux: ``xvfb-run -a -s "-screen 0 1366x768x24" python -m benchmarks.speed [ROW ...]``.
The method is in docs/speed.md.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from benchmarks import burden, grid, importing, programme
from benchmarks.measuring import (
    ROOT,
    Row,
    Skipped,
    at_most,
    ms,
    paired,
    pause,
    probe,
    python,
    run,
    slider_row,
    slider_rows,
)

AUTHORS = ROOT.parent / "shared" / "authors" / "inputs.xlsx"
RELEASE_1 = "a721de8"

# Each script leaves at the first turn of the event loop after its window's first paint.
_LEAVE = (
    "import os\nfrom PySide6.QtCore import QTimer\ndef leave(): QTimer.singleShot(0, lambda: os._exit(0))\n"
)
_EMPTY_WINDOW = f"""import numpy
{_LEAVE}
from PySide6.QtWidgets import QApplication, QWidget
class Window(QWidget):
    def paintEvent(self, event): leave()
application, window = QApplication([]), Window()
window.resize(1366, 768)
window.show()
application.exec()
"""
_LAUNCH = f"""from qalygui.cli.main import main
from qalygui.ui.app.launch import prepare
prepare()
{_LEAVE}
from qalygui.ui.widgets.table_view import TableView
paint = TableView.paintEvent
TableView.paintEvent = lambda table, event: (paint(table, event), table.table.rows and leave())[0]
main([])
"""


def launch(folder: Path) -> Iterator[Row]:
    yield paired("Launch until the results table shows", ["-c", _LAUNCH], ["-c", _EMPTY_WINDOW], 1.5)
    longest = median(probe("first_chart")["pause"] for _ in range(5))
    yield pause("Longest pause from then until the chart shows", longest)


def command(folder: Path) -> Iterator[Row]:
    if not AUTHORS.is_file():
        raise Skipped("the authors' inputs.xlsx is not in shared/authors, beside the project")
    ours, baseline = ["-m", "qalygui", "run", AUTHORS], ["-c", "import numpy, openpyxl"]
    yield paired("`run` on the authors' workbook", ours, baseline, 1.3)


def recalculation(folder: Path) -> Iterator[Row]:
    system_python = "/usr/bin/python3"
    if not shutil.which("soffice") or subprocess.call([system_python, "-c", "import uno"]):
        raise Skipped("it needs LibreOffice Calc and its Python bridge (Debian: python3-uno)")
    python("-m", "qalygui", "export", "-o", book := folder / "live.xlsx")
    ours = probe("smr_change")
    theirs = json.loads(run(system_python, ROOT / "benchmarks" / "libreoffice_probe.py", book).output)
    if abs(ours["last"] - theirs["last"]) > 1e-9:
        sys.exit(f"The two did not compute the same thing: {ours['last']} and {theirs['last']}.")
    factor = theirs["seconds"] / ours["seconds"]
    times = ms(ours["seconds"]), ms(theirs["seconds"])
    yield Row("SMR changed until the table is new", *times, f"{factor:.1f}× faster", "≥ 20×", factor >= 20)


def drag(folder: Path) -> Iterator[Row]:
    found = probe("drag")
    yield slider_row("A slider step on the main result", found["Per death / Table and chart"])
    yield from slider_rows("", found)


def draws(folder: Path) -> Iterator[Row]:
    found = probe("draws")
    yield at_most("10,000 probabilistic draws", ms(found["ours"]), ms(found["baseline"]), found["ratio"], 5)


def countries(folder: Path) -> Iterator[Row]:
    for count in (250, 2500):
        probe("make_countries", count, folder / f"{count}.xlsx")
    rounds = [[probe("open_run_save", folder / f"{count}.xlsx") for count in (2500, 250)] for _ in range(3)]
    many, few = (
        {key: median(run[key] for run in runs) for key in runs[0]} for runs in zip(*rounds, strict=True)
    )
    for key, what, show in (
        ("seconds", "Open, run and save 2,500 countries, against 250", "{:.1f} s".format),
        ("added", "The memory that this adds", "{:.0f} MB".format),
    ):
        yield at_most(what, show(many[key]), show(few[key]), many[key] / few[key], 12)
    yield pause("The longest pause in it with no progress shown", many["pause"])


def release(folder: Path) -> Iterator[Row]:
    """Each release opens a workbook in its own format."""
    old = folder / "release-1"
    old.mkdir()
    if subprocess.call(["git", "archive", "-o", folder / "release-1.tar", RELEASE_1], cwd=ROOT):
        raise Skipped("it needs the project's git history")
    shutil.unpack_archive(folder / "release-1.tar", old)
    books = {ROOT: folder / "new.xlsx", old: folder / "old.xlsx"}
    for root, book in books.items():
        probe("make_countries", 2500, book, cwd=root)
    pairs = [
        [probe("open_run_save", book, cwd=root)["seconds"] for root, book in books.items()] for _ in range(3)
    ]
    ours, theirs = map(median, zip(*pairs, strict=True))
    ratio = median(new / before for new, before in pairs)
    yield at_most("Open, run and save 2,500 countries, against 1.0.0", ms(ours), ms(theirs), ratio, 1)


def merged(folder: Path) -> Iterator[Row]:
    found = probe("merged_columns", folder / "merged.xlsx")
    more, times = found["with"] - found["without"], (ms(found["with"]), ms(found["without"]))
    yield Row("Open and save with whole columns merged", *times, f"{more:+.2f} s", "< +1 s", more < 1)


def memory(folder: Path) -> Iterator[Row]:
    ours, baseline = probe("first_chart")["megabytes"], probe("bare_chart")["megabytes"]
    yield at_most("Memory with a chart", f"{ours:.0f} MB", f"{baseline:.0f} MB", ours / baseline, 1.3)


ROWS: dict[str, Callable[[Path], Iterator[Row]]] = {
    **{
        row.__name__: row
        for row in (launch, command, recalculation, drag, draws, countries, release, merged, memory)
    },
    "grid": grid.rows,
    "csv": importing.csv_rows,
    "xlsx": importing.xlsx_rows,
    "workbooks": importing.workbook_rows,
    "corrections": importing.correction_rows,
    "burden": burden.rows,
    "programme": programme.rows,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(ROWS):
        sys.exit(f"There is no row {', '.join(unknown)}. Choose from {', '.join(ROWS)}.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the program sets this, so the baselines get it too
    print("| What | qalygui | Baseline | Result | Target | Met |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for purpose in ("CONFIG", "STATE", "CACHE"):
            os.environ[f"XDG_{purpose}_HOME"] = f"{folder}/{purpose}"
        probe("first_chart")  # fills matplotlib's font cache
        for name in names or ROWS:
            try:
                for row in ROWS[name](Path(folder)):
                    print(f"| {' | '.join(row[:-1])} | {'yes' if row.met else '**no**'} |", flush=True)
            except Skipped as reason:
                print(f"| {name}: not measured, because {reason} | | | | | |")


if __name__ == "__main__":
    main(sys.argv[1:])
