"""The parameters of the design codes. Each code names those it takes, and refuses the rest."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from leansteel.solver.problem.fields import AnyCase, Number, Part, Ratio, Stress, Whole

MAX_BRACES = 100


class Parameters(Part):
    """A group's `check`: overrides of the code's parameters."""

    role: Annotated[Literal["beam", "column"], AnyCase] | None = Field(
        None, description="`beam` leaves axial force out of the checks"
    )
    tension: Stress | None = None
    compression: Stress | None = None
    euler: Ratio | None = None
    Fb: Stress | None = None
    Ft: Stress | None = None
    Cm: Ratio | None = None
    redistribution: StrictBool | None = None
    net_area: Annotated[Number, Field(ge=0.01, le=1)] | None = None
    Kx: Annotated[Ratio | Literal["sway"], AnyCase] | None = None
    Ky: Ratio | None = None
    braces: Annotated[Annotated[Whole, Field(ge=0, le=MAX_BRACES)] | Literal["continuous"], AnyCase] | None = None
    Cb: Ratio | None = None
    gamma_M0: Ratio | None = None
    gamma_M1: Ratio | None = None
    gamma_M2: Ratio | None = None


class CodeSpec(Parameters):
    """The design code. The fields added here hold for the whole structure."""

    name: Annotated[Literal["allowable-stress", "aisc-asd-1963", "aisc-360", "en-1993"], AnyCase]
    method: Annotated[Literal["lrfd", "asd"], AnyCase] | None = None
    stability: Annotated[Literal["direct", "effective-length"], AnyCase] | None = None
