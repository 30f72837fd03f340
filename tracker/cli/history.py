"""`log`."""

from typing import TYPE_CHECKING

from tracker.cli.arguments import Arguments, Commands, tracker_for
from tracker.cli.printing import report, say, table

if TYPE_CHECKING:
    from tracker.queries.history import History


def add_to(commands: Commands) -> None:
    parser = commands.add("log", log, "[system] --db --json", "tank-farm")
    parser.add_argument("--on", metavar="DATE", help="only the events in effect by this date")


def log(arguments: Arguments) -> None:
    """List the events in the order they were recorded."""
    report(arguments, tracker_for(arguments).log(arguments.system, on=arguments.on), _show_log)


def _show_log(history: "History") -> None:
    if not history.events:
        say("No events.")
    table(
        "",
        [">position", "system", "in effect", "recorded (UTC)", "by", "event"],
        (
            [
                *(e.position, e.system, e.effective_on, e.recorded_at[:16].replace("T", " "), e.actor),
                f"{e.summary} (undone by event {e.corrected_by})" if e.corrected_by else e.summary,
            ]
            for e in history.events
        ),
    )
