"""Serving the dashboard, to this computer alone."""

import os
import socket
import threading
import webbrowser
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from tracker.errors import AlarpError

_LOOPBACK = "127.0.0.1"

# Given as flags, which outrank any Streamlit settings in the user's files or environment.
_FLAGS = (
    f"--server.address={_LOOPBACK}",
    f"--server.allowedHosts={_LOOPBACK}",
    "--server.allowedHosts=localhost",
    "--server.enableCORS=true",
    "--server.baseUrlPath=",
    "--server.headless=true",
    "--server.showEmailPrompt=false",
    "--server.fileWatcherType=none",
    "--browser.gatherUsageStats=false",
    "--client.showErrorDetails=none",
    "--client.showErrorLinks=false",
    "--client.toolbarMode=minimal",
    "--global.developmentMode=false",
    "--logger.hideWelcomeMessage=true",
    "--logger.level=warning",
    "--runner.magicEnabled=false",
    "--theme.base=light",
    "--theme.primaryColor=#0b5cad",
)


def serve(database: str, port: int, open_browser: bool) -> int:
    """Run until Ctrl-C or SIGTERM. The server is this very process, so none can be left behind."""
    script = _script()
    _require_free(port)
    os.environ["ALARP_DB"] = database

    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit asks outside hosts for this computer's addresses whenever a foreign page knocks. No setting stops it.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    stopped = threading.Event()
    threading.Thread(target=_announce, args=(port, open_browser, stopped), daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            cli.main(["run", str(script), f"--server.port={port}", *_FLAGS], standalone_mode=False)
    finally:
        stopped.set()
    return 0


def _script() -> Path:
    spec = find_spec("dashboard")
    script = Path(spec.origin).with_name("app.py") if spec and spec.origin else None
    if script is None or not script.is_file():
        raise AlarpError("The dashboard is missing from this installation. Install alarp-tracker again.")
    return script


def _require_free(port: int) -> None:
    if not 1 <= port <= 65535:
        raise AlarpError(f"{port} is not a port. Give --port a number from 1024 to 65535.")
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except OSError:
        raise AlarpError(
            f"Port {port} is in use or not allowed. If the dashboard is already running, open "
            f"http://{_LOOPBACK}:{port}; otherwise choose another port with --port."
        ) from None


def _announce(port: int, open_browser: bool, stopped: threading.Event) -> None:
    """Give the address only once it answers."""
    while not stopped.wait(0.1):
        try:
            socket.create_connection((_LOOPBACK, port), timeout=1).close()
        except OSError:
            continue
        address = f"http://{_LOOPBACK}:{port}"
        print(f"The dashboard is at {address} (Ctrl-C stops it).", flush=True)
        if open_browser:
            webbrowser.open(address)
        return
