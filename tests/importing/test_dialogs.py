import math
from dataclasses import replace

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from qalygui.analysis.checks import check_country
from qalygui.analysis.data.comorbidity import Comorbidity
from qalygui.analysis.data.schemas import DEATHS
from qalygui.analysis.data.table import Table, TableRef
from qalygui.analysis.editing import edits
from qalygui.analysis.editing.edits import rename_country
from qalygui.analysis.results.valuing import current_result
from qalygui.errors import Cancelled
from qalygui.files.importing.effects import layout_for_update, loss_per_death
from qalygui.files.importing.kinds import guess_kind
from qalygui.files.importing.pages import open_files
from qalygui.ui.document import Document
from qalygui.ui.importing.dialog import ImportDialog
from qalygui.ui.importing.library import LibraryDialog
from qalygui.ui.widgets import dialogs
from tests.importing.driving import choose, draw, paste, pick, say, total, type_in


def q(age, level):
    return round(level * 1.09**age / 100_000, 6)


@pytest.fixture
def document(qapp, bundled):
    return Document(bundled)


@pytest.fixture
def dialog(qtbot, document):
    qtbot.addWidget(widget := ImportDialog(document))
    return widget


@pytest.fixture
def download(tmp_path):
    rows = (
        f"{year},{age},{q(age, level)},{q(age, level - 3)}\n"
        for year, level in ((2018, 9), (2019, 8))
        for age in range(100)
    )
    (tmp_path / "lt.csv").write_text(
        "Life tables for Spain\n\nYear,Age,Males qx,Females qx\n" + "".join(rows)
    )
    return tmp_path / "lt.csv"


def place(dialog, row, column):
    return dialog.cells.grid.cells.index(row, column).data(Qt.ItemDataRole.AccessibleDescriptionRole)


def test_one_click_makes_a_country_and_one_undo_removes_it(qtbot, dialog, document, download, bundled):
    dialog.open_files([download])
    places = [place(dialog, *at) for at in ((103, 2), (3, 2), (3, 1), (2, 2))]
    assert places == ["Used", "Another set", "Label", "Heading"]
    assert dialog.cells.grid.cells.headerData(3, Qt.Orientation.Horizontal).startswith("D  Females qx")
    qtbot.mouseClick(dialog.add, Qt.MouseButton.LeftButton)
    spain = document.analysis.current
    assert spain.name == "Spain"
    assert check_country(spain).inputs.q[:, 50].tolist() == [q(50, 8), q(50, 5)]
    assert (spain.life_table.source.citation, spain.life_table.source.period) == (
        "Life tables for Spain",
        "2019",
    )
    assert "From the library: Spain" in spain.norms.source.note
    assert spain.deaths.source.lender == "UK"
    document.undo()
    assert document.analysis == bundled


def test_a_guess_can_be_corrected(dialog, document, download):
    dialog.open_files([download])
    choose(dialog, "year", "2018")
    choose(dialog, "sex", "Female")
    dialog.destination.country.setEditText("uk")
    assert dialog.add.text() == "Replace"
    dialog.add.click()
    table, old = (a.population("UK").life_table for a in (document.analysis, document.saved))
    assert (table["female"][50], table["male"]) == (q(50, 6), old["male"])


def test_choosing_a_sheet_chooses_its_table(dialog, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "lt.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "About these tables")
        for name, level in (("2019", 8), ("2018", 9)):
            sheet = book.add_worksheet(name)
            for row, cells in enumerate([("Age", "Male qx"), *((age, q(age, level)) for age in range(100))]):
                sheet.write_row(row, 0, cells)
    dialog.open_files([path])
    for name in ("2018", "Notes"):
        pick(dialog.cells.sheets, f"Sheet: {name}")
        assert dialog.imported.source.period == "2018"
        assert dialog.imported.life_tables["male"].q[50] == q(50, 9)


def test_the_other_sexs_file_keeps_the_chosen_year(dialog, tmp_path):
    for sex in ("men", "women"):
        rows = (f"{2010 + level},{age},{q(age, level)}\n" for level in (8, 9) for age in range(100))
        (tmp_path / f"{sex}.csv").write_text("Year,Age,qx\n" + "".join(rows))
    dialog.open_files([tmp_path / "men.csv"])
    choose(dialog, "year", "2018")
    dialog.open_files([tmp_path / "women.csv"], joins=True)
    assert (dialog.imported.source.period, len(dialog.imported.life_tables)) == ("2018", 2)


def test_the_open_choice_has_the_focus(qtbot, dialog):
    dialog.show()
    rows = (f"{area},{age},{q(age, 8)}\n" for area in ("North", "South") for age in range(100))
    paste(dialog, "Area,Age,Male qx\n" + "".join(rows))
    assert dialog.focusWidget() is dialog.question.boxes["where:Area"]
    assert (dialog.add.isEnabled(), "2 sets" in dialog.alert.text(), "--" in dialog.alert.text()) == (
        False,
        True,
        False,
    )
    qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Down)
    qtbot.waitUntil(dialog.add.isEnabled)
    assert dialog.focusWidget() is dialog.form.boxes["where:Area"]


