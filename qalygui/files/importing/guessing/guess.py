"""A whole ``Layout`` for some files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from qalygui.files.importing.editing import with_unique_names
from qalygui.files.importing.guessing import columns, headings, titles
from qalygui.files.importing.guessing.ages import age_columns, infant_rows
from qalygui.files.importing.guessing.columns import Column
from qalygui.files.importing.guessing.decimals import decimal_mark
from qalygui.files.importing.guessing.finding import Found, rectangles
from qalygui.files.importing.guessing.measures import described
from qalygui.files.importing.guessing.who import who_tables
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import FIGURES, FILE, SECTION, TABLE, Label, Layout, Table
from qalygui.files.importing.pages import EMPTY, Files, Page
from qalygui.files.importing.reader import cells
from qalygui.files.importing.reader.ages import read_ages
from qalygui.files.importing.reader.reading import sides
from qalygui.parsing.headings import is_code
from qalygui.parsing.measures import measure_in
from qalygui.parsing.periods import period_in
from qalygui.progress import Progress, part_of

_LONGEST_LIFE_TABLES = 5000
Meanings = dict[str, dict[str, str]]


def blank_layout(files: Files, kind: Kind) -> Layout:
    return Layout(kind.key, text=files.given)


def guess(files: Files, kind: Kind, progress: Progress | None = None) -> Layout:
    """Where no table of this kind is found, it is the largest rectangle, for the user to give roles to."""
    meanings: Meanings = {}
    tables: list[Table] = []
    for number, page in enumerate(files.pages):
        part_of(progress, 0, 1)(number / len(files.pages), f"Looking for tables in {page.sheet}")
        of_who, own = who_tables(page) if "deaths" in kind.figures else ([], {})
        meanings |= own
        tables += of_who or _tables_on(page, kind, meanings)
    usable = [table for table in tables if table.figures and _has_ages(table, kind)]
    layout = blank_layout(files, kind)
    if not usable and tables:
        largest = max(tables, key=lambda table: (_has_ages(table, kind), table.last - table.first))
        is_list = _has_ages(largest, kind) and kind.may_be_a_list
        usable, layout = (
            [largest],
            layout.answering("unit", "rows" * (is_list and _is_a_list(files, largest))),
        )
    layout = layout._replace(tables=tuple(with_places(files, usable, kind)), meanings=meanings)
    return with_decimal_mark(files, _with_measured_levels(files, layout, kind), kind)


def _has_ages(table: Table, kind: Kind) -> bool:
    return not kind.needs_ages or any(label.role == "age" for label in table.labels)


def _is_a_list(files: Files, table: Table) -> bool:
    """With no column of numbers that is neither an age nor another label."""
    page = files.page(table)
    found = Found(
        page,
        range(page.width),
        None,
        list(table.headings),
        np.zeros(0, bool),
        [np.arange(table.first, table.last + 1)],
    )
    unused = (one for one in columns.columns_of(found) if one.number not in table.columns())
    return all(columns.use_of(found, one, one.number < min(table.columns())) != "figures" for one in unused)


def _tables_on(page: Page, kind: Kind, meanings: Meanings) -> list[Table]:
    """Ages run down where a column is headed so. Otherwise a row of them, or banners, may outrank a column."""
    if not page.height:
        return []
    ages = age_columns(page) if kind.needs_ages else []
    found = list(rectangles(page, ages)) if ages else []
    if not (ages and ages[0].heading and any(map(_has_figures_by_age, found))):
        across = [(one, _labelled(one, kind)) for one in rectangles(page, [], role_of=kind.role_of)]
        counts = [len(table.figures) for _, table in across if _has_ages(table, kind)]
        is_worded = bool(ages) and ages[0].is_worded and any(map(_has_figures_by_age, found))
        if not ages or (counts and not (is_worded and len(ages[0].bands) > 3)):
            return list(_finished(across, kind, meanings))
    return list(_finished([(one, _labelled(one, kind)) for one in found], kind, meanings))


def _has_figures_by_age(found: Found) -> bool:
    """A column in which the ages stand alone, each over some rows of figures, holds banners."""
    rows = found.rows[:2000]
    is_aged = found.is_aged[rows]
    is_alone = (found.page.kinds[rows] != EMPTY).sum(axis=1) == 1
    return bool((is_aged & ~is_alone).any() or is_alone.all())


def _labelled(found: Found, kind: Kind) -> Table:
    """With every column of figures, whatever it measures."""
    page, rows, own = found.page, found.rows, columns.columns_of(found)
    inside = [row for above in found.above[1:] for row in above]
    others = np.setdiff1d(np.arange(rows[0], rows[-1]), rows, assume_unique=True)
    if found.ages and len(rows) < _LONGEST_LIFE_TABLES:
        inside += rows[infant_rows(page.texts(found.ages.columns[0], rows))].tolist()
    skipped = sorted({*inside, *(row for row in others.tolist() if page.line(row, found.span))})
    table = Table(page.place, page.sheet, int(rows[0]), int(rows[-1]), {}, (), tuple(found.headings))
    of_ages = _age_label(found, table, own) if kind.needs_ages else None
    figures, labels = _sorted_columns(found, table, own, of_ages, kind)
    start = min((one.number for one in figures), default=page.width)
    named = columns.labels_of(found, labels, max(start, found.ages.columns[0]) if found.ages else start)
    named = [kind.relabelled(label) for label in named]
    table = table._replace(
        figures=dict.fromkeys((one.number for one in figures), FIGURES),
        labels=(*filter(None, [of_ages]), *named),
        skipped=tuple(skipped),
    )
    if figures:
        across = map(kind.relabelled, headings.heading_labels(page, table))
        table = table._replace(labels=(*table.labels, *across))
    table = titles.with_banners(page, table, found.above)
    return table._replace(skipped=tuple(row for row in table.skipped if row not in table.banners))


def _age_label(found: Found, table: Table, own: Sequence[Column]) -> Label | None:
    if not found.ages:
        numeric = [one.number for one in own if one.is_numeric]
        return headings.age_label(found.page, table, numeric) if numeric else None
    is_blank = found.page.kinds[found.rows, found.ages.columns[0]] == EMPTY
    fill = bool((is_blank & ~columns.says_total(found, found.rows)).mean() > 0.45)
    return Label(found.ages.heading or "Age", "age", found.ages.columns, fill=fill)


def _sorted_columns(
    found: Found, table: Table, own: Sequence[Column], of_ages: Label | None, kind: Kind
) -> tuple[list[Column], list[Column]]:
    """Those of figures, and those of labels."""
    aged = _under_ages(found.page, table, own, of_ages) if of_ages and of_ages.rows else {}
    start = min(aged, default=found.ages.columns[0] if found.ages else 1)
    uses = {one.number: columns.use_of(found, one, one.number < start) for one in own}
    if aged:  # beside the bands, other numbers are labels if they stand before them
        uses = {n: use if use != "figures" else "label" * (n < start) for n, use in uses.items()}
        uses |= dict.fromkeys(aged, "figures")
    uses |= {one.number: use for one in own if (use := kind.use_of(one.heading))}
    figures = [one for one in own if uses[one.number] == "figures"]
    labels = [one for one in own if uses[one.number] == "label"]
    if figures and table.headings:
        labels = [one for one in labels if not columns.is_of_flags(one, figures)]
    figures = figures or (columns.misnamed_counts(found, labels) if found.ages else [])
    return figures, [one for one in labels if one not in figures]


def _under_ages(page: Page, table: Table, own: Sequence[Column], of_ages: Label) -> dict[int, Column]:
    """The columns of bands, totals and people; and those that stand against them, whose ages can't be read."""
    numeric = [one for one in own if one.is_numeric]
    texts = cells.heading_texts(page, table, of_ages, [one.number for one in numeric])
    ages = {age.label: age for age in read_ages(list(dict.fromkeys(texts)), of_ages.name)}
    under = {one.number: ages[text] for one, text in zip(numeric, texts, strict=True)}
    bands = {number for number, age in under.items() if age.band}
    known = {number for number, age in under.items() if age.kind != "unread" and number > min(bands)} | bands

    def belongs(one: Column) -> bool:
        if under[one.number].kind != "unread" or min(known) < one.number < max(known):
            return True
        is_next = one.number == max(known) + 1 and under[max(known)].kind != "total"  # a total is checked
        is_beside = (is_next or 0 < one.number == min(known) - 1) and bool(under[one.number].label)
        is_figures = columns.says_figures(one.heading) or measure_in(one.heading)
        return bool(
            is_figures or (is_beside and columns.role_of(one) == "label" and not is_code(one.heading))
        )

    return {one.number: one for one in numeric if belongs(one)}


