"""A save keeps every part that isn't ours, whatever wrote the file, and checks its own output."""

import datetime
import random
import re
from dataclasses import replace

import openpyxl
import pytest
import xlsxwriter

from qalygui.analysis.editing import edits
from qalygui.files.ooxml.formulas import with_sheets_renamed, with_tables_changed
from qalygui.files.ooxml.markup import document
from qalygui.files.ooxml.parts import Parts
from qalygui.files.sheets import open_book
from qalygui.files.sheets.package import Package
from qalygui.files.sheets.xlsx import Xlsx
from qalygui.files.workbook import Draft, Unsound, layout, open_workbook, save_workbook, sheet_xml, verifying
from qalygui.files.workbook.names import CLASSIC
from tests.export.test_valid_files import complaints
from tests.workbooks.builders import libreoffice, reopened, rich_analysis, rows_of
from tests.workbooks.packages import change_part, classic_with, parts_of, spoil, with_q_changed, write_parts

BOOK, LINKS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
MUST_CHANGE = {BOOK, LINKS, TYPES, "xl/styles.xml"}
MINE = "xl/worksheets/sheet1.xml"


def furnish(workbook, sheets):
    mine = sheets["Mine"]
    mine.write_column("A1", [1, 2, 3], workbook.add_format({"italic": True, "num_format": "0.0000"}))
    mine.write_formula("B1", "=A1*2", None, 2)
    mine.write_comment("A1", "Mine")
    mine.insert_textbox("D1", "A text box")
    mine.merge_range("E20:F21", "Merged")
    mine.print_area("A1:B3")
    for place in (mine, workbook.add_chartsheet("Chart")):
        chart = workbook.add_chart({"type": "line"})
        chart.add_series({"values": "=Mine!$A$1:$A$3"})
        mine.insert_chart("D10", chart) if place is mine else place.set_chart(chart)
    workbook.add_worksheet("Secret").very_hidden()
    workbook.define_name("Secret!local", "=Mine!$A$2")
    workbook.set_properties({"title": "Study"})


@pytest.fixture
def path(tmp_path):
    return classic_with(tmp_path / "a.xlsx", furnish, first=["Mine"])


def changed_by_saving(path, target):
    before, analysis = parts_of(path), with_q_changed(open_workbook(path).analysis)
    assert reopened(analysis, target) == analysis
    after = parts_of(target)
    return {name for name in before if before[name] != after.get(name)}


def test_only_what_must_change_does(path):
    assert changed_by_saving(path, path) == MUST_CHANGE | {"xl/worksheets/sheet2.xml"}
    workbook = openpyxl.load_workbook(path)
    assert workbook.sheetnames[0] == "male_LT" and workbook.sheetnames[-3:] == ["Mine", "Chart", "Secret"]
    assert workbook.active.title == "Mine" and workbook["Mine"].print_area
    assert [sheet.title for sheet in workbook.worksheets if sheet.sheet_view.tabSelected] == ["Mine"]
    assert workbook["Secret"].sheet_state == "veryHidden" and "local" in workbook["Secret"].defined_names
    assert (workbook["Mine"]["A1"].font.i, workbook["Mine"]["A1"].number_format) == (True, "0.0000")
    ids = re.findall(rb'sheetId="(\d+)"', parts_of(path)[BOOK])
    assert len(set(ids)) == len(ids) and ids[-3:] == [b"1", b"6", b"7"]


def test_public_workbooks_keep_their_parts_and_gain_no_faults(shared, tmp_path):
    paths = sorted((shared / "workbooks").glob("*.xlsx"))
    assert paths
    for path in paths:
        sheets = Xlsx(Package(path.read_bytes())).sheets
        ours = {sheets[name] for name in CLASSIC}
        assert changed_by_saving(path, target := tmp_path / path.name) <= MUST_CHANGE | ours, path.name
        assert len(complaints(target)) <= len(complaints(path)), path.name


def test_a_workbook_of_our_sheets_alone_keeps_its_theme_names_and_properties(tmp_path):
    def add(workbook, _):
        workbook.set_custom_property("Reviewed", "yes")
        workbook.define_name("rate", "=0.035")

    path = classic_with(tmp_path / "a.xlsx", add)
    assert changed_by_saving(path, path) == MUST_CHANGE | {"xl/worksheets/sheet1.xml"}
    assert "rate" in openpyxl.load_workbook(path).defined_names


