"""The JSON bodies of the REST API."""

from datetime import datetime
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from grader import Result
from grader.messages import Locale
from grader.store.access import Actor
from grader.store.exercises import StoredExercise
from grader.store.submissions import Grading, Submission, show_report
from grader.store.tables import Status

T = TypeVar("T")

# Any one line: learning platforms name students by number, e-mail address or URL.
Name = Annotated[str, StringConstraints(min_length=1, max_length=255, pattern=r"^[^\x00-\x1f\x7f]+$")]
Score = Annotated[float, Field(strict=True, ge=0, le=1, description="A share of the exercise's points.")]


class RequestBody(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Listing(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class CourseBody(RequestBody):
    title: Name


class KeyBody(RequestBody):
    role: Literal["instructor", "lms", "student"]
    student: Name | None = Field(
        default=None, description="Required for the role `student`, and for no other."
    )
    label: Name | None = Field(default=None, description="Whose key it is; the audit record shows it.")


class NewKey(BaseModel):
    id: str
    key: str = Field(description="Shown only this once.")
    role: str
    student: str | None


class ExerciseView(BaseModel):
    """The exercise's own fields stand beside these; `reference` and `warnings` are for instructors."""

    model_config = ConfigDict(extra="allow")

    id: str
    course: str
    version: int
    kind: str
    practice: bool
    warnings: list[str]

    @classmethod
    def of(cls, exercise: StoredExercise, actor: Actor, locale: Locale | None) -> Self:
        outline = exercise.outline
        ours = {
            "id": exercise.slug,
            "course": exercise.course,
            "version": exercise.version,
            "practice": outline.allows_practice,
            "warnings": outline.warnings[locale or outline.locale] if actor.sees_secrets else [],
        }
        return cls(**exercise.shown_to(actor) | ours)


class GradingView(BaseModel):
    version: int = Field(description="The version of the exercise that the answer was graded against.")
    graded_at: datetime
    result: Result

    @classmethod
    def of(cls, grading: Grading, exercise: StoredExercise, actor: Actor, locale: Locale | None) -> Self:
        result = show_report(grading.report, actor, exercise.outline, locale)
        return cls(version=grading.version, graded_at=grading.graded_at, result=result)


class SubmissionView(BaseModel):
    id: str
    course: str
    exercise: str
    student: str
    status: Status
    submitted_at: datetime
    late: bool = Field(description="Sent after `due`: graded, but left out of the grade.")
    version: int | None = Field(description="The version of the exercise that `result` was graded against.")
    graded_at: datetime | None
    result: Result | None = Field(description="The latest result. It stays during a regrade.")
    comments: list[str] = Field(description="From an instructor, on all the answers like this one.")
    group_score: float | None = Field(description="Given likewise; it counts in place of the result's score.")

    @classmethod
    def of(cls, submission: Submission, actor: Actor, locale: Locale | None) -> Self:
        exercise, latest = submission.exercise, submission.latest
        return cls(
            id=submission.id,
            course=exercise.course,
            exercise=exercise.slug,
            student=submission.student,
            status=submission.status,
            submitted_at=submission.submitted_at,
            late=submission.late,
            version=latest.version if latest else None,
            graded_at=latest.graded_at if latest else None,
            result=show_report(latest.report, actor, exercise.outline, locale) if latest else None,
            comments=list(submission.comments),
            group_score=submission.group_score,
        )


class AnswerView(BaseModel):
    answer: str | dict[str, Any]


class Health(BaseModel):
    status: Literal["ok", "degraded"]
