"""The service's settings, each read from the environment as LEANSTEEL_<NAME>."""

import logging
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_SCHEMES = {
    "database_url": ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///"),
    "broker_url": ("redis://", "rediss://", "redis+socket://", "sqla+sqlite:///"),
}


def _comma_separated(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    items = [item.strip() for item in value.split(",") if item.strip()]
    if not items:
        # Most likely a template whose variables were empty, and for keys that must not mean "open to all".
        raise ValueError("is set, but lists nothing")
    return items


CommaSeparated = BeforeValidator(_comma_separated)


class Settings(BaseSettings):
    """docs/deploy.md describes each."""

    model_config = SettingsConfigDict(
        env_prefix="LEANSTEEL_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True, allow_inf_nan=False
    )

    database_url: str = Field("", repr=False)
    broker_url: str = Field("", repr=False)
    api_keys: Annotated[list[SecretStr], NoDecode, CommaSeparated] = []
    allowed_hosts: Annotated[list[str], NoDecode, CommaSeparated] = []

    max_queued: PositiveInt = 1000
    max_time_limit: PositiveFloat = 3600
    max_memory_mb: PositiveInt = 4096
    overrun_seconds: PositiveFloat = 60
    retention_days: PositiveFloat | None = None

    checkers: PositiveInt = 2
    check_seconds: PositiveFloat = 120
    database_seconds: PositiveFloat = 4

    lease_seconds: float = Field(15, ge=1)
    sweep_seconds: PositiveFloat = 2
    log_level: Annotated[Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(str.upper)] = "INFO"

    @field_validator(*_SCHEMES)
    @classmethod
    def _known_scheme(cls, url: str, info: ValidationInfo) -> str:
        schemes = _SCHEMES[str(info.field_name)]
        if url and not url.startswith(schemes):
            raise ValueError(f"must start with one of {', '.join(schemes)}")
        try:
            _ = urlsplit(url).port
        except ValueError:  # its message could quote a password
            raise ValueError("is not a URL; write any @, /, ? or # in a password percent-encoded") from None
        return url


def start_logging(settings: Settings) -> None:
    """Our own lines at the chosen level; the libraries' only from warnings up, since they narrate every message."""
    logging.basicConfig(
        level=logging.WARNING, format="%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s", force=True
    )
    logging.getLogger("leansteel").setLevel(settings.log_level)
