"""The service's settings, read from GRADER_* environment variables."""

import os
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from grader import logs

_PREFIX = "GRADER_"


class StartupError(Exception):
    """The service cannot start, for a reason that the operator can mend."""


class Settings(BaseSettings):
    """Each field is described in docs/operations.md."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("automata-grader"))
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    admin_key: SecretStr | None = None
    processes: int = Field(default_factory=lambda: min(os.cpu_count() or 1, 8), ge=1)
    process_memory_mb: int = Field(default=2048, ge=256)
    student_rate: int = Field(default=300, ge=1)
    staff_rate: int = Field(default=120_000, ge=1)
    log_format: logs.Format = "text"
    log_level: logs.Level = "info"

    @property
    def log_style(self) -> logs.Style:
        return logs.Style(
            self.log_format, self.log_level, self.admin_key.get_secret_value() if self.admin_key else ""
        )

    allow_private_hosts: bool = False
    public_url: str | None = Field(default=None, pattern=r"^https?://[^/?#@\s]+/?$")

    @field_validator("public_url")
    @classmethod
    def _without_slash(cls, url: str | None) -> str | None:
        return url and url.rstrip("/").lower()

    @field_validator("database_url")
    @classmethod
    def _known_database(cls, url: str | None) -> str | None:
        schemes = ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///")
        if url is not None and not url.startswith(schemes):
            raise ValueError("must start with postgresql:// or sqlite:///")
        return url

    @field_validator("broker_url")
    @classmethod
    def _known_broker(cls, url: str | None) -> str | None:
        if url is not None and not url.startswith(("redis://", "rediss://")):
            raise ValueError("must start with redis:// or rediss://")
        return url


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        # The values stay out of the message: URLs hold passwords.
        causes = (
            f"{_PREFIX}{str(each['loc'][0]).upper()}: {each['msg'].removeprefix('Value error, ')}"
            for each in error.errors()
        )
        raise StartupError("; ".join(causes)) from None
