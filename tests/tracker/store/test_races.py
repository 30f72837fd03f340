"""Writers that race, and writers that die."""

import json
import os
import random
import subprocess
import sys
from collections import Counter

import pytest

from tests.plants import ROOT, write_plant
from tracker import Tracker

pytestmark = pytest.mark.slow

WRITERS, KILLS, SYSTEMS = 8, 100, 8


def start(*arguments):
    command = [sys.executable, "-m", "tests.tracker.store.writers", *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def tell(process, line):
    print(line, file=process.stdin, flush=True)


def test_eight_racing_processes_lose_nothing_and_break_no_rule(tracker, location, tmp_path):
    rows = [f"own{w}-{n}," for w in range(WRITERS) for n in range(3)] + [f"rival{w},site" for w in range(WRITERS)]
    measures = "\n".join(["id,option_group", "wanted,", *rows])
    register = write_plant(tmp_path, measures=measures, effects="measure,target,quantity,factor")
    writers = [start("race", location, register, w) for w in range(WRITERS)]
    assert [writer.stdout.readline() for writer in writers] == ["ready\n"] * WRITERS
    for writer in writers:
        tell(writer, "go")
    accepted = Counter(measure for writer in writers for measure in json.loads(writer.communicate()[0]))
    assert Counter(measure.rstrip("0123456789-") for measure in accepted.elements()) == {
        "own": 24,
        "wanted": 1,
        "rival": WRITERS,
    }
    events = tracker.log().events
    assert Counter(e.data["measure"] for e in events if e.type == "measure_implemented") == accepted
    assert [event.position for event in events] == list(range(1, 3 + 33 + 33 + (WRITERS - 1) + 1))
    # Each alternative replaced the one before it.
    assert sum(measure.startswith("rival") for measure in tracker.status("plant").in_place) == 1
    assert tracker.verify(replay=True).ok


@pytest.mark.skipif(not hasattr(os, "fork"), reason="starting a hundred processes quickly needs fork")
def test_a_hundred_kills_during_an_import_each_leave_all_or_nothing(new_location, tmp_path):
    ids = [f"plant{n}" for n in range(SYSTEMS)]
    register = write_plant(
        tmp_path,
        systems="\n".join(["id,value_of_life,discount_rate,end_of_life", *(f"{s},1e6,0,2100-01-01" for s in ids)]),
        scenarios="\n".join(["system,id,frequency,fatalities", *(f"{s},fire,1e-2,1" for s in ids)]),
        measures="system,id",
        effects="system,measure,target,quantity,factor",
    )
    rng, outcomes, killer, location = random.Random(1), Counter(), start("kill", register), new_location()
    while outcomes.total() < KILLS:
        tell(killer, json.dumps([str(location), rng.random()]))
        killed = json.loads(killer.stdout.readline())
        tracker = Tracker(location)
        events = tracker.verify().events if tracker.exists() else 0
        assert events in (0, 3 * SYSTEMS)
        assert events or killed
        if events:
            assert tracker.verify(replay=True).ok
            location = new_location()
        outcomes[events] += killed
    killer.communicate()
    assert outcomes[0]
