"""A slow and unreliable way to a server on this computer, for tests and benchmarks."""

import queue
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

_LOOPBACK = "127.0.0.1"


class Proxy:
    """Passes bytes between `address` and the server's port, each way after half of `round_trip` seconds."""

    def __init__(self, server: str, round_trip: float = 0) -> None:
        self.round_trip, self.is_up, self.loses_data = round_trip, True, False
        self._passed: list[int] = []
        self.lead_to(server)
        self._listener = socket.create_server((_LOOPBACK, 0))
        self._open: list[socket.socket] = []
        self.address = f"http://{_LOOPBACK}:{self._listener.getsockname()[1]}"

    def __enter__(self) -> Self:
        _start(self._accept)
        return self

    def __exit__(self, *_error: object) -> None:
        self.drop()
        _close(self._listener)

    @property
    def bytes_passed(self) -> int:
        return sum(self._passed)

    def lead_to(self, server: str) -> None:
        self._port = int(server.rpartition(":")[2])

    def drop(self) -> None:
        """End every connection, with what was on its way, and refuse new ones until `restore`."""
        self.is_up = False
        while self._open:
            _close(self._open.pop())

    def restore(self) -> None:
        self.is_up, self.loses_data = True, False

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                self._join(self._listener.accept()[0])

    def _join(self, browser: socket.socket) -> None:
        server = socket.socket()
        self._open += [browser, server]
        if not self.is_up or server.connect_ex((_LOOPBACK, self._port)):
            _close(browser)
            return
        for source, target in ((browser, server), (server, browser)):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            on_the_way: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
            _start(self._read, source, on_the_way)
            _start(_write, on_the_way, target)

    def _read(self, source: socket.socket, on_the_way: "queue.SimpleQueue[tuple[float, bytes]]") -> None:
        with suppress(OSError):
            while data := source.recv(1 << 16):
                if not self.loses_data:
                    self._passed.append(len(data))
                    on_the_way.put((time.monotonic() + self.round_trip / 2, data))
        on_the_way.put((0, b""))


def _write(on_the_way: "queue.SimpleQueue[tuple[float, bytes]]", target: socket.socket) -> None:
    with suppress(OSError):
        while (item := on_the_way.get())[1]:
            time.sleep(max(item[0] - time.monotonic(), 0))
            target.sendall(item[1])
    _close(target)


def _close(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()


def _start(work: Callable[..., None], *arguments: Any) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()
