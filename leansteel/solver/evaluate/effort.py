"""What each kind of work is taken to cost, in *nominal seconds*.

The optimizers budget by these and never by a clock, so that runs repeat. Each was fitted to profiles of the problems
in `benchmarks/` on one core of the machine in docs/benchmarks.md, and is good to a factor of about two.
"""

from leansteel.solver.analysis.lateral import shapes_of
from leansteel.solver.analysis.lateral_uneven import uneven_shapes_of
from leansteel.solver.analysis.stiffness import worth_sharing
from leansteel.solver.evaluate.rows import Rows
from leansteel.solver.model import Model

_ANALYSIS_CALL = 6e-4  # the overhead of one call, whatever its size
_ROUNDS = 6  # of iteration, in an analysis that is not linear
_FACTORING = 4e-11  # for each operation; and for each of the first 1e5, which run far below full speed:
_FACTORING_SMALL = 8e-10
_SHARED_FACTORING, _SHARED_ROUNDS = 5e-11, 5  # where the states share a matrix: with that which confirms them
_BASIC_FORCE, _SOLVING = 3e-8, 1e-9  # for each basic force of each state, and each entry of a factor that is used
_ROW_OF_FRAME, _ROW_OF_TRUSS = 9e-8, 2e-8
_ROW_OF_JOINT, _JOINTS_CALL = 6e-8, 0.002
_EIGENVALUE = 8e-8  # for each entry of the matrix of a panel that needs an eigenvalue routine
_UNEVEN = 3  # times that, where the depth varies or the flanges differ
_CRITICAL_FACTOR = 4.0  # times an analysis, for a limit on it
_LANCZOS_STEPS = 16  # typical, for a frequency
_CHECKS_CALL, _ADJOINT_CALL = 0.002, 6e-4  # for each plane of bending; the second for each state too
_GRADIENT_CALL = 0.002  # and as much again for each plane of bending


def shares_a_matrix(model: Model) -> bool:
    structure = model.structure
    return (
        structure.second_order
        and worth_sharing(model.assembly)
        and not (structure.tension_only.any() or structure.lifts)
    )


def analysing(model: Model) -> float:
    """For one more design in a batch, up to its forces."""
    structure, assembly, states = model.structure, model.assembly, len(model.states)
    if shares_a_matrix(model):
        return assembly.work * _SHARED_FACTORING + _SHARED_ROUNDS * (
            2 * states * len(model.group) * structure.basics * _BASIC_FORCE + 3 * assembly.entries * _SOLVING
        )
    matrices, rounds = (2 * states + 1, _ROUNDS) if structure.nonlinear else (1, 1)
    factoring = matrices * (assembly.work * _FACTORING + min(assembly.work, 1e5) * _FACTORING_SMALL)
    return factoring + rounds * states * (
        len(model.group) * structure.basics * _BASIC_FORCE + assembly.entries * _SOLVING
    )


def checking(rows: Rows) -> float:
    """For one more design in a batch, from its forces on."""
    model, panels = rows.model, rows.model.panels
    total = rows.count * (_ROW_OF_FRAME if model.structure.bent_planes else _ROW_OF_TRUSS)
    total += _ROW_OF_JOINT * len(rows.joints or ())
    if model.code.lateral:
        patterns, numbers = panels.patterns
        solved = model.spans.panel.begins & panels.solved
        slow = numbers[solved & ~panels.uneven & (panels.one_flange | (panels.height != 0) | model.spans.mixed)]
        entries = sum(shapes_of(patterns[i]).count ** 2 for i in slow)
        entries += _UNEVEN * sum(uneven_shapes_of(patterns[i]).count ** 2 for i in numbers[solved & panels.uneven])
        total += len(rows.strength.cases) / len(model.stretches) * _EIGENVALUE * entries
    if model.limits.least_frequency:
        each = 8 * _BASIC_FORCE * model.structure.basics * len(model.group) + model.assembly.entries * _SOLVING
        total += (_LANCZOS_STEPS + len(model.groups)) * each
    return total + _CRITICAL_FACTOR * (model.limits.least_factor is not None) * (
        1 + 5 * (not model.structure.nonlinear)
    ) * analysing(model)


def auditing(rows: Rows) -> float:
    """For one design under every state, given the `rows` of the usual ones. It depends much on its buckling modes."""
    return 3 * checking(rows) + 12 * analysing(rows.model)


def writing_up(rows: Rows) -> float:
    """For an available design, with its critical load factor and its next lighter sections."""
    model = rows.model
    return 2 * checking(rows) + 5e-4 * len(model.group) + 25 * _SHARED_FACTORING * model.assembly.work


def analysis_call(model: Model) -> float:
    """The overheads of evaluating one design, or one batch."""
    analysis = _ANALYSIS_CALL * (4 if model.structure.nonlinear else 1)
    frequency = _ANALYSIS_CALL * 3 * _LANCZOS_STEPS * bool(model.limits.least_frequency)
    return analysis * (1 + _CRITICAL_FACTOR * (model.limits.least_factor is not None)) + frequency + _checks_call(model)


def _checks_call(model: Model) -> float:
    """At second order, the checks' many small operations cost more than the analysis's."""
    joints = _JOINTS_CALL * bool(model.tube_joints)
    if not (model.structure.second_order and model.code.lateral):
        return joints
    return joints + _CHECKS_CALL * model.structure.planes * (1 + len(model.panels.patterns[0]) ** 0.5)


def linearizing(model: Model, evaluating: float) -> float:
    """For the gradients of one design."""
    structure = model.structure
    adjoints = _ADJOINT_CALL * (1 + structure.planes) * len(model.states) * structure.second_order
    overheads = _GRADIENT_CALL * (1 + structure.planes) * (1 + structure.nonlinear) + adjoints + 3 * _checks_call(model)
    return overheads + 2 * evaluating


def continuous_start(groups: int, evaluating: float) -> float:
    """Its iterations grow as the root of the number of groups. Each has gradients, and a dense projection."""
    return (15 + 4 * groups**0.5) * (0.003 + 8 * evaluating + 4e-9 * groups**3)


def predicting_swaps(candidates: int, rows: int, effects: int, frames: bool) -> float:
    """For checking each candidate on each row, and for the table of their effects."""
    return 4e-7 * candidates * rows * (5 if frames else 1) + 3e-8 * effects


def beam_level(excesses: int, designs: int) -> float:
    return 3e-5 + 4e-9 * excesses + 5e-8 * designs


def annealing(sweeps: int, groups: int, entries: int) -> float:
    """`entries` are the effects that one sweep adds up."""
    return (sweeps + 10) * (4e-5 * groups + 1.5e-9 * entries)


def linear_program(iterations: int, entries: int) -> float:
    return 8e-4 + 2e-7 * entries + iterations * (2e-5 + 3e-9 * entries)


def collapse_program(rows: int, self_weight: bool) -> float:
    return 4e-4 + 2e-5 * rows + 1e-3 * self_weight


def screening(analysis: float) -> float:
    """For analysing a design and looking at its plain forces, given the `analysis` alone."""
    return 1.3 * analysis + 2e-6


def sampling(groups: int) -> float:
    return 2e-3 * groups


def expanding(surpluses: int, designs: int) -> float:
    """For one block of an enumeration."""
    return 1e-4 + 6e-9 * surpluses + 5e-8 * designs
