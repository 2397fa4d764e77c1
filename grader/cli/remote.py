"""A course on a running service, as `grader push` reaches it."""

import json
from collections.abc import Mapping
from typing import Any, Self

import httpx

from grader.messages import Argument, Locale, say

_SECONDS = 60


class RemoteError(Exception):
    def __init__(self, name: str, /, **arguments: Argument) -> None:
        super().__init__(name)
        self.message = say(f"push.{name}", **arguments)


class Remote:
    def __init__(self, url: str, key: str, course: str, locale: Locale) -> None:
        self._url, self._course, self._locale = url.rstrip("/"), course, locale
        key = key.strip().rpartition("/enter/")[2]
        # An error about a malformed header would quote the key.
        if not (key and key.isascii() and key.isprintable()):
            raise RemoteError("bad_key")
        headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
        self._client = httpx.Client(headers=headers, timeout=_SECONDS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def versions(self) -> dict[str, int]:
        """Of the exercises that the course holds, by id."""
        found: dict[str, int] = {}
        query: dict[str, str] = {}
        while True:
            page = self._send("GET", "", query, None, "items")
            found |= {each["id"]: each["version"] for each in page["items"]}
            if not page["next"]:
                return found
            query = {"cursor": page["next"]}

    def put(self, slug: str, definition: Mapping[str, Any], *, dry_run: bool) -> dict[str, Any]:
        query = {"locale": self._locale, "dry_run": json.dumps(dry_run)}
        return self._send("PUT", f"/{slug}", query, json.dumps(definition, ensure_ascii=False), "version")

    def _send(
        self, method: str, path: str, query: dict[str, str], body: str | None, expected: str
    ) -> dict[str, Any]:
        address = f"{self._url}/v1/courses/{self._course}/exercises{path}"
        try:
            response = self._client.request(method, address, params=query, content=body)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise RemoteError("unreachable", url=self._url, cause=str(error)) from None
        try:
            reply = dict(response.json())
        except (ValueError, TypeError):
            reply = {}
        if response.is_success and expected in reply:
            return reply
        if "code" not in reply or "detail" not in reply:
            raise RemoteError("not_the_service", url=self._url, status=str(response.status_code))
        raise RemoteError("refused", what=path.lstrip("/") or self._course, cause=str(reply["detail"]))
