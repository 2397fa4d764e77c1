"""The service's log, on standard error.

A message names its fields in its template, as in `log.info("graded: submission=%s", id)`, and a JSON line
repeats each under its name. No call should log a secret; since libraries' errors quote what they were given,
whatever looks like one is also hidden here.
"""

import json
import logging
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Literal

Format = Literal["text", "json"]
Level = Literal["info", "warning", "error"]

_HIDDEN = "[hidden]"
# Hiding a shorter text would hide parts of ordinary words.
_SHORTEST_SECRET = 8
_PLACEHOLDER = re.compile(r"(?:\b(\w+)=)?%[.\d]*[sdfr]")
_AFTER_A_LABEL = re.compile(r"(\bBearer |whsec_|/enter/|\bpassword=|(?<=[\w/])\?(?=\w+=))[^\s'\"]+")
_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)[^\s/]+(?=@)")
# Keys, sessions and tickets hold 256 random bits in base 64. A long name in the code is all lower case.
_LONG_WORD = re.compile(r"[A-Za-z0-9_-]{43,}")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Style:
    format: Format = "text"
    level: Level = "info"
    secret: str = field(default="", repr=False)


class Formatter(logging.Formatter):
    def __init__(self, style: Style) -> None:
        super().__init__()
        self.style = style

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = self._hide(record.getMessage())
        trace = self._hide(self.formatException(record.exc_info)) if record.exc_info else ""
        if self.style.format == "text":
            text = f"{moment} {record.levelname} {record.name}: {message}\n{trace}".rstrip()
            # Quoted text can then neither pass for a record nor drive the terminal.
            return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text).replace("\n", "\n    ")
        line = {
            "time": moment,
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
        }
        line |= {"message": message} | ({"traceback": trace} if trace else {})
        return json.dumps(line | {name: value for name, value in self._fields(record) if name not in line})

    def _fields(self, record: logging.LogRecord) -> list[tuple[str, object]]:
        values = record.args if isinstance(record.args, tuple) else ()
        return [
            (name, value if isinstance(value, int | float) else self._hide(str(value)))
            for name, value in zip(_PLACEHOLDER.findall(str(record.msg)), values, strict=False)
            if name
        ]

    def _hide(self, text: str) -> str:
        if len(self.style.secret) >= _SHORTEST_SECRET:
            text = text.replace(self.style.secret, _HIDDEN)
        for pattern in (_AFTER_A_LABEL, _URL_PASSWORD):
            text = pattern.sub(rf"\1{_HIDDEN}", text)
        return _LONG_WORD.sub(lambda word: word[0] if word[0].islower() else _HIDDEN, text)


def install(style: Style) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter(style))
    level = logging.getLevelNamesMapping()[style.level.upper()]
    # Below warnings, libraries tell of every address that they call.
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    for ours in ("api", "worker", "grader"):
        logging.getLogger(ours).setLevel(level)
    logging.captureWarnings(True)


def installed() -> Style:
    """For a child process to log as its parent does."""
    formatters = (handler.formatter for handler in logging.root.handlers)
    return next((each.style for each in formatters if isinstance(each, Formatter)), Style())
