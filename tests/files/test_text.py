"""The raw cells of text files and pastes."""

import csv
import io
import random
import zipfile

import pytest

from qalygui.errors import InputError
from qalygui.files.sheets import TextFormat, read_book, text_book, text_sheet

TABLE = [["Âge", "q", "l"], ["0", "0,004", "100000"], ["1", "0,0003", "99600"], ["85+", "1", "40000"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|", " ", "     "])
def test_text_in_any_encoding_and_separator(encoding, separator):
    lines = ["Life table, males; 2020", "", *(separator.join(row) for row in TABLE), "", "Source: us, 2021"]
    (sheet,) = read_book("\r\n".join(lines).encode(encoding))
    assert sheet.rows[2:6] == TABLE


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("0,004\n0,005\n", [["0,004"], ["0,005"]]),
        ("Deaths, 2020\n19,605\n3", [["Deaths, 2020"], ["19,605"], ["3"]]),
        ("1 234\n19 605", [["1 234"], ["19 605"]]),
        ("18 to 24\n75 and over\nunder 1", [["18 to 24"], ["75 and over"], ["under 1"]]),
        ("0 - 9\n10 - 19", [["0 - 9"], ["10 - 19"]]),
        ("3,5 %\n4 %", [["3,5 %"], ["4 %"]]),
        ("New Zealand", [["New Zealand"]]),
        ("\t0.1\n\n\t0.2", [[None, "0.1"], [], [None, "0.2"]]),
        ('"a\nb"\t1\n', [["a\nb", "1"]]),
        ("Age,Deaths\n0,5\n1,7", [["Age", "Deaths"], ["0", "5"], ["1", "7"]]),
        ("0, 0.1\n1, 0.2", [["0", "0.1"], ["1", "0.2"]]),
        ('a,b\n="10-19","1,234"', [["a", "b"], ["10-19", "1,234"]]),
        ("sep=;\na,b;c", [[], ["a,b", "c"]]),
        (
            "x   q     l\n0   0.1   100\n1         90\n2   0.3   80",
            [list("xql"), ["0", "0.1", "100"], ["1", None, "90"], ["2", "0.3", "80"]],
        ),
        ("0-9           1 234\n85 and over  19 605", [["0-9", "1 234"], ["85 and over", "19 605"]]),
        ("", []),
        ("0-4\n1,234", [["0-4"], ["1,234"]]),
        ("Korea, South\nCongo, Rep.", [["Korea, South"], ["Congo, Rep."]]),
        ("Age,From\n0,ONS; NRS\n1,ONS; NRS", [["Age", "From"], ["0", "ONS; NRS"], ["1", "ONS; NRS"]]),
        ('"Rate per\n100,000",Age\n1,2\n3,4', [["Rate per\n100,000", "Age"], ["1", "2"], ["3", "4"]]),
        ("sex,geo\\time\t2020 \nF,BE\t1,5 p", [["sex", "geo\\time", "2020"], ["F", "BE", "1,5 p"]]),
    ],
)  # fmt: skip
def test_clipboard_text(text, rows):
    assert text_sheet(text).rows == rows


def test_any_text_gives_cells_or_a_clear_error():
    chance = random.Random(1)
    for _ in range(1500):
        text = "".join(
            chance.choices(['"', " ", "  ", "\n", "\t", ",", ";", "1", "0.5", "a", "\xa0", "\x0c"], k=25)
        )
        try:
            assert all(row[-1] is not None for row in text_sheet(text).rows if row)
        except InputError as error:
            assert "quotation mark" in str(error)


def rows_of(data, text=TextFormat()):
    return read_book(data, text=text).grid("Sheet1").rows()


