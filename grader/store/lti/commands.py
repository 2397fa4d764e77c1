"""What `grader lti` does, straight on the database and as the admin."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from pydantic import ValidationError

from grader.settings import Settings, StartupError
from grader.store.access import ADMIN
from grader.store.courses import get_course
from grader.store.database import Database
from grader.store.lti import keys, platforms, tickets
from grader.store.migrate import migrate
from grader.store.refusals import Refusal


@contextmanager
def _opened(settings: Settings) -> Iterator[Database]:
    migrate(settings)
    try:
        with closing(Database(settings)) as database:
            yield database
    except ValidationError as error:
        raise StartupError("; ".join(f"{each['loc'][0]}: {each['msg']}" for each in error.errors())) from None
    except Refusal as error:
        raise StartupError(str(error)) from None


def register(settings: Settings, **fields: object) -> None:
    with _opened(settings) as database:
        platform = platforms.register(database, ADMIN, platforms.Registration.model_validate(fields))
    base = settings.public_url or "GRADER_PUBLIC_URL"
    print(f"Registered {platform.issuer} as {platform.id}. Give the platform:")
    print(
        f"  login URL    {base}/lti/login\n  launch URL   {base}/lti/launch\n  key set URL  {base}/lti/jwks"
    )


def invite(settings: Settings, course: str | None) -> None:
    if settings.public_url is None:
        raise StartupError("set GRADER_PUBLIC_URL to the address at which platforms reach the service")
    with _opened(settings) as database:
        invitation = tickets.invite(
            database, ADMIN, get_course(database, ADMIN, course).id if course else None
        )
    print(f"{settings.public_url}/lti/register?invitation={invitation}")


def show(settings: Settings) -> None:
    with _opened(settings) as database:
        for platform in platforms.find_platforms(database):
            print(platform.model_dump_json())


def rotate_key(settings: Settings, revoke: bool) -> None:
    with _opened(settings) as database:
        print(f"Now signing with the key {keys.rotate_key(database, ADMIN, revoke=revoke)}.")
