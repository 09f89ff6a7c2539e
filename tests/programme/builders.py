"""Small programmes, and their values worked out a year at a time with none of the app's code."""

import csv
import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from qalygui.analysis.data.death_table import DeathTable, Label
from qalygui.analysis.data.method import Method
from qalygui.analysis.data.parameters import Scenario
from qalygui.analysis.data.table import Table
from qalygui.analysis.results.basis import Subject, resolve
from qalygui.features.programme.appraisal import Case, appraise
from qalygui.features.programme.checking import check
from qalygui.features.programme.cost_files import COSTS_KIND
from qalygui.features.programme.schemas import COSTS
from qalygui.features.programme.settings import Choices, with_country
from qalygui.features.programme.stored import with_costs, with_deaths
from qalygui.files.importing.importing import import_paths
from qalygui.parsing.bands import parse_band
from tests.reference import by_hand, paper

DEATHS_FILE, COSTS_FILE = (
    Path(__file__).with_name(name) for name in ("programme.csv", "programme-costs.csv")
)


def deaths_table(rows, columns="option year age", measure="deaths averted"):
    """Each row has a cell for each of the columns, and then its figure."""
    *cells, figures = zip(*rows, strict=True)
    named = dict(zip(columns.split(), cells, strict=True))
    bands, sexes = [parse_band(age) for age in named.pop("age")], named.pop("sex", ())
    labels = [Label.of(role, role, map(str, texts)) for role, texts in named.items()]
    return replace(DeathTable.of(labels, bands, figures, sexes), measure=measure)


def costs_table(rows=(), columns="option year cost"):
    return Table.of(COSTS, dict(zip(columns.split(), zip(*rows, strict=True), strict=False)))


def reference_tables():
    rows = list(csv.reader(DEATHS_FILE.read_text().splitlines()))[1:]
    return deaths_table([(*row[:3], float(row[3])) for row in rows]), import_paths(
        [COSTS_FILE], COSTS_KIND
    ).made


def appraised(analysis, deaths, costs=None, method=None, scenario=(1, 1), varying=None, **choices):
    programme = check(deaths, costs or costs_table(), Choices(**choices)).usable()
    [basis] = resolve(analysis, [Subject("UK", scenario=Scenario.of(*scenario))], method or Method())
    return appraise(Case(programme, basis, varying))


def holding(analysis, deaths, costs=None, country="UK", **choices):
    analysis = with_country(analysis, country)
    return Choices(**choices).saved_in(with_costs(with_deaths(analysis, deaths), costs or costs_table()))


def factor(discount, years):
    return math.prod(1 / (1 + by_hand.rate_in_year(discount, year + 1)) for year in range(years))


def present_value(low, high, delay, discount=0.035, smr=1, qcm=1, **options):
    """Of one death averted in the UK. A high of None is an open band."""
    within, sex = options.get("within_band", "auto"), options.get("sex")
    alive = [*by_hand.pooled("UK", smr, sex, options.get("pooling")), 0.0]
    norms = {age: norm for first, last, norm in paper.bands("norms", "UK") for age in range(first, last + 1)}
    factors = [factor(discount, delay)]
    for year in range(delay + 1, delay + 122):
        factors.append(factors[-1] / (1 + by_hand.rate_in_year(discount, year)))
    if options.get("timing") == "mid":
        factors = [math.sqrt(start * end) for start, end in pairwise(factors)]

    def at(death):
        years = range(death, options.get("until_age", 121))
        return sum(
            (alive[x] + alive[x + 1]) / 2 / alive[death] * norms[x] * qcm * factors[x - death] for x in years
        )

    if within == "life-table" or (within == "auto" and high is None):
        weights = {x: alive[x] - alive[x + 1] for x in range(low, (120 if high is None else high) + 1)}
    elif within == "even":
        weights = dict.fromkeys(range(low, (high or 100) + 1), 1)
    else:
        weights = {math.ceil((low + (high or 100)) / 2): 1}
    return sum(weight * at(x) for x, weight in weights.items()) / sum(weights.values())
