"""Social groups as a kind of table for the importer. They are read as the file has them, for the checks to judge."""

import math
import re
from functools import partial

import pandas as pd

from qalygui.analysis.data.phrases import listed
from qalygui.errors import InputError
from qalygui.features.inequality.files import order
from qalygui.features.inequality.files.headings import role_of
from qalygui.features.inequality.inputs import key_of
from qalygui.features.inequality.schemas import GROUPS
from qalygui.files import limits
from qalygui.files.importing import records
from qalygui.files.importing.cells import is_figure
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Label, Table
from qalygui.files.importing.pages import Page
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import Long, key
from qalygui.files.importing.records import Records
from qalygui.parsing.numbers import parse_column
from qalygui.parsing.words import TOTAL, fold

_LABELS = {role: GROUPS.column(role).title for role in ("group", "sex", "rank", "life_table", "scaled")}
_LABELS |= {"order": "Order, from either end"}
_FIGURES = {
    role: GROUPS.column(role).title
    for role in ("qale", "le", "dfle", "mapped_le", "factor", "share", "deaths")
}
_FIGURES |= {"hle": "Healthy LE"}
_OF_HEALTH, _COUNTS = ("qale", "dfle", "hle", "le", "mapped_le"), ("share", "deaths")
_NAMING = ("group", "order", "rank")
_SEX_CELLS = {"male": "Male", "female": "Female", "persons": None}
_IMD = re.compile(r"\b[a-z]?imd\b", re.IGNORECASE)
_WANTED = "It needs a heading row with group, rank and share, and either qale, or sex, le and dfle."


def _amended(page: Page, table: Table) -> Table:
    """With no other names, the first column names the groups. A quintile orders them before a score does."""
    labels = sorted(table.labels, key=lambda label: "ile" not in fold(label.name))
    others = [label for label in table.labels if label.columns and label.role == "label"]
    if others and not any(label.role in ("group", "order") for label in labels):
        labels = [label._replace(role="group") if label == others[0] else label for label in labels]
    names = next((label for role in _NAMING for label in labels if label.role == role), None)
    if (
        names and not names.fill
    ):  # then a blank is a blank, but for a sex that is written once over its groups
        labels = [
            one if one.role == "sex" and one.columns < names.columns else one._replace(fill=False)
            for one in labels
        ]
    return table._replace(labels=tuple(labels))


def _naming(long: Long) -> Label:
    """A column of names; else the numbering."""
    labels = [one for role in _NAMING for one in long.labels.values() if one.role == role]
    if not labels or not set(long.present("measure")) & set(_OF_HEALTH):
        raise InputError(f"{long.name()}: no table of groups was found. {_WANTED}")
    worded = (
        one for one in labels if one.role == "group" or not all(map(is_figure, long.present(key(one.name))))
    )
    return next(worded, labels[0])


def _names(found: Records, label: Label) -> list[str | None]:
    """A bare number follows its heading: ``IMD 1``."""
    names = found.of("group")
    if label.role == "group" or not all(map(is_figure, names)):
        return names
    word = " ".join(label.name.partition("(")[0].replace("_", " ").split())
    is_acronym = len(word) < 5 and label.role == "order"
    word = word.upper() if is_acronym else _IMD.sub(lambda m: m[0].upper(), word[:1].upper() + word[1:])
    return [f"{word} {name}" for name in names]


def _says_total(name: str) -> bool:
    return bool(TOTAL.match(fold(name))) and order.number_in(name) is None


