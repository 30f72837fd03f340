"""XInclude: which file an <xi:include> means. It must lie in the folder of the file that the user named."""

import posixpath
from collections.abc import Callable

from tracker.common.errors import AlarpError

Fetch = Callable[[str, str], bytes]
"""The content of an included file, from its name and the folder that it may not leave. Raises AlarpError."""

WHOLE = ("", "xpointer(/opsa-mef/*)", "xpointer(/*/*)")
"""The pointers that are read: the file's root, or all that the root holds."""
OUTSIDE = "'{}' is outside the model's folder. Put it in that folder, and give its path from the file that includes it."


def plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))


def included_name(href: str, including: str, folder: str) -> str:
    from urllib.parse import unquote  # slow to import, and most models include nothing

    path = unquote(href).replace("\\", "/")
    name = plain(posixpath.join(posixpath.dirname(plain(including)), path))
    inner = name.removeprefix(posixpath.join(folder, ""))
    if ":" in path or path.startswith("/") or (folder and inner == name) or inner.split("/")[0] == "..":
        raise AlarpError(OUTSIDE.format(href))
    return name
