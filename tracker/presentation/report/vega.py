"""Vega-Lite into SVG. As a script, it answers each line of JSON with another, and needs none of the tracker."""

import json
import sys


def to_svg(spec: str, version: str) -> str:
    import vl_convert

    known = version if version in vl_convert.get_vegalite_versions() else None
    return vl_convert.vegalite_to_svg(spec, vl_version=known, allowed_base_urls=[])


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(to_svg(*json.loads(line))), flush=True)
