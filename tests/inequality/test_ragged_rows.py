"""Commas in a table of groups that were not meant to divide fields."""

import pytest

from qalygui.errors import InputError
from qalygui.features.inequality.files.reading import KIND
from tests.reading import read_as


def read(text):
    return read_as(KIND, text)


def test_a_row_is_never_cut_short():
    with pytest.raises(InputError, match="row 3: there are 6 cells, but the headings have 4"):
        read("group,rank,qale,pop\nNorth,1,60.5,900\nSouth,2,70.25,6,000,000")


@pytest.mark.parametrize("footer", ["\nSource: ONS, 2020", "Source: ONS, 2020", "Notes: see tables 1, 2, 3"])
def test_a_footer_is_no_group(footer):
    groups = read(f"group,rank,share,qale\nNorth,1,0.5,60.5\nSouth,2,0.5,70.25\n{footer}")
    assert groups.made["group"] == ("North", "South")
