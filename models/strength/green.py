"""The membrane strains at large displacements.

Green's strain is quadratic in the displacement and the curvatures stay linear, so the energy is a quartic. The linear
stiffness holds its quadratic part, and this module the rest. Arrays end in one axis of points: the walls' quadrature
points, station by station, and then one for each diaphragm. A `gradient` is (wall axis, xyz, points).
"""

from functools import cached_property

import numpy as np

from ..batch import Array
from ..plates.across import is_unsymmetric
from ..plates.assembly import Builder, Terms
from ..plates.model import ShellModel
from ..plates.wall_model import WallModel
from ..sparse import Matrix
from .diaphragms import diaphragms_of
from .grid import Grid

_TENSOR = [[0, 2], [2, 1]]


def strain(first: Array, second: Array) -> Array:
    """(εx, εy, γxy) of the product of two gradients, (3, points); a leading axis of each is summed over."""
    shape = (-1, *first.shape[-3:])
    dots = np.einsum("naip,nbip->abp", first.reshape(shape), second.reshape(shape))
    return np.array([dots[0, 0], dots[1, 1], dots[0, 1] + dots[1, 0]])


def pull(forces: Array, gradient: Array) -> Array:
    """Membrane forces (3, points) turned along a gradient, in its shape; a leading axis of each is summed over."""
    forces, gradient = forces.reshape(-1, *forces.shape[-2:]), gradient.reshape(-1, *gradient.shape[-3:])
    # The forces are stored as (Nx, Ny, Nxy), so these strides pick the two rows of their tensor.
    return np.array([np.einsum("nbp,nbip->ip", row, gradient) for row in (forces[:, ::2], forces[:, :0:-1])])


class Membranes:
    """`area` is each point's, m²; `axes` is the gradient of the undeformed position."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.model = grid, grid.model
        model, walls = self.model, self.model.walls
        self._diaphragms = diaphragms_of(grid)
        # By s and by x/L, from the unknowns of a section: (2, xyz, size, s).
        slopes = [wall.probe.dense(wall.probe.local[[1, 0]].swapaxes(0, 1), model.section.size) for wall in walls]
        self._across = np.ascontiguousarray(np.concatenate(slopes).transpose(1, 2, 3, 0))
        self._chain = self._joined([wall.surface.gradient[:, ::-1] for wall in walls], np.eye(2))
        self.axes = self._joined([np.array(wall.surface.axes) for wall in walls], np.eye(2, 3))
        self.area = self._joined(
            [grid.widths * model.splines.weights[:, None]], np.array([diaphragm.area for diaphragm in self._diaphragms])
        )
        self._per_length = self._joined([grid.widths], np.array([diaphragm.area for diaphragm in self._diaphragms]))
        of_diaphragms = np.reshape([diaphragm.stretching for diaphragm in self._diaphragms], (-1, 3, 3))
        self._stretching = self._joined([grid.abd[:3, :3]], of_diaphragms)
        self._coupled = [
            (wall, span) for wall, span in zip(walls, grid.spans, strict=True) if is_unsymmetric(wall.wall)
        ]
        self.stiffness = model.stiffness + _turned_bending(model)

    def gradient(self, displacement: Array) -> Array:
        by = np.empty((2, 3, len(self.area)))
        np.matmul(self.grid.along(displacement)[:2, None], self._across, out=self.on_walls(by))
        for point, diaphragm in enumerate(self._diaphragms, -len(self._diaphragms)):
            by[:, :, point] = diaphragm.gradient @ displacement.ravel()[diaphragm.unknowns]
        return np.asarray(np.einsum("adp,dip->aip", self._chain, by))

    def forces(self, strains: Array, displacement: Array | None = None) -> Array:
        """Membrane forces, (3, points), N/m. In unsymmetric walls the `displacement`'s curvature adds to them."""
        forces: Array = np.einsum("klp,lp->kp", self._stretching, strains)
        if self._coupled and displacement is not None:
            along = self.grid.along(displacement)
            for wall, span in self._coupled:
                coupling = self.grid.abd[:3, 3:, :, span]
                self.on_walls(forces)[..., span] += np.einsum("klxs,lxs->kxs", coupling, wall.strains(along)[3:])
        return forces

    def reaction(self, pulls: Array, quadratic: Array) -> Array:
        """The load vector of `pulls`, and of the moments that `quadratic` strains raise in unsymmetric walls."""
        by = np.einsum("adp,aip->dip", self._chain, pulls * self.area)
        along = np.zeros((3, self.grid.shape[0], self.model.section.size))
        along[:2] = (self.on_walls(by) @ self._across.swapaxes(2, 3)).sum(axis=1)
        for wall, span in self._coupled:
            terms, coupling = self._coupling(wall, span)
            weights = np.einsum("ktxs,kxs->txs", coupling, self.on_walls(quadratic * self.area)[..., span])
            for order, weight, shapes in zip(terms.orders, weights, terms.shapes[..., 0, :], strict=True):
                for own, shape, columns in zip(
                    np.split(weight, len(shapes), axis=1), shapes, terms.columns, strict=True
                ):
                    np.add.at(along[order].T, columns, shape.T @ own.T)
        vector = self.grid.spread(along)
        for point, diaphragm in enumerate(self._diaphragms, -len(self._diaphragms)):
            vector.ravel()[diaphragm.unknowns] += np.tensordot(by[:, :, point], diaphragm.gradient, 2)
        return vector

    def tangent(self, position: Array, forces: Array) -> Matrix:
        """The stiffness where the position has this gradient, and the membranes these forces."""
        builder, rates = self.model.builder(), self.rates(position)
        matrix = self._material(rates)
        matrix -= self._material(self.rates(self.axes))
        geometric = np.einsum("adp,aep->dep", self._chain, np.einsum("abp,bep->aep", forces[_TENSOR], self._chain))
        for direction in range(3):
            matrix[direction::3, direction::3] += geometric
        matrix *= self._per_length
        for terms, span in zip(self._terms, self.grid.spans, strict=True):
            builder.add_products(terms, self.on_walls(matrix)[..., span])
        for wall, span in self._coupled:
            turned = self.on_walls((rates - self.rates(self.axes)) * self._per_length)[..., span]
            _add_crossed(builder, _by_direction(wall), turned, *self._coupling(wall, span))
        for point, diaphragm in enumerate(self._diaphragms, -len(self._diaphragms)):
            gradient = diaphragm.gradient.reshape(6, -1)
            builder.add_block(diaphragm.unknowns, gradient.T @ matrix[:, :, point] @ gradient)
        return self.stiffness + builder.matrix()

    def on_walls(self, values: Array) -> Array:
        """A view of the walls' points side by side, (..., xi, s)."""
        return values[..., : len(self.area) - len(self._diaphragms)].reshape(*values.shape[:-1], *self.grid.shape)

    @cached_property
    def _terms(self) -> list[Terms]:
        return [_by_direction(wall) for wall in self.model.walls]

    def _joined(self, by_wall: list[Array], by_diaphragm: Array) -> Array:
        """From (..., xi, s) for the walls, and what broadcasts to (diaphragms, ...)."""
        walls = self.grid.joined(by_wall)
        diaphragms = np.moveaxis(np.broadcast_to(by_diaphragm, (len(self._diaphragms), *walls.shape[:-2])), 0, -1)
        return np.concatenate([walls.reshape(*walls.shape[:-2], -1), diaphragms], axis=-1)

    def rates(self, position: Array) -> Array:
        """Strain per unit derivative of the displacement, by s and then by x/L: (3, 2 · xyz, points)."""
        (a, b), (first, second) = self._chain[:, :, None], position
        return np.array([a * first, b * second, a * second + b * first]).reshape(3, 6, -1)

    def _material(self, rates: Array) -> Array:
        return np.asarray(np.einsum("kip,kjp->ijp", rates, np.einsum("klp,ljp->kjp", self._stretching, rates)))

    def _coupling(self, wall: WallModel, span: slice) -> tuple[Terms, Array]:
        """The membrane forces that an unsymmetric wall's curvatures raise: terms, and (3, terms, xi, s)."""
        (part,) = wall.parts
        return part.terms, np.einsum("klxs,ltxs->ktxs", self.grid.abd[:3, 3:, :, span], part.operator[3:])


