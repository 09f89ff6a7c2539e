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
from qalygui.files.sheets.package import Parser
from qalygui.files.sheets.xlsx_cells import SheetReader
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
    xml = b'<x:worksheet xmlns:x="urn:x"><x:sheetData>%s</x:sheetData></x:worksheet>' % rows
    return read_book(with_parts(xlsx, {SHEET: lambda _: xml})).sheet("Data")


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
    assert row == ["=A2", None, "=A3"]
    assert isinstance(row[0], UnstoredFormula)


def test_formatting_to_the_last_row_is_not_parsed(xlsx):
    first, formatted = b"<x:row><x:c><x:v>1</x:v></x:c></x:row>", b'<x:row><x:c s="1"/></x:row>' * 1_048_575
    assert with_rows(xlsx, first + formatted).rows == [[1]]


def test_a_value_below_a_million_formatted_rows_is_found_without_parsing_them(xlsx, monkeypatch):
    fed, feed = [], Parser.feed
    monkeypatch.setattr(
        Parser, "feed", lambda self, xml, **how: feed(self, fed.append(len(xml)) or xml, **how)
    )
    numbered, plain = b'<x:row ht="9" r="500000"/>', b'<x:row><x:c s="1"/></x:row>'
    rows = with_rows(
        xlsx, plain * 400_000 + numbered + plain * 500_000 + b"<x:row><x:c><x:v>1</x:v></x:c></x:row>"
    ).rows
    assert (len(rows), rows[-1]) == (1_000_001, [1])
    assert sum(fed) < 1_000_000


@pytest.mark.parametrize("inline", [False, True])
def test_plain_rows_are_read_as_the_xml_parser_reads_them(tmp_path, monkeypatch, inline):
    chance, path = random.Random(1), tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": inline}) as workbook:
        sheet, date = workbook.add_worksheet("Data"), workbook.add_format({"num_format": "mmm-yy"})
        for row in range(0, 12_000, 2):
            rare = {3000: "=1+1", 6000: "a & b", 9000: "Côte"}.get(row)
            sheet.write_row(row, 1, [chance.random(), " a_x0041_ ", None, True, " ", rare, "\x07", -1e-300])
            sheet.write_row(row, 27, [43739, None, 10], date)
        sheet.merge_range(12_001, 0, 12_001, 1, "end")
    taken, take = [], SheetReader._take_plain
    monkeypatch.setattr(SheetReader, "_take_plain", lambda *given: taken.append(take(*given)) or taken[-1])
    fast = open_book(path).sheet("Data")
    assert set(taken) == {True, False}
    monkeypatch.setattr(SheetReader, "_take_plain", lambda *_: False)
    monkeypatch.setattr(SheetReader, "_take_alike", lambda *_: False)
    assert fast == open_book(path).sheet("Data")


@pytest.mark.parametrize("inline", [False, True])
def test_alike_rows_are_read_as_the_xml_parser_reads_them(tmp_path, monkeypatch, inline):
    chance, path = random.Random(2), tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": inline}) as workbook:
        sheet, date = workbook.add_worksheet("Data"), workbook.add_format({"num_format": "mmm-yy"})
        for row in range(4000):
            cells = [f"Area_x0041_{row // 50}", None, row % 3, chance.random(), row % 2 == 0, "end"]
            if chance.random() < 0.02:
                cells[chance.randrange(6)] = chance.choice(["=1+1", "a & b", " ", None, "..", 7])
            if chance.random() > 0.003:
                sheet.write_row(row, 0, [40_000 + row, None], date)
                sheet.write_row(row, 2, cells)
    spoilt = {SHEET: lambda xml: xml.replace(b"<v>0.123", b"<v>9e999").replace(b"<v>0.456", b"<v>x")}
    data = with_parts(path.read_bytes(), spoilt)
    taken, take = [], SheetReader._take_run
    monkeypatch.setattr(SheetReader, "_take_run", lambda *given: taken.append(take(*given)) or taken[-1])
    fast = read_book(data).sheet("Data")
    assert taken.count(True) > taken.count(False) > 0
    monkeypatch.setattr(SheetReader, "_take_plain", lambda *_: False)
    monkeypatch.setattr(SheetReader, "_take_alike", lambda *_: False)
    assert repr(fast) == repr(read_book(data).sheet("Data"))


@pytest.mark.parametrize("inside", [b"%(v)s%(is)s", b"%(is)s%(v)s"])
def test_an_inline_string_is_not_joined_to_a_stored_value(xlsx, inside):
    inside %= {b"v": b"<x:v>1.0</x:v>", b"is": b"<x:is><x:t>1.</x:t></x:is>"}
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
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content, **more}
    )


NUMBER = '<table:table-cell office:value-type="float" office:value="2" table:number-columns-repeated="{}"/>'
ROW = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'


def test_ods_repeats_comments_and_formulas():
    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    text = (
        "<table:table-cell><office:annotation><text:p>no</text:p></office:annotation>"
        '<text:p>a<text:s text:c="2"/>b</text:p></table:table-cell><table:table-cell table:formula="of:=1"/>'
    )
    rows = ROW.format(2, NUMBER.format(2) + blank) + ROW.format(1, text) + ROW.format(1_048_000, blank)
    assert read_book(ods(rows)).sheet("T").rows == [[2, 2], [2, 2], ["a  b", "=1"]]


def test_a_large_ods_is_read_only_as_far_as_it_is_needed():
    second = f'</table:table><table:table table:name="a &amp; b">{ROW.format(1, NUMBER.format(3))}'
    book = read_book(ods(ROW.format(1, NUMBER.format(1)) * 20_000 + second))
    assert book.names == ("T", "a & b")

    def refuse(rows):
        raise InputError(len(rows))

    with pytest.raises(InputError) as refusal:
        book.sheet("T", refuse)
    assert 0 < refusal.value.args[0] < 5000
    assert (book.sheet("a & b").rows, len(book.sheet("T").rows)) == ([[2, 2, 2]], 20_000)
    broken = read_book(ods(ROW.format(1, NUMBER.format(1)) * 20_000 + "<a>"))
    for _ in range(2):
        with pytest.raises(InputError, match="damaged"):
            broken.sheet("T")


def test_a_huge_ods_workbook_is_refused_before_its_end_is_read(tmp_path):
    rows = (
        ROW.format(1, NUMBER.format(1)) * 20_000 + '<damage></table:table><table:table table:name="Settings">'
    )
    named = {"content.xml": lambda xml: xml.replace(b'"T"', b'"male_LT"')}
    (tmp_path / "a.ods").write_bytes(with_parts(ods(rows), named))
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
        (ods(ROW.format(10**9, NUMBER.format(1))), "5,100,000 rows"),
        (ods(ROW.format(10**6, NUMBER.format(1000))), "60,000,000 cells"),
        (ods(ROW.format(1, NUMBER.format(10**9))), "16,384 columns"),
        (b"1\n" * 5_100_001, "5,100,000 rows"),
        (b'a,"b\n' + b"1,2\n" * 100, "Line 1 has a quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, words):
    with pytest.raises(InputError, match=words):
        read_book(data)


def test_cut_off_and_harmful_xml(xlsx):
    with pytest.raises(InputError, match="cut off"):
        read_book(xlsx[: len(xlsx) // 2])
    entities = {SHEET: lambda _: b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'}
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
