"""A large design's `response`, made on request from its problem and its `Recipe`."""

import numpy as np

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.errors import invalid
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.model import Model, by_direct_analysis
from leansteel.solver.model.profiles import GroupSections
from leansteel.solver.present.on_request import OnRequest, Recipe
from leansteel.solver.work import numerics


@numerics()
def respond(model: Model, recipe: Recipe) -> OnRequest:
    if recipe.rules != model.code.title:
        model = by_direct_analysis(model)
    if recipe.dimensions:
        model = model.moved(recipe.dimensions)
    model = model.with_reserve([])
    reserve = {state.name: state for state in model.opposed + model.imperfect}
    model = model.with_reserve([reserve[name] for name in recipe.states if name in reserve])
    count, groups = len(model.profiles.parent), len(model.groups)
    if any(len(values) != count for values in recipe.sections.values()):
        raise invalid("", "This release divides the members otherwise than the one that solved it. Solve it again.")

    def column(name: str) -> Array:
        return np.array([recipe.sections.get(name, [None] * count)], dtype=float)

    extra = Columns(lambda name: column(name)[:, groups:])
    sections = GroupSections(lambda name: column(name)[:, :groups], lambda _: extra)
    equilibrium, forces = Evaluator(model).analyse(sections)
    equilibrium.confirm()
    return OnRequest(model, sections, equilibrium, forces)
