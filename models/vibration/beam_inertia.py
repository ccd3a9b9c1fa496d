"""The consistent mass of a Vlasov beam, with Rayleigh's rotary inertia.

A point (y, z) from the axis moves by v - z θ along y, by w + y θ along z, and by -y v' - z w' along x.
"""

import numpy as np

from ..batch import Array, column, one
from ..beam.assembly import Mesh
from ..beam.axis import Axis
from ..beam.forms import Form
from ..beam.loading import cross_loads
from ..geometry.rigidities import ZERO, trimmed
from ..geometry.section import cross
from ..loads import GRAVITY, Loads, actions_of
from ..member import Member
from ..supports import Stiffener

_PLACES, _SIMPSON = np.array([0, 0.5, 1]), np.array([1, 4, 1]) / 6


def mass_form(mesh: Mesh, axis: Axis, weights: Loads) -> Form:
    """Twice the kinetic energy per unit circular frequency squared: of the walls, the stiffeners and the weights."""
    form, section, member = Form(), axis.section, axis.section.member
    by_strip, places = section.by_strip(lambda wall: wall.areal_mass) * section.widths, section.functions(_PLACES)
    masses = by_strip[:, :, None] * _SIMPSON[:, None]
    y, z = (places[name][..., None] * scale[:, None, None] for name, scale in zip("yz", section.scales, strict=True))
    total = by_strip.sum(axis=1)
    centre_y, centre_z = ((masses * own).sum(axis=(1, 2)) / total for own in (y, z))
    y, z = y - centre_y[:, None, None], z - centre_z[:, None, None]
    yy, zz, yz = ((masses * product).sum(axis=(1, 2)) / total for product in (y * y, z * z, y * z))
    _add_section(form, axis, total * mesh.dx, (centre_y, centre_z), (yy, zz, yz))
    for stiffener, area in zip(member.stiffeners, member.stiffener_areas, strict=True):
        mass = column(stiffener.wall.stiffness.areal_mass * area) * mesh.grid.at(stiffener.at)
        _add_section(form, axis, mass, *_of_stiffener(member, stiffener))
    for load in cross_loads(mesh, axis, actions_of(weights)):
        mass = np.abs(load.line * mesh.dx + load.lumped) / GRAVITY
        _add_section(form, axis, mass, (load.y, load.z), (ZERO, ZERO, ZERO))
    return form


def _add_section(form: Form, axis: Axis, mass: Array, centre: tuple[Array, Array], spread: tuple[Array, ...]) -> None:
    """Masses, kg, about their `centre` (y, z). `spread` has the means of y², z² and y z from there, m²."""
    (y, z), (yy, zz, yz) = axis.arms(*centre), spread
    for key in "vw":
        form.add(key, key, mass)
    form.add("t", "t", mass * (y**2 + z**2 + yy + zz))
    form.add_both("v", "t", -mass * z)
    form.add_both("w", "t", mass * y)
    form.add("v'", "v'", mass * yy)
    form.add("w'", "w'", mass * zz)
    form.add_both("v'", "w'", mass * trimmed(yz, axis.section.size**2))


def _of_stiffener(member: Member, stiffener: Stiffener) -> tuple[tuple[Array, Array], tuple[Array, ...]]:
    """The centre and the spread of the section's convex hull, which it fills."""
    corners = member.outline(column(stiffener.at))[:, 0, one(member.section, 0).hull()]
    following = np.roll(corners, -1, axis=1)
    # Triangles from the origin, each integrated exactly at the middles of its sides.
    areas = np.tile(cross(corners, following), 3)
    middles = np.concatenate([corners, following, corners + following], axis=1) / 2

    def mean(values: Array) -> Array:
        return column((areas * values).sum(axis=1) / areas.sum(axis=1))

    y, z = middles[..., 0], middles[..., 1]
    centre = mean(y), mean(z)
    y, z = y - centre[0], z - centre[1]
    return centre, (mean(y * y), mean(z * z), mean(y * z))
