"""Charts as SVG, with no browser and no network."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen

import altair as alt

from tracker.presentation.report import vega
from tracker.presentation.report.content import Chart, all_printable

WIDTH = 680
# vl-convert carries the first and measures text with it; the others have the same widths.
FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
_VERSION = ".".join(alt.SCHEMA_VERSION.removeprefix("v").split(".")[:2])


@lru_cache(maxsize=16)
def _drawn(spec: str) -> str:
    """Kept, since one report is often asked for in a second format."""
    return vega.to_svg(spec, _VERSION)


def svg_of(chart: Chart, prefix: str = "chart", draw: Callable[[str], str] = _drawn) -> str:
    """Its ids begin with `prefix` and count from 1, where Vega's run on from whatever it drew before."""
    spec = chart.draw().to_dict(validate=False)
    if "width" not in spec:
        spec |= {"width": WIDTH, "autosize": {"type": "fit-x", "contains": "padding"}}
    spec["config"] = spec.get("config", {}) | {"font": FONT, "aria": False}
    # A control character would make vl-convert abort the whole process.
    svg, numbers = draw(json.dumps(all_printable(spec))), count(1)
    ids = {id_: f"{prefix}-{next(numbers)}" for id_ in re.findall(r'<\w+ id="([^"]+)"', svg)}

    def renamed(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|="url\(#)([^")]+)', lambda m: m[1] + ids.get(m[2], m[2]), tag[0])

    return re.sub("<[^>]*>", renamed, svg)


def size_of(svg: str) -> tuple[float, float]:
    width, height = re.findall(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)[0]
    return float(width), float(height)


@contextmanager
def drawn_apart() -> Iterator[Callable[[str], str]]:
    """A `draw` for `svg_of` that works in another process. vl-convert never gives back the 100 MB that it takes."""
    helper = _start_helper()

    def draw(spec: str) -> str:
        if helper and helper.stdin and helper.stdout:
            with suppress(OSError, ValueError):  # the helper has ended, so its work is done here
                print(json.dumps([spec, _VERSION]), file=helper.stdin, flush=True)
                return str(json.loads(helper.stdout.readline()))
        return _drawn(spec)

    try:
        yield draw
    finally:
        if helper:
            helper.kill()
            with suppress(OSError):
                helper.communicate()


def _start_helper() -> "Popen[str] | None":
    """None if the memory is already taken, or if Python is built into another program."""
    if "vl_convert" in sys.modules or not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        return Popen([sys.executable, "-P", vega.__file__], stdin=PIPE, stdout=PIPE, stderr=DEVNULL, encoding="ascii")
    except OSError:
        return None
