"""Why not the next size down, in a plastic design? The lighter candidate that comes nearest to passing by itself."""

import numpy as np

from leansteel.solver.arrays import Array, rank_within
from leansteel.solver.optimize.ledger import SAME
from leansteel.solver.plastic.assessment import Assessment
from leansteel.solver.plastic.program import BOUNDLESS
from leansteel.solver.plastic.result import described
from leansteel.solver.plastic.search import Available
from leansteel.solver.results import Design, NextLighter, Obstacle

_TRIALS, _MOST_EACH = 16, 4  # designs that are assessed: at least one for each group, and more within these
_RECENT = 8  # designs whose mechanisms join the best one's, to foretell which candidates come nearest


class Lighter:
    """Of the stage's best design, which passes. A candidate that cannot hinge never passes, and is left out."""

    def __init__(self, stage: Available) -> None:
        assert stage.best is not None
        self.stage, self.choice = stage, stage.place
        weights = stage.model.profiles.weights(stage.options)
        own = weights[self.choice, np.arange(len(self.choice))]
        group, position = np.nonzero((stage.master.offered & (weights < own * (1 - SAME))).T)
        foretold = self._foretold([stage.best, *list(stage.seen.values())[-_RECENT:]])[position, group]
        # Of those that no known mechanism brings down, the stiffest are the likeliest to meet the limits.
        order = np.lexsort((-stage.options.Ix[position, group], np.maximum(foretold, 1.0)))
        rank = rank_within(group, -np.argsort(order))
        kept = np.flatnonzero(rank < np.clip(_TRIALS // len(self.choice), 1, _MOST_EACH))
        self._pending = [(int(group[i]), int(position[i])) for i in kept[np.argsort(rank[kept], kind="stable")]]
        self.found: dict[int, NextLighter] = {}
        for i in np.flatnonzero(rank == 0):
            self._note(int(group[i]), int(position[i]), Obstacle(check="collapse", utilization=foretold[i]))

    def _foretold(self, assessed: list[Assessment]) -> Array:
        """(options, groups): the work of the loads over that of the hinges, with one group changed at a time."""
        stage, found = self.stage, np.zeros(self.stage.master.offered.shape)
        for equation in (equation for each in assessed for equation in each.equations(guides=False)):
            shares = np.array([equation.margins(stage.frame, stage.options, need) for need in (0.0, 1.0)])
            now = shares[:, None, self.choice, np.arange(len(self.choice))]
            absorbed, spare = shares - now + now.sum(axis=-1, keepdims=True)
            found = np.fmax(found, 1 - spare / absorbed)
        return np.minimum(found, BOUNDLESS)

    def _note(self, g: int, position: int, governing: Obstacle, utilization: float | None = None) -> None:
        """With no `utilization`, it is only foretold."""
        self.found[g] = NextLighter(
            section=self.stage.groups.each[g].offer.table.names[position],
            utilization=governing.utilization if utilization is None else utilization,
            governing=governing,
            estimated=utilization is None,
        )

    def assess(self) -> None:
        """It stops as soon as one proves to be the stage's new best."""
        stage, nearest = self.stage, dict[int, tuple[int, Assessment]]()
        for g, position in self._pending:
            trial = stage.tried(np.where(np.arange(len(self.choice)) == g, position, self.choice))
            if stage.place is not self.choice:
                return
            if g not in nearest or trial.ratio < nearest[g][1].ratio:
                nearest[g] = position, trial
        for g, (position, trial) in nearest.items():
            stage.watch.tick()
            design = described(trial, None)
            assert design.governing is not None
            self._note(g, position, design.governing, design.utilization)

    def say_why(self, design: Design) -> None:
        """Hinges share the load out among the groups, so none is settled by itself unless it alone has a choice."""
        stage, groups = self.stage, list(design.groups.values())
        alone = (stage.master.offered.sum(axis=0) > 1).sum() == 1 and stage.model.problem.objective == "weight"
        for g, group in enumerate(groups):
            group.next_lighter = self.found.get(g)
            group.proven = bool(group.next_lighter is None or (alone and stage.proven))
        design.proven_share = sum(group.weight for group in groups if group.proven) / (design.weight or 1.0)


def next_lighter(stage: Available, until: float) -> Lighter:
    """They are assessed until that share of the time limit. One of them may become the best design."""
    while True:
        found = Lighter(stage)
        with stage.watch.stage(until):
            found.assess()
        if stage.place is found.choice:
            return found
