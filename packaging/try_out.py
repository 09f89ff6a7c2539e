"""Try a built or installed qalygui as a user would, away from the checkout and with no settings.

python packaging/try_out.py PROGRAM
"""

import csv
import io
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from contents import ROOT

Command = Sequence[str | Path]

# Between them, these load every library that is imported only on use.
TRIALS = (
    "self-test",
    "convert {classic} -o saved.xlsx",
    "check saved.xlsx",
    "import norms {norms} --into saved.xlsx --country {country}",
    "layout deaths.csv",
    "library",
    "add Kenya --into saved.xlsx",
    "compare saved.xlsx",
    "import burden deaths.csv --into saved.xlsx --country Kenya",
    "burden saved.xlsx --by cause",
    "sensitivity --vary smr=lognormal(1.5,1.2,1.9) --draws 50 --seed 1",
    "shortfall --country {country} --age 60 --female-share 0.5 --remaining 1",
    "inequality",
    "programme --file model.csv --threshold 20000",
    "diff {classic} saved.xlsx --bridge --country {country}",
    "export -o model.xlsx",
    "export -o report.pdf",
    "export -o report.docx",
)
_SAVE_DEFAULT = """
import sys
from pathlib import Path
from qalygui.files.defaults import default_analysis
from qalygui.files.workbook import save_workbook
save_workbook(default_analysis(), Path(sys.argv[1]))
"""


def clean_environment(home: Path) -> dict[str, str]:
    ours = ("QALYGUI_", "PYTHON", "QT_", "MPL")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return {**kept, "QALYGUI_HOME": str(home)}


def _output(command: Command, folder: Path, environment: dict[str, str]) -> str:
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
    )
    if done.returncode or "Traceback" in done.stderr:
        sys.exit(
            f"{' '.join(map(str, command))} failed, status {done.returncode}:\n{done.stdout}{done.stderr}"
        )
    return done.stdout


def _same_cell(first: str, second: str) -> bool:
    try:
        return math.isclose(float(first), float(second), rel_tol=1e-12)
    except ValueError:
        return first == second


def same_results(first: str, second: str) -> bool:
    tables = [[cell for row in csv.reader(io.StringIO(text)) for cell in row] for text in (first, second)]
    return len(tables[0]) == len(tables[1]) > 0 and all(map(_same_cell, *tables))


def try_commands(program: Path, *others: Path, default: Path | None = None) -> None:
    """Exit with the reason unless every command works and ``run`` gives the checkout's own figures."""
    with tempfile.TemporaryDirectory(prefix="qalygui essai é ") as name:
        folder = Path(name)
        environment = clean_environment(folder / "home")
        from_source = {**environment, "QALYGUI_DEFAULT_WORKBOOK": str(default or "")}
        results = _output([program, "run", "--format", "csv"], folder, environment)
        expected = _output([sys.executable, "-m", "qalygui", "run", "--format", "csv"], ROOT, from_source)
        if not same_results(results, expected):
            sys.exit(f"{program} does not give the figures that the checkout gives.")
        print(f"ok  {program.name} run", flush=True)

        _output([sys.executable, "-c", _SAVE_DEFAULT, folder / "données.xlsx"], ROOT, from_source)
        (folder / "norms.csv").write_text("Âge,Utility\n0–49,0.9\n50–74,0.8\n75+,0.7\n", "cp1252")
        (folder / "deaths.csv").write_text("Cause,0-49,50-79,80+\nFalls,20,80,300\nRoad,90,40,10\n")
        (folder / "model.csv").write_text("option,age,deaths averted\nA,0-64,5\nA,65+,20\n")
        country = next(csv.DictReader(io.StringIO(results)))["country"]
        for trial in TRIALS:
            words = [
                word.format(classic="données.xlsx", norms="norms.csv", country=country)
                for word in trial.split()
            ]
            _output([program, *words], folder, environment)
            if "-o" in words and not (folder / words[-1]).is_file():
                sys.exit(f"{program} {trial} wrote no file.")
            print(f"ok  {program.name} {trial.split()[0]}", *words[-1:] * ("-o" in words), flush=True)
        for other in others:
            _output([other, "self-test"], folder, environment)
            print(f"ok  {other.name} self-test", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try_commands(Path(sys.argv[1]).absolute())
