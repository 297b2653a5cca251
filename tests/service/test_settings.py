"""The broker's TLS, and settings that were meant for other programs."""

import shutil

import pytest

from leansteel.worker.broker import Broker, BrokerAway
from tests.service.harness import example, refusal
from tests.service.servers import SecureRedis


@pytest.fixture(scope="module")
def secure():
    if not (shutil.which("redis-server") and shutil.which("openssl")):
        pytest.skip("Redis or openssl is not installed")
    with SecureRedis() as server:
        yield server


@pytest.mark.parametrize(
    ("host", "options", "complaint"),
    [
        ("localhost", "", "self.signed"),
        ("localhost", "ssl_ca_certs={}", None),
        ("127.0.0.1", "ssl_ca_certs={}", "mismatch"),
        ("127.0.0.1", "ssl_ca_certs={}&ssl_cert_reqs=required", "mismatch"),
        ("127.0.0.1", "ssl_ca_certs={}&ssl_check_hostname=false", None),
        ("127.0.0.1", "ssl_check_hostname=false", "self.signed"),
        ("127.0.0.1", "ssl_cert_reqs=none", None),
    ],
)
def test_the_certificate_and_its_name_are_checked_unless_the_url_says_otherwise(secure, host, options, complaint):
    broker = Broker(f"rediss://{host}:{secure.port}/3?{options.format(secure.certificate)}")
    if complaint is None:
        assert broker.backlog() == 0
    else:
        with pytest.raises(BrokerAway, match=complaint):
            broker.backlog()


def test_the_api_and_its_worker_refuse_an_unknown_certificate_and_take_a_trusted_one(secure, start_service):
    url = f"rediss://localhost:{secure.port}/0"
    service = start_service(broker_url=url)
    job_id = service.submit()
    refusal(service.client.get("/ready"), 503, "broker_unavailable")
    service.wait_for_log("the broker is away: .*certificate verify failed")
    service.wait_for_log("consumer: Cannot connect .*certificate verify failed")
    service.kill_all()
    assert start_service(broker_url=f"{url}?ssl_ca_certs={secure.certificate}").wait(job_id)["status"] == "succeeded"


def test_a_semicolon_may_be_in_a_password(redis):
    client = redis.connect()
    client.execute_command("ACL", "SETUSER", "odd", "on", ">a;b", "~*", "&*", "+@all")
    assert Broker(f"redis://odd:a;b@127.0.0.1:{redis.port}/4").backlog() == 0


def test_another_programs_settings_change_nothing(start_service, tmp_path):
    theirs = f"sqla+sqlite:///{tmp_path / 'theirs.db'}"
    foreign = dict.fromkeys(("CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL"), theirs)
    names = ("CELERY_RESULT_BACKEND", "CELERY_CONFIG_MODULE", "CELERY_LOADER", "DJANGO_SETTINGS_MODULE")
    foreign |= dict.fromkeys((*names, "WEB_CONCURRENCY", "PROMETHEUS_MULTIPROC_DIR", "C_STRICT_APP"), "absent")
    service = start_service(env=foreign)
    assert service.solve(example())["status"] == "succeeded"
    assert service.client.get("/ready").is_success and service.client.get("/metrics").is_success
    assert not (tmp_path / "theirs.db").exists() and "Warning" not in service.log
