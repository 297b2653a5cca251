"""What must hold of both modern codes for every catalogue section, whatever the forces."""

import numpy as np
import pytest

from leansteel.solver.arrays import Columns
from leansteel.solver.codes.aisc_360 import Aisc360
from leansteel.solver.codes.en_1993 import En1993
from tests.solver.codes.one_member import KILONEWTON_METRE, KIP_INCH, NEWTON_MM, REVERSED, Member

both_codes = pytest.mark.parametrize("code", [Aisc360, En1993])
both_catalogs = pytest.mark.parametrize("catalog", ["aisc", "en"])
PEAK_AT_THE_END = np.array([1.0, 0, 0, 0, 0])  # the diagram with the greatest Cb and C1


def everything(code, catalog, units=KILONEWTON_METRE, metres=5.0, **options):
    length = metres * units.per("m", "length")
    return Member(code, {"catalog": catalog}, {"grade": "S355"}, units, length, **options)


def random_forces(member, count, seed=0):
    """Shares of each section's rough capacities, with about half of them zero."""
    rng, section = np.random.default_rng(seed), member.section

    def share(points=1):
        return rng.uniform(-1, 1, (count, 1, points)) * (rng.random((count, 1, 1)) < 0.6) * section.Fy

    forces = {"N": share() * section.A, "M": share(5) * section.Sx, "V": abs(share()) * section.A / 4}
    if member.usage.space:
        forces |= {"M_minor": share(5) * section.Sy, "V_minor": abs(share()) * section.A / 4}
        forces["T"] = abs(share()) * section.J / section.d
    return forces


@both_codes
@both_catalogs
@pytest.mark.parametrize("use", ["plane", "space"])
def test_utilization_is_finite_and_grows_with_the_load(code, catalog, use):
    member = everything(code, catalog, use=use)
    assert all(((column > 0) & np.isfinite(column) | np.isnan(column)).all() for column in member.derived.values())
    forces = random_forces(member, 12)
    factors = np.array([0, 0.1, 0.5, 1, 1.5, 3, 100])
    rising = np.array([member.utilization(**{name: k * force for name, force in forces.items()}) for k in factors])
    assert np.isfinite(rising).all() and (rising[0] == 0).all()
    assert (np.diff(rising, axis=0) >= 0).all()


@both_catalogs
@pytest.mark.parametrize(
    ("code", "options"),
    [
        (Aisc360, {}),
        (Aisc360, {"method": "asd", "Kx": "sway", "Lb": 0.0, "net_area": 0.7}),
        (Aisc360, {"tension_raises_Cb": True, "metres": 12}),
        (Aisc360, {"cantilever": True, "Ky": 2}),
        (En1993, {}),
        (En1993, {"Kx": "sway", "gamma_M0": 1.1, "net_area": 0.7, "metres": 12}),
        (En1993, {"ltb": "rolled-modified", "gamma_M1": 1.1}),
        (En1993, {"ltb": "rolled", "cantilever": True}),
    ],
)
@pytest.mark.parametrize("excess", [1 + 1e-7, 1.05])
def test_a_force_above_its_ceiling_fails_whatever_the_others(code, catalog, options, excess):
    member = everything(code, catalog, **options)
    ceilings = [excess * np.broadcast_to(ceiling, (len(member.table), 4))[:, :1] for ceiling in member.ceilings()]
    others = {name: 0.3 * force for name, force in random_forces(member, 4).items()}
    if options.get("Kx") == "sway":
        others["Kx"] = 1.001
    for name, force in zip(("N", "N", "M", "M_minor"), ceilings * np.array([1, -1, 1, 1])[:, None, None], strict=True):
        force = force * PEAK_AT_THE_END if name.startswith("M") else force
        for rest in ({}, others):
            assert (member.utilization(**rest | {name: force}) >= excess * (1 - 1e-12)).all()


