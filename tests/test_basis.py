"""Every figure rests on one basis, which is right with no help: in the window, the commands and the workbook."""
# ruff: noqa: F811

import random
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication
from pytest import approx

import qalygui
from qalygui.analysis.data.comorbidity import Comorbidity
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import NO_COMORBIDITY, Steps
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.table import TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.library.matching import in_view, with_countries
from qalygui.analysis.results.basis import Subject, basis_in_view, resolve, stacked
from qalygui.analysis.results.method_summary import method_differences, method_in_brief
from qalygui.analysis.results.valuing import current_result
from qalygui.features.burden import saved as burden
from qalygui.files.workbook import open_workbook, save_workbook
from qalygui.model.loss import losses
from qalygui.parsing.bands import Band
from qalygui.ui.grid import Grid
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.window import country_actions
from tests.ui.conftest import new_window, user, window  # noqa: F401

ROAD = "age\tdeaths\n0-29\t400\n30-74\t500\n75+\t100"


def visible(widget, kind):
    QApplication.processEvents()
    return [one for one in widget.findChildren(kind) if one.isVisible()]


def press(window, title):
    [found] = [one for one in visible(window, QAbstractButton) if one.text() == title]
    found.click()


def paste_deaths(window, text):
    window.enter_page("deaths")
    grid = visible(window, Grid)[0]
    grid.cells.setCurrentIndex(grid.cells.model().index(0, 0))
    QApplication.clipboard().setText(text)
    grid.paste()
    page = window.pages.show_page("results")
    QApplication.processEvents()
    return page


def columns(page):
    QApplication.processEvents()
    return len(page.table.table.fields)


def test_only_the_papers_deaths_lead_with_its_scenario(bundled, paper_inputs):
    for analysis in (bundled, paper_inputs):
        assert basis_in_view(analysis).scenario.words() == "SMR 1.5 and qCM 90%"
        assert basis_in_view(in_view(analysis, "Kenya")).scenario.words() == "SMR 1 and qCM 100%"
        assert resolve(analysis, [Subject("UK")])[0].scenario == NO_COMORBIDITY


def test_pasted_deaths_have_no_comorbidity_and_no_scenarios_until_asked(window):
    three = columns(window.pages.show_page("results"))
    page = paste_deaths(window, ROAD)
    assert "at SMR 1 and qCM 100%" in page.headline.text() and columns(page) == three - 6
    press(window, "Show scenarios")
    assert "at SMR 1.5 and qCM 90%" in page.headline.text() and columns(page) == three
    press(window, "Use one SMR and qCM")
    assert columns(page) == three - 6


def test_comorbidity_stays_with_its_deaths(window, tmp_path):
    page = paste_deaths(window, ROAD)
    window.document.edit("", lambda a: edits.set_scenario(a, 0, "smr", 2.5))
    assert "at SMR 2.5 and qCM 100%" in page.headline.text()
    save_workbook(window.document.analysis, tmp_path / "own.xlsx")
    again = open_workbook(tmp_path / "own.xlsx").analysis
    assert again.population("UK").deaths.comorbidity == Comorbidity("own", 2.5, 1)
    assert basis_in_view(in_view(again, "US")).scenario.words() == "SMR 1.5 and qCM 90%"
    cite = replace(again.population("UK").deaths, source=Source("A report", cause="Falls"))
    window.document.edit("", lambda a: edits.replace_table(a, TableRef("UK", "deaths"), cite))
    page = paste_deaths(window, "age\tdeaths\n0-9\t70\n10-49\t90\n50+\t110")
    assert "at SMR 1 and qCM 100%" in page.headline.text()


def test_newer_figures_keep_the_comorbidity_and_another_cause_does_not(cli, book, tmp_path):
    (file := tmp_path / "road.tsv").write_text(ROAD)
    load = "import", "deaths", file, "--into", book, "--country", "UK"
    cli(*load)
    save_workbook(edits.set_scenario(open_workbook(book).analysis, 0, "smr", 2.5), book)
    file.write_text(ROAD.replace("400", "410"))
    for flags, smr in ((["--update"], 2.5), (["--cause", "Falls"], 1)):
        assert cli(*load, *flags)[0] == 0
        assert basis_in_view(open_workbook(book).analysis).scenario.smr.constant == smr


