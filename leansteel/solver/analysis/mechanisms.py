"""The test for mechanisms. It looks at geometry alone, so no load or stiffness can hide or feign one."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from leansteel.solver.analysis.assembly import Assembly
from leansteel.solver.analysis.element import stiffness_pairs
from leansteel.solver.analysis.factors import Factor
from leansteel.solver.analysis.structure import Structure
from leansteel.solver.arrays import Array

# Strain for each unit of movement. A chain of n beams has about 1/n², and a mechanism only round-off.
_STRAINLESS = 2e-10
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-9)


def swaying(structure: Structure) -> Array:
    """(2, m): whether each member's chord, in each of its planes, is held by bending alone and not by bracing."""
    bars = replace(
        structure, second_order=False, frame=np.zeros_like(structure.frame), released=np.ones_like(structure.released)
    )
    motion = Kinematics(Assembly(bars)).free_motion()
    if motion is None:
        return np.zeros((2, len(structure.ends)), dtype=bool)
    offset = motion[structure.ends[:, 1], :3] - motion[structure.ends[:, 0], :3]
    turns = np.abs(np.einsum("mpa,ma->pm", structure.axes[:, 1:], offset)) / structure.lengths
    return turns > 1e-7 * turns.max()


class Kinematics:
    """The structure with every basic deformation given unit stiffness, as a strain."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly, structure = assembly, assembly.structure
        L = structure.lengths
        weights = np.zeros((structure.basics, len(L)))
        weights[0], weights[1 : structure.strains] = 1 / L, 1.0
        self.strain = sparse.csr_array(sparse.diags_array(weights.ravel()) @ structure.B)[:, assembly.free]
        reach = np.bincount(structure.ends.ravel(), np.repeat(L**-2.0, 2), len(structure.coordinates))
        self._metric = np.where(assembly.free % 6 < 3, reach[assembly.free // 6], 1.0)
        self._counted = self._metric * ~structure.loose.ravel()[assembly.free]
        k = np.concatenate([weights[a] ** 2 * (a == b) for a, b in stiffness_pairs(structure)])
        factors = (assembly.factor(k, shift * self._metric) for shift in _SHIFTS)
        self._factor: Factor = next(factor for factor in factors if factor is not None)

    def free_motion(self) -> Array | None:
        """(nodes, 6): a random mix of all the motions that strain nothing; None if there are none."""
        if not self._counted.any():
            return None
        motion = np.random.default_rng(0).standard_normal((self.assembly.n, 1)) / np.sqrt(self._metric[:, None])
        for _ in range(4):  # inverse iteration
            motion = self._factor.solve(self._counted[:, None] * motion)
            motion /= np.sqrt(self._counted @ motion**2)
        for _ in range(3):  # then take out the straining part, measured by B itself and not by its square
            motion -= self._factor.solve(self.strain.T @ (self.strain @ motion))
        size = np.sqrt(self._counted @ motion**2)[0]
        if size < 1e-3 or np.linalg.norm(self.strain @ motion) > _STRAINLESS * size:
            return None
        return self._by_node(motion[:, 0] * (self._counted > 0) / size)

    def unresisted(self, loads: Array) -> Array:
        """(nodes, 6): the freedoms where `loads` of shape (k, 6·nodes) put a moment on a joint that spins freely."""
        structure = self.assembly.structure
        moments = loads * np.tile([0, 0, 0, 1, 1, 1], len(structure.coordinates))
        idle = (~structure.movable & ~structure.restrained) & moments.any(axis=0).reshape(-1, 6)
        applied = (moments * structure.loose.ravel())[:, self.assembly.free].T
        if not applied.any():
            return idle
        spin = self._factor.solve(applied)
        unbalanced = np.abs(applied - self.strain.T @ (self.strain @ spin)) / np.sqrt(self._metric[:, None])
        lost = (unbalanced.max(axis=0) > 1e-3 * np.abs(applied).max(axis=0)) & (applied != 0)
        return idle | (self._by_node(lost.any(axis=1)) > 0)

    def _by_node(self, values: Array) -> Array:
        spread = np.zeros(self.assembly.structure.restrained.size)
        spread[self.assembly.free] = values
        return spread.reshape(-1, 6)
