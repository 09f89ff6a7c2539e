"""Which labels tell a file's sets apart, and asking which set is wanted."""

from collections.abc import Sequence

from qalygui.files.importing.layout import BLANK, FILE, SECTION, SEVERAL, TABLE, Label
from qalygui.files.importing.questions import ADDED_UP, KEEP, Choice, Chooser, Question, listing
from qalygui.files.importing.reader.cells import mapped
from qalygui.files.importing.reader.long import Long, key
from qalygui.parsing.headings import is_code

_ASKING_ORDER = ("area", "option", "cause", "label", "measure", "draw")
_TITLES = {TABLE: "Sheet", SECTION: "Table"}


def varying(long: Long) -> list[str]:
    return [name for name in long.labels if len(long.present(key(name))) > 1]


def telling(long: Long) -> list[str]:
    """The labels that vary, less those without which no two figures would be alike: codes, flags, wider groups."""
    long = long.take(long.is_aged) if long.is_aged.any() else long
    names = varying(long)
    if long.is_list:
        return [n for n in names if not is_code(n) and len(long.present(key(n))) * 2 <= len(long)]
    spare = [
        name for name in names if _may_restate(long.labels[name], [long.labels[other] for other in names])
    ]
    if not spare:
        return names
    # Two sets may band their ages differently, but their youngest bands start alike. A code tells single labels apart.
    starts = mapped(long["age"], lambda ages: [age.band.low if age.kind == "band" else age for age in ages])
    frame = long.frame[[*map(key, names), "sex", "when", "age"]].assign(start=starts.codes).drop_duplicates()
    for name in sorted(spare, key=lambda name: _giving_way(long, name)):
        others = [other for other in names if other != name]
        is_named = long.labels[name].role in ("area", "cause") and bool(long.labels[name].columns)
        if is_named and all(long.labels[other].role != long.labels[name].role for other in others):
            continue
        follows_age = frame.groupby(key(name), observed=True)["age"].nunique().max() == 1
        rest = [*map(key, others), "sex", "when", "age" if follows_age or is_code(name) else "start"]
        if not (frame.duplicated(rest) & ~frame.duplicated([*rest, key(name)])).any():
            names = others
    return names


def _may_restate(label: Label, labels: Sequence[Label]) -> bool:
    has_twin = any(other.role == label.role for other in labels if other != label)
    return label.role in ("label", "measure") or has_twin or is_code(label.name) or bool(label.rows)


def _giving_way(long: Long, name: str) -> tuple[object, ...]:
    """Files before sheets, codes before names, unnamed before named, fine before coarse, short before long."""
    label, levels = long.labels[name], long.present(key(name))
    rank = 0 if name == FILE else 1 if is_code(name) else 2 if not label.columns else 3
    are_words = sum(any(map(str.isdigit, level)) for level in levels[:50]) * 2 <= len(levels[:50])
    return rank, label.role != "label", -len(levels), are_words, sum(map(len, levels[:50]))


def wider_groups(long: Long, names: Sequence[str]) -> list[str]:
    """Labels that gather the levels of one of these, as regions do states. They are worth keeping, to sum by."""

    def gathers(group: str, name: str) -> bool:
        pairs = long.frame[[key(name), key(group)]].drop_duplicates()
        return len(pairs) == pairs[key(name)].nunique() > pairs[key(group)].nunique()

    others = (
        name
        for name in varying(long)
        if name not in names and long.labels[name].columns and not is_code(name)
    )
    return [group for group in others if any(gathers(group, name) for name in names)]


def _choice(long: Long, name: str, levels: Sequence[str], several: bool) -> Choice:
    options = {level: level or BLANK for level in levels}
    options |= {ADDED_UP: ADDED_UP} if several and name not in (TABLE, FILE) else {}
    chosen = (ADDED_UP,) if name in long.layout.added else long.layout.keep.get(name, ())
    return Choice(KEEP, _TITLES.get(name, name), options, chosen, several=several, label=name)


def offer_kept(long: Long, chooser: Chooser, may_be_added: bool) -> None:
    """Show the choices that the layout has made."""
    for name in dict.fromkeys([*long.layout.keep, *long.layout.added]):
        levels, kept = long.levels.get(name, []), long.layout.keep.get(name, ())
        chooser.offer(choice := _choice(long, name, levels, may_be_added))
        if kept and (others := [level or BLANK for level in levels if level not in kept]):
            taken = SEVERAL.join(level or BLANK for level in kept)
            chooser.note(
                f"{choice.title}: “{taken}” was taken. The file has {len(others):,} more: {listing(others, 4)}."
            )


def question(long: Long, name: str, may_be_added: bool) -> Question:
    levels = long.take(long.is_aged | ~long.is_aged.any()).present(key(name))
    label = long.labels[name]
    why = f"The file holds {len(levels):,} sets of figures under “{name}”."
    if not label.columns:
        why = (
            "More than one column could be meant."
            if label.rows
            else f"The file holds {len(levels):,} tables."
        )
    return Question(why, _choice(long, name, levels, may_be_added))


def refuse_unlike_tables(long: Long) -> None:
    """Tables that are labelled differently can't be joined, so one must be chosen."""
    shapes = {
        frozenset(label.name for label in table.labels if label.columns and label.role != "age")
        for table in long.tables()
    }
    for name in (TABLE, FILE, SECTION) if len(shapes) > 1 else ():
        if name in varying(long) and name not in long.layout.keep:
            raise question(long, name, False)


def one_set(long: Long, may_be_added: bool) -> list[str]:
    """Ask of each label that tells sets apart. Returns those whose levels are to be added up."""
    refuse_unlike_tables(long)
    names = telling(long)
    is_chosen = [n for n in names if may_be_added and (n in long.layout.added or n in long.layout.keep)]

    def order(name: str) -> tuple[object, ...]:
        label = long.labels[name]
        return bool(label.columns or label.rows), bool(label.rows), _ASKING_ORDER.index(label.role)

    if waiting := sorted((name for name in names if name not in is_chosen), key=order):
        raise question(long, waiting[0], may_be_added)
    return names


def named_levels(long: Long) -> list[tuple[Label, str]]:
    """The labels that all the figures share, each with its level."""
    aged = long.take(long.is_aged) if long.is_aged.any() else long
    present = ((label, aged.present(key(name))) for name, label in long.labels.items())
    return [(label, levels[0]) for label, levels in present if len(levels) == 1 and levels[0]]