def test_run_keeps_its_rows_for_other_deaths(rows):
    means = [row for row in rows("run", "--country", "Kenya") if row["band"] == "weighted mean"]
    assert [(float(row["smr"]), float(row["qcm"])) for row in means] == [(1, 1), (1.5, 0.9), (2, 0.8)]


def test_one_countrys_comorbidity_is_not_given_to_the_others(cli, rows, book, bundled):
    save_workbook(edits.set_comorbidity(bundled, "UK", Comorbidity("own", 1.3)), book)
    assert [row["country"] for row in rows("compare", book) if row["smr"] == "1.3"] == ["UK"]
    assert {row["country"] for row in rows("run", book) if row["smr"] == "1.3"} == {"UK"}
    assert set(qalygui.open_workbook(book).run().query("smr == 1.3")["country"]) == {"UK"}
    assert "UK: the rows at SMR 1.3 and qCM 100% are these deaths' own" in cli("run", book)[2]


def test_the_status_bar_recalls_the_figure_that_was_shown(window):
    first = window.pages.show_page("results").headline.text().split()[0]
    paste_deaths(window, ROAD)
    assert window.status.headline.text().endswith(f"({first} at the start)")
    assert window.panel.fold.text() == "Method: the defaults"
    window.enter_page("compare")
    assert not window.status.headline.isVisible()


def test_spreading_a_pastes_suppressed_cells_is_said_until_they_are_replaced(window):
    page = paste_deaths(window, "age\tdeaths\n0-29\t*\n30-59\t*\n60-74\t70\n75+\t110\nTotal\t200")
    assert "20 of the 200 deaths were spread over 2" in page.banner.text() + page.caveats.text()
    paste_deaths(window, "age\tdeaths\n0-29\t4\n30-59\t16\n60-74\t70\n75+\t110")
    assert not window.document.analysis.current.deaths.source.left_out


@pytest.mark.parametrize(
    "command",
    [
        ["run"],
        ["compare"],
        ["sensitivity", "--vary", "smr=1:2"],
        ["shortfall", "--age", "60", "--remaining", "1", "--female-share", "50%"],
    ],
    ids=lambda words: words[0],
)
def test_a_command_takes_a_library_name_as_if_it_had_been_added(command, rows, cli, book):
    named = rows(command[0], book, *command[1:], "--country", "Nigeria")
    assert cli("add", "Nigeria", "--into", book)[0] == 0
    assert named == rows(command[0], book, *command[1:], "--country", "Nigeria")


def test_an_open_band_follows_the_life_table(reference):
    """The figures of a separate calculation, on the authors' inputs."""
    lives = resolve(reference.analysis, [Subject("UK")])[0].lives()
    for rule, wanted in (("auto", 4.350007), ("midpoint", 3.569248)):
        spans = Method(within_band=rule).spans([Band(85, None)])
        assert losses(lives, None, spans).by_band[0, 0] == reference.near(wanted)


@pytest.mark.parametrize("seed", range(5))
def test_countries_valued_together_match_each_valued_alone(bundled, seed):
    draw = random.Random(seed)
    method = Method(
        discount=draw.choice([None, "own", Steps.flat(0.05, 1)]),
        pooling=draw.choice(["paper", "cohort"]),
        timing=draw.choice(["start", "mid"]),
        within_band=draw.choice(["auto", "even", "life-table"]),
    )
    names = draw.sample(["UK", "Norway", "Kenya", "Netherlands", "Japan"], 3)
    bases = resolve(bundled, [Subject(name, draw.randint(2010, 2025)) for name in names], method, True)
    assert len({basis.rates for basis in bases}) == 1 or method.discount == "own"
    spans = method.spans([Band(0, 39), Band(40, draw.randint(50, 84)), Band(85, None)])
    female = draw.choice([None, 0.0, 0.3])
    for together, basis in zip(losses(stacked(bases), female, spans).by_band, bases, strict=True):
        assert together == approx(losses(basis.lives(), female, spans).by_band, rel=1e-12)


