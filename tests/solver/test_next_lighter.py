"""Why a section is no lighter: `next_lighter` against `check` of each candidate, and `proven` against enumeration."""

import json
from itertools import product

import numpy as np
import pytest
from pytest import approx

from benchmarks.small_problems import small_problem
from benchmarks.structures import office
from leansteel.solver import check, prepare, solve
from leansteel.solver.evaluate import ROUND_OFF, Evaluator
from leansteel.solver.evaluate.audit import audit
from leansteel.solver.optimize.ledger import Ledger
from leansteel.solver.optimize.proof.groups import settled
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.run.numerics import numerics
from tests.solver.documents import ROOT, SI, published

IPE = [f"IPE{depth}" for depth in (160, 180, 200, 220, 240, 270, 300, 360)]
PINNED = {"releases": {"start": ["major"], "end": ["major"]}}
STRESS = {"name": "allowable-stress", "tension": 200e3, "compression": 200e3}
CODES = [
    STRESS,
    {"name": "aisc-360", "braces": 2},
    {"name": "en-1993", "braces": 2},
    {"name": "aisc-asd-1963", "braces": "continuous"},
]


def lighter_than(model, chosen):
    """For each group, the names of its candidates that are lighter than the one chosen."""
    found = {}
    for group in model.groups.each:
        names, weights = list(group.offer.table.names), group.offer.table["weight"]
        own = weights[names.index(chosen[group.name])]
        found[group.name] = [name for name, weight in zip(names, weights, strict=True) if weight < own * (1 - 1e-9)]
    return found


def assert_as_checked(document, nearest=True):
    model = prepare(document)
    design = solve(model).available
    chosen = {name: group.section for name, group in design.groups.items()}
    for name, lighter in lighter_than(model, chosen).items():
        found = design.groups[name].next_lighter
        if not lighter:
            assert found is None and design.groups[name].proven
            continue
        trials = {each: check(model, chosen | {name: each}) for each in (lighter if nearest else [found.section])}
        own = trials[found.section]
        assert found.section in lighter and not found.estimated
        assert (found.utilization, found.governing.check) == (approx(own.utilization, rel=1e-5), own.governing.check)
        stable = [each.utilization for each in trials.values() if each.governing.check != "unstable"]
        assert found.utilization <= min(stable, default=np.inf) * (1 + 1e-5)
        assert not own.passes or model.problem.objective != "weight"
    assert design.proven_share == approx(sum(g.weight for g in design.groups.values() if g.proven) / design.weight)
    return design


@pytest.mark.parametrize("seed", [2, 3, 4, 6, 8])
def test_the_next_lighter_section_is_the_one_that_a_check_finds_nearest_to_passing(seed):
    assert_as_checked(small_problem(seed, 6) | {"solver": {}})


@pytest.mark.parametrize("name", ["report-portal"])
def test_a_check_of_an_example_with_its_next_lighter_section_says_the_same(name):
    assert_as_checked(published(name), nearest=False)


def frame(nodes, supports, members, loads, groups, code=STRESS, **parts):
    """`members` maps two one-letter nodes to a group and any more fields. `groups` maps to names or to areas."""

    def sections(given):
        return {"catalog": "en", "names": given} if isinstance(given[0], str) else {"areas": given}

    return {
        "units": SI,
        "materials": {"steel": {"grade": "S355"}},
        "nodes": nodes,
        "supports": supports,
        "groups": {name: {"material": "steel", "sections": sections(given)} for name, given in groups.items()},
        "members": {name: {"nodes": list(name), "group": own[0]} | dict(*own[1:]) for name, own in members.items()},
        "load_cases": {"load": loads},
        "code": code,
    } | parts


@numerics()
def proofs_borne_out(document, most=6):
    """Whatever passing design they start from. Returns how many were made of a group that has a lighter candidate."""
    model = prepare(document)
    evaluator, groups = Evaluator(model, model.problem.solver.tolerance), model.groups
    every = np.array(list(product(*map(range, groups.count))))
    weights = model.profiles.weights(groups.chosen(every))
    passing = np.flatnonzero(evaluator.evaluate(groups.chosen(every)).worst <= 1 + ROUND_OFF)
    assert len(passing)
    # The telling ones have the least weight in some group, or the least but one.
    rank = np.array([np.unique(own, return_inverse=True)[1] for own in weights[passing].T])
    starts = [passing[at] for own in rank for level in (0, 1) for at in np.flatnonzero(own == level)[:1]]
    made = 0
    for i in list(dict.fromkeys(starts))[:most]:
        ledger = Ledger(evaluator, Watch(60, None))
        ledger.analyse(every[i])
        for g in np.flatnonzero(settled(ledger, True)):
            lighter = weights[:, g] < weights[i, g] * (1 - 1e-9)
            made += lighter.any()
            for choice in every[passing[lighter[passing]]]:
                found = audit(evaluator, evaluator.evaluate(groups.chosen(choice[None])))
                assert not found.evaluation.passes, (groups.names[g], *map(groups.section_names, (every[i], choice)))
    return made


