"""Quality-adjusted life expectancy by sex and deprivation, and what a death takes from each group."""

from qalygui.feature import Feature
from qalygui.features.inequality.schemas import GROUP_CLASSES, GROUP_MAPPING, GROUP_NORMS, GROUPS

FEATURE = Feature(
    __name__,
    title="Inequality",
    help="Quality-adjusted life expectancy by sex and deprivation",
    command="inequality",
    command_help="quality-adjusted life expectancy by sex and deprivation",
    section="Health inequality",
    shortcut="Ctrl+5",
    tables=(GROUPS, GROUP_MAPPING, GROUP_CLASSES, GROUP_NORMS),
    reads="files.reading",
)
