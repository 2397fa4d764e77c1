"""Put the files that an exercise names in their place, so that the exercise then stands alone."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from grader import limits
from grader.errors import ExerciseError, ReadError
from grader.kinds import KINDS, model_of
from grader.kinds.exercise import reading
from grader.messages import say
from grader.notation.intake import format_of, open_answer
from grader.notation.lines import ARROW
from grader.notation.span import excerpt

_LANGUAGES = ("automaton", "grammar", "regex")
_FILE_NAME = re.compile(r"[^\n]{1,200}\.(?:jff|jflap|xml|dot|gv|tex|tikz|json|csv|tsv|xlsx|txt|md)", re.I)


def read_file(path: Path, field: str = "") -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.EXERCISE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise ExerciseError(
            field, say("exercise.unreadable", path=excerpt(str(path), 200), cause=cause)
        ) from None


def inline_files(fields: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The fields, with the text of each file that they name."""
    reference = fields.get("reference")
    fields = dict(fields)
    if _is_file(reference) or _is_file_name(reference):
        text = _text(reference, folder, "reference")
        with reading("reference"):
            fields["reference"] = {_sort_of(text, _inputs(fields)[1]): text}
        named = [place for place in _named_files(fields, folder) if place[0] is fields]
    else:
        if isinstance(reference, dict):
            fields["reference"] = dict(reference)
        named = list(_named_files(fields, folder))
    for holder, key, field in named:
        holder[key] = _text(holder[key], folder, field)
    return fields


def refuse_files(fields: Mapping[str, Any]) -> None:
    """For an exercise that came from no folder."""
    if _is_file(fields.get("reference")):
        raise ExerciseError("reference", say("files.no_folder"))
    for _, _, field in _named_files(fields, None):
        raise ExerciseError(field, say("files.no_folder"))


def _named_files(fields: Mapping[str, Any], folder: Path | None) -> Iterator[tuple[Any, str, str]]:
    """Each text input that names a file: the mapping that holds it, its key there, and its full name."""
    shown, secret = _inputs(fields)
    for holder, keys, prefix in ((fields, shown, ""), (fields.get("reference"), secret, "reference.")):
        for key in keys if isinstance(holder, Mapping) else ():
            value = holder[key] if holder and key in holder else None
            # A bare name could be a regex, so it counts only if the file exists. No automaton looks like one.
            is_name = key in _LANGUAGES and _is_file_name(value)
            if _is_file(value) or (is_name and _means_file(key, str(value).strip(), folder)):
                yield holder, key, prefix + key


def _means_file(key: str, name: str, folder: Path | None) -> bool:
    with suppress(OSError, ValueError):
        if folder and (folder / name).is_file():
            return True
    return (key != "regex" or name.endswith((".jff", ".jflap"))) and not re.search(r"[\s>→=]", name)


def _is_file(value: object) -> bool:
    return isinstance(value, Mapping) and len(value) == 1 and "file" in value


def _is_file_name(value: object) -> bool:
    return isinstance(value, str) and _FILE_NAME.fullmatch(value.strip()) is not None


def _inputs(fields: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """The kind's fields that take text, and those of its reference. In `tokens`, `file` is only a name."""
    kind = fields.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        return [], []
    model = model_of(kind)
    reference = model.model_fields.get("reference")
    options = _options(reference.annotation) if reference else []
    inner = [option for option in options if isinstance(option, type) and issubclass(option, BaseModel)]
    return _text_fields(model), [name for option in inner for name in _text_fields(option)]


def _text_fields(model: type[BaseModel]) -> list[str]:
    return [name for name, field in model.model_fields.items() if str in _options(field.annotation)]


def _options(annotation: object) -> list[object]:
    if get_origin(annotation) in (Union, UnionType, Annotated):
        return [option for part in get_args(annotation) for option in _options(part)]
    return [annotation]


def _text(value: Any, folder: Path, field: str) -> str:
    name = value["file"] if isinstance(value, Mapping) else value
    if not isinstance(name, str):
        raise ExerciseError(field, say("files.bad_file_name"))
    shown = excerpt(name.strip(), 200)
    try:
        path = (folder / name.strip()).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise ExerciseError(field, say("files.outside_folder", name=shown))
        is_file = path.is_file()
    except ExerciseError:
        raise
    except (OSError, ValueError, RuntimeError):
        is_file = False
    if not is_file:
        raise ExerciseError(field, say("files.no_such_file", name=shown))
    with reading(field):
        return str(open_answer(read_file(path, field), limits.EXERCISE_BYTES))


def _sort_of(text: str, allowed: Collection[str]) -> str:
    """Whether a file holds an automaton, a grammar or a regex. In doubt, the reader then tells the fault."""
    from grader.notation.automaton import read_automaton  # few exercises need these
    from grader.notation.files.xml_sorts import xml_content
    from grader.notation.regex import regex_alphabet

    written = format_of(text)
    if written != "plain":
        return xml_content(text).sort if written == "xml" else "automaton"
    with suppress(ReadError):
        read_automaton(text, None)
        return "automaton"
    if re.search(ARROW, text):
        return "grammar" if "grammar" in allowed else "automaton"
    with suppress(ReadError):
        if "\n" not in text.strip() or "=" in text:
            regex_alphabet(text)
            return "regex"
    return "automaton"
