"""Each sort of form control: how a field's value is written in it, and read back."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from grader.errors import ReadError
from grader.messages import say
from grader.notation.data import read_data
from grader.notation.span import excerpt


@dataclass(frozen=True)
class Widget:
    """`read` gives scalars as text, as an exercise file does, and may raise ReadError."""

    name: str
    show: Callable[[Any], str] = str
    read: Callable[[str], Any] = str.strip


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        style = '"' if re.search("[\x85\u2028\u2029]", data) else "|" if "\n" in data else None
        return self.represent_scalar("tag:yaml.org,2002:str", data, style)

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=True)


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(list, _Dumper.represent_list)


def to_yaml(value: object) -> str:
    text = yaml.dump(_set_only(value), Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=10**6)
    # The end of the document, which follows a lone scalar.
    return text[: -len("...\n")] if text.endswith("\n...\n") else text


def _set_only(value: object) -> object:
    """An exercise file has no null: the word would be read as text."""
    if isinstance(value, dict):
        return {name: _set_only(each) for name, each in value.items() if each is not None}
    return value


def as_text(value: Any) -> Any:
    """A value as it is when read from a file."""
    if isinstance(value, dict):
        return {name: as_text(each) for name, each in value.items()}
    if isinstance(value, list):
        return [as_text(each) for each in value]
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]


def _symbols(text: str) -> list[str]:
    """Blanks or commas separate them. A comma that stands alone is a symbol."""
    return [
        symbol for word in text.split() for symbol in ([part for part in word.split(",") if part] or [","])
    ]


def _pairs(text: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for line in _lines(text):
        # The name may itself be `=` or `<=`, so a sign between blanks comes first.
        name, sign, value = (part.strip() for part in line.partition(" = " if " = " in line else "="))
        if not (name and sign):
            raise ReadError(say("author.not_a_pair", line=excerpt(line)))
        if name in pairs:
            raise ReadError(say("data.key_twice", key=excerpt(name)))
        pairs[name] = value
    return pairs


def _show_groups(groups: list[Any]) -> str:
    return "\n".join(group if isinstance(group, str) else ", ".join(group) for group in groups)


def _groups(text: str) -> list[Any]:
    groups = [_symbols(line.strip("{}[]")) for line in _lines(text)]
    return [group[0] if len(group) == 1 else group for group in groups]


LINE = Widget("line")
TEXT = Widget("text", read=str)
NUMBER = Widget("number", read=lambda text: text.strip().replace(",", "."))
MOMENT = Widget("moment")
CHOICE = Widget("choice")
SWITCH = Widget("switch")
CHOICES = Widget("choices", "\n".join, _lines)
SYMBOLS = Widget("symbols", " ".join, _symbols)
LINES = Widget("lines", "\n".join, _lines)
GROUPS = Widget("groups", _show_groups, _groups)
PAIRS = Widget("pairs", lambda pairs: "\n".join(f"{name} = {each}" for name, each in pairs.items()), _pairs)
YAML = Widget("yaml", to_yaml, read_data)
