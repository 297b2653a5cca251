"""What differs on Windows, imitated so that it is tested on any system."""

import ctypes
import socket
import struct
import sys
import threading
from types import SimpleNamespace
from urllib.parse import urlsplit

from packaging.requirements import Requirement

from leansteel.worker import signals
from tests.service.harness import ROOT, WINDOWS, Process, Service

# There `terminate` is a kill, and the loop that uvicorn would choose is one that we must not use.
AS_WINDOWS = """
import asyncio, multiprocessing.process, uvicorn
multiprocessing.process.BaseProcess.terminate = multiprocessing.process.BaseProcess.kill
asyncio.new_event_loop = asyncio.events.new_event_loop = uvicorn.Config.get_loop_factory = None
from leansteel.app.cli import main
main()
"""
WITHOUT_LIBPQ = "import sys; sys.modules['psycopg'] = None; from leansteel.app.cli import main; main()"


def test_three_stops_cost_a_job_nothing_and_resets_do_not_close_the_listener(tmp_path, long_problem):
    job_id = None
    for attempt in (1, 2, 3):
        with Service(tmp_path, "serve", "--workers", "1", program=(sys.executable, "-c", AS_WINDOWS)) as service:
            address = urlsplit(service.wait_until_up().url)
            for _ in range(50):
                with socket.create_connection((address.hostname, address.port)) as client:
                    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("HH" if WINDOWS else "ii", 1, 0))
            job_id = job_id or service.submit(long_problem)
            service.wait_until_running(job_id, attempt)
            service.interrupt()
            assert service.process.wait(60) == 0
            assert f"job={job_id} handed back" in service.log and "last stopped" not in service.log


def test_closing_the_console_stops_the_worker_and_holds_windows_off_meanwhile(monkeypatch):
    handlers, held, stopping = [], [], threading.Event()
    kernel = SimpleNamespace(SetConsoleCtrlHandler=lambda handler, _: handlers.append(handler))
    monkeypatch.setattr(signals, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(signals, "time", SimpleNamespace(sleep=held.append))
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    signals.when_console_closes(stopping.set)
    assert (handlers[0](0), stopping.is_set()) == (0, False)  # CTRL_C_EVENT, which is the supervisor's
    assert (handlers[0](2), stopping.is_set(), len(held)) == (0, True, 1)  # CTRL_CLOSE_EVENT


def test_on_arm_no_binary_of_psycopg_is_asked_for_and_only_postgresql_misses_it(tmp_path):
    pins = map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
    (marker,) = (pin.marker for pin in pins if pin.name == "psycopg-binary")
    machines = [("win32", "ARM64"), ("win32", "AMD64"), ("darwin", "arm64"), ("linux", "aarch64")]
    wanted = [marker.evaluate({"sys_platform": system, "platform_machine": machine}) for system, machine in machines]
    assert wanted == [False, True, True, True]
    for url, status in (("postgresql://127.0.0.1/unreached", 1), ("sqlite:///jobs.db", 0)):
        with Process(tmp_path, "migrate", program=(sys.executable, "-c", WITHOUT_LIBPQ), database_url=url) as migrate:
            assert (migrate.process.wait(60), "libpq" in migrate.log) == (status, bool(status))
