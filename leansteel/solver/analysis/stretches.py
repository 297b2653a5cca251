"""The cuts that divide elements into stretches, along each of which every diagram is smooth."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.loading import Loading
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array, expand, starts_of

SAME_PLACE = 1e-7  # of an element's length


class Stretches:
    """Elements are cut at the places given, and where span loads begin and end."""

    def __init__(self, structure: Structure, loading: Loading, element: Array, position: Array) -> None:
        self.structure, self.loading = structure, loading
        L, onsets = structure.lengths, loading.onsets
        # Whether one of those places is the element's first node, or the last node of the element before it.
        near_end = np.abs(position / L[element] - 0.5) >= 0.5 - SAME_PLACE
        self.asked_at_start = np.isin(np.arange(len(L)), (element + (position > L[element] / 2))[near_end])
        element, position = np.append(element, onsets.element), np.append(position, onsets.position)
        inside = np.abs(position / L[element] - 0.5) < 0.5 - SAME_PLACE
        element, position = np.append(np.arange(len(L)), element[inside]), np.append(0 * L, position[inside])
        order = np.lexsort((position, element))
        element, position = element[order], position[order]
        distinct = np.append(True, (np.diff(element) > 0) | (np.diff(position) > SAME_PLACE * L[element[1:]]))
        self.element, start = element[distinct], position[distinct]
        self.count = np.bincount(self.element, minlength=len(L))
        self.first = starts_of(self.count)
        self.last = self.first + self.count - 1
        end = np.append(start[1:], 0.0)
        end[self.last] = L
        self.x = np.stack([start, end])  # (2, stretches)

        self.onsets_first = np.searchsorted(onsets.element, self.element)
        middles = self.element + self.x.mean(axis=0) / L[self.element]
        passed = np.searchsorted(onsets.element + onsets.position / L[onsets.element], middles)
        self.onsets_passed = passed - self.onsets_first

    def __len__(self) -> int:
        return len(self.element)

    def under(self, loading: Loading) -> "Stretches":
        """The same cuts, under other combinations of the same load cases."""
        other = copy(self)
        other.loading = loading
        return other

    def cases(self, state: Array, element: Array) -> "Cases":
        case, stretch = expand(self.first[element], self.count[element])
        return Cases(self, state, element, case, stretch)

    def every(self, states: Array, elements: Array) -> "Cases":
        """Each of `elements` under each of `states`."""
        return self.cases(np.repeat(states, len(elements)), np.tile(elements, len(states)))


@dataclass(frozen=True, eq=False)
class Cases:
    """Pairs of a load state and an element, unrolled into *entries*: one for each stretch of each pair."""

    stretches: Stretches
    state: Array  # (cases,)
    element: Array  # (cases,)
    case: Array  # (entries,)
    stretch: Array  # (entries,)

    def __len__(self) -> int:
        return len(self.case)

    @cached_property
    def entry_element(self) -> Array:
        return self.element[self.case]

    @cached_property
    def entry_state(self) -> Array:
        return self.state[self.case]

    @cached_property
    def first(self) -> Array:
        """Each case's first entry."""
        return starts_of(self.stretches.count[self.element])

    @cached_property
    def last_of_element(self) -> Array:
        """For each entry, the last one of its case."""
        return (self.first + self.stretches.count[self.element] - 1)[self.case]

    @cached_property
    def x(self) -> Array:
        return self.stretches.x[:, self.stretch]

    @cached_property
    def extent(self) -> Array:
        """The length of each entry's stretch."""
        return self.x[1] - self.x[0]

    @cached_property
    def L(self) -> Array:
        return self.stretches.structure.lengths[self.entry_element]

    @cached_property
    def onsets(self) -> tuple[Array, Array, Array]:
        """For each onset that an entry has passed: the entry, its (2, k) distances to the entry's ends, its amounts."""
        onsets, (entry, onset) = self.stretches.loading.onsets, self._passed
        distances = np.maximum(self.x[:, entry] - onsets.position[onset], 0.0)
        return entry, distances, onsets.amounts[:, :, self.entry_state[entry], onset]

    @cached_property
    def couples(self) -> Array | None:
        """(3, k): those of the same `onsets`."""
        couples, (entry, onset) = self.stretches.loading.onsets.couples, self._passed
        return None if couples is None else couples[:, self.entry_state[entry], onset]

    @cached_property
    def _passed(self) -> tuple[Array, Array]:
        return expand(self.stretches.onsets_first[self.stretch], self.stretches.onsets_passed[self.stretch])

    def under(self, state: Array) -> "Cases":
        """The same elements under other states, sharing all that the states do not change."""
        other = replace(self, state=state)
        shared = ("entry_element", "first", "last_of_element", "x", "extent", "L", "_passed")
        vars(other).update({name: getattr(self, name) for name in shared})
        return other

    def gather(self, values: Array) -> Array:
        """From (D, S, m), or anything that broadcasts to it, to (D, cases)."""
        return np.atleast_2d(values[..., self.state if values.shape[-2] > 1 else 0, self.element])
