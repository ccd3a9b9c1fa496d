"""Buckling loads and shapes by the `beam` theory."""

import numpy as np

from ..batch import Array, batch_size, take
from ..design import Settings
from ..errors import InputError
from ..loads import Loads, actions_of
from ..member import Member
from ..pencil import Estimate, refine, relative_change
from ..solution import HELD_LOADS_BUCKLE, Solution
from .eigen import lowest_factors, mode_near
from .grid import breakpoints
from .loading import as_beam_loads
from .model import BeamModel, short_wave_loss
from .short_wave import CAPPED, capped, short_wave_limit

TOLERANCE = 3e-4
NOT_CONVERGED = "The beam solution has not converged to 0.1 %."
_TERMS = (8, 12, 18, 27, 42, 64)
# An element's degree is raised past the first few rungs only while a field has no more functions than this.
_MOST_FUNCTIONS = 400
_ALWAYS_TRIED = 18
# Designs are solved in groups whose matrices, a field's functions squared, have about this many entries in all.
_ENTRIES = 40_000
# The short-wave limit may be least between the points of a coarse grid.
_LIMIT_POINTS = 41


def solve_beam(member: Member, loads: Loads, settings: Settings) -> Solution:
    loads = as_beam_loads(member, loads)
    size, breaks = batch_size((member, loads)), breakpoints(member, loads)
    limits = _limits(member, loads)

    def estimate(rows: Array, terms: int) -> Estimate:
        part = (member, loads, breaks) if len(rows) == size else take((member, loads, breaks), rows)
        model = BeamModel.of(part[0], part[1], terms, breaks=part[2])
        found, change = {}, np.zeros(len(rows))
        for fields, kind in model.kinds.items():
            found[kind], rough = lowest_factors(model, fields, settings.modes)
            cap = take(limits[kind], rows) if kind in limits else np.inf
            change = np.maximum(change, relative_change(np.minimum(found[kind], cap), np.minimum(rough, cap)))
        return found, change

    elements = breaks.shape[1] - 1
    first, *further = (terms for terms in _TERMS if terms >= _TERMS[0] * settings.refinement)
    usable = [first, *(terms for terms in further if terms <= _ALWAYS_TRIED or terms * elements <= _MOST_FUNCTIONS)]
    ladder = [(terms, max(1, _ENTRIES // (terms * elements) ** 2)) for terms in usable]
    factors, change = refine(estimate, size, ladder, TOLERANCE)
    return column_solution(factors, limits, {NOT_CONVERGED: change > 1e-3})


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


def buckled_shape(member: Member, loads: Loads, xi: Array, mode: int = 0) -> dict[str, Array]:
    """One design's twist t, and v and w (m) of the line y = z = 0, at the points xi and to any scale.

    Mode 0 is the lowest.
    """
    model = BeamModel.of(member, as_beam_loads(member, loads), 16 + 2 * mode)
    found = [
        (factor, fields) for fields in model.kinds for factor in lowest_factors(model, fields, mode + 1)[0][0].tolist()
    ]
    factor, fields = sorted(found)[mode]
    motion = mode_near(model, fields, np.array([[factor]]))
    (v, w, twist), (y, z) = (motion.at(name, xi) for name in "vwt"), model.axis.position
    return {"v": v + z[0] * twist, "w": w - y[0] * twist, "t": twist}


def _limits(member: Member, loads: Loads) -> dict[str, Array]:
    if not np.any(member.nonlocal_mu):
        return {}
    if actions_of(loads).points:
        raise InputError("member.nonlocal_mu", "a point load has no finite nonlocal solution; use a distributed load")
    if actions_of(loads).torques:
        raise InputError("member.nonlocal_mu", "a torque has no nonlocal form here; remove one of them")
    model = BeamModel.of(member, loads, _TERMS[0], _LIMIT_POINTS)
    held, scaled = (short_wave_loss(forces) for forces in (model.held, model.scaled))
    left = model.axis.rigidity.plus(held, -1)
    return {kind: short_wave_limit(left, scaled, fields) for fields, kind in model.kinds.items()}
