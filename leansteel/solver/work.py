"""How a run's long computations are carried out: on how many cores, and whether they may go on."""

import gc
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_pool = ContextVar[ThreadPoolExecutor | None]("pool", default=None)
_check = ContextVar[Callable[[], None] | None]("check", default=None)
_controller = cache(ThreadpoolController)


@contextmanager
def numerics() -> Iterator[None]:
    """What every entry point runs in: one BLAS thread, which repeats exactly; and no floating-point warnings.

    Formulas are evaluated on every entry before `np.where` picks those they apply to, so 0/0 is routine.
    """
    with _controller().limit(limits=1), np.errstate(all="ignore"):
        yield


@contextmanager
def uncollected() -> Iterator[None]:
    """For building a large result. Python would search its million objects for garbage again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def on_cores(count: int) -> Iterator[None]:
    with ThreadPoolExecutor(count) as pool:
        token = _pool.set(pool if count > 1 else None)
        try:
            yield
        finally:
            _pool.reset(token)


@contextmanager
def checking(check: Callable[[], None] | None) -> Iterator[None]:
    """Have `pulse` call this, which raises to abandon the work."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def pulse() -> None:
    """Called before each piece of work that may take long."""
    if check := _check.get():
        check()


def each(function: Callable[[Item], Result], items: Iterable[Item], apart: bool = True) -> list[Result]:
    """`function` of each item, in order. They share out the cores if they stand `apart`: if none affects another."""
    items, pool = list(items), _pool.get()

    def one(item: Item) -> Result:
        pulse()
        return function(item)

    def in_thread(item: Item) -> Result:
        _pool.set(None)  # a thread that waited for others of its pool might wait for ever
        return one(item)

    if pool is None or len(items) < 2 or not apart:
        return [one(item) for item in items]
    tasks = [pool.submit(copy_context().run, in_thread, item) for item in items]
    try:
        return [task.result() for task in tasks]
    finally:
        for task in tasks:
            task.cancel()
