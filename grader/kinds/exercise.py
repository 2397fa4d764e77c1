"""What every kind of exercise has."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time
from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from grader import limits
from grader.errors import ExerciseError, ReadError
from grader.feedback.report import Report
from grader.feedback.result import Level
from grader.feedback.worked import WorkedStep
from grader.limits import Budget, LimitExceeded
from grader.messages import Locale, Message, say
from grader.notation.intake import Document

T = TypeVar("T")

GENERATED_INPUTS = ("automaton", "grammar", "input")  # the fields that a `generate` block stands for


def _none_if_null(value: object) -> object:
    # Exercise files keep every scalar as text, so an option that is left unset arrives as a word.
    return None if value in ("", "~", "null") else value


def end_of_day(due: object) -> object:
    if isinstance(due, str) and len(due) == len("2030-01-31") and due.count("-") == 2:
        due = date.fromisoformat(due)
    return datetime.combine(due, time.max) if type(due) is date else due


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Unset = Annotated[T | None, BeforeValidator(_none_if_null)]
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Count = Annotated[int, Field(ge=1, le=1_000_000)]


class Fields(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)


class Exercise(Fields):
    """A checked exercise, from `load_exercise`. Only its fields are public."""

    kind: str
    title: str = Field("", max_length=300)
    prompt: str = Field("", max_length=100_000, description="Markdown.")
    points: float = Field(1, ge=0, le=1_000_000, allow_inf_nan=False)
    scoring: Literal["partial", "all_or_nothing"] = "partial"
    feedback: Level = "hint"
    locale: Locale = "en"
    due: Unset[datetime] = Field(None, description="In UTC unless it says otherwise; a day ends at midnight.")
    max_attempts: Unset[Count] = None
    grade_policy: Literal["best", "last"] = "best"
    practice: Unset[bool] = Field(None, description="True unless `max_attempts` is set.")

    _end_of_day = field_validator("due", mode="before")(end_of_day)

    @field_validator("due")
    @classmethod
    def _with_zone(cls, due: datetime | None) -> datetime | None:
        if due is not None and not 1970 <= due.year < 9000:
            raise ValueError("the year is out of range")
        return due.replace(tzinfo=UTC) if due and due.tzinfo is None else due

    @property
    def allows_practice(self) -> bool:
        return self.max_attempts is None if self.practice is None else self.practice

    def definition(self) -> dict[str, Any]:
        """The fields that the author wrote, as JSON."""
        return self.model_dump(mode="json", exclude_unset=True)

    def public(self) -> dict[str, Any]:
        """Every field that a student may see, defaults included."""
        shown = self.model_dump(mode="json", exclude={"reference"}, exclude_none=True)
        return shown | {"practice": self.allows_practice}

    def warnings(self) -> list[Message]:
        """What the author may not have meant."""
        return []

    def worked(self) -> list[WorkedStep]:
        """The method that leads to the model answer. It may raise LimitExceeded."""
        return []

    def drawing(self) -> str | None:
        """The worked solution's picture, if it has one, as SVG. It may raise TooLargeToDraw."""
        return None

    @cached_property
    def model_answer(self) -> str:
        return self.solve()

    @abstractmethod
    def prepare(self) -> None:
        """Read the inputs and work out all that does not depend on the answer, or raise ExerciseError."""

    @abstractmethod
    def assess(self, answer: Document, budget: Budget) -> Report:
        """Grade an answer, or raise ReadError or LimitExceeded."""

    @abstractmethod
    def solve(self) -> str:
        """A right answer, in plain notation."""


@contextmanager
def reading(field: str) -> Iterator[Budget]:
    """Blame a field for whatever cannot be read or is too large within. An author gets more steps."""
    try:
        yield Budget(3 * limits.STEPS)
    except ReadError as error:
        raise ExerciseError(field, error.explanation()) from None
    except LimitExceeded as error:
        raise ExerciseError(field, limit_message(error)) from None


def limit_message(error: LimitExceeded) -> Message:
    return say(f"limits.{error.name}", limit=error.limit)
