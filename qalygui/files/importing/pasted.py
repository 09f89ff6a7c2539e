"""A paste with headings into one of a country's grids. It may be a part of the table, and may lack the ages."""

from qalygui.analysis.data.banded import SEX_COLUMNS
from qalygui.analysis.data.own_deaths import UNKNOWN_AGE_LABEL
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.table import Schema
from qalygui.analysis.editing.paste_layout import AGES
from qalygui.analysis.editing.paste_rows import Columns
from qalygui.analysis.results.table import Field, ResultTable
from qalygui.errors import InputError
from qalygui.files.importing import records
from qalygui.files.importing.imported import TABLE_KEYS, Imported
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.kinds import DEATHS, OF_A_COUNTRY
from qalygui.files.importing.layout import FIGURES
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import LEFT_OUT, Long


def kinds_for(schema: Schema) -> tuple[Kind, Kind]:
    """With ages, and without."""
    kind = next(kind for key, kind in OF_A_COUNTRY.items() if TABLE_KEYS[key] == schema.key)
    part = kind._replace(
        convert=_read_deaths if kind is DEATHS else _read_rates, preview=_preview, may_be_a_list=False
    )
    labels = {role: title for role, title in kind.labels.items() if role != "age"}
    return kind if kind is DEATHS else part, part._replace(labels=labels)


def _read_deaths(long: Long, chooser: Chooser, result: Imported) -> None:
    _read(long.take(long["measure"] == "deaths"), chooser, result)


def _read_rates(long: Long, chooser: Chooser, result: Imported) -> None:
    if not (is_held := long["measure"].isin([FIGURES, "q", "norm", "se"])).any():
        raise InputError(f"“{listed(long.headings())}” is not q(x). To convert it, import the file instead.")
    if any(age.kind == "part" and not age.is_given for age in long.present("age")):
        raise InputError("Some ages are in months or days, and only deaths can be added up to years.")
    _read(long.take(is_held), chooser, result)


def _read(long: Long, chooser: Chooser, result: Imported) -> None:
    """Gives columns under the keys of a grid, and under "" the figures that name no sex."""
    long = records.one_table(long, chooser)
    if (is_no_age := long.of_kind("total", "other", "ignore")).any():
        chooser.note(f"Left out: {listed([age.label for age in long.take(is_no_age).present('age')])}.")
    long = long.leave(is_no_age, LEFT_OUT)
    long = long.changed(
        measure=mapped(long["measure"], lambda own: [m if m == "se" else FIGURES for m in own])
    )
    found = records.records(long, {role: records.labelled(long, role) for role in ("age", "sex")}, chooser)
    if unused := records.unused_headings(found):
        chooser.note(f"Columns not used: {listed(unused)}.")
    if "age" in found.cells:
        records.refuse_repeats(found, ("age", "sex"))
    places = found.of("age") if "age" in found.cells else found.places["row"].tolist()
    cells: dict[str, dict[object, object]] = {}
    for role, ending in ((FIGURES, ""), ("se", "_se")):
        for place, sex, cell in zip(places, found.of("sex"), found.of(role), strict=True):
            if sex and sex not in SEX_COLUMNS:
                raise InputError(f"“{sex}” names no sex. Copy the figures of males, females or both.")
            if cell is not None:
                cells.setdefault(SEX_COLUMNS.get(sex, "") + ending, {})[place] = cell
    order = list(dict.fromkeys(places)) if "age" in found.cells else range(min(places), max(places) + 1)
    result.made = {key: list(map(own.get, order)) for key, own in cells.items()}
    result.made |= {AGES: order} if "age" in found.cells else {}


def _preview(imported: Imported) -> ResultTable:
    keys = sorted(imported.made, key=lambda key: key != AGES)
    fields = [Field(key, key.replace("_", " ").strip().capitalize() or "Figure") for key in keys]
    return ResultTable("Pasted", fields, list(zip(*map(imported.made.get, keys), strict=True)))


def columns_of(imported: Imported) -> Columns:
    """What one of those kinds has read."""
    if imported.made is not None:
        return dict(imported.made)
    sexes = [imported.only_sex] if imported.only_sex else list(imported.banded)
    columns: Columns = {AGES: [band.label() for band in imported.banded[sexes[0]]]}
    columns[AGES] += [UNKNOWN_AGE_LABEL] * bool(imported.ageless)
    for sex in sexes:
        key = "" if sexes == ["persons"] else SEX_COLUMNS[sex]
        columns[key] = [
            *imported.banded[sex].values(),
            *[imported.ageless.get(sex, 0.0)] * bool(imported.ageless),
        ]
    return columns
