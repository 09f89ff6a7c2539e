"""How words are compared, and the words for totals and unknowns. Every pattern matches folded text."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property, lru_cache

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾①②③④⑤⑥⑦⑧⑨"
"""They mark footnotes, and are never part of a number."""
_BEFORE_FOLDING = str.maketrans(SUPERSCRIPTS, " " * len(SUPERSCRIPTS), "\u00ad\u200b\u200e\u200f\ufeff")
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ı": "i", "đ": "d", "ð": "d", "ς": "σ", "’": "'"})


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_LETTERS)


@lru_cache(maxsize=50_000)
def fold(text: str) -> str:
    """Lower case, without accents, footnote numbers, underscores, line-end hyphens or repeated spaces."""
    text = re.sub(r"(?<=[^\W\d])-\r?\n", "", text).casefold()
    if not text.isascii():
        text = _without_accents(text.translate(_BEFORE_FOLDING))
    return " ".join(text.replace("_", " ").split())


def spaced(text: str) -> str:
    """With the words of ``AgeGroup`` apart."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)


def plain_words(text: str) -> str:
    """The folded words alone, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


class Words:
    """Alternatives that match only as whole words. Compiled on first use: the window starts without them."""

    def __init__(self, alternatives: str, whole: bool = True) -> None:
        self.alternatives, self._whole = alternatives, whole

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        pattern = _without_accents(self.alternatives)
        return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])" if self._whole else pattern)

    def search(self, folded: str) -> re.Match[str] | None:
        return self._compiled.search(folded)

    def match(self, folded: str) -> re.Match[str] | None:
        return self._compiled.match(folded)

    def fullmatch(self, folded: str) -> re.Match[str] | None:
        return self._compiled.fullmatch(folded)

    def finditer(self, folded: str) -> Iterator[re.Match[str]]:
        return self._compiled.finditer(folded)

    def sub(self, replacement: str, folded: str) -> str:
        return self._compiled.sub(replacement, folded)


AGE_WORDS = (
    "age|ages|alter|edad|idade|eta|leeftijd|alder|aldur|ika|wiek|vek|kor|eletkor|yas|varsta|vanus|amzius|vecums|"
    "starost|umur|usia|возраст|вік|възраст|גיל|العمر|年齢|年龄|年齡|연령|나이|ηλικια|"
    r"age ?(?:gr|cl|cat|band|range|start)\w*|alters(?:gr|kl|jahr)\w*|idades|edades|leeftijds\w+|leeftijden|"
    "alders\\w+|aldre|aldrar|ikaryhma|ikaluokka|korcsoport|wieku|faixa etaria|grupedad|grupo etario|vekova skupina|"
    "возрастная группа|年齢階級|年龄组|연령별"
)
TOTAL = Words(
    "totals?|totale|totaal|totalt|totali|totaux|all|overall|alle|alla|insgesamt|gesamt|zusammen|ensemble|tous|"
    "todas|todos|tutte|tutti|i alt|ialt|samtliga|alls|yhteensa|kaikki|ogolem|razem|celkem|spolu|osszesen|toplam|"
    "ukupno|skupaj|kokku|jumlah|всего|итого|всього|общо|συνολο|総数|合計|合计|总计|計|계|합계|전체|"
    "sum|summe|summa|to date"
)
UNKNOWN = Words(
    "unknown|unk|not (?:stated|known|specified|reported|recorded)|unspecified|missing|unbekannt|ohne angabe|"
    "inconnue?|non (?:declare|precise)|onbekend|ukjent|uoppgitt|uoplyst|okand|tuntematon|desconocid[oa]|"
    "desconhecid[oa]|no (?:consta|especificad[oa]|indicad[oa]|declarad[oa])|sin especificar|ignorad[oa]|"
    "indeterminad[oa]|undetermined|non (?:not[oa]|indicat[oa])|nieznan[ya]|nezjisteno|"
    "ismeretlen|bilinmeyen|неизвест\\w+|不詳|不明|미상"
)
_OF_A_TOTAL = Words(
    f"{AGE_WORDS}|grand|sub|general|groups?|deaths|persons|both|sexes|years|of|for|les|las|los|as|le|de"
)


def is_total(text: str) -> bool:
    """Whether a label says "all ages" and no more: ``Total``, ``All ages``, ``Tous âges``, ``Age_all``."""
    words = plain_words(spaced(text))
    rest = _OF_A_TOTAL.sub("", TOTAL.sub("", words))
    return bool(TOTAL.search(words)) and not rest.strip()


def is_unknown(text: str) -> bool:
    """Whether a label says "age unknown" and no more."""
    words = plain_words(spaced(text))
    rest = _OF_A_TOTAL.sub("", UNKNOWN.sub("", words))
    return bool(UNKNOWN.search(words)) and not rest.strip()


def name_key(name: str) -> str:
    """Names with the same key are the same name."""
    return " ".join(name.casefold().split())
