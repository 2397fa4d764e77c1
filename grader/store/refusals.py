"""Why an operation was not done. The text is fit to show to whoever asked."""


class Refusal(Exception):
    pass


class NotFound(Refusal):
    pass


class Forbidden(Refusal):
    pass


class NoAttemptsLeft(Refusal):
    pass


class IdempotencyKeyReused(Refusal):
    pass


class BadValue(Refusal):
    def __init__(self, field: str, cause: str) -> None:
        # Both are passed on so that it can be pickled.
        super().__init__(field, cause)
        self.field = field
        self.cause = cause

    def __str__(self) -> str:
        return self.cause
