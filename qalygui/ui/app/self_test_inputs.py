"""The self-test's steps that bring figures in: the library, the All countries views and the importers."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from qalygui.analysis.data.datasets import datasets_of
from qalygui.analysis.results.valuing import current_result
from qalygui.feature import features
from qalygui.files.importing.pages import open_files
from qalygui.ui.app.self_test_checks import expect, look_over
from qalygui.ui.importing.add_country import AddCountryDialog
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.importing.library import LibraryDialog
from qalygui.ui.importing.table_dialog import TableDialog
from qalygui.ui.pages.input_view import InputView
from qalygui.ui.window.main_window import MainWindow
from qalygui.ui.window.pages import PAGES

_COUNTRY = "Kenya"
_ONE_SET = "Âge;Hommes;Femmes\n0-49 ans;120;80\n50-79 ans;700;500\n80 ans et plus;300;400\nTotal;1120;980\n"
_DEATHS_IN_ONE_SET = 2100
_MANY_SETS = "Option,Age,Deaths averted\nA,0-64,5\nA,65+,20\nB,0-64,9\nB,65+,30\n"
_POLL_MS = 50


def _library(window: MainWindow) -> Iterator[str]:
    adding = AddCountryDialog(window.document, window)
    adding.show()
    adding.search.setText(_COUNTRY)
    adding.preview.show_chart()
    shown = look_over(adding, "the library of countries", has_figures=False)
    adding.accept()
    analysis = window.document.analysis
    expect(analysis.current.name == _COUNTRY, f"{_COUNTRY} was not added")
    expect((current_result(analysis).mean > 0).all(), f"{_COUNTRY} has no result")
    yield f"adds {_COUNTRY} from {shown}"

    norms = LibraryDialog(window.document, window)
    norms.show()
    yield f"shows {look_over(norms, 'the library of norms')}"
    norms.reject()


def _all_countries(window: MainWindow) -> Iterator[str]:
    for key, page in PAGES.items():
        if page.is_input:
            view = window.pages.show_page(key)
            assert isinstance(view, InputView)
            view.all_button.click()
            assert view.all is not None and view.all.grid.sheet is not None
            titles = {column.title for column in view.all.grid.sheet.columns}
            expect(titles >= set(window.document.analysis.names), f"{page.title} lacks a country")
            yield f"shows {look_over(view.all, f'{page.title} of all countries', has_charts=False)}"
            view.one_button.click()
    window.pages.show_page("results")


def _import_one_set(window: MainWindow, path: Path) -> str:
    path.write_text(_ONE_SET, encoding="cp1252")
    dialog = ImportDialog(window.document, window, "deaths")
    expect(dialog.open_files([path]), "a file of deaths can't be read")
    dialog.show()
    shown = look_over(dialog, "a country's deaths")
    dialog.accept()
    deaths = window.document.analysis.current.deaths
    counts = [count for sex in ("male", "female") for count in deaths[sex] if isinstance(count, float)]
    expect(sum(counts) == _DEATHS_IN_ONE_SET, "deaths were imported wrongly")
    return f"imports {shown}"


def _press_add() -> None:
    if isinstance(dialog := QApplication.activeModalWidget(), TableDialog):
        if dialog.add.isEnabled():
            dialog.add.click()
        else:
            dialog.reject()


def _import_many_sets(window: MainWindow, path: Path) -> Iterator[str]:
    path.write_text(_MANY_SETS, encoding="utf-8")
    pressing = QTimer(window, interval=_POLL_MS)
    pressing.timeout.connect(_press_add)
    for feature in (feature for feature in features() if feature.takes_sets):
        before = datasets_of(window.document.analysis, feature.key)
        view = window.pages.show_page(feature.key)
        pressing.start()
        getattr(view, feature.takes_sets)(open_files([path]))
        pressing.stop()
        after = datasets_of(window.document.analysis, feature.key)
        expect(after != before, f"{feature.title} did not take a table of deaths")
        yield f"imports many sets of deaths into {look_over(view, feature.title)}"
        window.document.undo()  # the page's own example uses more of it, and is saved and exported next


def input_steps(window: MainWindow, folder: Path) -> Iterator[str]:
    in_view = window.document.analysis.current.name
    yield from _library(window)
    yield from _all_countries(window)
    yield _import_one_set(window, folder / "décès.csv")
    yield from _import_many_sets(window, folder / "model.csv")
    window.pages.show_page("results")
    window.document.select(country=in_view)
