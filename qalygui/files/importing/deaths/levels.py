"""The levels of a label that are the total of others: "All causes", or a country beside its regions."""

from dataclasses import replace

import pandas as pd

from qalygui.analysis.data.death_table import DeathTable, Label
from qalygui.analysis.data.subtotals import subtotals
from qalygui.files.importing.deaths.totals import TOLERANCE
from qalygui.files.importing.layout import BLANK, NOT_TOTAL, TOTAL
from qalygui.files.importing.questions import Chooser, Question, listing, meaning_of
from qalygui.parsing.icd import nested
from qalygui.parsing.measures import is_plain
from qalygui.parsing.places import parts_among, places_among, places_named
from qalygui.parsing.words import TOTAL as TOTAL_WORDS
from qalygui.parsing.words import Words, fold, is_total, plain_words

_EXACT, _NEAR = 0.001, 0.05
_FEWEST_FOR_EXACT, _FEWEST_FOR_NEAR = 2, 8
_FEWEST_DEATHS = 100
_NEARLY_ALL = 0.9
"""A total of this share of the levels is the total of all, though a territory may stand outside it."""
_MOST_OFFERED = 8
_ALL_CAUSES = Words(
    r"(?:total )?(?:all|alle|toutes|todas|tutte)(?: \w+)? (?:caus\w+|\w*ursachen|\w*oorzaken)(?: \w+){0,3}"
)
_WHOLES = Words(
    r"world|global|national|(?:all|alle|toutes|todas|todos|tutte)(?: \w+){0,3}|total\w?(?: \w+){0,6}"
)
_ICD_CODES = Words(r"[a-z]\d\d")
_PART_OF_ALL = Words("other|others|remaining|residual|andere|autres|otras")
_OPTIONS = {TOTAL: "a total of others", NOT_TOTAL: "not a total"}


def with_total_levels(table: DeathTable, chooser: Chooser) -> DeathTable:
    found = [_total_levels(table, label, chooser) for label in table.labels]

    def marked(one: DeathTable) -> DeathTable:
        return replace(
            one, labels=tuple(replace(a, totals=b) for a, b in zip(one.labels, found, strict=True))
        )

    for label, levels in zip(table.labels, found, strict=True):
        if levels:
            names = listing([f"“{level or BLANK}”" for level in sorted(levels)], 4)
            said = "is the total of others, and is" if len(levels) == 1 else "are totals of others, and are"
            chooser.note(f"Under “{label.heading}”, {names} {said} never added to them.")
    return replace(marked(table), totals=table.totals and marked(table.totals))


def _total_levels(table: DeathTable, label: Label, chooser: Chooser) -> frozenset[str]:
    levels = label.present()
    if len(levels) < 2 or label.role in ("option", "draw"):
        return frozenset()
    if label.role == "year":
        return _spans_of_years(levels)
    deaths = pd.Series(table.figures).groupby([label.codes, table.band]).sum().unstack(fill_value=0)
    deaths.index = pd.Index([label.levels[code] for code in deaths.index], dtype=object)
    named = [level for level in levels if _names_a_total(level, label.role)]
    named = named if len(named) < len(levels) else []
    sums = {} if nested(levels) else subtotals(table, label)  # ICD codes say for themselves what they hold
    sums |= {} if named else _sum_of_the_rest(deaths, label)
    places = places_among(levels) if sums else {}
    parts = parts_among(levels, places) if places else {}
    totals = set()
    doubtful = []
    for level in dict.fromkeys(
        [*named, *sums, *(one for one in levels if chooser.meaning(label.heading, one))]
    ):
        wholes = (parts[part].within for part in sums.get(level, ()) if part in parts)
        is_worded = level in named or any(level in whole for whole in wholes) or _may_name_a_total(level)
        agrees = level in sums or _is_largest(
            deaths.drop([other for other in named if other != level]), level
        )
        if given := chooser.meaning(label.heading, level):
            totals |= {level} if given == TOTAL else set()
        elif is_worded and agrees:
            totals.add(level)
        elif level in named or not _are_neighbours(level, sums[level]):
            doubtful.append(level)
    totals |= _asked(label, doubtful, named, chooser)
    for level in sorted({*totals, *doubtful, *chooser.layout.meanings.get(label.heading, {})} & {*levels})[
        :_MOST_OFFERED
    ]:
        chooser.offer(meaning_of(label.heading, level, _OPTIONS, TOTAL if level in totals else NOT_TOTAL))
    return frozenset(totals)


