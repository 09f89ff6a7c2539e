"""The table of costs, doses and other QALYs: its checks, and its present values."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qalygui.analysis.checks.findings import Findings
from qalygui.analysis.data.parameters import Steps
from qalygui.analysis.data.phrases import listed
from qalygui.analysis.data.problems import Problem
from qalygui.analysis.data.table import Table
from qalygui.features.programme.averted import Averted, find_option
from qalygui.features.programme.labels import draw_order, year_of
from qalygui.features.programme.schemas import COSTS
from qalygui.model import Array, Codes
from qalygui.model.delayed import discount_factors
from qalygui.parsing.numbers import cell_text

AMOUNTS = ("cost", "doses", "other_qalys")
NO_YEAR = EVERY_DRAW = -1
_LARGEST = 1e18


class Amounts(NamedTuple):
    """Present values, less the comparator's: (options, draws). None where the table has no such figures."""

    cost: Array | None = None
    doses: Array | None = None
    other_qalys: Array | None = None


@dataclass(frozen=True, eq=False)
class Costs:
    """The filled rows of the table, in an order of their own."""

    options: int
    draws: tuple[str, ...]
    option: Codes
    year: Codes
    draw: Codes
    amounts: dict[str, Array]

    @cached_property
    def years(self) -> list[int]:
        return sorted(set(self.year.tolist()) - {NO_YEAR})

    def factors(self, base_year: int, rates: Steps) -> Array:
        delays = np.where(self.year == NO_YEAR, 0, self.year - base_year)
        return discount_factors(rates.pairs, int(delays.max(initial=0)) + 1)[delays]

    def present(self, base_year: int, money: Steps, health: Steps) -> Amounts:
        found = {}
        for key, amounts in self.amounts.items():
            sums = np.zeros((self.options, len(self.draws) + 1))  # the last column is of EVERY_DRAW
            factors = self.factors(base_year, health if key == "other_qalys" else money)
            np.add.at(sums, (self.option, self.draw), amounts * factors)
            by_draw = sums[:, :-1] + sums[:, -1:] if self.draws else sums
            found[key] = by_draw - by_draw[0]
        return Amounts(**found)


