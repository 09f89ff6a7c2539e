import pytest

from qalygui.analysis.data.table import Table
from qalygui.features.shortfall import changes, saved
from qalygui.features.shortfall.reading import KIND
from qalygui.features.shortfall.schemas import CASES
from tests.reading import read_as


@pytest.fixture(scope="session")
def with_case(bundled):
    """Types a case aged 60 with 1.5 QALYs left, against the UK, and any of the general population's settings."""

    def enter(analysis=bundled, agency="nice", country="UK", **texts):
        analysis = saved.with_country(saved.with_agency(saved.set_up(analysis), agency), country)
        cells = {"case": "Base case", "age": "60", "female_share": "0.5", "remaining": "1.5"}
        for name, text in texts.items():
            if name in cells:
                cells[name] = text
            else:
                analysis = saved.GENERAL[name].enter(analysis, text)
        return changes.with_cases(analysis, Table.of(CASES, {key: [text] for key, text in cells.items()}))

    return enter


@pytest.fixture(scope="session")
def draws_text():
    """At 60 and 45% female, the weights of nice-2022 change at 1.9036 and 0.6345 remaining QALYs."""
    lines = ["case,age,female_share,remaining,draw"]
    lines += [f"All,60,0.45,{(draw + 0.5) / 250},{draw + 1}" for draw in range(1000)]
    lines += [f"Older,{70 + draw % 10},0.5,1.25,{draw + 1}" for draw in range(250)]
    return "\n".join(lines)


@pytest.fixture(scope="session")
def with_draws(bundled, draws_text):
    return changes.with_only_read_cases(
        saved.with_agency(saved.set_up(bundled), "nice-2022"),
        read_as(KIND, draws_text).made,
    )