def test_a_drawn_range_overrules_the_guess_until_it_is_guessed_again(dialog, download):
    dialog.open_files([download])
    draw(dialog, "C4:D103")
    assert dialog.imported.life_tables["male"].q[50] == q(50, 9)
    dialog.guess.click()
    assert dialog.imported.life_tables["male"].q[50] == q(50, 8)


def test_a_life_table_is_made_of_unheaded_deaths_and_people(dialog):
    paste(dialog, "60\t10\t1000\n70\t30\t1000\n80\t125\t1000\n90\t250\t1000")
    choose(dialog, "kind", "Life table")
    for column, role in (("A:A", "Age"), ("B:B", "Deaths"), ("C:C", "Population")):
        say(dialog, column, role)
    choose(dialog, "sex", "Both")
    choose(dialog, "fill-young", "UK")
    q = dialog.imported.life_tables["persons"].q
    assert q[60] < q[69]
    assert q[60:70].mean() == pytest.approx(0.01, rel=0.03)


def test_unlabelled_figures_wait_for_an_answer(dialog):
    paste(dialog, "Age,Males,Females\n" + "".join(f"{age},{q(age, 8)},{q(age, 5)}\n" for age in range(100)))
    assert not dialog.add.isEnabled()
    choose(dialog, "measure", "Death rates (mx)")
    dialog.destination.country.setEditText("Spain")
    assert dialog.add.isEnabled()
    assert dialog.imported.life_tables["male"].q[90] == pytest.approx(1 - math.exp(-q(90, 8)))


def test_deaths_are_held_against_the_country_that_they_go_to(dialog):
    paste(dialog, "Age\tDeaths\n0-64\t50000\n65+\t250000")
    assert total(dialog) == [300_000]
    dialog.destination.country.setEditText("Norway")
    assert ("Norway has about" in dialog.alert.text(), dialog.add.isEnabled()) == (True, False)
    dialog.destination.country.setEditText("US")
    assert dialog.add.isEnabled()


def test_periods_of_two_years_wait_for_an_answer(dialog):
    rows = (f"{period},{age},100\n" for period in ("2016-2017", "2017-2018") for age in ("0-64", "65-99"))
    paste(dialog, "year,age,deaths\n" + "".join(rows))
    choose(dialog, "year", "All years")
    assert not dialog.add.isEnabled()
    choose(dialog, "spans", "Whole years")
    assert "overlap, so their sum would count deaths twice" in dialog.alert.text()
    choose(dialog, "spans", "Seasons")
    assert dialog.pane.summary.table.rows[0] == ["All ages", 400]


def test_suppressed_and_unknown_deaths_of_one_sex_are_counted(dialog, document):
    paste(dialog, "Age\tDeaths\n0-64\tSuppressed\n65-84\t300\n85+\t600\nUnknown\t92\nTotal\t1000")
    choose(dialog, "sex", "Female")
    assert dialog.pane.summary.table.rows[0] == ["All ages", 0, 1000]
    dialog.add.click()
    assert check_country(document.analysis.current).deaths.by_sex.sum(axis=1) == pytest.approx([0, 1000])


def test_pasted_deaths_go_to_the_country_in_view(dialog, document):
    paste(dialog, "0-64\t100\n65-84\t300\n85+\t600")
    assert dialog.pane.summary.table.rows[0] == ["All ages", 1000]
    dialog.add.click()
    assert check_country(document.analysis.population("UK")).inputs.total_deaths == 1000


@pytest.mark.parametrize("area", ["England and Wales", "Northern Ireland", "Ireland"])
def test_the_title_names_the_country_in_full(dialog, area):
    paste(dialog, f"Deaths registered in {area}1\n\nAge\tDeaths\n0-64\t100\n65+\t900")
    assert dialog.destination.name == area


def test_a_new_country_needs_a_name_and_a_rate(dialog, download):
    dialog.open_files([download])
    dialog.destination.country.setEditText(" ")
    assert not dialog.add.isEnabled()
    dialog.destination.country.setEditText("=1+1")
    assert dialog.add.isEnabled()
    dialog.destination.rate.setText("3.5")
    dialog.destination.rate.textEdited.emit("3.5")
    assert not dialog.add.isEnabled()
    assert "3.5%" in dialog.outcome.text()


