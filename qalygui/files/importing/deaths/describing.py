"""The record of where some deaths came from, and whose they are."""

import re
from collections.abc import Mapping, Sequence

from qalygui.analysis.data.source import Source
from qalygui.files.importing.citing import source_of
from qalygui.files.importing.layout import Label
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import Long
from qalygui.files.importing.sets import varying
from qalygui.parsing.headings import is_code
from qalygui.parsing.measures import is_plain, measure_in
from qalygui.parsing.words import fold, is_total

ALL_CAUSES = "all causes"
_COVID = re.compile(r"covid|corona|sars.cov", re.IGNORECASE)
_NOT_COVID = re.compile(
    r"non.covid|all.cause|total deaths|excess|(?:during|before|since) (?:the )?covid", re.IGNORECASE
)
_ALL_CAUSES = re.compile(r"all.causes?|toutes causes|todas las causas")
_DEATHS_WORD = re.compile(r"(?:^(?:number of )?deaths? (?:from|due to|of) |[ _]deaths?$)", re.IGNORECASE)


def deaths_source(
    long: Long,
    named: Sequence[tuple[Label, str]],
    period: str,
    chooser: Chooser,
    added: Mapping[str, str] = {},
) -> Source:
    """``named`` has the labels with one level; ``added`` names, by role, the levels that were added up."""
    source = source_of(long, named, period, chooser)
    several = {long.labels[name].role for name in varying(long)}
    area = added.get("area") or (source.area if added or "area" not in several else "")
    cause = added.get("cause") or ("" if "cause" in several else _cause(long, named))
    return source._replace(area=area, cause=chooser.answer("cause") or cause)


def _cause(long: Long, named: Sequence[tuple[Label, str]]) -> str:
    causes = [
        level
        for label, level in named
        if label.role == "cause" and not label.rows and not is_code(label.name)
    ]
    columns = [level for label, level in named if label.rows]
    causes += [
        _DEATHS_WORD.sub("", level)
        for label, level in named
        if label.rows
        and label.role == "cause"
        and not is_plain(level)
        and not (_COVID.search(level) and len(long.levels[label.name]) < 3 < len(level.split()))
        and (
            len(long.levels[label.name]) > 1 or (_DEATHS_WORD.search(level) and measure_in(level) == "deaths")
        )
    ]
    if causes:
        return ALL_CAUSES if is_total(causes[0]) or _ALL_CAUSES.search(fold(causes[0])) else causes[0]
    said = " ".join([*long.titles()[:2], long.pages()[0].sheet, *columns])
    if _COVID.search(said) and not _NOT_COVID.search(said):
        return "COVID-19"
    return ALL_CAUSES if _ALL_CAUSES.search(fold(said)) else ""
