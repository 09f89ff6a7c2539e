"""What a command's flags make of a layout. A flag that names nothing in the files is refused."""

from collections.abc import Mapping, Sequence

from qalygui.analysis.data.table import column_letters
from qalygui.errors import InputError
from qalygui.files.importing import editing
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import ALL, BLANK, IGNORE, SEVERAL, TABLE, Label, Layout, Table, Wishes
from qalygui.files.importing.pages import Files, Page
from qalygui.files.importing.questions import DECIMAL_MARKS, listing, matching, mentions
from qalygui.files.importing.reader.cells import heading_texts, titles
from qalygui.files.importing.reader.names import read_sexes
from qalygui.files.importing.reader.reading import levels_of, sides
from qalygui.parsing.headings import heading_role, is_code
from qalygui.parsing.periods import is_period
from qalygui.parsing.words import fold

Levels = Mapping[str, list[str]]


def wished(files: Files, layout: Layout, kind: Kind, wishes: Wishes) -> Layout:
    for heading, role in wishes.roles:
        layout = _with_role(files, layout, kind, heading, role)
    for key, answer in wishes.answers:
        layout = (
            layout.answering(key, answer) if key != "separator" else _with_separator(files, layout, answer)
        )
    if not (wishes.columns or wishes.where or wishes.areas or wishes.meanings):
        return layout
    layout = _with_columns(files, layout, kind, wishes.columns)
    for heading in dict(wishes.where):  # a column to choose by is a label, whatever it was taken for
        is_column = any(_columns_named(files.page(table), table, heading) for table in layout.tables)
        if is_column and len(heading) > 2 and fold(heading) not in (fold(o.name) for o in layout.labels()):
            layout = _with_role(files, layout, kind, heading, "label")
    levels = levels_of([sides(files.page(table), table, layout) for table in layout.tables])
    for level, meaning in wishes.meanings:
        layout = _with_meaning(layout, levels, level, meaning)
    asked: dict[str, list[str]] = {}
    for heading, value in wishes.where:
        asked.setdefault(heading, []).append(value)
    for heading, values in asked.items():
        layout = _keeping(layout, levels, heading, values)
    return _with_areas(files, layout, levels, wishes.areas)


def _with_separator(files: Files, layout: Layout, answer: str) -> Layout:
    for table in layout.tables:
        page = files.page(table)
        codes = page.grid.codes[table.first : table.last + 1, sorted(table.figures)].ravel()
        if (in_doubt := page.are_in_doubt(codes)).any():
            example = str(page.grid.values[codes[in_doubt.argmax()]])
            return layout._replace(decimal=DECIMAL_MARKS["," if "," in example[:5] else "."][answer])
    return layout


def _columns_named(page: Page, table: Table, name: str, loosely: bool = False) -> list[int]:
    """By a heading over them; else by the column's letter; else, ``loosely``, by some of their headings' words."""
    columns = range(page.width)
    rows = [Label("", "", rows=(row,), fill=row != table.headings[-1]) for row in table.headings]
    stacks = list(zip(*(heading_texts(page, table, row, columns) for row in rows), strict=True))
    whole = [
        n
        for n, stack in enumerate(stacks)
        if fold(name) in map(fold, (*stack, " ".join(filter(None, stack))))
    ]
    lettered = [column for column in columns if name == column_letters(column)]
    return (
        whole
        or lettered
        or [n for n, stack in enumerate(stacks) if loosely and mentions(" ".join(stack), name)]
    )


def _all_headings(files: Files, layout: Layout) -> str:
    over = (files.page(table).line(row).values() for table in layout.tables for row in table.headings[-1:])
    names = [*(text for line in over for text in line), *(label.name for label in layout.labels())]
    return listing(list(dict.fromkeys(names)))


def _with_role(files: Files, layout: Layout, kind: Kind, heading: str, role: str) -> Layout:
    if role not in (*kind.labels, *kind.figures, editing.LAST_AGE, IGNORE):
        raise InputError(
            f"“{role}” is not a role here. Choose from: {', '.join([*kind.labels, *kind.figures, IGNORE])}."
        )
    found: list[Label | int] = []

    def change(table: Table) -> Table:
        page = files.page(table)
        label = next(
            (one for one in table.labels if fold(one.name) == fold(heading) and not one.columns), None
        )
        if label and role not in kind.figures:
            found.append(label)
            return editing.with_label(
                table, label.name, None if role == IGNORE else label._replace(role=role)
            )
        found.extend(columns := _columns_named(page, table, heading))
        return editing.with_role(page, table, columns, role, kind)

    changed = editing.with_tables(layout, change)
    if not found:
        raise InputError(
            f"There is no heading “{heading}” to give a role to. The headings are: {_all_headings(files, layout)}."
        )
    return (
        changed.answering("unit", "")
        if role in kind.figures and layout.answers.get("unit") == "rows"
        else changed
    )


