"""Reading a `generate` block."""

import re
from collections.abc import Mapping
from typing import Any

from grader.errors import ExerciseError
from grader.messages import say
from grader.notation.span import excerpt
from grader.notation.symbols import suggestion
from grader.variants.family import Range, Wishes
from grader.variants.recipes import Recipe

_RANGE = re.compile(r"([0-9]{1,9})(?: ?(?:-|–|\.\.|to|à) ?([0-9]{1,9}))?")


def read_wishes(block: Mapping[str, Any], recipe: Recipe, options: Mapping[str, Any]) -> Wishes:
    known = [*recipe.bounds, "traps"]
    for name in block:
        if name not in known:
            cause = say("exercise.unknown_field", suggestion=suggestion(excerpt(name), known), fields=known)
            raise ExerciseError(f"generate.{excerpt(name)}", cause)
    # In the recipe's order: a database may give the block back in another.
    bounds = {
        name: _range(name, block[name], bound.allowed)
        for name, bound in recipe.bounds.items()
        if name in block
    }
    return Wishes(bounds, _traps(block.get("traps") or (), recipe.traps), options)


def _range(name: str, value: object, allowed: Range) -> Range:
    field = f"generate.{name}"
    if isinstance(value, Mapping) and value and value.keys() <= {"min", "max"}:
        value = [value.get("min", allowed.least), value.get("max", allowed.most)]
    parts = value if isinstance(value, list | tuple) else [value]
    is_plain = len(parts) <= 2 and all(isinstance(part, str | int) for part in parts)
    match = _RANGE.fullmatch("-".join(map(str, parts)).strip()) if is_plain else None
    if not match or int(match[1]) > int(match[2] or match[1]):
        raise ExerciseError(field, say("variants.not_a_range"))
    asked = Range(int(match[1]), int(match[2] or match[1]))
    if asked.most < allowed.least or asked.least > allowed.most:
        raise ExerciseError(field, say("variants.out_of_range", least=allowed.least, most=allowed.most))
    return Range(max(asked.least, allowed.least), min(asked.most, allowed.most))


def _traps(value: object, known: tuple[str, ...]) -> tuple[str, ...]:
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise ExerciseError("generate.traps", say("exercise.wants_list"))
    typed = [excerpt("_".join(name.split())) for name in names]
    for name in typed:
        if name not in known:
            cause = say("variants.unknown_trap", trap=name, suggestion=suggestion(name, known), traps=known)
            raise ExerciseError("generate.traps", cause)
    return tuple(name for name in known if name in typed)
