"""Under a path, behind nginx, with the block that the manual gives."""

import json
import re
from contextlib import ExitStack

import httpx
import pytest

from leansteel.worker.settings import ROUTES
from tests.page.conftest import browser  # noqa: F401
from tests.service.harness import PATIENCE_SECONDS, ROOT, Service, example, refusal, run
from tests.service.servers import Nginx

BLOCK = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deploy.md").read_text(encoding="utf-8"), re.S)[1]
BARE = "location /steel/ { proxy_pass http://127.0.0.1:8000/; }"  # it takes the path off, and replaces the Host


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    arguments = ("serve", "--workers", "1", "--root-path", "/steel/")
    with Service(tmp_path_factory.mktemp("proxied"), *arguments, allowed_hosts="steel.example") as running:
        yield running.wait_until_up()


@pytest.fixture(scope="module", params=[BLOCK, BARE], ids=["the manual's", "bare"])
def site(request, behind):
    """A client of the proxy."""
    if Nginx.program is None:
        pytest.skip("nginx is not installed")
    with ExitStack() as stack:
        nginx = Nginx(request.param.replace("http://127.0.0.1:8000", behind.url.removesuffix("/steel")))
        address = f"http://127.0.0.1:{stack.enter_context(nginx).port}"
        yield stack.enter_context(httpx.Client(base_url=address, timeout=PATIENCE_SECONDS, trust_env=False))


def test_every_path_that_the_service_gives_leads_back_through_the_proxy(site):
    study = site.post("/steel/studies", json={"problem": example(), "variants": {"a": {}}}).headers["Location"]
    job = site.post("/steel/jobs", json=example(), headers={"Prefer": "wait=50"}).headers["Location"]
    paged = [site.get(path, params={"limit": 1}).json()["next"] for path in ("/steel/jobs", f"{job}/trace")]
    listed = [entry["url"] for entries in site.get("/steel/examples").json().values() for entry in entries[:1]]
    reference = re.findall(r"""(?:src="|href="|url: ')([^"']+)""", site.get("/steel/docs").text)
    assert len(reference) == 4
    for path in (study, job, *paged, *listed, *reference, site.get("/steel/jobs/").headers["Location"]):
        assert path.startswith("/steel/") and site.get(path).status_code == 200, path
    assert site.get("/steel/openapi.json").json()["servers"] == [{"url": "/steel"}]
    assert site.put("/steel/jobs").headers["Allow"] == "GET, POST"


def test_the_public_page_may_write_and_no_other(site):
    def post(origin, **headers):
        return site.post(
            "/steel/outlines", json=example(), headers={"Host": "steel.example", "Origin": origin} | headers
        )

    assert post("https://steel.example").is_success
    refusal(post("https://other.example"), 403, "cross_origin")
    refusal(post("http://127.0.0.1:1"), 403, "cross_origin")
    refusal(post("https://steel.example:8443", **{"Sec-Fetch-Site": "same-site"}), 403, "cross_origin")
    refusal(post("https://other.example", **{"Sec-Fetch-Site": "same-origin"}), 403, "cross_origin")


def test_the_page_stays_under_the_path_and_a_retry_queues_nothing_more(site, browser):  # noqa: F811
    origin, name = str(site.base_url).rstrip("/"), f"from {site.base_url.port}"
    page, answers = browser.new_page(), []
    page.set_default_timeout(1000 * PATIENCE_SECONDS)
    page.on("response", lambda answer: answers.append((answer.status, answer.url)))
    with page.expect_response(lambda answer: "/examples" in answer.url):
        page.goto(f"{origin}/steel")
    assert all(status < 400 and url.startswith(f"{origin}/steel") for status, url in answers), answers

    def lose_the_answer(route):
        route.fetch(timeout=1000 * PATIENCE_SECONDS)
        route.abort()

    def submit():
        call = "(body) => import('/steel/static/api.js').then((api) => api.post('/jobs', body)).catch(String)"
        return page.evaluate(call, json.dumps(example(name=name)))

    page.route("**/steel/jobs", lose_the_answer, times=1)
    submit()
    page.reload()
    retried, another = submit(), submit()
    page.close()
    jobs = [job["id"] for job in site.get("/steel/jobs").json()["items"] if job["name"] == name]
    assert jobs == [another["id"], retried["id"]]


def test_the_manuals_block_takes_a_large_body_and_the_command_line(behind):
    if Nginx.program is None:
        pytest.skip("nginx is not installed")
    with Nginx(BLOCK.replace("http://127.0.0.1:8000", behind.url.removesuffix("/steel"))) as nginx:
        padded = json.dumps(example()) + " " * 2**21
        result = run("solve", "-", "--url", f"http://127.0.0.1:{nginx.port}/steel", stdin=padded)
    assert "3,030.0" in result.stdout, result.stderr  # by enumeration of the 1964 table


def test_it_answers_without_the_proxy_too_and_no_root_can_be_taken_for_a_route(behind):
    direct = behind.url.removesuffix("/steel")
    assert behind.client.get(f"{direct}/ready").is_success
    assert behind.client.get(f"{direct}/steel").headers["Location"] == "/steel/"
    assert {path.split("/")[1] for path in behind.get("/openapi.json")["paths"]} <= ROUTES
