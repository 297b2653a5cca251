"""The clock, the trace and the caller's wish to stop."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

import numpy as np

from leansteel.solver.arrays import Array
from leansteel.solver.errors import Stopped
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.results import Step
from leansteel.solver.work import checking

Monitor = Callable[[Step | None], bool]
"""Called with each step of the trace, and often with None in between. It returns True to stop the run."""

ACTIVE = 1 - 1e-3  # the ratio from which a row is listed as active
_MOST_LISTED = 24
_SLOW = 1.0  # nominal seconds of an audit and a write-up, from which they may take longer than a run may overrun
_OVERRUN = (0.1, 1.5)  # the share of the limit, and the seconds, by which a run with no design yet may go past it
_FULLER, _REMEMBERED, _POLL = 1.7, 0.7, 0.1  # on the continuous write-up; on the last audit; seconds between polls


class OutOfTime(Exception):
    """Unwinds an optimizer to whoever holds its best design."""


class Overdue(Exception):
    """Ends a run that has no passing design, since even one found now could not be written up in time."""


class Watch:
    """A stage ends early enough to leave time for one audit and one write-up, as long as those have been taking."""

    def __init__(self, time_limit: float, monitor: Monitor | None, spent: float = 0.0) -> None:
        self.time_limit, self.monitor = time_limit, monitor
        self.began, self.spent = time.monotonic() - spent, spent
        self.auditing = self.writing = 0.0  # seconds
        self.strict = False  # whether a single piece of work may be long enough to overrun the limit
        self._until, self._grace, self._kept = np.inf, -np.inf, 0.0
        self._abandon: type[Exception] | None = Overdue
        self._thread, self._polled = threading.get_ident(), 0.0
        self.cut_short = False
        self.analyses = 0
        self.start = 0
        self._recording = True
        self._stopped = False
        self._held: list[Step] | None = []
        self._iterations: Counter[str] = Counter()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def left(self) -> float:
        """The seconds that may still go on searching."""
        last = min(self._until, self.time_limit - self.auditing - self.writing - self._kept)
        return max(last, self._grace) - self.seconds

    @property
    def overrun(self) -> float:
        return _OVERRUN[0] * self.time_limit + _OVERRUN[1] if self.strict else 0.0

    def expect(self, auditing: float, writing: float) -> None:
        """The nominal seconds of an audit and of a write-up, which serve until those have been timed."""
        self.auditing, self.writing, self.strict = auditing, writing, auditing + writing > _SLOW

    def interrupted(self) -> bool:
        """Whether to stop, for code that cannot let an exception through."""
        self._stopped = self._stopped or bool(self.monitor and self.monitor(None))
        return self._stopped or self.left < 0

    def tick(self) -> None:
        if self.interrupted():
            raise Stopped("The run was stopped.") if self._stopped else OutOfTime

    @contextmanager
    def stage(self, until: float = 1.0, grace: float = 0.0) -> Iterator[None]:
        """Run until this share of the time limit has passed, or for `grace` seconds if that is later."""
        outer = self._until, self._grace
        self._until = min(self._until, until * self.time_limit)
        self._grace = self.seconds + grace if grace else min(self._grace, self._until)
        try:
            yield
        except OutOfTime:
            self.cut_short = True
        finally:
            self._until, self._grace = outer

    @contextmanager
    def keeping(self, seconds: float) -> Iterator[None]:
        """Leave this much more of the time limit for later."""
        self._kept += seconds
        try:
            yield
        finally:
            self._kept -= seconds

    def watching(self) -> AbstractContextManager[None]:
        """Let long work be broken off in the middle: when the caller asks, and when it would overrun the limit."""
        return checking(self._pulse)

    def _pulse(self) -> None:
        if not self.strict:
            return
        if threading.get_ident() == self._thread and self.seconds > self._polled + _POLL:
            self._polled = self.seconds
            self.interrupted()
        if self._stopped:
            raise Stopped("The run was stopped.")
        overrun = self.overrun if self._abandon is Overdue else 0.0
        if self._abandon and self.seconds > self.time_limit + overrun - self.writing:
            raise self._abandon

    @contextmanager
    def _abandoning(self, how: type[Exception] | None) -> Iterator[None]:
        outer, self._abandon = self._abandon, how
        try:
            yield
        finally:
            self._abandon = outer

    @contextmanager
    def abandonable(self) -> Iterator[None]:
        """For work that the run can do without. It is dropped once only the time for a write-up is left."""
        with self._abandoning(OutOfTime), self.stage():
            yield

    @contextmanager
    def to_the_end(self) -> Iterator[None]:
        """For work that the result cannot do without."""
        with self._abandoning(None), self.stage(grace=np.inf):
            yield

    @contextmanager
    def timing_audit(self) -> Iterator[None]:
        began = self.seconds
        yield
        self.auditing = max(self.seconds - began, _REMEMBERED * self.auditing)

    @contextmanager
    def writing_up(self) -> Iterator[None]:
        """The available design's will take longer, since it also says why each section is no lighter."""
        began = self.seconds
        yield
        self.writing = _FULLER * (self.seconds - began)

    @contextmanager
    def unrecorded(self) -> Iterator[None]:
        """Keep trials out of the trace."""
        outer, self._recording = self._recording, False
        try:
            yield
        finally:
            self._recording = outer

    def record(self, evaluator: Evaluator, evaluation: Evaluation, choice: Array | None = None) -> None:
        """Add a design to the trace: a continuous one, or the available one at `choice`."""
        if self.monitor is None or not self._recording or not evaluation.stable:
            return
        model, rows, ratios = evaluator.model, evaluator.rows, evaluation.ratios[0]
        groups = model.groups
        phase: Literal["continuous", "available"] = "continuous" if choice is None else "available"
        active = np.flatnonzero(ratios >= ACTIVE)
        active = active[np.argsort(-ratios[active], kind="stable")[: 2 * _MOST_LISTED]]
        step = Step(
            phase=phase,
            iteration=self._iterations[phase],
            start=self.start,
            weight=float(model.weight(evaluation.sections)[0]),
            objective=evaluation.objective,
            utilization=float(evaluation.utilizations[0].max(initial=0.0, where=~rows.rules)),
            passes=evaluation.passes,
            sizes=dict(zip(groups.names, groups.sizes(evaluation.sections)[0].tolist(), strict=True)),
            sections=None if choice is None else dict(zip(groups.names, groups.section_names(choice), strict=True)),
            dimensions=model.dimensions or None,
            active=list(dict.fromkeys(map(rows.label, active.tolist())))[:_MOST_LISTED],
            analyses=self.analyses,
            seconds=self.seconds,
        )
        self._iterations[phase] += 1
        if choice is not None and self._held is not None:
            self._held.append(step)
        else:
            self._stopped = self._stopped or bool(self.monitor(step))

    def begin_again(self) -> None:
        """Drop the available designs held back, which were found under rules that no longer hold."""
        self._held = None if self._held is None else []

    def begin_selection(self) -> None:
        """Release the available designs found so far, held back so that the trace has its phases in order."""
        held, self._held = self._held or [], None
        for step in held:
            self._stopped = self._stopped or bool(self.monitor and self.monitor(step))
