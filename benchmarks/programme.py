"""Times Programmes on made-up deaths: 3 options, 20 years, 20 bands and some thousands of draws."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from time import thread_time

import numpy as np

from benchmarks.measuring import Row, at_most, growth, ms, paired, probe, python, slider_rows

OPTIONS, YEARS = ("none", "75+", "65+"), range(2026, 2046)
BANDS = [*(f"{age}-{age + 4}" for age in range(0, 95, 5)), "95+"]
DRAWS, LARGE, PAST_THE_LIMIT = 1_000, 4_000, 4_200
PAIRS = 5
_PANDAS = (
    "import sys, pandas; print(pandas.read_csv(sys.argv[1]).groupby(['option', 'draw'])['deaths'].sum())"
)
_REFUSED = "import sys; from qalygui.cli.main import main; sys.exit(main(sys.argv[1:]) != 1)"


def model(folder: Path, draws: int) -> Path:
    path = folder / f"model-{draws}.csv"
    if not path.exists():
        random = np.random.default_rng(1)
        cells = list(product(range(len(OPTIONS)), YEARS, range(len(BANDS))))
        labels = [f"{OPTIONS[option]},{year},{BANDS[band]}" for option, year, band in cells]
        usual = np.array([1.35**band * (1 - 0.2 * option) for option, _, band in cells])
        with path.open("w") as file:
            file.write("draw,option,year,age,deaths\n")
            for draw in range(1, draws + 1):
                deaths = (usual * random.lognormal(0, 0.3) * random.lognormal(0, 0.1, len(cells))).tolist()
                file.writelines(f"{draw},{label},{n:.3f}\n" for label, n in zip(labels, deaths, strict=True))
    return path


def _command(path: Path) -> list[object]:
    return ["programme", "--file", path, "--comparator", OPTIONS[0], "--format", "csv"]


def steps(path: str) -> dict[str, list[float]]:
    """The processor time of the window's thread for each step, with its painting, by tab."""
    from benchmarks.probes import _settle, _window

    window = _window()
    from PySide6.QtWidgets import QApplication

    from qalygui.analysis.data.method import Method
    from qalygui.analysis.data.parameters import parse_discount
    from qalygui.analysis.data.table import Table
    from qalygui.features.programme import schemas, settings, stored
    from qalygui.files.importing.importing import import_paths
    from qalygui.files.importing.kinds import whole_table
    from qalygui.ui.widgets.chart_view import ChartView

    deaths = import_paths([Path(path)], whole_table(schemas.KEY)).table
    costs = Table.of(schemas.COSTS, {"option": OPTIONS[1:], "cost": [2e8, 4.5e8], "doses": [1e7, 3e7]})
    analysis = stored.with_costs(stored.with_deaths(window.document.analysis, deaths), costs)
    analysis = settings.with_country(analysis, "Nigeria (library)")
    window.document.load(settings.Choices(comparator=OPTIONS[0], threshold=20_000).saved_in(analysis), None)
    page, slider, found = window.pages.show_page(schemas.KEY), window.panel.scenarios.sliders["smr"], {}
    tabs = page.appraising.tabs
    for index, rate in [*product(range(tabs.count()), [None]), (0, "green-book"), (4, "green-book")]:
        window.document.edit("rate", Method(rate and parse_discount(rate)).saved_in)
        tabs.setCurrentIndex(index)
        slider.setValue(100)
        _settle(
            lambda: all(
                chart.chart and chart.is_drawn for chart in page.findChildren(ChartView) if chart.isVisible()
            )
        )
        slider.setSliderDown(True)
        times = found[tabs.tabText(index) + (", at a declining rate" if rate else "")] = []
        for value in range(101, 251):
            start = thread_time()
            slider.setValue(value)
            QApplication.processEvents()
            times.append(thread_time() - start)
        slider.setSliderDown(False)
        assert page.appraising.notes.text(), "the page has no result"
    return found


def rows(folder: Path) -> Iterator[Row]:
    path = model(folder, DRAWS)
    ours, baseline = ["-m", "qalygui", *_command(path)], ["-c", _PANDAS, path]
    yield paired("Programmes: 1,000 draws, file to table", ours, baseline, 2, PAIRS)
    small, large = (
        python("-m", "qalygui", *_command(model(folder, draws))) for draws in (LARGE // 10, LARGE)
    )
    yield from growth("Programmes: 4,000 draws against 400", small, large)
    refusal = python("-c", _REFUSED, *_command(model(folder, PAST_THE_LIMIT))).seconds
    what = "Refusing 5.04 million figures, against reading 4.8 million"
    yield at_most(what, ms(refusal), ms(large.seconds), refusal / large.seconds, 1)
    yield from slider_rows(" at 1,000 draws", probe("benchmarks.programme:steps", path))