def _asked(label: Label, doubtful: list[str], named: list[str], chooser: Chooser) -> set[str]:
    """Those with only words, or only arithmetic. Many are asked about at once."""
    if not doubtful:
        return set()
    names, is_one = listing([f"“{level or BLANK}”" for level in doubtful], 4), len(doubtful) == 1
    why = f"Under “{label.heading}”, {names} {'has' if is_one else 'each have'} the sum of other levels' deaths, but "
    why += "nothing says that this is a total."
    if doubtful[0] in named:
        why = (
            f"Under “{label.heading}”, {names} sounds like a total, but has fewer deaths than another level."
        )
    if is_one and not chooser.answer("totals"):
        raise Question(why, meaning_of(label.heading, doubtful[0], _OPTIONS))
    options = {"yes": "totals, never added to the others", "no": "not totals"}
    return set(doubtful) if chooser.pick("totals", "Such levels are", options, "", why) == "yes" else set()


def _is_largest(deaths: pd.DataFrame, level: str) -> bool:
    """The others need not add up to it: some may be missing, and causes may overlap."""
    sums = deaths.abs().sum(axis=1)
    return bool(sums[level] >= (1 - TOLERANCE) * sums.max())


def _are_neighbours(level: str, parts: frozenset[str]) -> bool:
    """Poland is no total of Georgia and the UK, however their figures fall."""
    names = [level, *sorted(parts)]
    return bool(places_named(level, codes=False)) and len(places_among(names, codes=False)) == len(names)


def _spans_of_years(levels: list[str]) -> frozenset[str]:
    """Those that stand beside their own years."""
    singles = {level for level in levels if len(level) == 4 and level.isdigit()}
    spans = (level for level in levels if "–" in level)
    return frozenset(level for level in spans if any(level[:4] <= year <= level[-4:] for year in singles))


def _words(level: str) -> str:
    words = plain_words(_ICD_CODES.sub("", fold(level)))
    return "other" if _PART_OF_ALL.search(words) else words


def _names_a_total(level: str, role: str) -> bool:
    """Among causes, "Total cancers" is one cause."""
    words = _words(level)
    is_only_total = is_total(level) or (TOTAL_WORDS.search(words) and is_plain(TOTAL_WORDS.sub("", words)))
    return bool(is_only_total or (_ALL_CAUSES if role == "cause" else _WHOLES).fullmatch(words))


def _may_name_a_total(level: str) -> bool:
    return not level or TOTAL_WORDS.search(_words(level)) is not None


def _sum_of_the_rest(deaths: pd.DataFrame, label: Label) -> dict[str, frozenset[str]]:
    """The largest level, if band by band it is what the others add up to."""
    inner = {part for own in nested(list(deaths.index)).values() for part in own}
    deaths = deaths[~deaths.index.isin(inner)]
    sums = deaths.sum(axis=1)
    largest, others = sums.idxmax(), deaths.drop(sums.idxmax())
    count = others.any(axis=1).sum()
    if count < _FEWEST_FOR_EXACT or sums[largest] < _FEWEST_DEATHS:
        return {}
    tolerance = _NEAR if count >= _FEWEST_FOR_NEAR and label.role != "cause" else _EXACT
    is_sum = (deaths.loc[largest] - others.sum()).abs().sum() <= tolerance * sums[largest]
    return {largest: frozenset(others.index)} if is_sum else {}


def added_up(table: DeathTable, label: Label, chooser: Chooser) -> DeathTable:
    """Without this label. Its totals are left out, and checked."""
    levels = [level for level in label.present() if level not in label.totals]
    if label.totals and levels:
        _check_wholes(table, label, chooser)
        table = table.select({label.heading: levels})
    elif label.role == "area" and len(levels) > 1:
        chooser.note("Check that none of the areas that were added up lies within another.")
    if len(levels) > 1:
        chooser.note(f"Added up under “{label.heading}”: {listing(levels, 4)}.")
    return table.added_up(label.heading)


def _check_wholes(table: DeathTable, label: Label, chooser: Chooser) -> None:
    """Hold the total of everything, if there is one, against the levels that are no totals."""
    rest = set(label.present()) - label.totals
    partial = (
        level
        for level, parts in subtotals(table, label).items()
        if len(parts & rest) < _NEARLY_ALL * len(rest)
    )
    if not (wholes := label.totals.difference(partial)):
        return
    stated = table.figures[label.among(wholes)].sum() / len(wholes)
    summed = table.figures[~label.among(label.totals)].sum()
    text = f"“{min(wholes)}” has {stated:,.10g} deaths, and the rest add up to {summed:,.10g}."
    if abs(stated - summed) > TOLERANCE * abs(stated) and label.role != "cause":
        chooser.doubt(f"{text} They may overlap, or lack some.")
    else:
        chooser.note(text)
