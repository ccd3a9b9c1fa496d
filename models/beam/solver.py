"""Buckling loads and shapes by the `beam` theory."""

import numpy as np

from ..batch import Array, batch_size, column, take
from ..design import Settings
from ..errors import InputError
from ..loads import Loads, Point, split
from ..members import Beam
from ..pencil import Estimate, general_factors, nested_factors, refine, relative_change
from ..solution import HELD_LOADS_BUCKLE, Solution
from .grid import Grid, breakpoints
from .matrices import FIELDS, BeamModel, directions
from .section import Section
from .short_wave import CAPPED, capped, short_wave_limits
from .statics import as_beam_loads, internal_forces

TOLERANCE = 3e-4
_TERMS = (8, 12, 18, 27, 42, 64)
_MOST_FUNCTIONS = 400


def solve_beam(member: Beam, loads: Loads, settings: Settings) -> Solution:
    loads = as_beam_loads(loads)
    kinds = directions(loads, member)
    size = batch_size((member, loads))
    limits = _limits(member, loads, kinds)

    def estimate(rows: Array, terms: int) -> Estimate:
        part = (member, loads) if len(rows) == size else take((member, loads), rows)
        found, change = {}, np.zeros(len(rows))
        for direction, (fine, rough) in _factors(BeamModel(*part, terms), kinds, settings.modes).items():
            cap = take(limits[kinds[direction]], rows) if limits else np.inf
            found[kinds[direction]] = fine
            change = np.maximum(change, relative_change(np.minimum(fine, cap), np.minimum(rough, cap)))
        return found, change

    elements = breakpoints(member, loads).shape[1] - 1
    first, *further = (terms for terms in _TERMS if terms >= _TERMS[0] * settings.refinement)
    usable = [first, *(terms for terms in further if terms * elements <= _MOST_FUNCTIONS)]
    ladder = [(terms, max(1, 40_000 // (terms * elements) ** 2)) for terms in usable]
    factors, change = refine(estimate, size, ladder, TOLERANCE)
    return column_solution(factors, limits, {"The beam solution has not converged to 0.1 %.": change > 1e-3})


def column_solution(factors: dict[str, Array], limits: dict[str, Array], warnings: dict[str, Array]) -> Solution:
    """Caps a nonlocal member's factors, and counts flexure about either axis as flexural."""
    if limits:
        factors = capped(factors, limits)
    if "flexural-major" in factors:
        major = factors.pop("flexural-major")
        both = np.concatenate(np.broadcast_arrays(major, factors.get("flexural", np.array(np.inf))), axis=1)
        factors |= {"flexural": np.sort(both, axis=1)[:, : major.shape[1]], "flexural-major": major}
    lowest = Solution(factors).load_factor
    if limits:
        warnings = warnings | {CAPPED: np.isfinite(lowest) & (factors["short-wave"][:, 0] == lowest)}
    return Solution(factors, warnings | {HELD_LOADS_BUCKLE: lowest == 0})


def buckled_shape(member: Beam, loads: Loads, xi: Array, mode: int = 0) -> dict[str, Array]:
    """One design's v, w (m) and twist t at the points xi, to an arbitrary scale. Mode 0 is the lowest."""
    loads = as_beam_loads(loads)
    model = BeamModel(member, loads, 16 + 2 * mode)
    elastic, held, scaled = model.elastic(), model.geometric(True), model.geometric(False)
    found = []
    for direction in directions(loads, member):
        stiffness, lost, geometric = (model.matrix(blocks, FIELDS[direction])[0] for blocks in (elastic, held, scaled))
        inverse, vectors = np.linalg.eig(np.linalg.solve(stiffness - lost, geometric))
        found += [
            (value, FIELDS[direction], vector) for value, vector in zip(inverse.real, vectors.real.T, strict=True)
        ]
    _, fields, vector = sorted(found, key=lambda entry: -entry[0])[mode]
    shape = {name: np.zeros(len(xi)) for name in "vwt"}
    for name, places in model.order(fields)[0].items():
        amplitudes = np.concatenate([vector[place] for _, place in places])
        shape[name] = model.bases[name].at(xi[None])[0] @ amplitudes * (1 if name == "t" else member.length)
    return shape


def _limits(member: Beam, loads: Loads, kinds: dict[str, str]) -> dict[str, Array]:
    if not np.any(member.nonlocal_mu):
        return {}
    if any(isinstance(load, Point) for load in loads):
        raise InputError("member.nonlocal_mu", "a point load has no finite nonlocal solution; use a distributed load")
    grid = Grid.on(member, loads, 41)
    section = Section.of(member, grid.xi)
    held, scaled = (internal_forces(member, part, grid, section) for part in split(loads))
    limits = short_wave_limits(section, column(member.nonlocal_mu), held, scaled)
    return {kind: limits[direction] for direction, kind in kinds.items()}


def _factors(model: BeamModel, kinds: dict[str, str], count: int) -> dict[str, tuple[Array, Array]]:
    """Each direction's lowest factors, with and without the basis's two highest orders."""
    elastic, scaled = model.elastic(), model.geometric(False)
    held = model.geometric(True) if split(model.loads)[0] else None
    found = {}
    for direction in kinds:
        fields = FIELDS[direction]
        stiffness, geometric = model.matrix(elastic, fields), model.matrix(scaled, fields)
        coarse = model.order(fields)[1]
        lost = None if held is None else model.matrix(held, fields)
        left = stiffness if lost is None else stiffness - lost
        is_local = not np.any(model.member.nonlocal_mu)
        if is_local or lost is None:
            found[direction] = nested_factors(left, geometric, coarse, count, lost is not None, symmetric=is_local)
            continue
        stable = general_factors(stiffness, lost, 1) > 1
        fine, rough = (general_factors(left[:, :m, :m], geometric[:, :m, :m], count) for m in (None, coarse))
        found[direction] = np.where(stable, fine, 0), np.where(stable, rough, 0)
    return found
