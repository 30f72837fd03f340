"""The options that commands share."""

import argparse
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from tracker.common.errors import without_passwords

if TYPE_CHECKING:
    from pathlib import Path

    from tracker.analyses.what_if import WhatIfOptions
    from tracker.api import Tracker

Arguments = argparse.Namespace

WHAT_IF = "--force-in --force-out --value-of-life --criteria"

_START = "New here? Run `alarp demo`, or `alarp template plant.xlsx` and then `alarp import plant.xlsx`."
_DATABASE = "the database: a file or a SQLAlchemy URL (default: ALARP_DB, or alarp.db)"


def amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a plain number of 0 or more, such as 125000 or 0.5")
    return value


def _path(text: str) -> "Path":
    from pathlib import Path  # slow to import, and `tree` does without

    return Path(text)


_SHARED: dict[str, dict[str, Any]] = {
    "system": {"metavar": "SYSTEM", "help": "the system's id"},
    "measure": {"metavar": "MEASURE", "help": "the measure's id"},
    # Suppressed, so that a --db given before the command is not overwritten.
    "--db": {"default": argparse.SUPPRESS, "help": _DATABASE},
    "--on": {"metavar": "DATE", "help": "the date in the plant's life, as 2026-01-31 (default: today)"},
    "--known-at": {"metavar": "WHEN", "help": "use only what was recorded by this date, UTC time or event position"},
    "--by": {"metavar": "NAME", "help": "who records this (default: ALARP_USER, or the login name)"},
    "--reason": {"metavar": "TEXT", "help": "why; it is kept in the log"},
    "--cost": {"type": amount, "metavar": "AMOUNT", "help": "the actual capital cost (default: the register's)"},
    "--time-limit": {"type": amount, "metavar": "SECONDS", "help": "after this a search stops, unproven"},
    "--save": {"metavar": "NAME", "help": "record the result as a programme of this name"},
    "--output": {"type": _path, "metavar": "FILE.xlsx", "help": "also write the result to a new workbook"},
    "--system": {"action": "append", "metavar": "SYSTEM", "help": "only this system or site; repeatable"},
    "--objective": {
        "choices": ("lives", "net-benefit", "duty"),
        "default": "lives",
        "help": "the aim; duty puts owed work first (default: lives)",
    },
    "--running-cap": {"type": amount, "metavar": "AMOUNT", "help": "the most that new measures may cost a year to run"},
    "--force-in": {"action": "append", "metavar": "[SYSTEM:]MEASURE", "help": "what if this were built; repeatable"},
    "--force-out": {"action": "append", "metavar": "[SYSTEM:]MEASURE", "help": "what if it were not; repeatable"},
    "--value-of-life": {"type": amount, "metavar": "AMOUNT", "help": "what if a life had this value"},
    "--criteria": {"metavar": "PROFILE", "help": "what if these criteria applied"},
    "--json": {"action": "store_true", "help": "print one JSON document, at full precision"},
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(without_passwords(message))


class Commands:
    def __init__(self) -> None:
        self._parser = _Parser(
            prog="alarp",
            description="Plan, record and demonstrate ALARP risk reduction over a plant's service life.",
            epilog=_START,
            allow_abbrev=False,
        )
        self._parser.add_argument("--db", help=_DATABASE)
        self._parser.add_argument("--version", action="store_true", help="print the version")
        self._commands = self._parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(
        self, name: str, run: Callable[[Arguments], int | None], shared: str, example: str
    ) -> argparse.ArgumentParser:
        """The first line of `run`'s docstring lists the command; all of it is the command's help."""
        text = run.__doc__ or ""
        parser = self._commands.add_parser(
            name,
            help=text.partition("\n")[0],
            description=text,
            epilog=f"Example: alarp {name} {example}",
            allow_abbrev=False,
        )
        parser.set_defaults(run=run)
        for option in shared.split():
            if option == "[system]":
                parser.add_argument("system", nargs="?", metavar="SYSTEM", help="a system's id (default: all)")
            else:
                parser.add_argument(option, **_SHARED[option])
        return parser

    def parse(self, argv: Sequence[str] | None) -> Arguments:
        arguments = self._parser.parse_args(argv)
        if arguments.version:
            from importlib.metadata import version

            print(f"alarp {version('alarp-tracker')}")
        elif "run" in arguments:
            return arguments
        else:
            self._parser.print_help()
        raise SystemExit(0)


def tracker_for(arguments: Arguments) -> "Tracker":
    from tracker.api import Tracker

    tracker = Tracker(arguments.db, actor=getattr(arguments, "by", None))
    return tracker.known_at(arguments.known_at) if getattr(arguments, "known_at", None) else tracker


def what_if_of(arguments: Arguments) -> "WhatIfOptions":
    return {
        "force_in": arguments.force_in or (),
        "force_out": arguments.force_out or (),
        "value_of_life": arguments.value_of_life,
        "criteria": arguments.criteria,
    }
