"""Worked solutions: the method, step by step."""

from collections.abc import Iterable
from typing import NamedTuple

from grader.messages import Message


class WorkedStep(NamedTuple):
    says: Message
    shows: str | Message = ""  # notation, set out below the sentence in a fixed-width font


def show_worked(steps: Iterable[WorkedStep], locale: str) -> str:
    paragraphs = []
    for says, shows in steps:
        notation = shows if isinstance(shows, str) else shows.render(locale)
        paragraphs.append(
            "\n".join([says.render(locale), *(f"    {line}" for line in notation.splitlines())])
        )
    return "\n\n".join(paragraphs) + "\n"
