"""The age bands of the chosen figures: what bare ages mean, rows that can't be read, and bands that overlap.

The frame has a ``run``: a number for the figures of one set, sex and time.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from qalygui.analysis.data.death_table import band_order
from qalygui.analysis.data.source import Omission
from qalygui.files.importing.cells import age_of
from qalygui.files.importing.deaths.figures import are_unavailable
from qalygui.files.importing.deaths.totals import TOLERANCE
from qalygui.files.importing.layout import BLANK
from qalygui.files.importing.questions import Choice, Chooser, Question, listing, meaning_of
from qalygui.files.importing.reader.ages import MEANINGS, Age
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import CHECKED, LEFT_OUT, Long
from qalygui.parsing.bands import Band, how_read, resolve_edges
from qalygui.parsing.headings import band_in

_ROUNDING = 0.001
_ENDLESS = 1000


def listed(bands: Sequence[Band]) -> str:
    return listing([band.label() for band in bands], 12, ", ")


def meaning(age: Age, chooser: Chooser) -> Choice:
    return meaning_of(age.of, age.label, MEANINGS, chooser.meaning(age.of, age.label))


def with_bands(long: Long, chooser: Chooser) -> Long:
    """With the bands that the labels mean in the company of the others."""
    read = [age for age in long.present("age") if age.kind == "band"]
    puzzling = [age for age in read if not (age_of(age.label) or band_in(age.label)) or age.label[0] in "(]"]
    puzzling = [age for age in puzzling if age.band.high is not None and len(age.label.split()) < 4]
    for notice in how_read([age.label for age in puzzling], [age.band for age in puzzling]):
        chooser.note(notice)
    bands = sorted({age.band for age in read}, key=band_order)
    meant = bands if long.is_list or not bands else _from_starts(bands, chooser)
    if not _tile(meant) and (edges := resolve_edges(meant, from_labels=True))[1] and _tile(edges[0]):
        meant = edges[0]
        chooser.note("Bands that share an edge, such as 0–10 and 10–20, are read as 0–9 and 10–19.")
    if len(meant) > 2 and not long.is_list and _is_cut_short(*meant[-3:]):
        last = next(age for age in read if age.band == bands[-1])
        why = f"{long.name()}: after bands of several years, “{last.label}” may be one age, or all from there up."
        raise Question(why, meaning(last, chooser))
    new = dict(zip(bands, meant, strict=True))
    return _with_ages(long, {age: replace(age, band=new[age.band]) for age in read})


def _is_cut_short(first: Band, second: Band, last: Band) -> bool:
    are_wide = all(_end(band) - band.low >= 5 for band in (first, second))
    return are_wide and _end(first) == second.low and _end(second) == last.low == last.high


def _with_ages(long: Long, new: dict[Age, Age]) -> Long:
    return long.changed(age=mapped(long["age"], lambda ages: [new.get(age, age) for age in ages]))


def _end(band: Band) -> int:
    return _ENDLESS if band.high is None else band.high + 1


def _tile(bands: Sequence[Band]) -> bool:
    """Whether no two of these bands, which are in order, overlap."""
    return all(_end(a) <= b.low for a, b in pairwise(bands))


def _from_starts(bands: list[Band], chooser: Chooser) -> list[Band]:
    """Plain ages such as 0, 1, 5, 10 are the starts of bands; 34, 45, 58 may be the ages of a few people."""
    lows = [band.low for band in bands]
    are_plain = all(band.high in (band.low, None) for band in bands) and len(set(lows)) == len(lows) > 1
    steps = {later - age for age, later in pairwise(lows) if age >= 5}
    if not are_plain or 1 in steps or max(later - age for age, later in pairwise(lows)) < 4:
        return bands
    are_round = all(age % 5 == 0 or age < 5 for age in lows)
    default = "starts" if are_round or bands[-1].high is None else ""
    why = f"The ages {listed(bands[:4])} could be exact ages, or the starts of bands."
    if (
        chooser.pick(
            "ages", "The ages are", {"exact": "exact ages", "starts": "starts of bands"}, default, why
        )
        == "exact"
    ):
        return bands
    starts = [Band(age, later - 1) for age, later in pairwise(lows)] + [Band(lows[-1], None)]
    chooser.note(
        f"Each age is read as the start of a band: {listed(starts[:3])} and so on to {starts[-1].label()}."
    )
    return starts


def without_unread(long: Long, chooser: Chooser) -> Long:
    """A row with deaths and no readable age is asked about. One with no label at all may prove to be a total."""
    for age in long.present("age"):
        if age.is_given:
            chooser.offer(meaning(age, chooser))
        if age.kind not in ("unread", "ignore", "inside", "other"):
            continue
        own = long.take(long["age"] == age)
        deaths, label = float(own["figure"].sum()), age.label or BLANK
        if age.kind == "ignore":
            chooser.omit(
                Omission(
                    "left out",
                    f"“{label}” ({deaths:,.10g}) was left out, as asked.",
                    own.cell_range(),
                    deaths,
                )
            )
        elif age.kind != "unread":
            why = (
                "is part of another row, and is not counted again"
                if age.kind == "inside"
                else "holds no deaths"
            )
            chooser.note(f"“{label}” {why}.")
            chooser.offer(meaning(age, chooser)._replace(chosen=("ignore",)))
        elif not age.label and _is_the_sum(long, own):
            long = _with_ages(long, {age: replace(age, kind="total")})
        elif deaths or own["mark"].astype(str).str.startswith(("<", "≤")).any():
            why = f"{own.where(0)}: “{label}” ({deaths:,.10g}) can't be read as an age band."
            raise Question(why, meaning(age, chooser))
    return long.leave(~long.of_kind("band", "part", "total", "unknown"), LEFT_OUT)


def _is_the_sum(long: Long, own: Long) -> bool:
    """Of its own runs of ages, or of all; with or without those of unknown age."""
    in_runs = long["run"].isin(own["run"]).to_numpy()
    kinds = long.is_aged, long.of_kind("band", "part", "unknown")
    sums = [long["figure"][rows].sum() for kind in kinds for rows in (kind, kind & in_runs)]
    return any(total and abs(own["figure"].sum() - total) <= _ROUNDING * abs(total) for total in sums)


def without_overlaps(long: Long, chooser: Chooser) -> Long:
    """In each run of ages, the finest bands that count every age once. The others must agree with them."""
    bands = sorted({age.band for age in long.present("age") if age.band}, key=band_order)
    if _tile(bands):
        return long
    numbers = {band: number for number, band in enumerate(bands)}
    band = np.asarray(mapped(long["age"], lambda ages: [numbers.get(age.band, -1) for age in ages]), int)
    rows = long.frame.assign(band=band, state=2 - are_unavailable(long))[band >= 0]
    by_run = rows.groupby(["run", "band"])
    states, deaths = by_run["state"].max().unstack(fill_value=0), by_run["figure"].sum(min_count=1).unstack()
    is_kept = pd.DataFrame(True, states.index, range(-1, len(bands)))
    for _, alike in states.groupby(list(states.columns)):  # runs with the same bands are judged once
        is_given = {bands[number]: state == 2 for number, state in alike.iloc[0].items() if state}
        chain = _best_chain(is_given)
        own = deaths.loc[alike.index].rename(columns=bands.__getitem__)
        for other in (one for one in is_given if one not in chain):
            is_kept.loc[alike.index, numbers[other]] = False
            if is_given[other]:
                _check_overlap(long.take(long["run"].isin(alike.index)), other, chain, own, chooser)
        same = [one for one in is_given if one.high == chain[0].high and own[one].equals(own[chain[0]])]
        if own[chain[0]].all():  # 15–19 with all the deaths of 0–19 says more of their ages
            is_kept.loc[alike.index, numbers[chain[0]]] = False
            is_kept.loc[alike.index, numbers[max(same, key=band_order)]] = True
    is_left = ~is_kept.reindex(long["run"], fill_value=True).to_numpy()[np.arange(len(long)), band + 1]
    if left_out := [bands[number] for number in np.unique(band[is_left])]:
        chooser.note(f"Left out, because they overlap the bands that were taken: {listed(left_out)}.")
    return long.leave(is_left, CHECKED)


def _best_chain(is_given: dict[Band, bool]) -> list[Band]:
    """Bands that don't overlap: those whose figures cover most ages, then those that do, then the most."""
    best: list[tuple[int, tuple[int, int, int], list[Band]]] = [(0, (0, 0, 0), [])]
    for band in sorted(is_given, key=_end):
        _, (given, covered, count), chain = next(one for one in reversed(best) if one[0] <= band.low)
        width = _end(band) - band.low
        score = (given + width if is_given[band] else given, covered + width, count + 1)
        if score > best[-1][1]:
            best.append((_end(band), score, [*chain, band]))
    return best[-1][2]


def _check_overlap(long: Long, band: Band, chain: list[Band], deaths: pd.DataFrame, chooser: Chooser) -> None:
    """A band may go if others cover its ages, and have at least its deaths."""
    touching = [one for one in chain if one.low < _end(band) and band.low < _end(one)]
    covered = {age for one in touching for age in range(one.low, _end(one))}
    known = deaths[[band, *touching]].dropna()
    own, others = known[band].sum(), known[touching].to_numpy().sum()
    if not covered.issuperset(range(band.low, _end(band))):
        pair = listed(sorted([band, touching[0]], key=band_order))
        fault = f"the bands {pair} overlap, and no others cover every age once"
    elif own - others > max(TOLERANCE * own, 10):
        fault = f"{band.label()} has {own:,.10g} deaths, but {listed(touching)}, which cover it, have {others:,.10g}"
    else:
        return
    at = next(at for at, age in enumerate(long["age"]) if age.band == band)
    raise Question(f"{long.where(at)}: {fault}.", meaning(long["age"].iat[at], chooser))
