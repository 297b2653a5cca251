"""What the solver returns. Every number is in the units of the problem.

Stored results are read back through these models, so a new field needs a default.
"""

from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, Field, field_serializer


class UnitNames(BaseModel):
    length: str
    force: str
    mass: str
    temperature: str


class DisplayUnit(BaseModel):
    unit: str
    factor: float = Field(description="A number in the problem's units, times this, is in `unit`")


class CheckResult(BaseModel):
    """One code check of one member, at the place and combination where it is highest."""

    member: str
    combination: str
    check: str
    clause: str = ""
    utilization: float
    demand: float | None = None
    capacity: float | None = None
    variant: str | None = Field(None, description="The key in `response` that holds the forces behind this check")
    between: tuple[float, float] | None = Field(None, description="The stretch of the member, from its first node")
    values: dict[str, float] = Field(default_factory=dict, description="Intermediate values, by the code's symbols")
    kinds: dict[str, str] = Field(
        default_factory=dict,
        description="The kind of quantity (force, moment, stress, length, area, modulus, inertia) of `demand`, "
        "`capacity` and each of `values`; a pure number has no entry",
    )


class LimitResult(BaseModel):
    """One entry of `limits`, or one rule between groups, where it is highest."""

    pointer: str = Field(description="Where the problem states it")
    check: str = Field(
        description="displacement, drift, deflection, slenderness, critical_load_factor, frequency, "
        "no_deeper_than, no_wider_than, no_heavier_than or same_shape_as (a count of shapes)"
    )
    member: str | None = None
    node: str | None = None
    group: str | None = None
    other: str | None = Field(None, description="The group that a rule compares `group` with")
    direction: str | None = None
    combination: str | None = None
    demand: float
    capacity: float
    utilization: float


class Obstacle(BaseModel):
    """A check or limit, named by its place."""

    check: str
    member: str | None = None
    node: str | None = None
    group: str | None = None
    combination: str | None = None
    utilization: float


class ActiveConstraint(Obstacle):
    multiplier: float = Field(description="The objective's fall per unit relative easing of this constraint")


class Driver(BaseModel):
    """A check of a group, or a limit, that weight is being spent on."""

    label: str
    check: str
    group: str | None = None
    pointer: str | None = Field(None, description="The limit, where it is one")
    saving: float = Field(description="About how much of the objective (weight, by default) a 1 % easing would save")


class NextLighter(BaseModel):
    """The lighter candidate that comes nearest to passing, with every other group unchanged."""

    section: str
    utilization: float = Field(description="Of the whole design, with this section")
    governing: Obstacle
    estimated: bool = Field(False, description="Foretold and not analysed, for want of time")


class GroupResult(BaseModel):
    section: str | None = Field(description="Null in a continuous solution")
    size: float = Field(description="Ix for a frame group, A for a truss group")
    properties: dict[str, float]
    length: float
    weight: float
    objective: float | None = None
    utilization: float
    governing: CheckResult | None = Field(description="Null when no combination is checked for strength")
    checked: bool = Field(True, description="False for a group that is only analysed")
    next_lighter: NextLighter | None = Field(None, description="In an available design. Null if none is lighter")
    proven: bool = Field(False, description="No passing design at all can give this group a lighter section")


class MemberResult(BaseModel):
    group: str
    length: float
    weight: float
    utilization: float
    checks: list[CheckResult] = Field(description="Highest first")
    lengths: dict[str, float] = Field(
        default_factory=dict,
        description="Lx, Ly, Lt and Lb where its buckling checks are highest, and the span of its `deflection`",
    )


class TubeFace(BaseModel):
    """The braces that meet a chord from one side, and how they must be set out."""

    braces: list[str] = Field(description="In order along the chord")
    type: str = Field(description="T, Y or X; or K, N or KT, followed by `gap` or `overlap`")
    gap: float | None = Field(None, description="Between neighbouring braces, along the chord's face")
    overlap: float | None = Field(None, description="As a share of the lapping brace's footprint")
    eccentricity: float | None = Field(
        None, description="Of where the braces' centre lines meet; positive away from them"
    )
    end_distance: float | None = Field(None, description="How far a chord that ends here must run on, if it has no cap")


