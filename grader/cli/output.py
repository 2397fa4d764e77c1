"""Results and errors on a terminal."""

import re
import sys
from typing import NoReturn

import typer

from grader import Result
from grader.messages import say

_STYLES = {
    "correct": ("✓", "green"),
    "incorrect": ("✗", "red"),
    "invalid": ("?", "yellow"),
    "too_large": ("?", "yellow"),
}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_MOST_LINES = 30  # of the answer as it was read


def write(text: str) -> None:
    """Data for files and programs, which is UTF-8 whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="replace"))
    sys.stdout.buffer.flush()


def tell(line: str) -> None:
    """Words for people, in what the terminal can show of them."""
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(_harmless(line).encode(encoding, "backslashreplace").decode(encoding) + "\n")


def complain(message: str) -> None:
    typer.echo(_harmless(message), err=True)


def fail(message: str) -> NoReturn:
    complain(message)
    raise typer.Exit(2)


def show_result(name: str, result: Result, locale: str) -> None:
    from rich.console import Console  # --json starts sooner without it
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False)
    sign, colour = _STYLES[result.verdict]
    heading = Text.assemble((f"{sign} {say(f'cli.{result.verdict}').render(locale)}", f"bold {colour}"))
    if result.verdict == "incorrect":
        heading.append(", " + say("cli.score", percent=round(100 * result.score)).render(locale))
    lines = Table.grid(padding=(0, 1), pad_edge=False)
    lines.add_column(width=3, justify="right")
    lines.add_column(overflow="fold")
    for finding in result.findings:
        message = Text(_harmless(finding.message))
        message.highlight_regex(r"`[^`]+`", "bold cyan")
        lines.add_row("•", message)
    if result.score_account:
        lines.add_row("", Text(result.score_account, "dim"))
    if result.read_as and result.verdict != "correct":
        shown = _harmless(result.read_as).splitlines()
        shown[_MOST_LINES:] = ["…"] * (len(shown) > _MOST_LINES)
        lines.add_row("", Text("\n  ".join([say("cli.read_as").render(locale), *shown]), "dim"))
    with console.capture() as capture:
        console.print(heading, Text(f" {_harmless(name)}", "dim"), soft_wrap=True)
        if lines.row_count:
            console.print(lines)
    text = re.sub(r" +\n", "\n", capture.get())
    sys.stdout.write(text.encode(console.encoding, "backslashreplace").decode(console.encoding))


def _harmless(text: str) -> str:
    """A student's text must not steer the instructor's terminal."""
    return _CONTROL.sub("\ufffd", text)
