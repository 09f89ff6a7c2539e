"""The same cells from each kind of spreadsheet, and published files against another reader."""

import datetime
import random
import struct

import openpyxl
import pytest
import xlsxwriter

from qalygui.errors import InputError
from qalygui.files.sheets import Merged, open_book, read_book
from tests.workbooks.builders import libreoffice


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    chance, folder = random.Random(3), tmp_path_factory.mktemp("readers")
    with xlsxwriter.Workbook(path := folder / "made.xlsx") as book:
        odd, long = book.add_worksheet("Côte & co"), book.add_worksheet("Long")
        date = book.add_format({"num_format": "dd/mm/yyyy"})
        for row in range(1, 300):
            text = "".join(chance.choices(chance.choice(["ab <&é", "aж東"]), k=chance.randrange(1, 200)))
            cells = [text, chance.random(), -(10 ** chance.randrange(15)), None, "007"]
            odd.write_row(row, 1, chance.sample(cells, 5))
            odd.write_rich_string(row, 7, text, book.add_format({"bold": True}), "(x)")
            long.write_row(row, 0, [f"Area {row // 100}", row, chance.random()])
            long.write(row, 3, 43_000 + row, date)
        long.write_formula("E2", "=1/0", None, "#DIV/0!")
        long.write_formula("F2", "=NA()", None, "#N/A")
        long.merge_range("G2:H3", "wide")
        book.add_worksheet("Secret").hide()
        odd.write_comment("B2", "A comment")
        book.define_name("Mine", "=Long!$A$1:$B$2")
    profile = tmp_path_factory.getbasetemp()
    return {"xlsx": path} | {kind: libreoffice([path], kind, profile)[0] for kind in ("xls", "ods")}


def rounded(rows):
    """An .ods file has 15 digits."""
    return [[round(cell, 9) if isinstance(cell, float) else cell for cell in row] for row in rows]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_gives_the_same_cells(files, kind):
    book, made = open_book(files[kind]), open_book(files["xlsx"])
    assert (book.kind, book.names, book.text) == (kind, ("Côte & co", "Long", "Secret"), None)
    assert (book.sheet("Secret").hidden, book.sheet("Long").merged) == (True, [Merged(1, 6, 2, 7)])
    area, number, _, *rest = book.grid("Long").rows()[1]
    assert [area, number, *rest] == ["Area 0", 1, datetime.date(2017, 9, 23), "#DIV/0!", "#N/A", "wide"]
    for name in made.names:
        assert rounded(book.grid(name).rows()) == rounded(made.grid(name).rows())


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_published_numbers_are_those_that_openpyxl_reads(shared):
    paths = [path for path in shared.rglob("*.xlsx") if path.stat().st_size < 200_000]
    assert paths
    for path in paths:
        book = open_book(path)
        for theirs in openpyxl.load_workbook(path, data_only=True).worksheets:
            cells = [cell for row in theirs.iter_rows() for cell in row if type(cell.value) in (int, float)]
            ours = book.sheet(theirs.title)
            assert [ours.cell(c.row - 1, c.column - 1) for c in cells] == [c.value for c in cells], path


def miscounted_strings(data):
    at = data.index(b"\xfc\x00", data.index(b"Long")) + 8
    return data[:at] + struct.pack("<I", 99_999) + data[at + 4 :]


def misstated_comment(data):
    at = data.rindex(b"\x1c\x00", 0, data.index(b"\x3e\x02\x12\x00")) + 12
    return data[:at] + b"\0\0" + data[at + 2 :]


@pytest.mark.parametrize("spoil", [miscounted_strings, misstated_comment])
def test_a_slip_that_touches_no_cell_is_no_damage(files, spoil):
    sound = files["xls"].read_bytes()
    assert list(read_book(spoil(sound))) == list(read_book(sound))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.9, 0.99])
def test_a_file_that_is_cut_off_is_damaged(files, kind, share):
    data = files[kind].read_bytes()
    with pytest.raises(InputError, match="damaged"):
        list(read_book(data[: int(len(data) * share)]))


def test_an_xls_with_a_password(files):
    data = files["xls"].read_bytes()
    second_record = data.index(b"\x09\x08\x10\x00\x00\x06") + 20
    with pytest.raises(InputError, match="password-protected"):
        read_book(data[:second_record] + b"\x2f\x00" + data[second_record + 2 :])
