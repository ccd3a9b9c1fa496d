"""Chooses the elements along the member and the polynomials across each wall."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..batch import Array, scalar
from ..errors import InputError
from ..loads import Distributed, Loads, Point, Tip
from ..walls import Graded
from .shell import Shell, Strip
from .splines import DEGREE, Splines

_PER_HALF_WAVE = 1.6
_COARSEST = 10
_GROWTH = 0.6
# A stretch of wall is resolved unless its estimate is this far above the load: the estimate is not a strict bound.
MARGIN = 1.25
MAX_ELEMENTS = 2500


@dataclass(frozen=True, eq=False)
class Estimates:
    """Each wall's estimated local buckling factor at the points xi."""

    xi: Array
    factors: dict[str, Array]

    def at_risk(self, wall: str, load_factor: float, xi: Array) -> Array:
        return np.asarray(np.interp(xi, self.xi, 1 / np.maximum(self.factors[wall], 1e-300)) * MARGIN * load_factor > 1)


def skew_allowance(shell: Shell) -> float:
    """A factor on the resolution: strong bend-twist coupling makes buckles short and skewed, and corners singular."""
    coupling = max(scalar(strip.wall.stiffness.coupling(k, 5)) for strip in shell.strips for k in (3, 4))
    return 1 + 2 * max(coupling - 0.35, 0)


def degrees(shell: Shell, loads: Loads, refinement: float) -> dict[str, tuple[int, int, int]]:
    """Along, across and normal to each wall."""
    extra = round(3 * (refinement - 1))
    lines = [load for load in loads if isinstance(load, Distributed | Point)]
    # A load inside the web makes its transverse stress jump, and a point load makes it peak.
    sharp = any(isinstance(load, Point) or str(load.height) not in ("top", "bottom") for load in lines)
    web = (3, 5 if sharp else 3, 7)
    flange = (3, 2, 6) if shell.closed else (2, 2, 4)
    return {name: (a + extra, b + extra, c + extra) for name, (a, b, c) in (("web", web), ("flange", flange))}


def elements(shell: Shell, loads: Loads, estimates: Estimates | None, load_factor: float, refinement: float) -> Splines:
    """Short enough for a wall's buckles wherever it could buckle below `load_factor`, and at every disturbance."""
    smoothness = {0.0: 1, 1.0: 1} | dict.fromkeys(shell.at[1:-1].tolist(), DEGREE)
    points = [scalar(load.at) for load in loads if isinstance(load, Point)]
    for at in [*points, *(scalar(brace.at) for brace in shell.braces)]:
        if (
            min(abs(at - other) for other in smoothness) * shell.length
            > 0.05 * shell.width(shell.webs[0], np.array([at]))[0]
        ):
            smoothness[at] = DEGREE - 1
    marks = np.array(sorted(smoothness))
    near = np.geomspace(1e-5, 0.01, 25)
    xi = np.unique(np.clip(np.r_[np.linspace(0, 1, 401), np.add.outer(marks, np.r_[-near, 0, near]).ravel()], 0, 1))
    waves = {strip: _half_wave(shell, strip, xi) / shell.length / _PER_HALF_WAVE for strip in shell.strips}
    size = np.full(len(xi), 1 / _COARSEST)
    for strip, wave in waves.items():
        size = np.minimum(
            size, wave if estimates is None else np.where(estimates.at_risk(strip.name, load_factor, xi), wave, 1)
        )
    disturbed = np.minimum(size, np.min([waves[strip] for strip in shell.webs], axis=0))
    size = np.where(np.isin(xi, marks), 0.6 * disturbed, size)
    if any(isinstance(load, Tip) and load.corner is not None for load in loads):
        points.append(1.0)
    for at in points:
        size[np.argmin(np.abs(xi - at))] *= 0.4
    if isinstance(shell.strips[0].wall, Graded):
        size[0] = min(size[0], 0.005)
    size = np.minimum(
        np.minimum.accumulate(size - _GROWTH * xi) + _GROWTH * xi,
        np.minimum.accumulate((size + _GROWTH * xi)[::-1])[::-1] - _GROWTH * xi,
    )
    count = np.r_[0, np.cumsum(np.diff(xi) * 2 / (size[1:] + size[:-1]))] * refinement
    if count[-1] > MAX_ELEMENTS:
        raise InputError(
            "member.length",
            f"needs {count[-1]:.0f} elements along it and `plates` takes {MAX_ELEMENTS}; "
            'check the sizes and their units, or use theory = "beam"',
        )
    edges = [np.zeros(1)]
    for start, stop in pairwise(marks):
        low, high = np.interp([start, stop], xi, count)
        inner = np.linspace(low, high, int(np.ceil(high - low)) + 1)[1:-1]
        edges += [np.interp(inner, count, xi), np.full(smoothness[stop], stop)]
    return Splines(np.concatenate(edges))


def _half_wave(shell: Shell, strip: Strip, xi: Array) -> Array:
    """The shortest buckle to expect, m: that of a plate with clamped junctions under its worst stress pattern."""
    bending = strip.wall.stiffness.bending[0]
    ratio = 1.5 if shell.free_edge(strip) is not None else 0.5 if strip.name == "web" else 0.6
    return np.asarray(ratio * (bending[0, 0] / bending[1, 1]) ** 0.25 * shell.width(strip, xi))


def roughness(shape: Array, own_columns: list[Array]) -> tuple[float, float]:
    """How near a mode (splines, size) comes to what the elements and the polynomials can show; 1 is the limit.

    `own_columns` are each wall's normal functions, lowest order first.
    """
    weights = np.ones(shape.shape[1])
    for columns in own_columns:
        weights[columns] = 0.1 / np.arange(1, len(columns) + 1) ** 2
    moved = shape * weights
    # For a sine wave this is 2 - 2 cos(k h), which is 3 at one and a half elements a half-wave.
    along = np.linalg.norm(np.diff(moved, 2, axis=0)) / np.linalg.norm(moved) / 3
    energy = sum(float(np.sum(shape[:, columns] ** 2)) for columns in own_columns) + float(np.sum(moved**2))
    across = sum(float(np.sum(shape[:, columns[-1]] ** 2)) for columns in own_columns) / energy / 0.03
    return float(along), across
