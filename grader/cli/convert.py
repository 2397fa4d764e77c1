"""`grader convert`."""

import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grader.automata.nfa import NFA
from grader.cli.check import LocaleOption, read_answer
from grader.cli.output import complain, fail, write
from grader.errors import ExerciseError
from grader.kinds.exercise import reading
from grader.messages import say


class Format(StrEnum):
    TABLE = "table"
    JFLAP = "jflap"
    DOT = "dot"
    TIKZ = "tikz"
    JSON = "json"
    SVG = "svg"


_EXTENSIONS = {f".{name}": name for name in Format} | {
    ".txt": Format.TABLE,
    ".jff": Format.JFLAP,
    ".gv": Format.DOT,
    ".tex": Format.TIKZ,
}


def convert(
    file: Annotated[str, typer.Argument(metavar="FILE", help="An automaton; - is standard input.")],
    to: Annotated[Format | None, typer.Option(help="By default told by OUT's extension, or a table.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="By default standard output.")
    ] = None,
    alphabet: Annotated[
        str | None, typer.Option(help="The symbols, as in a,b. By default those that the automaton uses.")
    ] = None,
    locale: LocaleOption = None,
) -> None:
    """Write an automaton in another format. Exit with 2 if that cannot be done."""
    from grader.notation.files.svg import TooLargeToDraw  # the other commands start sooner without these
    from grader.notation.files.writers import WRITERS

    language = locale or "en"
    output = None if output == Path("-") else output
    to = to or (_EXTENSIONS.get(output.suffix.lower()) if output else Format.TABLE)
    if to is None:
        fail(say("files.which_format", name=str(output), formats=list(WRITERS)).render(language))
    try:
        text = WRITERS[to](_read(file, alphabet, language))
    except TooLargeToDraw as error:
        fail(f"{file}: {error.message.render(language)}")
    if output is None:
        write(text)
        return
    try:
        output.write_bytes(text.encode(errors="replace"))
    except OSError as error:
        fail(say("files.unwritable", path=str(output), cause=error.strerror or "").render(language))


def _read(file: str, alphabet: str | None, language: str) -> NFA:
    from grader.kinds.language import checked_alphabet
    from grader.notation.automaton import read_automaton
    from grader.notation.intake import open_answer
    from grader.notation.symbols import Vocabulary

    try:
        vocabulary = None
        if alphabet is not None:
            words = re.findall(r"[^\s,]+", alphabet)
            symbols = list(words[0]) if words == [alphabet] else words
            vocabulary = Vocabulary(checked_alphabet(symbols, "--alphabet"))
        with reading(""):
            read = read_automaton(open_answer(read_answer(file)), vocabulary)
    except OSError as error:
        fail(say("exercise.unreadable", path=file, cause=error.strerror or "").render(language))
    except ExerciseError as error:
        fail(f"{file}: {error.explain(language)}")
    for _, remark in read.remarks:
        complain(say("cli.warning", cause=remark).render(language))
    return read.nfa
