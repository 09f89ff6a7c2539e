"""Holding a table against the totals that its file publishes: of all ages, and of both sexes.

The frame has a ``set``, a number for the figures of one set and time; and a ``run``, for those of one sex within it.
"""

import numpy as np
import pandas as pd

from qalygui.analysis.data.own_deaths import MOST_OF_UNKNOWN_SEX
from qalygui.errors import InputError
from qalygui.files.importing.questions import Chooser, Question, meaning_of
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import LEFT_OUT, Long
from qalygui.files.importing.reader.names import SEX_MEANINGS
from qalygui.model import Mask

TOLERANCE = 0.02
"""A total further than this from the sum of its parts is a question."""
_SEXES = ("persons", "male", "female", "unknown")
_ROUNDING = 0.5
_SAME = 0.001
_FEWEST_DEATHS = 100


def confirm_total(text: str, chooser: Chooser, deaths: float | None = None) -> None:
    """The file calls it a total, but the arithmetic does not agree."""
    why = f"{text} Rows may be missing or misread; or a total may be no total, which its label's meaning can say."
    chooser.pick("sums", "Where a total differs", {"parts": "take its parts all the same"}, "", why)
    chooser.doubt(text, deaths)


def with_sexes(long: Long, chooser: Chooser) -> Long:
    """A further code for the sex is both sexes if it is their sum, and unknown sex if it is small. Else it is asked."""
    meant = {"": "persons"}
    if odd := [level for level in long.present("sex") if level and level not in _SEXES]:
        deaths = long.frame[long.is_aged].groupby("sex", observed=True)["figure"].sum()
        named = deaths.get("male", 0) + deaths.get("female", 0)
        name = next(label.name for label in long.layout.labels() if label.role == "sex" and label.columns)
        for level in odd:
            own = deaths.get(level, 0)
            is_sum = "persons" not in deaths and named * (1 - _SAME) <= own <= named * (1 + TOLERANCE)
            if not (named and (is_sum or own <= MOST_OF_UNKNOWN_SEX * named)):
                raise Question(
                    f"{long.name()}: “{level}” names no sex.", meaning_of(name, level, SEX_MEANINGS)
                )
            meant[level] = "persons" if is_sum else "unknown"
            chooser.offer(meaning_of(name, level, SEX_MEANINGS, "both" if is_sum else "unknown"))
    return long.changed(sex=mapped(long["sex"], lambda levels: [meant.get(level, level) for level in levels]))


def of_chosen_sex(long: Long, chooser: Chooser) -> Long:
    """One sex, if it is asked for. Figures that name none are then taken to be that sex's."""
    held = [sex for sex in _SEXES if sex in set(long["sex"][long.is_aged].unique())]
    if held == ["unknown"]:
        raise InputError(f"{long.name()}: these figures are for people of unknown sex only.")
    is_of_one = len(held) == 1 and held != ["persons"]
    named = [sex for sex in ("male", "female") if sex in held or held == ["persons"]]
    options = {"both": "both", **{sex: sex for sex in named}}
    options |= {"persons": "both together, without the sexes"} if "persons" in held and held[1:] else {}
    if (answer := chooser.answer("sex")) in ("male", "female") and answer not in options:
        others = " and ".join("both sexes together" if sex == "persons" else f"{sex}s" for sex in held)
        raise InputError(f"The file has no figures for {answer}s, only for {others}.")
    sex = chooser.pick("sex", "Sex", options, held[0] if is_of_one else "both")
    if sex != "both" and held == ["persons"]:
        return long.changed(sex=mapped(long["sex"], lambda levels: [sex] * len(levels)))
    return long if sex == "both" else long.take(long["sex"] == sex)


def with_one_total(long: Long, chooser: Chooser) -> Long:
    """Of several rows that call themselves a total, the one nearest the sum of all the others."""
    is_total = long.of_kind("total")
    totals = long.frame[is_total]
    if not totals["run"].duplicated().any():
        return long
    sums = long.frame[~is_total].groupby("run")["figure"].sum()
    gaps = (totals["figure"] - totals["run"].map(sums)).abs().sort_values(kind="stable")
    spare = gaps.index[totals["run"][gaps.index].duplicated()]
    for age in long["age"][spare].unique()[:5]:
        chooser.note(f"“{age.label}” is a further total, and is left out.")
    return long.leave(long.frame.index.isin(spare), LEFT_OUT)


