"""From a file or a mapping to a checked exercise."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from grader import limits
from grader.errors import ExerciseError
from grader.kinds import KINDS, model_of
from grader.kinds.exercise import Exercise, limit_message, reading
from grader.kinds.grading import assess
from grader.kinds.inlining import inline_files, read_file, refuse_files
from grader.limits import LimitExceeded
from grader.messages import Message, say
from grader.notation.data import read_data
from grader.notation.decode import decode
from grader.notation.intake import check_size
from grader.notation.span import excerpt
from grader.notation.symbols import suggestion


def load_exercise(source: str | os.PathLike[str] | Mapping[str, Any]) -> Exercise:
    """Load a YAML or JSON file, or a mapping. ExerciseError names the field at fault and the cause."""
    if isinstance(source, Mapping):
        return build_exercise(source)
    if not isinstance(source, str | os.PathLike):
        raise ExerciseError("", say("exercise.not_a_mapping"))
    path = Path(source)
    return build_exercise(inline_files(parse_exercise(read_file(path)), path.parent))


def parse_exercise(content: str | bytes) -> dict[str, Any]:
    with reading(""):
        check_size(content, limits.EXERCISE_BYTES)
        fields = read_data(decode(content) if isinstance(content, bytes) else content.removeprefix("\ufeff"))
    if not isinstance(fields, dict):
        raise ExerciseError("", say("exercise.not_a_mapping"))
    return fields


def build_exercise(fields: Mapping[str, Any]) -> Exercise:
    """Never reads a path, so it is safe for what arrives over the network."""
    if not isinstance(fields, Mapping):
        raise ExerciseError("", say("exercise.not_a_mapping"))
    with reading(""):
        check_size(fields, limits.EXERCISE_BYTES)
    kind = fields.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        typed = excerpt(str(kind))
        cause = say(
            "exercise.unknown_kind", kind=typed, suggestion=suggestion(typed, list(KINDS)), kinds=list(KINDS)
        )
        raise ExerciseError("kind", say("exercise.no_kind", kinds=list(KINDS)) if kind is None else cause)
    refuse_files(fields)
    model = model_of(kind)
    try:
        exercise = _generated(model, fields) if "generate" in fields else model.model_validate(dict(fields))
    except ValidationError as error:
        raise _refusal(model, error) from None
    _check_storable(exercise)
    exercise.prepare()
    _check_solvable(exercise)
    return exercise


def _generated(model: type[Exercise], fields: Mapping[str, Any]) -> Exercise:
    from grader.kinds.generated import generated, with_blank_inputs  # other exercises load sooner without it

    return generated(model.model_validate(with_blank_inputs(fields)), fields["generate"])


def _check_storable(exercise: Exercise) -> None:
    """A database holds neither NUL nor half of a surrogate pair."""
    for field, value in exercise.model_dump(exclude_unset=True).items():
        try:
            is_text = b"\\u0000" not in json.dumps(value, ensure_ascii=False, default=str).encode()
        except (UnicodeError, TypeError, RecursionError):
            is_text = False
        if not is_text:
            raise ExerciseError(field, say("exercise.not_text"))


def _check_solvable(exercise: Exercise) -> None:
    """No student should meet an exercise whose own model answer would not be marked correct."""
    try:
        report = assess(exercise, exercise.model_answer)
    except LimitExceeded as error:
        raise ExerciseError("", say("exercise.unsolvable", cause=limit_message(error))) from None
    if report.verdict != "correct":
        note = report.notes[0]
        raise ExerciseError("", say("exercise.unsolvable", cause=note.full or note.hint or note.code))


def _refusal(model: type[BaseModel], failure: ValidationError) -> ExerciseError:
    # A misspelt field is also a missing one, and the misspelling is the cause.
    error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    path = [part for part in error["loc"] if isinstance(part, str)]
    if error["type"] == "extra_forbidden":
        known = list(_inner_model(model, path[:-1]).model_fields)
        cause = say("exercise.unknown_field", suggestion=suggestion(path[-1], known), fields=known)
    else:
        path = path[:2] if path[:1] == ["reference"] else path[:1]
        cause = _cause(error["type"], error.get("ctx", {}), error["msg"])
    return ExerciseError(excerpt(".".join(path)), cause)


def _inner_model(model: type[BaseModel], path: list[str]) -> type[BaseModel]:
    for name in path:
        annotation = model.model_fields[name].annotation if name in model.model_fields else None
        options = (annotation, *get_args(annotation))
        model = next((o for o in options if isinstance(o, type) and issubclass(o, BaseModel)), model)
    return model


def _cause(sort: str, context: Mapping[str, Any], english: str) -> Message:
    if sort == "missing":
        return say("exercise.missing")
    if sort == "literal_error":
        return say("exercise.one_of", choices=context["expected"].replace(" or ", ", ").replace("'", "`"))
    if sort in ("greater_than_equal", "less_than_equal"):
        return say(f"exercise.{sort}", bound=f"{next(iter(context.values())):.0f}")
    wanted = sort.partition("_")[0].replace("model", "dict").replace("tuple", "list")
    if wanted in ("string", "int", "float", "bool", "list", "dict", "datetime") and "too" not in sort:
        return say(f"exercise.wants_{wanted}")
    return say("exercise.invalid", cause=excerpt(english.removeprefix("Value error, "), 200))
