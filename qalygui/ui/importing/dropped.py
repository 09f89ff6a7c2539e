"""Telling whether dropped files hold many sets of deaths, which no one country could take whole."""

from collections.abc import Sequence
from pathlib import Path

from qalygui.errors import InputError
from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.kinds import DEATHS, guess_kind, whole_table
from qalygui.files.importing.pages import Files, open_files
from qalygui.progress import Progress, part_of
from qalygui.ui.importing.table_dialog import TABLE_FILES

_SUFFIXES = {pattern.strip("*)") for pattern in TABLE_FILES.partition("(")[2].split()}
_MOST_FILES = 500


def files_among(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the tables directly inside it, but not its hidden files, lock files or read-me."""
    files = []
    for path in paths:
        try:
            inside = sorted(filter(_is_table, path.iterdir())) if path.is_dir() else [path]
        except OSError as error:
            raise InputError(f"The folder {path.name} can't be read: {error.strerror}.") from error
        if not inside:
            raise InputError(f"The folder {path.name} holds no spreadsheet or CSV file. Drop one that does.")
        files += inside
    if len(files) > _MOST_FILES:
        raise InputError(f"That is {len(files):,} files. Drop {_MOST_FILES} at most.")
    return files


def _is_table(path: Path) -> bool:
    is_aside = path.name.casefold().startswith((".", "~$", "readme"))
    return path.suffix.lower() in _SUFFIXES and not is_aside and path.is_file()


def files_of_sets(paths: Sequence[Path], key: str, is_wanted: bool, progress: Progress) -> Files | None:
    """None unless they are deaths: of several sets, or of any number where a whole table ``is_wanted``."""
    files, kind = open_files(paths, progress=part_of(progress, 0, 0.6)), whole_table(key)
    if guess_kind(files, part_of(progress, 0.6, 0.9)) is not DEATHS:
        return None
    if is_wanted:
        return files
    found = convert(files, layout_for(files, kind), kind)
    if found.table is None:
        return files if any(label.role in ("area", "cause") for label in found.layout.labels()) else None
    return files if found.table.set_count > 1 else None
