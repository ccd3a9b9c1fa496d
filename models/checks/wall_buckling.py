"""A batched estimate of the load at which a wall buckles, from the classical long-plate formulas.

Each wall is taken as simply supported along its junctions and as stressed everywhere as it is at the point
in question. That is usually 15-50 % below the truth, so it serves to warn and to screen, never as a result.
"""

import numpy as np

from ..batch import Array, column
from ..loads import Loads, Point, height_at, split
from ..walls import Wall, WallStiffness
from .nominal import NominalState, WallForces


def wall_buckling(state: NominalState) -> dict[str, Array]:
    """Load factors at the state's points, (n, points), for the flange and the web."""
    held_loads, scaled_loads = split(state.loads)
    plates = {name: _Plate(wall, state.grid.xi) for name, wall in state.member.walls.items()}
    scaled = _usage(state, plates, state.scaled, scaled_loads)
    held = _usage(state, plates, state.held, held_loads) if held_loads else dict.fromkeys(scaled, np.zeros(1))
    return {name: np.maximum(1 - held[name], 0) / np.maximum(scaled[name], 1e-300) for name in scaled}


class _Plate:
    """Buckling forces of a long plate times its width squared, N·m."""

    def __init__(self, wall: Wall, xi: Array) -> None:
        along, across, twist = (wall.along(lambda s, k=k: _relaxed(s)[k], xi) for k in range(3))  # type: ignore[misc]
        mean = np.sqrt(along * across)
        ratio = twist / mean
        self.compression = 2 * np.pi**2 * (mean + twist)
        self.bending = np.pi**2 * (13.4 * mean + 10.4 * twist)
        self.transverse = 2 * np.pi**2 * across
        self.point = 2.3 * np.pi**2 * np.sqrt(across * np.minimum(mean, (mean + twist) / 2))
        self.outstand = 12 * wall.along(lambda s: 1 / s.compliance[:, 5, 5], xi)
        self.shear = 4 * np.where(
            ratio <= 1,
            np.sqrt(mean * across) * (8.125 + 5.045 * ratio),
            np.sqrt(across * np.abs(twist)) * (11.7 + 1.46 / np.maximum(ratio, 1) ** 2),
        )
        # Bend-twist coupling favours one sense of shear over the other; take the weaker.
        self.shear = self.shear * (1 - wall.along(lambda s: (s.coupling(3, 5) + s.coupling(4, 5)) / 2, xi))


def _relaxed(stiffness: WallStiffness) -> tuple[Array, Array, Array]:
    """D11, D22 and D12 + 2 D66, each lessened by what skewed buckles gain from D16 and D26."""
    d = stiffness.bending
    twisting = d[:, 2, 2] - (d[:, 0, 2] ** 2 / d[:, 0, 0] + d[:, 1, 2] ** 2 / d[:, 1, 1]) / 2
    return d[:, 0, 0], d[:, 1, 1], d[:, 0, 1] + 2 * twisting


def _usage(state: NominalState, plates: dict[str, _Plate], forces: WallForces, loads: Loads) -> dict[str, Array]:
    """The loads over what each wall can take."""
    s, member, xi = state.section, state.member, state.grid.xi
    flange, web = plates["flange"], plates["web"]
    bending_strain = np.abs(forces.curvature) * s.depth / 2
    # A free end buckles at a little over half the load of the plate behind it.
    loose = sum(
        (xi == at) * (not end.deflection) for at, end in enumerate((member.supports.start, member.supports.end))
    )
    edge = 1 + 0.8 * np.asarray(loose)
    pressure = np.maximum(forces.strain + bending_strain, 0) * s.flange.stretching * s.width**2
    if member.webs == 1:
        on_flange = pressure / 4 / flange.outstand
    else:
        on_flange = edge * pressure / flange.compression + np.abs(forces.flange_shear) * s.width**2 / flange.shear / 2
    direct = edge * forces.strain * s.web.stretching / web.compression
    flexure = bending_strain * s.web.stretching / web.bending
    on_web = np.hypot(flexure, forces.web_shear / web.shear) + forces.web_transverse / web.transverse
    on_web = (on_web + np.maximum(direct, -flexure)) * s.depth**2
    for load in loads:
        if isinstance(load, Point):
            near = np.abs(xi - column(load.at)) * column(member.length) < s.depth / 2
            pushing = np.clip(0.5 + np.sign(column(load.value)) * height_at(load.height, s.depth) / s.depth, 0.1, 1)
            on_web = on_web + near * edge**2 * pushing * np.abs(column(load.value)) / member.webs * s.depth / web.point
    return {"flange": on_flange, "web": on_web}
