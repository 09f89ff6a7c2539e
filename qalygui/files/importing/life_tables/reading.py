"""Choosing the series of a life table, and judging the result."""

from collections.abc import Mapping

import numpy as np

from qalygui.analysis.checks import check_country
from qalygui.errors import InputError
from qalygui.files.importing import sets
from qalygui.files.importing.imported import Imported, LifeTable, whose
from qalygui.files.importing.layout import FIGURES
from qalygui.files.importing.life_tables import building
from qalygui.files.importing.life_tables.measures import FLAGS, MEASURES, NEEDED, measure_by_shape
from qalygui.files.importing.questions import Chooser, listing
from qalygui.files.importing.reader.long import USED, Long
from qalygui.files.importing.series import SEXES, Series, chosen_series, companion, series_source
from qalygui.model import Array, mortality
from qalygui.parsing.measures import COHORT, has_symbol
from qalygui.parsing.words import Words, fold

_AGREEMENT = 0.3
_STRAY = 4
_LIKELY_LIFE_EXPECTANCY = 35, 92
_YEAR_END, _BIRTHDAY = "year-end", "birthday"
_AT_YEAR_END = Words(
    r"31(?:st|\.)? ?(?:of |de )?d[ei][czs]\w*|dec\w* 31|31[./-]12|"
    r"(?:end of (?:the )?year|year.end)|jahresende|arets (?:slut|utgang)"
)


def read_life_table(everything: Long, chooser: Chooser, result: Imported) -> None:
    sets.offer_kept(everything, chooser, may_be_added=False)
    measure, held = _choose_measure(everything, chooser)
    used, period = chosen_series(everything.take(everything["measure"] == held), chooser, must_know_sex=True)
    if len(used) == len(SEXES):
        del used["persons"]
    first = next(iter(used.values()))
    measure = measure_by_shape(measure, first, chooser)
    done: dict[str, list[str]] = {}
    for sex, one in used.items():
        others = building.Companions(
            *(companion(one, everything, other) for other in ("e", "m", "population"))
        )
        for read in (one, *[others.population] * (measure == "deaths")):
            if read:
                read.long.account(USED)
        young = _younger_ages(one, sex, chooser)
        result.life_tables[sex], sentences = building.build(one, measure, others, chooser, young)
        for sentence in sentences:
            done.setdefault(sentence, []).append(sex)
    for sentence, sexes in done.items():
        is_own = len(sexes) < len(used)
        chooser.note(f"{whose(sexes[0])}: {sentence[0].lower()}{sentence[1:]}" if is_own else sentence)
    result.life_tables = _by_exact_age(result.life_tables, first, chooser)
    _judge(result.life_tables, first, chooser)
    result.source = series_source(used, period, chooser)


def _choose_measure(long: Long, chooser: Chooser) -> tuple[str, str]:
    """The most exact figures that have both sexes, unless others are asked for; and the role that they have."""
    known = long.frame.dropna(subset="figure")
    sexes = known[known["sex"].isin(["male", "female"])].groupby("measure", observed=True)["sex"].nunique()
    present = set(known["measure"].unique())
    found = [one for one in MEASURES if one in present and (one != "deaths" or "population" in present)]
    if not found and FIGURES not in present:
        raise InputError(f"{long.name()}: {_why_no_life_table(present)}")
    if not found:
        return FIGURES, FIGURES
    held = dict(zip(found, found, strict=True))
    for worded, other in ("qm", "mq"):  # many call a probability a "mortality rate"
        if worded in found and not any(map(has_symbol, long.take(long["measure"] == worded).headings())):
            held.setdefault(other, worded)
    is_vague = "l" in found and held.get("q") == "m"  # survivors are surer than a rate that may be either
    best = max(found, key=lambda measure: (sexes.get(measure, 0), not (is_vague and measure == "m")))
    chosen = chooser.pick("measure", "Figures", {FLAGS[one]: MEASURES[one] for one in held}, FLAGS[best])
    if len(found) > 1 and not chooser.answer("measure"):
        others = [MEASURES[one].lower() for one in found if one != best]
        chooser.note(f"Took the {MEASURES[best].lower()}. The file also has: {listing(others)}.")
    return next((measure, own) for measure, own in held.items() if FLAGS[measure] == chosen)


