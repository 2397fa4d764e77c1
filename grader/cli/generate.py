"""`grader generate`."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli.check import MOST_VARIANTS, ExercisePath, LocaleOption, SeedOption, load, numbered_variants
from grader.cli.output import fail, tell
from grader.messages import locale_of, say


def generate(
    exercise_path: ExercisePath,
    count: Annotated[int, typer.Option(metavar="N", min=1, max=MOST_VARIANTS, help="How many variants.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write them.")],
    seed: SeedOption = None,
    locale: LocaleOption = None,
) -> None:
    """Write numbered variants for a paper exam: exercise files, statements and worked solutions."""
    from grader.batch.exam import exam_files  # the other commands start sooner without it

    exercise = load(exercise_path, locale)
    language = locale_of(locale, exercise.locale)
    files = exam_files(numbered_variants(exercise, count, seed, language), language)
    try:
        for path, content in ((output / name, content) for name, content in files.items()):
            if path.exists() and path.read_bytes() != content:
                fail(say("variants.in_the_way", path=str(path)).render(language))
        output.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (output / name).write_bytes(content)
    except OSError as error:
        place = str(error.filename or output)
        fail(say("files.unwritable", path=place, cause=error.strerror or "").render(language))
    tell(say("variants.written", count=count, folder=str(output)).render(language))
