"""The `grader` command."""

import typer

from grader.cli import check, convert, generate, lti, push, service

app = typer.Typer(
    help="Grade automata, regexes, grammars and parse traces.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    check.check,
    check.solve,
    generate.generate,
    convert.convert,
    push.push,
    service.serve,
    service.worker,
    service.migrate,
    service.backup,
    service.restore,
):
    app.command()(command)
app.add_typer(lti.app, name="lti")


def main() -> None:
    app(prog_name="grader")
