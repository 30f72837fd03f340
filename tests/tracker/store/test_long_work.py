import io
from dataclasses import replace

import pytest

from tests.plants import write_plant
from tracker import AlarpError, Tracker
from tracker.common.progress import counted, telling
from tracker.domain.compiling import compiled


def finished(work):
    told = []
    work(progress=lambda *report: told.append(report))
    assert all(0 <= done <= total for _, done, total in told)
    return {words: total for words, done, total in told if done == total}


def test_import_verify_and_restore_tell_their_progress(tmp_path):
    tracker, copy, file = Tracker(tmp_path / "a.db"), Tracker(tmp_path / "b.db"), tmp_path / "log.jsonl"
    imported = finished(lambda **how: tracker.import_register(write_plant(tmp_path), **how))
    assert imported == {"Reading the file": 1, "Checking the systems": 1, "Summing up the systems": 1}
    assert finished(tracker.verify) == {"Following the chain": 8}
    replayed = finished(lambda **how: tracker.verify(replay=True, **how))
    assert replayed == {"Following the chain": 8, "Replaying the systems": 1}
    tracker.export(file)
    assert finished(lambda **how: copy.restore(file, **how)) == {"Storing the events": 1, "Summing up the systems": 1}


def test_on_a_terminal_any_command_shows_its_long_work_and_then_its_result(plant, location, alarp, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("threading.Timer.start", lambda timer: timer.function())
    for command, words in (
        ("status", "Going through the systems"),
        ("implement plant alarm", "Summing up the systems"),
    ):
        monkeypatch.setattr("sys.stderr", screen := Terminal())
        assert "plant" in alarp(*command.split(), "--db", location, "--on", "2026-01-01")
        assert words in screen.getvalue()
        assert screen.getvalue().count("\x1b[?25l") == screen.getvalue().count("\x1b[?25h")  # the cursor is back


def test_many_items_are_all_given_and_reported_sparingly():
    told = []
    with telling(lambda *report: told.append(report)):
        assert sum(counted(range(100_000), "Adding")) == 4_999_950_000
    assert len(told) <= 1001
    assert told[-1] == ("Adding", 100_000, 100_000)


def test_a_restore_in_several_batches_is_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("tracker.store.jsonlines._BATCH", 3)
    monkeypatch.setattr("tracker.store.log._BATCH", 5)
    tracker, copy = Tracker(tmp_path / "a.db"), Tracker(tmp_path / "b.db")
    tracker.import_register(write_plant(tmp_path))
    copy.restore(tracker.export(tmp_path / "log.jsonl").path)
    assert (copy.log().events, copy.verify(replay=True).ok) == (tracker.log().events, True)


def test_a_restore_with_no_temporary_folder_says_so(tmp_path, monkeypatch):
    tracker, copy = Tracker(tmp_path / "a.db"), Tracker(tmp_path / "b.db")
    tracker.import_register(write_plant(tmp_path))
    file = tracker.export(tmp_path / "log.jsonl").path
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    with pytest.raises(AlarpError, match="folder for temporary files"):
        copy.restore(file)
    assert not copy.exists()


def test_a_model_is_shared_only_by_the_very_same_register(tmp_path):
    tracker = Tracker(tmp_path / "a.db")
    tracker.import_register(write_plant(tmp_path))
    one, other = (tracker._state("plant", day) for day in ("2020-01-01", "2021-01-01"))
    assert one.model is other.model
    assert compiled(one.definition, 1) is not one.model
    backwards = replace(one.definition, measures=dict(reversed(one.definition.measures.items())))
    assert list(compiled(backwards, one.method).position) == list(one.model.position)[::-1]


def test_a_problem_in_a_later_system_takes_back_those_already_written(tmp_path):
    tracker = Tracker(tmp_path / "a.db")
    tracker.import_register(write_plant(tmp_path))
    head, systems = tracker.head(), "id,value_of_life,discount_rate,end_of_life\n"
    (folder := tmp_path / "two").mkdir()
    (folder / "systems.csv").write_text(systems + "first,2000000,0.03,2060-01-01\nsecond,2000000,0.03,2060-01-01\n")
    scenarios = "system,id,frequency,fatalities,vulnerability\nfirst,fire,1e-4,1,0.5\nsecond,fire,1e-4,1,0.5\n"
    (folder / "scenarios.csv").write_text(scenarios)

    def stop_at_the_second(words, done, _):
        if (words, done) == ("Checking the systems", 1):
            raise AlarpError("Stopped.")

    with pytest.raises(AlarpError, match="Stopped"):
        tracker.import_register(folder, progress=stop_at_the_second)
    assert tracker.head() == head
    assert tracker.import_register(folder).events == tracker.head()[0] - head[0] == 6
