"""Sections in; weight, utilizations and their gradients out. This is all that the optimizers see of a structure."""

from leansteel.solver.evaluate.evaluator import ROUND_OFF, Evaluation, Evaluator
from leansteel.solver.evaluate.linearization import Linearization

__all__ = ["ROUND_OFF", "Evaluation", "Evaluator", "Linearization"]
