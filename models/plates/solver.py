"""Buckling by the `plates` theory: one design at a time, at a resolution that it sets and checks itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..batch import Array, batch_size, one, scalar
from ..beam.solver import solve_beam
from ..checks.failure import failure_factor
from ..checks.nominal import NominalState, has_nominal_state
from ..checks.wall_buckling import wall_buckling
from ..design import Settings
from ..loads import Loads, Point, Tip, split
from ..members import Beam, Tube
from ..solution import HELD_LOADS_BUCKLE, SHEAR_MATTERS, SHEAR_NOTICEABLE, Solution
from .across import SectionBasis
from .eigen import Modes
from .model import ShellModel
from .naming import ModeName, ModeNamer
from .resolution import Estimates, degrees, elements, roughness, skew_allowance
from .shell import Shell

UNRESOLVED = "The buckle is finer than the model resolves, so the load may be overstated. Raise solver.refinement."
_REFINEMENTS = 3
# A buckle loses up to about two thirds of the greatest loss, and a first-order correction may miss half of that.
_UNCORRECTED = 1 / 3
_OUTPUT_STATIONS = np.array([0.2, 0.4, 0.6, 0.8, 1.0])


@dataclass(frozen=True, eq=False)
class Buckled:
    model: ShellModel
    modes: Modes | None
    resolved: bool

    def shape(self, mode: int = 0) -> Array:
        """(splines, size)."""
        shapes = self.modes.shapes if self.modes else np.zeros((0, 0))
        return np.asarray(shapes[mode]).reshape(self.model.splines.count, -1)


def buckle(member: Beam | Tube, loads: Loads, settings: Settings, frame_elements: bool = False) -> Buckled:
    """One design. `frame_elements` is the paper's section: one interior node on each edge."""
    shell = Shell.of(member)
    estimates, likely, expected = _expectations(member, loads)
    along = across = settings.refinement * skew_allowance(shell)
    splines = elements(shell, loads, estimates, expected, along)
    for attempt in range(_REFINEMENTS + 1):
        section = SectionBasis.of(shell, None if frame_elements else degrees(shell, loads, across))
        model = ShellModel(shell, loads, section, splines)
        modes = model.buckle(settings.modes, likely)
        if modes is None or not len(modes.factors):
            return Buckled(model, modes, True)
        last = min(settings.modes, len(modes.factors)) - 1
        normal = [basis.columns[-basis.counts[2] :] for basis in section.strips]
        short, sharp = roughness(modes.shapes[last].reshape(splines.count, -1), normal)
        # A load above what was expected puts more of the walls at risk.
        needed = (
            elements(shell, loads, estimates, modes.factors[last], along) if modes.factors[last] > expected else splines
        )
        settled = short <= 1 and needed.count <= 1.1 * splines.count
        if frame_elements and settled:
            return Buckled(model, modes, True)
        if (settled and sharp <= 1) or attempt == _REFINEMENTS:
            break
        expected, likely = max(expected, modes.factors[last]), 0.97 * modes.factors[0]
        along, across = along * (1.5 if short > 1 else 1), across + (sharp > 1) * 2 / 3
        splines = elements(shell, loads, estimates, expected, along)
    return Buckled(model, modes, settled and sharp <= 1)


def solve_plates(member: Beam | Tube, loads: Loads, settings: Settings, frame_elements: bool = False) -> Solution:
    size = batch_size((member, loads))
    factors: dict[str, Array] = {}
    resolved, thick, details = np.ones(size, dtype=bool), np.zeros(size, dtype=bool), []
    for row in range(size):
        single, own_loads = one((member, loads), row)
        buckled = buckle(single, own_loads, settings, frame_elements)
        names, found = _named(buckled)
        for kind in dict.fromkeys(name.kind for name in names):
            kept = [factor for name, factor in zip(names, found, strict=True) if name.kind == kind][: settings.modes]
            factors.setdefault(kind, np.full((size, settings.modes), np.inf))[row, : len(kept)] = kept
        resolved[row] = buckled.resolved
        thick[row] = _shear_doubt(buckled, names) > SHEAR_NOTICEABLE
        details.append(
            {"mode_detail": names[0].detail, "wall": names[0].wall} | _static_results(buckled.model, single, settings)
        )
    lowest = Solution(factors).load_factor
    return Solution(factors, {UNRESOLVED: ~resolved, SHEAR_MATTERS: thick, HELD_LOADS_BUCKLE: lowest == 0}, details)


