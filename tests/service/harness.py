"""Real `leansteel` processes, for the tests and the benchmark."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import httpx
import psutil

ROOT = Path(__file__).parents[2]
LEANSTEEL = (sys.executable, "-m", "leansteel")
WINDOWS = sys.platform == "win32"
FINAL = ("succeeded", "failed", "cancelled")
# Only ever reached on a failure, so it can allow for the slowest and busiest machine.
PATIENCE_SECONDS = 60


def example(file="report-portal", /, **changes):
    """A fresh copy of an example, with some top-level parts replaced."""
    return json.loads((ROOT / "examples" / f"{file}.json").read_bytes()) | changes


def too_weak():
    """The portal in a steel so weak that no section will do."""
    return example(code={"name": "allowable-stress", "tension": 0.01, "compression": 0.01})


def refusal(response, status, code):
    """Checks that the answer is this RFC 9457 problem document, and returns it."""
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    document = response.json()
    assert (document["status"], document["code"]) == (status, code), document
    assert document["type"] and document["title"] and document["detail"]
    return document


def pointers(document):
    return [fault["pointer"] for fault in document["errors"]]


def eventually(probe, what, seconds=PATIENCE_SECONDS):
    """The first true value that `probe` gives."""
    deadline = time.monotonic() + seconds
    while not (value := probe()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return value


def environment(**settings):
    """Ours, with these as its only LEANSTEEL_ settings, and no proxy in the way of loopback."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("LEANSTEEL_") and not k.lower().endswith("_proxy")}
    return kept | {f"LEANSTEEL_{name.upper()}": str(value) for name, value in settings.items()}


def run(*arguments, stdin=None, **settings):
    """Runs a command to its end."""
    command = [*LEANSTEEL, *map(str, arguments)]
    env = environment(**settings) | {"PYTHONUTF8": "1"}
    return subprocess.run(
        command, input=stdin, env=env, capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS
    )


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _spawned(process):
    found = []
    with suppress(psutil.NoSuchProcess):
        for child in process.children():
            with suppress(psutil.NoSuchProcess):
                if "--multiprocessing-fork" in child.cmdline():
                    found.append(child)
                else:  # on Windows, a virtual environment's python.exe only starts the real one
                    found += _spawned(child)
    return found


class Process:
    """A long-running command, in `folder` and in a process group of its own. Keywords are its settings."""

    def __init__(self, folder, *arguments, program=LEANSTEEL, env=(), **settings):
        self._log = folder / f"{arguments[0]}-{uuid4().hex[:6]}.log"
        with self._log.open("wb") as log:
            self.process = psutil.Popen(
                [*program, *arguments],
                cwd=folder,
                env=environment(**settings) | dict(env),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP if WINDOWS else 0,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill_all()
        print(self.log[-6000:])  # pytest shows it if the test failed

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def wait_for_log(self, pattern):
        def look():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.log)
            assert match or not ended, f"The process ended without logging {pattern!r}:\n{self.log}"
            return match

        return eventually(look, f"{pattern!r} in {self._log}")

    def family(self):
        return [self.process, *self.process.children(recursive=True)] if alive(self.process) else []

    def workers(self):
        started = {int(pid) for pid in re.findall(r"\[(\d+)\] \S+ worker started", self.log)}
        return [child for child in _spawned(self.process) if child.pid in started]

    def checkers(self):
        return [child for child in _spawned(self.process) if child not in self.workers()]

    def solvers(self):
        return [child for worker in self.workers() for child in _spawned(worker)]

    def solver(self):
        """The solver's process, where there is one worker. There is none before its first job."""
        return eventually(self.solvers, "a solver")[0]

    def interrupt(self):
        """As a keyboard does, to every process. Windows can send only Ctrl-Break to another group."""
        if WINDOWS:
            os.kill(self.process.pid, signal.CTRL_BREAK_EVENT)
        else:
            os.kill(-self.process.pid, signal.SIGINT)

    def kill_all(self):
        family = self.family()
        # Paused first, so that none of them lives to react to the death of another.
        for act in (psutil.Process.suspend, psutil.Process.kill):
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    act(member)
        self.process.wait()


class Service(Process):
    """`serve` or `api`, on a free port unless one is given. `url` and `client` are there once it is up."""

    def __init__(self, folder, command, *arguments, **options):
        super().__init__(folder, command, "--port", "0", *arguments, **options)
        self._key = str(options.get("api_keys", "")).split(",")[0]
        self._clients = []

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        super().__exit__()

    def wait_until_up(self):
        self.url = self.wait_for_log(r"leansteel is (?:at|listening on) (\S+)\s")[1]
        self.client = self.client_with(self._key)
        return self

    def client_with(self, key):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._clients.append(httpx.Client(base_url=self.url, headers=headers, timeout=150, trust_env=False))
        return self._clients[-1]

    def submit(self, problem=None):
        """Returns the job's id."""
        response = self.client.post("/jobs", json=problem or example())
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def get(self, path):
        response = self.client.get(path)
        assert response.status_code == 200, response.text
        return response.json()

    def wait(self, job_id, until=lambda job: job["status"] in FINAL):
        def look():
            response = self.client.get(f"/jobs/{job_id}")
            assert response.status_code in (200, 503), response.text
            return response.is_success and until(response.json()) and response.json()

        return eventually(look, f"job {job_id}")

    def wait_until_running(self, job_id, attempt=1):
        return self.wait(job_id, lambda job: (job["status"], job["attempts"]) == ("running", attempt))

    def solve(self, problem=None):
        """Submits a problem, and returns its job once that is final."""
        return self.wait(self.submit(problem))

    def pages(self, path):
        """Every item of a paged route."""
        items = []
        while path:
            page = self.get(path)
            items, path = items + page["items"], page["next"]
        return items
