"""The labels in banners, in titles, and in the names of sheets and files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from qalygui.files.importing.guessing.ages import are_worded_bands, bands_in
from qalygui.files.importing.layout import SECTION, Label, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.reader.cells import banner_text, titles
from qalygui.files.importing.reader.names import TABLE_NUMBER, read_sexes, rests, section_name
from qalygui.parsing.periods import is_period, period_in, without_period
from qalygui.parsing.sexes import sex_in, sex_in_name, without_sex
from qalygui.parsing.words import fold

_NUMBERED_SHEET = re.compile(r"(?:tab\w*|sheet|feuil\w*|hoja|blad|ark|t)?[ .]*\d+[a-z.\d]{0,3}")
_FOOTNOTE = re.compile(r"(?i)\d\d?[.),]? |\*|(?:sources?|notes?|notas?|quelle|fuente|fonte)\b")
_MOST_WORDS_IN_A_BANNER = 5
_MOST_WORDS_IN_A_NAME = 7


def with_banners(page: Page, table: Table, above: Sequence[Sequence[int]]) -> Table:
    """``above`` has the rows of words over each stretch of figures. Those that tell the stretches apart are banners."""
    if len(above) < 2:
        return table
    lines = [
        {row: banner_text(page, table, row) for row in rows[-8:] if not _is_an_empty_row(page, table, row)}
        for rows in above
    ]
    texts = list(dict.fromkeys(text for own in lines for text in own.values()))
    bands = bands_in(texts)
    says: dict[str, Mapping[str, object]] = {
        "sex": dict(zip(texts, read_sexes(texts, ""), strict=True)),
        "year": {text: period_in(text) for text in texts if text not in bands},
        "age": dict.fromkeys(texts, "age") | bands if are_worded_bands(texts, bands) else {},
    }
    is_aged = any(label.role == "age" for label in table.labels)
    chosen = {role: [_likeliest(own, meant) for own in lines] for role, meant in says.items()}
    chosen = {role: rows for role, rows in chosen.items() if len({*dict(filter(None, rows)).values()}) > 1}
    chosen = {role: rows for role, rows in chosen.items() if role != "age" or not is_aged}
    names = dict(zip(texts, map(section_name, rests(texts, chosen)), strict=True))
    sections = [_likeliest(own, names, prefers_short=False) for own in lines]
    if len({found[1] for found in sections if found}) > (sections[0] is not None) and "age" not in chosen:
        chosen["label"] = sections
    labels = [
        Label(SECTION if role == "label" else role.capitalize(), role, is_banner=True) for role in chosen
    ]
    banners = sorted({found[0] for rows in chosen.values() for found in rows if found})
    return table._replace(labels=(*table.labels, *labels), banners=tuple(banners))


def _is_an_empty_row(page: Page, table: Table, row: int) -> bool:
    """Whether it has one of the table's inner labels, and only lacks its figures."""
    inner = {n: label.name for label in table.labels if label.role != "age" for n in label.columns}
    inner.pop(min(table.columns(), default=0), "")
    return row > table.first and any(text != inner[n] for n, text in page.line(row, sorted(inner)).items())


def _likeliest(
    lines: Mapping[int, str], meant: Mapping[str, object], prefers_short: bool = True
) -> tuple[int, object] | None:
    """The last short line that says something, else the last that is no footnote; with what it says."""
    saying = [row for row, text in lines.items() if meant.get(text)]
    short = [row for row in saying if prefers_short and len(lines[row].split()) <= _MOST_WORDS_IN_A_BANNER]
    rows = short or [row for row in saying if not _FOOTNOTE.match(lines[row])]
    return (rows[-1], meant[lines[rows[-1]]]) if rows else None


def titled_labels(page: Page, table: Table, is_beside_others: bool) -> list[Label]:
    """The sex and the period that a table's titles give, else its sheet's name, else its file's."""
    lines = titles(page, table)
    if is_beside_others:  # each has its own title, over its own columns
        span = range(min(table.columns()), max(table.columns()) + 1)
        top = min([table.first, *table.headings])
        lines = [", ".join(page.line(row, span).values()) for row in range(max(0, top - 3), top)][
            ::-1
        ] + lines
    short = [line for line in reversed(lines) if len(line.split()) <= _MOST_WORDS_IN_A_BANNER]
    corner = [
        text
        for row in table.headings
        for text in page.line(row, range(min(table.figures, default=0))).values()
    ]
    stem = Path(page.file).stem
    sheet = [] if page.sheet == stem else [page.sheet]
    sentences = [line for line in lines if not _FOOTNOTE.match(line)]
    sexes = [*map(sex_in, (*short, *sheet, *sentences)), sex_in_name(stem)]
    periods = map(period_in, (*filter(is_period, (*corner, *short)), *sheet, *sentences, stem))
    found = {
        "sex": next(filter(None, sexes), "").replace("persons", "both"),
        "year": next(filter(None, periods), ""),
    }
    return [Label(role.capitalize(), role, text=text, is_titled=True) for role, text in found.items() if text]


def section_of(page: Page, table: Table) -> str:
    """The last line over one of several tables on a sheet that says more than a sex or a period."""
    lines = titles(page, table)
    top = min([table.first, *table.headings])
    own = [
        line for row in range(max(0, top - 4), top) if (line := ", ".join(page.line(row).values())) in lines
    ]
    return next(filter(None, (section_name(without_period(without_sex(line))) for line in reversed(own))), "")


def sheet_names(found: Mapping[Page, Sequence[str]]) -> dict[Page, str]:
    """By each sheet's tab or, where tabs are only numbered, by the words special to its titles."""
    names = {page: without_period(without_sex(page.sheet)) for page in found}
    numbered = {
        page: re.findall(
            r"[^\W\d]{2,}", without_sex(" ".join(TABLE_NUMBER.sub("", line) for line in found[page]))
        )
        for page, name in names.items()
        if _NUMBERED_SHEET.fullmatch(fold(name))
    }
    for page, words in numbered.items():
        special = [
            word
            for word in words
            if any(other.count(word) < words.count(word) for other in numbered.values())
        ]
        twins = [other.sheet for other, own in numbered.items() if own == words]
        if 0 < len(special := list(dict.fromkeys(special))) <= _MOST_WORDS_IN_A_NAME:
            names[page] = " ".join(special)
        elif words and len(twins) == 2:  # a sheet for each sex
            names[page] = " and ".join(sorted(twins))
    return names
