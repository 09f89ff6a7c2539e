"""Whether some figures can be the deaths of the country that they are said to be of."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from qalygui.analysis.data.death_table import DeathTable
from qalygui.analysis.library import world
from qalygui.files.importing.questions import Chooser
from qalygui.parsing.periods import period_in, years_of
from qalygui.parsing.places import Place, places_among

_WELL_ABOVE = 2
"""Times the most deaths from all causes that the library has for any of the country's years."""
_FEWEST_DEATHS = 1000


@cache
def _most_deaths(place: Place) -> float:
    area = world.areas().get(place.code) or world.areas().get(place.within)
    editions = [edition for edition in area.editions if world.people(edition) is not None] if area else []
    return max((float(world.derived_deaths(e).sum()) for e in editions if e.has_deaths), default=float("inf"))


def question_too_many(table: DeathTable, area: str, period: str, chooser: Chooser) -> None:
    """The largest set's deaths in a usual year. ``area`` and ``period`` stand in where the table has no such label."""
    columns = {label.heading: label.codes for label in table.labels}
    sets = pd.DataFrame({"": 0, **columns}, index=range(len(table))).assign(deaths=table.figures)
    of_area, of_year = table.find("area"), table.find("year")
    names: Sequence[str] = of_area.levels if of_area and of_area.role == "area" else [area or chooser.country]
    if sets["deaths"].sum() < _FEWEST_DEATHS or not (
        places := places_among([n for n in names if len(n) > 2 or n in ("UK", "US")])
    ):
        return
    sets = sets.groupby(["", *columns], as_index=False, sort=False)["deaths"].sum()
    periods = (
        pd.Series(of_year.levels)[sets[of_year.heading]].to_numpy()
        if of_year
        else np.full(len(sets), period_in(period))
    )
    sets["yearly"] = sets["deaths"] / pd.Series(periods).map(lambda own: len(years_of(own)) if own else 1)
    sets["area"] = (
        pd.Series(names)[sets[of_area.heading]].to_numpy() if len(names) > 1 and of_area else names[0]
    )
    for name, deaths in sets.groupby(["area", periods])["yearly"].max().groupby("area").median().items():
        if name in places and deaths > max(_FEWEST_DEATHS, _WELL_ABOVE * _most_deaths(places[name])):
            text = (
                f"The file has {deaths:,.0f} deaths in a year, but {places[name].name} has about "
                f"{float(f'{_most_deaths(places[name]):.2g}'):,.0f} from all causes."
            )
            why = f"{text} The figures may be people or cases, or of a wider area or more years."
            chooser.pick("large", "So many deaths", {"keep": "are right"}, "", why)
            chooser.doubt(text)
            return
