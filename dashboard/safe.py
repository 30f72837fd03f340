"""Text and tables that show users' words as typed.

Most Streamlit elements render Markdown, images included. Everything here is escaped HTML instead, so whatever may
hold a user's text goes through this module.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import streamlit as st

from tracker.presentation.tables.layout import Tone as Tone

Figure = tuple[str, str, str] | tuple[str, str, str, Tone]


class Html(str):
    """Markup made by `tag`. Any other string is text, and so is any string built from this one."""


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = False
    unit: str = ""


def tag(name: str, *children: str, css: str = "", **attributes: str) -> Html:
    attributes |= {"class": css} if css else {}
    opening = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    inside = "".join(child if isinstance(child, Html) else escape(child) for child in children)
    return Html(f"<{name}{opening}>{inside}</{name}>")


def write(*children: str) -> None:
    st.html(tag("div", *children, css="alarp"))


def heading(words: str, level: int = 2) -> None:
    write(tag(f"h{level}", words))


def text(*children: str) -> None:
    write(tag("p", *children))


def caption(*children: str) -> None:
    write(tag("p", *children, css="caption"))


def notice(words: str, tone: Tone = "neutral", lead: str = "") -> None:
    write(tag("div", tag("strong", f"{lead} ") if lead else "", words, css=f"notice {tone}", role="status"))


def figures(items: Iterable[Figure]) -> None:
    """A row of key figures, each a label, a value, a line that explains it and perhaps a tone."""
    cards = (
        tag("div", tag("span", label), tag("b", value), tag("small", *_dates_unbroken(note)), css="".join(tone))
        for label, value, note, *tone in items
    )
    write(tag("div", *cards, css="figures"))


def table(columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> None:
    def align(column: Column) -> str:
        return "number" if column.numeric else ""

    head = tag("tr", *(tag("th", c.title, tag("small", c.unit), css=align(c), scope="col") for c in columns))
    body = (tag("tr", *(tag("td", cell, css=align(c)) for c, cell in zip(columns, row, strict=True))) for row in rows)
    write(tag("div", tag("table", tag("thead", head), tag("tbody", *body)), css="scroll"))


def unbroken(value: object) -> Html:
    """For dates, which would otherwise wrap at a hyphen."""
    return tag("span", str(value), css="unbroken")


def _dates_unbroken(words: str) -> list[str]:
    parts = re.split(r"(\d{4}-\d\d-\d\d)", words)
    return [unbroken(part) if number % 2 else part for number, part in enumerate(parts)]
