"""The name and colour of each standing."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from tracker.presentation.tables.layout import Tone
from tracker.standing.flags import Flag
from tracker.standing.verdict import Standing

STANDING_LABELS: dict[Standing, str] = {
    "intolerable": "Intolerable",
    "owed": "Measures owed",
    "overdue": "Overdue",
    "unproven": "Not demonstrated",
    "alarp": "ALARP",
    "negligible": "Negligible",
    "ended": "Closed",
}
TONES: dict[Standing, Tone] = {
    "intolerable": "danger",
    "owed": "warning",
    "overdue": "warning",
    "unproven": "warning",
    "alarp": "good",
    "negligible": "good",
    "ended": "neutral",
}


def flag_lead(flag: Flag) -> str:
    return "Blocks ALARP:" if flag.blocks else "Caveat:"


def flag_lines(flags: Iterable[Flag]) -> Iterator[tuple[str, str]]:
    """Each flag's lead and words. Where three or more in a row have one cure, it is given once, after them."""
    for (lead, cure), run in groupby(flags, lambda flag: (flag_lead(flag), flag.clears)):
        texts = [flag.text for flag in run]
        if cure and len(texts) >= 3:
            yield from ((lead, text.removesuffix(cure).rstrip()) for text in texts)
            yield f"For each of these {len(texts)}:", cure
        else:
            yield from ((lead, text) for text in texts)
