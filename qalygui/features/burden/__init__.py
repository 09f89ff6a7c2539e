"""The life years and QALYs lost to many causes, in many areas and years, from one table of deaths."""

from qalygui.feature import Feature
from qalygui.features.burden.schemas import AREAS, CAUSES, PEOPLE

FEATURE = Feature(
    __name__,
    title="Burden",
    help="Rank causes, areas and years by the QALYs that their deaths take away",
    command="burden",
    command_help="the loss from many causes, areas and years, largest first",
    section="Burden of causes and areas",
    shortcut="Ctrl+9",
    actions=(("Import a table of many causes or a&reas…", "choose_files"),),
    job="Rank causes of death",
    datasets=(CAUSES, AREAS, PEOPLE),
    holds_countries=True,
    imports=True,
    reads="people_files",
    takes_sets="take_files",
)
