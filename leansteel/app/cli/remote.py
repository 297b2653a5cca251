"""Running a job, a check or a study on a service, and waiting for it."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar
from uuid import uuid4

import httpx
from pydantic import BaseModel, ValidationError

from leansteel.app.cli.progress import ProgressLine
from leansteel.app.comparison import Study
from leansteel.app.exits import Exit, Quit
from leansteel.solver.errors import Fault, InvalidProblem
from leansteel.solver.problem.text import read_json
from leansteel.solver.results import Design, Solution
from leansteel.store.records import UNFINISHED, Job

Polled = TypeVar("Polled", Job, Study)
Answer = TypeVar("Answer", bound=BaseModel)

# A service that has answered once is waited for through a restart. One that never has is more likely a wrong URL.
OUTAGE_SECONDS, FIRST_CONTACT_SECONDS = 120, 5
TRANSIENT = (429, 502, 503, 504)


class Remote:
    def __init__(self, url: str, line: ProgressLine) -> None:
        key = os.environ.get("LEANSTEEL_API_KEY", "").strip()
        if not key.isprintable():
            raise Quit("LEANSTEEL_API_KEY holds a control character.", status=Exit.BAD_INPUT)
        try:
            self._client = httpx.Client(
                base_url=url if "://" in url else f"http://{url}",
                headers={b"Authorization": f"Bearer {key}".encode()} if key else None,
                timeout=httpx.Timeout(300, connect=5),  # validating a large problem takes a while
            )
        except httpx.InvalidURL as error:
            raise Quit(f"--url is not a URL: {error}.", status=Exit.BAD_INPUT) from None
        address = self._client.base_url
        if address.scheme not in ("http", "https") or not address.host:
            raise Quit("--url must be an http:// or https:// address.", status=Exit.BAD_INPUT)
        self._name = f"{address.scheme}://{address.netloc.decode()}{address.path.rstrip('/')}"  # without any password
        self._line = line
        self._reached = False

    def job(self, problem: bytes) -> Job:
        def show(job: Job) -> None:
            self._line.show(job.status)
            self._line.show_step(job.progress)

        return self._run("/jobs", problem, Job, show)

    def study(self, body: bytes) -> Study:
        def show(study: Study) -> None:
            done = sum(variant.status not in UNFINISHED for variant in study.variants.values())
            self._line.show(f"{done} of {len(study.variants)} variants finished")

        return self._run("/studies", body, Study, show)

    def solution(self, job: Job, with_response: bool) -> Solution:
        def design(kind: str) -> Design:
            return self._ask(Design, "GET", f"/jobs/{job.id}/{kind}{'?include=response' if with_response else ''}")

        both = job.result is not None and job.result.solution == "available"
        return Solution(continuous=design("continuous"), available=design("available") if both else None)

    def file(self, job: Job, kind: str) -> bytes:
        return self._content("GET", f"/jobs/{job.id}/{kind}")

    def check(self, body: bytes) -> Design:
        return self._ask(Design, "POST", "/checks", content=body)

    def check_file(self, body: bytes, kind: str) -> bytes:
        return self._content("POST", f"/checks/{kind}", content=body)

    def _run(self, path: str, body: bytes, model: type[Polled], show: Callable[[Polled], None]) -> Polled:
        read_json(body)  # a file that is not JSON need not be sent
        # Every retry carries the same key, so a submission whose answer was lost is not queued twice.
        headers = {"Idempotency-Key": uuid4().hex, "Content-Type": "application/json"}
        state = self._ask(model, "POST", path, content=body, headers=headers)
        try:
            while state.status in UNFINISHED:
                show(state)
                state = self._ask(model, "GET", f"{path}/{state.id}", headers={"Prefer": "wait=1"})
                if state.status in UNFINISHED:
                    time.sleep(0.1)  # in case a proxy drops the header
        except KeyboardInterrupt:
            with suppress(httpx.HTTPError):
                self._client.post(f"{path}/{state.id}/cancel", timeout=5)
            raise
        except Quit as error:
            raise Quit(str(error), f"It was accepted as {self._name}{path}/{state.id}.") from None
        return state

    def _content(self, method: str, path: str, **options: Any) -> bytes:
        response = self._send(method, path, **options)
        if not response.is_success:
            raise self._refused(response)
        return response.content

    def _ask(self, model: type[Answer], method: str, path: str, **options: Any) -> Answer:
        try:
            return model.model_validate_json(self._content(method, path, **options))
        except ValidationError:
            raise Quit(f"The answer from {self._name} is not that of a leansteel service.") from None

    def _send(self, method: str, path: str, **options: Any) -> httpx.Response:
        first_failure, pause = None, 0.25
        while True:
            try:
                response = self._client.request(method, path, **options)
                self._reached = True
                if response.status_code not in TRANSIENT:
                    return response
                trouble = self._refused(response)
                if (after := response.headers.get("Retry-After", "")).isdecimal():
                    pause = min(int(after), 30)
            except httpx.RequestError as error:
                self._reached |= not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
                trouble = Quit(f"Cannot reach {self._name}: {error or type(error).__name__}")
            first_failure = first_failure or time.monotonic()
            if time.monotonic() + pause - first_failure > (OUTAGE_SECONDS if self._reached else FIRST_CONTACT_SECONDS):
                raise trouble
            self._line.show(f"trying again. {trouble}")
            time.sleep(pause)
            pause = min(2 * pause + 0.05, 5)

    def _refused(self, response: httpx.Response) -> Exception:
        detail = response.reason_phrase
        with suppress(ValueError, TypeError, KeyError):  # a proxy's error page is not a problem document
            document = response.json()
            detail = document["detail"]
            if faults := [Fault(fault["pointer"], fault["detail"]) for fault in document["errors"]]:
                return InvalidProblem(faults)
        hint = " Set LEANSTEEL_API_KEY." if response.status_code == 401 else ""
        return Quit(f"{self._name} answered {response.status_code}: {detail}{hint}")
