"""A DataFrame is read as a file would be, so it may have any layout that one may."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from qalygui.files.importing.imported import Imported
from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.kind import Kind
from qalygui.files.importing.layout import Wishes
from qalygui.files.importing.pages import open_text
from qalygui.files.sheets import TextFormat


def _values(given: object) -> list[str]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(one) for one in given] if is_several else [str(given)]  # type: ignore[attr-defined]


def wishes_of(
    where: Mapping[str, object] | None,
    columns: Sequence[str],
    roles: Mapping[str, str] | None,
    labels: Mapping[str, str] | None,
    answers: Mapping[str, object] | None,
) -> Wishes:
    """From the keywords of the API."""
    return Wishes(
        columns=tuple(_values(columns)),
        where=tuple((heading, value) for heading, given in (where or {}).items() for value in _values(given)),
        roles=tuple((roles or {}).items()),
        meanings=tuple((labels or {}).items()),
        answers=tuple((flag, str(answer)) for flag, answer in (answers or {}).items()),
    )


def import_frame(
    frame: pd.DataFrame, kind: Kind, wishes: Wishes = Wishes(), name: str = "DataFrame", country: str = ""
) -> Imported:
    """A named index is a column like any other. A message names a cell as it would stand in a sheet."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"A pandas DataFrame is needed, not a {type(frame).__name__}.")
    has_labels = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    files = open_text(frame.to_csv(index=has_labels, lineterminator="\n"), name, TextFormat(delimiter=","))
    layout = layout_for(files, kind, wishes)
    has_decimals = not frame.select_dtypes("float").empty  # so that 123.456 is in no doubt
    return convert(
        files, layout._replace(decimal=".") if has_decimals else layout, kind, country=country
    ).checked()
