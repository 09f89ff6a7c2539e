"""What a feature declares, which is all that the core knows of it.

A feature is a folder in ``qalygui/features``. Its ``__init__`` holds one ``Feature``; these parts load on first use:

==========  ==========================================================================================
``saved``   ``SETTINGS``, ``problems(analysis)``, and ``example(analysis)`` for the self-test
``page``    ``Page``, a ``View`` made from the document. No other part may import Qt
``command`` ``add_arguments(parser)`` and ``run(arguments) -> int``; its docstring is the command's help
``report``  ``section(analysis, progress) -> Section | None``, if it names a ``section``
``live``    ``sheets(analysis) -> list[AddedSheet]`` for the live workbook, if it names ``live_sheets``
==========  ==========================================================================================
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from qalygui.analysis.data.table import Schema


class Feature(NamedTuple):
    package: str
    """``__name__``. Its last word is the feature's key: that of its page, its problems and its manual page."""
    title: str
    """Of its page. The label of each of its settings starts with this and a colon."""
    help: str
    command: str
    command_help: str
    section: str = ""
    """What its section of the report is called; blank if it has none."""
    shortcut: str = ""
    tables: tuple[Schema, ...] = ()
    """Its own tables, each saved on a sheet with the table's title."""
    also_edits: tuple[str, ...] = ()
    """The keys of core tables whose problems are shown on its page."""

    actions: tuple[tuple[str, str], ...] = ()
    """Items for the File menu: each a title, and the method of its page that it calls."""
    live_sheets: tuple[str, ...] = ()
    """The titles of the sheets that it adds to the live workbook. Exported files rely on them: never remove one."""

    job: str = ""
    """The job that it does, as a first start offers it; blank if that is not one of the main ones."""

    datasets: tuple[Schema, ...] | None = None
    """If it keeps tables of many sets of deaths, each a ``Dataset``: the further tables that one may have."""
    holds_countries: bool = False
    """Whether its tables name countries. Its ``saved`` then has ``with_countries_held(analysis)``, for opening."""
    imports: bool = False
    """Whether its key is a KIND of ``qalygui import``. Its ``command`` then has ``add_import_arguments(parser)``
    and ``run_import(arguments) -> int``."""
    reads: str = ""
    """Its module whose ``KIND`` is a kind of table of its own, for ``qalygui layout``."""
    reads_models: bool = False
    """Whether its files are a model's output: they have options, and their figures need not be whole."""
    takes_sets: str = ""
    """The method of its page that takes the ``Scan`` of dropped files that hold many sets of deaths."""

    @property
    def key(self) -> str:
        return self.package.rpartition(".")[2]

    def part(self, name: Literal["saved", "page", "command", "report", "live"]) -> ModuleType:
        return import_module(f"{self.package}.{name}")

    def owns(self, label: str) -> bool:
        return label.startswith(f"{self.title}:")


@cache
def features() -> tuple[Feature, ...]:
    """In the order of their pages."""
    return import_module("qalygui.features").FEATURES
