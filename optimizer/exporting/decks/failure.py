"""How near each ply is to failing, from the strains that CalculiX prints."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.batch import Array, scalar
from ...models.design import Criterion
from ...models.geometry.places import bearers
from ...models.loads import actions_of
from ...models.materials import Isotropic, Material
from ...models.walls.base import unrotated
from .calculix import ShellError, Table
from .model import ShellModel
from .parts import Part

# The most of the length that is left out at a fork.
_MOST_LEFT_OUT = 0.25


@dataclass(frozen=True)
class Usage:
    """The highest stress over the strength, and where that is."""

    share: float
    detail: str


class Plies:
    """A model's plies, but for those that stand where its stresses are those of the mesh more than of the member."""

    def __init__(self, model: ShellModel) -> None:
        self._model = model
        self._counted = [_is_counted(model, part) for part in model.parts]

    def usage(self, table: Table) -> Usage:
        worst = Usage(0.0, "")
        for part, counted, strains in zip(self._model.parts, self._counted, self.strains(table), strict=True):
            for index, lamina in enumerate(part.stack):
                for material in lamina.materials:
                    shares = usage(material, strains[:, :, index], self._model.design.settings.criterion)
                    shares = shares.max(axis=(2, 3)) * counted
                    if shares.max() > worst.share:
                        node = part.nodes.reshape(shares.size, -1)[shares.argmax(), -1 if part.strip is None else 4]
                        worst = Usage(float(shares.max()), self._detail(part, material, node))
        return worst

    def strains(self, table: Table) -> Iterator[Array]:
        """For each part, (along, across, laminae, faces, points, 3): ε1, ε2 and γ12, out to the part's edges."""
        rows, first = table.numbers(6)[:, [2, 3, 5]] * [1, 1, 2], 0
        shapes = [(*p.nodes.shape[:2], len(p.stack), _levels(p), p.nodes.shape[2] // 2) for p in self._model.parts]
        if len(rows) != np.prod(shapes, axis=1).sum():
            raise ShellError("this CalculiX prints other integration points than version 2.20 does")
        for part, shape in zip(self._model.parts, shapes, strict=True):
            inside = rows[first : (first := first + int(np.prod(shape)))].reshape(*shape, 3)
            faces = np.einsum("fg,aclgpk->aclfpk", _to_ends(_levels(part)), inside)
            yield faces if part.strip is None else _to_edges(faces)

    def _detail(self, part: Part, material: Material, node: int) -> str:
        mesh, what = self._model.mesh, "yields" if isinstance(material, Isotropic) else "fails"
        if part.strip is None:
            wall, xi = "a stiffener", self._model.points[node, 0] / scalar(mesh.member.length)
        else:
            wall, xi = f"the {mesh.member.section.strips[part.strip].wall}", mesh.xi[node // mesh.numbers.shape[1]]
        return f"{material.name} {what} in {wall}, near x/L = {xi:.2f}"


def usage(material: Material, strains: Array, criterion: Criterion) -> Array:
    """One over what the strains (..., 3), in the material's axes, may be multiplied by before it fails."""
    along, across, shear = np.moveaxis(strains @ unrotated(material)[0], -1, 0)
    if isinstance(material, Isotropic):
        von_mises = np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)
        return np.asarray(von_mises / scalar(material.yield_strength or np.inf))
    if material.strain_limits and (criterion == "max-strain" or not material.strength):
        return np.asarray((np.abs(strains) / [scalar(limit) for limit in material.strain_limits]).max(axis=-1))
    xt, xc, yt, yc, s = map(scalar, material.strength or (np.inf,) * 5)
    if criterion == "max-strain":
        plain = strains * [scalar(modulus) for modulus in (material.E1, material.E2, material.G12)]
        return np.asarray(np.maximum(plain / [xt, yt, s], -plain / [xc, yc, s]).max(axis=-1))
    first, second = along / np.sqrt(xt * xc), across / np.sqrt(yt * yc)
    linear = (along * (1 / xt - 1 / xc) + across * (1 / yt - 1 / yc)) / 2
    return np.asarray(linear + np.sqrt(linear**2 + first**2 - first * second + second**2 + (shear / s) ** 2))


def _levels(part: Part) -> int:
    """How many Gauss points CalculiX has through each lamina."""
    return 3 if part.strip is None and len(part.stack) == 1 else 2


def _to_ends(count: int) -> Array:
    """Takes a straight line's values at the Gauss points of an interval to its ends, (2, count)."""
    return np.asarray(np.vander([-1, 1]) @ np.linalg.pinv(np.vander(np.polynomial.legendre.leggauss(count)[0], 2)))


def _to_edges(faces: Array) -> Array:
    """With the points next to each edge of a part moved out onto it."""
    # CalculiX counts an element's points along the member first.
    grid = faces.reshape(*faces.shape[:4], 2, 2, 3).copy()
    for elements, points in ((0, 5), (1, 4)):
        view = np.moveaxis(grid, (elements, points), (0, 1))
        first, last = (np.tensordot(_to_ends(2)[end], view[end], 1) for end in (0, -1))
        view[0, 0], view[-1, 1] = first, last
    return grid.reshape(faces.shape)


def _is_counted(model: ShellModel, part: Part) -> Array:
    """For each element, that it lies half a depth or more from a fork, and from any load that has no bearing."""
    mesh, member = model.mesh, model.mesh.member
    centres, length = model.points[part.nodes].mean(axis=2), scalar(member.length)
    counted = np.ones(centres.shape[:2], dtype=bool)

    def reach(xi: float) -> float:
        return min(float(np.ptp(member.outline(np.array([[xi]]))[0, 0, :, 1])) / 2, _MOST_LEFT_OUT * length)

    for row, end in zip((0, -1), member.ends.values(), strict=False):
        if (end.deflection or end.lateral_deflection or end.twist) and not (end.rotation and end.lateral_rotation):
            counted &= np.abs(centres[..., 0] - mesh.points[row, 0, 0]) > reach(mesh.xi[row])
    actions = actions_of(model.design.cases[model.case])
    for point in (own for own in actions.points if own.bearing is None and scalar(own.value)):
        at = scalar(point.at)
        for bearer in bearers(member, np.array([at]), point.height, point.offset):
            spot = mesh.spot(bearer.strip[0], at, bearer.s[0])
            counted &= np.linalg.norm(centres - list(spot.values()) @ model.points[list(spot)], axis=2) > reach(at)
    for corner in actions.corners:
        counted &= np.linalg.norm(centres - mesh.points[-1, corner], axis=2) > reach(1.0)
    return counted
