"""The loss per death of every row of a table. Each country, scenario, sex and band is worked out once."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property

import numpy as np

from qalygui.analysis.checks.death_sheet import table_of
from qalygui.analysis.data.dataset import Dataset
from qalygui.analysis.data.death_table import SEXES, UNKNOWN_AGE, UNKNOWN_SEX, Label
from qalygui.analysis.data.memo import Memo, remember
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import Scenario
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.state import ID_MARK, Analysis
from qalygui.analysis.library.matching import Countries
from qalygui.analysis.results.basis import Basis, Subject, resolve, stacked
from qalygui.errors import InputError
from qalygui.features.burden.choices import Choices, read_choices
from qalygui.features.burden.nesting import Nesting, nesting_of, settled
from qalygui.features.burden.sets import AREA, CAUSE, SEX, WHOLE, YEAR, Key, Sets
from qalygui.model import Array, Codes, Mask
from qalygui.model.loss import losses
from qalygui.parsing.periods import date_of

_SCENARIOS_KEPT = 200


def country_keys(analysis: Analysis, areas: Key, choices: Choices) -> dict[str, str]:
    """Each area takes the country in its row; else that for all; else its own; else its merger's, if any."""
    chosen, merged = choices.valued_on, choices.merged
    named = {} if choices.country else Countries(analysis).keys_of_areas(areas.levels)

    def key_of(area: str) -> str:
        own = chosen.get(area) or named.get(area)
        return own or (key_of(merged[area]) if area in merged else choices.country)

    return {area: key for area in areas.levels if (key := key_of(area))}


def is_gone(analysis: Analysis, key: str) -> bool:
    return key.startswith(ID_MARK) and analysis.find(key) is None


def country_name(analysis: Analysis, key: str) -> str:
    """To show in place of its key."""
    if is_gone(analysis, key):
        return f"{key[1:]} (removed)"
    return analysis.by_id[key].name if key in analysis.by_id else key


def _bases(
    analysis: Analysis, sets: Sets, countries: dict[str, str], choices: Choices, method: Method
) -> tuple[list[Basis], Codes]:
    """Those of the whole table, so that no filter can move its rate; and each set's place among them, or -1."""
    for key in dict.fromkeys(countries.values()):
        if is_gone(analysis, key):
            whose = [area for area, own in countries.items() if own == key]
            deaths = f"The deaths of {listed(whose)}" if sets.keys[AREA].varies else "These deaths"
            raise InputError(
                f"{deaths} were valued on a country that has been removed. Choose another under Areas."
            )
    areas, periods = sets.keys[AREA], sets.keys[YEAR]
    years = [choices.library_year or date_of(period) for period in periods.levels]
    pairs = sets.frame([areas, periods]).groupby([AREA, YEAR], sort=False)
    subjects = [
        Subject(countries.get(areas.levels[area], ""), years[period], norms=choices.library_norms)
        for area, period in pairs.size().index
    ]
    wanted = [subject for subject in dict.fromkeys(subjects) if subject.country]
    resolved = dict(zip(wanted, resolve(analysis, wanted, method, together=True), strict=True))
    places = {basis: place for place, basis in enumerate(dict.fromkeys(resolved.values()))}
    of_pairs = np.array([places[resolved[subject]] if subject.country else -1 for subject in subjects])
    return list(places), of_pairs[pairs.ngroup()]


def _with_mergers(areas: Key, merged: dict[str, str]) -> Key:
    label = Label.of(areas.title, "area", (merged.get(area, area) for area in areas.levels))
    return areas._replace(levels=label.levels, codes=label.codes[areas.codes])


