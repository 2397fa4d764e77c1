"""A made-up class: some of the example exercises, and distinct answers with a few slips each."""

import random
import re
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import grader
from benchmarks.start_up import EXAMPLES

SLUGS = (
    "ends-with-abb",
    "sans-aa",
    "third-from-the-end",
    "determiniser",
    "minimal-automaton",
    "epsilon-closures",
    "expression-sets",
    "expression-table",
    "expression-trace",
    "leftmost-derivation",
)
# A third of the answers have no slip.
_SLIPS = (0, 0, 1, 1, 2, 3)
_SYMBOL = re.compile(r"\b(?:\d+|[a-z]{1,2}|[A-Z])\b")


class Answer(NamedTuple):
    slug: str
    text: str


def source(slug: str) -> bytes:
    """With a due date, and without any limit on attempts, which would turn the load away."""
    text = (EXAMPLES / f"{slug}.yaml").read_text(encoding="utf-8")
    return (
        re.sub(r"(?m)^(max_attempts|due|practice):.*\n", "", text).encode() + b"due: 2100-01-01T00:00:00Z\n"
    )


def answers(slugs: tuple[str, ...] = SLUGS) -> Iterator[Answer]:
    """Endless, and never the same text twice."""
    chance = random.Random(1)
    exercises = {slug: grader.load_exercise(EXAMPLES / f"{slug}.yaml") for slug in slugs}
    models = {slug: grader.solve(exercise) for slug, exercise in exercises.items()}
    seen = set()
    for slug in cycle(slugs):
        text = models[slug]
        for _ in range(chance.choice(_SLIPS)):
            text = _slip(text, chance, exercises[slug])
        while text in seen:
            text = _respaced(text, chance)
        seen.add(text)
        yield Answer(slug, text)


def _slip(text: str, chance: random.Random, exercise: grader.Exercise) -> str:
    """Mostly one that leaves the answer readable: refusing an answer is less work than grading it."""
    for _ in range(3):
        slipped = _swapped(text, chance)
        if grader.grade(exercise, slipped).verdict != "invalid":
            break
    return slipped


def _swapped(text: str, chance: random.Random) -> str:
    """Puts one state, terminal or nonterminal in the place of another, below any heading."""
    symbols = list(_SYMBOL.finditer(text, text.strip().find("\n") + 1))
    old = chance.choice(symbols)
    alike = [new[0] for new in symbols if _sort(new[0]) == _sort(old[0]) and new[0] != old[0]]
    return text[: old.start()] + chance.choice(alike or [old[0]]) + text[old.end() :]


def _sort(symbol: str) -> tuple[bool, bool]:
    return symbol.isdigit(), symbol.isupper()


def _respaced(text: str, chance: random.Random) -> str:
    gaps = [gap.start() for gap in re.finditer(r"[ \n|]|$", text)]
    place = chance.choice(gaps)
    return f"{text[:place]} {text[place:]}"
