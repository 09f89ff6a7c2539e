"""Applying a saved layout to a newer file, by its headings and labels. It never falls back to another table."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError
from qalygui.files.importing.guessing import titles
from qalygui.files.importing.guessing.ages import AgeColumn
from qalygui.files.importing.guessing.finding import rectangles
from qalygui.files.importing.guessing.guess import (
    blank_layout,
    guess,
    with_decimal_mark,
    with_places,
    with_titles,
)
from qalygui.files.importing.guessing.who import who_tables
from qalygui.files.importing.guessing.wishes import wished
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import FIGURES, FILE, SECTION, TABLE, Label, Layout, Seen, Table
from qalygui.files.importing.pages import EMPTY, NUMBER, Files, Page
from qalygui.files.importing.questions import listing
from qalygui.files.importing.reader.cells import heading_texts, rows_of
from qalygui.files.importing.reader.reading import levels_of, sides
from qalygui.parsing.bands import tidy_label
from qalygui.parsing.periods import PROVISIONAL, period_in, periods_among, without_period
from qalygui.parsing.words import fold, plain_words

_ROWS_SEARCHED = 5000
_UNIT = re.compile(r"\((?:in )?(?:[£$€][^)]*|thousands|millions)\)", re.IGNORECASE)
"""Which is asked again."""
_MOST_SKIPPED = 50
_TIME = "#"
"""Stands for a year or a date in a heading."""


class Misfit(InputError):
    pass


def _headings(page: Page, table: Table, fill: bool = True) -> list[str]:
    """Over every column of the sheet, in the words that stay from year to year. A label's heading is not filled."""
    stacks = []
    for row in table.headings:
        cells = Label("", "", rows=(row,), fill=fill and row != table.headings[-1])
        texts = heading_texts(page, table._replace(labels=()), cells, range(page.width))
        is_timed = any(label.role == "year" and row in label.rows for label in table.labels)
        times = periods_among([text for text in texts if text], "week") if is_timed else {}
        stacks.append([_TIME if text in times else _words(text) for text in texts])
    return [" / ".join(filter(None, stack)) for stack in zip(*stacks, strict=True)] or [""] * page.width


def _shown(heading: str) -> str:
    return f"“{heading.replace(_TIME, '(year or date)').replace(' / ', '” over “')}”"


def _words(text: str) -> str:
    words = plain_words(
        PROVISIONAL.sub("", tidy_label(without_period(_UNIT.sub("", text))))
    ) + "+" * text.endswith("+")
    return words or (_TIME if period_in(text) else fold(text))


def _label_of_row(page: Page, table: Table, row: int) -> str:
    """Blank unless it has figures."""
    if (
        not 0 <= row < page.height
        or row in table.headings
        or NUMBER not in page.kinds[row, list(table.figures)]
    ):
        return ""
    return " ".join(
        page.text(row, column) for label in table.labels for column in label.columns if label.role != "year"
    )


def remembered(files: Files, layout: Layout) -> Layout:
    """With the words by which each table is found again."""

    def seen(table: Table) -> Seen:
        page, used = files.page(table), table.columns()
        headings, own = _headings(page, table), _headings(page, table, fill=False)
        headings = [own[n] if n in used and n not in table.figures else one for n, one in enumerate(headings)]
        span = range(max(0, used[0] - 1), min(page.width, used[-1] + 2))
        ends = (_label_of_row(page, table, row) for row in (table.first - 1, table.last + 1))
        before, after = ends
        skipped = {_label_of_row(page, table, row) for row in table.skipped[:_MOST_SKIPPED]} - {""}
        if skipped:  # a label that is also read, as week 2 is beside age 2, does not tell its row
            skipped -= {_label_of_row(page, table, row) for row in rows_of(page, table)[:_ROWS_SEARCHED]}
        return Seen({column: headings[column] for column in span}, before, after, sorted(skipped))

    tables = tuple(table._replace(seen=seen(table)) for table in layout.tables)
    return layout._replace(tables=tables, checksum=files.checksum(tables))


def _is_for(files: Files, saved: Layout) -> bool:
    try:
        return saved.checksum == files.checksum(saved.tables)
    except InputError:  # it lacks one of the sheets
        return False


