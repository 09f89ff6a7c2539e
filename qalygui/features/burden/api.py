"""``qalygui.burden``: a DataFrame of deaths in, and one of losses out."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from qalygui.analysis.checks.findings import Findings
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import parse_qcm, parse_smr
from qalygui.api import Workbook, as_frame, method_options, open_workbook
from qalygui.errors import InputWarning
from qalygui.features.burden.choices import LIBRARY_NORMS, LIBRARY_YEAR, SPANS, Choices, people_in
from qalygui.features.burden.people_files import people_kind
from qalygui.features.burden.questions import Answer
from qalygui.features.burden.schemas import KEY
from qalygui.features.burden.sets import AREA, Sets
from qalygui.features.burden.tidy import Overrides, picked_on_import, refuse_unmatched, tidy_result
from qalygui.features.burden.valuing import Valued
from qalygui.files.importing.frames import import_frame, wishes_of
from qalygui.files.importing.kinds import whole_table

if TYPE_CHECKING:
    from pandas import DataFrame

Number = float | str


def burden(
    deaths: DataFrame,
    *,
    country: str | None = None,
    by: str | Sequence[str] | None = None,
    workbook: Workbook | None = None,
    people: DataFrame | None = None,
    smr: Number | None = None,
    qcm: Number | None = None,
    cause_smr: Mapping[str, Number] | None = None,
    cause_qcm: Mapping[str, Number] | None = None,
    merge: Mapping[str, str] | None = None,
    within: Mapping[str, str] | None = None,
    apart: str | Sequence[str] = (),
    spans: str | None = None,
    library_year: int | None = None,
    library_norms: str | None = None,
    where: Mapping[str, object] | None = None,
    columns: Sequence[str] = (),
    roles: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    answers: Mapping[str, object] | None = None,
    **options: Number | None,
) -> DataFrame:
    """The rows of ``qalygui burden --file``, whose flags these are: ``by=["area", "cause"]``, ``discount="3%"``.

    ``deaths`` may have any layout that a file may have. ``where`` gives a heading one value or a list of them.
    ``labels`` says what labels mean, and ``answers`` takes any other flag that a message names: ``{"cells": "all"}``.
    Raises InputError for what can't be used. A doubt is an InputWarning; all notes are in ``attrs["notes"]``.
    """
    given = method_options("burden", options)
    analysis = (workbook or open_workbook())._analysis
    wishes = wishes_of(where, columns, roles, labels, answers)
    imported = import_frame(deaths, whole_table(KEY), wishes, country=country or "")
    assert imported.table is not None
    sets = Sets(imported.table)
    overrides = Overrides(
        country,
        None if smr is None else parse_smr(smr),
        None if qcm is None else parse_qcm(qcm),
        [(cause, parse_smr(value)) for cause, value in (cause_smr or {}).items()],
        [(cause, parse_qcm(value)) for cause, value in (cause_qcm or {}).items()],
        None if library_year is None else LIBRARY_YEAR.parse(str(library_year)),
        None if library_norms is None else LIBRARY_NORMS.parse(library_norms),
        Answer(
            list((merge or {}).items()),
            list((within or {}).items()),
            [apart] if isinstance(apart, str) else apart,
            None if spans is None else SPANS.parse(spans),
        ),
    )
    choices = overrides.applied(sets, Choices())
    if people is not None:
        counts = import_frame(people, people_kind(sets.keys[AREA].levels), name="people").made
        choices = choices._replace(people=people_in(Findings(None, counts)))
    valued = Valued(analysis, sets, choices, Method.of(analysis).changed(**given))
    refuse_unmatched(analysis, valued, 'country="{}"')
    keys = [key.strip() for key in by.split(",")] if isinstance(by, str) else by
    result, notes = tidy_result(valued, keys, picked_on_import(sets), Answer.keywords)
    texts = {note.text: note.severity for note in imported.notes} | {
        note.message: note.severity for note in notes
    }
    for text in (text for text, severity in texts.items() if severity == "warning"):
        warnings.warn(text, InputWarning, stacklevel=2)
    frame = as_frame(result).astype({field.key: float for field in result.fields if field.spec})
    frame.attrs["notes"] = list(texts)
    return frame
