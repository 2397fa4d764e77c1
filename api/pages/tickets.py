"""A session carried in the address, for a frame in which the browser refuses cookies.

A ticket is a session's token with the origins that may frame its pages. It needs no signature: only the
holder of a token can write one, and it opens nothing that the token does not.
"""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass

PARAMETER = "session"
ANYONE = "*"

_ORIGIN = re.compile(r"\*|https?://(?:[a-z0-9.-]{1,253}|\[[0-9a-f:]{2,39}\])(?::[0-9]{1,5})?")


@dataclass(frozen=True)
class Ticket:
    token: str
    framed_by: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.token}~{urlsafe_b64encode(' '.join(self.framed_by).encode()).decode().rstrip('=')}"


def read_ticket(text: str) -> Ticket | None:
    token, _, packed = text.rpartition("~")
    try:
        origins = urlsafe_b64decode(packed + "==").decode().split(" ")
    except ValueError:
        return None
    # They go into a header.
    return Ticket(token, tuple(origins)) if token and all(map(_ORIGIN.fullmatch, origins)) else None
