"""QALY shortfall: patients against the general population of their age and sex, under an agency's rule."""

from qalygui.feature import Feature
from qalygui.features.shortfall.schemas import TABLES

FEATURE = Feature(
    __name__,
    title="Shortfall",
    help="QALY shortfall and severity, for NICE and other agencies",
    command="shortfall",
    command_help="QALY shortfall and severity, for NICE and other agencies",
    section="QALY shortfall",
    shortcut="Ctrl+4",
    tables=TABLES,
    reads="reading",
    live_sheets=("shortfall", "shortfall years"),
    job="Make a shortfall submission",
)
