"""A reader that is held up keeps no writer waiting, and does not see what is recorded meanwhile."""

import shutil

import pytest
from sqlalchemy import Engine, event

from optimizer.budgets import Budgeter
from tests.plants import TWO_PLANTS, write_plant
from tracker import Tracker
from tracker.analyses.budgets import study
from tracker.common.serialising import to_json
from tracker.presentation.report import system as system_report
from tracker.standing import plan
from tracker.store import trouble
from tracker.store.records import Record

ON = "2024-06-01"
SITE = TWO_PLANTS | {
    "systems": TWO_PLANTS["systems"].replace("id,", "site,id,").replace("\n", "\nworks,"),
}
READS = {
    "portfolio": lambda t: t.portfolio(on=ON),
    "trend": lambda t: t.trend(on=ON),
    "status": lambda t: t.status("north", on=ON),
    "plan": lambda t: t.plan("north", on=ON),
    "trajectory": lambda t: t.trajectory("north", on=ON),
    "allocate": lambda t: t.allocate(40_000, on=ON),
    "societal": lambda t: t.societal("north", "south", on=ON),
    "service": lambda t: t.service("south", on=ON),
    "outage": lambda t: t.outage("south", "sign", on=ON, dry_run=True),
    "report": lambda t: t.report("north", on=ON),
    "summary": lambda t: t.report(on=ON),
    "log": lambda t: t.log(),
    "verify": lambda t: t.verify(replay=True),
}


@pytest.fixture(autouse=True)
def impatient(monkeypatch, no_charts):
    """A writer that finds the database locked fails at once."""
    monkeypatch.setattr(trouble, "PATIENCE_SECONDS", 0)


@pytest.fixture(params=[TWO_PLANTS, SITE], ids=["apart", "site"])
def path(request, tmp_path):
    tracker = Tracker(tmp_path / "alarp.db")
    tracker.import_register(write_plant(tmp_path, **request.param), on="2023-01-01")
    tracker.implement("south", "sign", on="2023-02-01")
    tracker.test("south", "sign", on="2023-03-01")
    return tmp_path / "alarp.db"


class Interruption:
    """The first time that it is called, it records a measure and an outage through a connection of its own."""

    def __init__(self, path):
        self.path, self.happened = path, False

    def __call__(self):
        if not self.happened:
            self.happened = True
            Tracker(self.path).implement("south", "valve", on="2024-02-01")
            Tracker(self.path).outage("south", "valve", on="2024-03-01", reason="Stuck")

    def before(self, function):
        return lambda *arguments, **options: self() or function(*arguments, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("read", "owner", "name"),
    [
        ("portfolio", Record, "event"),
        ("allocate", Budgeter, "allocate"),
        ("plan", plan, "_searched"),
        ("summary", Record, "event"),
        ("report", system_report, "section"),
    ],
)
def test_a_write_succeeds_while_a_search_or_a_report_is_held_up(path, monkeypatch, read, owner, name):
    expected, interruption = READS[read](Tracker(path)), Interruption(path)
    monkeypatch.setattr(owner, name, interruption.before(getattr(owner, name)))
    assert READS[read](Tracker(path)) == expected
    assert Tracker(path).log().events[-1].type == "outage_began"


@pytest.mark.slow
@pytest.mark.parametrize("read", READS)
def test_a_read_sees_one_position_though_others_write_between_its_queries(path, tmp_path, read):
    def outcome(copy, at):
        """With a write before that query of the events, counting from the end of the read's transaction."""
        study._study.cache_clear()
        interruption, queries = Interruption(shutil.copy(path, tmp_path / copy)), []

        def count(connection, cursor, statement, *_):
            if "alarp_events" in statement and not cursor.connection.in_transaction:
                queries.append(statement)
                if len(queries) == at:
                    interruption()

        event.listen(Engine, "before_cursor_execute", count)
        try:
            result = READS[read](Tracker(interruption.path))
        finally:
            event.remove(Engine, "before_cursor_execute", count)
        assert interruption.happened == bool(at)
        return result if isinstance(result, bytes) else to_json(result), len(queries)

    expected, queries = outcome("undisturbed.db", 0)
    assert queries
    # The first query of some reads is a check for gaps, which comes before the position is taken.
    for at in {min(2, queries), max(queries * 2 // 3, 1)}:
        assert outcome(f"{at}.db", at)[0] == expected
