"""The loads that bear on a natural frequency: held loads change the stiffness, and weights add mass."""

import numpy as np

from ..batch import Array, vector
from ..design import Design
from ..errors import InputError
from ..loads import GRAVITY, Loads, actions_of, split


def preloads(loads: Loads) -> Loads:
    """The member vibrates about its state under these. Loads that scale come and go, and are left out."""
    return split(loads)[0]


def weights(loads: Loads) -> Loads:
    """The point and line loads with `mass`. Each stands for its size over g, which moves with it along y and z."""
    return tuple(load for load in loads if load.mass and (load.actions().points or load.actions().lines))


def skin_mass(loads: Loads) -> Array:
    """Of the pressures with `mass`, (n,), kg/m². It moves with the skin, along its normal."""
    pressures = actions_of(tuple(load for load in loads if load.mass)).pressures
    return sum((np.abs(vector(pressure)) / GRAVITY for pressure in pressures), np.zeros(1))


def require_frequency(design: Design) -> None:
    """Raises InputError where the member has no natural frequency by this theory."""
    if design.theory == "published":
        raise InputError("theory", '"published" gives no frequency; use "plates" or "beam"')
    if np.any(design.member.nonlocal_mu):
        raise InputError("member.nonlocal_mu", "a nonlocal member has no frequency here; remove it")
    if actions_of(tuple(load for load in design.loads if load.held or load.mass)).trains:
        raise InputError(
            "load.at", "a moving load that is held, or has mass, gives no one frequency; give it a fixed place"
        )