def test_the_panel_names_the_method_in_use(bundled):
    assert (method_in_brief(bundled), method_differences(bundled)) == ("as in the paper", "")
    kenya = in_view(bundled, "Kenya")
    assert method_in_brief(kenya) == "sexes apart" and current_result(kenya).weights.female is not None
    assert "sexes apart in Kenya" in method_differences(kenya)
    assert method_differences(Method(deaths_by_sex="ignore").saved_in(kenya)) == ""


def test_removal_names_what_uses_a_country_and_no_namesake_takes_its_place(window, user, bundled):
    window.document.load(burden.example(in_view(bundled, "Kenya")), None)
    user.answers.append("Remove")
    country_actions.remove(window.document, window)
    assert "It is used by Burden (“Example (invented figures)”)" in user.asked[0]
    again = replace(with_countries(window.document.analysis, ["Kenya"])[0], country="Kenya")
    assert "has been removed" in burden.problems(again)[0].message


def test_a_paste_with_columns_of_labels_keeps_to_its_total(window):
    ages = {"15-24": "Suppressed", "25-64": 700, "65+": 200, "Unknown": 90, "Total": 1000}
    lines = [f"Cervical cancer\tFemale\t{age}\t{deaths}" for age, deaths in ages.items()]
    paste_deaths(window, "\n".join(["Cause\tSex\tAge group\tDeaths", *lines]))
    result = current_result(window.document.analysis)
    assert (result.inputs.total_deaths, result.sex) == (approx(1000), "female")


@pytest.mark.parametrize(
    ("areas", "total"), [(["Poland", "France", "Spain"], 1200), (["UK", "England", "Wales"], 600)]
)
def test_a_country_is_the_total_only_of_places_within_it(rows, tmp_path, areas, total):
    lines = [f"{area},{n},{n},{n},{n}" for area, n in zip(areas, (150, 100, 50), strict=True)]
    (file := tmp_path / "deaths.csv").write_text("\n".join(["country,0-19,20-39,40-59,60+", *lines]))
    assert float(rows("burden", "--file", file, "--by", "none", "--country", "UK")[0]["deaths"]) == total


@pytest.mark.parametrize(("year", "edition"), [(2018, "2019"), (2023, "2023"), (2024, "2019")])
def test_a_new_countrys_deaths_borrow_the_table_of_their_year(cli, book, window, tmp_path, year, edition):
    (file := tmp_path / "d.csv").write_text(
        f"country,year,age,deaths\nUkraine,{year},0-59,400\nUkraine,{year},60+,900"
    )
    assert cli("import", "deaths", file, "--into", book, "--country", "Ukraine", "--like", "Ukraine")[0] == 0
    dialog = ImportDialog(window.document, window)
    dialog.open_files([file])
    dialog.destination.country.setEditText("Ukraine")
    dialog.accept()
    for analysis in (open_workbook(book).analysis, window.document.analysis):
        assert analysis.population("Ukraine").life_table.source.period == edition


def test_a_country_typed_in_excel_is_held_too(cli, book, tmp_path):
    (file := tmp_path / "d.csv").write_text("country,0-59,60+\nCanada,400,900\nKenya,300,200")
    cli("import", "burden", file, "--into", book)
    sheets = openpyxl.load_workbook(book)
    cells = [
        cell
        for row in sheets["Burden 1 areas"]
        for cell in row
        if cell.value in ("#canada", "Kenya (library)")
    ]
    cells[0].value, cells[1].value = None, "Norway"
    sheets.save(book)
    for name in ("Canada", "Norway"):
        without = edits.remove_country(open_workbook(book).analysis, name)
        assert "has been removed" in burden.problems(without)[0].message
