"""Known faulty methods. Each is a small function, and is named only if it gives just the student's answer."""

from grader.feedback.report import Note
from grader.messages import Message


def misconception(cause: str, hint: Message, full: Message | None = None) -> Note:
    """`hint` speaks of the method alone; a right value, if one helps, goes in `full`."""
    return Note("misconception", hint, {"cause": cause}, full)
