"""The imperfections: a bow like the lowest global mode and a wave like the lowest local one, each of its worst sign."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, scalar
from ..design import Amplitude
from ..plates.model import ShellModel
from ..plates.shell import Shell
from .green import Membranes, strain
from .grid import Grid
from .overall import Mode, Overall

ACROSS = np.linspace(0, 1, 9)
# A sign is tried both ways unless it changes a buckling load, or the imperfection's own effect, by less than this.
_NEGLIGIBLE = 0.03
# Another global mode is tried as the bow up to this many times the lowest's load, unless it would stress the member
# less by this much. Amplification counts up to the last of these in that comparison.
_NEAR, _MILDER, _MOST_AMPLIFIED = 1.5, 0.8, 10


@dataclass(frozen=True, eq=False)
class Imperfection:
    """A mode's `shape` (splines, size), scaled so that its largest displacement is `size`, m."""

    factor: float
    shape: Array
    size: float


def bows(grid: Grid, imperfection: Amplitude, typical: float, most: int) -> list[Imperfection]:
    """The lowest global mode's first; none if the loads cannot buckle the member as a whole."""
    model, size = grid.model, scalar(imperfection.of(grid.model.shell.length))
    if not (size and model.spectrum):
        return []
    modes = [mode for mode in Overall(grid).modes(typical)[:most] if mode.factor < model.spectrum.ceiling]
    return [_scaled(mode, across_the_axis(model, mode.shape), size) for mode in modes]


def wave(model: ShellModel, mode: Mode, imperfection: Amplitude) -> Imperfection:
    """The wall that buckles is the one that leaves its plane most."""
    moves = across_the_axis(model, mode.shape)
    leaving = np.abs(np.einsum("wxsi,wi->wxs", moves, model.shell.frames[:, 2])).max(axis=2)
    strip, station = np.unravel_index(leaving.argmax(), leaving.shape)
    width = wall_width(model.shell, int(strip), model.shell.widths(model.splines.xi[[station]])[0])
    return _scaled(mode, moves, scalar(imperfection.of(width)))


def could_be_worse(grid: Grid, rival: Imperfection, lowest: Imperfection, found: float) -> bool:
    """Whether a bow like a higher global mode could bring the strength below `found`, that with the lowest mode."""

    def stressing(bow: Imperfection) -> float:
        amplification = found / max(bow.factor - found, found / _MOST_AMPLIFIED)
        return float(np.abs(grid.strains(bow.shape)[0]).max() * amplification)

    is_near = found > 0 and rival.factor < _NEAR * max(lowest.factor, found)
    return is_near and stressing(rival) > _MILDER * stressing(lowest)


def signs(
    membranes: Membranes, imperfection: Imperfection, imperfections: list[Imperfection], typical: float
) -> tuple[float, ...]:
    """The signs of one of the `imperfections` that could be the worst, the likelier first.

    A sign matters through the odd terms of the energy, or where the section is stressed more on one side. That of a
    second imperfection always may, since its stresses add to the first one's or take from them. `typical` is a load
    factor near the strength.
    """
    grid, model, gradient = membranes.grid, membranes.model, membranes.gradient(imperfection.shape)
    stretch = strain(membranes.axes, gradient)
    forces = membranes.forces(stretch, imperfection.shape) * membranes.area

    def energy(shape: Array) -> float:
        return float(np.vdot(shape, model.stiffness @ shape))

    # Each is positive if this sign does harm: it softens a mode, or the loads bend the member its way.
    harms = [
        -np.vdot(forces, strain(*[membranes.gradient(other.shape)] * 2)) / energy(other.shape)
        for other in imperfections
    ]
    pushed = (model.scaled_geometric @ imperfection.shape) * imperfection.factor
    harms.append(
        np.vdot(pushed, grid.displacement(model.held) + typical * model.scaled.displacement)
        / energy(imperfection.shape)
    )
    bent = (np.abs(grid.strains(imperfection.shape)[3]) * model.shell.thicknesses[grid.probe.strips]).max() / 2
    lopsided = abs(stretch[0].max() + stretch[0].min()) / (np.abs(stretch[0]).max() + bent)
    likelier = float(np.copysign(1, sum(harms)))
    is_open = lopsided > _NEGLIGIBLE or min(max(harms), -min(harms)) > _NEGLIGIBLE
    return (likelier, -likelier) if is_open or imperfection is not imperfections[0] else (likelier,)


def _scaled(mode: Mode, moves: Array, size: float) -> Imperfection:
    return Imperfection(mode.factor, mode.shape * size / np.linalg.norm(moves, axis=3).max(), size)


def across_the_axis(model: ShellModel, shape: Array) -> Array:
    """(strips, xi, s, xyz)."""
    shell, xi = model.shell, model.splines.xi
    moves, axis = model.displacements(shape, xi, ACROSS), shell.axis[shell.segment(xi)][:, None]
    return np.asarray(
        moves - axis * np.sum(moves * axis, axis=3, keepdims=True) / np.sum(axis**2, axis=2, keepdims=True)
    )


def wall_width(shell: Shell, strip: int, widths: Array) -> float:
    """The b of a relative imperfection, from the strips' widths. That of a round tube is its radius."""
    return float(widths[_whole_wall(shell, strip)].sum() / (1 if shell.section.radius is None else 2 * np.pi))


def _whole_wall(shell: Shell, strip: int) -> list[int]:
    """The strips that count as one wall with this one: the facets of a curve, or the two outstands of a flange."""
    section, run = shell.section, next(run for run in shell.plates if strip in run)
    if shell.free_edges[strip] is None:
        return run
    ways, root = section.spans[0] / section.widths[0, :, None], section.ends[int(shell.free_edges[strip] == 0), strip]
    in_line = [other for other in section.meeting[root] if np.isclose(abs(ways[other] @ ways[strip]), 1)]
    return sorted({*run, *(other for other in in_line if shell.free_edges[other] is not None)})
