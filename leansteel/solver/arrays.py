"""Array types and the few helpers that every layer shares."""

from collections.abc import Callable, Mapping
from math import prod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Columns:
    """Named arrays read as attributes (`section.Ix`), each fetched on first use."""

    def __init__(self, fetch: Callable[[str], Array]) -> None:
        self._fetch = fetch

    @classmethod
    def of(cls, columns: Mapping[str, Any]) -> Self:
        return cls(lambda name: np.asarray(columns[name]))

    def take(self, index: Array) -> Self:
        """The same columns, gathered along their last axis."""
        return type(self)(lambda name: getattr(self, name).take(index, axis=-1))

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        value = self.__dict__[name] = self._fetch(name)
        return value


def starts_of(counts: Array) -> Array:
    """Where each run begins, for runs of these lengths laid end to end."""
    return np.cumsum(counts) - counts


def expand(starts: Array, counts: Array) -> tuple[Array, Array]:
    """Concatenate the ranges `start .. start + count`; returns each entry's range number and its value."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - starts_of(counts))[owner]


def rank_within(labels: Array, scores: Array) -> Array:
    """Each entry's place among those with its label, 0 for the highest score."""
    order = np.lexsort((-scores, labels))
    ranks = np.empty(len(order), dtype=np.intp)
    ranks[order] = np.arange(len(order)) - np.searchsorted(labels[order], labels[order])
    return ranks


def highest_within(labels: Array, scores: Array) -> Array:
    """For each label in order, the first of its entries that have the highest score."""
    top = np.full(labels.max(initial=0) + 1, -np.inf)
    np.fmax.at(top, labels, scores)
    level = np.flatnonzero(scores == top[labels])
    return level[np.unique(labels[level], return_index=True)[1]]


def sum_by(owner: Array, values: Array, size: int) -> Array:
    """Sum the last axis of `values` into `size` bins; `owner` is sorted."""
    total = np.zeros((*values.shape[:-1], size), dtype=values.dtype)
    if len(owner):
        first = np.concatenate([[True], owner[1:] != owner[:-1]]).nonzero()[0]
        total[..., owner[first]] = np.add.reduceat(values, first, axis=-1)
    return total


def apply(matrix: Any, vectors: Array) -> Array:
    """A sparse matrix times each vector on the last axis."""
    flat = vectors.reshape(prod(vectors.shape[:-1]), vectors.shape[-1])
    return (matrix @ flat.T).T.reshape(*vectors.shape[:-1], matrix.shape[0])
