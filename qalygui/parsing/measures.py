"""What a heading says that its figures are, in the languages that statistics offices use."""

import re
from collections.abc import Iterable
from functools import lru_cache

from qalygui.parsing.words import Words, fold, plain_words, spaced

IN_THOUSANDS = re.compile(
    r"(?<!per )(?:thousands|milliers|in tausend|migliaia|\ben miles)|(?:\bin|\bx|[(\['])\s?1?[ ,.]?000s?(?![ ,.]?\d)"
)
CUMULATIVE = re.compile(r"(?<!non-)(?<!non )(?<!not )(?:cumul|kumul|acumul)")
COHORT = Words("cohort|kohorte\\w*|generation\\w*|year of birth")
_SYMBOL = re.compile(r"(?<![^\W\d_])n?([qmlLpedDTSsaQMPE])[ _]?(?:[xX](?![^\W\d_])|\( ?[xX]\b)")
_SYMBOLS = {
    "q": "q",
    "m": "m",
    "l": "l",
    "S": "l",
    "p": "p",
    "e": "e",
    "Q": "q",
    "E": "e",
    "M": "m",
    "D": "deaths",
}
_PRECISION = Words(
    r"m\.e\.?|margin|s\.?e|s\.?d|std|standard (?:error|dev\w*)|variance|c\.?i|lower|upper|[lu]c[li]|"
    r"confidence|percentile|coefficient"
)
STANDARD_ERROR = Words(
    r"s\.?e\.?|std\.? ?err(?:or)?|standard errors?|standardfehler|erreur.type|error estandar"
)
FIGURE = Words(
    "counts?|numbers?|values?|mean|index|anzahl|wert|nombre|valeur|numero|valore?|aantal|cuenta|cantidad|waarde|antal|antall"
)
"""Words for a column of figures that don't say what they measure."""
_MEASURES = [
    ("norm", "eq.?5d|utilit(?:y|ies)|hrqol|qol|quality of life|norms?"),
    (
        "e",
        r"life? ?exp\w*|expectation of life|expected (?:number of years|remaining)|esperan[cz]+[ae] de vi\w+|"
        r"expectativa de vida|speranza di vita|lebens-?erwartung|levensverwachting|forventet|\w*livslangd|"
        r"middellevetid|elinajanodote|trwanie zycia|平均余命|기대여명",
    ),
    (
        "other",
        r"person.years|years lived|(?:tot)?pylived|stationa\w+|estacionaria|vissuti|vividos|prospettiv\w+|"
        r"por vivir|durchleb\w+|teoricas|average number",
    ),
    (
        "q",
        r"prob\w*\.? (?:of |de |di )?(?:dying|death|mort\w*|muerte|deces|morir|morrer)|"
        r"(?:death|mortality) prob\w*|probdeath|sterbe-?wahr\S*|quotients?|quocientes?|riesgo de muerte|"
        r"sterftekans\w*|dodssannsynlighet|dodsrisk\w*|dodshyppighed\w*|kuolemanvaara|risk of death|"
        r"prawdopodobienstwo zgonu|dies within|死亡率|사망확률",
    ),
    ("p", r"prob\w* of surviv\w+|survival prob\w*|probsurv|uberlebens-?wahr\S*|overlevingskans"),
    (
        "m",
        r"(?:death|mortality) ?rates?|taux de mortalite|ta[sx]as? (?:\w+ )?de mortalidade?|sterbe(?:rate|ziffer)|"
        r"tasso di mortalita|hazard|as[md]r",
    ),
    (
        "l",
        r"survivors?|surviving|survivante?s|supervivientes|sobreviventes|sopravviventi|uber-?lebende\w*|"
        r"(?:over)?levende\w*|kvarlevande|(?:left|number) alive|elossa olevat|生存数",
    ),
    ("share", r"%|per ?cent\w*|shares?|proportions?|anteil|prozent|pourcentage|porcentaje"),
    ("rate", r"rates?|taux|tasa|per 1[ ,.]?0+(?:[ ,.]0+)*|per million"),
    ("burden", r"dalys?|yl[ld]s?|disability.adjusted|years of (?:potential )?life lost"),
    (
        "deaths",
        r"deaths?|died|deceased|fatalities|dying|deces|\w*todesfalle|sterbefalle|\w*storbene|defunciones|"
        r"fallecidos|muertes|obitos|mortes|decessi|deceduti|morti|overledenen|dode|doda|kuolleet|zgony|"
        r"sterfte|sterfgevallen|dodsfall|dodsfald|avlidna|danir|zemreli|umrli|halalozas\w*|decese|olum\w*|"
        r"умершие|умерших|θανατοι|死亡数|死亡者数|死亡人数|사망자수?",
    ),
    (
        "population",
        r"pops?|popn|population|exposures?|bevolkerung|poblacion|populacao|popolazione|bevolking|befolkning|"
        r"\w*folkmangd|folkemengde|residents|einwohner|inwoners|vaesto|ludnosc|население|人口|인구",
    ),
    ("other", "cases|falle|casos|casi|tests|hospitali[sz]ations|sample size"),
]
_MEASURE_PATTERNS = [(measure, Words(words)) for measure, words in _MEASURES]
_INTERVAL = re.compile(r"\(9[05] ?% ?[CUP]r?I\)")
_SPELT_OUT = {"D": "deaths", "R": "rate"}  # as in the Human Mortality Database's D0_14
_LITTLE_WORDS = Words(r"of|no|n|num|nb|de|der|van|av|in|by|obs|observed|registered|registrations?|the|val")
_NOT_DEATHS = Words(
    r"incidence|prevalence|births?|admissions?|infections?|doses|qalys?|costs?|cohort size|ratio|"
    r"(?:mean|median|average) age|age.(?:adjusted|standardi[sz]ed)|smr|sdr|"
    r"per ?100 ?k|100k|icer|^(?:bau )?pr|prob|gdp|hdi|per capita|[$€£]"
)
_SHORT_FOR_OTHERS = Words(r"^(?:inc|incid|prev|hosp|icu|inf|pys?|lys?)")
"""How a model's columns start. Beside a word for deaths, as in ``hosp_deaths``, they say which deaths."""
_SCALES = [
    (100_000, re.compile(r"100[ ,.']?000|10\^5")),
    (10_000, re.compile(r"(?<!\d)10[ ,.']?000")),
    (1000, re.compile(r"(?<!\d)1[ ,.']?000|‰|p[eo]u?r ?mill?e?\b|promille|per thousand")),
    (100, re.compile(r"%|per ?cent|per 100\b")),
]


