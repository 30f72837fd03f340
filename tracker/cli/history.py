"""`log`, `verify`, `export` and `restore`."""

from pathlib import Path
from typing import TYPE_CHECKING

from tracker.cli.arguments import Arguments, Commands, tracker_for
from tracker.cli.printing import report, say, table
from tracker.cli.progress import progress_bar
from tracker.common import formatting as show
from tracker.common.errors import AlarpError

if TYPE_CHECKING:
    from tracker.standing.history import History
    from tracker.standing.verification import Verification


def add_to(commands: Commands) -> None:
    parser = commands.add("log", log, "[system] --db --known-at --json", "tank-farm")
    parser.add_argument("--on", metavar="DATE", help="only the events in effect by this date")

    parser = commands.add("verify", verify, "--db --json", "--head 3f2a9c04d1b7e865")
    parser.add_argument("--head", metavar="HASH", help="a head hash noted earlier, which must still be in the chain")
    parser.add_argument(
        "--replay", action="store_true", help="also work out each stored summary again and compare it, as --head does"
    )
    parser.add_argument(
        "--rebuild", action="store_true", help="make the stored summaries again, if the chain is intact"
    )

    parser = commands.add("export", export, "--db --on --known-at --json", "backup.jsonl")
    parser.add_argument(
        "path", type=Path, metavar="PATH", help="a new file: .jsonl for the log, .xlsx for the register"
    )
    parser.add_argument("--system", metavar="SYSTEM", help="the register of this system alone")

    parser = commands.add("restore", restore, "--db --json", "backup.jsonl --db new.db")
    parser.add_argument("path", type=Path, metavar="PATH", help="a .jsonl file from `alarp export`")


def log(arguments: Arguments) -> None:
    """List the events in the order they were recorded."""
    tracker = tracker_for(arguments)
    report(arguments, tracker.log(arguments.system, on=arguments.on), lambda found: _show_log(found, tracker.systems()))


def verify(arguments: Arguments) -> None:
    """Check that no event was edited, removed or reordered, and print the head hash.

    Keep that hash somewhere else: only with it can a cut-off or wholly rewritten log be found.
    """
    with progress_bar():  # a broken chain is not followed to its end
        result = tracker_for(arguments).verify(head=arguments.head, rebuild=arguments.rebuild, replay=arguments.replay)
    report(arguments, result, _show_verification)
    if not result.ok:
        raise AlarpError(" ".join(result.problems))


def export(arguments: Arguments) -> None:
    """Write the whole log as JSON Lines, or the register of a date as a workbook."""
    result = tracker_for(arguments).export(arguments.path, on=arguments.on, system=arguments.system)
    report(arguments, result, lambda r: say(f"Wrote {r.path} from {show.count(r.events, 'event')}.", f"Head: {r.head}"))


def restore(arguments: Arguments) -> None:
    """Fill a new database from an exported log, with the same hashes."""
    result = tracker_for(arguments).restore(arguments.path)
    report(arguments, result, lambda r: say(f"Restored {show.count(r.events, 'event')}.", f"Head: {r.head}"))


def _show_verification(result: "Verification") -> None:
    say(*(f"Warning: {warning}" for warning in result.warnings))
    if result.ok:
        say(f"The log is intact: {show.count(result.events, 'event')}.", f"Head: {result.head}")
    if result.noted_at:
        say(f"The noted hash is that of event {result.noted_at}; nothing up to it has changed.")


def _show_log(history: "History", names: dict[str, str]) -> None:
    if not history.events:
        say("No events.")
    several = len({event.system for event in history.events}) > 1
    table(
        "" if several or not history.events else names.get(history.events[0].system, ""),
        [">position", *["system"] * several, "in effect", "recorded (UTC)", "by", "event"],
        (
            [
                e.position,
                *[names.get(e.system, e.system)] * several,
                *(e.effective_on, e.recorded_at[:16].replace("T", " "), e.actor),
                f"{e.summary} (undone by event {e.corrected_by})" if e.corrected_by else e.summary,
            ]
            for e in history.events
        ),
    )
