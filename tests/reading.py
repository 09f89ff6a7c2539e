"""Text through the importer."""

from qalygui.files.importing.importing import convert, layout_for
from qalygui.files.importing.layout import Wishes
from qalygui.files.importing.pages import open_text


def read_as(kind, text, answers=None):
    files = open_text(text, "table")
    wishes = Wishes(answers=tuple((answers or {}).items()))
    return convert(files, layout_for(files, kind, wishes), kind).checked()