def _turned_bending(model: ShellModel) -> Matrix:
    """The stiffness that linear curvatures lose once the section has twisted.

    A wall that has turned by θ shows only cos θ of its twist in the displacement normal to where it was. The other
    sin θ is in the displacement across it, which has next to no such curvature otherwise.
    """
    builder, xi = model.builder(), model.splines.xi[None]
    for wall in model.walls:
        if wall.family.is_flat:
            (by_x, _), (_, by_s) = wall.surface.gradient
            twisting = wall.wall.along(lambda part: 1 / part.compliance[:, 5, 5], xi).T
            terms = Terms.used((1,), wall.slopes.shapes[:1, :, :, 1:2], wall.slopes.columns)
            builder.add_products(terms, ((2 * by_x * by_s) ** 2 * twisting * wall.area)[None, None])
    return builder.matrix()


def _by_direction(wall: WallModel) -> Terms:
    """A wall's slopes with each direction as a term of its own."""
    shapes = wall.slopes.shapes.transpose(0, 3, 1, 2, 4)
    return Terms((0, 0, 0, 1, 1, 1), shapes.reshape(6, *shapes.shape[2:4], 1, -1), wall.slopes.columns)


def _add_crossed(builder: Builder, first: Terms, left: Array, second: Terms, right: Array) -> None:
    """Adds the product of two operators (3, terms, xi, s) on different terms of the same columns, and its transpose."""
    terms, count = (
        Terms([*first.orders, *second.orders], np.r_[first.shapes, second.shapes], first.columns),
        left.shape[1],
    )
    weights = np.zeros((len(terms.orders), len(terms.orders), *left.shape[2:]))
    weights[:count, count:] = np.einsum("kixs,kjxs->ijxs", left, right)
    builder.add_products(terms, weights + weights.swapaxes(0, 1))
