"""The real dashboard in a process of its own, on a free loopback port."""

import http.client
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
_ALARP = "import sys; from tracker.cli import main; sys.exit(main())"
_UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    greeting: str

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, path, method="GET", **headers):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)) as connection:
            connection.request(method, path, headers=headers)
            response = connection.getresponse()
            response.body = response.read()
            return response

    def handshake(self, **headers):
        """The status with which a page's connection is answered: 101 if it is taken."""
        return self.ask("/_stcore/stream", **_UPGRADE | headers).status


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(database, prelude="", *, flags=(), port=None, **process_options):
    """`prelude` is Python that runs in the server's process first."""
    port = port or free_port()
    arguments = ["dashboard", "--db", database, "--port", port, "--no-browser", *flags]
    command = [sys.executable, "-c", f"{prelude}\n{_ALARP}", *map(str, arguments)]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **{"cwd": ROOT} | process_options) as process,
        ThreadPoolExecutor() as pool,
    ):
        try:
            greeting = pool.submit(process.stdout.readline).result(timeout=90)
            assert greeting, "The dashboard did not start."
            pool.submit(lambda: print(process.stdout.read()))  # a full pipe would stop the server
            yield Server(process, port, greeting)
        finally:
            process.kill()
