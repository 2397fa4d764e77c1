"""`grader check` and `grader solve`."""

import json
import sys
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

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
MOST_VARIANTS = 999
VariantOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, max=MOST_VARIANTS, help="The variant that `generate` numbers so."),
]
SeedOption = Annotated[
    str | None, typer.Option(metavar="TEXT", help="Any text. The same one gives the same variants.")
]
_CLASS = "For a folder or a zip"


def check(
    exercise_path: ExercisePath,
    answers: Annotated[
        list[str],
        typer.Argument(
            metavar="ANSWER...",
            help="Files to grade; - is standard input. Or a whole class: one folder, or the zip of all "
            "submissions from Moodle or Canvas.",
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one result a line.")] = False,
    locale: LocaleOption = None,
    variant: VariantOption = None,
    seed: SeedOption = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER",
            help="Where to write grades and feedback; by default NAME-graded.",
            rich_help_panel=_CLASS,
        ),
    ] = None,
    worksheet: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help="Moodle's grading worksheet, or a gradebook export, to fill in a copy of.",
            rich_help_panel=_CLASS,
        ),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(metavar="TITLE", help="The gradebook's assignment to fill in.", rich_help_panel=_CLASS),
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(
            metavar="PATTERN", help="Grade only files with such a name, as in 'ex2*'.", rich_help_panel=_CLASS
        ),
    ] = None,
) -> None:
    """Grade answers. Exit with 0 if all are correct, 1 if not, 2 for bad usage or a bad exercise."""
    is_batch = len(answers) == 1 and _is_batch(answers[0])
    exercise = _chosen(load(exercise_path, locale), variant, seed, locale, is_batch=is_batch)
    language = locale_of(locale, exercise.locale)
    if is_batch:
        from grader.cli.batch import Batch, check_batch  # single answers start sooner without it

        batch = Batch(exercise_path, Path(answers[0]), output, worksheet, column, only, as_json, language)
        raise typer.Exit(check_batch(exercise, batch))
    if any(option is not None for option in (output, worksheet, column, only)):
        fail(say("batch.not_a_batch", paths=answers[:3]).render(language))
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
            show_result(name, result, language)
    raise typer.Exit(int(status))


def solve(
    exercise_path: ExercisePath,
    steps: Annotated[bool, typer.Option("--steps", help="Show the method that leads to it.")] = False,
    locale: LocaleOption = None,
    variant: VariantOption = None,
    seed: SeedOption = None,
) -> None:
    """Print a model answer."""
    exercise = _chosen(load(exercise_path, locale), variant, seed, locale)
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


def numbered_variants(
    exercise: grader.Exercise, count: int, seed: str | None, language: str
) -> list[dict[str, Any]]:
    from grader.kinds.generated import GeneratedExercise  # other exercises start sooner without it

    if not isinstance(exercise, GeneratedExercise):
        fail(say("variants.not_generated").render(language))
    variants = list(islice(exercise.numbered(seed or ""), count))
    if len(variants) < count:
        fail(say("variants.ran_out", count=len(variants)).render(language))
    return variants


def _chosen(
    exercise: grader.Exercise,
    variant: int | None,
    seed: str | None,
    locale: str | None,
    *,
    is_batch: bool = False,
) -> grader.Exercise:
    language = locale_of(locale, exercise.locale)
    if variant is not None:
        return grader.load_exercise(numbered_variants(exercise, variant, seed, language)[-1])
    if seed is not None:
        fail(say("variants.seed_alone").render(language))
    if "generate" in exercise.model_fields_set:
        if is_batch:
            fail(say("variants.class_needs_variant").render(language))
        complain(say("cli.warning", cause=say("variants.sample_used")).render(language))
    return exercise


def read_answer(name: str) -> bytes:
    """One byte past the limit is enough to refuse the rest."""
    if name == "-":
        return sys.stdin.buffer.read(limits.ANSWER_BYTES + 1)
    with Path(name).open("rb") as file:
        return file.read(limits.ANSWER_BYTES + 1)


def _is_batch(name: str) -> bool:
    if name in ("-", ""):
        return False
    path = Path(name)
    try:
        if not path.is_file():  # a pipe must not be read twice
            return path.is_dir()
        with path.open("rb") as file:
            if file.read(2) != b"PK":
                return False
    except OSError:
        return False
    from grader.batch.entries import is_archive

    return is_archive(path)