def _expectations(member: Beam | Tube, loads: Loads) -> tuple[Estimates | None, float, float]:
    """The walls' estimates, a load factor likely to be below the true one, and one likely to be above."""
    if not isinstance(member, Beam) or not has_nominal_state(member, loads):
        return None, 0.0, np.inf
    state = NominalState(member, loads, 41)
    local = {name: factors[0] for name, factors in wall_buckling(state).items()}
    weakest = min(float(factors.min()) for factors in local.values())
    rigid = scalar(solve_beam(member, loads, Settings()).load_factor)
    likely = min(weakest, 0.6 * rigid) if weakest < rigid else 0.0
    return Estimates(state.grid.xi[0], local), likely, min(rigid, 2 * weakest, 1e300)


def _named(buckled: Buckled) -> tuple[list[ModeName], list[float]]:
    if buckled.modes is None:
        return [ModeName("held-loads", "")], [0.0]
    if not len(buckled.modes.factors):
        return [ModeName("none", "")], [np.inf]
    namer, factors = ModeNamer(buckled.model), buckled.modes.factors.tolist()
    return [namer.name(buckled.shape(i)) for i in range(len(factors))], factors


def _shear_doubt(buckled: Buckled, names: list[ModeName]) -> float:
    """The share of the lowest load that transverse shear may still take."""
    model, factors = buckled.model, buckled.modes.factors.tolist() if buckled.modes else []
    if not factors:
        return 0.0
    walls = model.greatest_shear_loss(factors[0]) * (_UNCORRECTED if model.shear_deformable else 1)
    local = [
        walls + _edge_loss(model.shell, name.wall) - (factor / factors[0] - 1)
        for name, factor in zip(names, factors, strict=True)
        if name.kind == "local"
    ]
    return max([walls, *local])


def _edge_loss(shell: Shell, wall: str) -> float:
    """The share of an outstand that lies in its free edge's boundary layer, √(D66 / shear stiffness) wide."""
    for strip in shell.strips:
        if strip.name == wall and shell.free_edge(strip) is not None:
            layer = np.sqrt(strip.wall.stiffness.abd[0, 5, 5] * strip.wall.shear_flexibility[0, 0])
            return float(layer / shell.width(strip, shell.at).max())
    return 0.0


def _static_results(model: ShellModel, member: Beam | Tube, settings: Settings) -> dict[str, Any]:
    """Under the loads as given. Stresses leave out the peaks within one depth of a concentrated load."""
    shell, xi = model.shell, model.splines.xi
    states = [model.scaled, *([model.held] if split(model.loads)[0] else [])]
    displacement = np.sum([state.displacement for state in states], axis=0)
    stations = np.r_[xi, 0.5, 0, 1]
    centre = model.line_displacements(displacement, stations)[:, shell.junctions].mean(axis=1)
    axis = shell.axis[shell.segment(stations)]
    deflection = float((np.linalg.norm(np.cross(centre, axis), axis=1) / np.linalg.norm(axis, axis=1)).max())
    # A straight column only shortens; what is left across it is rounding.
    results: dict[str, Any] = {"deflection": deflection if deflection > 1e-6 * np.abs(centre).max() else 0.0}
    if shell.closed:
        results["displacements"] = model.line_displacements(displacement, _OUTPUT_STATIONS).tolist()
    sharp = [scalar(load.at) for load in model.loads if isinstance(load, Point)]
    sharp += [1.0 for load in model.loads if isinstance(load, Tip) and load.corner is not None]
    reach = np.minimum(shell.width(shell.webs[0], xi) / shell.length, 0.2 / max(len(sharp), 1))
    smooth = (model.splines.weights > 0) & np.all(np.abs(np.subtract.outer(sharp, xi)) > reach, axis=0)
    results["wall_stresses"] = {}
    failure = np.inf
    for name, wall in member.walls.items():
        own = [i for i, strip in enumerate(shell.strips) if strip.name == name]
        forces = np.concatenate(
            [np.sum([state.forces[i] for state in states], axis=0)[:, smooth].reshape(3, -1) for i in own], axis=1
        )
        stresses = np.c_[forces.min(axis=1), forces.max(axis=1)] / scalar(wall.stiffness.thickness)
        results["wall_stresses"][name] = dict(zip(("axial", "transverse", "shear"), stresses.tolist(), strict=True))
        if not has_nominal_state(member, model.loads):
            held, scaled = (
                np.concatenate([state.strains[i][:, smooth].reshape(6, -1).T for i in own])[None]
                for state in (model.held, model.scaled)
            )
            failure = min(failure, scalar(failure_factor(wall, held, scaled, settings)))
    return results | ({"failure_factor": failure} if np.isfinite(failure) else {})
