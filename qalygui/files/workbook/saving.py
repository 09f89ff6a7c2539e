"""Saving a workbook."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.state import Analysis, Extras
from qalygui.errors import Cancelled, InputError
from qalygui.files import limits
from qalygui.files.atomic import write_atomically
from qalygui.files.collecting import collection_paused
from qalygui.files.sheets import open_book
from qalygui.files.workbook import excel_tool, names
from qalygui.progress import Progress


class Unsound(InputError):
    """The workbook could not be put together, or failed its check. A copy with our sheets only may be saved."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"Nothing was saved, since the workbook would not be sound. {cause}")
        self.cause = cause


def protected_reason(path: str | os.PathLike[str]) -> str | None:
    """Why this file must never be overwritten, if it must not."""
    with suppress(InputError):
        if os.path.isfile(path) and excel_tool.is_excel_tool(open_book(path)):
            return excel_tool.REASON
    return None


@contextmanager
def _or_unsound() -> Iterator[None]:
    """The user's file may hold anything: a word where a number belongs, or a list without its items."""
    try:
        with collection_paused():
            yield
    except Cancelled:
        raise
    except Exception as error:  # whatever it is, the user must be offered a way to keep their work
        cause = str(error) if isinstance(error, InputError) else f"A part could not be handled ({error!r})."
        raise Unsound(cause) from error


def _share(progress: Progress | None, start: float, end: float) -> Progress:
    return lambda done, doing: progress(start + (end - start) * done, doing) if progress else None


class Draft:
    """A save that is worked out but not yet written, so that what it will do can be told first."""

    def __init__(self, analysis: Analysis, classic: bool = False, ours_only: bool = False) -> None:
        """``classic`` leaves out our further sheets; ``ours_only``, all else of the file that was opened."""
        from qalygui.files.workbook.layout import sheet_plans
        from qalygui.files.workbook.writing import Writer

        _check_it_can_be_reopened(analysis)
        self.analysis = replace(analysis, extras=Extras()) if ours_only else analysis
        self._is_compared = not classic and not ours_only  # the last resort must not be refused
        with _or_unsound():
            plans = sheet_plans(self.analysis, classic)
            self._writer = Writer(plans, self.analysis)
        self.losses = self._writer.losses
        """Formulas that will give other results, and sheets that go. ``Opened.losses`` has the rest."""
        self.cautions = self._writer.cautions
        """What else can't be kept as it is."""
        carried = self.analysis.extras.details
        had = set(carried.ours.values()) if carried and carried.is_classic else None
        added = [plan.name for plan in plans if had is not None and plan.usual_name not in had]
        self.addition = ""
        """On the first save of a classic workbook, a sentence on the sheets that it gains."""
        if added and not classic:
            self.addition = (
                f"A save adds the sheets {listed(added, most=6)}, for what the four classic sheets can't hold. "
                "Those stay first, so the authors' R tool can still read the file."
            )

    @property
    def notices(self) -> list[str]:
        """What a command says. With any of these, it keeps a backup of the file that it changes."""
        return [*self.cautions, *filter(None, [self.addition])]

    def save(self, path: str | os.PathLike[str], progress: Progress | None = None) -> None:
        """After an InputError, or ``Cancelled`` from ``progress``, the old file is as it was."""
        if reason := protected_reason(path):
            raise InputError(f"{Path(path).name} was not overwritten. {reason} Save under another name.")
        data = self._checked_bytes(progress)
        _share(progress, 0.98, 1)(0, "Writing the file")
        write_atomically(path, data)

    def _checked_bytes(self, progress: Progress | None) -> bytes:
        from qalygui.files.workbook.verifying import check_analysis, check_package, checked_book

        writer = self._writer
        with _or_unsound():
            data = writer.packed(_share(progress, 0.1, 0.7))
            check_package(data, writer.dangling)
            book = checked_book(data, writer.plans, _share(progress, 0.7, 0.85))
            if self._is_compared:
                check_analysis(book, writer.plans, self.analysis, _share(progress, 0.85, 0.98))
        return data


def save_workbook(
    analysis: Analysis,
    path: str | os.PathLike[str],
    progress: Progress | None = None,
    classic: bool = False,
    ours_only: bool = False,
) -> None:
    """Write the analysis, errors and all, as .xlsx; with ``classic``, the authors' four sheets alone."""
    _share(progress, 0, 1)(0, "Laying out the sheets")
    Draft(analysis, classic, ours_only or classic).save(path, progress)


def _check_it_can_be_reopened(analysis: Analysis) -> None:
    if len(analysis.populations) > limits.MAX_COUNTRIES:
        raise InputError(
            f"A workbook holds {limits.MAX_COUNTRIES:,} countries at most. Remove some, then save."
        )
    tables = [(f" of {p.name}", p.table(schema.key)) for p in analysis.populations for schema in names.INPUTS]
    for whose, table in [*tables, *(("", table) for table in analysis.tables.values())]:
        if len(table) > limits.MAX_TABLE_ROWS:
            raise InputError(
                f"The table “{table.schema.title}”{whose} has more than {limits.MAX_TABLE_ROWS:,} rows, which is "
                "the limit. Remove some, then save."
            )
