"""The cuts that divide members into stretches, along each of which every diagram is smooth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.loading import Loading
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array, expand, starts_of

SAME_PLACE = 1e-7  # of a member's length


class Stretches:
    """Members are cut at their braces, at equal parts between them, and where span loads begin and end."""

    def __init__(self, structure: Structure, loading: Loading, segments: Array, parts: Array) -> None:
        """Each member has `segments` unbraced lengths, each cut into `parts`, a multiple of 4."""
        self.structure, self.loading = structure, loading
        L, onsets = structure.lengths, loading.onsets
        per_segment = np.where(structure.frame, parts, 1)
        divisions = per_segment * np.where(structure.frame, segments, 1)
        member, tick = expand(np.zeros_like(divisions), divisions)
        at = onsets.position / L[onsets.member] * divisions[onsets.member]
        between = np.abs(at - np.round(at)) > SAME_PLACE * divisions[onsets.member]
        member, at = np.concatenate([member, onsets.member[between]]), np.concatenate([tick, at[between]])
        order = np.lexsort((at, member))
        self.member, at = member[order], at[order]
        self.count = np.bincount(self.member, minlength=len(L))
        self.first = starts_of(self.count)
        end = np.append(at[1:], 0.0)
        end[self.first + self.count - 1] = divisions
        self.x = np.stack([at, end]) * (L / divisions)[self.member]  # (2, stretches)

        # The stretch that begins at each tick, and one more entry so that a member's end has a tick too.
        at_tick = np.append(np.flatnonzero(order < len(tick)), len(at))
        step, whole = per_segment[self.member], divisions[self.member]
        first_tick = starts_of(divisions)[self.member]
        segment_tick = first_tick + (at // step).astype(np.intp) * step
        quarters, own = np.arange(5)[:, None], np.arange(len(at))
        # (5, stretches): how far on from each stretch are those that begin at these quarter points.
        self.to_segment_quarters = at_tick[segment_tick + quarters * step // 4] - own
        self.to_member_quarters = at_tick[first_tick + quarters * whole // 4] - own

        self.onsets_first = np.searchsorted(onsets.member, self.member)
        middles = self.member + self.x.mean(axis=0) / L[self.member]
        passed = np.searchsorted(onsets.member + onsets.position / L[onsets.member], middles)
        self.onsets_passed = passed - self.onsets_first

    def cases(self, state: Array, member: Array) -> "Cases":
        case, stretch = expand(self.first[member], self.count[member])
        return Cases(self, state, member, case, stretch)

    def every(self, states: Array, members: Array) -> "Cases":
        """Each of `members` under each of `states`."""
        return self.cases(np.repeat(states, len(members)), np.tile(members, len(states)))


@dataclass(frozen=True, eq=False)
class Cases:
    """Pairs of a load state and a member, unrolled into *entries*: one for each stretch of each pair."""

    stretches: Stretches
    state: Array  # (cases,)
    member: Array  # (cases,)
    case: Array  # (entries,)
    stretch: Array  # (entries,)

    def __len__(self) -> int:
        return len(self.case)

    @cached_property
    def entry_member(self) -> Array:
        return self.member[self.case]

    @cached_property
    def entry_state(self) -> Array:
        return self.state[self.case]

    @cached_property
    def first(self) -> Array:
        """Each case's first entry."""
        return starts_of(self.stretches.count[self.member])

    @cached_property
    def x(self) -> Array:
        return self.stretches.x[:, self.stretch]

    @cached_property
    def span(self) -> Array:
        return self.x[1] - self.x[0]

    @cached_property
    def L(self) -> Array:
        return self.stretches.structure.lengths[self.entry_member]

    @cached_property
    def segment_quarters(self) -> Array:
        """(5, entries): the entry that begins at each quarter point of the entry's unbraced length."""
        return self.stretches.to_segment_quarters[:, self.stretch] + np.arange(len(self))

    @cached_property
    def member_quarters(self) -> Array:
        return self.stretches.to_member_quarters[:, self.stretch] + np.arange(len(self))

    @cached_property
    def segments(self) -> tuple[Array, Array]:
        """The first entry of each unbraced length, and the unbraced length of each entry."""
        begins = self.stretches.to_segment_quarters[0, self.stretch] == 0
        return np.flatnonzero(begins), np.cumsum(begins) - 1

    @cached_property
    def onsets(self) -> tuple[Array, Array, Array]:
        """For each onset that an entry has passed: the entry, its (2, k) distances to the entry's ends, its amounts."""
        stretches, onsets = self.stretches, self.stretches.loading.onsets
        entry, onset = expand(stretches.onsets_first[self.stretch], stretches.onsets_passed[self.stretch])
        distances = np.maximum(self.x[:, entry] - onsets.position[onset], 0.0)
        return entry, distances, onsets.amounts[:, :, self.entry_state[entry], onset]

    def gather(self, values: Array) -> Array:
        """From (D, S, m), or anything that broadcasts to it, to (D, cases)."""
        return np.atleast_2d(values[..., self.state if values.shape[-2] > 1 else 0, self.member])
