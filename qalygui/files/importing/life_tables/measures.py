"""What a life table's figures are and what they are out of, by their labels and their shape."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from qalygui.errors import InputError
from qalygui.files.importing.layout import FIGURES
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.series import Series
from qalygui.parsing.bands import Band
from qalygui.parsing.measures import (
    IN_THOUSANDS,
    agreed_measure,
    measure_of,
    measures_in,
    scale_in,
)
from qalygui.parsing.words import fold

MEASURES = {
    "q": "Probabilities of dying (qx)",
    "l": "Survivors (lx)",
    "m": "Death rates (mx)",
    "p": "Probabilities of surviving (px)",
    "deaths": "Deaths and population",
}
FLAGS = {"q": "qx", "l": "lx", "m": "mx", "p": "px", "deaths": "population"}
NEEDED = (
    "A life table needs probabilities of dying (qx), rates (mx), survivors (lx), or deaths and population."
)
_UNLABELLED = "The file does not say whether its figures are probabilities of dying or death rates."
RISING = "rising"
_SCALES = (1, 100, 1000, 10_000, 100_000)

Figures = Sequence[tuple[Band, float]]


def shape_of(figures: Figures) -> str:
    """``l`` for survivors, ``rising`` for q or m, else nothing."""
    values = [value for _, value in figures]
    if len(values) < 3 or min(values) < 0:
        return ""
    falls = all(a >= b for a, b in pairwise(values))
    if (
        falls
        and figures[0][0].low == 0
        and values[0] in (1, *_SCALES[1:], 1e6, 1e7)
        and values[-1] < values[0] * 0.7
    ):
        return "l"
    middle = [value for band, value in figures if 30 <= band.low < 55]
    old = [value for band, value in figures if 65 <= band.low <= 90]
    if middle and old and 0 < median(middle) * 3 < median(old):
        steps = [b >= a for a, b in pairwise(old)]
        late = [value for band, value in figures if 85 <= band.low <= 100]
        if sum(steps) >= 0.75 * len(steps) and (not late or late[-1] >= 0.6 * max(old)):
            return RISING
    return ""


def measure_by_shape(measure: str, one: Series, chooser: Chooser) -> str:
    """Survivors can be told by their shape. Probabilities and rates can't, so a title or the user must say."""
    shape, words = shape_of(one.figures()), one.long.headings()
    if measure == "p" and shape == "l":  # the chance of surviving from birth, and not for one more year
        return "l"
    if measure != FIGURES:
        return measure
    if not (shape or chooser.answer("measure")):
        raise InputError(f"{one.where()}: the figures by age are not mortality. {NEEDED}")
    page = one.long.pages()[0]
    stated = agreed_measure(one.long.titles()) or agreed_measure([page.sheet, page.file.rpartition(".")[0]])
    is_rate = "rate" in (*map(measure_of, words), stated) and one.figures()[-1][1] != 1
    default = "l" if shape == "l" else stated if stated in ("q", "m") else "m" * is_rate
    options = {FLAGS[key]: MEASURES[key] for key in ("q", "m", *("lp" if shape != RISING else ()))}
    chosen = chooser.pick("measure", "Figures", options, FLAGS.get(default, ""), _UNLABELLED)
    if not chooser.answer("measure"):
        chooser.note(f"The figures are read as {options[chosen][0].lower()}{options[chosen][1:]}.")
    return chosen[0]


def in_thousands(one: Series, measure: str) -> bool:
    """Whether its headings, or a title that speaks of nothing else, say that these counts are thousands."""
    titles = (
        title
        for title in one.long.titles()
        if len(title) < 200 and measures_in(title) & {"deaths", "population"} <= {measure}
    )
    return any(IN_THOUSANDS.search(fold(text)) for text in (*one.long.headings(), *titles))


def settle_survival_scale(values: Sequence[float], chooser: Chooser) -> int:
    """What px is out of. Most ages' survival is nearly certain, so the figures themselves tell."""
    scale = next((scale for scale in _SCALES if median(values) <= scale), 1)
    if scale != 1:
        chooser.note(f"The figures are per {scale:,}, to judge by their size, and were divided by it.")
    return scale


def settle_scale(one: Series, figures: Figures, measure: str, chooser: Chooser) -> int:
    """What q or m is out of: 1, 1,000 or 100,000. A heading is believed where the numbers bear it out."""
    known = next((choice.chosen[0] for choice in chooser.choices if choice.key == "per"), "")
    texts = (*one.long.headings(), *one.long.titles())
    stated = next(filter(None, map(scale_in, texts)), None)
    values = [value for _, value in figures]
    ceiling = 1 if measure == "q" else 1.5
    ratios = []
    for (band, value), (following, _) in pairwise(figures):
        if 60 <= band.low <= 90:
            width = following.low - band.low
            typical = 0.025 * math.exp(0.09 * (band.low + width / 2 - 70))
            ratios.append(value / (-math.expm1(-typical * width) if measure == "q" else typical))
    ratio = median(ratios) if ratios else 0
    if ratio:
        nearest = min(_SCALES, key=lambda scale: abs(math.log(ratio / scale)))
        fits = stated and 1 / 6 < ratio / stated < 6
        default = stated if fits else 1 if ratio < 12 else nearest if nearest in (1000, 100_000) else None
    else:
        default = stated if stated and max(values) > ceiling else 1 if median(values) <= ceiling else stated
    if known and default in (None, int(known)):
        return int(known)
    options = [str(scale) for scale in _SCALES if scale == default or max(values) <= scale * ceiling]
    why = "The figures are above 1, and the file does not say what they are out of."
    default = default or (int(options[0]) if len(options) == 1 else None)
    scale = int(chooser.pick("per", "Out of", options or ["1"], str(default or ""), why))
    if scale != 1:
        judged = "" if scale == stated or chooser.answer("per") else ", to judge by their size"
        chooser.note(f"The figures are per {scale:,}{judged}, and were divided by it.")
    return scale
