"""What is kept of one version of an exercise."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from grader import Exercise
from grader.feedback.result import Level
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


@dataclass(frozen=True)
class Version:
    definition: str
    """JSON for `build_exercise`. It holds the reference."""
    outline: Outline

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
        )
        return cls(json.dumps(exercise.definition()), outline)

    def columns(self) -> dict[str, str]:
        outline = json.dumps(self.outline.model_dump(), default=datetime.isoformat)
        return {"definition": self.definition, "outline": outline}