@both_codes
@both_catalogs
def test_ceilings_are_tight(code, catalog):
    member = everything(code, catalog)
    tension, compression, moment, minor = (
        np.broadcast_to(each, (len(member.table), 4))[:, :1] for each in member.ceilings()
    )
    for forces in ({"N": tension}, {"N": -compression}, {"M": moment * PEAK_AT_THE_END}, {"M_minor": minor * REVERSED}):
        assert np.median(member.utilization(**forces)) == pytest.approx(1, abs=2e-3)
        assert member.utilization(**forces).max() < 1.15


@both_codes
@both_catalogs
def test_units_make_no_difference(code, catalog):
    results = []
    for units in (KILONEWTON_METRE, KIP_INCH, NEWTON_MM):
        member = everything(code, catalog, units)
        results.append(member.utilization(**random_forces(member, 6))[:, np.argsort(member.table.names)])
    np.testing.assert_allclose(results[1:], [results[0]] * 2, rtol=1e-7)


@both_codes
@both_catalogs
def test_inconsistent_fitted_properties_give_nearby_answers(code, catalog):
    member = everything(code, catalog)
    forces = {name: 0.4 * force for name, force in random_forces(member, 8).items()}
    exact, rng, true = member.utilization(**forces), np.random.default_rng(1), member.section
    member.section = Columns(lambda name: getattr(true, name) * (1 if name == "shape" else rng.uniform(0.99, 1.01)))
    np.testing.assert_allclose(member.utilization(**forces), exact, rtol=0.35)


@both_codes
@both_catalogs
@pytest.mark.parametrize("use", ["strut", "plane", "space"])
def test_every_check_shows_its_working(code, catalog, use):
    member = everything(code, catalog, use=use)
    forces = {"N": -10.0} if use == "strut" else {name: force[1] for name, force in random_forces(member, 2).items()}
    assert list(member.checks()) == list(member.checks(**forces))
    for name in member.checks():
        report = member.report(name, **forces)
        assert report.pop("clause") and len(report) > 2
        assert not np.isinf(list(report.values())).any()


@both_codes
def test_a_tie_needs_only_its_area(code):
    def areas(material, **options):
        return Member(
            code, {"areas": [1e-3]}, {"E": 2e8, "density": 7850, **material}, KILONEWTON_METRE, 5.0, **options
        )

    tie = areas({"Fy": 3e5}, use="tie")
    assert not tie.missing and not tie.dropped
    assert tie.utilization(N=150) == pytest.approx(0.5 / (0.9 if code is Aisc360 else 1))
    assert not tie.utilization(N=-1) <= 1
    assert set(areas({"Fy": 3e5}, use="strut").missing) == {"shape", "d"}
    assert set(areas({"Fy": 3e5}, use="tie", net_area=0.8).missing) == {"Fu"}
    assert set(areas({}, use="tie").missing) == {"Fy"}


@both_codes
@pytest.mark.parametrize("use", ["plane", "space"])
def test_a_bare_tie_is_checked_beside_frame_members(code, use):
    tie = Member(code, {"areas": [1e-3]}, {"grade": "S355"}, KILONEWTON_METRE, 5.0, use="tie")
    tie.code = everything(code, "en", use=use).code
    tie.table = tie.table.plus(tie.code.derive(tie.table, tie.usage))
    utilizations = {name: check.utilization.max() for name, check in tie.checks(N=100).items()}
    assert utilizations.pop("tension") > 0 and set(utilizations.values()) == {0}


@both_codes
def test_sections_too_thick_for_their_grade_or_lacking_dimensions(code):
    member = everything(code, "aisc")
    assert "W14X730" in member.dropped["they are thicker than their grade covers"] and not member.missing
    table = {"table": [{"name": "own", "shape": "i", "A": 5e-3, "d": 0.3, "bf": 0.15}]}
    assert set(Member(code, table, {"grade": "S355"}, KILONEWTON_METRE, 5.0).missing) == {"tf", "tw"}
