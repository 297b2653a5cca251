"""What a design code is given, and what it gives back.

A member is checked in *stretches*: it is cut at its braces, at the quarter points between them, and at its load
points. A bar is one stretch. Every array here has one entry for each stretch under each combination on its last
axis, and any leading axes (candidates, designs, perturbations), which must broadcast. A check therefore never
loops, and never branches in Python on a section's or a force's value, except to skip work that no entry needs.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

from leansteel.solver.arrays import Array, Columns
from leansteel.solver.problem.parameters import CodeSpec, Parameters
from leansteel.solver.problem.units import UnitSystem
from leansteel.solver.sections.table import Table


class Demands(Protocol):
    """The forces on each stretch: magnitudes at their exact peaks, unless said to be signed.

    Each is computed on first use. `role: beam` has already zeroed the axial force. A plane model has zero
    minor-axis forces and torsion, and a bar has only axial force.
    """

    @property
    def tension(self) -> Array: ...
    @property
    def compression(self) -> Array: ...
    @property
    def moment(self) -> Array: ...
    @property
    def moment_minor(self) -> Array: ...
    @property
    def shear(self) -> Array: ...
    @property
    def shear_minor(self) -> Array: ...
    @property
    def torsion(self) -> Array: ...
    @property
    def moment_range(self) -> tuple[Array, Array]:
        """The least and the greatest signed major moment."""

    @property
    def Kx(self) -> Array:
        """The effective length factor about the strong axis: as given, or from the alignment chart."""

    def over_segment(self, values: Array) -> Array:
        """For each stretch, the greatest of `values` between the braces on either side of it."""

    def over_member(self, values: Array) -> Array:
        """For each stretch, the greatest of `values` along its member."""

    def segment_moments(self, minor: bool = False) -> Sequence[Array]:
        """Five signed moments: at the start, the quarter points and the end of the stretch's unbraced length."""

    def member_moments(self, minor: bool = False) -> Sequence[Array]:
        """Five signed moments: at the start, the quarter points and the end of the member."""

    def peak(self, axial: Array, major: Array, minor: Array) -> Array:
        """The greatest of axial·N + major·|M| + minor·|M_minor| at any one point of the stretch; N is signed."""


class Value(NamedTuple):
    """An intermediate value, with its kind: force, moment, stress, length, area, modulus, inertia or ''."""

    amount: Array | float
    kind: str = ""


@dataclass(frozen=True)
class Working:
    """How a check came out, for a checker to follow. A value that does not apply to an entry is NaN there."""

    clause: str | Array
    demand: Array | float
    capacity: Array | float
    kind: str = ""
    values: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Check:
    """`utilization` is finite, and 0 where the check does not apply. `working` is called only for a report."""

    name: str
    utilization: Array
    working: Callable[[], Working]


class Ceilings(NamedTuple):
    """Forces above which a stretch is sure to fail, whatever its other forces. Proofs rest on these."""

    tension: Array
    compression: Array
    moment: Array
    moment_minor: Array


@dataclass(frozen=True)
class Rules:
    """How a code has its strength combinations analysed at second order."""

    stiffness: float = 1.0  # on every stiffness
    load_factor: float = 1.0  # the analysis runs at this multiple of the loads, and its results are divided by it
    notional: float = 0.0  # horizontal load, as a share of the gravity load at each node
    notional_with_lateral: bool = True  # also in combinations that have lateral load
    softening: bool = False  # AISC's tau_b, from the section column `Pns`
    amplification_limit: float | None = None  # the rules hold only while second-order drift / first-order is within
    notional_crosswise: bool = False  # in space, across the lateral load too, even if gravity alone covers that way


@dataclass(frozen=True)
class Usage:
    """How a group is used. `parameters` are the code's with the group's `check` laid over them."""

    parameters: Parameters
    E: float
    G: float
    space: bool
    frame: bool  # it has members that bend
    strut: bool  # it has truss members that can be in compression


@dataclass(frozen=True)
class Setting:
    """What is known of the whole structure."""

    spec: CodeSpec
    units: UnitSystem
    space: bool
    bending: bool  # some member is a frame member
    second_order: bool
    sway: bool  # some group has Kx = "sway"
    height: float


class Refusal(ValueError):
    """The code cannot check a group as it is specified. `parameter` names the one at fault, if any."""

    def __init__(self, detail: str, parameter: str | None = None) -> None:
        super().__init__(detail)
        self.parameter = parameter


class Code(ABC):
    """A design code, set up for one structure.

    `section` holds the table's columns, `Fy` and `Fu` (reduced for thickness), and those from `derive`.
    `member` holds the group's `constants`, and:

    - `E`, `G`, `L`
    - `Lb`: the length between braces, 0 when they are continuous
    - `frame`: false for a truss or tension-only member
    - `cantilever`: one end is a free tip
    - `upright`: a frame member steeper than 45°
    - `sways`, `sways_minor`: no bracing holds its chord in that plane (for a code that is `second_order`)
    - `loaded`: the combination loads it across its span
    - `least_Kx`: `Kx` where it is a number, and 1 where it comes from the alignment chart
    - `wind`: the combination is marked as wind or earthquake
    """

    name: ClassVar[str]
    parameters: ClassVar[frozenset[str]]  # those it takes, besides `name` and `role`
    second_order: ClassVar[bool] = False  # the default of `analysis.second_order`
    not_checked: ClassVar[tuple[str, ...]]

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def rules(self) -> Rules:
        return Rules()

    def assumptions(self) -> list[str]:
        return []

    @abstractmethod
    def constants(self, usage: Usage) -> dict[str, float]:
        """A group's parameters as numbers, with the same keys for every group. Raises `Refusal`."""

    @abstractmethod
    def missing(self, table: Table, usage: Usage) -> dict[str, Array]:
        """For each property that the checks need, a mask of the sections that lack it."""

    def out_of_range(self, table: Table, usage: Usage) -> dict[str, Array]:
        """For each reason, a mask of the sections that the formulas do not cover. They leave the candidates."""
        return {}

    def derive(self, table: Table, usage: Usage) -> dict[str, Array]:
        """Further section columns, worked out once. Curves are fitted to them, so they are positive or NaN."""
        return {}

    @abstractmethod
    def checks(self, section: Columns, member: Columns, forces: Demands) -> list[Check]:
        """Always the same checks in the same order, for a given `setting`."""

    @abstractmethod
    def ceilings(self, section: Columns, member: Columns) -> Ceilings: ...

    def cautions(self, section: Columns, member: Columns, forces: Demands) -> dict[str, Array]:
        """For each warning, a mask of the stretches it concerns. The members' names are appended to its text."""
        return {}
