"""From the deaths that each option averts to a decision: QALYs gained, ICERs and net benefit."""

from qalygui.feature import Feature
from qalygui.features.programme.schemas import COSTS

FEATURE = Feature(
    __name__,
    title="Programmes",
    help="From the deaths that each option averts to QALYs gained, ICERs and net benefit",
    command="programme",
    command_help="QALYs gained, ICERs and net benefit of options that avert deaths",
    section="Programme appraisal",
    shortcut="Ctrl+0",
    also_edits=(COSTS.key,),
    datasets=(COSTS,),
    imports=True,
    reads="cost_files",
    reads_models=True,
    takes_sets="take_files",
    live_sheets=("programme", "programme deaths", "programme values", "programme lives", "programme years"),
    job="Appraise a programme",
)
