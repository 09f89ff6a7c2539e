"""Countries by any usual name or code, with the nations of the UK and the states of three federations.

The names are in ``resources/data/places.csv``, which ``packaging/vocabulary.py`` makes. ``place_parts.csv`` says
what else lies within them. Its names, such as London or North East, are no places on their own: a title may use
them for something else.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from qalygui.errors import InputError
from qalygui.locations import read_data
from qalygui.parsing.words import plain_words, spaced

_SAME_WORDS = {
    "st": "saint",
    "rep": "republic",
    "dem": "democratic",
    "is": "islands",
    "fed": "federated",
    "eq": "equatorial",
    "territory": "territories",
}
_LITTLE_WORDS = {"the", "of", "and"}
_SHORT_FORMS = {"UK", "US", "USA", "UAE", "DRC", "GB", "NZ"}
_EVERYDAY_WORDS = {"island", "reunion", "dania", "maurice", "dominique", "granada", "grenade"}
"""Names in some language that a title is more likely to use for something else, unless they stand alone."""
_EVERYDAY_CODES = {"AND", "ARE", "CAN", "COD", "COL", "COM", "EST", "IND", "MAR", "PER", "SUR", "TON", "VAT"}
_SHORTEST_NAME = 4
_MOST_WORDS = 10
_NEAR_SPELLING = 0.75
_LONGEST_TITLE = 300
_NATIONS = {"E": "GB-ENG", "W": "GB-WLS", "S": "GB-SCT", "N": "GB-NIR"}
"""By the first letter of the nine-character code that the ONS gives to each area of the UK."""
_COMPASS = {"north", "south", "east", "west"}


class Place(NamedTuple):
    code: str
    """ISO 3166-1 alpha-3 for a country (``KEN``); ISO 3166-2 for a part of one (``GB-SCT``, ``US-TX``)."""
    name: str
    """The usual English name."""
    within: str = ""
    """The code of the country of which it is a part."""


class Part(NamedTuple):
    """How one label of a column of areas stands to the others."""

    within: tuple[str, ...] = ()
    """The labels whose deaths include its own."""
    perhaps_within: str = ""
    """A label in which it lies, but whose deaths publishers may give without its own."""
    is_known: bool = True
    """False where its name alone suggests that."""


class AmbiguousPlaceError(InputError):
    def __init__(self, name: str, places: tuple[Place, ...]) -> None:
        choices = " or ".join(f"{place.name} ({place.code})" for place in places)
        super().__init__(f"“{name}” could be {choices}. Give the full name or the code.")
        self.places = places


def _key(name: str) -> str:
    words = plain_words(re.sub(r"['’]|(?<=\b\w)\.", "", name)).split()
    return " ".join(_SAME_WORDS.get(word, word) for word in words if word not in _LITTLE_WORDS)


@cache
def _rows() -> dict[Place, dict[str, str]]:
    return {Place(row["code"], row["name"], row["within"]): row for row in read_data("places.csv")}


@cache
def _by_code() -> dict[str, Place]:
    return {
        code: place for place, row in _rows().items() for code in (place.code, *row["other_codes"].split())
    }


@cache
def _by_name() -> dict[str, tuple[Place, ...]]:
    found: dict[str, tuple[Place, ...]] = {}
    for place, row in _rows().items():
        for key in {_key(name) for name in (place.name, *row["other_names"].split("|"))} - {""}:
            found[key] = (*found.get(key, ()), place)
    return found


def _words(key: str) -> frozenset[str]:
    return frozenset(key.split()) - {"sar", "occupied"}


@cache
def _by_words() -> dict[frozenset[str], tuple[Place, ...]]:
    """For names in another order: "Korea DPR", "Hong Kong, China"."""
    return {_words(key): places for key, places in _by_name().items() if len(_words(key)) > 1}


def all_places() -> list[Place]:
    return list(_rows())


def places_named(name: str, codes: bool = True) -> tuple[Place, ...]:
    """Every place that has this name or code: none, one, or several for Georgia, Congo or Korea."""
    code = name.strip().upper().replace(".", "")
    if code in _SHORT_FORMS:  # first, so that the window opens on the UK before all the names are read
        return (_by_code()[code],)
    if found := _by_name().get(_key(name)):
        return found
    if codes and code in _by_code():
        return (_by_code()[code],)
    bare = re.sub(r"\s*(?:\[.*\]|\(?\d\)?|, including .*)$", "", name)  # less a footnote's mark
    return _by_name().get(_key(bare)) or _by_words().get(_words(_key(bare)), ())


def find_place(name: str, codes: bool = True) -> Place | None:
    """The place, if the name is known. Raises ``AmbiguousPlaceError`` if several have it."""
    found = places_named(name, codes)
    if len(found) > 1:
        raise AmbiguousPlaceError(name, found)
    return found[0] if found else None


def places_like(text: str) -> list[Place]:
    """What a few letters may be the start of, the likeliest first; failing that, what they may misspell."""
    typed, by_name = plain_words(text), _by_name()
    key = _key(text) or typed
    if not key:
        return []
    usual = [place for place in all_places() if plain_words(place.name).startswith(typed)]
    usual.sort(key=lambda place: place.name)
    starts = [name for name in by_name if name.startswith(key)]
    within = [name for name in by_name if all(f" {word}" in f" {name}" for word in key.split())]
    others = [place for name in (*starts, *within) for place in by_name[name]]
    is_code = text.isupper() or text.strip().upper() in _SHORT_FORMS
    found = [*places_named(text, codes=is_code), *usual, *places_named(text), *others]
    if not found:
        from difflib import get_close_matches

        found = [
            place for name in get_close_matches(key, by_name, 5, _NEAR_SPELLING) for place in by_name[name]
        ]
    return list(dict.fromkeys(found))


def places_among(labels: Collection[str], codes: bool = True) -> dict[str, Place]:
    """The places in a column. Company settles Georgia (beside Texas or Armenia) and Congo (beside the other)."""
    named = {label: places_named(label, codes) for label in labels}
    found = {label: places[0] for label, places in named.items() if len(places) == 1}
    certain = set(found.values())
    wholes = {place.within for place in certain} - {""}
    others = [place for place in certain if place.code not in wholes]
    for label in named.keys() - found.keys():
        left = [place for place in named[label] if place not in certain]
        if len(left) > 1:
            left = [place for place in left if any(place.within == other.within for other in others)]
        if len(left) == 1:
            found[label] = left[0]
    return found


@cache
def _wholes() -> dict[str, tuple[str, bool]]:
    """By the key of each part's name: the code of its whole, and whether that one's deaths include the part's."""
    return {
        _key(name): (row["whole"], row["deaths"] == "within")
        for row in read_data("place_parts.csv")
        for name in row["names"].split("|")
    }