class TubeJoint(BaseModel):
    """The welded joint at one node."""

    chord: list[str] = Field(description="The members that the braces are welded onto")
    faces: list[TubeFace]
    utilization: float
    valid: bool = Field(description="Whether it is within every range of validity")
    governing: CheckResult = Field(
        description="The highest of its `checks`, and of any of its `ranges` that are broken"
    )
    checks: list[CheckResult] = Field(description="Of strength, highest first")
    ranges: list[CheckResult] = Field(description="Of validity, each as a ratio that is 1 at its limit; highest first")


class Restraint(BaseModel):
    """Something that must hold the steel for the design to stand: at a node, or at a place along a member."""

    node: str | None = Field(None, exclude_if=lambda value: value is None)
    member: str | None = Field(None, exclude_if=lambda value: value is None)
    at: float | None = Field(None, exclude_if=lambda value: value is None, description="From the member's first node")
    to: float | None = Field(
        None,
        exclude_if=lambda value: value is None,
        description="Where a continuous restraint ends. Its force and stiffness are for each unit of length",
    )
    source: Literal["given", "modelled", "assumed"]
    holds: Literal["both flanges", "top flange", "bottom flange", "sideways", "in the plane of the web"] = Field(
        description="`both flanges` is sideways and against twist"
    )
    members: list[str] = Field(description="The members that rely on it")
    force: float
    stiffness: float = Field(description="Force over displacement")
    combination: str = Field(description="The one that asks most of it")
    clause: str


class BucklingMode(BaseModel):
    """How the structure buckles at its critical load factor."""

    combination: str
    members: list[str] = Field(description="Those whose compression drives it, foremost first")
    displacements: dict[str, dict[str, float]] = Field(
        description="Of each node, to a scale in which the largest is 1. All zero if a member buckles between its ends"
    )


class VibrationMode(BaseModel):
    """How the structure moves at its lowest natural frequency."""

    direction: str = Field(description="The global axis along which most of the mass moves")
    members: list[str] = Field(description="Those that it strains most, foremost first")


class Hinge(BaseModel):
    """A place that yields in a mechanism. Its forces are those at collapse."""

    member: str
    at: float = Field(description="From the member's first node")
    node: str | None = Field(None, description="If it is at one")
    rotation: float = Field(description="With the sign of `M`, to a scale in which the largest is 1")
    extension: float = Field(description="Along the member, to the same scale")
    M: float
    N: float


class CollapseMechanism(BaseModel):
    """How a plastic design collapses under one combination. Factors multiply the combination as it is given."""

    combination: str
    load_factor: float = Field(description="What the code asks for")
    collapse_factor: float = Field(description="Rigid-plastic, with the plastic moments reduced for axial force")
    usable_factor: float = Field(description="Up to which the rules for columns, webs and shear also hold")
    hinges: list[Hinge]
    displacements: dict[str, dict[str, float]] = Field(
        description="Of each node, to the hinges' scale. Members stay straight between nodes and hinges"
    )


class StoreyDrift(BaseModel):
    """The greatest drift between two levels, over the service combinations."""

    bottom: float
    top: float
    drift: float
    share: float = Field(description="Of the storey's height")
    member: str
    combination: str


class Baseline(BaseModel):
    """The design that the structure has today, under the same checks."""

    weight: float
    utilization: float
    passes: bool
    objective: float
    governing: Obstacle | None
    sections: dict[str, str]
    saving: float = Field(0, description="The share that the new design saves, of the weight of the checked groups")


class CombinationOutline(BaseModel):
    factors: dict[str, float]
    use: str
    wind: bool
    pattern: str | None = Field(None, exclude_if=lambda value: value is None, description="Of its live loads")


