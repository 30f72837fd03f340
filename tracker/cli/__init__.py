"""The `alarp` command. Each module adds a few thin commands and imports what they use only when they run."""

import io
import os
import sys
from collections.abc import Sequence

from tracker.cli import budgets, decisions, history, plans, registers, status, viewing
from tracker.cli.arguments import Commands
from tracker.cli.printing import plain
from tracker.errors import AlarpError, without_passwords


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe may have no way to write a user's Cyrillic.
            stream.reconfigure(errors="backslashreplace")
    commands = Commands()
    for module in (viewing, registers, status, plans, budgets, decisions, history):
        module.add_to(commands)
    arguments = commands.parse(argv)
    try:
        code: int = arguments.run(arguments) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has gone, as `head` does; keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (AlarpError, OSError) as error:
        print(f"alarp: {plain(without_passwords(str(error)))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("alarp: stopped.", file=sys.stderr)
        return 130
    return code
