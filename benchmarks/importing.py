"""Times imports of large files against a library that only reads them, each as a process of its own.

The large files are made up, and are kept in the temporary folder for the next run. Time is processor time.
"""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks.measuring import Row, Skipped, at_most, ms

HEADINGS = ["Index", "Variant", "Location", "Location code", "Sex", "Year", "Age (x)", "Age interval (n)"]
HEADINGS += ["m(x,n)", "q(x,n)", "p(x,n)", "l(x)", "d(x,n)", "L(x,n)", "T(x)", "e(x)"]
ROWS_PER_MEGABYTE = {"csv": 7_900, "xlsx": 9_750}


def rows() -> Iterator[list[object]]:
    chance, index = random.Random(1), count(1)
    for area in count():
        for year in range(1950, 2024):
            for sex in ("Male", "Female"):
                alive = 100_000.0
                for age in range(101):
                    q = 0.00008 * 1.088**age * chance.uniform(0.9, 1.1)
                    figures = (
                        q * 1.01,
                        q,
                        1 - q,
                        alive,
                        alive * q,
                        alive * (1 - q / 2),
                        alive * 40,
                        80 - age * 0.7,
                    )
                    keys = [next(index), "Estimates", f"Area {area}", area, sex, year, age, 1]
                    yield [*keys, *(round(figure, 6) for figure in figures)]
                    alive *= 1 - q


def sample_file(form: str, megabytes: int) -> Path:
    path = Path(tempfile.gettempdir()) / f"qalygui-benchmark-{megabytes}.{form}"
    if not path.exists():
        table = islice(rows(), ROWS_PER_MEGABYTE[form] * megabytes // 202 * 202)
        if form == "csv":
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([HEADINGS, *table])
        else:
            with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
                sheet = book.add_worksheet()
                sheet.write_row(0, 0, HEADINGS)
                for number, row in enumerate(table, 1):
                    sheet.write_row(number, 0, row)
    return path


OURS = """
from qalygui.files.importing.importing import convert, import_paths, layout_for
from qalygui.files.importing.kinds import DEATHS, LIFE_TABLE
from qalygui.files.importing.layout import Wishes
from qalygui.files.importing.pages import open_files
"""
LIFE_TABLE = "import_paths([path], LIFE_TABLE, Wishes(areas=('Area 1',)))"
READ_CSV = "import pandas", "pandas.read_csv(path)"
READ_EXCEL = "import pandas", "pandas.read_excel(path, sheet_name=None, header=None, engine='calamine')"
SCRIPT = """
import json, pathlib, sys, time
path = pathlib.Path(sys.argv[1])
{imports}
start = time.process_time()
{work}
end, megabytes = time.process_time(), 0
if sys.platform == "linux":
    megabytes = int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
print(json.dumps([end - start, end, megabytes]))
"""
RUNS = 3
MEGABYTES = 60
SHARED = Path(__file__).parents[2] / "shared"
PUBLISHED = {
    "The ONS's life tables": ("statistics/ons/nationallifetables3yreng.xlsx", "LIFE_TABLE"),
    "The ONS's weekly deaths": ("statistics/ons-deaths/publishedweek532020.xlsx", "DEATHS"),
    "NISRA's deaths by cause": ("deaths/nisra/NITables6_4_2001_2003.xlsx", "DEATHS"),
}


def measure(path: Path, imports: str, work: str) -> list[float]:
    """The least of a few runs: seconds at work, seconds in all, and megabytes."""
    command = [sys.executable, "-c", SCRIPT.format(imports=imports, work=work), str(path)]
    runs = [
        json.loads(subprocess.check_output(command))
        for _ in range(1 if path.stat().st_size > 1e7 and path.suffix == ".xlsx" else RUNS)
    ]
    return [min(figures) for figures in zip(*runs, strict=True)]


def _time_row(what: str, ours: float, theirs: float, target: float) -> Row:
    return at_most(what, ms(ours), ms(theirs), ours / theirs, target)


def csv_rows(folder: Path) -> Iterator[Row]:
    path = sample_file("csv", MEGABYTES)
    (_, whole, memory), theirs = measure(path, OURS, LIFE_TABLE), measure(path, *READ_CSV)
    yield _time_row("A 60 MB CSV import", whole, theirs[1], 2)
    yield at_most("Its peak memory", f"{memory:.0f} MB", f"{theirs[2]:.0f} MB", memory / theirs[2], 2)


def xlsx_rows(folder: Path) -> Iterator[Row]:
    path = sample_file("xlsx", MEGABYTES)
    ours, theirs = measure(path, OURS, LIFE_TABLE), measure(path, *READ_EXCEL)
    yield _time_row("A 60 MB `.xlsx` import", ours[1], theirs[1], 1.5)


def _published() -> Iterator[tuple[str, Path, str]]:
    if not SHARED.is_dir():
        raise Skipped("the shared folder is absent")
    return ((name, SHARED / path, kind) for name, (path, kind) in PUBLISHED.items())


def workbook_rows(folder: Path) -> Iterator[Row]:
    for name, path, kind in _published():
        work = f"files = open_files([path]); convert(files, layout_for(files, {kind}), {kind})"
        ours, theirs = measure(path, OURS, work), measure(path, *READ_EXCEL)
        yield _time_row(f"{name}: every sheet, to a table or its first question", ours[1], theirs[1], 1.5)


def correction_rows(folder: Path) -> Iterator[Row]:
    for name, path, kind in _published():
        command = [sys.executable, "-m", "benchmarks.importing", str(path), kind]
        seconds = json.loads(subprocess.check_output(command))
        yield Row(f"{name}: a correction in the dialog", ms(seconds), "", "", "≤ 200 ms", seconds <= 0.2)


def correction(path: str, kind: str) -> float:
    """The median, with painting, of answering the first questions and then leaving out one row after another."""
    from benchmarks.probes import _window

    window = _window()
    from PySide6.QtWidgets import QApplication

    from qalygui.files.importing import kinds
    from qalygui.files.importing.pages import open_files
    from qalygui.files.importing.questions import Question
    from qalygui.ui.importing.table_dialog import TableDialog

    dialog = TableDialog(window, open_files([Path(path)]), getattr(kinds, kind), "Import")
    dialog.show()
    while isinstance(error := dialog.imported.error, Question):
        dialog.answer(error.choice, [next(iter(error.choice.options))])
    times = []
    for step in range(7):
        layout, start = dialog.reading.layout, time.process_time()
        tables = (table._replace(skipped=(*table.skipped, table.last - step)) for table in layout.tables)
        dialog.reading.correct(layout._replace(tables=tuple(tables)))
        QApplication.processEvents()
        times.append(time.process_time() - start)
    return median(times)


if __name__ == "__main__":
    print(json.dumps(correction(*sys.argv[1:])), flush=True)
    os._exit(0)
