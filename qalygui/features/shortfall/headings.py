"""What the headings of a table of cases say that each column holds."""

import re
from collections.abc import Sequence

import numpy as np

from qalygui.features.shortfall.measures import heading_of, holds_life_years, words_of
from qalygui.files.importing.guessing.finding import numeric_columns
from qalygui.files.importing.guessing.measures import Sheet, described
from qalygui.files.importing.layout import FIGURES, Label, Table
from qalygui.files.importing.pages import Page

FIGURE_ROLES = {
    "remaining": "Remaining QALYs",
    "age": "Age",
    "female_share": "Female share",
    "male_share": "Male share",
}
_MOST_WORDS = 8
_RESULTS = {"expected", "general", "shortfall", "absolute", "proportional", "incremental", "gained", "gain"}
_NOT_A_MEAN = {"sd", "se", "min", "max", "lower", "upper", "range", "ci"}
_NOT_A_SHARE = {"n", "number", "count"}
_WORDS = {
    "remaining": {"remaining", "qaly", "qalys"},
    "draw": {"draw", "iteration", "iter", "simulation", "sim", "run", "replicate"},
    "female_share": {"female", "females", "women"},
    "male_share": {"male", "males", "men"},
    "case": {"case", "cases", "subgroup", "subgroups", "group", "name", "scenario", "population", "analysis"},
    "age": {"age"},
}
"""In the order in which they are tried, so that “Age group” names the case."""
_OTHER_OUTPUTS = {
    *("cost", "costs", "icer", "nmb", "inmb", "nhb", "daly", "dalys"),
    *("incremental", "inc", "incr", "delta", "diff", "difference", "gain", "gained"),
    *("expected", "shortfall", "sd", "se"),
}
_OF_PATIENTS = {
    "age",
    "mean",
    "start",
    "baseline",
    "years",
    "female",
    "male",
    "share",
    "proportion",
    "percent",
}
_EFFECTS = re.compile(r"effects?[ ._]?\d+", re.IGNORECASE)
"""The word of tools for the value of information."""
_MEASURE = re.compile(r"(?<![^\W_])(?:total|remaining|qalys?)(?![^\W_])", re.IGNORECASE)


def role_of(heading: str) -> str:
    words = set(words_of(heading_of(heading).name))
    if {"quality", "adjusted"} <= words:
        words = words - {"quality", "adjusted", "life", "year", "years"} | {"qalys"}
    if len(words) > _MOST_WORDS or words & (_RESULTS | _NOT_A_MEAN):
        return ""
    role = next((role for role, known in _WORDS.items() if words & known), "")
    if role.endswith("share") and words & _NOT_A_SHARE:
        return ""
    if role == "remaining" and words & {"years", "ly", "lys", "le"}:
        return ""
    return role


def case_named(heading: str) -> str:
    """``QALYs: under 65`` names the case ``under 65``."""
    name = " ".join(_MEASURE.sub("", heading_of(heading).name).split()).strip(" _.,:-–")
    return name[1:-1] if name.startswith("(") and name.endswith(")") else name


def _name_among(texts: Sequence[str]) -> str:
    """The nearest heading that gives a role, which a row of units does not."""
    named = [text for text in texts if heading_of(text).name]
    return next(filter(role_of, named), named[0] if named else "")


def roles_of(sheet: Sheet) -> dict[int, str]:
    """A heading that is a role's own name outranks others. What is no QALYs is read only to be refused."""
    names = {n: _name_among(one.texts) for n, one in sheet.columns.items()}
    roles = {n: role_of(name) for n, name in names.items() if not holds_life_years(sheet.columns[n].texts)}
    exact = {n for n, role in roles.items() if words_of(heading_of(names[n]).name) == role.split("_")}
    outranked = {roles[n] for n in exact} | ({"male_share"} if "female_share" in roles.values() else set())
    found = {n: role for n, role in roles.items() if role in FIGURE_ROLES and role not in outranked}
    found |= {n: roles[n] for n in exact if roles[n] in FIGURE_ROLES}
    if "remaining" not in found.values():
        unsuited = (
            n for n, one in sheet.columns.items() if n not in roles or (any(one.texts) and not names[n])
        )
        found |= dict.fromkeys(unsuited, "remaining")
    return found


def _draws_label(page: Page, table: Table) -> Label | None:
    """By its heading; or, as R and pandas write it, a first column without one that counts up."""
    counts = [page.text(row, 0) for row in (table.first, table.first + 1)]
    is_counted = (
        table.headings and not page.text(table.headings[-1], 0) and counts in (["0", "1"], ["1", "2"])
    )
    named = (label._replace(fill=False) for label in table.labels if label.role == "draw" and label.columns)
    return next(named, Label("Draw", "draw", (0,)) if is_counted else None)


def _case_columns(page: Page, table: Table, draws: Label | None, are_draws: bool) -> list[int]:
    """Those of a table of draws with a column for each case; none if its cases run down the rows."""
    headed = {
        c: t
        for row in table.headings
        for c, t in page.line(row).items()
        if not draws or c not in draws.columns
    }
    numeric = numeric_columns(page, np.arange(table.first, table.last + 1), range(page.width), None)
    has_patients = any(role_of(text) and {*words_of(text)} <= _OF_PATIENTS for text in headed.values())
    if has_patients or len(headed) < 2 or headed.keys() - set(numeric):
        return []
    columns = described(page, table._replace(figures=dict.fromkeys(headed, FIGURES))).columns
    outputs = [column for column, text in headed.items() if _OTHER_OUTPUTS.isdisjoint(words_of(text))]
    outputs = [column for column in outputs if not holds_life_years(columns[column].texts)] or outputs
    of_qalys = [c for c in outputs if role_of(headed[c]) == "remaining" or _EFFECTS.fullmatch(headed[c])]
    cases = of_qalys or (outputs if draws or are_draws else [])
    is_one = len({case_named(headed[column]) for column in cases}) == 1 and not case_named(headed[cases[0]])
    return sorted(cases) if len(cases) > 1 and not is_one else []


def amended(are_draws: bool, page: Page, table: Table) -> Table:
    """Among draws, a row without a name is of the case above it. ``are_draws`` is the user's word for it."""
    draws = _draws_label(page, table)
    own = [draws] if draws else []
    if cases := _case_columns(page, table, draws, are_draws):
        labels = (*own, Label("Case", "case", rows=table.headings[-1:]))
        return table._replace(figures=dict.fromkeys(cases, "remaining"), labels=labels)
    if are_draws and page.width == 1:
        return table._replace(figures={0: "remaining"}, labels=())
    others = [
        one for one in table.labels if one.role != "draw" and not (draws and one.columns == draws.columns)
    ]
    others.sort(key=lambda one: words_of(one.name) != ["case"])
    if all(one.role != "case" for one in others) and (first := next((o for o in others if o.columns), None)):
        others = [one._replace(role="case") if one is first and not draws else one for one in others]
    own += [one._replace(fill=bool(draws)) if one.role == "case" else one for one in others]
    return table._replace(labels=tuple(own))
