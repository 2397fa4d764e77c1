"""The output folder. A run replaces what an earlier run wrote there, and nothing else."""

import re
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from grader.batch.entries import MANIFEST
from grader.batch.errors import Refused
from grader.messages import say

PAGES = "feedback"

_UNSAFE = re.compile(r'[\x00-\x1f\x7f-\x9f/\\:*?"<>|_\u202a-\u202e\u2066-\u2069]')
_MOST_NAME_BYTES = 120


def safe_name(name: str) -> str:
    """Part of a file's name. Moodle cuts at underscores, and skips what starts with a dot or a tilde."""
    short = _UNSAFE.sub(" ", name).encode(errors="replace")[:_MOST_NAME_BYTES].decode(errors="ignore")
    return " ".join(short.split()).lstrip(".~ ") or "x"


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """The names are ours, or made with `safe_name`."""
    try:
        earlier = _untouched(folder)
        for path in (folder / name for name in files):
            if path not in earlier and (path.is_symlink() or path.exists()):
                raise Refused(say("batch.in_the_way", path=str(path)))
        (folder / PAGES).mkdir(parents=True, exist_ok=True)
        for path in (*earlier, folder / MANIFEST):
            path.unlink(missing_ok=True)
        manifest = "".join(f"{_line(name, data)}\n" for name, data in files.items())
        for name, data in {MANIFEST: manifest.encode(), **files}.items():
            with (folder / name).open("xb") as file:  # which follows no link
                file.write(data)
    except OSError as error:
        cause = error.strerror or ""
        raise Refused(say("files.unwritable", path=str(error.filename or folder), cause=cause)) from None


def _untouched(folder: Path) -> set[Path]:
    """What an earlier run wrote and nobody has edited since: a grade typed in by hand must not be lost."""
    if (folder / PAGES).is_symlink():
        raise Refused(say("batch.in_the_way", path=str(folder / PAGES)))
    if not (folder / MANIFEST).is_file():
        return set()
    lines = set((folder / MANIFEST).read_text(encoding="utf-8", errors="replace").split("\n"))
    names = {line.partition("  ")[2] for line in lines}
    return {
        path
        for path in (*folder.glob("*"), *folder.glob(f"{PAGES}/*"))
        if (name := path.relative_to(folder).as_posix()) in names
        and path.is_file()
        and not path.is_symlink()
        and _line(name, path.read_bytes()) in lines
    }


def _line(name: str, data: bytes) -> str:
    return f"{sha256(data).hexdigest()}  {name}"
