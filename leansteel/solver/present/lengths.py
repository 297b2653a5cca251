"""The lengths that governed each member."""

from collections.abc import Callable, Sequence

import numpy as np

from leansteel.solver.arrays import Array, highest_within
from leansteel.solver.evaluate.blocks import Deflection
from leansteel.solver.present.checks import Checked, Piece


def member_lengths(checked: Checked) -> list[dict[str, float]]:
    model, rows, block = checked.model, checked.evaluator.rows, checked.evaluator.rows.strength
    found: list[dict[str, float]] = [{} for _ in model.layout.members]

    def note(members: Array, scores: Array, **lengths: Array) -> None:
        """For each member, the `lengths` at its entry of highest score; among equals, the longest."""
        lengths = {name: np.broadcast_to(values, (1, len(members)))[0] for name, values in lengths.items()}
        total = sum(lengths.values())
        entries = highest_within(members, scores + 1e-9 * total / (np.max(total) + 1e-300))
        for name, values in lengths.items():
            for member, value in zip(members[entries].tolist(), values[entries].tolist(), strict=True):
                found[member][name] = value

    members = model.lines.member[block.cases.entry_element]

    def under(check: str, names: tuple[str, ...], read: Callable[[Piece], Sequence[Array]]) -> None:
        """The lengths that are `read`, under the state in which `check` is highest."""
        scores, states = checked.by_check(check), block.cases.entry_state
        entries = np.arange(len(members))
        if not block.whole:
            entries = np.flatnonzero(states == states[highest_within(members, scores)][members])
        pieces = checked.around(entries, lambda own: np.vstack(np.broadcast_arrays(own.entries, *read(own))))
        held, *lengths = np.concatenate(pieces, axis=1)
        note(members[held.astype(int)], scores[held.astype(int)], **dict(zip(names, lengths, strict=True)))

    def unbraced(own: Piece) -> list[Array]:
        return [own.demands.lateral(np.zeros(1)).Lb if model.panels.one_flange.any() else own.block.member.Lb]

    if len(members) and model.code.lateral:
        under(model.code.strut_check, ("Lx", "Ly", "Lt"), lambda own: list(map(np.nan_to_num, own.demands.lengths)))
        under(model.code.beam_check, ("Lb",), unbraced)
    elif len(members) and model.code.buckles:
        under(model.code.strut_check, ("Lx",), lambda own: [own.demands.Kx * own.block.member.Lx])
    for sagging, span in rows.blocks:
        if isinstance(sagging, Deflection):
            cases = sagging.cases
            note(
                model.lines.member[cases.entry_element],
                checked.utilizations[span],
                deflection=sagging.datums.length[cases.case],
            )
    return found
