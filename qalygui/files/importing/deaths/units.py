"""Whether figures are deaths at all; and counts, shares or percentages."""

from qalygui.analysis.data.table import DeathsUnit
from qalygui.errors import InputError
from qalygui.files.importing.citing import unread_columns
from qalygui.files.importing.deaths.figures import deaths_of
from qalygui.files.importing.questions import Chooser, listing
from qalygui.files.importing.reader.long import Long, key
from qalygui.parsing.bands import Band
from qalygui.parsing.measures import agreed_measure, is_plain, measure_of
from qalygui.parsing.words import Words, fold, is_total

_VIOLENT = Words(r"suicides?|homicides?|killed")
_ARE_RATES = Words(r"(?:figures|values|numbers|data)(?: shown)? are (?:\S+ ){0,2}(?:rates|per 1)\S*")
_NOT_COUNTS = ("population", "rate", "m", "q")
_UNITS = {"counts": "numbers of deaths", "shares": "shares of one total"}
BySex = dict[str, dict[Band, float]]


def counted(everything: Long, chooser: Chooser) -> Long:
    """The deaths among all that was read."""
    long = deaths_of(everything)
    if len(long) and long.is_list and chooser.answer("unit") == "rows":
        chooser.pick("unit", "The figures are", {"rows": "none: each row is one death"})
        chooser.note("The file has no column of counts, so each row is read as one death.")
    elif not len(long) or long.is_list:
        raise no_deaths(everything.files.name(), unread_columns(everything))
    return long


def no_deaths(name: str, others: list[str]) -> InputError:
    held = f" It has: {listing(others, 8)}." if others else ""
    return InputError(
        f"{name}: no column by age holds deaths; its headings speak of rates, people or something else.{held} "
        "Use a table of the numbers of deaths, or give their column the role “deaths”."
    )


def name_of_figures(long: Long) -> str:
    """What the headings call them all, such as "deaths averted"; nothing where each column has its own name."""
    names = (
        long.present(key(name))
        for name, label in long.labels.items()
        if label.rows or label.role == "measure"
    )
    own = [levels for levels in names if any(levels)]
    return " · ".join(levels[0] for levels in own) if all(len(levels) == 1 for levels in own) else ""


def _are_named(long: Long) -> bool:
    return any(label.rows and any(long.present(key(name))) for name, label in long.labels.items())


def _measures(long: Long) -> set[str]:
    return set(map(measure_of, long.headings()))


def _title_measure(long: Long) -> str:
    page = long.pages()[0]
    return agreed_measure(long.titles()) or agreed_measure([page.sheet, page.file.rpartition(".")[0]])


def _question_rates(long: Long, chooser: Chooser) -> None:
    """Where a note calls the figures rates; or a title speaks of rates or people, and no heading of deaths."""
    is_titled = not _measures(long) & {"deaths", "share"} and _title_measure(long) in _NOT_COUNTS
    if is_titled or any(_ARE_RATES.search(fold(text)) for text in long.footnotes()):
        why = f"{long.name()} speaks of rates or people, and only numbers of deaths can be valued."
        chooser.pick("unit", "The figures are", {"counts": _UNITS["counts"]}, "", why)


def doubt_unnamed(long: Long, chooser: Chooser, is_model: bool) -> None:
    """A lone column that nothing calls deaths may be anything: a weight, a price, a body mass index."""
    _question_rates(long, chooser)
    name = name_of_figures(long)
    is_told = chooser.answer("column") or chooser.answer("unit") or _title_measure(long) == "deaths"
    if is_told or _measures(long) & {"deaths", "share"}:
        return
    are_fractions = bool((long["figure"] % 1).any())
    was_picked = are_fractions and bool(unread_columns(long))
    if not (name := name or listing(long.headings(), 3) * (was_picked and _are_named(long))):
        return
    if any(map(is_plain, name.split(" · "))) or _VIOLENT.search(fold(name)) or is_total(name):
        return
    why = f"Nothing in {long.name()} says that “{name}” counts deaths."
    if are_fractions and (was_picked or not is_model):
        chooser.pick(
            "unit",
            "The figures are",
            {"counts": _UNITS["counts"], "rows": "no deaths: each row is one"},
            "",
            f"{why} If other columns do, give them that role, or name them with --column.",
        )
    chooser.doubt(f"{why} Check that it does.")


def refuse_shares(long: Long) -> None:
    if "share" in _measures(long) and "deaths" not in map(
        measure_of, name_of_figures(long).split(" · ")[-1:]
    ):
        raise InputError(
            f"{long.where(0)}: the figures are shares or percentages, and totals need numbers of deaths. "
            "Use a table of counts."
        )


def _is_one(total: float) -> bool:
    return 0.99 <= total <= 1.01


def _is_hundred(total: float) -> bool:
    return 99 <= total <= 101


def settle(
    by_sex: BySex, ageless: dict[str, float], long: Long, chooser: Chooser
) -> tuple[BySex, dict[str, float], DeathsUnit]:
    """The figures by band and those of unknown age, rescaled if need be, and what they are."""
    measures = _measures(long)
    are_whole = not (long["figure"] % 1).any()
    are_shares = "share" in measures or not are_whole
    totals = {sex: sum(figures.values()) + ageless.get(sex, 0) for sex, figures in by_sex.items()}
    if are_shares and _are_shares_within_sex(totals, long, chooser):
        by_sex, ageless = {"persons": by_sex["persons"]}, {s: n for s, n in ageless.items() if s == "persons"}
    total = totals.get("persons") or sum(totals.values())
    if chooser.answer("unit") != "counts" and not long.is_list:
        if _is_one(total) and not are_whole:
            return by_sex, ageless, "shares"
        if _is_hundred(total) and are_shares:
            return by_sex, ageless, "percent"
    if long.is_list or _unit(total, measures, are_whole, long, chooser) == "counts":
        return by_sex, ageless, "counts"
    chooser.note(f"The figures add up to {total:.6g}, and were rescaled to shares of 100%.")
    shares = {sex: {band: v / total for band, v in found.items()} for sex, found in by_sex.items()}
    return shares, {sex: v / total for sex, v in ageless.items()}, "shares"


def _unit(total: float, measures: set[str], are_whole: bool, long: Long, chooser: Chooser) -> str:
    if "share" in measures:
        why = (
            f"{long.where()}: the figures are shares, but add up to {total:.6g}. Each may be the cause's share of that "
            "age's deaths, which says nothing of the ages at death. Use numbers of deaths, if the file has them."
        )
        return chooser.pick("unit", "The figures are", _UNITS, "", why)
    is_titled = _title_measure(long) == "deaths" and not _is_hundred(total)
    default = "counts" if total > 101 or (are_whole and ("deaths" in measures or is_titled)) else ""
    why = f"The figures add up to {total:.6g}: few deaths, or shares with a band missing?"
    return chooser.pick("unit", "The figures are", _UNITS, default or "shares" * _is_hundred(total), why)


def _are_shares_within_sex(totals: dict[str, float], long: Long, chooser: Chooser) -> bool:
    if len(totals) < 2 or not all(_is_one(total) or _is_hundred(total) for total in totals.values()):
        return False
    if "persons" not in totals:
        raise InputError(
            f"{long.where()}: each sex's shares add up to 100% on their own, so the split of deaths between the sexes "
            "is unknown. Use counts, or choose one sex."
        )
    chooser.note("The shares by sex are left out, because each adds up to 100% on its own.")
    return True
