"""The parts of the document that load the structure."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from leansteel.solver.problem.fields import AnyCase, Force, Intensity, Length, Moment, Name, Number, Part, Temperature


class NodalLoad(Part):
    node: Name
    fx: Force = 0
    fy: Force = 0
    fz: Force = 0
    mx: Moment = 0
    my: Moment = 0
    mz: Moment = 0


class PointLoad(Part):
    member: Name
    at: Length = Field(description="Distance from the member's first node")
    fx: Force = 0
    fy: Force = 0
    fz: Force = 0
    axes: Annotated[Literal["global", "local"], AnyCase] = "global"


class Intensities(Part):
    wx: Intensity = 0
    wy: Intensity = 0
    wz: Intensity = 0


class Spread(Part):
    """Where a distributed load lies, and the axes it is given in."""

    member: Name
    begin: Length | None = Field(None, alias="from")
    to: Length | None = None
    axes: Annotated[Literal["global", "local", "projected"], AnyCase] = "global"


class UniformLoad(Intensities, Spread):
    pass


class LinearLoad(Spread):
    start: Intensities = Intensities()
    end: Intensities = Intensities()


class TemperatureLoad(Part):
    member: Name
    change: Temperature


class Settlement(Part):
    node: Name
    x: Length = 0
    y: Length = 0
    z: Length = 0


class LoadCase(Part):
    nodal: list[NodalLoad] = []
    point: list[PointLoad] = []
    uniform: list[UniformLoad] = []
    linear: list[LinearLoad] = []
    temperature: list[TemperatureLoad] = []
    settlement: list[Settlement] = []
    self_weight: StrictBool = False


class Combination(Part):
    factors: dict[Name, Number] = Field(min_length=1)
    use: Annotated[Literal["strength", "service", "both"], AnyCase] = "both"
    wind: StrictBool = Field(False, description="Marks wind or earthquake, for codes that care")
