"""The critical load factors of designs, and how they follow the sections."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from leansteel.solver.analysis.critical import Critical, between_ends, critical_factors, mode_energies
from leansteel.solver.analysis.element import Properties, properties_used
from leansteel.solver.analysis.equilibrium import analyse
from leansteel.solver.analysis.factors import Factor
from leansteel.solver.analysis.forces import Key
from leansteel.solver.analysis.loading import link_pulls
from leansteel.solver.analysis.sensitivity import Quantities, Sensitivity
from leansteel.solver.arrays import Array, Columns
from leansteel.solver.model import Model

_STEP = 1e-30  # a complex step
_DIFFERENCE = 1e-5  # and a real one
_ON_SLACK_STAYS = 0.05  # a factor so low that only slack stays, which a little sway would tighten, can explain it


def element_properties(model: Model, sections: Columns, names: list[str]) -> Properties:
    """(D, 1, m) each, from (D, groups). A bar may have only an area; the rest of it then plays no part."""
    found = _by_element(model, sections, names)
    if model.structure.frame.all() or len(names) == 1:
        return found
    return {name: np.where(np.isnan(values), 1.0, values) for name, values in found.items()}


def _by_element(model: Model, sections: Columns, names: list[str]) -> Properties:
    """A bar that has only its least radius of gyration is taken to have that about both axes."""
    every, found = model.profiles.every(sections), {}
    for name in names:
        values = getattr(every, name)
        if name in ("Ix", "Iy") and np.isnan(values).any():
            values = np.where(np.isnan(values), every.A * every.r**2, values)
        found[name] = values[:, None, model.profiles.of_element]
    return found


class Stability:
    """Linear buckling of D designs, at nominal stiffness, under the combinations at the positions `combinations`.

    `least_of` is as for `critical_factors`.
    """

    def __init__(self, model: Model, sections: Columns, combinations: Array, least_of: Array | None = None) -> None:
        self._least_of = least_of
        self.model, self._loading = model, model.plain_loading.take(combinations)
        inertias = ["Ix", "Iy"][: 1 + model.structure.space]
        weight = ["weight"] * bool(model.limits.least_frequency)  # so as to have all that a linearization asks for
        names = list(dict.fromkeys(properties_used(model.structure, model.loading) + inertias + weight))
        self.properties = element_properties(model, sections, names)
        self._known = np.isfinite(np.sum(list(_by_element(model, sections, inertias).values()), axis=0))
        self._linear = analyse(model.assembly_at(second_order=False), self._loading, self.properties)
        self._loading = self._linear.loading  # with the supports that have lifted
        if model.structure.offsets is not None:
            pulls = link_pulls(model.structure, self._loading, self.properties.get("weight"), self._linear.basic)
            self._loading = replace(self._loading, link_pulls=pulls)
        self._axial, self._taut = self._linear.forces.N * self._linear.stable[..., None], self._linear.elements.taut
        self.critical = self._solve()
        # Gravity alone slackens both stays of a crossed pair. One of them holds the frame once it sways.
        while self._taut is not None:
            if not (loose := (self.critical.of_frame < _ON_SLACK_STAYS)[..., None] & (self._taut == 0)).any():
                break
            self._taut = np.where(loose, 0.5, self._taut)
            self.critical = self._solve()

    def _solve(self) -> Critical:
        assembly = self.model.assembly_at(second_order=True)
        return critical_factors(
            assembly, self._loading, self.properties, self._axial, self._taut, self._known, self._least_of
        )

    @property
    def elastic_factor(self) -> Factor | None:
        """The first design's stiffness under the first combination, at first order."""
        return self._linear.stiffness.of_state(0) if self._linear.stiffness.definite[0, 0] else None

    @cached_property
    def rows(self) -> Array:
        """(D, S, 1 + groups): the reciprocal of the frame's factor, and of the least of each group's elements."""
        found = np.zeros((len(self.model.groups), *self._axial.shape[:2]))
        np.maximum.at(found, self.model.group, np.moveaxis(1 / self.critical.of_elements, -1, 0))
        return np.concatenate([1 / self.critical.of_frame[..., None], np.moveaxis(found, 0, -1)], axis=-1)

    def _energy_slopes(self, name: str | None) -> Array:
        """(S, m): of each element's energy in the mode, with the logarithm of a property, or with its axial force."""
        properties = self.properties | ({name: self.properties[name] * (1 + 1j * _STEP)} if name else {})
        axial, assembly = self._axial + (0 if name else 1j * _STEP), self.model.assembly_at(second_order=True)
        return mode_energies(assembly, self._loading, properties, axial, self._taut, self.critical)[0].imag / _STEP

    def _own_slopes(self, names: list[str]) -> Array:
        """(`names`, S, m): of the logarithm of each element's own factor, with that of each property."""
        grown = (self.properties | {name: self.properties[name] * np.exp(_DIFFERENCE)} for name in names)
        found = [between_ends(self.model.structure, each, self._axial, self._known)[:, 0].min(axis=0) for each in grown]
        return np.nan_to_num(np.log(found / self.critical.of_elements[0]) / _DIFFERENCE)

    def drivers(self, state: int) -> Array:
        """(m,): how much each element's compression does to make the first design buckle."""
        if self.critical.mode[0, state].any():
            return -(self._energy_slopes(None) * self._axial[0])[state]
        own = self.critical.of_elements[0, state]
        return 1.0 * (own <= own.min() * (1 + 1e-6))

    def slopes(self, rows: Array, names: list[str]) -> Array:
        """(rows, `names`, groups): of the logarithm of the first design's flattened `rows`, with log properties."""
        model, critical, N = self.model, self.critical, self._axial[0]
        state, column = np.divmod(rows, 1 + len(model.groups))
        by_force, direct = np.zeros((len(rows), len(model.group))), np.zeros((len(rows), len(names), len(model.group)))
        softening, stiffening = self._energy_slopes(None), np.array([self._energy_slopes(name) for name in names])
        own = self._own_slopes(names)
        for i, (s, c) in enumerate(zip(state.tolist(), column.tolist(), strict=True)):
            if c == 0 and critical.mode[0, s].any():
                total = softening[s] @ N[s]
                by_force[i], direct[i] = softening[s] / total, stiffening[:, s] / total
            else:
                element = np.where((model.group == c - 1) | (c == 0), critical.of_elements[0, s], np.inf).argmin()
                by_force[i, element] = 1 / N[s, element]
                direct[i, :, element] = -own[:, s, element]
        quantity, elements = np.nonzero(by_force)
        quantities = Quantities(state, quantity, elements, {Key("N"): by_force[quantity, elements]})
        through_forces = Sensitivity(self._linear, model.group, model.grouping, False).of(quantities)
        order = [list(self.properties).index(name) for name in names]
        return through_forces[:, order] + direct @ model.grouping.T.toarray()
