"""What the import dialog shows until it has a file."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from qalygui.files.importing.kind import Kind
from qalygui.ui.widgets.basic import button, column, label, row

_WANTED = {
    "Life table": "a life table",
    "Deaths": "deaths by age",
    "Quality of life": "quality-of-life norms",
}
_AFRESH = (
    "Use the file just as the statistics office publishes it: Excel, OpenDocument, CSV, text or a zip of one.\n"
    "If the sexes are in two files, take both at once."
)
_AGAIN = "It is read by the same layout as before. You will see what differs before anything changes."


def start_page(kind: Kind, is_update: bool, choose: Callable[[], None], paste: Callable[[], None]) -> QWidget:
    wanted = (
        "the newer file" if is_update else _WANTED.get(kind.title, "a life table, deaths by age or norms")
    )
    headline, hint = (
        label(f"Drop {wanted} here", "headline"),
        label(_AGAIN if is_update else _AFRESH, "muted"),
    )
    for text in (headline, hint):
        text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    choosing = button("&Choose files…", choose)
    choosing.setAutoDefault(True)
    zone = QFrame()
    zone.setObjectName("zone")
    zone.setStyleSheet("#zone { border: 2px dashed palette(mid); border-radius: 8px }")
    zone.setLayout(
        column(None, headline, hint, row(None, choosing, button("&Paste cells", paste), None), None)
    )
    zone.setFocusProxy(choosing)
    return zone