def restating_sexes(long: Long) -> Mask:
    """Both sexes together beside each sex; or, where only one sex is given beside them, that sex."""
    is_persons = (long["sex"] == "persons").to_numpy()
    if is_persons.all() or not is_persons.any():
        return np.zeros(len(long), bool)
    deaths = long.frame[long.is_aged].groupby(["set", "sex"], observed=True)["figure"].sum().unstack()
    deaths = deaths.reindex(columns=_SEXES)
    has = deaths.notna()
    is_all_one_sex = deaths["persons"] == deaths[list(_SEXES[1:])].sum(axis=1)
    by_sex = (
        (has["male"] & has["female"]) | ~has["persons"] | ((has["male"] | has["female"]) & is_all_one_sex)
    )
    return by_sex.reindex(long["set"], fill_value=False).to_numpy() == is_persons


def unknown_sex(rows: pd.DataFrame, totals: pd.DataFrame, chooser: Chooser) -> pd.DataFrame | None:
    """Where both sexes together have more deaths than the two, the rows of the rest. None if they have far fewer."""
    both = totals[(totals["sex"] == "persons") & (totals["band"] >= -1) & (totals["cells"] == 0)]
    if both.empty:
        return both
    by_sex = rows.groupby(["set", "band"], as_index=False).agg(
        summed=("figure", "sum"), hidden=("cells", "sum")
    )
    both = both.merge(by_sex[by_sex["hidden"] == 0], on=["set", "band"])
    stated, summed = both["figure"].sum(), both["summed"].sum()
    text = f"The sexes add up to {summed:,.10g}, but the figures for both together to {stated:,.10g}"
    if summed - stated > TOLERANCE * abs(summed):
        confirm_total(f"{text}, so those are left out.", chooser)
        return None
    if stated - summed > MOST_OF_UNKNOWN_SEX * abs(stated):
        chooser.doubt(f"{text}. Check for deaths of unknown sex.")
    rest = both.assign(figure=both["figure"] - both["summed"], sex="unknown", population=0.0)
    return rest[(rest["figure"] >= _ROUNDING) & (stated - summed >= _ROUNDING)][rows.columns]


def check_all_ages(long: Long, rows: pd.DataFrame, totals: pd.DataFrame, chooser: Chooser) -> None:
    """Each total of all ages against its rows. Where cells are suppressed, it may be larger."""
    totals = totals[(totals["band"] == -2) & (totals["cells"] == 0)]
    if totals.empty:
        return
    by_sex = rows.groupby(["set", "sex"], observed=True)[["figure", "most"]].sum().reset_index()
    together = by_sex.groupby("set", as_index=False)[["figure", "most"]].sum().assign(sex="persons")
    sums = pd.concat([by_sex[by_sex["sex"] != "persons"].astype({"sex": str}), together])
    both = totals.astype({"sex": str}).reset_index().merge(sums, on=["set", "sex"], suffixes=("", " of rows"))
    if both.empty:
        return
    stated, gaps = both["figure"], both["figure"] - both["figure of rows"]
    gaps -= gaps.clip(0, both["most of rows"])
    differs = (gaps.abs() >= _ROUNDING) | (gaps.abs() > TOLERANCE * stated.abs() + 1e-9)
    if not differs.any():
        which = f"total ({stated[0]:,.10g}) agrees" if len(both) == 1 else f"{len(both):,} totals agree"
        chooser.note(
            f"The file's {which} with the bands{', suppressed cells apart' * both['most of rows'].any().item()}."
        )
        return
    worst = both.loc[gaps.abs().idxmax()]
    gap = float(gaps[worst.name])
    text = f"The total in {long.where(worst['index'])} is {worst['figure']:,.10g}, but its bands add up to "
    text += (
        f"{worst['figure of rows']:,.10g}."
        + f" Of {len(both):,} totals, {differs.sum():,} differ." * bool(differs.sum() > 1)
    )
    if gaps.abs().sum() > TOLERANCE * stated.abs().sum():
        confirm_total(text, chooser, gap)
    elif abs(gap) > max(_FEWEST_DEATHS, TOLERANCE * abs(worst["figure"])):
        chooser.doubt(text, gap)
    else:
        chooser.note(text)
