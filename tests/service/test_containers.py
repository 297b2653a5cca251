"""The container files, without a Docker engine: read statically, and their commands run natively."""

import re
import subprocess
import sys
from contextlib import ExitStack

import yaml

from leansteel.worker.settings import Settings
from tests.service.harness import ROOT, Process, Service, environment, run

COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_image_copies_only_what_the_context_holds_and_does_not_run_as_root():
    copied = {name for line in re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.M) for name in line.split()}
    assert copied == set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.M))
    assert all((ROOT / name).exists() for name in copied)
    assert re.findall(r"^USER (.+)$", DOCKERFILE, re.M) == ["10001"]


def test_no_secret_has_a_default():
    variables = re.findall(r"\$\{(\w+)(:?.)", COMPOSE)
    assert {name for name, _ in variables} == {"POSTGRES_PASSWORD", "REDIS_PASSWORD", "LEANSTEEL_API_KEYS"}
    assert {operator for _, operator in variables} == {":?"}


def test_what_is_waited_for_has_a_health_check_and_only_the_api_is_published():
    for service in SERVICES.values():
        for name, wait in service.get("depends_on", {}).items():
            assert wait["condition"] != "service_healthy" or "healthcheck" in SERVICES[name]
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_the_commands_and_settings_of_the_compose_file_run_a_job(postgres, redis, tmp_path):
    values = {"database_url": postgres.new_database(), "broker_url": redis.url.replace("/0", "/2"), "api_keys": "k3y"}

    def settings(name):
        names = [variable.removeprefix("LEANSTEEL_").lower() for variable in SERVICES[name]["environment"]]
        assert set(names) <= set(Settings.model_fields)
        return {name: values[name] for name in names}

    assert run(*SERVICES["migrate"]["command"], **settings("migrate")).returncode == 0
    with ExitStack() as stack:
        stack.enter_context(Process(tmp_path, *SERVICES["worker"]["command"], **settings("worker")))
        command = [*SERVICES["api"]["command"], "--host", "127.0.0.1", "--port", "0"]  # the last of each option wins
        api = stack.enter_context(Service(tmp_path, *command, **settings("api"))).wait_until_up()
        probe = SERVICES["api"]["healthcheck"]["test"][-1].replace("http://127.0.0.1:8000", api.url)
        subprocess.run([sys.executable, "-c", probe], env=environment(), check=True)
        assert api.solve()["status"] == "succeeded"
