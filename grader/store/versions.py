"""What is kept of one version of an exercise."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict
from pydantic_core import to_jsonable_python

from grader import Exercise
from grader.feedback.report import fingerprint
from grader.feedback.result import Level
from grader.kinds import model_of
from grader.messages import LOCALES, Locale


class Outline(BaseModel):
    """All that requests need of an exercise, so that the web process never compiles one."""

    model_config = ConfigDict(frozen=True)

    points: float
    feedback: Level
    locale: Locale
    due: datetime | None
    max_attempts: int | None
    grade_policy: Literal["best", "last"]
    allows_practice: bool
    public: dict[str, Any]
    warnings: dict[Locale, list[str]]
    generated: bool = False
    """Whether each student has a variant. The inputs in `public` are then a sample's."""

    @classmethod
    def from_json(cls, stored: str) -> Self:
        return cls(**json.loads(stored))


@dataclass(frozen=True)
class Version:
    definition: str
    """JSON for `build_exercise`. It holds the reference."""
    outline: Outline
    question: str

    @classmethod
    def of(cls, exercise: Exercise) -> Self:
        warnings = exercise.warnings()
        outline = Outline(
            points=exercise.points,
            feedback=exercise.feedback,
            locale=exercise.locale,
            due=exercise.due,
            max_attempts=exercise.max_attempts,
            grade_policy=exercise.grade_policy,
            allows_practice=exercise.allows_practice,
            public=exercise.public(),
            warnings={locale: [each.render(locale) for each in warnings] for locale in LOCALES},
            generated="generate" in exercise.model_fields_set,
        )
        definition = json.dumps(exercise.definition())
        return cls(definition, outline, question_of(definition))

    def columns(self) -> dict[str, str]:
        outline = json.dumps(self.outline.model_dump(), default=datetime.isoformat)
        return {"definition": self.definition, "outline": outline, "question": self.question}


@dataclass(frozen=True)
class Variant:
    """The kind, inputs and options of one student's exercise, as JSON. The other fields are a version's."""

    definition: str
    public: str
    question: str

    @classmethod
    def of(cls, exercise: Exercise) -> Self:
        definition, public = (
            json.dumps({name: value for name, value in fields.items() if name not in _COMMON})
            for fields in (exercise.definition(), exercise.public())
        )
        return cls(definition, public, question_of(definition))

    def under(self, definition: str) -> str:
        return json.dumps(json.loads(self.definition) | _common(json.loads(definition)))

    def public_under(self, outline: Outline) -> dict[str, Any]:
        return dict(json.loads(self.public)) | _common(outline.public)


_COMMON = Exercise.model_fields.keys() - {"kind"}


def _common(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name in _COMMON}


def question_of(definition: str) -> str:
    """Equal for versions that ask the same thing: the same kind, inputs and options.

    The fields that all kinds share (title, prompt, points, dates and so on) make no difference. Nor do
    a default that is spelt out or the blanks at the ends of lines, which a pass through a form can change.
    """
    fields = json.loads(definition)
    if "generate" in fields:  # students keep their variants, whatever else changes
        return fingerprint([fields["kind"], "generate"])[:16]
    defaults = {
        name: to_jsonable_python(field.get_default(call_default_factory=True))
        for name, field in model_of(fields["kind"]).model_fields.items()
        if not field.is_required()
    }
    own = {name: value for name, value in fields.items() if name not in Exercise.model_fields}
    asked = sorted(
        (name, _trimmed(name, value)) for name, value in own.items() if value != defaults.get(name)
    )
    return fingerprint([fields["kind"], asked])[:16]


def _trimmed(name: str, value: object) -> object:
    if name == "reference" and isinstance(value, dict):
        return sorted((key, _trimmed(key, each)) for key, each in value.items() if each is not None)
    if name in ("automaton", "grammar", "regex", "tree") and isinstance(value, str):
        return [line.rstrip() for line in value.strip().splitlines()]
    return value
