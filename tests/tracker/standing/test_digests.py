"""The stored summaries: those of past periods, their seals, and their making on several cores."""

import hashlib
import tempfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.plants import PLANT, write_plant
from tests.tracker.databases import sql
from tracker import AlarpError, RegisterError, Tracker
from tracker.standing.digest import DIGEST_VERSION

TABLES = ["alarp_digests", "alarp_earlier_digests"]


def summary(tracker, on):
    [found] = tracker.portfolio(on=on).systems
    return found.standing, found.individual_risk, found.spent


def test_a_past_portfolio_reads_no_events_even_after_a_backdated_one(plant, monkeypatch):
    plant.implement("plant", "low-wall", on="2030-01-01")
    plant.implement("plant", "alarm", on="2020-01-01")
    monkeypatch.setattr("tracker.store.log.Log.events", None)
    assert plant.portfolio(on="2009-12-31").systems == []
    assert summary(plant, "2019-12-31") == ("owed", approx(5e-5), 0)
    assert summary(plant, "2020-01-01") == summary(plant, "2029-12-31") == ("alarp", approx(2.5e-5), 4000)
    assert summary(plant, "2030-01-01") == ("alarp", approx(2e-5), 904_000)


def test_an_undone_event_leaves_no_period_behind(plant):
    built = plant.implement("plant", "alarm", on="2020-01-01")
    plant.implement("plant", "low-wall", on="2030-01-01")
    plant.correct([built.position], reason="Never built")
    assert summary(plant, "2025-01-01") == ("owed", approx(5e-5), 0)


def test_with_no_time_for_flags_a_past_portfolio_is_replayed(plant, location, monkeypatch):
    monkeypatch.setattr("tracker.standing.digest.digests_of.__defaults__", (0.0, ()))
    plant.implement("plant", "alarm", on="2020-01-01")
    assert sql(location, "SELECT count(*) FROM alarp_earlier_digests") == [(0,)]
    assert summary(plant, "2015-01-01") == ("owed", approx(5e-5), 0)
    assert plant.verify(replay=True).ok


@pytest.mark.parametrize(("table", "on"), [(TABLES[0], "2025-01-01"), (TABLES[1], "2015-01-01")])
def test_an_edited_summary_is_never_shown(plant, location, table, on):
    plant.implement("plant", "alarm", on="2020-01-01")
    before = summary(plant, on)
    sql(location, f"""UPDATE {table} SET data = replace(data, '"region": "alarp"', '"region": "negligible"')""")
    with pytest.raises(AlarpError, match=r"summary of plant is damaged\. Run `alarp verify --rebuild`"):
        plant.portfolio(on=on)
    assert "summary of plant" in plant.verify().problems[0]
    assert plant.verify(rebuild=True).ok
    assert summary(plant, on) == before


def test_a_write_does_not_put_a_new_seal_on_an_edited_summary(plant, location):
    plant.implement("plant", "alarm", on="2020-01-01")
    sql(location, """UPDATE alarp_digests SET data = replace(data, '"owed",', '"alarp",')""")
    plant.implement("plant", "low-wall", on="2030-01-01")
    assert plant.verify(replay=True).ok


def test_a_period_cannot_be_stretched(plant, location):
    plant.implement("plant", "alarm", on="2020-01-01")
    sql(location, "UPDATE alarp_earlier_digests SET until = '2040-01-01'")
    assert not plant.verify().ok


@pytest.mark.parametrize("table", TABLES)
def test_a_forged_seal_is_found_by_a_replay_and_by_a_noted_hash(plant, location, alarp, table):
    head = plant.implement("plant", "alarm", on="2020-01-01").hash
    [(text,)] = sql(location, f"SELECT data FROM {table}")
    forged = text.replace('"region": "alarp"', '"region": "negligible"')
    period = [head] if table == "alarp_digests" else ["2010-01-01", "2020-01-01"]
    seal = hashlib.sha256("\n".join([str(DIGEST_VERSION), "plant", *period, forged]).encode()).hexdigest()
    quoted = forged.replace("'", "''")
    sql(location, f"UPDATE {table} SET data = '{quoted}', seal = '{seal}'")
    assert (plant.verify().ok, plant.verify(replay=True).ok, plant.verify(head=head).ok) == (True, False, False)
    assert "summary of plant" in alarp("verify", "--replay", "--db", location, fails=True)


_MEASURE = st.tuples(st.integers(300, 30_000), st.sampled_from(["", "wall", "wall"]), st.integers(1, 9))
_WRITE = st.tuples(
    st.sampled_from(["implement", "implement", "retire", "reject", "review", "undo"]),
    st.integers(0, 4),
    st.integers(1, 14_000),
)


