"""What a heading says that its labels are, in the languages that statistics offices use."""

import re
from functools import lru_cache

from qalygui.parsing.bands import Band, parse_band
from qalygui.parsing.measures import measure_in
from qalygui.parsing.sexes import SEX_HEADING
from qalygui.parsing.words import AGE_WORDS, Words, fold, plain_words, spaced

_BEFORE_AGE = (
    "exact|genaues|vollendetes|completed|single|years?|of|start(?:ing)?|attained|classe|classi|fascia|groupe?|"
    "grupos?|grupa|tranche|five|ten|de|di"
)
AGE_HEADING = Words(
    rf"\(?x\)?$|(?:(?:{_BEFORE_AGE})[ -]|d')*(?:{AGE_WORDS})(?![^\W\d])"
    r"(?!.*(?:span|width|length|interval \(n|specific|standardi|adjust))",
    whole=False,
)
"""With ``match``: a heading that starts by speaking of age. ``age_role`` is stricter."""
_AFTER_AGE = (
    "x|in|at|of|months|weeks|days|death|last|birthday|completed|years?|yrs|groups?|bands?|name|label|interval|jahren?|ans|annees|"
    "revolus?|en|anos|anni|jaar|jaren|ar|i|grubu"
)
_ONLY_AGE = Words(rf"x|band|agex|ageyears|(?:(?:{_BEFORE_AGE}|d) )*(?:{AGE_WORDS})(?: (?:{_AFTER_AGE}))*")
_LOW = "low|lower|from|min|start|first|von|van|fra|fran|desde"
_HIGH = "high|upper|to|max|end|last|bis|tot|til|till|hasta"
LOW_HEADING = Words(rf"(?:(?:{AGE_WORDS}) ?)?(?:{_LOW})(?: ?age| bound)?")
HIGH_HEADING = Words(rf"(?:(?:{AGE_WORDS}) ?)?(?:{_HIGH})(?: ?age| bound)?")
_COULD_BE_A_NAME = Words(rf"(?!low|high|upper)(?:{_LOW}|{_HIGH})|kor")
YEAR_HEADING = Words(
    r"years?|time|periods?|periode[n]?|periodo|season|saison|\w*jahr|annee|ano|anno|jaar|ar|vuosi|rok|tid|yil|"
    "год|ετος|年|年次|年份|연도"
)
PART_YEAR_HEADING = Words(
    r"weeks?|week(?:end|start|beg|n)\w*|(?:iso|epi|year|mmwr)week|months?|yearmonth|quarter|dates?|day|\w*woche|kw|"
    r"\w*monat|\w*datum|quartal|semaine|mois|trimestre|semana|mes|fecha|settimana|mese|maand|kwartaal|uke|uge|"
    "vecka|manad|maned|viikko|kuukausi|tydzien|as of"
)
AREA_HEADING = Words(
    "areas?|country|countries|geo|geography|location|region|regione|state|province|provincia|territory|"
    "^iso ?(?:a ?)?[23]?(?: ?code)?$|territorio|^name$|entity|land|bundesland|pays|pais|paese|regio|"
    "county|nation|comunidad(?:es)?|jurisdiction|district|municipality|gemeente|kommune?|departement|alue|kraj|страна|регион"
)
CAUSE_HEADING = Words(
    r"causes?|icd\w*|ci[edm](?=.?1[01])|diagnos[ie]s|diseases?|conditions?|causas?|\w*ursachen?|\w*oorza(?:ak|ken)|dodsa?o?rsa[kg]\w*|"
    r"kuolemansyy|przyczyn\w+|pricin\w+|причин\w+|死因"
)
OPTION_HEADING = Words(
    "options?|scenarios?|strateg(?:y|ies|ie)|arms?|interventions?|programm?e?s?|polic(?:y|ies)|szenario|"
    "escenario|cenario"
)
DRAW_HEADING = Words("draws?|runs?|iterations?|iter|sims?|simulations?|replicates?|reps?|samples?(?! size)")
MEASURE_HEADING = Words(
    "measures?|metrics?|indicators?|outcomes?|variable|statistics?|units?|contents|indicateur|indicador|merkmal"
)
CODE_HEADING = Words(
    r"\b(?:id|codes?|cod|codice|decimals|mult|coordinate|sortorder)\b|(?:(?<!cov)id|code|span)$", whole=False
)
NOTE_HEADING = Words("flags?|status|(?:foot)?notes?|symbol|comments?|informazioni")
_LABELS = {
    "sex": SEX_HEADING,
    "cause": CAUSE_HEADING,
    "option": OPTION_HEADING,
    "draw": DRAW_HEADING,
    "part_year": PART_YEAR_HEADING,
    "year": YEAR_HEADING,
    "area": AREA_HEADING,
    "measure": MEASURE_HEADING,
    "note": NOTE_HEADING,
}
_LONGEST_HEADING = 300
_MOST_WORDS_IN_A_BAND = 6