class MemberResponse(BaseModel):
    """Diagrams along a member. A station appears twice where a point load makes a step."""

    stations: list[float]
    N: list[float]
    V: list[float]
    M: list[float]
    deflection: list[float] = Field(description="Offset from the displaced chord, along local y")
    V_minor: list[float] | None = Field(None, exclude_if=lambda value: value is None)
    M_minor: list[float] | None = Field(None, exclude_if=lambda value: value is None)
    T: list[float] | None = Field(None, exclude_if=lambda value: value is None)
    deflection_minor: list[float] | None = Field(None, exclude_if=lambda value: value is None)
    end_rotations: dict[str, dict[str, float]] | None = Field(
        None,
        exclude_if=lambda value: value is None,
        description="Of each `start` or `end` of a frame member that is released or on a spring, in radians: `major` "
        "about local z, and `minor` about local y. Those of the nodes are in `displacements`",
    )


class Response(BaseModel):
    """The analysis of one combination. An unstable one has no displacements or forces."""

    combination: str
    basis: str = Field(description="How it was analysed: order, stiffness and notional loads")
    stable: bool = True
    critical_load_factor: float | None = Field(None, description="Of its combination, as for the design")
    displacements: dict[str, dict[str, float]]
    reactions: dict[str, dict[str, float]]
    members: dict[str, MemberResponse]


class ObjectiveValue(BaseModel):
    name: Literal["weight", "cost", "carbon"]
    value: float


class Minimum(BaseModel):
    """A distinct local minimum of the continuous problem."""

    weight: float
    objective: float
    starts: int = Field(description="How many starts ended here")
    sizes: dict[str, float]


class Design(BaseModel):
    weight: float
    objective: ObjectiveValue
    utilization: float
    passes: bool
    warnings: list[str]
    notes: list[str] = Field(default_factory=list, description="What is worth knowing, and puts nothing in doubt")
    critical_load_factor: float | None = Field(
        None,
        description="The least over the strength combinations, at nominal stiffness and the loads as factored. "
        "Null if nothing is in compression",
    )
    buckling_mode: BucklingMode | None = None
    collapse_factor: float | None = Field(None, description="Of a plastic design: that of its `mechanism`")
    mechanism: CollapseMechanism | None = Field(None, description="The one with least to spare over its load factor")
    mechanisms: dict[str, CollapseMechanism] = Field(default_factory=dict, description="By strength combination")
    restraints: list[Restraint] = Field(default_factory=list, description="What the design relies on")
    frequency: float | None = Field(None, description="The lowest natural frequency in hertz, if `limits` asks for it")
    vibration_mode: VibrationMode | None = None
    storeys: list[StoreyDrift] = Field(default_factory=list, description="With diaphragms, or a limit on drift")
    baseline: Baseline | None = Field(None, description="With `current` on every group that is not fixed")
    combinations: dict[str, CombinationOutline] = Field(default_factory=dict, description="Given and generated")
    groups: dict[str, GroupResult]
    members: dict[str, MemberResult]
    limits: list[LimitResult]
    tube_joints: dict[str, TubeJoint] = Field(
        default_factory=dict, description="By node, where the problem checks them"
    )
    governing: Obstacle | None = Field(None, description="The highest of all checks and limits")
    optimality: Literal["proven", "unproven"] = "unproven"
    proven_share: float | None = Field(None, description="Of an available design's weight: that in `proven` groups")
    cut_short: bool = Field(False, description="The time limit ended the run; this is the best design found by then")
    active: list[ActiveConstraint] = Field(default_factory=list, description="Continuous solution only")
    minima: list[Minimum] = Field(default_factory=list, description="Continuous solution only; lightest first")
    drivers: list[Driver] = Field(default_factory=list, description="What the weight is being spent on")
    suggestions: list[str] = Field(default_factory=list)
    dimensions: dict[str, float] = Field(default_factory=dict, description="The value of each variable dimension")
    nodes: dict[str, list[float]] | None = Field(None, description="The final geometry, when dimensions move it")
    code: str = Field(description="The design code, in words")
    assumptions: list[str] = Field(default_factory=list)
    not_checked: list[str] = Field(default_factory=list)
    units: UnitNames
    analyses: int
    seconds: float
    version: str = Field(description="The release of leansteel that produced it")
    response: Mapping[str, Response] | None = Field(None, exclude_if=lambda value: value is None)

    @field_serializer("response")
    def _in_full(self, response: Mapping[str, Response] | None) -> dict[str, Response] | None:
        return None if response is None else dict(response)


