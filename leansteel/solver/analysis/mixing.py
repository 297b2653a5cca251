"""Anderson's acceleration (1965), for states that are iterated against a matrix which is not quite their own."""

import numpy as np

from leansteel.solver.arrays import Array

_REMEMBERED = 4  # earlier steps
_DAMPING = 1e-10  # keeps the least squares solvable when steps repeat one another


class Mixing:
    def __init__(self) -> None:
        self._changes: list[Array] = []  # of the plain correction, from each step to the next
        self._moves: list[Array] = []  # that were made
        self._last: Array | None = None

    def improved(self, correction: Array, wanted: Array) -> Array:
        """For the `wanted` of (S, n) corrections, the move that the earlier ones foretell would leave least over."""
        move = correction
        if self._last is not None:
            self._changes = [*self._changes, correction - self._last][-_REMEMBERED:]
            changes, moves = np.stack(self._changes, axis=1), np.stack(self._moves, axis=1)
            sizes = np.linalg.norm(changes, axis=2, keepdims=True) + 1e-300
            changes, moves = changes / sizes, moves / sizes
            normal = np.nan_to_num(changes @ changes.transpose(0, 2, 1)) + _DAMPING * np.eye(len(self._changes))
            shares = np.linalg.solve(normal, changes @ correction[:, :, None]).transpose(0, 2, 1)
            move = np.where(wanted[:, None], correction - (shares @ (changes + moves))[:, 0], correction)
        self._last, self._moves = correction, [*self._moves, move][-_REMEMBERED:]
        return move
