"""The workbook of ``--into``, which a command changes in place, and only if nothing in it would be lost."""

from contextlib import nullcontext
from pathlib import Path

from qalygui.analysis.data.problems import OLD_DEFAULTS
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.library.bundled import bundled_analysis
from qalygui.cli.output import notify, report
from qalygui.errors import InputError
from qalygui.files.workbook import Draft, Unsound, open_workbook
from qalygui.files.workbook.backups import keeping_backup


def _not_changed(path: Path, reason: str) -> InputError:
    return InputError(
        f"{path.name} was not changed. {reason} Make a copy with “qalygui convert” and use that, "
        "or use the window, which asks first."
    )


def open_into(path: Path) -> Analysis:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path.name} is not an .xlsx workbook. Make one from it with “qalygui convert”.")
    if not path.exists():
        notify(f"{path.name} is new, and starts from the bundled data.")
        return bundled_analysis()
    opened = open_workbook(path)
    if reason := opened.save_as_reason or " ".join(opened.losses):
        raise _not_changed(path, reason)
    report(note for note in opened.analysis.notes if note.code == OLD_DEFAULTS)
    return opened.analysis


def save_into(analysis: Analysis, path: Path, keeps_backup: bool = False) -> None:
    """What is only a matter of looks or layout does not stop it: that is told of, and a backup is kept."""
    try:
        draft = Draft(analysis)
        if draft.losses:
            raise _not_changed(path, " ".join(draft.losses))
        with keeping_backup(path) if draft.notices or keeps_backup else nullcontext(list[str]()) as kept:
            draft.save(path)
    except Unsound as error:
        raise _not_changed(path, error.cause) from error
    for notice in (*draft.notices, *kept):
        notify(notice)
