"""What can be wrong with an exercise or with the writing of an answer."""

from collections.abc import Callable
from functools import cached_property

from grader.messages import Message, say


class ExerciseError(ValueError):
    """An exercise that cannot be used. `field` names the part at fault, and is empty for the whole."""

    def __init__(self, field: str, cause: Message) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause

    def explain(self, locale: str = "en") -> str:
        message = say("exercise.in_field", field=self.field, cause=self.cause) if self.field else self.cause
        return message.render(locale)

    def __str__(self) -> str:
        return self.explain()


class ReadError(Exception):
    """Text that cannot be read.

    A reader gives `at`, an offset into the tidied text; `tidy` turns it into the line and column as typed.
    """

    def __init__(
        self, message: Message | Callable[[], Message], at: int | None = None, code: str = "syntax_error"
    ) -> None:
        super().__init__(message, at, code)
        self._message = message
        self.at = at
        self.code = code
        self.line: int | None = None
        self.column: int | None = None

    @cached_property
    def message(self) -> Message:
        """Readers try readings and drop most errors, so a costly message may be given as a function."""
        return self._message() if callable(self._message) else self._message

    def placed(self, line: int, column: int) -> "ReadError":
        self.line, self.column = line, column
        return self

    def explanation(self) -> Message:
        if self.line is None or self.column is None:
            return self.message
        return say("reading.at", line=str(self.line), column=str(self.column), cause=self.message)
