"""Quality-of-life norms by age band."""

from statistics import median

from qalygui.analysis.data.norm_sets import FULL_HEALTH, YOUNGEST, Figures, covering_all_ages
from qalygui.errors import InputError
from qalygui.files.importing import sets
from qalygui.files.importing.banded import partition, same_bands
from qalygui.files.importing.imported import Imported
from qalygui.files.importing.layout import FIGURES
from qalygui.files.importing.questions import Chooser
from qalygui.files.importing.reader.long import USED, Long
from qalygui.files.importing.series import Series, chosen_series, companion, series_source
from qalygui.parsing.bands import Band


def read_norms(everything: Long, chooser: Chooser, result: Imported) -> None:
    sets.offer_kept(everything, chooser, may_be_added=False)
    norms = everything.take(everything["measure"].isin(["norm", FIGURES]))
    if not len(norms):
        raise InputError(
            "No column by age holds quality-of-life norms, which are figures near 0.8 and at most 1."
        )
    used, period = chosen_series(norms, chooser, must_know_sex=False)
    published = {sex: _figures(one, chooser) for sex, one in used.items()}
    same_bands(published, norms.name())
    result.banded = _covering_all_ages(published, chooser)
    for sex, one in used.items():
        one.long.account(USED)
        if errors := companion(one, everything, "se"):
            by_start = {band.low: value / _scale(one) for band, value in errors.figures()}
            result.errors[sex] = {band: by_start[band.low] for band in published[sex] if band.low in by_start}
            errors.long.account(USED)
            chooser.note("The standard errors were kept.")
    result.source = series_source(used, period, chooser)


def _scale(one: Series) -> int:
    return 100 if median(value for _, value in one.figures()) > 40 else 1


def _figures(one: Series, chooser: Chooser) -> dict[Band, float]:
    entries = one.entries()
    given = [row for row, entry in enumerate(entries) if entry.value is not None]
    if not given:
        raise InputError(f"{one.where()}: there are no figures here.")
    entries, scale = partition(one, entries[given[0] : given[-1] + 1], chooser), _scale(one)
    for entry in entries:
        if entry.value is None or not 0.1 <= entry.value / scale <= 1:
            found = "missing" if entry.value is None else f"{entry.value:g}"
            raise InputError(
                f"{one.where(entry.position)}: the norm for {entry.band.label()} is {found}, but a "
                "population's quality of life is near 0.8 and at most 1. Correct it, or choose other figures."
            )
    if scale == 100:
        chooser.doubt(
            "The figures are on a 0–100 scale, and were divided by 100. If they are EQ VAS scores, "
            "they are not the index values that QALYs need."
        )
    return {entry.band: round((entry.value or 0) / scale, 15) for entry in entries}


def _covering_all_ages(by_sex: Figures, chooser: Chooser) -> Figures:
    fill = YOUNGEST
    if first := next(iter(next(iter(by_sex.values())))).low:
        fill = chooser.pick(
            "fill-young", f"Ages {Band(0, first - 1).label()}", [YOUNGEST, FULL_HEALTH], YOUNGEST
        )
    figures, notes = covering_all_ages(by_sex, fill)
    for text, severity in notes:
        chooser.note(text, severity)
    return figures