def _with_columns(files: Files, layout: Layout, kind: Kind, names: Sequence[str]) -> Layout:
    """Only these columns keep the usual role. A name may also be a level of what the rows measure."""
    usual = next(iter(kind.figures))
    chosen: dict[int, list[int]] = {}
    for name in names:
        found = [_columns_named(files.page(table), table, name, loosely=True) for table in layout.tables]
        for number, columns in enumerate(found):
            labels = {column for label in layout.tables[number].labels for column in label.columns}
            chosen[number] = chosen.get(number, []) + [column for column in columns if column not in labels]
        if not any(found):
            measured = [label.name for label in layout.labels() if label.role == "measure"]
            levels = levels_of([sides(files.page(table), table, layout) for table in layout.tables])
            if not (own := next((label for label in measured if matching(name, levels[label])), "")):
                raise InputError(
                    f"There is no column “{name}”. Choose with --column: {_all_headings(files, layout)}."
                )
            layout = _keeping(layout, levels, own, [*layout.keep.get(own, ()), name])
    if not any(chosen.values()):
        return layout
    tables = []
    for number, table in enumerate(layout.tables):
        beside = {column: role for column, role in table.figures.items() if role in ("population", "e", "se")}
        if not kind.needs_ages and chosen[number]:  # of records, the columns of other roles stay
            taken = {table.figures.get(column, usual) for column in chosen[number]}
            beside = {column: role for column, role in table.figures.items() if role not in taken}
        figures = beside | {column: table.figures.get(column, usual) for column in chosen[number]}
        figures |= {column: usual for column in chosen[number] if column in beside and usual == "deaths"}
        if chosen[number] or (beside and beside == table.figures):
            tables.append(table._replace(figures=dict(sorted(figures.items()))))
    return (
        layout._replace(tables=tuple(tables))
        .answering("column", SEVERAL.join(names))
        .answering("unit", layout.answers.get("unit", "").replace("rows", ""))
    )


def _with_meaning(layout: Layout, levels: Levels, level: str, meaning: str) -> Layout:
    level = "" if level == BLANK else level
    found = [(name, own) for name in levels for own in levels[name] if fold(own) == fold(level)]
    roles = {label.name: label.role for label in layout.labels()}
    found = [pair for pair in found if roles[pair[0]] == "age"] or found
    if not found:
        raise InputError(f"No label in the file is “{level or BLANK}”. Copy it as it is written there.")
    for name, own in found:
        layout = layout.meaning(name, own, meaning)
    return layout


def _label_named(layout: Layout, levels: Levels, heading: str) -> Label | None:
    """By its name or its role. Of several with one role, the one that varies and is no code."""
    labels = list(layout.labels())
    found = [label for label in labels if fold(label.name) == fold(heading)]
    found = found or [
        label for label in labels if fold(heading) in (label.role, "sheet" * (label.name == TABLE))
    ]
    found = found or [label for label in labels if heading in map(column_letters, label.columns)]
    return min(found, key=lambda label: (len(levels[label.name]) < 2, is_code(label.name)), default=None)


def _keeping(layout: Layout, levels: Levels, heading: str, values: Sequence[str]) -> Layout:
    """``--where Year=2020`` is ``--year 2020``, and ``--where Sex=Male`` is ``--sex male``."""
    label = _label_named(layout, levels, heading)
    role = label.role if label else heading_role(heading)
    if role == "year" and all(is_period(value) or fold(value) == ALL for value in values):
        return layout.answering("year", SEVERAL.join(values))
    if role == "sex":
        own = levels[label.name] if label else []
        sexes = dict(
            zip(map(fold, own), read_sexes(own, heading, layout.meanings.get(heading, {})), strict=True)
        )
        asked = {sexes.get(fold(value)) or read_sexes([value], "")[0] or value for value in values}
        return layout.answering("sex", asked.pop() if len(asked) == 1 else "both")
    if label is None:
        raise InputError(
            f"There is no heading “{heading}” to choose by. The headings are: {listing(list(levels))}."
        )
    own = levels[label.name]
    if ALL in map(fold, values) and ALL not in map(fold, own):
        return layout.keeping(label.name, (), are_added=True)
    kept = [_level_named(value, own, label.name) for value in values]
    for level in kept if label.role == "measure" else ():
        is_ignored = layout.meanings.get(label.name, {}).get(level) == IGNORE
        layout = layout.meaning(label.name, level, "") if is_ignored else layout
    return layout.keeping(label.name, tuple(kept))


def _level_named(value: str, levels: list[str], name: str) -> str:
    if len(found := matching(value, levels)) != 1:
        fault = "fits more than one" if found else "is not a"
        shown = [level or BLANK for level in found or levels]
        raise InputError(f"“{value}” {fault} value of “{name}”. Choose from: {listing(shown)}.")
    return found[0]


def _with_areas(files: Files, layout: Layout, levels: Levels, areas: Sequence[str]) -> Layout:
    """Each is a level of any label, areas first; or is in a title, and so names the one area."""
    labels = {label.name: label for label in layout.labels() if label.role not in ("age", "sex", "year")}
    names = sorted(
        labels, key=lambda name: (not labels[name].columns, labels[name].role != "area", is_code(name))
    )
    asked: dict[str, list[str]] = {}
    for area in areas:
        exact = (name for name in names if fold(area) in map(fold, levels[name]))
        name = next(exact, "") or next((name for name in names if matching(area, levels[name])), "")
        varying = [name for name in names if len(levels[name]) > 1 and name not in layout.keep]
        if fold(area) == ALL:
            own = [name for name in varying if labels[name].role == "area"]
            for added in own or [name for name in varying if labels[name].role == "label"][:1]:
                layout = layout.keeping(added, (), are_added=True)
        elif name:
            asked.setdefault(name, []).append(area)
        elif titled := [table for table in layout.tables if _is_titled(files.page(table), table, area)]:
            area_label = Label("Area", "area", text=area)
            layout = layout._replace(
                tables=tuple(editing.with_label(table, "", area_label) for table in titled)
            )
        elif varying:
            raise InputError(
                f"“{area}” is not in the file. Choose with --area: {listing(levels[varying[0]])}."
            )
        else:
            raise InputError(f"The file does not name “{area}”, and holds one area only. Leave out --area.")
    for name, values in asked.items():
        layout = _keeping(layout, levels, name, values)
    return layout


def _is_titled(page: Page, table: Table, area: str) -> bool:
    return mentions(" ".join([*titles(page, table), page.name]), area)