def _finished(found: Sequence[tuple[Found, Table]], kind: Kind, meanings: Meanings) -> Iterator[Table]:
    """With its titles, and a role for each column of figures."""
    is_stacked = len({table.first for _, table in found}) > 1 and len({one.span for one, _ in found}) == 1
    shared: tuple[Label, ...] = ()
    for one, table in found:
        page = one.page
        if (
            one.ages
            and one.span.start
            and not any(label.columns and label.role != "age" for label in table.labels)
        ):
            table = table._replace(labels=(*table.labels, *shared))  # those left of the first table serve all
        elif one.ages:
            shared = tuple(o for o in table.labels if o.columns and max(o.columns) < one.ages.columns[0])
        table = with_titles(page, table, kind, len({other.span for other, _ in found}) > 1)
        if is_stacked and (section := titles.section_of(page, table)):
            table = table._replace(
                labels=(*table.labels, Label(SECTION, "label", text=section, is_titled=True))
            )
        table = with_unique_names(table._replace(figures=kind.roles_of(described(page, table))))
        if columns.says_total(one, one.rows).any():
            for label in (label for label in table.labels if label.columns and not label.fill):
                meanings.setdefault(label.name, {})[""] = "Total"
        yield kind.amended(page, table)


def with_titles(page: Page, table: Table, kind: Kind, is_beside_others: bool) -> Table:
    """A title gives the sex or the year only where no cell does. A model's files are named after its options."""
    if not table.columns():
        return table
    meant = sides(
        page, table._replace(labels=tuple(o for o in table.labels if o.role == "year")), Layout("")
    ).meant
    is_dated = any(
        when.period or period_in(when.moments[0]) for own in meant.values() for when in own.categories if when
    )
    given = {"year"} if is_dated else set()
    given |= {label.role for label in table.labels if label.role == "sex"} | (
        {"sex"} if kind.is_model else set()
    )
    more = [label for label in titles.titled_labels(page, table, is_beside_others) if label.role not in given]
    return table._replace(labels=(*table.labels, *(label for label in more if label.role in kind.labels)))


