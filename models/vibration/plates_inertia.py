"""The consistent mass of a shell model: its walls, its stiffeners and the weights on it."""

import numpy as np
from scipy.linalg import LinAlgError, eigh

from ..batch import Array, scalar
from ..loads import GRAVITY, Loads
from ..plates.assembly import Terms
from ..plates.attachment import displacement
from ..plates.loading import Loading
from ..plates.model import ShellModel
from ..plates.ribs import Rib
from ..sparse import Matrix


def mass_matrix(model: ShellModel, weights: Loads, on_skin: float) -> Matrix:
    """`on_skin` is a mass on a panel's skin, kg/m²."""
    builder = model.builder()
    for wall in model.walls:
        strips = wall.family.strips
        shapes = wall.probe.local[:1].reshape(1, len(strips), len(wall.family.nodes), 3, -1)
        per_area = wall.wall.along(lambda stiffness: stiffness.areal_mass, model.splines.xi[None]).T
        builder.add_products(
            Terms.used((0,), shapes, model.section.columns[strips]), (per_area * wall.area)[None, None]
        )
        if on_skin and (is_skin := np.isin(strips, model.shell.member.skin_strips)).any():
            normal = shapes[:, :, :, 2:] * is_skin[:, None, None, None]
            builder.add_products(
                Terms.used((0,), normal, model.section.columns[strips]), on_skin * wall.area[None, None]
            )
    for rib in model.ribs:
        builder.add_block(rib.unknowns, _mass_of(rib) * (rib.follow.swapaxes(1, 2) @ rib.follow).sum(axis=0))
    for load in Loading(model.section, model.unknowns, weights).lumped:
        for axis in (0, 1):
            rows = model.unknowns.rows(load.xi, *displacement(load.on, axis))
            builder.add_springs(rows, np.abs(load.forces) / GRAVITY)
    return builder.matrix()


def with_stiffener_modes(model: ShellModel, mass: Matrix, squared: float, shape: Array) -> tuple[float, bool]:
    """The square of a mode's circular frequency once the stiffeners are free to vibrate, and whether they lead in it.

    The shell model has them follow its walls statically. This adds the lowest mode of each between walls that stand
    still, as in the component mode synthesis of Craig and Bampton.
    """
    if not model.ribs:
        return squared, False
    shape = shape.ravel() / np.sqrt(shape.ravel() @ (mass @ shape.ravel()))
    stiffnesses, masses = np.full(len(model.ribs) + 1, squared), np.eye(len(model.ribs) + 1)
    for index, rib in enumerate(model.ribs, 1):
        stiffness = rib.plate.held
        if model.held is not None:
            stiffness = stiffness - np.kron(np.eye(3), rib.work(model.held.displacement))
        (own,), mode = eigh(stiffness, subset_by_index=(0, 0))
        stiffnesses[index] = own / _mass_of(rib)
        coupling = np.sqrt(_mass_of(rib)) * mode[:, 0] @ (rib.follow @ shape[rib.unknowns]).ravel()
        masses[0, index] = masses[index, 0] = coupling
    try:
        inverse, mixes = eigh(masses, np.diag(stiffnesses))
    except LinAlgError:
        return 0.0, True
    return float(1 / inverse[-1]), bool(np.abs(mixes[:, -1]).argmax())


def _mass_of(rib: Rib) -> float:
    """Its functions are orthonormal over its area, so this is also the mass that goes with each."""
    return scalar(rib.plate.wall.stiffness.areal_mass) * float(rib.plate.area.sum())
