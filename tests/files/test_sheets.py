"""The raw cells of spreadsheets and text."""

import datetime
import io
import random
import zipfile

import pytest
import xlsxwriter

from qalygui.errors import InputError
from qalygui.files import limits
from qalygui.files.sheets import Merged, UnstoredFormula, open_book, read_book
from qalygui.files.workbook import open_workbook
from tests.workbooks.builders import with_parts

SHEET = "xl/worksheets/sheet1.xml"


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return output.getvalue()


@pytest.fixture(scope="module")
def xlsx():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet("Data")
        sheet.write_row("B2", [1, 0.1, "text\x07", True, " "])
        sheet.write_datetime(
            "A3", datetime.date(2019, 10, 1), date := workbook.add_format({"num_format": "mmm-yy"})
        )
        sheet.write("B3", 10, date)
        sheet.write("C3", 5000, workbook.add_format({"num_format": '[Red]0 "days"'}))
        sheet.write_formula("A4", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B4", "=B2*2", None, 2)
        sheet.write_rich_string("C4", "q", workbook.add_format({"italic": True}), "(x)")
        sheet.merge_range("A5:B6", "wide")
        workbook.add_worksheet("Secret").hide()
    return output.getvalue()


def with_rows(xlsx, rows):
    return book_with_rows(xlsx, rows).sheet("Data")


def book_with_rows(xlsx, rows):
    xml = b'<x:worksheet xmlns:x="urn:x"><x:sheetData>%s</x:sheetData></x:worksheet>' % rows
    return read_book(with_parts(xlsx, {SHEET: lambda _: xml}))


def test_xlsx_cells(xlsx):
    book = read_book(xlsx)
    sheet = book.sheet("Data")
    assert (book.kind, book.names, book.sheet("Secret").hidden) == ("xlsx", ("Data", "Secret"), True)
    assert sheet.rows == [
        [],
        [None, 1, 0.1, "text\x07", "TRUE"],
        [datetime.date(2019, 10, 1), 10, 5000],
        ["#DIV/0!", 2, "q(x)"],
        ["wide"],
    ]
    assert (sheet.merged, sheet.formulas[3, 1]) == ([Merged(4, 0, 5, 1)], "=B2*2")
    assert sheet.cell(-1, 0) is sheet.cell(99, 0) is sheet.cell(1, 99) is None


def test_formulas_with_and_without_a_stored_value(xlsx):
    cells = b'<x:c><x:f>A2</x:f></x:c><x:c t="str"><x:f>""</x:f><x:v/></x:c><x:c><x:f>A3</x:f><x:v/></x:c>'
    (row,) = with_rows(xlsx, b"<x:row>%s</x:row>" % cells).rows
    assert book_with_rows(xlsx, b"<x:row>%s</x:row>" % cells).grid("Data").rows() == [row]
    assert row == ["=A2", None, "=A3"]
    assert isinstance(row[0], UnstoredFormula)


def test_formatting_to_the_last_row_makes_no_rows(xlsx):
    first, formatted = b"<x:row><x:c><x:v>1</x:v></x:c></x:row>", b'<x:row><x:c s="1"/></x:row>' * 1_048_575
    assert with_rows(xlsx, first + formatted).rows == [[1]]


def test_a_value_below_a_million_formatted_rows(xlsx):
    numbered, plain = b'<x:row ht="9" r="500000"/>', b'<x:row><x:c s="1"/></x:row>'
    rows = with_rows(xlsx, numbered + plain * 500_000 + b"<x:row><x:c><x:v>1</x:v></x:c></x:row>").rows
    assert (len(rows), rows[-1]) == (1_000_001, [1])


@pytest.mark.parametrize("far", ["XFD1048576", "ZZ1048576"])
def test_a_far_off_cell_is_refused(far):
    with xlsxwriter.Workbook(output := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet("Data")
        sheet.write("A1", 1)
        sheet.write(far, 1)
    with pytest.raises(InputError, match="Sheet 'Data' has more than 60,000,000 cells"):
        read_book(output.getvalue()).grid("Data")


def test_numbers_that_caught_the_format_of_a_date_or_a_time():
    numbers = [0, 0.25, 1, 10.5, 58, 61, 120, 999]
    with xlsxwriter.Workbook(output := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet("Data")
        for row, code in enumerate(["mmm-yy", "h:mm", "[h]:mm"]):
            sheet.write_row(row, 0, numbers, workbook.add_format({"num_format": code}))
        sheet.write_row(3, 0, [59, 60], workbook.add_format({"num_format": "mmm-yy"}))
    assert read_book(output.getvalue()).sheet("Data").rows == [numbers] * 3 + [["#NUM!"] * 2]


def test_an_inline_string_is_not_joined_to_a_stored_value(xlsx):
    inside = b"<x:v>1.0</x:v><x:is><x:t>1.</x:t></x:is>"
    assert with_rows(xlsx, b'<x:row><x:c t="inlineStr">%s</x:c></x:row>' % inside).rows == [["1."]]


def test_rows_inside_a_comment_are_no_rows(xlsx):
    row = b'<row r="%d"><c r="A1"><v>%d</v></c></row>'
    xml = b"<worksheet><sheetData>%s<!-- %s --></sheetData></worksheet>" % (
        row % (1, 1),
        row % (2, 2) * 30_000,
    )
    assert read_book(with_parts(xlsx, {SHEET: lambda _: xml})).sheet("Data").rows == [[1]]


def test_strings_in_runs_without_their_phonetic_guides(xlsx):
    runs = b"<x:r><x:t>a</x:t></x:r><x:r><x:t>b</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh>"
    assert with_rows(xlsx, b'<x:row><x:c t="inlineStr"><x:is>%s</x:is></x:c></x:row>' % runs).rows == [["ab"]]


def ods(rows, **more):
    content = f'<d><table:table table:name="T">{rows}</table:table></d>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content, **more})


NUMBER = '<table:table-cell office:value-type="float" office:value="2" table:number-columns-repeated="{}"/>'
OTHER_SHEETS = b"".join(
    b'<table:table table:name="%s"></table:table>' % name
    for name in (b"female_LT", b"qol_norm", b"age_covid")
)
ROW = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'


def test_ods_repeats_comments_and_formulas():
    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    text = (
        '<table:table-cell office:value-type="string">'
        "<office:annotation><text:p>no</text:p></office:annotation>"
        '<text:p>a<text:s text:c="2"/>b</text:p></table:table-cell><table:table-cell table:formula="of:=1"/>'
    )
    rows = ROW.format(2, NUMBER.format(2) + blank) + ROW.format(1, text) + ROW.format(1_048_000, blank)
    assert read_book(ods(rows)).sheet("T").rows == [[2, 2], [2, 2], ["a  b", "=1"]]


def test_a_huge_ods_workbook_is_refused(tmp_path):
    named = {
        "content.xml": lambda xml: xml.replace(b'"T"', b'"male_LT"').replace(b"</d>", OTHER_SHEETS + b"</d>")
    }
    (tmp_path / "a.ods").write_bytes(with_parts(ods(ROW.format(20_000, NUMBER.format(1))), named))
    with pytest.raises(InputError, match="1,000 rows"):
        open_workbook(tmp_path / "a.ods")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b" \r\n", "is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (random.Random(1).randbytes(3000), "not a spreadsheet"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password-protected"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (zipped({"a.txt": "a", "b.csv": "b"}), "zip archive"),
        (ods("", **{"META-INF/manifest.xml": "<encryption-data/>"}), "password-protected"),
        (ods("<a>"), "damaged"),
        (ods(ROW.format(10**6, NUMBER.format(90))), "60,000,000 cells"),
        (ods(ROW.format(10**9, NUMBER.format(1))), "5,100,000 rows"),
        (ods(ROW.format(10**6, NUMBER.format(1000))), "60,000,000 cells"),
        (ods(ROW.format(1, NUMBER.format(10**9))), "16,384 columns"),
        (zipped({"content.xml": "<d/>"}), "save it again"),
        (b"1\n" * 5_100_001, "5,100,000 rows"),
        (b'a,"b\n' + b"1,2\n" * 100, "Line 1 has a quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, words):
    with pytest.raises(InputError, match=words):
        list(read_book(data))


def test_cut_off_and_harmful_xml(xlsx):
    with pytest.raises(InputError, match="cut off"):
        read_book(xlsx[: len(xlsx) // 2])
    entities = {"xl/workbook.xml": lambda _: b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'}
    with pytest.raises(InputError, match="document type"):
        read_book(with_parts(xlsx, entities)).sheet("Data")


def test_sizes_and_paths(xlsx, tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    for name, words in (
        ("big.csv", "201 MB; the limit is 200 MB"),
        ("none.csv", "no file"),
        ("", "a folder"),
    ):
        with pytest.raises(InputError, match=words):
            open_book(tmp_path / name)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", len(xlsx))
    with pytest.raises(InputError, match="unpacks to"):
        read_book(xlsx)
