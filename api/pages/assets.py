"""Static files, under an address that changes with their contents so that browsers may keep them."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Response
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

_FOLDER = Path(__file__).with_name("static")
_MEDIA_TYPES = {".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8"}


def static(name: str) -> str:
    """The digest is a folder, so that the modules which a script imports share it."""
    return f"/static/{_digest()}/{name}"


def install(app: FastAPI) -> None:
    files = _Files(directory=_FOLDER, packages=[("fastapi_swagger", "resources")])
    app.mount("/static/{digest}", GZipMiddleware(files, compresslevel=4), name="static")


@cache
def _digest() -> str:
    digest = hashlib.sha256(version("fastapi-swagger").encode())
    for path in sorted(_FOLDER.rglob("*.*")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        # During an upgrade, a page of one release may ask a server of another.
        is_ours = scope["path_params"]["digest"] == _digest()
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable" if is_ours else "no-cache"
        # Some systems map .js to plain text, which browsers refuse to run.
        if media_type := _MEDIA_TYPES.get(Path(path).suffix):
            response.headers["Content-Type"] = media_type
        return response
