"""Makes the manual's pictures in docs/images, from the real window and the bundled data.

Run it with the project's environment: ``python packaging/screenshots.py``. It needs no display.
"""

import os
import tempfile
import time
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PIL import Image
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QProgressBar, QWidget

from qalygui.analysis.data import distributions
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.library.bundled import bundled_analysis
from qalygui.feature import features
from qalygui.features.shortfall.saved import example
from qalygui.features.uncertainty.page import Page
from qalygui.ui.app.application import create_application
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.widgets import theme
from qalygui.ui.widgets.chart_view import ChartView
from qalygui.ui.window.main_window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SIZE = 1366, 768


def save(widget: QWidget, name: str) -> None:
    widget.resize(*SIZE)
    widget.show()
    QTest.qWait(1000)
    while any(bar.isVisible() for bar in widget.findChildren(QProgressBar)):
        time.sleep(0.1)  # lets the background work run
        QTest.qWait(100)
    for chart in widget.findChildren(ChartView):
        if chart.isVisible():
            chart.draw_now()
    widget.grab().save(str(path := IMAGES / f"{name}.png"))
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def deaths_file(folder: Path) -> Path:
    """Invented figures, laid out as statistics offices often do."""
    lines = [
        "Deaths by age and sex (invented figures)",
        "",
        ",2022,,2023,",
        "Age,Males,Females,Males,Females",
    ]
    bands = ["Under 15", "15-24", "25-34", "35-44", "45-54", "55-64", "65-74", "75-84", "85 and over"]
    rows = [[round(size * 1.7**at) for size in (61, 47, 58, 46)] for at in range(len(bands))]
    totals = [sum(column) for column in zip(*rows, strict=True)]
    for band, row in zip([*bands, "All ages"], [*rows, totals], strict=True):
        lines.append(",".join([band, *map(str, row)]))
    (path := folder / "deaths.csv").write_text("\n".join(lines), encoding="utf-8")
    return path


def with_cases(analysis: Analysis) -> Analysis:
    for key, low, high in (("smr", "1.2", "1.9"), ("qcm", "85%", "95%")):
        analysis = distributions.DISTRIBUTIONS[key].high.enter(
            distributions.DISTRIBUTIONS[key].low.enter(analysis, low), high
        )
    return example(analysis)


def main(folder: Path) -> None:
    os.environ["QALYGUI_HOME"] = str(folder)
    IMAGES.mkdir(exist_ok=True)
    create_application()
    theme.apply_theme("light")
    window = MainWindow(bundled_analysis())
    document = window.document
    for page in ("results", "compare", "inequality"):
        window.enter_page(page)
        save(window, page)

    for feature in features():
        if feature.key in ("burden", "programme"):
            document.edit("open an example", feature.part("saved").example)
            window.enter_page(feature.key)
            save(window, feature.key)
            document.undo()
            window.status.message.clear()

    dialog = ImportDialog(document, window)
    dialog.open_files([deaths_file(folder)])
    dialog.destination.country.setEditText("UK")
    save(dialog, "importing")
    dialog.reject()

    document.edit("mistype", lambda a: edits.set_cells(a, TableRef("UK", "norms"), {(2, "high"): 40.0}))
    window.enter_page("norms")
    save(window, "editing")
    document.undo()

    window.status.message.clear()
    document.edit("enter cases", with_cases)
    window.enter_page("uncertainty")
    view = window.pages.view
    assert isinstance(view, Page)
    view.tabs.setCurrentWidget(view.probabilistic)
    save(window, "uncertainty")
    window.enter_page("shortfall")
    save(window, "shortfall")
    window.autosave.discard()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
