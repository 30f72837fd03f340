"""The register: uploading it, editing its rows, and downloading it."""

from dashboard import access, address, safe
from dashboard.views.register import downloads, editing, upload

_VIEWS = {
    "upload": "Upload",
    "scenarios": "Edit scenarios",
    "measures": "Edit measures",
    "systems": "Edit assumptions",
    "download": "Download",
}


def draw() -> None:
    safe.heading("Register", 1)
    view = address.switch("Task", "task", _VIEWS) if access.may_write() else "download"
    if view == "upload":
        upload.draw()
    elif view == "download":
        downloads.draw()
    else:
        editing.draw(view)
