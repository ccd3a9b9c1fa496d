"""Buckling of a simply supported panel under uniform edge loads."""

from functools import cache, partial

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh

from .batch import Array, Values, batch_size, side_by_side, take, vector
from .design import Settings
from .loads import Loads, actions_of, principal_compression, split
from .member import Member
from .panel_edges import twist_warnings
from .pencil import Estimate, nested_factors, refine, relative_change
from .solution import HELD_LOADS_BUCKLE, SHEAR_MATTERS, SHEAR_NOTICEABLE, LazyWarnings, Solution
from .walls import Wall

_UNSETTLED = "The panel's Ritz solution has not converged to 1 %; the load may be overstated."
_MOST_FUNCTIONS = 2500


def edge_loads(loads: Loads) -> Array:
    """Σ (nx, ny, nxy), (n, 3)."""
    parts = [side_by_side(edges.nx, edges.ny, edges.nxy) for edges in actions_of(loads).edges]
    return np.asarray(sum(parts, np.zeros((1, 3))))


def solve_panel(panel: Member, loads: Loads, settings: Settings, orthotropic: bool) -> Solution:
    """`orthotropic` leaves B, D16 and D26 out, and takes the closed form wherever there is no shear."""
    size = batch_size((panel, loads))
    held, scaled = (edge_loads(part) for part in split(loads))
    square = _unit_square(panel, loads, orthotropic)
    if orthotropic and not np.any(held[:, 2]) and not np.any(scaled[:, 2]):
        factors, change = _closed_form(*square, settings.modes), np.zeros(1)
    else:
        factors, change = _ritz(square, size, settings)
    return Solution({"local": factors}, LazyWarnings(partial(_warnings, panel, scaled, factors, change)))


def _warnings(panel: Member, scaled: Array, factors: Array, change: Array) -> dict[str, Array]:
    principal = principal_compression(*scaled.T)
    missed = np.isinf(factors[:, 0]) & (principal > 0)
    compression = np.where(np.isinf(factors[:, 0]), 0, factors[:, 0]) * principal
    wall, width = _skin(panel)
    shear_loss = compression * wall.shear_flexibility.mean(axis=1)
    warnings = {
        _UNSETTLED: (change > 0.01) | missed,
        SHEAR_MATTERS: shear_loss > SHEAR_NOTICEABLE,
        HELD_LOADS_BUCKLE: factors[:, 0] == 0,
    }
    twisting = twist_warnings(wall, panel.length, width, shear_loss)
    return warnings | {text: rows & (compression > 0) for text, rows in twisting.items()}


def panel_shape(panel: Member, loads: Loads, orthotropic: bool, xi: Array, eta: Array, mode: int) -> Array:
    """One design's deflection on the grid x/L × y/b, to an arbitrary scale."""
    square = _unit_square(panel, loads, orthotropic)
    along, across = (2 * int(np.ceil(min(waves[0], 15))) + 8 for waves in _half_waves(square[0], square[2]))
    stiffness, geometric, _ = _matrices(*square, along, across)
    amplitudes = np.zeros((along, across))
    amplitudes[_orders(along, across)[:2]] = eigh(geometric[0], stiffness[0])[1][:, -1 - mode]
    return np.asarray(
        legendre.legval(2 * xi - 1, _series(along)).T @ amplitudes @ legendre.legval(2 * eta - 1, _series(across))
    )


def _skin(panel: Member) -> tuple[Wall, Values]:
    assert panel.skin
    return panel.walls[panel.skin.wall], panel.skin.width


def _unit_square(panel: Member, loads: Loads, orthotropic: bool) -> tuple[Array, Array, Array]:
    """D, and the held and the scaled loads, of the panel stretched into a unit square."""
    wall, width = _skin(panel)
    stiffness = wall.stiffness
    bending = (
        stiffness.abd[:, 3:, 3:] * np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]]) if orthotropic else stiffness.bending
    )
    held, scaled = (edge_loads(part) for part in split(loads))
    a, b = np.broadcast_arrays(vector(panel.length), vector(width))
    scale = np.stack([a**-2, b**-2, 1 / (a * b)], axis=1)
    return bending * scale[:, :, None] * scale[:, None, :], held * scale, scaled * scale


