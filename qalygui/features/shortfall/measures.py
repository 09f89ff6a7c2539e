"""What a column's headings say of its figures: whether they are life years, and how they were discounted."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qalygui.analysis.data.parameters import Steps
from qalygui.errors import InputError
from qalygui.features.shortfall.entry_rates import discounting
from qalygui.parsing.numbers import percent_text
from qalygui.parsing.words import plain_words, spaced


def _pattern(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])(?:{alternatives})(?![^\W\d_])", re.IGNORECASE)


_DISCOUNT = r"disc(?:ount(?:ed|ing)?)?|dsc|(?:ver|ge)disconteerde?|(?:ned)?diskonterte?"
_NOT = r"un|non|not|no|without|w/o|zero|before|pre|on|niet|u|ikke"
_UNDISCOUNTED = _pattern(rf"(?:{_NOT})[\W_]*(?:{_DISCOUNT})|undis")
_DISCOUNTED = _pattern(rf"(?:{_DISCOUNT})(?:[\W_]rate)?|present[\W_]value|n?pv")
_LETTERS = re.compile(r"(?i:(qalys?))[_.](u|ud|nd|d)$|(?<![^\W_])(u|ud|nd|d)[_.]?(?i:(qalys?))")
_RATE = re.compile(r"(?:\bat\b|@|=)?\s*(\d+(?:[.,]\d+)?)\s*%(?:\s*(?:per (?:year|annum)|a year|p\.?a\b\.?))?")
_ANSWER = re.compile(r"\s*[:=]\s*(?:no|none|off|false|0)\s*\)?$", re.IGNORECASE)
_MOST_RATE = 0.1

QALY_WORDS = {"qaly", "qalys", "quality"}
MEASURE_WORDS = {"total", "mean", "remaining", "qaly", "qalys"}
_LIFE_YEARS = {"ly", "lys", "lyg", "lygs", "dly", "dlys", "le", "lifeyear", "lifeyears", "survival"}
_TIMES = {"year", "years", "yrs", "months", "expectancy", "span", "lifespan"}


def words_of(heading: str) -> list[str]:
    return plain_words(spaced(heading)).split()


def names_life_years(heading: str) -> bool:
    words = set(words_of(heading))
    is_time_left = words & {"life", "remaining"} and words & _TIMES
    return bool(words & _LIFE_YEARS or is_time_left) and not words & QALY_WORDS


class Heading(NamedTuple):
    name: str
    """Without its words on discounting."""
    is_discounted: bool | None = None
    """None where it does not say."""
    rate: float | None = None

    @property
    def quantity(self) -> tuple[str, ...]:
        """Columns that share this differ only in their discounting."""
        return tuple(word for word in words_of(self.name) if word not in MEASURE_WORDS)

    def fit(self, rates: Steps) -> int:
        """Below 0 if it is at another rate; else higher, the more plainly it is at this one."""
        if self.is_discounted is None:
            return 0
        if self.is_discounted != any(rates.values):
            return -1
        if self.rate is None:
            return 1
        return 2 if abs(self.rate - rates.values[0]) < 1e-9 else -1


def _spelt_out(match: re.Match[str]) -> str:
    """``dQALY`` is discounted, and ``qaly_u`` is not."""
    letters = match[2] or match[3]
    return f"{match[1] or match[4]} {'discounted' if letters == 'd' else 'undiscounted'} "


def heading_of(text: str) -> Heading:
    rest, undiscounted = _UNDISCOUNTED.subn(" ", spaced(_LETTERS.sub(_spelt_out, text)))
    rest, discounted = _DISCOUNTED.subn(" ", rest)
    if discounted and _ANSWER.search(rest):  # “Discounting: none”
        rest, discounted, undiscounted = _ANSWER.sub("", rest), 0, 1
    rate, others = None, set(words_of(_RATE.sub(" ", rest)))
    percents = [float(found.replace(",", ".")) / 100 for found in _RATE.findall(rest)]
    if (
        len(percents) == 1
        and percents[0] <= _MOST_RATE
        and (discounted or (others and others <= MEASURE_WORDS))
    ):
        rate, rest = percents[0], _RATE.sub(" ", rest)
    if not (discounted or undiscounted) and rate is None:
        return Heading(text)
    name = " ".join(re.sub(r"[\s,;:]+(?=[)\]])|[(\[][\s,;:]*[)\]]", "", rest).split()).strip(" _.,:;-–")
    if undiscounted and discounted:
        return Heading(name)
    return Heading(name, not undiscounted and rate != 0, rate)


def heading_among(texts: Sequence[str]) -> Heading:
    """``texts`` are all that is said of a column, its own heading first. Any may say how it was discounted."""
    headings = [heading_of(text) for text in texts if "cost" not in text.casefold() or _speaks_of_qalys(text)]
    name = next((one.name for one in headings if one.name), "")
    return next((one for one in headings if one.is_discounted is not None), Heading(""))._replace(name=name)


def _speaks_of_qalys(text: str) -> bool:
    return bool(QALY_WORDS & set(words_of(text)))


def holds_life_years(texts: Sequence[str]) -> bool:
    """By the nearest of its headings that names a measure."""
    return next((names_life_years(t) for t in texts if _speaks_of_qalys(t) or names_life_years(t)), False)


def best_columns(said: Mapping[int, Sequence[str]], rates: Steps) -> list[int]:
    """Of columns that differ only in their discounting, the one that suits the rate."""
    headings = {column: heading_among(texts) for column, texts in said.items()}
    best: dict[tuple[str, ...], int] = {}
    for one in headings.values():
        best[one.quantity] = max(one.fit(rates), best.get(one.quantity, -1))
    return [column for column, one in headings.items() if one.fit(rates) == best[one.quantity]]


def refuse_unsuitable(where: str, texts: Sequence[str], rates: Steps) -> None:
    """A shortfall takes the remaining QALYs from the expected, so both must be QALYs, at one rate."""
    if holds_life_years(texts):
        raise InputError(
            f"{where} holds life years, and a shortfall is in QALYs. Give the model's QALYs with current "
            f"treatment, {discounting(rates)}."
        )
    heading = heading_among(texts)
    if heading.fit(rates) < 0:
        said = "discounted" if heading.is_discounted else "undiscounted"
        said += f" at {percent_text(heading.rate)}" if heading.rate else ""
        raise InputError(
            f"{where} is headed as {said}, but the expected QALYs are {discounting(rates)}, so the shortfall "
            f"would be wrong. Give the model's QALYs {discounting(rates)}, or choose the agency or the rate that "
            "these are for. If the heading is wrong, correct it."
        )
