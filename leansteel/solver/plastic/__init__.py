"""Rigid-plastic design of plane frames, to Part 2 of the 1963 AISC Specification.

A design passes if some set of forces carries its factored loads within the rules (the static theorem). Each linear
program that looks for such forces also gives a mechanism, whose work equation every passing design must meet (the
kinematic theorem). The lightest design is found among those equations, as Bigelow (1963) found it.
"""

from leansteel.solver.plastic.design import design_plastically
from leansteel.solver.plastic.result import describe_plastic
from leansteel.solver.plastic.scope import require_code, require_within_scope

__all__ = ["describe_plastic", "design_plastically", "require_code", "require_within_scope"]
