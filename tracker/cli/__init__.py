"""The `alarp` command. Each module adds a few thin commands and imports what they use only when they run."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TextIO

from tracker.cli.arguments import Commands
from tracker.cli.printing import plain
from tracker.cli.progress import progress_bar
from tracker.common.errors import AlarpError, without_passwords
from tracker.common.writes import noting_writes

_WROTE_THEN_FAILED = 5
_MODULES = (
    "viewing",
    "registers",
    "status",
    "trend",
    "plans",
    "budgets",
    "societal",
    "location",
    "context",
    "barriers",
    "tree",
    "decisions",
    "actions",
    "service",
    "evidence",
    "reviews",
    "reports",
    "history",
)


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_streams()
    commands = Commands()
    words = sys.argv[1:] if argv is None else argv
    # A command with a module of its own name starts without the others.
    for module in words[:1] if words and words[0] in ("status", "tree") else _MODULES:
        import_module(f"tracker.cli.{module}").add_to(commands)
    arguments = commands.parse(argv)
    with noting_writes() as writes:
        try:
            with progress_bar():
                code: int = arguments.run(arguments) or 0
            sys.stdout.flush()
        except BrokenPipeError:  # the reader has gone, as `head` does
            _settle(sys.stdout)
            return 0
        except KeyboardInterrupt:
            _complain("stopped.", *writes)
            return 130
        except Exception as error:
            if writes:
                _complain(*writes, f"Then the command failed: {error}")
                return _WROTE_THEN_FAILED
            if not isinstance(error, AlarpError | OSError):
                raise
            _complain(str(error))
            return 1
    return code


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: SIM115, PTH123
        elif isinstance(stream, io.TextIOWrapper):
            # Windows would give a file or a pipe its local code page, which may lack the user's letters.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")


def _complain(*sentences: str) -> None:
    _settle(sys.stdout)
    with suppress(OSError):
        print(f"alarp: {plain(without_passwords(' '.join(sentences)))}", file=sys.stderr)
    _settle(sys.stderr)


def _settle(stream: TextIO) -> None:
    """Drops what cannot be printed, or Python's last flush would fail and change the exit code."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
