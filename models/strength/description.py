"""A path in words, and as load against deflection."""

import numpy as np

from ..batch import Array
from ..plates.assembly import Rows
from ..plates.model import ShellModel
from .continuation import Continuation, Ending, Path
from .imperfections import ACROSS, across_the_axis
from .result import Strength

HELD_LOADS_FAIL = "The held loads alone reach the imperfect member's strength, so that is 0."
_BEYOND_RANGE: dict[Ending, str] = {
    "rotation": "a wall turns by 30°",
    "bifurcation": "the member snaps into another shape",
    "unfinished": "the path is lost",
    # The first path is followed no further than a stiffener's own buckling load.
    "survived": "a stiffener buckles by itself",
}
_POINTS_PER_STEP = 8


def described(continuation: Continuation, path: Path, critical: float) -> Strength:
    """A figure that is only a safe one says so, and warns as well if it is below the `critical` factor."""
    model, end = continuation.membranes.model, path.end
    deflection, where = most_moved(model, end.displacement)
    warnings = [HELD_LOADS_FAIL] if model.held and not path.steps else []
    if reason := _BEYOND_RANGE.get(path.ending):
        detail = f"a safe figure, as the model's range ends where {reason}, {where}"
        if end.factor < critical:
            warnings.append(
                f"The nonlinear model's range ends where {reason}; strength is the load up to there, and safe."
            )
    elif path.ending == "material":
        detail = continuation.stresses.first_failure(continuation.strains(end))
    else:
        detail = f"limit point, {where}"
    return Strength(end.factor, detail, tuple(warnings), tuple(map(tuple, _points(path, deflection).tolist())))


def most_moved(model: ShellModel, displacement: Array) -> tuple[Rows, str]:
    """The deflection of the point that has moved most, along its way, and words on where it is."""
    moves = across_the_axis(model, displacement)
    sizes = np.linalg.norm(moves, axis=3)
    strip, station, place = most = np.unravel_index(sizes.argmax(), sizes.shape)
    xi, probe = model.splines.xi[[station]], model.section.probe(np.array([strip]), ACROSS[[place]])
    where = f"with most movement in the {model.shell.section.strips[strip].wall} near x/L = {xi[0]:.2f}"
    return model.unknowns.rows(xi, probe.columns, moves[most] / max(sizes[most], 1e-300) @ probe.moves), where


def _points(path: Path, deflection: Rows) -> Array:
    """(points, deflection and factor)."""
    points = [np.zeros((0, 2))]
    for index, step in enumerate(path.steps):
        terms = np.c_[[deflection.of(term)[0] for term in step.displacements], step.factors]
        arcs = np.linspace(0, step.length, _POINTS_PER_STEP + 1)[min(index, 1) :]
        points.append(arcs[:, None] ** np.arange(len(terms)) @ terms)
    return np.concatenate(points)
