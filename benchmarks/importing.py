"""Times imports of large files against a library that only reads them, each as a process of its own.

The files are made up, and are kept in the temporary folder for the next run. Time is processor time.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import xlsxwriter

from benchmarks.measuring import Row, at_most, ms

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
from qalygui.files.importing.reading import guess_kind, read
from qalygui.files.importing.recipe import Recipe
from qalygui.files.importing.scan import scan_files
"""
LIFE_TABLE = "scan = scan_files([path]); read(scan, Recipe(guess_kind(scan), areas=('Area 1',)))"
READ_CSV = "import pandas", "pandas.read_csv(path)"
CALAMINE = (
    "import gc, python_calamine; gc.disable()",
    "python_calamine.CalamineWorkbook.from_path(path).get_sheet_by_index(0, load_merged_cells=False).to_python()",
)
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


def measure(path: Path, imports: str, work: str) -> list[float]:
    """The least of a few runs: seconds at work, seconds in all, and megabytes."""
    command = [sys.executable, "-c", SCRIPT.format(imports=imports, work=work), str(path)]
    runs = [
        json.loads(subprocess.check_output(command)) for _ in range(1 if path.suffix == ".xlsx" else RUNS)
    ]
    return [min(figures) for figures in zip(*runs, strict=True)]


def _time_row(what: str, ours: float, theirs: float, target: float) -> Row:
    return at_most(what, ms(ours), ms(theirs), ours / theirs, target)


def csv_rows(folder: Path) -> Iterator[Row]:
    path = sample_file("csv", MEGABYTES)
    (work, whole, memory), theirs = measure(path, OURS, LIFE_TABLE), measure(path, *READ_CSV)
    yield _time_row("A 60 MB CSV import, as a whole process", whole, theirs[1], 3)
    yield _time_row("The same, with neither side's start-up", work, theirs[0], 3)
    yield at_most("Its peak memory", f"{memory:.0f} MB", f"{theirs[2]:.0f} MB", memory / theirs[2], 2)


def xlsx_rows(folder: Path) -> Iterator[Row]:
    path = sample_file("xlsx", MEGABYTES)
    ours, theirs = measure(path, OURS, LIFE_TABLE), measure(path, *CALAMINE)
    yield _time_row("A 60 MB `.xlsx` import", ours[1], theirs[1], 2)
