"""Questions, errors and file choosers. Call them as ``dialogs.name(...)``, so that tests can answer them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6 import QtCore, QtWidgets  # a class is loaded when first named, so these wait until they are used
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from qalygui.errors import Cancelled, InputError
from qalygui.files.preferences import read_preferences, write_preference

CANCEL = "Cancel"


def _box(
    parent: QWidget | None, icon: QtWidgets.QMessageBox.Icon, title: str, text: str
) -> QtWidgets.QMessageBox:
    box = QtWidgets.QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def show_error(parent: QWidget | None, title: str, text: str, details: str = "") -> None:
    box = _box(parent, QtWidgets.QMessageBox.Icon.Warning, title, text)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, title: str, text: str, answers: Sequence[str]) -> str:
    """The answer chosen. The first is the default, and Escape gives the last."""
    box = _box(parent, QtWidgets.QMessageBox.Icon.Question, title, text)
    roles = [
        QtWidgets.QMessageBox.ButtonRole.AcceptRole,
        *[QtWidgets.QMessageBox.ButtonRole.DestructiveRole] * (len(answers) - 2),
    ]
    roles.append(QtWidgets.QMessageBox.ButtonRole.RejectRole)
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((answer for answer, b in zip(answers, buttons, strict=True) if b is clicked), answers[-1])


@contextmanager
def reporting(parent: QWidget | None, title: str) -> Iterator[None]:
    """Inside this, an InputError is shown in a dialog with this title, and Cancelled just ends the block."""
    try:
        yield
    except InputError as error:
        show_error(parent, title, str(error))
    except Cancelled:
        pass


def _last_folder() -> Path:
    folder = read_preferences().get("folder")
    if isinstance(folder, str) and Path(folder).is_dir():
        return Path(folder)
    documents = Path(
        QtCore.QStandardPaths.writableLocation(QtCore.QStandardPaths.StandardLocation.DocumentsLocation)
    )
    return documents if documents.is_dir() else Path.home()


def ask_open_paths(parent: QWidget | None, title: str, name_filter: str, many: bool = False) -> list[Path]:
    arguments = parent, title, str(_last_folder()), f"{name_filter};;All files (*)"
    names = (
        QtWidgets.QFileDialog.getOpenFileNames(*arguments)[0]
        if many
        else [QtWidgets.QFileDialog.getOpenFileName(*arguments)[0]]
    )
    paths = [Path(name) for name in names if name]
    if paths:
        write_preference("folder", str(paths[0].parent))
    return paths


def file_name(title: str) -> str:
    """A title's first sentence. Its decimal points are raised, so that ``.5`` is not taken for a suffix."""
    sentence = re.sub(r"(?<=\d)\.(?=\d)", "·", title.partition(". ")[0])
    return " ".join(re.sub(r'[\\/:*?"<>|.]', " ", sentence).split())[:80].strip() or "qalygui"


def ask_save_path(
    parent: QWidget | None, title: str, name: str | Path, kinds: Mapping[str, str]
) -> Path | None:
    """``kinds`` maps each suffix (``.csv``) to its title. The path returned ends in one of them.

    ``name`` is a path to suggest, or any text from which to make a file name.
    """
    filters = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    if isinstance(name, str):
        name = _last_folder() / file_name(name)
    chosen, used = QtWidgets.QFileDialog.getSaveFileName(parent, title, str(name), ";;".join(filters))
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(used, next(iter(kinds))))
        question = f"{path.name} already exists. Replace it?"
        if path.exists() and ask(parent, title, question, ["Replace", CANCEL]) == CANCEL:
            return None
    write_preference("folder", str(path.parent))
    return path