def test_an_unreadable_file_keeps_the_preview(dialog, download, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(dialogs, "show_error", lambda parent, title, text: shown.append(text))
    dialog.open_files([download])
    (tmp_path / "report.csv").write_bytes(b"%PDF-1.7")
    assert not dialog.open_files([tmp_path / "report.csv"])
    assert "PDF" in shown[0]
    assert dialog.add.isEnabled()


def test_a_scan_can_be_cancelled(download):
    def progress(done, text):
        if text.startswith("Looking"):
            raise Cancelled

    with pytest.raises(Cancelled):
        guess_kind(open_files([download]), progress)


def test_norms_from_the_library(qtbot, document):
    qtbot.addWidget(library := LibraryDialog(document))
    qtbot.keyClicks(library.search, "germ")
    library.fill.setCurrentIndex(1)
    library.use.click()
    norms = document.analysis.current.norms
    assert (norms.source.area, norms["value"][0], len(document.undo_steps)) == ("Germany", 1, 1)
    assert "filled with full health" in norms.source.note


@pytest.mark.parametrize(
    ("name", "lender", "rate"), [("Scotland", "UK", 0.035), ("Spain", "", 0.03), ("Texas", "US", 0.03)]
)
def test_a_new_country_is_lent_no_strangers_life_table(qtbot, bundled, tmp_path, name, lender, rate):
    (document := Document(bundled)).select("Canada")
    qtbot.addWidget(dialog := ImportDialog(document, kind="deaths"))
    (path := tmp_path / "d.csv").write_text(
        f"Deaths in {name}, 2020\n\nAge,Deaths\n0-49,120\n50-79,900\n80+,2000\n"
    )
    dialog.open_files([path])
    dialog.accept()
    new = document.analysis.current
    assert (new.name, new.deaths.source.area, new.facts["discount"][0]) == (name, name, rate)
    assert (new.life_table.source.lender, new.life_table.source.derived) == (lender, not lender)


def states(tmp_path, name="states.csv", years=(2019,)):
    rows = (
        f"{state},{year},{band},{(n + 1) * size + year - 2019},{(n + 1) * size // 2}\n"
        for state, size in (("Ohio", 100), ("Texas", 300), ("Utah", 40))
        for year in years
        for n, band in enumerate(("0-39", "40-69", "70-79", "80+"))
    )
    (tmp_path / name).write_text("State,Year,Age,Male deaths,Female deaths\n" + "".join(rows))
    return tmp_path / name


def test_a_chosen_area_is_a_new_country_and_never_replaces_the_one_in_view(dialog, tmp_path):
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Texas")
    assert (dialog.destination.name, dialog.add.text()) == ("Texas", "Import")


def test_areas_can_be_added_up(dialog, tmp_path, monkeypatch):
    def tick(several):
        for name in ("Ohio", "Utah"):
            several.items[name].setCheckState(Qt.CheckState.Checked)
        return several.DialogCode.Accepted

    monkeypatch.setattr("qalygui.ui.importing.several.SeveralDialog.exec", tick)
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Several, added up…")
    assert (dialog.pane.summary.table.rows[0], dialog.imported.source.area) == (
        ["All ages", 1400, 700],
        "Ohio + Utah",
    )
    choose(dialog, "where:State", "all, added up")
    assert dialog.pane.summary.table.rows[0] == ["All ages", 4400, 2200]


def test_a_page_of_england_takes_the_deaths_of_england_and_wales(qtbot, bundled):
    document = Document(rename_country(bundled, "US", "England"))
    document.select("England")
    qtbot.addWidget(dialog := ImportDialog(document, kind="deaths"))
    paste(dialog, "Deaths registered in England and Wales\n\nAge\tDeaths\n0-64\t100\n65+\t900")
    assert (dialog.destination.name, dialog.add.text()) == ("England", "Replace")


def test_a_country_that_borrows_all_from_the_uk_takes_its_rate(dialog, document, download):
    dialog.open_files([download])
    dialog.destination.country.setEditText("Ruritania")
    for box in dialog.destination.lenders.values():
        box.setCurrentIndex(index := box.findData("UK"))
        box.activated.emit(index)
    dialog.accept()
    assert document.analysis.current.facts["discount"][0] == 0.035


def test_the_user_says_what_a_label_means(qtbot, dialog):
    paste(dialog, "Age\tDeaths\n0-64\t100\nPensioners\t900\n")
    assert not dialog.add.isEnabled()
    editor = dialog.question.boxes["label:Age:Pensioners"].lineEdit()
    qtbot.keyClicks(editor, "65+")
    editor.editingFinished.emit()
    qtbot.waitUntil(dialog.add.isEnabled)
    assert dialog.pane.summary.table.rows == [["All ages", 1000], ["0–64", 100], ["65+", 900]]


def test_pooling_the_sexes_names_the_other_countries_that_it_changes(dialog, document, tmp_path):
    deaths = Table.of(DEATHS, {"low": [0, 65], "high": [64, 99], "male": [5, 9], "female": [3, 8]})
    document.edit("by sex", lambda a: edits.replace_table(a, TableRef("Norway", "deaths"), deaths))
    dialog = type(dialog)(document)
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Ohio")
    dialog.destination.country.setEditText("UK")
    assert not dialog.effect.others.text()
    dialog.effect.apart.setChecked(False)
    assert "also changes Norway" in dialog.effect.others.text()


def test_new_deaths_offer_the_papers_pooling(dialog, document, tmp_path, bundled):
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Ohio")
    dialog.destination.country.setEditText("UK")
    type_in(dialog.cells.constants["cause"], "Falls")
    dialog.effect.apart.setChecked(False)
    shown = dialog.effect.headline.text()
    dialog.accept()
    result = current_result(document.analysis)
    assert shown.endswith(
        f"4.39 → {result.mean[document.analysis.scenario_row][2]:.2f}, now at SMR 1 and qCM 100%"
    )
    assert result.method.deaths_by_sex == "ignore"
    assert document.analysis.tables["scenarios"] == bundled.tables["scenarios"]
    assert document.analysis.current.deaths.source.cause == "Falls"


def test_a_newer_file_is_read_with_the_same_choices(qtbot, dialog, document, tmp_path):
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Texas")
    dialog.accept()
    before = document.analysis
    qtbot.addWidget(
        again := ImportDialog(document, None, "deaths", layout_for_update(before.current.deaths.source))
    )
    again.open_files([states(tmp_path, "next.csv", (2019, 2021))])
    rows = again.pane.differences.table.rows
    assert ["Period", "2019", "2021", ""] in rows
    assert ["Males: 80+", "1,200", "1,202", "+2"] in rows
    assert not any(row[0].startswith("Females") for row in rows)
    assert document.analysis is before
    again.accept()
    assert document.analysis.population("Texas").deaths["male"][0] == 302


def test_a_file_that_no_longer_fits_is_guessed_only_on_request(qtbot, dialog, document, tmp_path):
    dialog.open_files([states(tmp_path)])
    choose(dialog, "where:State", "Texas")
    dialog.accept()
    (path := tmp_path / "next.csv").write_text(
        states(tmp_path).read_text().replace("Male deaths", "Deaths of men")
    )
    saved = layout_for_update(document.analysis.current.deaths.source)
    qtbot.addWidget(again := ImportDialog(document, None, "deaths", saved))
    again.open_files([path])
    assert "no column headed “male deaths”" in again.alert.text()
    assert not (again.add.isEnabled() or again.imported.layout.tables)
    again.alert.findChild(QPushButton).click()
    choose(again, "where:State", "Texas")
    assert again.pane.differences.table.rows == [["Nothing", "", "", ""]]


def test_all_areas_at_once(dialog, document):
    rows = (
        f"{area},{age},{q(age, n)},{q(age, 4)}\n"
        for area, n in (("Kenya", 9), ("Norway", 6))
        for age in range(100)
    )
    paste(dialog, "Area,Age,Male qx,Female qx\n" + "".join(rows))
    dialog.destination.each.click()
    dialog.accept()
    assert [document.analysis.population(name).life_table["male"][50] for name in ("Kenya", "Norway")] == [
        q(50, 9),
        q(50, 6),
    ]
    assert check_country(document.analysis.population("Kenya")).inputs
    assert len(document.undo_steps) == 1


def test_the_dialog_fits_a_small_screen(dialog, tmp_path):
    assert dialog.minimumSizeHint().width() <= 890
    dialog.open_files([states(tmp_path)])
    dialog.show()
    assert dialog.minimumSizeHint().width() <= 890
    assert dialog.minimumSizeHint().height() <= 460
    paste(
        dialog,
        "Area,Age,Male qx\n"
        + "".join(f"{a},{n},{q(n, 8)}\n" for a in ("North", "South") for n in range(100)),
    )
    QApplication.processEvents()
    assert dialog.minimumSizeHint().width() <= 890


def test_the_loss_before_is_at_the_countrys_own_scenario(bundled):
    deaths = bundled.population("UK").deaths
    plain = bundled.population("UK").with_table(replace(deaths, comorbidity=Comorbidity("own")))
    others = tuple(plain if one.name == "UK" else one for one in bundled.populations)
    losses = {
        loss_per_death(replace(bundled, populations=others, country=name), "US") for name in ("UK", "US")
    }
    assert len(losses) == 1
