"""A large design's `response`. It is many times the rest of the result, so it is made only when it is read."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from pydantic import BaseModel
from pydantic_core import to_json

from leansteel.solver.analysis.equilibrium import Equilibrium
from leansteel.solver.analysis.forces import Forces
from leansteel.solver.analysis.stiffness import Stiffness
from leansteel.solver.arrays import Columns
from leansteel.solver.evaluate.stability import Stability
from leansteel.solver.model import Model
from leansteel.solver.present.response import Analysed, responses
from leansteel.solver.present.stability import critical_load_factors
from leansteel.solver.results import Design, Response
from leansteel.solver.work import numerics, uncollected


class Recipe(BaseModel):
    """What it takes, with the problem, to analyse a design again. Recipes are stored: a new field needs a default."""

    rules: str  # the code's title, which names the method of analysis
    dimensions: dict[str, float]
    states: list[str]
    sections: dict[str, list[float | None]]  # each property of each group, and then of each profile


class OnRequest(Mapping[str, Response]):
    def __init__(self, model: Model, sections: Columns, equilibrium: Equilibrium, forces: Forces) -> None:
        self._model, self._sections = model, sections
        self._analysed = Analysed(replace(equilibrium, stiffness=Stiffness(model.assembly)), forces)  # without factors

    def _each(self) -> Iterator[tuple[str, Response]]:
        model = self._model
        stability = Stability(model, self._sections, np.arange(len(model.plain_loading)))
        return responses(model, self._analysed, critical_load_factors(model, stability))

    @cached_property
    @numerics()
    @uncollected()
    def _made(self) -> dict[str, Response]:
        return dict(self._each())

    @numerics()
    @uncollected()
    def json(self) -> str:
        """One state at a time, which takes a fraction of the memory."""
        parts = (b"%s:%s" % (to_json(name), to_json(each, inf_nan_mode="null")) for name, each in self._each())
        return b"".join([b"{", b",".join(parts), b"}"]).decode()

    def recipe(self) -> Recipe:
        model = self._model
        used = {name: values for name, values in vars(model.profiles.every(self._sections)).items() if name[0] != "_"}
        sections = {
            name: [float(value) if np.isfinite(value) else None for value in values[0]]
            for name, values in used.items()
            if isinstance(values, np.ndarray)
        }
        return Recipe(rules=model.code.title, dimensions=model.dimensions, states=list(self), sections=sections)

    def __getitem__(self, state: str) -> Response:
        return self._made[state]

    def __iter__(self) -> Iterator[str]:
        return (state.name for state in self._model.states)

    def __len__(self) -> int:
        return len(self._model.states)

    def __reduce__(self) -> tuple[type, tuple[dict[str, Response]]]:
        return dict, (self._made,)


def as_json(design: Design, with_response: bool = True) -> str:
    """As `model_dump_json`, but quicker for a large one."""
    if with_response and not isinstance(design.response, OnRequest):
        return design.model_dump_json()
    text = design.model_copy(update={"response": None}).model_dump_json()
    if with_response and isinstance(design.response, OnRequest):
        return f'{text.removesuffix("}")},"response":{design.response.json()}}}'
    return text
