"""The other processes of test_races.py."""

import json
import os
import signal
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from tracker import AlarpError, Tracker
from tracker.store import Database


def race(location, register, number):
    tracker, accepted = Tracker(location), []
    print("ready", flush=True)
    input()
    tracker.import_register(register, on="2026-01-01")
    for measure in ("wanted", f"rival{number}", *(f"own{number}-{n}" for n in range(3))):
        with suppress(AlarpError):
            accepted.append(tracker.implement("plant", measure, on="2026-01-01").data["measure"])
    print(json.dumps(accepted))


def kill(register):
    """For each line: import in a child, and kill it that share of the way through an import's usual time."""
    import psycopg  # noqa: F401  loaded once here, not in each child

    with tempfile.TemporaryDirectory() as folder:
        Tracker(Path(folder) / "warm-up.db").import_register(register)
    Database("postgresql://unused").name  # noqa: B018  loads the dialect, and connects to nothing
    usual = 0.05
    for line in sys.stdin:
        location, share = json.loads(line)
        if not (child := os.fork()):
            Tracker(location).import_register(register)
            os._exit(0)
        time.sleep(usual * share)
        os.kill(child, signal.SIGKILL)
        killed = os.WIFSIGNALED(os.waitpid(child, 0)[1])
        # Settles where about one import in eight finishes, so that the kills cover all of it, commit included.
        usual *= 1.02 if killed else 0.87
        with suppress(AlarpError), Database(location).writing():
            pass  # a server may still be committing for the dead client
        print(json.dumps(killed), flush=True)


if __name__ == "__main__":
    {"race": race, "kill": kill}[sys.argv[1]](*sys.argv[2:])
