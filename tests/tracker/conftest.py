import pytest

from tests.plants import write_plant


@pytest.fixture
def load(tracker, tmp_path):
    """Imports the plant, with some of its tables replaced."""

    def run(on="2026-01-01", figures=None, remove_missing=False, dry_run=False, **tables):
        register = write_plant(tmp_path, **tables)
        return tracker.import_register(register, on=on, figures=figures, remove_missing=remove_missing, dry_run=dry_run)

    return run


@pytest.fixture
def plant(tracker, load):
    load()
    return tracker
