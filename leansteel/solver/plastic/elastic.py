"""What a plastic design must also meet while it is elastic: the problem's limits, and its stability.

Rigid-plastic analysis sees no stiffness, and sheds force from a member that is spent as if that member would yield.
"""

from dataclasses import dataclass

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.evaluate import Evaluation, Evaluator
from leansteel.solver.evaluate.stability import Stability
from leansteel.solver.plastic.frame import Frame
from leansteel.solver.plastic.part2 import Strengths

# Wood's (1974) form of the Merchant-Rankine formula, by the critical load over the ultimate load: it is not to be used
# below the first, and sway costs nothing above the second.
LEAST_CRITICAL, SAFE_CRITICAL = 4.0, 10.0
_OFF_THE_SCALE = 1e3


@dataclass(frozen=True, eq=False)
class Elastic:
    """D designs."""

    evaluation: Evaluation
    limits: Array  # (D, rows after the code's checks): ratios
    thrust: Array  # (D, combinations, elements): at the ultimate loads
    struts: Array  # likewise: that, over what each may attract
    softness: Array  # (D, combinations): the ultimate load over the critical load
    stability: Array  # (D, combinations): that, as a utilization
    proportions: Array  # (D, elements)

    @classmethod
    def of(cls, frame: Frame, evaluator: Evaluator, sections: Columns) -> "Elastic":
        """`sections` has shape (D, groups)."""
        evaluation, strengths = evaluator.evaluate(sections), Strengths(sections, frame.placing)
        numbers = np.array([each.number for each in frame.ultimates])
        factors = np.array([each.load_factor for each in frame.ultimates])
        thrust = np.maximum(-evaluation.forces.N[:, numbers], 0.0) * factors[:, None]
        softness = factors * Stability(frame.model, sections, numbers).rows.max(axis=-1)
        unsound = np.where(evaluation.equilibrium.stable.all(axis=1), 0.0, _OFF_THE_SCALE)[:, None]
        # A shallow ridge snaps through at a fifth of its critical load.
        least = SAFE_CRITICAL if frame.snaps else LEAST_CRITICAL if frame.sways else 1.0
        return cls(
            evaluation=evaluation,
            limits=evaluation.ratios[:, evaluator.rows.checks :],
            thrust=thrust,
            struts=thrust / strengths.strut[:, None],
            softness=softness,
            stability=softness * least + unsound,
            proportions=np.max([rule.utilization for rule in strengths.proportions()], axis=0),
        )

    def ratios(self, frame: Frame) -> Array:
        """(D, rows): all of it, over what is allowed."""
        struts, stability = self.struts.max(axis=1) / frame.placing.allowed, self.stability / frame.overall
        return np.fmin(np.hstack([self.limits, struts, stability, self.proportions]), _OFF_THE_SCALE)

    def sway_needs(self, frame: Frame) -> Array:
        """(combinations,): the multiple of its ultimate loads that the first design must collapse at, to carry them."""
        softness = np.minimum(self.softness[0], 1 / LEAST_CRITICAL)
        needs = np.maximum((1 - 1 / SAFE_CRITICAL) / (1 - softness), 1.0)
        return np.where([each.pushed for each in frame.ultimates], needs, 1.0)
