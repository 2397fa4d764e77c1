"""A load generator that is light enough to share the cores with what it measures."""

import asyncio
import json
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import httptools

CONNECTIONS = 16


class Post(NamedTuple):
    path: str
    key: str
    body: dict[str, str]
    headers: str = ""

    def encoded(self) -> bytes:
        body = json.dumps(self.body)
        return (
            f"POST {self.path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {self.key}\r\n"
            f"{self.headers}Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n{body}"
        ).encode()


class Connection:
    """One kept connection to a port on loopback. httpx would take as much time as the server."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._body = b""
        self._complete = False

    async def send(self, request: bytes, status: int) -> bytes:
        if self._streams is None or self._streams[0].at_eof():
            self.close()
            self._streams = await asyncio.open_connection("127.0.0.1", self._port)
        reader, writer = self._streams
        writer.write(request)
        parser, self._body, self._complete = httptools.HttpResponseParser(self), b"", False
        while not self._complete:
            if not (data := await reader.read(1 << 16)):
                raise ConnectionError("the server hung up")
            parser.feed_data(data)
        if parser.get_status_code() != status:
            raise AssertionError(f"expected {status}, got {parser.get_status_code()}: {self._body[:300]!r}")
        return self._body

    def on_body(self, data: bytes) -> None:
        self._body += data

    def on_message_complete(self) -> None:
        self._complete = True

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()


async def flood(
    port: int,
    posts: Iterable[Post],
    status: int,
    connections: int = CONNECTIONS,
    on_reply: Callable[[bytes], object] = len,
) -> None:
    """Each connection sends its next request as soon as the last is answered."""
    waiting = iter(posts)

    async def sender() -> None:
        connection = Connection(port)
        try:
            for post in waiting:
                on_reply(await connection.send(post.encoded(), status))
        finally:
            connection.close()

    await asyncio.gather(*(sender() for _ in range(connections)))


async def paced(port: int, posts: Iterable[Post], status: int, rate: int) -> list[float]:
    """Latencies at a steady rate, counted from when each request was due, so that a stall hides nothing."""
    idle: list[Connection] = []

    async def timed(post: Post, due: float) -> float:
        connection = idle.pop() if idle else Connection(port)
        await connection.send(post.encoded(), status)
        idle.append(connection)
        return time.perf_counter() - due

    start, sent = time.perf_counter(), []
    for number, post in enumerate(posts):
        due = start + number / rate
        await asyncio.sleep(due - time.perf_counter())
        sent.append(asyncio.create_task(timed(post, due)))
    latencies = await asyncio.gather(*sent)
    for connection in idle:
        connection.close()
    return latencies


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[int(share * (len(values) - 1))]


def spread(latencies: list[float]) -> str:
    median, high = (1000 * percentile(latencies, share) for share in (0.5, 0.95))
    return f"median {median:.1f} ms, p95 {high:.1f} ms"
