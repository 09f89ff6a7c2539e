"""The file that was opened, which a save puts our sheets back into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.state import ID_MARK, Extras, Population
from qalygui.files.sheets import Book, Sheet
from qalygui.files.workbook import names
from qalygui.files.workbook.records import Saved
from qalygui.files.workbook.remarks import Remarks
from qalygui.parsing.words import name_key

_PACKAGES = ("xlsx", "xlsm")


@dataclass(frozen=True)
class Carried:
    """The details of ``Extras``."""

    is_package: bool
    """If not, only the values of the user's sheets can be kept."""
    ours: Mapping[str, str]
    """The sheets that a save replaces: their usual names by those in the file; blank if they just go."""
    cells: Mapping[str, Sheet]
    """What those that have a usual name held, by their names in the file."""
    ids: Mapping[str, str]
    """Of the countries, by the keys of their names in the file."""
    is_classic: bool
    """It has none of the further sheets."""
    is_live: bool


def carry_extras(
    book: Book, ours: Mapping[str, str], saved: Saved, populations: Sequence[Population], remarks: Remarks
) -> Extras:
    """What can't be kept goes in the remarks."""
    model = {name: "" for name in book.names if saved.live and names.LIVE_SHEET.fullmatch(name)}
    theirs = tuple(name for name in book.names if name not in ours and name not in model)
    is_package = book.kind in _PACKAGES
    if book.kind == "xlsm":
        remarks.losses.append("Macros are not saved.")
    if theirs and not is_package:
        remarks.losses.append(
            f"From an .{book.kind} file, only the values of {listed(theirs)} are saved, not formulas, formatting "
            "or charts. To keep those, first save the file as .xlsx in Excel or LibreOffice."
        )
    if book.kind in ("xls", "xlsb"):
        remarks.losses.append("Any formulas or comments on the input sheets are not saved; their values are.")
    elif book.kind == "ods":
        remarks.losses.append("Any formatting or comments on the input sheets are not saved.")
    if not theirs and (saved.live or not is_package):
        return Extras()
    cells = {name: book.sheet(name) for name in ours}
    # After a renaming in Excel, some rows may still bear the first name, from which the id was made.
    ids = {population.id.removeprefix(ID_MARK): population.id for population in populations}
    ids |= {name_key(population.name): population.id for population in populations}
    carried = Carried(is_package, {**ours, **model}, cells, ids, not saved.is_ours, saved.live)
    return Extras(theirs, book.data, carried)
