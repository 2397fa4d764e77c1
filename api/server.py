"""`grader serve`: from the settings to a listening socket, and back down."""

import asyncio
import gc
import os
import signal
import socket
from contextlib import suppress

import uvicorn

from api.app import create_app
from api.demo import open_demo
from api.service import Service
from grader.settings import Settings, StartupError
from grader.store.keys import make_admin_key
from grader.store.migrate import migrate

try:
    from uvloop import new_event_loop
except ImportError:  # There is none for Windows.
    from asyncio import new_event_loop  # type: ignore[assignment]


def run(settings: Settings, host: str, port: int, demo: bool) -> None:
    with _listen(host, port) as listener, asyncio.Runner(loop_factory=new_event_loop) as runner:
        migrate(settings)
        with suppress(KeyboardInterrupt):
            runner.run(_serve(settings, listener, demo))


async def _serve(settings: Settings, listener: socket.socket, demo: bool) -> None:
    service = Service(settings)
    url = _url(listener)
    if settings.admin_key is None and (key := make_admin_key(service.database)):
        print(f"Admin key, shown only this once: {key}", flush=True)
    invitation = await open_demo(service, url) if demo else ""
    grading = "Celery workers" if settings.broker_url else f"{settings.processes} local processes"
    banner = f"Listening on {url} (API reference at /docs)\n{service.database.name}, {grading}{invitation}"
    server = _Server(service, banner)
    # Once it has stopped, uvicorn raises the signal again, which by default would end us as if killed.
    signal.signal(signal.SIGTERM, server.handle_exit)
    await server.serve([listener])


class _Server(uvicorn.Server):
    def __init__(self, service: Service, banner: str) -> None:
        config = uvicorn.Config(
            create_app(service),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=10,
        )
        super().__init__(config)
        self._service = service
        self._banner = banner

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.start()
        await super().startup(sockets)
        # Or each full collection would stall every request while it walks all that was imported.
        gc.freeze()
        print(self._banner, flush=True)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.waiting_room.close()
        await super().shutdown(sockets)
        await asyncio.to_thread(self._service.stop)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error
        raise StartupError(f"cannot listen on {host}, port {port}: {cause}; see --host and --port") from None


def _url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