def _by_exact_age(tables: dict[str, LifeTable], one: Series, chooser: Chooser) -> dict[str, LifeTable]:
    """Those aged x on 31 December lived the year from about x − ½ to x + ½, and those aged 0 from birth to ½."""
    says_so = _AT_YEAR_END.search(fold(one.long.present("age")[0].of))
    if not (says_so or chooser.answer("age-at")):
        return tables
    if chooser.pick("age-at", "Age is counted at", [_YEAR_END, _BIRTHDAY], _YEAR_END) == _BIRTHDAY:
        return tables
    text = "The file counts age on 31 December, so its figures were moved half a year, to exact ages."
    chooser.note(text, flag="--age-at birthday")
    converted = {}
    for sex, table in tables.items():
        half_years = np.sqrt(1 - table.q)
        survival = half_years * np.append(half_years[1:], half_years[-1])
        survival[0] *= half_years[0]
        at_birth = {age: e for age, e in table.published_e.items() if age == 0}
        converted[sex] = LifeTable(1 - survival, table.modelled, at_birth)
    return converted


def _why_no_life_table(measures: set[str]) -> str:
    if "deaths" in measures:
        return f"there are deaths by age, but no population to make rates from. {NEEDED}"
    fault = "life expectancies alone are not enough" if "e" in measures else "the figures are not mortality"
    return f"{fault}. {NEEDED}"


def _younger_ages(one: Series, sex: str, chooser: Chooser) -> Array | None:
    first = min(age.band.low for age in one.long.present("age"))
    if not first:
        return None
    countries = chooser.analysis.populations if chooser.analysis else ()
    lenders = {country.name: inputs.q for country in countries if (inputs := check_country(country).inputs)}
    why = (
        f"{one.where()}: the table starts at age {first}, but a life table is needed from birth. "
        "Use a whole table, or fill the younger ages from another country."
    )
    name = chooser.pick("fill-young", f"Under {first} from", lenders.keys(), "", why)
    chooser.note(f"Ages under {first} were borrowed from {name}.")
    return np.asarray(lenders[name].mean(axis=0) if sex == "persons" else lenders[name][SEXES.index(sex)])


def _stray_ages(table: LifeTable) -> list[int]:
    """Ages with many deaths whose figure is several times, or a fraction of, both its neighbours'."""
    q = table.q
    return [
        age
        for age in range(50, 95)
        if q[age] > _STRAY * max(q[age - 1], q[age + 1]) > 0 or q[age] * _STRAY < min(q[age - 1], q[age + 1])
    ]


def _judge(tables: Mapping[str, LifeTable], first: Series, chooser: Chooser) -> None:
    """Hold the result against the file's own life expectancy, and against what is known of people."""
    at_birth = {}
    for sex, table in tables.items():
        ours = mortality.life_expectancy(table.q)
        at_birth[sex] = ours[0]
        age = min(table.published_e, default=None)
        if age is not None and abs(ours[age] - table.published_e[age]) > _AGREEMENT:
            chooser.doubt(
                f"{whose(sex)}: life expectancy at {age} comes to {ours[age]:.2f}, but the file says "
                f"{table.published_e[age]:.2f}. Check the choice of figures."
            )
        elif age is None and not _LIKELY_LIFE_EXPECTANCY[0] < ours[0] < _LIKELY_LIFE_EXPECTANCY[1]:
            chooser.doubt(
                f"{whose(sex)}: life expectancy at birth comes to {ours[0]:.1f}, which is unlikely. "
                "Check that the figures are deaths from all causes, and what they are out of."
            )
        if odd := _stray_ages(table):
            chooser.doubt(
                f"{whose(sex)}: the probability of dying at age {odd[0]} is far from those of the ages on "
                "either side. Check that cell."
            )
    if at_birth.get("male", 0) > at_birth.get("female", 200) + 1:
        chooser.doubt(
            "Males outlive females in these tables, which is rare. Check that the sexes are not swapped."
        )
    if any(COHORT.search(fold(title)) for title in first.long.titles()[:2]):
        chooser.note(
            "The title speaks of a cohort: the table follows people born in one year, not one year's deaths."
        )
    if list(at_birth) == ["persons"]:
        chooser.note("The table is for both sexes together, and is used for both males and females.")