@lru_cache(maxsize=10_000)
def age_role(text: str, among_names: bool = False) -> str:
    """``age``, ``low`` or ``high`` for a heading that says this and no more; else nothing.

    ``among_names``: the other headings are the user's own names, so that ``Max`` or ``TO`` is one of them.
    """
    words = plain_words(spaced(text[:_LONGEST_HEADING]))
    if among_names and _COULD_BE_A_NAME.fullmatch(words):
        return ""
    roles = {"low": LOW_HEADING, "high": HIGH_HEADING, "age": _ONLY_AGE}
    return next((role for role, pattern in roles.items() if pattern.fullmatch(words)), "")


def is_code(heading: str) -> bool:
    return CODE_HEADING.search(fold(spaced(heading))) is not None


@lru_cache(maxsize=10_000)
def heading_role(text: str) -> str:
    """What a column holds, by its heading alone; nothing if that does not say.

    ``age``, ``low``, ``high``, ``sex``, ``cause``, ``option``, ``draw``, ``part_year``, ``year``, ``area``,
    ``measure``, ``note``, ``deaths`` or ``population``.
    """
    if role := age_role(text):
        return role
    folded = fold(spaced(text))
    if band_in(text):
        return ""
    if AGE_HEADING.match(folded):
        return "age"
    measure = measure_in(text)
    labels = [(match.start(), role) for role, words in _LABELS.items() if (match := words.search(folded))]
    start, role = min(labels, key=lambda found: found[0], default=(0, ""))
    if role and not measure_in(folded[:start]):  # "Cause of death", but not "Deaths, all causes"
        return role
    if role and start + len(folded.split()[-1]) == len(folded) and len(folded.split()) == 2:  # "Death year"
        return role
    return measure if measure in ("deaths", "population") else ""


def band_in(text: str) -> tuple[Band, str] | None:
    """The one age band inside a heading, and the rest of it: ``Deaths - Age: 0-4 - Variant: estimates``.

    A single age counts only beside a word for age or years, so that ``Table 2`` and ``COVID-19`` hold none.
    """
    if coded := re.fullmatch(r"([A-Za-z])(\d{1,3}(?:_\d{1,3}|p))", text.strip()):  # D0_14, R85p
        band = parse_band(coded[2])
        return (band, coded[1]) if band else None
    text = re.sub(r"(?<=[a-z]{3})(?=\d)", " ", text[:_LONGEST_HEADING])
    pieces = list(
        re.finditer(r"[\[(][-\d., ]+(?:[Ii]nf)?[)\]]|(?:[^\s_:;,()|=]|(?<=[<>])=|(?<=\d),(?=\d))+", text)
    )
    found: list[tuple[Band, int, int]] = []
    for first, piece in enumerate(pieces):
        if found and piece.start() < found[-1][2]:
            continue
        for last in reversed(pieces[first : first + _MOST_WORDS_IN_A_BAND]):
            if band := _band_between(text, piece.start(), last.end()):
                found.append((band, piece.start(), last.end()))
                break
    if len(found) != 1:
        return None
    band, start, end = found[0]
    before = re.sub(r"(?i)\bage[ds]?(?: groups?)?[\s:=_]*$", "", text[:start])
    rest = [part.strip(" -–_:;,|()") for part in (before, text[end:])]
    return band, " - ".join(filter(None, rest))


def _band_between(text: str, start: int, end: int) -> Band | None:
    label = text[start:end]
    if label.endswith("-") or not any(map(str.isdecimal, label)) or not (band := parse_band(label)):
        return None
    before, after = fold(text[:start]), fold(text[end:])
    not_ages = r"(?:weeks?|days?|months?|tables?|icd|quarters?|doses?)"
    if re.search(rf"\b{not_ages}\W*$", before) or re.match(rf"{not_ages}\b|%", after):
        return None
    worded = re.search(r"\b(?:age[ds]?|years?|yrs)\b", fold(label)) or re.search(r"\bage[ds]?\W*$", before)
    is_under_one = band == (0, 0) and "1" in label
    return band if worded or is_under_one or band.low != band.high else None
