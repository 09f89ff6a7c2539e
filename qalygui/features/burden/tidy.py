"""The one long table that the command and the API give: a row for each group, largest loss first."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qalygui.analysis.data.parameters import NO_COMORBIDITY, Scenario, Steps
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.data.terms import MEASURES, TERMS
from qalygui.analysis.library.matching import LIBRARY_MARK, Countries
from qalygui.analysis.results.request import doubts
from qalygui.analysis.results.table import Field, ResultTable, Value
from qalygui.errors import InputError
from qalygui.features.burden.choices import Choices
from qalygui.features.burden.notes import notes_of, unmatched_words
from qalygui.features.burden.people import populations
from qalygui.features.burden.questions import Answer, Question, answered
from qalygui.features.burden.selecting import Filters, note, unpicked
from qalygui.features.burden.sets import AREA, CAUSE, NOT_STATED, OF_COLUMNS, Key, Sets, find_key
from qalygui.features.burden.sums import PER, Sums, ranks
from qalygui.features.burden.valuing import Valued, country_name
from qalygui.files.importing.layout import Layout, Wishes
from qalygui.files.importing.saving import from_json
from qalygui.model import Array
from qalygui.parsing.icd import is_icd
from qalygui.parsing.words import name_key


def cells(values: Array, whole: bool = False) -> list[Value]:
    """Plain Python values; NaN is blank."""
    is_blank = np.isnan(values)
    plain = np.where(is_blank, 0, values).astype(int) if whole else values
    return np.where(is_blank, np.array(None), plain.astype(object)).tolist()


def tidy_table(sums: Sums, people: Array, value_per_qaly: float | None = None) -> ResultTable:
    deaths, totals = sums.total("deaths"), {key: sums.total(key) for key in MEASURES}
    order = np.argsort(-totals["dqaly"], kind="stable")
    low, high = sums.bounds("dqaly")
    columns = [(Field("deaths", "Deaths", ",.0f"), deaths)]
    columns += [
        (Field(k, t, ".2f", "Per death", TERMS[t]), sums.per_death(totals[k])) for k, t in MEASURES.items()
    ]
    columns += [(Field(f"total_{k}", title, ",.0f", "Total"), totals[k]) for k, title in MEASURES.items()]
    columns += [
        (Field("total_dqaly_low", "Low", ",.0f"), low),
        (Field("total_dqaly_high", "High", ",.0f"), high),
        (Field("population", "Population", ",.0f"), people),
        (Field("dqaly_per_100k", "dQALY per 100,000 (crude)", ",.1f"), totals["dqaly"] / people * PER),
        (Field("rank", "Rank", "d"), ranks(totals["dqaly"], ~sums.is_total)),
        (Field("rank_by_deaths", "Rank by deaths", "d"), ranks(deaths, ~sums.is_total)),
    ]
    if value_per_qaly is not None:
        columns.append((Field("money", "In money", ",.0f"), totals["dqaly"] * value_per_qaly))
    labels = [np.array(sums.levels(at), object)[order].tolist() for at in range(len(sums.keys))]
    figures = [cells(values[order], field.spec == "d") for field, values in columns]
    marks = ["total" if is_total else None for is_total in sums.is_total[order].tolist()]
    fields = [
        *(Field(key.name, key.title) for key in sums.keys),
        *(f for f, _ in columns),
        Field("total", "Note"),
    ]
    return ResultTable("The burden of each set", fields, list(zip(*labels, *figures, marks, strict=True)))


class Overrides(NamedTuple):
    """What a command or a call gives in place of the saved choices."""

    country: str | None = None
    smr: Steps | None = None
    qcm: Steps | None = None
    cause_smr: Sequence[tuple[str, Steps]] = ()
    cause_qcm: Sequence[tuple[str, Steps]] = ()
    library_year: int | None = None
    library_norms: tuple[str, ...] | None = None
    answer: Answer = Answer()

    def scenarios(self, causes: Key, saved: Mapping[str, Scenario]) -> dict[str, Scenario]:
        """With only one of SMR and qCM for all, the other is 1."""
        found = {cause: saved.get(cause, NO_COMORBIDITY) for cause in causes.levels}
        if self.smr or self.qcm:
            found = dict.fromkeys(found, Scenario(self.smr or Steps.flat(1), self.qcm or Steps.flat(1)))
        for field, given in (("smr", self.cause_smr), ("qcm", self.cause_qcm)):
            named = [_cause_named(causes, text) for text, _ in given]
            if len(set(named)) < len(named):
                raise InputError(f"A cause is given two values of {field}. Give each once.")
            for cause, (_, steps) in zip(named, given, strict=True):
                found[cause] = (
                    found[cause]._replace(smr=steps) if field == "smr" else found[cause]._replace(qcm=steps)
                )
        return found

    def applied(self, sets: Sets, choices: Choices) -> Choices:
        choices = choices._replace(scenarios=self.scenarios(sets.keys[CAUSE], choices.scenarios))
        choices = choices._replace(
            library_year=self.library_year or choices.library_year,
            library_norms=self.library_norms or choices.library_norms,
        )
        choices = choices._replace(country=self.country, valued_on={}) if self.country else choices
        return answered(sets, choices, self.answer)


def _cause_named(causes: Key, text: str) -> str:
    """COVID-19 will do for the column "COVID-19 Deaths", and a code for the cause that it starts."""
    longer = [cause for cause in causes.levels if name_key(cause) == name_key(f"{text} deaths")]
    if is_icd(text):
        longer = [cause for cause in causes.levels if cause.startswith(f"{text} ")]
    is_exact = name_key(text) in map(name_key, causes.levels)
    return longer[0] if len(longer) == 1 and not is_exact else causes.level(text)


def picked_on_import(sets: Sets) -> dict[str, Sequence[str]]:
    """The causes that were asked for by name may be added up."""
    text = sets.table.source.layout
    layout = from_json(text) if text else Layout("")
    flags = layout.flags or Wishes()
    named = {name_key(heading) for heading in (*layout.keep, *dict(flags.where))}
    if flags.columns or "column" in layout.answers or name_key(OF_COLUMNS) in named:
        named.add(CAUSE)
    keys = unpicked(sets.keys, (), {})
    return {key.name: key.levels for key in keys if named & {name_key(key.name), name_key(key.heading)}}


def refuse_unmatched(analysis: Analysis, valued: Valued, how: str) -> None:
    """A few areas without a country, such as regions among countries, are left out with a warning instead."""
    unmatched = valued.unmatched
    if 2 * len(unmatched) <= len(valued.sets.keys[AREA].levels):
        return
    whole = Countries(analysis).key_of_whole(valued.sets.keys[AREA].levels)
    why = "The table names no area" if unmatched == [NOT_STATED[AREA]] else unmatched_words(unmatched)
    advice = how.format(country_name(analysis, whole or analysis.current.id).removesuffix(LIBRARY_MARK))
    raise InputError(f"{why}. Say whose life table and norms value the deaths, as in {advice}.")


def _asked(question: Question, how: Callable[[Answer], str]) -> str:
    return f"{question} Answer with {'; or '.join(f'{how(one)} ({title})' for title, one in question.answers.items())}."


def tidy_result(
    valued: Valued,
    by: Sequence[str] | None,
    filters: Filters,
    how: Callable[[Answer], str],
    value_per_qaly: float | None = None,
) -> tuple[ResultTable, list[Problem]]:
    """By default, by each label that varies. Causes that nobody picked stay apart. ``how`` spells an answer."""
    keys = valued.keys
    if by is None:
        by = [key.name for key in keys.values() if key.varies and not key.is_of_rows]
    names = list(dict.fromkeys(find_key(keys, text).name for text in by))
    apart = unpicked(keys, names, filters)
    try:
        sums = Sums(valued, [*names, *(key.name for key in apart)], filters)
    except Question as question:
        raise InputError(_asked(question, how)) from None
    people = populations(sums)
    notes = [
        note(
            "warning",
            f"The {key.plural} may overlap, so they are kept apart. To add some up, pick them by name.",
        )
        for key in apart
    ]
    notes += doubts(valued.scenarios, valued.method.common_rates)
    notes += [note("warning", _asked(people.question, how))] if people.question else []
    return tidy_table(sums, people.people, value_per_qaly), [*notes_of(sums), *people.notes, *notes]
