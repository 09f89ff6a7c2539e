"""The ``programme`` command for Python: DataFrames in, and a DataFrame out."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

from qalygui.analysis.data.distributions import CORRELATION, DRAWS, SEED
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.settings import Setting, one_of
from qalygui.api import Workbook, as_frame, method_options, open_workbook
from qalygui.errors import InputError, InputWarning
from qalygui.features.programme.cost_files import COSTS_KIND
from qalygui.features.programme.request import VIEWS, Request, parse_vary
from qalygui.features.programme.schemas import KEY
from qalygui.features.programme.settings import FLAGS
from qalygui.files.importing.frames import import_frame, wishes_of
from qalygui.files.importing.kinds import whole_table

if TYPE_CHECKING:
    from pandas import DataFrame

_DRAWING: dict[str, Setting[Any]] = {"draws": DRAWS, "seed": SEED, "correlation": CORRELATION}


def _taken(options: dict[str, Any], settings: Mapping[str, Setting[Any]]) -> dict[str, Any]:
    """Take these keywords out of the options, and read those that have a value."""
    given = {name: options.pop(name, None) for name in settings}
    cells = {name: float(value) if isinstance(value, Real) else value for name, value in given.items()}
    return {name: settings[name].parse(cell) for name, cell in cells.items() if cell is not None}


def programme(
    deaths: DataFrame | None = None,
    costs: DataFrame | None = None,
    *,
    workbook: Workbook | None = None,
    country: str | None = None,
    smr: float | str | None = None,
    qcm: float | str | None = None,
    vary: str | Sequence[str] = (),
    by: Literal["option", "year", "band", "scenario"] = "option",
    each: bool = False,
    where: Mapping[str, object] | None = None,
    columns: Sequence[str] = (),
    roles: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    answers: Mapping[str, object] | None = None,
    **options: float | str | None,
) -> DataFrame:
    """The rows of ``qalygui programme``, whose flags these are: ``comparator="novax"``, ``threshold=20_000``.

    ``deaths`` is a model's output, long or wide; without it, the workbook's own programme is appraised.
    ``country`` is one of the workbook's or the library's; by default, the one that the deaths name.
    Raises InputError if an input can't be used; anything less is an InputWarning.
    """
    analysis = (workbook or open_workbook())._analysis
    options |= {"smr": smr, "qcm": qcm}
    choices, drawing = _taken(options, FLAGS), _taken(options, _DRAWING)
    wishes = wishes_of(where, columns, roles, labels, answers)
    if deaths is None and any(wishes[:-1]):
        raise InputError(
            "where, columns, roles, labels and answers choose within a DataFrame of deaths. Give one."
        )
    imported = (
        None if deaths is None else import_frame(deaths, whole_table(KEY), wishes, country=country or "")
    )
    table, notes = (imported.table, imported.notes) if imported else (None, [])
    request = Request(
        analysis,
        Method.of(analysis).changed(**method_options(KEY, options)),
        table,
        None if costs is None else import_frame(costs, COSTS_KIND, name="costs").made,
        {**choices, "country": country},
        [parse_vary(text) for text in ([vary] if isinstance(vary, str) else vary)],
        drawing,
    )
    appraisal, problems = request.run()
    result = request.table(appraisal, one_of(VIEWS)(by), each)
    for text in dict.fromkeys(
        [*(note.text for note in notes), *(problem.describe() for problem in problems)]
    ):
        warnings.warn(text, InputWarning, stacklevel=2)
    frame = as_frame(result)
    frame.attrs["notes"] = list(result.notes)
    return frame