def _half_waves(bending: Array, scaled: Array) -> tuple[Array, Array]:
    """About how many half-waves to expect each way. Tension across a compression makes them shorter."""
    aspect = (bending[:, 1, 1] / bending[:, 0, 0]) ** 0.25
    nx, ny = scaled[:, 0], scaled[:, 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        along = np.where((nx > 0) & (ny < 0), np.sqrt(np.abs(2 * ny / nx)), 0)
        across = np.where((ny > 0) & (nx < 0), np.sqrt(np.abs(2 * nx / ny)), 0)
    return np.maximum(aspect + along, 1), np.maximum(1 / aspect + across, 1)


def _closed_form(bending: Array, held: Array, scaled: Array, count: int) -> Array:
    # Held tension shortens the waves as well, by at most its size against the bending stiffness.
    pull = np.sqrt(np.maximum(-held[:, :2], 0).max(axis=1) / np.minimum(bending[:, 0, 0], bending[:, 1, 1])) ** 0.5
    along, across = (int(min((waves + pull).max(), 1e4)) + 2 + count for waves in _half_waves(bending, scaled))
    m, n = (np.pi**2 * grid.ravel() ** 2 for grid in np.mgrid[1 : along + 1, 1 : across + 1])
    twisting = 2 * (bending[:, 0, 1:2] + 2 * bending[:, 2, 2:])
    left = (
        bending[:, 0, :1] * m * m + twisting * m * n + bending[:, 1, 1:2] * n * n - held[:, :1] * m - held[:, 1:2] * n
    )
    left, work = np.broadcast_arrays(left, scaled[:, :1] * m + scaled[:, 1:2] * n)
    factors = np.divide(left, work, out=np.full(left.shape, np.inf), where=work > 0)
    return np.where(left.min(axis=1, keepdims=True) > 0, np.sort(factors, axis=1)[:, :count], 0)


def _ritz(square: tuple[Array, Array, Array], size: int, settings: Settings) -> tuple[Array, Array]:
    waves = np.broadcast_to(side_by_side(*_half_waves(square[0], square[2])), (size, 2))
    base = (2 * np.ceil(np.minimum(waves, 60) * settings.refinement) + 4).astype(int)

    def estimate(rows: Array, extra: int) -> Estimate:
        fine, rough = np.empty((2, len(rows), settings.modes))
        for terms in np.unique(base[rows], axis=0):
            group = np.all(base[rows] == terms, axis=1)
            along, across = (terms * (1 + extra / 8) + extra).astype(int)
            shrink = min(1.0, np.sqrt(_MOST_FUNCTIONS / (along * across)))
            matrices = _matrices(*take(square, rows[group]), int(along * shrink), int(across * shrink))
            fine[group], rough[group] = nested_factors(*matrices, settings.modes, check=bool(np.any(square[1])))
        return {"local": fine}, relative_change(fine, rough)

    at_a_time = max(1, int(2e6 // base.prod(axis=1).max() ** 2))
    factors, change = refine(estimate, size, [(0, at_a_time), (2, at_a_time // 3 + 1), (5, 2), (10, 1)], 3e-3)
    return factors["local"], change


def _series(terms: int) -> Array:
    """Legendre series of polynomials that vanish at both ends."""
    return np.eye(terms + 2, terms) - np.eye(terms + 2, terms, -2)


def _orders(along: int, across: int) -> tuple[Array, Array, int]:
    """Each unknown's order each way, and how many come before the two highest."""
    i, j = (grid.ravel() for grid in np.mgrid[:along, :across])
    highest = (i >= along - 2) | (j >= across - 2)
    order = np.argsort(highest, kind="stable")
    return i[order], j[order], int(np.sum(~highest))


@cache
def _integrals(terms: int) -> Array:
    """(3, 3, terms, terms): ∫ of products of derivatives 0 to 2 of polynomials that vanish at 0 and 1."""
    nodes, weights = legendre.leggauss(terms + 3)
    values = np.array([legendre.legval(nodes, legendre.legder(_series(terms), k, scl=2)) for k in range(3)])
    return np.asarray(np.einsum("aiq,q,bjq->abij", values, weights / 2, values))


def _matrices(bending: Array, held: Array, scaled: Array, along: int, across: int) -> tuple[Array, Array, int]:
    """K, G, and the number of unknowns before the two highest orders each way."""
    i, j, coarse = _orders(along, across)
    x, y = _integrals(along), _integrals(across)

    def product(first: tuple[int, int], second: tuple[int, int]) -> Array:
        return np.asarray(x[first[0], second[0]][i[:, None], i] * y[first[1], second[1]][j[:, None], j])

    curvatures = (((2, 0), 1), ((0, 2), 1), ((1, 1), 2))
    elastic = np.array([[product(p, q) * u * v for q, v in curvatures] for p, u in curvatures])
    shear = product((1, 0), (0, 1))
    # Positive nxy is the usual positive shear stress, which pulls along the +45° diagonal.
    work = np.array([product((1, 0), (1, 0)), product((0, 1), (0, 1)), -shear - shear.T])
    stiffness = np.tensordot(bending, elastic, 2) - np.tensordot(held, work, 1)
    return stiffness, np.tensordot(scaled, work, 1), coarse