def _is_total(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    """Its counts are the others' sums; or, where it has none, its years lie among theirs."""
    counts = [role for role in _COUNTS if role in rows and len(records.numbers(rows[role]))]
    if counts:
        sums = ((records.numbers(rows[role]).sum(), records.numbers(others[role]).sum()) for role in counts)
        return all(math.isclose(*pair, rel_tol=0.02) for pair in sums)
    return _lies_among(rows, others)


def _lies_among(rows: pd.DataFrame, others: pd.DataFrame) -> bool:
    years = (
        (records.numbers(rows[role]), records.numbers(others[role])) for role in _OF_HEALTH if role in rows
    )
    return all(own.between(rest.min(), rest.max()).all() for own, rest in years)


def _sums(found: Records) -> list[str]:
    """The groups that are as large as all of three or more others, and whose years lie among theirs."""
    names, cells = found.cells["group"], found.cells
    sizes = records.numbers(pd.Series(found.of("share"))).groupby(names).sum()
    halves = (name for name, size in sizes.items() if math.isclose(2 * size, sizes.sum(), rel_tol=0.001))
    return [
        name for name in halves if len(sizes) > 3 and _lies_among(cells[names == name], cells[names != name])
    ]


def _by_sex(found: Records, chooser: Chooser) -> Records:
    """Where the sexes head the columns, a size under neither is that of both."""
    is_of_both = found.cells["sex"].isin([None, "persons"])
    if is_of_both.all() or not is_of_both.any():
        return found
    sizes = dict(zip(found.take(is_of_both).places["row"], found.take(is_of_both).of("share"), strict=True))
    found = found.take(~is_of_both)
    if any(found.of("share")) or not any(sizes.values()):
        return found
    chooser.note("Each sex is taken as half of its group.")
    own = map(sizes.get, found.places["row"])
    return found.with_cells(share=[size / 2 if isinstance(size, float) else size for size in own])


def _numbering(found: Records) -> list[float | str | None]:
    """Each row's number in the column that orders the groups; nothing if none does."""
    names = found.of("group")
    for role in ("order", "group"):
        cells = parse_column(found.of(role))
        numbers = list(map(order.number_in, cells))
        is_in_names = "order" not in found.cells and len(set(numbers)) < len(set(map(key_of, names)))
        if len(set(numbers) - {None}) > 1 and numbers.count(None) * 2 < len(numbers) and not is_in_names:
            return [cell if number is None else number for cell, number in zip(cells, numbers, strict=True)]
    return []


def _ranks(found: Records, infer: bool, chooser: Chooser) -> list[float | str | None]:
    names, long, is_rank = found.of("group"), found.long, "rank" in found.cells
    numbers = parse_column(found.of("rank")) if is_rank else _numbering(found)
    if not numbers:
        keys = list(dict.fromkeys(map(key_of, names)))
        numbers = [float(keys.index(key_of(name)) + 1) for name in names]
        chooser.note("The groups have no numbers, so they are ranked in the order of their rows.")
    page, health = long.pages()[0], found.of(next(role for role in _OF_HEALTH if role in found.cells))
    rows = [
        order.Numbered(number, name or "", " ".join(page.line(row).values()), years)
        for number, name, row, years in zip(numbers, names, found.places["row"], health, strict=True)
        if isinstance(number, float)
    ]
    texts = [*long.titles(), *(label.name for label in long.labels.values()), *long.footnotes()]
    distinct = sorted({row.number for row in rows})
    if len(distinct) < 2 or (
        is_rank and not (chooser.answer(order.FLAG) or order.contradicts_rank(rows, texts))
    ):
        return numbers if is_rank else [1.0] * len(numbers)
    ordered = distinct if order.decide(rows, texts, infer, chooser) == "lowest" else distinct[::-1]
    return [float(ordered.index(number) + 1) if isinstance(number, float) else number for number in numbers]


def _read(infer: bool, long: Long, chooser: Chooser, result: Imported) -> None:
    long = records.one_table(long, chooser)
    naming = _naming(long)
    found = records.records(
        long, {role: records.labelled(long, role) for role in _LABELS} | {"group": naming}, chooser
    )
    found = records.without_summaries(found, "group", _says_total, _is_total, chooser, _sums(found))
    if (of_sexes := records.labelled(long, "sex")) and of_sexes.rows:
        found = _by_sex(found, chooser)
    found = found.with_cells(
        group=_names(found, naming), sex=[_SEX_CELLS.get(sex, sex) for sex in found.of("sex")]
    )
    records.refuse_repeats(found, ("group", "sex"))
    limits.check_count(len(found.cells), limits.MAX_TABLE_ROWS, "rows", long.name())
    found = found.with_cells(rank=_ranks(found, infer, chooser))
    if "hle" in found.cells and "dfle" not in found.cells:
        chooser.note("Healthy life expectancy stands in for disability-free life expectancy.")
        cells, places = (part.rename(columns={"hle": "dfle"}) for part in (found.cells, found.places))
        found = found._replace(cells=cells, places=places)
    if unused := records.unused_headings(found):
        chooser.note(f"Columns not used: {listed(unused)}.")
    result.made = found.table(GROUPS)


def groups_kind(infer: bool = False) -> Kind:
    """With ``infer``, a steady gradient in health may settle the order of deprivation; a note then says so."""
    return Kind(
        "groups",
        "Groups",
        _LABELS | {"label": "Another label"},
        _FIGURES,
        records.by_headings(role_of, _FIGURES),
        partial(_read, infer),
        role_of=role_of,
        amended=_amended,
        wholes=_COUNTS,
        preview=lambda imported: records.shown(imported.made),
    )


KIND = groups_kind(infer=True)
