"""The problem document. Once validated, every quantity in it is a number in the problem's own units."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, ValidationInfo, field_validator, model_validator

from leansteel.solver.problem.fields import (
    AnyCase,
    Frequency,
    Length,
    Name,
    Names,
    Number,
    Part,
    Ratio,
    Size,
    Whole,
    or_object,
)
from leansteel.solver.problem.joints import Connected, Diaphragm, Support
from leansteel.solver.problem.loads import Combination, Generation, LoadCase
from leansteel.solver.problem.parameters import CodeSpec, Parameters
from leansteel.solver.problem.sections import Material, Rates, Sections, TableSection
from leansteel.solver.problem.tube_joints import TubeJoints
from leansteel.solver.problem.units import UnitSystem, in_si

# The most entries that each part may have.
MAX_COUNTS = {
    "nodes": 20_000,
    "supports": 20_000,
    "held": 20_000,
    "diaphragms": 500,
    "members": 20_000,
    "groups": 2_000,
    "materials": 2_000,
    "load_cases": 500,
    "combinations": 500,
    "dimensions": 6,
    "caveats": 200,
}
MAX_CAVEAT = 2000  # characters

Axis = Annotated[Literal["x", "y", "z"], AnyCase]
MaxUtilization = Annotated[Number, Field(ge=0.01, le=1)]


def _keyword(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


NamesOrAll = Annotated[Annotated[list[Name], Field(min_length=1)] | Literal["all"], BeforeValidator(_keyword)]


def _as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value  # a job number or a revision is often typed bare


Caption = Annotated[str, Field(max_length=200), BeforeValidator(_as_text)]


class TitleBlock(Part):
    """What heads the report and the workbook. It has no effect on the design."""

    project: Caption | None = None
    number: Caption | None = Field(None, description="Of the job or of the calculation")
    author: Caption | None = None
    revision: Caption | None = None


class Units(Part):
    length: Name
    force: Name
    mass: Name
    temperature: Name | None = Field(None, description="degF with inches or feet, otherwise degC")

    @field_validator("*")
    @classmethod
    def _measures(cls, unit: str | None, info: ValidationInfo) -> str | None:
        if unit is not None:
            in_si(unit, str(info.field_name))
        return unit

    @property
    def degrees(self) -> str:
        customary = in_si(self.length, "length") in (in_si("in", "length"), in_si("ft", "length"))
        return self.temperature or ("degF" if customary else "degC")

    @property
    def system(self) -> UnitSystem:
        return UnitSystem(
            in_si(self.length, "length"),
            in_si(self.force, "force"),
            in_si(self.mass, "mass"),
            in_si(self.degrees, "temperature"),
        )


class Group(Connected):
    """Members that get one section."""

    material: Name
    sections: Sections
    current: Annotated[Name | Number | TableSection, or_object(TableSection)] | None = Field(
        None, description="The section it has today: a name, among the candidates or not, or an entry as in a table"
    )
    _own_current: TableSection | None = None  # that entry, once `current` has been made its name
    checked: StrictBool = Field(True, description="False for a fixed group that is analysed, but not sized or checked")
    check: Parameters = Parameters()
    max_utilization: MaxUtilization | None = None
    no_deeper_than: Names = []
    no_wider_than: Names = []
    no_heavier_than: Names = []
    same_shape_as: Names = Field([], description="All take I sections, or all square tubes, or all angles, and so on")
    cost: Rates | None = None
    carbon: Rates | None = None

    @property
    def current_name(self) -> str | float | None:
        return self.current.name if isinstance(self.current, TableSection) else self.current


class Member(Connected):
    nodes: tuple[Name, ...] = Field(
        min_length=2, max_length=MAX_COUNTS["nodes"], description="In order along a straight line. It is joined at each"
    )
    group: Name
    check: Parameters = Field(Parameters(), description="Overrides its group's")


class Limit(Part):
    combinations: list[Name] | None = Field(None, min_length=1, description="By default, every service combination")


class DisplacementLimit(Limit):
    nodes: NamesOrAll
    directions: list[Axis] | None = Field(None, min_length=1, description="By default, all of them")
    max: Size


class DriftLimit(Limit):
    members: NamesOrAll | None = Field(None, description="By default, every column from floor to floor")
    ratio: Ratio


class DeflectionLimit(Limit):
    members: NamesOrAll | None = None
    nodes: list[Name] | None = Field(
        None, min_length=3, description="In place of members: measured from the line through the first and the last"
    )
    ratio: Ratio

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if (self.members is None) == (self.nodes is None):
            raise ValueError("Give either 'members' or 'nodes'.")
        return self


class SlendernessLimit(Part):
    """With neither number, the 200 and 300 that AISC 360 recommends."""

    members: NamesOrAll = "all"
    compression: Ratio | None = Field(None, description="For a member that any strength combination compresses")
    tension: Ratio | None = Field(None, description="For the others")


class CriticalLoadLimit(Part):
    min: Ratio


class FrequencyLimit(Part):
    min: Frequency = Field(0, description="In hertz. Without it, the lowest natural frequency is only reported")
    mass: dict[Name, Annotated[Number, Field(ge=0)]] | None = Field(
        None,
        min_length=1,
        description="Factors on the load cases whose weight is the mass; by default, the steel's own",
    )
    direction: Annotated[Literal["any", "vertical"], AnyCase] = Field("any", description="The way that the mass moves")


AnyLimit = DisplacementLimit | DriftLimit | DeflectionLimit | SlendernessLimit | CriticalLoadLimit | FrequencyLimit


class Limits(Part):
    displacement: list[DisplacementLimit] = []
    drift: list[DriftLimit] = []
    deflection: list[DeflectionLimit] = []
    slenderness: Annotated[list[SlendernessLimit] | SlendernessLimit, or_object(SlendernessLimit)] = []
    critical_load_factor: CriticalLoadLimit | None = None
    frequency: FrequencyLimit | None = None

    def entries(self) -> Iterator[tuple[str, tuple[str | int, ...], AnyLimit]]:
        """Each limit, after its kind and its path in the document."""
        for kind, given in self:
            if isinstance(given, list):
                yield from ((kind, ("limits", kind, i), entry) for i, entry in enumerate(given))
            elif given is not None:
                yield kind, ("limits", kind), given


class Move(Part):
    """What a dimension moves: some nodes, or the length or depth of some haunches."""

    nodes: list[Name] = []
    direction: Axis | None = None
    factor: Number = Field(1, description="How far the nodes move for a unit change of the dimension")
    haunch: Annotated[Literal["length", "depth"], AnyCase] | None = Field(None, description="The dimension is this")
    members: list[Name] = []
    group: Name | None = None
    end: Annotated[Literal["start", "end"], AnyCase] | None = Field(None, description="By default, each with a haunch")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        of_nodes = self.nodes and self.direction and not (self.haunch or self.members or self.group or self.end)
        of_haunches = self.haunch and bool(self.members) != bool(self.group) and not (self.nodes or self.direction)
        if not (of_nodes or (of_haunches and self.factor == 1)):
            raise ValueError("Give 'nodes' and a 'direction'; or 'haunch', with either 'members' or 'group'.")
        return self


class Dimension(Part):
    """An overall dimension to be chosen along with the sizes."""

    min: Length
    max: Length
    step: Size | None = Field(None, description="The available design takes `min` plus a whole number of steps")
    value: Length | None = Field(None, description="Its value as drawn; by default the first moved node's coordinate")
    moves: list[Move] = Field(min_length=1)


class AnalysisOptions(Part):
    second_order: StrictBool | None = None
    axial_deformation: StrictBool = True
    shear_deformation: StrictBool = False
    plastic: StrictBool = Field(False, description="Rigid-plastic design of a plane frame, under `aisc-asd-1963`")


class SolverOptions(Part):
    method: Annotated[Literal["projection", "rosen", "cutting-planes"], AnyCase] = "projection"
    start: dict[Name, Number | str] | None = Field(None, description="Ix for a frame group, A for a truss group")
    selection: Annotated[Literal["search", "neighborhood", "descent"], AnyCase] = "search"
    band: Whole = Field(3, ge=1, le=1000)
    tolerance: Number = Field(0, ge=0, le=0.1)
    prove: StrictBool = False
    time_limit: Number = Field(60, gt=0, le=1e6, description="If it is not given, a large model has longer")
    effort: Number = Field(1, ge=0.1, le=100, description="A factor on how long the search goes on without a gain")
    seed: Whole = Field(0, ge=0, lt=2**63)


class Problem(Part):
    """A structure, its loads, its design code and its candidate sections."""

    name: str = Field("", max_length=500)
    description: str = Field("", max_length=10_000)
    title_block: TitleBlock | None = None
    caveats: list[Annotated[str, Field(max_length=MAX_CAVEAT)]] = Field(
        [], description="What the model leaves out or assumes. Every design repeats these among its warnings"
    )
    units: Units
    materials: dict[Name, Material] = Field(min_length=1)
    nodes: dict[Name, Annotated[list[Length], Field(min_length=2, max_length=3)]] = Field(min_length=2)
    supports: dict[Name, Support] = {}
    diaphragms: dict[Name, Diaphragm] = {}
    held: list[Name] | None = Field(
        None, description="In a plane model, the nodes held out of the plane and against twist, besides the supports"
    )
    groups: dict[Name, Group] = Field(min_length=1)
    members: dict[Name, Member] = Field(min_length=1)
    load_cases: dict[Name, LoadCase] = Field(min_length=1)
    combinations: dict[Name, Combination] = {}
    generate_combinations: Generation | None = None
    code: CodeSpec
    analysis: AnalysisOptions = AnalysisOptions()
    limits: Limits = Limits()
    tube_joints: Annotated[StrictBool | TubeJoints, or_object(TubeJoints)] | None = Field(
        None, description="Check the welded joints between tubes. False says that they are designed elsewhere"
    )
    max_utilization: MaxUtilization | None = Field(None, description="For every check and limit")
    objective: Annotated[Literal["weight", "cost", "carbon"], AnyCase] = "weight"
    dimensions: dict[Name, Dimension] = {}
    solver: SolverOptions = SolverOptions()

    @property
    def space(self) -> bool:
        return len(next(iter(self.nodes.values()))) == 3

    @property
    def all_combinations(self) -> dict[str, Combination]:
        """The combinations, or each load case by itself when there are none."""
        return self.combinations or {name: Combination(factors={name: 1}) for name in self.load_cases}

    def combinations_of(self, limit: Limit) -> list[str]:
        """A combination that a limit names brings its patterns of live load with it."""
        every = self.all_combinations
        if not limit.combinations:
            return [name for name, each in every.items() if each.use != "strength"]
        patterned = (
            name for name, each in every.items() if each.pattern and name.rpartition(" [")[0] in limit.combinations
        )
        return [*limit.combinations, *patterned]
