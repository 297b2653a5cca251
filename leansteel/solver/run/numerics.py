"""The numerical environment that every entry point runs in."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)


@contextmanager
def numerics() -> Iterator[None]:
    """One BLAS thread, which is quicker on these matrices and repeats exactly; and no floating-point warnings.

    Formulas are evaluated on every entry before `np.where` picks those they apply to, so 0/0 is routine.
    """
    with _controller().limit(limits=1), np.errstate(all="ignore"):
        yield
