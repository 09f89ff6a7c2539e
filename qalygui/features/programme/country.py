"""The country on which a programme is valued: the one that was chosen for it, else the one that its file names."""

from collections.abc import Sequence

from qalygui.analysis.data.death_table import Label
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.source import Source
from qalygui.analysis.data.state import Analysis
from qalygui.analysis.library.matching import Countries
from qalygui.errors import InputError
from qalygui.files.importing.layout import ALL, SEVERAL, Layout, Wishes
from qalygui.files.importing.saving import from_json
from qalygui.parsing.headings import heading_role
from qalygui.parsing.words import fold, is_total


def _added_up(source: Source) -> str:
    """The areas that the import added up, which left no label of them; blank if it added none."""
    layout = from_json(source.layout) if source.layout else Layout("")
    flags = layout.flags or Wishes()
    of_areas = {label.name for label in layout.labels() if label.role == "area"}
    areas = [*flags.areas, *(value for name, value in flags.where if heading_role(name) == "area")]
    areas += [level for name in of_areas for level in layout.keep.get(name, ())]
    if of_areas & {*layout.added} or ALL in map(fold, areas):
        return "several areas, added up"
    return SEVERAL.join(areas) if areas[1:] else ""


def places_in(labels: Sequence[Label], source: Source) -> list[str]:
    """Those that a table of deaths names: in a column, or else in its title or the name of its file."""
    areas = [name for label in labels if label.role == "area" for name in label.present()]
    return [name for name in areas or [source.area or _added_up(source)] if name and not is_total(name)]


def named_country(analysis: Analysis, places: Sequence[str]) -> str:
    """The key of the one country that the places are; blank if there are none. Else InputError says why not."""
    if not places:
        return ""
    keys = Countries(analysis).keys_of_areas(places)
    if unmatched := [f"“{name}”" for name in places if name not in keys]:
        raise InputError(
            f"The deaths are those of {listed(unmatched)}, for which neither the workbook nor the library has a "
            "life table."
        )
    if len(set(keys.values())) > 1:
        raise InputError(
            f"The deaths are those of several countries ({listed(places)}), and a programme is valued on one."
        )
    return keys[places[0]]
