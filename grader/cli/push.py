"""`grader push`: a folder of exercise files, sent to a course."""

import re
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from grader import ExerciseError, load_exercise
from grader.cli.output import complain, fail, tell
from grader.kinds.inlining import read_file
from grader.kinds.loading import parse_exercise
from grader.messages import Locale, locale_of, say

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}")
_SUFFIXES = (".yaml", ".yml", ".json")
_TELLING_FIELDS = {"kind", "title", "prompt", "reference", "points", "grammar", "automaton", "regex"}


def push(
    folder: Annotated[
        Path, typer.Argument(exists=True, file_okay=False, help="A file's name is its exercise's id.")
    ],
    course: Annotated[str, typer.Option(envvar="GRADER_COURSE", help="The course's id.")],
    key: Annotated[str, typer.Option(envvar="GRADER_KEY", help="An instructor's key.")],
    url: Annotated[
        str, typer.Option(envvar="GRADER_URL", help="The service's address.")
    ] = "http://127.0.0.1:8000",
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Tell what would change, and change nothing.")
    ] = False,
    locale: Annotated[str | None, typer.Option(help="en or fr.")] = None,
) -> None:
    """Send a folder's exercises to a course. If one file is at fault, none is sent."""
    from grader.cli.remote import Remote, RemoteError  # other commands start sooner without httpx

    language = locale_of(locale)
    if not _ID.fullmatch(course):
        fail(say("push.bad_course", course=course).render(language))
    definitions = _read_folder(folder, language)
    tally: Counter[str] = Counter()
    try:
        with Remote(url, key, course, language) as remote:
            stored = remote.versions()
            # The service may be another release, so it too sees every file before it stores any.
            plans = {slug: remote.put(slug, fields, dry_run=True) for slug, fields in definitions.items()}
            for slug, reply in plans.items():
                if reply["version"] != stored.get(slug) and not dry_run:
                    reply = remote.put(slug, definitions[slug], dry_run=False)
                fate = (
                    "created"
                    if slug not in stored
                    else "unchanged"
                    if reply["version"] == stored[slug]
                    else "changed"
                )
                tally[fate] += 1
                tell(say(f"push.{fate}", id=slug, version=str(reply["version"])).render(language))
                for warning in reply["warnings"]:
                    tell("  " + say("cli.warning", cause=warning).render(language))
    except RemoteError as error:
        complain(error.message.render(language))
        raise typer.Exit(1) from None
    if others := sorted(stored.keys() - definitions.keys()):
        tell(say("push.left_alone", ids=others).render(language))
    counts = {fate: tally[fate] for fate in ("created", "changed", "unchanged")}
    tell(say("push.dry_run" if dry_run else "push.done", **counts).render(language))
    if tally["changed"] and not dry_run:
        tell(say("push.regrade").render(language))


def _read_folder(folder: Path, locale: Locale) -> dict[str, dict[str, Any]]:
    """The definitions by id. It reports every fault before it gives up."""
    definitions, paths, faults = {}, dict[str, Path](), 0
    for path in _candidates(folder):
        try:
            if not _is_exercise(path):
                tell(say("push.skipped", file=str(path)).render(locale))
                continue
            definitions[path.stem] = load_exercise(path).definition()
        except ExerciseError as error:
            cause = error.explain(locale)
        else:
            if not _ID.fullmatch(path.stem):
                cause = say("push.bad_name").render(locale)
            elif paths.setdefault(path.stem, path) != path:
                cause = say("push.same_name", other=str(paths[path.stem])).render(locale)
            else:
                continue
        faults += 1
        complain(f"{path}: {cause}")
    if faults:
        fail(say("push.nothing_sent", count=faults).render(locale))
    if not definitions:
        fail(say("push.no_exercise", folder=str(folder)).render(locale))
    return definitions


def _candidates(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in _SUFFIXES
        and path.is_file()
        and not any(part.startswith((".", "_")) for part in path.relative_to(folder).parts)
    ]


def _is_exercise(path: Path) -> bool:
    """A folder in git also holds automata in JSON, and other tools' settings."""
    return not _TELLING_FIELDS.isdisjoint(parse_exercise(read_file(path)))
