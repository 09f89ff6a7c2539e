"""One sex's published figures as one-year probabilities of dying for every age."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qalygui.errors import InputError
from qalygui.files.importing.imported import LifeTable
from qalygui.files.importing.life_tables.ages import NAMES, OLD, VERY_OLD, in_order
from qalygui.files.importing.life_tables.measures import in_thousands, settle_scale, settle_survival_scale
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.series import Entry, Series
from qalygui.model import AGES, Array, mortality
from qalygui.parsing.bands import Band

_FEWEST_SURVIVORS = 20
_FEWEST_PEOPLE = 5000
_EXTEND, _KEEP = "extend", "keep"


class Intervals(NamedTuple):
    """Closed age bands, and what is known of the open group after them."""

    starts: list[int]
    """One more than there are bands."""
    figures: Array
    """Each band's probability of dying, or its death rate."""
    has_open_group: bool
    open_rate: float | None = None


class Companions(NamedTuple):
    e: Series | None = None
    m: Series | None = None
    population: Series | None = None


def build(
    one: Series, measure: str, companions: Companions, chooser: Chooser, young: Array | None
) -> tuple[LifeTable, list[str]]:
    """The table, and a sentence for each thing that was done to it. ``young`` fills ages before its first."""
    entries = in_order(one, measure, chooser)
    intervals = _intervals(one, entries, measure, companions, chooser)
    starts = intervals.starts
    first, end = starts[0], starts[-1]
    done = []
    if len(intervals.figures) == 0:
        raise InputError(f"{one.where()}: there are too few ages for a life table.")
    from_rates = measure in ("m", "deaths")
    expand = mortality.expand_rates if from_rates else mortality.expand_abridged
    q = expand(np.array(starts), intervals.figures)
    modelled = [high - low > 1 for low, high in pairwise(starts) for _ in range(low, high)]
    if from_rates:
        done.append("Death rates became probabilities of dying.")
    elif measure == "l":
        done.append("Probabilities of dying were worked out from the survivors.")
    if any(modelled):
        ages = Band(first + modelled.index(True), end - 1).label()
        kept = "rate" if from_rates else "survival"
        done.append(f"Ages {ages} were split from bands to single years, keeping each band's {kept}.")

    published = _by_age(companions.e)
    if end < AGES:
        try:
            tail, how = _old_ages(q, intervals, published, _by_age(companions.m))
        except ValueError as error:
            raise InputError(f"{one.where()}: the figures end at age {end}, and {error}.") from error
        q, modelled = np.concatenate([q, tail]), modelled + [True] * len(tail)
        done.append(how)
        if end < 70:
            chooser.doubt(f"The file has no detail from age {end}, so the ages of most deaths are modelled.")
    if young is not None:
        q, modelled = np.concatenate([young[:first], q]), [True] * first + modelled
    return LifeTable(q[:AGES], tuple(modelled[:AGES]), published), done


def _intervals(
    one: Series, entries: list[Entry], measure: str, companions: Companions, chooser: Chooser
) -> Intervals:
    values = np.array([entry.value for entry in entries], dtype=float)
    if measure == "l":
        return _from_survivors(one, entries, values, chooser)
    if measure == "deaths":
        entries, values = _rates(one, entries, values, companions.population, chooser)
    elif measure == "p":
        values = 1 - values / settle_survival_scale(values.tolist(), chooser)
    else:
        figures = [(entry.band, value) for entry, value in zip(entries, values, strict=True)]
        scale = settle_scale(one, figures, measure, chooser)
        values = values if scale == 1 else np.array([float(f"{value / scale:.15g}") for value in values])
    if measure in ("m", "deaths"):
        return _from_rates(one, entries, values)
    return _from_probabilities(one, entries, values, measure)


def _from_rates(one: Series, entries: list[Entry], rates: Array) -> Intervals:
    starts, last = [entry.band.low for entry in entries], entries[-1].band
    # A last band that is only named by its first age is the open group.
    label = one.long["age"].iat[entries[-1].position].band
    if last.high is not None and not label.high == label.low < last.high:
        starts.append(last.high + 1)
        return Intervals(starts, rates, False)
    if rates[-1] == 0:
        raise InputError(
            f"{one.where(entries[-1].position)}: the open age group {last.low}+ has no deaths, "
            "so nobody in it would ever die. Merge it with the band before."
        )
    return Intervals(starts, rates[:-1], True, rates[-1])


def _from_probabilities(one: Series, entries: list[Entry], values: Array, measure: str) -> Intervals:
    starts, last = [entry.band.low for entry in entries], entries[-1].band
    for entry, value in zip(entries, values, strict=True):
        if not 0 <= value <= 1 and entry.band.high is not None:
            raise InputError(
                f"{one.where(entry.position)}: the {NAMES[measure]} at age {entry.band.label()} is "
                f"{entry.cell}, which is above 1. Correct it, or say what the figures are out of."
            )
    count = len(values)
    while count > 1 and values[count - 2] == 1 and values[count - 1] in (0, 1):
        count -= 1  # padding after the table has closed
    if count < len(values) or last.high is None or (values[-1] == 1 and OLD <= last.low < AGES - 1):
        return Intervals(starts[:count], values[: count - 1], True)
    return Intervals([*starts, last.high + 1], values, False)