def _upwards(code: str) -> list[str]:
    """The codes of a place and of all that it lies in, ending with its country's."""
    place = _by_code()[code]
    whole = _wholes().get(_key(place.name), (place.within,))[0]
    return [code, *(_upwards(whole) if whole else [])]


def _lesser_parts(labels: Iterable[str], codes: Collection[str]) -> dict[str, tuple[str, bool]]:
    """The wholes of labels such as London, beside the places with these codes. Many lands have a North East."""
    found = {label: _wholes()[_key(label)] for label in labels if _key(label) in _wholes()}
    found |= {label: (_NATIONS[label[0]], True) for label in labels if re.fullmatch(r"[EWSN]\d{8}", label)}
    countries = {_upwards(code)[-1] for code in codes}
    named = {whole for label, (whole, _) in found.items() if not _COMPASS.issuperset(_key(label).split())}
    return {
        label: (whole, is_within)
        for label, (whole, is_within) in found.items()
        if set(_upwards(whole)) & set(codes) or (whole in named and _upwards(whole)[-1] in countries)
    }


def parts_among(labels: Collection[str], places: Mapping[str, Place]) -> dict[str, Part]:
    """For those labels of which anything is known. ``places`` has the ones that are places."""
    by_code = {places[label].code: label for label in reversed(list(labels)) if label in places}

    def labels_of(codes: list[str]) -> tuple[str, ...]:
        return tuple(by_code[code] for code in codes if code in by_code)

    parts, others = {}, [label for label in labels if label not in places]
    for label, place in places.items():
        namesake = by_code[place.code]
        parts[label] = Part(labels_of(_upwards(place.code)[1:]), "" if namesake == label else namesake)
    for label, (whole, is_within) in _lesser_parts(others, by_code).items():
        codes = _upwards(whole)
        parts[label] = (
            Part(labels_of(codes)) if is_within else Part(labels_of(codes[1:]), by_code.get(whole, ""))
        )
    by_name = {_key(label): label for label in labels}
    for label in others:
        name = re.sub(r"^city | city$", "", _key(label))
        if label not in parts and name != _key(label) and name in by_name:
            parts[label] = Part((), by_name[name], is_known=False)
    return parts


def _first_name_in(text: str) -> tuple[Place, ...]:
    """The longest name wins: Papua New Guinea is not Guinea, nor New South Wales Wales."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"['’]|(?<=\b\w)\.", "", re.sub(r"['’]s\b", "", text)))
    for start, word in enumerate(words):
        if start and words[start - 1].casefold() == "new":  # New England is not England
            continue
        for end in range(min(len(words), start + _MOST_WORDS), start, -1):
            key = _key(" ".join(words[start:end]))
            is_telling = (len(key) >= _SHORTEST_NAME or not key.isascii()) and key not in _EVERYDAY_WORDS
            if key in _by_name() and is_telling:
                return _by_name()[key]
        if word in _SHORT_FORMS and not (word == "US" and text.isupper()):
            return (_by_code()[word],)
    return ()


def places_in_title(text: str) -> tuple[Place, ...]:
    """The first place that a title mentions: none, one, or several if its name is ambiguous."""
    text = text[:_LONGEST_TITLE]
    return places_named(text, codes=False) or _first_name_in(text)


def places_in_file_name(name: str) -> tuple[Place, ...]:
    """Likewise for ``LifeTableKenya2020.csv``, ``uk_deaths.xlsx`` or ``SWE.fltper_1x1.txt``."""
    stem = spaced(PurePath(name).stem)
    if found := places_in_title(re.sub(r"[\d_.]", " ", stem)):
        return found
    words = re.findall(r"[A-Za-z]+", stem)
    for start, word in enumerate(words):
        is_code = word.isupper() and len(word) >= len("SWE") and word not in _EVERYDAY_CODES
        for code in ("_".join(words[start : start + 2]), word):  # GBR_SCO before GBR
            if (is_code or word.upper() in _SHORT_FORMS) and code.upper() in _by_code():
                return (_by_code()[code.upper()],)
    return ()


def place_mentioned(
    titles: Iterable[str], file_name: str = "", footnotes: Iterable[str] = ()
) -> Place | None:
    """The place that a table is about: the first that is mentioned, unless its name is ambiguous."""
    mentions = [
        *map(places_in_title, titles),
        places_in_file_name(file_name),
        *map(places_in_title, footnotes),
    ]
    first = next(filter(None, mentions), ())
    return first[0] if len(first) == 1 else None
