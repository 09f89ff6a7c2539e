"""What a heading in a table of groups says that its column holds."""

import re

from qalygui.parsing.sexes import SEX_HEADING, sex_in, without_sex
from qalygui.parsing.words import fold

_LONGEST_HEADING = 120
_LE = r"(?:life ?expectancy|\ble\b)"
_NOT_A_VALUE = re.compile(
    r"\b(?:lower|upper|[lu]?c[il]|[lu]cl|se|sd|confidence|standard|margin|difference|gap|ratio|change|notes?)\b"
)
_OTHER_AGE = re.compile(r"\b(?:at|age|aged) (?:age )?[1-9]\d?\b|\b(?:le|dfle|qale|hle) ?[1-9]\d?\b")
_ROLES = {
    "rank": r"^rank(?: ?\(.*\))?$",
    "scaled": r"^scaled?\b",
    "life_table": r"^life ?table$",
    "factor": r"\bfactor\b",
    "qale": rf"\bqale\b|quality.adjusted {_LE}",
    "dfle": r"\bdfle\b|disability.free",
    "hle": rf"\bhle\b|\bhale\b|healthy {_LE}",
    "mapped_le": rf"mapped.*{_LE}|{_LE}.*mapped",
    "le": rf"{_LE}|^e ?\(?0\)?$",
    "deaths": r"^(?:(?:number|no\.?) of |total )?deaths$",
    "share": r"^(?:group |total )?(?:size|n|weight|people|persons|count)$|\b(?:pop|population|share|proportion)\b",
    "group": r"^(?:(?:sub|social |population )?groups?(?: name)?|name|label|category)$",
    "order": r"\b(?:[a-z]?imd|eimd|seifa|irsd|nzdep|ses|svi|income|wealth|rank)(?![a-z])"
    r"|deprivation|(?:quint|dec|quart|tert)ile",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}


def role_of(heading: str) -> str:
    """A key of the table of groups; ``order`` for a numbering of unknown direction; ``hle``; or nothing."""
    folded = fold(heading)
    if len(heading) > _LONGEST_HEADING or _NOT_A_VALUE.search(folded) or _OTHER_AGE.search(folded):
        return ""
    if SEX_HEADING.fullmatch(folded):
        return "sex"
    plain = fold(without_sex(heading)) if sex_in(heading) in ("male", "female") else folded
    role = "group" if _PATTERNS["group"].search(plain) else ""
    role = role or next((role for role, pattern in _PATTERNS.items() if pattern.search(plain)), "")
    return "" if role == "share" and re.search(r"\bfree\b|health|disab|death", plain) else role