def refitted(files: Files, saved: Layout, kind: Kind) -> Layout:
    """A layout that was made for these very files, or written without ``seen``, is taken as it stands."""
    roles = {
        role for table in saved.tables for role in (*table.figures.values(), *(o.role for o in table.labels))
    }
    if unknown := roles - {*kind.labels, *kind.figures, FIGURES}:
        raise InputError(
            f"The layout is for “{saved.kind}”, and its role “{min(unknown)}” is not one for “{kind.key}”."
        )
    saved = saved._replace(kind=kind.key)
    if saved.tables and (_is_for(files, saved) or not all(table.seen for table in saved.tables)):
        return saved
    fresh = blank_layout(files, kind)._replace(
        **{n: getattr(saved, n) for n in ("meanings", "keep", "added", "answers")}
    )
    if (
        not saved.tables or saved.tables[0].only
    ):  # only choices were saved; or the publisher's format says the rest
        found = guess(files, kind)
        if saved.tables and not any(who_tables(page)[0] for page in files.pages):
            raise Misfit(
                f"{files.name()} no longer fits the saved layout: it lacks the columns Frmat and Deaths1."
            )
        layout = fresh._replace(
            tables=found.tables, meanings={**found.meanings, **saved.meanings}, decimal=found.decimal
        )
        layout = wished(files, layout, kind, saved.flags) if saved.flags else layout
    else:
        found_again = {
            (new[:3], min(new.columns())): new
            for old in saved.tables
            for new in _found_again(files, old, saved, kind)
        }
        layout = fresh._replace(tables=tuple(with_places(files, list(found_again.values()), kind)))
        layout = with_decimal_mark(files, layout, kind)
    return _with_its_levels(files, layout._replace(decimal=layout.decimal or saved.decimal))


def _with_its_levels(files: Files, layout: Layout) -> Layout:
    levels = levels_of([sides(files.page(table), table, layout) for table in layout.tables])
    for name, kept in layout.keep.items():
        if (
            name in (TABLE, FILE, SECTION) and len(levels.get(name, "")) < 2
        ):  # the tables that were found are those
            layout = layout.keeping(name, ())
        elif missing := [level for level in kept if level not in levels.get(name, ())]:
            has = f" It has: {listing(levels[name], 8)}." if name in levels else ""
            raise Misfit(
                f"{files.name()} no longer fits the saved layout: it has no “{missing[0]}” under “{name}”.{has}"
            )
    return layout


def _found_again(files: Files, old: Table, saved: Layout, kind: Kind) -> Iterator[Table]:
    """On the sheet of the same name; where sheets are named after their years, on each."""
    places = {page.place for page in files.pages}
    is_paired = len(places) == len({table.file for table in saved.tables}) > 1
    is_typed = any(label.is_constant and not label.is_titled for label in old.labels)
    pages = [page for page in files.pages if not (is_paired and is_typed) or page.place == old.file]
    pages = [p for p in pages if p.is_only_sheet or without_period(p.sheet) == without_period(old.sheet)]
    faults = [f"it has no sheet “{old.sheet}”"] * (not pages)
    for page in pages:
        try:
            yield _on_page(page, old, kind)
        except Misfit as fault:
            faults.append(f"{f'on sheet “{page.sheet}”, ' * (not page.is_only_sheet)}{fault}")
    if len(faults) >= max(1, len(pages)):
        raise Misfit(f"{files.name()} no longer fits the saved layout: {faults[0]}. Import it afresh.")


def _on_page(page: Page, old: Table, kind: Kind) -> Table:
    assert old.seen
    faults = []
    for step in _steps(page, old):
        labels = tuple(label._replace(rows=tuple(row + step for row in label.rows)) for label in old.labels)
        moved = old._replace(
            file=page.place, sheet=page.sheet, labels=labels, headings=tuple(r + step for r in old.headings)
        )
        try:
            return _with_titles(
                page, _with_rows(page, _with_columns(page, moved, old.seen), old.seen, step), old, kind
            )
        except Misfit as fault:
            faults.append(fault)
    headings = [*map(_shown, dict.fromkeys(filter(None, old.seen.headings.values())))]
    raise faults[0] if faults else Misfit(f"it has no row with the headings {listing(headings, 4)}")


def _steps(page: Page, old: Table) -> list[int]:
    """How far the headings may have moved: to each row that has most of their words, the nearest first."""
    assert old.seen
    if not old.headings:
        return [0]
    wanted = {old.seen.headings[column].rpartition(" / ")[2] for column in old.columns()} - {""}
    may_head = (page.kinds[:_ROWS_SEARCHED] > NUMBER).any(axis=1) | (
        np.arange(page.height)[:_ROWS_SEARCHED] < 30
    )
    rows = [
        row
        for row in np.flatnonzero(may_head).tolist()
        if len(wanted & {_TIME, *map(_words, page.line(row).values())}) * 2 >= len(wanted)
        and page.line(row)
        and (len(wanted) == 1 or (wanted - {_TIME}) & {*map(_words, page.line(row).values())})
    ]
    steps = (row - old.headings[-1] for row in rows)
    return sorted((step for step in steps if old.headings[0] + step >= 0), key=abs)[:40]