@pytest.mark.slow
@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(_MEASURE, min_size=5, max_size=5), st.lists(_WRITE, min_size=2, max_size=6))
def test_each_period_gives_what_the_status_of_its_days_gives(rows, writes):
    measures = ["id,capital_cost,option_group,life_years", *(f"m{n},{r[0]},{r[1]},12" for n, r in enumerate(rows))]
    effects = ["measure,target,quantity,factor", *(f"m{n},fire,frequency,0.{r[2]}" for n, r in enumerate(rows))]
    days = [date(2010, 1, 1) + timedelta(days) for *_, days in writes]
    with tempfile.TemporaryDirectory() as folder:
        tracker, systems = Tracker(Path(folder, "a.db")), PLANT["systems"].replace(",40", ",7")
        tracker.import_register(
            write_plant(folder, systems=systems, measures="\n".join(measures), effects="\n".join(effects))
        )
        for (kind, measure, _), on in zip(writes, days, strict=True):
            with suppress(AlarpError):
                if kind == "undo":
                    tracker.correct([tracker.head()[0]], reason="Wrong")
                elif kind == "review":
                    tracker.review("plant", on=on)
                else:
                    getattr(tracker, kind)("plant", f"m{measure}", on=on, reason="Why")
        for on in {max(day - timedelta(back), date(2010, 1, 1)) for day in days for back in (0, 1, 900)}:
            [found] = tracker.portfolio(on=on).systems
            assert vars(found).items() <= vars(tracker.status("plant", on=on)).items()
        assert tracker.verify(replay=True).ok


def many_plants(folder, ids, built="2020-01-01"):
    """The nth has a fire n times in a million years, and an alarm that halves that."""
    rows = {
        "systems": ("id,value_of_life,discount_rate,commissioned,end_of_life", "{id},1e6,0,2010-01-01,2050-01-01"),
        "scenarios": ("system,id,frequency,fatalities,vulnerability", "{id},fire,{n}e-6,2,1"),
        "measures": ("system,id,capital_cost,implemented_on", "{id},alarm,4000,{built}"),
        "effects": ("system,measure,target,quantity,factor", "{id},alarm,fire,frequency,0.5"),
    }
    lines = {
        name: [heading, *(row.format(id=f"p{n}", n=n, built=built) for n in ids)]
        for name, (heading, row) in rows.items()
    }
    return write_plant(folder, **{name: "\n".join(each) for name, each in lines.items()})


@pytest.mark.slow
def test_several_cores_record_what_one_does(tmp_path, workers, monkeypatch):
    def recorded(path):
        tracker = Tracker(path)
        tracker.import_register(many_plants(tmp_path, [7, 30]), on="2026-01-01")
        result = tracker.import_register(many_plants(tmp_path, range(1, 41)), on="2026-01-01")
        assert tracker.verify(replay=True).ok
        events = [(event.position, event.system, event.data) for event in tracker.log().events]
        return result, events, [tracker.portfolio(on=on) for on in ("2015-01-01", "2026-01-01")]

    shared = recorded(tmp_path / "several.db")
    assert set(workers) == {"_checked_alone", "_brought_up_to_date", "_is_as_replayed"}
    monkeypatch.setenv("ALARP_CORES", "1")
    assert shared == recorded(tmp_path / "one.db")
    assert shared[0].events == 38 * 5
    assert {s.system: s.individual_risk for s in shared[2][1].systems} == approx(
        {f"p{n}": n * 5e-7 for n in range(1, 41)}
    )


@pytest.mark.slow
def test_several_cores_report_every_problem_in_order_and_record_nothing(tmp_path, workers):
    tracker, folder = Tracker(tmp_path / "a.db"), many_plants(tmp_path, range(1, 41))
    effects = (folder / "effects.csv").read_text()
    measures = (folder / "measures.csv").read_text()
    for n in (5, 33):
        effects = effects.replace(f"p{n},alarm,fire,frequency,0.5", f"p{n},alarm,fire,frequency,2")
        measures = measures.replace(f"p{n},alarm,4000,2020-01-01", f"p{n},alarm,4000,")
    (folder / "effects.csv").write_text(effects)
    (folder / "measures.csv").write_text(measures)
    with pytest.raises(RegisterError) as caught:
        tracker.import_register(folder)
    assert [problem.row for problem in caught.value.problems] == [6, 34]
    assert not tracker.exists()
