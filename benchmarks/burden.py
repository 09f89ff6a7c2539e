"""Times Burden on a made-up table of 200 areas, 50 causes, 20 bands and 2 sexes."""

import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measuring import Row, growth, paired, pause, probe, python
from qalygui.analysis.library import world

AREAS, CAUSES, PAIRS, STEPS = 200, 50, 7, 15
BANDS = [*(f"{low}-{low + 4}" for low in range(0, 95, 5)), "95+"]
BASELINE = (
    "import sys, pandas; frame = pandas.read_csv(sys.argv[1]);"
    "frame.groupby(['Area', 'Cause'])['Deaths'].sum().to_csv(sys.stdout)"
)


def sample_file(folder: Path, causes: int) -> Path:
    """Each of the library's countries is valued on its own life table; the few other areas are left out."""
    names = [f'"{area.place.name}"' for area in world.areas().values()]
    names += [f"Region {number}" for number in range(AREAS - len(names))]
    chance, path = random.Random(1), folder / f"deaths-{causes}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("Area,Cause,Sex,Age,Deaths\n")
        for area in names:
            for cause in range(causes):
                cells = ((sex, band) for sex in ("Male", "Female") for band in BANDS)
                file.writelines(f"{area},Cause {cause},{s},{b},{chance.randrange(500)}\n" for s, b in cells)
    return path


def _command(path: Path) -> list[object]:
    return ["-m", "qalygui", "burden", "--large", "keep", "--file", path, "--format", "csv"]


def in_the_window(path: str) -> dict[str, float]:
    """The slowest step of each kind."""
    from benchmarks.probes import _window

    window = _window()
    from PySide6.QtWidgets import QApplication

    from qalygui.analysis.data.datasets import with_dataset
    from qalygui.features.burden.edits import new_dataset
    from qalygui.features.burden.page import Page
    from qalygui.files.importing.importing import import_paths
    from qalygui.files.importing.kinds import whole_table
    from qalygui.files.importing.layout import Wishes

    table = import_paths([Path(path)], whole_table("burden"), Wishes(answers=(("large", "keep"),))).table
    assert table is not None
    dataset = new_dataset(window.document.analysis, table, "Large")
    window.document.load(with_dataset(window.document.analysis, "burden", dataset), None)
    page = window.pages.show_page("burden")
    assert isinstance(page, Page)
    assert page.body is not None
    body, controls = page.body, page.body.results.controls

    def timed(step: Callable[[int], object]) -> float:
        """On the window's thread, with its painting. A whole chart is drawn on another."""
        times = []
        QApplication.processEvents()
        for number in range(STEPS):
            start = time.thread_time()
            step(number)
            QApplication.processEvents()
            times.append(time.thread_time() - start)
        return max(times)

    def pivot(number: int) -> None:
        box = (controls.rows, controls.columns)[number % 2]
        box.setCurrentIndex((box.currentIndex() + 1) % box.count())
        box.activated.emit(box.currentIndex())

    QApplication.processEvents()
    body.tabs.setCurrentWidget(body.causes)
    smr = timed(lambda number: body.causes.grid.cells.typed.emit([number], [1], f"2.{number}"))
    body.tabs.setCurrentWidget(body.results)
    return {"smr": smr, "pivot": timed(pivot)}


def rows(folder: Path) -> Iterator[Row]:
    path, larger = sample_file(folder, CAUSES), sample_file(folder, 10 * CAUSES)
    yield paired("Burden: 400,000 figures, file to table", _command(path), ["-c", BASELINE, path], 2, PAIRS)
    yield from growth("Burden: ten times the rows", python(*_command(path)), python(*_command(larger)))
    found = probe("benchmarks.burden:in_the_window", path)
    yield pause("Burden: a cause's SMR changed", found["smr"])
    yield pause("Burden: the pivot changed", found["pivot"])