FIGURES = "".join(f"{age}-{age + 4};{age * 37}\n" for age in range(0, 90, 5))


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("cp1252", "Âge;Décès"),
        ("cp1252", "Alter;Männer"),
        ("cp1252", "Côte d'Ivoire;Deaths"),
        ("cp1252", "Age 0–4;Cost (£)"),
        ("mac-roman", "Âge;Décès;Département"),
        ("cp1250", "Wiek;Płeć;Mężczyźni"),
        ("cp1251", "Возраст;Мужчины;Женщины"),
        ("cp1253", "Ηλικία;Άνδρες;Γυναίκες"),
        ("cp1254", "Yaş;Erkek;Kadın;Ölüm"),
        ("cp1256", "العمر;الوفيات;ذكور"),
        ("cp932", "年齢;死亡数;男;女"),
        ("cp949", "연령;사망자수;남자"),
        ("gb18030", "年龄;死亡人数;男性"),
        ("utf-8", "\ufffd\ufffd;年齢"),
        ("utf-16", "年齢;死亡数"),
        ("utf-32", "年齢;死亡数"),
    ],
)
def test_a_few_words_among_figures_keep_their_letters(encoding, heading):
    assert rows_of(f"{heading}\n{FIGURES}".encode(encoding))[0] == heading.split(";")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_late_accent(encoding):
    book = read_book(f"{FIGURES * 8000}Âge;Décès\n".encode(encoding))
    assert book.grid("Sheet1").rows()[-1] == ["Âge", "Décès"]
    assert book.text == (encoding, ";")


def test_the_format_can_be_overruled():
    data = "Età;a,b\n1;2,3".encode("cp1252")
    assert rows_of(data, TextFormat("cp1252", ",")) == [["Età;a", "b"], ["1;2", "3"]]
    for text, words in [
        (TextFormat("utf-8"), "Line 1 is not text in the encoding"),
        (TextFormat("klingon"), "no encoding called"),
        (TextFormat("hex"), "no encoding called"),
        (TextFormat("", "ab"), "cannot be the delimiter"),
    ]:
        with pytest.raises(InputError, match=words):
            rows_of(data, text)


@pytest.mark.parametrize("seed", range(40))
def test_ragged_rows_keep_their_places_and_all_their_cells(seed):
    chance = random.Random(seed)
    texts = ["", "1", "NA", "250.0", "null", 'say "x"', "é;ü", "a, b", " 7 ", "7", "two\nlines"]
    widest = chance.choice([3, 40])
    rows = [
        chance.choices(texts, k=chance.choice([0, 1, 3, chance.randint(0, widest)]))
        for _ in range(chance.choice([3, 30, 900]))
    ] + [["end"]]
    delimiter, quoting = chance.choice("\t|"), chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
    codes, values, _ = text_book(text.getvalue(), "a", TextFormat(delimiter=delimiter)).grid("a")
    found = {(r, c): values[codes[r, c]] for r, c in zip(*codes.nonzero(), strict=True)}
    assert found == {(r, c): cell.strip() for r, row in enumerate(rows) for c, cell in enumerate(row) if cell}
    assert codes[-1].any() and codes[:, -1].any()
    assert all(len(set(column)) == len(set(values[column])) for column in codes.T)


@pytest.mark.parametrize("row", range(2**18 - 3, 2**18 + 1))
def test_a_long_row_where_pandas_starts_a_new_piece(row):
    lines = ["1,a"] * 300_000
    lines[row] = "1,a,more"
    codes, values, _ = text_book("\n".join(lines), "a").grid("a")
    assert list(values[codes[row]]) == ["1", "a", "more"]


@pytest.mark.parametrize("odd", ["–", "é" * 50, "nan", "1e999", None])
@pytest.mark.parametrize(("mark", "end"), [(".", "\n"), (",", "\r\n")])
def test_a_long_column_of_decimals_loses_no_digit_and_no_word(odd, mark, end):
    chance = random.Random(1)
    cells = [repr(chance.random() + 1).replace(".", mark) if row % 50 else None for row in range(110_000)]
    cells[1], cells[30_001], cells[-1] = "Rate", odd, "Source: us"
    text = "".join(f"a;{cell or ''}{end}" for cell in cells)
    found = [
        row[1] if len(row) > 1 else None for row in text_book(text, "a", TextFormat("", ";")).sheet("a").rows
    ]
    assert [repr(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in found] == cells


@pytest.mark.parametrize(
    "text", ['a,b\n1,2\n3,"x\n4,y\n', 'a,b\n1,2\n3,"x\n4,y\n5,"z\n6,w', 'a,b\n1,2\n"3,x\n"4,y\n']
)
def test_an_open_quotation_mark_swallows_no_rows(text):
    with pytest.raises(InputError, match="Line 3 has a quotation mark"):
        text_sheet(text)


def test_a_zip_of_a_table_whose_name_has_no_extension():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("Morticd10_part1", "Age,Deaths\n0-64,1\n")
        archive.writestr("readme.txt", "Notes")
    assert read_book(data.getvalue()).grid("Morticd10_part1").rows() == [["Age", "Deaths"], ["0-64", "1"]]
