"""The sex in a label, and the name that is left of a label once its age, sex and time are taken out."""

import re
from collections.abc import Collection, Mapping, Sequence

from qalygui.files.importing.cells import age_of
from qalygui.files.importing.layout import UNKNOWN
from qalygui.parsing.headings import AGE_HEADING, band_in, heading_role
from qalygui.parsing.periods import is_period, moments_among, without_period
from qalygui.parsing.sexes import lettered_sexes, sex_in, sexes_among, without_sex
from qalygui.parsing.words import fold, is_total, spaced

SEX_MEANINGS = {
    "male": "males",
    "female": "females",
    "both": "both sexes together",
    UNKNOWN: "of unknown sex",
}
TABLE_NUMBER = re.compile(r"^tab\w*\.? ?\S{0,2}\d\S*", re.IGNORECASE)


def read_sexes(levels: Sequence[str], name: str, meanings: Mapping[str, str] = {}) -> list[str]:
    """``male``, ``female``, ``persons`` or ``unknown``; nothing for a level that does not say."""
    texts = [spaced(meanings.get(level, level)) for level in levels]
    found = {text: sex for text, (sex, _) in lettered_sexes(texts).items()}
    found |= sexes_among([text for text in texts if text], name if heading_role(name) == "sex" else "sex")
    return [found.get(text, "") for text in texts]


def rests(levels: Sequence[str], taken: Collection[str], name: str = "") -> list[str]:
    """``taken`` has the roles of the other labels that share these cells."""
    found = _without_ages(levels) if "age" in taken else list(levels)
    if "year" in taken:
        moments = moments_among([level for level in levels if level], name)
        found = [
            "" if level in moments or is_period(level) or is_total(level) else without_period(rest)
            for level, rest in zip(levels, found, strict=True)
        ]
    if "sex" in taken:
        lettered = lettered_sexes(found)
        found = [
            lettered[rest][1] if rest in lettered else _without_sex(spaced(rest)) if sex else rest
            for rest, sex in zip(found, read_sexes(found, ""), strict=True)
        ]
    return found


def _without_sex(text: str) -> str:
    rest = without_sex(text) if sex_in(text) else ""
    return "" if rest.isdecimal() else rest  # a code, or a footnote's mark


def _without_ages(levels: Sequence[str]) -> list[str]:
    """A total takes the rest of its neighbours' headings, so that it is of their set."""
    found: list[str | None] = []
    for level in levels:
        inside = band_in(level)
        found.append(inside[1] if inside else sex_in(level) if age_of(level) else None)
    known = [rest for rest in found if rest is not None] or [""]
    last = known[0]
    for at, level in enumerate(levels):
        if found[at] is None:
            found[at] = max((rest for rest in known if rest and rest in level), key=len, default=last)
        last = found[at] or ""
    return [rest or "" for rest in found]


def section_name(text: str) -> str:
    """What is left of a banner says which table follows, unless it only announces the ages."""
    text = TABLE_NUMBER.sub("", text).strip("0123456789 ")
    return (
        ""
        if AGE_HEADING.match(fold(text)) or re.fullmatch(r"(?i)(?:deaths )?by age(?: groups?)?", text)
        else text
    )
