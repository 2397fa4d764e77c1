"""The `grader` command."""

import atexit
import gc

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
    # Walking all that was imported, in collections and again at exit, takes a sixth of a `grader check`.
    gc.freeze()
    atexit.register(gc.freeze)
    app(prog_name="grader")