class Valued:
    """A table with its choices and method. ``memo`` may hold what was worked out for earlier ones."""

    def __init__(
        self, analysis: Analysis, sets: Sets, choices: Choices, method: Method, memo: Memo | None = None
    ) -> None:
        self.sets, self.choices, self.method = sets, choices, method
        self.memo = {} if memo is None else memo
        areas, causes = sets.keys[AREA], sets.keys[CAUSE]
        self.keys = {**sets.keys, AREA: _with_mergers(areas, dict(choices.merged))}
        chosen = analysis.populations, choices.country, choices.valued_on, choices.merged
        countries = remember(self.memo, "countries", chosen, lambda: country_keys(analysis, areas, choices))
        self.unmatched = [area for area in areas.levels if area not in countries]
        self.bases, self.basis = remember(
            self.memo,
            "bases",
            (chosen, choices.library_year, choices.library_norms, method),
            lambda: _bases(analysis, sets, countries, choices, method),
        )
        """Each country's life tables, before any cause's SMR and qCM; and for each set, its place among them."""
        of_causes = [choices.scenario_of(cause) for cause in causes.levels]
        places = {scenario: place for place, scenario in enumerate(dict.fromkeys(of_causes))}
        self.scenarios = list(places)
        self.scenario: Codes = np.array([places[scenario] for scenario in of_causes])[causes.codes]

    def groups(self, names: Collection[str], by_row: bool = False) -> Codes:
        """For each set, or each row, a number that it shares with those that agree in these keys."""
        keys = {n: key for n, key in self.keys.items() if n in names and (by_row or not key.is_of_rows)}

        def numbered() -> Codes:
            alike = self.sets.frame(keys.values(), by_row).groupby(list(keys) or WHOLE, sort=False)
            return alike.ngroup().to_numpy(np.int32)

        return remember(self.memo, f"groups {list(keys)} {by_row}", self.choices.merged, numbered)

    def bases_by_area(self, kept: Mask | slice = slice(None)) -> dict[str, list[Basis]]:
        """Those of these sets. An area has several where its years take different life tables."""
        areas, found = self.sets.keys[AREA], dict[str, list[Basis]]()
        pairs = self.sets.frame([areas]).assign(basis=self.basis)[kept].drop_duplicates()
        for area, place in zip(pairs[AREA], pairs["basis"], strict=True):
            if place >= 0:
                found.setdefault(areas.levels[area], []).append(self.bases[place])
        return found

    @cached_property
    def nesting(self) -> Nesting:
        found = remember(self.memo, "nesting", None, lambda: nesting_of(self.sets))
        return settled(found, set(self.sets.keys[AREA].levels), self.choices.within, self.choices.merged)

    @cached_property
    def counted(self) -> Mask:
        """The rows that the method counts: under one sex, not those of the other."""
        return np.array([self.method.counts(sex) for sex in SEXES])[self.sets.table.sex]

    @cached_property
    def deaths(self) -> Array:
        return self.sets.spread.figures * self.counted

    def _losses(self, scenario: Scenario, sexes: list[int]) -> Array:
        """(3, cells): the loss per death for each sex, basis and band, in that order."""
        lives, known = remember(self.memo, "losses", self.bases, lambda: (stacked(self.bases), Memo()))
        if len(known) > len(self.scenarios) + _SCENARIOS_KEPT:
            known.clear()
        if repr(scenario) not in known:
            lives = lives._replace(smr=scenario.smr.by_age(), qcm=scenario.qcm.by_age())
            shares = [self.method.female_share_of(SEXES[sex]) for sex in sexes]
            spans = self.method.spans(self.sets.table.bands)
            by_share = {share: losses(lives, share, spans).by_band for share in set(shares)}
            known[repr(scenario)] = np.stack([by_share[share] for share in shares]).transpose(2, 0, 1, 3)
        return known[repr(scenario)].reshape(3, -1)

    def _cells(self, sexes: list[int]) -> Codes:
        """Each row's place among those losses. One of unknown age or country has the first."""
        import pandas as pd

        table, on = self.sets.table, ["sex", "basis", "band"]
        cells = pd.MultiIndex.from_product([sexes, range(len(self.bases)), range(len(table.bands))], names=on)
        cells = cells.to_frame(index=False).reset_index(names="cell")
        deaths = table.frame[["sex", "band"]].assign(basis=self.basis[self.sets.of_rows])
        return deaths.merge(cells, how="left", on=on)["cell"].fillna(0).to_numpy(int)

    def _in_bands(self) -> Array:
        """(3, rows): the loss per death in each row's band. It is not that of an unknown age or country."""
        if not self.bases or not self.sets.table.bands:
            return np.zeros((3, len(self.sets.table)))
        sexes = [SEXES.index(sex) for sex in self.keys[SEX].levels]
        # The join owes nothing to the scenarios, so a new SMR does not repeat it.
        cells = remember(self.memo, "cells", self.basis.tobytes(), lambda: self._cells(sexes))
        found = np.stack([self._losses(scenario, sexes) for scenario in self.scenarios], axis=1)
        places = np.ravel_multi_index((self.scenario[self.sets.of_rows], cells), found.shape[1:])
        return found.reshape(3, -1).take(places, axis=1)  # three times as quick as indexing by the two

    @cached_property
    def at_mean(self) -> Mask:
        """The rows of unknown age, or of unknown sex where the sexes are valued apart."""
        table, sets = self.sets.table, self.sets
        is_unknown = table.band == UNKNOWN_AGE
        no_sex = table.sex == UNKNOWN_SEX
        if no_sex.any() and self.method.female_share_of("unknown") != self.method.female_share_of("male"):
            has_others = sets.sum(self.deaths * ~(no_sex | is_unknown)) > 0
            is_unknown |= no_sex & has_others[sets.of_rows]
        return is_unknown

    @cached_property
    def loss(self) -> Array:
        """(3, rows): LE, QALE and dQALY per death."""
        loss = self._in_bands()
        if self.at_mean.any():
            of_rows = self.sets.of_rows[self.at_mean]
            loss[:, self.at_mean] = self._means(loss)[:, of_rows]
        return loss

    def _means(self, loss: Array) -> Array:
        """(3, sets). A set with no deaths of known age takes its cause's mean, or failing that the table's."""
        sets = self.sets
        known = np.where(self.at_mean | (self.basis < 0)[sets.of_rows], 0, self.deaths)
        sums = np.array([sets.sum(known * each) for each in (1, *loss)])
        means = np.zeros((3, len(sets)))
        for pools in (np.zeros(len(sets), np.intp), sets.keys[CAUSE].codes, np.arange(len(sets))):
            deaths, *totals = (np.bincount(pools, each)[pools] for each in sums)
            np.divide(totals, deaths, out=means, where=deaths > 0)
        return means

    @cached_property
    def of_sets(self) -> Array:
        """(4, sets): deaths, and the three total losses."""
        sets = self.sets
        return np.array([sets.sum(self.deaths), *(sets.sum(self.deaths * each) for each in self.loss)])


def sets_of(dataset: Dataset) -> Sets:
    """InputError names the first bad cell among the deaths."""
    return remember(dataset.deaths.memo, "sets", None, lambda: Sets(table_of(dataset.deaths)))


def sound_choices(dataset: Dataset) -> Choices:
    choices, problems = read_choices(dataset, sets_of(dataset))
    for problem in problems:
        if problem.severity == "error":
            raise InputError(problem.describe())
    return choices


def valued_dataset(analysis: Analysis, dataset: Dataset) -> Valued:
    """Under all that is saved."""
    sets, choices, method = sets_of(dataset), sound_choices(dataset), Method.of(analysis)
    memo, inputs = dataset.deaths.memo, (analysis.populations, choices, method)
    return remember(memo, "valued", inputs, lambda: Valued(analysis, sets, choices, method, memo))


def valued_for_checks(analysis: Analysis, dataset: Dataset) -> Valued:
    """To see which countries value it, even while the method or some of its choices have an error."""
    sets, memo = sets_of(dataset), dataset.deaths.memo.setdefault("for checks", {})
    return Valued(analysis, sets, read_choices(dataset, sets)[0], Method(), memo)
