"""One run of figures by age for each sex, of which life tables and norms are made."""

from dataclasses import dataclass
from typing import NamedTuple

from qalygui.analysis.data.source import Source
from qalygui.errors import InputError
from qalygui.files.importing import sets
from qalygui.files.importing.citing import source_of
from qalygui.files.importing.questions import Chooser, Question, meaning_of
from qalygui.files.importing.reader.ages import MEANINGS
from qalygui.files.importing.reader.cells import flags
from qalygui.files.importing.reader.long import LEFT_OUT, Long, key
from qalygui.files.importing.reader.names import SEX_MEANINGS
from qalygui.files.importing.reader.repeats import without_repeats
from qalygui.files.importing.years import chosen_periods
from qalygui.parsing.bands import Band
from qalygui.parsing.gaps import is_gap
from qalygui.parsing.periods import latest

SEXES = ("male", "female", "persons")


class Entry(NamedTuple):
    band: Band
    cell: str
    position: int
    """Its row in the series' frame."""
    value: float | None
    """None for a gap."""


@dataclass(frozen=True)
class Series:
    long: Long

    def where(self, position: int | None = None) -> str:
        return self.long.where(position)

    def entries(self) -> list[Entry]:
        """In order of age."""
        entries = []
        cells = self.long.frame[["age", "figure", "mark", "table", "row", "column"]].to_numpy()
        pages = {number: self.long.files.page(self.long.layout.tables[number]) for number in {*cells[:, 3]}}
        for at, (age, figure, mark, table, row, column) in enumerate(cells):
            if not is_gap(mark or None):
                raise InputError(f"{self.where(at)}: “{mark}” is not a number. Correct that cell.")
            entries.append(
                Entry(age.band, pages[table].text(row, column), at, None if figure != figure else figure)
            )
        return sorted(entries, key=lambda entry: (entry.band.low, entry.band.high is None, entry.band.high))

    def figures(self) -> list[tuple[Band, float]]:
        """The cells that are numbers, for judging a series by its shape."""
        known = self.long.frame.dropna(subset="figure")
        return sorted(
            zip((age.band for age in known["age"]), known["figure"], strict=True),
            key=lambda pair: pair[0].low,
        )


def chosen_series(long: Long, chooser: Chooser, must_know_sex: bool) -> tuple[dict[str, Series], str]:
    """One set and period, by ``male``, ``female`` or ``persons``; and the period."""
    sets.one_set(long, may_be_added=False)
    long, period = _of_one_period(long, chooser)
    by_sex = _by_sex(_with_ages(long, chooser), chooser, must_know_sex)
    return {
        sex: Series(without_repeats(own, ["when"], chooser, False)) for sex, own in by_sex.items()
    }, period


def _with_ages(long: Long, chooser: Chooser) -> Long:
    for age in long.present("age"):
        choice = meaning_of(age.of, age.label, MEANINGS, chooser.meaning(age.of, age.label))
        if age.is_given:
            chooser.offer(choice)
        if age.is_aged:
            continue
        own = long.take(long["age"] == age)
        if age.kind == "unread" and age.label and own["figure"].notna().any():
            raise Question(f"{own.where(0)}: “{age.label}” can't be read as an age band.", choice)
        if own["figure"].notna().any():
            chooser.note(f"{own.where(0)}: “{age.label}” is no age band, and is left out.")
    if not long.is_aged.any():
        raise InputError(f"{long.name()}: none of these figures has an age.")
    return long.leave(~long.is_aged, LEFT_OUT)