def _with_columns(page: Page, table: Table, seen: Seen) -> Table:
    """Each column by its heading: the nearest, where several have it; every one, where it is a year or a date."""
    now, unfilled = _headings(page, table), _headings(page, table, fill=False)
    moved: dict[int, int] = {}
    for column in sorted(table.columns(), key=lambda column: not seen.headings[column]):
        heading, expected = seen.headings[column], column + next((new - old for old, new in moved.items()), 0)
        same = [n for n, own in enumerate(now if column in table.figures else unfilled) if own == heading]
        same = [n for n in same if n not in moved.values() or _TIME in heading]
        if not heading:
            same = [expected] * (0 <= expected < page.width)
        if not same:
            where = f"(once {column_letters(column)}) in row {max(table.headings, default=0) + 1}"
            raise Misfit(f"it has no column headed {_shown(heading)} {where}")
        moved[column] = min(same, key=lambda other: abs(other - expected))
    labels = tuple(
        label._replace(columns=tuple(moved[column] for column in label.columns)) for label in table.labels
    )
    figures = {moved[column]: role for column, role in table.figures.items()}
    timed = {
        seen.headings[column]: role
        for column, role in table.figures.items()
        if _TIME in seen.headings[column]
    }
    of_labels = {column for label in labels for column in label.columns}
    figures |= {n: timed[heading] for n, heading in enumerate(now) if heading in timed and n not in of_labels}
    if any(label.role == "age" and label.rows for label in labels):
        _refuse_new_bands(now, figures, seen.headings)
    return table._replace(labels=labels, figures=dict(sorted(figures.items())))


def _refuse_new_bands(now: list[str], figures: Mapping[int, str], seen: Mapping[int, str]) -> None:
    for column in range(min(figures), min(len(now), max(figures) + 2)):
        if now[column] and now[column] not in seen.values():
            raise Misfit(f"it has a new column among the ages, “{now[column]}” ({column_letters(column)})")


def _with_rows(page: Page, table: Table, seen: Seen, step: int) -> Table:
    """From under the headings to the end of the figures, but for the rows that were left out before."""
    top = table.headings[-1] + 1 if table.headings else 0
    own = next((label for label in table.labels if label.role == "age" and label.columns), None)
    ages = [AgeColumn(own.columns, own.name, top, frozenset(), True)] if own else []
    span = range(0 if not own else min(table.columns()), max(table.columns()) + 1)
    found = next((one for one in rectangles(page, ages, span) if one.rows[-1] >= top), None)
    if found is None:  # only the saved meanings make ages of its labels
        found = next((one for one in rectangles(page, [], span) if one.rows[-1] >= top), None)
    if found is None:
        raise Misfit(f"it has no figures under row {top}")
    rows = found.rows[found.rows >= top]
    if seen.before or seen.after:
        labels = [_label_of_row(page, table, row) for row in rows.tolist()]
        start = labels.index(seen.before) + 1 if seen.before in labels[:-1] and seen.before else 0
        rows = rows[
            start : labels.index(seen.after, start + 1)
            if seen.after and seen.after in labels[start + 1 :]
            else None
        ]
    between = np.setdiff1d(np.arange(rows[0], rows[-1]), rows, assume_unique=True)
    skipped = between[(page.kinds[between] != EMPTY).any(axis=1)].tolist()
    if seen.skipped:
        skipped = sorted(
            skipped + [row for row in rows.tolist() if _label_of_row(page, table, row) in seen.skipped]
        )
    banners = (
        {row for above in found.above for row in above}
        if any(label.is_banner for label in table.labels)
        else set()
    )
    table = table._replace(first=int(rows[0]), last=int(rows[-1]), seen=None)
    banners = {*titles.with_banners(page, table._replace(labels=()), found.above).banners} or banners
    return table._replace(
        banners=tuple(sorted(banners)), skipped=tuple(row for row in skipped if row not in banners)
    )


def _with_titles(page: Page, table: Table, old: Table, kind: Kind) -> Table:
    """The new file's own year. Whatever else its titles say must be as it was."""
    is_stale = [o for o in table.labels if o.is_titled or (o.is_constant and o.role == "year")]
    table = table._replace(labels=tuple(label for label in table.labels if label not in is_stale))
    table = with_titles(
        page, table, kind, is_beside_others=min(table.columns()) > 2 or page.width > max(table.columns()) + 3
    )
    for label in (label for label in old.labels if label.is_titled):
        if label.name == SECTION and titles.section_of(page, table) != label.text:
            raise Misfit(f"it has no table titled “{label.text}”")
        if label.role == "sex" and not any(new.role == "sex" for new in table.labels):
            raise Misfit("no title or name says which sex it is for")
        table = table._replace(labels=(*table.labels, *[label] * (label.name == SECTION)))
    return table
