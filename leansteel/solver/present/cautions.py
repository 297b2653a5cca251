"""Warnings that only an analysis can give."""

from collections.abc import Iterator

import numpy as np

from leansteel.solver.analysis.diagrams import Diagrams
from leansteel.solver.arrays import Array
from leansteel.solver.errors import listed
from leansteel.solver.evaluate import Evaluation, Evaluator

_LARGE_ROTATION = 0.1  # radians; its cosine is half a percent from 1
_UNEVEN = 0.1  # the range of a member's axial force, against its Euler load


def cautions(evaluator: Evaluator, evaluation: Evaluation) -> Iterator[str]:
    model, block, equilibrium = evaluator.model, evaluator.rows.strength, evaluation.equilibrium
    structure, stable = model.structure, equilibrium.stable[0]

    def members(indices: Array) -> str:
        return listed(model.layout.members[i] for i in np.unique(indices))

    if len(cases := block.cases):
        forces, sections = block.gather(evaluation.forces), evaluation.sections.take(block.group)
        found = model.code.cautions(sections, block.member, block.diagrams(forces))
        if structure.second_order and structure.planes:
            whole = Diagrams(cases, forces)
            spread = whole.over_member(np.abs(whole.axial.start - forces["N"][..., cases.case]))
            least = np.fmin(sections.Ix, sections.Iy) if structure.space else sections.Ix
            euler = np.pi**2 * block.member.E * least / block.member.L**2
            text = "Second-order effects are approximate where the axial force varies widely; split at the loads"
            found[text] = block.member.frame & (2 * spread > _UNEVEN * euler)
        for text, mask in found.items():
            entries = np.broadcast_to(mask, (1, len(cases)))[0] & stable[cases.entry_state]
            if entries.any():
                text = text.rstrip(" :.")
                yield f"{text}{'' if text.endswith(' in') else ':'} {members(cases.entry_member[entries])}."

    ends = equilibrium.displacements[0, stable].reshape(-1, len(model.layout.nodes), 6)[:, structure.ends, :3]
    turned = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=-1).max(axis=0, initial=0.0) / structure.lengths
    if (turned > _LARGE_ROTATION).any():
        far = members(np.flatnonzero(turned > _LARGE_ROTATION))
        yield f"The analysis assumes small movements, but these members turn by over {_LARGE_ROTATION} radian: {far}."

    lever = np.where(np.arange(structure.restrained.size) % 6 < 3, 1.0, structure.lengths.mean())
    balance = np.abs(equilibrium.out_of_balance()[0, stable] / lever)
    scale = max(balance.max(initial=0.0), np.abs(model.loading.nodal / lever).max())
    if not model.loading.imposed and balance[:, model.assembly.free].max(initial=0.0) > 1e-4 * scale:
        yield "The stiffnesses differ so widely that equilibrium holds to fewer than four figures. Check the model."
