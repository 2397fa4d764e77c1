"""`grader check` and `grader solve`."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import grader
from grader import limits
from grader.cli.output import complain, fail, show_result, write
from grader.feedback.worked import show_worked
from grader.kinds.grading import worked_solution
from grader.messages import locale_of, say


class Language(StrEnum):
    EN = "en"
    FR = "fr"


ExercisePath = Annotated[Path, typer.Argument(metavar="EXERCISE", help="A YAML or JSON exercise file.")]
LocaleOption = Annotated[
    Language | None, typer.Option(help="The language of messages; by default the exercise's.")
]


def check(
    exercise_path: ExercisePath,
    answers: Annotated[
        list[str], typer.Argument(metavar="ANSWER...", help="Files to grade; - is standard input.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one result a line.")] = False,
    locale: LocaleOption = None,
) -> None:
    """Grade answers. Exit with 0 if all are correct, 1 if not, 2 for bad usage or a bad exercise."""
    exercise = load(exercise_path, locale)
    status = 0
    for name in answers:
        try:
            answer = read_answer(name)
        except OSError as error:
            complain(say("exercise.unreadable", path=name, cause=error.strerror or "").render(locale or "en"))
            status = 2
            continue
        result = grader.grade(exercise, answer, locale)
        status = max(status, result.verdict != "correct")
        if as_json:
            write(json.dumps(result.model_dump(mode="json")) + "\n")
        else:
            show_result(name, result, locale_of(locale, exercise.locale))
    raise typer.Exit(int(status))


def solve(
    exercise_path: ExercisePath,
    steps: Annotated[bool, typer.Option("--steps", help="Show the method that leads to it.")] = False,
    locale: LocaleOption = None,
) -> None:
    """Print a model answer."""
    exercise = load(exercise_path, locale)
    if steps:
        write(show_worked(worked_solution(exercise), locale_of(locale, exercise.locale)))
    else:
        write(grader.solve(exercise))


def load(path: Path, locale: str | None) -> grader.Exercise:
    try:
        exercise = grader.load_exercise(path)
    except grader.ExerciseError as error:
        fail(f"{path}: {error.explain(locale or 'en')}")
    for warning in exercise.warnings():
        complain(say("cli.warning", cause=warning).render(locale_of(locale, exercise.locale)))
    return exercise


def read_answer(name: str) -> bytes:
    """One byte past the limit is enough to refuse the rest."""
    if name == "-":
        return sys.stdin.buffer.read(limits.ANSWER_BYTES + 1)
    with Path(name).open("rb") as file:
        return file.read(limits.ANSWER_BYTES + 1)