def test_nothing_piles_up(path):
    sizes = []
    for _ in range(3):
        for change in (rich_analysis, lambda a: edits.remove_country(a, "=1+1")):
            analysis = open_workbook(path).analysis
            changed = change() if change is rich_analysis else change(analysis)
            save_workbook(replace(changed, extras=analysis.extras), path)
        parts = parts_of(path)
        sizes.append((len(parts), *(len(parts[name]) for name in MUST_CHANGE - {BOOK})))
    assert sizes[1] == sizes[2] and complaints(path) == []


def strict(parts):
    for name, xml in parts.items():
        for kind in (b"spreadsheetml", b"officeDocument"):
            xml = xml.replace(b"schemas.openxmlformats.org/%s/2006" % kind, b"purl.oclc.org/ooxml/" + kind)
        parts[name] = xml


def with_prefixes(parts):
    for name in (BOOK, "xl/styles.xml", "xl/worksheets/sheet2.xml"):
        xml = re.sub(rb"<(/?)(?=\w+[ />])", rb"<\1x:", parts[name]).replace(b"xmlns=", b"xmlns:x=")
        parts[name] = xml.replace(b"xmlns:r=", b"xmlns:rel=").replace(b" r:id=", b" rel:id=")


def with_odd_names(parts):
    parts["xl/Odd name.xml"] = parts.pop("xl/worksheets/sheet2.xml")
    parts["xl/worksheets/SHEET7.xml"] = b"<stray/>"
    parts[LINKS] = parts[LINKS].replace(b"worksheets/sheet2", b"/xl/odd name")
    parts[TYPES] = parts[TYPES].replace(b"worksheets/sheet2", b"Odd%20name")


def without_styles(parts):
    del parts["xl/styles.xml"]
    parts[MINE] = re.sub(rb' s="\d+"', b"", parts[MINE])


def as_template(parts):
    parts[TYPES] = parts[TYPES].replace(b"sheet.main", b"template.main")


def bare(parts):
    parts[BOOK] = re.sub(rb"<bookViews>.*</bookViews>|<calcPr[^>]*>", b"", parts[BOOK])


@pytest.mark.parametrize(
    "dialect", [strict, with_prefixes, with_odd_names, without_styles, as_template, bare]
)
def test_packages_as_other_programs_write_them(path, dialect):
    dialect(parts := parts_of(path))
    write_parts(path, parts)
    assert len(changed_by_saving(path, path) - MUST_CHANGE) == 1
    saved = parts_of(path)
    assert b"sheet.main" in saved[TYPES]
    if dialect is with_odd_names:  # openpyxl does not open such a file
        assert saved["xl/worksheets/SHEET7.xml"] == b"<stray/>"
        return
    assert open_book(path).sheet("male_LT").cell(4, 1) == 0.00123
    if dialect is strict:
        assert not any(b"openxmlformats.org/spreadsheetml" in xml for xml in saved.values())
    else:
        assert openpyxl.load_workbook(path).active.title == "Mine"
        assert complaints(path) == []


def test_macros_and_a_stale_calculation_chain_go(tmp_path):
    def add(workbook, sheets):
        sheets["male_LT"].write_formula("A3", "=A2+1", None, 1)
        (tmp_path / "vba.bin").write_bytes(b"macros")
        workbook.add_vba_project(str(tmp_path / "vba.bin"))

    parts = Parts(classic_with(path := tmp_path / "a.xlsm", add).read_bytes())
    parts.put("xl/calcChain.xml", '<calcChain><c r="A3" i="1"/></calcChain>')
    parts.link(
        BOOK,
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain",
        "xl/calcChain.xml",
    )
    path.write_bytes(parts.packed(lambda: None))
    save_workbook(open_workbook(path).analysis, target := tmp_path / "b.xlsx")
    assert not re.search("calcChain|vbaProject.bin|macroEnabled", str(parts_of(target)))
    assert open_workbook(target).save_as_reason is None


