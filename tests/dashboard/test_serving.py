"""The server's life and its guards."""

import http.client
import signal
import socket
import sys
from contextlib import closing

import pytest

from tests.dashboard.servers import serving
from tracker import AlarpError
from tracker.cli.serving import serve

# Stops, and writes down, whatever the server tries to look up or reach beyond loopback.
WATCH = """
import sys
def watch(event, args):
    if event in ("socket.connect", "socket.getaddrinfo"):
        host = args[1][0] if event == "socket.connect" else args[0]
        if host != "127.0.0.1":
            with open({record!r}, "a") as record:
                print(host, file=record)
            raise OSError("not in this test")
sys.addaudithook(watch)
"""


def handshake(port, **headers):
    upgrade = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request("GET", "/_stcore/stream", headers=upgrade | headers)
        return connection.getresponse().status


def test_foreign_pages_and_host_names_are_refused_and_no_outside_host_is_asked(tmp_path):
    record = tmp_path / "outside.txt"
    with serving(tmp_path / "none.db", WATCH.format(record=str(record))) as server:
        assert handshake(server.port, Origin=server.url) == 101
        assert handshake(server.port, Origin="http://other.invalid") == 403
        assert handshake(server.port, Origin="http://other.invalid", Host="other.invalid") == 403
    assert not record.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to one process.")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_prints_its_address_and_leaves_no_server_behind(tmp_path, stop):
    with serving(tmp_path / "none.db") as server:
        assert server.url in server.greeting
        assert handshake(server.port, Origin=server.url) == 101
        server.process.send_signal(stop)
        assert server.process.wait(timeout=30) == 0
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", server.port))


def test_a_busy_port_is_named_with_the_cure():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        with pytest.raises(AlarpError, match=f"Port {port} is in use.*--port"):
            serve("none.db", port, False)


def test_a_number_that_is_no_port_is_refused():
    with pytest.raises(AlarpError, match="70000 is not a port"):
        serve("none.db", 70_000, False)
