"""Results as the plain values that `--json` prints, and back.

msgspec is imported where it is used, since `alarp tree` needs none of it and would start an eighth slower.
"""

import json
import math
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any, TypeVar

T = TypeVar("T")


def to_json(result: Any) -> Any:
    """Dicts, lists, text and numbers only: dates in ISO form, and null for what is not finite."""
    if isinstance(result, float):
        return result if math.isfinite(result) else None
    if isinstance(result, list | tuple):
        return [item if isinstance(item, str) else to_json(item) for item in result]
    if isinstance(result, dict):
        return {key: to_json(value) for key, value in result.items()}
    if isinstance(result, date):
        return result.isoformat()
    if is_dataclass(result):
        return {field.name: to_json(getattr(result, field.name)) for field in fields(result)}
    return result


def from_json(kind: type[T], value: Any) -> T:
    """The reverse of `to_json`."""
    import msgspec

    return msgspec.convert(value, kind)


def parsed(text: str) -> Any:
    """As `json.loads`, and several times as fast."""
    import msgspec

    try:
        return msgspec.json.decode(text)
    except ValueError:  # Python also reads Infinity, and half of a surrogate pair
        return json.loads(text)


def as_text(result: Any) -> str:
    """JSON for the program itself to read back, with `parsed` and `from_json`. What is not finite is kept."""
    import msgspec

    return json.dumps(msgspec.to_builtins(result, enc_hook=float))
