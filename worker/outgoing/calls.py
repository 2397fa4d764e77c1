"""HTTP calls to addresses that users chose: guarded, bounded in time and size, and following no redirect."""

import ipaddress
import json
import socket
import ssl
import threading
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import cache
from importlib.metadata import version
from typing import Any

import httpx

from grader.store.tables import now

DEADLINE_SECONDS = 10
_MOST_BYTES = 1 << 20
_NAT64 = ipaddress.ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ipaddress.ip_network("2000::/3")


class CallFailed(Exception):
    """No response came. The text is fit to show to an instructor."""


class ForbiddenAddress(CallFailed):
    pass


@dataclass(frozen=True)
class Response:
    status: int
    reason: str
    headers: Mapping[str, str]
    body: bytes

    @property
    def is_success(self) -> bool:
        return 200 <= self.status < 300

    @property
    def retry_after(self) -> float:
        value = self.headers.get("retry-after", "")
        with suppress(ValueError, TypeError, OverflowError):
            return (
                int(value[:9]) if value.isdigit() else (parsedate_to_datetime(value) - now()).total_seconds()
            )
        return 0

    def json(self) -> dict[str, Any]:
        """Empty unless the body is a JSON object."""
        with suppress(ValueError, RecursionError):
            if isinstance(value := json.loads(self.body), dict):
                return value
        return {}

    def __str__(self) -> str:
        # Moodle gives its cause in the reason phrase, and the others in the body.
        body = (
            "" if self.is_success or self.body.strip() == b"[]" else self.body[:300].decode(errors="replace")
        )
        return "".join(filter(str.isprintable, " ".join(f"{self.status} {self.reason[:200]} {body}".split())))


def is_public(address: str) -> bool:
    """An IPv6 address that wraps an IPv4 one is judged by that one."""
    ip = ipaddress.ip_address(address)
    if isinstance(ip, ipaddress.IPv6Address):
        wrapped = ipaddress.IPv4Address(ip.packed[-4:]) if ip in _NAT64 else ip.ipv4_mapped or ip.sixtofour
        if wrapped is None:
            return ip in _GLOBAL_UNICAST and ip.is_global
        ip = wrapped
    return ip.is_global and not ip.is_multicast


@dataclass(frozen=True)
class Caller:
    allow_private: bool

    def checked_url(self, url: str) -> httpx.URL:
        """What can be told without looking a name up."""
        try:
            parsed = httpx.URL(url)
            host = parsed.raw_host.decode()
        except (httpx.InvalidURL, UnicodeError) as error:
            raise ForbiddenAddress(f"not a URL: {error}") from None
        if (
            parsed.scheme not in ("http", "https")
            or not host
            or parsed.userinfo
            or not 0 < (parsed.port or 1) < 65536
        ):
            raise ForbiddenAddress(
                "the address must start with https:// or http://, with a host and no password"
            )
        if f".{host.rstrip('.')}".endswith(".localhost"):
            self._check(["127.0.0.1"], host)
        with suppress(OSError, UnicodeError):  # a name is checked at each call
            self._check(_addresses(host, socket.AI_NUMERICHOST), host)
        return parsed

    def call(self, method: str, url: str, headers: Mapping[str, str], body: bytes | None = None) -> Response:
        parsed = self.checked_url(url)
        host = parsed.raw_host.decode()
        try:
            addresses = _addresses(host)
        except (OSError, UnicodeError):
            raise CallFailed(f"the name {host} was not found") from None
        self._check(addresses, host)
        ours = {"Host": parsed.netloc.decode(), "User-Agent": _user_agent(), "Accept-Encoding": "identity"}
        failure: Exception | None = None
        # The connection goes to the very address that was checked, whatever the name stands for by then.
        for address in addresses[:2]:
            try:
                return _exchange(method, parsed.copy_with(host=address), ours | dict(headers), body, host)
            except (httpx.ConnectError, httpx.ConnectTimeout) as error:
                failure = error
            except (httpx.HTTPError, UnicodeError) as error:
                raise CallFailed(f"no full response from {host}: {type(error).__name__}") from None
        raise CallFailed(f"cannot connect to {host}: {failure}")

    def _check(self, addresses: list[str], host: str) -> None:
        if not self.allow_private and not all(map(is_public, addresses)):
            raise ForbiddenAddress(f"{host} is an internal address; see GRADER_ALLOW_PRIVATE_HOSTS")


def _addresses(host: str, flags: int = 0) -> list[str]:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM, flags=flags)
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


def _exchange(
    method: str, url: httpx.URL, headers: dict[str, str], body: bytes | None, host: str
) -> Response:
    with ExitStack() as stack:

        def watch(event: str, info: dict[str, Any]) -> None:
            # Timeouts are for each read, which a peer that drips bytes would never meet.
            if event == "connection.connect_tcp.complete":
                connection = stack.enter_context(info["return_value"].get_extra_info("socket").dup())
                timer = threading.Timer(DEADLINE_SECONDS, _hang_up, [connection])
                timer.daemon = True
                stack.callback(timer.cancel)
                timer.start()

        timeout = httpx.Timeout(DEADLINE_SECONDS, connect=2 * DEADLINE_SECONDS / 5)
        client = stack.enter_context(httpx.Client(verify=_trust(), trust_env=False, timeout=timeout))
        extensions = {"sni_hostname": host, "trace": watch}
        response = stack.enter_context(
            client.stream(method, url, headers=headers, content=body, extensions=extensions)
        )
        received = bytearray()
        for chunk in response.iter_raw():
            received += chunk
            if len(received) > _MOST_BYTES:
                break
        return Response(response.status_code, response.reason_phrase, response.headers, bytes(received))


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


@cache
def _trust() -> ssl.SSLContext:
    return httpx.create_ssl_context()  # heeds SSL_CERT_FILE, for a campus's own authority


@cache
def _user_agent() -> str:
    return f"automata-grader/{version('automata-grader')}"
