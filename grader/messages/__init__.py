"""Messages that have no language until they are shown.

The key `sets.missing` is the entry `[missing]` of `sets.toml`, which holds one template for each locale.
In a template, `{name}` is an argument, `{n:# state|# states}` agrees with a number, and backticks set off
notation. Stored results hold keys and arguments, so a released key keeps its name and its arguments.
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

Locale: TypeAlias = Literal["en", "fr"]
LOCALES: tuple[Locale, ...] = ("en", "fr")
Argument: TypeAlias = "str | int | Message | Sequence[str | Message]"


@dataclass(slots=True)
class Message:
    key: str
    arguments: Mapping[str, Argument]

    def render(self, locale: str = "en") -> str:
        templates = _templates(self.key)
        template = templates.get(locale) or templates["en"]
        return template.format_map({name: _shown(value, locale) for name, value in self.arguments.items()})

    def to_json(self) -> dict[str, Any]:
        return {"key": self.key, "with": {name: _to_json(value) for name, value in self.arguments.items()}}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Message":
        return cls(stored["key"], {name: _from_json(value) for name, value in stored["with"].items()})


def say(key: str, /, **arguments: Argument) -> Message:
    return Message(key, arguments)


def locale_of(tag: str | None, default: Locale = "en") -> Locale:
    """The locale that serves a language tag such as `fr-CA`."""
    language = (tag or "")[:2].lower()
    return next((locale for locale in LOCALES if locale == language), default)


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((Path(__file__).parent / f"{area}.toml").read_text(encoding="utf-8"))


@cache
def _templates(key: str) -> dict[str, str]:
    area, _, name = key.partition(".")
    return catalogue(area)[name]


@dataclass(slots=True)
class _Count:
    number: int
    locale: str

    def __format__(self, forms: str) -> str:
        french = self.locale == "fr"
        digits = str(self.number)
        if self.number >= 10_000:
            digits = f"{self.number:,}".replace(",", "\u202f" if french else ",")
        if not forms:
            return digits
        singular, plural = forms.split("|")
        return (singular if self.number == 1 or (french and self.number == 0) else plural).replace(
            "#", digits
        )


def _shown(value: Argument, locale: str) -> str | _Count:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return _Count(value, locale)
    if isinstance(value, Message):
        return value.render(locale)
    return ", ".join(f"`{item}`" if isinstance(item, str) else item.render(locale) for item in value)


def _to_json(value: Argument) -> object:
    if isinstance(value, Message):
        return value.to_json()
    return value if isinstance(value, str | int) else [_to_json(item) for item in value]


def _from_json(value: Any) -> Any:
    if isinstance(value, dict):
        return Message.from_json(value)
    return [_from_json(item) for item in value] if isinstance(value, list) else value