def overhang(code, load=-12, **parts):
    """The cantilever's own weight relieves its back-span."""
    return frame(
        {"A": [0, 0], "B": [6, 0], "C": [10, 0]},
        {"A": "pinned", "B": ["y"]},
        {"AB": ["span"], "BC": ["tip"]},
        {"self_weight": True, "uniform": [{"member": "AB", "wy": load}]},
        {"span": IPE, "tip": ["IPE160", "HEB300", "HEM600"]},
        code,
        **parts,
    )


def simple_floor(code, load=-8, **parts):
    """A girder that is cut into elements, on two posts."""
    return frame(
        {"A": [0, 0], "B": [0, 3], "C": [2, 3], "D": [6, 3], "E": [6, 0]},
        {"A": "pinned", "E": "pinned", "B": ["x"], "D": ["x"]},
        {"BCD": ["girder", PINNED], "AB": ["posts", {"type": "truss"}], "ED": ["posts", {"type": "truss"}]},
        {"self_weight": True, "uniform": [{"member": "BCD", "wy": load}], "nodal": [{"node": "D", "fy": -250}]},
        {"girder": IPE, "posts": IPE},
        code,
        **parts,
    )


@pytest.mark.parametrize("code", CODES, ids=lambda code: code["name"])
def test_a_simple_girder_and_its_posts_are_proven_and_a_counterweight_is_allowed_for(code):
    assert proofs_borne_out(simple_floor(code))
    proofs_borne_out(overhang(code))


@pytest.mark.parametrize(
    "parts",
    [
        {"load": 8},
        {"solver": {"tolerance": 0.1}},
        {"max_utilization": 0.8},
        {"objective": "cost", "materials": {"steel": {"grade": "S355", "cost": {"per_mass": 1, "per_surface": 90}}}},
        {"limits": {"deflection": [{"members": ["BCD"], "ratio": 400}]}},
        {"analysis": {"shear_deformation": True}},
    ],
    ids=["uplift", "tolerance", "margin", "cost", "deflection", "shear"],
)
def test_proofs_of_a_simple_floor_hold_under_each_option(parts):
    assert proofs_borne_out(simple_floor(CODES[2], **parts))


@pytest.mark.parametrize(
    ("support", "more"),
    [
        ({"y": 900.0}, {}),
        (["y"], {"settlement": [{"node": "B", "y": -0.04}]}),
        (["x", "y"], {"temperature": [{"member": "AB", "change": 30}]}),
        ({"y": "fixed", "lift_off": True}, {"nodal": [{"node": "B", "fy": 60}]}),
    ],
    ids=["spring", "settlement", "temperature", "lift-off"],
)
def test_forces_that_follow_the_stiffness_prove_nothing_false(support, more):
    nodes, supports = {"A": [0, 0], "B": [5, 0], "C": [10, 0]}, {"A": "pinned", "B": support, "C": ["y"]}
    loads = {"uniform": [{"group": "beam", "wy": -10}]} | more
    proofs_borne_out(frame(nodes, supports, {"AB": ["beam"], "BC": ["beam"]}, loads, {"beam": IPE}))


def test_a_stay_that_goes_slack_relieves_a_mast_in_tension():
    """With both stays taut, symmetry would leave the whole 100 kN in the mast. With one slack it has 100 − 60."""
    stay = ["stays", {"type": "tension-only"}]
    proofs_borne_out(
        frame(
            {"A": [-4, 0], "B": [0, 0], "C": [4, 0], "D": [0, 4]},
            dict.fromkeys("ABC", "pinned"),
            {"AD": stay, "CD": stay, "BD": ["mast", {"type": "truss"}]},
            {"nodal": [{"node": "D", "fx": 60, "fy": 100}]},
            {"mast": [2.2e-4, 3e-4, 6e-4], "stays": [5e-4]},
        )
    )


def test_crossed_stays_of_one_group_do_not_share_the_shear():
    """If they did, the windward post would have 50 kN of tension. It has none."""
    stay, bar = ["stays", {"type": "tension-only"}], {"type": "truss"}
    for code in (STRESS, STRESS | {"compression": 900e3}):
        proofs_borne_out(
            frame(
                {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [4, 0]},
                dict.fromkeys("AD", "pinned"),
                {"AC": stay, "DB": stay, "AB": ["posts", bar], "DC": ["posts", bar], "BC": ["beam", bar]},
                {"nodal": [{"nodes": ["B", "C"], "fx": 50}]},
                {"posts": [1.2e-4, 2e-4, 6e-4], "stays": [8e-4], "beam": [5e-4]},
                code,
            )
        )


