"""The load that a nonlocal member cannot pass, however short its buckles."""

import numpy as np

from ..batch import Array
from .section import Section
from .statics import Forces

CAPPED = "The load is capped at the nonlocal short-wave limit: the member buckles in ever shorter waves."


def short_wave_limits(section: Section, mu: Array, held: Forces, scaled: Forces) -> dict[str, Array]:
    """Load factors (n, 1) at which the highest derivatives lose their stiffness somewhere, by direction."""
    radius = section.polar_radius_squared
    lateral, lateral_loss = section.minor_rigidity - mu * held.axial, mu * scaled.axial
    twist, twist_loss = section.warping_rigidity - mu * held.axial * radius, mu * scaled.axial * radius
    coupling, coupling_gain = mu * held.moment, mu * scaled.moment
    # The inverse factor is the larger root of the 2 × 2 determinant.
    a = lateral * twist - coupling**2
    b = lateral * twist_loss + twist * lateral_loss + 2 * coupling * coupling_gain
    c = lateral_loss * twist_loss - coupling_gain**2
    root = b + np.sqrt(np.maximum(b * b - 4 * a * c, 0))
    return {
        "major": _least(section.major_rigidity - mu * held.axial, mu * scaled.axial),
        "lateral": _least(lateral, lateral_loss),
        "twist": _least(twist, twist_loss),
        "coupled": _least(np.where(lateral > 0, 2 * a, 0), root),
    }


def capped(factors: dict[str, Array], limits: dict[str, Array]) -> dict[str, Array]:
    """Each kind's factors at or below its limit, with the lowest limit first as a kind of its own."""
    lowest = np.min(np.broadcast_arrays(*limits.values()), axis=0)
    return {"short-wave": lowest} | {kind: np.minimum(found, limits[kind]) for kind, found in factors.items()}


def _least(stiffness: Array, loss: Array) -> Array:
    stiffness, loss = np.broadcast_arrays(stiffness, loss)
    ratio = np.divide(stiffness, loss, out=np.full(loss.shape, np.inf), where=loss > 0)
    least: Array = np.where(stiffness > 0, ratio, 0).min(axis=1, keepdims=True)
    return least
