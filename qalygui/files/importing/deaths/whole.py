"""A file's whole table of deaths: every area, cause, year, option and draw that the layout keeps."""

from dataclasses import replace

import numpy as np

from qalygui.analysis.data.death_table import UNKNOWN_AGE, DeathTable
from qalygui.analysis.data.phrases import plural
from qalygui.analysis.data.source import Omission
from qalygui.files.importing import sets
from qalygui.files.importing.deaths import figures, levels, times, totals, units
from qalygui.files.importing.deaths.describing import deaths_source
from qalygui.files.importing.deaths.likely import question_too_many
from qalygui.files.importing.deaths.tabulating import tabulate
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.layout import ALL, COLUMN, FILE, SEVERAL, TABLE
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import LEFT_OUT, Long, key
from qalygui.files.importing.reader.times import When
from qalygui.files.importing.years import span_of
from qalygui.parsing.headings import is_code
from qalygui.parsing.places import places_among
from qalygui.parsing.words import Words, fold, is_total

_AVERTED = Words("averted|avoided|prevented|saved")


def read_whole(everything: Long, chooser: Chooser, result: Imported) -> None:
    is_model = result.is_model
    sets.offer_kept(everything, chooser, may_be_added=True)
    long = units.counted(everything, chooser)
    sets.refuse_unlike_tables(long)
    long = totals.of_chosen_sex(totals.with_sexes(long, chooser), chooser)
    named, long = sets.named_levels(long), figures.in_full(long, chooser)
    layout = chooser.layout
    added = [*layout.added, *(name for name, kept in layout.keep.items() if is_model and len(kept) > 1)]
    roles = _roles(long, added, chooser, is_model)
    asks_for_years = fold(chooser.answer("year") or ALL) != ALL
    long = times.in_time(
        long, [*map(key, roles)], chooser, is_whole=True, are_added=is_model or asks_for_years
    )
    period = span_of(long.present("when"))
    if asks_for_years and not is_model and len({when.period for when in long.present("when")}) > 1:
        span = span_of([When(when.period) for when in long.present("when")])
        long = times.relabelled(long, lambda when: When(span, (when.period, *when.moments)))
    table, long = tabulate(_without_empty_sets(long, roles, chooser), roles, chooser)
    units.refuse_shares(long)
    units.doubt_unnamed(long, chooser, is_model)
    area = deaths_source(long, named, period, chooser).area
    question_too_many(table, area, period, chooser)
    for name in added:
        if (label := table.find(name)) and label.role not in ("option", "draw"):
            table = levels.added_up(table, label, chooser)
    _note_gaps(table, chooser)
    result.source = deaths_source(long, named, period, chooser)
    result.table = replace(table, measure=units.name_of_figures(long))


def _roles(long: Long, added: list[str], chooser: Chooser, is_model: bool) -> dict[str, str]:
    """Of the labels that tell sets apart or gather them, and of those that name the one area, cause or option."""
    telling = sets.telling(long)
    roles = {name: long.labels[name].role.replace("measure", "label") for name in telling}
    roles |= dict.fromkeys(sets.wider_groups(long, telling), "label")
    for label, _ in sets.named_levels(long):
        is_named = label.role not in ("label", "measure", *roles.values()) and not label.rows
        roles |= {label.name: label.role} if is_named and not is_code(label.name) else {}
    roles = _with_option(long, roles, added, chooser) if is_model else _with_sheets_named(long, roles)
    for name in (name for name in telling if is_model and name not in added):
        if roles[name] not in ("option", "draw", "area"):  # areas are asked about with their country
            raise sets.question(long, name, may_be_added=True)
    finest_last = sorted(roles, key=lambda name: (bool(long.labels[name].columns), len(long.levels[name])))
    holders = {roles[name]: name for name in finest_last}
    return {
        name: roles[name] if name in holders.values() else "label" for name in long.labels if name in roles
    }


def _with_sheets_named(long: Long, roles: dict[str, str]) -> dict[str, str]:
    """Sheets and files that are not named after places are causes, and so are never added unasked."""
    for name in (TABLE, FILE):
        if roles.get(name) == "label":
            own = long.present(key(name))
            role = "area" if len(places_among(own, codes=False)) * 2 > len(own) else "cause"
            return roles if role in roles.values() else {**roles, name: role}
    return roles


def _with_option(long: Long, roles: dict[str, str], added: list[str], chooser: Chooser) -> dict[str, str]:
    """A model's options are the one label that could be them, else its files."""
    for name in (name for name in roles if long.labels[name].rows):
        if len({bool(_AVERTED.search(fold(level))) for level in long.present(key(name))}) > 1:
            raise sets.question(long, name, False)  # deaths and deaths averted are not two options
    if "option" in roles.values():
        return roles
    varying = [name for name in sets.varying(long) if name in roles and name not in added]
    likely = [
        name
        for name in varying
        if roles[name] == "label" or (long.labels[name].rows and roles[name] == "cause")
    ]
    if FILE in likely or not likely:
        return {**roles, FILE: "option"} if FILE in long.labels else roles
    why = "More than one label could name the options."
    is_told = COLUMN in likely and SEVERAL in chooser.answer("column")
    default = COLUMN if is_told else likely[0] * (len(likely) == 1)
    option = chooser.pick("options", "The options are under", likely, default, why)
    return {**roles, option: "option"}


def _without_empty_sets(long: Long, roles: dict[str, str], chooser: Chooser) -> Long:
    """Those that have a total, but no deaths by age."""
    keys = [*map(key, roles), "when"]
    if not long.of_kind("total").any():
        return long
    frame = long.frame.assign(has_ages=~long.of_kind("total"))
    is_empty = ~frame.groupby(keys, observed=True)["has_ages"].transform("any")
    empty = frame[is_empty][keys].drop_duplicates()
    names = [
        ", ".join(filter(None, own[:-1])) for own in empty.to_numpy() if not any(map(is_total, own[:-1]))
    ]
    if names:
        text = f"{len(empty):,} sets have a total but no deaths by age, and are left out, such as {names[0]}."
        chooser.omit(Omission("left out", text), "notice")
    return long.leave(is_empty, LEFT_OUT)


def _note_gaps(table: DeathTable, chooser: Chooser) -> None:
    if table.hidden and (cells := int(table.hidden.cells.sum())):
        chooser.note(f"{plural(cells, 'cell')} {'is' if cells == 1 else 'are'} suppressed or blank.")
    if unknown := np.sum(table.figures[table.band == UNKNOWN_AGE]):
        chooser.note(f"{unknown:,.10g} deaths have no known age.")
