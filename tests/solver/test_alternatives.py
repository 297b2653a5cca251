"""Rules for a buildable design, cost and carbon, and variable dimensions."""

from itertools import product

import numpy as np
import pytest

from leansteel.solver import InvalidProblem, check, prepare, solve
from tests.solver.documents import model, published

TRUSS = {"type": "truss"}


def portal(**changes):
    """The report's portal in IPE sections, with changes to its two groups."""
    document = published("report-portal") | {"solver": {}}
    for name, group in document["groups"].items():
        group |= {
            "sections": {"catalog": "en", "families": ["IPE", "HEB"], "min_depth": "200 mm", "max_depth": "600 mm"}
        }
        group |= changes.get(name, {})
    return document


def best_by_checking(document, key):
    """Every pair of sections through `check`, cheapest first, until one passes."""
    problem = prepare(document)
    tables = [group.offer.table for group in problem.groups.each]
    costs = [dict(zip(table.names, key(table) * 360, strict=True)) for table in tables]
    pairs = sorted(product(*costs), key=lambda pair: costs[0][pair[0]] + costs[1][pair[1]])
    return next(costs[0][a] + costs[1][b] for a, b in pairs if check(problem, {"columns": a, "beam": b}).passes)


def test_max_utilization_holds_for_a_group_and_for_the_whole():
    own = solve(prepare(portal(columns={"max_utilization": 0.6})))
    assert own.continuous.groups["columns"].utilization == pytest.approx(0.6, abs=1e-5)
    assert own.available.groups["columns"].utilization <= 0.6 < own.available.groups["beam"].utilization
    whole = solve(prepare(portal() | {"max_utilization": 0.8})).available
    assert 0.7 < whole.utilization <= 0.8
    assert not check(
        prepare(portal() | {"max_utilization": 0.5}), {n: g.section for n, g in whole.groups.items()}
    ).passes


@pytest.mark.parametrize(
    ("rule", "column"), [("no_deeper_than", "d"), ("no_wider_than", "bf"), ("no_heavier_than", "weight")]
)
def test_rules_between_groups_hold_and_the_proof_honours_them(rule, column):
    free = solve(prepare(portal())).available
    larger, smaller = sorted(free.groups, key=lambda name: -free.groups[name].properties[column])
    document = portal(**{larger: {rule: [smaller]}})
    design = solve(prepare(document)).available
    assert design.groups[larger].properties[column] <= design.groups[smaller].properties[column]
    assert (design.weight, design.optimality) == (
        pytest.approx(best_by_checking(document, lambda t: t["weight"])),
        "proven",
    )
    broken = check(prepare(document), {name: group.section for name, group in free.groups.items()})
    assert (broken.passes, broken.governing.check) == (False, rule)


@pytest.mark.parametrize("selection", ["search", "neighborhood", "descent"])
def test_the_cheapest_design_differs_from_the_lightest(selection):
    """A beam at four times the rate moves the steel into the columns."""
    document = portal(beam={"cost": {"per_mass": 4}}) | {"objective": "cost"}
    document["materials"]["steel"]["cost"] = {"per_mass": 1, "per_surface": "2 /ft^2"}
    cheapest = solve(prepare(document | {"solver": {"selection": selection}})).available
    lightest = solve(prepare(document | {"objective": "weight"})).available
    priced = check(prepare(document), {name: group.section for name, group in lightest.groups.items()})
    assert cheapest.objective.name == "cost"
    assert cheapest.objective.value == pytest.approx(
        sum(
            g.length * (rate * g.properties["weight"] + g.properties["perimeter"] / 72)
            for g, rate in zip(cheapest.groups.values(), (1, 4), strict=True)
        )
    )
    if selection == "search":
        rates = iter((1, 4))
        assert cheapest.objective.value == pytest.approx(
            best_by_checking(document, lambda t: next(rates) * t["weight"] + t["perimeter"] / 72)
        )
        assert cheapest.weight > lightest.weight and cheapest.objective.value < priced.objective.value
        assert cheapest.optimality == "proven"


def test_a_price_replaces_the_rate_per_mass_for_cost_but_not_for_carbon():
    table = [{"name": "rare", "A": 1e-3, "price": 90}, {"name": "stock", "A": 2e-3, "price": 20}]
    document = model(
        {"A": [0, 0], "B": [3, 0]}, {"A": "pinned", "B": ["y"]}, {"AB": TRUSS}, {"nodal": [{"node": "B", "fx": 100}]}
    )
    document["groups"]["all"] |= {"sections": {"table": table}, "carbon": {"per_mass": 1.5}}
    cost, carbon = (solve(prepare(document | {"objective": name})).available for name in ("cost", "carbon"))
    assert (cost.groups["all"].section, cost.objective.value) == ("stock", 60)
    assert (carbon.groups["all"].section, carbon.objective.value) == ("rare", pytest.approx(1.5 * 7850 * 3e-3))


