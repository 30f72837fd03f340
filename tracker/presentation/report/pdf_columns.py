"""The widths of a table's columns in the PDF, and which of its cells take one line."""

import math
import re
from itertools import pairwise
from typing import Any

from tracker.presentation.report.paper import Grid

# In points. The first three are as report.typ sets them.
TEXT_WIDTH, _TABLE_TEXT, _CELL_PADDING = 498.0, 9.0, 7.0
_TURNED_LABELS, _TURNED_FIGURES, _INDENT, _LONGEST_WORD = 150.0, 69.0, 6.0, 18

# The most that a letter of Libertinus Serif takes, in ems, whatever follows it.
_WIDEST = {
    letter: ems
    for letters, ems in [
        ("ABCDEFGHIJKLNOPQRSTUVXYZ%&w", 0.78),
        ("@MWm", 1.0),
        ("bdghknopquvxy+<=>^_×", 0.56),
        ("0123456789acesz?~#$*`\\", 0.475),
        ('frt"-/!()[]{}', 0.44),
        (" ',.:;|ijl", 0.29),
    ]
    for letter in letters
}


def fitted(grid: Grid) -> dict[str, Any]:
    """Each column gets its longest word, and what is left goes where there is most to wrap. Typst would give a long
    heading its whole length, and squeeze the names."""
    columns = list(zip(grid.headings, *grid.rows, strict=True))
    least = [
        max(
            _width(word[:_LONGEST_WORD]) * (1.0 if n else 1.1)
            for n, cell in enumerate(c)
            for word in cell.split() or [""]
        )
        for c in columns
    ]
    # Words that follow a column of figures are set off from it.
    indents = [_INDENT * (before and not right) for before, right in pairwise([False, *grid.right])]
    least = [width + indent for width, indent in zip(least, indents, strict=True)]
    if grid.turned:
        widths = [_TURNED_LABELS, *(max(width, _TURNED_FIGURES + 16 * (6 - len(columns))) for width in least[1:])]
    else:
        # A heading may take two lines.
        wanted = [
            max(max(map(_width, cells)) + indent, _width(heading) * 0.68, low)
            for (heading, *cells), low, indent in zip(columns, least, indents, strict=True)
        ]
        spare, wishes = TEXT_WIDTH - sum(least), [(high - low) for high, low in zip(wanted, least, strict=True)]
        widths = _shared(least, wishes, spare)
    shrink = min(TEXT_WIDTH / sum(widths), 1.0)
    widths, size = [width * shrink for width in widths], _TABLE_TEXT * shrink
    room = [(width - indent - _CELL_PADDING) / size for width, indent in zip(widths, indents, strict=True)]
    fits = [
        [n not in grid.stressed and _surely_fits(cell, ems) for cell, ems in zip(row, room, strict=True)]
        for n, row in enumerate(grid.rows)
    ]
    return {"widths": widths, "size": size, "indents": indents, "fits": fits}


def _surely_fits(text: str, ems: float) -> bool:
    """Never wrongly true, or the text would run into the next row."""
    return sum(_WIDEST.get(letter, math.inf) for letter in text) <= ems


def _shared(least: list[float], wishes: list[float], spare: float) -> list[float]:
    """Small wishes are met in full, and the large ones share the rest by their square roots."""
    widths, waiting = list(least), sorted(range(len(least)), key=wishes.__getitem__)
    for place, n in enumerate(waiting):
        fair = max(spare, 0.0) * wishes[n] ** 0.5 / (sum(wishes[m] ** 0.5 for m in waiting[place:]) or 1.0)
        widths[n] += (given := min(wishes[n], fair))
        spare -= given
    return [width + max(spare, 0.0) / len(widths) for width in widths]


def _width(text: str) -> float:
    """A generous guess."""
    narrow, wide = len(re.findall(r"[ .,:;'()ijlft-]", text)), len(re.findall(r"[A-Zmw%]|[^\x00-\x7f]", text))
    return _CELL_PADDING + _TABLE_TEXT * (0.5 * len(text) - 0.17 * narrow + 0.22 * wide)
