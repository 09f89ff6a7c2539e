import pytest

from qalygui.analysis.data.table import Table
from qalygui.analysis.editing import edits
from qalygui.features.inequality.changes import with_groups
from qalygui.features.inequality.files.example import with_example
from qalygui.features.inequality.inputs import GROUPS_REF
from qalygui.features.inequality.schemas import GROUPS


@pytest.fixture(scope="session")
def example(bundled):
    return with_example(bundled)


@pytest.fixture(scope="session")
def having(bundled):
    """Makes an analysis with these columns as its groups, named A, B, … and ranked in order unless given."""

    def make(**columns):
        count = len(next(iter(columns.values())))
        columns = {"group": "ABCDEFGHIJ"[:count], "rank": range(1, count + 1), **columns}
        return with_groups(bundled, Table.of(GROUPS, columns))[0]

    return make


@pytest.fixture(scope="session")
def changed(example):
    """Makes the example with one cell changed."""
    return lambda row, key, cell, ref=GROUPS_REF: edits.set_cells(example, ref, {(row, key): cell})