@lru_cache(maxsize=50_000)
def measure_in(text: str) -> str:
    """What a heading says its numbers are: a life-table symbol, ``deaths``, ``norm``, ``other`` and so on."""
    folded = fold(text)
    if is_precision(text):
        return "other"
    if text.strip() in ("q", "l", "p", "e", "QX", "MX", "EX", "LX"):
        return folded[0]
    if symbol := _SYMBOL.search(text):
        is_lookalike = symbol[0] in ("D(x", "M(x") or "ratio" in folded.split()
        return "other" if is_lookalike else _SYMBOLS.get(symbol[1], "other")
    return next((measure for measure, pattern in _MEASURE_PATTERNS if pattern.search(folded)), "")


@lru_cache(maxsize=50_000)
def measure_of(heading: str) -> str:
    """As ``measure_in``, and ``other`` for what a model or a register counts besides deaths."""
    heading = _SPELT_OUT.get(heading) or _INTERVAL.sub("", heading)
    words, measure = fold(spaced(heading)), measure_in(heading) or measure_in(spaced(heading))
    if measure in ("q", "m", "l", "p", "e") and "standardi" not in words and "adjusted" not in words:
        return measure
    return (
        "other" if _NOT_DEATHS.search(words) or (not measure and _SHORT_FOR_OTHERS.search(words)) else measure
    )


def is_plain(name: str) -> bool:
    """Whether a name says "deaths" or "number", and not whose: ``Number of deaths``, ``OBS_VALUE``."""
    words = plain_words(IN_THOUSANDS.sub(" ", fold(spaced(name))))
    rest = _LITTLE_WORDS.sub("", FIGURE.sub("", words)).split()
    return all(measure_in(word) == "deaths" or word == "d" for word in rest)


def agreed_measure(titles: Iterable[str]) -> str:
    """The one measure that some titles speak of."""
    stated = {measure_in(text) or measure_in(text[:2]) for text in titles} - {"", "e", "other"}
    stated = stated & {"q", "m"} or stated
    return stated.pop() if len(stated) == 1 else ""


def measures_in(text: str) -> set[str]:
    """Every measure that a title speaks of in words."""
    return {measure for measure, pattern in _MEASURE_PATTERNS if pattern.search(fold(text))}


def has_symbol(text: str) -> bool:
    """Whether a heading names its figures by a life-table symbol, which leaves no doubt."""
    return _SYMBOL.search(text) is not None


def is_precision(text: str) -> bool:
    """Whether a heading names a standard error, a limit or the like, and no estimate."""
    folded = fold(text)
    return bool(_PRECISION.search(folded)) and not folded.startswith(("m ", "mean"))


def scale_in(text: str) -> int | None:
    """The 1,000 of "per 1,000"."""
    return next((scale for scale, pattern in _SCALES if pattern.search(fold(text))), None)
