"""Format 2 left a default blank, and some defaults have changed. Each old one is written in, as a choice.

One notice names them, and its repair takes them out again. Labels are spelled out, since they are the format.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from qalygui.analysis.checks import country_of
from qalygui.analysis.data.comorbidity import PAPERS, Comorbidity
from qalygui.analysis.data.datasets import datasets_of
from qalygui.analysis.data.phrases import listed, place
from qalygui.analysis.data.problems import OLD_DEFAULTS, Problem, Repair
from qalygui.analysis.data.rates import agency_rate
from qalygui.analysis.data.schemas import analysis_tables
from qalygui.analysis.data.state import Analysis, Population
from qalygui.analysis.data.table import Table
from qalygui.analysis.library.bundled import bundled_analysis
from qalygui.analysis.results.valuing import current_result
from qalygui.errors import InputError
from qalygui.files.workbook.migrations import from_2_burden
from qalygui.files.workbook.migrations.from_2_recipes import with_layouts
from qalygui.files.workbook.migrations.kept import Kept, kept_settings
from qalygui.parsing.numbers import Cell, cell_text
from qalygui.parsing.places import places_named

_RATE, _COST_RATE = "Discount rate for all countries", "Programmes: cost discount rate"
_AGENCY, _COUNTRY = "Shortfall: agency", "Programmes: country"
_SINGLE_CASE: dict[str, tuple[str, Cell]] = {
    "age": ("Shortfall: age", None),
    "female_share": ("Shortfall: female share", 0.5),
    "remaining": ("Shortfall: remaining QALYs", None),
}
_ASKED = Comorbidity("scenarios")


def _of_method(analysis: Analysis) -> Iterator[Kept]:
    settings = analysis.settings
    if "Within band" not in settings:
        yield kept_settings(
            analysis, "bands such as 85+ valued at their middle age", {"Within band": "midpoint"}
        )
    if _RATE not in settings:
        yield kept_settings(analysis, "countries compared at their own discount rates", {_RATE: "own"})
    texts = {label: "-".join(cell_text(settings.get(label)).casefold().split()) for label in settings}
    if green := [
        label for label, text in texts.items() if text == "green-book" and "rate" in label.casefold()
    ]:
        yield kept_settings(
            analysis,
            "the Green Book's rates from before October 2026",
            dict.fromkeys(green, "green-book-2022"),
        )
    if texts.get("Uncertainty: Vary norms") == "yes" and "Uncertainty: Norms move" not in settings:
        yield kept_settings(analysis, "norms drawn row by row", {"Uncertainty: Norms move": "independently"})


def _are_papers(population: Population) -> bool:
    """The bundled deaths, or those of a classic workbook, unless they were given another cause."""
    source = population.deaths.source
    bundled = {country.deaths.source.citation for country in bundled_analysis().populations}
    is_known = source.citation in bundled or source.citation.startswith("Workbook ")
    return is_known and PAPERS.takes_scenarios(source.cause)


def _library_code(population: Population) -> str:
    """Format 2 did not say which countries came from the library, but only its deaths are derived."""
    sources = population.life_table.source, population.deaths.source
    areas = (s.area for s in sources if not s.lender and "World Population Prospects" in s.citation)
    return next((found.code for area in areas for found in places_named(area, codes=False)[:1]), "")


def _marked(population: Population) -> Population:
    comorbidity = PAPERS if _are_papers(population) else population.deaths.comorbidity
    deaths = replace(population.deaths, comorbidity=comorbidity)
    return replace(population, deaths=deaths, library=_library_code(population))


def _with_comorbidity(
    ids: frozenset[str], before: Comorbidity, after: Comorbidity, analysis: Analysis
) -> Analysis:
    populations = (
        one.with_table(replace(one.deaths, comorbidity=after))
        if one.id in ids and one.deaths.comorbidity == before
        else one
        for one in analysis.populations
    )
    return replace(analysis, populations=tuple(populations))


def _of_deaths(analysis: Analysis) -> Iterator[Kept]:
    if others := [one for one in analysis.populations if not one.takes_scenarios]:
        ids = frozenset(one.id for one in others)
        where = listed([place(one.name) for one in others], 3, "others")
        yield Kept(
            f"the chosen scenario's comorbidity for the deaths of {where}",
            partial(_with_comorbidity, ids, Comorbidity(), _ASKED),
            partial(_with_comorbidity, ids, _ASKED, Comorbidity()),
        )


def _with_programme_placed(analysis: Analysis) -> Analysis:
    """One whose deaths name no place stays on the country in view, whatever the defaults."""
    for programme in datasets_of(analysis, "programme"):
        if not programme.deaths.source.area and all(one.role != "area" for one in programme.deaths.labels):
            return replace(analysis, settings={**analysis.settings, _COUNTRY: analysis.current.id})
    return analysis


def _of_programme(analysis: Analysis) -> Iterator[Kept]:
    """It was valued on the country and the scenario in view."""
    if "programme" not in analysis.datasets:
        return
    _, smr, qcm = analysis.tables["scenarios"].rows()[analysis.chosen_row]
    if _COUNTRY not in analysis.settings:
        words = f"its programme on {place(analysis.current.name)}"
        yield kept_settings(analysis, words, {_COUNTRY: analysis.current.id})
    cells = {label: cell for label, cell in (("Programmes: SMR", smr), ("Programmes: qCM", qcm)) if cell != 1}
    yield kept_settings(
        analysis,
        "the chosen scenario's comorbidity for the programme",
        {**cells, "Programmes: show the scenarios": "yes"},
    )
    try:
        country = country_of(analysis.current)
    except InputError:
        return
    has_cost_rate = country.place and agency_rate(country.place).cost_rate is not None
    if has_cost_rate and _RATE not in analysis.settings and _COST_RATE not in analysis.settings:
        yield kept_settings(analysis, "costs at the rate for health", {_COST_RATE: country.discount})


def _with_single_case(analysis: Analysis) -> Analysis:
    """Release 1.0 held one case among the settings, and valued it against the country in view."""
    settings = dict(analysis.settings)
    if _AGENCY not in settings:
        settings["Shortfall: country"] = analysis.current.id
    columns = {key: [settings.pop(label, blank)] for key, (label, blank) in _SINGLE_CASE.items()}
    cases = Table.of(analysis_tables()["shortfall_cases"], {"case": ["Base case"], **columns})
    unread = tuple(f"“{label}”" for label, _ in _SINGLE_CASE.values())
    return replace(
        analysis,
        settings={_AGENCY: "nice", **settings},
        tables={**analysis.tables, cases.schema.key: cases},
        notes=tuple(note for note in analysis.notes if not any(label in note.message for label in unread)),
    )


def _with_shortfall_pinned(analysis: Analysis) -> Analysis:
    """What it left unsaid, and the present name of the rates at which its figures were entered."""
    has_settings = any(label.startswith("Shortfall:") for label in analysis.settings)
    if "shortfall_cases" not in analysis.tables:
        return _with_single_case(analysis) if has_settings else analysis
    tables = dict(analysis.tables)
    if (record := tables.get("shortfall_rates")) is not None:
        rates = ["green-book-2022" if cell == "green-book" else cell for cell in record["rate"]]
        tables["shortfall_rates"] = record.with_column("rate", rates)
    usual: dict[str, Cell] = {} if has_settings else {"Shortfall: until age": 101.0}
    return replace(analysis, tables=tables, settings={_AGENCY: "nice", **usual, **analysis.settings})


def _of_shortfall(analysis: Analysis) -> Iterator[Kept]:
    if cell_text(analysis.settings.get(_AGENCY)).strip().casefold() == "nice":
        yield kept_settings(analysis, "NICE's reference case of 2022", {_AGENCY: "nice-2022"})


def _letting_go(kept: list[Kept], analysis: Analysis) -> Analysis:
    for one in kept:
        analysis = one.let_go(analysis)
    return replace(analysis, notes=tuple(note for note in analysis.notes if note.code != OLD_DEFAULTS))


def _effect(old: Analysis, new: Analysis) -> str:
    try:
        then, now = (f"{current_result(one).mean[one.scenario_row, 2]:.2f}" for one in (old, new))
    except InputError:
        return ""
    figure = (
        f"still lose {now} discounted QALYs" if then == now else f"lose {now} discounted QALYs, not {then}"
    )
    return f" On today's defaults, a death in {place(old.current.name)} would {figure}."


def migrated(analysis: Analysis) -> Analysis:
    analysis = with_layouts(replace(analysis, populations=tuple(map(_marked, analysis.populations))))
    analysis = _with_programme_placed(_with_shortfall_pinned(analysis))
    finders = _of_method, _of_deaths, from_2_burden.kept, _of_programme, _of_shortfall
    kept = [one for find in finders for one in find(analysis)]
    for one in kept:
        analysis = one.keep(analysis)
    if not kept:
        return analysis
    repair = Repair("Use today's defaults", partial(_letting_go, kept))
    which = "; ".join(one.words for one in kept)
    text = f"This workbook is from an earlier release, and keeps its settings: {which}."
    notice = Problem(
        "notice", OLD_DEFAULTS, text + _effect(analysis, repair.apply(analysis)), repairs=(repair,)
    )
    return replace(analysis, notes=(*analysis.notes, notice))
