"""What a table's age labels mean."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from qalygui.errors import InputError
from qalygui.files.importing.cells import age_of
from qalygui.files.importing.layout import IGNORE, TOTAL, UNKNOWN
from qalygui.parsing import words
from qalygui.parsing.bands import Band, make_band, parse_band
from qalygui.parsing.headings import band_in
from qalygui.parsing.spans import join_ages, parse_span, unit_in
from qalygui.parsing.words import Words, fold, spaced

AgeKind = Literal["band", "part", "inside", "total", "unknown", "other", "ignore", "unread"]
"""``part``: to be added to the rest of its band. ``inside``: counted in another row. ``other``: a rate or a mean."""
MEANINGS = {
    "0-4": "Type its ages, such as 0–4 or 90+",
    TOTAL: "a total",
    UNKNOWN: "of unknown age",
    IGNORE: "left out",
}

_KINDS: dict[str, AgeKind] = {TOTAL: "total", UNKNOWN: "unknown", IGNORE: "ignore"}
_NUMBERED = re.compile(r"(?:\d\d?(?:_|[.)] )|\w{1,8}: ) ?(.+)")
_OPEN = re.compile(r"y.open|open-ended age class")
_UNKNOWN_CODES = ("ns", "unk", "na", "n/a", "999", "-1", "?", "nan", "null")
_NO_DEATHS = re.compile(r"\b(?:mean|median|average|rates?|percent\w*|per 1)|%")
_PEOPLE = re.compile(r"(?:\S+ )?(?:population|poblacion|bevolkerung|popolazione|exposure)\b(?!.*\d\d\+)")
_OF_WHICH = re.compile(r"(?:of which|thereof|dont|darunter|davon|waarvan|di cui|varav|herav)\b")
_ALL_AGES = Words(r"all ages|tot|\w?total|total known")
_AGE_GROUP = Words(rf"^(?:\w+ de |\w+ d')?(?:{words.AGE_WORDS})(?: groups?)?(?= .)")
_NO_HIGH = re.compile(r"(?i)(?<=\d-)(?:na|nan|null|\.+|-1?)$")


@dataclass(frozen=True)
class Age:
    label: str
    kind: AgeKind
    band: Band | None = None
    of: str = ""
    """The name of the label that it is a level of."""
    is_given: bool = False

    def __hash__(self) -> int:
        return hash(self.label)

    @property
    def is_aged(self) -> bool:
        return self.kind in ("band", "part")


def read_ages(labels: Sequence[str], name: str = "", meanings: Mapping[str, str] = {}) -> list[Age]:
    """Distinct labels, which are read in each other's company. ``name`` may say that they count months."""
    return list(_read_ages(tuple(labels), name, tuple(meanings.items())))


@lru_cache(maxsize=500)
def _read_ages(labels: tuple[str, ...], name: str, given: tuple[tuple[str, str], ...]) -> list[Age]:
    """Remembered, since a workbook may repeat its ages on every sheet."""
    meanings = dict(given)
    texts = [meanings.get(label) or text for label, text in zip(labels, _plain(labels), strict=True)]
    joined = join_ages(texts, unit_in(name))
    oldest = max((band.high for band in joined.bands if band and band.high is not None), default=None)
    ages = []
    for row, (label, text) in enumerate(zip(labels, texts, strict=True)):
        band = joined.bands[row] or age_of(text)
        kind = "band" if band else _kind_of(text)
        if label in meanings:
            band = parse_band(text) or band
            if not (band or fold(text) in _KINDS):
                raise InputError(
                    f"“{text}” does not say what “{label}” means. Give its ages, such as 0–4 or 90+; or total, "
                    "unknown or ignore."
                )
            kind = "part" if band else _KINDS[fold(text)]
        elif band:
            kind = "inside" if row in joined.inside else "part" if row in joined.parts else "band"
        elif oldest is not None and _OPEN.fullmatch(fold(text)):
            band, kind = make_band(oldest + 1, None), "band"
        ages.append(Age(label, kind, band, name, label in meanings))
    return ages


def _plain(labels: Sequence[str]) -> list[str]:
    """Without their numbering (``14_65 a 69``), or the words that they share (``Age at death, 0 to 44``)."""
    numbered = {label: match[1] for label in labels if (match := _NUMBERED.fullmatch(label))}
    if sum(not rest.isdecimal() and bool(parse_band(rest)) for rest in numbered.values()) * 2 > max(
        2, len(labels)
    ):
        return [numbered.get(label, label) for label in labels]
    texts = [_NO_HIGH.sub("", label) for label in labels]
    unread = [text for text in texts if not (parse_band(text) or parse_span(text))]
    split = {text: found for text in unread if (found := band_in(text))}
    shared = Counter(rest for _, rest in split.values())
    plain = {text: band.label() for text, (band, rest) in split.items() if shared[rest] > 1}
    plain |= {
        text: rest
        for text in unread
        if text not in plain and (parse_band(rest := _AGE_GROUP.sub("", fold(text))) or parse_span(rest))
    }
    plain |= _without_prefix([text for text in unread if text not in plain])
    if {"EN", "LN", "PN"} <= set(texts):
        plain |= {"EN": "early neonatal", "LN": "late neonatal", "PN": "post neonatal"}
    return [plain.get(text, text) for text in texts]


def _without_prefix(texts: Sequence[str]) -> dict[str, str]:
    """``a1-4`` to ``a95+``. One must be open, for ``A15-19`` is also a group of causes."""
    split = {text: match for text in texts if (match := re.fullmatch(r"(\D+?)([<>]?\d.*)", text))}
    bands = {text: band for text, match in split.items() if (band := parse_band(match[2]))}
    counts = Counter(split[text][1] for text in bands)
    prefixes = {split[text][1] for text, band in bands.items() if band.high is None}
    return {
        text: split[text][2] for text in bands if split[text][1] in prefixes and counts[split[text][1]] > 3
    }


def _kind_of(label: str) -> AgeKind:
    folded = fold(spaced(label))
    if words.UNKNOWN.search(folded) or folded in _UNKNOWN_CODES:
        return "unknown"
    if _OF_WHICH.match(folded):
        return "inside"
    if words.is_total(label):
        return "total"
    if _NO_DEATHS.search(folded):
        return "other"
    if _ALL_AGES.search(folded) or (words.TOTAL.search(folded) and not re.search(r"(?<![a-z-])\d", folded)):
        return "total"
    return "other" if _PEOPLE.match(folded) else "unread"