def test_a_sheet_of_faulty_xml_or_whole_merged_columns_is_copied_as_it_is(path):
    change_part(path, MINE, b"E20:F21", b"B1:C1048576")
    change_part(path, "xl/worksheets/sheet6.xml", b"</worksheet>", b"")
    assert changed_by_saving(path, path) == MUST_CHANGE | {"xl/worksheets/sheet2.xml"}


def test_stale_results_go_from_arrays_charts_and_pivot_tables(tmp_path):
    def add(workbook, sheets):
        sheets["Mine"].write_array_formula("A1:A2", "{=male_LT!B5:B6}", None, 7)
        sheets["Other"].write_formula("A1", "=female_LT!C5", None, 7)
        chart = workbook.add_chart({"type": "line"})
        for values in ("=male_LT!$B$2:$B$9", "=female_LT!$C$2:$C$9", "=Mine!$A$1:$A$2"):
            chart.add_series({"values": values})
        sheets["Other"].insert_chart("D1", chart)

    parts = Parts(classic_with(path := tmp_path / "a.xlsx", add, first=["Mine", "Other"]).read_bytes())
    source = '<cacheSource><worksheetSource ref="A1:F122" sheet="male_LT"/></cacheSource>'
    parts.put("xl/cache.xml", f"<pivotCacheDefinition>{source}</pivotCacheDefinition>")
    parts.put("xl/pivot.xml", "<pivotTableDefinition/>")
    parts.link(MINE, "any/pivotTable", "xl/pivot.xml")
    parts.link("xl/pivot.xml", "any/pivotCacheDefinition", "xl/cache.xml")
    path.write_bytes(parts.packed(lambda: None))
    assert "xl/worksheets/sheet2.xml" not in changed_by_saving(path, path)
    saved = parts_of(path)
    assert b"<v>" not in saved[MINE] and b"male_LT!B5:B6" in saved[MINE]
    assert re.findall(rb"<c:f>([^<]*)</c:f><c:numCache>", saved["xl/charts/chart1.xml"]) == [
        b"female_LT!$C$2:$C$9"
    ]
    assert b'refreshOnLoad="1"' in saved["xl/cache.xml"] and b'fullCalcOnLoad="1"' in saved[BOOK]
    draft = Draft(edits.remove_country(open_workbook(path).analysis, "US"))
    assert re.findall(r"in (.*?) refer", " ".join(draft.cautions)) == [
        "a pivot table on Mine",
        "a chart on Other",
    ]


def test_a_filled_formula_is_followed_as_far_as_it_reaches(path):
    change_part(path, MINE, rb"<f>A1\*2", b'<f t="shared" ref="B1:C1" si="0">male_LT!B2')
    analysis = open_workbook(path).analysis
    assert Draft(edits.remove_country(analysis, "Canada")).losses == []
    assert "Mine!B1" in Draft(edits.remove_country(analysis, "US")).losses[0]


def lose_a_link(monkeypatch):
    link = Parts.link
    monkeypatch.setattr(
        Parts, "link", lambda self, *given: (link(self, BOOK, "a/b", "gone"), link(self, *given))[1]
    )


def spoil_text(monkeypatch):
    monkeypatch.setattr(sheet_xml, "_rest_of_cell", lambda value: "/>")


def lose_a_row(monkeypatch):
    row = sheet_xml.SheetXml._row
    monkeypatch.setattr(
        sheet_xml.SheetXml, "_row", lambda self, at, *rest: "" if at == 77 else row(self, at, *rest)
    )


def forget_the_sources(monkeypatch):
    monkeypatch.setattr(layout, "_sources", lambda analysis: [])


@pytest.mark.parametrize("fault", [lose_a_link, spoil_text, lose_a_row, forget_the_sources])
def test_a_save_that_fails_its_check_leaves_the_old_file(path, monkeypatch, fault):
    before, analysis = path.read_bytes(), with_q_changed(open_workbook(path).analysis)
    fault(monkeypatch)
    with pytest.raises(Unsound, match="would"):
        save_workbook(analysis, path)
    assert path.read_bytes() == before