def two_bars(sections, **dimension):
    depth = {"min": 0, "max": 6, "moves": [{"nodes": ["C"], "direction": "y"}]} | dimension
    document = model(
        {"A": [0, 0], "B": [4, 0], "C": [2, 0.7]},
        {"A": "pinned", "B": "pinned"},
        {"AC": TRUSS, "BC": TRUSS},
        {"nodal": [{"node": "C", "fy": -470}]},
    )
    document["groups"]["all"]["sections"] = sections
    return document | {"dimensions": {"rise": depth}}


def test_two_bars_under_a_stress_limit_stand_at_45_degrees():
    """The volume is P·(b² + h²)/(σ·h), least at h = b."""
    design = solve(prepare(two_bars({"area_range": [1e-5, 0.1]}))).continuous
    assert design.dimensions["rise"] == design.nodes["C"][1] == pytest.approx(2, abs=0.005)
    assert design.weight == pytest.approx(7850 * 470 * 4 / 235e3, rel=1e-5)


def test_dimensions_are_rounded_to_their_step_and_can_be_checked():
    areas, rises = np.arange(1, 40) * 1e-4, np.arange(1, 25) * 0.25
    document = two_bars({"areas": areas.tolist()}, step=0.25)
    design = solve(prepare(document)).available
    lengths = np.hypot(2, rises)
    needed = areas[np.minimum(np.searchsorted(areas, 235 * lengths / rises / 235e3), 38)]
    assert design.weight == pytest.approx((7850 * 2 * lengths * needed)[rises > 0.6].min())
    assert design.dimensions["rise"] in rises and design.optimality == "unproven"
    again = check(prepare(document), {"all": design.groups["all"].section}, design.dimensions)
    assert (again.weight, again.utilization, again.nodes) == (design.weight, design.utilization, design.nodes)
    for dimensions, place in (
        ({"rise": 7}, "/dimensions/rise"),
        ({"rice": 1}, "/dimensions/rice"),
        ({"rise": 0}, "/dimensions"),
    ):
        with pytest.raises(InvalidProblem) as raised:
            check(prepare(document), {"all": 1e-3}, dimensions)
        assert raised.value.faults[0].pointer == place


@pytest.mark.parametrize("material", ["steel", "aluminium"])
def test_the_warmed_three_bar_truss_matches_a_two_by_two_solution(material):
    """All 64,000 designs, directly: K = Σ (EA/L)·c·cᵀ, and the warm bar adds EA·α·ΔT·c to the load."""
    study = published("studies/three-bar-materials")
    patch, document = study["variants"][material], study["problem"]
    metal = document["materials"]["metal"] = document["materials"]["metal"] | patch.get("materials", {}).get(
        "metal", {}
    )
    code = document["code"] = document["code"] | patch.get("code", {})
    A = np.array(list(product(document["groups"]["left"]["sections"]["areas"], repeat=3)))
    L, c = np.array([2**0.5, 1, 2**0.5]) * 100, np.array([[0.5**0.5, -(0.5**0.5)], [0, -1], [-(0.5**0.5), -(0.5**0.5)]])
    K, passes = np.einsum("db,bi,bj->dij", metal["E"] * A / L, c, c), np.ones(len(A), dtype=bool)
    for load, strain in (([25, -25], np.zeros(3)), ([-10, -30], np.array([0, metal["alpha"] * 60, 0]))):
        u = np.linalg.solve(K, (load + (metal["E"] * A * strain) @ c)[..., None])[..., 0]
        stress = metal["E"] * (u @ c.T / L - strain)
        passes &= ((stress <= code["tension"]) & (stress >= -code["compression"])).all(axis=1) & (
            np.abs(u) <= 0.25
        ).all(axis=1)
    design = solve(prepare(document)).available
    assert (design.weight, design.optimality) == (pytest.approx((metal["density"] * A @ L)[passes].min()), "proven")


def test_a_bar_on_its_smallest_section_is_suggested_for_removal():
    (suggestion,) = solve(prepare(published("report-truss"))).available.suggestions
    assert "'middle'" in suggestion and "'verticals'" not in suggestion
