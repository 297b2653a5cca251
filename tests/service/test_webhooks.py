"""Webhooks, sent to receivers that these tests start on loopback."""

import json
import re
import shutil
import ssl
import threading
from contextlib import contextmanager, nullcontext
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from sqlalchemy import update

from leansteel.app.webhooks import MAX_ATTEMPTS, NotAllowed, callback
from leansteel.store import jobs, schema, studies, upkeep, webhooks
from leansteel.store.records import Callback
from leansteel.store.submissions import Sender
from leansteel.worker.settings import Settings
from tests.service.harness import ROOT, Service, eventually, example, refusal, too_weak
from tests.service.servers import certificate, sql
from tests.service.test_store import ONE, PAIR, at_once

SECRET = "a secret that is long enough"
ALICE, BOB = "alice-7f3a9c", "bob-51d0e2"
CALLING = Sender("me", 100, callback=Callback("http://127.0.0.1:1/", "127.0.0.1:1"))  # stored, and never sent


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.calls.append((self.path, self.headers, body))
        status = self.server.answers.pop(0) if self.server.answers else 204
        if status == "hang":
            self.server.ending.wait()
        elif status != "drop":
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    do_GET = do_POST


@contextmanager
def receiver(*answers, tls=None):
    """It gives these answers in turn, and then 204."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.calls, server.answers, server.ending = [], list(answers), threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/ended?token=1"
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*tls)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.ending.set()
            server.shutdown()


@pytest.fixture(scope="module")
def hooked(tmp_path_factory):
    settings = {"webhook_hosts": "127.0.0.1:*", "webhook_secret": SECRET, "api_keys": f"{ALICE},{BOB}"}
    with Service(tmp_path_factory.mktemp("hooked"), "serve", "--workers", "1", **settings) as running:
        yield running.wait_until_up()


def submit(service, url, body=None, route="/jobs", **headers):
    response = service.client.post(route, json=body or example(), headers={"Webhook-URL": url, **headers})
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def webhook_of(service, path, until=lambda webhook: webhook["status"] == "delivered"):
    return eventually(lambda: until(webhook := service.get(f"{path}/webhook")) and webhook, "the webhook")


def is_signed(call, secret):
    """By the manual's own function."""
    manual = {}
    exec(re.search(r"```py\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.S)[1], manual)
    return manual["is_genuine"](secret, *call[1:])


@pytest.mark.parametrize(
    ("route", "body", "kind"),
    [
        ("/jobs", example(name="Träger 梁"), "job.succeeded"),
        ("/jobs", too_weak(), "job.failed"),
        ("/studies", {"problem": example(), "variants": {"a": {}, "weak": too_weak(), "b": {}}}, "study.succeeded"),
        ("/studies", {"problem": example(supports={"A": ["y"]}), "variants": {"a": {}}}, "study.failed"),
    ],
    ids=["succeeded", "failed", "study", "study of mechanisms"],
)
def test_an_ending_is_sent_once_and_signed_for_its_owner(hooked, route, body, kind):
    with receiver() as server:
        path = submit(hooked, server.url, body, route)
        webhook = webhook_of(hooked, path)
    (call,) = server.calls
    message = json.loads(call[2])
    assert (call[0], message["type"], message["data"]) == ("/ended?token=1", kind, hooked.get(path))
    assert (webhook["id"], webhook["attempts"], "Authorization" in call[1]) == (call[1]["webhook-id"], 1, False)
    assert is_signed(call, hooked.get("/webhooks/secret")["secret"])
    assert not is_signed(call, hooked.client_with(BOB).get("/webhooks/secret").json()["secret"])
    refusal(hooked.client_with(BOB).get(f"{path}/webhook"), 404, "not_found")
    assert "token" not in hooked.log


def test_nothing_is_sent_before_the_end_and_cancelling_is_an_end(hooked, long_problem):
    with receiver() as server:
        path = submit(hooked, server.url, long_problem)
        hooked.wait(path.split("/")[-1], lambda job: job["progress"]["steps"])
        assert (hooked.get(f"{path}/webhook")["status"], server.calls) == ("pending", [])
        hooked.client.post(f"{path}/cancel")
        webhook_of(hooked, path)
    assert [json.loads(body)["type"] for *_, body in server.calls] == ["job.cancelled"]


def test_it_is_sent_again_until_it_is_taken_and_follows_no_redirect(hooked):
    with receiver(307, "drop") as server:
        path = submit(hooked, server.url)
        assert "redirects are not followed" in webhook_of(hooked, path, lambda each: each["last_error"])["last_error"]
        assert webhook_of(hooked, path)["attempts"] == 3
    assert len({(where, headers["webhook-id"], body) for where, headers, body in server.calls}) == 1


def test_a_receiver_that_hangs_delays_no_other(hooked):
    with receiver(*["hang"] * 6) as stuck, receiver() as server:
        waiting = [submit(hooked, stuck.url) for _ in range(6)]
        webhook_of(hooked, submit(hooked, server.url))
        assert hooked.get(f"{waiting[0]}/webhook")["status"] == "pending"
        assert [hooked.client.delete(path).status_code for path in waiting] == [204] * 6


def test_a_repeated_submission_makes_one_webhook(hooked):
    key = {"Idempotency-Key": "once"}
    with receiver() as server:
        (path,) = {submit(hooked, server.url, **key) for _ in range(2)}
        other = hooked.client.post("/jobs", json=example(), headers={"Webhook-URL": f"{server.url}2", **key})
        refusal(other, 422, "idempotency_key_reused")
        webhook_of(hooked, path)
    assert len(server.calls) == 1


def test_it_outlives_a_kill_in_mid_delivery_and_obeys_the_list_of_the_day(start_service, postgres):
    settings = {"database_url": postgres.new_database(), "webhook_secret": SECRET}
    with receiver("hang") as kept, receiver("hang") as struck_off:
        service = start_service(webhook_hosts="127.0.0.1:*", **settings)
        paths = [submit(service, server.url) for server in (kept, struck_off)]
        eventually(lambda: kept.calls and struck_off.calls, "the first attempts")
        service.kill_all()
        service = start_service(workers=0, webhook_hosts=f"127.0.0.1:{kept.server_port}", **settings)
        webhook_of(service, paths[0])
        assert "not among the hosts" in webhook_of(service, paths[1], lambda each: each["last_error"])["last_error"]
        sql(settings["database_url"], f"UPDATE webhooks SET attempts = {MAX_ATTEMPTS - 1} WHERE due_at IS NOT NULL")
        assert webhook_of(service, paths[1], lambda each: each["status"] == "given_up")["next_attempt_at"] is None
    assert (len(kept.calls), len(struck_off.calls)) == (2, 1)
    assert is_signed(kept.calls[1], service.get("/webhooks/secret")["secret"])


@pytest.mark.skipif(shutil.which("openssl") is None, reason="openssl is not installed")
def test_a_receivers_certificate_is_checked_and_no_proxy_is_used(start_service, tmp_path):
    files = certificate(tmp_path, "localhost")
    with receiver(tls=files) as server, receiver() as proxy:
        env = {"SSL_CERT_FILE": str(files[0]), "HTTPS_PROXY": proxy.url, "ALL_PROXY": proxy.url}
        service = start_service(webhook_hosts="localhost:*,127.0.0.1:*", webhook_secret=SECRET, env=env)
        right, wrong = (submit(service, f"https://{host}:{server.server_port}/") for host in ("localhost", "127.0.0.1"))
        webhook_of(service, right)
        assert "certificate" in webhook_of(service, wrong, lambda each: each["last_error"])["last_error"]
    assert (len(server.calls), proxy.calls) == (1, [])


def test_webhooks_are_off_until_hosts_are_listed_and_other_hosts_are_refused(service, hooked):
    with receiver() as server:
        for running, url in ((service, server.url), (hooked, server.url.replace("127.0.0.1", "localhost"))):
            response = running.client.post("/jobs", json=example(), headers={"Webhook-URL": url})
            assert "LEANSTEEL_WEBHOOK_HOSTS" in refusal(response, 422, "webhook_not_allowed")["detail"]
    refusal(service.client.get("/webhooks/secret"), 404, "not_found")
    refusal(service.client.get(f"/jobs/{service.submit()}/webhook"), 404, "not_found")


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://LOCALHOST/a", True),
        ("http://localhost:80/a", True),
        ("http://127.0.0.1:8443/", True),
        ("http://[::1]:5/", True),
        ("http://localhost:8443/", False),
        ("http://127.0.0.1/", False),
        ("http://a.localhost/", False),
        ("http://localhost@127.0.0.2/", False),
        ("http://127.0.0.2#@localhost/", False),
        ("http://me:secret@localhost/", False),
        ("http://[::1]:99999/", False),
        ("http://localhost:0/", False),
        ("ftp://localhost/", False),
        ("localhost/a", False),
        ("http://[/", False),
        ("http://xn--a/", False),
    ],
)
def test_which_urls_a_list_allows(url, allowed):
    """Nothing is sent: the URL is only judged."""
    settings = Settings(webhook_hosts="localhost, 127.0.0.1:8443, [::1]:*", webhook_secret=SECRET)
    with nullcontext() if allowed else pytest.raises(NotAllowed):
        assert callback(url, settings).url == url


def test_of_many_senders_one_gets_a_webhook_and_a_silent_one_loses_it(database):
    study = studies.submit(database, CALLING, PAIR)
    jobs.cancel(database, "me", study.jobs[0].id)
    assert webhooks.claim(database, 600) is None
    jobs.cancel(database, "me", study.jobs[1].id)
    assert webhooks.claim(database, 600, ["127.0.0.1:1"]) is None
    silent = webhooks.claim(database, -1)
    (second,) = filter(None, at_once(lambda: webhooks.claim(database, 600)))
    webhooks.failed(database, silent, "late", None)
    assert (second.id, second.attempt) == (silent.id, 2)
    assert webhooks.get(database, "me", schema.studies, study.id).status == "pending"


def test_retention_waits_for_the_webhook(database):
    jobs.cancel(database, "me", jobs.submit(database, CALLING, ONE).id)
    with database.write() as connection:
        connection.execute(update(schema.jobs).values(finished_at=0))
    assert upkeep.purge(database, 500, keep_unannounced=True) == 0
    webhooks.delivered(database, webhooks.claim(database, 600))
    assert upkeep.purge(database, 500, keep_unannounced=True) == 1
