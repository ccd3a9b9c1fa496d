"""Soltani, Atoufi, Mohri, Dimitri and Tornabene (2021): Eq. 23 by differential quadrature.

As in `beam`, the unknowns are v/L, w/L and the twist, as functions of x/L.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ..batch import Array, batch_size, column, take
from ..beam.forms import Form
from ..beam.short_wave import short_wave_limit
from ..beam.solver import column_solution
from ..design import Settings
from ..loads.actions import Thrust
from ..pencil import Estimate, general_factors, refine
from ..solution import Solution
from ..walls import Graded
from .i_section import PaperBeam, Section, Strip, above_centroid

COARSE_GRID = "Fewer than 10 grid points can overstate the load by several per cent."


@dataclass(frozen=True, eq=False)
class _PaperSection(Section):
    @cached_property
    def warping_rigidity(self) -> Array:
        return self.flange_warping_rigidity


@cache
def quadrature(points: int) -> tuple[Array, list[Array]]:
    """Chebyshev-Gauss-Lobatto points (Eq. 25), and derivatives 0 to 4 (Eq. 27-29) at the inner ones.

    The matrices are (points - 4, points - 4): f = f'' = 0 at the ends gives the two outer values at each end.
    """
    xi = (1 - np.cos(np.pi * np.arange(points) / (points - 1))) / 2
    gaps = 4 * (xi[:, None] - xi) + np.eye(points)
    products = gaps.prod(axis=1)
    first = 4 * products[:, None] / (gaps * products)
    np.fill_diagonal(first, 0)
    np.fill_diagonal(first, -first.sum(axis=1))
    derivatives = [np.linalg.matrix_power(first, order) for order in range(5)]
    ends, outer = np.r_[derivatives[0][[0, -1]], derivatives[2][[0, -1]]], [0, 1, -2, -1]
    extend = np.eye(points)[:, 2:-2]
    extend[outer] = -np.linalg.solve(ends[:, outer], ends[:, 2:-2])
    return xi, [first, *((matrix @ extend)[2:-2] for matrix in derivatives)]


def solve_column(member: PaperBeam, load: Thrust, settings: Settings) -> Solution:
    is_central = not any(above_centroid(height, np.ones((1, 1))).any() for height in load.eccentricity)
    kinds = ({"v": "flexural", "t": "torsional"} if is_central else {"vt": "flexural-torsional"}) | {
        "w": "flexural-major"
    }
    size = batch_size((member, load))

    def estimate(rows: Array, points: int) -> Estimate:
        pencils = _pencils(*take((member, load), rows), points)
        return {kind: general_factors(*pencils[key], settings.modes) for key, kind in kinds.items()}, np.zeros(1)

    factors, _ = refine(estimate, size, [(settings.grid_points, max(1, 200_000 // settings.grid_points**2))], 0)
    limits = _limits(member, load, kinds) if np.any(member.nonlocal_mu) else {}
    return column_solution(factors, limits, {COARSE_GRID: np.array([settings.grid_points < 10])})


def _section(member: PaperBeam, xi: Array) -> Section:
    flange, web = (Strip.free_edged(wall, xi) for wall in (member.flange, member.web))
    return _PaperSection(member.depths(xi), member.widths(xi), flange, web)


def _end_moments(member: PaperBeam, load: Thrust) -> list[Array]:
    depths = member.depths.sizes
    return [column(load.value) * above_centroid(load.eccentricity[end], depths[:, [end]]) for end in (0, -1)]


def _limits(member: PaperBeam, load: Thrust, kinds: dict[str, str]) -> dict[str, Array]:
    xi = np.linspace(0, 1, 201)[None]
    section, (start, end), mu = _section(member, xi), _end_moments(member, load), column(member.nonlocal_mu)
    stiffness, loss = Form(), Form()
    for key, rigidity, lever in (
        ("v''", section.minor_rigidity, 1),
        ("w''", section.major_rigidity, 1),
        ("t''", section.warping_rigidity, section.polar_radius_squared),
    ):
        stiffness.add(key, key, rigidity)
        loss.add(key, key, mu * column(load.value) * lever)
    loss.add_both("v''", "t''", mu * (start + (end - start) * xi))
    return {kind: short_wave_limit(stiffness, loss, fields) for fields, kind in kinds.items()}


def _pencils(member: PaperBeam, load: Thrust, points: int) -> dict[str, tuple[Array, Array]]:
    all_xi, (first, *d) = quadrature(points)
    xi, length = all_xi[None, 2:-2], column(member.length)
    mu = column(member.nonlocal_mu) / length**2
    start, end = _end_moments(member, load)
    axial, moment, shear = column(load.value), (start + (end - start) * xi) * length, (end - start) * length

    def operator(*coefficients: Array | float) -> Array:
        """Σ coefficient_k · (k-th derivative), (n, m, m)."""
        return np.asarray(sum(np.atleast_2d(c)[:, :, None] * d[k] for k, c in enumerate(coefficients)))

    def slopes(name: str) -> list[Array]:
        return _with_slopes(member, name, xi)

    def bending(name: str) -> Array:
        rigidity, slope, curvature = slopes(name)
        return operator(0, 0, curvature, 2 * slope, rigidity)

    torsion, torsion_slope, _ = slopes("torsional_rigidity")
    twist = bending("warping_rigidity") / length[:, :, None] ** 2 - operator(0, torsion_slope, torsion)
    r0, r1, r2, r3 = _radius_slopes(member, all_xi, first)
    flexure = operator(0, 0, -axial * length**2, 0, axial * mu * length**2)
    wagner = axial[:, :, None] * operator(0, mu * r3 - r1, 3 * mu * r2 - r0, 3 * mu * r1, mu * r0)
    from_twist = operator(0, 2 * shear, moment, -4 * mu * shear, -mu * moment)
    from_lateral = operator(0, 0, moment, -2 * mu * shear, -mu * moment)
    lateral = bending("minor_rigidity")
    parts = np.broadcast_arrays(lateral, twist, flexure, wagner, from_twist, from_lateral, np.zeros(1))
    return {
        "w": (bending("major_rigidity"), flexure),
        "v": (lateral, flexure),
        "t": (twist, wagner),
        "vt": (
            np.block([[parts[0], parts[6]], [parts[6], parts[1]]]),
            np.block([[parts[2], parts[4]], [parts[5], parts[3]]]),
        ),
    }


def _with_slopes(member: PaperBeam, name: str, xi: Array) -> list[Array]:
    """A rigidity with its first two derivatives, by the product rule on polynomial + polynomial · xi^index."""
    nodes = np.linspace(0, 1, 7)[None]
    fit = np.linalg.inv(np.vander(nodes[0], increasing=True))

    def polynomial(at: float) -> list[Array]:
        flange, web = (Strip.free_edged(wall, np.array([[at]])) for wall in (member.flange, member.web))
        values = getattr(_PaperSection(member.depths(nodes), member.widths(nodes), flange, web), name)
        series = fit @ values.T
        return [np.polynomial.polynomial.polyval(xi[0], np.polynomial.polynomial.polyder(series, k)) for k in range(3)]

    if not isinstance(member.web, Graded):
        return polynomial(0.0)
    m = column(member.web.index)
    # At an index of 0 both ends are the far material, and the difference vanishes.
    start, end = polynomial(0.0), polynomial(1.0)
    p0, p1, p2 = (b - a for a, b in zip(start, end, strict=True))
    g0, g1, g2 = xi**m, m * xi ** (m - 1), m * (m - 1) * xi ** (m - 2)
    return [start[0] + p0 * g0, start[1] + p1 * g0 + p0 * g1, start[2] + p2 * g0 + 2 * p1 * g1 + p0 * g2]


def _radius_slopes(member: PaperBeam, xi: Array, first: Array) -> list[Array]:
    found = [_section(member, xi[None]).polar_radius_squared]
    for _ in range(3):
        found.append(found[-1] @ first.T)
    return [values[:, 2:-2] for values in found]
