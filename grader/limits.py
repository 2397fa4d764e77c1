"""Bounds on the work one answer may cause. They count, and never time, so load cannot change a grade."""

ANSWER_BYTES = 1 << 20
EXERCISE_BYTES = 4 << 20
UNPACKED_BYTES = 20 << 20
LINES = 50_000
AUTOMATON_LINES = 150_000
NESTING = 1_000
REGEX_SIZE = 200_000
STATES = 100_000
SYMBOLS = 1_000
STEPS = 10_000_000  # a step is about one operation on a list or a dict


class LimitExceeded(Exception):
    """Work went past the limit that has this name in the docs."""

    def __init__(self, name: str, limit: int) -> None:
        super().__init__(name, limit)
        self.name = name
        self.limit = limit


class Budget:
    """The steps that one job may still take."""

    __slots__ = ("left", "limit")

    def __init__(self, limit: int = STEPS) -> None:
        self.limit = self.left = limit

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise LimitExceeded("steps", self.limit)
