"""An analysis that counts a measure as working says so, wherever it is read, while that measure is out."""

import pytest

from tests.plants import ROOT
from tests.tracker.presentation.report.reading import Page, cells, workbook

WARNING = "Out of service on this date: training."
OUT, BACK = "2026-01-05", "2026-01-10"


@pytest.fixture
def location(tmp_path):
    """Where the commands look."""
    return tmp_path / "alarp.db"


@pytest.fixture
def terminal(tracker):
    tracker.import_register(ROOT / "examples" / "lpg-terminal")
    tracker.outage("lpg-terminal", "training", on="2026-01-01", back_on=BACK, reason="No instructor")
    return tracker


@pytest.mark.parametrize("command", ["sensitivity", "barriers", "map --points 20", "context"])
def test_the_command_its_json_and_its_workbook_warn_until_the_return(terminal, alarp, tmp_path, command):
    words = [*command.split(), "lpg-terminal", "--on"]
    assert alarp(*words, OUT, "--output", "out.xlsx").splitlines()[1].startswith(WARNING)
    assert any(WARNING in str(cell.value) for cell in cells(workbook((tmp_path / "out.xlsx").read_bytes())))
    assert alarp(*words, OUT, "--json")["out_of_service"] == ["training"]
    assert "Out of service" not in alarp(*words, BACK)


def test_each_of_the_reports_four_sections_warns(terminal, no_charts):
    assert Page(terminal.report("lpg-terminal", on=OUT)).text.count(WARNING) == 4
