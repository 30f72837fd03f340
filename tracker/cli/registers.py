"""`template` and `import`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from tracker.cli.arguments import Arguments, Commands, tracker_for
from tracker.cli.printing import report, say, table
from tracker.common import formatting as show
from tracker.common.errors import RegisterError

if TYPE_CHECKING:
    from tracker.actions.importing import ImportResult

_MOST_STATEMENTS = 60


def add_to(commands: Commands) -> None:
    parser = commands.add("template", template, "", "plant.xlsx")
    parser.add_argument("path", type=Path, metavar="PATH", help="a new .xlsx file")
    parser.add_argument("--all", action="store_true", help="every table and column, not only the everyday ones")

    parser = commands.add("import", import_register, "--db --on --by --json", "plant.xlsx --dry-run")
    parser.add_argument(
        "path", type=Path, metavar="PATH", help="an xlsx, xls or ods workbook, or a folder or zip of CSV"
    )
    parser.add_argument("--dry-run", action="store_true", help="show what differs, and record nothing")
    parser.add_argument(
        "--figures",
        choices=("before-measures", "after-measures"),
        help="whether new or changed figures leave out the measures in place, or already count them",
    )
    parser.add_argument(
        "--kind",
        choices=("mistake", "new-estimate"),
        help="why figures change; a mistake is mended from when it was entered, and needs --reason as an estimate does",
    )
    parser.add_argument("--reason", metavar="TEXT", help="kept in the history and the report, with old and new values")
    parser.add_argument("--remove-missing", action="store_true", help="drop rows that the register no longer has")
    parser.add_argument("--encoding", metavar="NAME", help="of CSV files, such as cp1252 or cp1251")
    parser.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, which settles 1,234")
    parser.add_argument("--dates", choices=("day-first", "month-first"), help="the order, which settles 03/04/2025")
    parser.add_argument("--rates", choices=("percent", "fraction"), help="what a rate without a %% sign is")
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="YOURS=OURS",
        help="your name for a sheet or column, and ours or 'ignore'; or a CSV file of such pairs; may be repeated",
    )
    parser.add_argument("--ignore-unmapped", action="store_true", help="leave out every column that is not known")


def template(arguments: Arguments) -> None:
    """Write a workbook to fill in, with an invented example and a note on every column."""
    from tracker.register import write_template

    write_template(arguments.path, all_tables=arguments.all)
    say(
        f"Wrote {arguments.path}. Replace its invented example with your plant, then run: alarp import {arguments.path}"
    )


def import_register(arguments: Arguments) -> None:
    """Check a register and record what differs from the log, all or nothing.

    A system's first import holds from its commissioning; a later one from --on.
    It also takes a file of tests, outages or observations, whose rows have their own dates.
    """
    from tracker.register.mapping.saved import read_mapping

    try:
        result = tracker_for(arguments).import_register(
            arguments.path,
            on=arguments.on,
            dry_run=arguments.dry_run,
            figures=arguments.figures,
            kind=arguments.kind,
            reason=arguments.reason,
            remove_missing=arguments.remove_missing,
            **read_mapping(
                arguments.map,
                encoding=arguments.encoding,
                decimal=arguments.decimal,
                dates=arguments.dates,
                rates=arguments.rates,
                ignore_unmapped=arguments.ignore_unmapped,
            ),
        )
    except RegisterError as error:
        report(arguments, {"problems": error.problems}, lambda _: None)
        raise
    report(arguments, result, _show_import)


def _show_import(result: "ImportResult") -> None:
    new = {d.system for d in result.differences if d.table == "systems" and d.action == "added"}
    sizes = Counter((d.system, d.table, str(d.action)) for d in result.differences)
    shown = result.differences if result.records is None else result.differences[:_MOST_STATEMENTS]
    columns = (("scenarios", "added"), ("measures", "added"))
    table(
        "New systems",
        ["system", ">scenarios", ">measures", ">in place"],
        (
            [system, *(sizes[system, *column] for column in columns), len(result.in_place[system])]
            for system in result.systems
            if system in new
        ),
    )
    table(
        "Differences",
        ["system", "table", "id", "change", "cells"],
        ([d.system, d.table, d.id, d.action, d.detail] for d in shown if d.system not in new),
    )
    if more := len(result.differences) - len(shown):
        say(f"And {more:,} more, which --json lists.")
    if result.conversions:
        say("", "How the sheets were read", *(f"  {conversion}" for conversion in result.conversions))
    _show_understood(result)
    say("", *(f"Warning: {warning}" for warning in result.warnings))
    if not result.events:
        what = "this register" if result.records is None else "these records"
        say(f"Nothing to record: the log already holds {what}.")
    elif result.dry_run:
        say(f"Dry run: {show.count(result.events, 'event')} would be recorded.")
    else:
        say(f"Recorded {show.count(result.events, 'event')}. See where things stand with: alarp status")


def _show_understood(result: "ImportResult") -> None:
    for system in result.understood:
        say("", f"What was understood of {system.system}", *(f"  {s}" for s in system.statements[:_MOST_STATEMENTS]))
        if more := len(system.statements[_MOST_STATEMENTS:]):
            say(f"  And {more:,} more, which --json lists.")
        say(f"{system.outcome} {system.verdict}")
    if result.understood and result.unexplained:
        say("", f"This is not shown for {show.count(result.unexplained, 'more system')}.")
