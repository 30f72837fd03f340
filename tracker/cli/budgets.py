"""`allocate`, `schedule`, `frontier` and `compare`."""

from typing import TYPE_CHECKING, Any

from tracker.cli.arguments import WHAT_IF, Arguments, Commands, amount, tracker_for, what_if_of
from tracker.cli.documents import deliver
from tracker.cli.progress import progress_bar
from tracker.common.errors import AlarpError
from tracker.presentation.tables.workbook import check_workbook_name

if TYPE_CHECKING:
    from tracker.analyses.comparison import Side

_COMMON = f"--db --on --known-at --json --output {WHAT_IF}"
_SPENDING = f"{_COMMON} --system --running-cap --time-limit --save --by"


def add_to(commands: Commands) -> None:
    parser = commands.add("allocate", allocate, f"--objective {_SPENDING}", "--budget 250000")
    parser.add_argument("--budget", type=amount, required=True, metavar="AMOUNT", help="the capital to spend")

    parser = commands.add("schedule", schedule, f"--objective {_SPENDING}", "--budgets 100000 150000 --carry-over")
    parser.add_argument("--budgets", type=amount, nargs="+", required=True, metavar="AMOUNT", help="one for each year")
    parser.add_argument("--carry-over", action="store_true", help="keep what a year leaves for later years")
    parser.add_argument("--year-start", metavar="DATE", help="the first day of the first budget year (default: --on)")

    commands.add("frontier", frontier, f"--objective --system --time-limit {_COMMON}", "--output frontier.xlsx")

    parser = commands.add("compare", compare, f"system --time-limit {_COMMON}", "tank-farm --force-out fire-main")
    parser.add_argument("--programme", action="append", metavar="NAME", help="a saved programme; once or twice")


def allocate(arguments: Arguments) -> None:
    """Show the best use of a capital budget across systems, duties first."""
    from tracker.presentation.tables.budgets import allocation_document

    options = _options(arguments, "objective", "running_cap", "time_limit", "save")
    with progress_bar():  # a search may end before its count does
        result = tracker_for(arguments).allocate(arguments.budget, **options)
    deliver(arguments, result, allocation_document(result))


def schedule(arguments: Arguments) -> None:
    """Show dated work within yearly budgets."""
    from tracker.presentation.tables.budgets import schedule_document

    options = _options(arguments, "objective", "year_start", "carry_over", "running_cap", "time_limit", "save")
    with progress_bar():  # a search may end before its count does
        result = tracker_for(arguments).schedule(arguments.budgets, **options)
    deliver(arguments, result, schedule_document(result))


def frontier(arguments: Arguments) -> None:
    """Show lives saved against budget, with the marginal cost per life."""
    from tracker.presentation.tables.choices import frontier_document

    options = _options(arguments, "objective", "time_limit")
    with progress_bar():  # a search may end before its count does
        result = tracker_for(arguments).frontier(**options)
    deliver(arguments, result, frontier_document(result))


def compare(arguments: Arguments) -> None:
    """Compare two programmes of a system: saved ones, a what-if, or the current plan.

    If only one is named, it is compared with the current plan.
    """
    from tracker.presentation.tables.choices import comparison_document

    what_if = what_if_of(arguments)
    sides: list[Side] = list(arguments.programme or ())
    if any(value not in (None, ()) for value in what_if.values()):
        sides.append(what_if)
    if len(sides) not in (1, 2):
        raise AlarpError("Name one or two things to compare: each a --programme, or a what-if such as --force-out.")
    if arguments.output:
        check_workbook_name(arguments.output)
    first, second = [None, *sides][-2:]
    tracker = tracker_for(arguments)
    result = tracker.compare(arguments.system, first, second, on=arguments.on, time_limit=arguments.time_limit)
    deliver(arguments, result, comparison_document(result, tracker.measure_names(arguments.system, on=result.on)))


def _options(arguments: Arguments, *names: str) -> dict[str, Any]:
    if arguments.output:
        check_workbook_name(arguments.output)
    own = {name: getattr(arguments, name) for name in names}
    return {"on": arguments.on, "systems": arguments.system, **own, **what_if_of(arguments)}
