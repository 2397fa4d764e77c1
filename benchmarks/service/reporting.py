"""A rush in a course as it is really run: attempts are counted, and a webhook is told of each result."""

import threading
import time
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer

from benchmarks.service import classroom
from benchmarks.service.installation import COURSE, Installation
from benchmarks.service.rush import rush
from tests.service.servers import PATIENCE


class _Receiver(HTTPServer):
    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.told: set[str] = set()


class _Handler(BaseHTTPRequestHandler):
    server: _Receiver

    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.told.add(self.headers["webhook-id"])
        self.send_response_only(204)
        self.end_headers()


def rows(installation: Installation, size: int) -> Iterator[str]:
    for slug in classroom.SLUGS:
        installation.put(slug, classroom.source(slug) + b"max_attempts: 10\n")
    with _Receiver() as receiver:
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        try:
            url = f"http://127.0.0.1:{receiver.server_port}/"
            installation.admin.post(f"{COURSE}/webhooks", json={"url": url}).raise_for_status()
            yield from rush(installation, size).rows("rush, one worker, attempts counted, a webhook")
            start, results = time.perf_counter(), installation.count("graded")
            left = results - len(receiver.told)
            while len(receiver.told) < results:
                if time.perf_counter() - start > 5 * PATIENCE:
                    raise AssertionError("every result must be delivered")
                time.sleep(0.05)
            yield f"    {left:,} calls were left by then, and took {time.perf_counter() - start:.1f} s more"
        finally:
            receiver.shutdown()