def with_places(files: Files, tables: Sequence[Table], kind: Kind) -> Iterator[Table]:
    """Where the tables are on several sheets or in several files, those are labels."""
    pages = {files.page(table): cells.titles(files.page(table), table) for table in reversed(tables)}
    names = titles.sheet_names(pages)
    is_spread = len({page.place for page in pages}) > 1
    for table in tables:
        page = files.page(table)
        more = {TABLE: names[page]} if len(pages) > 1 and not page.is_only_sheet else {}
        more |= {FILE: Path(page.file).stem} if is_spread or kind.is_model else {}
        labels = (Label(name, "label", text=text, is_titled=True) for name, text in more.items())
        yield with_unique_names(table._replace(labels=(*table.labels, *labels)))


def _with_measured_levels(files: Files, layout: Layout, kind: Kind) -> Layout:
    for table in layout.tables:
        measured = tuple(label for label in table.labels if label.role == "measure")
        for label, own in sides(files.page(table), table._replace(labels=measured), layout).meant.items():
            levels = kind.levels_of(list(filter(None, own.categories)))
            layout = layout._replace(
                meanings={**layout.meanings, label.name: {**layout.meanings.get(label.name, {}), **levels}}
            )
    return layout


def with_decimal_mark(files: Files, layout: Layout, kind: Kind) -> Layout:
    marks = (decimal_mark(files.page(table), table, kind) for table in layout.tables[:3])
    return layout._replace(decimal=layout.decimal or next(filter(None, marks), ""))
