"""The files of a folder or a zip. Nothing is ever unpacked to disk."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from grader import limits
from grader.batch.errors import Refused
from grader.messages import Message, say

MOST_FILES = 10_000
MOST_INDEX_BYTES = 4 << 20  # of a zip's list of files
MOST_GROWTH = 50  # times its own size that a zip may unpack to; answers shrink about tenfold
FREE_BYTES = 16 << 20  # that a download may unpack to, however small it is
MANIFEST = ".grader-output"  # marks a folder of results, which holds no answers

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_DOCUMENT_PARTS = frozenset({"[Content_Types].xml", "xl/workbook.xml", "mimetype"})
_LITTER = re.compile(
    r"__MACOSX|\.DS_Store|\.git|Thumbs\.db|desktop\.ini|(?:\._|~\$|\.~lock\.).*", re.I | re.S
)
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1


@dataclass(frozen=True, slots=True)
class Entry:
    path: str
    size: int
    content: Callable[[], bytes] | Message  # or why it is refused

    @property
    def parts(self) -> list[str]:
        return [part for part in self.path.split("/") if part not in ("", ".")]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def is_unsafe(self) -> bool:
        return _is_unsafe(self.path)

    def read(self) -> bytes:
        if isinstance(self.content, Message):
            raise Refused(self.content)
        if self.size > limits.ANSWER_BYTES:
            raise limits.LimitExceeded("answer_size", limits.ANSWER_BYTES)
        return self.content()


class _Capped(io.BufferedReader):
    """`zipfile` takes in the list of files with one read, and has no bound on it."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > MOST_INDEX_BYTES:
            raise Refused(say("batch.too_many_files", limit=MOST_FILES))
        return super().read(size)


def is_archive(path: Path) -> bool:
    """Whether a file is a zip of answers. A workbook is a zip too, but is one answer."""
    try:
        with _Capped(io.FileIO(path)) as file:
            if file.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
                return False
            with zipfile.ZipFile(file) as archive:
                return not _is_document(archive)
    except (Refused, *_ZIP_ERRORS):
        return path.suffix.lower() == ".zip"


@contextmanager
def open_entries(path: Path, leaving: Sequence[Path] = ()) -> Iterator[list[Entry]]:
    """In order of path. `leaving` are files of a folder that are known not to be answers."""
    if path.is_dir():
        yield _folder_entries(path, leaving)
        return
    try:
        file = _Capped(io.FileIO(path))
    except OSError as error:
        raise Refused(_unreadable(error)) from None
    with file:
        try:
            archive = zipfile.ZipFile(file)
        except _ZIP_ERRORS:
            raise Refused(say("batch.damaged_archive")) from None
        yield _zip_entries(archive)


def check_growth(entries: Sequence[Entry], packed: int) -> None:
    """Refuse a zip bomb by the sizes that it declares, past which nothing is read."""
    most = FREE_BYTES + MOST_GROWTH * packed
    if sum(entry.size for entry in entries if entry.size <= limits.ANSWER_BYTES) > most:
        raise Refused(say("batch.bomb", limit=most))


def inner_entries(data: bytes) -> list[Entry] | None:
    """The files of a zip that a student handed in, or None if this is no such zip."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ZIP_ERRORS:
        return None
    if _is_document(archive):
        return None
    entries = _zip_entries(archive)
    most = MOST_GROWTH * len(data)
    if sum(entry.size for entry in entries) > most:
        raise Refused(say("batch.bomb", limit=most))
    return entries or None


def _is_document(archive: zipfile.ZipFile) -> bool:
    return not _DOCUMENT_PARTS.isdisjoint(archive.namelist())


def _zip_entries(archive: zipfile.ZipFile) -> list[Entry]:
    entries = []
    for info in archive.infolist():
        name = info.orig_filename
        path = _text(name.encode("utf-8" if info.flag_bits & _UTF8_NAME else "cp437")).replace("\\", "/")
        if _is_unsafe(path):
            entries.append(Entry(path, 0, say("batch.unsafe_path")))
        elif not path.endswith("/") and not any(map(_LITTER.fullmatch, path.split("/"))):
            refusal = _refusal(info)
            entries.append(
                Entry(path, 0 if refusal else info.file_size, refusal or partial(_unpack, archive, info))
            )
    if len(entries) > MOST_FILES:
        raise Refused(say("batch.too_many_files", limit=MOST_FILES))
    return sorted(entries, key=lambda entry: entry.path)


def _is_unsafe(path: str) -> bool:
    return not path.strip("./") or bool(_ABSOLUTE.match(path)) or ".." in path.split("/") or "\0" in path


def _refusal(info: zipfile.ZipInfo) -> Message | None:
    if stat.S_ISLNK(info.external_attr >> 16):
        return say("batch.link")
    if info.flag_bits & _ENCRYPTED:
        return say("batch.encrypted")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return say("batch.compression")  # the other methods unpack without a bound
    return None


def _unpack(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    try:
        with archive.open(info) as file:
            return file.read(info.file_size + 1)
    except _ZIP_ERRORS:
        raise Refused(say("batch.damaged_file")) from None


def _folder_entries(root: Path, leaving: Sequence[Path]) -> list[Entry]:
    left_out = {path.resolve() for path in leaving}
    entries: list[Entry] = []
    pending = [("", root.resolve())]
    met = 0
    while pending:
        name, path = pending.pop()
        try:
            status = path.lstat()
            if stat.S_ISREG(status.st_mode):
                entries.append(Entry(name, status.st_size, partial(_read, path)))
            elif not stat.S_ISDIR(status.st_mode):
                entries.append(Entry(name, 0, say("batch.link")))
            elif not name or not (path / MANIFEST).exists():
                for child in path.iterdir():
                    met += 1
                    if met > 3 * MOST_FILES or len(entries) > MOST_FILES:  # folders count too
                        raise Refused(say("batch.too_many_files", limit=MOST_FILES))
                    if child not in left_out and not _LITTER.fullmatch(child.name):
                        pending.append((f"{name}/{_text(os.fsencode(child.name))}".lstrip("/"), child))
        except OSError as error:
            if not name:
                raise Refused(_unreadable(error)) from None
            entries.append(Entry(name, 0, _unreadable(error)))
    if len(entries) > MOST_FILES:
        raise Refused(say("batch.too_many_files", limit=MOST_FILES))
    return sorted(entries, key=lambda entry: entry.path)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.ANSWER_BYTES + 1)
    except OSError as error:
        raise Refused(_unreadable(error)) from None


def _unreadable(error: OSError) -> Message:
    return say("batch.unreadable_file", cause=error.strerror or "")


def _text(name: bytes) -> str:
    """macOS writes UTF-8 without saying so, with accents apart; Windows writes its DOS code page."""
    try:
        return unicodedata.normalize("NFC", name.decode())
    except UnicodeDecodeError:
        return name.decode("cp850")  # has the small accented letters of cp437, and the capitals too