def at_the_limit(document_of, design, most):
    """The problem under a load that this design only just carries, where a proof that is slightly out shows."""
    low, high = 0.0, most
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if check(prepare(document_of(middle)), design).passes else (low, middle)
    return document_of(low)


def test_a_haunch_of_a_given_depth_relieves_a_shallow_beam_most():
    """So the moment in the plain part follows the section, though the whole beam is of one group."""

    def propped(load):
        return frame(
            {"A": [0, 0], "M": [4, 0], "B": [8, 0]},
            {"A": "pinned", "M": ["x"], "B": "fixed"},
            {"AM": ["beam"], "MB": ["beam", {"haunches": {"end": {"length": 3, "depth": 0.6}}}]},
            {"point": [{"member": "AM", "at": 2, "fy": -load}]},
            {"beam": ["IPE240", "IPE400"]},
        )

    proofs_borne_out(at_the_limit(propped, {"beam": "IPE240"}, 128))


@pytest.mark.parametrize("code", CODES[1:3], ids=lambda code: code["name"])
def test_the_weight_that_a_post_carries_counts_for_more_in_a_slender_one(code):
    """Bending governs the stocky post, and the thrust of the block on top governs the slender one."""

    def post(wind):
        return frame(
            {"A": [0, 0], "B": [0, 6], "C": [-3, 6], "D": [3, 6]},
            {"A": "pinned", "B": ["x"]},
            {"AB": ["post"], "BC": ["block"], "BD": ["block"]},
            {"self_weight": True, "uniform": [{"member": "AB", "wx": wind}]},
            {"post": ["IPE160", "HEB160"], "block": ["HEB200", "HEM1000"]},
            code | {"braces": 0},
            analysis={"second_order": False},
        )

    proofs_borne_out(at_the_limit(post, {"post": "IPE160", "block": "HEB200"}, 4))


def test_a_counterweight_that_is_just_enough():
    span = {"span": "IPE240", "tip": "HEM600"}
    proofs_borne_out(at_the_limit(lambda load: overhang(CODES[2], -load), span, 32))


def test_a_determinate_truss_is_proven_whole():
    bar, areas = {"type": "truss"}, np.geomspace(1e-4, 4e-3, 12).tolist()
    document = frame(
        {"A": [0, 0], "B": [8, 0], "C": [3, 2]},
        {"A": "pinned", "B": ["y"]},
        {name: [name, bar] for name in ("AB", "AC", "BC")},
        {"self_weight": True, "nodal": [{"node": "C", "fy": -200}]},
        dict.fromkeys(("AB", "AC", "BC"), areas),
    )
    assert proofs_borne_out(document) and assert_as_checked(document).proven_share == approx(1)


def test_a_ceiling_is_not_set_against_the_mean_force_where_a_stretch_has_less():
    """The load comes in below the long, unbraced part of the post."""
    nodes, supports = {"A": [0, 0], "B": [0, 9]}, {"A": "pinned", "B": ["x"]}
    for ends, at in (("AB", 2.0), ("BA", 7.0)):
        post = ["post", {"check": {"braces": {"at": sorted(abs(9 * (ends == "BA") - x) for x in (1.0, 2.0))}}}]
        loads = {"point": [{"member": ends, "at": at, "fy": -150}]}
        for code in CODES[1:3]:
            first_order = {"second_order": False}
            proofs_borne_out(
                frame(nodes, supports, {ends: post}, loads, {"post": [*IPE, "HEB300"]}, code, analysis=first_order)
            )


def test_the_beams_and_girders_of_an_office_are_proven():
    document = office(2, 2, 1, 1)
    del document["load_cases"]["live"]
    document["limits"] = {"deflection": [{"members": "all", "ratio": 360, "combinations": ["roof live"]}]}
    for name, group in document["groups"].items():
        if "brace" not in name:
            group["sections"] = {
                "catalog": "aisc",
                "names": ["W8X10", "W10X12", "W12X19", "W10X33", "W18X35", "W21X44"],
            }
    design = solve(prepare(document | {"solver": {"effort": 0.1}})).available
    for name in ("roof-inner-beam", "roof-inner-girder", "inner-column-1"):
        assert design.groups[name].proven and design.groups[name].next_lighter


def test_a_lighter_section_that_only_an_imperfection_fails_is_not_shown_as_passing():
    """Loaded so that the lighter column passes with its brace in line, and fails with it out of line."""
    document = json.loads((ROOT / "tests/solver/traps/soft-brace.json").read_text())
    document["groups"]["col"]["sections"] = {"catalog": "en", "names": ["SHS200x200x8", "SHS400x400x16"]}
    for group in assert_as_checked(document).groups.values():
        assert group.next_lighter is None or group.next_lighter.utilization > 1
