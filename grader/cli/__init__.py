"""The `grader` command."""

import typer

from grader.cli import check, convert, service

app = typer.Typer(
    help="Grade automata, regexes, grammars and parse traces.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (check.check, check.solve, convert.convert, service.serve, service.worker, service.migrate):
    app.command()(command)


def main() -> None:
    app(prog_name="grader")
