"""The child process in which jobs and checks run."""

import os
import time
from contextlib import closing

import psutil
import pytest

from leansteel.worker.sandbox import Died, Interrupted, OverMemory, OverTime, Sandbox, Watcher
from tests.service.harness import alive, eventually


@pytest.fixture
def sandbox():
    with closing(Sandbox("json", memory_mb=300, idle_seconds=600)) as started:
        yield started


class StopAfterANote(Watcher):
    def __init__(self):
        self.notes = []

    def note(self, value):
        self.notes.append(value)

    def should_stop(self):
        return bool(self.notes)


def hoard():
    kept = b"x" * 400 * 2**20
    time.sleep(600)
    return kept


def obedient(link):
    link.note(os.getpid())
    while not link.should_stop():
        time.sleep(0.01)


def deaf(link):
    link.note(os.getpid())
    time.sleep(600)


def test_an_error_comes_back_and_costs_no_process(sandbox):
    child = sandbox.run(os.getpid, seconds=60)
    with pytest.raises(ValueError, match="invalid literal"):
        sandbox.run(int, "x", seconds=60)
    assert sandbox.run(os.getpid, seconds=60) == child != os.getpid()


@pytest.mark.parametrize(
    ("call", "seconds", "error"),
    [((time.sleep, 600), 0.5, OverTime), ((hoard,), 60, OverMemory), ((os._exit, 3), 60, Died)],
)
def test_a_call_that_goes_wrong_is_ended_and_the_next_one_runs(sandbox, call, seconds, error):
    child = sandbox.run(os.getpid, seconds=60)
    with pytest.raises(error):
        sandbox.run(*call, seconds=seconds)
    assert not psutil.pid_exists(child)
    assert sandbox.run(abs, -2, seconds=60) == 2


def test_a_child_that_died_idle_is_replaced_unnoticed(sandbox):
    child = psutil.Process(sandbox.run(os.getpid, seconds=60))
    child.kill()
    eventually(lambda: not alive(child), "the child to die")
    assert sandbox.run(abs, -2, seconds=60) == 2


@pytest.mark.parametrize(("function", "survives"), [(obedient, True), (deaf, False)])
def test_a_call_is_asked_to_stop_before_it_is_killed(sandbox, function, survives):
    watcher = StopAfterANote()
    with pytest.raises(Interrupted):
        sandbox.run(function, seconds=60, watcher=watcher)
    assert (watcher.notes == [sandbox.run(os.getpid, seconds=60)]) is survives
