"""The user's names for sheets and columns, and which of ours each one is or resembles."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache

from tracker.common.errors import Problem
from tracker.register.findings import did_you_mean
from tracker.register.schema import FOR_PEOPLE, TABLES
from tracker.register.schema.records import RECORDS
from tracker.register.schema.shapes import SHAPES
from tracker.spreadsheets.limits import refusal

IGNORE = "ignore"
_BARE_UNIT = (
    r"%|(?:\b[km])?[£€$].*|per year|/ ?y(?:ea)?r|(?:per |/ ?)(?:1|thousand|million).*|(?<= )[x×] ?10.*|"
    r"in (?:thousands|millions|'?000).*"
)
_UNIT = re.compile(rf"(.+?)\s*(?:\((.*)\)|\[(.*)\]|, (.+)|({_BARE_UNIT}))[\s*:]*", re.DOTALL | re.I)
_SYNONYMS = {"death": "fatalitie", "fatality": "fatalitie", "injury": "injurie", "capex": "capital", "opex": "annual"}
_SYNONYMS |= {"prerequisite": "require", "lifetime": "life", "damage": "los", "losse": "los", "mitigation": "measure"}
_ENDS = dict.fromkeys(("low", "lo", "lower", "min", "minimum"), "low")
_ENDS |= dict.fromkeys(("high", "hi", "upper", "max", "maximum"), "high")


@lru_cache(maxsize=1024)
def squashed(name: str) -> str:
    """The text without case, spacing or punctuation, for comparing names."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, str]:
    match = _UNIT.fullmatch(heading) if len(heading) < 200 else None
    return (match[1], match[match.lastindex or 0].strip()) if match else (heading, "")


def split_end(heading: str) -> tuple[str, str | None]:
    """For a heading that reads like an end of an interval: the figure, and "low" or "high"."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).casefold())
    for place, word in reversed(list(enumerate(words))):
        if word in _ENDS:
            return " ".join(words[:place]) or " ".join(words[1:]), _ENDS[word]
    return heading, None


def _words(name: str) -> set[str]:
    words = (word.removesuffix("s") for word in re.findall(r"[^\W_]+", name.casefold()))
    return {_SYNONYMS.get(word, word) for word in words} - {"of", "on", "by", ""}


def misspells(theirs: str, ours: str) -> bool:
    return SequenceMatcher(None, squashed(split_unit(theirs)[0])[:60], squashed(ours)).ratio() >= 0.8


def overlaps(theirs: str, ours: str) -> bool:
    """Whether one name is part of the other, as `injuries` is of `serious_injuries`."""
    given, known = _words(split_unit(theirs)[0]), _words(ours)
    if "injurie" in given & known:
        return True
    near = {word for word in given if any(SequenceMatcher(None, word[:60], k).ratio() >= 0.85 for k in known)}
    return bool(near) and (near == given or len(near) >= len(known))


def _by_squashed(names: Iterable[str]) -> dict[str, str]:
    return {squashed(name): name for name in names} | {squashed(name): IGNORE for name in FOR_PEOPLE}


_SHEETS = _by_squashed(TABLES | SHAPES | RECORDS)
_COLUMNS = {
    name: {squashed(heading): column.name for column in table.readable for heading in column.headings}
    | _by_squashed(column.name for column in table.readable)
    for name, table in (TABLES | SHAPES | RECORDS).items()
}
_HEADINGS = {heading for table in TABLES | RECORDS for heading in _COLUMNS[table]}
_OURS = {squashed(name): name for names in (_SHEETS, *_COLUMNS.values()) for name in names.values()}


def is_ours(target: str) -> bool:
    """Whether a name can be mapped to this: a table, a column, `table.column` or IGNORE."""
    table, _, name = map(squashed, target.rpartition("."))
    return name in (_COLUMNS.get(table, {}) if table else _OURS)


def _spelt_otherwise(one: str, other: str) -> bool:
    return one.rpartition(".")[2].split() != other.rpartition(".")[2].split()


class Names:
    def __init__(self, given: Mapping[str, str]) -> None:
        self._given: dict[str, list[tuple[str, str | None, str]]] = {}
        self._unused = dict.fromkeys(given)
        for theirs, target in given.items():
            table, _, name = map(squashed, target.rpartition("."))
            if not is_ours(target):
                cure = f"{did_you_mean(target, _OURS.values())}Give one of our sheets or columns, or {IGNORE}."
                raise refusal(f"'{theirs}' is mapped to '{target}', which is not a name in the register.", cure)
            self._given.setdefault(squashed(theirs), []).append((theirs, table or None, name))

    def sheet(self, title: str) -> str | None:
        """Our table, IGNORE, or None if it is not known."""
        return self._mapped([title], None, _SHEETS) or _SHEETS.get(squashed(title))

    def column(self, heading: str, table: str, sheet: str) -> tuple[str | None, str, bool]:
        """Our column (as for `sheet`), the heading's unit, and whether the user said so."""
        bare, unit = split_unit(heading)
        spellings = [f"{start}{end}" for start in (f"{table}.", f"{sheet}.", "") for end in (heading, bare)]
        if mapped := self._mapped(spellings, table, _COLUMNS[table]):
            return mapped, unit, True
        if (whole := _COLUMNS[table].get(squashed(heading))) and squashed(unit):
            return whole, "", False  # "Life (years)" is life_years
        return whole or _COLUMNS[table].get(squashed(bare)), unit, False

    def is_heading(self, text: str) -> bool:
        if len(text) >= 200:
            return False
        if self._given:
            return any(self.column(text.strip(), table, table)[0] for table in TABLES | RECORDS)
        return squashed(text) in _HEADINGS or squashed(split_unit(text.strip())[0]) in _HEADINGS

    def unused(self) -> list[Problem]:
        message = "No sheet or column that could take the mapped name is called '{}'."
        return [Problem(None, None, None, message.format(name), "Check the map.") for name in self._unused]

    def _mapped(self, spellings: list[str], table: str | None, ours: dict[str, str]) -> str | None:
        for spelling in spellings if self._given else ():
            # DEATHS and Deaths may each have a map of their own.
            entries = sorted(self._given.get(squashed(spelling), ()), key=lambda e: _spelt_otherwise(e[0], spelling))
            for theirs, only_in, name in entries:
                if only_in in (None, table) and (name == IGNORE or name in ours):
                    self._unused.pop(theirs, None)
                    return ours.get(name, IGNORE)
        return None
