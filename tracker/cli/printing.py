"""Text, tables and JSON on the terminal. Users' text is never markup."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from tracker.cli.arguments import Arguments
from tracker.common.serialising import to_json

T = TypeVar("T")

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WIDTH = 100


def plain(text: str) -> str:
    """A name in a register must not be able to steer the terminal."""
    return _CONTROLS.sub("?", text)


def named(name: str, id_: str) -> str:
    """With the id that a command takes."""
    return name if name == id_ else f"{name} [{id_}]"


def _width() -> int:
    return min(shutil.get_terminal_size().columns, _WIDTH) if sys.stdout.isatty() else _WIDTH


def say(*paragraphs: str) -> None:
    width = _width() if sys.stdout.isatty() else sys.maxsize
    for paragraph in paragraphs:
        print(textwrap.fill(plain(paragraph), width, break_on_hyphens=False, break_long_words=False))


def report(arguments: Arguments, result: T, show: Callable[[T], None]) -> None:
    if arguments.json:
        print(json.dumps(to_json(result), indent=2, allow_nan=False))
    else:
        show(result)


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Nothing if there are no rows. A heading that starts with > marks a column of numbers."""
    cells = [["" if cell is None else plain(str(cell)) for cell in row] for row in rows]
    if not cells:
        return
    say("", *filter(None, [title]))
    names = [heading.removeprefix(">") for heading in headings]
    from tracker.cli.fitting import fitted

    print("\n".join(fitted([names, *cells], [heading.startswith(">") for heading in headings], _width())))


def facts(pairs: Iterable[tuple[str, object]]) -> None:
    lines = list(pairs)
    width = max(len(name) for name, _ in lines)
    print("", *(plain(f"{name:<{width}}  {value}") for name, value in lines), sep="\n")
