"""The service's commands. They import it by name when run, so that other commands start quickly."""

import logging
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 picks a free one.")] = 8000,
    demo: Annotated[
        bool, typer.Option("--demo", help="Load the examples and print a request to try.")
    ] = False,
) -> None:
    """Run the REST service."""
    _run("api.server", "run", host=host, port=port, demo=demo)


def worker() -> None:
    """Run a Celery worker that grades submissions (needs GRADER_BROKER_URL)."""
    _run("worker.celery_worker", "run")


def migrate() -> None:
    """Bring the database to the current schema."""
    _run("grader.store.migrate", "migrate")
    typer.echo("The database is up to date.")


def _run(module: str, function: str, **options: object) -> None:
    _forget_working_folder()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    for ours in ("api", "worker"):
        logging.getLogger(ours).setLevel(logging.INFO)
    settings = import_module("grader.settings")
    try:
        status = getattr(import_module(module), function)(settings.read_settings(), **options)
    except settings.StartupError as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
    if status:
        raise typer.Exit(status)


def _forget_working_folder() -> None:
    """`python -m` puts it on the path, where its own api/, worker/ or migrations/ would hide ours."""
    here = Path.cwd().resolve()
    if here != Path(__file__).resolve().parents[2]:
        sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != here]
