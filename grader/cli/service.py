"""The service's commands. They import it by name when run, so that other commands start quickly."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 picks a free one.")] = 8000,
    demo: Annotated[
        bool, typer.Option("--demo", help="Open on a small made-up course, and print links to it.")
    ] = False,
) -> None:
    """Run the REST service."""
    run_by_name("api.server", "run", host=host, port=port, demo=demo)


def worker() -> None:
    """Run a Celery worker that grades submissions (needs GRADER_BROKER_URL)."""
    run_by_name("worker.celery_worker", "run")


def migrate() -> None:
    """Bring the database to the current schema."""
    run_by_name("grader.store.migrate", "migrate")
    typer.echo("The database is up to date.")


def backup(file: Annotated[Path, typer.Argument(help="A new file.")]) -> None:
    """Copy the SQLite database, even while the service runs."""
    run_by_name("grader.store.backup", "backup", file=file)


def restore(file: Annotated[Path, typer.Argument(help="A file made by `grader backup`.")]) -> None:
    """Replace the SQLite database by a backup, keeping a copy of what it held."""
    run_by_name("grader.store.backup", "restore", file=file)


def run_by_name(module: str, function: str, **options: object) -> None:
    _forget_working_folder()
    settings = import_module("grader.settings")
    try:
        chosen = settings.read_settings()
        import_module("grader.logs").install(chosen.log_style)
        status = getattr(import_module(module), function)(chosen, **options)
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
