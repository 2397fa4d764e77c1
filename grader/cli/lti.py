"""`grader lti`: registering learning platforms."""

from typing import Annotated

import typer

from grader.cli.service import run_by_name

app = typer.Typer(help="Register learning platforms for LTI 1.3.", no_args_is_help=True)

_COMMANDS = "grader.store.lti.commands"
Course = Annotated[str | None, typer.Option(help="Lead all of the platform's courses to this one of ours.")]


@app.command()
def invite(course: Course = None) -> None:
    """Print an address for a platform's dynamic registration. It works once, within a week."""
    run_by_name(_COMMANDS, "invite", course=course)


@app.command()
def register(
    issuer: Annotated[str, typer.Option()],
    client_id: Annotated[str, typer.Option()],
    auth_url: Annotated[str, typer.Option()],
    token_url: Annotated[str, typer.Option()],
    jwks_url: Annotated[str, typer.Option()],
    deployment_id: Annotated[
        list[str] | None, typer.Option(help="Repeat for several; with none, any.")
    ] = None,
    audience: Annotated[str | None, typer.Option(help="Of token requests, if not the token URL.")] = None,
    course: Course = None,
) -> None:
    """Register a platform by hand, or change its registration."""
    addresses = {"auth_url": auth_url, "token_url": token_url, "jwks_url": jwks_url}
    options = {"deployment_ids": deployment_id or [], "audience": audience, "course": course}
    run_by_name(_COMMANDS, "register", issuer=issuer, client_id=client_id, **addresses, **options)


@app.command("list")
def list_platforms() -> None:
    """Print the registered platforms, one JSON object a line."""
    run_by_name(_COMMANDS, "show")


@app.command()
def rotate_key(
    revoke: Annotated[bool, typer.Option("--revoke", help="Withdraw the old keys at once.")] = False,
) -> None:
    """Sign with a new key. The old ones stay published for a week."""
    run_by_name(_COMMANDS, "rotate_key", revoke=revoke)
