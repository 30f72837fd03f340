import hashlib
import json
from pathlib import Path

import pytest
from pytest import approx
from sqlalchemy.exc import DBAPIError

from tests.plants import write_plant
from tests.tracker.databases import sql, tamper
from tracker import AlarpError, Tracker


def test_the_head_is_the_documented_hash_of_the_stored_rows(plant, location):
    previous = "0" * 64
    columns = "position, system, type, version, effective_on, recorded_at, actor, data"
    for *fields, data in sql(location, f"SELECT {columns} FROM alarp_events ORDER BY position"):
        text = "\n".join([previous, json.dumps(fields, separators=(",", ":")), data])
        previous = hashlib.sha256(text.encode()).hexdigest()
    result = plant.verify()
    assert (result.ok, result.events, result.head, result.warnings) == (True, 8, previous, [])


def test_the_database_itself_refuses_to_change_an_event(plant, location):
    replace = "INSERT OR REPLACE INTO alarp_events SELECT * FROM alarp_events"
    own = replace if isinstance(location, Path) else "TRUNCATE alarp_events"
    for statement in ("UPDATE alarp_events SET actor = 'x'", "DELETE FROM alarp_events", own):
        with pytest.raises(DBAPIError, match="append-only"):
            sql(location, statement)


def move(old, new):
    return f"UPDATE alarp_events SET position = {new} WHERE position = {old}"


@pytest.mark.parametrize(
    ("statements", "first_wrong"),
    [
        (["UPDATE alarp_events SET data = replace(data, '4000', '9000')"], 4),
        (["UPDATE alarp_events SET data = 'x' WHERE position = 3"], 3),
        (["UPDATE alarp_events SET actor = 'other' WHERE position = 2"], 2),
        (["UPDATE alarp_events SET effective_on = '2009-01-01' WHERE position = 8"], 8),
        (["DELETE FROM alarp_events WHERE position = 5"], 5),
        (["DELETE FROM alarp_events WHERE position = 1"], 1),
        (["DELETE FROM alarp_events WHERE position = 8"], 8),
        ([move(5, 99), move(6, 5), move(99, 6)], 5),
    ],
)
def test_verify_names_the_first_event_that_is_wrong(plant, location, alarp, statements, first_wrong):
    tamper(location, *statements)
    result = plant.verify(rebuild=True)
    assert (result.ok, result.first_wrong, len(result.warnings)) == (False, first_wrong, 1)
    assert f"Event {first_wrong} " in alarp("verify", "--db", location, fails=True)


def test_only_a_noted_hash_finds_a_tidily_cut_tail_or_a_rewritten_chain(plant, location, new_location, tmp_path):
    early, late = plant.head()[1], plant.implement("plant", "alarm", on="2020-01-01").hash
    assert (plant.verify(head=early[:16]).noted_at, plant.verify(head=late.upper()).noted_at) == (8, 9)
    tamper(location, "DELETE FROM alarp_events WHERE position = 9", "DELETE FROM alarp_digests")
    assert (plant.verify().ok, plant.verify(head=late).ok) == (True, False)
    forged = Tracker(new_location(), actor="tester")
    forged.import_register(write_plant(tmp_path))
    assert (forged.verify().ok, forged.verify(head=early).ok) == (True, False)


def test_an_edited_summary_is_found_and_rebuilt(plant, location):
    sql(location, """UPDATE alarp_digests SET data = replace(data, '"owed_until": "20', '"owed_until": "19')""")
    assert "summary of plant" in plant.verify().problems[0]
    assert plant.verify(rebuild=True).ok
    assert plant.portfolio(on="2026-01-01").systems[0].standing == "owed"


def test_a_past_decision_is_shown_as_it_was_judged(plant):
    built = plant.implement("plant", "alarm", on="2020-01-01")
    plant.correct([built.position], reason="Never built")
    assert plant.status("plant", on="2021-01-01").individual_risk == approx(5e-5)
    for moment in (built.position, str(built.position), built.recorded_at):
        then = plant.known_at(moment)
        assert then.status("plant", on="2021-01-01").individual_risk == approx(2.5e-5)
        assert then.status("plant", on="2019-01-01").individual_risk == approx(5e-5)
        assert then.portfolio(on="2021-01-01").systems[0].standing == "alarp"
        assert then.head() == (built.position, built.hash)
    assert plant.known_at(plant.log().events[-1].recorded_at[:10]).head() == plant.head()


def test_a_view_of_the_past_cannot_write_or_precede_the_log(plant):
    with pytest.raises(AlarpError, match="view of the past"):
        plant.known_at(8).implement("plant", "alarm")
    with pytest.raises(AlarpError, match="Nothing had been recorded"):
        plant.known_at("2001-01-01").portfolio()
    with pytest.raises(AlarpError, match="not a moment"):
        plant.known_at("last week")
