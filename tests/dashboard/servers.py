"""The real dashboard in a process of its own, on a free loopback port."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
_SERVE = "import sys; from tracker.cli.serving import serve; sys.exit(serve(sys.argv[1], int(sys.argv[2]), False))"


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    greeting: str

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"


@contextmanager
def serving(database, prelude=""):
    """`prelude` is Python that runs in the server's process first."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", f"{prelude}\n{_SERVE}", str(database), str(port)]
    with (
        subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process,
        ThreadPoolExecutor() as pool,
    ):
        try:
            greeting = pool.submit(process.stdout.readline).result(timeout=90)
            assert greeting, "The dashboard did not start."
            yield Server(process, port, greeting)
        finally:
            process.kill()