def test_convert_gives_our_sheets_only_where_a_part_cannot_be_copied(path, cli, tmp_path):
    spoil(path, MINE)
    before = path.read_bytes()
    assert cli("convert", path, "-o", path)[0] != 0 and path.read_bytes() == before
    status, _, said = cli("convert", path, "-o", tmp_path / "b.xlsx")
    assert status == 0 and "none of your own" in said
    assert open_workbook(tmp_path / "b.xlsx").analysis == open_workbook(path).analysis


def test_a_command_tells_of_the_added_sheets_once_and_keeps_a_backup(path, cli, tmp_path):
    before = path.read_bytes()
    status, _, said = cli("convert", path, "-o", path)
    assert status == 0 and "adds the sheets Countries" in said
    assert (tmp_path / "a (backup).xlsx").read_bytes() == before
    assert "backup" not in cli("convert", path, "-o", path)[2]


def test_markup_is_written_back_as_it_was_read():
    xml = "<?xml version='1.0'?>\r\n<!-- <a> --><x:a xmlns:x='u' b='>&#10;' ><x:c /><![CDATA[<d>]]></x:a>"
    assert str(document(xml)) == xml


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("SUM(Old!A1:B2,Older!A1,[1]Old!A1)", "SUM('New'!A1:B2,Older!A1,[1]Old!A1)"),
        ("Old!rate+SUM(Old:Z!A:A)", "'New'!rate+SUM('New:Z'!A:A)"),
        ("'It''s'!$A$1&\"Old!A1\"", '#REF!&"Old!A1"'),
        ("SUM(T[UK],T[[#All],[UK]:[b]],U[UK])", "SUM(T[No. '#1],T[[#All],[No. '#1]:[b]],U[UK])"),
        ("T[US]+ROWS(Lost)+Lost[a]+T(1)", "#REF!+ROWS(#REF!)+#REF!+T(1)"),
    ],
)
def test_formulas_follow_sheets_and_tables(old, new):
    renamed = with_sheets_renamed(old, {"old": "New", "it's": ""})
    assert with_tables_changed(renamed, {"t": {"uk": "No. #1", "us": ""}, "lost": None}) == new


def test_of_many_countries_a_sample_is_reopened(tmp_path, monkeypatch):
    sizes, compare = [], verifying._not_reopened
    monkeypatch.setattr(verifying, "COMPARED_WHOLE", 2)
    monkeypatch.setattr(
        verifying,
        "_not_reopened",
        lambda book, some, tell: sizes.append(len(some.names)) or compare(book, some, tell),
    )
    save_workbook(rich_analysis(), tmp_path / "a.xlsx")
    assert sizes == [5]
    forget_the_sources(monkeypatch)
    with pytest.raises(Unsound, match="UK, life_table, source"):
        save_workbook(rich_analysis(), tmp_path / "a.xlsx")


def test_wide_rows_and_other_scripts_are_read_as_written(tmp_path):
    chance = random.Random(1)
    rows = [[chance.random() for _ in range(400)] for _ in range(60)]
    rows[7][3], rows[20][5], rows[40][0] = "Côte – 北", None, datetime.date(2020, 1, 2)
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx", {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    assert rows_of(path)["Sheet1"] == [
        [float(f"{c:.16g}") if type(c) is float else c for c in row] for row in rows
    ]


@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_libreoffice_recalculates_and_its_formats_keep_their_values(tmp_path, tmp_path_factory, extension):
    def add(workbook, sheets):
        sheets["Mine"].write_formula("A1", "=male_LT!B5*1000", None, 7)
        sheets["Mine"].write(
            "B1", datetime.date(2020, 1, 2), workbook.add_format({"num_format": "yyyy-mm-dd"})
        )
        sheets["Mine"].write_string("A3", "=text")
        workbook.add_worksheet("Hidden").hide()

    path = classic_with(tmp_path / "a.xlsx", add, first=["Mine"])
    changed_by_saving(path, path)
    (other,) = libreoffice([path], extension, tmp_path_factory.getbasetemp())
    save_workbook(open_workbook(other).analysis, path)
    assert rows_of(path)["Mine"] == [[pytest.approx(1.23), datetime.date(2020, 1, 2)], [], ["=text"]]
    assert openpyxl.load_workbook(path)["Hidden"].sheet_state == "hidden" and complaints(path) == []
