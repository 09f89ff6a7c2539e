"""The words and codes for the sexes, in the languages that statistics offices use."""

import re
from collections.abc import Collection
from functools import lru_cache

from qalygui.parsing.words import TOTAL, UNKNOWN, Words, fold, spaced

_MALE = Words(
    r"males?|men|(?<!isle of )man(?!\.)|boys|mann|manner|maenner|m.nnlich|maennlich|hommes?|"
    "masc(?:ulin[oa]?)?|hombres?|"
    "varon(?:es)?|homens|homem|maschi|maschio|maschile|uomini|uomo|mannen|mannelijk|menn|maend|mand|miehet|mies|"
    "mezczyzni|mezczyzna|muzi|muz|ferfi(?:ak)?|erkek|karlar|barbati|mehed|vyrai|viriesi|moski|muskarci|muski|"
    "laki.laki|мужчины|мужской|чоловіки|мъже|זכרים|גברים|ذكور|男[性子]?|남자|남성|ανδρες|αρρενες"
)
_FEMALE = Words(
    "females?|wom[ae]n|girls|frau|frauen|weiblich|femmes?|fem(?:inin[oa]?)?|femenino|mujer(?:es)?|mulher(?:es)?|"
    "femmin[ae]|femminile|donn[ae]|vrouw(?:en|elijk)?|kvinner?|kvinnor|kvinna|kvinder?|naiset|nainen|kobiet[ya]|"
    "zen[yae]|nok|kadin|konur|femei|naised|moterys|sievietes|zensk[ei]|perempuan|женщины|женский|жінки|жени|"
    "נקבות|נשים|إناث|女[性子]?|여자|여성|γυναικες|θηλεις"
)
_PERSONS = Words(
    "(?:both|all) (?:sexes|genders)|unisex|ambos(?: os)? sexos|deux sexes|beide geschlechter|begge kjonn|"
    "begge kon|bada konen|entrambi i sessi|molemmat sukupuolet|оба пола|男女計?|total population|all persons"
)
_COMPARED = Words(r"ratios?|diff\w*|gap|minus|excess")
_MAYBE_PERSONS = Words("persons|people|personen|ensemble|both|begge|btsx")
SEX_HEADING = Words(
    "sex|sexe|sexo|sesso|gender|geschlecht|geslacht|kjonn|kon|kyn|sukupuoli|plec|pohlavi|cinsiyet|spol|sugu|"
    "пол|φυλο|性別|性别|성별"
)
_SEX_WORDS = (_MALE, _FEMALE, _MAYBE_PERSONS, SEX_HEADING)
_CODES = [
    *({"m": "male", letter: "female"} for letter in "fwkvz"),
    {"h": "male", "f": "female"},
    {"h": "male", "m": "female"},
    {"u": "male", "d": "female"},
    {"e": "male", "k": "female"},
    {"м": "male", "ж": "female"},
    {"mle": "male", "fmle": "female"},
    {"ferfi": "male", "no": "female"},
]
_SPANISH_CODES = {"v": "male", "m": "female"}  # in Dutch, the same letters are the other way round
_LETTERED = r"(.+)[ _.-]([mf])|([qmlpe]x)([mf])"
_MOST_WORDS_FOR_BOTH = 5
_MOST_WORDS_FOR_PERSONS = 3


@lru_cache(maxsize=50_000)
def sex_in(text: str) -> str:
    """``male``, ``female``, ``persons``, or nothing if the text does not say."""
    folded = fold(text).replace("_", " ")
    male, female = _MALE.search(folded), _FEMALE.search(folded)
    length = len(folded.split())
    if male and female:
        return "persons" if length <= _MOST_WORDS_FOR_BOTH and not _COMPARED.search(folded) else ""
    if male or female:
        return "male" if male else "female"
    is_persons = _PERSONS.search(folded) or (
        length <= _MOST_WORDS_FOR_PERSONS and _MAYBE_PERSONS.match(folded)
    )
    return "persons" if is_persons else ""


def sex_in_name(name: str) -> str:
    """The sex in the name of a file or a sheet: ``LifeTableMales``, ``lt-f``."""
    words = re.sub(r"[-.]|(?=(?:fe|(?<!fe))male|women)|(?<=male)(?!s)", " ", spaced(name).casefold())
    letters = {"m", "f"} & set(fold(words).split())
    return sex_in(words) or ({"m": "male", "f": "female"}[letters.pop()] if len(letters) == 1 else "")


def _codes(present: set[str], heading: str) -> dict[str, str]:
    known = [_SPANISH_CODES, *_CODES] if re.search(r"\b(?:sexo|edad)", heading) else _CODES
    if codes := next((codes for codes in known if codes.keys() <= present), None):
        return codes
    if not SEX_HEADING.search(heading):
        return {}
    numbered = {"1": "male", "2": "female"} if "2" in present else {}
    return {"m": "male", "f": "female"} | numbered


def sexes_among(texts: Collection[str], heading: str = "") -> dict[str, str]:
    """The sex that each of a set of sibling labels names, or ``unknown``.

    ``M`` or ``Total`` says so only in company, or under a heading such as ``Sex``.
    """
    folded = {text: fold(text).removeprefix("sex ") for text in texts}
    codes = _codes(set(folded.values()), fold(heading))
    found = {text: sex for text in texts if (sex := codes.get(folded[text]) or sex_in(text))}
    if SEX_HEADING.search(fold(heading)) or {"male", "female"} & set(found.values()):
        for text in folded.keys() - found.keys():
            if folded[text] in ("t", "b", "p", "hm", "mf") or TOTAL.fullmatch(folded[text]):
                found[text] = "persons"
            elif folded[text] in ("u", "ne", "ns", "nd") or UNKNOWN.fullmatch(folded[text]):
                found[text] = "unknown"
    return found


def lettered_sexes(texts: Collection[str]) -> dict[str, tuple[str, str]]:
    """The sex and the rest of labels that pair up by a letter: ``qx_m`` and ``qx_f``, or ``qx`` and ``qy``."""
    split = {
        text: ("male" if match[match.lastindex or 0] in "mM" else "female", match[1] or match[3])
        for text in texts
        if (match := re.fullmatch(_LETTERED, text, re.IGNORECASE))
    }
    for letter in "qle":  # actuaries write y for a woman's age
        if f"{letter}x" in texts and f"{letter}y" in texts:
            split |= {f"{letter}x": ("male", f"{letter}x"), f"{letter}y": ("female", f"{letter}x")}
    pairs = set(split.values())
    return {
        text: found for text, found in split.items() if {("male", found[1]), ("female", found[1])} <= pairs
    }


def without_sex(text: str) -> str:
    """The text less its words for a sex, so that the labels of the two sexes' tables agree."""
    if sex_in(text) == "persons" and _MALE.search(fold(text)):
        return ""
    text = re.sub(r"(?i)(both|all)[ _](sexes|genders)|ambos([ _]os)?[ _]sexos", " ", text)
    text = re.sub(r"[(（](\w+)[)）]", lambda match: " " if sex_in(match[1]) else match[0], text)
    kept = (  # "Man." is Manitoba
        word
        for word in re.split(r"[\s_]+", text)
        if word == "Man." or not any(p.fullmatch(fold(word).strip(",.:;()0123456789")) for p in _SEX_WORDS)
    )
    return " ".join(kept).strip(" -–—,:;")
