"""The service's settings, each read from the environment as LEANSTEEL_<NAME>."""

import logging
import os
import re
from typing import Annotated, Any, Literal
from urllib.parse import parse_qs, urlsplit

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_SCHEMES = {
    "database_url": ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///"),
    "broker_url": ("redis://", "rediss://", "redis+socket://", "sqla+sqlite:///"),
}

_CERTIFICATE_RULES = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")
_RECEIVER = re.compile(r"(\[[0-9a-f:.]+\]|[a-z0-9_.-]+)(:([0-9]{1,5}|\*))?")
_ROOT_PATH = re.compile(r"(/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)*")
# A path is taken with the root before it or without, so the two must not be confusable.
ROUTES = {
    *("jobs", "studies", "checks", "outlines", "validations", "imports", "exports", "catalogs", "examples", "webhooks"),
    *("health", "ready", "metrics", "docs", "openapi.json", "static", "static-offline-docs"),
}
SHORTEST_SECRET = 24
# What our libraries would read, and obey before us, though it was set for some other program on the machine.
_FOREIGN = re.compile(r"(CELERY|KOMBU|FASTAPI|PROMETHEUS)_.*|C_(STRICT|WARN)_APP|FORKED_BY_MULTIPROCESSING", re.I)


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
    root_path: str = ""
    webhook_hosts: Annotated[list[str], NoDecode, CommaSeparated] = []
    webhook_secret: SecretStr = Field(SecretStr(""), validate_default=True)

    max_queued: PositiveInt = 1000
    max_time_limit: PositiveFloat = 3600
    max_memory_mb: PositiveInt = 4096
    job_cores: PositiveInt = 1
    overrun_seconds: PositiveFloat = 60
    retention_days: PositiveFloat | None = None
    idle_seconds: PositiveFloat = 120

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
        if not set(parse_qs(urlsplit(url).query).get("ssl_cert_reqs", [])) <= set(_CERTIFICATE_RULES):
            raise ValueError("takes ssl_cert_reqs=required or ssl_cert_reqs=none")
        return url

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, given: str) -> str:
        path = f"/{given.strip().strip('/')}".removesuffix("/")
        if not _ROOT_PATH.fullmatch(path):
            raise ValueError("must be a path such as /steel, in letters, digits and - _ . ~")
        if path and path.split("/")[1] in ROUTES:
            raise ValueError(f"may not begin with /{path.split('/')[1]}, which is one of the service's own routes")
        return path

    @field_validator("webhook_hosts")
    @classmethod
    def _bare_hosts(cls, hosts: list[str]) -> list[str]:
        if not all(_RECEIVER.fullmatch(host.lower()) for host in hosts):
            raise ValueError("takes HOST, HOST:PORT or HOST:*, in ASCII, with no scheme, path or pattern")
        return [host.lower() for host in hosts]

    @field_validator("webhook_secret")
    @classmethod
    def _long_enough(cls, secret: SecretStr, info: ValidationInfo) -> SecretStr:
        if info.data.get("webhook_hosts") and len(secret) < SHORTEST_SECRET:
            raise ValueError(f"must be at least {SHORTEST_SECRET} random characters, since webhooks are on")
        return secret


def drop_foreign_settings() -> None:
    """Call it before the libraries load. Child processes inherit the result."""
    for name in list(filter(_FOREIGN.fullmatch, os.environ)):
        del os.environ[name]


def start_logging(settings: Settings) -> None:
    """Our own lines at the chosen level; the libraries' only from warnings up, since they narrate every message."""
    logging.basicConfig(
        level=logging.WARNING, format="%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s", force=True
    )
    logging.getLogger("leansteel").setLevel(settings.log_level)
