"""Format 2 saved an import's choices as a recipe. Each becomes a layout that has those flags in place of tables."""

import json
import re
from dataclasses import replace

from qalygui.analysis.data.schemas import COUNTRY_TABLES
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis, Population
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.files.importing.saving import to_json
from qalygui.parsing.periods import is_period, period_in

_ANSWERS = {
    "all years": "all",
    "all, added up": "all",
    "sum of the periods": "sum",
    "latest running total": "latest",
    "whole years": "years",
    "exact ages": "exact",
    "starts of bands": "starts",
    "count as zero": "zero",
    "spread the remainder": "spread",
    "zero deaths": "zero",
    "Deaths and population": "population",
    "refuse": "",
    "not filled": "",
}
"""The window saved the words that it showed."""


def _answer(text: str) -> str:
    symbol = re.search(r"\((\wx)\)$", text)
    return symbol[1] if symbol else _ANSWERS.get(text, text)


def as_layout(recipe: str) -> str:
    """Without what tied it to that year's file. Nothing for a recipe that was damaged."""
    try:
        saved = json.loads(recipe)
        answers = {key: _answer(answer) for key, answer in saved.get("answers", ())}
        flags = Wishes(
            sheets=tuple(sheet for sheet in saved.get("sheets", ()) if not period_in(sheet)),
            areas=tuple(part for area in saved.get("areas", ()) for part in area.split(" · ")),
            columns=tuple(saved.get("columns", ())),
            where=tuple((a, _ANSWERS.get(b, b)) for a, b in saved.get("where", ()) if not is_period(b)),
            roles=tuple((a, b) for a, b in saved.get("roles", ())),
            meanings=tuple((a, b) for a, b in saved.get("meanings", ())),
            answers=tuple((key, answers.pop(key)) for key in answers.keys() & {"separator"}),
        )
        return to_json(
            Layout(saved["kind"], answers={key: one for key, one in answers.items() if one}, flags=flags)
        )
    except (ValueError, TypeError, KeyError, AttributeError):
        return ""


def _source(source: Source) -> Source:
    return source.with_parts(
        {sex: part._replace(layout=as_layout(part.layout)) for sex, part in source.parts().items()}
    )


def _country(country: Population) -> Population:
    for table in (country.table(schema.key) for schema in COUNTRY_TABLES):
        if any(part.layout for part in table.source.parts().values()):
            country = country.with_table(replace(table, source=_source(table.source)))
    return country


def with_layouts(analysis: Analysis) -> Analysis:
    datasets = {
        key: tuple(replace(one, deaths=replace(one.deaths, source=_source(one.deaths.source))) for one in own)
        for key, own in analysis.datasets.items()
    }
    return replace(analysis, populations=tuple(map(_country, analysis.populations)), datasets=datasets)
