"""What a design stands on that the document does not vouch for.

Each doubtful assumption is taken away in turn, and the same forces are checked again. An optimizer will have leant on
it if it could, so a design that then fails is put before the user, with the field that settles the matter.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from leansteel.solver.analysis.forces import Forces
from leansteel.solver.arrays import Array, Columns, apply
from leansteel.solver.codes.limit_states import NOTABLE, is_open
from leansteel.solver.errors import listed
from leansteel.solver.evaluate.blocks import Strength
from leansteel.solver.evaluate.evaluator import SLIGHT
from leansteel.solver.evaluate.facts import Facts
from leansteel.solver.model.braces import TOP
from leansteel.solver.model.collectors import Collectors
from leansteel.solver.model.panels import Panels, upper_flange
from leansteel.solver.present.checks import Checked, Piece
from leansteel.solver.present.restraints import Restraints

_WORSE = 1.01  # a span counts as relying on something only if it is this much worse without it
_MOST_PROBED = 200  # restraints whose stiffness is measured: those that are asked for most
_TORSIONAL_BRACE = 2.4 / 0.75  # on Lb·M²/EIy: the stiffness that AISC 360 Eq. A-6-11 asks for, with Cb = 1
_SAME_WEIGHT = 0.1  # of a beam's greatest shear: a post that brings less hardly tips it
_NO_FORCE = 1e-3  # of the greatest
_WELL_USED = 0.5


class Reliance:
    def __init__(self, checked: Checked, restraints: Restraints) -> None:
        self._checked, self._restraints, self.model, self.spans = (
            checked,
            restraints,
            checked.model,
            checked.model.spans,
        )
        self._block, rows = checked.evaluator.rows.strength, checked.evaluator.rows
        self._element, count = self._block.cases.entry_element, len(self._block.cases)
        self._allowed = checked.evaluator.allowed[:count]
        self._now = checked.utilizations[: rows.checks].reshape(-1, count).max(axis=0) if count else np.zeros(0)
        usual = self._block.cases.entry_state < len(self.model.usual_states)
        self._sound = checked.evaluation.equilibrium.stable[0, self._block.cases.entry_state] & usual
        self._flanged = is_open(checked.evaluation.sections.shape[0, self.model.group])
        self.assumptions: list[str] = []

    def warnings(self) -> Iterator[str]:
        if not self._sound.any():
            return
        yield from self._on_role()
        yield from self._on_collectors()
        if self.model.code.lateral:
            yield from self._on_soft_restraints() if self.model.structure.space else self._on_assumed_nodes()
            yield from self._on_improvised_ends()
            yield from self._on_underslung_posts()
            if self.model.structure.planes:
                yield from self._on_both_flanges()
                yield from self._on_load_height()
                yield from self._on_posts()

    def _failing(
        self,
        doubtful: Array,
        states: Array | None = None,
        axial: bool = False,
        forces: Forces | None = None,
        **changes: Any,
    ) -> Array:
        """Each entry's utilization with these changes to the spans, where it then fails; elsewhere 0.

        Only the lines with a `doubtful` element are checked again, under `states` or all the usual ones. With `axial`,
        no `role` leaves axial force out. `forces` take the place of the design's.
        """
        model, evaluation, entry_state = self.model, self._checked.evaluation, self._block.cases.entry_state
        other = replace(model, panels=Panels(replace(self.spans, **changes))) if changes else model
        facts, lines = Facts(other), np.isin(model.lines.line, model.lines.line[doubtful])
        facts.plain["axial"] = facts.plain["axial"] | axial
        states = np.unique(entry_state[self._sound]) if states is None else states
        block = Strength(other, facts, model.stretches.every(states, np.flatnonzero(lines)))

        def highest(piece: Strength, section: Columns, _: slice) -> Array:
            values = piece.values(
                section, piece.gather(forces or evaluation.forces, evaluation.equilibrium.displacements)
            )
            return np.nan_to_num(np.max(np.broadcast_arrays(*values), axis=0)[0])

        found, again = np.zeros(len(self._element)), lines[self._element] & np.isin(entry_state, states)
        found[again] = np.concatenate(block.in_pieces(evaluation.sections, highest))
        return found * ((found > self._allowed) & (found > _WORSE * self._now))

    def _members(self, failing: Array) -> str:
        """Those that fail, the worst first, and how badly."""
        entries = np.flatnonzero(failing)
        worst_first = self._element[entries[np.argsort(-failing[entries], kind="stable")]]
        return f"{listed(self.model.lines.names[i] for i in worst_first)} would fail, at up to {failing.max():.3g}"

    def _nodes(self, nodes: Array, failing: Array) -> Array:
        """Those of the masked `nodes` that are on the lines that fail."""
        lines = self.model.lines
        ends = np.unique(lines.ends[np.isin(lines.line, lines.line[self._element[failing > 0]])])
        return ends[nodes[ends]]

    def _named(self, nodes: Array) -> str:
        return listed((self.model.layout.nodes[i] for i in nodes), 12)

    def _on_role(self) -> Iterator[str]:
        dropped = ~self._block.facts["axial"][self.model.stretches.first] & self.model.structure.frame
        if dropped.any() and (failing := self._failing(dropped, axial=True)).max() > 1 + NOTABLE:
            yield (
                f"The role 'beam' leaves out an axial force that matters. With it, {self._members(failing)}. "
                "Remove their 'role', unless a slab carries that force."
            )

    def _on_collectors(self) -> Iterator[str]:
        model, evaluation = self.model, self._checked.evaluation
        silent = np.array([not each.collectors for each in model.problem.diaphragms.values()], dtype=bool)
        if not (silent.any() and (collectors := Collectors(model.lines, model.structure, silent)).elements.any()):
            return
        forces = collectors.added_to(evaluation.forces, evaluation.equilibrium.out_of_balance())
        if (failing := self._failing(collectors.elements, axial=True, forces=forces)).max() > 1 + SLIGHT:
            yield (
                "A rigid diaphragm takes the axial force out of the members in it, and the design relies on that. If "
                f"they must gather it for the slab, as collectors and chords do, {self._members(failing)}. Give the "
                'diaphragms "collectors": true, unless the slab is built to take those forces at the nodes.'
            )

    def _on_assumed_nodes(self) -> Iterator[str]:
        holds, lines = self.model.holds, self.model.lines
        if self.model.problem.held is not None:
            return
        doubtful = ~holds.ordinary & np.isin(np.arange(len(holds.ordinary)), lines.ends[holds.sideways])
        if doubtful.any() and (failing := self._failing(doubtful[lines.ends].max(axis=1), unheld=doubtful)).any():
            yield (
                f"Nodes {self._named(self._nodes(doubtful, failing))} are assumed to be held out of the plane, and the "
                f"design relies on it. If they are not, {self._members(failing)}. List the nodes that really are in "
                "'held'."
            )

    def _on_improvised_ends(self) -> Iterator[str]:
        model, spans = self.model, self.spans
        stretch = np.column_stack([model.stretches.first, model.stretches.last])
        asked = self._restraints.sideways.force[stretch] > 0
        if len(nodes := np.unique(model.lines.ends[spans.restraints.improvised[spans.node_points] & asked])):
            advice = "Model what holds them" if model.structure.space else "Brace them, and add them to 'held'"
            yield (
                f"Nothing is said to hold nodes {self._named(nodes)} sideways, yet the members that end there cannot "
                f"do without, so they are assumed to be held. {advice}."
            )
        # A line that only one pinned support holds would topple out of the plane, unless that support is fixed.
        alone = ~spans.panel.any(~spans.free_tip) & ~spans.panel.any(spans.sideways.begins & ~spans.panel.begins)
        pinned = (
            model.holds.supported.any(axis=2)
            & ~model.holds.built_in
            & ~model.holds.met_by_frame
            & (model.lines.hangs_from < 0)[:, None]
        )
        if not model.structure.space and len(nodes := np.unique(model.lines.ends[pinned & asked & alone[stretch]])):
            yield (
                f"Only the supports at {self._named(nodes)} hold their members out of the plane, so they are assumed "
                "to be fixed that way, though they are not in the plane. Brace the members' far ends, and add those "
                "to 'held'."
            )

    def _on_underslung_posts(self) -> Iterator[str]:
        """A strut pushes a free node out of the plane by N/L, and only the tension of the other bars pulls it back."""
        model, lines, structure = self.model, self.model.lines, self.model.structure
        if structure.space or structure.frame.all():
            return
        free = (
            ~model.holds.ordinary
            if model.problem.held is None
            else ~np.isin(np.arange(len(lines.coordinates)), lines.ends[model.holds.sideways])
        )
        free[lines.ends[structure.frame]] = False
        N = self._checked.evaluation.forces.N[0, np.unique(self._block.cases.entry_state[self._sound])]
        pulls, all_forces = (apply(structure.lumping, each / structure.lengths**2) for each in (N, np.abs(N)))
        passing = np.zeros_like(pulls)  # the tension of a line through the node. In compression, its own check serves
        passing[:, lines.ends[lines.joined, 0]] = N[:, lines.joined]
        toppling = free & ((pulls < NOTABLE * all_forces) & (passing > _NO_FORCE * np.abs(N).max())).any(axis=0)
        if toppling.any():
            yield (
                f"Unless nodes {self._named(np.flatnonzero(toppling))} are held out of the plane, the struts that "
                "stand on them kick out, since the ties there cannot pull them back. Brace them, and list them in "
                "'held'."
            )

    def _on_soft_restraints(self) -> Iterator[str]:
        """The frame's analysis has no lateral-torsional buckling, so it cannot show a brace too soft for that."""
        model, holds, lines, needs = self.model, self.model.holds, self.model.lines, self._restraints.sideways
        after, before = model.stretches.first, np.roll(model.stretches.last, 1)
        moment, at_column = (
            np.maximum(needs.moment[after], needs.moment[before]),
            holds.grounded[lines.ends[:, 0]] & holds.met_by_frame[:, 0],
        )
        probed = (
            lines.joined
            & holds.sideways[:, 0]
            & ~holds.rigidly_supported[:, 0, 1]
            & ~at_column
            & self._flanged
            & (moment > 0)
        )
        if not probed.any():
            return
        nodes = np.isin(np.arange(len(model.layout.nodes)), lines.ends[probed, 0])
        probed &= np.isin(lines.ends[:, 0], self._nodes(nodes, self._failing(probed, unheld=nodes)))
        elements = np.flatnonzero(probed)[np.argsort(-moment[probed], kind="stable")[:_MOST_PROBED]]
        if not len(elements) or (supplied := self._stiffnesses(elements)) is None:
            return
        section = model.profiles.at_elements(self._checked.evaluation.sections, elements)
        length = needs.length[after[elements]]
        sideways = model.code.brace_needs.stiffness[1] * moment[elements] / section.d[0] / length
        twisting = _TORSIONAL_BRACE * length * moment[elements] ** 2 / (model.structure.E[elements] * section.Iy[0])
        soft = elements[(supplied[0] < sideways) & (supplied[1] < twisting)]
        nodes = np.isin(np.arange(len(nodes)), lines.ends[soft, 0])
        if len(soft) and (failing := self._failing(soft, unheld=nodes)).any():
            yield (
                f"What the model joins at nodes {self._named(self._nodes(nodes, failing))} is too flexible to brace "
                f"the beams there, yet they are assumed to be braced. If they are not, {self._members(failing)}. Add "
                "bracing or a support; or if a deck or a stiff connection holds them, say so in their 'braces'."
            )

    def _stiffnesses(self, elements: Array) -> Array | None:
        """(2, k) at the first node of each: sideways, against the held nodes on either side; and in twist."""
        model, chords = self.model, self.model.chords
        if (factor := self._checked.stability.elastic_factor) is None:
            return None
        after = chords.number[1, elements]
        lever = chords.length[after] * chords.length[after - 1] / (chords.length[after] + chords.length[after - 1])
        pushes = (chords.turns[after - 1] - chords.turns[after]).toarray() * lever[:, None]
        torques = np.zeros((len(elements), len(model.layout.nodes), 6))
        torques[np.arange(len(elements)), model.lines.ends[elements, 0], 3:] = model.lines.axes[elements, 0]
        loads = model.assembly.gather(np.vstack([pushes, torques.reshape(pushes.shape)])).T
        return 1 / np.maximum((loads * factor.solve(loads)).sum(axis=0), 1e-300).reshape(2, -1)

    def _on_both_flanges(self) -> Iterator[str]:
        model, braces = self.model, self.spans.braces
        doubtful = braces.paired & ~model.holds.upright & model.structure.frame & self._flanged
        if not doubtful.any():
            return
        upper = upper_flange(self.spans)

        def reversed_(piece: Piece) -> list[Array]:
            """Where the lower flange is in compression; and where the span is also bent upward."""
            demands, rising = piece.demands, np.where(upper == TOP, 1.0, -1.0)[piece.block.cases.entry_element]
            (low, high), (start, _, middle, _, end) = demands.moment_range, demands.span_moments()
            least = NOTABLE * demands.over_span(demands.moment)
            return [np.where(rising > 0, -low, high) > least, rising * ((start + end) / 2 - middle) > least]

        below, lifted = self._checked.along(reversed_) & doubtful[self._element] & self._sound
        if not below.any():
            return
        names = listed(model.lines.names[i] for i in np.unique(self._element[below]))
        self.assumptions.append(
            f"The 'braces' of {names} hold the lower flange too, which is in compression in places."
        )
        if (lifted := lifted & below).any():
            states = np.unique(self._block.cases.entry_state[lifted])
            failing = lifted * self._failing(self._element[lifted], states, braces=braces.upper_only(doubtful, upper))
            if failing.any():
                yield (
                    "'braces' holds both flanges, and under uplift the design relies on the lower one being held. If "
                    f"purlins or a deck hold only the upper one, {self._members(failing)}. Give "
                    '"braces": {"top": …}, with "bottom" too where there are fly braces.'
                )

    def _on_load_height(self) -> Iterator[str]:
        """Where there are braces, the loads mostly arrive through them."""
        model, spans, given = self.model, self.spans, self.spans.given
        braced = spans.braces.continuous.any(axis=1) | np.isin(model.lines.run, model.lines.run[spans.braces.element])
        loaded = spans.panel.any(spans.loaded_across)[model.stretches.first]
        doubtful = (
            np.isnan(given.height) & model.structure.frame & ~model.holds.upright & self._flanged & ~braced & loaded
        )
        doubtful &= np.isin(model.lines.line, model.lines.line[self._element[self._now > _WELL_USED / 2]])
        if doubtful.any():
            failing = self._failing(doubtful, given=given._replace(height=np.where(doubtful, 1.0, given.height)))
            if failing.any():
                yield (
                    "Loads are assumed to act at the centre of the section. If they rest on its top flange, with "
                    f"nothing to hold that sideways, {self._members(failing)}. Give their 'load_height'."
                )

    def _on_posts(self) -> Iterator[str]:
        """A load on a post that is fixed to a beam acts far above the beam, which no `load_height` describes."""
        model, spans, lines = self.model, self.spans, self.model.lines
        bent = self._checked.by_check(model.code.beam_check) > _WELL_USED
        slim = self._flanged & ~model.holds.upright & model.structure.frame
        slim &= np.isin(lines.line, lines.line[self._element[bent]]) & ~spans.braces.continuous.all(axis=1)
        free = slim[:, None] & ~spans.restraints.twist[spans.node_points]
        heights = lines.coordinates[lines.ends, model.structure.up]
        feet = (
            (model.holds.upright & model.structure.frame)[:, None]
            & (heights < heights[:, ::-1])
            & ~lines.released[:, :, 0]
        )
        feet &= np.isin(lines.ends, lines.ends[free])
        if feet.any():
            compression, shear = self._checked.along(lambda own: [own.demands.compression, own.demands.shear])
            pressed = compression > _SAME_WEIGHT * shear[slim[self._element]].max()
            if len(
                nodes := np.unique(lines.ends[feet & np.isin(np.arange(len(lines)), self._element[pressed])[:, None]])
            ):
                yield (
                    f"At nodes {self._named(nodes)} a loaded post is fixed on top of a beam that nothing holds against "
                    "twist there. The height of its load makes the beam buckle far sooner, which is not checked. Hold "
                    "the beam there, and say so in its 'braces'."
                )
