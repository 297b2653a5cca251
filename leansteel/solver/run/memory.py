"""How much memory a run will take, so that one which cannot fit is refused before it starts."""

from leansteel.solver.analysis.stiffness import KEPT_ENTRIES
from leansteel.solver.errors import invalid
from leansteel.solver.evaluate import effort
from leansteel.solver.model import Model

# Bytes, fitted to the peaks of the runs in docs/benchmarks.md.
_AT_REST = 230e6
_EACH_ELEMENT = 60e3  # the model, and its part in two results
_EACH_STRETCH = 800  # under each state of an audit
_FACTORS = 5.0  # that are held at once, where the states share a matrix
_ANALYSES = 2  # that are held at once, where each state has its own


def memory_needed(model: Model) -> dict[str, float]:
    """In megabytes, by what takes it."""
    states, entries = len(model.usual_states) + len(model.opposed), model.assembly.entries
    own = model.structure.nonlinear and not effort.shares_a_matrix(model)
    factors = max(_FACTORS * entries, _ANALYSES * min(states * entries, KEPT_ENTRIES) * own)
    parts = {
        "members": _AT_REST + _EACH_ELEMENT * len(model.group),
        "combinations": _EACH_STRETCH * states * len(model.stretches),
        "matrices": 8 * factors,
    }
    return {name: size / 2**20 for name, size in parts.items()}


def require_memory(model: Model, megabytes: float) -> None:
    """Raises `InvalidProblem`, with what to reduce."""
    parts = memory_needed(model)
    if (needed := sum(parts.values())) <= megabytes:
        return
    opening = f"This job needs about {round(needed, -1):,.0f} MB of memory, and this service allows {megabytes:,.0f}."
    if (spare := megabytes - needed + parts["combinations"]) > parts["combinations"] / len(model.plain_loading):
        most = int(len(model.plain_loading) * spare / parts["combinations"])
        advice = f"Reduce its {len(model.plain_loading)} combinations to about {most}, or size the structure in parts."
        raise invalid("/combinations", f"{opening} {advice}")
    most = int(round(len(model.group) * megabytes / needed, -1))
    advice = f"Size the structure in parts of about {most:,} members, counting each length between nodes."
    raise invalid("/members", f"{opening} {advice}")
