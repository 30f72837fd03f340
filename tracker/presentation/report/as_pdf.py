"""The report as an archival PDF, set by Typst. Users' text reaches Typst as JSON data, so it is never markup."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.resources import files
from typing import Any

import typst

from tracker.common.errors import AlarpError
from tracker.presentation.report.content import (
    Block,
    Chart,
    Code,
    Facts,
    Notice,
    Report,
    Signatures,
    Text,
    all_printable,
)
from tracker.presentation.report.drawing import FONT, drawn_apart, size_of, svg_of
from tracker.presentation.report.paper import grids
from tracker.presentation.report.pdf_columns import TEXT_WIDTH, fitted

_TALLEST_CHART, _POINTS_A_PIXEL = 600.0, 0.75  # in points


def typeset(report: Report) -> tuple[bytes, Report]:
    """The PDF, and the report as it shows it. PDF/A refuses a character that no font has, so its code stands in."""
    content = _content(report)
    with suppress(typst.TypstError):
        return _compiled(content), report
    lacking = _in_no_font(sorted(letter for letter in set(content) if not letter.isascii()), typst.Fonts())
    codes = {ord(letter): f"[U+{ord(letter):04X}]" for letter in lacking}
    if codes:
        report = report.warned(
            "warning",
            f"A character that no font on this computer has is shown by its Unicode number, such as "
            f"{codes[ord(lacking[0])]}. The HTML report has the text as it was typed.",
        )
    try:
        return _compiled(_content(report).translate(codes)), report
    except typst.TypstError as error:
        raise AlarpError(f"The PDF could not be made: {error.message}. Make it as HTML and print that.") from None


def _content(report: Report) -> str:
    with drawn_apart() as draw:
        sections = [
            {"heading": heading, "blocks": [part for block in section.blocks for part in _block(block, draw)]}
            for heading, section in report.pages()
        ]
    content = {
        **{key: getattr(report, key) for key in ("title", "kind", "subtitle", "footer", "brief")},
        "on": {"year": report.on.year, "month": report.on.month, "day": report.on.day},
        "sections": sections,
    }
    return json.dumps(all_printable(content), ensure_ascii=False)


def _compiled(content: str) -> bytes:
    """With Typst's own fonts, which have Latin, Greek and Cyrillic. The computer's are tried only for other scripts."""
    template, inputs = files(__package__).joinpath("report.typ").read_bytes(), {"report": content}
    with suppress(typst.TypstError):
        return typst.compile(template, sys_inputs=inputs, ignore_system_fonts=True, pdf_standards=["a-2b"])
    return typst.compile(template, sys_inputs=inputs, pdf_standards=["a-2b"])


def _in_no_font(letters: list[str], fonts: typst.Fonts) -> list[str]:
    """Typst names only the first that it cannot set, so they are found by halving."""
    with suppress(typst.TypstError):
        inputs = {"text": " ".join(f"a{letter}" for letter in letters)}
        typst.compile(b"#sys.inputs.text", sys_inputs=inputs, font_paths=fonts, pdf_standards=["a-2b"])
        return []
    half = len(letters) // 2
    return _in_no_font(letters[:half], fonts) + _in_no_font(letters[half:], fonts) if half else letters


def _block(block: Block, draw: Callable[[str], str]) -> Iterator[dict[str, Any]]:
    if isinstance(block, Text):
        yield {"is": "text", **vars(block)}
    elif isinstance(block, Notice):
        yield {"is": "notice", "lead": block.lead, **vars(block)}
    elif isinstance(block, Facts):
        yield {"is": "facts", "pairs": [[label, value, isinstance(value, Code)] for label, value in block.pairs]}
    elif isinstance(block, Signatures):
        yield {"is": "signatures", "words": block.words, "headings": block.headings, "rows": block.rows}
    elif isinstance(block, Chart):
        svg = svg_of(block, "chart", draw).replace(f'font-family="{FONT}"', 'font-family="Libertinus Serif"')
        width, height = size_of(svg)
        scale = min(_POINTS_A_PIXEL, TEXT_WIDTH / width, _TALLEST_CHART / height)
        yield {"is": "chart", "title": block.title, "caption": block.caption, "svg": svg, "width": width * scale}
    else:
        yield from ({"is": "table", **vars(grid), **fitted(grid)} for grid in grids(block))