def _of_one_period(long: Long, chooser: Chooser) -> tuple[Long, str]:
    """By default the latest that has both sexes."""
    known = long.frame.dropna(subset="figure")
    pairs = {
        (when.period, sex) for when, sex in known[["when", "sex"]].drop_duplicates().to_numpy() if when.period
    }
    sexes = {period: {sex for own, sex in pairs if own == period} for period, _ in pairs}
    if not sexes:
        return long, chooser.answer("year")
    if sorted(map(sorted, sexes.values())) == [["female"], ["male"]] and not chooser.answer("year"):
        period = " and ".join(sorted(sexes))
        chooser.doubt(f"The two sexes' figures are for different periods: {period}.")
        return long, period
    most = max(len(own & {"male", "female"}) for own in sexes.values())
    default = latest([period for period, own in sexes.items() if len(own & {"male", "female"}) == most])
    [period] = chosen_periods(sexes, [default], chooser, may_be_added=False)
    is_undated = flags(long["when"], lambda when: not when.period) & ~long["sex"].isin(sexes[period])
    long = long.take(flags(long["when"], lambda when: when.period == period) | is_undated)
    if remarks := [when.remark for when in long.present("when") if when.remark]:
        chooser.doubt(f"The file marks this period as “{remarks[0]}”, so its figures may be incomplete.")
    return long, period


def _by_sex(long: Long, chooser: Chooser, must_know: bool) -> dict[str, Long]:
    """Figures that name no sex are taken as the user says."""
    groups = {sex: long.take(long["sex"] == sex) for sex in long.present("sex") if sex != "unknown"}
    odd = [sex for sex in groups if sex and sex not in SEXES]
    if odd and not {"male", "female"} <= groups.keys():
        name = next(label.name for label in long.layout.labels() if label.role == "sex" and label.columns)
        raise Question(f"{long.name()}: “{odd[0]}” names no sex.", meaning_of(name, odd[0], SEX_MEANINGS))
    if not groups:
        raise InputError(f"{long.where()}: these figures are for people of unknown sex only.")
    if list(groups) == [""]:
        why = "The file does not say which sex its figures are for."
        sex = chooser.pick("sex", "Sex", ["both", "male", "female"], "" if must_know else "both", why)
        return {"persons" if sex == "both" else sex: groups[""]}
    if "" in groups and len(groups) == 2 and "persons" not in groups:
        raise InputError(f"{groups[''].where()} does not say which sex it is for. Give that table its sex.")
    groups = {"persons": groups[""], **groups} if "" in groups else groups
    groups = {sex: groups[sex] for sex in SEXES if sex in groups}
    if (answer := chooser.answer("sex")) in SEXES[:2] and answer not in groups:
        held = " and ".join("both sexes together" if sex == "persons" else f"{sex}s" for sex in groups)
        raise InputError(f"The file has no figures for {answer}s, only for {held}.")
    sex = chooser.pick("sex", "Sex", ["both", *(sex for sex in SEXES[:2] if sex in groups)], "both")
    return groups if sex == "both" else {sex: groups[sex]}


def companion(one: Series, everything: Long, measure: str) -> Series | None:
    """The figures of another measure for the same people: the nearest with the most labels in common."""
    own, others = one.long.frame.iloc[0], everything.take(everything["measure"] == measure)
    is_dated = flags(others["when"], lambda when: when.period in (own["when"].period, ""))
    others = others.take((others["sex"] == own["sex"]) & is_dated & others.is_aged)
    if not len(others):
        return None
    for name, label in everything.labels.items():
        is_same = others.label(name) == own[key(name)]
        if is_same.any():
            others = others.take(is_same)
        elif label.role == "area" and any(others.present(key(name))):
            return None
    distance = (others["column"] - own["column"]).map(lambda step: abs(step) + 1000 * (step < 0))
    nearest = (
        others.frame.assign(distance=distance).sort_values("distance", kind="stable").drop_duplicates("age")
    )
    return Series(others.take(others.frame.index.isin(nearest.index)))


def series_source(used: dict[str, Series], period: str, chooser: Chooser) -> Source:
    """Each sex has its own where they come from different files."""

    def of(series: dict[str, Series]) -> Source:
        first = next(iter(series.values())).long
        source = source_of(
            first, sets.named_levels(first), period, chooser, [o.long for o in series.values()]
        )
        cells = (
            f"{'both sexes' if sex == 'persons' else f'{sex}s'} {o.long.cell_range()}"
            for sex, o in series.items()
        )
        return source._replace(cells=", ".join(cells))

    if used.keys() == {"male", "female"} and len({one.long.pages()[0].file for one in used.values()}) > 1:
        return Source().with_parts({sex: of({sex: one}) for sex, one in used.items()})
    return of(used)