class _Reading:
    def __init__(self, table: Table, averted: Averted) -> None:
        self.table, self.averted, self.found = table, averted, Findings(None, table)
        self.amounts = [key for key in AMOUNTS if table.has(key)]
        self.rows = table.filled_rows()

    def _distinct(self, key: str) -> tuple[list[str], dict[str, int]]:
        """Each row's text, and the first row of each text."""
        cells = self.table[key]
        texts = [cell_text(cells[row]) for row in self.rows]
        return texts, dict(zip(reversed(texts), reversed(self.rows), strict=True))

    def options(self) -> list[int]:
        texts, first = self._distinct("option")
        options = self.averted.options
        codes = {text: find_option(options, text) for text in first}
        if len(options) == 2 and list(codes) == [""]:
            codes[""] = 1
        for text, code in codes.items():
            if code is None:
                fault = f"“{text}” is not an option in the table of deaths" if text else "the option is blank"
                names = listed([f"“{option}”" for option in options], most=12)
                self.found.add(
                    "error", "unknown-option", f"{fault}. The options are {names}.", "option", [first[text]]
                )
        return [codes[text] or 0 for text in texts]

    def years(self) -> list[int]:
        texts, first = self._distinct("year")
        codes = {text: year_of(text) if text else NO_YEAR for text in first}
        for text, code in codes.items():
            if code is None:
                fault = (
                    f"“{text}” is not a year. Write 2026 or 2026/27, or leave it blank for a present value."
                )
                self.found.add("error", "bad-year", fault, "year", [first[text]])
        return [codes[text] or 0 for text in texts]

    def draws(self) -> tuple[list[int], tuple[str, ...]]:
        texts, first = self._distinct("draw")
        own = sorted(first.keys() - {""}, key=draw_order)
        draws = (self.averted.draws or tuple(own)) if own else ()
        codes = {name: code for code, name in enumerate(draws)} | {"": EVERY_DRAW}
        if unknown := [name for name in own if name not in codes]:
            fault = f"draw {unknown[0]} is not in the table of deaths. Give both tables the same draws."
            self.found.add("error", "unequal-draws", fault, "draw", [first[unknown[0]]])
        return [codes.get(text, 0) for text in texts], draws

    def check_numbers(self) -> None:
        for key in self.amounts:
            filled = [row for row in self.rows if self.table[key][row] is not None]
            title = COSTS.column(key).title
            hint = "Enter a number in full, with no sign of currency."
            self.found.numbers(key, filled, lambda _, title=title: f"“{title}”", -_LARGEST, _LARGEST, hint)  # type: ignore[misc]

    def _name(self, option: int, year: int) -> str:
        return f"“{self.averted.options[option]}”" + ("" if year == NO_YEAR else f" in {year}")

    def check_rows(self, keys: list[tuple[int, int, int]], draws: tuple[str, ...]) -> None:
        """An option's figure for a year stands once: in one row for all draws, or in a row for each."""
        for key in self.amounts:
            cells = self.table[key]
            seen: dict[tuple[int, int], dict[int, int]] = {}
            for row, (option, year, draw) in zip(self.rows, keys, strict=True):
                if cells[row] is None:
                    continue
                rows = seen.setdefault((option, year), {})
                if draw in rows or EVERY_DRAW in rows or (rows and draw == EVERY_DRAW):
                    fault = (
                        f"{self._name(option, year)} is in an earlier row too. Remove one, or add them up."
                    )
                    self.found.add("error", "repeated-row", fault, key, [row])
                    return
                rows[draw] = row
            for (option, year), rows in seen.items():
                if EVERY_DRAW not in rows and len(rows) < len(draws):
                    lacking = next(name for code, name in enumerate(draws) if code not in rows)
                    fault = f"{self._name(option, year)} lacks draw {lacking}. Give every draw, or none."
                    self.found.add("error", "unequal-draws", fault, key, [min(rows.values())])
                    return

    def check_all_are_costed(self, keys: list[tuple[int, int, int]]) -> None:
        cells, places = self.table["cost"], dict(zip(self.rows, (key[:2] for key in keys), strict=True))
        if not (costed := {place for row, place in places.items() if cells[row] is not None}):
            return
        options = {option for option, _ in costed}
        if free := [
            f"“{name}”" for code, name in enumerate(self.averted.options) if code and code not in options
        ]:
            fault = f"there is no cost for {listed(free)}, which therefore looks free. Enter one, or 0."
            self.found.add("warning", "no-cost", fault, "cost")
        for row, (option, year) in places.items():
            if option in options and year != NO_YEAR and (option, year) not in costed:
                fault = f"the cost of {self._name(option, year)} is blank, and counts as 0. Enter one, or 0."
                self.found.add("warning", "no-cost", fault, "cost", [row])
                return


def check_costs(table: Table, averted: Averted) -> tuple[Costs | None, list[Problem]]:
    """The costs, unless one of the problems is an error."""
    reading = _Reading(table, averted)
    options, years, (draw, draws) = reading.options(), reading.years(), reading.draws()
    reading.check_numbers()
    keys = list(zip(options, years, draw, strict=True))
    if not reading.found.errors:
        reading.check_rows(keys, draws)
    if reading.found.errors:
        return None, reading.found.problems
    reading.check_all_are_costed(keys)
    for omission in table.source.left_out:
        reading.found.add("warning", "left-out", omission.what)
    codes = np.array(keys, np.intp).reshape(-1, 3).T
    order = np.lexsort(codes)
    amounts = {
        key: np.array([table[key][row] or 0.0 for row in reading.rows], float)[order]
        for key in reading.amounts
    }
    option_codes, year_codes, draw_codes = codes[:, order]
    return Costs(
        len(averted.options), draws, option_codes, year_codes, draw_codes, amounts
    ), reading.found.problems
