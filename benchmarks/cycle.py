"""The yardstick for large frames. A *cycle* is OpenSeesPy's time for one P-Δ analysis of each combination."""

import time

import numpy as np

from leansteel.solver import Design, Model
from leansteel.solver.analysis.loading import weight_pulls

SYSTEMS = ("BandSPD", "ProfileSPD", "SparseSYM", "UmfPack", "Mumps")
_SETTLED = 1e-6  # the last correction of the displacements, against the first


def cycle(model: Model, design: Design, systems: tuple[str, ...] = SYSTEMS) -> tuple[float, str]:
    """The seconds, and the solver that was quickest on the first combination. Building the model is not timed."""
    quickest = min(systems, key=lambda system: _analyse(model, design, system, 1)) if systems[1:] else systems[0]
    return _analyse(model, design, quickest, len(model.plain_loading)), quickest


def _analyse(model: Model, design: Design, system: str, combinations: int) -> float:
    import openseespy.opensees as ops

    structure, loading = model.structure, model.plain_loading
    sections = [design.groups[model.groups.names[g]].properties for g in model.group]
    _build(model, sections)
    ops.constraints("Transformation" if model.layout.floors else "Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("RelativeNormDispIncr", _SETTLED, 30)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.timeSeries("Constant", 1)
    weights, seconds = np.array([each["weight"] for each in sections]), 0.0
    for c in range(combinations):
        # Span loads go to the nodes, which only spares OpenSees some work.
        own = sum(np.outer(lumping @ weights, pull[c]) for lumping, pull in weight_pulls(structure, loading))
        ops.pattern("Plain", c + 1, 1)
        for node, load in enumerate((loading.nodal[c].reshape(-1, 6) + own).tolist(), 1):
            ops.load(node, *load)
        began = time.process_time()
        failed = ops.analyze(1)
        seconds += np.inf if failed else time.process_time() - began
        ops.remove("loadPattern", c + 1)
        ops.reset()
    return seconds


def _build(model: Model, sections: list[dict[str, float]]) -> None:
    import openseespy.opensees as ops

    structure = model.structure
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node, (place, fixed) in enumerate(zip(structure.coordinates, structure.restrained, strict=True), 1):
        ops.node(node, *place.tolist())
        if fixed.any():
            ops.fix(node, *fixed.astype(int).tolist())
    for floor in model.layout.floors:
        ops.rigidDiaphragm(3, *(np.roll(floor, len(floor) // 2) + 1).tolist())
    for i, section in enumerate(sections):
        E, ends = float(structure.E[i]), (structure.ends[i] + 1).tolist()
        major, minor = (int(structure.released[i, :, plane] @ [1, 2]) for plane in (0, 1))
        ops.geomTransf("PDelta", i + 1, *structure.axes[i, 2].tolist())
        given = section["A"], E, float(structure.G[i]), section["J"], section["Iy"], section["Ix"]
        ops.element("elasticBeamColumn", i + 1, *ends, *given, i + 1, "-releasez", major, "-releasey", minor)