def _from_survivors(one: Series, entries: list[Entry], values: Array, chooser: Chooser) -> Intervals:
    for before, entry in pairwise(entries):
        if (entry.value or 0) > (before.value or 0):
            raise InputError(
                f"{one.where(entry.position)}: the survivors rise at age {entry.band.low}, which they can't. "
                "Correct that cell, or choose other figures."
            )
    # Among the last few survivors, rounding swamps the probabilities.
    unit = next(
        (10.0**-digits for digits in range(9) if np.allclose(values, values.round(digits), 0, 1e-10)), 0
    )
    few = (
        row
        for row, entry in enumerate(entries)
        if entry.band.low >= OLD and values[row] <= _FEWEST_SURVIVORS * unit
    )
    count, to_the_end = next(few, len(values)), int(np.count_nonzero(values)) + 1
    if count + 1 == to_the_end <= len(values):  # many survivors, and then none
        age = entries[count].band.low
        if chooser.pick("last-zero", f"No survivors at {age}", [_EXTEND, _KEEP], _EXTEND) == _KEEP:
            count = to_the_end
        else:
            text = f"The file has no survivors at {age}. That 0 was taken to close the table, and not used."
            chooser.note(text, flag="--last-zero keep")
    count = min(count, to_the_end)
    starts = [entry.band.low for entry in entries[:count]]
    return Intervals(starts, mortality.q_from_survivors(values[:count]), True)


def _rates(
    one: Series, entries: list[Entry], deaths: Array, population: Series | None, chooser: Chooser
) -> tuple[list[Entry], Array]:
    if population is None:
        raise InputError(
            f"{one.where()}: there is no population of the same sex, year and area for these deaths."
        )
    people = in_order(population, "population", chooser)
    if [entry.band for entry in people] != [entry.band for entry in entries]:
        raise InputError(
            f"{one.where()} and {population.where()} have different ages. Give both the same bands."
        )
    exposed = np.array([entry.value for entry in people], dtype=float)
    if in_thousands(one, "deaths"):
        deaths = deaths * 1000
        chooser.note("The deaths are in thousands, and were multiplied by 1,000.")
    if in_thousands(population, "population"):
        exposed *= 1000
        chooser.note("The population is in thousands, and was multiplied by 1,000.")
    if exposed.sum() < _FEWEST_PEOPLE:
        chooser.doubt(
            f"{exposed.sum():,.0f} people and {deaths.sum():,.0f} deaths are too few for a reliable life table, which "
            f"takes about {_FEWEST_PEOPLE:,} people. Pool years or areas."
        )
    empty = next((entry for entry in people if entry.value == 0), None)
    if empty and empty.band.low < VERY_OLD:
        raise InputError(
            f"{population.where(empty.position)}: the population aged {empty.band.label()} is 0."
        )
    # The oldest ages are pooled into one open group until it holds enough deaths to give a rate.
    count = len(entries)
    while entries[count - 1].band.low > VERY_OLD and (
        deaths[count - 1 :].sum() < 20 or not exposed[:count].all()
    ):
        count -= 1
    if count < len(entries):
        deaths, exposed = (np.append(v[: count - 1], v[count - 1 :].sum()) for v in (deaths, exposed))
        pooled = entries[count - 1]
        entries = [*entries[: count - 1], pooled._replace(band=Band(pooled.band.low, None))]
    return entries, deaths / exposed


def _by_age(series: Series | None) -> dict[int, float]:
    try:
        return {e.band.low: e.value for e in series.entries() if e.value} if series else {}
    except InputError:  # a fault in a column that is only consulted
        return {}


def _old_ages(q: Array, intervals: Intervals, e: dict[int, float], m: dict[int, float]) -> tuple[Array, str]:
    first, end = intervals.starts[0], intervals.starts[-1]
    if q[-1] == 1:
        return np.ones(AGES - end), f"Nobody in the file's table lives to age {end}."
    ages = f"Ages {end}–{AGES - 1} were" if end < AGES - 1 else f"Age {end} was"
    how = f"{ages} modelled (Kannisto)"
    if intervals.has_open_group:
        rate = intervals.open_rate or (m[end] if 0.05 < m.get(end, 0) < 1 else None)
        # Some offices close a table by letting all die within the year, which says nothing of old age.
        if end in e and 1 < e[end] < 100:
            return mortality.open_group_q(q, first, e[end]), f"{how}, to the file's life expectancy at {end}."
        if rate and (intervals.open_rate or end not in e) and (rate < 1 or end < 100):
            return mortality.open_group_q(q, first, 1 / rate), f"{how}, to the death rate of the open group."
    if end < mortality.SHORTEST_TABLE:
        raise ValueError(f"must reach {mortality.SHORTEST_TABLE} before older ages can be estimated")
    tail = mortality.old_age_q(q, first)
    if (tail == q[-1]).all():
        return tail, f"{ages} given the file's last probability."
    return tail, f"{how}, from the rise in mortality over the last ages."