class Solution(BaseModel):
    continuous: Design
    available: Design | None = Field(description="Null when a group has an `area_range`")


class Step(BaseModel):
    """One entry of the iteration trace."""

    phase: Literal["continuous", "available"]
    iteration: int = Field(description="Counts from 0 within the phase")
    start: int = Field(0, description="Which start of the phase this step belongs to")
    weight: float
    objective: float
    utilization: float
    passes: bool
    sizes: dict[str, float]
    sections: dict[str, str] | None = None
    dimensions: dict[str, float] | None = None
    active: list[str]
    analyses: int
    seconds: float


class MemberOutline(BaseModel):
    nodes: tuple[str, str] = Field(description="Its two ends")
    through: list[str] = Field(default_factory=list, description="The nodes between them, in order")
    group: str
    type: str
    length: float
    y_axis: list[float] = Field(description="Local y in global components; local z is x cross y")
    releases: dict[str, list[str]]
    end_springs: dict[str, dict[str, float]] = Field(default_factory=dict, description="Moment for each radian")
    offsets: dict[str, list[float]] = Field(default_factory=dict)
    stiffness: dict[str, float] = Field(default_factory=dict, description="The factors that are not 1")
    haunches: dict[str, dict[str, float]] = Field(default_factory=dict, description="With no `depth`, the section's")
    taper: dict[str, float] = Field(default_factory=dict)


class SupportOutline(BaseModel):
    springs: dict[str, float] = Field(description="By freedom. A rotational stiffness is for each radian")
    angle: float
    lift_off: bool


class GroupOutline(BaseModel):
    material: str
    steel: dict[str, float] = Field(description="E, G, density, and Fy, Fu and alpha where known")
    size: Literal["Ix", "A"]
    size_range: tuple[float, float]
    candidates: list[str] = Field(description="Lightest first; empty for an `area_range`")
    max_utilization: float = Field(1, description="For its members' checks")
    current: str | None = None
    checked: bool = True


class LoadOutline(BaseModel):
    """A load in global components. Distributed loads are per unit length of the member."""

    kind: Literal["force", "moment", "point", "distributed", "area", "temperature", "settlement", "self_weight"]
    node: str | None = None
    member: str | None = None
    between: tuple[float, float] | None = Field(None, description="Distances from the first node")
    value: list[float] = Field(description="At the start of `between`; one number for a temperature or plane moment")
    end_value: list[float] | None = None
    nodes: list[str] | None = Field(None, exclude_if=lambda value: value is None, description="An area load's corners")
    span: str | None = Field(None, exclude_if=lambda value: value is None, description="The way that its deck spans")
    from_area: bool = Field(False, exclude_if=lambda value: not value, description="A member's share of an area load")


class Outline(BaseModel):
    """A validated problem in plain numbers, for drawing and listing."""

    name: str
    units: UnitNames
    space: bool
    code: str
    nodes: dict[str, list[float]]
    supports: dict[str, list[str]]
    support_details: dict[str, SupportOutline] = Field(
        default_factory=dict, description="Of those with springs, an angle or lift-off"
    )
    diaphragms: dict[str, list[str]] = Field(default_factory=dict, description="The nodes of each")
    held: list[str] | None = None
    members: dict[str, MemberOutline]
    groups: dict[str, GroupOutline]
    load_cases: dict[str, list[LoadOutline]]
    kinds: dict[str, str] = Field(default_factory=dict, description="Of the load cases that have one")
    combinations: dict[str, CombinationOutline]
    max_utilization: float = Field(1, description="For the limits")
    tolerance: float = Field(0, description="The share by which an available design may go past `max_utilization`")
    display_units: dict[str, DisplayUnit] = Field(
        default_factory=dict, description="The unit that engineers read, for each kind of quantity"
    )
    warnings: list[str]
    notes: list[str] = Field(default_factory=list)


class DesignSpace(BaseModel):
    """A grid over the sizes of a problem's two free groups. Arrays are indexed [second group][first group]."""

    groups: tuple[str, str]
    sizes: tuple[list[float], list[float]]
    weight: list[list[float]]
    ratio: list[list[float]] = Field(description="The highest utilization over what is allowed: feasible up to 1")
